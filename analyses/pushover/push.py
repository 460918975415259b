"""One push, from the gravity state to its target or to a physical end."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from femcore.analyses.joints import CANNOT_STAND
from femcore.analyses.pushover.capacity import REVERSIBLE
from femcore.analyses.pushover.gravity import Gravity
from femcore.analyses.pushover.history import History, Spot, State
from femcore.analyses.pushover.patterns import FEW, Case, Patterns
from femcore.analyses.workspace import Workspace
from femcore.arrays import Floats
from femcore.elements.group import REACHED
from femcore.elements.joints import JointGroup
from femcore.errors import ModelError, some
from femcore.kernel.drops import Move
from femcore.kernel.equations import Equations, NoEquilibrium, Point, States
from femcore.kernel.loading import least_load, loading
from femcore.kernel.newton import TOLERANCE, WORST_RESIDUAL, Newton
from femcore.kernel.path import Goals, Path
from femcore.kernel.recovery import NOTHING, Mechanism, mechanism
from femcore.kernel.stages import MOST_STRIDES, Carried
from femcore.model.analysis_records import Pushover

TOO_STIFF = "Some members are far too stiff: use diaphragms, rigid links or rigid ends in their place."
LEVEL = 1e-6  # a tangent stiffness under this share of the secant one is a plateau
HARDLY = 1e-3  # a later rise by this share of the shear does not undo a mechanism
STALLED = 1e-3  # the control point moves by less than this share of a mechanism's largest movement


@dataclass(frozen=True)
class Plan:
    """Everything that is settled before a push starts."""

    owner: str
    record: Pushover
    case: Case
    gravity: Gravity
    patterns: Patterns
    control: str
    weights: Floats  # the control displacement from the independent freedoms
    forces: Floats  # (nodes, 6) of a built-in pattern
    loads: dict[str, float]  # cases of a user pattern, per unit base shear


@dataclass(frozen=True)
class Ending:
    """Why a push stopped."""

    status: str
    message: str = ""
    mechanism: Mechanism | None = None
    gravity_carried: float = 1.0


def _shuts_a_hinge(before: Point, after: Point) -> bool:
    """Whether one of the joints that turn most is turning back."""
    old, new = (point.trials[-1].movements[:, 4:] for point in (before, after))
    shut = np.linalg.norm(old, axis=1) - np.linalg.norm(new, axis=1)
    return bool(shut.max() > 0.2 * np.linalg.norm(new - old, axis=1).max())


class Push:
    """Follows one path, or with ``restart`` one per sub-curve. The factor of a path is the base shear."""

    def __init__(self, workspace: Workspace, plan: Plan, report: Callable[[float], None]) -> None:
        self.workspace, self.plan, self.record, self._report = workspace, plan, plan.record, report
        self.history = History(
            workspace.model, plan.record.target, len(plan.gravity.carried.states), workspace.scratch
        )
        self._origin = float(plan.weights @ plan.gravity.carried.point.free)
        self._largest_load = least_load(workspace.structure, plan.gravity.carried.load)
        self._stored: Point | None = None
        self._formed: int | None = None  # the step since which the shear has hardly risen
        self._level: tuple[Point, Point] | None = None  # the first move of the latest stretch without a rise
        self._rising = True
        self._watched = bool(workspace.structure.joints) or plan.record.ultimate == "mechanism"

    def run(self) -> Ending:
        """Push, and say how it ended."""
        gravity = self.plan.gravity
        carried = gravity.carried
        while True:
            lean = (self._spot(carried.point)[0] if self.history.steps else 0.0, 0.0)
            self.history.note(list(carried.crossings), lean, gravity=not self.history.steps)
            if carried.failure or gravity.buckling:
                return self._failed_under_gravity(carried)
            self._start(carried)
            try:
                ending = self._follow()
            except NoEquilibrium as failure:
                return self._failed(failure)
            if ending is not None:
                return ending
            members = carried.members.restarted(
                self.path.states[0], self.path.point.trials[0], gravity.bowing
            )
            joints = self._joints and self._joints.restarted(self.path.states[-1])
            carried = gravity.reload(self.workspace.structure, members, joints)

    def running_mechanism(self) -> tuple[int, Mechanism] | None:
        """The step at which the shear stopped rising, and the motion since; unless that was only a little
        way back, and a closing gap is about to stiffen it again."""
        if self._formed is None or self._level is None:
            return None
        steps = self.history.steps
        fresh = steps[-1].displacement < 2 * steps[self._formed].displacement
        if fresh and not self.record.second_order and self.path.gap_closing():
            return None
        return self._formed, mechanism(self.path.equations, *self._level)

    def _failed_under_gravity(self, carried: Carried) -> Ending:
        gravity, failure = self.plan.gravity, carried.failure
        share = gravity.share * carried.point.factor
        part = f"{share:.1%} of the held loads."
        if failure is None:
            return Ending(
                "unstable_under_gravity", f"It buckles elastically at {part}", gravity.buckling, share
            )
        if failure.runaway is None:
            return Ending("not_converged", f"No equilibrium was found beyond {part}", None, share)
        motion = mechanism(carried.equations, *failure.runaway)
        if self.history.steps:
            return Ending("mechanism", f"The damaged structure carries only {part}", motion)
        if carried.spread:
            message = f"It collapses at {carried.point.factor:.1%} of the settlements."
            return Ending("unstable_under_gravity", message, motion, share)
        if self.workspace.structure.joints and share < NOTHING:
            return Ending("unstable_under_gravity", CANNOT_STAND, motion, share)
        return Ending("unstable_under_gravity", f"It carries only {part}", motion, share)

    def _failed(self, failure: NoEquilibrium) -> Ending:
        path, structure = self.path, self.workspace.structure
        self._store(*self._settled)
        self.history.note(path.crossed, self._spot(path.point))
        if failure.runaway:
            motion = mechanism(path.equations, *failure.runaway)
            return Ending("mechanism", "The structure can no longer carry the held loads.", motion)
        if path.newton.round_off(failure.last) > WORST_RESIDUAL:
            return Ending("not_converged", f"Round-off hides the equilibrium. {TOO_STIFF}")
        worst = some(structure.moving(structure.basis @ failure.last.unbalanced, 0.3), 5)
        return Ending("not_converged", f"No equilibrium was found; the imbalance is greatest at {worst}.")

    def _start(self, carried: Carried) -> None:
        plan, structure = self.plan, self.workspace.structure
        self._carried, last = carried, carried.equations.groups[-1]
        self._joints = last if isinstance(last, JointGroup) else None
        self._forces, self._rest = plan.forces, np.zeros_like(plan.forces)
        self._user_load = loading(structure, carried.members.beams, plan.loads)
        equations = self._equations()
        response = structure.factor.solve(equations.pattern)
        moved, reach = float(plan.weights @ response), equations.reach(response)
        if reach == 0 or not plan.weights.any() or (moved <= 1e-9 * reach and structure.linear):
            raise ModelError(
                f"{plan.owner}: the control point '{plan.control}' does not move along {plan.case.direction} "
                "under this pattern. Choose a control point that does, or another direction."
            )
        gauge = 0.01 * self.record.target * float(equations.pattern @ response) / max(moved, 0.1 * reach)
        self.history.negligible = 1e-7 * gauge / float(equations.pattern @ response)
        faint = 1e3 * self.history.negligible * structure.norm(equations.pattern)  # if nothing ever resists
        self._largest_load = max(self._largest_load, carried.point.applied, faint)
        if self._joints is not None:  # joints open long before any target, so their weight sets the scale
            gauge = min(gauge, 0.1 * self._joints.strengths.force * float(equations.pattern @ response))
        newton = Newton(equations, self._largest_load)
        start = replace(equations.evaluate(carried.point.free, 0.0, carried.states), factor=0.0)
        self.path = Path(newton, carried.states, start, gauge)
        self._store(start, carried.states)

    def _equations(self) -> Equations:
        carried = self._carried
        held, moving = carried.load.plus(self._rest.ravel()), self._user_load.plus(self._forces.ravel())
        return Equations(self.workspace.structure, carried.equations.groups, held, moving, driven=True)

    def _spot(self, point: Point) -> Spot:
        return float(self.plan.weights @ point.free) - self._origin, point.factor

    def _pattern_at(self, shear: float) -> Floats:
        return self._forces + self._rest / shear if shear and self.plan.case.adaptive else self._forces

    def _keep(self, point: Point, states: States) -> None:
        members = self._carried.members.record(states[0], point.trials[0])
        joints = self._joints.record(states[-1], point.trials[-1]) if self._joints else None
        soil = self.workspace.structure.soil
        reading = soil.read(point.trials) if soil else None
        self.history.keep(State(point.displacements.reshape(-1, 6), *members, joints, reading))

    def _store(self, point: Point, states: States, sudden: bool = False, kept: bool = False) -> None:
        """Store a committed point, unless it already is."""
        if point is self._stored:
            return
        newton, spot = self.path.newton, self._spot(point)
        self._stored, self._largest_load = point, newton.largest_load
        if not kept:
            self._keep(point, states)
        self.history.add(spot, newton.residual(point), self._pattern_at(spot[1]), sudden)
        self._report(min(max(spot[0], 0.0) / self.record.target, 1.0))

    def _store_straight(self, move: Move, stations: Floats) -> None:
        """Store the stations inside a straight move, then its end. States and imbalances blend exactly."""
        path, history, equations = self.path, self.history, self.path.equations
        start, end = self._spot(move.before), self._spot(path.point)
        shares = (stations - start[0]) / (end[0] - start[0])
        first, last = (point.unbalanced / equations.levers for point in (move.before, path.point))
        imbalances = np.linalg.norm(first + shares[:, None] * (last - first), axis=1)
        self._keep(path.point, path.states)
        waiting = move.crossings
        for station, share, imbalance in zip(
            stations.tolist(), shares.tolist(), imbalances.tolist(), strict=True
        ):
            if waiting and waiting[0].share <= share:
                history.note([crossing for crossing in waiting if crossing.share <= share], start, end)
                waiting = [crossing for crossing in waiting if crossing.share > share]
            shear = start[1] + share * (end[1] - start[1])
            residual = imbalance / (max(self._largest_load, equations.applied(shear)) or 1.0)
            history.add((station, shear), residual, self._pattern_at(shear), share=share)
        history.note(waiting, start, end)
        self._store(path.point, path.states, kept=True)

    @property
    def _lowest(self) -> float:
        """The base shear at which the run stops."""
        return self.history.peak * (1 - (self.record.stop_at_drop or 1.0))

    @property
    def _mark(self) -> float:
        """The shear of the ultimate point while it lies ahead on a curved branch, or else nothing."""
        peak = self.history.peak
        mark = peak * (1 - self.record.strength_drop)
        return (
            mark
            if self.path.equations.rocking and self.path.point.factor > mark + 2 * REACHED * peak
            else 0.0
        )

    def _goals(self, station: float) -> Goals:
        """The next station, loosely; the target or the end of a reloading; and the shear to stop at."""
        weights, target, history, lowest = self.plan.weights, self.record.target, self.history, self._lowest
        lowest = max(lowest, self._mark)
        loose = 50 * REACHED * self.record.steps / target
        end = target if history.resume is None else history.resume
        watched = history.resume is None and history.peak > history.negligible

        def goals(free: Floats, factor: float) -> Floats:
            moved = weights @ free - self._origin
            weakness = (lowest - factor) / history.peak if watched else -1.0
            return np.array([loose * (moved - station), 10 * (moved - end) / target, weakness])

        return goals

    def _follow(self) -> Ending | None:
        """Go on to an ending, or to a failure that calls for a restart."""
        path, history, record = self.path, self.history, self.record
        spacing, restarts, changed = record.target / record.steps, record.on_failure == "restart", False
        move: Move | None = None
        for _ in range(MOST_STRIDES + 10 * record.steps):
            self._settled = before = (path.point, path.states)
            spot = self._spot(path.point)
            if (ending := self._arrived(spot, move)) is not None:
                self._store(*before)
                return ending
            failing, marked = path.soften(), self._mark
            if changed and self.plan.case.adaptive:
                self._adapt(failing)
            station = spacing * (math.floor(spot[0] / spacing + 0.05) + 1)
            station += record.target * (station > record.target - spacing / 2)  # the target has its own goal
            if failing:
                move = path.fail() if restarts else path.shed()
            else:
                move = path.stride(self._goals(station))
            after, changed = self._spot(path.point), move.corner
            stalled = None if move.sudden else self._stalled(move)
            if self._watched:
                self._watch(move, before)
            between = np.arange(math.floor(spot[0] / spacing + 1e-3) + 1, after[0] / spacing - 1e-3) * spacing
            if move.sudden or move.straight or stalled or after[1] < spot[1] >= history.peak:
                self._store(*before)
            if move.straight and not stalled:
                self._store_straight(move, between)
                continue
            history.note(move.crossings, spot, None if move.sudden else after)
            if any(crossing.what.kind == "failure" for crossing in move.crossings):
                history.begin_sub_curve(spot[0] if restarts else None)
                if restarts:
                    return None
            elif stalled:
                return stalled
            if (
                move.corner
                or (marked and not self._mark)
                or history.resumes_at(after[0])
                or after[0] >= station - 0.021 * spacing
            ):
                self._store(path.point, path.states, move.sudden)
        self._store(path.point, path.states)
        return Ending("not_converged", "The run made no headway.")

    def _watch(self, move: Move, before: tuple[Point, States]) -> None:
        """Keep track of where the shear last stopped rising."""
        (start, low), (end, high) = self._spot(move.before), self._spot(self.path.point)
        way, noise = (
            (end - start) / (abs(end) or 1.0),
            10 * move.before.applied * max(TOLERANCE, self.path.newton.residual(self.path.point)),
        )
        broke = any(crossing.what.kind == "failure" for crossing in move.crossings)
        if broke or high - low > LEVEL * low * way + noise:
            self._rising = True
            if (
                broke
                or self._formed is None
                or high > (1 + HARDLY) * self.history.steps[self._formed].base_shear
            ):
                self._formed = None
        elif self._rising and way > 3e-4 and not move.sudden and self.history.resume is None:
            self._store(*before)
            self._level, self._rising = (move.before, self.path.point), False
            self._formed = len(self.history.steps) - 1 if self._formed is None else self._formed

    def _arrived(self, spot: Spot, last: Move | None) -> Ending | None:
        peak = self.history.peak
        if self.history.resume is not None:
            return None
        if spot[0] >= self.record.target * (1 - 1.01e-8):
            return Ending("target")
        if peak <= self.history.negligible or spot[1] > self._lowest + 2 * REACHED * peak:
            return None
        intact = all(event.kind in REVERSIBLE for event in self.history.events)
        if intact and last and self.path.equations.rocking and _shuts_a_hinge(last.before, self.path.point):
            return None  # this mechanism ends when the hinge has shut, and the next may be stronger
        if (self.record.stop_at_drop is None or intact) and self.path.may_recover():
            return None  # a drop has overshot a residual strength, or there is play to take up
        if spot[1] <= 2 * REACHED * peak:
            return Ending("strength_loss", "No lateral strength is left.")
        return Ending(
            "strength_loss", f"Stopped as asked: the base shear has fallen by {1 - spot[1] / peak:.0%}."
        )

    def _stalled(self, move: Move) -> Ending | None:
        """End the run if a mechanism moves on without the control point, and no event lies ahead of it."""
        path, extent = self.path, self.workspace.structure.extent
        speed = path.equations.reach(path.rate.free)
        if self.plan.weights @ path.rate.free > STALLED * speed:
            return None
        absurd = path.equations.reach(path.point.free) > 100 * max(extent, self.record.target)
        if path.rate.factor <= 1e-6 * path.stiffness and (absurd or path.clear_run * speed > extent):
            motion = mechanism(path.equations, move.before, path.point)
            return Ending(
                "mechanism", "A local mechanism runs on while the control point stays behind.", motion
            )
        if absurd:
            return Ending(
                "not_converged", "The load rises but the control point does not advance. Choose another."
            )
        return None

    def _adapt(self, failing: bool) -> None:
        """Spread further shear by the modes of the tangent; take it off in proportion to what is there."""
        path, workspace = self.path, self.workspace
        shear = path.point.factor
        total = self._rest + shear * self._forces
        tangent = None if failing else path.tangent_ahead()
        if tangent is None or tangent.factor.negatives or not tangent.stable:
            if shear <= 0 or not self._rest.any():
                return
            self._forces, self._rest = total / shear, np.zeros_like(total)
        else:
            find = functools.cache(
                lambda count: workspace.inertia.modes(tangent.values, tangent.factor, count)
            )
            if find(FEW).periods[0] > 30 * workspace.linearised().modes(1).periods[0]:
                return  # a mechanism has no mode worth following
            self._forces = self.plan.patterns.forces(self.plan.case, find)
            self._rest = total - shear * self._forces
        path.redirect(self._equations())
