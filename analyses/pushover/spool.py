"""A history too large to hold: its steps go to a nameless file as they are computed."""

import mmap
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from femcore.errors import ResultFileError


class Spool:
    """One record per step. The system removes the file once nothing refers to it, also after a crash."""

    def __init__(self, folder: Path | None, first: Sequence[NDArray[Any]]) -> None:
        self._folder = folder
        fields = [(f"f{k}", part.dtype, part.shape[1:]) for k, part in enumerate(first)]
        self._record = np.dtype(fields, align=True)
        try:
            self._file = tempfile.TemporaryFile(dir=folder, prefix=".femcore-", buffering=0)  # noqa: SIM115
        except OSError as error:
            raise self._refusal(error) from error

    def _refusal(self, error: OSError) -> ResultFileError:
        return ResultFileError(
            f"Cannot keep the pushover's history in {self._folder or tempfile.gettempdir()}: "
            f"{(error.strerror or str(error)).lower()}. Free some space, use another folder, or ask for "
            "fewer steps."
        )

    def add(self, parts: Sequence[NDArray[Any]]) -> None:
        """Append steps: each array has a row for each."""
        records = np.zeros(len(parts[0]), self._record)
        for k, part in enumerate(parts):
            records[f"f{k}"] = part
        try:
            left = records.view(np.uint8).data
            while len(left):
                left = left[self._file.write(left) :]
        except OSError as error:
            self._file.close()
            raise self._refusal(error) from error

    def arrays(self) -> list[NDArray[Any]]:
        """All the steps, as read-only arrays that the system reads from the file on demand."""
        with self._file:
            mapped = mmap.mmap(self._file.fileno(), 0, access=mmap.ACCESS_READ)
        records = np.ndarray(len(mapped) // self._record.itemsize, self._record, buffer=mapped)
        return [records[f"f{k}"] for k in range(len(self._record.names or ()))]
