"""Load cases, combinations and the mass that comes from loads."""

import pytest
from model_samples import line_resultants, portal
from numpy.testing import assert_allclose, assert_array_equal

G = 9.80665
SLOPING = "nodes.C = [4, 0, 6]"


def case(loads, *changes):
    return portal(f"loads.test.members = [{loads}]", *changes).cases["test"]


def test_line_loads_turn_into_local_axes():
    loads = case('{ member = "beam", wz = [-10, -20], start = 1, end = "400 cm" }', SLOPING)
    assert_array_equal(loads.line_members, [1])
    assert_allclose(loads.lines, [[1, 4, -6, 0, -8, -12, 0, -16]])
    assert_allclose(
        case('{ member = "beam", wz = -10, axes = "local" }', SLOPING).lines, [[0, 5, 0, 0, -10, 0, 0, -10]]
    )


def test_point_loads_turn_into_local_axes():
    loads = case('{ member = ["left", "beam"], fx = 2, my = 3, at = 1.5 }')
    assert_array_equal(loads.point_members, [0, 1])
    assert_allclose(loads.points, [[1.5, 0, 0, 2, 0, -3, 0], [1.5, 2, 0, 0, 0, 3, 0]])


def test_a_position_rounded_past_the_end_is_the_end():
    loads = case('{ member = "beam", fz = -1, at = 4.243 }', "nodes.C = [3, 0, 6]")
    assert loads.points[0, 0] == pytest.approx(18**0.5, rel=1e-15)


def test_a_warmer_top_face_hogs():
    loads = case('{ member = "beam", temperature = 30, gradient_z = 10, gradient_y = -6 }')
    assert_allclose(loads.strains, [[0, 0, 0], [3e-4, 6e-5 / 0.3, -1e-4 / 0.5], [0, 0, 0]])


def test_nodal_loads_add_up_and_settlements_stay_apart():
    loads = portal("""
    groups.top.nodes = ["B", "C"]
    [loads.test]
    nodes = [{ node = "top", fx = 1 }, { node = "B", fx = 2, my = "3 kNm" }]
    settlements = [{ node = "A", uz = "-5 mm", ry = 0.001 }]""").cases["test"]
    assert_array_equal(loads.nodal, [[0] * 6, [3, 0, 0, 0, 3, 0], [1, 0, 0, 0, 0, 0], [0] * 6])
    assert_array_equal(loads.settlements, [[0, 0, -0.005, 0, 0.001, 0]] + [[0] * 6] * 3)


def test_self_weight_acts_downwards_over_whole_lengths():
    resolved = portal("loads.test.self_weight = 1.5", "members.beam = { roll = 25, rigid_ends = [0.3, 0.3] }")
    total = sum(force for _, force, _ in line_resultants(resolved, "test"))
    assert_allclose(total, [0, 0, -1.5 * 25 * 0.15 * 12], atol=1e-12)


def test_nested_combinations_are_flattened():
    resolved = portal("""
    loads.live = {}
    combinations = { outer = { inner = 2, dead = 0.5 }, inner = { dead = 1, live = 0.3 } }
    envelopes.worst = ["outer", "live"]""")
    assert resolved.combinations["outer"] == {"dead": 2.5, "live": 0.6}
    assert resolved.envelopes == {"worst": ("outer", "live")}


@pytest.mark.parametrize(
    ("load", "at_b", "at_c"),
    [
        ("wz = -10", 30, 30),
        ("wz = [0, -10]", 10, 20),
        ("wz = -10, end = 3", 22.5, 7.5),
        ("wz = [-12, 0], start = 3", 6, 12),
        ("fz = -60, fx = 9, at = 2", 40, 20),
    ],
)
@pytest.mark.parametrize("roll", [0, 37])
def test_weight_becomes_mass_by_the_lever_rule(load, at_b, at_c, roll):
    changes = f'loads.test.members = [{{ member = "beam", {load} }}]', f"members.beam.roll = {roll}"
    masses = portal('mass_from = "test"', *changes).masses
    assert_allclose(masses * G, [[weight] * 3 + [0] * 3 for weight in (0, at_b, at_c, 0)], atol=1e-12)


def test_mass_from_a_combination_adds_to_typed_masses():
    masses = portal("""
    mass_from = "seismic"
    masses.B = 2
    loads.own.self_weight = true
    combinations.seismic = { own = 1, dead = 0.3 }""").masses
    assert masses[:, 0].sum() == pytest.approx(2 + (25 * 0.15 * 12 + 3) / G)
    assert masses[0, 2] == pytest.approx(25 * 0.15 * 1.5 / G)


def test_mass_from_uses_gravity_in_the_units_of_the_model():
    masses = portal('units = { force = "N", length = "mm" }', 'mass_from = "dead"').masses
    assert masses[1, 0] == pytest.approx(10 / 9806.65)
