"""The chart of capacity curves, drawn by matplotlib with no display."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from femcore.model.resolved import Scale
from femcore.results import PushoverResult, Results
from femcore.view import sheet
from femcore.view.scene import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, figure
from femcore.view.wording import outcome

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
_EVENTS = {  # of joints, by kind
    "open": ("joint opens", "|", 6),
    "close": ("joint closes", "_", 6),
    "hinge": ("hinge forms", "o", 5),
    "slide": ("joint slides", "D", 5),
    "crush": ("joint crushes", "x", 7),
    "failure": ("joint fails", "s", 5),
}
_MARKS |= {
    name: {"marker": marker, "markersize": size, "markerfacecolor": "white"}
    for name, marker, size in _EVENTS.values()
}
_LINES: dict[str, dict[str, Any]] = {
    "sub-curve": {"linewidth": 0.7},
    "limit analysis": {"linewidth": 1.0, "linestyle": (0, (10, 4))},
    "without joint tension": {"linewidth": 1.7, "linestyle": (0, (1, 1.5))},
}
_, _LIMIT, _NO_TENSION = _LINES
_LEGEND_WIDTH = 80  # characters
_FEW_EVENTS = 8  # up to this many hinges, slides and failures on a lone curve are named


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
    legend_height = max(
        sum(0.04 + 0.16 * len(_legend_lines(*own, scale)) for own in panel) for panel in panels.values()
    )
    canvas.set_size_inches(2.5 + 5.5 * columns, 1.4 + rows * (3.6 + legend_height))
    used: set[str] = set()
    with matplotlib.rc_context(sheet.LITERAL):
        first = None
        for index, direction in enumerate(order, start=1):
            axes = canvas.add_subplot(rows, columns, index, sharex=first, sharey=first)
            first = first or axes
            used |= _panel(axes, panels[direction], scale)
            axes.set(xlabel=f"Control displacement ({scale.length})", ylabel=f"Base shear ({scale.force})")
            axes.set_title(f"Push {direction}", loc="left", fontweight="bold", fontsize=11)
        if first is not None:
            first.set_xlim(left=min(0.0, *(run.displacement.min(initial=0) for _, run in pushes)))
            first.set_ylim(bottom=min(0.0, *(run.base_shear.min(initial=0) for _, run in pushes)))
        title = f"Capacity {'curves' if len(pushes) > 1 else 'curve'}: {results.title}"
        canvas.suptitle("\n".join(sheet.title_lines(title, canvas.get_figwidth())))
        keys = [_mark([], [], name, GREY) for name in _MARKS if name in used]
        keys += [Line2D([], [], color=GREY, label=name, **_LINES[name]) for name in _LINES if name in used]
        if keys:
            canvas.legend(
                handles=keys,
                loc="outside lower center",
                ncols=min(len(keys), 4 * columns),
                frameon=False,
                fontsize=9,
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


def _panel(axes: Axes, pushes: list[tuple[str, PushoverResult]], scale: Scale) -> set[str]:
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
        labels.append("\n".join(_legend_lines(name, run, scale)))
        used |= _comparisons(axes, run, colour) | _joint_events(
            axes, run, colour, scale.force, named=len(pushes) == 1
        )
        for mark, (x, y) in _points(run).items():
            used.add(mark)
            axes.add_line(_mark([x], [y], mark, colour))
    sheet.tidy(axes)
    weights = {run.weight if run.joints is not None else None for _, run in pushes}
    if len(weights) == 1 and (weight := weights.pop()):
        ratio = axes.secondary_yaxis(
            "right", (lambda shear: np.divide(shear, weight), lambda share: np.multiply(share, weight))
        )
        ratio.set_ylabel("Multiplier (base shear / weight)")
    legend = axes.legend(
        handles, [""] * len(labels), loc="upper left", bbox_to_anchor=(0, -0.16), frameon=False, fontsize=9
    )
    for text, label, (_, run) in zip(legend.get_texts(), labels, pushes, strict=True):
        text.set_text(label)  # set afterwards, because a legend drops labels that start with an underscore
        if run.status in ("not_converged", "unstable_under_gravity"):
            text.set(color=VERMILION, fontweight="bold")
    return used


def _legend_lines(name: str, run: PushoverResult, scale: Scale) -> list[str]:
    """A curve's answers, and those that it is to be compared with, in lines that fit under its panel."""
    others = ((_LIMIT, run.limit), (_NO_TENSION, run.no_tension))
    lines = [f"{name}: {_outcome(run, scale.force, scale.length)}"]
    lines += [f"{label}: {outcome(other, scale)}" for label, other in others if other is not None]
    wrapped: list[str] = []
    for first, *rest in (line.split(", ") for line in lines):  # only at commas, so that it can be translated
        wrapped.append(first)
        for part in rest:
            fits = len(wrapped[-1]) + len(part) <= _LEGEND_WIDTH
            wrapped[-1:] = [f"{wrapped[-1]}, {part}"] if fits else [wrapped[-1], part]
    return wrapped


def _comparisons(axes: Axes, run: PushoverResult, colour: str) -> set[str]:
    used = set()
    if run.limit is not None and run.limit.base_shear is not None:
        axes.axhline(run.limit.base_shear, color=colour, **_LINES[_LIMIT])
        axes.update_datalim([(0.0, run.limit.base_shear)])
        used.add(_LIMIT)
    if (other := run.no_tension) is not None and len(other.displacement):
        axes.plot(other.displacement, other.base_shear, color=colour, **_LINES[_NO_TENSION])
        used.add(_NO_TENSION)
        for mark, (x, y) in _points(other).items():
            if mark != _PEAK:
                used.add(mark)
                axes.add_line(_mark([x], [y], mark, colour))
    return used


def _joint_events(axes: Axes, run: PushoverResult, colour: str, force: str, named: bool) -> set[str]:
    joints = set() if run.joints is None else set(run.joints.layout.names)
    events = [e for e in run.events if e.kind in _EVENTS and e.member in joints and not e.under_gravity]
    for kind, (name, _, _) in _EVENTS.items():
        if chosen := [event for event in events if event.kind == kind]:
            mark = _mark([e.displacement for e in chosen], [e.base_shear for e in chosen], name, colour)
            axes.add_line(mark).set_zorder(3)
    notable = [event for event in events if event.kind not in ("open", "close")]
    if named and 0 < len(notable) <= _FEW_EVENTS:
        lines = [
            f"{' '.join(filter(None, (event.kind, event.member, event.end)))}: {figure(event.base_shear)}"
            for event in notable
        ]
        text = "\n".join([f"Joint events, at base shear ({force})", *lines])
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8}
        axes.text(0.98, 0.03, text, transform=axes.transAxes, ha="right", va="bottom", fontsize=8, bbox=box)
    return {_EVENTS[event.kind][0] for event in events}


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
        if run.multiplier is not None and (run.joints is not None or run.limit is not None):
            parts.append(f"multiplier {figure(run.multiplier)}")
    if run.ultimate is not None:
        bound = "≥ " if run.ultimate.reason == "end_of_run" else ""
        parts.append(f"ultimate {bound}{figure(run.ultimate.displacement)} {length}")
    if run.status != "target" or not parts:
        parts.append(run.status.replace("_", " "))
    return ", ".join(parts)
