"""Typed hinges in structures that are statically determinate, or nearly so: the curve is the backbone."""

import numpy as np
import pytest
from pushover_cases import (
    CANTILEVER,
    EA,
    EI,
    GJ,
    GUIDED,
    MY,
    MZ,
    SOFTENING,
    SPAN,
    VZ,
    G,
    H,
    N,
    T,
    add_column,
    assert_curve,
    blank,
    cantilever,
    chain,
    corners,
    events,
    exact,
    guided,
    of_member,
    of_node,
    parallel,
    portal,
    push,
    spot,
)

STEPS = pytest.mark.parametrize("steps", [1, 7, 100])


def tip(rotation, moment):
    """The cantilever's displacement and shear when its hinge is at this point of the backbone."""
    return moment / H / CANTILEVER + rotation * H, moment / H


@STEPS
@pytest.mark.parametrize(
    "backbone",
    [
        [[0, 90]],
        [[0, 90], [0.02, 120]],
        [[0, 60], [0.002, 90], [0.01, 90], [0.015, 130], [0.03, 135]],
        [[0, 90], [0.02, 30]],
        [[0, 90], [0.01, 120], [0.02, 120], [0.03, 24]],
        [[0, 90], [60 / 29_700, 30]],
        [[0, 90], [0.01, 80], [0.02, 110], [0.03, 40]],
    ],
    ids=["plastic", "hardening", "multilinear", "softening", "capped", "near snap-back", "two peaks"],
)
def test_a_cantilever_follows_its_backbone(backbone, steps):
    """Guards the pitfall "Pushover stops at a plateau, a corner or a drop"."""
    result = push(cantilever({"my": backbone}), 0.15, steps=steps)
    assert_curve(result, [*(tip(*point) for point in backbone), (0.15, backbone[-1][1] / H)])
    assert spot(result.peak) == exact(tip(*max(backbone, key=lambda point: point[1])))
    assert [spot(event) for event in events(result, "yield")] == [exact(tip(*backbone[0]))]
    assert not events(result, "failure") + events(result, "drop")
    assert len(result.sub_curves) == 1


@STEPS
@pytest.mark.parametrize("slope", [30_300, 35_000, 60_000, np.inf])
def test_a_snap_back_drops_at_the_displacement_of_the_peak(slope, steps):
    """Guards the pitfall "No ultimate displacement on a brittle curve". The limit is 3 EI / H = 30,000."""
    result = push(cantilever({"my": [[0, 90], [0.01, 120], [0.01 + 90 / slope, 30]]}), 0.1, steps=steps)
    top = tip(0.01, 120)
    assert_curve(result, [tip(0, 90), top, (top[0], 10), (0.1, 10)])
    assert spot(result.peak) == exact(top)
    assert spot(result.ultimate) == exact(top)
    assert result.ultimate.reason == "strength_drop"
    assert [spot(event) for event in events(result, "drop")] == [exact(top)]


def test_a_snap_back_lands_on_the_gentler_branch_that_follows():
    backbone = [[0, 90], [0.001, 55], [0.021, 15]]
    # At d = 0.009: M / 10,000 + 3 (0.001 + (55 - M) / 2,000) = 0.009.
    moment = (0.003 + 0.0825 - 0.009) / (0.0015 - 0.0001)
    result = push(cantilever({"my": backbone}), 0.1)
    assert_curve(result, [(0.009, 30), (0.009, moment / H), tip(0.021, 15), (0.1, 5)])


@STEPS
def test_two_drops_in_one_backbone(steps):
    backbone = [[0, 90], [0.01, 90], [0.01, 60], [0.02, 60], [0.02, 15]]
    result = push(cantilever({"my": backbone}), 0.1, steps=steps)
    assert_curve(result, [(0.009, 30), (0.039, 30), (0.039, 20), (0.066, 20), (0.066, 5), (0.1, 5)])
    assert [(e.detail, e.sub_curve) for e in events(result, "failure")] == [("drop", 0), ("drop", 1)]
    assert len(result.sub_curves) == 3


@pytest.mark.parametrize("on_failure", ["redistribute", "restart"])
def test_rupture_ends_as_a_loss_of_all_strength(on_failure):
    model = cantilever({"my": [[0, 90], [0.01, 90], [0.01, 0]]})
    result = push(model, 0.1, "strength_loss", on_failure=on_failure)
    assert_curve(result, [(0.009, 30), (0.039, 30), (0.039, 0)])
    assert result.shear_lost == exact(1)
    assert spot(result.ultimate) == exact((0.039, 30))
    (failure,) = events(result, "failure")
    assert (failure.member, failure.end, failure.component, failure.detail) == ("post", "i", "my", "rupture")


def test_softening_to_nothing_ends_where_the_strength_does():
    result = push(cantilever({"my": [[0, 90], [0.02, 0]]}), 0.1, "strength_loss")
    assert_curve(result, [(0.009, 30), (0.06, 0)])


@pytest.mark.parametrize(("direction", "moment"), [("+x", 90), ("-x", -45)])
def test_strength_by_sign(direction, moment):
    """A push along +X, the column's local z, stretches its -z side at the foot: a positive moment."""
    result = push(cantilever({"my": {"positive": 90, "negative": 45}}), 0.05, direction=direction)
    assert_curve(result, [tip(0, abs(moment)), (0.05, abs(moment) / H)])
    assert result.member_forces[-1, 0, 0, MY] == exact(moment)
    rotation = (0.05 - tip(0, abs(moment))[0]) / H
    assert result.hinge_deformations[-1, 0, 0, MY] == exact(np.sign(moment) * rotation)
    assert result.chord_rotations[-1, 0, 0, 0] == exact(np.sign(moment) * 0.05 / H)
    assert of_node(result, "post top")[-1, 0] == exact(np.sign(moment) * 0.05)


@pytest.mark.parametrize(("direction", "moment"), [("+y", -45), ("-y", 90)])
def test_strength_by_sign_about_local_z(direction, moment):
    """The column's local y is -Y."""
    model = cantilever({"mz": {"positive": 90, "negative": 45}}, plane=None)
    result = push(model, 0.05, direction=direction)
    assert result.base_shear[-1] == exact(abs(moment) / H)
    assert result.member_forces[-1, 0, 0, MZ] == exact(moment)
    assert result.chord_rotations[-1, 0, 0, 1] == exact(np.sign(moment) * 0.05 / H)


def test_a_yielded_hinge_unloads_elastically():
    """The first bar hardens to 100 kN, then keeps its 0.01 m while the second softens."""
    result = push(chain([[0, 50], [0.02, 150]], [[0, 100], [0.04, 20]]), 0.1)
    assert_curve(result, [(0.01, 50), (0.03, 100), (0.054, 20), (0.1, 20)])
    after = slice(result.step("peak"), None)
    assert of_member(result, "hinge_deformations", "b1")[after, :, N].sum(axis=1) == exact(0.01)


@STEPS
def test_shear_hinge(steps):
    result = push(cantilever({"vz": [[0, 20], [0.01, 30], [0.01, 6]]}), 0.05, steps=steps)
    assert_curve(result, [(0.006, 20), (0.019, 30), (0.019, 6), (0.05, 6)])
    assert abs(result.hinge_deformations[-1, 0, 0, VZ]) == exact(0.05 - 6 / CANTILEVER)
    assert result.hinge_deformations[-1, 0, 0, VZ] * result.member_forces[-1, 0, 0, VZ] > 0


def test_shear_and_bending_hinges_share_an_end():
    """Bending yields at 30 kN and hardens until the shear fails at 35 kN."""
    result = push(cantilever({"my": [[0, 90], [0.02, 120]], "vz": [[0, 35], [0, 7]]}), 0.1)
    top = tip(0.01, 105)
    assert_curve(result, [tip(0, 90), top, (top[0], 7), (0.1, 7)])
    assert result.hinge_deformations[-1, 0, 0, MY] == exact(0.01)


def test_only_one_of_two_equal_brittle_shear_hinges_fails():
    result = push(guided({"vz": [[0, 40], [0, 8]]}), 0.02)
    assert_curve(result, [(40 / GUIDED, 40), (40 / GUIDED, 8), (0.02, 8)])
    assert len(events(result, "failure")) == 1


@pytest.mark.parametrize(("direction", "force"), [("+z", 300), ("-z", -900)])
@pytest.mark.parametrize("ends", ["i", "j", "ij"])
def test_axial_hinge(direction, force, ends):
    hinge = {"n": {"positive": [[0, 200], [0.002, 300]], "negative": [[0, 600], [0.002, 900]]}}
    result = push(cantilever(hinge, ends=ends), 0.01, direction=direction, control="post top")
    top, stiffness = abs(force), EA / H
    assert_curve(result, [(top / 1.5 / stiffness, top / 1.5), (top / stiffness + 0.002, top), (0.01, top)])
    assert result.member_forces[-1, 0, :, N] == exact(force)


def test_torsion_hinge():
    """A 2 m arm twists the column."""
    model = cantilever({"t": [[0, 20], [0.02, 30]]}, plane=None)
    model.add_node("tip", 0, 2, H)
    model.add_link("arm", "post top", "tip", type="rigid")
    model.add_load("side", node="tip", fx=1)
    result = push(model, 0.1, pattern={"load": "side"}, control="tip")
    flexibility = 1 / CANTILEVER + 4 * H / GJ
    assert_curve(result, [(10 * flexibility, 10), (15 * flexibility + 0.04, 15), (0.1, 15)])
    assert result.member_forces[-1, 0, :, T] == exact(-30)
    assert [event.component for event in events(result, "yield")] == ["t"]


def test_hinges_sit_at_the_faces_of_rigid_ends():
    clear = H - 0.4 - 0.6
    result = push(guided({"my": 90}, rigid_ends=[0.4, 0.6]), 0.05)
    assert_curve(result, [(90 * clear**2 / (6 * EI), 180 / clear), (0.05, 180 / clear)])
    assert np.abs(result.chord_rotations[-1, 0, :, 0]) == exact(0.05 / clear)


def test_an_offset_axis_turns_gravity_into_moment():
    """The axis is 0.2 m behind the load, so 100 kN use up 20 kNm of the strength."""
    model = cantilever({"my": 90}, weight=100, offsets=[-0.2, 0, 0])
    assert_curve(push(model, 0.05, gravity="dead"), [tip(0, 70), (0.05, 70 / H)])
    assert_curve(push(model, 0.05, gravity="dead", direction="-x"), [tip(0, 110), (0.05, 110 / H)])


@pytest.mark.parametrize(("roll", "moment"), [(0, 90), (90, 45), (180, 90), (270, 45)])
def test_roll_turns_the_hinge(roll, moment):
    result = push(cantilever({"my": 90, "mz": 45}, roll=roll), 0.05)
    assert_curve(result, [tip(0, moment), (0.05, moment / H)])


def test_a_skew_roll_yields_about_the_weaker_axis():
    result = push(cantilever({"my": 90, "mz": 30}, plane=None, roll=30), 0.05)
    assert_curve(result, [tip(0, 60), (0.05, 20)])
    assert [event.component for event in events(result, "yield")] == ["mz"]


def test_a_release_leaves_its_hinge_idle():
    result = push(guided({"my": 90}, releases={"j": ["my"]}), 0.05)
    assert_curve(result, [tip(0, 90), (0.05, 30)])
    assert [event.end for event in events(result, "yield")] == ["i"]


def test_partial_fixity_is_in_series_with_the_hinge():
    result = push(cantilever({"my": [[0, 90], [0.01, 120]]}, fixity={"i": {"my": 1e4}}), 0.1)
    assert_curve(result, [tip(90 / 1e4, 90), tip(0.01 + 120 / 1e4, 120), (0.1, 40)])


def test_all_member_options_together():
    """A Timoshenko cantilever, rolled, cracked, offset, on a rigid stub and a spring, under a rigid head."""
    model = blank()
    model.add_section("deep", A=0.1, Iz=2e-3, Ay=0.01)
    options = {"roll": 90, "cracked": 0.5, "rigid_ends": [0.5, 0.3], "offsets": [0.1, 0, 0]}
    hinge = {"mz": [[0, 90], [0.01, 120], [0.01, 30]]}
    add_column(model, "post", hinge, section="deep", fixity={"i": {"mz": 2e4}}, **options)
    model.add_load("dead", node="post top", fz=-100)
    flexibility = (2.5**3 - 0.3**3) / (3 * EI) + 2.2 / (0.5 * G * 0.01) + 2.5**2 / 2e4
    first, top, last = ((moment + 10) / 2.5 for moment in (90, 120, 30))
    drop = top * flexibility + 0.025
    result = push(model, 0.1, gravity="dead")
    assert_curve(result, [(first * flexibility, first), (drop, top), (drop, last), (0.1, last)])


@pytest.mark.parametrize(
    ("column", "beam", "collapse"),
    [(90, 200, 120), (90, 45, 90), (90, 90, 120)],
    ids=["columns", "beam", "tie"],
)
@STEPS
@pytest.mark.problem("Pushover and limit analysis", "Plastic portal frames, pushed", "Virtual work")
def test_a_plastic_portal_reaches_its_collapse_load(column, beam, collapse, steps, verify):
    """With equal strengths every member at a joint has hinged, and the node is free to spin."""
    result = push(portal({"my": column}, {"my": beam}), 0.1, steps=steps)
    verify("Collapse load (kN)", result.base_shear[-1], collapse, rel=1e-6)
    assert result.peak.base_shear == exact(collapse)
    assert np.abs(result.displacements[..., 4]).max() < 0.1 / H * 1.5
    assert result.ultimate.reason == "end_of_run"


def test_a_portal_hinge_by_hinge():
    """Slope-deflection with a beam half as stiff as the columns: the feet take 5/8 of the storey moment."""
    model = portal({"my": 90})
    model.add_diaphragm("roof", ["B", "C"])
    for node in "BC":
        model.add_support(node, ["uz"])
    first = 90 / (5 / 8) * 2 / H
    fixed, pinned = 2 * GUIDED * 4 / 7, 2 / (H**3 / (3 * EI) + H**2 * SPAN / (6 * EI))
    second = first / fixed + (120 - first) / pinned
    result = push(model, 0.1)
    assert_curve(result, [(first / fixed, first), (second, 120), (0.1, 120)])
    assert [event.end for event in events(result, "yield")] == ["i", "i", "j", "j"]


@pytest.mark.parametrize("backbone", [[[0, 90], [0.02, 120]], [[0, 90], [0.02, 30]], [[0, 90], [0.02, 0.9]]])
def test_a_portal_with_a_rigid_beam_follows_its_backbone(backbone):
    model = portal({"my": backbone})
    for node in "BC":
        model.add_support(node, ["ry", "uz"])
    points = [(2 * moment / H / GUIDED + rotation * H, 4 * moment / H) for rotation, moment in backbone]
    assert_curve(push(model, 0.1), [*points, (0.1, points[-1][1])])


@STEPS
def test_equal_softening_hinges_in_series_localise(steps):
    backbone = [[0, 100], [0.08, 20]]
    result = push(chain(backbone, backbone, backbone), 0.12, steps=steps)
    assert_curve(result, [(0.03, 100), (0.086, 20), (0.12, 20)])
    assert sorted(result.hinge_deformations[-1, :, :, N].sum(axis=1)) == pytest.approx(
        [0, 0, 0.114], abs=1e-6
    )


def test_hinges_that_unload_at_a_fork_are_not_shown_as_softening():
    backbone = [[0, 100], [0.08, 20]]
    result = push(chain(backbone, backbone), 0.12)
    assert (result.hinge_states[-1] == SOFTENING).sum() == 1
    assert len(events(result, "softening")) == 1


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("gentle", [0.16, 0.05])
def test_the_steeper_of_two_hinges_in_series_is_taken(order, gentle):
    result = push(chain(*[[[0, 100], [gentle, 20]], [[0, 100], [0.04, 20]]][::order]), 0.1)
    assert_curve(result, [(0.02, 100), (0.044, 20), (0.1, 20)])


def test_softening_hinges_in_parallel_soften_together():
    hinge = {"my": [[0, 90], [0.02, 30]]}
    result = push(parallel(hinge, hinge), 0.1)
    assert_curve(result, [(0.009, 60), (0.063, 20), (0.1, 20)])
    assert result.hinge_deformations[:, 0] == exact(result.hinge_deformations[:, 1])


def test_the_two_ends_of_a_column_localise_beyond_a_slope_of_two_ei_over_h():
    """At -3 EI / H one end turns six times the chord and sheds 18 EI / H, and the other 6 EI / H.
    The first reaches its residual; the second then reloads as a propped cantilever, and snaps."""
    k = EI / H
    result = push(guided({"my": [[0, 90], [60 / (3 * k), 30]]}), 0.05)
    peak = 90 * H / (6 * k)
    foot = peak + 60 / (18 * k) * H
    again = foot + 20 / (3 * k) * H
    found = corners(result.displacement, result.base_shear)
    assert found[1:4] == exact(np.array([(peak, 60), (foot, 100 / H), (again, 120 / H)]), rel=1e-4)
    assert result.base_shear[-1] == exact(20)


@pytest.mark.parametrize("target", [1e-7, 0.0091, 50])
def test_the_size_of_the_target_does_not_move_the_curve(target):
    result = push(cantilever({"my": [[0, 90], [0.02, 30]]}), target, steps=3)
    assert result.base_shear == exact(np.interp(result.displacement, [0, 0.009, 0.063], [0, 30, 10]))
    assert result.peak.displacement == exact(min(target, 0.009))
