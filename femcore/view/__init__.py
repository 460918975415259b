"""Pictures of a model and its results. PyVista and matplotlib load only when something is drawn."""

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, cast

from femcore.results.atomic import require_writable, write_whole
from femcore.view.scene import ViewError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from femcore.model import Model
    from femcore.results import Results

__all__ = ["ViewError", "capacity_chart", "show"]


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
    png: str | PathLike[str] | None = None,
) -> None:
    """Draw a picture in a window, or into the file ``png``.

    ``what`` is "model", "deformed", "mode", "hinges", "curve" or a section force such as "my". It comes
    from the first analysis and run that has it, unless they are named. ``mode`` counts from 1. ``step`` is
    a pushover step, "peak", "ultimate" (the default) or "last". ``scale`` is the factor on displacements;
    for modes and diagrams it multiplies the usual size. ``labels`` adds names, and ``axes`` local axes.
    """
    from femcore.view.request import Request, build_scene, matching_runs

    request = Request(what, analysis, run, mode, step, scale, labels, axes)
    path = None if png is None else _picture_path(png)
    if what == "curve":
        from femcore.view import chart

        request.refuse("capacity curves", "mode", "step", "scale", "labels", "axes")
        runs = matching_runs(source, request)
        results = cast("Results", source)
        if path is None:
            chart.open_window(results, runs)
        else:
            write_whole(path, chart.png_of(chart.draw_curves(results, runs)))
        return
    scene = build_scene(source, request)
    from femcore.view import render

    if path is None:
        render.open_window(scene)
    else:
        write_whole(path, render.png_of(scene))


def capacity_chart(results: "Results", analysis: str | None = None) -> "Figure":
    """The capacity curves of every pushover, or of one analysis, as a matplotlib figure to save or edit."""
    from femcore.view.chart import draw_curves
    from femcore.view.request import Request, matching_runs

    return draw_curves(results, matching_runs(results, Request("curve", analysis)))


def _picture_path(png: str | PathLike[str]) -> Path:
    path = Path(png)
    if path.suffix.lower() != ".png":  # also keeps a slip of the hand from overwriting a model or results
        raise ViewError(f"Cannot write {path}: pictures are PNG files. End the name with .png.")
    require_writable(path)
    return path
