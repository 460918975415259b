"""Member loads, diagrams, combinations and envelopes against beam tables."""

import numpy as np
import pytest
from pytest import approx
from small_models import (
    ALPHA,
    DEPTH,
    EA,
    EI,
    IZ,
    WIDTH,
    E,
    analyse,
    assert_close,
    at,
    build,
    member,
    solve,
    span,
)

import femcore
from femcore.kernel import recovery

L = 6.0
SIMPLE = span("pinned", ["uz"])
SPACE_CANTILEVER = span("fixed") | {"plane": None}


def loaded(tables, *loads):
    result = solve(tables, members=[{"member": "b", **load} for load in loads])
    assert result.status == "solved"
    assert result.statics_error < 1e-12
    return result


def test_uniform_load_on_a_simple_span():
    result = loaded(SIMPLE, {"wz": -10})
    beam = result.member("b")
    assert_close(beam.my, 5 * beam.x * (L - beam.x))
    assert_close(beam.vz, 10 * (L / 2 - beam.x))
    assert_close(
        result.diagrams.deflections[:, 2], -10 * beam.x * (L**3 - 2 * L * beam.x**2 + beam.x**3) / (24 * EI)
    )
    assert result.reaction("A") == approx([0, 0, 30, 0, 0, 0])


def test_triangular_load_has_its_peaks_among_the_stations():
    """Pitfall: diagrams that jump or miss a peak."""
    result = loaded(SIMPLE, {"wz": [0, -10]})
    beam = result.member("b")
    assert beam.my.max() == approx(10 * L**2 / (9 * 3**0.5), rel=1e-12)
    assert beam.x[beam.my.argmax()] == approx(L / 3**0.5)
    deepest = result.diagrams.deflections[:, 2].argmin()
    assert beam.x[deepest] == approx(L * (1 - (8 / 15) ** 0.5) ** 0.5)


def test_partial_load_peaks_where_the_shear_vanishes():
    """Pitfall: diagrams that jump or miss a peak."""
    beam = loaded(SIMPLE, {"wz": -10, "start": 0.7, "end": 2.9}).member("b")
    left = 22 * (L - 1.8) / L
    assert beam.my.max() == approx(left * (0.7 + left / 20), rel=1e-12)
    assert at(beam, "vz", 0.7) == approx([left])
    assert at(beam, "vz", 2.9) == approx([left - 22])


def test_shear_peaks_where_a_line_load_changes_sign():
    beam = loaded(span("fixed"), {"wz": [10, -7]}).member("b")
    assert beam.vz.max() == approx(7 * (L * 7 / 17) / 2, rel=1e-12)


def test_point_force_and_couple_jump_between_two_stations():
    """Pitfall: diagrams that jump or miss a peak."""
    beam = loaded(SIMPLE, {"fz": -60, "fx": 5, "at": 2}).member("b")
    assert at(beam, "vz", 2) == approx([40, -20])
    assert at(beam, "n", 2) == approx([5, 0])
    assert at(beam, "my", 2) == approx([80, 80])
    assert at(loaded(SIMPLE, {"my": 12, "at": 2}).member("b"), "my", 2) == approx([-4, 8])


def test_many_point_loads_keep_all_their_stations():
    places = np.linspace(0.05, 5.95, 60)
    beam = loaded(SIMPLE, {"wz": -1}, *({"fz": -1, "at": x} for x in places)).member("b")
    assert (np.diff(beam.x) >= 0).all()
    assert [-np.diff(at(beam, "vz", x))[0] for x in places] == approx(np.ones(60))


def test_loads_whose_positions_differ_by_round_off_make_one_jump():
    beam = loaded(SIMPLE, {"fz": -10, "at": 0.1 * 3}, {"fz": -10, "at": 0.3}).member("b")
    assert (np.diff(beam.x) >= 0).all()
    assert at(beam, "vz", 0.3)[[0, -1]] == approx([19, -1])


@pytest.mark.parametrize("rigid_ends", [[0, 0], [0.5, 0.8]])
def test_load_at_the_very_end_counts_once(rigid_ends):
    """Pitfall: diagrams with loads at the very end counted twice or never."""
    result = loaded(span("fixed", rigid_ends=rigid_ends), {"fz": -7, "at": L}, {"fz": -100, "at": 0})
    beam = result.member("b")
    assert result.reaction("A") == approx([0, 0, 107, 0, -42, 0])
    assert_close(beam.vz, np.full(len(beam.x), 7.0))
    assert_close(beam.my, -7 * (L - beam.x))


@pytest.mark.parametrize("place", [0.2, 0.5, 5.2, 5.7])
def test_loads_on_rigid_ends_and_their_faces_obey_statics(place):
    beam = loaded(
        span("pinned", ["uz"], rigid_ends=[0.5, 0.8]), {"wz": -10}, {"fz": -12, "at": place}
    ).member("b")
    point = 2 * np.minimum(beam.x * (L - place), place * (L - beam.x))
    assert_close(beam.my, 5 * beam.x * (L - beam.x) + point)
    assert np.diff(at(beam, "vz", place)) == approx([-12])


def test_release_acts_on_member_loads_and_shows_its_own_rotation():
    """Pitfalls: releases ignored by member loads or force recovery; rotation at a hinge shown as zero."""
    result = loaded(span("fixed", "fixed", releases={"j": ["my"]}), {"wz": -10})
    beam = result.member("b")
    assert (beam.my[0], beam.my.max(), beam.my[-1]) == approx((-45, 9 * 360 / 128, 0))
    assert result.reaction("B") == approx([0, 0, 22.5, 0, 0, 0])
    assert result.displacement("B")[4] == 0
    assert result.end_rotations[0, :, 1] == approx([0, -10 * L**3 / (48 * EI)])


def test_partial_fixity_shares_the_fixed_end_moment():
    result = loaded(span("fixed", "fixed", fixity={"my": 2e4}), {"wz": -10})
    moment = 30 / (1 + 2 * EI / (2e4 * L))
    assert result.member("b").my[[0, -1]] == approx([-moment, -moment])
    assert result.end_rotations[0, :, 1] == approx([moment / 2e4, -moment / 2e4])


def test_one_sign_convention_for_loads_reactions_and_section_forces():
    """Pitfall: signs that differ between outputs."""
    result = solve(SPACE_CANTILEVER, nodes=[{"node": "B", "fx": 1, "fy": 2, "fz": 3, "mx": 4}])
    beam = result.member("b")
    assert result.reaction("A") == approx([-1, -2, -3, -4, 18, -12])
    assert [own[0] for own in (beam.n, beam.vy, beam.vz, beam.t, beam.my, beam.mz)] == approx(
        [1, -2, -3, 4, 18, 12]
    )
    assert_close(np.gradient(beam.my, beam.x), beam.vz)
    assert_close(np.gradient(beam.mz, beam.x), beam.vy)
    assert result.applied == approx(-result.resisted)


@pytest.mark.parametrize("lean", [(0, 0), (1e-9, 0), (-1e-9, 0), (0, 1e-4), (-1e-4, -1e-4)])
def test_axes_are_stable_near_the_vertical(lean):
    """Pitfall: unclear local axes."""
    column = SPACE_CANTILEVER | {"nodes": {"A": [0, 0, 0], "B": [*lean, L]}}
    assert_close(build(**column).resolve().members.axes[0], [[0, 0, 1], [0, -1, 0], [1, 0, 0]], 1e-4)
    result = solve(column, nodes=[{"node": "B", "fx": 1, "fy": 1}])
    assert result.displacement("B")[:2] == approx([L**3 / (3 * EI), L**3 / (3 * E * IZ)])


def test_free_member_follows_its_temperature_without_force():
    result = loaded(SPACE_CANTILEVER, {"temperature": 30, "gradient_y": 4, "gradient_z": 10})
    expected = [ALPHA * 30 * L, -ALPHA * 4 / WIDTH * L**2 / 2, -ALPHA * 10 / DEPTH * L**2 / 2]
    assert result.displacement("B")[:3] == approx(expected)
    assert np.abs(result.diagrams.forces).max() < 1e-9


def test_clamped_member_resists_its_temperature():
    beam = loaded(span("fixed", "fixed"), {"temperature": 30, "gradient_z": 10}).member("b")
    assert beam.n == approx(np.full(len(beam.x), -EA * ALPHA * 30))
    assert beam.my == approx(np.full(len(beam.x), EI * ALPHA * 10 / DEPTH))


def test_settlement_of_a_clamped_end():
    result = solve(span("fixed", "fixed"), settlements=[{"node": "B", "uz": -0.01}])
    assert result.displacement("B")[2] == -0.01
    assert result.member("b").my[[0, -1]] == approx(np.array([-1, 1]) * 6 * EI * 0.01 / L**2)
    assert result.reaction("B")[2] == approx(-12 * EI * 0.01 / L**3)


@pytest.mark.parametrize("second_order", [False, True])
def test_loads_that_cancel_at_the_only_free_joint_are_solved(second_order):
    spans = {
        "plane": "xz",
        "nodes": {"A": [0.1, 0, 0], "B": [3.4, 0, 0], "C": [6.7, 0, 0]},
        "members": {"a": member("A", "B"), "b": member("B", "C")},
        "supports": {"A": "fixed", "B": "pinned", "C": "fixed"},
    }
    loaded = solve(spans, second_order, members=[{"member": ["a", "b"], "wz": -7.3}])
    assert loaded.member("a").my[-1] == approx(-7.3 * 3.3**2 / 12)
    settled = solve(spans, second_order, settlements=[{"node": "B", "uz": -0.01}])
    assert settled.member("a").my[-1] == approx(6 * EI * 0.01 / 3.3**2)


def test_weight_of_a_sloping_truss_goes_to_its_nodes():
    truss = span("pinned", "pinned", type="truss") | {"nodes": {"A": [0, 0, 0], "B": [4, 0, 3]}}
    result = loaded(truss, {"wz": -2})
    bar = result.member("b")
    assert result.reactions[:, 2] == approx([5, 5])
    assert bar.n[[0, -1]] == approx([-3, 3])
    assert not bar.my.any() and not bar.vz.any()


def test_self_weight_and_floor_loads_reach_the_supports():
    table = {
        "materials": {"m": {"E": E, "nu": 0.2, "unit_weight": 25}},
        "grid": {"x": [0, 6], "y": [0, 4]},
        "storeys": {"base": 0, "roof": 3},
        "columns": {"posts": {"section": "s", "material": "m"}},
        "beams": {"ring": {"section": "s", "material": "m", "releases": ["my"], "rigid_ends": [0.2, 0.2]}},
        "floors": {"slab": {}},
        "supports": {"base": "fixed"},
    }
    result = solve(table, self_weight=True, floors=[{"floor": "slab", "pz": -5}])
    assert result.reaction("A1@base")[2] == approx((5 * 24 + 25 * 0.15 * 32) / 4)


CASES = {
    "dead": {"members": [{"member": "b", "wz": [-3, -10]}], "nodes": [{"node": "B", "fx": 4}]},
    "live": {"members": [{"member": "b", "fz": -60, "at": 2}]},
    "wind": {"members": [{"member": "b", "wz": 9}, {"member": "b", "my": 20, "at": 3}]},
    "ground": {"settlements": [{"node": "B", "uz": -0.002}], "members": [{"member": "b", "gradient_z": 5}]},
}


def test_combination_is_the_factored_sum_of_its_cases():
    factors = {"dead": 1.3, "live": 1.5, "wind": -0.6, "ground": 2.0}
    runs = analyse(span("fixed", ["uz"]) | {"loads": CASES, "combinations": {"all": factors}}, "static")
    for name in ("displacements", "reactions", "end_rotations"):
        total = sum(factor * getattr(runs[case], name) for case, factor in factors.items())
        assert_close(getattr(runs["all"], name), total)


def test_envelope_bounds_each_load_at_every_station():
    tables = SIMPLE | {"loads": CASES, "envelopes": {"worst": ["dead", "live", "wind"]}}
    envelope = analyse(tables, "static", load="worst")
    beam = envelope.member("b")
    x, first = beam.x, np.diff(beam.x, append=9) == 0
    moments = [
        16 * x - 1.5 * x**2 - 7 * x**3 / 36,
        np.minimum(40 * x, 20 * (L - x)),
        -4.5 * x * (L - x) - 20 * x / L + 20 * ((x > 3 - 1e-9) & ~(first & (x < 3 + 1e-9))),
    ]
    assert_close(beam.my, [np.min(moments, axis=0), np.max(moments, axis=0)])
    assert at(beam, "vz", 2)[1] == approx([40, 10 - 7 / 3])
    assert envelope.reaction("A")[:, 2] == approx([-27 - 20 / L, 40])


def test_model_with_no_free_freedom_is_solved_and_checked():
    clamped = span("fixed", "fixed")
    assert femcore.check(build(**clamped)).counts["freedoms"] == 0
    assert loaded(clamped, {"wz": -10}).member("b").my[0] == approx(-30)


def test_statics_check_sees_a_wrong_reaction(monkeypatch):
    true = recovery.solution_reactions
    monkeypatch.setattr(recovery, "solution_reactions", lambda *given: 1.01 * true(*given))
    assert solve(SIMPLE, members=[{"member": "b", "wz": -10}]).statics_error > 1e-3


def test_static_analysis_warns_of_overloaded_hinges_and_huge_movements():
    hinged = span("fixed", hinges="weak") | {"hinges": {"weak": {"my": 100}}}
    assert solve(hinged, nodes=[{"node": "B", "fz": -16}]).warnings == ()
    assert "hinges of b" in solve(hinged, nodes=[{"node": "B", "fz": -17}]).warnings[0]
    assert "small displacements" in solve(span("fixed"), nodes=[{"node": "B", "fz": -1e3}]).warnings[0]
