"""Beam-columns of one element against Timoshenko and Gere's closed forms.

Pitfall: second-order effects in displacements only, and loads past buckling not flagged.
"""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from small_models import EI, IZ, SECTIONS, E, G, analyse, member, solve, span

L = 6.0
EULER = np.pi**2 * EI / L**2
ROLLER, GUIDED = ["uz"], ["uz", "ry"]


def compressed(tables, force, tip=None, members=()):
    loads = [{"member": "b", **load} for load in members]
    return solve(tables, True, nodes=[{"node": "B", "fx": -force, **(tip or {})}], members=loads)


@pytest.mark.parametrize("share", [0.01, 0.5, 0.99])
def test_cantilever_sway_moments_and_reactions(share):
    force = share * EULER / 4
    k = (force / EI) ** 0.5
    result = compressed(span("fixed"), force, {"fz": 0.1})
    beam = result.member("b")
    assert result.displacement("B")[2] == approx(0.1 / force * (np.tan(k * L) / k - L), rel=1e-6)
    assert beam.my == approx(0.1 * np.sin(k * (L - beam.x)) / (k * np.cos(k * L)), rel=1e-6, abs=1e-8)
    assert result.reaction("A")[4] == approx(0.1 * np.tan(k * L) / k, rel=1e-6)
    assert result.buckling_factor == approx(1 / share, rel=1e-4)
    assert result.statics_error < 1e-9


@pytest.mark.parametrize("column", [span("pinned", ROLLER), span("fixed", GUIDED, releases=["my"])])
def test_pin_ended_column_bows_under_a_uniform_load(column):
    force = 0.8 * EULER
    u = L / 2 * (force / EI) ** 0.5
    result = compressed(column, force, members=[{"wz": -10}])
    assert result.member("b").my.max() == approx(10 * EI / force * (1 / np.cos(u) - 1))
    assert result.end_rotations[0, 0, 1] == approx(10 * L**3 / (24 * EI) * 3 * (np.tan(u) - u) / u**3)


def test_clamped_column_under_a_uniform_load():
    force = 3.5 * EULER
    u = L / 2 * (force / EI) ** 0.5
    beam = compressed(span("fixed", GUIDED), force, members=[{"wz": -10}]).member("b")
    assert beam.my[0] == approx(-30 * 3 * (np.tan(u) - u) / (u**2 * np.tan(u)))


@pytest.mark.parametrize("share", [0.5, 40.0, 4000.0])
def test_tension_stiffens(share):
    force = share * EULER
    u = L / 2 * (force / EI) ** 0.5
    result = compressed(span("pinned", ROLLER), -force, members=[{"wz": -10}])
    assert result.member("b").my.max() == approx(10 * EI / force * (1 - 1 / np.cosh(u)))
    assert result.buckling_factor is None


def test_tie_with_no_bending_stiffness_hangs_as_a_cable():
    tie = span("fixed", GUIDED) | {"sections": {"s": {"A": 1e-3, "Iy": 1e-20}}}
    result = compressed(tie, -100, members=[{"wz": -0.1}])
    assert result.diagrams.deflections[:, 2].min() == approx(-0.1 * L**2 / 800, rel=5e-4)


def spring_base():
    return brentq(lambda u: u * np.tan(u) - 2e4 * L / EI, 0.01, 1.5) ** 2 / np.pi**2


def rigid_tip():
    return brentq(lambda u: u * np.tan(u) - 4 / 2, 0.01, 1.5) ** 2 / np.pi**2 * (L / 4) ** 2


SHEARED = {"sections": {"s": SECTIONS["s"] | {"Az": 0.004}}}
COLUMNS = {
    "cantilever": (span("fixed"), 1 / 4),
    "pinned": (span("pinned", ROLLER), 1),
    "released": (span("fixed", GUIDED, releases=["my"]), 1),
    "propped": (span("fixed", ROLLER), 4.493409458**2 / np.pi**2),
    "clamped": (span("fixed", GUIDED), 4),
    "swaying": (span("fixed", ["ry"]), 1),
    "swaying on a shear release": (span("fixed", GUIDED, releases={"j": ["vz"]}), 1),
    "cracked": (span("fixed", cracked=0.5), 1 / 8),
    "on a spring": (span("fixed", fixity={"i": {"my": 2e4}}), spring_base()),
    "rigid tip": (span("fixed", rigid_ends=[0, 2]), rigid_tip()),
    "sheared": (span("pinned", ROLLER) | SHEARED, 1 / (1 + EULER / (G * 0.004))),
    "weak axis": (span("fixed") | {"plane": None}, E * IZ / EI / 4),
    "on soil": (span("pinned", ROLLER, foundation={"kz": 36 * np.pi**2 * EULER / L**2}), 4 + 36 / 4),
}


@pytest.mark.parametrize("name", COLUMNS)
@pytest.mark.parametrize("share", [0.98, 1.02, 4.5, 50.0])
def test_load_past_buckling_is_flagged_with_its_factor(name, share):
    column, critical = COLUMNS[name]
    result = compressed(column, share * critical * EULER)
    assert result.status == ("solved" if share < 1 else "buckled")
    assert (result.displacements is None) == (share > 1)
    assert result.buckling_factor == approx(1 / share, rel=1e-4)


def test_leaning_truss_column_takes_sway_stiffness():
    frame = {
        "plane": "xz",
        "nodes": {"A": [0, 0, 0], "B": [0, 0, L], "C": [4, 0, 0], "D": [4, 0, L]},
        "members": {"core": member("A", "B"), "post": member("C", "D", type="truss")},
        "diaphragms": {"roof": {"nodes": ["B", "D"]}},
        "supports": {"A": "fixed", "C": "pinned"},
    }
    result = solve(frame, True, nodes=[{"node": "D", "fx": 10, "fz": -3000}])
    sway = 10 / (3 * EI / L**3 - 3000 / L)
    assert result.displacement("B")[0] == approx(sway)
    assert result.reaction("C")[0] == approx(3000 * sway / L)


def test_each_combination_is_solved_whole_and_an_envelope_hides_no_buckling():
    loads = {
        "weight": {"nodes": [{"node": "B", "fx": -EULER / 8}]},
        "wind": {"nodes": [{"node": "B", "fz": 1}]},
    }
    combinations = {"both": {"weight": 1, "wind": 1}, "crush": {"weight": 3}}
    tables = span("fixed") | {
        "loads": loads,
        "combinations": combinations,
        "envelopes": {"all": ["both", "crush"]},
    }
    runs = analyse(tables, "static", second_order=True)
    u = np.pi / 8**0.5
    assert runs["both"].reaction("A")[4] == approx(L * np.tan(u) / u)
    assert runs["all"].status == "buckled"


def test_what_second_order_leaves_out_is_named():
    assert "Euler" in compressed(span("pinned", ROLLER, type="truss"), 1.1 * EULER).warnings[0]
    assert compressed(span("pinned", ROLLER, type="truss"), 0.9 * EULER).warnings == ()
    near_tip = compressed(span("fixed"), 0, members=[{"fx": -0.2 * EULER, "at": 5.9}])
    assert "axial force varies along b" in near_tip.warnings[0]
    assert compressed(span("fixed"), 100, members=[{"wx": -4}]).warnings == ()


def test_column_split_as_the_warning_asks_finds_greenhills_load():
    weight = 7.837347 * EI / L**3
    whole = compressed(span("fixed"), 0, members=[{"wx": -0.9 * weight}])
    assert whole.status == "buckled"
    assert "Split these members" in whole.warnings[1]
    pieces = span("fixed") | {
        "nodes": {"A": [0, 0, 0]} | {str(k): [L * k / 20, 0, 0] for k in range(1, 21)},
        "members": {f"m{k}": member(str(k - 1) if k > 1 else "A", str(k)) for k in range(1, 21)},
    }
    split = solve(pieces, True, members=[{"member": list(pieces["members"]), "wx": -0.9 * weight}])
    assert split.buckling_factor == approx(1 / 0.9, rel=2e-3)
    assert split.warnings == ()
