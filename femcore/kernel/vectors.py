"""The sums that every trial repeats. On a small model NumPy and SciPy take longer to call than to do them."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from femcore.arrays import Floats, Integers
from femcore.compiled import kernel


class Rows(NamedTuple):
    """A sparse matrix by rows."""

    start: Integers
    columns: Integers
    values: Floats


def rows_of(matrix: csr_array) -> Rows:
    """The same matrix for ``product``."""
    return Rows(matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data.astype(float))


@kernel
def product(start: Integers, columns: Integers, values: Floats, vector: Floats) -> Floats:
    """``Rows`` times a vector."""
    out = np.empty(len(start) - 1)
    for row in range(len(out)):
        total = 0.0
        for k in range(start[row], start[row + 1]):
            total += values[k] * vector[columns[k]]
        out[row] = total
    return out


@kernel
def largest(movement: Floats, levers: Floats) -> float:
    """The greatest size of their products; NaN if there is one."""
    found = 0.0
    for k in range(len(levers)):
        size = abs(movement[k] * levers[k])
        if size != size:
            return np.nan
        found = max(found, size)
    return found


@kernel
def approaching(
    margins: Floats, rates: Floats, watched: Integers, reached: float, shortest: float
) -> tuple[Integers, Floats]:
    """The ``watched`` margins that are rising to zero, and how far off each is."""
    coming, distances, count = np.empty(len(watched), dtype=np.int64), np.empty(len(watched)), 0
    for margin in watched:
        coming[count] = margin
        count += (margins[margin] < -reached) & (rates[margin] > 0.0)
    for k in range(count):
        distances[k] = max(-margins[coming[k]] / rates[coming[k]], shortest)
    return coming[:count], distances[:count]
