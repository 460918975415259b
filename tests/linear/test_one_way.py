"""Pitfall: one-way members that carry force when slack, or never return."""

import itertools

import numpy as np
import pytest
from pytest import approx
from small_models import ALPHA, EA, SECTIONS, E, analyse, braced_bay, build, building, member, solve, span

from femcore import ModelError

ROD = E * 1e-3 / 5
SWAY = 1 / (1 / (ROD * 0.8**2) + 0.75**2 * 3 / EA)  # one diagonal and its post


@pytest.mark.parametrize(
    ("kind", "push", "acting", "slack"),
    [
        ("tension_only", 8, "rising", "falling"),
        ("tension_only", -8, "falling", "rising"),
        ("compression_only", 8, "falling", "rising"),
    ],
)
def test_slack_diagonal_carries_exactly_nothing(kind, push, acting, slack):
    result = solve(braced_bay(kind), nodes=[{"node": "C", "fx": push}])
    assert result.slack == (slack,)
    assert not result.member(slack).n.any()
    assert result.member(acting).n == approx(10 if kind == "tension_only" else -10)
    assert result.displacement("C")[0] == approx(push / SWAY, rel=1e-5)


def test_combinations_are_not_superposed_and_contact_resumes():
    loads = {
        "weight": {"nodes": [{"node": ["C", "D"], "fz": -500}]},
        "wind": {"nodes": [{"node": "C", "fx": 0.08}]},
    }
    combinations = {"east": {"weight": 1, "wind": 1}, "west": {"weight": 1, "wind": -1}}
    runs = analyse(braced_bay() | {"loads": loads, "combinations": combinations}, "static")
    assert runs["weight"].slack == ("rising", "falling")
    assert "has play" in runs["weight"].warnings[0]
    assert runs["east"].member("rising").n == approx(0.1, rel=1e-5)
    assert runs["west"].member("falling").n == approx(0.1, rel=1e-5)
    assert runs["east"].displacement("C")[0] == approx(0.75 * 500 * 3 / EA + 0.08 / SWAY, rel=1e-5)
    assert runs["east"].warnings == ()


@pytest.mark.parametrize("push", [0.0, 10.0, -10.0])
def test_cross_bracing_under_gravity_leans_on_one_diagonal_in_second_order(push):
    result = solve(braced_bay(), True, nodes=[{"node": ["C", "D"], "fz": -500}, {"node": "C", "fx": push}])
    sway = (abs(push) + SWAY * 0.75 * 500 * 3 / EA) / (SWAY - 1000 / 3)
    assert len(result.slack) == 1
    assert abs(result.displacement("C")[0]) == approx(sway, rel=1e-3)
    assert result.displacement("C")[0] * push >= 0


@pytest.mark.parametrize("share", [1.2, 3.0])
def test_buckling_factor_leaves_out_the_slack_diagonal(share):
    loads = [{"node": ["C", "D"], "fz": -share * SWAY * 3 / 2}, {"node": "C", "fx": 1}]
    result = solve(braced_bay(), True, nodes=loads)
    assert result.status == "buckled"
    assert result.buckling_factor == approx(1 / share, rel=1e-3)


def test_cooled_rod_pulls_and_heated_rod_hangs():
    rod = span("pinned", "pinned", type="tension_only")
    assert solve(rod, members=[{"member": "b", "temperature": -20}]).member("b").n == approx(EA * ALPHA * 20)
    heated = solve(rod, members=[{"member": "b", "temperature": 20, "wz": -1}])
    assert heated.slack == ("b",)
    assert heated.reaction("A") == approx([0, 0, 3, 0, 0, 0], abs=1e-9)


def footing(count=3):
    """A beam on springs that cannot pull, 2 m apart."""
    names = [f"n{k}" for k in range(count)]
    return {
        "plane": "xz",
        "nodes": {name: [2.0 * k, 0, 0] for k, name in enumerate(names)},
        "members": {i + j: member(i, j) for i, j in itertools.pairwise(names)},
        "supports": {"n0": ["ux"]},
        "springs": {name: {"uz": {"k": 1e4, "resists": "negative"}} for name in names},
    }


def test_footing_lifts_off_one_end():
    result = solve(footing(), members=[{"member": "n0n1", "fz": -100, "at": 0.2}])
    assert result.reactions[:, 2] == approx([90, 10, 0])
    assert result.slack == ("spring n2 uz",)
    assert result.spring_forces["spring n2 uz"] == 0
    assert result.displacement("n2")[2] > 0


@pytest.mark.parametrize("load", [{"fz": 10}, {"fz": -10, "my": -30}])
def test_uplift_and_overturning_are_a_mechanism_with_no_numbers(load):
    result = solve(footing(), nodes=[{"node": "n0", **load}])
    assert (result.status, result.displacements) == ("mechanism", None)
    assert "'n1' (uz" in result.message


@pytest.mark.parametrize("seed", range(10))
def test_random_contact_satisfies_complementarity(seed):
    random = np.random.default_rng(seed)
    loads = [{"node": f"n{k}", "fz": random.uniform(-5, 4), "my": random.uniform(-9, 9)} for k in range(15)]
    result = solve(footing(15), nodes=[*loads, {"node": "n7", "fz": -150}])
    assert result.slack
    assert result.reactions[:, 2] == approx(1e4 * np.maximum(-result.displacements[:, 2], 0))
    assert result.statics_error < 1e-9


def test_modes_and_spectra_say_which_one_way_parts_act():
    tables = braced_bay() | {
        "masses": {"C": {"ux": 10}},
        "loads": {
            "wind": {"nodes": [{"node": "C", "fx": 1}]},
            "weight": {"nodes": [{"node": ["C", "D"], "fz": -9}]},
        },
    }
    both = analyse(tables, "modal")
    assert both.periods == approx([2 * np.pi * (10 / (2 * SWAY)) ** 0.5], rel=1e-5)
    assert both.active == ("rising", "falling")
    assert "both senses" in both.warnings[0]
    one = analyse(tables, "modal", state="wind")
    assert one.periods == approx([2 * np.pi * (10 / SWAY) ** 0.5], rel=1e-5)
    assert (one.active, one.slack) == (("rising",), ("falling",))
    quake = analyse(tables, "spectrum", spectrum=[[0, 0.1], [4, 0.1]], state="wind")
    assert quake.peak.member_forces[3:, 0, 0] == approx([9.80665 / 0.8, 0])
    assert quake.peak.reactions[:2, 0] == approx([9.80665, 0])
    with pytest.raises(ModelError, match="'weight' leaves slack, the structure is a mechanism"):
        analyse(tables, "modal", state="weight")


def test_state_leaves_out_lifted_springs():
    loads = {"edge": {"members": [{"member": "n0n1", "fz": -100, "at": 0.2}]}}
    tables = footing() | {"masses": {"n0": {"uz": 4}}, "loads": loads}
    assert analyse(tables, "modal", state="edge").periods == approx([2 * np.pi * (4 / 1e4) ** 0.5])
    quake = analyse(tables, "spectrum", spectrum=[[0, 1], [4, 1]], state="edge", direction="z")
    assert quake.peak.reactions[:, 2] == approx([4 * 9.80665, 0, 0], abs=1e-9)


@pytest.mark.parametrize("second_order", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_each_brace_of_a_random_space_frame_obeys_its_own_law(seed, second_order):
    random = np.random.default_rng(seed)
    tables = building((0, 5, 10), (0, 4), 3, diaphragm=bool(seed % 2))
    tables["sections"] = SECTIONS | {"rod": {"A": 1e-3}}
    bays = (("A1", "A2"), ("B2", "B3"), ("A1", "B1"), ("A3", "B3"))
    tables["members"] = {
        f"{i}{j}{high}": member(
            f"{i}@{low}",
            f"{j}@{high}",
            section="rod",
            type=str(random.choice(["tension_only", "compression_only"])),
        )
        for low, high in itertools.pairwise(tables["storeys"])
        for i, j in (*bays, *(bay[::-1] for bay in bays))
    }
    wind = [{"node": f"s{k}", "fx": random.normal(), "fy": random.normal()} for k in (1, 2, 3)]
    result = solve(tables, second_order, nodes=wind, members=[{"member": "girders", "wz": -10}])
    points = dict(zip(result.node_names, build(**tables).resolve().coordinates, strict=True))
    assert 0 < len(result.slack) < 24
    assert result.statics_error < 1e-8
    for name, keys in tables["members"].items():
        i, j = keys["nodes"]
        chord, moved = points[j] - points[i], result.displacement(j) - result.displacement(i)
        elastic = E * 1e-3 * (chord @ moved[:3]) / (chord @ chord)
        expected = max(elastic, 0) if keys["type"] == "tension_only" else min(elastic, 0)
        assert result.member(name).n == approx(expected, abs=1e-8)
