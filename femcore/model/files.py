"""Model files: TOML or JSON, in the encodings that editors save, to plain data and back."""

import codecs
import json
import os
import re
import tomllib
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from femcore.errors import ModelError
from femcore.model.messages import shown

MOST_BYTES = 256 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gbk"]
_HINTS = (
    (r"[“”„‘’]", "use straight quotes"),
    (r"[\u00a0\u202f\u200b\ufeff]", "it holds an invisible or non-breaking space; retype it"),
    (r"[−–]", "use a plain hyphen as the minus sign"),
    (r"[=:]\s*-?\d+,\d", "write decimals with a point"),
    (r"[=:,\[]\s*-?\.\d|\d\.(?!\d)", "a number needs a digit on each side of its point"),
    (r"=\s*-?[\d.]+ *[A-DF-Za-df-z]", 'put a number with a unit in quotes, as in "30 GPa"'),
    (r"^\s*\[?[^\s\"'=#]*[@:]", 'put a name with @ or : in quotes, as in "A1@base"'),
)
_SCALARS = frozenset((str, float, int, bool))
_SEQUENCES = (list, tuple, range)
_ARRAY = re.compile(r"\[\n((?: +[^\n]*,\n)+?) *\]")
_WIDEST_ARRAY = 90


def plain(value: Any) -> Any:
    """A copy in the types that a file holds. Keys become text, and a key set to None is left out."""
    kind = type(value)
    if kind in _SCALARS:
        return value
    if kind is not dict and isinstance(value, _SEQUENCES):
        if _SCALARS.issuperset(map(type, value)):
            return list(value)
        return [plain(item) for item in value]
    if kind is dict or isinstance(value, Mapping):
        table = {
            key if type(key) is str else name_of(key): item if type(item) in _SCALARS else plain(item)
            for key, item in value.items()
            if item is not None
        }
        if len(table) < len(value) and len(set(map(name_of, value))) < len(value):
            raise ModelError(
                f"a name is given twice, as a number and as text, in {shown(list(value))}; keep one"
            )
        return table
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if value is None:
        return None
    raise ModelError(f"{shown(value)} cannot be part of a model; use numbers, text, lists and tables")


def name_of(value: Any) -> str:
    """A name, which may have been given as a whole number."""
    if isinstance(value, bool) or not isinstance(value, str | int | np.integer):
        raise ModelError(f"{shown(value)} is not a name; use text or a whole number")
    return str(value)


def _is_json(path: Path) -> bool:
    suffix = path.suffix.lower()
    if suffix in (".mgt", ".mct"):
        raise ModelError("a MIDAS file is read with femcore.load and written with femcore.convert")
    if suffix not in (".toml", ".json"):
        raise ModelError("the kind of file is not known; a model's name ends in .toml or .json")
    return suffix == ".json"


def require_readable(path: Path, most: int = MOST_BYTES) -> None:
    """Refuse what is no ordinary file, or is too large, before any of it is read."""
    try:
        if not path.is_fifo():
            path.open("rb").close()
        size, ordinary = path.stat().st_size, path.is_file()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise ModelError(f"the file cannot be read ({cause}); check its name and folder") from None
    if not ordinary:
        raise ModelError("it is a device or a pipe, whose size cannot be told; save it as a file")
    if size > most:
        raise ModelError(f"the file has {size >> 20} MB, and the limit is {most >> 20} MB; save a part of it")


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    """A file's contents."""
    require_readable(path, most)
    return path.read_bytes()


def read(path: Path) -> tuple[Any, list[str]]:
    """Return a file's contents, and a note if its encoding had to be guessed."""
    is_json = _is_json(path)
    try:
        text, notes = decode(read_bytes(path))
    except UnicodeDecodeError:
        raise ModelError("the file is not readable text; save it as UTF-8") from None
    text = re.sub(r"\r+\n?", "\n", text).lstrip("\ufeff").rstrip("\x1a")
    if not text.strip():
        raise ModelError("the file is empty; write its tables in it, or name another file")
    try:
        return json.loads(text, object_pairs_hook=_unique) if is_json else tomllib.loads(text), notes
    except (json.JSONDecodeError, tomllib.TOMLDecodeError) as error:
        raise ModelError(
            f"this is not valid {'JSON' if is_json else 'TOML'}: {_syntax(error, text)}"
        ) from None
    except RecursionError:
        raise ModelError("the brackets are nested too deeply for a model; check the file") from None


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text of a file, and a note if its encoding had to be guessed."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), []
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le"), []
    try:
        return data.decode("utf-8"), []
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    salvaged = data.decode("utf-8", errors="replace")
    if 2 * salvaged.count("\ufffd") <= sum(not character.isascii() for character in salvaged):
        raise ModelError(f"the file is UTF-8 but for a character on line {line}; retype it and save as UTF-8")
    encoding = "cp1252"
    # A few accents give a detector too little to go on; whole words in another script are enough.
    if re.search(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]", data):
        from charset_normalizer import from_bytes

        best = from_bytes(data, cp_isolation=_CODE_PAGES).best()
        encoding = best.encoding if best else encoding
    note = f"the file is not UTF-8 and was read as {encoding}; if names look wrong, save it as UTF-8"
    return data.decode(encoding), [note]


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ModelError(f"the key {key!r} appears twice in one object; remove or rename one")
        table[key] = value
    return table


def _syntax(error: ValueError, text: str) -> str:
    """The parser's message, with the line it means and the likely slip."""
    place = re.search(r"line (\d+)", str(error))
    lines = text.split("\n")
    line = lines[min(int(place[1]), len(lines)) - 1] if place else text.rstrip().rpartition("\n")[2]
    hint = next((hint for pattern, hint in _HINTS if re.search(pattern, line)), "correct that line")
    if re.search("overwrite|twice|Duplicate", str(error)):
        hint = "the name is given twice; remove or rename one"
    return f"{error}, in {shown(line.strip())}; {hint}"


def write(path: Path, data: Mapping[str, Any]) -> None:
    """Write the whole file, or leave what was there."""
    text = json.dumps(data, indent=2, ensure_ascii=False) + "\n" if _is_json(path) else _toml(data)
    target = path.resolve()
    scratch = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        try:
            with scratch.open("w", encoding="utf-8", newline="\n") as file:
                file.write(text)
                file.flush()
                os.fsync(file.fileno())
            if target.is_file():
                scratch.chmod(target.stat().st_mode)
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise ModelError(f"the file cannot be written ({error.strerror}); choose another place") from None


def _toml(data: Mapping[str, Any]) -> str:
    """TOML with short lists on one line, where the writer would give a point five."""
    import tomli_w

    def join(match: re.Match[str]) -> str:
        items = [line.strip()[:-1] for line in match[1].split("\n")[:-1]]
        line = f"[{', '.join(items)}]"
        return line if len(line) <= _WIDEST_ARRAY else match[0]

    return _ARRAY.sub(join, _ARRAY.sub(join, tomli_w.dumps(data)))
