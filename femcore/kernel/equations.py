"""The out-of-balance forces of one stage of loading, and its tangent."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from femcore.arrays import Floats
from femcore.elements.group import ElementGroup, nodal_forces
from femcore.elements.joints import JointGroup
from femcore.kernel.loading import Loading
from femcore.kernel.structure import Structure
from femcore.kernel.vectors import largest, product

States = tuple[Any, ...]


@dataclass(frozen=True)
class Point:
    """A trial of the whole structure, in equilibrium or not."""

    free: Floats  # the independent displacements
    factor: float  # on the moving load
    displacements: Floats  # global
    trials: tuple[Any, ...]  # one per group
    unbalanced: Floats  # on the independent freedoms
    imbalance: float  # their norm
    applied: float  # the norm of the load

    @property
    def falling(self) -> bool:
        """Whether some element has no equilibrium of its own."""
        return any(trial.falling for trial in self.trials)

    @cached_property
    def branches(self) -> bytes:
        """Which linear piece of its law each part is on."""
        return b"".join([trial.branches.tobytes() for trial in self.trials])


def with_joints(point: Point, **changes: Floats) -> Point:
    """A point with some fields of its joints' trial replaced."""
    return replace(point, trials=(*point.trials[:-1], point.trials[-1]._replace(**changes)))


class NoEquilibrium(Exception):
    """The search ended without equilibrium. With ``runaway``, two trials on a motion that nothing stops."""

    def __init__(self, last: Point, runaway: tuple[Point, Point] | None = None) -> None:
        super().__init__("no equilibrium")
        self.last, self.runaway = last, runaway


class Equations:
    """A held load plus a factor times a moving one.

    The stage's position is that factor or, if ``driven``, the displacement on which the moving load works.
    That displacement never turns back while the problem is convex, and holding it stays regular on a plateau.
    """

    def __init__(
        self,
        structure: Structure,
        groups: Sequence[ElementGroup],
        held: Loading,
        moving: Loading,
        driven: bool,
    ) -> None:
        self.structure, self.groups = structure, tuple(groups)
        self.held, self.moving, self.driven = held, moving, driven
        self.coupled = any(group.coupled for group in groups)
        self.straight = all(group.straight for group in groups)
        self.convex = all(group.convex for group in groups)
        last = self.groups[-1]
        self.joints = last if isinstance(last, JointGroup) else None
        self.slides = self.joints is not None and self.joints.slides
        self.rocking = self.joints if self.joints and self.joints.geometry.finite else None
        self.pattern: Floats = structure.gather @ moving.equivalent
        self.levers = structure.equation_levers
        self._held_forces, self._moving_forces = (
            structure.gather @ held.nodal,
            structure.gather @ moving.nodal,
        )
        self._settles = bool(held.imposed.any() or moving.imposed.any())
        self._held_inner = held.members.inner if held.members.inner.any() else None
        self.within = bool(moving.members.inner.any() or moving.imposed.any())  # elements feel the factor
        fixed, growing = (self._applied(load) / self.levers for load in (held, moving))
        self._sizes = float(fixed @ fixed), float(fixed @ growing), float(growing @ growing)
        self._projection = growing / self.levers / (self._sizes[2] or 1.0)

    def _applied(self, load: Loading) -> Floats:
        forces = load.equivalent.copy()
        for group in self.groups if load.imposed.any() else ():
            if group is not self.joints:  # which open, and never see such forces
                forces -= nodal_forces(group.freedoms, group.stiffness, load.imposed)
        applied: Floats = self.structure.gather @ forces
        return applied

    def initial_states(self) -> States:
        """The states before any load."""
        return tuple(group.initial_state() for group in self.groups)

    def load(self, factor: float) -> Floats:
        """The load on the independent freedoms at this factor."""
        load: Floats = self.structure.gather @ self.held.equivalent + factor * self.pattern
        return load

    def applied(self, factor: float) -> float:
        """The norm of the load at this factor."""
        return math.sqrt(max(self._sizes[0] + 2 * factor * self._sizes[1] + factor**2 * self._sizes[2], 0.0))

    def resisting(
        self, displacements: Floats, factor: float, states: States, frozen: Point | None = None
    ) -> tuple[Floats, tuple[Any, ...]]:
        """The global resisting forces, and each group's trial. Member loads belong to the first group."""
        loads = (
            self.held.members.inner + factor * self.moving.members.inner if self.within else self._held_inner
        )
        forces = np.zeros(self.structure.size)
        trials = tuple(
            group.evaluate(
                displacements, states[k], None if k else loads, frozen and frozen.trials[k], forces
            )
            for k, group in enumerate(self.groups)
        )
        return forces, trials

    def displacements(self, free: Floats, factor: float) -> Floats:
        """The global displacements, settlements included."""
        displacements = product(*self.structure.basis_rows, free)
        if self._settles:
            displacements += self.held.imposed + factor * self.moving.imposed
        return displacements

    def evaluate(
        self,
        free: Floats,
        factor: float,
        states: States,
        frozen: Point | None = None,
        spare: Floats | None = None,
    ) -> Point:
        """Try these displacements from the committed ``states``. ``spare`` is a temporary extra load."""
        displacements = self.displacements(free, factor)
        forces, trials = self.resisting(displacements, factor, states, frozen)
        unbalanced = self._held_forces + factor * self._moving_forces
        unbalanced -= product(*self.structure.gather_rows, forces)
        if spare is not None:
            unbalanced += spare
        if self.driven and not self.within:  # the factor is a reaction: take the one that balances best
            excess = float(self._projection @ unbalanced)
            factor -= excess
            unbalanced -= excess * self.pattern
        scaled = unbalanced / self.levers
        return Point(
            free, factor, displacements, trials, unbalanced, (scaled @ scaled) ** 0.5, self.applied(factor)
        )

    def tangent(self, point: Point, states: States) -> Floats:
        """Values of the symmetric tangent."""
        parts = zip(self.groups, states, point.trials, strict=True)
        return self.structure.assembler.assemble(
            [group.tangent(state, trial) for group, state, trial in parts]
        )

    def margins(self, point: Point, states: States) -> Floats:
        """All groups' margins, end to end."""
        parts = [g.margins(s, t) for g, s, t in zip(self.groups, states, point.trials, strict=True)]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)

    def commit(self, point: Point, states: States) -> States:
        """The states that follow an accepted point."""
        return tuple(g.commit(s, t) for g, s, t in zip(self.groups, states, point.trials, strict=True))

    def straight_at(self, point: Point) -> bool:
        """Whether the path runs straight from here to the next event."""
        return self.straight and not (self.joints and self.joints.swerves(point.trials[-1]))

    def horizon(self, factor: float) -> float:
        """How far a motion must run unchecked to be endless. Blocks that are taking their first loads answer
        in proportion to them, and round-off would hide a small load at the full distance."""
        first = self.joints is not None and not self.driven and not self._sizes[0] and factor > 0
        return 10 * self.structure.extent * (min(factor, 1.0) if first else 1.0)

    def driven_beyond(self, near: Point, far: Point, distance: float) -> bool:
        """Whether ``far`` lies more than ``distance`` from ``near``, and its imbalance drives it further."""
        way = far.free - near.free
        return bool(self.reach(way) > distance and far.unbalanced @ way > 0)

    def reach(self, movement: Floats) -> float:
        """The largest part of a movement of the independent freedoms, with rotations as lengths."""
        return largest(movement, self.levers)
