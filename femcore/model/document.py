"""A model's contents as they were typed, kept in step with their checked records."""

from collections.abc import Mapping
from typing import Any, Literal

from femcore.errors import ModelError
from femcore.model.action_records import CaseKeys
from femcore.model.attachments import Attachments
from femcore.model.building_records import GridEntry
from femcore.model.checks import check_all, check_entry
from femcore.model.combinations import generate
from femcore.model.definition import TABLES, Definition, Reader, scale_of, validate
from femcore.model.fields import Count, Record
from femcore.model.files import name_of, plain
from femcore.model.messages import Faults, Findings, explain, shown, unknown
from femcore.model.property_records import Units
from femcore.model.site_records import Site

FORMAT = 1
# These move or create members, so everything that names a member is checked again.
_LAYOUT_TABLES = ("storeys", "walls", "columns", "beams")


class Header(Record):
    format: Count = FORMAT
    name: str | None = None
    title: str | None = None
    description: str | None = None
    units: Units = Units()
    plane: Literal["xz"] | None = None
    mass_from: str | None = None
    omissions: tuple[str, ...] = ()  # what a conversion left out; each is repeated as a warning


def _read_header(typed: Mapping[str, Any]) -> Header:
    if type(typed.get("format")) is int and typed["format"] > FORMAT:
        raise Faults(
            f"format: {typed['format']} is newer than this version reads ({FORMAT}); upgrade femcore"
        )
    known = (*Header.model_fields, "grid", "site", *TABLES)
    lines = [unknown("key", key, known) for key in typed if key not in known]
    try:
        header: Header = validate(Header, {k: v for k, v in typed.items() if k in Header.model_fields}, "")
    except Faults as faults:
        raise Faults(*lines, *(line.removeprefix(".") for line in faults.lines)) from None
    if header.name is not None and (not header.name.strip(". ") or set(header.name) & set("/\\\0")):
        lines.append(f"name: {header.name!r} cannot name the results file; leave out slashes, or use `title`")
    if lines:
        raise Faults(*lines)
    return header


class Document:
    """Typed data, its records and its scope. A change that is refused leaves all three as they were."""

    def __init__(self, data: Any, attachments: Attachments | None = None) -> None:
        if not isinstance(data, Mapping):
            raise Faults(f"a model is a table of keys, not {shown(data)}; see the model reference")
        findings = Findings()
        self.typed: dict[str, Any] = {}
        for key, value in data.items():
            with findings.about(str(key)):
                if value is not None and key != "$schema":  # that is for an editor
                    self.typed[key] = plain(value)
        findings.stop_at_faults()
        header = _read_header(self.typed)
        self.name = header.name
        self.typed = {key: value for key, value in self.typed.items() if key != "format"}
        self.definition = Definition(scale_of(header.units), header.plane, header.mass_from)
        self._reader = Reader(self.definition.scale)
        if "grid" in self.typed:
            with findings.about("grid"):
                self.definition.grid = validate(GridEntry, self.typed["grid"], "grid", self._reader.size)
        if "site" in self.typed:
            with findings.about("site"):
                site = validate(Site, self.typed["site"], "site", self._reader.size)
                self.definition.site = site if site.is_seismic else None
                self.definition.climate = self._reader.climate = site
        for table in TABLES:
            findings.faults += self._read_table(table)
        findings.stop_at_faults()
        generate(self.definition)
        self.scope = check_all(self.definition, attachments=attachments)

    def _read_table(self, table: str) -> list[str]:
        entries, records = self.typed.get(table, {}), getattr(self.definition, table)
        if not isinstance(entries, dict):
            return [f"{table}: {shown(entries)} is not a table; give each entry a name, as in [{table}.NAME]"]
        lines = []
        for name, value in entries.items():
            try:
                records[name] = self._reader.read(table, name, value)
            except Faults as faults:
                lines += faults.lines
                if name in Header.model_fields and not isinstance(value, list):
                    lines.append(
                        f"{table}.{name}: if this is the model's `{name}`, move it above the first table"
                    )
        if not entries:
            self.typed.pop(table, None)
        return lines

    def _read(self, table: str, name: Any, value: Any) -> tuple[str, Any, Any]:
        try:
            name = name if type(name) is str else name_of(name)
            value = plain(value)
        except ModelError as error:
            raise Faults(*explain(error, f"{table}.{name}")) from None
        return name, value, self._reader.read(table, name, value)

    def add(self, table: str, name: Any, value: Any) -> None:
        """Add a named entry to a table."""
        name, value, record = self._read(table, name, value)
        records = getattr(self.definition, table)
        if name in records:
            raise Faults(f"{table}.{name}: it is already defined; use another name, or remove it first")
        records[name] = record
        try:
            if table in _LAYOUT_TABLES:
                self.scope = check_all(self.definition, attachments=self.scope.attachments)
            else:
                check_entry(self.scope, table, name, record)
            if table == "loads":
                generate(self.definition)
        except BaseException:
            del records[name]
            raise
        self.typed.setdefault(table, {})[name] = value

    def add_loads(self, case: Any, loads: Mapping[str, Any]) -> None:
        """Append loads to a case, which is created if need be."""
        name, value, parts = self._read("loads", case, loads)
        if name not in self.definition.loads:
            self.add("loads", name, value)
            return
        typed = self.typed["loads"][name]
        if "self_weight" in value and typed.get("self_weight"):
            raise Faults(f"loads.{name}.self_weight: the case already has it; give it once, with a factor")
        check_entry(self.scope, "loads", name, parts)
        self.definition.loads[name] += parts
        try:
            if not value.keys().isdisjoint(CaseKeys.model_fields):
                generate(self.definition)
        except BaseException:
            self.definition.loads[name].pop()
            raise
        for key, item in value.items():
            if key == "self_weight" or key in CaseKeys.model_fields:
                typed[key] = item
            else:
                typed.setdefault(key, []).extend(item)

    def changed(self, key: str, value: Any) -> "Document":
        """A new document with one top-level key replaced."""
        return Document({**self.typed, key: value}, self.scope.attachments)

    def without(self, table: str, name: Any) -> "Document":
        """A new document without one entry."""
        if table not in TABLES:
            raise Faults(unknown("table", table, TABLES))
        entries, name = self.typed.get(table, {}), name_of(name)
        if name not in entries:
            raise Faults(f"{table}: {unknown('entry', name, entries)}")
        try:
            return self.changed(table, {key: value for key, value in entries.items() if key != name})
        except Faults as faults:
            raise Faults(
                f"{table}.{name}: it is still in use; first remove what needs it", *faults.lines
            ) from None
