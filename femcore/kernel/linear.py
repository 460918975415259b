"""Sparse symmetric factorisation behind one small interface: rslab, with SciPy's SuperLU to fall back on."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import csc_matrix, tril

from femcore.arrays import Floats
from femcore.kernel.assembly import Assembler

SMALL = 2000  # equations below which threads cost more than they save
LARGE = 5000  # and above which nested dissection is the best ordering


class SingularError(ArithmeticError):
    """A pivot was exactly zero."""


@dataclass(frozen=True)
class Factor:
    """A factorised matrix, and how many negative eigenvalues it has."""

    negatives: int
    _scale: Floats
    _solve: Callable[[Floats], Floats]

    def solve(self, loads: Floats) -> Floats:
        """Solve for one vector or several columns."""
        scale = self._scale if loads.ndim == 1 else self._scale[:, None]
        return scale * self._solve(scale * loads)


class Solver:
    """Factorises matrices that share a pattern. Scaling by ``diagonal`` makes pivots independent of units."""

    def __init__(
        self, assembler: Assembler, diagonal: Floats, use_rslab: bool = True, threads: int | None = None
    ) -> None:
        self._assembler, self._threads = assembler, threads
        self._scale = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
        self._weights = self._scale[assembler.rows] * self._scale[assembler.columns]
        self._symbolic: Any = self._analyse() if use_rslab and assembler.size else None

    def _analyse(self) -> Any:
        try:
            import rslab
        except ImportError:
            return None
        options: dict[str, Any] = {"threads": self._threads}
        if self._assembler.size < SMALL:
            options = {"threads": 1, "ordering": "amd", "solve_leaf_subtrees": 1}
        elif self._assembler.size > LARGE:
            options |= {"ordering": "metis", "nemin": 48}
        pattern = csc_matrix(self._assembler.lower(np.ones(len(self._weights))))
        return rslab.analyze(pattern, path="ldlt", scaling="none", **options)

    def factor(self, values: Floats) -> Factor:
        """Factorise the matrix with these lower-triangle values."""
        scaled = values * self._weights
        if not self._assembler.size:
            return Factor(0, self._scale, np.copy)
        try:
            if self._symbolic is None:
                return self._superlu(scaled)
            handle = self._symbolic.factor(scaled)
        except RuntimeError as error:
            raise SingularError(str(error)) from error

        def solve(loads: Floats) -> Floats:
            answer: Floats = handle.solve(loads) if loads.ndim == 1 else handle.solve_many(loads)
            return answer

        return Factor(handle.inertia[1], self._scale, solve)

    def _superlu(self, scaled: Floats) -> Factor:
        from scipy.sparse.linalg import splu

        lower = self._assembler.lower(scaled)
        whole = (lower + tril(lower, -1).T).tocsc()
        handle = splu(
            whole, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True}
        )
        return Factor(int((handle.U.diagonal() < 0).sum()), self._scale, handle.solve)
