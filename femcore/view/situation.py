"""The one state or mechanism of a result that a picture shows, and the words that go with it."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from femcore.arrays import Flags
from femcore.model.resolved import ResolvedModel
from femcore.results import Diagrams, JointStates, LimitResult, Motion, PushoverResult, StaticResult
from femcore.results.joint_motion import arch_hinges, plastic_deformations
from femcore.view import geometry
from femcore.view.geometry import Movement
from femcore.view.pose import JointMarks, Pose
from femcore.view.scene import ViewError, figure
from femcore.view.wording import NOT_UNIQUE, hinge_list, outcome

Nonlinear = StaticResult | PushoverResult | LimitResult
Memo = dict[int, Any]  # what the frames of one picture share, by the id of its result or model

_SHARE_OF_MODEL = 0.06  # a mechanism's largest movement is drawn at most this long
_GREATEST_TURN = 0.16  # radians: beyond this a small rotation visibly swells a block
_MOST_ARCHES = 4


@dataclass
class Situation:
    """A shape, with what the joints and hinges do in it."""

    captions: list[str] = field(default_factory=list)
    alerts: list[str] = field(default_factory=list)
    movement: Movement | None = None
    factor: float = 0.0  # on the movement
    diagrams: Diagrams | None = None
    states: JointStates | None = None
    marks: JointMarks | None = None
    plastic: Flags | None = None  # (members, 2) the ends with a plastic hinge
    push: str = ""  # the direction of the inertia forces

    def pose(self, model: ResolvedModel) -> Pose | None:
        """The blocks as they are drawn, if there are any."""
        if model.blockwork is None:
            return None
        if self.movement is None:
            return Pose(model, model.blockwork)
        return Pose(model, model.blockwork, self.movement.nodes, self.factor, self.movement.finite)


def state_of(
    model: ResolvedModel, result: Nonlinear, step: int | str | None, title: str, memo: Memo | None = None
) -> Situation:
    """A state of equilibrium: the static one, that of a pushover's step, or that at collapse."""
    if isinstance(result, PushoverResult):
        return _step(model, result, step, {} if memo is None else memo)
    found = Situation(states=result.joints)
    if isinstance(result, LimitResult) and result.status == "mechanism":
        found.captions += [f"At collapse: {_collapse(model, result)}", NOT_UNIQUE]
        found.push = _push(result)
    elif (
        isinstance(result, StaticResult) and result.displacements is not None and result.diagrams is not None
    ):
        found.captions.append(f"Load {result.load}, {'second' if result.second_order else 'first'} order")
        found.diagrams = result.diagrams
        found.movement = geometry.exact(result.displacements, result.diagrams, result.second_order)
    else:
        hint = " Show 'mechanism' to see how it moves." if result.mechanism is not None else ""
        raise ViewError(f"{title!r} has no state to draw: it ended {result.status}. {result.message}{hint}")
    return _completed(found, model, result)


def chosen_step(result: PushoverResult, which: int | str | None) -> tuple[int, str]:
    """The step to draw, and a remark on it."""
    if which is None:
        which = "last" if result.ultimate is None else "ultimate"
    step = result.step(which)
    point = {"peak": result.peak, "ultimate": result.ultimate}.get(str(which))
    if point is not None and point.reason == "end_of_run":
        return step, " (the end of the run: the ultimate lies beyond)"
    if point is not None and not math.isclose(point.displacement, result.displacement[step], rel_tol=1e-6):
        return step, f" (the last before the {which})"
    return step, f" ({which})" if isinstance(which, str) else ""


def step_caption(model: ResolvedModel, result: PushoverResult, which: int | str | None) -> str:
    """Where on the curve a step lies."""
    step, remark = chosen_step(result, which)
    return (
        f"Step {step} of {len(result.displacement) - 1}{remark}:"
        f" displacement {figure(result.displacement[step])} {model.scale.length},"
        f" base shear {figure(result.base_shear[step])} {model.scale.force} along {result.direction}"
    )


def _step(model: ResolvedModel, result: PushoverResult, which: int | str | None, memo: Memo) -> Situation:
    from femcore.analyses.pushover.spans import diagrams_along

    step, caption = chosen_step(result, which)[0], step_caption(model, result, which)
    found = Situation(push=_push(result) if step else "")
    if result.joints is not None:
        found.states = result.joints.at(step)
        caption += f", multiplier {figure(result.base_shear[step] / result.weight)}" if result.weight else ""
    found.captions.append(caption)
    if result.status == "not_converged":
        found.alerts.append("NOT CONVERGED: the last step of this run is not a capacity")
    if id(result) not in memo:
        memo[id(result)] = diagrams_along(model, result)
    found.diagrams = memo[id(result)](step)
    assert found.diagrams is not None
    found.movement = geometry.exact(result.displacements[step], found.diagrams, result.second_order)
    found.plastic = np.asarray((result.hinge_states[step] > 0).any(axis=2))
    return _completed(found, model, result)


def mechanism_of(model: ResolvedModel, result: Nonlinear, motion: Motion, scale: float | None) -> Situation:
    """A mechanism, large enough to see; ``scale`` multiplies the usual size."""
    found = Situation(movement=geometry.rigid(model, motion.nodes))
    if isinstance(result, StaticResult):
        found.alerts.append(f"It does not stand under the load {result.load!r}: this is how it falls")
    elif result.status == "unstable_under_gravity":
        found.alerts.append("It does not stand under gravity: this is how it falls")
    else:
        found.captions.append(f"Collapse: {_collapse(model, result)}")
        found.push = _push(result)
    sizes = np.abs(plastic_deformations(motion.hinges, model.members.type)).max(axis=2, initial=0)
    found.plastic = sizes > 1e-6 * sizes.max(initial=0)
    largest, turn = geometry.largest(model, geometry.rigid(model, motion.nodes)), 0.0
    if model.blockwork is not None:
        found.marks = JointMarks.of_motion(motion, model.blockwork)
        turn = float(
            np.abs(motion.nodes[[solid.node for solid in model.blockwork.solids], 3:]).max(initial=0)
        )
        hinged = [(name, hinges) for name, hinges in arch_hinges(motion, model.blockwork).items() if hinges]
        for name, hinges in hinged[:_MOST_ARCHES]:
            found.captions.append(f"Hinges of {name}, by the face in contact: {hinge_list(hinges)}")
    measure = max(largest / (_SHARE_OF_MODEL * geometry.extent(model)), turn / _GREATEST_TURN)
    found.factor = (1.0 if scale is None else scale) / (measure or 1.0)
    found.captions.append("A mechanism has no size: its movement is exaggerated")
    return _completed(found, model, result)


def _collapse(model: ResolvedModel, result: PushoverResult | LimitResult) -> str:
    return f"{outcome(result, model.scale)}; pattern {result.pattern} along {result.direction}"


def _push(result: PushoverResult | LimitResult) -> str:
    """A load case used as the pattern has no one direction to draw."""
    typed = result.pattern_loads if isinstance(result, PushoverResult) else result.load_factor is not None
    return "" if typed else result.direction


def tension_alerts(model: ResolvedModel, result: Nonlinear) -> list[str]:
    """What becomes of a result without the joint tension that it counts."""
    other = result.no_tension
    return [] if other is None else [f"Counts joint tension. Without it: {outcome(other, model.scale)}"]


def _completed(found: Situation, model: ResolvedModel, result: Nonlinear) -> Situation:
    if found.states is not None:
        found.marks = JointMarks.of_state(found.states)
    found.alerts += tension_alerts(model, result)
    return found
