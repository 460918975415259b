"""Constraints and mechanisms, with the sparse solver and with its fallback."""

import itertools
import sys

import numpy as np
import pytest
from pytest import approx
from scipy.spatial.transform import Rotation
from small_models import EI, SECTIONS, analyse, assert_close, build, building, member, solve, span

import femcore
from femcore import MechanismError, ModelError


@pytest.fixture(autouse=True, params=["rslab", "scipy"])
def solver(request, monkeypatch):
    if request.param == "scipy":
        monkeypatch.setitem(sys.modules, "rslab", None)


def refusal(tables):
    with pytest.raises(MechanismError) as caught:
        femcore.check(build(**tables))
    return caught.value


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_chain_of_rigid_links_in_any_order(order):
    """Pitfall: constraints dropped or dependent on numbering."""
    points = {"A": [0, 0, 0], "B": [6, 0, 0], "C": [6, 1, 0], "D": [7, 1, 2], "E": [5, 3, 1]}
    links = [("B", "C"), ("C", "D"), ("D", "E")]
    cantilever = span("fixed") | {"plane": None}
    chained = cantilever | {
        "nodes": {name: points[name] for name in ["E", *("BCD"[k] for k in order), "A"]},
        "links": {f"link{k}": {"nodes": links[k], "type": "rigid"} for k in order},
    }
    result = solve(chained, nodes=[{"node": "E", "fx": 1, "fy": 2, "fz": 3}])
    arm = np.subtract(points["E"], points["B"])
    moment = dict(zip(("mx", "my", "mz"), np.cross(arm, [1, 2, 3]), strict=True))
    tip = solve(cantilever, nodes=[{"node": "B", "fx": 1, "fy": 2, "fz": 3, **moment}]).displacement("B")
    assert_close(result.displacement("E"), [*(tip[:3] + np.cross(tip[3:], arm)), *tip[3:]])
    assert_close(result.reaction("A"), [-1, -2, -3, *-np.cross(points["E"], [1, 2, 3])])


def test_offsets_and_rigid_ends_equal_rigid_links():
    within = span("fixed", ["uy", "uz"], offsets=[0, 0.2, -0.3], rigid_ends=[0.5, 1.0]) | {"plane": None}
    linked = within | {
        "nodes": within["nodes"] | {"a": [0.5, 0.2, -0.3], "b": [5, 0.2, -0.3]},
        "members": {"b": member("a", "b")},
        "links": {"i": {"nodes": ["A", "a"], "type": "rigid"}, "j": {"nodes": ["b", "B"], "type": "rigid"}},
    }
    one, other = (solve(own, nodes=[{"node": "B", "fx": 90, "mx": 3, "my": 5}]) for own in (within, linked))
    assert_close(one.displacements, other.displacements[:2])
    assert_close(one.reactions, other.reactions[:2])


def test_support_and_settlement_on_a_following_node():
    tables = span("fixed") | {
        "nodes": {"A": [0, 0, 0], "B": [6, 0, 0], "C": [8, 0, 0]},
        "links": {"arm": {"nodes": ["B", "C"], "type": "rigid"}},
        "supports": {"A": "fixed", "C": ["uz"]},
    }
    result = solve(tables, settlements=[{"node": "C", "uz": 0.01}])
    assert result.displacement("C")[2] == approx(0.01)
    assert result.reaction("C")[2] == approx(0.01 * 3 * EI / (8**3 - 2**3))


def test_diaphragm_shares_a_torque_and_may_lead_a_link():
    """Pitfall: constraints dropped or dependent on numbering."""
    corners = {"a": (-3, -2), "b": (3, -2), "c": (3, 2), "d": (-3, 2)}
    tables = {
        "nodes": {"mast": [3, 2, 5], **{name: [*xy, 3] for name, xy in corners.items()}},
        "springs": {name: {"ux": 100, "uy": 100} for name in corners},
        "supports": {name: ["uz", "rx", "ry"] for name in corners},
        "diaphragms": {"floor": {"nodes": list(corners)}},
        "links": {"pole": {"nodes": ["c", "mast"], "type": "rigid"}},
    }
    result = solve(tables, nodes=[{"node": "mast", "fx": 8}])
    turn = -16 / (400 * 13)
    assert result.displacement("a") == approx([0.02 + 2 * turn, -3 * turn, 0, 0, 0, turn])
    assert result.reaction("c")[4] == approx(-16)


def test_conflicts_and_cycles_are_refused_by_name():
    """Pitfall: constraints dropped or dependent on numbering."""
    tied = span("fixed", "fixed") | {"links": {"bar": {"nodes": ["A", "B"], "type": "rigid"}}}
    with pytest.raises(ModelError, match=r"link 'bar' conflicts with the supports at 'B' ux, 'A' ux"):
        femcore.check(build(**tied))
    with pytest.raises(ModelError, match="diaphragm 'slab' conflicts"):
        femcore.check(build(**span("pinned", "pinned"), diaphragms={"slab": {"nodes": ["A", "B"]}}))
    links = {"there": {"nodes": ["A", "B"], "type": "rigid"}, "back": {"nodes": ["B", "A"], "type": "rigid"}}
    with pytest.raises(ModelError, match="there"):
        femcore.check(build(**span("fixed"), links=links))


def test_unloaded_mechanism_names_what_moves():
    """Pitfall: mechanism solved anyway, or "singular" with no place."""
    assert refusal(span(["uz"], ["uz"])).moving == {"A": ("ux",), "B": ("ux",)}
    error = refusal(span("pinned", "pinned") | {"plane": None})
    assert error.moving == {"A": ("rx",), "B": ("rx",)}
    assert "'A' (rx)" in str(error)
    assert refusal(span("fixed", releases={"i": ["my"]})).moving == {"B": ("uz", "ry")}
    assert refusal(
        span("fixed") | {"nodes": {"A": [0, 0, 0], "B": [6, 0, 0], "C": [1, 0, 1]}}
    ).moving.keys() == {"C"}


@pytest.mark.parametrize("sag", [0.0, 3e-16, 1e-13])
def test_bars_in_line_but_for_round_off_are_a_mechanism(sag):
    """Pitfall: mechanism solved anyway."""
    bars = {
        "plane": "xz",
        "nodes": {"A": [0, 0, 0], "B": [3, 0, sag], "C": [6, 0, 0]},
        "members": {"a": member("A", "B", type="truss"), "b": member("B", "C", type="truss")},
        "supports": {"A": "pinned", "C": "pinned"},
    }
    assert refusal(bars).moving == {"B": ("uz",)}


@pytest.mark.parametrize("stiffer", [1.0, 1e4, 1e8])
def test_skew_portal_on_four_hinges_is_a_mechanism_however_stiff_its_beam(stiffer):
    """Pitfall: mechanism solved anyway."""
    for seed in range(12):
        random = np.random.default_rng(seed)
        turn = Rotation.from_euler("z", random.uniform(0, 6))
        corners = np.array([[0, 0, 0], [1, 0, 3], [4, 0, 3], [5, 0, 0]]) + random.uniform(
            -0.4, 0.4, (4, 3)
        ) * [1, 0, 1]
        portal = {
            "sections": SECTIONS | {"stiff": {key: stiffer * value for key, value in SECTIONS["s"].items()}},
            "nodes": dict(zip("ABCD", (turn.apply(corners) + 100).tolist(), strict=True)),
            "members": {
                "left": member("A", "B", releases={"i": ["my"]}, rigid_ends=[0.3, 0.2]),
                "top": member("B", "C", section="stiff", releases=["my"]),
                "right": member("D", "C", releases={"i": ["my"]}),
            },
            "supports": {"A": "fixed", "D": "fixed"},
        }
        assert refusal(portal).moving.keys() == {"B", "C"}


def test_one_loose_joint_is_found_in_a_large_frame():
    frame = building(range(0, 30, 5), range(0, 30, 5), 5, diaphragm=False)
    frame |= {
        "nodes": {"flag": [-2, -1, 17]},
        "members": {"pole": member("A1@s5", "flag", releases={"i": ["my"]})},
    }
    assert refusal(frame).moving.keys() == {"flag"}


def test_long_slender_chain_is_not_taken_for_a_mechanism():
    count = 1000
    chain = {
        "plane": "xz",
        "nodes": {str(k): [0.1 * k, 0, 0] for k in range(count + 1)},
        "members": {f"m{k}": member(str(k), str(k + 1)) for k in range(count)},
        "supports": {"0": "fixed"},
    }
    result = solve(chain, nodes=[{"node": str(count), "fz": 1}])
    assert result.displacement(str(count))[2] == approx(100**3 / (3 * EI), rel=1e-3)
    assert "digits" in result.warnings[0]


@pytest.mark.parametrize("second_order", [False, True])
@pytest.mark.parametrize("stiffer", [1e6, 1e9])
def test_very_stiff_beam_is_not_taken_for_a_mechanism(stiffer, second_order):
    portal = {
        "plane": "xz",
        "sections": {"s": {"A": 1e6, "Iy": 3e-3}, "stiff": {"A": 0.15 * stiffer, "Iy": 3e-3 * stiffer}},
        "nodes": {"A": [0, 0, 0], "B": [0, 0, 3], "C": [5, 0, 3], "D": [5, 0, 0]},
        "members": {
            "left": member("A", "B"),
            "top": member("B", "C", section="stiff"),
            "right": member("D", "C"),
        },
        "supports": {"A": "fixed", "D": "fixed"},
    }
    result = solve(portal, second_order, nodes=[{"node": "B", "fx": 10}])
    assert result.displacement("B")[0] == approx(10 * 27 / (24 * EI), rel=1e-4)


def test_huge_spring_in_place_of_a_support_is_accepted():
    result = solve(span("fixed") | {"springs": {"B": {"uz": 1e25}}}, members=[{"member": "b", "wz": -10}])
    assert result.reaction("B")[2] == approx(22.5)


def test_pinned_joints_need_no_rotational_support_until_a_moment_acts():
    tripod = {
        "nodes": {"top": [0, 0, 4], "a": [3, 0, 0], "b": [-1.5, 2.6, 0], "c": [-1.5, -2.6, 0]},
        "members": {
            "a": member("a", "top", type="truss"),
            "b": member("b", "top", type="truss"),
            "c": member("c", "top", releases={"j": ["my", "mz"], "i": ["my", "mz"]}),
        },
        "supports": {"a": "pinned", "b": "pinned", "c": "fixed"},
    }
    assert solve(tripod, nodes=[{"node": "top", "fz": -12}]).member("a").n == approx(-5)
    with pytest.raises(MechanismError, match=r"a load on a freedom that nothing resists.*'top'"):
        solve(tripod, nodes=[{"node": "top", "mz": 1}])
    assert "rotary inertia" in str(refusal(tripod | {"masses": {"a": {"rz": 1}}}))


def test_model_with_no_members():
    block = {"nodes": {"A": [0, 0, 0]}, "springs": {"A": {"ux": 10, "uy": 20, "uz": 40}}, "masses": {"A": 2}}
    for second_order in (False, True):
        result = solve(block, second_order, nodes=[{"node": "A", "fx": 1, "fz": 2}])
        assert result.displacement("A") == approx([0.1, 0, 0.05, 0, 0, 0])
        assert result.reaction("A") == approx([-1, 0, -2, 0, 0, 0])
    assert analyse(block, "modal").periods == approx(2 * np.pi * np.sqrt([0.2, 0.1, 0.05]))
    assert analyse(block, "spectrum", spectrum=[[0, 1], [9, 1]]).peak.base_shear[0] == approx(2 * 9.80665)


def test_either_solver_counts_negative_pivots():
    result = solve(span("fixed"), True, nodes=[{"node": "B", "fx": -(np.pi**2) * EI / 72}])
    assert result.buckling_factor == approx(0.5, rel=1e-4)
