"""Properties of the standard cross-sections, and where their bars lie.

The depth ``h`` runs along local z (up) and the width ``b`` along y. A T has its flange on top. An L
stands as the letter does: web on the -y side, flange at the bottom. All coordinates are centroidal.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np
from numpy.polynomial import legendre

from femcore.errors import ModelError

__all__ = ["DIMENSIONS", "ShapeProperties", "bar_layout", "shape_properties"]

Ring = tuple[tuple[float, float], ...]
Bar = tuple[float, float, float]
BarGroups = Sequence[tuple[int, float]]
_Box = tuple[float, float, float, float]  # left, right, bottom, top

DIMENSIONS: Mapping[str, tuple[str, ...]] = {
    "rectangle": ("b", "h"),
    "hollow_rectangle": ("b", "h", "t"),
    "circle": ("d",),
    "hollow_circle": ("d", "t"),
    "T": ("b", "h", "tw", "tf"),
    "inverted_T": ("b", "h", "tw", "tf"),
    "L": ("b", "h", "tw", "tf"),
    "I": ("b", "h", "tw", "tf"),
}
_CIRCLE_SIDES = 48
_WARPING_DEGREE = 7
_SLACK = 1 + 1e-9  # bars that just touch must fit in every unit system


@dataclass(frozen=True)
class ShapeProperties:
    """Properties about the centroid: ``Iy`` is the integral of z², ``Iz`` of y² and ``Iyz`` of y·z."""

    A: float
    Iy: float
    Iz: float
    Iyz: float
    J: float
    Ay: float
    Az: float
    outline: tuple[Ring, ...]  # rings of (y, z): the first anticlockwise, holes clockwise
    web_widths: tuple[float, float]  # for shear along y, along z


def shape_properties(shape: str, dimensions: Mapping[str, float]) -> ShapeProperties:
    """Return the properties of one of the shapes in ``DIMENSIONS``.

    Areas and second moments are exact. ``J`` is Saint-Venant's series for a rectangle, Bredt's formula
    plus the walls' own stiffness for a box, and a Ritz solution of the warping for an open shape.
    Shear areas are 5/6 A for a rectangle, 0.9 A for a circle, Cowper's for a tube, and otherwise match
    the energy of the elastic shear stresses. A circle is outlined by a polygon of equal area.
    """
    _check_dimensions(shape, dimensions)
    if "d" in dimensions:
        return _round_properties(dimensions["d"], dimensions.get("t"))
    b, h = dimensions["b"], dimensions["h"]
    boxes, rings = _geometry(shape, dimensions)
    left, right, bottom, top = np.array(boxes).T
    areas = (right - left) * (top - bottom)
    y, z = (left + right) / 2, (bottom + top) / 2
    area = float(areas.sum())
    inertia_y = float(areas @ (z**2 + (top - bottom) ** 2 / 12))
    inertia_z = float(areas @ (y**2 + (right - left) ** 2 / 12))
    product = float(areas @ (y * z)) if shape == "L" else 0.0

    if shape == "rectangle":
        torsion, shear_y, shear_z, webs = _rectangle_torsion(b, h), 5 / 6 * area, 5 / 6 * area, (h, b)
    else:
        torsion, shear_y, shear_z = _warping_properties(boxes, inertia_y, inertia_z, product)
        if shape == "hollow_rectangle":
            t = dimensions["t"]
            perimeter = 2 * (b + h - 2 * t)
            torsion = 4 * ((b - t) * (h - t)) ** 2 * t / perimeter + perimeter * t**3 / 3
            webs = (2 * t, 2 * t)
        else:
            webs = (dimensions["tf"] * (2 if shape == "I" else 1), dimensions["tw"])
    return ShapeProperties(area, inertia_y, inertia_z, product, torsion, shear_y, shear_z, rings, webs)


def bar_layout(
    shape: str,
    dimensions: Mapping[str, float],
    cover: float,
    stirrup_diameter: float,
    top: BarGroups = (),
    bottom: BarGroups = (),
    sides: BarGroups = (),
    around: BarGroups = (),
) -> tuple[Bar, ...]:
    """Place groups of (count, diameter) against the stirrups, and return (y, z, diameter) for each bar.

    ``top`` and ``bottom`` are single rows spread across that whole face, thickest bars outermost.
    ``sides`` go on each face of the web, evenly between those rows. Round shapes take only ``around``,
    evenly spaced from the top. ``cover`` is clear to the stirrups.
    """
    _check_dimensions(shape, dimensions)
    for name, value in (("cover", cover), ("stirrup diameter", stirrup_diameter)):
        if not (math.isfinite(value) and value >= 0):
            raise ModelError(f"the {name} is {value:g}; give zero or a positive length")
    given = {"top": top, "bottom": bottom, "sides": sides, "around": around}
    allowed = ("around",) if "d" in dimensions else ("top", "bottom", "sides")
    for key, groups in given.items():
        if groups and key not in allowed:
            raise ModelError(f"shape '{shape}' has no '{key}' bars; use {', '.join(allowed)}")
        for count, diameter in groups:
            if not (count >= 1 and float(count).is_integer() and 0 < diameter < math.inf):
                raise ModelError(
                    f"'{key}' has {count} bars of diameter {diameter:g}; "
                    "give a whole count of at least 1 and a positive diameter"
                )
    inset = cover + stirrup_diameter
    if "d" in dimensions:
        placed = {"around": _ring_of_bars(dimensions, inset, around)}
    else:
        placed = _rows_of_bars(shape, dimensions, inset, top, bottom, sides)
    named = [(key, bar) for key, bars in placed.items() for bar in bars]
    for (key, bar), (other_key, other) in combinations(named, 2):
        if math.dist(bar[:2], other[:2]) * _SLACK < (bar[2] + other[2]) / 2:
            which = f"'{key}'" if key == other_key else f"'{key}' and '{other_key}'"
            raise ModelError(f"the {which} bars do not fit: they overlap; use fewer or thinner bars")
    return tuple(bar for _, bar in named)


def _check_dimensions(shape: str, dimensions: Mapping[str, float]) -> None:
    if shape not in DIMENSIONS:
        raise ModelError(f"unknown shape '{shape}'; use one of {', '.join(DIMENSIONS)}")
    if set(dimensions) != set(DIMENSIONS[shape]):
        raise ModelError(
            f"shape '{shape}' takes {', '.join(DIMENSIONS[shape])}, "
            f"but was given {', '.join(dimensions) or 'no dimension'}"
        )
    for name, value in dimensions.items():
        if not (math.isfinite(value) and value > 0):
            raise ModelError(f"{name} = {value:g} in shape '{shape}'; give a positive length")
    if "t" in dimensions:
        limits = [("t", 2, outer) for outer in dimensions if outer != "t"]
    elif "tw" in dimensions:
        limits = [("tw", 1, "b"), ("tf", 2 if shape == "I" else 1, "h")]
    else:
        limits = []
    for part, count, whole in limits:
        if count * dimensions[part] >= dimensions[whole]:
            raise ModelError(
                f"{part} = {dimensions[part]:g} in shape '{shape}' must be less than "
                f"{'half of ' if count == 2 else ''}{whole} = {dimensions[whole]:g}; "
                "reduce it or use a solid shape"
            )


def _round_properties(diameter: float, wall: float | None) -> ShapeProperties:
    bore = 0.0 if wall is None else diameter - 2 * wall
    area = math.pi * (diameter**2 - bore**2) / 4
    inertia = math.pi * (diameter**4 - bore**4) / 64
    step = 2 * math.pi / _CIRCLE_SIDES
    reach = math.sqrt(step / math.sin(step)) / 2
    unit = [(reach * math.cos(k * step), reach * math.sin(k * step)) for k in range(_CIRCLE_SIDES)]
    rings = [tuple((diameter * y, diameter * z) for y, z in unit)]
    factor = 0.9
    if wall is not None:
        rings.append(tuple((bore * y, bore * z) for y, z in reversed(unit)))
        ratio = bore / diameter
        factor = 6 / (7 + 20 * (ratio / (1 + ratio**2)) ** 2)  # Cowper, with no Poisson effect
    shear, web = factor * area, diameter - bore
    return ShapeProperties(area, inertia, inertia, 0.0, 2 * inertia, shear, shear, tuple(rings), (web, web))


def _geometry(shape: str, dimensions: Mapping[str, float]) -> tuple[list[_Box], tuple[Ring, ...]]:
    """Return a straight-sided shape as rectangles, lowest first, and as rings."""
    y, z = dimensions["b"] / 2, dimensions["h"] / 2
    boxes = [(-y, y, -z, z)]
    rings = [[(-y, -z), (y, -z), (y, z), (-y, z)]]
    if shape == "hollow_rectangle":
        v, w = y - dimensions["t"], z - dimensions["t"]
        boxes = [(-y, y, -z, -w), (-y, -v, -w, w), (v, y, -w, w), (-y, y, w, z)]
        rings.append([(-v, -w), (-v, w), (v, w), (v, -w)])
    elif shape == "L":
        v, w = dimensions["tw"] - y, dimensions["tf"] - z
        boxes = [(-y, y, -z, w), (-y, v, w, z)]
        rings = [[(-y, -z), (y, -z), (y, w), (v, w), (v, z), (-y, z)]]
    elif shape != "rectangle":
        v, w = dimensions["tw"] / 2, z - dimensions["tf"]
        boxes = {
            "T": [(-v, v, -z, w), (-y, y, w, z)],
            "inverted_T": [(-y, y, -z, -w), (-v, v, -w, z)],
            "I": [(-y, y, -z, -w), (-v, v, -w, w), (-y, y, w, z)],
        }[shape]
        half = [(right, level) for _, right, low, high in boxes for level in (low, high)]
        rings = [half + [(-right, level) for right, level in reversed(half)]]
    areas = [(right - left) * (high - low) for left, right, low, high in boxes]
    y0 = math.fsum(a * (box[0] + box[1]) / 2 for a, box in zip(areas, boxes, strict=True)) / sum(areas)
    z0 = math.fsum(a * (box[2] + box[3]) / 2 for a, box in zip(areas, boxes, strict=True)) / sum(areas)
    return (
        [(left - y0, right - y0, low - z0, high - z0) for left, right, low, high in boxes],
        tuple(tuple((across - y0, up - z0) for across, up in ring) for ring in rings),
    )


def _rectangle_torsion(b: float, h: float) -> float:
    short, long = sorted((b, h))
    series = sum(math.tanh(n * math.pi * long / (2 * short)) / n**5 for n in range(1, 200, 2))
    return long * short**3 / 3 * (1 - 192 / math.pi**5 * short / long * series)


def _warping_properties(
    boxes: Sequence[_Box], inertia_y: float, inertia_z: float, product: float
) -> tuple[float, float, float]:
    """Return J, Ay and Az from the warping under torque and shear, with polynomials on a grid of cells.

    Thin-wall rules miss the junctions, and are tens of per cent out for a stocky concrete shape.
    """
    degree = _WARPING_DEGREE
    points, weights = legendre.leggauss(degree + 1)
    series = np.eye(degree + 1, k=1) - np.eye(degree + 1, k=-1)  # rows of Legendre coefficients
    series[[0, -1]] = 0.0
    series[0, :2], series[-1, :2] = (0.5, -0.5), (0.5, 0.5)  # the two that join a cell to its neighbours
    values = legendre.legval(points, series.T)
    slopes = legendre.legval(points, legendre.legder(series.T))
    plain, along_y, along_z = np.kron(values, values), np.kron(slopes, values), np.kron(values, slopes)

    y_lines = sorted({line for box in boxes for line in box[:2]})
    z_lines = sorted({line for box in boxes for line in box[2:]})
    numbers = np.arange((degree * (len(y_lines) - 1) + 1) * (degree * (len(z_lines) - 1) + 1))
    grid = numbers.reshape(degree * (len(y_lines) - 1) + 1, -1)
    stiffness, loads = np.zeros((grid.size, grid.size)), np.zeros((grid.size, 3))
    for j, (left, right) in enumerate(pairwise(y_lines)):
        for k, (low, high) in enumerate(pairwise(z_lines)):
            if not any(a <= left and right <= b and c <= low and high <= d for a, b, c, d in boxes):
                continue
            half_y, half_z = (right - left) / 2, (high - low) / 2
            y = np.repeat(left + half_y * (1 + points), degree + 1)
            z = np.tile(low + half_z * (1 + points), degree + 1)
            areas = np.kron(weights, weights) * half_y * half_z
            by_y, by_z = along_y / half_y, along_z / half_z
            own = grid[j * degree : (j + 1) * degree + 1, k * degree : (k + 1) * degree + 1].ravel()
            stiffness[np.ix_(own, own)] += (by_y * areas) @ by_y.T + (by_z * areas) @ by_z.T
            loads[own, 0] += (by_y * z - by_z * y) @ areas
            loads[own, 1] += (plain * (inertia_y * y - product * z)) @ areas
            loads[own, 2] += (plain * (inertia_z * z - product * y)) @ areas
    free = np.flatnonzero(stiffness.diagonal())[1:]  # warping is held at one corner
    energy = (loads[free] * np.linalg.solve(stiffness[np.ix_(free, free)], loads[free])).sum(axis=0)
    scale = (inertia_y * inertia_z - product**2) ** 2
    return float(inertia_y + inertia_z - energy[0]), float(scale / energy[1]), float(scale / energy[2])


def _mirrored(groups: BarGroups) -> list[float]:
    """Order diameters along a row, thickest at the ends, as symmetrically as the counts allow."""
    counts = {size: sum(int(count) for count, other in groups if other == size) for _, size in groups}
    sizes = sorted(counts, reverse=True)
    half = [size for size in sizes for _ in range(counts[size] // 2)]
    return half + [size for size in sizes if counts[size] % 2] + half[::-1]


def _check_room(key: str, needed: float, room: float, where: str) -> None:
    if needed > room * _SLACK:
        raise ModelError(
            f"the '{key}' bars do not fit: with cover and stirrups they need {needed:g}, and {where} is "
            f"{room:g}; check the units of the cover and diameters, or use fewer or thinner bars"
        )


def _ring_of_bars(dimensions: Mapping[str, float], inset: float, groups: BarGroups) -> list[Bar]:
    turns = sorted((k / count, -size) for count, size in groups for k in range(int(count)))
    bars = []
    for index, (_, negated) in enumerate(turns):
        size, angle = -negated, 2 * math.pi * index / len(turns)
        room = dimensions.get("t", dimensions["d"] / 2)
        _check_room("around", inset + size, room, "the wall" if "t" in dimensions else "the radius")
        radius = (dimensions["d"] - size) / 2 - inset
        bars.append((-radius * math.sin(angle), radius * math.cos(angle), size))
    return bars


def _rows_of_bars(
    shape: str,
    dimensions: Mapping[str, float],
    inset: float,
    top: BarGroups,
    bottom: BarGroups,
    sides: BarGroups,
) -> dict[str, list[Bar]]:
    boxes, _ = _geometry(shape, dimensions)
    placed: dict[str, list[Bar]] = {"top": [], "bottom": [], "sides": []}
    side_sizes = _mirrored(sides)
    levels = []
    for key, groups, box, inward in (("bottom", bottom, boxes[0], 1), ("top", top, boxes[-1], -1)):
        left, right, low, high = box
        face = low if inward > 0 else high
        sizes = _mirrored(groups)
        levels.append(face + inward * (inset + max(sizes or side_sizes, default=0.0) / 2))
        if not sizes:
            continue
        _check_room(key, 2 * inset + sum(sizes), right - left, "the width of that face")
        _check_room(key, inset + max(sizes), high - low, "the thickness there")
        gap = (right - left - 2 * inset - sum(sizes)) / max(len(sizes) - 1, 1)
        edge = left + inset if len(sizes) > 1 else (left + right - sizes[0]) / 2
        for size in sizes:
            placed[key].append((edge + size / 2, face + inward * (inset + size / 2), size))
            edge += size + gap
    left, right, _, _ = boxes[0] if "t" in dimensions else min(boxes, key=lambda box: box[1] - box[0])
    for index, size in enumerate(side_sizes, start=1):
        _check_room("sides", 2 * (inset + size), right - left, "the width of the web")
        _check_room("sides", 2 * inset + sum(side_sizes), dimensions["h"], "the depth")
        _check_room("sides", inset + size, dimensions.get("t", math.inf), "the wall")
        level = levels[0] + (levels[1] - levels[0]) * index / (len(side_sizes) + 1)
        placed["sides"] += [(left + inset + size / 2, level, size), (right - inset - size / 2, level, size)]
    return placed
