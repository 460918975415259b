"""Brittle failures, the event list, hinge states, and what happens between the hinges."""

import numpy as np
import pytest
from pushover_cases import (
    CANTILEVER,
    EI,
    ELASTIC,
    FAILED,
    GUIDED,
    MY,
    NO_HINGE,
    SOFTENING,
    SPAN,
    YIELDED,
    H,
    N,
    add_column,
    assert_curve,
    blank,
    cantilever,
    corners,
    events,
    exact,
    of_node,
    parallel,
    portal,
    push,
    run,
    shear_building,
    spot,
)

from femcore.analyses.pushover.spans import diagrams_along

K = CANTILEVER
METHODS = pytest.mark.parametrize("on_failure", ["redistribute", "restart"])


def trio():
    """c0 yields at 3 mm; c1 drops from 60 to 6 kN at 18 mm; c2 yields at 36 mm."""
    return parallel({"my": 30}, {"my": [[0, 180], [0, 18]]}, {"my": 360})


@pytest.mark.parametrize("steps", [1, 40])
def test_redistribute_goes_on_from_the_failure(steps):
    result = push(trio(), 0.05, steps=steps)
    assert_curve(result, [(0.003, 30), (0.018, 130), (0.018, 76), (0.036, 136), (0.05, 136)])
    first, second = result.sub_curves
    assert_curve(first, [(0.003, 30), (0.018, 130)])
    found = corners(second.displacement, second.base_shear)
    assert found == exact(np.array([(0.018, 76), (0.036, 136), (0.05, 136)]))
    assert [(e.member, e.sub_curve) for e in events(result, "yield") if e.member != "c1"] == [
        ("c0", 0),
        ("c2", 1),
    ]


@pytest.mark.parametrize("steps", [1, 40])
def test_restart_reloads_with_secant_and_degraded_members(steps):
    """c0 comes back at its secant, 10 kN in 18 mm, and c1 with its residual of 6 kN."""
    result = push(trio(), 0.05, steps=steps, on_failure="restart")
    first, second = result.sub_curves
    assert_curve(first, [(0.003, 30), (0.018, 130)])
    assert_curve(second, [(6 / K, 13), (0.018, 76), (0.036, 136), (0.05, 136)])
    assert_curve(result, [(0.003, 30), (0.018, 130), (0.018, 76), (0.036, 136), (0.05, 136)])
    assert result.hinge_states[-1, :, 0, MY].tolist() == [YIELDED, FAILED, YIELDED]
    assert result.hinge_deformations[-1, :, 0, MY] == exact((0.05 - np.array([10, 6, 120]) / K) / H)


def test_restart_drops_at_the_control_displacement_of_the_failure():
    result = push(shear_building([1, 1], [None, {"vz": [[0, 40], [0, 10]]}]), 0.05, on_failure="restart")
    assert_curve(result, [(120 / GUIDED, 80), (120 / GUIDED, 20), (0.05, 20)])


@METHODS
@pytest.mark.parametrize("steps", [1, 25])
def test_a_saw_tooth_keeps_every_drop(on_failure, steps):
    """A plastic column beside three that rupture at 9, 18 and 27 mm."""
    brittle = [{"my": [[0, moment], [0, 0]]} for moment in (90, 180, 270)]
    model = parallel({"my": 30}, *brittle)
    result = push(model, 0.05, on_failure=on_failure, steps=steps)
    teeth = [(d, 10 + K * d * left) for d, n in ((0.009, 3), (0.018, 2), (0.027, 1)) for left in (n, n - 1)]
    assert_curve(result, [(0.003, 40), *teeth, (0.05, 10)])
    assert len(result.sub_curves) == 4
    for kind in ("failure", "drop"):
        assert [event.sub_curve for event in events(result, kind)] == [0, 1, 2]
        assert [event.displacement for event in events(result, kind)] == exact([0.009, 0.018, 0.027])


@METHODS
def test_failures_at_one_displacement(on_failure):
    hinge = {"my": [[0, 90], [0, 18]]}
    result = push(parallel(hinge, hinge, hinge), 0.02, on_failure=on_failure)
    assert result.base_shear[-1] == exact(18)
    assert spot(result.ultimate) == exact((0.009, 90))
    assert [event.displacement for event in events(result, "failure")] == exact([0.009] * 3)
    assert result.displacement[result.base_shear < 89][-1] == exact(0.02)


@METHODS
def test_a_restart_keeps_gravity_and_p_delta(on_failure):
    model = trio()
    model.add_load("dead", node="c2 top", fz=-600)
    result = push(model, 0.1, gravity="dead", second_order=True, on_failure=on_failure)
    assert result.base_shear[-1] == exact(136 - 200 * 0.1)
    assert result.member_forces[:, 2, :, N] == exact(-600)


def test_restart_keeps_the_origin_of_the_first_gravity_state():
    """A held 20 kN leans the frame by 2 mm when intact and by more once damaged. The failure is at 16 mm from
    the first gravity state, and the stored displacements must agree with the curve on both sides of it."""
    model = trio()
    model.add_load("dead", node="c2 top", fx=20)
    result = push(model, 0.05, gravity="dead", on_failure="restart")
    assert events(result, "failure")[0].displacement == exact(0.016)
    assert of_node(result, "c2 top")[:, 0] == exact(result.displacement + 0.002)


def mixed_frame():
    model = blank()
    model.add_hinge("column", my=[[0, 150], [0.01, 170], [0.05, 60]])
    model.add_hinge(
        "beam", my={"positive": [[0, 60], [0.025, 70], [0.025, 14]], "negative": [[0, 100], [0.03, 115]]}
    )
    model.set_grid(x=[0, 4, 9, 12.5, 18])
    for k, name in enumerate(("base", "first", "second", "roof")):
        model.add_storey(name, 3.1 * k)
        model.add_mass(name, 5)
    model.add_columns("columns", section="plain", material="elastic", hinges="column")
    model.add_beams("beams", section="plain", material="elastic", hinges="beam")
    model.add_support("base", "fixed")
    model.add_load("dead", member="beams", wz=-12)
    return model


@pytest.mark.parametrize("second_order", [False, True])
def test_events_do_not_depend_on_the_steps(second_order):
    def located(steps):
        result = run(
            mixed_frame(), 0.3, gravity="dead", pattern="linear", steps=steps, second_order=second_order
        )
        assert result.status != "not_converged"
        return {(e.kind, e.member, e.end): spot(e) for e in result.events if e.kind != "drop"}

    reference = located(300)
    assert {"yield", "softening", "peak", "ultimate"} <= {kind for kind, _, _ in reference}
    for steps in (1, 9):
        found = located(steps)
        assert found.keys() == reference.keys()
        for key, point in reference.items():
            assert found[key] == pytest.approx(point, rel=0.01), key


def test_every_step_balances_at_every_node():
    """Equilibrium from the stored member forces alone."""
    model = mixed_frame()
    result, resolved = push(model, 0.3, gravity="dead", pattern="linear"), model.resolve()
    members, balance = resolved.members, result.base_shear[:, None, None] * result.forces
    for end, side in enumerate((1, -1)):
        n, _, vz, _, my, _ = np.moveaxis(result.member_forces[:, :, end], -1, 0)
        force = n[..., None] * members.axes[:, 0] - vz[..., None] * members.axes[:, 2]
        couple = -my[..., None] * members.axes[:, 1]
        np.add.at(
            balance, (slice(None), members.nodes[:, end]), side * np.concatenate([force, couple], axis=-1)
        )
    assert np.abs(balance[:, resolved.coordinates[:, 2] > 0]).max() < 1e-5


def test_an_event_points_at_the_first_step_at_or_after_it():
    result = push(mixed_frame(), 0.1, gravity="dead", pattern="linear", steps=30)
    assert len(events(result, "yield")) > 10
    for event in events(result, "yield"):
        assert (
            result.displacement[event.step - 1] < event.displacement <= result.displacement[event.step] + 1e-9
        )


def test_there_is_a_step_near_each_of_the_stations_asked_for():
    result = push(cantilever({"my": 90}), 0.1, steps=40)
    stations = np.linspace(0, 0.1, 41)
    assert np.abs(result.displacement - stations[:, None]).min(axis=1).max() < 0.06 * 0.0025
    assert len(result.displacement) <= 43


def test_hinge_states_at_every_step():
    backbone = [[0, 90], [0.01, 120], [0.02, 105], [0.02, 30]]
    result = push(cantilever({"my": backbone}), 0.1, steps=50)
    states, d = result.hinge_states[:, 0, 0, MY], result.displacement
    limits = np.array([0.009, 0.042, 0.0705])
    clear = np.abs(d[:, None] - limits).min(axis=1) > 1e-6
    expected = np.array([ELASTIC, YIELDED, SOFTENING, FAILED])[np.searchsorted(limits, d)]
    assert states[clear].tolist() == expected[clear].tolist()
    assert states[np.abs(d - 0.0705) < 1e-6].tolist() == [SOFTENING, FAILED]
    assert (np.delete(result.hinge_states.reshape(len(d), 12), MY, axis=1) == NO_HINGE).all()
    hinge = [(e.kind, e.displacement) for e in result.events if e.member]
    assert hinge == list(zip(["yield", "softening", "failure"], map(exact, limits), strict=True))


def sagging_portal(line_load):
    return portal(beam={"my": 100}, feet="pinned", line_load=line_load)


def test_a_span_beyond_its_strength_is_reported():
    """Guards the pitfall "Yield inside a span goes unseen". With end moments of 100 and -100 the greatest
    sagging moment is at x = L/2 - 200 / (w L)."""
    result = push(sagging_portal(20), 0.2, gravity="dead", steps=40)
    (event,) = events(result, "span_yield")
    assert (event.member, event.component) == ("beam", "my")
    assert any("between the hinges" in warning and "beam" in warning for warning in result.warnings)
    diagrams = diagrams_along(sagging_portal(20).resolve(), result)(-1)
    own = slice(*diagrams.start[2:4])
    top = np.argmax(diagrams.forces[own, MY])
    assert diagrams.x[own][top] == exact(4 / 3)
    assert diagrams.forces[own, MY][top] == exact(100 + 10 * (4 / 3) ** 2)


@pytest.mark.parametrize("steps", [1, 40])
def test_yield_in_a_span_is_located(steps):
    """With -100 at the leeward end the span reaches 100 when the windward end has 100 - w x² / 2, at
    x = L - sqrt(400 / w)."""
    windward = 100 - 10 * (SPAN - np.sqrt(20)) ** 2
    (event,) = events(push(sagging_portal(20), 0.2, gravity="dead", steps=steps), "span_yield")
    assert event.base_shear == exact((100 + windward) / H, rel=0.01)


def test_a_span_within_its_strength_is_not_reported():
    """The greatest moment stays at the end while w < 4 M / L² = 11.1."""
    result = push(sagging_portal(11), 0.2, gravity="dead")
    assert not events(result, "span_yield") and not result.warnings


def test_a_span_overloaded_by_gravity_alone():
    (event,) = events(push(sagging_portal(50), 0.05, gravity="dead"), "span_yield")
    assert event.under_gravity and event.step == 0


def test_diagrams_of_a_hinged_cantilever():
    model = cantilever({"my": 90})
    diagrams = diagrams_along(model.resolve(), push(model, 0.05))(-1)
    x = diagrams.x
    assert len(x) > 2
    assert diagrams.forces[:, MY] == exact(30 * (H - x))
    assert diagrams.deflections[:, 0] == exact(30 * x**2 * (3 * H - x) / (6 * EI) + 0.041 / H * x)


def test_diagrams_include_a_member_load_of_the_pattern():
    model = cantilever({"my": 90})
    model.add_load("wind", member="post", wx=7)
    result = push(model, 0.05, pattern={"load": "wind"})
    diagrams = diagrams_along(model.resolve(), result)(-1)
    assert diagrams.forces[:, MY] == exact(10 * (H - diagrams.x) ** 2)


def test_second_order_diagrams_balance_on_the_deflected_shape():
    model = cantilever({"my": 90}, weight=600)
    result = push(model, 0.05, gravity="dead", second_order=True)
    diagrams = diagrams_along(model.resolve(), result)(-1)
    expected = result.base_shear[-1] * (H - diagrams.x) + 600 * (0.05 - diagrams.deflections[:, 0])
    assert diagrams.forces[:, MY] == pytest.approx(expected, abs=1e-6 * 90)


@METHODS
def test_diagrams_agree_with_the_stored_forces_after_a_failure(on_failure):
    model = trio()
    diagrams = diagrams_along(model.resolve(), push(model, 0.05, on_failure=on_failure))(-1)
    assert diagrams.forces[diagrams.start[:-1], MY] == exact([30, 18, 360])


def test_diagrams_with_a_hinge_and_partial_fixity():
    model = cantilever({"my": 90}, fixity={"i": {"my": 1e4}}, rigid_ends=[0.5, 0])
    diagrams = diagrams_along(model.resolve(), push(model, 0.1))(-1)
    assert diagrams.forces[:, MY] == exact(36 * (H - diagrams.x))
    assert diagrams.deflections[-1, 0] == exact(0.1)


def test_an_axial_force_beyond_the_strength_at_one_end_is_reported():
    """The hinge sees the mean force; with 150 kN along the column the foot carries 375 against 300."""
    model = cantilever({"n": 300})
    model.add_load("dead", member="post", wz=-50)
    result = push(model, 0.01, gravity="dead", direction="-z", control="post top")
    assert np.abs(result.member_forces[..., N]).max() < 300.001 or events(result, "span_yield")


def test_a_span_that_is_overloaded_only_for_a_while_is_reported():
    """The windward end passes the 76.7 kNm at which the span yields, then fails. A second frame keeps the
    base shear rising, so that moment is not the peak of the curve."""
    model = portal(
        beam={"my": {"positive": [[0, 100], [0, 10]], "negative": 100}}, feet="pinned", line_load=20
    )
    add_column(model, "core", None, x=10)
    model.add_diaphragm("roof", ["B", "C", "core top"])
    assert [event.member for event in events(push(model, 2.0, gravity="dead", steps=100), "span_yield")] == [
        "beam"
    ]
