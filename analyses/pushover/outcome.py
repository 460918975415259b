"""From a finished push to its result."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from femcore.analyses.joints import far_warnings, joint_notes, joint_states, motion_of
from femcore.analyses.pushover.capacity import blip_of, peak_step, ultimate_point
from femcore.analyses.pushover.history import History
from femcore.analyses.pushover.panels import panel_notes, panel_states
from femcore.analyses.pushover.push import TOO_STIFF, Ending, Plan
from femcore.analyses.pushover.spans import SpanCheck
from femcore.analyses.soil import giving_way, soil_notes, soil_warnings, states_of, with_end_forces
from femcore.errors import some
from femcore.kernel.groups import within_diaphragm
from femcore.kernel.recovery import Mechanism
from femcore.kernel.structure import Structure
from femcore.materials.concrete import describe
from femcore.model.analysis_records import Pushover
from femcore.results.records import Capacity, Event, PushoverResult


def ends_at_mechanism(record: Pushover, blocks: bool) -> bool:
    """Whether the ultimate point is where the mechanism forms, if no loss of strength comes first."""
    return record.ultimate == "mechanism" or (record.ultimate is None and blocks and not record.second_order)


def _notes(structure: Structure, plan: Plan) -> list[str]:
    model, record = structure.model, plan.record
    members = model.members
    notes = [
        plan.case.describe(),
        f"Control point: {plan.control}. Displacements count from the state under the held loads.",
        f"Ultimate point: the shear first falls by {record.strength_drop:.0%} of its peak so far"
        + (
            ", or the mechanism forms, whichever comes first."
            if ends_at_mechanism(record, bool(structure.joints))
            else "."
        ),
    ]
    notes += [jacket.note for k in np.unique(members.section) if (jacket := model.sections[k].jacket)]
    notes += joint_notes(model, record.second_order)
    notes += panel_notes(model, structure.hinges.panels) if model.has_panels else []
    notes += [infill.note for infill in model.infills]
    notes += soil_notes(model)
    if record.second_order and members.names:
        notes.append("P-Delta follows the current axial forces; members bow under those of gravity.")
    for number, hinge in enumerate(model.hinges):
        own = (members.hinges == number).any(axis=1)
        if hinge.concrete is None or not own.any():
            continue
        notes += describe(hinge.concrete)
        factors = ", ".join(f"{factor:g}" for factor in np.unique(members.cracked[own, 4]))
        follows = structure.hinges.follows_axial(number)[own]
        used = "follows the current axial force" if follows.any() else "is that at zero axial force"
        if follows.any() and not follows.all():
            used += ", except within a rigid diaphragm, where it is that at zero"
        notes.append(
            f"Hinge '{hinge.name}': bending stiffness is {factors} of the gross one (NTC 7.2.6); "
            f"strength {used}."
        )
    return list(dict.fromkeys(notes))


def _warnings(
    structure: Structure, plan: Plan, ending: Ending, result: PushoverResult, negligible: float
) -> list[str]:
    model, warnings = structure.model, list(plan.gravity.warnings)
    if ending.status in ("not_converged", "unstable_under_gravity"):
        warnings.append(f"{ending.status}: {result.message}")
    if result.soil is not None:
        warnings += soil_warnings(structure, result.soil.at(-1))
    if not ((model.members.hinges >= 0).any() or structure.joints or (model.soil and model.soil.nonlinear)):
        warnings.append("No member has a hinge, so the push is elastic and shows no capacity.")
    if result.peak and result.peak.base_shear <= negligible:
        warnings.append("The push meets no resistance at all.")
    elif (
        result.peak
        and result.ultimate
        and result.ultimate.reason == "strength_drop"
        and result.ultimate.displacement < result.peak.displacement * (1 - 1e-6)
    ):
        warnings.append(
            "The ultimate displacement is at an early loss of strength, after which the shear rises to a "
            "higher peak. Judge which governs."
        )
    if (worst := result.residual.max(initial=0.0)) > 1e-6:
        warnings.append(f"Round-off leaves residuals up to {worst:.0e}. {TOO_STIFF}")
    sag = -result.displacements[..., 2].min(initial=0.0) if result.second_order else 0.0
    if result.joints and result.ultimate:
        step = result.step("ultimate")
        moved, states = result.displacements[step], result.joints.at(step)
        warnings += far_warnings(model, moved, states, result.second_order, "At the ultimate point")
    if result.second_order and model.members.names and sag > 0.2 * structure.leeway:
        warnings.append(
            f"A node sinks by {sag:.3g}, which is no small displacement: a beam may hang as a cable."
        )
    forced = [n for n, hinge in enumerate(model.hinges) if hinge.concrete and hinge.axial == "follow"]
    if (np.isin(model.members.hinges, forced).any(axis=1) & within_diaphragm(model)).any():
        warnings.append('axial = "follow" uses axial forces that a rigid diaphragm invents in its beams.')
    for kind, text in (
        (
            "failure",
            ("Joints or hinges" if structure.joints else "Hinges") + " fail under the held loads alone in",
        ),
        (
            "span_yield",
            "The strength is exceeded between the hinges, which the curve ignores; add a node and a hinge in",
        ),
    ):
        names = [e.member for e in result.events if e.kind == kind and (e.under_gravity or kind != "failure")]
        if names:
            warnings.append(f"{text}: {some(dict.fromkeys(names))}.")
    return warnings


def _lost_panels(structure: Structure, events: list[Event]) -> str:
    """Name the masonry that a collapse goes back to."""
    names = set(structure.hinges.panels.names if structure.model.has_panels else ())
    failures = [event for event in events if event.kind == "failure" and event.member in names]
    kinds = {
        "Crushed": [event.member for event in failures if event.detail == "crushing"],
        "Failed under the held loads": [
            e.member for e in failures if e.under_gravity and e.detail != "crushing"
        ],
    }
    return "".join(f" {what}: {some(dict.fromkeys(own), 8)}." for what, own in kinds.items() if own)


def make_result(
    structure: Structure,
    plan: Plan,
    history: History,
    ending: Ending,
    running: tuple[int, Mechanism] | None,
    spans: Callable[[PushoverResult], SpanCheck],
) -> PushoverResult:
    """Stack the steps, and find the peak, the ultimate point and the overloaded spans."""
    model, record, steps = structure.model, plan.record, history.steps
    arrays, curve = history.arrays(), np.array([step[:3] for step in steps]).reshape(-1, 3).T.copy()
    patterns = [step.forces for step in steps] if plan.case.adaptive and steps else [plan.forces]
    motion = motion_of(structure, ending.mechanism) if ending.mechanism else None
    message = ending.message
    if ending.status in ("mechanism", "unstable_under_gravity"):
        message += _lost_panels(structure, history.events)
    if ending.mechanism is not None and (failure := plan.gravity.carried.failure) and failure.runaway:
        message += f" Here {cause}." if (cause := giving_way(structure, *failure.runaway)) else ""
    if motion is not None:
        parts = (
            ("nodes", motion.moving_nodes),
            ("hinges in", motion.moving_members),
            ("joints", motion.moving_joints),
        )
        message += " Moving: " + "; ".join(f"{what} {some(names, 5)}" for what, names in parts if names) + "."
    result = PushoverResult(
        status=ending.status,
        message=message,
        pattern=plan.case.pattern,
        direction=plan.case.direction,
        control=plan.control,
        gravity=record.gravity,
        second_order=record.second_order,
        node_names=model.node_names,
        member_names=model.members.names,
        displacement=curve[0],
        base_shear=curve[1],
        residual=curve[2],
        displacements=arrays.displacements,
        member_forces=arrays.member_forces,
        hinge_deformations=arrays.hinge_deformations,
        hinge_states=arrays.hinge_states,
        chord_rotations=arrays.chord_rotations,
        joints=arrays.joints and joint_states(model, arrays.joints, arrays.member_forces[:, :, 0, 0]),
        forces=np.array(patterns),
        held_loads=plan.gravity.factors,
        pattern_loads=plan.loads,
        vertical=record.vertical,
        events=tuple(history.events),
        sub_curves=history.sub_curves(),
        peak=None,
        ultimate=None,
        mechanism=motion,
        gravity_carried=ending.gravity_carried,
        notes=tuple(_notes(structure, plan)),
    )
    if model.has_panels and steps:
        found = (arrays.member_forces, arrays.chord_rotations, arrays.hinge_states)
        result = replace(result, panels=panel_states(model, structure.hinges.panels, *found))
    formed = None
    if running is not None and result.status != "not_converged":
        moving = motion_of(structure, running[1])
        if moving.moving_joints or record.ultimate == "mechanism":
            result, formed = replace(result, mechanism=motion or moving), running[0]
    if steps:
        result = _with_capacities(plan, history, result, spans(result).events(result), formed)
    if (
        structure.soil is not None and arrays.soil is not None
    ):  # the spans were checked without the soil's share
        forces = with_end_forces(structure.soil, arrays.member_forces, arrays.soil)
        soil = states_of(structure.soil, arrays.displacements, forces, arrays.soil)
        result = replace(result, member_forces=forces, soil=soil)
    result = replace(result, notes=(*result.notes, *_knee(result)))
    return replace(result, warnings=tuple(_warnings(structure, plan, ending, result, history.negligible)))


def _knee(result: PushoverResult) -> list[str]:
    """Say where a plateau is nearly reached, if the last contacts open only much later."""
    ultimate = result.ultimate
    if (
        result.joints is None
        or ultimate is None
        or ultimate.reason != "mechanism"
        or ultimate.displacement <= 0
    ):
        return []
    near = result.displacement[np.argmax(result.base_shear >= 0.99 * ultimate.base_shear)]
    share = float(near / ultimate.displacement)
    return [
        f"The shear is within 1 % of the mechanism's from {share:.0%} of its displacement, which grows with "
        "the number of blocks and the softness of a layer. Use second_order for a displacement capacity."
    ] * (0 < share < 0.7)


def _with_capacities(
    plan: Plan, history: History, result: PushoverResult, spans: list[Event], formed: int | None
) -> PushoverResult:
    displacement, shear, drop = result.displacement, result.base_shear, plan.record.strength_drop
    top, last = peak_step(shear), len(shear) - 1
    sudden = np.array([step.sudden for step in history.steps])
    if formed is not None:
        formed -= int(sudden[formed] and formed > 0)  # a capacity is read before a drop
        top = formed if shear[formed] >= shear[top] * (1 - 1e-5) else top
    added = [
        Event("drop", float(displacement[k]), float(shear[k]), k) for k in np.flatnonzero(sudden[1:]).tolist()
    ]
    peak = None
    if result.status != "not_converged" or shear[-1] < shear[top] * (1 - drop):
        peak = Capacity(float(displacement[top]), float(shear[top]))
        added.append(Event("peak", peak.displacement, peak.base_shear, top))
    found = ultimate_point(displacement, shear, sudden, drop, result.status, blip_of(result))
    ultimate, step = found or (None, 0)
    if (result.joints or result.panels) and shear[top] <= history.negligible:  # what is left is round-off
        ultimate, formed = None, None
    if formed is not None:
        point = Capacity(float(displacement[: formed + 1].max()), float(shear[formed]), "mechanism")
        added.append(Event("mechanism", point.displacement, point.base_shear, formed))
        if ends_at_mechanism(plan.record, result.joints is not None) and ultimate and formed < step:
            ultimate, step = point, formed
    if ultimate and ultimate.reason != "end_of_run":
        added.append(
            Event("ultimate", ultimate.displacement, ultimate.base_shear, step, detail=ultimate.reason)
        )
    events = [replace(event, step=last) if event.step > last else event for event in result.events]
    events += [replace(event, sub_curve=history.steps[event.step].sub_curve) for event in (*spans, *added)]
    return replace(
        result,
        events=tuple(sorted(events, key=lambda event: event.step)),
        peak=peak,
        ultimate=ultimate,
        shear_lost=float(1 - shear[-1] / shear[top]) if result.status == "strength_loss" else None,
    )
