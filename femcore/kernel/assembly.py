"""The sparsity pattern, and the scatter from element matrices to it. Both are built once."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array

from femcore.arrays import Floats, Integers
from femcore.compiled import kernel


class _Terms(NamedTuple):
    """How elements' freedoms follow the equations: one term for each equation behind each freedom."""

    start: Integers  # (elements + 1,) each element's first term
    places: Integers  # (terms,) element · width + freedom
    equations: Integers
    weights: Floats
    elements: Integers
    order: Integers  # the terms by equation
    first: Integers  # (equations + 1,) where each equation begins in that order


def _terms(basis: csr_array, freedoms: Sequence[Integers]) -> _Terms:
    terms = basis[np.concatenate([own.ravel() for own in freedoms])]
    widths = np.concatenate([[0], *(np.full(len(own), own.shape[1]) for own in freedoms)])
    pointers, equations = terms.indptr.astype(np.int64), terms.indices.astype(np.int64)
    start = pointers[np.cumsum(widths)]
    return _Terms(
        start,
        np.repeat(np.arange(len(pointers) - 1), np.diff(pointers)),
        equations,
        terms.data.astype(np.float64),
        np.repeat(np.arange(len(start) - 1), np.diff(start)),
        np.argsort(equations, kind="stable"),
        np.append(0, np.cumsum(np.bincount(equations, minlength=basis.shape[1]))),
    )


@kernel
def _pattern(terms: _Terms) -> tuple[Integers, Integers]:
    """The column pointers and the rows of the lower triangle, which has every diagonal entry."""
    size = len(terms.first) - 1
    pointers, seen = np.zeros(size + 1, dtype=np.int64), np.zeros(size, dtype=np.int64)
    rows = np.zeros(0, dtype=np.int64)
    filled = pointers.copy()
    for sweep in range(2):  # count, then fill; row by row, so that each column comes out sorted
        for row in range(size):
            mark = 1 + row + sweep * size
            if sweep:
                rows[filled[row]] = row
            filled[row] += 1
            for k in range(terms.first[row], terms.first[row + 1]):
                element = terms.elements[terms.order[k]]
                for other in range(terms.start[element], terms.start[element + 1]):
                    column = terms.equations[other]
                    if column < row and seen[column] != mark:
                        seen[column] = mark
                        if sweep:
                            rows[filled[column]] = row
                        filled[column] += 1
        if not sweep:
            for column in range(size):
                pointers[column + 1] = pointers[column] + filled[column]
                filled[column] = pointers[column]
            rows = np.zeros(pointers[size], dtype=np.int64)
    return pointers, rows


@kernel
def _scatter(terms: _Terms, width: int, pointers: Integers, rows: Integers) -> tuple[Any, Any, Floats]:
    """Every product of two of an element's terms that falls in the lower triangle: its place there, the
    entry of the stack of element matrices that it multiplies, and its weight."""
    most = 0
    for element in range(len(terms.start) - 1):
        most += (terms.start[element + 1] - terms.start[element]) ** 2
    targets, sources, weights = np.empty(most, np.uint32), np.empty(most, np.uint32), np.empty(most)
    place, count = np.zeros(len(pointers), dtype=np.int64), 0
    for column in range(len(pointers) - 1):
        for k in range(pointers[column], pointers[column + 1]):
            place[rows[k]] = k
        for k in range(terms.first[column], terms.first[column + 1]):
            own = terms.order[k]
            element = terms.elements[own]
            for other in range(terms.start[element], terms.start[element + 1]):
                if terms.equations[other] >= column:
                    targets[count] = place[terms.equations[other]]
                    sources[count] = terms.places[other] * width + terms.places[own] - element * width
                    weights[count] = terms.weights[own] * terms.weights[other]
                    count += 1
    return targets[:count], sources[:count], weights[:count]


@kernel
def _add(values: Floats, targets: Any, sources: Any, weights: Floats, entries: Floats) -> None:
    for k in range(len(weights)):
        values[targets[k]] += weights[k] * entries[sources[k]]


class Assembler:
    """Sums element matrices into the values of the constrained matrix's lower triangle, by columns."""

    def __init__(self, basis: csr_array, freedoms: Sequence[Integers]) -> None:
        self.size = size = basis.shape[1]
        terms = _terms(basis, freedoms)
        self.pointers, self.rows = _pattern(terms)
        self.columns = np.repeat(np.arange(size), np.diff(self.pointers))
        self.diagonal = self.pointers[:-1]
        self._scatters = [
            _scatter(_terms(basis, [own]) if freedoms[1:] else terms, own.shape[1], self.pointers, self.rows)
            for own in freedoms
        ]

    def assemble(self, matrices: Sequence[Floats]) -> Floats:
        """One stack of element matrices per group, in the order given at construction."""
        values = np.zeros(len(self.rows))
        for scatter, stack in zip(self._scatters, matrices, strict=True):
            _add(values, *scatter, stack.ravel())
        return values

    def lower(self, values: Floats) -> csc_array:
        """The lower triangle as a matrix."""
        return csc_array((values, self.rows, self.pointers), shape=(self.size, self.size))

    def multiply(self, values: Floats, vectors: Floats) -> Floats:
        """The whole symmetric matrix times one vector or several columns."""
        lower = self.lower(values)
        product: Floats = lower @ vectors + lower.T @ vectors - (values[self.diagonal] * vectors.T).T
        return product
