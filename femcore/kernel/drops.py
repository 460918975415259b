"""The committed point of a stage, and how it loses strength without moving on.

Strength is never lost unnoticed: a hinge holds its peak until that barrier has been located and crossed on
purpose. The loss is then shed at a held position, one hinge at a time in the order of their overloading.
"""

from bisect import bisect_right
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from femcore.arrays import Floats, Integers
from femcore.elements.group import BARRIER, CORNER, FINE, MARK, PASSED, REACHED, Happening
from femcore.kernel.equations import Equations, NoEquilibrium, Point, States
from femcore.kernel.newton import WORST_RESIDUAL, Newton

MOST_STALLS = 20


class Crossing(NamedTuple):
    """An event, at ``share`` of the way from the point before to the present one."""

    group: int
    what: Happening
    share: float


class Rate(NamedTuple):
    """Change per unit of position."""

    free: Floats
    factor: float
    margins: Floats


@dataclass(frozen=True)
class Move:
    """What one call did. A ``sudden`` move jumped to the next equilibrium at the same position."""

    before: Point
    crossings: list[Crossing]
    corner: bool = False
    sudden: bool = False
    straight: bool = False  # every point between the two ends is their linear blend


class Standpoint:
    """A point of equilibrium with its states, its margins and their rates."""

    def __init__(self, newton: Newton, states: States, point: Point) -> None:
        self.newton, self.states, self.point = newton, states, point
        kinds = [group.margin_kinds for group in self.equations.groups]
        self._first = list(accumulate((len(own) for own in kinds), initial=0))
        self._kinds = np.concatenate(kinds)
        self._barriers = np.flatnonzero(self._kinds == BARRIER)
        self._fine = self._kinds == FINE
        self._corners = (self._kinds == CORNER) | self._fine
        self._has_fine = bool(self._fine.any())
        self._stops = self._kinds != MARK
        self._unreported = self._kinds != BARRIER
        self._margins = self.equations.margins(point, states)
        self.rate, self._rate_known = self._elastic_rate(), False
        self._stalls = 0
        self.crossed: list[Crossing] = []  # failures whose drop has not found its equilibrium yet

    @property
    def equations(self) -> Equations:
        """The stage being followed."""
        return self.newton.equations

    def _elastic_rate(self) -> Rate:
        equations = self.equations
        response = equations.structure.factor.solve(equations.pattern)
        stiffness = 1 / float(equations.pattern @ response) if equations.driven else 1.0
        return Rate(response * stiffness, stiffness, np.zeros(len(self._margins)))

    def _owner(self, margin: int) -> tuple[int, int]:
        group = bisect_right(self._first, margin) - 1
        return group, int(margin - self._first[group])

    def _report(self, margins: Floats, distance: float) -> list[Crossing]:
        """The corners and marks passed on the way to ``margins``, in order."""
        crossings, passed = [], np.flatnonzero((margins > PASSED) & self._unreported)
        columns = passed, self._margins[passed], margins[passed], self.rate.margins[passed] * distance
        for margin, before, after, predicted in zip(*(column.tolist() for column in columns), strict=True):
            group, own = self._owner(margin)
            what = self.equations.groups[group].describe(self.states[group], own)
            self._unreported[margin] = what is not None and what.repeats
            if what is not None:
                rise = predicted if predicted > -before and self._corners[margin] else after - before
                crossings.append(Crossing(group, what, 0.0 if before >= -REACHED else -before / rise))
        return sorted(crossings, key=lambda crossing: crossing.share)

    def _commit(self, point: Point, margins: Floats, changed: bool) -> None:
        self.states, self.point = self.equations.commit(point, self.states), point
        self.newton.largest_load = max(self.newton.largest_load, point.applied)
        self._margins = self._margins_at_rest() if changed or self._has_fine else margins
        if self._has_fine:  # a corner that can be passed both ways is now measured from its other side
            turned = self._fine & (margins > PASSED) & (self._margins < 0)
            self.rate = self.rate._replace(margins=np.where(turned, -self.rate.margins, self.rate.margins))

    def _margins_at_rest(self) -> Floats:
        groups = self.equations.groups
        trials = tuple(group.at_rest(trial) for group, trial in zip(groups, self.point.trials, strict=True))
        return self.equations.margins(replace(self.point, trials=trials), self.states)

    def _describe(self, margin: int) -> Happening | None:
        group, own = self._owner(margin)
        return self.equations.groups[group].describe(self.states[group], own)

    def _due(self) -> Integers:
        """The barriers that the committed point has reached."""
        return self._barriers[self._margins[self._barriers] >= -REACHED]

    def _cross(self, margin: int, point: Point) -> None:
        group, own = self._owner(margin)
        if (what := self._describe(margin)) is not None:
            self.crossed.append(Crossing(group, what, 0.0))
        state = self.equations.groups[group].cross(self.states[group], point.trials[group], own)
        self.states = (*self.states[:group], state, *self.states[group + 1 :])
        self.newton.forget()
        self._rate_known = False

    def _first_of(self, margins: Integers) -> int:
        def place(margin: int) -> tuple[float, ...]:
            group, own = self._owner(margin)
            return self.equations.groups[group].place(own)

        first: int = min(margins.tolist(), key=place)
        return first

    def soften(self) -> bool:
        """Let every hinge that is due to soften gradually do so. Return whether a brittle failure is due."""
        due = self._due().tolist()
        gradual = [margin for margin in due if self._describe(margin) is None]
        for margin in gradual:
            self._cross(margin, self.point)
        if gradual:
            self._margins = self._margins_at_rest()
        return len(due) > len(gradual)

    def fail(self) -> Move:
        """Break the first hinge that is due, and leave the equilibrium to the caller."""
        self._cross(self._first_of(self._due()), self.point)
        crossings, self.crossed = self.crossed, []
        return Move(self.point, crossings, corner=True, sudden=True)

    def _recovers(self, margin: int) -> bool:
        group, own = self._owner(margin)
        return self.equations.groups[group].recovers(self.states[group], own)

    def _break_through(self, far: Point, failure: NoEquilibrium) -> None:
        """Cross the barriers that a runaway overruns where their backbone rises again, and those of a member
        that falls. With none left, the failure stands."""
        overrun = self._barriers[self.equations.margins(far, self.states)[self._barriers] > PASSED].tolist()
        overrun = [margin for margin in overrun if far.falling or self._recovers(margin)]
        if not overrun:
            raise failure
        for margin in overrun:
            self._cross(margin, far)

    def _pass_fork_in_member(self, failure: NoEquilibrium) -> Point:
        """Keep the plastic flow of a search that stalled close by, and return where to go on from.

        A member whose two ends soften steeply can answer one movement in two ways, and a search may stall on
        the jump between them. Committing the flow, as the snap itself would, leaves only one.
        """
        newton, last, reach = self.newton, failure.last, self.equations.reach
        self._stalls += 1
        near = 0 < reach(last.free - self.point.free) < reach(self.point.free)
        close = near and newton.residual(last) < 0.2 and self._stalls <= MOST_STALLS
        if self.equations.convex or last.falling or not close or newton.round_off(last) > WORST_RESIDUAL:
            raise failure
        self.states = self.equations.commit(last, self.states)
        newton.forget()
        return last

    def _refuse_fallen(self, guess: Point) -> None:
        """End a cascade whose earlier losses have let it fall far, and whose latest drives it further."""
        if (equations := self.equations).coupled:
            fallen = equations.evaluate(guess.free, guess.factor, self.states)
            if equations.driven_beyond(self.point, fallen, equations.structure.leeway):
                raise NoEquilibrium(fallen, (self.point, fallen))

    def _settle(self, guess: Point, failure: NoEquilibrium | None = None) -> Point:
        """Equilibrium at the position of ``guess``, under the present laws; also after a ``failure``."""
        while True:
            if failure is not None and failure.runaway:
                self._break_through(failure.runaway[1], failure)
            elif failure is not None:
                self._refuse_fallen(guess)
                guess = self._pass_fork_in_member(failure)
            try:
                return self.newton.persevere(self.point, self.states, guess.free, guess.factor)
            except NoEquilibrium as error:
                failure = error

    def shed(self, landing: Point | None = None) -> Move:
        """Drop to the next equilibrium: after a brittle failure, or to the ``landing`` of a snap."""
        equations, here, barriers = self.equations, self.point, self._barriers
        if landing is None:
            self._cross(self._first_of(self._due()), here)
        point = landing or self._settle(here)
        before = np.minimum(self._margins[barriers], 0.0)
        while True:
            margins = equations.margins(point, self.states)
            over = np.flatnonzero(margins[barriers] >= -REACHED)
            if not len(over):
                break
            rise = np.maximum(margins[barriers[over]] - before[over], REACHED)
            shares = np.where(before[over] >= -REACHED, 0.0, -before[over] / rise)
            first = self._first_of(barriers[over[shares <= shares.min() + 1e-6]])
            self._cross(first, point)
            before[barriers == first] = -1.0
            point = self._settle(point)
        crossings = self.crossed + [crossing._replace(share=0.0) for crossing in self._report(margins, 0.0)]
        self.crossed = []
        self._commit(point, margins, changed=True)
        self.rate, self._rate_known = self._elastic_rate(), False
        return Move(here, crossings, corner=True, sudden=True)
