"""Points in a plane to triangles that keep given sides, and pairs of triangles to quadrilaterals."""

from collections import defaultdict

import numpy as np

from femcore.arrays import Floats, Integers
from femcore.model.parts import cross

_MOST_SKEW = 48.0  # degrees by which a corner of a quadrilateral may differ from a right angle


def sides_of(cells: Integers) -> Integers:
    """The sides (n, k, 2) of cells of k nodes."""
    return np.stack([cells, np.roll(cells, -1, axis=1)], axis=2)


def side_keys(sides: Integers, count: int) -> Integers:
    """One number for each side among ``count`` nodes, whichever way it runs."""
    return np.asarray(sides.min(axis=-1) * count + sides.max(axis=-1))


def angles(corners: Floats) -> Floats:
    """The inner angles, in degrees, of anticlockwise polygons (n, k, 2)."""
    ahead, behind = np.roll(corners, -1, axis=1) - corners, np.roll(corners, 1, axis=1) - corners
    return np.asarray(np.degrees(np.arctan2(cross(ahead, behind), (ahead * behind).sum(axis=2))) % 360)


class _Triangulation:
    """``apex[a][b]`` is the third corner of the triangle to the left of the side from a to b."""

    def __init__(self, points: Floats, triangles: Integers) -> None:
        self.points = points
        self.apex: dict[int, dict[int, int]] = defaultdict(dict)
        for a, b, c in triangles.tolist():
            self._add(a, b, c)

    def _add(self, a: int, b: int, c: int) -> None:
        self.apex[a][b], self.apex[b][c], self.apex[c][a] = c, a, b

    def _remove(self, a: int, b: int) -> int:
        c = self.apex[a].pop(b)
        del self.apex[b][c], self.apex[c][a]
        return c

    def _fill(self, start: int, end: int, chain: list[int]) -> None:
        """Triangulate what lies left of a side, up to a chain that runs from its start to its end."""
        if chain:
            first, last = self.points[start] - self.points[chain], self.points[end] - self.points[chain]
            widest = int(np.arctan2(cross(first, last), (first * last).sum(axis=1)).argmax())
            self._add(start, end, chain[widest])
            self._fill(start, chain[widest], chain[:widest])
            self._fill(chain[widest], end, chain[widest + 1 :])

    def insert(self, start: int, end: int) -> None:
        """Remove the triangles that a side crosses, and fill the gap on either hand of it."""
        if end in self.apex[start]:
            return
        chord = self.points[end] - self.points[start]

        def on_left(point: int) -> bool:
            return bool(cross(chord, self.points[point] - self.points[start]) > 0)

        first = next(b for b, c in self.apex[start].items() if not on_left(b) and on_left(c))
        right, left = [first], [self._remove(start, first)]
        while (reached := self._remove(left[-1], right[-1])) != end:
            (left if on_left(reached) else right).append(reached)
        self._fill(start, end, left)
        self._fill(end, start, right[::-1])

    def triangles(self) -> Integers:
        """Each triangle once."""
        rows = [(a, b, c) for a, fan in self.apex.items() for b, c in fan.items() if a < b and a < c]
        return np.array(rows, dtype=np.int64)


def triangulate(points: Floats, sides: Integers) -> Integers:
    """The constrained Delaunay triangles, anticlockwise. Some lie outside the given sides."""
    from scipy.spatial import Delaunay

    count, reach = len(points), float(np.ptp(points, axis=0).max())
    frame = np.array(
        [[-2.0, -2.0], [2.0, -2.0], [2.0, 2.0], [-2.0, 2.0]]
    )  # keeps flat triangles off the hull
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    framed = np.concatenate([np.round((points - middle) / reach, 12), frame])
    # Qhull is slow on points that share a circle, and breaks those ties by round-off. A shear settles both.
    triangles = Delaunay(framed @ np.array([[1.0, 0.0], [1e-4, 1.0]])).simplices.astype(np.int64)
    missing = sides[~np.isin(side_keys(sides, count + 4), side_keys(sides_of(triangles), count + 4))]
    if len(missing):
        mesh = _Triangulation(framed, triangles)
        for start, end in missing.tolist():
            mesh.insert(start, end)
        triangles = mesh.triangles()
    return np.asarray(triangles[(triangles < count).all(axis=1)])


def pair_up(points: Floats, triangles: Integers, sides: Integers) -> tuple[Integers, Integers]:
    """Quadrilaterals, the squarest first and none across a given side; and the triangles left over."""
    keys = side_keys(sides_of(triangles), len(points)).ravel()
    order = np.argsort(keys, kind="stable")
    twins = np.flatnonzero(np.diff(keys[order]) == 0)
    twins = twins[~np.isin(keys[order[twins]], side_keys(sides, len(points)))]
    (one, at), (other, there) = np.divmod(order[twins], 3), np.divmod(order[twins + 1], 3)
    quads = np.column_stack(
        [
            triangles[one, at],
            triangles[other, (there + 2) % 3],
            triangles[one, (at + 1) % 3],
            triangles[one, (at + 2) % 3],
        ]
    )
    skew = np.round(np.abs(angles(points[quads]) - 90).max(axis=1), 4)
    ranked = np.argsort(skew, kind="stable")[: np.count_nonzero(skew <= _MOST_SKEW)]
    free, chosen = [True] * len(triangles), []
    for quad, first, second in np.column_stack([ranked, one[ranked], other[ranked]]).tolist():
        if free[first] and free[second]:
            free[first] = free[second] = False
            chosen.append(quad)
    return quads[chosen], triangles[free]
