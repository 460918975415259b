"""Records to HDF5 and back.

Arrays become datasets under paths that mirror the records. Everything else goes into a JSON index, whose
nodes are a scalar, a list (a tuple), or an object tagged ``array``, ``mapping``, ``record`` or ``table``.
A record that others share is stored once, with a ``key``; later it is only ``same`` as that key.
A table is a tuple of records of one kind, stored by column. Every dataset carries a checksum.
The records that a file may hold are those of this package's modules whose names end in ``records``.
"""

import json
import mmap
from collections.abc import Mapping, Sequence
from dataclasses import fields
from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import Any
from urllib.parse import quote

import numpy as np
from numpy.typing import NDArray

from femcore.results.value import Value

_MODULES = tuple(
    import_module(f"femcore.results.{module.name}")
    for module in iter_modules([str(Path(__file__).parent)])
    if module.name.endswith("records")
)
_CHUNK_BYTES = 4 << 20
_WORTH_COMPRESSING_BYTES = 2048
_MOSTLY_ZERO = 0.5
_LEGIBLE = " +=(),:"


class UnknownContent(Exception):
    """The file holds a kind of record, or a field, that this version does not have."""


def write_array(group: Any, path: str, array: NDArray[Any]) -> None:
    """Store an array, compressed only if that is cheap: dense floats take long and hardly shrink."""
    if array.size == 0 or array.ndim == 0:
        group.create_dataset(path, data=array)
        return
    rows = min(len(array), max(1, _CHUNK_BYTES * len(array) // array.nbytes))
    mapped = _mapping_behind(array)
    sample = array if mapped is None else array[:: 1 + len(array) // 8]
    shrinks = array.nbytes > _WORTH_COMPRESSING_BYTES and (
        array.dtype.kind != "f" or np.count_nonzero(sample) < (1 - _MOSTLY_ZERO) * sample.size
    )
    compression = {"compression": "gzip", "compression_opts": 1} if shrinks else {}
    layout = {"chunks": (rows, *array.shape[1:]), "fletcher32": True, **compression}
    if mapped is None:
        group.create_dataset(path, data=array, **layout)
        return
    dataset = group.create_dataset(path, array.shape, array.dtype, **layout)
    for first in range(0, len(array), rows):
        dataset[first : first + rows] = array[first : first + rows]
        if hasattr(mmap, "MADV_DONTNEED"):  # what has been copied need not stay in memory
            mapped.madvise(mmap.MADV_DONTNEED)


def _mapping_behind(array: NDArray[Any]) -> mmap.mmap | None:
    """The read-only file that holds a long history."""
    base: object = array
    while isinstance(base, np.ndarray):
        base = base.base
    return base if isinstance(base, mmap.mmap) and memoryview(base).readonly else None


def write_json(group: Any, path: str, content: object) -> None:
    """Store JSON text as bytes; HDF5's own strings of any length have no checksum."""
    text = json.dumps(content, separators=(",", ":"))
    write_array(group, path, np.frombuffer(text.encode("ascii"), dtype=np.uint8))


def read_json(group: Any, path: str) -> Any:
    """The inverse of ``write_json``."""
    return json.loads(group[path][()].tobytes())


def _link(name: str) -> str:
    """A user's name as one HDF5 path component. No two names share one."""
    escaped = quote(name, safe=_LEGIBLE, errors="surrogatepass")
    return escaped if escaped.strip(".") else "%" + escaped


def encode(value: object, group: Any, path: str, seen: dict[int, tuple[object, str]] | None = None) -> Any:
    """Write the arrays of ``value`` below ``path``, and return its node of the index.

    ``seen`` holds the arrays and shared records written so far. An array met again is a link to the first.
    """
    seen = {} if seen is None else seen
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, np.ndarray):
        if id(value) in seen:
            group[path] = group[seen[id(value)][1]]
        else:
            write_array(group, path, value)
            seen[id(value)] = value, path
        return {"array": path}
    if isinstance(value, Value):
        if id(value) in seen:
            return {"same": seen[id(value)][1]}
        names = (f.name for f in fields(value) if f.init)
        content = {name: encode(getattr(value, name), group, f"{path}/{name}", seen) for name in names}
        node = {"record": type(value).__name__, "fields": content}
        if getattr(value, "SHARED", False):
            seen[id(value)], node["key"] = (value, path), path
        return node
    if isinstance(value, Mapping):
        return {
            "mapping": {key: encode(item, group, f"{path}/{_link(key)}", seen) for key, item in value.items()}
        }
    if isinstance(value, tuple | list):
        if value and isinstance(value[0], Value) and all(type(item) is type(value[0]) for item in value):
            columns = {
                f.name: _column([getattr(item, f.name) for item in value], group, f"{path}/{f.name}", seen)
                for f in fields(value[0])
                if f.init
            }
            return {"table": type(value[0]).__name__, "columns": columns}
        return [encode(item, group, f"{path}/{index}", seen) for index, item in enumerate(value)]
    raise TypeError(f"{path}: a {type(value).__name__} cannot be stored in a result file")


def _column(items: Sequence[Any], group: Any, path: str, seen: dict[int, tuple[object, str]]) -> Any:
    if all(isinstance(item, np.ndarray) and item.ndim == 1 for item in items):
        write_array(group, path, np.concatenate(items))
        return {"joined": path, "lengths": [len(item) for item in items]}
    return encode(items, group, path, seen)


def decode(node: Any, group: Any, shared: dict[str | None, Any] | None = None) -> Any:
    """The inverse of ``encode``. A field that the file lacks takes its default."""
    shared = {} if shared is None else shared
    if isinstance(node, list):
        return tuple(decode(item, group, shared) for item in node)
    if not isinstance(node, dict):
        return node
    if "array" in node:
        array = np.asarray(group[node["array"]][()])
        array.flags.writeable = False
        return array
    if "same" in node:
        return shared[node["same"]]
    if "joined" in node:
        return np.split(group[node["joined"]][()], np.cumsum(node["lengths"])[:-1])
    if "mapping" in node:
        return {key: decode(item, group, shared) for key, item in node["mapping"].items()}
    if "record" in node:
        kind = _kind(node["record"], node["fields"])
        record = kind(**{name: decode(item, group, shared) for name, item in node["fields"].items()})
        shared[node.get("key")] = record
        return record
    kind = _kind(node["table"], node["columns"])
    columns = [decode(column, group, shared) for column in node["columns"].values()]
    return tuple(kind(**dict(zip(node["columns"], row, strict=True))) for row in zip(*columns, strict=True))


def _kind(name: str, stored: Mapping[str, object]) -> type[Value]:
    kind = next((getattr(module, name) for module in _MODULES if hasattr(module, name)), None)
    if not (isinstance(kind, type) and issubclass(kind, Value)):
        raise UnknownContent(name)
    if extra := stored.keys() - {field.name for field in fields(kind)}:
        raise UnknownContent(f"{name}.{min(extra)}")
    return kind
