"""A local mechanism in three dimensions: its blocks, axes and loads, part of the way through its motion."""

import math

import numpy as np

from femcore.arrays import Floats, Integers
from femcore.results.mechanism_records import MechanismBlocks
from femcore.view.scene import BLUE, DARK, PALE, STONE, VERMILION, Faces, Markers, Scene, segments


def _hull(corners: Floats) -> tuple[Integers, Integers]:
    """The triangles of a convex solid, and its true edges, as numbers of its corners."""
    from scipy.spatial import ConvexHull

    hull = ConvexHull(corners, qhull_options="QJ")
    edges = [
        np.delete(triangle, k)
        for triangle, beside, plane in zip(hull.simplices, hull.neighbors, hull.equations, strict=True)
        for k in range(3)
        if abs(plane[:3] @ hull.equations[beside[k], :3]) < 0.999
    ]
    return hull.simplices.astype(np.int64), np.array(edges, dtype=np.int64).reshape(-1, 2)


def overturning_scene(title: str, blocks: MechanismBlocks, share: float) -> Scene:
    """The blocks at ``share`` of the way to their drawn position."""
    line = blocks.axes[0, 1] - blocks.axes[0, 0]
    scene = Scene(title, None, turn=math.atan2(line[1], line[0]) + 0.6)
    scene.captions.append("A mechanism has no size: its movement is exaggerated")
    for rest, moved in zip(blocks.solids, blocks.moved_solids, strict=True):
        (triangles, edges), now = _hull(rest), rest + share * (moved - rest)
        start = 3 * np.arange(len(triangles) + 1)
        scene.add(Faces(now[triangles].reshape(-1, 3), start, STONE, 0.6, "block", solid=True))
        scene.add(segments(rest[edges], PALE, 1, "at rest"), segments(now[edges], DARK, 1.2))
    points = blocks.points + share * (blocks.moved_points - blocks.points)
    axes = blocks.axes + share * (blocks.moved_axes - blocks.axes)
    extent = float(np.linalg.norm(np.ptp(np.vstack([blocks.points, *blocks.axes]), axis=0)))
    arms = 0.15 * extent * blocks.forces / (np.linalg.norm(blocks.forces, axis=1).max() or 1.0)
    scene.add(
        segments(axes, VERMILION, 5, "axis of rotation"),
        Markers(blocks.points, "sphere", extent / 90, PALE, "at rest"),
        Markers(points, "sphere", extent / 50, BLUE, "load"),
        segments(np.stack([points, points + arms], axis=1), BLUE, 2),
    )
    return scene
