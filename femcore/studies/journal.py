"""The runs that are done, one line of JSON each, on disk before the next is taken."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from femcore.errors import ResultFileError
from femcore.results.atomic import write_whole

FORMAT = 1
NAME = "runs.jsonl"


def digest(content: Any) -> str:
    """A short name for plain data."""
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:20]


def _is_sound(entry: Any) -> bool:
    return isinstance(entry, dict) and entry.get("check") == digest([entry.get("key"), entry.get("outcome")])


class Journal:
    """A line that was cut short or altered fails its checksum, and that run is simply done again."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / NAME
        self.outcomes: dict[str, dict[str, Any]] = {}
        try:
            folder.mkdir(parents=True, exist_ok=True)
            with self.path.open("a+b") as file:
                file.seek(0)
                text = file.read()
                if text and not text.endswith(b"\n"):
                    file.write(b"\n")
        except OSError as error:
            raise self._refusal(error) from error
        for line in text.splitlines():
            try:
                entry = json.loads(line)
            except (ValueError, RecursionError):
                continue
            if isinstance(entry, dict) and type(entry.get("format")) is int and entry["format"] > FORMAT:
                raise ResultFileError(
                    f"{self.path} comes from a newer femcore. Upgrade, or use a new folder."
                )
            if _is_sound(entry) and (folder / entry["outcome"].get("file", "")).exists():
                self.outcomes[entry["key"]] = entry["outcome"]

    def _refusal(self, error: OSError) -> ResultFileError:
        cause = (error.strerror or str(error)).lower()
        return ResultFileError(
            f"Cannot write {self.path}: {cause}. Choose a writable folder with free space."
        )

    def add(self, key: str, outcome: dict[str, Any]) -> None:
        """Keep an outcome, and its result file if it brings one."""
        outcome = dict(outcome)
        if (content := outcome.pop("content", None)) is not None:
            outcome["file"] = f"run-{key}.vtkhdf"
            write_whole(self.folder / outcome["file"], content)
        lasting = outcome.pop("lasting", True)
        self.outcomes[key] = outcome = json.loads(json.dumps(outcome))
        if not lasting:
            return
        line = json.dumps({"format": FORMAT, "key": key, "outcome": outcome, "check": digest([key, outcome])})
        try:
            with self.path.open("ab") as file:
                file.write(line.encode() + b"\n")
                file.flush()
                os.fsync(file.fileno())
        except OSError as error:
            raise self._refusal(error) from error
