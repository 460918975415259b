"""Pictures of a model and its results. PyVista and matplotlib load only when something is drawn."""

from os import PathLike
from typing import TYPE_CHECKING

from femcore.view.scene import ViewError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from femcore.model import Model
    from femcore.results import Results

__all__ = ["ViewError", "capacity_chart", "drawing", "show"]


def show(
    source: "Model | Results",
    what: str | None = None,
    *,
    analysis: str | None = None,
    run: str | None = None,
    mode: int | None = None,
    step: int | str | None = None,
    scale: float | None = None,
    labels: bool = False,
    axes: bool = False,
    arch: str | None = None,
    wall: str | None = None,
    surface: str | None = None,
    solid: bool = False,
    no_tension: bool = False,
    png: str | PathLike[str] | None = None,
    sections: bool = False,
    load: str | None = None,
    gif: str | PathLike[str] | None = None,
    series: str | PathLike[str] | None = None,
) -> None:
    """Draw a picture in a window, in a notebook's cell, or into the file ``png``.

    The window has menus for the analysis and the quantity, and a slider. ``gif`` saves a mode, a mechanism or
    a pushover as an animation, and ``series`` a mode or a pushover as a time series for ParaView.
    On the model, ``sections`` draws members and shells as solids, and ``load`` a case or a combination.
    Of a model that has not been run, "mechanism" is the free motion for which it would be refused.

    ``what`` is "model", "deformed", "mode", "hinges", "curve" or a section force such as "my". It comes
    from the first analysis and run that has it, unless they are named. ``mode`` counts from 1. ``step`` is
    a pushover step, "peak", "ultimate" (the default) or "last". ``scale`` is the factor on displacements;
    for modes and diagrams it multiplies the usual size. ``labels`` adds names, and ``axes`` local axes.

    Blocks also have "stress", and the flat pictures "elevation", "thrust", "mechanism", "thrust_range",
    "joints" and "spreading". ``arch`` chooses one arch for those; ``solid`` draws "thrust" or "mechanism"
    in three dimensions; ``no_tension`` draws the run without joint tension. A site has "spectra",
    and an assessment "performance".

    Shells have contours such as "shell_mx", and ``surface`` chooses one surface or group for those.

    Soil has "piles", their profiles with depth, "beds", their pressure and settlement, and in an analysis
    of piles "soil_curves".

    Masonry walls have the flat pictures "walls", their equivalent frames, and "damage", which ``solid`` draws
    in three dimensions. ``wall`` chooses one wall.
    """
    from femcore.view import outputs
    from femcore.view.request import Request

    request = Request(
        what,
        analysis,
        run,
        mode,
        step,
        scale,
        labels,
        axes,
        arch,
        solid,
        no_tension,
        wall,
        surface,
        sections,
        load,
    )
    outputs.deliver(source, request, png, gif, series)


def drawing(
    source: "Model | Results",
    what: str = "thrust",
    *,
    analysis: str | None = None,
    run: str | None = None,
    step: int | str | None = None,
    scale: float | None = None,
    labels: bool = False,
    arch: str | None = None,
    wall: str | None = None,
    no_tension: bool = False,
) -> "Figure":
    """One of the flat pictures of ``show``, as a matplotlib figure to save or edit. It needs no display."""
    from femcore.view.flat import build_figure
    from femcore.view.request import FLAT, Request, subject_of

    if what not in FLAT:
        raise ViewError(f"There is no flat picture called {what!r}. Choose from: {', '.join(FLAT)}.")
    request = Request(
        what, analysis, run, None, step, scale, labels, arch=arch, no_tension=no_tension, wall=wall
    )
    return build_figure(source, request, subject_of(source, request))


def capacity_chart(results: "Results", analysis: str | None = None) -> "Figure":
    """The capacity curves of every pushover, or of one analysis, as a matplotlib figure to save or edit."""
    from femcore.view.chart import draw_curves
    from femcore.view.request import Request, matching_runs

    return draw_curves(results, matching_runs(results, Request("curve", analysis)))
