"""Single piers in every way that they can fail, and pairs of them, against hand calculations."""

import numpy as np
import pytest
from panel_cases import (
    FM,
    TAU0,
    E,
    T,
    add_pier,
    events,
    exact,
    failures,
    irregular_shear,
    pier,
    push,
    rocking_moment,
    shear_at,
    sliding_shear,
    stepped_shear,
    stiffness,
    unit_shear,
)
from scipy.optimize import brentq

H = 2.4


def slides_at(length, height, N, span, *material):
    """The shear that equals the sliding strength under its own moment."""
    return brentq(lambda V: V - sliding_shear(length, T, N, V * span * height, *material), 1e-3, 1e4)


# Length, height, load, whether guided, material; then the mode and the strength.
MODES = {
    "rocking, cantilever": (1.2, H, 100, False, {}, "rocking", rocking_moment(1.2, T, 100, FM) / H),
    "rocking, guided": (1.0, H, 80, True, {}, "rocking", 2 * rocking_moment(1.0, T, 80, FM) / H),
    "diagonal, squat": (3.0, H, 500, True, {}, "diagonal", irregular_shear(3.0, T, H, 500, TAU0)),
    "diagonal, b = h / l": (2.0, H, 400, True, {}, "diagonal", irregular_shear(2.0, T, H, 400, TAU0)),
    "diagonal, slender": (1.4, H, 300, True, {}, "diagonal", irregular_shear(1.4, T, H, 300, TAU0)),
    "stepped": (2.0, H, 400, True, {"fv0": 150}, "diagonal", stepped_shear(2.0, T, H, 400, 150)),
    "stepped, own bond": (
        *(2.0, H, 400, True, {"fv0": 150, "friction": 0.5, "interlock": 1.6, "fb": 2e4}, "diagonal"),
        stepped_shear(2.0, T, H, 400, 150, 0.5, 1.6),
    ),
    "through the units": (
        *(1.6, H, 350, True, {"fv0": 250, "fb": 4000}, "diagonal"),
        unit_shear(1.6, T, H, 350, 400),
    ),
    "sliding, compressed length": (
        *(3.0, H, 200, False, {"fv0": 100}, "sliding"),
        slides_at(3.0, H, 200, 1.0, 100),
    ),
    "sliding, whole length": (
        *(4.0, 1.0, 300, True, {"fv0": 50, "interlock": 0.3}, "sliding"),
        4.0 * T * 50 + 0.4 * 300,
    ),
    "sliding, capped on the compressed length": (
        *(3.0, H, 400, False, {"fv0": 200, "fb": 4000}, "sliding"),
        slides_at(3.0, H, 400, 1.0, 200, 4000),
    ),
    "sliding, capped on the whole length": (
        *(3.0, 1.0, 1500, True, {"fv0": 300, "fb": 3000}, "sliding"),
        3.0 * T * 0.065 * 3000 / 0.7,
    ),
    "confidence, rocking": (
        *(1.2, H, 150, False, {"confidence": 1.35}, "rocking"),
        rocking_moment(1.2, T, 150, FM / 1.35) / H,
    ),
    "confidence, diagonal": (
        *(3.0, H, 500, True, {"confidence": 1.35}, "diagonal"),
        irregular_shear(3.0, T, H, 500, TAU0 / 1.35),
    ),
    "confidence, stepped": (
        *(1.6, H, 300, True, {"fv0": 150, "confidence": 1.2}, "diagonal"),
        stepped_shear(1.6, T, H, 300, 150 / 1.2),
    ),
    "confidence, sliding": (
        *(3.0, H, 200, False, {"fv0": 100, "confidence": 1.2}, "sliding"),
        slides_at(3.0, H, 200, 1.0, 100, np.inf, 1.2),
    ),
}


def assert_bilinear(result, spring, strength, ultimate):
    """A corner is stored a millionth of the target past its place, and the target is at most 10 ultimates."""
    assert result.peak.displacement == pytest.approx(strength / spring, abs=1.1e-5 * ultimate)
    assert result.peak.base_shear == exact(strength)
    assert (result.ultimate.displacement, result.ultimate.base_shear) == exact((ultimate, strength), 1e-5)


@pytest.mark.parametrize("direction", ["+x", "-x"])
@pytest.mark.parametrize("case", MODES)
@pytest.mark.problem(
    "Masonry and concrete", "Piers that rock, crack and slide", "The code's formulas, by hand"
)
def test_a_pier_is_bilinear_with_the_strength_and_drift_of_its_mode(case, direction, verify):
    length, height, N, guided, material, mode, strength = MODES[case]
    result = push(pier(length, height, N, guided, material), direction=direction)
    limit = 0.010 if mode == "rocking" else 0.005
    assert_bilinear(result, stiffness(length, height, guided), strength, limit * height)
    verify("Peak shear (kN)", result.peak.base_shear, strength, rel=1e-5)
    verify("Ultimate displacement (m)", result.ultimate.displacement, limit * height, rel=1e-5)
    assert result.base_shear[-1] == exact(0)
    assert failures(result)[0] in (("pier", mode), ("pier", "shear" if mode != "rocking" else mode))
    panel = result.panel("pier", "peak")
    assert (panel.mode, getattr(panel, mode)) == (mode, exact(strength, 1e-5))
    assert (panel.compression, panel.effective_height, panel.drift_limit) == exact((N, height, limit))
    assert result.panel("pier", "last").mode == mode
    assert result.panel("pier", "last").state == ("failed_flexure" if mode == "rocking" else "failed_shear")


def test_two_strengths_in_plain_numbers():
    """σ0 = 500 kPa: 1.5² · 0.4 · 250 · (1 - 500 / 2550) kNm, and 0.6 · 90 / 1.5 · √(1 + 500 / 90) kN."""
    panel = push(pier(1.5, H, 300)).panel("pier", "peak")
    assert (panel.moment_strength, panel.diagonal) == pytest.approx((180.88, 92.17), abs=0.005)
    assert (panel.crushing, panel.clause) == (exact(1530), "[C8.7.1.16]")


@pytest.mark.parametrize("case", ["rocking, cantilever", "diagonal, squat", "sliding, compressed length"])
@pytest.mark.parametrize(("steps", "target"), [(1, 0.03), (3, 0.5), (17, 0.05), (400, 0.031)])
def test_the_ultimate_displacement_does_not_depend_on_the_step(case, steps, target):
    *keys, mode, _ = MODES[case]
    result = push(pier(*keys), target, steps=steps)
    assert result.ultimate.displacement == exact(H * (0.010 if mode == "rocking" else 0.005))


def test_a_pier_near_its_crushing_load_has_little_moment_left():
    result = push(pier(1.0, H, 950, guided=False))
    assert result.peak.base_shear == exact(950 / 2 * (1 - 950 / 1020) / H)


def test_cracking_halves_the_stiffness_and_nothing_else():
    result = push(pier(2.0, H, 400, cracked=0.5))
    assert_bilinear(result, stiffness(2.0, H) / 2, irregular_shear(2.0, T, H, 400, TAU0), 0.005 * H)
    assert result.panel("pier").cracked == 0.5


def test_rigid_ends_set_the_effective_height():
    result = push(pier(1.5, 3.0, 300, rigid_ends=[0.7, 0.5]))
    assert_bilinear(result, stiffness(1.5, 1.8), irregular_shear(1.5, T, 1.8, 300, TAU0), 0.005 * 1.8)


def test_a_cantilever_rocks_at_the_face_of_its_rigid_foot():
    result = push(pier(1.2, 3.0, 100, guided=False, rigid_ends=[0.6, 0]))
    assert_bilinear(result, stiffness(1.2, H, False), rocking_moment(1.2, T, 100, FM) / H, 0.010 * H)


def heavy(*sizes):
    data = pier(*sizes, material={"unit_weight": 20})
    data["loads"]["dead"]["self_weight"] = True
    return data


def test_each_end_rocks_under_its_own_axial_force():
    moments = rocking_moment(1.0, T, 40, FM) + rocking_moment(1.0, T, 40 + 20 * T * H, FM)
    assert push(heavy(1.0, H, 40)).peak.base_shear == exact(moments / H)


def test_diagonal_cracking_takes_the_axial_force_at_mid_height():
    strength = irregular_shear(3.0, T, H, 500 + 20 * 3.0 * T * H / 2, TAU0)
    assert push(heavy(3.0, H, 500)).peak.base_shear == exact(strength)


@pytest.mark.parametrize("direction", ["+x", "+y"])
@pytest.mark.parametrize("given", ["h", "b", "roll"])
def test_a_pier_in_space_is_strong_along_its_wall_and_rocks_across_it(given, direction):
    data = pier(2.0, H, 300, **{"roll": 90} if given == "roll" else {})
    del data["plane"]
    data["supports"]["top"] = ["rx", "ry", "rz"]
    if given == "b":
        data["sections"]["pier"] |= {"b": 2.0, "h": T}
    result = push(data, direction=direction)
    if (given == "h") == (direction == "+x"):
        assert_bilinear(result, stiffness(2.0, H), irregular_shear(2.0, T, H, 300, TAU0), 0.005 * H)
        assert failures(result) == [("pier", "diagonal")]
    else:
        moment = 300 * (T / 2 - 300 / (0.85 * FM * 2.0) / 2)  # the load times its lever about the block
        assert_bilinear(result, stiffness(T, H, thickness=2.0), 2 * moment / H, 0.010 * H)
        assert failures(result) == [("pier", "out_of_plane")]
        assert result.panel("pier", "peak").out_of_plane == exact(moment)


@pytest.mark.parametrize(("force", "length", "kN", "m"), [("N", "mm", 1e3, 1e3), ("daN", "cm", 1e2, 1e2)])
@pytest.mark.parametrize("case", ["rocking, cantilever", "through the units", "sliding, compressed length"])
def test_other_units_give_the_same_pier(case, force, length, kN, m):
    size, height, N, guided, material, mode, strength = MODES[case]
    data = pier(size * m, height * m, N * kN, guided, material)
    data["units"], data["sections"]["pier"]["b"] = {"force": force, "length": length}, "40 cm"
    own = data["materials"]["masonry"]
    own |= {key: f"{own[key]} kPa" for key in ("E", "G", "fm", "tau0", "fv0", "fb") if key in own}
    ultimate = height * m * (0.010 if mode == "rocking" else 0.005)
    assert_bilinear(push(data, "5 cm"), stiffness(size, height, guided) * kN / m, strength * kN, ultimate)


def test_typed_drifts_and_a_residual():
    result = push(pier(3.0, H, 500, hinge={"shear_drift": 0.004, "residual": 0.3}))
    strength = irregular_shear(3.0, T, H, 500, TAU0)
    assert_bilinear(result, stiffness(3.0, H), strength, 0.004 * H)
    assert (result.status, result.base_shear[-1]) == ("target", exact(0.3 * strength))


@pytest.mark.parametrize("case", ["diagonal, squat", "rocking, guided", "sliding, compressed length"])
def test_a_multilinear_law_steps_down_at_each_drift(case):
    *keys, mode, strength = MODES[case]
    law = [[0.003, 0.85], [0.006, 0.4], [0.012, 0.1]]
    result = push(pier(*keys, hinge={"flexure_drift" if mode == "rocking" else "shear_drift": law}))
    for drift, share in ((0.0029, 1), (0.0031, 0.85), (0.0059, 0.85), (0.0061, 0.4), (0.0121, 0.1)):
        assert shear_at(result, drift * H) == exact(share * strength, 1e-5)
    assert result.ultimate.displacement == exact(0.006 * H)  # the first step is under 20 %


def test_drift_is_net_of_the_rotation_of_the_foot():
    data, spring = pier(1.2, H, 100, guided=False), 2e4
    data["supports"]["foot"], data["springs"] = ["ux", "uz"], {"foot": {"ry": spring}}
    result, moment = push(data), rocking_moment(1.2, T, 100, FM)
    assert result.ultimate.displacement == exact((0.010 + moment / spring) * H)
    assert result.panel("pier").drift == exact(0.010)


def test_second_order_takes_the_load_times_the_sway_off_the_strength():
    result = push(pier(1.2, H, 100, guided=False), second_order=True)
    assert shear_at(result, 0.02) == exact((rocking_moment(1.2, T, 100, FM) - 100 * 0.02) / H)


def squat_and_slender():
    """Two piers under one floor; the first fails in shear at 12 mm, the second in flexure at 24 mm."""
    data = pier(2.0, H, 400)
    add_pier(data, "slender", 4, 1.0, H, 80)
    data["diaphragms"] = {"floor": {"nodes": ["top", "slender top"]}}
    return data, irregular_shear(2.0, T, H, 400, TAU0), 2 * rocking_moment(1.0, T, 80, FM) / H


@pytest.mark.parametrize("on_failure", ["redistribute", "restart"])
def test_a_failed_pier_starts_a_sub_curve_and_still_carries_its_load(on_failure):
    data, squat, slender = squat_and_slender()
    result = push(data, on_failure=on_failure)
    assert failures(result) == [("pier", "diagonal"), ("slender", "rocking")]
    assert [event.displacement for event in events(result, "failure")] == exact([0.012, 0.024], 1e-5)
    assert [shear_at(result, at) for at in (0.0119, 0.0125, 0.0239)] == exact(
        [squat + slender, slender, slender], 1e-5
    )
    assert (result.ultimate.displacement, result.ultimate.reason) == (exact(0.012), "strength_drop")
    assert len(result.sub_curves) >= 2
    assert (result.sub_curves[1].displacement[0] == 0) == (on_failure == "restart")
    assert result.member_forces[:, 0, :, 0] == exact(-400)
    assert result.displacements[:, result.node_names.index("top"), 2] == exact(-400 * H / (E * 2.0 * T))


def test_an_overloaded_pier_is_named_and_gives_no_curve():
    result = push(pier(1.0, H, 1200))
    assert (result.status, len(result.base_shear)) == ("unstable_under_gravity", 0)
    assert result.gravity_carried == exact(0.85 * FM * T / 1200, 1e-4)
    assert failures(result) == [("pier", "crushing")]
    assert "Crushed: pier" in result.message


def test_a_crushed_pier_sheds_its_load_on_its_neighbour():
    """Equal piers settle together. The weak one crushes at 340 kN, and the other then takes all 800."""
    data = pier(2.0, H, 400)
    data["materials"]["weak"] = data["materials"]["masonry"] | {"fm": 500}
    add_pier(data, "weak", 4, 2.0, H, 400, material="weak")
    data["links"] = {"beam": {"nodes": ["top", "weak top"], "type": "rigid", "freedoms": ["ux", "uz"]}}
    data["nodes"] |= {"weak foot": [0, 0, 0], "weak top": [0, 0, H]}
    result = push(data)
    crushed = events(result, "failure")[0]
    assert (crushed.member, crushed.detail, crushed.under_gravity) == ("weak", "crushing", True)
    assert result.member_forces[0, :, 0, 0] == exact([-800, 0])
    assert result.peak.base_shear == exact(irregular_shear(2.0, T, H, 800, TAU0))
    assert result.panel("weak").state == "crushed"


def coupled(length, N, spacing, material=None, **hinge):
    """Two equal piers under a rigid beam. "pier" is to windward of "lee"."""
    data = pier(length, H, N, guided=False, material=material, hinge=hinge)
    add_pier(data, "lee", spacing, length, H, N, guided=False)
    data["links"] = {"beam": {"nodes": ["top", "lee top"], "type": "rigid"}}
    return data


def test_coupled_piers_rock_under_the_axial_forces_of_their_mechanism():
    """With all four ends rocking, the beam's equilibrium gives the change in axial force."""

    def moments(change):
        return rocking_moment(1.0, T, 100 - change, FM) + rocking_moment(1.0, T, 100 + change, FM)

    change = brentq(lambda change: change * 2.5 - moments(change), 0, 100)
    result = push(coupled(1.0, 100, 2.5, {"tau0": 200}))
    assert result.ultimate.base_shear == exact(2 * moments(change) / H)
    assert [result.panel(name).compression for name in ("pier", "lee")] == exact([100 - change, 100 + change])
    assert result.panel("lee").moment_strength == exact(rocking_moment(1.0, T, 100 + change, FM))


def test_coupled_piers_crack_under_their_own_axial_forces():
    result = push(coupled(2.0, 400, 4.0))
    forces = [result.panel(name).compression for name in ("pier", "lee")]
    assert sum(forces) == exact(800) and forces[0] < 350
    assert result.ultimate.base_shear == exact(sum(irregular_shear(2.0, T, H, N, TAU0) for N in forces))


def test_a_pier_lifts_rather_than_pull():
    """Pushed from high above, the pair tips about the lee pier, which then carries everything."""
    data, lever = coupled(1.0, 100, 2.0, {"tau0": 200}, flexure_drift=0.05), 10.0
    data["nodes"]["mast"], data["masses"] = [1.0, 0, lever], {"mast": 1}
    data["links"]["mast"] = {"nodes": ["top", "mast"], "type": "rigid"}
    result = push(data, 0.1, control="mast")
    assert result.peak.base_shear == exact((200 * 1.0 + rocking_moment(1.0, T, 200, FM)) / lever)
    assert result.member_forces[:, :, :, 0].max() < 1e-6
    assert result.member_forces[-1, 0] == pytest.approx(0, abs=1e-5)
    assert result.panel("pier", "last").state == "uplifted"
    assert result.displacements[-1, result.node_names.index("top"), 2] > 0.01


def test_a_pier_that_the_push_crushes_ends_the_run_by_name():
    """The pair cannot stand on one pier: 1800 kN against 1020."""
    data, lever = coupled(1.0, 900, 2.0, {"tau0": 200}, flexure_drift=0.05), 10.0
    data["nodes"]["mast"], data["masses"] = [1.0, 0, lever], {"mast": 1}
    data["links"]["mast"] = {"nodes": ["top", "mast"], "type": "rigid"}
    result = push(data, 0.1, control="mast")
    assert (result.status, failures(result)[0]) == ("mechanism", ("lee", "crushing"))
    assert "Crushed: lee" in result.message
    assert result.panels.compression.max() == exact(1020, 1e-5)
    assert result.mechanism.driving_work > result.mechanism.resisting_work


@pytest.mark.parametrize("case", MODES)
def test_the_reported_drift_is_the_sway_over_the_height(case):
    result = push(pier(*MODES[case][:5]))
    steps = slice(result.step("ultimate") + 1)
    assert result.panels.drift[steps, 0] == exact(result.displacement[steps] / MODES[case][1])


def test_a_pier_that_only_rocks_is_never_reported_in_shear():
    result = push(heavy(1.0, H, 40), steps=100)
    states = {result.panel("pier", step).state for step in range(len(result.base_shear))}
    assert states == {"elastic", "flexure", "failed_flexure"}
