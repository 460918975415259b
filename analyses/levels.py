"""The building's levels, and the horizontal forces that are shared out by level."""

import numpy as np

from femcore.arrays import Floats
from femcore.errors import ModelError
from femcore.kernel.eigen import Inertia


class Levels:
    """The base, then the model's storeys; without storeys, every height at which mass moves sideways."""

    def __init__(self, inertia: Inertia) -> None:
        self._structure = inertia.structure
        model = self._structure.model
        self.masses = inertia.masses.reshape(-1, 6)[:, :3]
        z = model.coordinates[:, 2]
        self._close = 1e-6 * self._structure.extent
        named = [(storey.level, storey.name) for storey in model.storeys]
        if not named:
            heights = np.unique(z[self.masses[:, :2].any(axis=1)])
            heights = heights[np.diff(heights, prepend=-np.inf) > self._close]
            named = [(level, f"z = {level:g}") for level in heights.tolist()]
        if not named or named[0][0] > z.min() + self._close:
            named.insert(0, (float(z.min()), "base"))
        self.heights: Floats = np.array([level for level, _ in named])
        self.names = tuple(name for _, name in named[1:])
        self.nearest = np.searchsorted((self.heights[1:] + self.heights[:-1]) / 2, z)
        self._above = z > self.heights[:-1, None] + self._close
        self._on = np.abs(z - self.heights[:, None]) <= self._close

    def shears(self, forces: Floats) -> Floats:
        """Shear at the foot of each storey (..., storeys, 2) under nodal forces (..., nodes, 6)."""
        return self._above.astype(np.float64) @ forces[..., :2]

    def drifts(self, displacements: Floats) -> Floats:
        """Movement (..., storeys, 2) of each level's centre of mass less that of the level below."""
        columns = []
        for axis in range(2):
            weights = self._on * self.masses[:, axis]
            weights = np.where(weights.any(axis=1)[:, None], weights, self._on)
            weights = weights / np.maximum(weights.sum(axis=1), 1e-300)[:, None]
            columns.append(np.diff(displacements[..., axis] @ weights.T, axis=-1))
        return np.stack(columns, axis=-1)

    def totals(self, values: Floats) -> Floats:
        """Sums (..., levels) of nodal values (..., nodes), each counted at its nearest level."""
        return values @ (self.nearest[:, None] == np.arange(len(self.heights))).astype(np.float64)

    def top(self, axis: int) -> np.ndarray:
        """The nodes of the highest level whose mass moves along ``axis``; none if there is no such mass."""
        carrying = np.flatnonzero((self._on * self.masses[:, axis]).any(axis=1))
        return np.flatnonzero(self._on[carrying[-1]]) if len(carrying) else np.zeros(0, dtype=np.int64)

    def by_height(self, axis: int) -> Floats:
        """Mass times height above the lowest restraint along ``axis``: the shares of NTC [7.3.7]."""
        model = self._structure.model
        z = model.coordinates[:, 2]
        held = model.supports[:, axis].copy()
        springs = model.springs
        held[springs.nodes[(springs.nodes[:, 1] < 0) & (springs.freedom == axis), 0]] = True
        held[model.members.nodes[model.members.foundation[:, :2].any(axis=1)]] = True
        shares: Floats = self.masses[:, axis] * np.maximum(z - (z[held] if held.any() else z).min(), 0.0)
        return shares

    def torsion(self, owner: str, forces: Floats, axis: int, eccentricity: float) -> Floats:
        """Nodal forces (nodes, 6) with no resultant, which move each level's share of ``forces`` (nodes,)
        sideways by ``eccentricity`` times its width. They vary linearly across the level in proportion to
        mass, so they need no diaphragm."""
        model = self._structure.model
        across, extra = model.coordinates[:, 1 - axis], np.zeros(model.supports.shape)
        in_diaphragm = np.zeros(len(across), dtype=bool)
        for nodes in model.diaphragms.values():
            in_diaphragm[nodes] = True
        for level in range(len(self.heights)):
            own = np.flatnonzero(self.nearest == level)
            masses = self.masses[own, axis]
            if not masses.any():
                continue
            moment = forces[own].sum() * eccentricity * np.ptp(across[own])
            arm = across[own] - masses @ across[own] / masses.sum()
            if masses @ arm**2 > masses.sum() * self._close**2:
                extra[own, axis] = moment * masses * arm / (masses @ arm**2)
            elif in_diaphragm[own[masses > 0]].all():
                extra[own, 5] = (2 * axis - 1) * moment * masses / masses.sum()
        if not extra.any():
            raise ModelError(
                f"{owner}: an eccentricity needs floors with mass spread across {'yx'[axis]}, or a diaphragm, "
                "and this model has neither. Set eccentricity = 0."
            )
        return extra
