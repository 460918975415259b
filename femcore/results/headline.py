"""The few figures that stand for each analysis, in a study's table and in a notebook."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from femcore.model.resolved import Scale
from femcore.results import (
    AssessmentResult,
    ChecksResult,
    LimitResult,
    MechanismResult,
    ModalResult,
    N2Result,
    PushoverResult,
    Results,
    ResultSet,
    SpectrumResult,
    StaticResult,
)
from femcore.results.hazard_records import Index


@dataclass
class Outputs:
    """``indices`` gives each safety index its analysis, its limit state and the site's ag·S for that."""

    values: dict[str, Any] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    indices: dict[str, tuple[str, str, float | None]] = field(default_factory=dict)
    bounds: list[str] = field(default_factory=list)  # values that the true ones exceed

    def add(self, name: str, value: Any, unit: str = "", at_least: bool = False) -> None:
        """Take one value."""
        self.values[name] = value.item() if isinstance(value, np.generic) else value
        if unit:
            self.units[name] = unit
        if at_least:
            self.bounds.append(name)

    def add_index(self, analysis: str, state: str, zeta: float, index: Index | None, at_least: bool) -> None:
        """Take a safety index."""
        name = f"{analysis} zeta {state}"
        self.add(name, zeta, at_least=at_least or (zeta > 0 and index is not None and index.bound == "upper"))
        self.indices[name] = analysis, state, index.demand_pga if index else None


def _pushes(found: Outputs, name: str, pushes: list[PushoverResult], scale: Scale) -> None:
    """Of a set, the least of its runs. One without a capacity leaves the whole set without."""
    found.add(f"{name} status", ", ".join(sorted({push.status for push in pushes})))
    if any(push.status == "not_converged" for push in pushes):
        return
    found.add(f"{name} peak shear", min(p.peak.base_shear if p.peak else 0.0 for p in pushes), scale.force)
    ends = [push.ultimate for push in pushes if push.ultimate]
    if len(ends) == len(pushes):
        least = min(ends, key=lambda end: end.displacement)
        bounded = least.reason == "end_of_run"
        found.add(f"{name} ultimate displacement", least.displacement, scale.length, bounded)


def _assessment(found: Outputs, name: str, result: AssessmentResult) -> None:
    for state, verdict in result.states.items():
        if own := verdict.governing:
            seismic = own.index or (verdict.without_static.index if verdict.without_static else None)
            found.add_index(name, state, own.zeta, seismic, own.at_least)
    verdict = result.states[result.ranked_at]
    if verdict.governing:
        found.add(f"{name} governed by", verdict.governing.what)
    found.add(f"{name} static deficiencies", len(result.static_deficiencies))
    if rest := verdict.without_static:
        found.add(f"{name} zeta {result.ranked_at} without static", rest.zeta, at_least=rest.at_least)


def headline(results: Results) -> Outputs:
    """The figures of every analysis. Nothing comes from a state that did not converge."""
    found, scale = Outputs(), results.resolved.scale
    for name, result in results.items():
        runs = list(result.runs.values()) if isinstance(result, ResultSet) else [result]
        if pushes := [run for run in runs if isinstance(run, PushoverResult)]:
            _pushes(found, name, pushes, scale)
        elif statics := [run for run in runs if isinstance(run, StaticResult)]:
            found.add(f"{name} status", ", ".join(sorted({run.status for run in statics})))
            moved = [run.displacements[:, :3] for run in statics if run.displacements is not None]
            if len(moved) == len(statics):
                largest = max(np.linalg.norm(own, axis=1).max(initial=0.0) for own in moved)
                found.add(f"{name} largest displacement", largest, scale.length)
        elif isinstance(result, ModalResult):
            found.add(f"{name} first period", result.periods[0], "s")
        elif isinstance(result, SpectrumResult):
            for axis in result.direction:
                found.add(f"{name} base shear {axis}", result.peak.base_shear["xyz".index(axis)], scale.force)
        elif isinstance(result, LimitResult):
            found.add(f"{name} status", result.status)
            found.add(f"{name} multiplier", result.multiplier)
        elif isinstance(result, AssessmentResult):
            _assessment(found, name, result)
        elif isinstance(result, N2Result):
            for state, check in result.check.states.items():
                bounded = result.check.end_of_run and check.governed_by != "q_star"
                found.add_index(name, state, check.index.zeta, check.index, bounded)
        elif isinstance(result, MechanismResult):
            found.add(f"{name} alpha0", result.alpha0)
            for state, own in result.states.items():
                found.add_index(name, state, own.index.zeta, own.index, False)
        elif isinstance(result, ChecksResult):
            for status in ("fails", "not_checked"):
                found.add(f"{name} {status.replace('_', ' ')}", result.counts()[status])
            found.add(f"{name} worst ratio", result.ratio[~np.isnan(result.ratio)].max(initial=0.0))
    return found
