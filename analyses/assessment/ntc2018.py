"""Seismic action and methods of analysis by NTC 2018. Accelerations are in g and periods in seconds."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from femcore.arrays import Floats

# Table 3.2.IV: Ss = a - b F0 ag between its bounds, and Cc = c Tc*^d.
_SOILS = {
    "A": (1.00, 0.00, 1.00, 1.00, 1.00, 0.00),
    "B": (1.40, 0.40, 1.00, 1.20, 1.10, -0.20),
    "C": (1.70, 0.60, 1.00, 1.50, 1.05, -0.33),
    "D": (2.40, 1.50, 0.90, 1.80, 1.25, -0.50),
    "E": (2.00, 1.10, 1.00, 1.60, 1.15, -0.40),
}
_TOPOGRAPHY = {"T1": 1.0, "T2": 1.2, "T3": 1.2, "T4": 1.4}  # table 3.2.V, at the crest

LONGEST_PERIOD = 4.0  # 3.2.3.2
ECCENTRICITY = 0.05  # 7.2.6
ENOUGH_MASS = 0.85  # 7.3.3.1
ORTHOGONAL = 0.3  # 7.3.5


@dataclass(frozen=True)
class Shape:
    """The parameters of a spectrum. ``plateau`` is F0, or Fv for the vertical component."""

    ag: float
    F0: float
    plateau: float
    S: float
    TB: float
    TC: float
    TD: float

    def acceleration(self, periods: Floats, damping: float = 0.05, q: float = 1.0) -> Floats:
        """The elastic spectrum [3.2.2], or with ``q`` above one the design spectrum of 3.2.3.5."""
        eta = 1 / q if q > 1 else max(0.55, math.sqrt(10 / (5 + 100 * damping)))
        rising = periods / self.TB + (1 - periods / self.TB) / (eta * self.F0)
        falling = self.TC / np.maximum(periods, self.TC) * self.TD / np.maximum(periods, self.TD)
        value = self.ag * self.S * eta * self.plateau * np.where(periods < self.TB, rising, falling)
        return np.maximum(value, 0.2 * self.ag if q > 1 else 0.0)


def horizontal_shape(ag: float, F0: float, Tc_star: float, soil: str, topography: str = "T1") -> Shape:
    """Clause 3.2.3.2.1."""
    a, b, least, most, c, d = _SOILS[soil]
    TC = c * Tc_star**d * Tc_star
    return Shape(
        ag, F0, F0, min(max(a - b * F0 * ag, least), most) * _TOPOGRAPHY[topography], TC / 3, TC, 4 * ag + 1.6
    )


def vertical_shape(ag: float, F0: float, topography: str = "T1") -> Shape:
    """Clause 3.2.3.2.2."""
    return Shape(ag, F0, 1.35 * F0 * math.sqrt(ag), _TOPOGRAPHY[topography], 0.05, 0.15, 1.0)


def correlation(periods: Floats, damping: float) -> Floats:
    """The CQC coefficients [7.3.5b] for equal damping."""
    beta = periods[None, :] / periods[:, None]
    rho: Floats = 8 * damping**2 * beta**1.5 / ((1 + beta) * ((1 - beta) ** 2 + 4 * damping**2 * beta))
    return rho


def displacement_ductility(q: float, period: float, TC: float) -> float:
    """μd of [7.3.9]."""
    return q if period >= TC else min(1 + (q - 1) * TC / period, 5 * q - 4)


def lateral_force_factor(period: float, TC: float, floors: int) -> float:
    """λ of 7.3.3.2."""
    return 0.85 if period < 2 * TC and floors >= 3 else 1.0


def directional_combinations(eccentric: bool) -> Floats:
    """Factors on x, its eccentricity, y and its eccentricity by the 100/30 rule: 32 rows, or 8 without."""
    torsions = (1.0, -1.0) if eccentric else (0.0,)
    rows = [
        (sx * x, sx * x * ex, sy * y, sy * y * ey)
        for x, y in ((1.0, ORTHOGONAL), (ORTHOGONAL, 1.0))
        for sx, sy, ex, ey in itertools.product((1, -1), (1, -1), torsions, torsions)
    ]
    factors: Floats = np.array(rows) + 0.0
    return factors


def main_pattern(mass_ratio: float, period: float, TC: float) -> tuple[str, str]:
    """An admissible pattern of group 1 (7.3.4.2) for a main mode with this mass and period, and why."""
    reasons = []
    if mass_ratio < 0.75:
        reasons.append(f"the main mode has {mass_ratio:.0%} of the mass, under 75 %")
    if period > 1.3 * TC:
        reasons.append(
            f"{'its' if reasons else 'the main'} period {period:.2f} s exceeds 1.3 TC = {1.3 * TC:.2f} s"
        )
    if reasons:
        return "dynamic", " and ".join(reasons)
    return (
        "modal",
        f"the main mode has {mass_ratio:.0%} of the mass and its period {period:.2f} s is within 1.3 TC",
    )


def secondary_pattern(torsional_period: float, period: float) -> tuple[str, str]:
    """An admissible pattern of group 2, and why (7.3.4.2 and Circolare C7.3.4.2)."""
    if torsional_period > period:
        return "adaptive_modal", (
            f"the torsional period {torsional_period:.2f} s exceeds the main one of {period:.2f} s, "
            "for which C7.3.4.2 asks for an adaptive pattern"
        )
    return "uniform", "no torsional period exceeds the main one"
