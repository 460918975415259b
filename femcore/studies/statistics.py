"""What a study's table says: which inputs matter, how each safety index is spread, and the fragility."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from femcore.arrays import Flags, Floats
from femcore.model.units import split_quantity
from femcore.results.study import Distribution, Influence, Row

PERCENTILES = (5, 16, 50, 84, 95)
_FEWEST = 8  # samples for a ranking


def _share(design: Floats, output: Floats, adjusted: bool) -> float:
    """The part of the variance that a least-squares fit explains, less what chance alone would give."""
    fit, _, rank, _ = np.linalg.lstsq(design, output)
    left = float(np.var(output - design @ fit) / np.var(output))
    if adjusted:
        left *= (len(output) - 1) / max(len(output) - int(rank), 1)
    return min(max(1 - left, 0.0), 1.0)


def _influence(name: str, values: list[Any], output: Floats, kind: str) -> Influence | None:
    from scipy.stats import rankdata

    levels = np.unique([json.dumps(value) for value in values], return_inverse=True)[1]
    if not levels.any():
        return None
    parts = [split_quantity(value) for value in values]
    correlation = None
    design = np.eye(levels.max() + 1)[levels] if kind != "continuous" else None
    if all(parts) and len({part[1] for part in parts if part}) == 1:
        ranks = rankdata([part[0] for part in parts if part])
        correlation = float(np.corrcoef(ranks, rankdata(output))[0, 1]) if np.ptp(ranks) else 0.0
        if design is None:
            numbers = np.array([part[0] for part in parts if part])
            numbers = (numbers - numbers.mean()) / numbers.std()
            design = np.vander(numbers, 4 if len(output) >= 30 else 2)
    assert design is not None
    return Influence(name, _share(design, output, adjusted=kind != "grid"), correlation)


def sensitivity(rows: Sequence[Row], kinds: Mapping[str, str], output: str) -> tuple[Influence, ...]:
    """The inputs by their first-order share of an output's variance.

    ``kinds`` says whether each input is a "grid", a sampled "choice" or "continuous". The mean output is
    taken at each value of the first two, and fitted by a cubic in the third.
    """
    usable = [row for row in rows if type(row.outputs.get(output)) in (int, float)]
    values = np.array([row.outputs[output] for row in usable], dtype=float)
    fewest = 2 if set(kinds.values()) == {"grid"} else _FEWEST
    if len(usable) < fewest or np.ptp(values) <= 1e-9 * np.abs(values).max():
        return ()
    found = (
        _influence(name, [row.inputs.get(name, row.model) for row in usable], values, kind)
        for name, kind in kinds.items()
    )
    return tuple(sorted(filter(None, found), key=lambda own: -own.share))


def _lognormal(values: Floats, at_least: Flags) -> tuple[float | None, float | None]:
    """The median and dispersion of the values above zero, by maximum likelihood.

    Lower bounds are censored. Taken at their value they would narrow the law, and hide its weak tail.
    """
    from scipy.stats import CensoredData, norm

    logarithms, censored = np.log(values[values > 0]), at_least[values > 0]
    known = logarithms[~censored]
    if len(known) < 2 or (censored.any() and np.ptp(known) < 1e-9):
        return None, None
    mean, deviation = norm.fit(CensoredData.right_censored(logarithms, censored) if censored.any() else known)
    return float(np.exp(mean)), float(deviation * np.sqrt(len(known) / (len(known) - 1)))


def distribution(
    rows: Sequence[Row], output: str, analysis: str, state: str, group: str, demands: Sequence[float | None]
) -> Distribution | None:
    """The spread of one safety index over ``rows``, whose sites have these ``demands`` in g."""
    usable = [k for k, row in enumerate(rows) if output in row.outputs]
    if len(usable) < 2:
        return None
    zeta = np.array([rows[k].outputs[output] for k in usable], dtype=float)
    capacities = zeta * [demands[k] or 0.0 for k in usable]
    sites = {round(own, 9) for k in usable if (own := demands[k])}
    at_least = np.array([output in rows[k].lower_bounds for k in usable])
    median, dispersion = _lognormal(capacities, at_least)
    return Distribution(
        output=output,
        analysis=analysis,
        state=state,
        group=group,
        zeta=np.sort(zeta),
        missing=len(rows) - len(usable),
        lower_bounds=int(at_least.sum()),
        mean=float(zeta.mean()),
        deviation=float(zeta.std(ddof=1)),
        percentiles={str(share): float(np.percentile(zeta, share)) for share in PERCENTILES},
        below_one=float((zeta < 1).mean()),
        capacities=np.sort(capacities),
        demand=sites.pop() if len(sites) == 1 else None,
        at_rest=float((zeta <= 0).mean()),
        median=median,
        dispersion=dispersion,
    )
