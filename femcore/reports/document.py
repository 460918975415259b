"""A report as plain blocks, which ``page`` sets as HTML and ``word`` as DOCX."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from femcore.reports.language import Language
from femcore.view.scene import figure

Cell = str | float | int | None


@dataclass(frozen=True)
class Heading:
    """Level 1 is a chapter."""

    level: int
    text: str


@dataclass(frozen=True)
class Paragraph:
    """Its ``style`` is empty, "lead", "alert", "small", "label" or "blank"."""

    text: str
    style: str = ""


@dataclass(frozen=True)
class Items:
    """A list."""

    lines: Sequence[str]
    style: str = ""


@dataclass(frozen=True)
class Table:
    """``numeric`` flags the columns that are set to the right, and ``flagged`` the rows that fall short."""

    caption: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[bool]
    flagged: frozenset[int]


@dataclass(frozen=True)
class Picture:
    """A PNG, with its width as a share of the page's."""

    caption: str
    alerts: Sequence[str]
    png: bytes
    width: float


@dataclass(frozen=True)
class Live:
    """The view in three dimensions, which only a screen shows."""

    fragment: str


Block = Heading | Paragraph | Items | Table | Picture | Live


class Number(str):
    """Text that stands for a number, such as "≥ 0.600"."""


def shown(cell: Cell) -> str:
    """A dash stands for a value that does not exist."""
    if cell is None or (isinstance(cell, float) and math.isnan(cell)):
        return "–"
    if isinstance(cell, float):
        return figure(cell).replace("inf", "∞")
    return str(cell)


@dataclass
class Document:
    """Headings, captions and paragraphs are written in English, and translated here. Cells are not, since
    most are the user's names: pass those that are ours through ``say``."""

    title: str
    say: Language
    blocks: list[Block] = field(default_factory=list)
    _numbers: list[int] = field(default_factory=lambda: [0, 0])

    def chapter(self, text: str) -> None:
        """Begin one."""
        self._numbers = [self._numbers[0] + 1, 0]
        self.blocks.append(Heading(1, f"{self._numbers[0]}  {self.say(text)}"))

    def section(self, text: str, name: str = "") -> None:
        """Begin one; ``name`` is that of an analysis or a variant."""
        self._numbers[1] += 1
        words = ": ".join(filter(None, (self.say(text), name)))
        self.blocks.append(Heading(2, f"{self._numbers[0]}.{self._numbers[1]}  {words}"))

    def text(self, text: str, style: str = "") -> None:
        """Add a paragraph."""
        self.blocks.append(Paragraph(self.say(text), style))

    def quote(self, text: str, style: str = "") -> None:
        """Add a paragraph that is the user's own, or is already in the report's language."""
        self.blocks.append(Paragraph(text, style))

    def items(self, lines: Iterable[str], style: str = "") -> None:
        """Add a list of lines that are already in the report's language."""
        if listed := list(lines):
            self.blocks.append(Items(listed, style))

    def table(
        self,
        caption: str,
        header: Sequence[str],
        rows: Iterable[Sequence[Cell]],
        flagged: Iterable[bool] = (),
        most: int | None = None,
        of: int = 0,
    ) -> None:
        """Add a table, unless it is empty. A column with nothing in it is left out. It shows ``most`` of
        the rows, which may be only the first ``of`` more."""
        listed = list(rows)
        if not listed:
            return
        caption = self.say(caption)
        if most is not None and (of := max(of, len(listed))) > most:
            caption += ". " + self.say(f"The first {most} of {of}; `femcore export` writes them all.")
        listed = listed[:most]
        used = [k for k in range(len(header)) if any(shown(row[k]) not in ("", "–") for row in listed)]
        numeric = [any(isinstance(row[k], float | int | Number) for row in listed) for k in used]
        cells = [[shown(row[k]) for k in used] for row in listed]
        marks = frozenset(k for k, flag in enumerate(flagged) if flag)
        self.blocks.append(Table(caption, [self.say(header[k]) for k in used], cells, numeric, marks))
