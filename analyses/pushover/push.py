"""One push, from the gravity state to its target or to a physical end."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from femcore.analyses.pushover.gravity import Gravity
from femcore.analyses.pushover.history import History, Spot, Step
from femcore.analyses.pushover.patterns import Case, Patterns
from femcore.analyses.workspace import Workspace
from femcore.arrays import Floats
from femcore.elements.group import REACHED
from femcore.errors import ModelError
from femcore.kernel.equations import Equations, NoEquilibrium, Point
from femcore.kernel.loading import Loading, loading
from femcore.kernel.newton import Newton
from femcore.kernel.path import Crossing, Move, Path
from femcore.kernel.recovery import Mechanism, mechanism
from femcore.kernel.stages import MOST_STRIDES, Carried
from femcore.model.analysis_records import Pushover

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


class Push:
    """The factor of its path is the base shear. With ``restart``, a reloading is stored only in its sub-curve
    until it is back at the displacement of the failure."""

    def __init__(self, workspace: Workspace, plan: Plan, report: Callable[[float], None]) -> None:
        self.workspace, self.plan, self.record, self._report = workspace, plan, plan.record, report
        self.history = History(workspace.model)
        self._peak = self._largest_load = 0.0
        self._resume: float | None = None
        self._stored: Point | None = None

    def run(self) -> Ending:
        """Push, and say how it ended."""
        carried = self.plan.gravity.carried
        if self.plan.gravity.buckles_at < 1:
            factor = self.plan.gravity.buckles_at
            return Ending(
                "unstable_under_gravity",
                f"It buckles elastically at {factor:.3g} times the held loads.",
                None,
                factor,
            )
        while True:
            self.history.note(list(carried.crossings), (0.0, 0.0), (0.0, 0.0), gravity=not self.history.steps)
            if carried.failure:
                return self._failed_under_gravity(carried)
            self._start(carried)
            try:
                ending = self._follow()
            except NoEquilibrium as failure:
                return self._failed(failure)
            if ending is not None:
                return ending
            members = carried.members.restarted(
                self.path.states[0], self.path.point.trials[0], self.plan.gravity.bowing
            )
            self.history.curves.append([])
            carried = self.plan.gravity.reload(self.workspace.structure, members)

    def _failed_under_gravity(self, carried: Carried) -> Ending:
        assert carried.failure is not None
        share, runaway = carried.point.factor, carried.failure.runaway
        if runaway is None:
            return Ending(
                "not_converged",
                f"No equilibrium was found beyond {share:.1%} of the held loads.",
                None,
                share,
            )
        motion = mechanism(carried.equations, *runaway)
        if self.history.steps:
            return Ending(
                "mechanism", f"The damaged structure carries only {share:.1%} of the held loads.", motion
            )
        return Ending(
            "unstable_under_gravity", f"It carries only {share:.1%} of the held loads.", motion, share
        )

    def _failed(self, failure: NoEquilibrium) -> Ending:
        self._store()
        spot = self._spot(self.path.point)
        self.history.note(self.path.crossed, spot, spot)
        if failure.runaway:
            motion = mechanism(self.path.equations, *failure.runaway)
            return Ending("mechanism", "The structure can no longer carry the held loads.", motion)
        moving = self.workspace.structure.moving(
            self.workspace.structure.basis @ failure.last.unbalanced, 0.3
        )
        return Ending(
            "not_converged",
            f"No equilibrium was found; the imbalance is greatest at {', '.join(list(moving)[:5])}.",
        )

    def _start(self, carried: Carried) -> None:
        plan, structure = self.plan, self.workspace.structure
        self._carried, self._origin = carried, float(plan.weights @ carried.point.free)
        self._forces, self._rest = plan.forces, np.zeros_like(plan.forces)
        self._blank = loading(structure, carried.members.beams, plan.loads)
        equations = self._equations()
        response = structure.factor.solve(equations.pattern)
        moved = float(plan.weights @ response)
        if moved <= 1e-9 * equations.reach(response) and not structure.one_way:
            raise ModelError(
                f"{plan.owner}: the control point '{plan.control}' does not move along {plan.case.direction} under "
                "this pattern. Choose a control point that does, or another direction."
            )
        gauge = (
            0.01
            * self.record.target
            * float(equations.pattern @ response)
            / max(moved, 0.1 * equations.reach(response))
        )
        newton = Newton(equations, max(self._largest_load, carried.point.applied))
        self.path = Path(
            newton, carried.states, equations.evaluate(carried.point.free, 0.0, carried.states), gauge
        )
        self._store()

    def _equations(self) -> Equations:
        structure, carried = self.workspace.structure, self._carried
        held: Loading = carried.load.plus(self._rest.ravel())
        return Equations(
            structure, carried.equations.groups, held, self._blank.plus(self._forces.ravel()), driven=True
        )

    def _spot(self, point: Point) -> Spot:
        return float(self.plan.weights @ point.free) - self._origin, point.factor

    def _store(self, sudden: bool = False) -> None:
        """Store the committed point, unless it already is."""
        path = self.path
        point = path.point
        if point is self._stored:
            return
        self._stored, self._largest_load = point, path.newton.largest_load
        displacement, shear = self._spot(point) if self.history.curves[-1] or sudden else (0.0, 0.0)
        residual = path.newton.residual(point)
        self.history.curves[-1].append((displacement, shear, residual))
        if self._resume is not None:
            if displacement < self._resume - 1e-7 * self.record.target:
                return
            self._resume, sudden = None, True
        self._peak = max(self._peak, shear)
        forces = self._forces + self._rest / shear if self._rest.any() and shear else self._forces
        records = self._carried.members.record(path.states[0], point.trials[0])
        self.history.steps.append(
            Step(displacement, shear, residual, sudden, point.displacements, *records, forces)
        )
        self._report(min(max(displacement, 0.0) / self.record.target, 1.0))

    def _goals(self, station: float) -> Callable[[Floats, float], Floats]:
        """The next station, loosely; then the target or the end of a reloading, and the shear to stop at."""
        weights, origin, target = self.plan.weights, self._origin, self.record.target
        loose = 50 * REACHED * self.record.steps / target
        end = target if self._resume is None else self._resume
        watched = self._resume is None and self._peak > 0
        lowest = self._peak * (1 - (self.record.stop_at_drop or 1.0))

        def goals(free: Floats, factor: float) -> Floats:
            moved = weights @ free - origin
            return np.array(
                [
                    loose * (moved - station),
                    10 * (moved - end) / target,
                    (lowest - factor) / self._peak if watched else -1.0,
                ]
            )

        return goals

    def _follow(self) -> Ending | None:
        """Go on to an ending, or to a failure that calls for a restart."""
        path, history, record = self.path, self.history, self.record
        spacing, changed = record.target / record.steps, False
        for _ in range(MOST_STRIDES + 10 * record.steps):
            spot = self._spot(path.point)
            if (ending := self._arrived(spot)) is not None:
                return ending
            history.note(path.soften(), spot, spot)
            failing = bool(len(path.due()))
            if changed and self.plan.case.adaptive:
                self._adapt(failing)
            if failing and record.on_failure == "restart":
                return self._restart([path.fail()], spot)
            station = (np.floor(spot[0] / spacing + 0.05) + 1) * spacing
            before = (path.point, path.states)
            move = (
                path.shed()
                if failing
                else path.stride(
                    self._goals(station if station < record.target - spacing / 2 else 2 * record.target)
                )
            )
            after, changed = self._spot(path.point), move.corner
            if move.sudden:
                self._store_earlier(*before)
                broke = any(crossing.what.kind == "failure" for crossing in move.crossings)
                if broke and record.on_failure == "restart":
                    return self._restart(move.crossings, spot)
                history.note(move.crossings, spot, spot)
                history.curves += [[]] * broke
            else:
                history.note(move.crossings, spot, after)
                if (ending := self._stalled(move)) is not None:
                    return ending
            waited = self._resume is not None and after[0] >= self._resume - 1e-7 * record.target
            turned = after[1] < spot[1] == self._highest(spot[1])
            if turned and not move.sudden:
                self._store_earlier(*before)
            if move.corner or waited or after[0] >= station - 0.021 * spacing:
                self._store(move.sudden)
        self._store()
        return Ending("not_converged", "The run made no headway.")

    def _highest(self, shear: float) -> float:
        return max(self._peak, shear)

    def _store_earlier(self, point: Point, states: tuple[object, ...]) -> None:
        path = self.path
        now = path.point, path.states
        path.point, path.states = point, states
        self._store()
        path.point, path.states = now

    def _restart(self, crossings: list[Crossing], spot: Spot) -> None:
        self.history.note(crossings, spot, spot)
        self._resume = max(spot[0], self._resume or 0.0)

    def _arrived(self, spot: Spot) -> Ending | None:
        record = self.record
        if self._resume is not None:
            return None
        if spot[0] >= record.target * (1 - 1.01e-8):
            self._store()
            return Ending("target")
        if self._peak > 0 and spot[1] <= self._peak * (1 - (record.stop_at_drop or 1.0) + 2 * REACHED):
            self._store()
            if spot[1] > 2 * REACHED * self._peak:
                return Ending(
                    "strength_loss",
                    f"The base shear fell by {1 - spot[1] / self._peak:.0%}, and stop_at_drop ends the run.",
                )
            return Ending("strength_loss", "No lateral strength is left.")
        return None

    def _stalled(self, move: Move) -> Ending | None:
        """End the run if a mechanism moves on without the control point, and no event lies ahead to stop it."""
        path, structure = self.path, self.workspace.structure
        reach = path.equations.reach(path.rate.free)
        if (
            path.clear_run * reach < structure.extent
            and path.equations.reach(path.point.free) < 100 * structure.extent
        ):
            return None
        if self.plan.weights @ path.rate.free > STALLED * reach:
            return None
        if path.rate.factor <= 1e-6 * path.stiffness:
            motion = mechanism(path.equations, move.before, path.point)
            return Ending(
                "mechanism", "A local mechanism runs on while the control point stays behind.", motion
            )
        if path.equations.reach(path.point.free) > 100 * max(structure.extent, self.record.target):
            return Ending(
                "not_converged",
                "The load keeps rising but the control point does not advance. Choose another.",
            )
        return None

    def _adapt(self, failing: bool) -> None:
        """Spread further shear by the modes of the tangent; take it off again in proportion to what is there."""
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
            if find(12).periods[0] > 30 * workspace.linearised().modes(1).periods[0]:
                return  # a mechanism has no mode worth following
            self._forces = self.plan.patterns.forces(self.plan.case, find)
            self._rest = total - shear * self._forces
        path.redirect(self._equations())
