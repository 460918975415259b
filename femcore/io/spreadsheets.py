"""Result tables as CSV files or as one XLSX workbook. Text never becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

from femcore.errors import ResultFileError
from femcore.io.tables import Row, tables_of, unit_of
from femcore.model.resolved import Scale
from femcore.results import Results
from femcore.results.atomic import require_writable, write_whole
from femcore.results.lookup import unknown

_MOST_ROWS, _LONGEST_TITLE = 1_048_576, 31  # of a sheet
_FORMULA = tuple("=+-@\t\r")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


def export(
    results: Results, path: str | PathLike[str], *, tables: Sequence[str] = (), decimal_comma: bool = False
) -> list[Path]:
    """Write the result tables, or those named, and return the files.

    ``out.xlsx`` gets a sheet for each. ``out.csv`` stands for ``out-modes.csv`` and so on, unless just one
    table is named. ``decimal_comma`` writes CSV with semicolons, as Italian spreadsheets expect.
    """
    path, found, scale = Path(path), tables_of(results), results.resolved.scale
    if (ending := path.suffix.lower()) not in (".csv", ".xlsx"):
        raise ResultFileError(
            f"Cannot write {path}: tables are CSV or XLSX. End the name with .csv or .xlsx."
        )
    require_writable(path)
    for name in tables:
        if name not in found:
            raise unknown("table", name, list(found))
    chosen = {name: found[name] for name in tables} or found
    if not chosen:
        raise ResultFileError("The results hold no analysis, so there is no table. Run one.")
    if ending == ".xlsx":
        if decimal_comma:
            raise ResultFileError("A workbook holds numbers, not their decimal marks. Leave out that option.")
        contents = {path: _workbook(chosen, scale)}
    else:
        contents = {
            path
            if len(tables) == 1
            else path.with_stem(f"{path.stem}-{_title(name).replace(' ', '-')}"): csv_of(
                _cells(name, rows, scale), decimal_comma
            )
            for name, rows in chosen.items()
        }
    for target, content in contents.items():
        write_whole(target, content)
    return list(contents)


def _title(table: str) -> str:
    return re.sub(r"[^\w .-]", "_", table)


def _cells(table: str, rows: list[Row], scale: Scale) -> Iterator[list[Any]]:
    """The headings with their units, and then each row."""
    columns = list(dict.fromkeys(key for row in rows for key in row))
    yield [f"{key} [{unit}]" if (unit := unit_of(table, key, scale)) else key for key in columns]
    for row in rows:
        values = (row.get(key) for key in columns)
        yield [None if isinstance(value, float) and not math.isfinite(value) else value for value in values]


def csv_of(rows: Iterator[list[Any]], decimal_comma: bool = False) -> bytes:
    """The bytes of a CSV file."""

    def shown(value: Any) -> Any:
        if isinstance(value, str):
            return f"'{value}" if value.startswith(_FORMULA) else value
        return repr(value).replace(".", ",") if decimal_comma and isinstance(value, float) else value

    text = io.StringIO()
    csv.writer(text, delimiter=";" if decimal_comma else ",").writerows(map(shown, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _workbook(tables: dict[str, list[Row]], scale: Scale) -> bytes:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    for name, rows in tables.items():
        if len(rows) >= _MOST_ROWS:
            raise ResultFileError(
                f"The table {name!r} has {len(rows)} rows, more than a sheet holds. Write CSV."
            )

    def cell(sheet: Any, value: Any) -> Any:
        if not isinstance(value, str):
            return value
        text = WriteOnlyCell(sheet, _CONTROL.sub(" ", value))
        text.data_type = "s"
        return text

    book, content = Workbook(write_only=True), io.BytesIO()
    for name, rows in tables.items():
        sheet = book.create_sheet(_title(name)[: _LONGEST_TITLE - 1])
        sheet.freeze_panes = "A2"
        for row in _cells(name, rows, scale):
            sheet.append([cell(sheet, value) for value in row])
    book.save(content)
    return content.getvalue()
