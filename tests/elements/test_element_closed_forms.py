"""Each elastic element against its closed form."""

import itertools

import numpy as np
import pytest
from pytest import approx
from small_models import EA, EI, IZ, SECTIONS, E, G, J, assert_close, at, member, solve, span

from femcore import ModelError

L = 6.0


def test_timoshenko_cantilever_with_cracked_factors_and_a_quarter_roll():
    cracked = {"n": 0.9, "vy": 0.8, "vz": 0.7, "t": 0.6, "my": 0.5, "mz": 0.4}
    tables = span("fixed", roll=90, cracked=cracked) | {"plane": None}
    tables["sections"] = {"s": SECTIONS["s"] | {"Ay": 0.01, "Az": 0.02}}
    tip = solve(tables, nodes=[{"node": "B", "fx": 1, "fy": 1, "fz": 1, "mx": 1}]).displacement("B")
    strong, weak = 0.5 * EI, 0.4 * E * IZ
    assert tip[:3] == approx(
        [L / (0.9 * EA), L**3 / (3 * strong) + L / (0.014 * G), L**3 / (3 * weak) + L / (0.008 * G)]
    )
    assert tip[3:] == approx([L / (0.6 * G * J), -(L**2) / (2 * weak), L**2 / (2 * strong)])


@pytest.mark.parametrize("soil", [2e4, 1e8])
def test_long_beam_on_soil_is_hetenyis_infinite_beam(soil):
    beta = (soil / (4 * EI)) ** 0.25
    result = solve(
        span(["ux"], length=120, foundation={"kz": soil}), members=[{"member": "b", "fz": -100, "at": 57}]
    )
    beam = result.member("b")
    s = beta * np.abs(beam.x - 57)
    assert_close(beam.my, 25 / beta * np.exp(-s) * (np.cos(s) - np.sin(s)))
    assert_close(result.diagrams.deflections[:, 2], -50 * beta / soil * np.exp(-s) * (np.cos(s) + np.sin(s)))
    assert beam.my.min() == approx(-25 / beta * np.exp(-np.pi / 2))
    assert result.soil_reactions[0] == approx([0, 0, 100])


def test_free_beam_sinks_into_soil_unbent_under_a_linear_load():
    tables = span(["ux"], foundation={"kz": 2e4}, rigid_ends=[0.5, 1.0])
    result = solve(tables, members=[{"member": "b", "wz": [-10, -40]}])
    assert_close(result.diagrams.deflections[:, 2], -(10 + 5 * result.diagrams.x) / 2e4)
    assert np.abs(result.diagrams.forces).max() < 1e-9


def test_bar_and_shaft_on_an_elastic_bed():
    tables = span(None, foundation={"kx": 1e6, "ky": 1e4, "kz": 1e4, "krx": 5e3}) | {"plane": None}
    tip = solve(tables, nodes=[{"node": "B", "fx": 1, "mx": 1}]).displacement("B")
    for moved, soil, rigidity in ((tip[0], 1e6, EA), (tip[3], 5e3, G * J)):
        assert moved == approx(1 / ((soil * rigidity) ** 0.5 * np.tanh(L * (soil / rigidity) ** 0.5)))


def test_soil_does_not_depend_on_the_mesh_or_blur_two_layers():
    """Pitfall: soil springs that depend on the mesh or blur layers."""

    def footing(places):
        members = {
            f"to{b}": member(str(a), str(b), foundation={"kz": 1e4 if b <= 4 else 9e4})
            for a, b in itertools.pairwise(places)
        }
        tables = {"plane": "xz", "nodes": {str(x): [x, 0, 0] for x in places}, "members": members}
        return solve(tables | {"supports": {"0": ["ux"]}}, nodes=[{"node": "0", "fz": -100}])

    coarse, fine = footing([0, 4, 10]), footing(range(11))
    assert_close(fine.displacements[[0, 4, 10]], coarse.displacements)
    assert fine.soil_reactions[:4, 2].sum() == approx(coarse.soil_reactions[0, 2])
    assert at(coarse.member("to10"), "my", 3) == approx(fine.member("to7").my[-1])


def test_soil_too_stiff_to_solve_is_refused():
    with pytest.raises(ModelError, match="foundation of b is rigid"):
        solve(span(["ux"], foundation={"kz": 1e30}))


def test_spring_and_link_in_series():
    tables = {
        "plane": "xz",
        "nodes": {"A": [0, 0, 0], "B": [0, 0, 2]},
        "supports": {"A": ["uz", "ry"], "B": ["uz"]},
        "springs": {"A": {"ux": 100}},
        "links": {"pad": {"nodes": ["A", "B"], "ux": 400, "ry": 1000}},
    }
    result = solve(tables, nodes=[{"node": "B", "fx": 8}])
    assert result.displacement("B")[[0, 4]] == approx([0.08 + 0.02 + 0.008, 0.008])
    assert result.reaction("A") == approx([-8, 0, 0, 0, -16, 0])
    assert result.spring_forces == approx({"spring A ux": 8, "link pad ux": 8, "link pad ry": 8})


def plate(points, panels, supports, **keys):
    return {
        "nodes": {name: [*xy, 0] for name, xy in points.items()},
        "floors": {own: {"nodes": list(own), "thickness": 0.1, "material": "m", **keys} for own in panels},
        "supports": {name: ["uz", *supports.get(name, ())] for name in points},
    }


RECTANGLE = {"a": (0, 0), "b": (6, 0), "c": (6, 2), "d": (0, 2)}
HELD = {"a": ["ux", "uy"], "d": ["ux"]}


def test_one_membrane_bends_exactly():
    result = solve(plate(RECTANGLE, ["abcd"], HELD), nodes=[{"node": "b", "fx": 5}, {"node": "c", "fx": -5}])
    assert result.displacement("b")[1] == approx(10 * 36 / (2 * E * 0.1 * 8 / 12))


@pytest.mark.parametrize("panels", [["abcd"], ["abc", "acd"]])
@pytest.mark.parametrize(("direction", "modulus", "forces"), [("x", E, [5, 0, 0]), ("y", 6e6, [0, 5, 0])])
def test_orthotropic_membrane_in_tension(panels, direction, modulus, forces):
    tables = plate(RECTANGLE, panels, HELD, span=direction, E_across=6e6)
    result = solve(tables, nodes=[{"node": ["b", "c"], "fx": 5}])
    assert result.displacement("c")[:2] == approx([5 * 6 / (0.1 * modulus), 0])
    assert_close(result.floor_forces, [forces] * len(panels))


def test_skewed_membrane_does_not_depend_on_node_order():
    """Pitfall: plate or floor results that depend on node order."""
    skewed = {"a": (0, 0), "b": (5, 1), "c": (7, 4), "d": (1, 3)}
    results = [
        solve(plate(skewed, [order], HELD, span="y", E_across=6e6), nodes=[{"node": "c", "fx": 5, "fy": -3}])
        for order in ("abcd", "dcba", "cdab", "acbd")
    ]
    for result in results[1:]:
        assert_close(result.displacements, results[0].displacements)
        assert_close(result.floor_forces, results[0].floor_forces)
