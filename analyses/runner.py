"""Running a model's analyses, and checking it without them."""

import time
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from importlib import import_module
from os import PathLike
from pathlib import Path
from types import ModuleType

import numpy as np

from femcore.analyses.assessment.context import Context
from femcore.analyses.pushover.threads import quiet_blas
from femcore.analyses.workspace import Progress, Workspace
from femcore.compiled import announced
from femcore.errors import LEFT_OUT, ModelError, some
from femcore.kernel.loading import apply_loads, case_factors, combine, load_resultant
from femcore.model import Model
from femcore.model.analysis_records import Analysis, Limit, Pushover, Static
from femcore.model.resolved import ResolvedModel
from femcore.results import Results
from femcore.results.records import CheckReport, Result

# The module of each type, which loads only if it is used.
_SOLVERS = {
    "static": "static",
    "modal": "modal",
    "spectrum": "spectrum",
    "lateral_force": "spectrum",
    "pushover": "pushover.runs",
    "limit": "limit.analysis",
}
_FINDINGS = {
    "hazard": "assessment.hazard",
    "n2": "assessment.n2",
    "mechanism": "assessment.mechanisms.analysis",
    "assessment": "assessment.verdict",
    "checks": "checks.analysis",
    "piles": "piles",
    "actions": "actions",
}
_MANY_NODES = 400  # from which the solver uses threads of its own
COMPILING = "compiling the kernels that this model needs (only the first time)"


class _Reporter:
    """Passes progress on, and puts a word on compiling in its place while that lasts."""

    def __init__(self, progress: Progress | None) -> None:
        self._progress, self._last = progress or (lambda label, share: None), ("", 0.0)

    def __call__(self, label: str, share: float) -> None:
        self._last = label, share
        self._progress(label, share)

    def compiling(self, begins: bool) -> None:
        self._progress(COMPILING if begins else self._last[0], self._last[1])


class _Job:
    """The workspaces of a model and of its variants, each built when it is first needed."""

    def __init__(
        self,
        model: Model,
        progress: Progress | None = None,
        threads: int | None = None,
        scratch: Path | None = None,
    ) -> None:
        self.source, self.model, self._options = model, model.resolve(), (progress, threads, scratch)
        self.workspaces: dict[str | None, Workspace] = {}
        self.results: dict[str, Result] = {}

    def workspace(self, variant: str | None) -> Workspace:
        if variant not in self.workspaces:
            try:
                model = self.model if variant is None else self.model.variants[variant]
                self.workspaces[variant] = Workspace(model, *self._options)
            except ModelError as error:
                if variant is not None:
                    error.args = (f"Variant '{variant}': {error.args[0]}", *error.args[1:])
                raise
        return self.workspaces[variant]

    def refuse_early(self, names: Iterable[str]) -> None:
        """Refuse now what would otherwise be refused after other analyses have taken their time."""
        if self.model.node_names:
            self.workspace(None)
        for name in names:
            record = self.model.analyses[name]
            if record.type in _FINDINGS:
                self._module(record).refuse(self.model.behind(name), name, record)
                continue
            workspace = self.workspace(record.variant)
            if isinstance(record, Limit):
                self._module(record).refuse(workspace, name, record)
            elif not isinstance(record, Static | Pushover):
                workspace.inertia.require(f"Analysis '{name}'")

    @staticmethod
    def _module(record: Analysis) -> ModuleType:
        return import_module(f"femcore.analyses.{(_SOLVERS | _FINDINGS)[record.type]}")

    def analyse(self, name: str) -> Result:
        record = self.model.analyses[name]
        if record.type in _FINDINGS:
            context = Context(self.model.behind(name), self.results, lambda: self.workspace(record.variant))
            finding: Result = self._module(record).analyse(context, name, record)
            return finding
        workspace = self.workspace(record.variant)
        analyse: Callable[..., Result] = self._module(record).analyse
        if isinstance(record, Limit):
            analyse = partial(analyse, self.source.variant(record.variant) if record.variant else self.source)
        result: Result = analyse(workspace, name, record)
        warnings = (*workspace.structure.warnings, *result.warnings)
        return replace(result, warnings=tuple(dict.fromkeys(warnings)))


def in_order(model: ResolvedModel, names: Iterable[str]) -> list[str]:
    """The analyses asked for, each after those that it needs."""
    order: list[str] = []
    for name in names:
        if name not in model.analyses:
            raise ModelError(
                f"There is no analysis '{name}'. The model has: {some(model.analyses) or 'none'}."
            )
        record = model.analyses[name]
        for needed in getattr(record, "needs", ()):
            other = model.analyses.get(needed)
            if other is None or other.variant != record.variant or other.type in _FINDINGS:
                usable = (
                    k
                    for k, own in model.analyses.items()
                    if own.variant == record.variant and own.type not in _FINDINGS
                )
                raise ModelError(
                    f"Analysis '{name}' needs '{needed}', which is no analysis of the structure in the same "
                    f"variant. Give both the same `variant`, or name one of: {some(usable) or 'none'}."
                )
            order.append(needed)
        order.append(name)
    return list(dict.fromkeys(order))


def run(
    model: Model,
    only: str | Iterable[str] | None = None,
    progress: Progress | None = None,
    *,
    threads: int | None = None,
    scratch: str | PathLike[str] | None = None,
) -> Results:
    """Run every analysis of ``model``, or those named in ``only`` with any that they need, and leave the
    model as it is.

    ``progress`` is called with a label and the share of that work done. Analyses share their equations and
    modes, and the time to build those counts for the first that needs them. ``threads`` caps the cores used;
    results do not depend on it. A very long history is kept on disk, in the folder ``scratch`` or else among
    the system's temporary files. Raises ModelError on bad input.
    """
    if threads is not None and (isinstance(threads, bool) or not isinstance(threads, int) or threads < 1):
        raise ModelError(f"threads is {threads!r}. Give a whole number of at least 1, or leave it out.")
    report = _Reporter(progress)
    job = _Job(model, report, threads, None if scratch is None else Path(scratch))
    names = in_order(
        job.model, job.model.analyses if only is None else [only] if isinstance(only, str) else only
    )
    left_out = [line for line in job.model.warnings if line.startswith(LEFT_OUT)]  # of a converted file
    large = len(job.model.node_names) > _MANY_NODES
    with announced(report.compiling) if progress else nullcontext(), quiet_blas() if large else nullcontext():
        started = time.perf_counter()
        report("preparing", 0.0)
        job.refuse_early(names)
        for name in names:
            report(name, 0.0)
            result = job.analyse(name)
            if left_out:
                result = replace(result, warnings=tuple(dict.fromkeys((*left_out, *result.warnings))))
            now = time.perf_counter()
            job.results[name], started = replace(result, seconds=now - started), now
            report(name, 1.0)
    for name in names:  # only now, since assessments need every step
        if isinstance(record := job.model.analyses[name], Pushover) and record.keep:
            from femcore.analyses.pushover.thinning import thinned

            job.results[name] = thinned(job.results[name], record.keep)
    return Results(model, job.results)


def _block_counts(model: ResolvedModel) -> dict[str, int]:
    if (work := model.blockwork) is None:
        return {}
    blocks = {solid.node for solid in work.solids if not solid.fixed}
    return {"blocks": len(blocks), "joints": len(work.joints.names), "ties": len(work.ties)}


def check(model: Model) -> CheckReport:
    """Count and total the model without analysing it. Raises ModelError on bad input or a mechanism."""
    job = _Job(model)
    resolved = job.model
    job.refuse_early(in_order(resolved, resolved.analyses))
    if resolved.analyses and not resolved.node_names:
        return CheckReport(
            {"nodes": 0, "analyses": len(resolved.analyses)}, np.zeros(3), np.zeros(3), {}, resolved.warnings
        )
    workspace = job.workspace(None)
    structure = workspace.structure
    totals = {}
    for name in (*resolved.cases, *resolved.combinations):
        case = combine(resolved, case_factors(resolved, name))
        apply_loads(structure, structure.beams, case)
        totals[name] = load_resultant(structure, case)
    counts = {
        "nodes": len(resolved.node_names),
        "members": len(resolved.members.names),
        "hinged ends": int((resolved.members.hinges >= 0).sum()),
        "springs": len(resolved.springs.names),
        "diaphragms": len(resolved.diaphragms),
        "floor panels": len(resolved.panels),
        **_block_counts(resolved),
        **({"shells": len(resolved.shells.names)} if resolved.shells else {}),
        **({"piles": len(resolved.soil.piles), "beds": len(resolved.soil.beds)} if resolved.soil else {}),
        "freedoms": structure.assembler.size,
        "analyses": len(resolved.analyses),
    }
    return CheckReport(
        counts=counts,
        total_mass=resolved.masses[:, :3].sum(axis=0),
        free_mass=np.array(workspace.inertia.total[:3]),
        load_totals=totals,
        warnings=(*resolved.warnings, *structure.warnings),
    )
