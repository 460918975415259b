"""Deformed shapes, modes and hinge states."""

import numpy as np

from femcore.arrays import Codes, Floats
from femcore.model.resolved import ResolvedModel
from femcore.results.records import HINGE_STATES
from femcore.view import blocks, geometry, masonry, shells, structure
from femcore.view.damage import Damage
from femcore.view.geometry import Movement
from femcore.view.pose import Pose
from femcore.view.scene import (
    BLACK,
    BLUE,
    DARK,
    GREY,
    ORANGE,
    PALE,
    SKY,
    VERMILION,
    YELLOW,
    Lines,
    Markers,
    Scene,
    Shape,
    figure,
)
from femcore.view.situation import Situation

_SHARE_OF_MODEL = 0.1  # the largest movement is drawn at most this long
_SHARE_OF_BLOCKWORK = 0.04  # less, since blocks stay rigid and would overlap
_STATE_COLOURS = (PALE, SKY, YELLOW, ORANGE, VERMILION, BLACK)
_STATE_NAMES = {"SLD": "past SLD", "SLV": "past SLV"}
_HINGE_KINDS: tuple[tuple[str, Shape, list[int], float], ...] = (
    ("bending", "sphere", [3, 4, 5], 1 / 3),
    ("shear", "cube", [1, 2], 2 / 3),
    ("axial", "cone", [0], 1.0),
)


def magnification(model: ResolvedModel, movement: Movement, asked: float | None) -> float:
    """The factor on displacements: as asked, or a round one that makes them easy to see."""
    if asked is not None:
        return asked
    largest = geometry.largest(model, movement)
    if not largest:
        return 1.0
    if model.blockwork is None and not model.has_panels:
        return geometry.round_scale(_SHARE_OF_MODEL * geometry.extent(model) / largest)
    return max(geometry.round_scale(_SHARE_OF_BLOCKWORK * geometry.extent(model) / largest), 1.0)


def _moved(model: ResolvedModel, movement: Movement, factor: float) -> tuple[Floats, Floats, Floats]:
    """The displaced stations, nodes and ends of the axes."""
    stations = geometry.on_axis(model, geometry.owners(movement.start), movement.x)
    stations += factor * movement.translations
    ends = stations[np.column_stack([movement.start[:-1], movement.start[1:] - 1])]
    return stations, model.coordinates + factor * movement.nodes[:, :3], ends


def draw_shape(scene: Scene, model: ResolvedModel, movement: Movement, factor: float, quantity: str) -> None:
    """Draw a displaced shape over the structure at rest, coloured by the length of the translation."""
    stations, nodes, ends = _moved(model, movement, factor)
    scene.ends = ends
    lone = np.setdiff1d(np.arange(len(nodes)), model.members.nodes)
    lone = np.setdiff1d(lone, structure.unmarked_nodes(model))
    shown, start = geometry.stations_of(movement.start, geometry.drawn_as_lines(model))
    structure.draw_outline(scene, model, PALE, 1.5, "at rest")
    masonry.draw_moved(scene, model, movement.nodes, factor, quantity)
    shells.draw_moved(scene, model, movement.nodes, factor, quantity)
    if model.blockwork is not None:
        blocks.draw_moved(
            scene, Pose(model, model.blockwork, movement.nodes, factor, movement.finite), quantity
        )
        lone = np.setdiff1d(lone, model.blockwork.joints.nodes)
    scene.add(
        structure.polygons(nodes, [panel.nodes for panel in model.panels], GREY, ""),
        Lines(
            stations[shown], start, BLUE, 4, quantity, np.linalg.norm(movement.translations[shown], axis=1)
        ),
        *structure.connections(model, nodes, ends, GREY),
        Markers(nodes[lone], "sphere", 0.6 * geometry.symbol_size(model), BLUE),
    )


def draw_displacements(scene: Scene, model: ResolvedModel, movement: Movement, scale: float | None) -> None:
    """Draw a shape whose size means something, and say how large it is."""
    factor, unit = magnification(model, movement, scale), model.scale.length
    draw_shape(scene, model, movement, factor, f"displacement ({unit})")
    scene.captions.append(
        f"Largest displacement {figure(geometry.largest(model, movement))} {unit}; drawn × {factor:g}"
    )


def draw_mode(scene: Scene, model: ResolvedModel, shape: Floats, scale: float | None) -> None:
    """Draw a mode scaled to a largest translation of one; ``scale`` multiplies the usual size."""
    largest = geometry.largest(model, geometry.interpolated(model, shape))
    if largest <= 1e-9 * geometry.extent(model) * np.abs(shape[:, 3:]).max():
        scene.alerts.append("This mode only turns nodes about the axes of their members")
        structure.draw_outline(scene, model, DARK, 3)
        return
    share = _SHARE_OF_BLOCKWORK if model.walls else 0.6 * _SHARE_OF_MODEL
    factor = share * geometry.extent(model) * (1.0 if scale is None else scale)
    draw_shape(scene, model, geometry.interpolated(model, shape / largest), factor, "relative amplitude")


def draw_situation(
    scene: Scene,
    model: ResolvedModel,
    situation: Situation,
    stresses: bool = False,
    damage: Damage | None = None,
) -> None:
    """Draw members in grey and blocks to be seen through, with their joints and thrust lines."""
    movement = situation.movement or geometry.straight(model, np.zeros((len(model.node_names), 6)))
    stations, nodes, ends = _moved(model, movement, situation.factor)
    scene.ends = ends
    shown, start = geometry.stations_of(movement.start, geometry.drawn_as_lines(model))
    masonry.draw_damage(scene, model, movement.nodes, situation.factor, damage)
    shells.draw_mesh(scene, model, nodes)
    scene.add(
        Lines(stations[shown], start, GREY, 2),
        *structure.connections(model, nodes, ends, GREY),
        *structure.supports(model, nodes),
    )
    if (pose := situation.pose(model)) is None:
        return
    blocks.draw_solids(scene, pose, 1.0 if situation.states is None else 0.05 if stresses else 0.22)
    if situation.states is not None:
        blocks.draw_thrust(scene, pose, situation.states)
    if stresses and situation.states is not None:
        blocks.draw_stresses(scene, pose, situation.states)
    elif situation.marks is not None:
        blocks.draw_conditions(scene, pose, situation.marks)


def draw_mechanism(scene: Scene, model: ResolvedModel, situation: Situation) -> None:
    """Draw a mechanism over the structure at rest, with the plastic hinges that turn in it."""
    assert situation.movement is not None and situation.plastic is not None
    structure.draw_outline(scene, model, PALE, 1.5, "at rest")
    draw_situation(scene, model, situation)
    size = geometry.symbol_size(model)
    members, ends = np.nonzero(situation.plastic)
    x = geometry.inside_faces(model, 1.2 * size)[members, ends]
    points = geometry.on_axis(model, members, x)
    points += situation.factor * geometry.translations_at(model, situation.movement, members, x)
    scene.add(Markers(points, "sphere", 0.9 * size, VERMILION, f"plastic hinge ({len(points)})"))


def draw_hinges(scene: Scene, model: ResolvedModel, movement: Movement, states: Codes, factor: float) -> None:
    """Mark the worst state of each kind of hinge at each member end, on the displaced shape."""
    size = geometry.symbol_size(model)
    states = np.where(geometry.drawn_as_lines(model)[:, None, None], states, -1)  # panels are coloured
    members = np.repeat(np.arange(len(states)), 2)
    faces = geometry.faces(model)
    room = geometry.inside_faces(model, 3.6 * size) - faces  # the three kinds sit in a row from each face
    for kind, shape, components, depth in _HINGE_KINDS:
        worst = states[:, :, components].max(axis=2).ravel()
        x = (faces + depth * room).ravel()
        points = geometry.on_axis(model, members, x)
        points += factor * geometry.translations_at(model, movement, members, x)
        for code, (state, colour) in enumerate(zip(HINGE_STATES, _STATE_COLOURS, strict=True)):
            chosen = worst == code
            legend = f"{kind}: {_STATE_NAMES.get(state, state)} ({chosen.sum()})"
            scene.add(Markers(points[chosen], shape, size * (0.9 if code else 0.35), colour, legend))
