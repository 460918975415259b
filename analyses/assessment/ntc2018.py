"""Seismic action and methods of analysis by NTC 2018. Accelerations are in g and periods in seconds."""

import itertools
import math
from collections.abc import Mapping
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

USE_FACTORS = {"I": 0.7, "II": 1.0, "III": 1.5, "IV": 2.0}  # table 2.4.II
EXCEEDANCE = {"SLO": 0.81, "SLD": 0.63, "SLV": 0.10, "SLC": 0.05}  # table 3.2.I
SHORTEST_RETURN_PERIOD, LONGEST_RETURN_PERIOD = 30.0, 2475.0  # Annex A to the decree of 14 January 2008


@dataclass(frozen=True)
class CurveRules:
    """How a code turns a capacity curve into a bilinear one and into capacities."""

    secant: float | None  # share of the peak on the elastic branch; None: the plateau is at the peak
    drop: float  # share of the peak that is lost at the ultimate displacement
    q_star_limits: Mapping[str, float]
    fit_clause: str
    capacity_clause: str
    demand_clause: str = "Circolare C7.3.4.2, method A"


CURVE_RULES = {
    "concrete": CurveRules(
        0.6,
        0.15,
        {},
        "Circolare C7.3.4.2",
        "the member ratios of Circolare C8.7.2.3, applied to the whole curve",
    ),
    "masonry": CurveRules(0.7, 0.20, {"SLV": 3.0, "SLC": 4.0}, "NTC 2018 7.8.1.6", "Circolare C8.7.1.3.1"),
}


def displacement_capacities(yielding: float, ultimate: float) -> dict[str, float]:
    """By limit state (C8.7.1.3.1). Damage cannot come after life safety."""
    damage = min(yielding, 0.75 * ultimate)
    return {"SLO": 2 / 3 * damage, "SLD": damage, "SLV": 0.75 * ultimate, "SLC": ultimate}


def inelastic_ratio(q_star: float, period: float, TC: float) -> float:
    """The displacement demand over the elastic one, [C7.3.7] and [C7.3.8]."""
    return 1.0 if period >= TC or q_star <= 1 else (1 + (q_star - 1) * TC / period) / q_star


def hysteretic_damping(fullness: Floats, k: float) -> Floats:
    """What [C7.3.10] adds to the damping; ``fullness`` is the area under the curve over F·d.

    For a bilinear of equal area, (Fy·d - F·dy) / (F·d) is twice the fullness less one.
    """
    return k * 0.637 * np.maximum(2 * fullness - 1, 0.0)


def reference_life(nominal_life: float, use_class: str) -> float:
    """VR of [2.4.1], with the least value of table C2.4.I."""
    return max(nominal_life * USE_FACTORS[use_class], 35.0)


def return_period(life: float, state: str, bounded: bool = True) -> float:
    """TR of [3.2.0] for a reference life, in whole years, and within the range of the national tables."""
    period = float(round(-life / math.log(1 - EXCEEDANCE[state])))
    return min(max(period, SHORTEST_RETURN_PERIOD), LONGEST_RETURN_PERIOD) if bounded else period


def residual_life(period: float, use_class: str, state: str) -> float:
    """The nominal life for which a limit state has this return period."""
    return -period * math.log(1 - EXCEEDANCE[state]) / USE_FACTORS[use_class]


def topography_factor(topography: str | float, relative_height: float = 1.0) -> float:
    """ST, which falls linearly from the crest to 1 at the foot (3.2.3.2.1). A number is ST itself."""
    if not isinstance(topography, str):
        return topography
    return _TOPOGRAPHY[topography] - (_TOPOGRAPHY[topography] - 1) * (1 - relative_height)


def damping_factor(damping: Floats | float) -> Floats:
    """η of [3.2.4]."""
    eta: Floats = np.maximum(0.55, np.sqrt(10 / (5 + 100 * damping)))
    return eta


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
        value = self.ordinates(periods, 1 / q if q > 1 else damping_factor(damping))
        return np.maximum(value, 0.2 * self.ag if q > 1 else 0.0)

    def ordinates(self, periods: Floats, eta: Floats | float) -> Floats:
        """The four branches, for a given η."""
        rising = periods / self.TB + (1 - periods / self.TB) / (eta * self.F0)
        falling = self.TC / np.maximum(periods, self.TC) * self.TD / np.maximum(periods, self.TD)
        return self.ag * self.S * eta * self.plateau * np.where(periods < self.TB, rising, falling)

    def ordinate(self, period: float, eta: float) -> float:
        """The same at one period, without arrays: a search for ζE asks for thousands."""
        if period < self.TB:
            share = period / self.TB + (1 - period / self.TB) / (eta * self.F0)
        else:
            share = self.TC / max(period, self.TC) * self.TD / max(period, self.TD)
        return self.ag * self.S * eta * self.plateau * share


def horizontal_shape(
    ag: float, F0: float, Tc_star: float, soil: str, topography: str | float = "T1"
) -> Shape:
    """Clause 3.2.3.2.1."""
    a, b, least, most, c, d = _SOILS[soil]
    TC = c * Tc_star**d * Tc_star
    S = min(max(a - b * F0 * ag, least), most) * topography_factor(topography)
    return Shape(ag, F0, F0, S, TC / 3, TC, 4 * ag + 1.6)


def vertical_shape(ag: float, F0: float, topography: str | float = "T1") -> Shape:
    """Clause 3.2.3.2.2."""
    return Shape(ag, F0, 1.35 * F0 * math.sqrt(ag), topography_factor(topography), 0.05, 0.15, 1.0)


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
