"""From what the user asks to see, to a matplotlib figure. None of this needs a display or OpenGL."""

from importlib import import_module

import matplotlib
from matplotlib.figure import Figure

from femcore.model import Model
from femcore.results import LimitResult, PushoverResult, Results, StaticResult
from femcore.results.finding import Finding
from femcore.view import chart, drawings, joint_charts, sheet, wall_sheet
from femcore.view.request import Request, first_run, matching_runs, model_of
from femcore.view.scene import TITLES
from femcore.view.situation import Situation, mechanism_of, state_of
from femcore.view.soil_charts import draw_soil


def build_figure(
    source: Model | Results, request: Request, what: str, canvas: Figure | None = None
) -> Figure:
    """Draw the flat picture ``what``. Of several runs that fit, the first is drawn; for curves, all."""
    canvas = Figure() if canvas is None else canvas
    request.refuse(f"the picture {what!r}", "arch" if what in ("walls", "damage") else "wall")
    request.refuse(f"the picture {what!r}, only to the model", "sections", "load")
    if what == "curve":
        request.refuse("capacity curves", "mode", "step", "scale", "labels", "axes", "arch", "solid")
        request.refuse("capacity curves, which show that run too", "no_tension")
        runs = matching_runs(source, request)
        assert isinstance(source, Results)
        return chart.draw_curves(source, runs, canvas)
    request.refuse(f"the picture {what!r}", "mode", "axes", "solid")
    with matplotlib.rc_context(sheet.LITERAL):
        if what == "walls":
            request.refuse("the model", "run", "step", "scale", "no_tension")
            wall_sheet.draw_walls(canvas, *model_of(source, request), request)
        elif what == "elevation":
            request.refuse("the model", "run", "step", "scale", "no_tension")
            model, title = model_of(source, request)
            drawings.draw_situation(canvas, model, title, Situation(), request.arch, request.labels)
        else:
            _draw_result(canvas, source, request, what)
    return canvas


def _draw_result(canvas: Figure, source: Model | Results, request: Request, what: str) -> None:
    model, _ = model_of(source, request)
    name, result = first_run(source, request)
    if isinstance(result, Finding):
        request.refuse(f"the picture {what!r}", "step", "arch")
        import_module(f"femcore.view.{result.type}_chart").draw(canvas, model, name, result, request)
        return
    assert isinstance(result, StaticResult | PushoverResult | LimitResult)
    if not isinstance(result, PushoverResult):
        request.refuse(f"{name!r}, which is not a pushover", "step")
    if what in ("piles", "beds") and not isinstance(result, LimitResult):
        draw_soil(canvas, model, name, result, request, what)
        return
    title = f"{name}: {TITLES[what]}"
    if what == "damage" and isinstance(result, PushoverResult):
        wall_sheet.draw_damage(canvas, model, title, result, request)
    elif what == "spreading" and isinstance(result, StaticResult):
        request.refuse("the spreading curve", "scale", "labels", "arch")
        joint_charts.draw_spreading(canvas, model, title, result)
    elif what == "thrust_range" and isinstance(result, LimitResult):
        request.refuse("the range of thrust", "scale")
        drawings.draw_thrust_range(canvas, model, title, result, request.arch, request.labels)
    elif what == "mechanism" and result.mechanism is not None:
        request.refuse("a mechanism", "step")
        situation = mechanism_of(model, result, result.mechanism, request.scale)
        drawings.draw_situation(canvas, model, title, situation, request.arch, request.labels)
    elif what == "joints":
        request.refuse("the charts of joints", "scale", "labels")
        situation = state_of(model, result, request.step, name)
        joint_charts.draw_joints(canvas, model, title, situation, request.arch)
    else:
        situation = state_of(model, result, request.step, name)
        request.size_thrust_picture(situation)
        drawings.draw_situation(canvas, model, title, situation, request.arch, request.labels)
