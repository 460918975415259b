"""Chord rotations and shear strengths against the code formulas worked by hand, in N and mm."""

import math

import numpy as np
import pytest
from concrete_cases import CASES, analyse, at, bar_area, modulus
from scipy.optimize import brentq

from femcore.errors import ModelError
from femcore.materials.concrete import (
    AXIAL,
    COLUMNS,
    DIAGONAL,
    LEVELS,
    MOMENT,
    SHEAR,
    ULTIMATE_ROTATION,
    YIELD_ROTATION,
    concrete_table,
    describe,
)
from femcore.materials.reinforced import ConcreteRules

BAR, LEGS = bar_area(16), 2 * bar_area(8)
DECAY = np.array([1, 1, 0.95, 0.9, 0.75])
ALONG_Z = slice(SHEAR + 5, SHEAR + 10)


def tabulate(strength, spans=(1200, 1500), **rules):
    return concrete_table(strength, ConcreteRules(**rules), fyw=350, shear_spans=spans)


def row_near(table, axial):
    return table[np.abs(table[:, AXIAL] - axial).argmin()]


def column_yield(fc, axial):
    """Return the curvature and neutral depth of the 300 × 500 column at first yield about y."""

    def curvature(x):
        return min(0.002 / (460 - x) if x < 460 else 1, 1.8 * fc / modulus(fc) / x)

    def force(x):
        steel = 200e3 * BAR * (3 * (40 - x) + 2 * (250 - x) + 3 * (460 - x))
        return curvature(x) * (steel - modulus(fc) * 300 * x * x / 2)

    x = brentq(lambda x: force(x) - axial, 1, 500)
    return curvature(x), x


def column_cyclic(fc, axial, steel_share):
    _, x = column_yield(fc, axial)
    arch = (500 - x) / 3000 * min(max(-axial, 0), 0.55 * 300 * 460 * fc)
    concrete = 0.16 * (100 * 8 * BAR / 150000) * (1 - 0.16 * 3) * math.sqrt(fc) * 300 * 460
    return (arch + DECAY * (concrete + steel_share)) / 1.15


@pytest.mark.parametrize(("fc", "axial"), [(20, 0), (20, 2e5), (20, -6e5), (20, -1.8e6), (5, 0), (5, -3e5)])
def test_column_rotations(fc, axial):
    strength = analyse("column", fc)
    italian, european = (row_near(tabulate(strength, code=code), axial) for code in ("ntc2018", "ec8"))
    curvature, _ = column_yield(fc, italian[AXIAL])
    slip = curvature * 16 * 400 / math.sqrt(fc)
    assert italian[YIELD_ROTATION + 2] == pytest.approx(
        curvature * 500 + 0.0013 * 1.5 + 0.13 * slip, rel=1e-3
    )
    if axial <= 0:  # the tension shift of 420 mm counts if diagonal cracks come before yield
        stress = 0.18 * (1 + math.sqrt(200 / 460)) * (100 * 3 * BAR / 138000 * fc) ** (1 / 3)
        cracking = 138000 * (stress + 0.15 * min(-european[AXIAL] / 150000, 0.2 * fc))
        shift = 420 if european[MOMENT + 2] > 1500 * cracking else 0
        expected = curvature * (1500 + shift) / 3 + 0.0014 * 1.5 + slip / 8
        assert european[YIELD_ROTATION + 2] == pytest.approx(expected, rel=1e-3)
    load = max(-italian[AXIAL], 0) / (150000 * fc)
    basic = 0.016 / 1.5 * 0.3**load * (fc * 3 / 5) ** 0.225
    assert italian[ULTIMATE_ROTATION + 2] == pytest.approx(0.85 * basic * 3**0.35)
    assert italian[ULTIMATE_ROTATION] == pytest.approx(0.85 * basic * 4**0.35)
    assert european[ULTIMATE_ROTATION + 2] == pytest.approx(basic * 3**0.35 / 1.2)


def test_a_slender_member_has_no_tension_shift():
    row = row_near(tabulate(analyse("column"), (6000, 6000), code="ec8"), 0)
    curvature, _ = column_yield(20, 0)
    expected = curvature * 2000 + 0.0014 * 1.125 + curvature * 16 * 400 / math.sqrt(20) / 8
    assert row[YIELD_ROTATION + 2] == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(("legs", "gaps"), [(2, 1), (3, 2), (6, 2)])
def test_confinement_counts_only_legs_that_hold_a_bar(legs, gaps):
    table = tabulate(analyse("column", spacing=100, legs=(legs, legs)), seismic_detailing=True, primary=False)
    alpha = (1 - 50 / 244) * (1 - 50 / 444) * (1 - 2 * (220**2 + 420**2) / gaps / (6 * 244 * 444))
    confined = 25 ** (alpha * legs * bar_area(8) / (300 * 100) * 350 / 20)
    assert at(table, 0, ULTIMATE_ROTATION + 2) == pytest.approx(0.016 * 12**0.225 * 3**0.35 * confined)


def test_unequal_faces_swap_tension_and_compression_steel():
    row = row_near(tabulate(analyse("beam")), 0)
    ratio = 2 * bar_area(12) / (4 * BAR)
    expected = 0.85 * 0.016 / 1.5 * (20 * np.array([ratio, 1 / ratio])) ** 0.225 * 3**0.35
    assert row[ULTIMATE_ROTATION + 2 : ULTIMATE_ROTATION + 4] == pytest.approx(expected)


@pytest.mark.parametrize("axial", [2e5, 0, -6e5, -1.8e6])
def test_eurocode_shear(axial):
    row = row_near(tabulate(analyse("column"), code="ec8"), axial)
    assert row[ALONG_Z] == pytest.approx(column_cyclic(20, row[AXIAL], LEGS / 200 * 420 * 350), rel=1e-3)


def test_the_truss_counts_up_to_a_ductility_of_two():
    row = row_near(tabulate(analyse("column")), 0)
    stirrups = LEGS / 200 * 414 * 350
    assert row[ALONG_Z] == pytest.approx([2.5 * stirrups] * 3 + list(column_cyclic(20, 0, stirrups)[3:]))


def test_weak_struts_set_the_truss_angle_and_cap_the_cyclic_strength():
    struts, stirrups = 414 * 300 * 0.5 * 5, LEGS / 200 * 414 * 350
    row = row_near(tabulate(analyse("column", 5)), 0)
    assert row[SHEAR + 7] == pytest.approx(stirrups * math.sqrt(struts / stirrups - 1), rel=1e-3)
    table = tabulate(analyse("column", 5, spacing=40))
    assert row_near(table, 0)[ALONG_Z] == pytest.approx(struts / 2)
    row = row_near(table, -0.7 * 750e3)
    assert row[SHEAR + 9] == pytest.approx(2.5 * (1 + row[AXIAL] / 750e3) * struts / 2)


def test_without_stirrups_the_concrete_formula_counts_until_yield():
    row = row_near(tabulate(analyse("column", spacing=math.inf)), 0)
    plain = 0.18 * (1 + math.sqrt(200 / 460)) * (100 * 3 * BAR / 138000 * 20) ** (1 / 3) * 138000
    assert row[ALONG_Z] == pytest.approx([plain, plain, *column_cyclic(20, 0, 0)[2:]])


def test_bent_bars_add_along_z_only():
    plain, bent = (row_near(tabulate(analyse("column", bent=area)), 0) for area in (0, 0.2))
    share = 0.2 * 414 * 400 * math.sqrt(0.5)
    assert (bent - plain)[SHEAR : SHEAR + 5] == pytest.approx(0)
    assert (bent - plain)[ALONG_Z] == pytest.approx(share * np.array([3.5, 3.5, 3.5, 1.8 / 1.15, 1.5 / 1.15]))


@pytest.mark.parametrize(("code", "core"), [("ntc2018", 444), ("ec8", 436)])
def test_circular_shear(code, core):
    row = row_near(tabulate(analyse("circle"), code=code), 0)
    concrete = 0.16 * (100 * 8 * 20**2 / 500**2) * 0.52 * math.sqrt(20) * math.pi * core**2 / 4
    hoops = math.pi / 2 * bar_area(8) / 200 * 350 * 452
    assert row[SHEAR + 9] == pytest.approx(0.75 * (concrete + hoops) / 1.15)


@pytest.mark.parametrize(("name", "web", "effective"), [("T", 300, 558), ("box", 200, 560)])
def test_only_the_webs_carry_shear(name, web, effective):
    row = row_near(tabulate(analyse(name), primary=False), 0)
    ratio = {"T": 0.5, "box": 100 * 6 * BAR / 160000}[name]
    concrete = 0.16 * ratio * 0.6 * math.sqrt(20) * web * effective
    assert row[SHEAR + 9] == pytest.approx(0.75 * (concrete + LEGS / 200 * 0.9 * effective * 350))


def test_a_square_is_the_same_every_way():
    table = tabulate(analyse("square", 5), (1500, 1500), seismic_detailing=True)
    for first in (MOMENT, YIELD_ROTATION, ULTIMATE_ROTATION):
        assert table[:, first : first + 4] == pytest.approx(np.tile(table[:, [first]], 4))
    assert table[:, SHEAR : SHEAR + 5] == pytest.approx(table[:, ALONG_Z])


def test_a_typed_exponent_replaces_the_contour():
    assert tabulate(analyse("column"), exponent=2)[:, DIAGONAL] == pytest.approx(math.sqrt(0.5))


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize(("fc", "code", "detailing"), [(3, "ntc2018", False), (25, "ec8", True)])
def test_tables_are_usable_and_independent_of_units(name, fc, code, detailing):
    rules = ConcreteRules(code=code, seismic_detailing=detailing)
    tables = []
    for newtons, metres in ((1, 1e-3), (1e3, 1), (4448.22, 0.0254)):
        strength = analyse(name, fc, newtons=newtons, metres=metres, bent=0.1)
        fyw, spans = 350e6 * metres**2 / newtons, (1.2 / metres, 1.5 / metres)
        table = concrete_table(strength, rules, fyw=fyw, shear_spans=spans)
        table[:, [AXIAL, *range(SHEAR, COLUMNS)]] *= newtons
        table[:, MOMENT : MOMENT + 4] *= newtons * metres
        tables.append(table)
    np.testing.assert_allclose(tables[1:], [tables[0]] * 2, rtol=1e-8)
    assert table.shape == (LEVELS, COLUMNS)
    assert np.isfinite(table).all()
    assert (table[:, MOMENT:] > 0).all()
    assert ((table[:, DIAGONAL] >= 0.5) & (table[:, DIAGONAL] <= 0.85)).all()
    assert (np.diff(table[:, SHEAR:].reshape(LEVELS, 2, 5)) <= 0).all()


@pytest.mark.parametrize(
    ("section", "options", "message"),
    [
        ({}, {"code": "aci"}, "use 'ntc2018' or 'ec8'"),
        ({}, {"exponent": 0.5}, "convex"),
        ({}, {"spans": (1500, 0)}, "shear_span = 0"),
        ({"spacing": 0}, {}, "stirrup spacing"),
        ({"bent": -1}, {}, "bent-bar area"),
    ],
)
def test_bad_rules_are_refused(section, options, message):
    with pytest.raises(ModelError, match=message):
        tabulate(analyse("column", **section), **options)


def test_the_description_follows_the_rules():
    italian = " ".join(describe(ConcreteRules()))
    assert all(words in italian for words in ("[C8.7.2.1], γel = 1.5", "× 0.85", "[C8.7.2.8]", "20 %"))
    european = " ".join(describe(ConcreteRules(code="ec8", primary=False, shear=False, exponent=1.5)))
    assert all(words in european for words in ("(A.1), γel = 1.0", "exponent 1.5", "not modelled"))
    assert "Circolare" not in european
