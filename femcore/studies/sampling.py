"""The values that the variables take: every combination of the grids, times one Latin hypercube."""

import itertools
import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from femcore.arrays import Floats
from femcore.errors import ModelError
from femcore.model.messages import shown
from femcore.model.units import split_quantity
from femcore.studies.records import AMOUNTS, Variable


def _parameters(variable: Variable) -> tuple[dict[str, float], str]:
    """A distribution's numbers, and the unit that they share."""
    typed = {key: getattr(variable, key) for key in AMOUNTS if getattr(variable, key) is not None}
    parts = {key: split_quantity(value) for key, value in typed.items()}
    if bad := [key for key, part in parts.items() if part is None]:
        raise ModelError(f'`{bad[0]}` is {shown(typed[bad[0]])}; write a number, or text such as "20 MPa"')
    units = {part[1] for part in parts.values() if part}
    if len(units) > 1:
        raise ModelError("its parameters are in different units; write them all in one")
    return {key: part[0] for key, part in parts.items() if part}, units.pop()


def _quantiles(variable: Variable, shares: Floats) -> list[Any]:
    from scipy import stats

    if variable.values is not None:
        return [variable.values[k] for k in (shares * len(variable.values)).astype(int).tolist()]
    given, unit = _parameters(variable)
    low, high = given.get("low", -math.inf), given.get("high", math.inf)
    if not low < high or not low <= given.get("mode", low) <= high:
        raise ModelError("`low` must be less than `high`, with any `mode` between them")
    law: Any
    sign = 1.0
    if variable.distribution == "uniform":
        law = stats.uniform(low, high - low)
    elif variable.distribution == "triangular":
        law = stats.triang((given["mode"] - low) / (high - low), low, high - low)
    elif variable.distribution == "normal":
        deviation = given.get("deviation", (variable.cov or 0.0) * abs(given["mean"]))
        if deviation <= 0:
            raise ModelError("its deviation is not above zero; give a positive `deviation`")
        law = stats.norm(given["mean"], deviation)
    else:
        centre = given.get("median", given.get("mean", 0.0) / math.hypot(1, variable.cov or 0.0))
        if not centre:
            raise ModelError("a lognormal distribution cannot be centred on zero; use a normal one")
        if centre < 0:  # as for a downward load: its size is lognormal
            sign, low, high, shares = -1.0, -high, -low, 1 - shares
        dispersion = variable.dispersion or math.sqrt(math.log1p((variable.cov or 0.0) ** 2))
        law = stats.lognorm(dispersion, scale=abs(centre))
    least, most = law.cdf(low), law.cdf(high)
    if most - least < 1e-6:
        raise ModelError("`low` and `high` leave next to nothing of the distribution; widen them")
    values = [float(f"{value:.7g}") for value in sign * law.ppf(least + shares * (most - least))]
    return [f"{value!r} {unit}" for value in values] if unit else values


def draws(variables: Mapping[str, Variable], samples: int, seed: int) -> list[dict[str, Any]]:
    """A Latin hypercube: each variable takes one value from each of ``samples`` equally likely slices."""
    if not variables:
        return [{}]
    from scipy.stats import qmc

    cube: Any = qmc.LatinHypercube  # the name of its second argument depends on the version
    shares = cube(len(variables), seed=np.random.default_rng(seed)).random(samples)
    columns = []
    for (name, variable), own in zip(variables.items(), shares.T, strict=True):
        try:
            columns.append(_quantiles(variable, np.clip(own, 1e-12, 1 - 1e-12)))
        except ModelError as error:
            raise ModelError(f"vary.{name}: {error}") from None
    return [dict(zip(variables, row, strict=True)) for row in zip(*columns, strict=True)]


def grid_points(variables: Mapping[str, Variable]) -> list[dict[str, Any]]:
    """Every combination, with the last variable changing fastest."""
    rows = itertools.product(*(variable.values or () for variable in variables.values()))
    return [dict(zip(variables, row, strict=True)) for row in rows]


def scaled(value: Any, factor: Any) -> Any:
    """A number, a quantity or a plain list of them, times a factor."""
    if isinstance(factor, bool) or not isinstance(factor, int | float):
        raise ModelError(f"the factor {shown(factor)} is not a plain number; leave out units, or `factor`")
    if isinstance(value, list) and not any(isinstance(item, list) for item in value):
        return [scaled(item, factor) for item in value]
    if (part := split_quantity(value)) is None:
        found = "nothing there" if value is None else f"{shown(value)} there"
        raise ModelError(f"a factor needs a number to multiply, and the model has {found}; point at one")
    product = float(f"{part[0] * factor:.12g}")
    return f"{product!r} {part[1]}" if part[1] else product
