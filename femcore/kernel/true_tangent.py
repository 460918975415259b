"""The true tangent of masonry panels, whose strengths follow the axial force. It is not symmetric.

Walls couple few of their freedoms, so the entries that are always zero are left out, and what remains is
sparse enough for a circuit solver. A tangent only steers the search, so an entry left out alters no result.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csc_matrix, csr_array

from femcore.arrays import Floats, Integers
from femcore.elements.members import MemberGroup
from femcore.kernel.assembly import Assembler
from femcore.kernel.linear import SingularError
from femcore.kernel.vectors import product, rows_of

_ZERO = 1e-12  # of the geometric mean of the two diagonal entries


def _scatter(basis: csr_array, members: MemberGroup) -> tuple[Integers, Integers, Floats]:
    """For each entry that members add to the matrix: its place, its source among theirs, and its factor."""
    member, row, column = np.nonzero(members.couplings())
    sources = (12 * member + row) * 12 + column
    rows, columns = members.freedoms[member, row], members.freedoms[member, column]
    terms = np.diff(basis.indptr).astype(np.int64)
    counts = terms[rows] * terms[columns]
    entry = np.repeat(np.arange(len(counts)), counts)
    first, second = np.divmod(
        np.arange(len(entry)) - (np.cumsum(counts) - counts)[entry], terms[columns][entry]
    )
    first, second = first + basis.indptr[rows][entry], second + basis.indptr[columns][entry]
    places = basis.indices[second].astype(np.int64) * basis.shape[1] + basis.indices[first]
    return places, sources[entry], basis.data[first] * basis.data[second]


class TruePattern:
    """Where the true tangent can be other than zero, with its equations scaled to a unit diagonal."""

    def __init__(
        self, assembler: Assembler, basis: csr_array, members: MemberGroup, others: Floats, diagonal: Floats
    ) -> None:
        """``others`` are the elastic values of all other groups, in the ``assembler``'s order."""
        self.size = size = assembler.size
        self.scale: Floats = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
        places, sources, factors = _scatter(basis, members)
        rows, columns = assembler.rows, assembler.columns
        used = (np.abs(others) * self.scale[rows] * self.scale[columns] > _ZERO) | (rows == columns)
        keys = [places, (columns * size + rows)[used], (rows * size + columns)[used]]
        pattern, targets = np.unique(np.concatenate(keys), return_inverse=True)
        own_columns, self._rows = np.divmod(pattern, size)
        self._pointers = np.searchsorted(own_columns, np.arange(size + 1))
        self._weights = self.scale[self._rows] * self.scale[own_columns]
        lower = np.minimum(self._rows, own_columns) * size + np.maximum(self._rows, own_columns)
        self._lower = np.searchsorted(columns * size + rows, lower)
        targets = targets[: len(places)]
        shape = len(pattern), members.stiffness.size
        self._members = rows_of(csr_array((factors * self._weights[targets], (targets, sources)), shape))

    def symmetric(self, values: Floats) -> Floats:
        """The values of a symmetric matrix, from those of its lower triangle."""
        whole: Floats = values[self._lower] * self._weights
        return whole

    def members(self, matrices: Floats) -> Floats:
        """The values that the members' matrices add."""
        return product(*self._members, matrices.ravel())

    def matrix(self, values: Floats) -> csc_matrix:
        """The scaled matrix."""
        return csc_matrix((values, self._rows, self._pointers), shape=(self.size, self.size))


class TrueFactor:
    """One factor at a time, each in the pivot order of the elastic matrix."""

    def __init__(self, pattern: TruePattern, elastic: Floats) -> None:
        import rslab

        self.pattern = pattern
        matrix = pattern.matrix(pattern.symmetric(elastic))
        self._handle: Any = rslab.klu(matrix, btf=False, matching=False, row_scaling=False, parallel=False)

    def update(self, parts: Sequence[Floats]) -> None:
        """Factorise the sum of these values."""
        try:
            self._handle.refactor(sum(parts[1:], parts[0]))
        except RuntimeError as error:
            raise SingularError(str(error)) from error

    @property
    def sign(self) -> float:
        """That of the determinant."""
        return float(self._handle.log_det()[0])

    def solve(self, loads: Floats) -> Floats:
        """Solve for one vector."""
        scale = self.pattern.scale
        answer: Floats = scale * self._handle.solve(scale * loads)
        return answer
