"""A picture as plain data. Building one needs no graphics library; ``render`` draws it."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from femcore.arrays import Floats, Integers
from femcore.errors import FemcoreError

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, YELLOW = "#CC79A7", "#56B4E9", "#F0E442"
BLACK, DARK, GREY, PALE = "#000000", "#3C3C3C", "#8C8C8C", "#C8C8C8"
STONE, FILL, BRICK = "#EADFC4", "#A8967A", "#D9A58C"

TITLES = {
    "deformed": "deformed shape",
    "hinges": "hinge states",
    "damage": "damage",
    "stress": "joint stresses",
    "thrust": "thrust line",
    "mechanism": "mechanism",
    "thrust_range": "least and greatest thrust under gravity",
    "joints": "joint forces and stresses",
    "spreading": "thrust as the supports move",
    "n": "axial force n",
    "vy": "shear vy",
    "vz": "shear vz",
    "t": "torque t",
    "my": "bending moment my",
    "mz": "bending moment mz",
}

_EYE = (0.455, -0.78, 0.43)  # off the diagonals, so that the columns of a grid do not hide each other

Shape = Literal["sphere", "cube", "cone"]


class ViewError(FemcoreError):
    """The picture cannot be drawn as asked, or not on this machine."""


@dataclass(frozen=True)
class Lines:
    """Polylines: line ``k`` runs through ``points[start[k]:start[k + 1]]``."""

    points: Floats
    start: Integers
    colour: str
    width: float = 2.0
    legend: str = ""
    values: Floats | None = None  # one per point: colours the lines, and ``legend`` heads the colour bar


@dataclass(frozen=True)
class Faces:
    """Polygons, indexed like ``Lines``."""

    points: Floats
    start: Integers
    colour: str
    opacity: float
    legend: str = ""
    values: Floats | None = None  # as in ``Lines``
    solid: bool = False  # the surface of a body, which is lit
    signed: bool = False  # whether ``values`` have two signs, and are drawn as bands on either side of zero


@dataclass(frozen=True)
class Markers:
    """One solid of width ``size`` at each point; a cone has its tip there."""

    points: Floats
    shape: Shape
    size: float
    colour: str
    legend: str = ""


@dataclass(frozen=True)
class Labels:
    """Text at points, always in front."""

    points: Floats
    texts: list[str]
    colour: str = BLACK


Layer = Lines | Faces | Markers | Labels


@dataclass
class Scene:
    """What to draw, in model coordinates."""

    title: str
    plane: str | None
    captions: list[str] = field(default_factory=list)
    alerts: list[str] = field(default_factory=list)  # captions that must not be missed
    layers: list[Layer] = field(default_factory=list)
    turn: float = 0.0  # radians by which the usual viewpoint is turned about z
    ends: Floats | None = None  # (members, 2, 3) as they are drawn, where that is not at rest

    def points(self) -> Floats:
        """Those of every layer; at least one."""
        return np.vstack([layer.points for layer in self.layers] or [np.zeros((1, 3))])

    def valued(self) -> list[Lines | Faces]:
        """The layers that share the colour bar."""
        return [own for own in self.layers if isinstance(own, Lines | Faces) and own.values is not None]

    def greatest(self) -> float:
        """Where the colour bar ends."""
        sizes = (float(np.abs(own.values).max()) for own in self.valued() if own.values is not None)
        return max(sizes, default=0.0)

    def frame(self) -> Floats:
        """The usual viewpoint: rows point right, up and towards the eye."""
        eye = np.array([0.0, -1.0, 0.0]) if self.plane else np.array(_EYE) / np.linalg.norm(_EYE)
        cos, sin = np.cos(self.turn), np.sin(self.turn)
        eye = np.array([[cos, -sin, 0.0], [sin, cos, 0.0], [0.0, 0.0, 1.0]]) @ eye
        right = np.cross([0.0, 0.0, 1.0], eye)
        right /= np.linalg.norm(right)
        return np.array([right, np.cross(eye, right), eye])

    def add(self, *layers: Layer) -> None:
        """Add the layers that have something in them."""
        self.layers += [layer for layer in layers if len(layer.points)]


def segments(pairs: Floats, colour: str, width: float = 2.0, legend: str = "") -> Lines:
    """Straight lines from an array of shape (lines, 2, 3)."""
    return Lines(pairs.reshape(-1, 3), 2 * np.arange(len(pairs) + 1), colour, width, legend)


def triads(origins: Floats, arms: Floats, width: float) -> list[Lines]:
    """Local axes, whose ``arms`` (n, 3, 3) are x, y and z as they are drawn."""
    return [
        segments(np.stack([origins, origins + arms[:, axis]], axis=1), colour, width, f"local {'xyz'[axis]}")
        for axis, colour in enumerate((VERMILION, GREEN, BLUE))
    ]


def figure(value: float) -> str:
    """Four significant digits, or a whole number where that is longer."""
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e9 else f"{value + 0.0:.4g}"
