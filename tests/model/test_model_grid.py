"""Grids, storeys and groups."""

import pytest
from model_samples import building, names, portal


def loaded(resolved, case="test"):
    return {resolved.members.names[member] for member in resolved.cases[case].line_members}


def test_a_grid_expands_to_named_nodes_and_members():
    resolved = building()
    assert (len(resolved.node_names), len(resolved.members.names)) == (18, 12 + 14)
    assert resolved.coordinates[resolved.node_names.index("B3@roof")].tolist() == [11, 4, 6.5]
    ends = dict(zip(resolved.members.names, resolved.members.nodes, strict=True))
    assert [resolved.node_names[node] for node in ends["col:B3@first"]] == ["B3@base", "B3@first"]
    assert [resolved.node_names[node] for node in ends["B2-B3@roof"]] == ["B2@roof", "B3@roof"]
    assert [(storey.name, len(storey.nodes)) for storey in resolved.storeys] == [
        ("base", 6),
        ("first", 6),
        ("roof", 6),
    ]
    assert list(resolved.diaphragms) == ["first"]
    assert resolved.supports.all(axis=1).tolist() == [name.endswith("@base") for name in resolved.node_names]


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ('{ bays = 2, spacing = "400 cm", start = 1 }', {"A1": 1, "A2": 5, "A3": 9}),
        ("{ spacing = [4, 2.5] }", {"A1": 0, "A2": 4, "A3": 6.5}),
        ("{ east = 7, west = -1 }", {"Awest": -1, "Aeast": 7}),
    ],
)
def test_ways_to_give_lines(lines, expected):
    resolved = building(f"grid.x = {lines}")
    places = dict(zip(resolved.node_names, resolved.coordinates[:, 0], strict=True))
    assert {name[:-5]: x for name, x in places.items() if name[0] == "A" and "@base" in name} == expected


def test_lines_after_z_take_two_letters():
    assert building("grid.y.bays = 27").node_names[-1] == "AB3@roof"


def test_nodes_exist_only_where_they_are_used():
    resolved = building("""
    columns.all = { storeys = "first" }
    beams.girders = { storeys = ["base..first"], along = "x", y = "A" }
    columns.mast = { x = 1, y = "A", storeys = "roof", section = "s", material = "c" }
    members.stay = { nodes = ["A1@roof", "B1@roof"], section = "s", material = "c" }""")
    assert names(resolved, resolved.node_groups["roof"]) == {"A1@roof", "B1@roof"}
    beams = {name for name in resolved.members.names if "-" in name}
    assert beams == {"A1-A2@base", "A2-A3@base", "A1-A2@first", "A2-A3@first"}


def test_a_plane_grid_needs_no_y():
    assert len(building('plane = "xz"', 'grid.y = "remove"').members.names) == 6 + 4


def test_storeys_work_without_a_grid_and_in_any_order():
    resolved = portal("storeys = { top = { level = 3, diaphragm = true }, ground = 0 }")
    assert [storey.name for storey in resolved.storeys] == ["ground", "top"]
    assert names(resolved, resolved.diaphragms["top"]) == {"B", "C"}


def test_selectors_cover_nodes_and_the_members_between_them():
    resolved = building("""
    groups.front = { y = "A", storeys = "first..roof", along = "x" }
    loads.test.members = [{ member = "front", wz = -1 }]""")
    assert names(resolved, resolved.node_groups["front"]) == {
        f"A{x}@{z}" for x in "123" for z in ("first", "roof")
    }
    assert loaded(resolved) == {"A1-A2@first", "A2-A3@first", "A1-A2@roof", "A2-A3@roof"}


def test_entries_are_member_groups_and_a_member_is_loaded_once():
    resolved = building("""
    groups.some.members = ["girders", "A1-A2@roof", "col:A1@roof"]
    loads.test.members = [{ member = "some", wz = -1 }]""")
    assert len(resolved.cases["test"].line_members) == len(loaded(resolved)) == 15


def test_columns_and_beams_may_share_a_name():
    changes = 'beams.all = { section = "s", material = "c", storeys = "base" }'
    resolved = building(changes, 'loads.test.members = [{ member = "beams.all", wz = -1 }]')
    assert len(loaded(resolved)) == 7
