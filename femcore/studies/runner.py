"""Running a study, and writing what it found."""

import json
import time
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib.util import find_spec
from os import PathLike
from pathlib import Path
from typing import Any

from femcore.analyses.pushover.threads import cores
from femcore.errors import StudyError, some
from femcore.io.spreadsheets import csv_of
from femcore.results.atomic import write_whole
from femcore.results.study import Distribution, Row, StudyResult
from femcore.studies import cluster, statistics
from femcore.studies.execution import execute, failed
from femcore.studies.journal import Journal
from femcore.studies.plan import Plan, Run, Source, plan

Outcomes = Mapping[str, Mapping[str, Any]]
_MOST_WORKERS = 60  # Windows waits on no more processes


def _outcome(run: Run, outcomes: Outcomes) -> Mapping[str, Any]:
    return outcomes[run.key] if run.subject.task else failed(run.subject.fault)


def _row(number: int, run: Run, outcome: Mapping[str, Any]) -> Row:
    return Row(
        run=number,
        model=run.subject.label,
        inputs=run.inputs,
        status=outcome["status"],
        reason=outcome["reason"],
        outputs=outcome.get("outputs", {}),
        lower_bounds=tuple(outcome.get("bounds", ())),
        warnings=tuple(outcome.get("warnings", ())),
        file=outcome.get("file", ""),
        seconds=outcome.get("seconds", 0.0),
    )


def _distributions(planned: Plan, rows: list[Row], found: list[Mapping[str, Any]]) -> list[Distribution]:
    """Over the samples of each model and grid point; or, with nothing sampled, over the models."""
    groups: dict[str, list[int]] = {}
    for k, run in enumerate(planned.runs):
        point = ", ".join(f"{name} = {value}" for name, value in run.inputs.items())
        groups.setdefault(run.group if planned.record.samples else point, []).append(k)
    indices = {name: own[:2] for outcome in found for name, own in outcome.get("indices", {}).items()}
    spread = []
    for group, members in groups.items():
        for name, (analysis, state) in indices.items():
            demands = [found[k].get("indices", {}).get(name, [None])[-1] for k in members]
            own = statistics.distribution([rows[k] for k in members], name, analysis, state, group, demands)
            if own is not None:
                spread.append(replace(own, demand_dispersion=planned.record.demand_dispersion))
    return spread


def _warnings(planned: Plan, rows: list[Row], spread: list[Distribution]) -> list[str]:
    warnings = []
    if bad := [str(row.run) for row in rows if row.status != "done"]:
        warnings.append(
            f"{len(bad)} of {len(rows)} runs failed or did not converge: {some(bad)}. What they lack is left "
            "out of the statistics, which are too kind if those are the weak ones. The table says why."
        )
    elif lacking := dict.fromkeys(own.output for own in spread if own.missing):
        warnings.append(f"Some runs have no {some(lacking, 3)}, and are left out of its statistics.")
    if bounded := dict.fromkeys(own.output for own in spread if own.lower_bounds):
        warnings.append(f"In some runs {some(bounded, 3)} is only a lower bound, and counts at that value.")
    if planned.record.demand_dispersion and not spread:
        warnings.append("demand_dispersion plays no part: there is no safety index to draw fragility from.")
    counts = Counter(text for row in rows for text in dict.fromkeys(row.warnings))
    common = [(text, n) for text, n in counts.most_common() if 2 * n >= len(rows) or text[:8] == "outputs."]
    warnings += [f"In {count} of {len(rows)} runs: {text}" for text, count in common]
    if len(counts) > len(common):
        warnings.append(f"{len(counts) - len(common)} rarer warnings are in the table, each beside its run.")
    return warnings


def _collect(planned: Plan, outcomes: Outcomes, reused: int) -> StudyResult:
    found = [_outcome(run, outcomes) for run in planned.runs]
    rows = [_row(k + 1, run, found[k]) for k, run in enumerate(planned.runs)]
    units: dict[str, str] = {}
    for outcome in found:
        for name, unit in outcome.get("units", {}).items():
            if units.setdefault(name, unit) != unit:
                raise StudyError(
                    f"The models give {name!r} in {units[name]} and in {unit}. Give them the same `units`."
                )
    kinds = {"model": "grid"} if len(planned.subjects) > 1 else {}
    for name, variable in planned.variables.items():
        kinds[name] = {None: "grid", "choice": "choice"}.get(variable.distribution, "continuous")
    outputs = list(dict.fromkeys(name for row in rows for name in row.outputs))
    for name in [name for name in outputs if name.endswith(" without static")]:
        if all(row.outputs.get(name) == row.outputs.get(name.rsplit(" ", 2)[0]) for row in rows):
            outputs.remove(name)  # no run has a static deficiency
    rankings = {name: statistics.sensitivity(rows, kinds, name) for name in outputs if planned.variables}
    spread = _distributions(planned, rows, found)
    return StudyResult(
        title=planned.record.title or planned.name,
        rows=tuple(rows),
        outputs=tuple(outputs),
        units=units,
        sensitivity={name: ranking for name, ranking in rankings.items() if ranking},
        distributions=tuple(spread),
        warnings=tuple(_warnings(planned, rows, spread)),
        reused=reused,
    )


def _write(result: StudyResult, folder: Path, charts: bool) -> list[Path]:
    contents = {
        "table.csv": csv_of(iter(result.table())),
        "summary.json": json.dumps(result.summary(), allow_nan=False, indent=1).encode(),
    }
    from femcore.view import study_charts

    for name, draw in study_charts.CHARTS.items():
        if charts and (figure := draw(result)) is not None:
            contents[f"{name}.png"] = study_charts.png_of(figure)
        else:  # one left by an earlier form of the study would pass for this one's
            (folder / f"{name}.png").unlink(missing_ok=True)
    for name, content in contents.items():
        write_whole(folder / name, content)
    return [folder / name for name in contents]


def study(
    source: Source,
    folder: str | PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    charts: bool = True,
    progress: Callable[[str, float], None] | None = None,
) -> StudyResult:
    """Run a study: a study file, its tables as a mapping, or a list of models. See ``docs/studies.md``.

    Each finished run is saved in ``folder``, by default ``<name>-runs``, and no later call runs it again.
    The runs go to the dask ``scheduler`` at that address, or else to ``workers`` local processes: by default
    one per core, and with 0 none, so that they run in this process. A script that starts workers must call
    this under ``if __name__ == "__main__":``.
    """
    if workers is not None and (isinstance(workers, bool) or not isinstance(workers, int) or workers < 0):
        raise StudyError(f"workers is {workers!r}. Give a whole number, or 0 to run in this process.")
    if scheduler is not None and workers is not None:
        raise StudyError("A scheduler has its own workers. Give either `scheduler` or `workers`.")
    has_dask = find_spec("distributed") is not None
    if not has_dask and (scheduler is not None or workers):
        raise StudyError(f"Workers need dask, which is not installed. {cluster.INSTALL}")
    started, report, planned = time.perf_counter(), progress or (lambda label, share: None), plan(source)
    journal = Journal(Path(f"{planned.name}-runs" if folder is None else folder))
    wanted = {run.key: run for run in planned.runs if run.subject.task}
    left = [key for key in wanted if key not in journal.outcomes]
    done = reused = len(wanted) - len(left)
    label = f"running {len(left)}" + (f", with {reused} done before" if reused else "")

    def take(key: str, outcome: dict[str, Any]) -> None:
        nonlocal done
        journal.add(key, outcome)
        done += 1
        report(label, done / len(wanted))

    tasks, serial = ((key, wanted[key].task()) for key in left), workers == 0 or not has_dask
    if left:
        report(label, done / len(wanted))
    if left and not serial:
        count = min(workers or cores(), len(left), _MOST_WORKERS)
        cluster.on_cluster(tasks, scheduler, count, take, lambda: report("waiting for a worker", 0.0))
    for key, task in tasks:
        take(key, execute(task, None))
    result = _collect(planned, journal.outcomes, reused)
    if left and not has_dask and workers is None:
        result = replace(result, warnings=(*result.warnings, f"The runs took turns. {cluster.INSTALL}"))
    result = replace(result, seconds=time.perf_counter() - started)
    return replace(result, files=tuple(_write(result, journal.folder, charts)))
