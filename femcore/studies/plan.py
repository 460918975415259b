"""From a study as it was typed to the list of its runs."""

import glob
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import femcore
from femcore.analyses.runner import in_order
from femcore.errors import FemcoreError, ModelError
from femcore.io import formats
from femcore.model import Model, files
from femcore.model.definition import validate
from femcore.model.messages import Faults, refusal, shown
from femcore.studies.execution import Task
from femcore.studies.journal import digest
from femcore.studies.places import Place, locate, value_at, with_value
from femcore.studies.records import Study, Variable
from femcore.studies.sampling import draws, grid_points, scaled

FORMAT = 1
MOST_RUNS = 1_000_000
_RESERVED = ("run", "model", "status", "reason", "seconds", "warnings", "file")  # columns of every table

Source = str | PathLike[str] | Mapping[str, Any] | Sequence[str | PathLike[str] | Model]


@dataclass
class Subject:
    """One model of the study, and where each variable goes in it. One that cannot be read has a ``fault``."""

    label: str
    task: Task | None = None
    fault: str = ""
    places: dict[str, list[Place]] = field(default_factory=dict)

    @cached_property
    def fingerprint(self) -> str:
        """Stands for everything that its runs share."""
        task = self.task
        assert task is not None
        shared = task.tables, task.attachments, task.only, task.outputs, task.keep
        return digest([femcore.__version__, *shared, self.places])


@dataclass(frozen=True)
class Run:
    """One row to be filled. Rows with the same ``group`` differ only in what was sampled."""

    subject: Subject
    group: str
    inputs: dict[str, Any]
    changes: tuple[tuple[Place, Any], ...]

    @property
    def key(self) -> str:
        """The same for any two runs that must give the same row."""
        return digest([self.subject.fingerprint, self.changes])

    def task(self) -> Task:
        """What a worker needs."""
        task = self.subject.task
        assert task is not None
        tables = task.tables
        for place, value in self.changes:
            tables = with_value(tables, place, value)
        return task._replace(tables=tables)


@dataclass(frozen=True)
class Plan:
    """A checked study. ``name`` is its default folder."""

    name: str
    record: Study
    variables: dict[str, Variable]
    subjects: list[Subject]
    runs: list[Run]


def _typed(source: Source) -> tuple[Mapping[str, Any], Path | None]:
    """The study's tables, and the file that they come from."""
    if isinstance(source, Mapping):
        return source, None
    if not isinstance(source, str | PathLike):
        return {"models": list(source)}, None
    path = Path(source)
    if path.suffix.lower() in formats.OWN:
        try:
            data = files.read(path)[0]
        except ValueError as error:
            raise refusal([str(error)], str(path)) from None
        if isinstance(data, dict) and data.keys() & {"model", "models", "vary", "samples"}:
            return data, path
    return {"models": [path]}, None


def _models(record: Study, folder: Path) -> list[tuple[str, Path | Model]]:
    """Each model with its label. A pattern such as ``schools/*.toml`` stands for the files that fit it."""
    if (record.model is None) == (record.models is None):
        raise Faults('name one `model`, or list several as models = ["a.toml", "b.toml"]')
    typed = record.models if record.model is None else record.model
    found: list[tuple[str, Path | Model]] = []
    for entry in typed if isinstance(typed, list | tuple) else [typed]:
        if isinstance(entry, Model):
            found.append((entry.name, entry))
        elif not isinstance(entry, str | PathLike) or "\0" in str(entry):
            raise Faults(f"models: {shown(entry)} is not a file name; write it in quotes")
        elif (folder / entry).is_file():
            found.append((Path(entry).as_posix(), folder / entry))
        elif names := sorted(glob.glob(str(entry), root_dir=folder, recursive=True)):  # noqa: PTH207
            found += [(Path(name).as_posix(), folder / name) for name in names]
        else:
            raise Faults(f"models: there is no file {folder / entry}; check the path")
    if not found:
        raise Faults("models: the list is empty; name a model file")
    labels = [label for label, _ in found]
    return [(f"{k} ({n})" if labels.count(k) > 1 else k, own) for n, (k, own) in enumerate(found, 1)]


def _subject(label: str, source: Path | Model, record: Study) -> Subject:
    model = (
        source
        if isinstance(source, Model)
        else formats.load(source, accept_omissions=record.accept_omissions)
    )
    tables, path = model.to_dict(), model._source
    if record.analyses is not None:
        tables["analyses"] = files.plain(record.analyses)
        model = Model._of(tables, path, (), dict(model._attachments.kept))
    if not in_order(model.resolve(), record.only or model.resolve().analyses):
        raise ModelError("there is nothing to run. Give the model, or the study, a table [analyses.NAME].")
    task = Task(
        tables, str(path.absolute()) if path else None, model._attachments.kept, record.only, record.outputs
    )
    return Subject(label, task._replace(keep=record.keep_results))


def _variables(record: Study) -> dict[str, Variable]:
    variables = {}
    for name, typed in record.vary.items():
        keys = files.plain({"values": typed} if isinstance(typed, list | tuple | range) else typed)
        if isinstance(keys, dict) and keys and not keys.keys() & Variable.model_fields.keys():
            raise Faults(f'vary.{name}: put a path in quotes, as in "materials.concrete.fc" = [20, 25]')
        variables[name] = validate(Variable, keys, f"vary.{name}")
    if taken := [name for name in (*variables, *record.outputs) if name in _RESERVED]:
        raise Faults(f"{taken[0]!r} is a column of every study's table; choose another name")
    if both := variables.keys() & record.outputs.keys():
        raise Faults(f"{min(both)!r} names both a variable and an output; rename one")
    sampled = any(variable.distribution for variable in variables.values())
    if sampled and record.samples is None:
        raise Faults("samples: distributions need a number of samples; add, say, samples = 200")
    if not sampled and (idle := sorted(record.model_fields_set & {"samples", "seed"})):
        raise Faults(f"{idle[0]}: nothing is sampled; give a variable a `distribution`, or remove it")
    return variables


def _changes(subject: Subject, variables: Mapping[str, Variable], inputs: Mapping[str, Any]) -> Any:
    changes = []
    for name, value in inputs.items() if subject.task else ():
        for place in subject.places[name]:
            assert subject.task is not None
            try:
                new = scaled(value_at(subject.task.tables, place), value) if variables[name].factor else value
            except ModelError as error:
                raise Faults(f"vary.{name}, in {subject.label}: {error}") from None
            changes.append((place, new))
    return tuple(changes)


def _place(subject: Subject, variables: Mapping[str, Variable]) -> None:
    """Find where each variable goes. Two on one value would undo each other."""
    assert subject.task is not None
    owners: dict[Place, str] = {}
    for name, variable in variables.items():
        try:
            found = [locate(subject.task.tables, path, may_be_new=True) for path in variable.at or (name,)]
        except ModelError as error:
            raise Faults(f"vary.{name}, in {subject.label}: {error}") from None
        for place in found:
            for other, owner in owners.items():
                if place[: len(other)] == other[: len(place)]:
                    raise Faults(f"vary.{name}: it sets a value that {owner!r} sets too; keep one")
            owners[place] = name
        subject.places[name] = found


def _refuse_senseless(subject: Subject, variables: Mapping[str, Variable], runs: Sequence[Run]) -> None:
    """A misspelt key would fail every run: say so once, before any of them."""
    assert subject.task is not None
    for name, places in subject.places.items():
        if all(value_at(subject.task.tables, place) is not None for place in places):
            continue
        faults = []
        for value in list({repr(run.inputs[name]): run.inputs[name] for run in runs}.values())[:3]:
            try:
                Run(subject, "", {}, _changes(subject, variables, {name: value})).task().model()
                break
            except ModelError as error:
                faults.append(str(error))
        else:
            if all("unknown key" in fault for fault in faults):
                raise Faults(f"vary.{name}: {faults[0]}")


def _plan(typed: Mapping[str, Any], path: Path | None) -> Plan:
    if type(typed.get("format")) is int and typed["format"] > FORMAT:
        raise Faults(
            f"format: {typed['format']} is newer than this version reads ({FORMAT}); upgrade femcore"
        )
    try:
        record: Study = validate(Study, typed, "")
    except Faults as faults:
        raise Faults(*(line.lstrip(".: ") for line in faults.lines)) from None
    variables, models = _variables(record), _models(record, path.parent if path else Path())
    gridded = {name: own for name, own in variables.items() if not own.distribution}
    count = len(models) * (record.samples or 1) * math.prod(len(v.values or ()) for v in gridded.values())
    if count > MOST_RUNS:
        raise Faults(f"that makes {count:,} runs, and the limit is {MOST_RUNS:,}; sample in place of a grid")
    sampled = {name: own for name, own in variables.items() if own.distribution}
    samples, points = draws(sampled, record.samples or 1, record.seed), grid_points(gridded)
    subjects, runs = [], []
    for label, source in models:
        try:
            subject = _subject(label, source, record)
        except FemcoreError as error:
            if len(models) == 1:
                raise
            subject = Subject(label, fault=str(error))
        if subject.task is not None:
            _place(subject, variables)
        own = []
        for point in points:
            group = [label] * (len(models) > 1) + [f"{name} = {value}" for name, value in point.items()]
            for sample in samples:
                inputs = {name: (point | sample)[name] for name in variables}
                own.append(Run(subject, ", ".join(group), inputs, _changes(subject, variables, inputs)))
        if subject.task is not None:
            _refuse_senseless(subject, variables, own)
        subjects.append(subject)
        runs += own
    return Plan(path.stem if path else "study", record, variables, subjects, runs)


def plan(source: Source) -> Plan:
    """Read and check a study: a study file, its tables, or a list of models."""
    typed, path = _typed(source)
    try:
        return _plan(typed, path)
    except Faults as faults:
        raise refusal(faults.lines, str(path or "")) from None
    except ModelError as error:
        raise ModelError(f"{path}: {error}" if path else str(error)) from None
