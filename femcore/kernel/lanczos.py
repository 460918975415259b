"""The largest eigenvalues of a symmetric operator, by Lanczos's method on several vectors at once.

A sparse factor is read once for a whole block, so eight solves cost little more than two. A block also finds
every copy of an eigenvalue that is repeated fewer times than it has vectors.
"""

from collections.abc import Callable

import numpy as np

from femcore.arrays import Floats

BLOCK = 8
_TOLERANCE = 1e-9  # on a vector's residual; the eigenvalue is then exact to round-off
_CLUSTER = 1e-5


def _orthonormal(block: Floats, basis: Floats) -> Floats:
    """Rows that span the part of ``block`` outside ``basis``, or new directions where it has none."""
    for _ in range(2):
        block = block - (block @ basis.T) @ basis
        gram = block @ block.T
        sizes, turns = np.linalg.eigh(gram)
        if sizes[0] <= 1e-10 * sizes[-1]:
            block = np.linalg.qr(block.T)[0].T
        else:
            block = (turns / np.sqrt(sizes)).T @ block
    return block


def largest_pairs(apply: Callable[[Floats], Floats], size: int, count: int) -> tuple[Floats, Floats] | None:
    """The ``count`` largest eigenvalues, ascending, and their vectors as columns; None if they are slow to
    settle. ``apply`` takes and gives columns."""
    most = min(size - BLOCK, 8 * count + 25 * BLOCK) // BLOCK * BLOCK
    basis, projected = np.empty((most + BLOCK, size)), np.zeros((most, most))
    basis[:BLOCK] = _orthonormal(np.random.default_rng(0).standard_normal((BLOCK, size)), basis[:0])
    look = 3 * count
    for end in range(BLOCK, most + 1, BLOCK):
        known = basis[:end]
        image = apply(known[-BLOCK:].T).T
        projected[end - BLOCK : end, :end] = shares = image @ known.T
        image = image - shares @ known
        basis[end : end + BLOCK] = _orthonormal(image, known)
        if np.abs(basis[end : end + BLOCK] @ known[-2 * BLOCK :].T).max() > 1e-10:
            return None  # the space has closed on itself
        if end < min(look, most) or end < count:
            continue
        values, turns = np.linalg.eigh(projected[:end, :end])
        values, turns = values[-count:], turns[:, -count:]
        residuals = np.linalg.norm(basis[end : end + BLOCK] @ image.T @ turns[-BLOCK:], axis=0)
        if (residuals <= _TOLERANCE * values).all():
            return values, known.T @ turns
        look = end + end // 16
    return None


def may_hide_copies(values: Floats) -> bool:
    """Whether one of these ascending eigenvalues is repeated as often as a block can show."""
    return bool((values[: 1 - BLOCK] >= values[BLOCK - 1 :] * (1 - _CLUSTER)).any())
