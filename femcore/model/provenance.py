"""What a report says of a model as a whole: its checksum, and the keys that it leaves at their defaults."""

import hashlib
import json
from collections.abc import Container, Iterator
from typing import Any

from femcore.model.definition import TABLES, Definition, Member
from femcore.model.fields import Record
from femcore.model.model import Model
from femcore.model.surfaces.records import Shell


def checksum(model: Model) -> str:
    """SHA-256 of its tables and of what it took from other files. Comments and layout do not count."""
    model.resolve()
    content = json.dumps([model.to_dict(), sorted(model._attachments.kept.items())], separators=(",", ":"))
    return hashlib.sha256(content.encode()).hexdigest()


def _plain(value: Any) -> Any:
    if isinstance(value, Record):
        return {key: _plain(item) for key, item in value if item is not None}
    return [_plain(item) for item in value] if isinstance(value, tuple) else value


def _defaults(record: Any, prefix: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(record, Member | Shell):
        record = record.keys
    for key, value in record if isinstance(record, Record) else ():
        if key in record.model_fields_set:
            yield from _defaults(value, f"{prefix}{key}.")
        elif (plain := _plain(value)) not in (None, "", [], {}):
            yield prefix + key, plain


def _entries(definition: Definition, analyses: Container[str]) -> Iterator[tuple[str, str, Any]]:
    yield "site", "site", definition.site
    for table in TABLES:
        for name, record in getattr(definition, table).items():
            if table != "analyses" or name in analyses:
                yield table, name, record


def defaults_used(model: Model, analyses: Container[str]) -> list[tuple[str, list[str], dict[str, Any]]]:
    """Each table, with the names of its entries that take the same defaults, and those defaults."""
    groups: dict[tuple[str, str], tuple[list[str], dict[str, Any]]] = {}
    known: dict[int, dict[str, Any]] = {}  # members that are typed alike share their record
    models = {"": model} | {f" ({name})": model.variant(name) for name in model.resolve().variants}
    for label, own in models.items():
        for table, name, record in _entries(own._document.definition, () if label else analyses):
            shared = id(record.keys if isinstance(record, Member | Shell) else record)
            if shared not in known:
                known[shared] = dict(_defaults(record))
            if keys := known[shared]:
                names = groups.setdefault((table, repr(keys)), ([], keys))[0]
                if not label or name not in names:
                    names.append(name + label)
    return [(table, names, keys) for (table, _), (names, keys) in groups.items()]
