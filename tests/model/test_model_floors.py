"""Floor loads against closed forms, statics and a count of sample points."""

from itertools import permutations

import numpy as np
import pytest
from model_samples import building, line_resultants
from numpy.testing import assert_allclose

from femcore import Model, ModelError

RECTANGLE = {"A": (0, 0, 0), "B": (6, 0, 0), "C": (6, 4, 0), "D": (0, 4, 0)}
RING = ("AB", "BC", "CD", "DA")


def floor(points, members, span, corners=None, options=None):
    model = Model()
    model.add_material("c", E=30e6, nu=0.2)
    model.add_section("s", shape="rectangle", b=0.3, h=0.5)
    for name, point in points.items():
        model.add_node(name, *point)
    for name in members:
        model.add_member(name, *name, section="s", material="c", **(options or {}).get(name, {}))
    model.add_floor("slab", nodes=list(corners or points), span=span)
    model.add_load("live", floor="slab", pz=-1)
    return model.resolve()


def diagram(resolved, member):
    """Rows of start, end, and the downward load at each, on a level member."""
    loads = resolved.cases["live"]
    rows = loads.lines[loads.line_members == resolved.members.names.index(member)]
    return sorted((rows[:, [0, 1, 4, 7]] * [1, 1, -1, -1]).tolist())


def totals(resolved):
    found = np.zeros(len(resolved.members.names))
    for member, force, _ in line_resultants(resolved, "live"):
        assert_allclose(force[:2], 0, atol=1e-12)
        found[member] -= force[2]
    return found


def test_two_ways_gives_triangles_and_trapezoids():
    resolved = floor(RECTANGLE, RING, "both")
    for long in ("AB", "CD"):
        assert_allclose(diagram(resolved, long), [[0, 2, 0, 2], [2, 4, 2, 2], [4, 6, 2, 0]], atol=1e-12)
    for short in ("BC", "DA"):
        assert_allclose(diagram(resolved, short), [[0, 2, 0, 2], [2, 4, 2, 0]], atol=1e-12)


def test_one_way_loads_only_the_edges_across_the_span():
    along_x = floor(RECTANGLE, ("BC", "DA"), "x")
    assert_allclose(diagram(along_x, "BC") + diagram(along_x, "DA"), [[0, 4, 3, 3]] * 2)
    assert_allclose(totals(floor(RECTANGLE, RING, "y")), [12, 0, 12, 0])


def test_one_way_triangle():
    resolved = floor({"A": (0, 0, 0), "B": (4, 0, 0), "C": (0, 3, 0)}, ("AB", "BC", "AC"), "y")
    assert_allclose(diagram(resolved, "AB"), [[0, 4, 1.5, 0]], atol=1e-12)
    assert_allclose(diagram(resolved, "BC"), [[0, 5, 0, 1.2]], atol=1e-12)


def test_two_way_triangle_splits_at_its_incentre():
    resolved = floor({"A": (0, 0, 0), "B": (4, 0, 0), "C": (0, 3, 0)}, ("AB", "BC", "AC"), "both")
    assert_allclose(totals(resolved), [2, 2.5, 1.5])  # half of each side times the inradius, 1
    assert_allclose(diagram(resolved, "AB"), [[0, 1, 0, 1], [1, 4, 1, 0]], atol=1e-12)


@pytest.mark.parametrize("corners", ["ABCD", "AMBCD"])
def test_an_edge_may_be_split_and_reversed(corners):
    resolved = floor(RECTANGLE | {"M": (1, 0, 0)}, ("AM", "BM", *RING[1:]), "both", corners)
    assert_allclose(diagram(resolved, "AM"), [[0, 1, 0, 1]], atol=1e-12)
    assert_allclose(diagram(resolved, "BM"), [[0, 2, 0, 2], [2, 4, 2, 2], [4, 5, 2, 1]], atol=1e-12)


def test_a_tie_beside_the_beams_of_an_edge_takes_nothing():
    members = ("AB", "AM", "MB", "CD")
    resolved = floor(RECTANGLE | {"M": (1, 0, 0)}, members, "y", "ABCD", {"AB": {"type": "truss"}})
    assert_allclose(totals(resolved), [0, 2, 10, 12])


def test_node_order_changes_nothing():
    points = {"A": (0, 0, 0), "B": (7, 1, 0), "C": (5, 5, 0), "D": (1, 3, 0)}
    first, *others = (floor(points, RING, "both", order) for order in permutations("ABCD"))
    for other in others:
        assert other.panels == first.panels
        assert (other.cases["live"].lines == first.cases["live"].lines).all()
    assert first.panels[0].nodes == (0, 1, 2, 3)


def test_offsets_and_rigid_ends_keep_the_total():
    options = {"AB": {"offsets": {"i": [0.5, 0, -0.2], "j": [-0.5, 0, -0.2]}, "rigid_ends": [0.2, 0.4]}}
    resolved = floor(RECTANGLE, RING, "y", options=options)
    assert_allclose(diagram(resolved, "AB"), [[0, 5, 2.4, 2.4]])


@pytest.mark.parametrize("span", ["x", "y", "both"])
def test_a_sloping_floor_is_loaded_over_its_own_area(span):
    resolved = floor(RECTANGLE | {"C": (6, 4, 3), "D": (0, 4, 3)}, RING, span)
    assert totals(resolved).sum() == pytest.approx(30)
    assert_allclose(resolved.panels[0].span, [0, 0.8, 0.6] if span == "y" else [1, 0, 0], atol=1e-12)


def random_polygon(seed):
    random = np.random.default_rng(seed)
    count = random.integers(3, 8)
    angles = (np.arange(count) + random.uniform(0.15, 0.85, count)) * 2 * np.pi / count
    plan = np.column_stack([np.cos(angles), np.sin(angles)]) @ [[5, random.uniform(-2, 2)], [0, 3]]
    letters = "ABCDEFG"[:count]
    points = {letter: (x, y, 2) for letter, (x, y) in zip(letters, plan, strict=True)}
    return plan, points, [letters[k] + letters[(k + 1) % count] for k in range(count)]


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("span", ["x", "y", "both"])
def test_any_convex_floor_keeps_its_total_and_one_way_its_centroid(seed, span):
    plan, points, members = random_polygon(seed)
    resolved = floor(points, members, span)
    following = np.roll(plan, -1, axis=0)
    twice = plan[:, 0] * following[:, 1] - plan[:, 1] * following[:, 0]
    assert totals(resolved).sum() == pytest.approx(twice.sum() / 2, rel=1e-12)
    if span != "both":
        moment = sum(
            -force[2] * (plan[member] + at * resolved.members.axes[member, 0, :2])
            for member, force, at in line_resultants(resolved, "live")
        )
        assert_allclose(moment, twice @ (plan + following) / 6, atol=1e-10)


@pytest.mark.parametrize("seed", range(4))
def test_two_ways_gives_each_edge_the_points_nearest_to_it(seed):
    plan, points, members = random_polygon(seed)
    step = 0.02
    samples = np.mgrid[-5.003:5:step, -5.007:5:step].reshape(2, -1).T
    sides = np.roll(plan, -1, axis=0) - plan
    offsets = samples[:, None] - plan
    distances = (sides[:, 0] * offsets[..., 1] - sides[:, 1] * offsets[..., 0]) / np.hypot(*sides.T)
    counted = np.bincount(distances[distances.min(axis=1) > 0].argmin(axis=1)) * step**2
    assert_allclose(totals(floor(points, members, "both")), counted, atol=step)


def test_a_bearing_edge_needs_members_all_along():
    with pytest.raises(ModelError, match="bears on its edge from 'A' to 'B'"):
        floor(RECTANGLE | {"M": (1, 0, 0)}, ("AM", *RING[1:]), "y", "ABCD")


def test_a_beam_across_the_panel_is_warned_about():
    points = RECTANGLE | {"M": (3, 0, 0), "N": (3, 4, 0), "U": (3, 2, 2), "V": (3, 2, -2)}
    warning, loose_ends = floor(points, (*RING, "MN", "UV"), "x", "ABCD").warnings
    assert "M on AB" in loose_ends
    assert "so MN inside it get none" in warning


def test_grid_floors_have_a_panel_in_each_bay():
    resolved = building("""
    floors.slab = { span = "x", storeys = "first", thickness = 0.05, material = "c", E_across = 1e7, G = 4e6 }
    floors.top = { x = "2..3", storeys = "roof" }
    loads.live.floors = [{ floor = "slab", pz = "-2 kPa" }]""")
    assert [panel.floor for panel in resolved.panels] == ["slab", "slab", "top"]
    slab, _, top = resolved.panels
    assert [resolved.node_names[node] for node in slab.nodes] == [
        "A1@first",
        "A2@first",
        "B2@first",
        "B1@first",
    ]
    assert (slab.thickness, slab.E_along, slab.E_across, slab.G, slab.nu) == (0.05, 30e6, 1e7, 4e6, 0)
    assert top.thickness == 0
    loaded = {
        name: total for name, total in zip(resolved.members.names, totals(resolved), strict=True) if total
    }
    assert loaded == pytest.approx({"A1-B1@first": 20, "A2-B2@first": 44, "A3-B3@first": 24})
    assert resolved.warnings == ()


def test_an_isotropic_membrane_takes_its_materials_constants():
    panel = building('floors.slab = { thickness = 0.05, material = "c" }').panels[0]
    assert (panel.E_across, panel.G, panel.nu) == pytest.approx((30e6, 12.5e6, 0.2))


def test_two_floors_on_one_bay_are_warned_about():
    (warning,) = building('floors = { all = {}, part = { x = "1..2" } }').warnings
    assert "floors.part: it covers a bay of floor 'all'" in warning
