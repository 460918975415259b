"""Building a model in Python."""

import copy
import pickle
import subprocess
import sys

import numpy as np
import pytest
from model_samples import BUILDING, PORTAL, changed

from femcore import Model, ModelError

KEYS = {"section": "s", "material": "c"}


def test_verbs_build_the_same_model_as_the_file():
    model = Model(mass_from="both")
    model.add_material("c", E=30e6, nu=0.2, unit_weight=25)
    model.add_section("s", shape="rectangle", b=0.3, h=0.5)
    model.add_hinge("h", my=((0, 100), (0.04, 20)))
    model.add_storey("base", 0)
    model.add_storey("first", 3, diaphragm=True)
    model.set_grid(x=np.array([0, 5, 11]), y={"bays": np.int64(1), "spacing": 4})
    model.add_columns("all", **KEYS)
    model.add_beams("girders", **KEYS)
    model.add_storey("roof", np.float32(6.5))
    model.add_node(np.int64(7), *np.array([0.0, 0.0, 8.0]))
    model.add_member("mast", "A1@roof", 7, **KEYS, hinges="h", roll=None)
    model.add_support("base", "fixed")
    model.add_spring(7, ux=5)
    model.add_mass(7, 2, rz=3)
    model.add_link("tie", "A2@roof", 7, uz=4)
    model.add_group("edge", y="A", storeys="roof")
    model.add_diaphragm("top", "roof")
    model.add_floor("slab", span="x")
    model.add_load("dead", floor="slab", pz=-5)
    model.add_load("dead", self_weight=True)
    model.add_load("dead", member="edge", wz=-1)
    model.add_load("dead", member="girders", wz=-2)
    model.add_load("sink", node="A1@base", uz=-0.01)
    model.add_load("sink", node=7, fx=1)
    model.add_combination("both", dead=1, sink=1)
    model.add_envelope("worst", ("dead", "both"))
    model.add_spectrum("flat", np.array([[0, 1], [4, 1]]), TC=0.5)
    model.add_analysis("quake", "spectrum", spectrum="flat")
    typed = changed(
        BUILDING,
        """
        mass_from = "both"
        hinges.h.my = [[0, 100], [0.04, 20]]
        nodes.7 = [0, 0, 8]
        members.mast = { nodes = ["A1@roof", 7], section = "s", material = "c", hinges = "h" }
        springs.7.ux = 5
        masses.7 = { ux = 2, uy = 2, uz = 2, rz = 3 }
        links.tie = { nodes = ["A2@roof", 7], uz = 4 }
        groups.edge = { y = "A", storeys = "roof" }
        diaphragms.top.nodes = "roof"
        floors.slab.span = "x"
        loads.dead.self_weight = true
        loads.dead.floors = [{ floor = "slab", pz = -5 }]
        loads.dead.members = [{ member = "edge", wz = -1 }, { member = "girders", wz = -2 }]
        loads.sink = { settlements = [{ node = "A1@base", uz = -0.01 }], nodes = [{ node = 7, fx = 1 }] }
        combinations.both = { dead = 1, sink = 1 }
        envelopes.worst = ["dead", "both"]
        spectra.flat = { points = [[0, 1], [4, 1]], TC = 0.5 }
        analyses.quake = { type = "spectrum", spectrum = "flat" }
        """,
    )
    assert model == typed
    assert model.resolve().members.names == typed.resolve().members.names
    assert (model.resolve().masses == typed.resolve().masses).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda model: model.add_node("A", 1, 1, 1), "already defined"),
        (lambda model: model.add_node(1.5, 1, 1, 1), "not a name"),
        (lambda model: model.add_node("E", 1, 1, object()), "nodes.E: .* cannot be part of a model"),
        (lambda model: model.add_material("m", E=-1), "materials.m.E"),
        (lambda model: model.add_section("g", shape="circle"), "give exactly d"),
        (lambda model: model.add_member("m", "A", "Z", **KEYS, cracked={"n": 9}), "unknown node 'Z'"),
        (lambda model: model.add_member("m", "A", "A", **KEYS), "zero length"),
        (lambda model: model.add_member("m", "A", True, **KEYS), "true is not a name"),
        (lambda model: model.add_member("m", "A", "C", nodes=["A", "B"]), "remove `nodes`"),
        (lambda model: model.add_support("A", "pinned"), "already defined"),
        (lambda model: model.add_mass("B"), "no value"),
        (lambda model: model.add_mass("B", 1, ux=2), "already sets ux"),
        (lambda model: model.add_diaphragm("d", ["A", "B"]), "not level"),
        (lambda model: model.add_storey("B", 3), "also the name"),
        (lambda model: model.set_grid(x=[1, 0]), "must increase"),
        (lambda model: model.add_load("dead", member="beam", fz=1, at=9), "beyond"),
        (lambda model: model.add_load("new", node="Z", fz=1), "unknown node"),
        (lambda model: model.add_load("dead", node="B", member="beam", fz=1), "one by one"),
        (lambda model: model.add_combination("loop", loop=1), "contains itself"),
        (lambda model: model.add_combination("u", {"dead": 1}, dead=2), "one way"),
        (lambda model: model.add_analysis("a", "static", load="live"), "unknown load"),
        (lambda model: model.remove("nodes", "B"), "still in use"),
        (lambda model: model.remove("members", "baem"), "did you mean 'beam'"),
    ],
)
def test_a_refusal_leaves_the_model_unchanged_and_usable(change, message):
    model, untouched = changed(PORTAL), changed(PORTAL)
    with pytest.raises(ModelError, match=message):
        change(model)
    assert model == untouched
    for each in (model, untouched):
        each.add_member("m", "A", "C", **KEYS)
    after, expected = model.resolve(), untouched.resolve()
    for part in ("node_names", "sections", "materials", "combinations", "analyses", "warnings"):
        assert getattr(after, part) == getattr(expected, part)
    assert (after.members.names, list(after.cases)) == (expected.members.names, ["dead"])
    assert not after.cases["dead"].points.size


def test_self_weight_is_not_added_twice():
    model = changed(PORTAL, "loads.dead.self_weight = true")
    with pytest.raises(ModelError, match="already has it"):
        model.add_load("dead", self_weight=True)


def test_a_fault_found_on_resolving_can_be_removed():
    model = changed(PORTAL)
    model.add_storey("attic", 9)
    with pytest.raises(ModelError, match="no node lies on storey 'attic'"):
        model.resolve()
    model.remove("storeys", "attic")
    assert model == changed(PORTAL)
    assert model.resolve().storeys == ()


def test_an_empty_model_cannot_be_resolved():
    with pytest.raises(ModelError, match="no nodes"):
        Model().resolve()


def test_the_resolved_model_is_kept_until_a_change_and_is_read_only():
    model = changed(PORTAL)
    before = model.resolve()
    assert model.resolve() is before
    for array in (before.coordinates, before.members.axes, before.cases["dead"].nodal, before.springs.nodes):
        assert not array.flags.writeable
    model.add_load("dead", node="B", fz=-1)
    model.add_node("E", 1, 1, 1)
    model.add_analysis("a", "static")
    assert (before.cases["dead"].nodal[1, 2], len(before.node_names), before.analyses) == (-10, 4, {})
    assert model.resolve().cases["dead"].nodal[1, 2] == -11


@pytest.mark.parametrize(
    "duplicate", [Model.copy, copy.copy, copy.deepcopy, lambda model: pickle.loads(pickle.dumps(model))]
)
def test_copies_are_independent(duplicate):
    model = changed(PORTAL)
    twin = duplicate(model)
    assert twin == model
    twin.add_load("dead", node="C", fx=1)
    assert twin != model
    assert model == changed(PORTAL)


def test_the_model_shares_nothing_with_its_caller():
    model, freedoms = changed(PORTAL), ["ux"]
    model.add_support("B", freedoms)
    freedoms.append("uz")
    model.to_dict()["supports"]["B"].append("uy")
    assert model.to_dict()["supports"]["B"] == ["ux"]


def test_bare_numbers_need_no_heavy_package():
    script = (
        f"import sys, tomllib, femcore; femcore.Model.from_dict(tomllib.loads({PORTAL!r}));"
        "print(sorted({'pint', 'numba', 'scipy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "[]\n"
