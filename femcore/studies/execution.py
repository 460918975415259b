"""One run of a study, as a worker does it. Both what it takes and what it gives are plain data."""

import math
import tempfile
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import femcore
from femcore.analyses.runner import run
from femcore.errors import FemcoreError
from femcore.model import Model
from femcore.results import Results
from femcore.results.headline import Outputs, headline
from femcore.results.remarks import warnings_of
from femcore.studies.places import locate, value_at


class Task(NamedTuple):
    """A model with its sample's values in place. It brings what it took from other files."""

    tables: dict[str, Any]
    path: str | None
    attachments: dict[str, Any]
    only: tuple[str, ...] | None
    outputs: Mapping[str, str]
    keep: bool = False
    version: str = femcore.__version__

    def model(self) -> Model:
        """Check it."""
        return Model._of(self.tables, Path(self.path) if self.path else None, (), dict(self.attachments))


def failed(reason: str, lasting: bool = True) -> dict[str, Any]:
    """The outcome of a run that gave nothing. One that is not ``lasting`` is tried again on resuming."""
    return {"status": "failed", "reason": reason, "lasting": lasting}


def _further(results: Results, wanted: Mapping[str, str], found: Outputs) -> list[str]:
    """Add the outputs that the user named, and say which are missing."""
    summary, missing = results.summary() if wanted else {}, []
    for name, path in wanted.items():
        try:
            place = locate(summary, path)
        except FemcoreError as error:
            missing.append(f"outputs.{name}: {error}")
            continue
        value = value_at(summary, place)
        holders = [value_at(summary, place[:depth]) for depth in range(1, len(place))]
        if any(isinstance(own, dict) and own.get("status") == "not_converged" for own in holders):
            missing.append(f"outputs.{name}: its analysis did not converge")
        elif isinstance(value, list | dict):
            missing.append(f"outputs.{name}: {path} holds several values; extend the path to one of them")
        else:
            found.values[name] = value
    return missing


def execute(task: Task, threads: int | None = 1) -> dict[str, Any]:
    """Run it. A refusal, or a fault of ours, is an outcome like any other."""
    if task.version != femcore.__version__:
        return failed(f"The worker has femcore {femcore.__version__}, not {task.version}.", lasting=False)
    started = time.perf_counter()
    try:
        results = run(task.model(), task.only, threads=threads)
        found = headline(results)
        missing = _further(results, task.outputs, found)
        stuck = [" / ".join(k) for k, own in results.runs() if getattr(own, "status", "") == "not_converged"]
        outcome: dict[str, Any] = {
            "status": "not_converged" if stuck else "done",
            "reason": f"No convergence in {', '.join(stuck)}." if stuck else "",
            "outputs": {
                name: value
                for name, value in found.values.items()
                if value is not None and (not isinstance(value, float) or math.isfinite(value))
            },
            "units": found.units,
            "indices": found.indices,
            "bounds": found.bounds,
            "warnings": [*missing, *warnings_of(results)],
        }
        if task.keep:
            with tempfile.TemporaryDirectory() as folder:
                results.save(path := Path(folder, "run.vtkhdf"))
                outcome["content"] = path.read_bytes()
    except FemcoreError as error:
        text = str(error).removeprefix(f"{task.path}: ")
        outcome = failed(text, lasting=isinstance(error, ValueError))
    except Exception as error:  # one bad sample must not end a night's work
        outcome = failed(f"{type(error).__name__}: {error}", lasting=False)
    return outcome | {"seconds": time.perf_counter() - started}
