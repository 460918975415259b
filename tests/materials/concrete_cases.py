"""Sections shared by the concrete tests, described in N and mm and built in any units."""

import math

import numpy as np

from femcore.materials.concrete import AXIAL, section_strength
from femcore.materials.reinforced import Reinforcement
from femcore.materials.sections import bar_layout, shape_properties

CASES = {
    "column": (
        "rectangle",
        {"b": 300, "h": 500},
        {"top": [(3, 16)], "bottom": [(3, 16)], "sides": [(1, 16)]},
    ),
    "square": ("rectangle", {"b": 300, "h": 300}, {"top": [(2, 16)], "bottom": [(2, 16)]}),
    "beam": ("rectangle", {"b": 300, "h": 500}, {"top": [(2, 12)], "bottom": [(4, 16)]}),
    "one_face": ("rectangle", {"b": 300, "h": 500}, {"bottom": [(3, 16)]}),
    "blade": (
        "rectangle",
        {"b": 180, "h": 1000},
        {"top": [(2, 12)], "bottom": [(2, 12)], "sides": [(3, 10)]},
    ),
    "T": ("T", {"b": 800, "h": 600, "tw": 300, "tf": 200}, {"top": [(4, 12)], "bottom": [(3, 20)]}),
    "bare_L": ("L", {"b": 700, "h": 600, "tw": 300, "tf": 200}, {"top": [(2, 16)], "sides": [(2, 12)]}),
    "L": ("L", {"b": 500, "h": 600, "tw": 300, "tf": 200}, {"top": [(2, 14)], "bottom": [(4, 16)]}),
    "I": ("I", {"b": 400, "h": 800, "tw": 150, "tf": 150}, {"top": [(4, 16)], "bottom": [(4, 16)]}),
    "box": ("hollow_rectangle", {"b": 400, "h": 600, "t": 100}, {"top": [(3, 16)], "bottom": [(3, 16)]}),
    "circle": ("circle", {"d": 500}, {"around": [(8, 20)]}),
    "tube": ("hollow_circle", {"d": 600, "t": 100}, {"around": [(12, 16)]}),
}


def analyse(name, fc=20.0, fy=400.0, *, newtons=1.0, metres=1e-3, spacing=200.0, bent=0.0, legs=(2, 2)):
    """Cover is 24 mm to 8 mm stirrups, so the centre of a 16 mm bar lies 40 mm inside."""
    shape, dimensions, groups = CASES[name]
    mm, mpa = 1e-3 / metres, 1e6 * metres**2 / newtons
    dimensions = {key: value * mm for key, value in dimensions.items()}
    groups = {key: [(count, size * mm) for count, size in row] for key, row in groups.items()}
    properties = shape_properties(shape, dimensions)
    reinforcement = Reinforcement(
        bars=bar_layout(shape, dimensions, 24 * mm, 8 * mm, **groups),
        cover=24 * mm,
        stirrup_diameter=8 * mm,
        stirrup_spacing=spacing * mm,
        legs=legs,
        web_widths=properties.web_widths,
        circular="d" in dimensions,
        bent_area_per_length=bent * mm,
    )
    return section_strength(
        properties.outline,
        reinforcement,
        fc=fc * mpa,
        fy=fy * mpa,
        Es=200e3 * mpa,
        Ec=modulus(fc) * mpa,
        newtons=newtons,
        metres=metres,
    )


def modulus(fc):
    return 22000 * (fc / 10) ** 0.3


def bar_area(diameter):
    return math.pi * diameter**2 / 4


def at(table, axial, column):
    return np.interp(axial, table[:, AXIAL], table[:, column])
