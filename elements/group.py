"""The contract between the kernel and every kind of element."""

from typing import Any, NamedTuple, Protocol

import numpy as np

from femcore.arrays import Codes, Floats, Integers
from femcore.compiled import kernel

# What a margin means to the driver when it passes zero.
CORNER = 0  # the stiffness changes: step to it, or past several close ones
MARK = 1  # nothing changes: only note where it happened
BARRIER = 2  # strength is about to be lost: locate it, then call ``cross``
FINE = 3  # one of the many small corners that make up a smooth curve: a step may pass a good few

REACHED = 1e-7  # a margin within this of zero is at its event
PASSED = 1e-6  # and beyond this it has passed it


class Happening(NamedTuple):
    """What a margin stands for. ``end`` and ``component`` are -1 where they do not apply."""

    kind: str
    element: int
    end: int = -1
    component: int = -1
    detail: str = ""
    repeats: bool = False


class Trial(Protocol):
    """What the kernel needs of an evaluation; a group keeps more in it."""

    @property
    def branches(self) -> Codes:
        """Which linear piece of its law each part is on. The tangent is rebuilt when this changes."""

    @property
    def falling(self) -> int:
        """The number of elements that cannot carry their own loads."""


class ElementGroup(Protocol):
    """All elements of one kind. A group holds constants; states and trials are values that the driver owns.

    Nothing here writes to a state, so a rejected trial needs no undoing.
    """

    freedoms: Integers  # (n, m) global freedom numbers
    stiffness: Floats  # (n, m, m) elastic, with every one-way part acting
    margin_kinds: Codes
    convex: bool  # whether a step is always the minimum of a convex function
    straight: bool  # whether states and margins are exactly linear between events
    coupled: bool  # whether ``frozen`` changes the forces

    def initial_state(self) -> Any:
        """The state before any load."""

    def evaluate(
        self, displacements: Floats, state: Any, loads: Floats | None, frozen: Any, forces: Floats
    ) -> Trial:
        """Add the resisting forces to ``forces``. Strengths and P-Delta use the axial forces of the trial
        ``frozen`` if one is given, which makes the forces the gradient of an energy."""

    def tangent(self, state: Any, trial: Any) -> Floats:
        """The symmetric tangent (n, m, m) at frozen axial forces."""

    def commit(self, state: Any, trial: Any) -> Any:
        """The state that follows an accepted trial."""

    def at_rest(self, trial: Any) -> Any:
        """An accepted trial as seen from the state that it led to."""

    def margins(self, state: Any, trial: Any) -> Floats:
        """Dimensionless distances to the next changes of behaviour, negative before them."""

    def describe(self, state: Any, margin: int) -> Happening | None:
        """What happens when a margin passes zero, if it is worth reporting. A barrier that is worth
        reporting is a brittle failure."""

    def cross(self, state: Any, trial: Any, margin: int) -> Any:
        """The state beyond a barrier."""

    def recovers(self, state: Any, margin: int) -> bool:
        """Whether more strength lies somewhere beyond a barrier than at it."""

    def place(self, margin: int) -> tuple[float, ...]:
        """Where a barrier is. Ties are broken by place, so that numbering cannot matter."""


@kernel
def _add_forces(freedoms: Integers, matrices: Floats, displacements: Floats, forces: Floats) -> None:
    for element in range(len(freedoms)):
        for a in range(freedoms.shape[1]):
            total = 0.0
            for b in range(freedoms.shape[1]):
                total += matrices[element, a, b] * displacements[freedoms[element, b]]
            forces[freedoms[element, a]] += total


def nodal_forces(freedoms: Integers, matrices: Floats, displacements: Floats) -> Floats:
    """Element matrices times a global displacement vector, summed into a global force vector."""
    forces = np.zeros(len(displacements))
    _add_forces(freedoms, matrices, displacements, forces)
    return forces


class Unchanging(NamedTuple):
    """The trial of a linear element."""

    branches: Codes
    falling: int = 0


class LinearGroup:
    """Elements that are fully described by their stiffness matrices; also a base for simple laws."""

    convex = True
    coupled = False
    straight = True

    def __init__(self, freedoms: Integers, stiffness: Floats) -> None:
        self.freedoms = freedoms
        self.stiffness = stiffness
        self.margin_kinds = np.zeros(0, dtype=np.int8)

    def initial_state(self) -> Any:
        return None

    def evaluate(
        self, displacements: Floats, state: Any, loads: Floats | None, frozen: Any, forces: Floats
    ) -> Trial:
        _add_forces(self.freedoms, self.stiffness, displacements, forces)
        return Unchanging(np.zeros(0, dtype=np.int8))

    def tangent(self, state: Any, trial: Any) -> Floats:
        return self.stiffness

    def commit(self, state: Any, trial: Any) -> Any:
        return state

    def at_rest(self, trial: Any) -> Any:
        return trial

    def margins(self, state: Any, trial: Any) -> Floats:
        return np.zeros(0)

    def describe(self, state: Any, margin: int) -> Happening | None:
        return None

    def cross(self, state: Any, trial: Any, margin: int) -> Any:
        return state

    def recovers(self, state: Any, margin: int) -> bool:
        return False

    def place(self, margin: int) -> tuple[float, ...]:
        return ()
