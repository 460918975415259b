"""Drawing a scene with PyVista."""

import io
import textwrap
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pyvista
from matplotlib.image import imsave

from femcore.arrays import Floats, Integers
from femcore.view.probe import require_rendering
from femcore.view.scene import BLACK, DARK, VERMILION, Faces, Labels, Lines, Markers, Scene

_WIDTH, _HEIGHT = 1600, 1100
_ROW = 30 / _HEIGHT  # of text, as a share of the height
_FONT = str(Path(matplotlib.get_data_path()) / "fonts" / "ttf" / "DejaVuSans.ttf")  # VTK's own has no Greek
_SYMBOLS = {"sphere": "●", "cube": "■", "cone": "▲"}


def png_of(scene: Scene) -> bytes:
    """The scene as a PNG file's bytes."""
    require_rendering(window=False)
    with pyvista.vtk_verbosity("error"):  # it warns about a missing display before it falls back
        plotter: Any = pyvista.Plotter(off_screen=True, window_size=[_WIDTH, _HEIGHT])
        try:
            plotter.set_background("white")
            draw(plotter, scene, (_WIDTH, _HEIGHT), aim=True)
            pixels = plotter.screenshot(return_img=True)
        finally:
            plotter.close()
    content = io.BytesIO()
    imsave(content, pixels, format="png")
    return content.getvalue()


def draw(plotter: Any, scene: Scene, size: tuple[int, int], aim: bool) -> None:
    """Add a scene to a viewport of ``size`` pixels; with ``aim``, also set the camera."""
    legend: dict[str, tuple[str, str]] = {}
    greatest, write = scene.greatest(), partial(_text, plotter, min(size[1] / _HEIGHT, 1.0))
    if valued := scene.valued():
        write(valued[0].legend, 0.81, 0.015, 19, DARK)
    for layer in scene.layers:
        if isinstance(layer, Labels):
            continue
        if isinstance(layer, Lines):
            mesh = pyvista.PolyData(layer.points, lines=_cells(layer.start))
            plotter.add_mesh(
                mesh,
                line_width=layer.width,
                lighting=False,
                reset_camera=False,
                **_colouring(layer, greatest),
            )
            symbol = "━" if layer.values is None else ""
        elif isinstance(layer, Faces):
            _faces(plotter, layer, greatest)
            symbol = "▬" if layer.values is None else ""
        else:
            _markers(plotter, layer)
            symbol = _SYMBOLS[layer.shape]
        if layer.legend and symbol:
            legend[layer.legend] = (symbol, layer.colour)
    top = _heading(write, scene, int(96 * size[0] / size[1]))
    for row, (text, (symbol, colour)) in enumerate(legend.items(), start=1):
        write(symbol, 0.015, top - (row + 0.5) * _ROW, 20, colour)
        write(text, 0.04, top - (row + 0.5) * _ROW, 18, DARK)
    if aim:
        plotter.add_axes(color=DARK, viewport=(0, 0, 0.13, 0.17), ylabel="" if scene.plane else "Y")
        _aim(plotter, scene, top, size[0] / size[1])
    plotter.reset_camera_clipping_range()
    nudge = scene.frame()[:2].sum(axis=0) * 18 * plotter.camera.parallel_scale / _HEIGHT  # up and right
    for layer in scene.layers:
        if isinstance(layer, Labels):
            _labels(plotter, layer, nudge)


def _cells(start: Integers) -> Integers:
    """VTK's list of cells: each one's number of points, and then the points."""
    return np.insert(np.arange(start[-1]), start[:-1], np.diff(start))


def _colouring(layer: Lines | Faces, greatest: float) -> dict[str, Any]:
    """One colour, or the layer's values on the scene's one colour bar."""
    if layer.values is None:
        return {"color": layer.colour}
    bar = {"title": "", "color": DARK, "fmt": "%.3g" if greatest < 100 else "%.0f", "label_font_size": 18}
    top, signed = greatest or 1.0, isinstance(layer, Faces) and layer.signed
    return {
        "scalars": layer.values,
        "cmap": "RdBu" if signed else "viridis",
        "n_colors": 15 if signed else 256,
        "clim": (-top if signed else 0.0, top),
        "scalar_bar_args": bar | {"position_x": 0.38, "position_y": 0.015, "width": 0.42, "height": 0.05},
    }


def _faces(plotter: Any, layer: Faces, greatest: float) -> None:
    mesh = pyvista.PolyData(layer.points, faces=_cells(layer.start))
    light = {"ambient": 0.6, "diffuse": 0.45} if layer.solid else {"lighting": False}
    mesh = mesh.triangulate() if layer.solid else mesh  # an outline need not be convex
    actor = plotter.add_mesh(
        mesh, opacity=layer.opacity, reset_camera=False, **light, **_colouring(layer, greatest)
    )
    if layer.solid or layer.values is not None:  # set back a little, so that the edges drawn on it show
        actor.mapper.SetResolveCoincidentTopologyToPolygonOffset()
        actor.mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(2, 2)


def _markers(plotter: Any, layer: Markers) -> None:
    size = layer.size
    if layer.shape == "sphere":
        solid = pyvista.Sphere(radius=size / 2, theta_resolution=16, phi_resolution=12)
    elif layer.shape == "cube":
        solid = pyvista.Cube().scale(0.85 * size)
    else:
        solid = pyvista.Cone(center=(0, 0, -size / 2), direction=(0, 0, 1), height=size, radius=0.6 * size)
    mesh = pyvista.PolyData(layer.points).glyph(geom=solid, scale=False, orient=False)
    plotter.add_mesh(mesh, color=layer.colour, ambient=0.65, diffuse=0.4, reset_camera=False)


def _literal(text: str) -> str:
    """VTK reads dollars as mathematics and bars as table columns."""
    return text.replace("$", r"\$").replace("|", "¦")


def _labels(plotter: Any, layer: Labels, nudge: Floats) -> None:
    plotter.add_point_labels(
        layer.points + nudge,
        [_literal(text) for text in layer.texts],
        font_size=17,
        font_file=_FONT,
        bold=False,
        text_color=layer.colour,
        shape_color="white",
        shape_opacity=0.75,
        margin=2,
        show_points=False,
        always_visible=True,
        reset_camera=False,
    )


def _text(plotter: Any, zoom: float, text: str, x: float, y: float, size: int, colour: str) -> None:
    actor = plotter.add_text(_literal(text), position=(x, y), viewport=True, color=colour, font_file=_FONT)
    actor.GetTextProperty().SetFontSize(round(zoom * size))


def _heading(write: Callable[..., None], scene: Scene, letters: int) -> float:
    """Write the title and captions, and return the height at which they end."""
    y = 1 - 1.6 * _ROW
    write(scene.title, 0.015, y, 28, BLACK)
    for texts, colour in ((scene.alerts, VERMILION), (scene.captions, DARK)):
        for line in (line for text in texts for line in textwrap.wrap(text, letters)):
            y -= _ROW
            write(line, 0.015, y, 19, colour)
    return y


def _aim(plotter: Any, scene: Scene, top: float, shape: float) -> None:
    """Fill the space that heading and legend leave free, in a viewport ``shape`` times as wide as high."""
    frame = scene.frame()
    eye, seen = frame[2], scene.points() @ frame.T
    low, high = np.array([0.2, 0.12]), np.array([0.94, top - 0.05])
    aspect = np.array([shape, 1.0])
    height = float((np.ptp(seen, axis=0)[:2] / ((high - low) * aspect)).max()) or 1.0
    centre = (seen.min(axis=0) + seen.max(axis=0)) / 2
    centre[:2] -= ((low + high) / 2 - 0.5) * aspect * height
    plotter.enable_parallel_projection()
    plotter.camera_position = [centre @ frame + 4 * height * eye, centre @ frame, (0.0, 0.0, 1.0)]
    plotter.camera.parallel_scale = height / 2
