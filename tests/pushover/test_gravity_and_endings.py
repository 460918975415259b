"""Held loads, P-Delta, and the reasons for which a push ends."""

import numpy as np
import pytest
from pushover_cases import (
    CANTILEVER,
    EI,
    FAILED,
    GUIDED,
    MY,
    SPAN,
    VZ,
    YIELDED,
    H,
    N,
    add_column,
    add_member,
    assert_curve,
    cantilever,
    events,
    exact,
    guided,
    of_member,
    of_node,
    portal,
    push,
    run,
    shear_building,
    spot,
)

from femcore.kernel.equations import Equations, NoEquilibrium
from femcore.kernel.newton import Newton


def test_gravity_is_held_and_is_the_origin():
    """Guards the pitfall "Gravity scaled with the push, or missing from the curve"."""
    model = cantilever({"my": 90}, weight=500)
    model.add_load("dead", node="post top", my=30)
    result = push(model, 0.05, gravity="dead")
    assert_curve(result, [(20 / CANTILEVER, 20), (0.05, 20)])
    assert result.member_forces[:, 0, :, N] == exact(-500)
    assert of_node(result, "post top")[:, 0] == exact(result.displacement + 30 * H**2 / (2 * EI))
    assert any("Displacements count from" in note for note in result.notes)


def test_a_combination_is_held_with_its_factors():
    model = cantilever({"my": 90}, weight=500)
    model.add_load("live", node="post top", fz=-200)
    model.add_combination("seismic", dead=1, live=0.3)
    assert push(model, 0.05, gravity="seismic").member_forces[:, 0, :, N] == exact(-560)


def test_a_held_settlement_uses_up_strength_but_not_the_collapse_load():
    model = guided({"my": 90})
    model.add_load("dead", node="post top", ry=0.001)
    result = push(model, 0.05, gravity="dead")
    assert np.abs(result.member_forces[0, 0, :, MY]) == exact(EI * 0.001 / H)
    assert result.base_shear[-1] == exact(60)


def test_hinges_yield_under_gravity_and_one_unloads_in_the_push():
    result = push(
        portal(beam={"my": {"positive": 200, "negative": 30}}, feet="pinned", line_load=20),
        0.3,
        gravity="dead",
    )
    assert {(e.end, e.step, *spot(e)) for e in result.events if e.under_gravity and e.kind == "yield"} == {
        ("i", 0, 0, 0),
        ("j", 0, 0, 0),
    }
    assert of_member(result, "member_forces", "beam")[0, :, MY] == exact([-30, -30])
    assert of_member(result, "hinge_states", "beam")[0, :, MY].tolist() == [YIELDED, YIELDED]
    assert result.base_shear[-1] == exact(230 / H)
    # The leeward hinge turns freely, so one column and a propped beam resist alone.
    stiffness = 1 / (H**3 / (3 * EI) + H**2 * SPAN / (3 * EI))
    assert result.base_shear[1] / result.displacement[1] == pytest.approx(stiffness, rel=5e-3)


def test_a_hinge_that_fails_under_gravity_is_reported_and_the_push_goes_on():
    model = portal({"my": 90}, {"my": [[0, 30], [0, 6]]}, line_load=20)
    result = push(model, 0.1, gravity="dead")
    assert [event.under_gravity for event in events(result, "failure")] == [True, True]
    assert of_member(result, "hinge_states", "beam")[0, :, MY].tolist() == [FAILED, FAILED]
    assert result.base_shear[-1] == exact((180 + 12) / H)
    assert any("held loads" in warning and "beam" in warning for warning in result.warnings)


def bracket(hinge, **load):
    """A column with a 2 m bracket that is hinged at its root."""
    model = cantilever(None)
    model.add_node("tip", 2, 0, H)
    add_member(model, "bracket", "post top", "tip", hinge, "i")
    model.add_load("dead", **load)
    return model


@pytest.mark.parametrize("load", [{"node": "tip", "fz": -50}, {"member": "bracket", "wz": -50}])
@pytest.mark.parametrize("backbone", [60, [[0, 40], [0.01, 60]], [[0, 60], [0.05, 10]], [[0, 60], [0, 10]]])
@pytest.mark.parametrize("second_order", [False, True])
def test_unstable_under_gravity_with_its_motion(load, backbone, second_order):
    """Guards the pitfall "Failure with no explanation". The root needs 100 kNm and has 60."""
    model = bracket({"my": backbone}, **load)
    result = push(model, 0.1, "unstable_under_gravity", gravity="dead", second_order=second_order)
    assert result.gravity_carried == exact(0.6, rel=1e-3)
    assert len(result.displacement) == 0
    assert result.peak is None and result.ultimate is None
    motion = result.mechanism
    assert (motion.moving_nodes, motion.moving_members) == (("tip",), ("bracket",))
    fall = -motion.nodes[result.node_names.index("tip"), 2]
    assert fall > 0
    assert motion.hinges[1, 0, MY] == exact(-fall / 2, rel=0.01)  # the rest is elastic
    assert motion.driving_work > motion.resisting_work > 0
    assert "bracket" in result.message


def test_gravity_snaps_through_a_dip_in_the_backbone():
    """The root needs 100 kNm, which the backbone offers again at 0.03 rad."""
    model = bracket({"my": [[0, 60], [0.01, 50], [0.04, 125]]}, node="tip", fz=-50)
    result = push(model, 0.01, gravity="dead")
    assert result.hinge_deformations[0, 1, 0, MY] == exact(-0.03)


def test_a_beam_that_is_caught_by_its_backbone_does_not_fall():
    """End j fails at 80 kN and keeps 16. End i passes its first peak of 90 and finds 104 further on."""
    model = portal()
    model.remove("members", "beam")
    model.add_hinge("brittle", vz=[[0, 80], [0, 16]])
    model.add_hinge("caught", vz=[[0, 90], [0.001, 85], [0.005, 150]])
    add_member(model, "beam", "B", "C", hinges={"i": "caught", "j": "brittle"})
    model.add_load("dead", member="beam", wz=-20)
    result = push(model, 0.1, gravity="dead")
    assert of_member(result, "member_forces", "beam")[-1, :, VZ] == exact([104, -16])


def test_a_beam_too_weak_in_shear_for_its_own_load():
    result = push(portal(beam={"vz": 45}, line_load=20), 0.1, "unstable_under_gravity", gravity="dead")
    assert result.gravity_carried == exact(0.75, rel=1e-3)
    assert result.mechanism.moving_members == ("beam",)


def test_elastic_buckling_under_gravity_has_its_factor_and_its_motion():
    euler = np.pi**2 * EI / (2 * H) ** 2
    model = cantilever({"my": 90}, weight=1.25 * euler)
    result = push(model, 0.1, "unstable_under_gravity", gravity="dead", second_order=True)
    assert result.gravity_carried == exact(0.8, rel=1e-3)
    assert result.mechanism.moving_nodes == ("post top",)


def test_gravity_carried_is_limited_by_the_hinge_before_elastic_buckling():
    """With 0.05 m of eccentricity the hinge yields, and the column falls, long before it buckles."""
    load = 1.25 * np.pi**2 * EI / (2 * H) ** 2
    model = cantilever({"my": 90}, weight=load)
    model.add_load("dead", node="post top", my=0.05 * load)
    result = push(model, 0.1, "unstable_under_gravity", gravity="dead", second_order=True)
    assert result.gravity_carried * load <= 90 / 0.05


def second_order_stiffness(weight):
    u = H * np.sqrt(weight / EI)
    return weight / (H * (np.tan(u) / u - 1))


@pytest.mark.parametrize("steps", [1, 50])
@pytest.mark.parametrize("weight", [300, 3000])
def test_p_delta_takes_all_the_strength(weight, steps):
    """On the plateau V H + P d = M."""
    model = cantilever({"my": 90}, weight=weight)
    result = push(model, 0.5, "strength_loss", gravity="dead", second_order=True, steps=steps)
    first = 90 / (second_order_stiffness(weight) * H + weight)
    peak = (90 - weight * first) / H
    assert spot(result.peak) == exact((first, peak), rel=3e-4)
    assert spot(result.ultimate) == exact(((90 - 0.85 * peak * H) / weight, 0.85 * peak), rel=3e-4)
    after = slice(result.step("peak"), None)
    assert result.base_shear[after] * H + weight * result.displacement[after] == exact(90)
    assert result.displacement[-1] == exact(90 / weight)
    assert result.shear_lost == exact(1)


def test_p_delta_of_a_leaning_column():
    model = cantilever({"my": 90})
    add_column(model, "prop", None, x=4, type="truss")
    model.add_diaphragm("roof", ["post top", "prop top"])
    model.add_load("dead", node="prop top", fz=-600)
    result = push(model, 0.1, gravity="dead", second_order=True)
    assert spot(result.peak) == exact((0.009, 30 - 200 * 0.009), rel=3e-4)
    assert result.base_shear[-1] == exact(30 - 200 * 0.1)


def test_p_delta_acts_over_rigid_ends():
    """The hinge is 2.5 m below the load."""
    model = cantilever({"my": 90}, weight=300, rigid_ends=[0.5, 0.7])
    assert push(model, 0.1, gravity="dead", second_order=True).base_shear[-1] == exact((90 - 30) / 2.5)


def test_p_delta_of_a_portal():
    model = portal({"my": 90}, line_load=10)
    model.add_load("dead", node=["B", "C"], fz=-400)
    result = push(model, 0.2, gravity="dead", second_order=True)
    assert result.base_shear[-1] == exact(120 - 860 * 0.2 / H, rel=1e-3)


def test_p_delta_localises_in_one_of_two_equal_storeys():
    """Both storeys yield together; one sways on while the other unloads."""
    model = shear_building([1e-9, 1], [{"my": 90}] * 2)
    model.add_load("dead", node="f2", fz=-600)
    result = push(model, 0.15, gravity="dead", second_order=True)
    drifts = np.diff(result.displacements[-1, :, 0])
    assert drifts.max() > 20 * drifts.min()
    assert result.base_shear[-1] == exact(60 - 200 * drifts.max())


def test_a_drop_under_p_delta_can_leave_a_negative_shear():
    model = cantilever({"my": [[0, 90], [0.02, 90], [0.02, 9]]}, weight=300)
    result = push(model, 0.3, "strength_loss", gravity="dead", second_order=True)
    drop = result.displacement[-1]
    assert result.base_shear[-2:] == exact([(90 - 300 * drop) / H, (9 - 300 * drop) / H])


@pytest.mark.parametrize("steps", [1, 100])
def test_a_local_mechanism_above_the_control_point(steps):
    model = shear_building([1, 1], [None, {"my": 30}])
    result = push(model, 0.1, "mechanism", control="f1", steps=steps)
    assert spot(result.ultimate) == exact((40 / GUIDED, 40))
    assert result.ultimate.reason == "mechanism"
    assert (result.mechanism.moving_nodes, result.mechanism.moving_members) == (("f2",), ("s2",))
    sway = result.mechanism.nodes[2, 0]
    assert result.mechanism.driving_work == exact(20 * sway)
    assert result.mechanism.resisting_work == exact(2 * 30 * sway / H)


def test_a_stalled_control_point_moves_again_when_the_mechanism_hardens():
    model = shear_building([1, 1], [None, {"my": [[0, 30], [0.05, 30], [0.1, 300]]}])
    assert_curve(push(model, 0.01, control="f1"), [(0.01, 0.01 * GUIDED)])


def test_a_softening_local_mechanism_sends_the_control_point_back():
    model = shear_building([1, 1], [None, {"my": [[0, 30], [0.02, 6]]}])
    result = push(model, 0.1, "mechanism", control="f1")
    assert_curve(result, [(40 / GUIDED, 40), (8 / GUIDED, 8)])
    assert result.ultimate.displacement == exact(40 / GUIDED)


def test_a_drop_holds_the_work_conjugate_displacement_and_the_capacity_precedes_it():
    """The mean of the two floors stays, so the roof jumps forwards as the upper storey fails."""
    result = push(shear_building([1, 1], [None, {"vz": [[0, 40], [0, 10]]}]), 0.05)
    before, after = 120 / GUIDED, (80 + 120 - 20) / GUIDED
    assert_curve(result, [(before, 80), (after, 20), (0.05, 20)])
    assert spot(result.ultimate) == exact((before, 80))


def test_a_drop_that_jumps_past_the_target():
    result = run(shear_building([1, 1], [None, {"vz": [[0, 40], [0, 10]]}]), 130 / GUIDED)
    assert result.status == "target"
    assert spot(result.ultimate) == exact((120 / GUIDED, 80))


@pytest.mark.parametrize("on_failure", ["redistribute", "restart"])
@pytest.mark.parametrize("feet", ["pinned", "fixed"])
def test_a_beam_falls_after_its_shear_failures(on_failure, feet):
    """Each end takes 60 kN of gravity. One fails at 80 and keeps 16; the other cannot take 104."""
    model = portal(beam={"vz": [[0, 80], [0, 16]]}, feet=feet, line_load=20)
    result = push(model, 0.2, "mechanism", gravity="dead", on_failure=on_failure)
    shear = 20 * SPAN / H / (1 if feet == "pinned" else 3 / 8)
    assert result.peak.base_shear == exact(shear, rel=1e-6 if feet == "pinned" else 2e-3)
    assert spot(result.ultimate) == exact(spot(result.peak))
    # Reloaded on pinned feet, the frame is determinate: it sways off as end j slips, with end i still whole.
    ends = "j" if (feet, on_failure) == ("pinned", "restart") else "ji"
    assert [(event.member, event.end) for event in events(result, "failure")] == [
        ("beam", end) for end in ends
    ]
    assert result.mechanism.moving_members == ("beam",)
    assert result.mechanism.driving_work > result.mechanism.resisting_work > 0


@pytest.mark.parametrize("steps", [1, 13])
@pytest.mark.parametrize("drop", [0.15, 0.2, 0.5])
def test_the_ultimate_point_on_a_softening_branch(drop, steps):
    result = push(cantilever({"my": [[0, 90], [0.02, 30]]}), 0.1, strength_drop=drop, steps=steps)
    assert spot(result.ultimate) == exact((0.009 + 0.054 * drop * 1.5, 30 * (1 - drop)))
    assert [spot(event) for event in events(result, "ultimate")] == [exact(spot(result.ultimate))]


def test_a_small_drop_is_not_the_ultimate_point():
    result = push(cantilever({"my": [[0, 90], [0.01, 90], [0.01, 81], [0.02, 81], [0.02, 72]]}), 0.1)
    assert spot(result.ultimate) == exact((0.06 + 27 / CANTILEVER, 27))


@pytest.mark.parametrize("steps", [1, 13])
def test_stop_at_drop(steps):
    model = cantilever({"my": [[0, 90], [0.02, 30]]})
    result = push(model, 0.1, "strength_loss", stop_at_drop=0.4, steps=steps)
    assert_curve(result, [(0.009, 30), (0.009 + 0.054 * 0.6, 18)])
    assert result.shear_lost == exact(0.4)


def test_stopping_before_the_ultimate_drop_gives_only_a_lower_bound():
    result = push(cantilever({"my": [[0, 90], [0.02, 30]]}), 0.1, "strength_loss", stop_at_drop=0.05)
    assert result.ultimate.reason == "end_of_run"


def test_a_failure_exactly_at_the_target():
    result = run(cantilever({"my": [[0, 90], [0, 30]]}), 0.009)
    assert result.status == "target"
    assert spot(result.peak) == exact((0.009, 30))


def give_up_beyond(monkeypatch, limit):
    solve = Newton.solve

    def failing(self, origin, states, free, *rest, **keys):
        if np.abs(free).max() > limit:
            raise NoEquilibrium(origin)
        return solve(self, origin, states, free, *rest, **keys)

    monkeypatch.setattr(Newton, "solve", failing)


def spoil_beyond(monkeypatch, limit):
    resisting = Equations.resisting

    def spoiled(self, displacements, *rest, **keys):
        forces, trials = resisting(self, displacements, *rest, **keys)
        return forces * (np.nan if np.abs(displacements).max() > limit else 1.0), trials

    monkeypatch.setattr(Equations, "resisting", spoiled)


@pytest.mark.parametrize("sabotage", [give_up_beyond, spoil_beyond])
@pytest.mark.parametrize("last", [120, 90, 85])
def test_a_numerical_stop_keeps_its_steps_and_is_no_capacity(monkeypatch, sabotage, last):
    """Guards the pitfalls "Failure with no explanation" and "No ultimate displacement on a brittle curve"."""
    sabotage(monkeypatch, 0.035)
    result = push(cantilever({"my": [[0, 90], [0.02, last]]}), 0.1, "not_converged")
    assert 0.03 - 1e-6 <= result.displacement[-1] <= 0.035
    curve = [0, 0.009, 0.06 + last / H / CANTILEVER], [0, 30, last / H]
    assert result.base_shear == exact(np.interp(result.displacement, *curve))
    assert result.peak is None and result.ultimate is None and result.mechanism is None
    assert not events(result, "peak") + events(result, "ultimate")
    assert any("not_converged" in warning for warning in result.warnings)


def test_a_numerical_stop_under_gravity_is_not_called_unstable(monkeypatch):
    give_up_beyond(monkeypatch, 2e-4)
    result = push(cantilever({"my": 90}, weight=500), 0.1, "not_converged", gravity="dead")
    assert result.gravity_carried <= 0.4
    assert result.peak is None and result.ultimate is None


def test_gravity_whose_nodal_loads_cancel():
    """Over the middle of two equal clamped spans the net load is round-off, and no measure for a residual."""
    model = cantilever({"my": 90})
    for name, x in (("left", 0.1), ("middle", 3.4), ("right", 6.7)):
        model.add_node(name, x, 0, -1)
        model.add_support(name, ["uz"] if name == "middle" else "fixed")
    add_member(model, "first", "left", "middle", {"my": 90})
    add_member(model, "second", "middle", "right", {"my": 90})
    model.add_load("dead", member=["first", "second"], wz=-7.3)
    assert push(model, 0.1, gravity="dead").base_shear[-1] == exact(90 / H)


@pytest.mark.parametrize(("area", "status"), [(1e3, "target"), (1e7, "target"), (1e10, "not_converged")])
def test_round_off_in_a_huge_member_is_named(area, status):
    model = portal({"my": 90})
    model.remove("members", "beam")
    model.add_section("huge", A=area, Iy=1.0)
    add_member(model, "beam", "B", "C", section="huge")
    result = run(model, 0.2)
    assert result.status == status
    assert any("far too stiff" in warning for warning in result.warnings) == (area > 1e3)
    if status == "target":
        assert result.base_shear[-1] == exact(4 * 90 / H, rel=1e-4)


@pytest.mark.parametrize("inertia", [10, 1e3, 1e4])
def test_hinges_in_a_very_stiff_beam(inertia):
    """The sway mechanism: two column feet at 100 and two beam ends at 50."""
    model = portal({"my": 100})
    model.remove("members", "beam")
    model.add_section("stiff", A=0.15, Iy=inertia)
    add_member(model, "beam", "B", "C", {"my": 50}, section="stiff")
    model.add_load("dead", member="beam", wz=-10)
    assert push(model, 0.2, gravity="dead").base_shear[-1] == exact(300 / H)


@pytest.mark.parametrize("on_failure", ["redistribute", "restart"])
def test_a_ruptured_beam_does_not_hang_as_a_cable(on_failure):
    """Without its end hinges the middle needs 40 x 6 / 4 = 60 kNm, and has 50."""
    model = portal({"my": 200})
    model.remove("members", "beam")
    model.add_node("M", SPAN / 2, 0, H)
    for name, i, j in (("first", "B", "M"), ("second", "M", "C")):
        add_member(model, name, i, j, {"my": [[0, 50], [0.01, 50], [0.01, 0]]})
    model.add_load("dead", node="M", fz=-40)
    result = push(model, 0.3, "mechanism", gravity="dead", second_order=True, on_failure=on_failure)
    assert "M" in result.mechanism.moving_nodes
    assert np.abs(result.displacements[..., 2]).max() < 0.1
