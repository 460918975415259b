"""Natural modes against closed forms and the sums that must hold."""

import sys

import numpy as np
import pytest
from pytest import approx
from small_models import (
    EA,
    EI,
    GRAVITY,
    SECTIONS,
    analyse,
    assert_close,
    build,
    building,
    member,
    shear_building,
    span,
)

import femcore
from femcore import ModelError
from femcore.kernel import eigen

SQUARE = {"sections": {"s": SECTIONS["s"] | {"Iz": SECTIONS["s"]["Iy"]}}}


def period(mass, stiffness):
    return 2 * np.pi * np.sqrt(mass / stiffness)


def test_massless_freedoms_leave_only_the_finite_modes():
    """Pitfall: massless freedoms break the eigensolver."""
    result = analyse(span("fixed") | {"masses": {"B": 5}}, "modal", modes=10)
    assert result.periods == approx([period(5, 3 * EI / 6**3), period(5, EA / 6)])
    assert result.available == 2
    assert "only 2" in result.warnings[0]
    assert result.shapes[0, 1] == approx(np.array([0, 0, 1, 0, -1.5 / 6, 0]) / 5**0.5)


@pytest.mark.parametrize("masses", [{}, {"A": 5}])
def test_loads_are_not_mass_and_a_model_without_mass_is_explained(masses):
    """Pitfalls: loads assumed to be mass; massless freedoms break the eigensolver."""
    tables = span("fixed") | {"masses": masses, "loads": {"dead": {"nodes": [{"node": "B", "fz": -9}]}}}
    with pytest.raises(ModelError, match=r"needs mass.*mass_from"):
        analyse(tables, "modal")


def test_weight_becomes_mass_only_through_gravity():
    """Pitfall: weight taken for mass."""
    tables = span("fixed") | {
        "mass_from": "dead",
        "loads": {"dead": {"members": [{"member": "b", "wz": -10}]}},
    }
    assert analyse(tables, "modal").total_mass[:3] == approx([30 / GRAVITY, 0, 30 / GRAVITY])
    report = femcore.check(build(**tables))
    assert (report.total_mass[0], report.free_mass[0]) == approx((60 / GRAVITY, 30 / GRAVITY))


def floor_on_springs(masses):
    corners = {"a": (-3, -2), "b": (3, -2), "c": (3, 2), "d": (-3, 2)}
    return {
        "nodes": {name: [x + 50, y - 20, 3] for name, (x, y) in (corners | {"centre": (0, 0)}).items()},
        "springs": {name: {"ux": 100, "uy": 300} for name in corners},
        "diaphragms": {"floor": {"nodes": [*corners, "centre"]}},
        "supports": {name: ["uz"] for name in corners},
        "masses": masses,
    }


@pytest.mark.parametrize("masses", [dict.fromkeys("abcd", 2), {"centre": {"ux": 8, "uy": 8, "rz": 104}}])
def test_diaphragm_keeps_mass_and_rotary_inertia(masses):
    """Pitfall: diaphragms lose mass or rotary inertia."""
    result = analyse(floor_on_springs(masses), "modal")
    assert result.periods == approx([period(8, 400), period(104, 400 * 4 + 1200 * 9), period(8, 1200)])
    assert result.total_mass == approx([8, 8, 0, 0, 0, 104])
    assert_close(result.mass_ratios[:, [0, 5, 1]], np.eye(3))
    assert result.centre == approx([50, -20, 3])


def test_one_eccentric_mass_on_a_diaphragm_has_two_modes():
    result = analyse(floor_on_springs({"c": 8}), "modal")
    flexibility = np.diag([1 / 400, 1 / 1200]) + np.outer([-2, 3], [-2, 3]) / 12400
    assert result.periods == approx(period(8, 1 / np.linalg.eigvalsh(flexibility)[::-1]))


@pytest.mark.parametrize("diaphragm", [True, False])
def test_effective_masses_add_up_and_shapes_are_orthonormal(diaphragm):
    """Pitfalls: diaphragms lose mass or rotary inertia; mode scaling changes the answer."""
    tables = building((0, 6, 9), (0, 4), 2, diaphragm)
    tables["masses"] |= {"A1@s2": 7, "base": 3}
    result, model = analyse(tables, "modal", modes=99), build(**tables).resolve()
    masses = model.masses * ~model.supports
    assert len(result.periods) == result.available == (18 if diaphragm else 36)
    assert_close(np.einsum("anc,nc,bnc->ab", result.shapes, masses, result.shapes), np.eye(result.available))
    assert result.mass_ratios.sum(axis=0) == approx(np.ones(6))
    squares = masses[:, 0] @ (model.coordinates - masses[:, 0] @ model.coordinates / 127) ** 2
    assert result.total_mass == approx([127, 127, 127, *(squares.sum() - squares)])
    assert_close(result.participation[:, :3], np.einsum("anc,nc->ac", result.shapes, masses)[:, :3])


def test_long_shear_building_on_the_sparse_path():
    count = 400
    result = analyse(shear_building([2.0] * count, [5e4] * count, [3.0] * count), "modal", modes=8)
    angles = (2 * np.arange(1, 9) - 1) * np.pi / (2 * (2 * count + 1))
    assert result.periods == approx(period(2, 5e4) / (2 * np.sin(angles)), rel=1e-9)
    assert result.mass_ratios[:, 0] == approx(1 / (count * (2 * count + 1) * np.tan(angles) ** 2))


@pytest.mark.parametrize("fallback", [False, True])
def test_sparse_path_misses_no_repeated_mode(fallback, monkeypatch):
    """Pitfall: repeated modes change the answer."""
    if fallback:
        monkeypatch.setitem(sys.modules, "rslab", None)
    heights = [6.0] * 4 + [5.0] * 3 + np.linspace(4, 2, 90).tolist()
    posts = SQUARE | {
        "nodes": {
            f"{end}{k}": [k, 0, h * (end == "top")] for k, h in enumerate(heights) for end in ("foot", "top")
        },
        "members": {f"post{k}": member(f"foot{k}", f"top{k}") for k in range(len(heights))},
        "supports": {f"foot{k}": "fixed" for k in range(len(heights))},
        "masses": {f"top{k}": 1 for k in range(len(heights))},
    }
    result = analyse(posts, "modal", modes=11)
    assert result.available > eigen.DENSE
    assert result.periods == approx(period(1, 3 * EI / np.repeat(heights, 2)[:11] ** 3))
    assert result.mass_ratios[[0, 1, 8, 9], [0, 1, 0, 1]] == approx(np.array([4, 4, 3, 3]) / 97)


def test_repeated_modes_and_their_signs_do_not_depend_on_numbering(monkeypatch):
    """Pitfall: mode scaling or repeated modes change the answer."""
    tables = building((0, 5, 10), (0, 5, 10), 3, diaphragm=False) | SQUARE
    dense = analyse(tables, "modal", modes=3)
    names = list(dense.node_names)
    model = build(**tables).resolve()
    order = np.random.default_rng(1).permutation(len(names))
    shuffled = SQUARE | {
        "nodes": {f"n{k}": model.coordinates[k].tolist() for k in order},
        "members": {f"m{i}.{j}": member(f"n{j}", f"n{i}") for i, j in model.members.nodes},
        "supports": {f"n{k}": "fixed" for k in order if model.supports[k, 0]},
        "masses": {f"n{k}": 10 for k in order if not model.supports[k, 0]},
    }
    monkeypatch.setattr(eigen, "DENSE", 0)
    sparse = analyse(shuffled, "modal", modes=3)
    assert dense.periods[0] == approx(dense.periods[1])
    assert_close(sparse.shapes, dense.shapes[:, order], 1e-7)
    assert dense.participation[0, 0] == approx(dense.participation[1, 1])
    assert dense.participation[0, 0] > 0


@pytest.mark.parametrize("target", [0.5, 0.9, 0.999, 1.0])
def test_mass_target_takes_the_fewest_modes(target):
    tables = building((0, 6, 9), (0, 4), 4, diaphragm=False)
    sums = np.cumsum(analyse(tables, "modal", modes=99).mass_ratios[:, :2], axis=0).min(axis=1)
    assert len(analyse(tables, "modal", mass_target=target).periods) == 1 + np.argmax(sums >= target - 1e-9)
