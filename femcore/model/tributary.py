"""How a uniform load on a convex, plane panel reaches its edges.

Both rules give an edge, at each point, the least of a few linear functions of position. Two ways, a
point of the panel goes to the nearest edge, which for a rectangle draws 45° lines from the corners.
One way, each strip along the span rests half on either end.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from femcore.arrays import Floats
from femcore.errors import ModelError

_LEAST_SLOPE_COSINE = 0.05
_PARALLEL = 1e-9

Profile = list[tuple[float, float]]


@dataclass(frozen=True)
class Outline:
    """A convex polygon in its own plane, anticlockwise seen from above."""

    order: tuple[int, ...]  # the given points, in order round the polygon
    corners: tuple[int, ...]  # those of them at which it turns
    flat: Floats  # (corners, 2): coordinates in the plane
    axes: Floats  # (3, 3): the plane's direction above +X, the one square to it, and the upward normal

    def span(self, direction: str) -> Floats:
        """The unit vector in the plane that lies above the global direction "x" or "y"."""
        normal = self.axes[2]
        vector = np.array([0.0, normal[2], -normal[1]]) if direction == "y" else self.axes[0]
        return np.asarray(vector / np.linalg.norm(vector))


def flatten(points: Sequence[Sequence[float]] | Floats, slack: float) -> Outline:
    """Order points round the polygon they bound; the result does not depend on the order given."""
    given = np.array(points, dtype=float)
    ranked = np.lexsort(given.T[::-1])
    centred = given[ranked] - given[ranked].mean(axis=0)
    _, spread, directions = np.linalg.svd(centred)
    if spread[1] <= slack:
        raise ModelError("the nodes lie on one line; give the corners of the floor")
    normal = directions[2] * math.copysign(1.0, directions[2, 2])
    if (warp := np.abs(centred @ normal).max()) > slack:
        raise ModelError(f"the nodes are {warp:.3g} out of one plane; move them, or split it into triangles")
    if normal[2] < _LEAST_SLOPE_COSINE:
        raise ModelError("the floor is vertical; put line loads on its members instead")
    first = np.array([normal[2], 0.0, -normal[0]]) / math.hypot(normal[2], normal[0])
    axes = np.array([first, np.cross(normal, first), normal])
    flat = centred @ axes[:2].T
    around = np.argsort(np.arctan2(flat[:, 1], flat[:, 0]))
    around = np.roll(around, -int(np.argmin(around)))
    flat = flat[around]
    before, after = flat - np.roll(flat, 1, axis=0), np.roll(flat, -1, axis=0) - flat
    if np.hypot(*after.T).min() <= slack:
        raise ModelError("two nodes are at the same place; list each corner once")
    bulge = (before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]) / np.hypot(*(before + after).T)
    if bulge.min() < -slack or np.count_nonzero(bulge > slack) < 3:
        raise ModelError("the nodes do not form a convex polygon; split the floor into convex ones")
    order, turns = ranked[around], bulge > slack
    return Outline(tuple(order.tolist()), tuple(order[turns].tolist()), flat[turns], axes)


def edge_profiles(outline: Outline, span: str) -> list[Profile]:
    """For the edge after each corner: (share of the edge, tributary width) at every change of slope.

    An edge that bears nothing has no points.
    """
    starts, ends = outline.flat, np.roll(outline.flat, -1, axis=0)
    along = (ends - starts) / np.hypot(*(ends - starts).T)[:, None]
    inward = np.column_stack([-along[:, 1], along[:, 0]])
    facing = inward @ (outline.axes[:2] @ outline.span(span))
    profiles = []
    for edge in range(len(starts)):
        if span == "both":
            others = np.arange(len(starts)) != edge
            widths = 1 / (1 - inward[others] @ inward[edge])
        else:
            others = (
                (facing * facing[edge] < 0) & (np.abs(facing) > _PARALLEL) & (abs(facing[edge]) > _PARALLEL)
            )
            widths = abs(facing[edge]) / np.abs(facing[others]) / 2
        at_start = widths * ((starts[edge] - starts[others]) * inward[others]).sum(axis=1)
        at_end = widths * ((ends[edge] - starts[others]) * inward[others]).sum(axis=1)
        profiles.append(_lowest(list(zip(at_start.tolist(), at_end.tolist(), strict=True))))
    return profiles


def _lowest(lines: Sequence[tuple[float, float]]) -> Profile:
    """The lower envelope over [0, 1] of lines given by their values at 0 and 1."""
    if not lines:
        return []

    def least(share: float) -> float:
        return max(0.0, min(start + (end - start) * share for start, end in lines))

    rounding = 1e-12 * max(map(max, lines))
    shares = [0.0, 1.0]
    for (start, end), (other_start, other_end) in combinations(lines, 2):
        if (start - other_start) * (end - other_end) < 0:
            share = (start - other_start) / (start - other_start - end + other_end)
            if start + (end - start) * share <= least(share) + rounding:
                shares.append(share)
    kept = [share for share, following in pairwise(sorted(shares)) if following - share > 1e-12]
    return [(share, least(share)) for share in (*kept, 1.0)]
