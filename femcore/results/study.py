"""The table of a study, and its statistics."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from femcore.arrays import Floats
from femcore.model.units import split_quantity
from femcore.results.lookup import unknown
from femcore.results.plain import plain
from femcore.results.value import Value


@dataclass(frozen=True, eq=False)
class Row(Value):
    """One run. An output that it could not give is absent."""

    run: int  # counted from 1
    model: str
    inputs: Mapping[str, Any]  # as they went into the model
    status: str  # "done", "not_converged" or "failed"
    reason: str
    outputs: Mapping[str, Any]
    lower_bounds: tuple[str, ...]  # outputs whose true values are higher
    warnings: tuple[str, ...]
    file: str  # its result file in the study's folder, if those are kept
    seconds: float


@dataclass(frozen=True, eq=False)
class Influence(Value):
    """What one input does to one output."""

    input: str
    share: float  # of the output's variance that it explains alone
    correlation: float | None  # Spearman's; None unless the input is a number


@dataclass(frozen=True, eq=False)
class Distribution(Value):
    """One safety index over a group of runs, and its fragility curve. Accelerations are ag·S in g."""

    output: str
    analysis: str
    state: str
    group: str
    zeta: Floats  # ascending
    missing: int  # runs without it
    lower_bounds: int
    mean: float
    deviation: float
    percentiles: Mapping[str, float]
    below_one: float  # the share of the runs
    capacities: Floats  # ascending
    demand: float | None  # the site's, if all runs share it
    at_rest: float  # the share that fails under gravity alone
    median: float | None  # of the lognormal law fitted to the other capacities
    dispersion: float | None
    demand_dispersion: float = 0.0

    def probability(self, pga: ArrayLike) -> Floats:
        """The fitted chance that an earthquake with this ag·S exceeds the limit state."""
        from scipy.special import ndtr

        pga = np.asarray(pga, dtype=float)
        if self.median is None or self.dispersion is None:
            return np.asarray(np.searchsorted(self.capacities, pga, side="right") / len(self.capacities))
        spread = max(math.hypot(self.dispersion, self.demand_dispersion), 1e-12)
        chance = ndtr(np.log(np.maximum(pga, 1e-300) / self.median) / spread)
        return np.asarray(self.at_rest + (1 - self.at_rest) * chance)


@dataclass(frozen=True, eq=False)
class StudyResult(Value):
    """What ``femcore.study`` returns. Rows are in the order of the plan, whenever each finished."""

    title: str
    rows: tuple[Row, ...]
    outputs: tuple[str, ...]
    units: Mapping[str, str]
    sensitivity: Mapping[str, tuple[Influence, ...]]  # by output, the greatest share first
    distributions: tuple[Distribution, ...]
    warnings: tuple[str, ...]
    reused: int = 0  # runs that an earlier call had finished
    seconds: float = 0.0
    files: tuple[Path, ...] = ()

    def column(self, name: str) -> list[Any]:
        """An input or an output of every run; None where a run lacks it."""
        inputs = list(self.rows[0].inputs)
        if name not in (*inputs, *self.outputs):
            raise unknown("column", name, [*inputs, *self.outputs])
        return [row.inputs[name] if name in inputs else row.outputs.get(name) for row in self.rows]

    def headline(self) -> list[str]:
        """The outputs that matter most: the safety indices at SLV, or else those that vary."""
        varied = [*self.sensitivity, *(own.output for own in self.distributions)]
        numeric = [k for k in self.outputs if any(type(value) is float for value in self.column(k))]
        indices = [name for name in numeric if name.endswith(" zeta SLV")]
        indices = [
            f"{name} without static"
            if f"{name} without static" in numeric and not any(self.column(name))
            else name
            for name in indices
        ]
        return indices or [name for name in numeric if name in varied] or numeric

    def table(self) -> list[list[Any]]:
        """The headings, then a row for each run. An input's unit goes into its heading."""
        columns: dict[str, list[Any]] = {k: [getattr(row, k) for row in self.rows] for k in ("run", "model")}
        for name in self.rows[0].inputs:
            parts = [split_quantity(value) for value in self.column(name)]
            units = {part and part[1] for part in parts}
            if len(units) == 1 and (unit := units.pop()):
                columns[f"{name} [{unit}]"] = [part and part[0] for part in parts]
            else:
                columns[name] = [
                    json.dumps(own) if isinstance(own, list | dict) else own for own in self.column(name)
                ]
        columns["status"] = [row.status for row in self.rows]
        for name in self.outputs:
            columns[f"{name} [{self.units[name]}]" if name in self.units else name] = self.column(name)
        columns["lower bounds"] = ["; ".join(row.lower_bounds) for row in self.rows]
        columns["reason"] = [row.reason for row in self.rows]
        columns["warnings"] = [" | ".join(row.warnings) for row in self.rows]
        if any(row.file for row in self.rows):
            columns["file"] = [row.file for row in self.rows]
        return [list(columns), *map(list, zip(*columns.values(), strict=True))]

    def summary(self) -> dict[str, Any]:
        """What ``femcore study --json`` prints."""
        keys = ("title", "rows", "units", "sensitivity", "distributions", "warnings", "reused", "seconds")
        return {key: plain(getattr(self, key)) for key in keys}
