"""Following the equilibrium path from event to event.

Every law is piecewise linear, so the rate just after one event predicts the next.
"""

from collections.abc import Callable

import numpy as np

from femcore.arrays import Floats
from femcore.elements.group import PASSED, REACHED
from femcore.kernel.drops import Move, Rate, Standpoint
from femcore.kernel.equations import Equations, NoEquilibrium, Point, States
from femcore.kernel.newton import BRIEF, ITERATIONS, Newton, Tangent
from femcore.kernel.vectors import approaching

PROBE = 2e-5  # the step that measures rates, as a share of the way so far
WINDOW = 0.03  # a crowd of corners within this share of both the way and the load so far is one step
FINE_WINDOW = 0.35  # the same for fine corners
AFFORDABLE = 2000  # over the number of equations: corners that make a crowd. Small systems visit every one

Goals = Callable[[Floats, float], Floats]  # of the independent displacements and the factor


class Path(Standpoint):
    """Moves the committed point of one stage on.

    ``gauge`` is a position small beside the first event; steps scale with it or the way already gone.
    """

    def __init__(self, newton: Newton, states: States, point: Point, gauge: float) -> None:
        super().__init__(newton, states, point)
        self._gauge, self._gone = gauge, 0.0
        self._watched = np.flatnonzero(self._stops)
        self.stiffness = self.rate.factor
        self._start, self._spread = point.free, self.equations.reach(self.rate.free)
        self._misses = 0  # very short strides in a row that have met no event
        self._snaps = 0  # in a row, with no stride between
        self._longest = np.inf  # among joints, strides grow back gradually after one had to be cut
        self.clear_run = 0.0  # the distance to the next event or goal, as last predicted

    @property
    def _scale(self) -> float:
        return max(self._gone, self._gauge)

    @property
    def _least(self) -> float:
        """The length of a probe: longer where round-off would drown the usual one."""
        return min(max(PROBE, 1000 * self.newton.residual(self.point)), 0.01) * self._scale

    @property
    def _shortest(self) -> float:
        """The precision to which events are located. It yields where round-off keeps one out of reach."""
        return self._least * min(1e-3 * 4.0**self._misses, 1.0)

    @property
    def _so_far(self) -> float:
        """The way gone or, if shorter, the way that the present load would take at the present rate."""
        return min(self._gone, abs(self.point.factor) / (abs(self.rate.factor) or 1e-300))

    def redirect(self, equations: Equations) -> None:
        """Go on with another split of the same load into held and moving parts."""
        self.newton = Newton(equations, self.newton.largest_load)
        work = float(equations.pattern @ self.rate.free)
        usable = work > 0.1 * float(np.abs(equations.pattern * self.rate.free).sum())
        self.rate = self.rate._replace(free=self.rate.free / work) if usable else self._elastic_rate()
        self._rate_known = False

    def _guess(self, rate: Rate, distance: float) -> tuple[Floats, float]:
        return self.point.free + distance * rate.free, self.point.factor + distance * rate.factor

    def _secant(self, point: Point, margins: Floats, distance: float) -> Rate:
        here = self.point
        return Rate(
            (point.free - here.free) / distance,
            (point.factor - here.factor) / distance,
            (margins - self._margins) / distance,
        )

    def tangent_ahead(self) -> Tangent:
        """The tangent just beyond the committed point."""
        trial = self.equations.evaluate(*self._guess(self.rate, self._least), self.states)
        return self.newton.tangent(trial, self.states)

    def _probe(self, distance: float) -> Point:
        """Equilibrium a little further on. At a fork both branches are tried, and the steeper is taken."""
        newton, equations = self.newton, self.equations
        free, factor = self._guess(self.rate, distance)
        guesses = [free]
        if not equations.convex and equations.driven:
            trial = equations.evaluate(free, factor, self.states)
            if not trial.falling and not (tangent := newton.tangent(trial, self.states)).stable:
                swing = 3 * equations.reach(free - self.point.free) * newton.unstable_mode(tangent)
                guesses = [free + swing, free - swing]
        found, failures = [], []
        kept = -self.point.unbalanced  # removing even this much would blur a rate measured over so little
        for guess in guesses:
            try:
                found.append(newton.persevere(self.point, self.states, guess, factor, kept))
            except NoEquilibrium as failure:
                failures.append(failure)
        for failed in failures:
            if failed.runaway or not found:
                raise failed
        steeper = found[-1].factor < found[0].factor - 1e-3 * distance * self.stiffness  # or else they tie
        return found[-1] if steeper else found[0]

    def _measure(self) -> Point | None:
        """Measure the rate; or, if the path snaps here, return the equilibrium that it snaps to."""
        equations, here = self.equations, self.point
        for distance in self._least * np.array([1.0, 10.0, 100.0]):
            try:
                probe = self._probe(distance)
                break
            except NoEquilibrium as failure:
                if failure.runaway or distance > 50 * self._least:
                    raise
        moved = equations.reach(probe.free - here.free)
        far = moved > 10 * distance * equations.reach(self.rate.free)
        suspect = far or here.factor - probe.factor > 3 * distance * self.stiffness
        if suspect and not equations.convex and self._snaps < 5:  # any more is a neutral motion, not a snap
            back = probe.free - distance * self.rate.free
            landing = self.newton.persevere(
                here, self.states, back, probe.factor if equations.driven else here.factor
            )
            if equations.reach(landing.free - here.free) > 0.5 * moved:
                self._snaps += 1
                return landing
        self.rate = self._secant(probe, equations.margins(probe, self.states), distance)
        self._rate_known = True
        return None

    def _measure_or_break(self) -> Point | None:
        """The same, going on past what made the probe fail where that is possible."""
        try:
            return self._measure()
        except NoEquilibrium as failure:
            return self._settle(self.point, failure)

    def may_recover(self) -> bool:
        """Whether the load grows from the committed point on, or a slack part is about to take hold."""
        try:
            if not self._rate_known and self._measure() is not None:
                return False
        except NoEquilibrium:
            return False
        closing = (self._margins < PASSED) & (self.rate.margins * self._scale > PASSED) & self._corners
        ahead = (self._describe(margin) for margin in np.flatnonzero(closing).tolist())
        return self.rate.factor > 1e-6 * self.stiffness or any(
            what and what.kind == "contact" for what in ahead
        )

    def gap_closing(self) -> bool:
        """Whether the motion last measured is bringing an open contact point back to work."""
        brisk = self.rate.margins * self._scale > 1e-3 - 1e-4 * self._margins
        return bool((self._fine & (self._margins < -PASSED) & brisk).any())

    def _plan(self, goals: Goals, wanted: Floats, crowded: bool) -> tuple[float, bool]:
        """The distance to the next event or goal, and whether corners are passed on the way."""
        coming, distances = approaching(
            self._margins, self.rate.margins, self._watched, REACHED, self._shortest
        )
        corner = self._corners[coming]
        scale = self._scale
        rates = (goals(*self._guess(self.rate, scale)) - wanted) / scale
        lengths = np.divide(
            -wanted, rates, out=np.full(len(rates), np.inf), where=(wanted < -REACHED) & (rates > 0)
        )
        firm, corners = min(distances[~corner].min(initial=np.inf), lengths[1:].min()), distances[corner]
        nearest = corners.min(initial=np.inf)
        self.clear_run = min(nearest, firm)
        so_far = self._so_far
        crowds = [(WINDOW * so_far, max(2, AFFORDABLE // max(len(self.point.free), 1) - 2))]
        if self.equations.joints:
            coarse = distances[~self._fine[coming]].min(initial=np.inf)
            crowds.insert(
                0, (min(FINE_WINDOW * so_far, coarse / 1.1), 3 if self.equations.joints.layered else 8)
            )
        for window, fewest in crowds if crowded else ():
            near = np.sort(corners[corners < window])
            if not len(near):
                continue
            separate = np.count_nonzero(near[1:] - near[:-1] > 1e-6 * scale) + (near[0] > 1e-6 * scale)
            if separate + (not self._rate_known) >= fewest:
                distance = min(firm, lengths[0], 1.1 * near[-1] + 10 * self._least)
                if distance > nearest:
                    return distance, True
        straight = self.equations.straight_at(self.point)
        beyond = 1e-4 * scale * (self.equations.coupled and not straight)
        look = np.inf if straight else lengths[0]
        return min(firm, look, nearest + beyond, max(100 * self._gauge, scale)), False

    def stride(self, goals: Goals) -> Move:
        """Advance to the next event, or to where one of the linear ``goals`` rises to zero.

        The first goal is only a place to look at the path, and is ignored where the path is straight.
        """
        equations, here = self.equations, self.point
        wanted = goals(here.free, here.factor)
        distance, crowded = 0.0, False
        if self._rate_known or equations.convex:  # with no fork to fear, a stale rate can spot a crowd
            distance, crowded = self._plan(goals, wanted, crowded=True)
        if not (self._rate_known or crowded):
            if (landing := self._measure_or_break()) is not None:
                return self.shed(landing)
            distance, crowded = self._plan(goals, wanted, crowded=True)
        rate, least = self.rate, self._least
        distance, self._longest = min(distance, self._longest), 3 * self._longest
        straight = equations.straight_at(here)
        slack = (3e-4 if equations.coupled and not straight else 1e-7) * self._scale
        for attempt in range(60):
            try:
                point = self._attempt(rate, distance, distance <= least)
            except NoEquilibrium as failure:
                return self.shed(self._settle(here, failure))
            if point is None:
                distance, rate = max(distance / 4, least), self.rate
                self._longest = 1.5 * distance if self._has_fine else np.inf
                continue
            if crowded and self._peaks_before(point):
                if not self._rate_known and (landing := self._measure_or_break()) is not None:
                    return self.shed(landing)
                rising = min((point.factor - here.factor) / max(self.rate.factor, 1e-300), distance / 2)
                (distance, crowded), rate = self._plan(goals, wanted, crowded=False), self.rate
                if self._has_fine and rising > 3 * distance:  # many corners lie short of the peak
                    distance, crowded = rising, True
                continue
            margins = equations.margins(point, self.states)
            passed = np.flatnonzero((margins > REACHED) & (self._margins < -REACHED) & self._stops)
            if self._has_fine and not straight and not self._peaks_before(point):
                passed = passed[~self._fine[passed]]
            shares = self._margins[passed] / (self._margins[passed] - margins[passed])
            if self._has_fine:  # past a slip the margin rises far faster than before it
                foreseen = -self._margins[passed] / np.maximum(self.rate.margins[passed] * distance, 1e-300)
                shares = np.where(
                    self._corners[passed] & (foreseen <= 1), np.maximum(shares, foreseen), shares
                )
            shares = shares[~self._corners[passed] | ((not crowded) & ((1 - shares) * distance > slack))]
            share = 1.0
            if len(shares) and distance > 1.01 * self._shortest:
                share = max(shares.min(), 0.1, self._shortest / distance)  # a margin may have a kink
            reached = goals(point.free, point.factor)
            missed = (reached > REACHED) & (wanted < -REACHED)
            missed[0] &= crowded or not straight
            share = (wanted[missed] / (wanted - reached)[missed]).min(initial=share)
            if share == 1.0 or distance < 1e-4 * least:
                break
            rate = self._secant(point, margins, distance)
            distance *= share if attempt < 4 else min(share, 0.5)
        else:
            raise NoEquilibrium(here)
        allowed = max(equations.structure.leeway, 30 * self._spread * (self._gone + distance))
        if (
            equations.coupled
            and not equations.straight
            and equations.reach(point.free - self._start) > allowed
        ):
            raise NoEquilibrium(here, (here, point))  # only a cable's pull holds it, far outside the theory
        turned = (margins >= -REACHED) & (self._margins < -REACHED) & self._stops
        crossings = self._report(margins, distance)
        if distance > least:
            self.rate = self._secant(point, margins, distance)
        if crowded and straight and equations.driven:  # the tangent knows better than a secant
            tangent = self.newton.tangent(point, self.states)
            if not (equations.slides and self.newton.undilated(tangent, point).differs):
                stiffness = 1 / float(equations.pattern @ tangent.response)
                self.rate = self.rate._replace(free=stiffness * tangent.response, factor=stiffness)
        corner = bool(turned.any())
        self._rate_known = distance > least and not (straight if crowded else corner)
        self._misses, self._snaps = 0 if corner or distance > least else min(self._misses + 1, 9), 0
        self._gone += distance
        self._commit(point, margins, corner or bool(crossings))
        return Move(
            here, crossings, corner, straight=straight and not crowded and equations.straight_at(point)
        )

    def _peaks_before(self, point: Point) -> bool:
        """Whether the load, which was rising, has stopped rising at ``point``."""
        level = 1e-6 * self.stiffness
        if not self.equations.driven or self.rate.factor <= level:
            return False
        flexibility = self.newton.flexibility(point, self.states)
        return point.factor < self.point.factor or not 0 < flexibility < 1 / level

    def _attempt(self, rate: Rate, distance: float, last_resort: bool) -> Point | None:
        """Solve at ``distance``; None asks for a shorter step, after a failure or what may be a snap."""
        free, factor = self._guess(rate, distance)
        if last_resort:
            return self.newton.persevere(self.point, self.states, free, factor)
        try:
            free = self.newton.predict(self.point, self.states, free, factor)
            if self.equations.slides:
                point = self.newton.slide(self.point, self.states, free, factor, BRIEF)
            else:
                patience = 2 * BRIEF if self.equations.rocking else ITERATIONS
                point = self.newton.solve(self.point, self.states, free, factor, patience=patience)
        except NoEquilibrium:
            return None
        if self.equations.convex:
            return point
        reach = self.equations.reach
        strayed = reach(point.free - free) > 2 * distance * reach(rate.free)
        fell = factor - point.factor > 2 * distance * self.stiffness or (
            self.equations.driven
            and factor - point.factor > 0.02 * abs(self.point.factor) + distance * abs(rate.factor)
        )
        return None if strayed or fell else point
