"""Section properties against closed forms and sectionproperties, and the placing of bars."""

import math

import numpy as np
import pytest

from femcore.errors import ModelError
from femcore.materials.sections import bar_layout, shape_properties

RECTANGLE = {"b": 300, "h": 500}
TEE = {"b": 800, "h": 600, "tw": 300, "tf": 200}

# A, Iy, Iz, Iyz, J, Ay, Az from sectionproperties 3.10.2: triangles of at most A/500, Poisson's ratio 0.
SECTIONPROPERTIES = [
    ("rectangle", RECTANGLE, (150000, 3.125e9, 1.125e9, 0, 2.81632e9, 125000, 125000)),
    ("T", TEE, (280000, 8.3047619e9, 9.43333333e9, 0, 5.63491e9, 181216, 147710)),
    (
        "inverted_T",
        {"b": 1000, "h": 900, "tw": 500, "tf": 400},
        (650000, 4.16955128e10, 3.85416667e10, 0, 4.11973e10, 474375, 419794),
    ),
    (
        "L",
        {"b": 500, "h": 600, "tw": 300, "tf": 200},
        (220000, 6.84242424e9, 3.52878788e9, -1.63636364e9, 4.51315e9, 151501, 155805),
    ),
    (
        "I",
        {"b": 400, "h": 800, "tw": 150, "tf": 150},
        (195000, 1.44625e10, 1.740625e9, 0, 1.53522e9, 127106, 105925),
    ),
    (
        "I",
        {"b": 150, "h": 300, "tw": 7, "tf": 11},
        (5246, 81470988.7, 6195446.17, 0, 162213, 2784.39, 1974.53),
    ),
]


def ring_integrals(outline):
    """Return the area and the integrals of y, z, z², y² and y·z over signed rings."""
    total = np.zeros(6)
    for ring in outline:
        y, z = np.array(ring).T
        v, w = np.roll(y, -1), np.roll(z, -1)
        terms = [
            np.full(len(y), 1 / 2),
            (y + v) / 6,
            (z + w) / 6,
            (z * z + z * w + w * w) / 12,
            (y * y + y * v + v * v) / 12,
            (2 * y * z + y * w + v * z + 2 * v * w) / 24,
        ]
        total += np.array(terms) @ (y * w - v * z)
    return total


@pytest.mark.parametrize(("shape", "dimensions", "expected"), SECTIONPROPERTIES)
def test_properties_and_outline_match_sectionproperties(shape, dimensions, expected):
    found = shape_properties(shape, dimensions)
    assert (found.A, found.Iy, found.Iz, found.Iyz) == pytest.approx(expected[:4], rel=1e-8)
    assert (found.J, found.Ay, found.Az) == pytest.approx(expected[4:], rel=0.01)
    assert ring_integrals(found.outline) == pytest.approx(
        [expected[0], 0, 0, *expected[1:4]], rel=1e-8, abs=1e-4
    )


@pytest.mark.parametrize(("ratio", "factor"), [(1, 0.141), (2, 0.229), (10, 0.312)])
def test_rectangle_torsion_matches_saint_venants_factors(ratio, factor):
    torsion = shape_properties("rectangle", {"b": ratio, "h": 1}).J
    assert torsion / ratio == pytest.approx(factor, abs=5e-4)


def test_box():
    box = shape_properties("hollow_rectangle", {"b": 200, "h": 300, "t": 10})
    exact = (9600, (200 * 300**3 - 180 * 280**3) / 12, (300 * 200**3 - 280 * 180**3) / 12)
    assert (box.A, box.Iy, box.Iz) == pytest.approx(exact)
    assert ring_integrals(box.outline)[[0, 3, 4]] == pytest.approx(exact)
    assert pytest.approx(4 * (190 * 290) ** 2 * 10 / 960 + 960 * 10**3 / 3) == box.J
    assert (box.Ay, box.Az) == pytest.approx((2896.65, 5260.22), rel=0.01)  # sectionproperties
    assert box.web_widths == (20, 20)


def test_round_shapes():
    disc = shape_properties("circle", {"d": 2})
    assert (disc.A, disc.Iy, disc.J, disc.Az) == pytest.approx(math.pi * np.array([1, 1 / 4, 1 / 2, 0.9]))
    tube = shape_properties("hollow_circle", {"d": 600, "t": 100})
    expected = (157079.633, 5.10509641e9, 1.020964e10, 83696.5)  # sectionproperties
    assert (tube.A, tube.Iz, tube.J, tube.Ay) == pytest.approx(expected, rel=1e-4)
    assert ring_integrals(tube.outline)[[0, 3]] == pytest.approx(expected[:2], rel=1e-5)


def test_flanges_and_webs_lie_where_the_letters_show():
    for shape, wide in (("T", max), ("inverted_T", min), ("L", min)):
        found = shape_properties(shape, TEE)
        level = wide(z for _, z in found.outline[0])
        assert np.ptp([y for y, z in found.outline[0] if z == level]) == pytest.approx(800)
        assert found.web_widths == (200, 300)
    assert shape_properties("I", TEE).web_widths == (400, 300)
    assert shape_properties("rectangle", RECTANGLE).web_widths == (500, 300)


@pytest.mark.parametrize(
    ("shape", "dimensions", "message"),
    [
        ("square", {"b": 1}, "unknown shape"),
        ("rectangle", {"b": 1, "h": 1, "t": 0.1}, "takes b, h"),
        ("rectangle", {"b": 1, "h": -1}, "positive"),
        ("circle", {"d": math.nan}, "positive"),
        ("hollow_circle", {"d": 1, "t": 0.5}, "half of d"),
        ("hollow_rectangle", {"b": 2, "h": 1, "t": 0.6}, "half of h"),
        ("T", {**TEE, "tw": 900}, "less than b"),
        ("I", {**TEE, "tf": 300}, "half of h"),
    ],
)
def test_impossible_dimensions_are_refused(shape, dimensions, message):
    with pytest.raises(ModelError, match=message):
        shape_properties(shape, dimensions)


def test_bars_in_a_rectangle():
    bars = bar_layout(
        "rectangle", RECTANGLE, 24, 8, top=[(1, 12), (2, 16)], bottom=[(2, 16)], sides=[(2, 10)]
    )
    top = [(-110, 210, 16), (0, 212, 12), (110, 210, 16)]
    sides = [(y, z, 10) for z in (-70, 70) for y in (-113, 113)]
    np.testing.assert_allclose(bars, [*top, (-110, -210, 16), (110, -210, 16), *sides], atol=1e-9)


def test_bars_in_a_tee_and_a_circle():
    centroid = (160000 * 500 + 120000 * 200) / 280000
    bars = bar_layout("T", TEE, 24, 8, top=[(2, 16)], bottom=[(2, 16)], sides=[(1, 16)])
    expected = [(-360, 560), (360, 560), (-110, 40), (110, 40), (-110, 300), (110, 300)]
    np.testing.assert_allclose(np.array(bars)[:, :2], np.array(expected) - (0, centroid))
    bars = bar_layout("circle", {"d": 500}, 24, 8, around=[(2, 16), (2, 12)])
    np.testing.assert_allclose(bars, [(0, 210, 16), (-212, 0, 12), (0, -210, 16), (212, 0, 12)], atol=1e-9)


@pytest.mark.parametrize(
    ("shape", "dimensions", "groups", "message"),
    [
        ("rectangle", RECTANGLE, {"top": [(15, 16)]}, "'top' bars do not fit"),
        ("rectangle", {"b": 300, "h": 90}, {"top": [(2, 16)], "bottom": [(2, 16)]}, "overlap"),
        ("rectangle", RECTANGLE, {"around": [(4, 16)]}, "no 'around'"),
        ("rectangle", RECTANGLE, {"top": [(0, 16)]}, "whole count"),
        ("circle", {"d": 500}, {"top": [(2, 16)]}, "no 'top'"),
        ("circle", {"d": 500}, {"around": [(90, 16)]}, "overlap"),
        ("hollow_circle", {"d": 500, "t": 40}, {"around": [(8, 16)]}, "the wall"),
    ],
)
def test_bars_that_cannot_be_placed_are_refused(shape, dimensions, groups, message):
    with pytest.raises(ModelError, match=message):
        bar_layout(shape, dimensions, 24, 8, **groups)
