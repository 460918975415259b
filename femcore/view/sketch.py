"""A scene drawn by matplotlib, from back to front. It needs no graphics library, and so serves reports."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from femcore.arrays import Floats
from femcore.view import sheet
from femcore.view.scene import DARK, Faces, Labels, Lines, Markers, Scene

_OUTLINES = {
    "sphere": [
        (np.cos(turn) / 2, np.sin(turn) / 2) for turn in np.linspace(0, 2 * np.pi, 12, endpoint=False)
    ],
    "cube": [(-0.42, -0.42), (0.42, -0.42), (0.42, 0.42), (-0.42, 0.42)],
    "cone": [(0.0, 0.0), (-0.55, -1.0), (0.55, -1.0)],
}
_KEYS = {"sphere": "o", "cube": "s", "cone": "^"}
LIFT = 0.012  # of the scene's size: lines and markers come forward by this, so that faces do not hide them


class _Piece(NamedTuple):
    depth: float
    outline: Floats
    fill: Any
    edge: Any
    width: float


def colours_of(layer: Lines | Faces, greatest: float) -> Floats:
    """RGBA at each point."""
    if layer.values is None:
        return np.repeat(to_rgba_array(layer.colour), len(layer.points), axis=0)
    signed, shares = isinstance(layer, Faces) and layer.signed, layer.values / (greatest or 1.0)
    return np.asarray(colormaps["RdBu"]((shares + 1) / 2) if signed else colormaps["viridis"](shares))


def _pieces(layer: Lines | Faces | Markers, frame: Floats, greatest: float, lift: float) -> Iterator[_Piece]:
    seen, clear = layer.points @ frame.T, (0.0, 0.0, 0.0, 0.0)
    if isinstance(layer, Markers):
        for x, y, depth in seen.tolist():
            outline = layer.size * np.array(_OUTLINES[layer.shape]) + (x, y)
            yield _Piece(depth + 2 * lift, outline, to_rgba_array(layer.colour)[0], (0, 0, 0, 0.5), 0.2)
        return
    colours = colours_of(layer, greatest)
    for first, last in zip(layer.start[:-1].tolist(), layer.start[1:].tolist(), strict=True):
        own = seen[first:last]
        if isinstance(layer, Lines):
            for k in range(len(own) - 1):
                depth = (own[k, 2] + own[k + 1, 2]) / 2 + lift
                yield _Piece(depth, own[k : k + 2, :2], clear, colours[first + k], 0.42 * layer.width)
            continue
        colour = colours[first:last].mean(axis=0)
        if layer.solid:
            normal = np.cross(own - own[0], np.roll(own, -1, axis=0) - own[0]).sum(axis=0)
            colour[:3] *= 0.68 + 0.32 * abs(normal @ (0.3, 0.55, 0.78)) / (np.linalg.norm(normal) or 1.0)
        colour[3] = layer.opacity
        yield _Piece(own[:, 2].mean(), own[:, :2], colour, colour if layer.opacity == 1 else clear, 0.2)


def draw_scene(canvas: Figure, scene: Scene) -> None:
    """Draw it from its usual viewpoint, with its legend."""
    frame, greatest = scene.frame(), scene.greatest()
    seen = scene.points() @ frame.T
    size = np.maximum(np.ptp(seen, axis=0), 0.05 * np.ptp(seen, axis=0).max() or 1.0)
    sheet.start_sheet(
        canvas,
        (10, float(np.clip(9 * size[1] / size[0], 2.5, 5.5)) + 1),
        scene.title,
        scene.captions,
        scene.alerts,
    )
    axes, lift = canvas.subplots(), LIFT * float(np.linalg.norm(size))
    layers = [layer for layer in scene.layers if not isinstance(layer, Labels)]
    pieces = sorted(
        (p for layer in layers for p in _pieces(layer, frame, greatest, lift)), key=lambda p: p.depth
    )
    if pieces:
        _, outlines, fills, edges, widths = zip(*pieces, strict=True)
        axes.add_collection(PolyCollection(outlines, facecolors=fills, edgecolors=edges, linewidths=widths))
    keys: dict[str, Line2D] = {}
    for layer in scene.layers:
        if isinstance(layer, Labels):
            for (x, y, _), text in zip((layer.points @ frame.T).tolist(), layer.texts, strict=True):
                axes.text(x, y, text, fontsize=7, color=layer.colour)
        elif isinstance(layer, Markers):
            keys[layer.legend] = Line2D(
                [], [], color=layer.colour, marker=_KEYS[layer.shape], linestyle="none"
            )
        elif layer.values is None:
            keys[layer.legend] = Line2D(
                [], [], color=layer.colour, linewidth=2 if isinstance(layer, Lines) else 7
            )
    if valued := scene.valued():
        signed = isinstance(valued[0], Faces) and valued[0].signed
        scale = ScalarMappable(
            Normalize(-greatest * signed, greatest or 1.0), "RdBu" if signed else "viridis"
        )
        canvas.colorbar(scale, ax=axes, shrink=0.6, label=valued[0].legend)
    keys.pop("", None)
    if keys:
        canvas.legend(keys.values(), keys, loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    low, margin = seen.min(axis=0), 0.04 * size.max()
    for axis, way in zip("XYZ", frame.T[:, :2] * 1.5 * margin, strict=True):
        if np.linalg.norm(way) > 0.1 * margin:
            start = low[:2] - margin
            axes.plot(*np.array([start, start + way]).T, color=DARK, linewidth=0.8)
            x, y = start + 1.3 * way
            axes.text(x, y, axis, fontsize=8, ha="center", va="center", color=DARK)
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()
