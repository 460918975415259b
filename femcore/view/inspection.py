"""What the viewer says of the member or joint that was clicked."""

from dataclasses import dataclass, field

import numpy as np

from femcore.arrays import ENDS, SECTION_FORCES, Floats
from femcore.model.resolved import ResolvedModel
from femcore.results import HINGE_STATES, EnvelopeResult, PushoverResult, Result, SpectrumResult, StaticResult
from femcore.results.records import LimitResult
from femcore.view.scene import figure

_MOST_EVENTS = 6


@dataclass
class Inspection:
    """``history`` has a line per end: a force against the hinge's deformation, or the control point's."""

    lines: list[str]
    forces: dict[str, Floats] = field(default_factory=dict)  # by column: the six section forces
    history: dict[str, tuple[Floats, Floats]] = field(default_factory=dict)
    axes: tuple[str, str] = ("", "")


def unit_of(model: ResolvedModel, component: int) -> str:
    """Of a section force."""
    return model.scale.force + f" {model.scale.length}" * (component > 2)


def _events(model: ResolvedModel, push: PushoverResult, name: str) -> list[str]:
    events = [event for event in push.events if event.member == name]
    lines = [
        " ".join(filter(None, (event.kind, event.end, event.component, event.detail)))
        + (
            " under gravity"
            if event.under_gravity
            else f" at {figure(event.displacement)} {model.scale.length}"
        )
        for event in events[:_MOST_EVENTS]
    ]
    return lines + [f"and {len(events) - _MOST_EVENTS} more events"] * (len(events) > _MOST_EVENTS)


def _pushed(found: Inspection, model: ResolvedModel, push: PushoverResult, member: int, step: int) -> None:
    forces, plastic = push.member_forces[:, member], push.hinge_deformations[:, member]
    found.forces = dict(zip(ENDS, forces[step], strict=True))
    states = push.hinge_states[step, member].max(axis=1)
    if hinged := [f"{end} {HINGE_STATES[k]}" for end, k in zip(ENDS, states, strict=True) if k >= 0]:
        found.lines.append("Hinges: " + ", ".join(hinged))
    found.lines += _events(model, push, model.members.names[member])
    work = np.abs(forces).max(axis=(0, 1)) * np.abs(plastic).max(axis=(0, 1))
    component = (
        int(np.argmax(work)) if work.any() else 4 + int(np.argmax(np.ptp(forces, axis=0).max(axis=0)[4:]))
    )
    along = f"control displacement ({model.scale.length})"
    if work.any():
        along = "plastic rotation (rad)" if component > 2 else f"plastic movement ({model.scale.length})"
    found.axes = along, f"{SECTION_FORCES[component]} ({unit_of(model, component)})"
    for k, end in enumerate(ENDS):
        found.history[end] = (
            plastic[:, k, component] if work.any() else push.displacement,
            forces[:, k, component],
        )


def inspect_member(model: ResolvedModel, result: Result | None, member: int, step: int) -> Inspection:
    """Its properties, and its forces in ``result``."""
    members = model.members
    section, material = model.sections[members.section[member]], model.materials[members.material[member]]
    first, second = (model.node_names[node] for node in members.nodes[member])
    size = f"{figure(members.length[member])} {model.scale.length}"
    found = Inspection(
        [members.names[member], f"{section.name}, {material.name}, {size}; {first} to {second}"]
    )
    if isinstance(result, PushoverResult) and len(result.displacement):
        _pushed(found, model, result, member, step)
    elif isinstance(result, StaticResult) and result.diagrams is not None:
        forces = result.diagrams.forces[slice(*result.diagrams.start[member : member + 2])]
        found.forces = {
            "i": forces[0],
            "j": forces[-1],
            "least": forces.min(axis=0),
            "most": forces.max(axis=0),
        }
    elif isinstance(result, EnvelopeResult):
        forces = result.forces[:, slice(*result.start[member : member + 2])]
        found.forces = {"least": forces[0].min(axis=0), "most": forces[1].max(axis=0)}
    elif isinstance(result, SpectrumResult):
        forces = result.envelope.member_forces[:, member]
        found.forces = {"least": forces[0].min(axis=0), "most": forces[1].max(axis=0)}
        found.lines.append("Envelope over its ends and the combinations")
    elif isinstance(result, LimitResult) and result.member_forces is not None:
        found.forces = dict(zip(ENDS, result.member_forces[member], strict=True))
    return found


def inspect_joint(model: ResolvedModel, result: Result | None, joint: int, step: int) -> Inspection:
    """The same for a joint between blocks."""
    assert model.blockwork is not None
    name, states = model.blockwork.joints.names[joint], getattr(result, "joints", None)
    found = Inspection([name])
    if states is None:
        return found
    if isinstance(result, PushoverResult):
        found.history = {name: (states.movements[:, joint, 4], states.forces[:, joint, 4])}
        found.axes, states = ("rotation (rad)", f"my ({unit_of(model, 4)})"), states.at(step)
    found.lines.append("Now: " + (", ".join(states.joint(name).conditions) or "closed"))
    found.lines += _events(model, result, name) if isinstance(result, PushoverResult) else []
    found.forces = {"joint": states.forces[joint]}
    return found
