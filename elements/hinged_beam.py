"""The compiled loops over members with hinges: forces, tangent, margins and the record of a step.

Hinges are rigid until they yield and live inside the member, at the faces of its rigid ends.
"""

from typing import Literal, NamedTuple

import numpy as np

from femcore.arrays import Codes, Floats, Integers
from femcore.compiled import inner_kernel, kernel
from femcore.elements.beam import SIGN, SLOT, Beams
from femcore.elements.concrete_hinge import SAFETY_SHARE, set_contour
from femcore.elements.group import REACHED
from femcore.elements.hinge_facets import (
    BENDING,
    DAMAGE_LIMIT,
    INTACT,
    ROCKING,
    SAFETY_LIMIT,
    SLACK,
    YIELDED,
    Facets,
    HingeState,
)
from femcore.elements.masonry_panel import set_panel
from femcore.materials.plasticity import (
    FALLS,
    MOST_ACTIVE,
    SOLVED,
    backbone_force,
    find_piece,
    piece_slope,
    return_map,
)

# None where a model has no such thing. numba then leaves that part out, which shortens a first run.
Present = Literal[True] | None


class Frame(NamedTuple):
    """The elastic constants that the loops need; see ``beam.Beams``."""

    freedoms: Integers
    reach: Floats  # (n, 12, 6) each slot from its own node: the non-zero half of ``transform``
    blocks: Floats  # (n, 12, 4) the non-zero third of ``local``
    transform: Floats
    local: Floats
    arm_bed: Floats
    levers: Floats
    clear: Floats


def frame_of(beams: Beams) -> Frame:
    """Pack the constants tightly, since the loops are bound by memory."""
    count = len(beams.clear)
    reach = beams.transform[..., :6] + beams.transform[..., 6:]
    blocks = np.einsum("npapb->npab", beams.local.reshape(count, 3, 4, 3, 4)).reshape(count, 12, 4).copy()
    return Frame(
        beams.freedoms, reach, blocks, beams.transform, beams.local, beams.arm_bed, beams.levers, beams.clear
    )


class MemberTrial(NamedTuple):
    """One evaluation of all members."""

    faces: Floats  # (n, 12) displacements
    forces: Floats  # (n, 12) in the hinges, without P-Delta shear
    plastic: Floats  # (n, 12) gaps of slack members included; for a falling member, its motion
    axial: Floats  # (n,) the tension that strengths and P-Delta used
    normals: Floats  # (h, 2)
    strength: Floats  # (h,)
    flow: Floats  # (h,) since the committed state
    branches: Codes  # (h,) 0 if rigid, else from the backbone piece
    status: Codes  # (n,) of the return map
    falling: int


class Nudged(NamedTuple):
    """Scratch for the facets under a slightly different axial force."""

    normals: Floats
    strength: Floats


@inner_kernel
def _lean(levers: Floats, faces: Floats, r: int) -> float:
    """The slope of the chord on which P-Delta acts, in the plane whose first slot is ``r``."""
    return float(levers[0] * (faces[r + 2] - faces[r] + levers[3] * faces[r + 1] + levers[4] * faces[r + 3]))


@inner_kernel
def _add_p_delta(levers: Floats, faces: Floats, axial: float, forces: Floats) -> None:
    for r in range(4, 12, 4):
        shear = axial * _lean(levers, faces, r)
        forces[r] -= shear
        forces[r + 2] += shear
        forces[r + 1] += axial * levers[1] * faces[r + 1] + levers[3] * shear
        forces[r + 3] += axial * levers[2] * faces[r + 3] + levers[4] * shear


@inner_kernel
def _resist(
    displacements: Floats,
    frame: Frame,
    facets: Facets,
    state: HingeState,
    loads: Floats,
    frozen: Floats,
    out: Floats,
    trial: MemberTrial,
    work: Floats,
    active: Integers,
    hinged: Present,
    concrete: Present,
    panels: Present,
) -> int:
    freedoms, reach, blocks, _, local, arm_bed, levers, _ = frame
    faces, forces, plastic, axial, normals, strength, flow, branches, status, _ = trial
    start, slots, size, points, role = facets.start, facets.slots, facets.size, facets.points, facets.role
    concrete_at, panel_at, bounds = facets.concrete_at, facets.panels.at, facets.bounds
    travel, window, scale, committed = state.travel, state.window, state.scale, state.plastic
    nodal, acting = work[-2], work[-1]
    falling = 0
    for m in range(len(freedoms)):
        for c in range(12):
            nodal[c] = displacements[freedoms[m, c]]
        for r in range(12):
            value, node = 0.0, 3 * (r & 2)
            for c in range(6):
                value += reach[m, r, c] * nodal[node + c]
            faces[m, r] = value
            acting[r] = value - plastic[m, r]
        for r in range(12):
            value, block = loads[m, r] if len(loads) else 0.0, r & 12
            for c in range(4):
                value += blocks[m, r, c] * acting[block + c]
            forces[m, r] = value

        for batch in range(2):  # the axial force comes first, since the other strengths follow it
            begin, end = start[2 * m + batch], start[2 * m + batch + 1]
            if batch == 1:
                axial[m] = frozen[m] if len(frozen) else (forces[m, 2] - forces[m, 0]) / 2
                if concrete is not None and (concrete_at[m, 0] >= 0 or concrete_at[m, 1] >= 0):
                    set_contour(facets, m, axial[m], scale, normals, strength)
                elif panels is not None and panel_at[m] >= 0:
                    set_panel(
                        facets, m, axial[m], (forces[m, 2] + forces[m, 0]) / 2, scale, normals, strength
                    )
            if hinged is None:
                continue
            exceeded = False
            for h in range(begin, end):
                if role[h] != BENDING and role[h] < ROCKING:
                    first, limit = window[h, 0], window[h, 1]
                    level = points[first, 1]
                    if first < limit:
                        level = backbone_force(points, first, limit, travel[h])
                    strength[h] = scale[h] * level
                if (
                    normals[h, 0] * forces[m, slots[h, 0]] + normals[h, 1] * forces[m, slots[h, 1]]
                    > strength[h]
                ):
                    exceeded = True
            if not exceeded:
                continue
            answer = return_map(
                local[m], forces[m], plastic[m], begin, end, slots, normals, size, points, window,
                scale, travel, strength, flow, work, active,
            )  # fmt: skip
            if answer != SOLVED:
                status[m] = answer
                falling += 1
            elif status[m] == SOLVED:  # a facet that was tried and let go must leave no round-off behind
                for r in range(12):
                    plastic[m, r] = committed[m, r]
                for h in range(start[2 * m], end):
                    if flow[h] != 0.0:
                        plastic[m, slots[h, 0]] += normals[h, 0] * flow[h]
                        plastic[m, slots[h, 1]] += normals[h, 1] * flow[h]
            for h in range(begin, end):
                if flow[h] > 0.0:
                    piece = find_piece(points, window[h, 0], window[h, 1], travel[h] + flow[h])
                    branches[h] = 1 + (piece + 1 - bounds[h, 0]) % 120

        for r in range(12):
            acting[r] = forces[m, r]
            if len(arm_bed):
                for c in range(12):
                    acting[r] += arm_bed[m, r, c] * faces[m, c]
        if levers[m, 0] != 0.0:
            _add_p_delta(levers[m], faces[m], axial[m], acting)
        for side in range(2):
            for c in range(6):
                value = 0.0
                for plane in range(3):
                    r = 4 * plane + 2 * side
                    value += reach[m, r, c] * acting[r] + reach[m, r + 1, c] * acting[r + 1]
                out[freedoms[m, 6 * side + c]] += value
    return falling


@kernel
def resist(
    displacements: Floats,
    frame: Frame,
    facets: Facets,
    state: HingeState,
    loads: Floats,
    frozen: Floats,
    out: Floats,
    hinged: Present,
    concrete: Present,
    panels: Present,
) -> MemberTrial:
    """Add the members' resisting forces to ``out``. ``loads`` and ``frozen`` axial forces may be empty."""
    count, total = len(frame.freedoms), len(facets.size)
    faces, forces, plastic = np.empty((count, 12)), np.empty((count, 12)), state.plastic.copy()
    axial, status = np.empty(count), np.zeros(count, dtype=np.int8)
    normals = facets.normals.copy() if len(facets.concrete) or len(facets.panels.members) else facets.normals
    strength, flow, branches = np.empty(total), np.zeros(total), np.zeros(total, dtype=np.int8)
    work, active = np.empty((MOST_ACTIVE + 5, MOST_ACTIVE)), np.empty((2, MOST_ACTIVE), dtype=np.int64)
    trial = MemberTrial(faces, forces, plastic, axial, normals, strength, flow, branches, status, count)
    falling = _resist(
        displacements, frame, facets, state, loads, frozen, out, trial, work, active, hinged, concrete, panels
    )
    return MemberTrial(faces, forces, plastic, axial, normals, strength, flow, branches, status, falling)


@inner_kernel
def _drift_with_axial(
    frame: Frame, facets: Facets, state: HingeState, trial: MemberTrial, m: int, nudged: Nudged, pull: Floats
) -> None:
    """How member ``m``'s flowing facets move per unit of tension. ``nudged.strength`` becomes the rate of
    each one's spare strength, and ``pull`` that of the end forces as their flow turns."""
    normals, strength = nudged
    forces, slots = trial.forces, facets.slots
    nudge = -1e-10 * frame.local[m, 0, 0] * frame.clear[m]
    for h in range(facets.start[2 * m], facets.start[2 * m + 2]):
        normals[h, 0], normals[h, 1], strength[h] = (
            facets.normals[h, 0],
            facets.normals[h, 1],
            trial.strength[h],
        )
    axial, load = trial.axial[m] + nudge, (forces[m, 2] + forces[m, 0]) / 2
    if facets.panels.at[m] >= 0:
        set_panel(facets, m, axial, load, state.scale, normals, strength)
    else:
        set_contour(facets, m, axial, state.scale, normals, strength)
    for h in range(facets.start[2 * m], facets.start[2 * m + 2]):
        if trial.branches[h]:
            turn = (normals[h, 1] - trial.normals[h, 1]) / nudge
            strength[h] = (strength[h] - trial.strength[h]) / nudge - turn * forces[m, slots[h, 1]]
            for r in range(12):
                pull[r] -= frame.local[m, slots[h, 1], r] * turn * trial.flow[h]


@kernel
def soften(
    frame: Frame, facets: Facets, state: HingeState, trial: MemberTrial, tangent: Floats, true: Present
) -> None:
    """Take from the elastic ``tangent`` (n, 12, 12) what the flowing hinges have released. The ``true`` one
    is not symmetric: it adds how strengths and P-Delta follow the axial force."""
    transform, local, slots, normals = frame.transform, frame.local, facets.slots, trial.normals
    k, column, turned, pull = np.empty((12, 12)), np.empty(12), np.empty(12), np.empty(12)
    nudged = Nudged(np.empty_like(normals), np.empty_like(trial.strength))
    for m in range(len(local)):
        copied, follows = False, False
        pull[:] = 0.0
        for h in range(facets.start[2 * m], facets.start[2 * m + 2]):
            if trial.branches[h] == 0:
                continue
            if not copied:
                copied = True
                for r in range(12):
                    for c in range(12):
                        k[r, c] = local[m, r, c]
                if true is not None and local[m, 0, 0] > 0.0:
                    follows = (
                        max(facets.panels.at[m], facets.concrete_at[m, 0], facets.concrete_at[m, 1]) >= 0
                    )
                    if follows:
                        _drift_with_axial(frame, facets, state, trial, m, nudged, pull)
            a, b, na, nb = slots[h, 0], slots[h, 1], normals[h, 0], normals[h, 1]
            for r in range(12):
                column[r] = k[a, r] * na + k[b, r] * nb
                turned[r] = 0.0
            first, limit = state.window[h, 0], state.window[h, 1]
            piece = find_piece(facets.points, first, limit, state.travel[h] + trial.flow[h])
            slope = piece_slope(facets.points, first, limit, piece)
            pivot = na * column[a] + nb * column[b] + (state.scale[h] * slope if slope else 0.0)
            if abs(pivot) <= 1e-12 * (na * na * local[m, a, a] + nb * nb * local[m, b, b]):
                continue
            lag = (nudged.strength[h] - na * pull[a] - nb * pull[b]) / pivot if follows else 0.0
            for r in range(12):
                if column[r] != 0.0:
                    pull[r] += lag * column[r]
                    share = column[r] / pivot
                    for c in range(12):
                        k[r, c] -= share * column[c]
                        turned[c] += transform[m, r, c] * column[r]
            for r in range(12):
                if turned[r] != 0.0:
                    share = turned[r] / pivot
                    for c in range(12):
                        tangent[m, r, c] -= share * turned[c]
        if true is not None and (follows or frame.levers[m, 0] != 0.0):
            _add_p_delta(frame.levers[m], trial.faces[m], 1.0, pull)
            axial = k if copied else local[m]
            for c in range(12):
                column[c] = turned[c] = 0.0
                for r in range(12):
                    column[c] += transform[m, r, c] * pull[r]
                for r in range(0, 4, 2):
                    turned[c] += transform[m, r, c] * (axial[2, r] - axial[0, r]) / 2
            for r in range(12):
                for c in range(12):
                    tangent[m, r, c] += column[r] * turned[c]


@inner_kernel
def facet_margins(facets: Facets, state: HingeState, trial: MemberTrial, out: Floats) -> None:
    """Write each facet's margin to yield and, where it has ``more``, that to the next corner; and if it can
    lose strength, those to the next loss and to the first.

    Force short of the strength and flow beyond it are put on one scale, so that each margin is continuous.
    """
    slots, normals, points, forces = facets.slots, trial.normals, facets.points, trial.forces
    label, role, size, bounds, onset = facets.label, facets.role, facets.size, facets.bounds, facets.onset
    strength, flow, travel, window, further = (
        trial.strength,
        trial.flow,
        state.travel,
        state.window,
        facets.more,
    )
    pace = facets.pace
    for h in range(len(role)):
        m, a, b, na, nb = label[h, 0], slots[h, 0], slots[h, 1], normals[h, 0], normals[h, 1]
        out[h] = max((na * forces[m, a] + nb * forces[m, b] - strength[h]) / size[h], -1e9)
        more = further[h]
        if flow[h] == 0.0 and more < 0:
            continue
        rate = pace[h]
        out[h] = beyond = out[h] + rate * flow[h]
        if more < 0:
            continue
        out[more] = -1.0
        if role[h] == SLACK:
            if travel[h] > 0.0:
                out[h], out[more] = -1.0, -beyond
            continue
        first, limit = window[h, 0], window[h, 1]
        corner = find_piece(points, first, limit, travel[h] + REACHED / rate) + 1
        if corner <= limit:
            out[more] = beyond + rate * (travel[h] - points[corner, 0])
        if onset[h] == bounds[h, 1]:
            continue
        out[more + 1] = out[more + 2] = -1.0
        if limit < bounds[h, 1]:
            out[more + 1] = beyond + rate * (travel[h] - points[limit, 0])
        if first <= onset[h] < limit:
            out[more + 2] = beyond + rate * (travel[h] - points[onset[h], 0])


@kernel
def record(
    frame: Frame, facets: Facets, state: HingeState, trial: MemberTrial
) -> tuple[Floats, Floats, Floats, Codes]:
    """Section forces, hinge deformations, chord rotations and damage codes of a committed trial."""
    faces, plastic, count = trial.faces, trial.plastic, len(trial.faces)
    forces, deformations = np.empty((count, 2, 6)), np.empty((count, 2, 6))
    chords, codes = np.empty((count, 2, 2)), np.empty((count, 2, 6), dtype=np.int8)
    trial_forces, damage, kept = trial.forces, state.damage, state.plastic
    for m in range(count):
        for end in range(2):
            for c in range(6):
                slot = SLOT[end, c]
                forces[m, end, c] = SIGN[end, c] * trial_forces[m, slot]
                deformations[m, end, c] = SIGN[end, c] * plastic[m, slot]
                code = damage[m, slot]
                codes[m, end, c] = YIELDED if code == INTACT and kept[m, slot] != 0.0 else code
            for plane in range(1, 3):
                r = 4 * plane
                sway = faces[m, r + 2] - faces[m, r]
                forces[m, end, plane] -= trial.axial[m] * _lean(frame.levers[m], faces[m], r)
                slip = 0.0 if facets.panels.at[m] >= 0 else plastic[m, r + 2] - plastic[m, r]
                chord = (sway - slip) / frame.clear[m]
                chords[m, end, 2 - plane] = SIGN[end, 4] * (faces[m, r + 2 * end + 1] - chord)
            row = facets.concrete_at[m, end]
            if row >= 0 and (state.reached[row, 2] >= 1.0 or state.reached[row, 3] >= SAFETY_SHARE):
                level = SAFETY_LIMIT if state.reached[row, 3] >= SAFETY_SHARE else DAMAGE_LIMIT
                c = 5 if state.reached[row, 0] > state.reached[row, 1] else 4
                if codes[m, end, c] >= INTACT:
                    codes[m, end, c] = max(codes[m, end, c], level)
        for c in range(0, 6, 3):  # one axial and one torsional hinge per member, shown where it was declared
            end = 1 if codes[m, 1, c] >= INTACT else 0
            deformations[m, end, c] += deformations[m, 1 - end, c]
            deformations[m, 1 - end, c] = 0.0
    return forces, deformations, chords, codes


def falling_motion(trial: MemberTrial) -> Floats:
    """Plastic motion (n, 12) of the members that cannot carry their own loads."""
    return np.where(trial.status[:, None] == FALLS, trial.plastic, 0.0)
