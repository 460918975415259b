"""The ``femcore new`` and ``femcore schema`` commands."""

import json
import tomllib
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from femcore.cli import terminal
from femcore.errors import FemcoreError, ResultFileError
from femcore.model.messages import unknown
from femcore.results.atomic import write_whole


def _models(folder: Traversable) -> dict[str, Traversable]:
    found = {own.name.removesuffix(".toml"): own for own in folder.iterdir() if own.name.endswith(".toml")}
    return dict(sorted(found.items()))


def _contents(source: Traversable) -> bytes:
    """The file, with the commands in its comments as they are for someone who has only this copy."""
    return source.read_bytes().replace(b" examples/", b" ")


def write_new(kind: str | None, target: Path | None) -> None:
    """``femcore new``. It never replaces a file."""
    starters, examples = _models(files("femcore.examples") / "starters"), _models(files("femcore.examples"))
    if kind is None:
        for heading, group in (("Starters", starters), ("Worked examples", examples)):
            terminal.say(f"{heading}:")
            for name, source in group.items():
                terminal.say(f"  {name:21}{tomllib.loads(source.read_text('utf-8')).get('title', '')}")
        terminal.say(
            "`femcore new NAME` writes one, and `femcore new examples` all the examples, in a folder."
        )
        return
    if kind == "examples":
        folder = target or Path("examples")
        wanted = {folder / own.name: own for own in examples.values()}
    elif kind in starters | examples:
        path = target or Path(f"{kind}.toml")
        if path.suffix.lower() != ".toml":
            raise ResultFileError(f"Cannot write {path}: a starter is TOML. End the name with .toml.")
        wanted = {path: (starters | examples)[kind]}
        subject = tomllib.loads(wanted[path].read_text("utf-8")).get("model")  # a study needs its model
        wanted |= {path.with_name(subject): files("femcore.examples") / subject} if subject else {}
    else:
        raise FemcoreError(unknown("starter or example", kind, [*starters, *examples, "examples"]))
    for path, source in wanted.items():
        if path.exists() and not (path.is_file() and path.read_bytes() == _contents(source)):
            raise ResultFileError(
                f"{path} exists already, and is left as it is. Give another name or folder."
            )
    for path, source in wanted.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise ResultFileError(
                f"Cannot make {path.parent}: {error.strerror}. Choose another folder."
            ) from None
        write_whole(path, _contents(source))
        terminal.say(f"Written: {path}")
    if kind != "examples":
        terminal.say(f"Next: femcore {'study' if len(wanted) > 1 else 'run'} {next(iter(wanted))}")


def write_schema(output: Path | None) -> None:
    """``femcore schema``."""
    from femcore.model.schema import model_schema

    text = json.dumps(model_schema(), indent=1)
    if output is None:
        print(text)
        return
    if output.suffix.lower() != ".json" or (
        output.is_file() and b'"femcore model"' not in output.read_bytes()[:200]
    ):
        raise ResultFileError(f"Cannot write {output}: give a new name that ends in .json.")
    write_whole(output, text.encode())
    terminal.say(f"Schema: {output}\nBegin a TOML model with the line:  #:schema {output.as_posix()}")
