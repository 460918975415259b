"""Piles on curves: their collapse loads by hand, their capacity, and another program's answer."""

import numpy as np
import pytest
from pytest import approx
from soil_models import CLAY, SAND, at, in_soil, pile, push, run, static

PLASTIC = [{"to": 20, "py": [[1e-3, 100]]}]
LAYERS = ({**CLAY, "to": 3, "cu": [20, 35]}, {**SAND, "to": 20})


@pytest.mark.problem("Soil", "Short pile in plastic soil", "Statics")
def test_a_rigid_pile_ploughs_through_plastic_soil(verify):
    """It turns about L / √2 under (√2 - 1) p L, whichever way it is pushed."""
    tables = pile(4, layers=PLASTIC, material="stiff")
    limit = (np.sqrt(2) - 1) * 400
    result = push(tables, "A", 0.2)
    assert result.status == "target"
    verify("Collapse load (kN)", result.base_shear[-1], limit, rel=1e-3)
    assert result.soil.pile("p").vz[:, 0] == approx(result.base_shear, abs=1e-4)
    assert static(tables, **at("A", fx=0.594 * limit, fy=0.792 * limit)).status == "solved"
    beyond = static(tables, **at("A", fx=0.606 * limit, fy=0.808 * limit))
    assert beyond.status == "mechanism" and "pile p ploughs through the soil" in beyond.message


@pytest.mark.parametrize(("supports", "hinges"), [({}, 1), ({"A": ["ry"]}, 2)])
@pytest.mark.problem("Soil", "Long piles with hinges", "Broms")
def test_hinges_in_a_long_pile(supports, hinges, verify):
    """Broms: H² / 2p is the sum of the plastic moments, and the lower hinge is at H / p."""
    tables = pile(12, layers=PLASTIC, hinges="h") | {"plane": "xz", "supports": supports}
    result = push(tables | {"hinges": {"h": {"my": [[0, 200]]}}}, "A", 0.3)
    limit = np.sqrt(2 * 100 * hinges * 200)
    assert result.status == "target"
    verify("Collapse load (kN)", result.base_shear[-1], limit, rel=3e-3)
    last = result.soil.at(-1).pile("p")
    assert np.abs(last.my).max() == approx(200, rel=1e-6)
    assert last.depth[last.my.argmax()] == approx(limit / 100, abs=0.2)
    assert result.residual.max() < 1e-8


def test_concrete_hinges_work_in_a_pile():
    tables = pile(10, layers=PLASTIC, hinges="rc", section="rc", material="rc") | {
        "plane": "xz",
        "materials": {"rc": {"E": 3e7, "fc": 3e4, "fy": 4.5e5}},
        "sections": {"rc": REINFORCED},
        "hinges": {"rc": {"type": "concrete"}},
    }
    result = push(tables, "A", 0.06)
    strength = np.abs(result.soil.at(-1).pile("p").my).max()
    assert strength == approx(10 * np.pi * 0.01**2 * 4.5e5 * 0.23, rel=0.1)  # all bars at about 0.38 d
    assert result.base_shear.max() == approx(np.sqrt(2 * 100 * strength), rel=5e-3)


REINFORCED = {
    "shape": "circle",
    "d": 0.6,
    "cover": 0.05,
    "bars": {"around": "10d20"},
    "stirrups": {"diameter": 0.01, "spacing": 0.1},
}


def test_axial_capacity_by_hand():
    """A bored pile: α = 0.7 - 0.008 (30 - 25) in the clay, β = (1 - sin φ) tan φ in the sand, Nq = 40 / 2."""
    tables = in_soil({**CLAY, "to": 5}, {**SAND, "to": 20}, site={"water_table": 5, "verticals": 2})
    own = run(tables, d={"type": "piles"})["d"].pile("p").capacity
    beta, area = (1 - np.sin(np.radians(35))) * np.tan(np.radians(35)), np.pi * 0.09
    shaft = np.pi * 0.6 * np.array([0.66 * 30 * 5, beta * (90 + 91.9 / 2) * 10])
    base = 20 * (90 + 91.9) * area
    assert (*own.by_layer, own.base) == approx((*shaft, base))
    assert own.compression == approx((base / 1.35 + shaft.sum() / 1.15) / 1.65)
    assert own.tension == approx(shaft.sum() / 1.25 / 1.65)
    assert own.weight == approx(area * (25 * 15 - 98.1), rel=2e-3)


def test_the_curves_reach_the_capacity():
    tables = in_soil({**CLAY, "to": 5, "residual": 1}, {**SAND, "to": 20}, springs="nonlinear") | {
        "plane": "xz"
    }
    own = run(tables, d={"type": "piles"})["d"].pile("p").capacity
    down, up = (push(tables, "A", 0.1, force="fz", sign=sign, steps=10) for sign in (-1, 1))
    assert down.base_shear[-1] == approx(own.shaft + own.base, rel=1e-5)
    assert up.base_shear[-1] == approx(own.shaft, rel=1e-5)
    assert [(e.kind, e.member) for e in down.events if e.member] == [("bearing", "pile p")]
    assert "pile p is pulled out" in static(tables, **at("A", fz=1.01 * own.shaft)).message


def test_neither_a_split_layer_nor_the_mesh_nor_the_units_change_the_answer():
    def sway(*layers, **keys):
        tables = in_soil(*layers, springs="nonlinear", site={"water_table": 2}, **keys)
        return static(tables, **at("A", fx=200, fz=-900)).displacement("A")[[0, 2, 4]]

    usual = sway(*LAYERS)
    split = (
        {**CLAY, "to": 1.2, "cu": [20, 26]},
        {**CLAY, "to": 3, "cu": [26, 35]},
        {**SAND, "to": 4.1},
        LAYERS[1],
    )
    assert sway(*split) == approx(usual, rel=1e-5)
    assert sway(*LAYERS, segments=200) == approx(usual, rel=1e-3)
    layers = [{**CLAY, "to": 300, "cu": [0.2, 0.35], "unit_weight": "18 kN/m3"}]
    layers += [{**SAND, "to": "20 m", "unit_weight": 0.0019}]
    tables = in_soil(*layers, springs="nonlinear", site={"water_table": 200}, length=1500) | {
        "units": {"force": "daN", "length": "cm"},
        "materials": {"c": {"E": "20 GPa", "nu": 0.2}},
        "sections": {"round": {"shape": "circle", "d": 60}},
    }
    assert static(tables, **at("A", fx=2e4, fz=-9e4)).displacement("A")[[0, 2, 4]] == approx(
        usual * [100, 100, 1]
    )


def test_the_ground_may_lie_above_or_below_the_head():
    def described(ground):
        tables = in_soil({**SAND, "to": 30, "k": 1e4}, site={"ground": ground})
        return run(tables, d={"type": "piles", "depths": [1, 5]})["d"].pile("p")

    for ground, expected in ((2, {1: 3e4, 5: 7e4}), (-2, {5: 3e4})):
        assert {c.depth: c.slope for c in described(ground).curves if c.kind == "p-y"} == approx(expected)


def test_group_factors():
    def described(**keys):
        tables = in_soil({**CLAY, "to": 20}, head=["A", "B", "C", "D"], **keys)
        tables["nodes"] = {"A": [0, 0, 0], "B": [1.8, 0, 0], "C": [0, 1.8, 0], "D": [1.8, 1.8, 0]}
        return run(tables, d={"type": "piles"})["d"].piles

    alone, typed = described()["p@A"], described(group=0.5, efficiency="converse_labarre")["p@A"]
    assert typed.curves[0].slope == approx(0.5 * 67 * 30)
    assert typed.head_stiffness[0, 0] / alone.head_stiffness[0, 0] == approx(0.5**0.75, rel=0.02)
    assert typed.capacity.compression / alone.capacity.compression == approx(1 - 18.435 / 90, rel=1e-4)
    assert described(group={"row": 2, "spacing": 1.8})["p@A"].multiplier == approx(0.4)
    trailing = 0.48 * 3**0.38 * 0.64 * 3**0.34 * np.sqrt((1 + (0.48 * 18**0.19) ** 2) / 2)
    found = described(group="+x")
    assert (found["p@A"].multiplier, found["p@B"].multiplier) == approx((trailing, 0.7 * 0.64 * 3**0.6))


def test_modes_say_which_stiffness_they_use():
    loaded = {"masses": {"A": {"ux": 50}}, "plane": "xz"}
    curved = run(pile(layers=PLASTIC) | loaded, m={"type": "modal"})["m"]
    straight = run(pile(layers=[{"to": 20, "kh": 1e5}]) | loaded, m={"type": "modal"})["m"]
    assert curved.periods == approx(straight.periods)
    assert "initial stiffness" in curved.warnings[0] and "pile p" in curved.warnings[0]


def opensees_pile(ops, curves, spacing, targets):
    """Elastic beams on a lumped spring in the middle of each length ``spacing``. Head shears, last moment."""
    depths = [0.0, *(curve.depth for curve in curves)]
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for k, depth in enumerate(depths):
        ops.node(k + 1, 0.0, -depth)
    for k, curve in enumerate(curves, 2):
        y, p = np.append(curve.movement, 10.0), spacing * np.append(curve.reaction, curve.reaction[-1])
        strains, stresses = np.append(-y[:0:-1], y).tolist(), np.append(-p[:0:-1], p).tolist()
        ops.uniaxialMaterial("ElasticMultiLinear", k, 0.0, "-strain", *strains, "-stress", *stresses)
        ops.node(1000 + k, 0.0, -curve.depth)
        ops.fix(1000 + k, 1, 1, 1)
        ops.element("zeroLength", 1000 + k, 1000 + k, k, "-mat", k, "-dir", 1)
        ops.element("elasticBeamColumn", k, k - 1, k, 0.3, 2e7, 0.01, 1)
    ops.fix(len(depths), 0, 1, 0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(1, 1.0, 0.0, 0.0)
    ops.system("BandGeneral")
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-10, 100)
    ops.algorithm("Newton")
    ops.integrator("DisplacementControl", 1, 1, targets[0] / 10)
    ops.analysis("Static")
    shears = []
    for _ in targets:
        assert ops.analyze(10) == 0
        shears.append(ops.getLoadFactor(1))
    return shears, max(abs(ops.eleForce(k)[2]) for k in range(2, len(depths) + 1))


def test_a_nonlinear_pile_agrees_with_opensees():
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError):
        pytest.skip("OpenSeesPy is not installed")
    tables = in_soil(*LAYERS, springs="nonlinear", site={"water_table": 2}, diameter=0.6) | {"plane": "xz"}
    tables["piles"]["p"]["section"] = "given"
    depths, targets = (np.arange(150) / 10 + 0.05).tolist(), np.arange(1, 21) * 0.005
    curves = run(tables, d={"type": "piles", "depths": depths})["d"].pile("p").curves
    shears, moment = opensees_pile(ops, [own for own in curves if own.kind == "p-y"], 0.1, targets)
    result = push(tables, "A", 0.1, steps=20)
    ours = np.interp(targets, result.displacement, result.base_shear)
    peak = np.abs(result.soil.pile("p").my[-1]).max()
    print(f"shear {np.abs(ours / shears - 1).max():.3%} of {shears[-1]:.1f}, moment {peak / moment - 1:.3%}")
    assert shears[-1] < 0.5 * 20 * shears[0]  # it is far from linear
    assert (*ours, peak) == approx((*shears, moment), rel=0.02)
