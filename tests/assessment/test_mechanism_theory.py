"""Local mechanisms against closed forms and invariants."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation

import femcore

G = 9.80665
# One spectrum that is scaled, so that an index is a plain ratio. On soil A, S = 1, TC = 0.4 s and TD = 2.4 s.
AG, F0, TC = 0.2, 2.5, 0.4
SITE = {
    "spectra": {"quake": {"ag": AG, "F0": F0, "Tc_star": TC, "soil": "A"}},
    "site": {"spectra": dict.fromkeys(("SLD", "SLV", "SLC"), "quake")},
}
WALL = {"mechanism": "overturning", "length": 5, "height": 4, "thickness": 0.5, "unit_weight": 20}
WEIGHT = 200
BUILDING = {"building_height": 16, "storeys": 4}  # T1 = 0.4 s and γ = 4/3


def run(tables=None, **keys):
    analyses = {"it": {"type": "mechanism", "confidence": 1, **keys}}
    return femcore.run(femcore.Model.from_dict({**(tables or {}), "analyses": analyses}))["it"]


def wall(**keys):
    return WALL | keys


@pytest.mark.problem("Safety index", "A wall that overturns", "Virtual work")
def test_a_wall_overturns_at_its_thickness_over_its_height(verify):
    result = run(wall=WALL, confidence=1.25)
    verify("α0, e\\* and a0\\*", (result.alpha0, result.e_star, result.a0_star), (0.125, 1, 0.1), rel=1e-12)
    assert result.m_star == approx(WEIGHT / G)
    assert not result.warnings and "zeta" not in result.summary()


def test_floors_thrusts_ties_and_masses_that_only_push():
    result = run(
        wall=wall(top_load=10, top_offset=0.4, top_thrust=1),
        loads=[{"point": [2, 0.5, 3], "pushing_weight": 30}],
        ties=[{"point": [1, 0, 3.5], "force": 8}],
    )
    driving = WEIGHT * 2 + 50 * 4 + 30 * 3
    assert result.alpha0 == approx((WEIGHT * 0.25 + 50 * 0.4 - 5 * 4 + 8 * 3.5) / driving)
    assert result.e_star == approx(driving**2 / (280 * (WEIGHT * 4 + 50 * 16 + 30 * 9)))


def test_storeys_of_their_own_thickness_and_openings():
    result = run(wall=wall(height=[4, 3], thickness=[0.6, 0.4], openings=[0.25, 0]))
    assert result.alpha0 == approx((180 * 0.3 + 120 * 0.2) / (180 * 2 + 120 * 5.5))


def test_a_gable_and_a_corner():
    assert run(wall=wall(mechanism="gable")).alpha0 == approx(1.5 * 0.5 / 4)
    post, wing = 0.5 * 0.5 * 4, 0.5 * 1.5 * 4 / 2
    resisting = (post * (0.25 + 0.25) + 2 * wing * (1 + 0.25)) / math.sqrt(2)
    corner = run(wall=wall(mechanism="corner", length=2))
    assert corner.alpha0 == approx(resisting / (post * 2 + 2 * wing * 8 / 3))
    assert corner.blocks.direction == approx([-(0.5**0.5), -(0.5**0.5), 0])


@pytest.mark.problem("Safety index", "A wall that bends between floors", "Virtual work")
def test_vertical_bending_finds_its_worst_hinge(verify):
    """With the hinge at x h, α0 = (t/h) (2/x + n (2 - x) / (x (1 - x))) for a central top load of n W."""
    share = np.linspace(0.01, 0.99, 98_001)
    exact = 0.5 / 4 * (2 / share + 0.5 * (2 - share) / (share * (1 - share)))
    result = run(wall=wall(mechanism="vertical_bending", top_load=20, level=2))
    verify("α0 at the worst hinge", result.alpha0, exact.min(), rel=1e-8)
    assert result.crack == approx(4 * share[exact.argmin()], abs=1e-3)
    assert result.hinge_height == approx(4) and not result.warnings
    assert run(wall=wall(mechanism="vertical_bending", crack=2)).alpha0 == approx(4 * 0.5 / 4)


def test_horizontal_bending_is_a_flat_arch():
    bending = wall(mechanism="horizontal_bending", confinement=30)
    result = run(wall=bending)
    assert result.alpha0 == approx(8 * 30 * 0.5 / (WEIGHT * 5)) and not result.warnings
    assert result.crack == approx(2.5, abs=1e-3)
    crushed = run(wall=bending, crushing=0.5, masonry={"fm": 400})
    assert crushed.alpha0 == approx(8 * 30 * (0.5 - 30 / (4 * 200)) / (WEIGHT * 5))


def test_oblique_hinges_lift_their_blocks_by_sliding():
    """Hinges at a slope β raise a weight at depth y by y cos β + t sin²β / cos β."""
    axes = [{"start": [-4, 0, 3], "end": [0, 0, 0]}, {"start": [0, 0, 0], "end": [4, 0, 3]}]
    loads = [{"point": [x, 0.3, 2], "force": [0, 0, -10]} for x in (-4 / 3, 4 / 3)]
    result = run(axes=axes, loads=loads, contact=[0, 0.6, 1.5])
    assert result.alpha0 == approx((0.3 * 0.8 + 0.6 * 0.36 / 0.8) / 0.8) and not result.warnings
    assert "give `contact`" in run(axes=axes, loads=loads).warnings[0]
    assert "pass into each other" in run(axes=axes, loads=loads, contact=[0, 0, 1.5]).warnings[0]


def test_hinges_are_set_back_by_a_distance_or_by_the_strength():
    assert run(wall=WALL, setback="5 cm").alpha0 == approx(0.2 / 2)
    crushed = run(wall=WALL, crushing=True, masonry={"fm": 1000})
    assert crushed.alpha0 == approx((0.25 - 2 * WEIGHT / (3 * 5 * 500)) / 2)
    bent = run(wall=wall(mechanism="vertical_bending", crack=3), crushing=1, masonry={"fm": 1000})
    assert bent.blocks.axes[:, 0, 1] == approx([WEIGHT / 2500, 0.5 - WEIGHT / 4 / 2500, 0])
    corner = run(wall=wall(mechanism="corner", length=2), crushing=0.5, masonry={"fm": 2000})
    assert corner.blocks.setbacks == approx([2 / 3 * math.sqrt(80 / 1000)])


@pytest.mark.parametrize("kind", ["overturning", "vertical_bending", "horizontal_bending", "corner"])
def test_neither_placing_nor_units_change_the_answer(kind):
    extra = {"confinement": 30} if kind == "horizontal_bending" else {}
    first = run(SITE, wall=wall(mechanism=kind, top_load=10, level=5, **extra), **BUILDING)
    turn, blocks = Rotation.from_euler("z", 2.2), first.blocks

    def placed(point):
        return (1000 * (turn.apply(point.copy()) + np.array([70, -30, 0]))).tolist()

    second = run(
        SITE | {"units": {"force": "N", "length": "mm"}},
        axes=[{"start": placed(start), "end": placed(end)} for start, end in blocks.axes],
        loads=[
            {
                "point": placed(point),
                "force": (1000 * turn.apply(force.copy())).tolist(),
                "mass": bool(weight),
            }
            for point, force, weight in zip(blocks.points, blocks.forces, blocks.weights, strict=True)
        ],
        building_height=16_000,
        storeys=4,
    )
    assert (second.a0_star, second.m_star) == approx((first.a0_star, first.m_star))
    assert second.indices() == approx(first.indices()) and not second.warnings


@pytest.mark.parametrize(("code", "factor"), [("ntc2008", 1), ("ntc2018", math.sqrt(1.01))])
def test_the_demand_grows_with_the_height_of_the_hinge(code, factor):
    assert run(SITE, code=code, wall=WALL).indices() == approx({"SLD": 0.125 / AG, "SLV": 0.25 / AG})
    low = run(SITE, code=code, wall=wall(level=1), **BUILDING)
    assert low.indices()["SLD"] == approx(0.125 / AG)
    high = run(SITE, code=code, wall=wall(level=12), q=1.5, **BUILDING)
    assert high.indices()["SLV"] == approx(1.5 * 0.125 / (AG * F0 * 0.75 * 4 / 3 * factor))


def test_a_part_in_tune_with_the_building_takes_the_peak_of_the_floor_spectrum():
    result = run(SITE, wall=wall(level=12), own_period=0.4, **BUILDING)
    assert result.states["SLD"].demand == approx(1.1 / math.sqrt(0.05) * AG * F0 * math.sqrt(1.01))


def test_the_tie_force_reaches_the_target():
    keys = {"wall": wall(level=12, top_thrust=4), "confidence": 1.35, **BUILDING}
    found = run(SITE, **keys, target={"zeta": 0.8, "point": [2, 0, 15]})
    assert found.alpha0_signed == approx((50 - 80) / 400)
    assert found.tie_force == approx((0.8 * AG * F0 * math.sqrt(1.01) / 2 * 1.35 * 400 + 30) / 3)
    assert run(SITE, **keys, ties=[{"point": [2, 0, 15], "force": found.tie_force}]).indices()[
        "SLV"
    ] == approx(0.8)
    assert run(SITE, wall=WALL, target={"zeta": 0.8, "point": [2, 0, 3]}).tie_force == 0
    beyond = run(SITE, wall=WALL, target={"zeta": 50, "point": [2, 0, 3]})
    assert beyond.tie_force is None and "No tie" in beyond.warnings[0]


def test_the_tie_force_allows_for_the_hinge_that_it_moves():
    keys = {"wall": wall(mechanism="vertical_bending", top_load=5, level=12), **BUILDING}
    found = run(SITE, **keys, target={"zeta": 2.5, "point": [2, 0, 15.4]})
    tied = run(SITE, **keys, ties=[{"point": [2, 0, 15.4], "force": found.tie_force}])
    assert abs(tied.crack - found.crack) > 0.1 and tied.indices()["SLV"] == approx(2.5, rel=0.01)
    assert tied.indices()["SLV"] > 2.5 - 1e-5


def rocking(displacement):
    """The multiplier of the wall once its centre has moved this far."""
    return math.tan(math.asin((0.25 - displacement) / math.hypot(0.25, 2)))


def test_a_rocking_wall_falls_when_its_centre_is_over_the_hinge():
    curve = run(wall=WALL, method="nonlinear").curve
    assert curve.d0_star == approx(0.25)
    assert curve.acceleration == approx([rocking(d) for d in curve.displacement], abs=1e-10)
    bent = run(wall=wall(mechanism="vertical_bending", crack=2), method="nonlinear").curve
    assert bent.d0_star == approx(0.25, rel=0.02)  # the middle hinge has moved one thickness


@pytest.mark.parametrize("metres", [1, 0.01])
def test_the_displacement_check_of_2009(metres):
    tables = SITE | {"units": {"force": "kN", "length": "m" if metres == 1 else "cm"}}
    sizes = {
        "length": "5 m",
        "height": "4 m",
        "thickness": "0.5 m",
        "unit_weight": "20 kN/m3",
        "level": "12 m",
    }
    result = run(
        tables, code="ntc2008", method="nonlinear", wall=wall(**sizes), building_height="16 m", storeys=4
    )
    period = 2 * math.pi * math.sqrt(0.04 / (G * rocking(0.04)))
    ground = AG * F0 * TC * G * period / (2 * math.pi) ** 2
    ratio = period / 0.4
    above = AG * F0 * G * (0.4 / (2 * math.pi)) ** 2 * ratio**2 / math.sqrt((1 - ratio) ** 2 + 0.02 * ratio)
    state = result.states["SLV"]
    assert [
        metres * state.capacity,
        metres * state.at_ground,
        metres * state.at_height,
        state.period,
    ] == approx([0.1, ground, above, period], rel=1e-4)
    assert state.index.zeta == approx(0.1 / max(ground, above), rel=1e-4)


@pytest.mark.parametrize(
    ("name", "capacity", "factor", "damping"), [("SLV", 0.1, 1.68, 8), ("SLC", 0.15, 1.56, 10)]
)
def test_the_displacement_check_of_2019(name, capacity, factor, damping):
    state = run(SITE, method="nonlinear", wall=wall(level=12), **BUILDING).states[name]
    period, eta = (
        factor * math.pi * math.sqrt(capacity / (G * rocking(capacity))),
        math.sqrt(10 / (5 + damping)),
    )
    peak, floor = 1.1 * eta / math.sqrt(0.05), AG * F0 * math.sqrt(1.01)
    ground = AG * F0 * eta * TC * G * min(period, 2.4) / (2 * math.pi) ** 2
    above = peak * floor / (1 + (peak - 1) * (period / 0.44 - 1) ** 1.2) * G * (period / (2 * math.pi)) ** 2
    above = max(above, peak * floor * G * (0.44 / (2 * math.pi)) ** 2)
    assert [state.capacity, state.at_ground, state.at_height] == approx([capacity, ground, above], rel=1e-4)
    assert state.index.zeta == approx(capacity / max(ground, above), rel=1e-4)


def test_a_tie_that_breaks_or_a_floor_that_falls_ends_the_capacity():
    def tied(force, code="ntc2008"):
        ties = [{"point": [2, 0, 4], "force": force, "elongation": 0.02}]
        return run(SITE, code=code, method="nonlinear", wall=WALL, ties=ties)

    strong, weak = tied(100), tied(5)
    assert strong.curve.d0_star == approx(0.25) and strong.curve.acceleration[0] == approx(1.125)
    assert (strong.states["SLV"].governed_by, strong.states["SLV"].capacity) == (
        "tie",
        approx(0.01, rel=1e-3),
    )
    assert (weak.states["SLV"].governed_by, weak.states["SLV"].capacity) == ("displacement", approx(0.1))
    assert tied(100, "ntc2018").indices()["SLV"] == approx(1.125 / AG)  # it is never activated before that
    floor = {"point": [2, 0.25, 2], "force": [0, 0, -10], "seat": 0.06}
    state = run(SITE, method="nonlinear", wall=WALL, loads=[floor]).states["SLV"]
    assert (state.governed_by, state.capacity) == ("unseating", approx(0.06))


@pytest.mark.parametrize("method", ["linear", "nonlinear"])
def test_a_negative_multiplier_gives_no_capacity(method):
    result = run(SITE, wall=wall(top_thrust=4), method=method)
    assert result.alpha0 == 0 and set(result.indices().values()) == {0}
    assert "negative" in result.warnings[0]


def test_a_section_bends_as_its_stress_block_says():
    section = {"width": 2, "thickness": 0.5, "compression": 170, "moment_out_of_plane": -30}
    bending = run(masonry={"fm": 2000} | {"tau0": 40}, sections=[section]).checks[-1]
    assert bending.capacity == approx(170 * 0.25 * (1 - 170 / 850)) and bending.passes
    crushed = run(masonry={"fm": 200, "tau0": 40}, sections=[section])
    assert crushed.checks[-1].capacity == 0 and "compression" in crushed.warnings[0]


@pytest.mark.parametrize("source", [{"type": "limit"}, {"type": "pushover", "target": 0.01}])
def test_a_multiplier_from_another_analysis_is_checked_at_its_height(source):
    outlines = [[[-1, 11], [2, 11], [2, 12], [-1, 12]], [[0, 12], [0.5, 12], [0.5, 16], [0, 16]]]
    model = SITE | {
        "plane": "xz",
        "mass_from": "dead",
        "materials": {
            "brick": {"E": 1e7, "nu": 0.2, "unit_weight": 20},
            "dry": {"type": "joint", "kn": 1e9, "ks": 1e9, "contact": "corners"},
        },
        "blocks": {
            "wall": {"polygons": outlines, "fixed": [0], "depth": 5, "material": "brick", "joint": "dry"}
        },
        "loads": {"dead": {"self_weight": True}},
        "analyses": {
            "it": {"type": "mechanism", "of": "push", "confidence": 1, **BUILDING},
            "push": source | {"gravity": "dead"},
        },
    }
    result = femcore.run(femcore.Model.from_dict(model), only="it")["it"]
    assert result.hinge_height == approx(12)
    assert result.indices() == approx(run(SITE, wall=wall(level=12), **BUILDING).indices(), rel=1e-3)


def test_an_arch_enters_with_the_masses_that_its_mechanism_moves():
    arch = {"shape": "circular", "span": 4, "rise": 2, "thickness": 0.4, "depth": 1, "blocks": 15}
    model = SITE | {
        "plane": "xz",
        "mass_from": "dead",
        "materials": {
            "brick": {"E": 1e7, "nu": 0.2, "unit_weight": 20},
            "dry": {"type": "joint", "kn": 1e9, "ks": 1e9, "contact": "corners"},
        },
        "arches": {"vault": arch | {"material": "brick", "joint": "dry"}},
        "loads": {"dead": {"self_weight": True}},
        "analyses": {
            "limit": {"type": "limit", "gravity": "dead", "margins": False},
            "high": {"type": "mechanism", "of": "limit", "code": "ntc2008", "hinge_height": 12, **BUILDING},
            "unplaced": {"type": "mechanism", "of": "limit"},
        },
    }
    results = femcore.run(femcore.Model.from_dict(model))
    high, sway = results["high"], results["limit"].mechanism.nodes[:, 0]
    sway = sway[np.abs(sway) > 1e-9]  # the blocks weigh the same
    assert high.e_star == approx(sway.mean() ** 2 / (sway**2).mean()) and high.e_star < 0.95
    assert high.indices()["SLV"] == approx(2 * results["limit"].multiplier / (high.e_star * 1.35) / (AG * F0))
    assert "give `hinge_height`" in results["unplaced"].warnings[0] and not high.warnings
