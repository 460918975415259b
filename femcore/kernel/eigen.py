"""Natural modes, for a mass matrix that may be singular.

With ``M = R R'`` and ``R`` of full rank, the finite modes are the eigenvectors of ``R' K^-1 R``, so massless
freedoms never enter the eigenproblem.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array

from femcore.arrays import Floats, Integers
from femcore.errors import ModelError
from femcore.kernel.lanczos import largest_pairs, may_hide_copies
from femcore.kernel.linear import Factor, SingularError
from femcore.kernel.structure import Structure

DENSE = 250  # up to this many finite modes, all may be found at once
REPEATED = 1e-7  # eigenvalues this close count as one


@dataclass(frozen=True)
class Modes:
    """Mass-normalised modes, longest period first."""

    periods: Floats  # (modes,)
    shapes: Floats  # (modes, freedoms) global
    participation: Floats  # (modes, 6)
    mass_ratios: Floats  # (modes, 6)

    def first(self, count: int) -> "Modes":
        """The ``count`` longest."""
        return Modes(
            self.periods[:count], self.shapes[:count], self.participation[:count], self.mass_ratios[:count]
        )


def _blocks(matrix: csr_array) -> Integers:
    """Number the sets of equations that mass couples. They are small, so this takes a few sweeps, and less
    time than SciPy's graph routines take to load."""
    labels, entries = np.arange(matrix.shape[0]), matrix.tocoo()
    while (labels[entries.row] != labels[entries.col]).any():
        np.minimum.at(labels, entries.row, labels[entries.col])
        np.minimum.at(labels, entries.col, labels[entries.row])
        labels = labels[labels]
    return np.unique(labels, return_inverse=True)[1]


def _mass_root(matrix: csr_array, levers: Floats) -> tuple[csr_array, Floats]:
    """``R``, whose columns are orthogonal once rotations are lengths, and their squared sizes."""
    labels = _blocks(matrix)
    diagonal, sizes = matrix.diagonal(), np.bincount(labels)
    single = np.flatnonzero((sizes[labels] == 1) & (diagonal > 0))
    rows, columns, values = [single], [np.arange(len(single))], [np.sqrt(diagonal[single])]
    squares = (diagonal[single] / levers[single] ** 2).tolist()
    order, ends = np.argsort(labels, kind="stable"), np.cumsum(sizes)
    blocks = matrix[order][:, order]
    for label in np.flatnonzero(sizes > 1):
        block = slice(ends[label] - sizes[label], ends[label])
        own = order[block]
        masses, vectors = np.linalg.eigh(blocks[block, block].toarray() / np.outer(levers[own], levers[own]))
        for mass, vector in zip(masses, vectors.T, strict=True):
            if mass > 1e-12 * masses[-1]:
                rows.append(own)
                columns.append(np.full(len(own), len(squares)))
                values.append(np.sqrt(mass) * vector * levers[own])
                squares.append(mass)
    entries = (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns)))
    return coo_array(entries, shape=(len(diagonal), len(squares))).tocsr(), np.array(squares)


class Inertia:
    """The mass that is free to move, and its share in the six rigid-body motions."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        model = structure.model
        movable = np.diff(structure.basis.indptr) > 0
        self.masses: Floats = model.masses.ravel() * movable
        self.matrix = (structure.gather @ diags_array(self.masses) @ structure.basis).tocsr()
        self.matrix.eliminate_zeros()
        self.root, squares = _mass_root(self.matrix, structure.equation_levers)
        self.available, self._root_across = len(squares), self.root.T.tocsr()
        nodal = self.masses.reshape(-1, 6)[:, :3]
        weights = np.column_stack([nodal[:, 1], nodal[:, 0], nodal[:, 0] + nodal[:, 1]])
        weights = np.where(weights.any(axis=0), weights, nodal.sum(axis=1)[:, None])
        self.centre: Floats = (weights * model.coordinates).sum(axis=0) / np.maximum(
            weights.sum(axis=0), 1e-300
        )
        rigid = np.tile(np.eye(6), (len(nodal), 1, 1))
        rigid[:, :3, 3:] = np.cross(np.eye(3), (model.coordinates - self.centre)[:, None, :]).mT
        forces = structure.gather @ (self.masses[:, None] * rigid.reshape(-1, 6))
        self.excitation: Floats = (
            self.root.T @ (forces / structure.equation_levers[:, None] ** 2) / squares[:, None]
        )
        total = (self.excitation**2).sum(axis=0)
        self.total: Floats = np.where(total > 1e-20 * total[:3].max() * structure.levers[:6] ** 2, total, 0.0)

    def require(self, owner: str) -> None:
        """Refuse a model in which no mass can move."""
        if not self.available:
            raise ModelError(
                f"{owner} needs mass, and the model has none that can move: loads are not mass by "
                "themselves. Add [masses] on nodes that are not supported, or set mass_from to a load case "
                "or combination."
            )

    def modes(self, stiffness: Floats, factor: Factor, count: int) -> Modes:
        """At least ``count`` modes if so many exist; a set of repeated modes is never cut."""
        count = min(count, self.available)
        found = self._in_blocks(factor, count) if self.available > max(100, 16 * count) else None
        if found is None and self.available <= max(DENSE, 3 * count):
            flexibility = self._root_across @ factor.solve(self.root.toarray())
            found = np.linalg.eigh((flexibility + flexibility.T) / 2)
        values, vectors = found or self._lanczos(stiffness, factor, count)
        values, vectors = values[::-1], vectors[:, ::-1]
        count = min(count, int((values > 1e-15 * values[0]).sum()))
        count = int((values >= values[count - 1] * (1 - REPEATED)).sum())
        values, vectors = values[:count], self._align(values[:count], vectors[:, :count].copy())
        shapes = (self.structure.basis @ factor.solve(self.root @ vectors)).T / values[:, None]
        participation = vectors.T @ self.excitation
        ratios = np.divide(
            participation**2, self.total, out=np.zeros_like(participation), where=self.total > 0
        )
        largest = np.argmax(np.round(ratios, 9), axis=1)
        lead = participation[np.arange(count), largest]
        movement = shapes * self.structure.levers
        peak = movement[np.arange(count), np.argmax(np.abs(movement), axis=1)]
        signs = np.where(np.where(ratios.max(axis=1) > 1e-9, lead, peak) < 0, -1.0, 1.0)[:, None]
        return Modes(2 * np.pi * np.sqrt(values), signs * shapes, signs * participation, ratios)

    def _in_blocks(self, factor: Factor, count: int) -> tuple[Floats, Floats] | None:
        """The modes and a few more, unless some of them may have copies that a block cannot show."""
        found = largest_pairs(
            lambda columns: self._root_across @ factor.solve(self.root @ columns), self.available, count + 2
        )
        if found is None or may_hide_copies(found[0]) or found[0][0] >= found[0][2] * (1 - 10 * REPEATED):
            return None
        return found

    def _lanczos(self, stiffness: Floats, factor: Factor, count: int) -> tuple[Floats, Floats]:
        """Lanczos can skip a repeated mode, so a Sturm count checks it and deflation finds the rest."""
        from scipy.sparse.linalg import LinearOperator, eigsh

        size, generator = self.available, np.random.default_rng(0)
        values, vectors = np.zeros(0), np.zeros((size, 0))

        def deflated(vector: Floats) -> Floats:
            product: Floats = self._root_across @ factor.solve(self.root @ vector.ravel())
            return product - vectors @ (values * (vector.ravel() @ vectors))

        missing = count
        while missing > 0 and len(values) < size:
            operator = LinearOperator((size, size), matvec=deflated, dtype=np.float64)
            found, shapes = eigsh(
                operator, min(missing, size - 2), v0=generator.standard_normal(size), tol=1e-11
            )
            values, vectors = np.concatenate([values, found]), np.hstack([vectors, shapes])
            order = np.argsort(values)
            values, vectors = values[order], vectors[:, order]
            bound = values[-count] * (1 - 10 * REPEATED)
            if found.max() < bound:  # the count was off by round-off: nothing above the bound is left
                break
            missing = self._count_below(stiffness, 1 / bound) - int((values > bound).sum())
        return values, vectors

    def _count_below(self, stiffness: Floats, eigenvalue: float) -> int:
        assembler = self.structure.assembler
        masses = np.asarray(self.matrix[assembler.rows, assembler.columns])
        try:
            return self.structure.solver.factor(stiffness - eigenvalue * masses).negatives
        except SingularError:
            return self._count_below(stiffness, eigenvalue * (1 + REPEATED))

    def _align(self, values: Floats, vectors: Floats) -> Floats:
        """Turn each set of repeated modes so that the first has all its mass in x, the next in y, etc."""
        breaks = np.flatnonzero(values[1:] < values[:-1] * (1 - REPEATED)) + 1
        for own in np.split(np.arange(len(values)), breaks):
            if len(own) > 1:
                shares = (
                    vectors[:, own].T
                    @ self.excitation
                    / np.sqrt(np.where(self.total > 0, self.total, np.inf))
                )
                shares = shares[:, np.linalg.norm(shares, axis=0) > 1e-7]
                vectors[:, own] = vectors[:, own] @ np.linalg.qr(np.hstack([shares, np.eye(len(own))]))[0]
        return vectors
