"""Concrete hinges: a biaxial contour that follows the axial force, and limits on chord rotation and shear.

All strengths come from the tables of ``materials.concrete``. In moments divided by their uniaxial strengths
the contour is a twelve-sided polygon: flat across each axis, with a corner on each diagonal at the section's
own strength there. Flow has no axial part, so a hinge does not lengthen its member.
"""

import numpy as np

from femcore.arrays import Floats, Integers
from femcore.compiled import inner_kernel, kernel
from femcore.elements.hinge_facets import BENDING, BRITTLE, FAILED, TYPED, FacetList, Facets, HingeState
from femcore.materials.concrete import AXIAL, DIAGONAL, MOMENT, SHEAR, ULTIMATE_ROTATION, YIELD_ROTATION

SAFETY_SHARE = 0.75  # of the ultimate chord rotation: Circolare 2019, C8.7.2.3.3

# The margins of one concrete hinge.
DAMAGE, SAFETY, ROTATION, SHEAR_Y, SHEAR_Z, CRUSHING = range(6)


def add_concrete(
    facets: FacetList, members: Integers, end: int, table: Floats, shear: bool, axial: bool
) -> None:
    """Add the facets of one end of the members that share ``table``."""
    for plane, (moment, other) in enumerate(((5, 4), (4, 5))):
        size = float(table[:, MOMENT + 2 * plane : MOMENT + 2 * plane + 2].max())
        for sign in (1, -1):
            for beside in (None, (other, 1), (other, -1)):
                facets.add(members, end, moment, sign, BENDING, size, other=beside)
            if shear:
                facets.add(
                    members, end, 1 + plane, sign, BRITTLE, float(table[:, SHEAR + 5 * plane].max()), np.inf
                )
    if axial:
        tension, compression = float(table[-1, AXIAL]), -float(table[0, AXIAL])
        facets.add(members, end, 0, 1, TYPED, tension, tension)
        facets.add(members, end, 0, -1, BRITTLE, compression, np.inf)


@inner_kernel
def _level(table: Floats, axial: float) -> tuple[int, float]:
    low, high = 0, len(table) - 1
    while high - low > 1:
        middle = (low + high) // 2
        if table[middle, AXIAL] <= axial:
            low = middle
        else:
            high = middle
    share = (axial - table[low, AXIAL]) / (table[high, AXIAL] - table[low, AXIAL])
    return low, min(max(share, 0.0), 1.0)


@inner_kernel
def _read(table: Floats, level: tuple[int, float], column: int) -> float:
    row, share = level
    return float(table[row, column] + share * (table[row + 1, column] - table[row, column]))


@inner_kernel
def set_contour(
    facets: Facets, m: int, axial: float, scale: Floats, normals: Floats, strength: Floats
) -> None:
    """Write the normals and strengths of member ``m``'s bending facets at the given tension."""
    label, role = facets.label, facets.role
    for end in range(2):
        row = facets.concrete_at[m, end]
        if row < 0:
            continue
        table = facets.tables[facets.concrete[row, 2]]
        level = _level(table, axial * facets.concrete[row, 3])
        radii = (
            _read(table, level, MOMENT),
            _read(table, level, MOMENT + 1),
            _read(table, level, MOMENT + 2),
            _read(table, level, MOMENT + 3),
        )
        corner = max(_read(table, level, DIAGONAL), 0.51)
        flat = 0.5 * corner - 0.24  # half the side across an axis: it overshoots the contour by about 1 %
        lean = (1.0 - corner) / (corner - flat)
        for h in range(facets.start[2 * m + 1], facets.start[2 * m + 2]):
            if role[h] != BENDING or label[h, 1] != end:
                continue
            plane = 5 - label[h, 2]
            own = radii[2 * plane + (label[h, 3] < 0)]
            strength[h] = scale[h] * own
            if normals[h, 1] != 0.0:
                negative = normals[h, 1] * (2 * end - 1) < 0.0
                normals[h, 1] *= lean * own / radii[2 - 2 * plane + negative]
                strength[h] *= 1.0 + lean * flat


@kernel
def concrete_demands(
    facets: Facets, state: HingeState, clear: Floats, faces: Floats, plastic: Floats, forces: Floats
) -> tuple[Floats, Floats, Floats]:
    """Per concrete hinge: its six margins, its greatest rotation ratios so far, and its two shear strengths.

    The demand is the total chord rotation, less any slip after a shear failure; the two planes combine as
    the root of their squared ratios.
    """
    count = len(facets.concrete)
    margins, reached, strengths = np.full((count, 6), -1.0), state.reached.copy(), np.empty((count, 2))
    for row in range(count):
        m, end, follows = facets.concrete[row, 0], facets.concrete[row, 1], facets.concrete[row, 3]
        table = facets.tables[facets.concrete[row, 2]]
        axial = follows * (forces[m, 2] - forces[m, 0]) / 2
        level = _level(table, axial)
        over_yield = over_ultimate = 0.0
        for plane in range(2):
            r = 4 + 4 * plane
            own = r + 2 * end
            if state.damage[m, own + 1] >= 0:
                sway = faces[m, r + 2] - plastic[m, r + 2] - faces[m, r] + plastic[m, r]
                rotation = (2 * end - 1) * (faces[m, own + 1] - sway / clear[m])
                column = 2 * plane + (rotation < 0.0)
                ductility = abs(rotation) / _read(table, level, YIELD_ROTATION + column)
                reached[row, plane] = max(reached[row, plane], ductility)
                over_yield += ductility**2
                over_ultimate += (rotation / _read(table, level, ULTIMATE_ROTATION + column)) ** 2
            mu = reached[row, plane]
            place = mu if mu < 3.0 else min(2.0 + mu / 3.0, 4.0)  # the table's columns are mu = 0, 1, 2, 3, 6
            below = min(int(place), 3)
            low = _read(table, level, SHEAR + 5 * plane + below)
            strengths[row, plane] = low + (place - below) * (
                _read(table, level, SHEAR + 5 * plane + below + 1) - low
            )
            if facets.rules[row, 1] and 0 <= state.damage[m, own] < FAILED:
                margins[row, SHEAR_Y + plane] = abs(forces[m, own]) / strengths[row, plane] - 1.0
        over_yield, over_ultimate = np.sqrt(over_yield), np.sqrt(over_ultimate)
        reached[row, 2], reached[row, 3] = (
            max(reached[row, 2], over_yield),
            max(reached[row, 3], over_ultimate),
        )
        margins[row, DAMAGE], margins[row, SAFETY] = over_yield - 1.0, over_ultimate / SAFETY_SHARE - 1.0
        if max(state.damage[m, 5 + 2 * end], state.damage[m, 9 + 2 * end]) < FAILED:
            margins[row, ROTATION] = over_ultimate - 1.0
        if 0 <= state.damage[m, 2 * end] < FAILED:
            margins[row, CRUSHING] = axial / table[0, AXIAL] - 1.0
    return margins, reached, strengths
