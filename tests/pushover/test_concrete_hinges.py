"""Concrete hinges in a push, against a fibre section and the code formulas worked here from scratch."""

import numpy as np
import pytest
from pushover_cases import (
    ELASTIC,
    FAILED,
    MY,
    SLD,
    SLV,
    SPAN,
    VZ,
    YIELDED,
    H,
    N,
    add_column,
    add_member,
    assert_curve,
    blank,
    events,
    exact,
    of_member,
    push,
    spot,
)
from scipy.optimize import brentq

B, DEPTH, FY, ES, EC = 0.3, 0.5, 400e3, 200e6, 25e6
INSET = 0.025 + 0.008 + 0.008  # cover, stirrup, half a bar
BAR_AREA = np.pi * 0.016**2 / 4
ROW = 3 * BAR_AREA
GROSS = EC * B * DEPTH**3 / 12


def concrete_stress(shortening, fc):
    return fc * (1 - (1 - np.clip(shortening / 0.002, 0, 1)) ** 2)


def resistance(compression, fc, fibres, areas, bars, bar_area, face):
    """Moment at a face shortening of 0.35 %. Positions are measured towards the compressed ``face``."""

    def forces(x):
        concrete = concrete_stress(0.0035 * (1 - (face - fibres) / x), fc) * areas
        steel = np.clip(ES * 0.0035 * (1 - (face - bars) / x), -FY, FY) * bar_area
        return concrete.sum() + steel.sum(), concrete @ fibres + steel @ bars

    return forces(brentq(lambda x: forces(x)[0] - compression, 1e-3, 2 * face))[1]


def moment(compression, fc=20e3):
    strips = (np.arange(2000) + 0.5) / 2000 * DEPTH - DEPTH / 2
    rows = np.array([1, -1]) * (DEPTH / 2 - INSET)
    return resistance(compression, fc, strips, B * DEPTH / 2000, rows, ROW, DEPTH / 2)


def yield_rotation(span, fc=20.0):
    """[C8.7.2.7a] without axial force, the bars yielding first."""
    n, d = ES / EC, DEPTH - INSET
    x = brentq(lambda x: B * x**2 / 2 + n * ROW * (x - INSET) - n * ROW * (d - x), 0, d)
    curvature = FY / ES / (d - x)
    return curvature * span / 3 + 0.0013 * (1 + 1.5 * DEPTH / span) + 0.13 * curvature * 0.016 * 400 / fc**0.5


def ultimate_rotation(span, compression=0.0, fc=20.0):
    """[C8.7.2.1] for equal rows of bars and no seismic detailing."""
    return (
        0.85
        / 1.5
        * 0.016
        * 0.3 ** (compression / (B * DEPTH * fc * 1e3))
        * fc**0.225
        * (span / DEPTH) ** 0.35
    )


def shear_strength(span, spacing):
    """(A.12) of EN 1998-3 without axial force or ductility, in kN."""
    d = DEPTH - INSET
    concrete = 0.16 * 100 * 2 * ROW / (B * DEPTH) * (1 - 0.16 * min(5, span / DEPTH)) * 20**0.5 * B * d * 1e3
    return (concrete + 2 * np.pi * 0.004**2 / spacing * (d - INSET) * FY) / 1.15


def reinforced(plane="xz", fc=20e3, spacing=0.15):
    model = blank(plane)
    model.add_material("concrete", E=EC, fc=fc, fy=FY)
    common = {"shape": "rectangle", "cover": 0.025, "stirrups": {"diameter": 0.008, "spacing": spacing}}
    model.add_section("rc", b=B, h=DEPTH, bars={"top": "3d16", "bottom": "3d16"}, **common)
    model.add_section("square", b=0.4, h=0.4, bars={"top": "2d16", "bottom": "2d16"}, **common)
    return model


RC = {"section": "rc", "material": "concrete"}


def column(weight=0.0, height=H, fc=20e3, spacing=0.15, cracked=None, ends="ij", **rules):
    model = reinforced(fc=fc, spacing=spacing)
    add_column(model, "post", {"type": "concrete", **rules}, height=height, ends=ends, cracked=cracked, **RC)
    model.add_load("dead", node="post top", fz=-weight)
    return model


@pytest.mark.parametrize(
    ("fc", "weight"),
    [(20e3, -150), (20e3, 0), (20e3, 600), (20e3, 1300), (20e3, 2200), (5e3, 0), (5e3, 300), (5e3, 750)],
)
def test_bending_strength_at_the_held_axial_force(fc, weight):
    result = push(column(weight, fc=fc, shear=False), 0.15, gravity="dead")
    assert result.peak.base_shear == exact(moment(weight, fc) / H, rel=0.005)
    assert result.base_shear[-1] == exact(0.2 * moment(weight, fc) / H, rel=0.005)


def test_unequal_rows_of_bars_give_strengths_by_sign():
    """A push along +X stretches the column's bottom bars; a lever arm of 0.9 d to 1.0 d bounds the moment."""
    model = reinforced()
    model.add_section(
        "odd", shape="rectangle", b=B, h=DEPTH, bars={"top": "2d16", "bottom": "4d16"}, cover=0.033
    )
    add_column(model, "post", {"type": "concrete", "shear": False}, section="odd", material="concrete")
    for direction, bars in (("+x", 4), ("-x", 2)):
        lever = push(model, 0.04, direction=direction).peak.base_shear * H / (bars * BAR_AREA * FY)
        assert 0.9 < lever / (DEPTH - INSET) < 1.0


@pytest.mark.parametrize("steps", [1, 20])
@pytest.mark.parametrize("weight", [0, 300])
def test_strength_follows_the_axial_force_of_overturning(weight, steps):
    """Under a strong 2 m beam, the columns' axial forces change by the sum of their moments over 2 m."""
    model = reinforced()
    for name, x in (("left", 0), ("right", 2)):
        add_column(model, name, {"type": "concrete", "shear": False}, x=x, ends="ij", **RC)
    model.add_section("deep", A=1, Iy=0.1)
    add_member(model, "beam", "left top", "right top", section="deep")
    model.add_load("dead", node=["left top", "right top"], fz=-weight)
    change = brentq(lambda n: (moment(weight - n) + moment(weight + n)) / 2 - n, 0, 250)
    result = push(model, 0.025, gravity="dead", steps=steps)
    forces = result.member_forces[-1, :2, 0]
    assert forces[:, N] == pytest.approx([change - weight, -change - weight], abs=0.005 * change)
    assert forces[:, MY] == exact([moment(weight - change), moment(weight + change)], rel=0.01)
    assert result.base_shear[-1] == exact(4 * change / H, rel=0.005)


def test_the_held_vertical_action_changes_the_strength():
    model = column(600, shear=False)
    model.remove("masses", "post top")
    model.add_mass("post top", 600 / 9.80665)
    assert push(model, 0.04, gravity="dead", vertical=0.5).peak.base_shear == exact(
        moment(300) / H, rel=0.005
    )


def test_axial_none_uses_the_strength_at_zero():
    result = push(column(600, shear=False, axial="none"), 0.03, gravity="dead")
    assert result.peak.base_shear == exact(moment(0) / H, rel=0.005)
    assert any("zero axial force" in note for note in result.notes)


def square_column(**rules):
    model = reinforced(None)
    add_column(
        model, "post", {"type": "concrete", "shear": False, **rules}, section="square", material="concrete"
    )
    model.add_load("dead", node="post top", fz=-500)
    return model


def square_moment(angle):
    grid = ((np.arange(300) + 0.5) / 300 - 0.5) * 0.4
    along = np.array([np.cos(angle), np.sin(angle)])
    fibres = (grid[:, None] * along[0] + grid * along[1]).ravel()
    bars = (0.2 - INSET) * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]]) @ along
    return resistance(500, 20e3, fibres, 0.16 / 300**2, bars, BAR_AREA, 0.2 * along.sum())


@pytest.mark.parametrize("direction", ["+x", "-y"])
@pytest.mark.parametrize("orthogonal", [1, -1])
def test_bending_about_a_diagonal(direction, orthogonal):
    result = push(square_column(), 0.03, gravity="dead", direction=direction, orthogonal=orthogonal)
    assert result.peak.base_shear * H * 2**0.5 == exact(square_moment(np.pi / 4), rel=0.01)


@pytest.mark.parametrize("orthogonal", [0, 0.15, 0.3, 0.6, 1])
@pytest.mark.parametrize("exponent", [1.0, 1.5, 2.0])
def test_the_biaxial_contour_of_a_given_exponent(exponent, orthogonal):
    """NTC [4.1.19]; the polygon's longest side spans 38° of a circle, so it may lie 5.5 % inside."""
    result = push(square_column(exponent=exponent), 0.03, gravity="dead", orthogonal=orthogonal)
    expected = square_moment(0) / H / (1 + orthogonal**exponent) ** (1 / exponent)
    assert np.cos(np.radians(19)) < result.peak.base_shear / expected < 1.02


@pytest.mark.parametrize("steps", [1, 30])
@pytest.mark.parametrize("direction", ["+x", "-x"])
def test_limit_states_are_total_chord_rotations(steps, direction):
    result = push(column(), 0.15, steps=steps, direction=direction)
    ultimate = ultimate_rotation(H) * H
    assert [event.displacement for event in events(result, "SLD")] == exact([yield_rotation(H) * H], rel=1e-3)
    assert [event.displacement for event in events(result, "SLV")] == exact([0.75 * ultimate], rel=1e-3)
    (failure,) = events(result, "failure")
    assert (failure.end, failure.component, failure.detail) == ("i", "my", "rotation")
    assert result.ultimate.displacement == exact(ultimate, rel=1e-3)
    assert np.abs(result.chord_rotations[:, 0, 0, 0]) == exact(result.displacement / H)


def test_states_of_a_concrete_hinge_at_every_step():
    result = push(column(), 0.15, steps=100)
    limits = [events(result, kind)[0].displacement for kind in ("yield", "SLD", "SLV", "failure")]
    clear = np.abs(result.displacement[:, None] - limits).min(axis=1) > 1e-5
    expected = np.array([ELASTIC, YIELDED, SLD, SLV, FAILED])[np.searchsorted(limits, result.displacement)]
    assert result.hinge_states[clear, 0, 0, MY].tolist() == expected[clear].tolist()


def test_axial_force_lowers_the_ultimate_rotation():
    result = push(column(900, shear=False), 0.15, gravity="dead")
    assert result.ultimate.displacement == exact(ultimate_rotation(H, 900) * H, rel=0.005)


def test_the_shear_span_of_a_column_in_double_curvature_is_half_its_clear_height():
    model = reinforced()
    add_column(model, "post", {"type": "concrete", "shear": False}, ends="ij", rigid_ends=[0, 0.5], **RC)
    model.add_support("post top", ["ry"])
    result = push(model, 0.15)
    assert spot(result.ultimate) == exact((ultimate_rotation(1.25) * 2.5, moment(0) / 1.25), rel=0.005)
    assert result.base_shear[-1] == exact(0.2 * moment(0) / 1.25, rel=0.005)


@pytest.mark.parametrize("on_failure", ["redistribute", "restart"])
@pytest.mark.parametrize("residual", [0.2, 0.5])
def test_brittle_shear_drops_to_its_residual(on_failure, residual):
    strength = shear_strength(0.8, 0.3)
    assert strength < moment(0) / 0.8
    model = column(height=0.8, spacing=0.3, code="ec8", residual=residual, ends="i")
    result = push(model, 0.05, on_failure=on_failure)
    drop = result.ultimate.displacement
    assert_curve(
        result, [(drop, strength), (drop, residual * strength), (0.05, residual * strength)], rel=1e-3
    )
    assert [(e.component, e.detail) for e in events(result, "failure")] == [("vz", "shear")]
    assert not events(result, "SLV")


def test_no_residual_leaves_no_strength():
    result = push(column(height=0.8, spacing=0.3, code="ec8", residual=0, ends="i"), 0.05, "strength_loss")
    assert result.shear_lost == exact(1)


@pytest.mark.parametrize("steps", [1, 30])
def test_shear_strength_falls_with_ductility_until_it_meets_the_plateau(steps):
    result = push(column(height=1.2, spacing=0.3, code="ec8", ends="i"), 0.05, steps=steps)
    ductility = 1 + (1 - result.peak.base_shear / shear_strength(1.2, 0.3)) / 0.05
    assert 1.2 < ductility < 3
    failure = events(result, "failure")[0]
    assert failure.detail == "shear"
    assert failure.displacement == exact(ductility * events(result, "SLD")[0].displacement, rel=0.005)


@pytest.mark.parametrize("fc", [5e3, 20e3])
def test_crushing_and_tension(fc):
    squash = fc * B * DEPTH + 2 * ROW * FY
    result = push(column(fc=fc), 0.02, direction="-z", control="post top")
    drop = squash * H / (EC * B * DEPTH)
    assert_curve(result, [(drop, squash), (drop, 0.2 * squash), (0.02, 0.2 * squash)], rel=1e-3)
    assert [event.detail for event in events(result, "failure")] == ["crushing"]
    assert push(column(fc=fc), 0.02, direction="+z", control="post top").base_shear[-1] == exact(
        2 * ROW * FY, 1e-3
    )


def test_a_column_crushed_by_gravity():
    squash = 5e3 * B * DEPTH + 2 * ROW * FY
    result = push(column(squash / 0.8, fc=5e3), 0.05, "unstable_under_gravity", gravity="dead")
    assert result.gravity_carried == exact(0.8, rel=1e-3)
    assert result.mechanism.moving_members == ("post",)
    assert [event.detail for event in events(result, "failure")] == ["crushing"]


@pytest.mark.parametrize(("cracked", "factor"), [(None, 0.5), (0.3, 0.3), (1, 1)])
def test_cracked_stiffness_and_the_assumptions_are_reported(cracked, factor):
    """Guards the pitfall "Hidden assumptions decide the verdict"."""
    result = push(column(cracked=cracked), 0.001)
    flexibility = H**3 / (3 * GROSS) + H / (EC / 2.4 * 5 / 6 * B * DEPTH)
    assert result.base_shear[-1] / 0.001 == exact(factor / flexibility)
    notes = " ".join(result.notes)
    for words in (f"is {factor:g} of the gross", "current axial force", "Control point", "15%", "C8.7.2"):
        assert words in notes


def floor_portal(offset, diaphragm, columns=(300, 300), **rules):
    model = reinforced()
    for name, x, strength in zip(("left", "right"), (0, SPAN), columns, strict=True):
        add_column(model, name, {"my": strength}, x=x, ends="ij")
    hinge = {"type": "concrete", "shear": False, **rules}
    add_member(model, "beam", "left top", "right top", hinge, offsets=[0, 0, offset], **RC)
    model.add_load("dead", member="beam", wz=-8)
    if diaphragm:
        model.add_diaphragm("roof", ["left top", "right top"])
    return model


@pytest.mark.parametrize("offset", [0, -0.25])
def test_a_rigid_floor_gives_its_beams_no_strength_from_axial_force(offset):
    """Guards the pitfall "A diaphragm invents or hides axial force in beams and spandrels"."""
    result = push(floor_portal(offset, True), 0.08, gravity="dead")
    assert np.abs(of_member(result, "member_forces", "beam")[-1, :, MY]) == exact(moment(0), rel=0.005)
    assert result.peak.base_shear == exact((600 + 2 * moment(0)) / H, rel=0.005)
    assert any("zero" in note and "axial force" in note for note in result.notes)


@pytest.mark.parametrize("direction", ["+x", "-x"])
def test_a_rigid_floor_does_not_lock_the_joints_of_an_offset_beam(direction):
    """The weak column hinges at both ends, the beam beside the strong one. Only one joint turns, so a beam
    below the floor changes length, which a rigid floor resists with an axial force that does not exist."""
    result = push(floor_portal(-0.25, True, columns=(30, 300)), 0.07, gravity="dead", direction=direction)
    assert result.peak.base_shear == exact((60 + 300 + moment(0)) / H, rel=0.02)


def test_following_the_axial_force_within_a_diaphragm_gives_a_warning():
    result = push(floor_portal(-0.25, True, axial="follow"), 0.02, gravity="dead")
    assert any("invents" in warning for warning in result.warnings)


@pytest.mark.parametrize("on_failure", ["redistribute", "restart"])
def test_a_frame_of_weak_concrete_has_a_capacity_that_does_not_depend_on_the_steps(on_failure):
    model = reinforced(None, fc=5e3, spacing=0.2)
    model.add_hinge("rc", type="concrete")
    model.set_grid(x=[0, 4, 9], y=[0, 4.5])
    model.add_storey("base", 0)
    for name, level in (("first", 3.2), ("roof", 6.2)):
        model.add_storey(name, level, diaphragm=True)
        model.add_mass(name, 8)
    model.add_columns("columns", hinges="rc", **RC)
    model.add_beams("beams", hinges="rc", **RC)
    model.add_support("base", "fixed")
    model.add_load("dead", member="beams", wz=-14)
    options = {"gravity": "dead", "second_order": True, "eccentricity": 0.05, "stop_at_drop": 0.3}
    coarse, fine = (
        push(model, 0.3, "strength_loss", steps=n, on_failure=on_failure, **options) for n in (1, 60)
    )
    assert coarse.ultimate.reason == "strength_drop"
    assert spot(coarse.peak) == exact(spot(fine.peak), rel=0.01)
    assert spot(coarse.ultimate) == exact(spot(fine.ultimate), rel=0.01)


def test_a_concrete_span_beyond_its_strength_is_reported():
    """Between end moments of M the span reaches M when w L² / 8 = 2 M."""
    for share, expected in ((0.95, []), (1.05, ["beam"])):
        model = floor_portal(0, True)
        model.add_load("heavy", member="beam", wz=-share * 16 * moment(0) / SPAN**2)
        for node in ("left top", "right top"):
            model.add_support(node, ["ry"])
        assert [
            event.member for event in events(push(model, 0.001, gravity="heavy"), "span_yield")
        ] == expected


def test_a_concrete_beam_falls_when_it_fails_in_shear():
    model = reinforced(spacing=0.3)
    for name, x in (("left", 0), ("right", 1.6)):
        add_column(model, name, None, x=x)
    model.add_diaphragm("roof", ["left top", "right top"])
    add_member(model, "beam", "left top", "right top", {"type": "concrete", "code": "ec8"}, **RC)
    model.add_load("dead", member="beam", wz=-100)
    result = push(model, 0.1, "mechanism", gravity="dead")
    assert of_member(result, "member_forces", "beam")[-1, 1, VZ] == exact(-shear_strength(0.8, 0.3), rel=1e-3)
    assert events(result, "failure")[0].detail == "shear"
    assert result.mechanism.moving_members == ("beam",)


@pytest.mark.parametrize("steps", [1, 20])
def test_overturning_yields_the_windward_column_in_tension(steps):
    """Pinned columns 0.3 m apart under a strong beam: the windward bars give the whole overturning couple."""
    model = reinforced()
    for name, x in (("left", 0), ("right", 0.3)):
        add_column(
            model, name, {"type": "concrete", "shear": False}, x=x, ends="j", releases={"i": ["my"]}, **RC
        )
    add_member(model, "beam", "left top", "right top")
    assert push(model, 0.06, steps=steps).peak.base_shear == exact(2 * ROW * FY * 0.3 / H, rel=1e-3)
