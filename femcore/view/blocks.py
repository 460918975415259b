"""Solid blocks in a scene, with their joints and thrust lines."""

import numpy as np

from femcore.arrays import CRACKED, CRUSHED, DEBONDED, HINGE, RUPTURED, SEPARATED, SLIDING, Floats
from femcore.results import JointStates
from femcore.view import geometry
from femcore.view.pose import JointMarks, Pose, fibre_pieces, thrust_steps
from femcore.view.scene import (
    BLACK,
    BLUE,
    DARK,
    FILL,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    SKY,
    STONE,
    VERMILION,
    YELLOW,
    Faces,
    Labels,
    Lines,
    Markers,
    Scene,
    figure,
    segments,
)
from femcore.view.wording import stress_unit

_CONDITIONS = (  # a joint takes the colour of the first that holds
    (CRUSHED, "crushed", BLACK),
    (SLIDING, "sliding", PURPLE),
    (SEPARATED, "separated", BLUE),
    (HINGE, "hinge", ORANGE),
    (CRACKED, "cracked", SKY),
)
_PROUD = 1.1  # a coloured joint is drawn this much larger, so that its rim shows


def _surfaces(prisms: list[Floats]) -> list[Floats]:
    """The two ends and the sides of each prism, as polygons."""
    polygons = []
    for near, far in prisms:
        sides = np.stack([near, np.roll(near, -1, axis=0), np.roll(far, -1, axis=0), far], axis=1)
        polygons += [near[::-1], far, *sides]
    return polygons


def _faces(polygons: list[Floats], colour: str, opacity: float, legend: str = "") -> Faces:
    points, start = np.vstack([np.zeros((0, 3)), *polygons]), np.cumsum([0, *map(len, polygons)])
    return Faces(points, start, colour, opacity, legend, solid=True)


def _edges(prisms: list[Floats], colour: str, width: float, legend: str = "") -> Lines:
    """The outlines of the ends, and the edges between them wherever an outline has a true corner."""
    pairs = [np.zeros((0, 2, 3))]
    for ends in prisms:
        following = np.roll(ends, -1, axis=1)
        pairs.append(np.stack([ends, following], axis=2).reshape(-1, 2, 3))
        sides = following[0] - ends[0]
        sides /= np.maximum(np.linalg.norm(sides, axis=1, keepdims=True), np.finfo(float).tiny)
        pairs.append(ends.transpose(1, 0, 2)[(sides * np.roll(sides, 1, axis=0)).sum(axis=1) < 0.95])
    return segments(np.concatenate(pairs), colour, width, legend)


def draw_prisms(scene: Scene, prisms: list[Floats], colour: str, legend: str) -> None:
    """Draw solids that are each given by their two ends, (2, corners, 3)."""
    scene.add(_faces(_surfaces(prisms), colour, 1.0, legend), _edges(prisms, DARK, 1))


def draw_outlines(scene: Scene, pose: Pose, colour: str, legend: str = "") -> None:
    """Draw the edges of the blocks, as a backdrop."""
    scene.add(_edges(pose.prisms(), colour, 1, legend))


def draw_solids(scene: Scene, pose: Pose, opacity: float = 1.0) -> None:
    """Draw the blocks and their reinforcement."""
    prisms = pose.prisms()
    for fixed, colour, legend in ((False, STONE, "block"), (True, GREY, "fixed block")):
        chosen = [
            ends for ends, solid in zip(prisms, pose.blockwork.solids, strict=True) if solid.fixed == fixed
        ]
        scene.add(_faces(_surfaces(chosen), colour, opacity, legend))
    scene.add(_edges(prisms, DARK if opacity == 1 else GREY, 1.2))
    scene.add(segments(fibre_pieces(pose), GREEN, 5, "reinforcement"))


def draw_fill(scene: Scene, pose: Pose) -> None:
    """Draw the fill at rest, over the whole depth of its arch."""
    prisms, faces = [], pose.faces_of_joints()
    for arch in pose.blockwork.arches.values():
        normal = np.cross([0.0, 0.0, 1.0], arch.along)
        depths = faces[arch.joints] @ normal
        for outline in arch.fill:
            shifts = np.array([depths.min(), depths.max()]) - outline[0] @ normal
            prisms.append(outline + shifts[:, None, None] * normal)
    scene.add(_faces(_surfaces(prisms), FILL, 0.25, "fill"))


def draw_moved(scene: Scene, pose: Pose, quantity: str) -> None:
    """Draw the blocks, coloured by the length of the translation."""
    corners, start = pose.corners()
    lengths = np.linalg.norm(pose.translations(corners), axis=1)
    packed = np.column_stack([pose.place(corners), lengths])
    prisms = [points.reshape(2, -1, 4) for points in np.split(packed, start[1:])[:-1]]
    polygons = _surfaces(prisms)
    points = np.vstack([np.zeros((0, 4)), *polygons])
    first = np.cumsum([0, *map(len, polygons)])
    scene.add(Faces(points[:, :3], first, STONE, 1.0, quantity, points[:, 3], solid=True))
    scene.add(_edges([ends[..., :3] for ends in prisms], DARK, 1.2))


def _plates(pose: Pose) -> Floats:
    faces = pose.faces_of_joints()
    middles = faces.mean(axis=1, keepdims=True)
    return np.asarray(middles + _PROUD * (faces - middles))


def draw_conditions(scene: Scene, pose: Pose, marks: JointMarks) -> None:
    """Colour each joint by its condition, and draw the edge on which a hinge turns."""
    faces, left = _plates(pose), np.ones(len(marks.conditions), dtype=np.bool_)
    for condition, name, colour in _CONDITIONS:
        chosen = left & (marks.conditions & condition > 0)
        left &= ~chosen
        legend = f"joint: {name} ({chosen.sum()})"
        scene.add(Faces(faces[chosen].reshape(-1, 3), 4 * np.arange(chosen.sum() + 1), colour, 1.0, legend))
    hinges = marks.having(HINGE)
    hinges = hinges[marks.pressed[hinges] != 0]
    edges = np.where(marks.pressed[hinges, None, None] > 0, faces[hinges, 2:], faces[hinges, :2])
    scene.add(segments(edges, BLACK, 6, "edge in contact"))
    lost = faces[marks.having(DEBONDED | RUPTURED)].mean(axis=1)
    scene.add(
        Markers(lost, "cube", 0.6 * geometry.symbol_size(pose.model), YELLOW, "reinforcement at its limit")
    )


def draw_stresses(scene: Scene, pose: Pose, states: JointStates) -> None:
    """Colour each joint by its greatest compression. One with no bound is black."""
    faces, compression = _plates(pose), states.stresses[:, 0]
    bounded, unit = np.isfinite(compression), stress_unit(pose.model.scale)
    for chosen, legend in ((bounded, f"compression ({unit})"), (~bounded, "on an edge: unbounded")):
        values = compression[chosen].repeat(4) if chosen is bounded else None
        scene.add(
            Faces(faces[chosen].reshape(-1, 3), 4 * np.arange(chosen.sum() + 1), BLACK, 1.0, legend, values)
        )
    if bounded.any():
        worst = int(np.argmax(np.where(bounded, compression, -1.0)))
        scene.captions.append(
            f"Greatest {'' if bounded.all() else 'bounded '}compression at a contact:"
            f" {figure(compression[worst])} {unit} at {states.layout.names[worst]}"
        )


def draw_thrust(scene: Scene, pose: Pose, states: JointStates) -> None:
    """Draw the thrust lines, except where a thrust lies so far out that it would dwarf the structure."""
    points = pose.thrust_points(states)
    near = (
        np.linalg.norm(states.thrust_points - states.layout.centres, axis=1) < geometry.extent(pose.model) / 4
    )
    steps = thrust_steps(pose.blockwork)
    scene.add(
        segments(points[steps[near[steps].all(axis=1)]], VERMILION, 5, "thrust line"),
        Markers(points[near], "sphere", 0.3 * geometry.symbol_size(pose.model), VERMILION),
    )


def draw_joint_names(scene: Scene, pose: Pose) -> None:
    """Label the joints."""
    names = list(pose.blockwork.joints.names)
    scene.add(Labels(pose.blockwork.joints.centres[: len(names)], names, VERMILION))
