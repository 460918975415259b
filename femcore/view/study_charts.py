"""The charts of a study: what matters, how ζE is spread, and the fragility curves."""

import itertools
import textwrap
from collections.abc import Callable, Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from femcore.results.study import Distribution, StudyResult
from femcore.view.scene import BLACK, BLUE, DARK, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION
from femcore.view.sheet import LITERAL, png_of, start_sheet, tidy

__all__ = ["CHARTS", "png_of"]

_MOST_PANELS, _MOST_BARS = 6, 40
_COLOURS = (SKY, GREEN, VERMILION, BLACK, ORANGE, PURPLE, BLUE)


def _panels(
    result: StudyResult, what: str, count: int, caption: str, height: float = 3.6
) -> tuple[Figure, list[Axes]]:
    shown = min(count, _MOST_PANELS)
    across = 1 if what == "fragility" else min(shown, 2)
    down = -(-shown // across)
    captions = [caption, *[f"The first {shown} of {count}; summary.json has them all."] * (count > shown)]
    lost = sum(row.status != "done" for row in result.rows)
    alerts = [f"{lost} of {len(result.rows)} runs failed or did not converge."] * bool(lost)
    canvas = Figure()
    start_sheet(canvas, (10.0, height * down), f"{result.title}: {what}", captions, alerts)
    panels = [canvas.add_subplot(down, across, k + 1) for k in range(shown)]
    for axes in panels:
        tidy(axes)
    return canvas, panels


def _heading(axes: Axes, *parts: str) -> None:
    axes.set_title(textwrap.fill(", ".join(filter(None, parts)), 55), fontsize=10, loc="left")


@matplotlib.rc_context(LITERAL)
def sensitivity(result: StudyResult) -> Figure | None:
    """For each main output, the inputs by their share of its variance."""
    names = [name for name in result.headline() if name in result.sensitivity]
    if not names:
        return None
    caption = "The share that each input explains alone. ρ is its rank correlation: positive if it raises it."
    height = 1.2 + 0.35 * min(max(len(result.sensitivity[name]) for name in names), 15)
    canvas, panels = _panels(result, "what matters", len(names), caption, height)
    for axes, name in zip(panels, names, strict=False):
        ranking = result.sensitivity[name][:15]
        signs = [own.correlation for own in ranking]
        colours = [GREY if sign is None else BLUE if sign >= 0 else VERMILION for sign in signs]
        bars = axes.barh(range(len(ranking)), [100 * own.share for own in ranking], 0.6, color=colours)
        axes.bar_label(bars, ["" if sign is None else f" ρ = {sign:+.2f}" for sign in signs], fontsize=9)
        axes.set_yticks(range(len(ranking)), [textwrap.fill(own.input, 28) for own in ranking], fontsize=9)
        axes.set(xlim=(0, 125), xticks=range(0, 101, 25), xlabel="share of the variance (%)")
        axes.invert_yaxis()
        _heading(axes, name.replace("zeta", "ζE"))
    return canvas


def _by_case(spread: Sequence[Distribution]) -> list[list[Distribution]]:
    cases: dict[tuple[str, str], list[Distribution]] = {}
    for own in spread:
        cases.setdefault((own.group, own.analysis), []).append(own)
    return list(cases.values())


@matplotlib.rc_context(LITERAL)
def distribution(result: StudyResult) -> Figure | None:
    """A histogram of each assessment's ζE, at SLV if it has one."""
    cases = [
        next((own for own in case if own.state == "SLV"), case[-1]) for case in _by_case(result.distributions)
    ]
    if not cases:
        return None
    caption = "The line is the median, and the band runs from the 16th to the 84th percentile."
    canvas, panels = _panels(result, "the spread of ζE", len(cases), caption)
    for axes, own in zip(panels, cases, strict=False):
        low, high, marks = own.zeta[0], own.zeta[-1], own.percentiles
        margin = 0.05 if high - low < 1e-9 else 0.0
        bins = np.linspace(low - margin, high + margin, 2 + min(int(1.4 * len(own.zeta) ** 0.5), 30))
        axes.axvspan(marks["16"], marks["84"], color=SKY, alpha=0.2, linewidth=0)
        axes.hist(own.zeta, bins.tolist(), color=BLUE, edgecolor="white")
        axes.axvline(marks["50"], color=BLACK)
        if low < 1 < high:
            axes.axvline(1, color=VERMILION, linestyle="--")
        axes.set(xlabel=f"ζE at {own.state}", ylabel="runs")
        axes.locator_params(axis="y", integer=True)
        _heading(axes, own.analysis, own.group, f"median {marks['50']:.3g}", f"{own.below_one:.0%} below 1")
    return canvas


@matplotlib.rc_context(LITERAL)
def fragility(result: StudyResult) -> Figure | None:
    """The chance of exceeding each limit state against the peak ground acceleration."""
    cases = _by_case(result.distributions)
    if not cases:
        return None
    extra = cases[0][0].demand_dispersion
    caption = "Steps are the runs, curves the lognormal fits, and dots the site's own earthquakes. " + (
        f"The fits add a dispersion of {extra:g} in the demand."
        if extra
        else "They hold only what was varied, not the scatter between earthquakes."
    )
    canvas, panels = _panels(result, "fragility", len(cases), caption)
    end = max(max(1.15 * own.capacities[-1], 1.05 * (own.demand or 0.0)) for own in result.distributions)
    pga = np.linspace(0, end or 0.5, 600)
    for axes, case in zip(panels, cases, strict=False):
        for own, colour in zip(case, itertools.cycle(_COLOURS)):
            shares = np.arange(len(own.capacities) + 1) / len(own.capacities)
            axes.step([0, *own.capacities, pga[-1]], [*shares, 1], colour, where="post", linewidth=0.7)
            fit = f": {own.median:.3g} g, β = {own.dispersion:.2f}" if own.median else ""
            fit += f"\n{own.lower_bounds} steps are lower bounds" * bool(own.lower_bounds)
            axes.plot(pga, own.probability(pga), color=colour, linewidth=2, label=own.state + fit)
            if own.demand:
                axes.plot(own.demand, own.probability(own.demand), "o", color=colour, markeredgecolor="white")
        axes.set(xlabel="ag·S (g)", ylabel="probability of exceeding", xlim=(0, pga[-1]), ylim=(-0.02, 1.04))
        axes.legend(fontsize=8, frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
        _heading(axes, case[0].analysis, case[0].group)
    return canvas


@matplotlib.rc_context(LITERAL)
def ranking(result: StudyResult) -> Figure | None:
    """The models of a list, the weakest first."""
    names = [name for name in result.headline() if " zeta " in name]
    if not names or len({row.model for row in result.rows}) < max(len(result.rows), 2):
        return None
    height = 1.2 + 0.25 * min(len(result.rows), _MOST_BARS)
    canvas, panels = _panels(result, "the weakest first", len(names), "", height)
    for axes, name in zip(panels, names, strict=False):
        rows = sorted((row for row in result.rows if name in row.outputs), key=lambda row: row.outputs[name])
        rows = rows[:_MOST_BARS]
        values = [row.outputs[name] for row in rows]
        bars = axes.barh(range(len(rows)), values, 0.7, color=[BLUE if v >= 1 else VERMILION for v in values])
        marks = [" ≥" * (name in row.lower_bounds) + f" {row.outputs[name]:.2f}" for row in rows]
        axes.bar_label(bars, marks, fontsize=9)
        axes.set_yticks(range(len(rows)), [row.model[-40:] for row in rows], fontsize=9)
        axes.axvline(1, color=DARK, linestyle="--", linewidth=1)
        axes.set(xlabel="ζE", xlim=(0, 1.15 * max(1, *values)))
        axes.invert_yaxis()
        _heading(axes, name.replace("zeta", "ζE"))
    return canvas


CHARTS: dict[str, Callable[[StudyResult], Figure | None]] = {
    draw.__name__: draw for draw in (sensitivity, distribution, fragility, ranking)
}
