"""Scenes for a web page: ``web.js`` draws them on a plain canvas, so the page needs no network and no GL."""

import base64
import html
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from femcore.arrays import Floats
from femcore.view.reel import Reel
from femcore.view.scene import Faces, Labels, Layer, Lines, Markers, Scene
from femcore.view.sketch import LIFT

MOST_FRAMES = 24
_MOST_POINTS = 250_000  # over the frames of one view: a large model gets fewer of them
_MOST_STATIONS = 5
_RANGE = 32_000

Words = Callable[[str], str]


def _packed(values: Any, kind: str) -> str:
    return base64.b64encode(np.asarray(values).astype(kind).tobytes()).decode()


def _thinned(layer: Lines) -> Lines:
    """Polylines with only a few of their points."""
    counts = np.diff(layer.start)
    if counts.max(initial=0) <= _MOST_STATIONS + 1:
        return layer
    shares = np.linspace(0, 1, _MOST_STATIONS)
    kept = np.rint(layer.start[:-1, None] + shares * (counts[:, None] - 1)).astype(np.int64).ravel()
    values = None if layer.values is None else layer.values[kept]
    start = _MOST_STATIONS * np.arange(len(counts) + 1)
    return Lines(layer.points[kept], start, layer.colour, layer.width, layer.legend, values)


def _layer(layer: Layer, centre: Floats, radius: float, greatest: float, words: Words) -> dict[str, Any]:
    layer = _thinned(layer) if isinstance(layer, Lines) else layer
    points = np.rint(np.nan_to_num(layer.points - centre) / radius * _RANGE)
    entry = {"points": _packed(points, "<i2"), "colour": layer.colour}
    if isinstance(layer, Labels):
        return entry | {"kind": "labels", "texts": layer.texts}
    if isinstance(layer, Markers):
        return entry | {"kind": layer.shape, "size": layer.size / radius, "legend": words(layer.legend)}
    more: dict[str, Any] = {"counts": _packed(np.diff(layer.start), "<u2"), "legend": words(layer.legend)}
    if isinstance(layer, Faces):
        more |= {"kind": "faces", "opacity": layer.opacity, "solid": layer.solid, "signed": layer.signed}
    else:
        more |= {"kind": "lines", "width": layer.width}
    if layer.values is not None:
        shares = layer.values / (greatest or 1.0)
        more["values"] = _packed(np.rint(255 * ((shares + 1) / 2 if more.get("signed") else shares)), "u1")
    return entry | more


def _view(title: str, reel: Reel, units: tuple[str, str], words: Words) -> dict[str, Any]:
    shown = reel.scene(reel.first)
    size = sum(len((_thinned(own) if isinstance(own, Lines) else own).points) for own in shown.layers)
    frames = reel.spread(int(np.clip(_MOST_POINTS // (size or 1), 4, MOST_FRAMES)))
    scenes: list[Scene] = [shown if frame == reel.first else reel.scene(frame) for frame in frames]
    points = np.vstack([scene.points() for scene in scenes])
    centre = (np.nanmin(points, axis=0) + np.nanmax(points, axis=0)) / 2
    radius = float(np.nanmax(np.linalg.norm(points - centre, axis=1))) or 1.0
    layers: dict[str, int] = {}  # what stays the same from frame to frame is stored once
    entries = []
    for frame, scene in zip(frames, scenes, strict=True):
        greatest = scene.greatest()
        own = (json.dumps(_layer(layer, centre, radius, greatest, words)) for layer in scene.layers)
        entries.append(
            {
                "step": frame,
                "layers": [layers.setdefault(text, len(layers)) for text in own],
                "captions": [words(text) for text in scene.captions],
                "alerts": [words(text) for text in scene.alerts],
                "greatest": greatest,
            }
        )
    view = {
        "title": title,
        "eye": shown.frame()[2].tolist(),
        "frames": entries,
        "first": frames.index(reel.first),
    }
    if (push := reel.push) is not None:
        names = [words(f"Control displacement ({units[0]})"), words(f"Base shear ({units[1]})")]
        curve = [[float(f"{value:.5g}") for value in axis] for axis in (push.displacement, push.base_shear)]
        view |= {"curve": curve, "axes": names}
    return view | {"layers": [json.loads(text) for text in layers]}


@dataclass(frozen=True)
class WebView:
    """Some reels, ready for a page. ``data`` is JSON that is safe inside a script element."""

    data: str

    @staticmethod
    def of(reels: Mapping[str, Reel], units: tuple[str, str], words: Words = str) -> "WebView":
        """``units`` are those of length and force, and ``words`` translates."""
        maps = {
            name: [to_hex(own) for own in colormaps[name](np.linspace(0, 1, 64))]
            for name in ("viridis", "RdBu")
        }
        views = [_view(title, reel, units, words) for title, reel in reels.items()]
        hint = words("Drag to turn, with Shift to move; Ctrl and the wheel zoom.")
        names = {"view": words("View"), "step": words("Step"), "hint": hint}
        text = json.dumps(
            {"views": views, "maps": maps, "lift": 2 * LIFT, "words": names}, separators=(",", ":")
        )
        return WebView(text.replace("<", "\\u003c"))

    def fragment(self) -> str:
        """The HTML, with its style and its script."""
        style, script = (
            files(__package__).joinpath(f"web.{kind}").read_text("utf-8") for kind in ("css", "js")
        )
        return (
            f'<style>{style}</style><div id="view3d"></div>'
            f'<script id="scenes" type="application/json">{self.data}</script><script>{script}</script>'
        )

    def _repr_html_(self) -> str:
        page = '<!doctype html><meta charset="utf-8"><body style="margin:0;font:14px sans-serif">'
        frame = 'sandbox="allow-scripts" style="width:100%;height:720px;border:0"'
        return f'<iframe {frame} srcdoc="{html.escape(page + self.fragment())}"></iframe>'
