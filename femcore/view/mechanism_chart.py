"""A local mechanism: its elevation, its movement, and its capacity beside the demand."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.spatial import ConvexHull

from femcore.arrays import Floats
from femcore.model.resolved import ResolvedModel
from femcore.results.mechanism_records import MechanismBlocks, MechanismCurve, MechanismResult
from femcore.view import sheet
from femcore.view.request import Request
from femcore.view.scene import BLACK, BLUE, DARK, GREEN, GREY, ORANGE, PALE, PURPLE, STONE, VERMILION

_UP = np.array([0.0, 0.0, 1.0])
_ARROW = 0.12  # of the mechanism's size


def draw(canvas: Figure, model: ResolvedModel, name: str, result: MechanismResult, request: Request) -> None:
    """Draw as many of the three panels as the result has."""
    request.refuse("a local mechanism", "scale", "labels", "no_tension")
    length, blocks = model.scale.length, result.blocks
    count = 2 * (blocks is not None) + bool(result.states or result.curve)
    captions = [f"α0 = {result.alpha0:.3f}, e* = {result.e_star:.3f}, a0* = {result.a0_star:.3f} g"]
    for key, state in result.states.items():
        captions[0] += f"; {key}: ζE {'≥' if state.index.bound == 'upper' else '='} {state.index.zeta:.2f}"
    sheet.start_sheet(canvas, (max(4.2 * count, 7), 5), f"{name}: local mechanism", captions, result.warnings)
    panels = list(canvas.subplots(1, count, squeeze=False)[0])
    if blocks is not None:
        along = np.cross(_UP, blocks.direction)
        line = blocks.axes[0, 1] - blocks.axes[0, 0]
        _view(panels[0], blocks, np.array([along, _UP]), moved=False)
        panels[0].set(
            title="Elevation, from outside", xlabel=f"along the wall ({length})", ylabel=f"z ({length})"
        )
        if blocks.kind == "oblique_hinges" or abs(line[2]) > 0.7 * np.linalg.norm(line):
            _view(panels[1], blocks, np.eye(3)[:2], moved=True)
            panels[1].set(title="Plan", xlabel=f"x ({length})", ylabel=f"y ({length})")
        else:
            _view(panels[1], blocks, np.array([-blocks.direction, _UP]), moved=True)
            panels[1].set(title="Section", xlabel=f"inwards ({length})", ylabel=f"z ({length})")
    if result.curve is not None:
        _curve(panels[-1], result, result.curve, length)
    elif result.states:
        _bars(panels[-1], result)
    for panel in panels:
        sheet.tidy(panel)
    sheet.shared_legend(canvas, panels, columns=min(2 * count + 1, 6))


def _outline(corners: Floats) -> Floats:
    return np.asarray(corners[ConvexHull(corners, qhull_options="QJ").vertices].T)


def _view(panel: Axes, blocks: MechanismBlocks, frame: Floats, moved: bool) -> None:
    rest = blocks.points @ frame.T
    points = blocks.moved_points @ frame.T if moved else rest
    for solid in blocks.moved_solids if moved else blocks.solids:
        panel.fill(*_outline(solid @ frame.T), facecolor=STONE, edgecolor=DARK, linewidth=0.8)
    if moved:
        for solid in blocks.solids:
            panel.fill(*_outline(solid @ frame.T), fill=False, edgecolor=GREY, linestyle=":")
        masses = rest[blocks.weights > 0]
        panel.scatter(masses[:, 0], masses[:, 1], s=12, color=PALE, label="at rest", zorder=2)
        for start, end in zip(rest, points, strict=True):
            panel.plot(*np.array([start, end]).T, color=PALE, linewidth=0.8)
    for number, axis in enumerate((blocks.moved_axes if moved else blocks.axes) @ frame.T):
        marker, line, colour, label = (
            ("s", "--", GREY, "roller") if number == 2 else ("o", "-", VERMILION, "hinge")
        )
        panel.plot(*axis.T, marker=marker, linestyle=line, color=colour, markerfacecolor="white", label=label)
    for block, colour in ((1, BLUE), (2, PURPLE)):
        if (own := (blocks.blocks == block) & (blocks.weights > 0)).any():
            sizes = 10 + 130 * blocks.weights[own] / blocks.weights.max()
            across, up = points[own].T
            panel.scatter(across, up, s=sizes, color=colour, label=f"masses of block {block}", zorder=3)
    seen = np.vstack([points, blocks.axes.reshape(-1, 3) @ frame.T, blocks.solids.reshape(-1, 3) @ frame.T])
    reach = _ARROW * np.ptp(seen, axis=0).max()
    pulls = blocks.forces * np.where(blocks.weights[:, None] > 0, [1, 1, 0], 1)
    for point, pull in zip(points, pulls, strict=True):
        if pull.any():
            colour, label = (
                (ORANGE, "thrust") if pull @ blocks.direction > 0 else (GREEN, "tie or other force")
            )
            panel.plot(*point, "D", color=colour, markersize=4, label=label, zorder=4)
            _arrow(panel, point, reach * frame @ pull / np.linalg.norm(pull), colour)
    if moved:
        start = np.array([seen[:, 0].mean(), seen[:, 1].max() + reach])
        _arrow(panel, start, reach * frame @ blocks.direction, BLACK)
        panel.annotate(
            "earthquake", tuple(start), (3, 0), textcoords="offset points", fontsize=9, va="center"
        )
    panel.margins(0.1)
    panel.set_aspect("equal", adjustable="datalim")


def _arrow(panel: Axes, start: Floats, step: Floats, colour: str) -> None:
    panel.update_datalim([start, start + step])
    panel.annotate("", tuple(start + step), tuple(start), arrowprops={"arrowstyle": "->", "color": colour})


def _bars(panel: Axes, result: MechanismResult) -> None:
    places, states = np.arange(len(result.states)), result.states.values()
    panel.bar(
        places - 0.17, [state.at_ground for state in states], 0.32, color=PALE, label="demand on the ground"
    )
    panel.bar(
        places + 0.17, [state.at_height for state in states], 0.32, color=DARK, label="demand at height"
    )
    panel.axhline(result.a0_star or 0.0, color=BLUE, linewidth=2, label="capacity a0*")
    panel.set_xticks(places, list(result.states))
    panel.set(title="Demand and capacity", ylabel="acceleration (g)")


def _curve(panel: Axes, result: MechanismResult, curve: MechanismCurve, length: str) -> None:
    panel.plot(curve.displacement, curve.acceleration, color=BLUE, label="capacity curve")
    for key, colour in (("SLV", BLACK), ("SLC", GREY)):
        if (state := result.states.get(key)) is not None:
            height = np.interp(state.capacity * (1 - 1e-9), curve.displacement, curve.acceleration)
            panel.plot(state.capacity, height, "o", color=colour, label=f"{key} capacity")
            panel.axvline(state.demand, color=colour, linestyle="--", label=f"{key} demand")
    panel.set(title="Equivalent oscillator", xlabel=f"d* ({length})", ylabel="a* (g)")
    panel.set_xlim(left=0)
    panel.set_ylim(bottom=0)
