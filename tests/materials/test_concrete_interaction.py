"""The N-My-Mz strength against hand calculations and structuralcodes. Units are N and mm."""

import dataclasses

import numpy as np
import pytest
from concrete_cases import CASES, analyse, bar_area, modulus
from scipy.optimize import brentq

from femcore.errors import ModelError
from femcore.materials.concrete import LEVELS, section_strength

# structuralcodes 0.7.2, ParabolaRectangle(fc) and ElasticPlastic(200000, 400, eps_su=0.0675), with the
# neutral axis turned until the other moment vanishes. Section, fc, N in kN, then +mz, -mz, +my, -my in kNm.
STRUCTURALCODES = [
    ("column", 20, 300, (44.458, 44.458, 76.417, 76.417)),
    ("column", 20, 0, (78.514, 78.514, 139.626, 139.626)),
    ("column", 20, -1200, (159.159, 159.159, 278.133, 278.133)),
    ("column", 20, -2000, (140.731, 140.731, 247.203, 247.203)),
    ("column", 5, 0, (71.476, 71.476, 132.685, 132.685)),
    ("column", 5, -300, (79.627, 79.627, 145.580, 145.580)),
    ("beam", 5, 0, (40.758, 40.758, 126.229, 39.336)),
    ("beam", 5, -300, (56.872, 56.872, 106.417, 101.749)),
    ("T", 20, 0, (115.124, 115.124, 206.396, 99.061)),
    ("T", 20, -2000, (414.322, 414.322, 505.750, 546.323)),
    ("L", 20, 0, (90.342, 88.154, 165.188, 70.825)),
    ("L", 20, -1500, (240.963, 246.067, 357.221, 336.734)),
    ("box", 20, -1000, (226.404, 226.404, 359.157, 359.157)),
    ("circle", 20, 0, (186.099,) * 4),
    ("circle", 20, -1500, (318.240,) * 4),
    ("tube", 20, -1000, (374.271,) * 4),
]


def rectangle_resultants(strength, sign, top, curvature):
    """Return N and the moment of a 300 × 500 section by 4000 layers; ``top`` is the face's shortening."""
    depths = (np.arange(4000) + 0.5) / 8
    ratio = np.clip((top - curvature * depths) / 0.002, 0, 1)
    concrete = -strength.fc * ratio * (2 - ratio) * 300 / 8
    _, z, diameters = np.array(strength.reinforcement.bars).T
    steel = np.clip(200e3 * (curvature * (250 - sign * z) - top), -400, 400) * bar_area(diameters)
    return concrete.sum() + steel.sum(), concrete @ (depths - 250) - steel @ (sign * z)


def ultimate_plane(neutral):
    curvature = min(0.0035 / neutral, 0.002 / (neutral - 500 * 3 / 7) if neutral > 500 else 1)
    if neutral < 460:
        curvature = min(curvature, 0.0675 / (460 - neutral))
    return curvature * neutral, curvature


@pytest.mark.parametrize(("name", "fc", "axial", "expected"), STRUCTURALCODES)
@pytest.mark.problem(
    "Masonry and concrete", "Concrete sections under axial force", "The program structuralcodes"
)
def test_moments_match_structuralcodes(name, fc, axial, expected, verify):
    strength = analyse(name, fc)
    for moments, moment in zip(strength.moments.T, expected, strict=True):
        found = np.interp(axial * 1e3, strength.axial, moments)
        verify("Resisting moment (kN·m)", found / 1e6, moment, abs=0.005 * moments.max() / 1e6)


@pytest.mark.parametrize(("fc", "expected"), [(20, 0.75880), (5, 0.60638)])
def test_biaxial_point_matches_structuralcodes(fc, expected):
    strength = analyse("column", fc)
    assert strength.diagonal[strength.axial == 0] == pytest.approx(expected, abs=0.002)


def test_a_circle_has_a_circular_contour():
    strength = analyse("tube")
    assert strength.diagonal[10:30] == pytest.approx(0.5**0.5, abs=0.01)


@pytest.mark.problem("Masonry and concrete", "Singly reinforced beam", "The parabola-rectangle block")
def test_singly_reinforced_beam_by_the_stress_block(verify):
    strength = analyse("one_face")
    tension = 3 * bar_area(16) * 400
    neutral = tension / (17 / 21 * 300 * 20)
    expected = tension * (460 - 99 / 238 * neutral)
    verify(
        "Resisting moment (kN·m)",
        strength.moments[strength.axial == 0, 2].item() / 1e6,
        expected / 1e6,
        rel=2e-4,
    )


@pytest.mark.parametrize("fc", [2, 5, 20, 45])
@pytest.mark.parametrize("name", ["column", "beam"])
def test_interpolation_follows_the_whole_diagram(name, fc):
    strength = analyse(name, fc)
    for sign, moments in ((1, strength.moments[:, 2]), (-1, strength.moments[:, 3])):
        planes = [ultimate_plane(neutral) for neutral in np.geomspace(5, 5000, 500)]
        axial, exact = np.array([rectangle_resultants(strength, sign, *plane) for plane in planes]).T
        kept = (axial > strength.axial[0]) & (axial < strength.axial[-1]) & (exact > 0.01 * exact.max())
        assert kept.sum() > 100
        found = np.interp(axial[kept], strength.axial, moments)
        assert found == pytest.approx(exact[kept], abs=0.005 * exact.max())


def test_symmetric_ends_are_the_squash_and_tie_loads():
    steel = 8 * bar_area(16)
    strength = analyse("column", fy=500)  # uniform shortening stops at 0.2 %, so the bars reach 400 MPa
    assert strength.axial[[0, -1]] == pytest.approx([-150000 * 20 - 400 * steel, 500 * steel])
    assert strength.moments[0] == pytest.approx(0.01 * strength.moments.max(axis=0))


def test_unsymmetric_ends_carry_no_moment():
    strength = analyse("beam", 5)

    def resultants(neutral, sign):
        return rectangle_resultants(strength, sign, *ultimate_plane(neutral))

    compression = resultants(brentq(lambda x: resultants(x, 1)[1], 300, 1e5), 1)[0]
    tension = resultants(brentq(lambda x: resultants(x, -1)[1], 1, 100), -1)[0]
    assert strength.axial[[0, -1]] == pytest.approx([compression, tension], rel=0.002)


def test_yield_curvature_by_the_cracked_elastic_section():
    ratio = 3 * bar_area(16) / (300 * 460)
    for fc, concrete_governs in ((20, False), (5, True)):
        strength = analyse("one_face", fc)
        share = ratio * 200e3 / modulus(fc)
        neutral = 460 * (np.sqrt(share**2 + 2 * share) - share)
        by_steel, by_concrete = 0.002 / (460 - neutral), 1.8 * fc / modulus(fc) / neutral
        assert (by_concrete < by_steel) == concrete_governs
        row = strength.axial == 0
        assert strength.yield_curvatures[row, 2] == pytest.approx(min(by_steel, by_concrete), rel=1e-3)
        assert strength.compression_depths[row, 2] == pytest.approx(neutral, rel=1e-3)


def rebuilt(strength, outline=None, bars=None, **changes):
    reinforcement = strength.reinforcement
    if bars is not None:
        reinforcement = dataclasses.replace(reinforcement, bars=tuple(bars))
    values = {"fc": strength.fc, "fy": 400, "Es": 200e3, "Ec": strength.Ec, "newtons": 1, "metres": 1e-3}
    return section_strength(outline or strength.outline, reinforcement, **values | changes)


def test_a_quarter_turn_permutes_the_senses():
    strength = analyse("L")
    turned = rebuilt(
        strength,
        [[(-z, y) for y, z in strength.outline[0]]],
        [(-z, y, diameter) for y, z, diameter in strength.reinforcement.bars],
    )
    assert turned.axial == pytest.approx(strength.axial)
    assert turned.moments == pytest.approx(strength.moments[:, [3, 2, 0, 1]])
    assert turned.yield_curvatures == pytest.approx(strength.yield_curvatures[:, [3, 2, 0, 1]])
    assert turned.diagonal == pytest.approx(strength.diagonal)


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("fc", [2, 70])
def test_rows_rise_through_an_exact_zero(name, fc):
    strength = analyse(name, fc)
    assert strength.axial.shape == (LEVELS,)
    assert (np.diff(strength.axial) > 0).all()
    assert (strength.axial[1:-1] == 0).sum() == 1
    assert (strength.moments >= 0.0099 * strength.moments.max(axis=0)).all()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bars": []}, "needs longitudinal bars"),
        ({"bars": [(0, 260, 16)]}, "outside the concrete"),
        ({"outline": [[(0, 0), (300, 0), (300, 500), (0, 500)]]}, "centroid"),
        ({"fc": 0}, "fc = 0"),
        ({"fc": 20e3}, "check its unit"),
        ({"Es": 200}, "check the units"),
    ],
)
def test_bad_sections_are_refused(changes, message):
    with pytest.raises(ModelError, match=message):
        rebuilt(analyse("column"), **changes)
