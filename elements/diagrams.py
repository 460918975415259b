"""Section forces and deflections along members, from the solution that also gives their stiffness."""

import numpy as np

from femcore.arrays import Floats, Integers
from femcore.compiled import inner_kernel, kernel
from femcore.elements.span import SpanLoads, Spans, add_loads, advance, solve_plane

INTERVALS = 10  # evenly spaced stations come on top of load points and peaks
BESIDE = 1e-13  # share of the length by which the two stations of a jump straddle it


@kernel
def _piece_starts(
    spans: Spans,
    m: int,
    plane: int,
    lines: Floats,
    points: Floats,
    strain: float,
    faces: Floats,
    inner: Floats,
    shift: float,
    states: Floats,
) -> None:
    """The state at the start of rigid end i, of each division, and of rigid end j."""
    divisions = spans.divisions[m, plane]
    x0, x1 = spans.limits[m, 0], spans.limits[m, 1]
    ends, work, part = np.zeros((4, 5)), np.zeros((2, divisions, 2, 5)), np.zeros((2, 4))
    solve_plane(spans.system[m, plane], x0, x1, plane, lines, points, strain, ends, work[0], work[1])
    after0, after1 = inner[2], inner[3]
    for s in range(divisions - 1, -1, -1):
        for r in range(2):
            row = work[1, s, r]
            moved = row[0] * inner[0] + row[1] * inner[1] + row[2] * after0 + row[3] * after1 + row[4]
            states[s + 1, r] = moved if s else inner[r]
        before0, before1 = states[s + 1, 0], states[s + 1, 1]
        for r in range(2):
            row = work[0, s, r]
            states[s + 1, 2 + r] = (
                row[0] * before0 + row[1] * before1 + row[2] * after0 + row[3] * after1 + row[4]
            )
        after0, after1 = before0, before1
    for r in range(2):
        states[0, r], states[0, 2 + r] = faces[r], states[1, 2 + r]
        states[divisions + 1, r], states[divisions + 1, 2 + r] = faces[2 + r], ends[2 + r, 4]
        for c in range(4):
            states[divisions + 1, 2 + r] += ends[2 + r, c] * inner[c]
    states[0, 2] += shift
    states[divisions + 1, 2] += shift
    add_loads(spans.rigid_system[m, plane], part[0], 0.0, x0, plane, lines, points, part[1])
    for c in range(4):
        states[0, c] -= part[0, c]
    advance(spans.rigid_system[m, plane], states[0], -x0, 0.0, 0.0, 0.0, plane)


@inner_kernel
def _state(
    flexible: Floats,
    rigid: Floats,
    limits: Floats,
    states: Floats,
    plane: int,
    lines: Floats,
    points: Floats,
    strain: float,
    shift: float,
    x: float,
    y: Floats,
    part: Floats,
) -> None:
    """Put the state at ``x`` in ``y[:4]``, and the slopes of deflection, force and moment in ``y[4:]``."""
    divisions = len(states) - 2
    if limits[0] <= x <= limits[1]:
        h = (limits[1] - limits[0]) / divisions
        piece = min(int((x - limits[0]) / h), divisions - 1) + 1
        A, start = flexible, limits[0] + (piece - 1) * h
    else:
        piece = 0 if x < limits[0] else divisions + 1
        A, start, strain, shift = rigid, limits[1] if piece else 0.0, 0.0, 0.0
    for c in range(4):
        y[c] = states[piece, c]
    advance(A, y, x - start, 0.0, 0.0, strain, plane)
    add_loads(A, y, start, x, plane, lines, points, part)
    y[4] = A[0, 1] * y[1] + A[0, 2] * y[2] if plane else 0.0
    y[5] = A[2, 0] * y[0]
    y[6] = A[3, 1] * y[1] + A[3, 2] * y[2]
    for k in range(len(lines)):
        if lines[k, 0] <= x <= lines[k, 1]:
            share = (x - lines[k, 0]) / (lines[k, 1] - lines[k, 0])
            y[5] -= lines[k, 2 + plane] + share * (lines[k, 5 + plane] - lines[k, 2 + plane])
    y[2] += shift


@inner_kernel
def _insert(stations: Floats, count: int, x: float, apart: float) -> int:
    """Add ``x`` to the sorted stations unless one lies within ``apart``; return their new number."""
    if count == len(stations):
        return count
    place = count
    while place > 0 and stations[place - 1] > x:
        place -= 1
    if (place > 0 and x - stations[place - 1] <= apart) or (place < count and stations[place] - x <= apart):
        return count
    for k in range(count, place, -1):
        stations[k] = stations[k - 1]
    stations[place] = x
    return count + 1


@kernel
def trace(
    spans: Spans,
    loads: SpanLoads,
    members: Integers,
    faces: Floats,
    inner: Floats,
    shifts: Floats,
    room: Integers,
    given: Floats,
) -> tuple[Integers, Floats]:
    """Return the number of stations of each member, and per station ``x`` and the three planes' states.

    ``faces`` (n, 3, 4) are the displacements of the rigid ends' faces and ``inner`` those of the flexible
    part's own ends. ``shifts`` (n, 3) is P-Delta shear that the span equations do not hold. ``room`` bounds
    each member's stations; or, if stations are ``given``, counts them.
    """
    counts = np.zeros(len(members), dtype=np.int64)
    total = 0
    for stations in room:
        total += stations
    out = np.empty((total, 13))
    y, part, before = np.zeros(7), np.zeros(4), np.zeros(7)
    used = 0
    for row in range(len(members)):
        m = members[row]
        all_lines = loads.lines[loads.line_start[m] : loads.line_start[m + 1]]
        all_points = loads.points[loads.point_start[m] : loads.point_start[m + 1]]
        limits = spans.limits[m]
        length, apart = limits[2], 1e-9 * limits[2]
        stations, count = np.zeros(room[row]), np.intp(0).item()  # a literal 0 would compile twice
        for k in range(2 * len(all_points)):
            count = _insert(stations, count, all_points[k // 2, 0] + (2 * (k % 2) - 1) * BESIDE * length, 0.0)
        for k in range(4):
            count = _insert(stations, count, limits[k] if k < 3 else 0.0, apart)
        for k in range(2 * len(all_lines)):
            count = _insert(stations, count, all_lines[k // 2, k % 2], apart)
        most = max(spans.divisions[m, 0], spans.divisions[m, 1], spans.divisions[m, 2])
        waves = (most + 1) // 2
        if spans.system[m, 1, 2, 0] == 0.0 and spans.system[m, 2, 2, 0] == 0.0:
            waves = min(waves, 10)  # without a bed across it, a member does not undulate
        intervals = INTERVALS * waves
        for k in range(1, intervals):
            count = _insert(stations, count, length * k / intervals, apart)
        if len(given):
            count = room[row]
            for k in range(count):
                stations[k] = given[used + k]
        states, seeds = np.zeros((3, most + 2, 4)), stations[:count].copy()

        for sweep in range(6):  # look for each plane's peaks, then sample each plane at all stations
            plane = sweep % 3
            lines = all_lines[: len(all_lines) * spans.carries[m, plane]]
            points = all_points[: len(all_points) * spans.carries[m, plane]]
            A, R = spans.system[m, plane], spans.rigid_system[m, plane]
            strain, shift = loads.strains[m, plane], shifts[m, plane]
            own = states[plane, : spans.divisions[m, plane] + 2]
            if sweep >= 3:
                for k in range(count):
                    _state(A, R, limits, own, plane, lines, points, strain, shift, stations[k], y, part)
                    out[used + k, 0] = stations[k]
                    for c in range(4):
                        out[used + k, 1 + 4 * plane + c] = y[c]
                continue
            _piece_starts(
                spans, m, plane, lines, points, strain, faces[m, plane], inner[m, plane], shift, own
            )
            straight = len(lines) + len(points) == 0 and A[2, 0] == 0.0 and A[3, 1] == 0.0
            if straight or len(given):
                continue
            for k in range(len(seeds) - 1):
                if seeds[k + 1] - seeds[k] < 4 * apart:
                    continue
                left, right = seeds[k] + apart, seeds[k + 1] - apart
                _state(A, R, limits, own, plane, lines, points, strain, shift, left, before, part)
                _state(A, R, limits, own, plane, lines, points, strain, shift, right, y, part)
                after = (y[4], y[5], y[6])
                for c in range(4, 7):
                    low, high, at_low, at_high = left, right, before[c], after[c - 4]
                    if at_low * at_high >= 0.0:
                        continue
                    for _ in range(30):  # the Illinois form of false position
                        x = (low * at_high - high * at_low) / (at_high - at_low)
                        if abs(x - high) < 1e-3 * apart:
                            break
                        _state(A, R, limits, own, plane, lines, points, strain, shift, x, y, part)
                        if y[c] * at_high < 0.0:
                            low, at_low = high, at_high
                        else:
                            at_low *= 0.5
                        high, at_high = x, y[c]
                    count = _insert(stations, count, high, 100 * apart)
        counts[row] = count
        used += count
    return counts, out[:used]


def station_room(spans: Spans, loads: SpanLoads, members: Integers) -> Integers:
    """An upper bound on each member's stations, peaks included."""
    divisions = spans.divisions[members].max(axis=1, initial=1)
    applied = (np.diff(loads.line_start) + np.diff(loads.point_start))[members]
    room: Integers = 4 + (INTERVALS + 12) * divisions + 12 * applied
    return room
