"""Exact integrals of a piecewise-quadratic stress over a polygon, for many strain planes at once."""

import numpy as np

from femcore.arrays import Floats, Integers

__all__ = ["Strips"]

_GAUSS = ((-(0.6**0.5), 5 / 9), (0.0, 8 / 9), (0.6**0.5, 5 / 9))


class Strips:
    """A polygon cut at its vertices into strips, once for each of several directions.

    Depth ``u`` is measured along a direction from the first fibre it meets, and ``v`` across it, to its
    left. Inside a strip the width is linear in ``u`` and the width's first moment in ``v`` is quadratic,
    so three Gauss points are exact. The cost of a strain plane hardly depends on the number of sides.
    """

    def __init__(self, rings: list[Floats], directions: Floats) -> None:
        self.along = directions
        self.across = directions[:, ::-1] * (-1.0, 1.0)
        starts = np.concatenate(rings).T
        ends = np.concatenate([np.roll(ring, -1, axis=0) for ring in rings]).T
        self.face: Floats = (directions @ starts).min(axis=1, keepdims=True)
        u0, u1 = directions @ starts - self.face, directions @ ends - self.face
        v0, v1 = self.across @ starts, self.across @ ends
        self._cuts = np.sort(u0, axis=1)
        self.depth: Floats = self._cuts[:, -1:]

        middle = (self._cuts[:, :-1] + self._cuts[:, 1:]) / 2
        level = middle[:, :, None]
        side = (u1[:, None] < level).astype(np.float64) - (u0[:, None] < level)
        slope = np.divide(v1 - v0, u1 - u0, out=np.zeros_like(u0), where=u1 != u0)[:, None]
        v = v0[:, None] + slope * (level - u0[:, None])
        terms = (v, slope, v * v / 2, v * slope, slope * slope / 2)
        sums = [np.einsum("dse,dse->ds", side, np.broadcast_to(term, side.shape)) for term in terms]
        self._strips = np.reshape([self._cuts[:, :-1], middle, *sums], (7, -1))
        numbers = np.arange(middle.size).reshape(middle.shape)
        self._first = numbers[:, :1]
        whole = self._within(numbers, self._cuts[:, 1:])
        self._before = (np.cumsum(whole, axis=2) - whole).reshape(7, -1)

    def moments(self, depths: Floats) -> Floats:
        """Integrate 1, u, u², u³, v, v·u and v·u² from the face down to ``depths`` (directions, planes)."""
        depths = np.clip(depths, 0.0, self.depth)
        strip = self._first + (depths > self._cuts.T[1:-1, :, None]).sum(axis=0)
        moments: Floats = self._before.take(strip, axis=1) + self._within(strip, depths)
        return moments

    def _within(self, strip: Integers, depths: Floats) -> Floats:
        start, middle, width, taper, first, first_slope, first_bow = self._strips.take(strip, axis=1)
        half = (depths - start) / 2
        moments = np.zeros((7, *depths.shape))
        for point, weight in _GAUSS:
            u = start + half * (1 + point)
            offset = u - middle
            area = weight * half * (width + taper * offset)
            sideways = weight * half * (first + (first_slope + first_bow * offset) * offset)
            for rows, term in ((moments[:4], area), (moments[4:], sideways)):
                for row in rows:
                    row += term
                    term *= u
        return moments
