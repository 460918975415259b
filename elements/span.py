"""The exact solution along one prismatic member: stiffness, end loads and diagrams from one routine.

A member is three independent problems ``y' = A y + b(x)``, called planes. Each state ``y`` holds two
displacements and the two forces that work on them, on the face that looks towards end j:

====== ==================== =====================================================
plane  state                covers
====== ==================== =====================================================
0      u, rx, N, T          stretching and twisting, on an elastic bed
1      v, rz, -Vy, Mz       Timoshenko bending under an axial force, on a bed
2      w, -ry, -Vz, My      the same in the x-z plane
====== ==================== =====================================================

The Taylor series of the solution ends after a few terms for an ordinary beam. On soil or under axial force
it does not, and the member divides itself by its characteristic length so that the series stays accurate.
A plane's four end freedoms are its two displacements at i, then at j.
"""

from typing import NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Integers
from femcore.compiled import inner_kernel, kernel

# Beyond this L √(N / EI) a member is a cable to within 0.04 %, and EI is raised to bound its divisions.
CABLE = 1e4


class Spans(NamedTuple):
    """The differential equations of every member."""

    system: Floats  # (n, 3, 4, 4) the matrix A between the rigid ends
    rigid_system: Floats  # (n, 3, 4, 4) and within them
    divisions: Integers  # (n, 3)
    limits: Floats  # (n, 3) position of face i, of face j, and the whole length
    carries: Flags  # (n, 3) False where loads pass straight to the nodes, as across a truss


class SpanLoads(NamedTuple):
    """Member loads in local axes, sorted by member."""

    line_start: Integers  # (n + 1,)
    lines: Floats  # (k, 8) start, end, intensity per plane at the start and at the end
    point_start: Integers  # (n + 1,)
    points: Floats  # (p, 7) position, force per plane, couple per plane
    strains: Floats  # (n, 3) free strain, then free curvatures


def span_equations(
    rigidity: Floats, bed: Floats, axial: Floats, limits: Floats, carries: Flags, arm_axial: Floats
) -> Spans:
    """Set up the equations.

    ``rigidity`` is EA, GAy, GAz, GJ, EIy, EIz and ``bed`` is kx, ky, kz, krx. ``axial`` (n, 2) is the force
    that bends each plane further, with Engesser's shear strain; ``arm_axial`` (n,) acts on the rigid ends.
    """
    count = len(rigidity)
    rigid = np.zeros((count, 3, 4, 4))
    rigid[:, :, 2, 0] = bed[:, :3]
    rigid[:, 0, 3, 1] = bed[:, 3]
    system = rigid.copy()
    rigid[:, 1:, 0, 1] = 1.0
    rigid[:, 1:, 3, 2] = -1.0
    rigid[:, 1:, 3, 1] = arm_axial[:, None]

    flexibility = 1.0 / rigidity
    shear, bending = flexibility[:, 1:3], flexibility[:, [5, 4]]
    clear = (limits[:, 1] - limits[:, 0])[:, None]
    bending /= np.maximum(np.abs(axial) * bending * (clear / CABLE) ** 2, 1.0)
    gain = 1.0 / (1.0 + axial * shear)
    system[:, 0, 0, 2], system[:, 0, 1, 3] = flexibility[:, 0], flexibility[:, 3]
    system[:, 1:, 0, 1], system[:, 1:, 0, 2] = gain, gain * shear
    system[:, 1:, 1, 3] = bending
    system[:, 1:, 3, 1], system[:, 1:, 3, 2] = axial * gain, -gain

    rate = np.empty((count, 3))
    rate[:, 0] = np.maximum(bed[:, 0] * flexibility[:, 0], bed[:, 3] * flexibility[:, 3])
    rate[:, 1:] = np.abs(gain) * (np.abs(axial) * bending + bed[:, 1:3] * shear)
    rate[:, 1:] += np.sqrt(np.abs(gain) * bed[:, 1:3] * bending)
    divisions = np.clip(np.ceil(np.sqrt(rate) * clear / 1.5), 1, 1e15).astype(np.int64)
    return Spans(system, rigid, divisions, limits, carries)


@inner_kernel
def advance(A: Floats, y: Floats, h: float, load: float, slope: float, strain: float, row: int) -> None:
    """Move ``y`` on by ``h`` under the line load ``load + slope x`` and a free strain in ``row``."""
    t0, t1, t2, t3 = y[0], y[1], y[2], y[3]
    for order in range(1, 26):
        s0 = A[0, 1] * t1 + A[0, 2] * t2
        s1 = A[1, 3] * t3
        s2 = A[2, 0] * t0
        s3 = A[3, 1] * t1 + A[3, 2] * t2
        if order == 1:
            s2 -= load
            if row == 0:
                s0 += strain
            else:
                s1 += strain
        elif order == 2:
            s2 -= slope * h
        factor = h / order
        t0, t1, t2, t3 = s0 * factor, s1 * factor, s2 * factor, s3 * factor
        if order > 1 and t0 == 0.0 and t1 == 0.0 and t2 == 0.0 and t3 == 0.0:
            break
        y[0] += t0
        y[1] += t1
        y[2] += t2
        y[3] += t3


@inner_kernel
def add_loads(
    A: Floats, y: Floats, x0: float, x1: float, plane: int, lines: Floats, points: Floats, part: Floats
) -> None:
    """Add to the state at ``x1`` the effect of the loads in ``[x0, x1)``. ``part`` is work space."""
    for k in range(len(lines) + len(points)):
        for c in range(4):
            part[c] = 0.0
        if k < len(lines):
            start, end = max(lines[k, 0], x0), min(lines[k, 1], x1)
            first, second = lines[k, 2 + plane], lines[k, 5 + plane]
            if end <= start or (first == 0.0 and second == 0.0):
                continue
            slope = (second - first) / (lines[k, 1] - lines[k, 0])
            advance(A, part, end - start, first + slope * (start - lines[k, 0]), slope, 0.0, plane)
        else:
            point = k - len(lines)
            end = points[point, 0]
            if not x0 <= end < x1:
                continue
            part[2], part[3] = -points[point, 1 + plane], -points[point, 4 + plane]
        advance(A, part, x1 - end, 0.0, 0.0, 0.0, plane)
        for c in range(4):
            y[c] += part[c]


@kernel
def solve_plane(
    A: Floats,
    x0: float,
    x1: float,
    plane: int,
    lines: Floats,
    points: Floats,
    strain: float,
    ends: Floats,
    starts: Floats,
    recovery: Floats,
) -> bool:
    """Join the divisions of one plane. Return False if it buckles even with both ends clamped.

    ``ends`` (4, 5) receives the stiffness and the fixed-end forces. For each division, ``starts`` (2, 5)
    gives the forces at its start from its end displacements, and ``recovery`` (2, 5) the displacements at
    its start from those of face i and of its end.
    """
    divisions = len(starts)
    h = (x1 - x0) / divisions
    transfer, part, joined = np.zeros((5, 4)), np.zeros(4), np.zeros((6, 7))
    for c in range(4):
        transfer[c, c] = 1.0
        advance(A, transfer[c], h, 0.0, 0.0, 0.0, plane)
    determinant = transfer[2, 0] * transfer[3, 1] - transfer[3, 0] * transfer[2, 1]
    stable = True
    for s in range(divisions):
        for c in range(4):
            transfer[4, c] = 0.0
        advance(A, transfer[4], h, 0.0, 0.0, strain, plane)
        stop = x1 if s == divisions - 1 else x0 + (s + 1) * h
        add_loads(A, transfer[4], x0 + s * h, stop, plane, lines, points, part)
        for r in range(6):
            for c in range(7):
                joined[r, c] = 0.0
        for c in range(5):
            gap0, gap1, force0, force1 = -transfer[c, 0], -transfer[c, 1], transfer[c, 2], transfer[c, 3]
            if c == 2 or c == 3:
                gap0, gap1, force0, force1 = 3.0 - c, c - 2.0, 0.0, 0.0
            f0 = (transfer[3, 1] * gap0 - transfer[3, 0] * gap1) / determinant
            f1 = (transfer[2, 0] * gap1 - transfer[2, 1] * gap0) / determinant
            starts[s, 0, c], starts[s, 1, c] = f0, f1
            joined[2, c + 2], joined[3, c + 2] = -f0, -f1
            joined[4, c + 2] = force0 + transfer[2, 2] * f0 + transfer[3, 2] * f1
            joined[5, c + 2] = force1 + transfer[2, 3] * f0 + transfer[3, 3] * f1
        if s == 0:
            for r in range(4):
                for c in range(5):
                    ends[r, c] = joined[r + 2, c + 2]
            continue
        for r in range(4):
            for c in range(5):
                joined[r, c if c < 4 else 6] += ends[r, c]
        for middle in range(2, 4):
            pivot = joined[middle, middle]
            stable = stable and pivot > 0.0
            for c in range(7):
                joined[middle, c] /= pivot
            for r in range(6):
                if r != middle:
                    factor = joined[r, middle]
                    for c in range(7):
                        joined[r, c] -= factor * joined[middle, c]
        for c in range(5):
            column = c if c < 2 else c + 2
            for r in range(2):
                ends[r, c], ends[r + 2, c] = joined[r, column], joined[r + 4, column]
                recovery[s, r, c] = -joined[r + 2, column]
    return stable


@kernel
def end_relations(spans: Spans, loads: SpanLoads, members: Integers) -> tuple[Floats, Floats, Flags]:
    """For the given members: stiffness and fixed-end forces (3, 4, 5), the face forces that hold the loads
    on the rigid ends (3, 4), and whether each is stable when clamped."""
    ends, arms = np.zeros((len(members), 3, 4, 5)), np.zeros((len(members), 3, 4))
    stable = np.ones(len(members), dtype=np.bool_)
    y, part = np.zeros(4), np.zeros(4)
    for row in range(len(members)):
        m = members[row]
        lines = loads.lines[loads.line_start[m] : loads.line_start[m + 1]]
        points = loads.points[loads.point_start[m] : loads.point_start[m + 1]]
        x0, x1, length = spans.limits[m, 0], spans.limits[m, 1], spans.limits[m, 2]
        for plane in range(3):
            work = np.zeros((2, spans.divisions[m, plane], 2, 5))
            A, strain = spans.system[m, plane], loads.strains[m, plane]
            if not solve_plane(A, x0, x1, plane, lines, points, strain, ends[row, plane], work[0], work[1]):
                stable[row] = False
            A = spans.rigid_system[m, plane]
            for end in range(2):
                start, stop = (0.0, x0) if end == 0 else (x1, length)
                if stop > start:
                    for c in range(4):
                        y[c] = 0.0
                    add_loads(A, y, start, stop, plane, lines, points, part)
                    advance(A, y, end * (start - stop), 0.0, 0.0, 0.0, plane)
                    arms[row, plane, 2 * end], arms[row, plane, 2 * end + 1] = y[2], y[3]
    return ends, arms, stable
