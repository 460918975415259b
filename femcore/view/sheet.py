"""The page of a matplotlib picture: its heading, its legend, and its way to a file or a window."""

import io
import textwrap
import warnings
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from femcore.view.probe import NO_DISPLAY
from femcore.view.scene import BLACK, DARK, VERMILION, ViewError

LITERAL: Any = {"text.parse_math": False}  # names may hold dollars
_ROW = 0.21  # inches
_LETTERS_PER_INCH = 12
_TITLE_ROW, _TITLE_LETTERS_PER_INCH = 0.24, 8.5


class Heading(NamedTuple):
    """The words above a picture."""

    title: str
    captions: list[str]
    alerts: list[str]


class Bare(Figure):
    """A figure that keeps its heading as text, for a document to set beside it."""

    heading = Heading("", [], [])


def title_lines(title: str, width: float) -> list[str]:
    """A title broken to fit a page of this many inches."""
    return textwrap.wrap(title, int(_TITLE_LETTERS_PER_INCH * width)) or [""]


def start_sheet(
    canvas: Figure, size: tuple[float, float], title: str, captions: Sequence[str], alerts: Sequence[str]
) -> None:
    """Size the figure for a body of ``size`` inches, and write the heading above that."""
    width, body = size
    if isinstance(canvas, Bare):
        canvas.heading = Heading(title, list(captions), list(alerts))
        canvas.set_size_inches(width, body)
        canvas.set_layout_engine(ConstrainedLayoutEngine(w_pad=0.12, h_pad=0.08))
        return
    lines = [
        (line, colour)
        for texts, colour in ((alerts, VERMILION), (captions, DARK))
        for text in texts
        for line in textwrap.wrap(text, int(_LETTERS_PER_INCH * width))
    ]
    heading = title_lines(title, width)
    extra = _TITLE_ROW * (len(heading) - 1)
    height = body + 0.5 + extra + _ROW * len(lines)
    canvas.set_size_inches(width, height)
    canvas.set_layout_engine(ConstrainedLayoutEngine(rect=(0, 0, 1, body / height), w_pad=0.12, h_pad=0.08))
    left = 0.15 / width
    for row, line in enumerate(heading):
        canvas.text(
            left, 1 - (0.33 + _TITLE_ROW * row) / height, line, fontsize=13, fontweight="bold", color=BLACK
        )
    for row, (line, colour) in enumerate(lines, start=1):
        weight = "bold" if colour == VERMILION else "normal"
        canvas.text(
            left, 1 - (0.38 + extra + _ROW * row) / height, line, fontsize=10, color=colour, fontweight=weight
        )


def shared_legend(canvas: Figure, panels: Sequence[Axes], columns: int = 4) -> None:
    """One legend under all the panels, with each label once."""
    keys: dict[str, Artist] = {}
    for axes in panels:
        handles, labels = axes.get_legend_handles_labels()
        keys |= dict(zip(labels, handles, strict=True))
    if keys:
        canvas.legend(
            list(keys.values()),
            list(keys),
            loc="outside lower center",
            ncols=columns,
            frameon=False,
            fontsize=9,
        )


def tidy(axes: Axes) -> None:
    """The look of a chart."""
    axes.grid(color="#E4E4E4")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def png_of(canvas: Figure) -> bytes:
    """The figure as a PNG file's bytes."""
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        canvas.savefig(content, format="png", dpi=120)
    return content.getvalue()


def open_window(draw: Callable[[Figure], object]) -> None:
    """Show what ``draw`` puts on a figure, until the user closes the window."""
    from matplotlib import pyplot

    if pyplot.get_backend().lower() == "agg":
        raise ViewError(f"{NO_DISPLAY} A window for charts also needs Tk or Qt (pip install PySide6).")
    draw(pyplot.figure())
    pyplot.show()
