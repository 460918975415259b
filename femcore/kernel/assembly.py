"""The sparsity pattern, and the scatter from element matrices to it. Both are built once."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array, csc_array, csr_array

from femcore.arrays import Floats, Integers


def _pairs(basis: csr_array, freedoms: Integers) -> tuple[Integers, Integers, Floats]:
    """Every product of two of an element's constraint terms that falls in the lower triangle."""
    count, width = freedoms.shape
    terms = basis[freedoms.ravel()]
    start = terms.indptr[::width].astype(np.int64)
    own = np.repeat(np.arange(count * width), np.diff(terms.indptr))
    element = own // width
    order = np.argsort(element * basis.shape[1] + terms.indices, kind="stable")
    own, equations, weights = own[order], terms.indices[order].astype(np.int64), terms.data[order]
    ranks = element * basis.shape[1] + equations  # each term pairs with those of its element up to itself
    partners = np.searchsorted(ranks, ranks, side="right") - start[element]
    first = np.repeat(np.arange(len(own)), partners)
    second = np.arange(len(first)) + np.repeat(start[element] + partners - np.cumsum(partners), partners)
    keys = (equations * basis.shape[1])[second] + equations[first]
    return keys, (own * width)[first] + (own % width)[second], weights[first] * weights[second]


class Assembler:
    """Sums element matrices into the values of the constrained matrix's lower triangle, by columns."""

    def __init__(self, basis: csr_array, freedoms: Sequence[Integers]) -> None:
        self.size = size = basis.shape[1]
        pairs = [_pairs(basis, own) for own in freedoms]
        everything = np.concatenate([np.arange(size) * (size + 1), *(keys for keys, _, _ in pairs)])
        pattern, targets = np.unique(everything, return_inverse=True)
        self.columns, self.rows = np.divmod(pattern, max(size, 1))
        self.pointers = np.searchsorted(self.columns, np.arange(size + 1))
        self.diagonal = targets[:size]
        self._scatters: list[coo_array] = []
        used = size
        for own, (keys, sources, weights) in zip(freedoms, pairs, strict=True):
            shape = (len(pattern), own.size * own.shape[1])
            self._scatters.append(
                coo_array((weights, (targets[used : used + len(keys)], sources)), shape=shape)
            )
            used += len(keys)

    def assemble(self, matrices: Sequence[Floats]) -> Floats:
        """One stack of element matrices per group, in the order given at construction."""
        values = np.zeros(len(self.rows))
        for scatter, stack in zip(self._scatters, matrices, strict=True):
            values += scatter @ stack.ravel()
        return values

    def lower(self, values: Floats) -> csc_array:
        """The lower triangle as a matrix."""
        return csc_array((values, self.rows, self.pointers), shape=(self.size, self.size))

    def multiply(self, values: Floats, vectors: Floats) -> Floats:
        """The whole symmetric matrix times one vector or several columns."""
        lower = self.lower(values)
        product: Floats = lower @ vectors + lower.T @ vectors - (values[self.diagonal] * vectors.T).T
        return product
