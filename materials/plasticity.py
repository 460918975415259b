"""The return map of rigid-plastic hinges that share one elastic member.

Every strength is a facet ``n · s <= R(travel)`` on the member's twelve end forces ``s``. A facet touches at
most two of them, and flows along its normal. ``R`` is ``scale`` times a piecewise-linear backbone that is
level before point ``first`` and after point ``limit``. Finding the flows is a small quadratic programme,
solved by an active-set descent that also copes with softening and with dependent facets.
"""

import numpy as np

from femcore.arrays import Floats, Integers
from femcore.compiled import inner_kernel

MOST_ACTIVE = 12
SOLVED, FALLS, STUCK = 0, 1, 2


@inner_kernel
def find_piece(points: Floats, first: int, limit: int, travel: float) -> int:
    """The backbone point at or before ``travel``, or ``first - 1`` before them all."""
    piece = limit
    while piece >= first and points[piece, 0] > travel:
        piece -= 1
    return piece


@inner_kernel
def piece_slope(points: Floats, first: int, limit: int, piece: int) -> float:
    """The backbone's slope after point ``piece``."""
    if piece < first or piece >= limit:
        return 0.0
    return float((points[piece + 1, 1] - points[piece, 1]) / (points[piece + 1, 0] - points[piece, 0]))


@inner_kernel
def backbone_force(points: Floats, first: int, limit: int, travel: float) -> float:
    """The backbone's value at ``travel``."""
    piece = find_piece(points, first, limit, travel)
    base = max(piece, first)
    return float(points[base, 1] + piece_slope(points, first, limit, piece) * (travel - points[base, 0]))


@inner_kernel
def return_map(
    k: Floats,
    s: Floats,
    p: Floats,
    begin: int,
    end: int,
    slots: Integers,
    normals: Floats,
    size: Floats,
    points: Floats,
    window: Integers,
    scale: Floats,
    travel: Floats,
    strength: Floats,
    flow: Floats,
    work: Floats,
    active: Integers,
) -> int:
    """Relax the end forces ``s`` onto facets ``begin:end``, adding the plastic deformation to ``p``.

    ``k`` (12, 12) is the member's stiffness and ``window`` holds ``first`` and ``limit``. ``strength`` and
    ``flow`` are updated. If the member cannot carry its own loads the answer is FALLS, and ``p`` and ``flow``
    become the way it moves. ``work`` (MOST_ACTIVE + 3, MOST_ACTIVE) and ``active`` (2, MOST_ACTIVE) are
    scratch.
    """
    EXCESS, STEP, PIVOT = MOST_ACTIVE, MOST_ACTIVE + 1, MOST_ACTIVE + 2
    count, settled = 0, True
    for _ in range(200):
        if settled:
            worst, measure = -1, 0.0
            for h in range(begin, end):
                a, b, na, nb = slots[h, 0], slots[h, 1], normals[h, 0], normals[h, 1]
                excess = na * s[a] + nb * s[b] - strength[h]
                if excess > 1e-11 * size[h]:
                    energy = excess * excess / (na * na * k[a, a] + 2 * na * nb * k[a, b] + nb * nb * k[b, b])
                    for w in range(count):
                        if active[0, w] == h:
                            energy = 0.0
                    if energy > measure * (1 + 1e-9):
                        worst, measure = h, energy
            if worst < 0:
                return SOLVED
            if count == MOST_ACTIVE:
                return STUCK
            active[0, count] = worst
            active[1, count] = find_piece(points, window[worst, 0], window[worst, 1], travel[worst])
            count += 1

        # Factorise n k n + hardening as L D L', as far as it is positive definite.
        flat = -1
        for w in range(count):
            h = active[0, w]
            a, b, na, nb = slots[h, 0], slots[h, 1], normals[h, 0], normals[h, 1]
            work[EXCESS, w] = na * s[a] + nb * s[b] - strength[h]
            work[STEP, w] = 0.0
            if flat >= 0:
                continue
            for v in range(w + 1):
                g = active[0, v]
                c, d = slots[g, 0], slots[g, 1]
                entry = normals[g, 0] * (na * k[a, c] + nb * k[b, c]) + normals[g, 1] * (
                    na * k[a, d] + nb * k[b, d]
                )
                own = entry
                for j in range(v):
                    entry -= work[w, j] * work[v, j] * work[PIVOT, j]
                if v < w:
                    work[w, v] = entry / work[PIVOT, v]
                else:
                    work[PIVOT, w] = entry + scale[h] * piece_slope(
                        points, window[h, 0], window[h, 1], active[1, w]
                    )
                    if work[PIVOT, w] <= 1e-12 * own:
                        flat = w

        if flat < 0:  # Newton's step
            for w in range(count):
                for v in range(w):
                    work[EXCESS, w] -= work[w, v] * work[EXCESS, v]
                work[STEP, w] = work[EXCESS, w] / work[PIVOT, w]
        else:  # a direction without positive curvature, followed until something stops it
            work[STEP, flat] = 1.0
        last = count - 1 if flat < 0 else flat
        for w in range(last, -1, -1):
            for v in range(w + 1, last + 1):
                work[STEP, w] -= work[v, w] * work[STEP, v]
        length, gain, noise = 1.0, 0.0, 0.0
        if flat >= 0:
            length = np.inf
            for w in range(last + 1):
                gain += work[STEP, w] * work[EXCESS, w]
                noise += 1e-8 * abs(work[STEP, w]) * size[active[0, w]]
            if gain < 0.0:
                for w in range(last + 1):
                    work[STEP, w] = -work[STEP, w]

        blocker, turn = -1, 0
        for w in range(last + 1):
            h, piece, rate = active[0, w], active[1, w], work[STEP, w]
            if flat >= 0 and abs(rate) * size[h] < 1e-2 * noise:
                work[STEP, w] = rate = 0.0
            room, move = np.inf, 0
            if rate > 0.0 and piece < window[h, 1]:
                room, move = (points[piece + 1, 0] - travel[h] - flow[h]) / rate, 1
            elif rate < 0.0:
                room = -flow[h] / rate
                if piece >= window[h, 0] and points[piece, 0] > travel[h]:
                    room, move = (points[piece, 0] - travel[h] - flow[h]) / rate, -1
            if room < length:
                length, blocker, turn = max(room, 0.0), w, move
        falls = length == np.inf
        if falls:
            if abs(gain) <= noise:
                return SOLVED
            length = 1.0
            for r in range(12):
                p[r] = 0.0
            for h in range(begin, end):
                flow[h] = 0.0

        for w in range(last + 1):
            h, amount = active[0, w], length * work[STEP, w]
            a, b, na, nb = slots[h, 0], slots[h, 1], normals[h, 0] * amount, normals[h, 1] * amount
            flow[h] += amount
            strength[h] += amount * scale[h] * piece_slope(points, window[h, 0], window[h, 1], active[1, w])
            p[a] += na
            p[b] += nb
            if not falls:
                for r in range(12):
                    s[r] -= k[a, r] * na + k[b, r] * nb
        if falls:
            return FALLS
        settled = blocker < 0
        if turn != 0:
            active[1, blocker] += turn
        elif blocker >= 0:
            flow[active[0, blocker]] = 0.0
            count -= 1
            for w in range(blocker, count):
                active[0, w], active[1, w] = active[0, w + 1], active[1, w + 1]
    return STUCK
