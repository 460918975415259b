"""The chart of capacity curves, drawn by matplotlib with no display."""

import io
import math
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from femcore.results import PushoverResult, Results
from femcore.view.probe import NO_DISPLAY
from femcore.view.scene import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, ViewError, figure

if TYPE_CHECKING:
    from femcore.view.request import Run

_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, BLACK)
_DASHES = ("-", (0, (6, 1.5)), (0, (4, 1, 1, 1)), (0, (2, 1)), (0, (8, 1, 1, 1, 1, 1)))
_DIRECTIONS = ("+x", "-x", "+y", "-y", "+z", "-z")
_MARKS: dict[str, dict[str, Any]] = {
    "peak": {"marker": "^", "markersize": 8},
    "ultimate": {"marker": "o", "markersize": 7},
    "end of run: the ultimate lies beyond": {"marker": ">", "markersize": 8, "markerfacecolor": "white"},
    "not converged: no capacity": {"marker": "X", "markersize": 12, "color": VERMILION},
}
_PEAK, _ULTIMATE, _BEYOND, _FAILED = _MARKS


def draw_curves(results: Results, runs: Sequence["Run"], canvas: Figure | None = None) -> Figure:
    """Draw the pushovers among ``runs``: one panel per direction, all on the same scales."""
    pushes = [(names, run) for names, run in runs if isinstance(run, PushoverResult)]
    one_set = len({names[0] for names, _ in pushes}) == 1
    panels: dict[str, list[tuple[str, PushoverResult]]] = {}
    for names, run in pushes:
        panels.setdefault(run.direction, []).append((names[-1] if one_set else " / ".join(names), run))
    order = sorted(panels, key=lambda name: (*_DIRECTIONS, name).index(name))
    columns = min(len(order), 2)
    rows = math.ceil(len(order) / columns)
    scale = results.resolved.scale
    canvas = Figure() if canvas is None else canvas
    canvas.set_layout_engine("constrained")
    legend_height = 0.2 * max(map(len, panels.values()))
    canvas.set_size_inches(2.5 + 5.5 * columns, 1.4 + rows * (3.6 + legend_height))
    used: set[str] = set()
    with matplotlib.rc_context({"text.parse_math": False}):
        first = None
        for index, direction in enumerate(order, start=1):
            axes = canvas.add_subplot(rows, columns, index, sharex=first, sharey=first)
            first = first or axes
            used |= _panel(axes, panels[direction], scale.force, scale.length)
            axes.set(xlabel=f"Control displacement ({scale.length})", ylabel=f"Base shear ({scale.force})")
            axes.set_title(f"Push {direction}", loc="left", fontweight="bold", fontsize=11)
        if first is not None:
            first.set_xlim(left=min(0.0, *(run.displacement.min(initial=0) for _, run in pushes)))
            first.set_ylim(bottom=min(0.0, *(run.base_shear.min(initial=0) for _, run in pushes)))
        canvas.suptitle(f"Capacity {'curves' if len(pushes) > 1 else 'curve'}: {results.title}", wrap=True)
        keys = [_mark([], [], name, GREY) for name in _MARKS if name in used]
        if "sub-curve" in used:
            keys.append(Line2D([], [], color=GREY, linewidth=0.7, label="sub-curve"))
        if keys:
            canvas.legend(
                handles=keys, loc="outside lower center", ncols=len(keys), frameon=False, fontsize=9
            )
    return canvas


def _mark(x: list[float], y: list[float], name: str, colour: str) -> Line2D:
    style: dict[str, Any] = {
        "color": colour,
        "linestyle": "none",
        "markeredgecolor": BLACK,
        "markeredgewidth": 0.7,
    }
    return Line2D(x, y, label=name, zorder=4, clip_on=False, **(style | _MARKS[name]))


def _panel(axes: Axes, pushes: list[tuple[str, PushoverResult]], force: str, length: str) -> set[str]:
    """Draw some curves with their legend, and return the names of the symbols used."""
    used, handles, labels = set(), [], []
    for index, (name, run) in enumerate(pushes):
        colour, dashes = _COLOURS[index % len(_COLOURS)], _DASHES[index % len(_DASHES)]
        # A sub-curve that goes on from the last one lies on the curve; one reloaded from gravity does not.
        if any(part.displacement.min(initial=1) <= 0 for part in run.sub_curves[1:]):
            used.add("sub-curve")
            for part in run.sub_curves:
                axes.plot(part.displacement, part.base_shear, color=colour, linewidth=0.6, alpha=0.45)
        handles += axes.plot(run.displacement, run.base_shear, color=colour, linestyle=dashes, linewidth=1.7)
        labels.append(f"{name}: {_outcome(run, force, length)}")
        for mark, (x, y) in _points(run).items():
            used.add(mark)
            axes.add_line(_mark([x], [y], mark, colour))
    axes.grid(color="#E4E4E4")
    axes.spines[["top", "right"]].set_visible(False)
    legend = axes.legend(
        handles, [""] * len(labels), loc="upper left", bbox_to_anchor=(0, -0.16), frameon=False, fontsize=9
    )
    for text, label, (_, run) in zip(legend.get_texts(), labels, pushes, strict=True):
        text.set_text(label)  # set afterwards, because a legend drops labels that start with an underscore
        if run.status in ("not_converged", "unstable_under_gravity"):
            text.set(color=VERMILION, fontweight="bold")
    return used


def _points(run: PushoverResult) -> dict[str, tuple[float, float]]:
    if run.status == "not_converged":
        return {_FAILED: (run.displacement[-1], run.base_shear[-1]) if len(run.displacement) else (0.0, 0.0)}
    points = {}
    if run.peak is not None:
        points[_PEAK] = (run.peak.displacement, run.peak.base_shear)
    if run.ultimate is not None:
        mark = _BEYOND if run.ultimate.reason == "end_of_run" else _ULTIMATE
        points[mark] = (run.ultimate.displacement, run.ultimate.base_shear)
    return points


def _outcome(run: PushoverResult, force: str, length: str) -> str:
    if run.status == "not_converged":
        return "NOT CONVERGED"
    parts = []
    if run.peak is not None:
        parts.append(f"peak {figure(run.peak.base_shear)} {force}")
    if run.ultimate is not None:
        bound = "≥ " if run.ultimate.reason == "end_of_run" else ""
        parts.append(f"ultimate {bound}{figure(run.ultimate.displacement)} {length}")
    if run.status != "target" or not parts:
        parts.append(run.status.replace("_", " "))
    return ", ".join(parts)


def png_of(canvas: Figure) -> bytes:
    """The chart as a PNG file's bytes."""
    content = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a name in a script that the font lacks
        canvas.savefig(content, format="png", dpi=120)
    return content.getvalue()


def open_window(results: Results, runs: Sequence["Run"]) -> None:
    """Show the chart until the user closes the window."""
    from matplotlib import pyplot

    if pyplot.get_backend().lower() == "agg":
        raise ViewError(f"{NO_DISPLAY} A window for charts also needs Tk or Qt (pip install PySide6).")
    draw_curves(results, runs, pyplot.figure())
    pyplot.show()
