"""The elastic spectrum of one earthquake, from a code's parameters or from a table."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from femcore.analyses.assessment.ntc2018 import Shape, damping_factor
from femcore.arrays import Floats
from femcore.errors import ModelError

GRAVITY = 9.80665


@lru_cache(maxsize=64)
def _eta(damping: float) -> float:
    return float(damping_factor(damping))


@dataclass(frozen=True)
class ElasticSpectrum:
    """A horizontal spectrum. Accelerations are in g, periods in seconds and displacements in metres.

    With ``points``, the ordinates are those of that table, at 5 % damping, times ``ag`` over its first.
    """

    shape: Shape
    Tc_star: float | None = None
    return_period: float | None = None
    points: tuple[tuple[float, float], ...] | None = None

    @property
    def ag(self) -> float:
        """The peak acceleration on rock."""
        return self.shape.ag

    @property
    def S(self) -> float:
        """The amplification by soil and topography."""
        return self.shape.S

    @property
    def pga(self) -> float:
        """The peak acceleration at the site, ag·S."""
        return self.shape.ag * self.shape.S

    @property
    def TC(self) -> float:
        """The period at which the plateau ends."""
        return self.shape.TC

    def scaled(self, factor: float) -> "ElasticSpectrum":
        """The same shape with every ordinate multiplied."""
        return replace(self, shape=replace(self.shape, ag=factor * self.ag), return_period=None)

    def accelerations(self, periods: Floats, damping: Floats | float = 0.05) -> Floats:
        """Spectral accelerations; NaN beyond the end of a table."""
        shape, eta = self.shape, damping_factor(damping)
        if self.points is None:
            return shape.ordinates(periods, eta)
        known, values = np.array(self.points).T
        table = np.interp(periods, known, values * self.ag / values[0], right=np.nan)
        damped: Floats = table * (1 + (eta - 1) * np.minimum(periods / shape.TB, 1.0))
        return damped

    def acceleration(self, period: float, damping: float = 0.05) -> float:
        """The spectral acceleration at one period."""
        if self.points is not None and period > self.points[-1][0]:
            raise ModelError(
                f"site.spectra: the period {period:.4g} s is beyond the spectrum table, which ends at "
                f"{self.points[-1][0]:g} s. Extend the table."
            )
        if self.points is None:
            return self.shape.ordinate(period, _eta(damping))
        return float(self.accelerations(np.asarray(period, dtype=float), damping))

    def displacement(self, period: float, damping: float = 0.05) -> float:
        """The spectral displacement at one period, from the acceleration [3.2.10]."""
        return self.acceleration(period, damping) * GRAVITY * (period / math.tau) ** 2
