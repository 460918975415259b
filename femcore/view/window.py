"""The viewer's window: a scene that turns, a slider, and a side panel with the menus."""

import io
import math
from typing import Any

import numpy as np
import pyvista

from femcore.errors import FemcoreError
from femcore.model import Model
from femcore.results import Results
from femcore.view import geometry, render
from femcore.view.choices import Choices
from femcore.view.inspection import Inspection, inspect_joint, inspect_member
from femcore.view.probe import require_rendering
from femcore.view.request import Request, first_run
from femcore.view.scene import BLUE, DARK, GREY, PURPLE, Labels, Scene, ViewError, segments
from femcore.view.side_panel import SidePanel

SIZE = (1440, 900)
_SCENE = 0.71  # its share of the width
_NEAR = 22  # pixels within which a click finds a member
_STILL = 4  # and within which the pointer has not moved
_MOST_FRAMES = 60
_KEYS = {
    "Up": ("show", -1),
    "Down": ("show", 1),
    "Prior": ("analysis", -1),
    "Next": ("analysis", 1),
    "comma": ("run", -1),
    "period": ("run", 1),
}


class Window:
    """Its handlers take their input from VTK's interactor, so a test can drive them as a user does."""

    def __init__(self, source: Model | Results, request: Request, off_screen: bool = False) -> None:
        self.choices = Choices(source, request)
        require_rendering(window=not off_screen)
        layout: Any = {"shape": (1, 2), "col_weights": [_SCENE, 1 - _SCENE], "border": False}
        self.plotter: Any = pyvista.Plotter(off_screen=off_screen, window_size=list(SIZE), **layout)
        self.plotter.set_background("white")
        self.plotter.renderers[1].SetInteractive(False)
        self.picked: int | None = None  # a member, or after those a joint
        self.inspection: Inspection | None = None
        self._opened: str | None = None
        self._alert = ""
        self._down: tuple[int, int] | None = None  # where the button went down in the scene
        style: Any = {"value": 0, "color": DARK, "slider_width": 0.025, "tube_width": 0.006}
        self.slider: Any = self.plotter.add_slider_widget(lambda _: None, (0, 1), **style)
        self.slider.SetDefaultRenderer(self.plotter.renderers[0])
        look = self.slider.GetRepresentation()
        look.GetSliderProperty().SetColor(pyvista.Color(BLUE).float_rgb)
        look.GetTubeProperty().SetColor(pyvista.Color(GREY).float_rgb)
        for place, x in ((look.GetPoint1Coordinate(), 0.14), (look.GetPoint2Coordinate(), _SCENE - 0.04)):
            place.SetCoordinateSystemToNormalizedDisplay()
            place.SetValue(x, 0.1)
        look.ShowSliderLabelOff()
        self.slider.AddObserver("InteractionEvent", self._slid)
        self.slider.AddObserver("EndInteractionEvent", self._slid)
        interactor: Any = self.plotter.iren
        for key in (*_KEYS, "Left", "Right"):
            interactor.clear_events_for_key(key)
        interactor.add_observer("LeftButtonPressEvent", self._clicked)
        interactor.add_observer("LeftButtonReleaseEvent", self._released)
        interactor.add_observer("KeyPressEvent", self._pressed)
        interactor.add_observer("ConfigureEvent", lambda *_: self._draw_side())
        self.refresh(aim=True)

    def refresh(self, aim: bool = False) -> None:
        """Draw what is chosen now."""
        choices, plotter = self.choices, self.plotter
        self.scene: Scene = choices.reel.scene(choices.frame)
        self._targets = self._pickable()
        self.inspection = self._inspect()
        if self.picked is not None and self.inspection is not None:
            ends = self._targets[self.picked]
            self.scene.add(segments(ends[None], PURPLE, 9, "selected"))
            self.scene.add(Labels(ends.mean(axis=0)[None], self.inspection.lines[:1], PURPLE))
        plotter.subplot(0, 0)
        plotter.suppress_rendering = True
        for actor in list(plotter.renderer.actors.values()):
            if actor is not self.slider.GetRepresentation():
                plotter.remove_actor(actor, reset_camera=False, render=False)
        width, height = plotter.window_size
        render.draw(plotter, self.scene, (int(width * _SCENE), height), aim)
        look = self.slider.GetRepresentation()
        look.SetMaximumValue(max(choices.reel.count - 1, 1))
        look.SetValue(choices.frame)
        self.slider.SetEnabled(choices.reel.count > 1)
        plotter.suppress_rendering = False
        self._draw_side()

    def _draw_side(self) -> None:
        width, height = self.plotter.window_size
        size = max(int(width * (1 - _SCENE)), 50), max(height, 100)
        self.side = SidePanel(size, self.choices, self._opened, self.inspection, self._alert)
        texture: Any = pyvista.Texture
        self.plotter.renderers[1].SetBackgroundTexture(texture(self.side.pixels))
        self.plotter.renderers[1].TexturedBackgroundOn()
        self.plotter.render()

    def _pickable(self) -> Any:
        """The two ends of each member as it is drawn, and of a line across each joint."""
        model = self.choices.model
        ends = geometry.axis_ends(model) if self.scene.ends is None else self.scene.ends
        if model.blockwork is None:
            return ends
        joints, count = model.blockwork.joints, len(model.blockwork.joints.names)
        half = joints.axes[:count, 2] * joints.sizes[:count, 1:] / 2
        return np.concatenate([ends, joints.centres[:count, None] + np.stack([-half, half], axis=1)])

    def _inspect(self) -> Inspection | None:
        choices = self.choices
        if self.picked is None:
            return None
        result = first_run(choices.source, choices.request)[1] if choices.solved else None
        result = None if choices.request.what == "mechanism" and choices.reel.push is None else result
        count = len(choices.model.members.names)
        if self.picked < count:
            return inspect_member(choices.model, result, self.picked, choices.frame)
        return inspect_joint(choices.model, result, self.picked - count, choices.frame)

    def on_screen(self, points: Any) -> Any:
        """Pixels from the lower left corner, and depth, of points of the scene."""
        renderer = self.plotter.renderers[0]
        matrix = renderer.camera.GetCompositeProjectionTransformMatrix(renderer.GetTiledAspectRatio(), -1, 1)
        projection = pyvista.array_from_vtkmatrix(matrix)
        seen = points @ projection[:, :3].T + projection[:, 3]
        return (seen[..., :3] / seen[..., 3:] + 1) / 2 * [*renderer.GetSize(), 1]

    def _solid_at(self, x: int, y: int) -> int | None:
        """The pier or spandrel whose face is under the pointer, which may be far from its axis."""
        model, renderer = self.choices.model, self.plotter.renderers[0]
        if not model.has_panels or (depth := renderer.GetZ(x, y)) >= 1:
            return None
        renderer.SetDisplayPoint(x, y, depth)
        renderer.DisplayToWorld()
        *point, weight = renderer.GetWorldPoint()
        members = model.members
        offsets = np.array(point) / weight - self._targets[: len(members.names)].mean(axis=1)
        local = np.abs(np.einsum("nab,nb->na", members.axes, offsets))
        halves = np.array(
            [np.abs(own.outline[0]).max(axis=0) if own.outline else (0, 0) for own in model.sections]
        )
        outside = np.maximum(local - np.column_stack([members.length / 2, halves[members.section]]), 0)
        distances = np.linalg.norm(outside, axis=1) + 1e-3 * np.linalg.norm(local, axis=1)
        distances[geometry.connections(model)] = np.inf
        return int(np.argmin(distances))

    def _pick(self, x: int, y: int) -> None:
        if (solid := self._solid_at(x, y)) is not None:
            self.picked = solid
            self.refresh()
            return
        ends = self.on_screen(self._targets)
        way = ends[:, 1] - ends[:, 0]
        along = (([x, y] - ends[:, 0, :2]) * way[:, :2]).sum(axis=1) / np.maximum(
            (way[:, :2] ** 2).sum(axis=1), 1
        )
        nearest = ends[:, 0] + along.clip(0.05, 0.95)[:, None] * way
        distances = np.linalg.norm(nearest[:, :2] - [x, y], axis=1)
        distances[geometry.connections(self.choices.model)] = np.inf
        if distances.min(initial=np.inf) <= _NEAR:  # of those under the pointer, the one in front
            self.picked = int(np.argmin(np.where(distances <= distances.min() + 2, nearest[:, 2], np.inf)))
            self.refresh()

    def _act(self, verb: str, subject: str, entry: str) -> None:
        choices, before = self.choices, self.choices.model
        self._opened, self._alert = subject if verb == "open" and subject != self._opened else None, ""
        if verb == "open":
            self._draw_side()
            return
        try:
            if verb == "switch":
                choices.switch(subject)
            elif verb == "turn":
                choices.turn(subject, int(entry))
            else:
                choices.choose(subject, entry)
        except FemcoreError as error:
            self._alert = str(error)
        self.picked = self.picked if choices.model is before else None
        self.refresh()

    def _clicked(self, *_: object) -> None:
        (x, y), (width, height) = self.plotter.iren.get_event_position(), self.plotter.window_size
        if x < width * _SCENE:
            self._down = x, y
            return
        place = (x / width - _SCENE) / (1 - _SCENE), y / height
        if action := next((spot.action for spot in self.side.spots if spot.holds(*place)), None):
            self._act(*action)

    def _released(self, *_: object) -> None:
        """A click selects; a drag only turns the scene."""
        down, self._down = self._down, None
        if down and math.dist(down, self.plotter.iren.get_event_position()) <= _STILL:
            self._pick(*down)

    def _pressed(self, *_: object) -> None:
        key = self.plotter.iren.interactor.GetKeySym()
        if key in ("Left", "Right"):
            self.go_to(self.choices.frame + (1 if key == "Right" else -1))
        elif key in _KEYS:
            menu, by = _KEYS[key]
            others = [name for name in (menu, "mode", "load") if name in self.choices.menus()]
            self._act("turn", others[0] if others and menu == "show" else menu, str(by))

    def _slid(self, *_: object) -> None:
        self.go_to(round(self.slider.GetRepresentation().GetValue()))

    def go_to(self, frame: int) -> None:
        """Show another step."""
        frame = min(max(frame, 0), self.choices.reel.count - 1)
        if frame != self.choices.frame:
            self.choices.frame = frame
            self.refresh()


def open_window(source: Model | Results, request: Request) -> None:
    """Show the viewer until the user closes it."""
    with pyvista.vtk_verbosity("error"):
        window = Window(source, request)
        window.plotter.show(title=f"femcore: {window.scene.title}")


def animation(source: Model | Results, request: Request) -> bytes:
    """A GIF of a mode, a mechanism, or a pushover with its curve beside it."""
    from PIL import Image

    with pyvista.vtk_verbosity("error"):
        window = Window(source, request, off_screen=True)
        try:
            reel, frames = window.choices.reel, []
            if reel.count == 1:
                raise ViewError("That picture does not move. Choose a mode, a pushover or a mechanism.")
            for frame in reel.spread(_MOST_FRAMES):
                window.choices.frame = frame
                window.refresh()
                pixels = window.plotter.screenshot(return_img=True)
                picture = Image.fromarray(pixels if reel.push else pixels[:, : int(SIZE[0] * _SCENE)])
                # The default palette goes by area, and would lose the colour of a single hinge.
                frames.append(picture.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE))
        finally:
            window.plotter.close()
    content = io.BytesIO()
    times = [60] * len(frames) if reel.push is None else [*[160] * (len(frames) - 1), 1500]
    frames[0].save(content, "GIF", save_all=True, append_images=frames[1:], duration=times, loop=0)
    return content.getvalue()
