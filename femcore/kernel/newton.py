"""Equilibrium at one position: a descent on the step's energy, by Newton's method with a line search.

With axial forces frozen, the out-of-balance forces are the slope of an energy, so a line search always makes
progress. Axial forces are refreshed after every search, and Anderson's method accelerates that outer loop.
A tangent that is not positive definite is shifted until it is, and its unstable mode is followed: the search
ends in a minimum, which is the localised branch where several hinges soften, never on a saddle.
What sliding and rocking blocks need besides is in ``friction``, ``twins`` and ``rocking``.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from femcore.arrays import Floats
from femcore.elements.hinged_beam import falling_motion
from femcore.elements.members import MemberGroup
from femcore.kernel.direct import Direct
from femcore.kernel.equations import Equations, NoEquilibrium, Point, States
from femcore.kernel.friction import Undilated
from femcore.kernel.line_search import line_search
from femcore.kernel.linear import Factor, SingularError
from femcore.kernel.rocking import along_path, calmed, draw_back, has_fallen, straightened
from femcore.kernel.twins import through_twins

FLOOR = 1e-9  # share of the structure's metric added to the tangent, never to the forces
TOLERANCE = 1e-9  # on the residual
WORST_RESIDUAL = 1e-4  # accepted only where round-off in very stiff members allows no better
ITERATIONS = 150
LEAPS = 4
BRIEF = 10  # iterations, where something else is there to try


@dataclass(frozen=True)
class Tangent:
    """A factorised tangent, shifted by ``shift`` times the structure's metric."""

    values: Floats
    factor: Factor
    response: Floats  # to the moving load
    shift: float
    branches: bytes

    @property
    def stable(self) -> bool:
        """Whether no shift was needed."""
        return self.shift <= FLOOR


class Newton:
    """Solves one stage's equations. The factor is kept until a hinge changes state."""

    def __init__(self, equations: Equations, largest_load: float = 0.0) -> None:
        self.equations = equations
        self.largest_load = largest_load
        self._tangent: Tangent | None = None
        self._shift = 1e-4
        self._direct, members = None, equations.groups[0]
        assert isinstance(members, MemberGroup)
        if members.facets.panels.follows.any() and not equations.joints:
            self._direct = Direct(equations, members, FLOOR)
        self._can_buckle = members.can_buckle or not all(group.convex for group in equations.groups[1:])

    def residual(self, point: Point) -> float:
        """Out-of-balance forces over the largest load so far."""
        size = max(self.largest_load, point.applied)
        return point.imbalance / size if size else 0.0

    def round_off(self, point: Point) -> float:
        """A bound on the residual that rounding the displacements can leave in very stiff members."""
        structure = self.equations.structure
        size = max(self.largest_load, point.applied)
        return 1e-15 * structure.norm(structure.diagonal * point.free) / size if size else 0.0

    def forget(self) -> None:
        """Drop the factor, after the laws themselves have changed."""
        self._tangent = None
        if self._direct:
            self._direct.forget()

    def flexibility(self, point: Point, states: States) -> float:
        """The movement of the position per unit factor, on this point's branches."""
        if self._direct and self._direct.factorise(point, states):
            return self._direct.flexibility
        return float(self.equations.pattern @ self.tangent(point, states).response)

    def tangent(self, point: Point, states: States, refresh: bool = False) -> Tangent:
        """The factor for this point's branches, shifted if need be until it is stable at a held position."""
        joints = self.equations.joints
        branches = point.branches + (joints.tangent_key(point.trials[-1]) if joints else b"")
        if self._tangent is not None and self._tangent.branches == branches and not refresh:
            return self._tangent
        equations, structure = self.equations, self.equations.structure
        values, shift = equations.tangent(point, states), FLOOR
        while shift < 1e12:
            try:
                factor = structure.solver.factor(values + shift * structure.metric)
                response = factor.solve(equations.pattern)
                held = equations.driven and factor.negatives == 1 and equations.pattern @ response < 0
                if held or not factor.negatives:
                    self._shift = shift if shift > FLOOR else self._shift
                    self._tangent = Tangent(values, factor, response, shift, branches)
                    return self._tangent
            except SingularError:
                pass
            shift = max(10 * shift, self._shift / 10)
        raise NoEquilibrium(point)

    def correction(self, tangent: Tangent, forces: Floats) -> tuple[Floats, float]:
        """The change of displacements and factor that removes ``forces`` without changing the position.

        Of several columns of forces, only the displacements are given.
        """
        step = tangent.factor.solve(forces)
        if not self.equations.driven:
            return step, 0.0
        pattern = self.equations.pattern
        change = -(pattern @ step) / float(pattern @ tangent.response)
        return step + np.multiply.outer(tangent.response, change), float(change) if step.ndim == 1 else 0.0

    def unstable_mode(self, tangent: Tangent) -> Floats:
        """The motion of most negative curvature at a held position, by Rayleigh-Ritz on a Krylov space."""
        structure = self.equations.structure
        multiply = structure.assembler.multiply
        forces = seed = structure.scramble
        pattern = self.equations.pattern
        elastic = structure.factor.solve(pattern)
        basis, images = np.zeros((len(forces), 0)), np.zeros((len(forces), 0))
        for _ in range(min(24, len(forces) - self.equations.driven)):
            vector = self.correction(tangent, forces)[0]
            before = self.equations.reach(vector)
            for _ in range(2):
                vector = vector - basis @ (vector @ images)
            if self.equations.reach(vector) <= 1e-6 * before:
                break
            if self.equations.driven:  # cancellation has magnified the round-off in the position
                vector = vector - elastic * (pattern @ vector) / (pattern @ elastic)
            forces = multiply(structure.metric, vector)
            size = np.sqrt(vector @ forces)
            forces = forces / size
            basis, images = np.column_stack([basis, vector / size]), np.column_stack([images, forces])
        mode: Floats = basis @ np.linalg.eigh(basis.T @ multiply(tangent.values, basis))[1][:, 0]
        return mode / np.copysign(self.equations.reach(mode), mode @ seed)

    def undilated(self, tangent: Tangent, point: Point) -> Undilated:
        """The true tangent, where joints slide."""
        return Undilated(self.equations, point, lambda forces: self.correction(tangent, forces)[0])

    def predict(self, origin: Point, states: States, free: Floats, factor: float) -> Floats:
        """For rocking blocks, replace a guess along the last chord by one along the path itself."""
        equations = self.equations
        if (
            equations.rocking is None
            or equations.reach(free - origin.free) < 1e-5 * equations.structure.extent
        ):
            return free
        true = self.undilated(self.tangent(origin, states), origin)
        return along_path(equations, origin, states, free, factor, true)

    def _full_step(
        self,
        history: list[tuple[Floats, Floats]],
        point: Point,
        tangent: Tangent,
        step: Floats,
        change: float,
    ) -> Floats:
        """Where a whole step from ``point`` ends, with joints as they truly slide and turn."""
        equations, true = self.equations, self.undilated(tangent, point)
        target = self._accelerated(
            history, point, true.correct(point.unbalanced) if true.differs else step, change
        )
        if equations.rocking:
            target[:-1] = draw_back(
                equations, straightened(equations, point, target[:-1], target[-1]), true.correct
            )
        return target

    def bent(self, straight: Point, states: States) -> Floats:
        """The displacements of a point found with frozen forces, drawn onto the path of rocking blocks."""
        if self.equations.rocking is None:
            return straight.free
        return draw_back(
            self.equations, straight, self.undilated(self.tangent(straight, states), straight).correct
        )

    def solve(
        self,
        origin: Point,
        states: States,
        free: Floats,
        factor: float,
        frozen: Point | None = None,
        spare: Floats | None = None,
        patience: int = ITERATIONS,
    ) -> Point:
        """Descend from the guess ``free, factor`` to equilibrium at the guess's position."""
        equations = self.equations
        sound: list[Point] = []  # the first trial, and the latest

        def evaluate(free: Floats, factor: float, lag: Point | None = frozen) -> Point:
            trial = equations.evaluate(free, factor, states, lag, spare)
            if trial.falling and falling_motion(trial.trials[0]).any():
                raise NoEquilibrium(trial, (trial, trial))
            if trial.falling or not np.isfinite(trial.imbalance):  # as happens far out on a runaway
                gone = equations.coupled and sound and equations.driven_beyond(sound[0], sound[-1], far)
                raise NoEquilibrium(trial, (sound[0], sound[-1]) if gone else None)
            sound[1:] = [trial]
            return trial

        # Small displacements are assumed, so a hinged beam that could only hang as a cable has collapsed.
        far = (
            equations.structure.leeway + 3 * equations.reach(free)
            if equations.coupled
            else 10 * equations.structure.extent
        )
        point = start = evaluate(free, factor)
        best, slow, unstable, astray = point.imbalance, 0, 0, 0
        history: list[tuple[Floats, Floats]] = []
        used: Tangent | None = None
        onset: Point | None = None  # of a fall: later the blocks tumble, and show no mechanism
        for _ in range(patience):
            residual = self.residual(point)
            noise = TOLERANCE < residual <= WORST_RESIDUAL and residual <= self.round_off(point)
            converged = residual <= TOLERANCE or (noise and slow > 0)
            if converged and (equations.convex or (self._direct and not self._can_buckle and not astray)):
                return point
            if frozen is None and not converged and (ahead := self._leap(origin, point, states, spare, best)):
                point, best, history = ahead, min(best, ahead.imbalance), []
                continue
            point = calmed(equations, point, origin) if residual > 0.01 else point
            tangent = self.tangent(point, states, refresh=equations.coupled and slow % 4 == 3)
            if converged and tangent.stable:
                if astray and equations.coupled and equations.reach(point.free - free) > far:
                    raise NoEquilibrium(point, (start, point))
                return point
            unstable = 0 if tangent.stable else unstable + 1
            if tangent is not used:
                history, used = [], tangent
            step, change = self.correction(tangent, point.unbalanced)
            if converged or unstable % 2 == 0 < unstable:
                step, change = self.unstable_mode(tangent), 0.0
                uphill = step @ point.unbalanced < -10 * TOLERANCE * point.applied  # round-off breaks no tie
                step *= self._radius(origin, point) / (-10 if uphill else 10)
            radius = self._radius(origin, point)
            before, full = point, None
            if tangent.stable and equations.reach(step) <= 30 * radius:
                if equations.joints and frozen is None:
                    target = self._full_step(history, point, tangent, step, change)
                else:
                    target = self._accelerated(history, point, step, change)
                full = evaluate(target[:-1], float(target[-1]))
            if full is not None and full.imbalance < 0.7 * best:
                point = full
            elif full is not None and noise:  # there is no slope left to search along
                point = min(point, full, key=lambda trial: trial.imbalance)
            else:
                history = history[-1:]
                first = min(1.0, radius / (equations.reach(step) or radius))
                along = partial(evaluate, factor=point.factor, lag=frozen or point)
                length, point = line_search(equations, along, point, step, first, tangent.stable)
                onset = onset or (point if has_fallen(equations, start, point, 0.01) else None)
                if equations.within or (equations.coupled and frozen is None):
                    found = point.free if frozen else self.bent(calmed(equations, point, origin), states)
                    point = evaluate(found, before.factor + min(length, 1.0) * change)
            if has_fallen(equations, start, point):
                raise NoEquilibrium(point, (start, onset or point))
            astray += equations.reach(point.free - free) > far
            if unstable and astray > 10:  # it zigzags away, with no single ray that the search could follow
                raise NoEquilibrium(before, (before, point))
            slow = slow + 1 if point.imbalance > 0.5 * before.imbalance else 0
            best = min(best, point.imbalance) if tangent.stable else point.imbalance
        raise NoEquilibrium(point)

    def _leap(
        self, origin: Point, point: Point, states: States, spare: Floats | None, best: float
    ) -> Point | None:
        """Whole steps on the true tangent, if a few of them get well below the ``best`` imbalance so far."""
        direct, equations = self._direct, self.equations
        if direct is None:
            return None
        radius, tried = self._radius(origin, point), list[bytes]()
        for _ in range(LEAPS):
            if not direct.factorise(point, states) or direct.folded or point.branches in tried[:-1]:
                return None
            tried.append(point.branches)
            step, change = direct.correction(point.unbalanced)
            if not equations.reach(step) <= 30 * radius:
                return None
            before, point = (
                point,
                equations.evaluate(point.free + step, point.factor + change, states, None, spare),
            )
            if point.falling or not np.isfinite(point.imbalance):
                return None
            if point.imbalance > 0.03 * before.imbalance:
                direct.forget()
            if point.imbalance < 0.7 * best:
                return point
        return None

    def _radius(self, origin: Point, point: Point) -> float:
        """How far the first trial of a search may go, so that it does not leap over the nearest minimum."""
        reach = self.equations.reach
        floor = 1e-5 * reach(point.free) or 1e-6 * self.equations.structure.length
        structure = self.equations.structure
        return max(reach(point.free - origin.free), reach(point.unbalanced / structure.diagonal), floor)

    def _accelerated(
        self, history: list[tuple[Floats, Floats]], point: Point, step: Floats, change: float
    ) -> Floats:
        """Anderson's mix of the latest full steps: displacements, then the factor."""
        target = np.append(point.free + step, point.factor + change)
        history.append((point.unbalanced / self.equations.levers, target))
        del history[:-7]
        if len(history) == 1:
            return target
        forces, targets = (np.array(column) for column in zip(*history, strict=True))
        weights = np.linalg.lstsq((forces[:-1] - forces[-1]).T, -forces[-1], rcond=1e-10)[0]
        mixed: Floats = target + weights @ (targets[:-1] - target)
        return mixed

    def slide(
        self,
        origin: Point,
        states: States,
        free: Floats,
        factor: float,
        rounds: int,
        spare: Floats | None = None,
    ) -> Point:
        """Solve joints with friction: briefly by Newton's method, then in at most ``rounds`` convex twins."""
        try:
            return self.solve(origin, states, free, factor, spare=spare, patience=BRIEF)
        except NoEquilibrium:
            return through_twins(self, origin, states, free, factor, rounds)

    def persevere(
        self, origin: Point, states: States, free: Floats, factor: float, spare: Floats | None = None
    ) -> Point:
        """Solve; failing that, release the imbalance gradually; failing that, relax the axial forces slowly.

        Strengths frozen at the axial forces of a poor iterate can let the structure run away, so in a coupled
        problem a runaway stands only if two of the three methods end in one.
        """
        if self.equations.slides:
            return self.slide(origin, states, free, factor, ITERATIONS, spare)
        try:
            return self.solve(origin, states, free, factor, spare=spare)
        except NoEquilibrium as failure:
            if failure.runaway and not self.equations.coupled:
                raise
            failures = [failure]
        for method in (self._gradually, self._relaxed):
            self.forget()
            try:
                return method(origin, states, free, factor)
            except NoEquilibrium as failure:
                failures.append(failure)
        runaways = [failure for failure in failures if failure.runaway]
        raise runaways[0] if len(runaways) > 1 else NoEquilibrium(failures[0].last)

    def _gradually(self, origin: Point, states: States, free: Floats, factor: float) -> Point:
        point = self.equations.evaluate(free, factor, states)
        imbalance, left, stride = point.unbalanced, 1.0, 1 / 8
        while left > 0:
            try:
                spare = -max(left - stride, 0.0) * imbalance
                point = self.solve(origin, states, point.free, point.factor, spare=spare)
                left, stride = left - stride, 1.5 * stride
            except NoEquilibrium:
                stride /= 3
                if stride < 0.01:
                    raise
        return point

    def _relaxed(self, origin: Point, states: States, free: Floats, factor: float) -> Point:
        equations = self.equations
        frozen = origin
        for _ in range(ITERATIONS):
            inner = self.solve(origin, states, free, factor, frozen)
            free, factor = inner.free, inner.factor
            point = equations.evaluate(free, factor, states)
            if not point.falling and self.residual(point) <= 100 * TOLERANCE:
                return point
            frozen = equations.evaluate(0.7 * frozen.free + 0.3 * free, factor, states)
        raise NoEquilibrium(point)
