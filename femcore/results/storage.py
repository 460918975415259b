"""The result file: ``/VTKHDF`` for other programs, and ``/femcore`` for everything femcore reads back."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

import h5py

from femcore.errors import ModelError, ResultFileError
from femcore.model import Model
from femcore.results import codec
from femcore.results.atomic import whole_file
from femcore.results.collection import Results
from femcore.results.combination_records import MANY, CombinationResult
from femcore.results.grid import Grid, same_parts

FORMAT = 1
_HDF5_LAYOUT = ("v110", "v110")  # the oldest layout in which HDF5 checksums its own bookkeeping


class _Patient:
    """Keeps a failure to write from HDF5, which could then not close its file, and holds it for later."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.failure: BaseException | None = None

    def __getattr__(self, name: str) -> Callable[..., Any]:
        method = getattr(self._file, name)

        def attempt(*arguments: Any) -> Any:
            try:
                return 0 if self.failure else method(*arguments)
            except (OSError, KeyboardInterrupt) as failure:
                self.failure = failure
                return 0

        return attempt


def save(results: Results, path: Path) -> None:
    """Write the file a piece at a time, so that it is never held in memory."""
    with whole_file(path) as target:
        patient = _Patient(target)
        try:
            _write(results, patient)
        finally:
            if patient.failure:
                raise patient.failure


def _write(results: Results, target: _Patient) -> None:
    with h5py.File(target, "w", libver=_HDF5_LAYOUT) as file:
        model = results.resolved
        fitting = [run for run in results.runs() if same_parts(model, model.behind(run[0][0]))]
        combinations = [names for names, run in fitting if isinstance(run, CombinationResult)]
        left_out = set(combinations[MANY:])
        fitting = [(names, run) for names, run in fitting if names not in left_out]
        grid = Grid(file, model)
        for names, run in fitting:
            grid.add(" ".join(names), run)
        own = file.create_group("femcore")
        own.attrs["format"] = FORMAT
        codec.write_json(own, "versions", dict(results.versions))
        source = results.model
        codec.write_json(own, "model", source.to_dict())
        if source._attachments.kept:
            codec.write_json(own, "attachments", source._attachments.kept)
        codec.write_json(own, "title", results.title)
        codec.write_json(own, "index", codec.encode(dict(results), own, "analyses"))


def holds_results(path: Path) -> bool:
    """Whether there is a file that ``save`` made."""
    try:
        with h5py.File(path, "r", locking=False) as file:
            return "femcore" in file
    except OSError:
        return False


def load(path: Path) -> Results:
    """Read a file that ``save`` made."""
    again = "Run the model again with `femcore run` to make a new one."
    upgrade = "Upgrade with `pip install --upgrade femcore`."
    try:
        path.open("rb").close()
    except OSError as error:
        cause = os.strerror(error.errno).lower() if error.errno else error
        raise ResultFileError(f"Cannot read {path}: {cause}. Check the path.") from error
    try:
        if not h5py.is_hdf5(path):
            raise ResultFileError(f"{path} is not a femcore result file: it is not HDF5. {again}")
        with h5py.File(path, "r", locking=False) as file:
            if "femcore" not in file:
                raise ResultFileError(f"{path} is an HDF5 file that femcore did not write. {again}")
            own = file["femcore"]
            if (found := int(own.attrs["format"])) > FORMAT:
                raise ResultFileError(
                    f"{path} has result format {found}, and this femcore reads up to {FORMAT}. {upgrade}"
                )
            analyses = codec.decode(codec.read_json(own, "index"), own)
            kept = codec.read_json(own, "attachments") if "attachments" in own else None
            model = Model._of(codec.read_json(own, "model"), None, (), kept)
            return Results(
                model, analyses, codec.read_json(own, "versions"), title=codec.read_json(own, "title")
            )
    except codec.UnknownContent as error:
        raise ResultFileError(f"{path} comes from a newer femcore: it holds {error}. {upgrade}") from error
    except ModelError as error:
        raise ResultFileError(
            f"{path} holds a model that this femcore refuses. {upgrade}\n{error}"
        ) from error
    except (OSError, LookupError, ValueError, TypeError, RuntimeError, AttributeError) as error:
        raise ResultFileError(f"{path} is damaged or incomplete ({error}). {again}") from error
