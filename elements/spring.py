"""Springs to the ground and elastic links, two-way or one-way. Each acts in one direction."""

from typing import Any, NamedTuple

import numpy as np

from femcore.arrays import Codes, Floats, Integers
from femcore.compiled import kernel
from femcore.elements.group import CORNER, PASSED, Happening, LinearGroup


class SpringTrial(NamedTuple):
    """Stretch and force of every spring; ``branches`` is 1 where it is slack."""

    stretch: Floats
    force: Floats
    branches: Codes
    falling: int = 0


@kernel
def _resist(
    displacements: Floats, freedoms: Integers, shape: Floats, rates: Floats, resists: Integers, forces: Floats
) -> tuple[Floats, Floats, Codes]:
    count = len(rates)
    stretch, force, slack = np.zeros(count), np.zeros(count), np.zeros(count, dtype=np.int8)
    for s in range(count):
        for c in range(12):
            stretch[s] += shape[s, c] * displacements[freedoms[s, c]]
        if stretch[s] * resists[s] < 0.0:
            slack[s] = 1
            continue
        force[s] = rates[s] * stretch[s]
        for c in range(12):
            forces[freedoms[s, c]] += shape[s, c] * force[s]
    return stretch, force, slack


def spring_shapes(freedom: Integers, grounded: Floats, reach: Floats) -> Floats:
    """Stretch per unit movement of the twelve end freedoms.

    A link acts halfway along ``reach``, the vector between its nodes, so rigid-body motion does not
    strain it. ``grounded`` is 1 for a spring to the ground, which uses the second node alone.
    """
    direction = np.eye(6)[freedom]
    lever = np.zeros_like(direction)
    lever[:, 3:] = np.cross(reach / 2, direction[:, :3])
    return np.hstack([-(direction + lever) * (1 - grounded[:, None]), direction - lever])


class SpringGroup(LinearGroup):
    """The state is 1 for each spring last reported slack; it plays no part in the forces."""

    def __init__(
        self, freedoms: Integers, shape: Floats, rates: Floats, resists: Integers, gauge: Floats
    ) -> None:
        super().__init__(freedoms, rates[:, None, None] * shape[:, :, None] * shape[:, None, :])
        self.shape, self.rates, self.resists = shape, rates, resists
        self.gauge = gauge  # a typical stretch, to make margins dimensionless
        self.margin_kinds = np.full(len(rates), CORNER, dtype=np.int8)

    def initial_state(self) -> Codes:
        return np.zeros(len(self.rates), dtype=np.int8)

    def evaluate(
        self, displacements: Floats, state: Any, loads: Floats | None, frozen: Any, forces: Floats
    ) -> SpringTrial:
        return SpringTrial(
            *_resist(displacements, self.freedoms, self.shape, self.rates, self.resists, forces)
        )

    def tangent(self, state: Codes, trial: SpringTrial) -> Floats:
        return np.where(trial.branches[:, None, None] == 0, self.stiffness, 0.0)

    def commit(self, state: Codes, trial: SpringTrial) -> Codes:
        return state ^ (self.margins(state, trial) > PASSED)

    def margins(self, state: Codes, trial: SpringTrial) -> Floats:
        closing = trial.stretch * self.resists / self.gauge
        return np.where(self.resists == 0, -1.0, np.where(state == 1, closing, -closing))

    def describe(self, state: Codes, margin: int) -> Happening:
        return Happening("contact" if state[margin] else "slack", margin, repeats=True)
