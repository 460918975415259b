"""Capacity curves against closed forms and against Aedes PCM's assessment of a nave vault."""

import math
import re

import numpy as np
import pytest
from pytest import approx
from site_samples import NAVE, ROCK, G, model_of, n2, n2_keys

import femcore
from femcore.analyses.assessment.n2 import check_curve, indices_at
from femcore.analyses.assessment.site import hazard_of
from femcore.results.records import Capacity

CURVE = [[0, 0], [0.005, 150], [0.02, 260], [0.05, 300], [0.08, 280], [0.1, 200]]


def bilinear(period, strength, ductility, gamma=1.0):
    """The curve of 100 t with a strength in g."""
    dy, force = gamma * strength * G * (period / math.tau) ** 2, gamma * 100 * G * strength
    return [[0, 0], [dy, force], [ductility * dy, force]]


def figures(summary):
    states = [summary[state][key] for state in ("SLD", "SLV") for key in ("demand", "capacity", "zeta")]
    return [summary["T_star"], summary["Fy_star"], summary["du_star"], *states]


@pytest.mark.parametrize(
    ("mass", "stiffness", "strength", "ultimate", "printed"),
    [
        (0.822, 5401.04, 1.68, 0.56, (0.272, 0.663, 0.583, 6.06)),
        (0.822, 6379.20, 1.94, 0.57, (0.336, 0.810, 0.698, 5.07)),
        (1.359, 30454.59, 5.54, 0.22, (0.583, 1.533, 1.324, 1.39)),
        (1.359, 36247.53, 6.70, 0.22, (0.718, 1.886, 1.633, 0.76)),
    ],
)
@pytest.mark.problem("Safety index", "The nave vault's four oscillators", "A report made with Aedes PCM")
def test_the_nave_vault_from_the_printed_oscillators(mass, stiffness, strength, ultimate, printed, verify):
    curve = [[0, 0], [strength / stiffness, strength], [f"{ultimate} mm", strength]]
    summary = n2(curve, NAVE, m_star=mass, rules="masonry")
    indices = [summary[state]["zeta"] for state in ("SLV", "SLD", "SLO")]
    verify("ζE at SLV, SLD and SLO", indices, printed[:3], rel=0.025)
    # The demand and F*y are both printed to two decimals.
    assert 1000 * summary["SLV"]["demand"] == approx(printed[3], abs=0.005 + printed[3] * 0.005 / strength)


def test_a_long_period_keeps_its_elastic_displacement():
    own = n2(bilinear(0.8, 0.1, 4, gamma=1.3), gamma=1.3)["SLV"]
    assert (own["demand"], own["q_star"]) == approx((1.3 * 0.25 * G * (0.8 / math.tau) ** 2, 2.5))
    assert (own["zeta"], own["return_period"]) == approx((3 / 2.5, 475 * 1.2**2))


def test_a_short_period_asks_for_more():
    summary = n2(bilinear(0.2, 0.25, 8 / 3))
    assert summary["SLV"]["demand"] == approx(3 * summary["dy_star"])  # 1 + (q* - 1) TC/T*
    assert summary["SLV"]["zeta"] == approx(1.5 / 2)


def test_only_masonry_limits_q_star():
    curve = bilinear(0.8, 0.05, 8)
    masonry, concrete = n2(curve, rules="masonry"), n2(curve)
    assert (masonry["SLV"]["zeta"], masonry["SLV"]["governed_by"]) == (approx(3 / 5), "q_star")
    assert masonry["SLC"]["pga"] == approx(0.2 * 4 / 5)
    assert (concrete["SLV"]["zeta"], concrete["SLV"]["governed_by"]) == (approx(6 / 5), "displacement")


@pytest.mark.parametrize(
    ("rules", "secant", "ultimate"), [("concrete", 180, 0.08625), ("masonry", 210, 0.09)]
)
def test_the_bilinear_has_the_secant_and_the_area_of_the_curve(rules, secant, ultimate):
    summary = n2(CURVE, rules=rules)
    d, force = np.array(CURVE).T
    fine = np.linspace(0, ultimate, 20001)
    Fy, dy = summary["Fy_star"], summary["dy_star"]
    assert (summary["du_star"], summary["end_of_run"]) == (approx(ultimate), False)
    assert Fy / dy == approx(secant / np.interp(secant, force[:4], d[:4]))
    assert Fy * (ultimate - dy / 2) == approx(np.trapezoid(np.interp(fine, d, force), fine))
    capacities = [summary[state]["capacity"] for state in ("SLO", "SLD", "SLV", "SLC")]
    assert capacities == approx([2 / 3 * dy, dy, 0.75 * ultimate, ultimate])


@pytest.mark.parametrize(("given", "used"), [(0.05, 0.05), (0.1, 0.08625)])
def test_a_given_ultimate_point_cannot_pass_the_rules_drop(given, used):
    model = model_of(ROCK, n2_keys(CURVE)).resolve()
    site, keys, ultimate = hazard_of(model, "Test"), model.analyses["a"], Capacity(given, 0, "mechanism")
    check = check_curve(site, model.scale, keys, *np.array(CURVE).T, 1, 100, ultimate, "Test")
    assert check.du_star == approx(used)


def test_annex_b_puts_the_plateau_at_the_peak():
    summary = n2(CURVE, rules="eurocode8")
    assert (summary["Fy_star"], summary["dy_star"]) == approx((300, 2 * (0.05 - 11.85 / 300)))


def test_where_equal_areas_has_no_root():
    summary = n2([[0, 0], [0.001, 60], [0.01, 70], [0.011, 100]], rules="masonry")
    assert summary["Fy_star"] == approx(77)
    assert any("no root" in line for line in summary["warnings"])


def test_a_sudden_drop_ends_the_curve_even_if_it_recovers():
    summary = n2([[0, 0], [0.01, 300], [0.03, 300], [0.03, 100], [0.1, 400]])
    assert (summary["du_star"], summary["Fy_star"]) == approx((0.03, 300))
    assert any("rises higher" in line for line in summary["warnings"])


def test_a_straight_line_is_its_own_bilinear():
    summary = n2([[0, 0], [0.01, 300]])
    assert (summary["Fy_star"], summary["dy_star"], summary["SLD"]["capacity"]) == approx((300, 0.01, 0.0075))


def test_flags_for_the_end_of_the_run_and_of_the_search():
    summary = n2(bilinear(0.5, 1.0, 10))
    assert (summary["end_of_run"], summary["SLV"]["bound"]) == (True, "upper")
    assert ["end of the run" in summary["warnings"][0], "top of" in summary["warnings"][1]] == [True, True]


def test_an_index_above_one_that_fails_is_flagged():
    site = {"soil": "D", "hazard": [[TR, 2 * ag, F0, Tc] for TR, ag, F0, Tc in ROCK["hazard"]]}
    summary = n2(bilinear(0.5, 0.9375, 4 / 3), site)  # ag·S is 0.36 at 475 years, and 0.375 earlier
    assert summary["SLV"]["zeta"] == approx(0.375 / 0.36)
    assert any(line.startswith("SLV") and "The check fails" in line for line in summary["warnings"])


@pytest.mark.parametrize(
    "curve",
    [
        CURVE[1:],
        [[-d, -force] for d, force in CURVE],
        [[d, -force] for d, force in CURVE],
        [[d + 0.002, force] for d, force in CURVE],
        [CURVE[0], *CURVE[:3], *CURVE[2:]],
        [*CURVE, [0.095, 50]],
    ],
)
def test_other_ways_to_write_a_curve(curve):
    assert figures(n2(curve)) == approx(figures(n2(CURVE)))


@pytest.mark.parametrize("method", [{}, {"method": "capacity_spectrum", "hysteresis": 0.66}])
def test_units_do_not_matter(method):
    units = {"units": {"force": "N", "length": "mm"}}
    small, usual = n2((1000 * np.array(CURVE)).tolist(), tables=units, **method), n2(CURVE, **method)
    assert small["SLV"]["zeta"] == approx(usual["SLV"]["zeta"])
    assert small["SLV"]["demand"] == approx(1000 * usual["SLV"]["demand"])


@pytest.mark.parametrize("k", [0.33, 1])
def test_the_capacity_spectrum_meets_its_own_damping(k):
    summary = n2(bilinear(0.6, 0.15, 4), method="capacity_spectrum", hysteresis=k)

    def usage(ductility):
        damping = 5 + k * 63.7 * (1 - 1 / ductility)
        return 0.5 * 0.4 / (0.6 * math.sqrt(ductility)) * max(0.55, math.sqrt(10 / (5 + damping))) / 0.15

    assert usage(summary["SLV"]["demand"] / summary["dy_star"]) == approx(1, rel=1e-4)
    assert summary["SLV"]["zeta"] == approx(1 / usage(3), rel=1e-4)


@pytest.mark.parametrize("method", [{}, {"method": "capacity_spectrum", "hysteresis": 0.66}])
def test_many_indices_at_once_agree_with_the_search(method):
    results = femcore.run(model_of(NAVE, n2_keys(CURVE, gamma=1.25, **method)))
    model, check = results.resolved, results["a"].check
    displacements = [check.states[state].capacity for state in ("SLO", "SLV")]
    displacements += [check.states["SLV"].demand, 0, math.inf]
    found = indices_at(
        hazard_of(model, "Test"), model.scale, model.analyses["a"], check, "SLV", displacements
    )
    assert [index.pga for index in found[:2]] == approx(
        [check.states[state].index.pga for state in ("SLO", "SLV")], rel=1e-3
    )
    assert (found[2].zeta, found[3].zeta, found[4].return_period) == (approx(1), 0, 2475)
    assert [index.bound for index in found] == ["", "", "", "lower", "upper"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"curve": []}, "the curve is empty"),
        ({"curve": [[0, 0]]}, "row 1"),
        ({"curve": [[0.01, 100]]}, "row 1 (0.01, 100) alone"),
        ({"curve": [[0, 0], [0.01, 0]]}, "the base shear is zero"),
        ({"curve": [[0, 0], [0.01]]}, "row 2 is [0.01]"),
        ({"curve": [[0, 0], [0.01, "lots"]]}, "row 2"),
        ({"curve": [[0, 0], [0.01, math.nan]]}, "row 2"),
        ({"curve": [[0, 0], [0.02, 100], [0.01, 120]]}, "goes back at row 3"),
        ({"curve": [[0, 0], [0.02, 100], [0.01, 50], [0.03, 110]]}, "goes back at row 3"),
        ({"curve": CURVE[::-1]}, "goes back at row 2"),
        ({"curve": [[0, 0], [0.01, -50], [0.02, 100]]}, "row 2 (0.01, -50) pushes against"),
        ({"curve": [[0, 0], [0, 100], [0.02, 100]]}, "row 2 (0, 100) has most of the strength"),
        ({"curve": 3}, "is not a curve"),
        ({"rules": None}, "`rules` is missing"),
        ({"m_star": 0}, "m_star"),
        ({"gamma": -1}, "gamma"),
        ({"hysteresis": 0.5}, "go together"),
    ],
)
def test_bad_input_is_refused(keys, message):
    with pytest.raises(femcore.ModelError, match=re.escape(message)):
        n2(**({"curve": CURVE} | keys))


def test_the_charts_show_the_results():
    from matplotlib.figure import Figure

    from femcore.view import hazard_chart, n2_chart
    from femcore.view.request import Request

    model = model_of(ROCK, n2_keys(bilinear(0.8, 0.1, 4, gamma=1.3), gamma=1.3))
    model.add_analysis("site", "hazard")
    results, plane, spectra = femcore.run(model), Figure(), Figure()
    n2_chart.draw(plane, results.resolved, "a", results["a"], Request())
    hazard_chart.draw(spectra, results.resolved, "site", results["site"], Request())
    point = next(line for line in plane.axes[2].lines if line.get_label() == "performance point")
    assert point.get_xydata()[0] == approx([0.25 * G * (0.8 / math.tau) ** 2, 0.1])
    assert spectra.axes[0].lines[2].get_ydata().max() == approx(0.5)


@pytest.mark.parametrize("curve", [[row[::-1] for row in CURVE[:4]], [[1000 * d, F] for d, F in CURVE]])
def test_swapped_columns_and_millimetres_taken_for_metres_are_refused(curve):
    with pytest.raises(femcore.ModelError, match=r"T\* = .* \[displacement, base shear\], in m and kN"):
        n2(curve)


@pytest.mark.parametrize(("damping", "warned"), [(0.05, False), (0.2, True)])
def test_added_damping_is_warned_of(damping, warned):
    result = femcore.run(model_of(ROCK, n2_keys(CURVE, damping=damping)))["a"]
    assert ("`damping`" in " ".join(result.warnings)) == warned
