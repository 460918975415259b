"""Forces between the hinges: exact diagrams at a step, and the search for strength exceeded inside a span."""

import numpy as np

from femcore.analyses.pushover.gravity import bowing_forces, gravity_axial, held_case
from femcore.arrays import SECTION_FORCES, Floats, Integers
from femcore.elements.beam import SIGN, Beams, EndLoads, to_slots
from femcore.kernel.loading import apply_loads
from femcore.kernel.structure import Structure
from femcore.materials.concrete import AXIAL, MOMENT
from femcore.model.resolved import ResolvedModel
from femcore.results.records import Diagrams, Event, PushoverResult

CHECKED_STEPS = 12


class Replay:
    """Rebuilds member diagrams from the stored steps of a push."""

    def __init__(self, structure: Structure, result: PushoverResult, beams: Beams | None = None) -> None:
        self._structure, self._result = structure, result
        if beams is None and result.second_order:
            axial = gravity_axial(structure, held_case(structure, dict(result.held_loads), result.vertical))
            beams = Beams(structure.beams.data, bowing_forces(structure, axial))
        self._beams = beams or structure.beams
        self._loads = self._loads_at(0.0)

    def _loads_at(self, shear: float) -> EndLoads:
        factors = dict(self._result.held_loads)
        for name, factor in self._result.pattern_loads.items():
            factors[name] = factors.get(name, 0.0) + shear * factor
        return apply_loads(self._structure, self._beams, held_case(self._structure, factors, 0.0)).members

    def loaded(self) -> Integers:
        """The members whose diagrams are not straight lines."""
        loads = self._loads_at(1.0).loads
        curved = (np.diff(loads.line_start) + np.diff(loads.point_start) > 0) | self._beams.data.bed.any(
            axis=1
        )
        return np.flatnonzero(curved | (self._beams.bowing < 0).any(axis=1))

    def diagrams(self, step: int, members: Integers) -> Diagrams:
        """The diagrams of ``members`` alone."""
        result = self._result
        loads = self._loads_at(float(result.base_shear[step])) if result.pattern_loads else self._loads
        plastic = to_slots(result.hinge_deformations[step] * SIGN)
        axial = result.member_forces[step, :, :, 0].mean(axis=1)
        return Diagrams(
            *self._beams.diagrams(result.displacements[step].ravel(), plastic, axial, loads, members)
        )


def diagrams_at(model: ResolvedModel, result: PushoverResult, step: int) -> Diagrams:
    """Section forces and the deflected shape of every member at one step of a pushover."""
    return Replay(Structure(model), result).diagrams(step, np.arange(len(model.members.names)))


def _strengths(structure: Structure, members: Integers, axial: Floats) -> Floats:
    """Span strength (members, 6, 2) by section force and sign: the greater of the two ends' typed peaks, or
    the bending strength of the member's own concrete section."""
    model, builder = structure.model, structure.hinges
    strengths = np.zeros((len(members), 6, 2))
    for number, hinge in enumerate(model.hinges):
        own = (model.members.hinges[members] == number).any(axis=1)
        for name, backbones in hinge.backbones.items():
            peaks = [max(force for _, force in points) for points in backbones]
            component = SECTION_FORCES.index(name)
            strengths[own, component] = np.maximum(strengths[own, component], peaks)
        if hinge.concrete is None:
            continue
        kinds = np.column_stack([model.members.section[members], model.members.material[members]])
        acting = axial * builder.follows_axial(number)[members]
        for section, material in np.unique(kinds[own], axis=0).tolist():
            rows = own & (kinds == (section, material)).all(axis=1)
            barred = (
                section if model.sections[section].reinforcement or hinge.section is None else hinge.section
            )
            table = builder.table(number, barred, material, (structure.length,) * 2)
            for column in range(4):
                strengths[rows, 5 - column // 2, column % 2] = np.interp(
                    acting[rows], table[:, AXIAL], table[:, MOMENT + column]
                )
    return np.where(strengths > 0, strengths, np.inf)


def span_events(structure: Structure, beams: Beams, result: PushoverResult, peak: int) -> list[Event]:
    """The first of a few steps, the peak among them, at which a span force exceeds its hinges' strength."""
    model = structure.model
    replay = Replay(structure, result, beams)
    members = replay.loaded()
    members = members[(model.members.hinges[members] >= 0).any(axis=1)]
    events, last = [], len(result.base_shear) - 1
    for step in sorted({peak, *np.linspace(0, last, CHECKED_STEPS).round().astype(int).tolist()}):
        if not len(members):
            break
        diagrams = replay.diagrams(step, members)
        rows = np.repeat(np.arange(len(members)), np.diff(diagrams.start))
        limits = beams.data.limits[members][rows]
        strengths = _strengths(structure, members, result.member_forces[step, members, :, 0].mean(axis=1))[
            rows
        ]
        ratios = np.maximum(diagrams.forces / strengths[..., 0], -diagrams.forces / strengths[..., 1])
        ratios[
            (diagrams.x <= limits[:, 0] + 1e-6 * limits[:, 2])
            | (diagrams.x >= limits[:, 1] - 1e-6 * limits[:, 2])
        ] = 0
        ratios[:, [0, 3]] /= 1.05  # those hinges see the mean of their member, so allow for its own weight
        exceeded = np.unique(rows[(ratios > 1.001).any(axis=1)])
        for row in exceeded.tolist():
            own = slice(diagrams.start[row], diagrams.start[row + 1])
            station, component = divmod(int(np.argmax(ratios[own])), 6)
            events.append(
                Event(
                    "span_yield",
                    float(result.displacement[step]),
                    float(result.base_shear[step]),
                    step,
                    model.members.names[members[row]],
                    component=SECTION_FORCES[component],
                    detail=f"at x = {diagrams.x[own][station]:.4g}",
                    under_gravity=step == 0,
                )
            )
        members = np.delete(members, exceeded)
    return events
