"""Where a picture goes: to files, to a notebook's cell, or to a window."""

import sys
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from femcore.model import Model
from femcore.results import ModalResult, PushoverResult, Results
from femcore.results.atomic import require_writable, write_whole
from femcore.results.finding import Finding
from femcore.view import loose
from femcore.view.request import FLAT, SOLID_TOO, Request, build_scene, first_run, model_of, subject_of
from femcore.view.scene import ViewError

Target = str | PathLike[str] | None
_KINDS = {".png": "pictures are PNG", ".gif": "animations are GIF", ".vtkhdf": "time series are VTKHDF"}


def picture_path(target: str | PathLike[str], ending: str = ".png") -> Path:
    """Refuse a name with another ending, or one that cannot be written."""
    path = Path(target)
    if path.suffix.lower() != ending:  # also keeps a slip of the hand from overwriting a model or results
        raise ViewError(f"Cannot write {path}: {_KINDS[ending]} files. End the name with {ending}.")
    require_writable(path)
    return path


def _series(source: Model | Results, request: Request, path: Path) -> None:
    from femcore.results import series, storage

    if storage.holds_results(path):
        raise ViewError(f"Cannot write {path}: it is a result file. Give the time series another name.")
    result, model = first_run(source, request)[1], model_of(source, request)[0]
    build_scene(source, replace(request, solid=request.what in SOLID_TOO))  # refuses a mode that is not there
    if isinstance(result, ModalResult):
        write_whole(path, series.mode_series(model, result, request.mode or 1))
    elif isinstance(result, PushoverResult) and len(result.displacement):
        write_whole(path, series.push_series(model, result))
    else:
        raise ViewError("A time series is of a mode or a pushover with steps. Name one as `analysis`.")


def _notebook() -> Any:
    """IPython's ``display``, if this runs in a notebook."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return sys.modules["IPython.display"].display if hasattr(shell, "kernel") else None


def _flat(source: Model | Results, request: Request, what: str, png: Path | None) -> None:
    from femcore.view import flat, sheet

    request.refuse(f"the picture {what!r}, which is no contour of shells", "surface")
    figure = flat.build_figure(source, request, what)  # refuses before a window opens
    if png is not None:
        write_whole(png, sheet.png_of(figure))
    elif display := _notebook():
        display({"image/png": sheet.png_of(figure)}, raw=True)
    else:
        sheet.open_window(lambda canvas: flat.build_figure(source, request, what, canvas))


def _on_screen(source: Model | Results, request: Request) -> None:
    if isinstance(source, Model) and request == Request() and loose.refusal_of(source.resolve()):
        request = replace(request, what="mechanism")
    elif request == Request():
        request = replace(request, sections=True)
    if display := _notebook():
        from femcore.view.reel import reel_of
        from femcore.view.web import WebView

        reel, scale = reel_of(source, request), model_of(source, request)[0].scale
        display(WebView.of({reel.scene(reel.first).title: reel}, (scale.length, scale.force)))
        return
    from femcore.view import window

    window.open_window(source, request)


def deliver(source: Model | Results, request: Request, png: Target, gif: Target, series: Target) -> None:
    """Write each file that is asked for; with none, show the picture."""
    picture, film, frames = (
        None if target is None else picture_path(target, ending)
        for target, ending in zip((png, gif, series), _KINDS, strict=True)
    )
    if (
        (film or frames)
        and request.subject == "model"
        and request.what is None
        and isinstance(source, Results)
    ):
        moving = [k for k, own in source.runs() if isinstance(own, PushoverResult)]
        moving += [k for k, own in source.runs() if isinstance(own, ModalResult)]
        request = replace(request, analysis=moving[0][0]) if moving else request
    what = subject_of(source, request)
    if request.subject == "model" != what:  # there are no nodes, so it shows a finding
        request = replace(request, what=what)
    if frames is not None:
        _series(source, request, frames)
    free = what == "mechanism" and isinstance(source, Model)
    is_flat = what in FLAT and not free and not (request.solid and what in SOLID_TOO)
    if film is not None:
        if is_flat and (what not in SOLID_TOO or isinstance(first_run(source, request)[1], Finding)):
            raise ViewError(
                f"The picture {what!r} is flat, and does not move. Show hinges, deformed or mode."
            )
        from femcore.view import window

        write_whole(film, window.animation(source, request))
    if picture is None and (film or frames):
        return
    if is_flat:
        _flat(source, request, what, picture)
    elif picture is None:
        _on_screen(source, request)
    else:
        scene = build_scene(source, request)
        from femcore.view import render

        write_whole(picture, render.png_of(scene))
