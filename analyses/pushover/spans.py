"""Forces between the hinges: exact diagrams at a step, and the search for strength exceeded inside a span."""

from collections.abc import Callable

import numpy as np

from femcore.analyses.pushover.gravity import bowing_forces, gravity_axial, held_case
from femcore.arrays import SECTION_FORCES, Floats, Integers
from femcore.elements.beam import SIGN, SLOT, Beams, EndLoads, to_slots
from femcore.kernel.loading import apply_loads
from femcore.kernel.panels import panel_members
from femcore.kernel.structure import Structure
from femcore.materials.concrete import AXIAL, MOMENT
from femcore.model.resolved import ResolvedModel
from femcore.results.records import Diagrams, Event, PushoverResult

INTERVALS = 40  # of a span that is searched for overload
OVERLOAD = 1.001
_BATCH = 20_000  # members times steps that are searched at once


def _member_loads(structure: Structure, beams: Beams, result: PushoverResult, shear: float) -> EndLoads:
    factors = dict(result.held_loads)
    for name, factor in result.pattern_loads.items():
        factors[name] = factors.get(name, 0.0) + shear * factor
    return apply_loads(structure, beams, held_case(structure, factors, 0.0)).members


def diagrams_along(model: ResolvedModel, result: PushoverResult) -> Callable[[int], Diagrams]:
    """What gives the section forces and the deflected shape of every member at a step of a pushover."""
    structure = Structure(model)
    beams = structure.beams
    if result.second_order:
        axial = gravity_axial(structure, held_case(structure, dict(result.held_loads), result.vertical))
        beams = Beams(beams.data, bowing_forces(structure, axial))

    def at(step: int) -> Diagrams:
        loads = _member_loads(structure, beams, result, float(result.base_shear[step]))
        plastic = to_slots(result.hinge_deformations[step] * SIGN)
        axial, members = result.member_forces[step, :, :, 0].mean(axis=1), np.arange(len(plastic))
        return Diagrams(*beams.diagrams(result.displacements[step].ravel(), plastic, axial, loads, members))

    return at


def _strengths(structure: Structure, members: Integers, axial: Floats) -> Floats:
    """Span strength (steps, members, 6, 2) by section force and sign: the greater of the two ends' typed
    peaks, or the bending strength of the member's own concrete section under ``axial`` (steps, members)."""
    model, builder = structure.model, structure.hinges
    strengths = np.zeros((*axial.shape, 6, 2))
    for number, hinge in enumerate(model.hinges):
        own = (model.members.hinges[members] == number).any(axis=1)
        for name, backbones in hinge.backbones.items():
            peaks = [max(force for _, force in points) for points in backbones]
            component = SECTION_FORCES.index(name)
            strengths[:, own, component] = np.maximum(strengths[:, own, component], peaks)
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
                moments = np.interp(acting[:, rows], table[:, AXIAL], table[:, MOMENT + column])
                strengths[:, rows, 5 - column // 2, column % 2] = moments
    strengths[:, :, [0, 3]] *= 1.05  # those hinges see their member's mean force, so allow for its own weight
    return np.where(strengths > 0, strengths, np.inf)


class SpanCheck:
    """Finds where hinged members are overloaded between their hinges, for pushes that share their loads.

    A span's forces are linear in the base shear and in the movement of its ends, so six diagrams give them
    exactly at every step.
    """

    def __init__(self, structure: Structure, beams: Beams, result: PushoverResult) -> None:
        self._structure, self._beams = structure, beams
        held = _member_loads(structure, beams, result, 0.0)
        pushed = _member_loads(structure, beams, result, 1.0) if result.pattern_loads else held
        curved = np.diff(pushed.loads.line_start) + np.diff(pushed.loads.point_start) > 0
        curved |= beams.data.bed.any(axis=1) | (beams.bowing < 0).any(axis=1)
        curved[panel_members(structure.model)] = False
        self._members = members = np.flatnonzero(curved & (structure.model.members.hinges >= 0).any(axis=1))
        if not len(members):
            return
        rest, count = np.zeros(structure.size), len(curved)
        points, owners = (
            pushed.loads.points[:, 0],
            np.repeat(np.arange(count), np.diff(pushed.loads.point_start)),
        )
        grid = (
            beams.data.limits[members, :1] + beams.clear[members, None] * np.arange(1, INTERVALS) / INTERVALS
        )
        x, owners = (
            np.concatenate([grid.ravel(), points]),
            np.concatenate([members.repeat(INTERVALS - 1), owners]),
        )
        faces = beams.data.limits[owners]
        order = np.lexsort((x, owners))
        order = order[(np.isin(owners, members) & (x > faces[:, 0]) & (x < faces[:, 1]))[order]]
        self._x, self._rows = x[order], np.searchsorted(members, owners[order])
        self._start = np.searchsorted(self._rows, np.arange(len(members) + 1))

        def forces(loads: EndLoads, moved: Floats) -> Floats:
            plastic = np.tile(-moved, (count, 3))
            return beams.diagrams(rest, plastic, np.zeros(count), loads, members, (self._start, self._x))[2]

        self._held = forces(held, np.zeros(4))
        self._pushed = forces(pushed, np.zeros(4)) - self._held
        self._influence = np.stack([forces(held, unit) - self._held for unit in np.eye(4)], axis=2)

    def _suspects(self, rows: Integers, moved: Floats, strengths: Floats, shear: Floats) -> Integers:
        """Those of ``rows`` that are overloaded at some step, or nearly."""
        first, last = self._start[rows, None], self._start[rows + 1, None] - 1
        stations = np.minimum(first + np.arange((last - first).max() + 1), last)
        terms = np.empty((len(rows), len(shear), 6))
        terms[..., 4], terms[..., 5] = 1.0, shear
        near = np.zeros(len(rows), dtype=bool)
        for component in np.flatnonzero(np.isfinite(strengths).any(axis=(0, 1, 3))).tolist():
            plane = SLOT[0, component] // 4
            terms[..., :4] = moved[..., 4 * plane : 4 * plane + 4].swapaxes(0, 1)
            parts = (part[stations, component] for part in (self._influence, self._held, self._pushed))
            forces, limits = np.dstack(tuple(parts)) @ terms.mT, strengths[:, :, component].T
            near |= ((forces.max(axis=1) > limits[0]) | (forces.min(axis=1) < -limits[1])).any(axis=1)
        return np.flatnonzero(near)

    def events(self, result: PushoverResult) -> list[Event]:
        """For each member, the point of the curve at which its span first exceeds its strength."""
        rows, size = np.arange(len(self._members)), 1 + _BATCH // len(result.base_shear)
        return [
            event for first in rows[::size] for event in self._events_of(result, rows[first : first + size])
        ]

    def _events_of(self, result: PushoverResult, rows: Integers) -> list[Event]:
        members, events, beams = self._members[rows], [], self._beams
        nodal = result.displacements.reshape(len(result.base_shear), -1)[:, beams.freedoms[members]]
        moved = (nodal.swapaxes(0, 1) @ beams.transform[members].mT).swapaxes(0, 1)
        moved[..., SLOT] -= result.hinge_deformations[:, members] * SIGN
        strengths = _strengths(self._structure, members, result.member_forces[..., 0][:, members].mean(2))
        for row in self._suspects(rows, moved, strengths, result.base_shear).tolist():
            member, own = members[row], slice(self._start[rows[row]], self._start[rows[row] + 1])
            ends = moved[:, row].reshape(-1, 3, 4)[:, SLOT[0] // 4].transpose(1, 0, 2)
            forces = (ends @ self._influence[own].transpose(1, 2, 0)).transpose(1, 2, 0) + self._held[own]
            forces += result.base_shear[:, None, None] * self._pushed[own]
            limits = np.where(forces > 0, strengths[:, row, None, :, 0], -strengths[:, row, None, :, 1])
            over = (forces / limits > OVERLOAD).any(axis=(1, 2))
            if not over.any():
                continue
            step = int(np.argmax(over))
            before = max(step - 1, 0)
            now, then = forces[step] / limits[step], forces[before] / limits[step]
            shares = np.where(now > OVERLOAD, np.clip((1 - then) / np.maximum(now - then, 1e-300), 0, 1), 3.0)
            station, component = np.unravel_index(np.argmin(shares - 1e-9 * now), shares.shape)
            share = (
                shares[station, component]
                if result.displacement[step] != result.displacement[before]
                else 0.0
            )
            displacement, shear = (
                float(np.interp(share, (0, 1), axis[[before, step]]))
                for axis in (result.displacement, result.base_shear)
            )
            name, place = result.member_names[member], f"at x = {self._x[own][station]:.4g}"
            events.append(
                Event(
                    "span_yield",
                    displacement,
                    shear,
                    step,
                    name,
                    "",
                    SECTION_FORCES[component],
                    place,
                    under_gravity=step == 0,
                )
            )
        return events
