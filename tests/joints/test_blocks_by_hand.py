"""One block and stacks of blocks, through the public API, against hand calculations.

The block is 1 m wide, 2 m high and 0.5 m deep unless a test says otherwise. Its centroid is 1 m up, so the
moment on its base equals the base shear.
"""

import numpy as np
import pytest
from joint_cases import (
    GRAVITY,
    KN,
    KS,
    MY,
    MZ,
    STIFF,
    UNIT_WEIGHT,
    VZ,
    E,
    G,
    N,
    T,
    analyse,
    box,
    events,
    masonry,
    near,
    push,
    said,
    stack,
    static,
    turned,
)

AREA = 0.5
W = UNIT_WEIGHT * 2 * AREA
INERTIA = AREA / 12
CONTACTS = ["layer", "corners"]


def loaded(model, node="pier.0", **forces):
    model.add_load("live", node=node, **forces)
    model.add_combination("both", dead=1, live=1)
    return model


def sway_flexibility(contact, inertia=INERTIA):
    bed = KN * inertia * (3 if contact == "corners" else 1)
    return 1 / bed + 1 / (KS * AREA) + 1 / (3 * E * inertia) + 1.2 / (G * AREA)


@pytest.mark.parametrize("plane", ["xz", None])
@pytest.mark.parametrize(("contact", "cracks"), [("layer", 1 / 6), ("corners", 1 / 2)])
@pytest.mark.problem("Arches and blocks", "A block that cracks and rocks", "Statics")
def test_a_block_cracks_at_the_kern_and_rocks_at_b_over_h(contact, cracks, plane, verify):
    result = push(stack(contact=contact, plane=plane), 0.01)
    opens = events(result, "open")[0]
    assert opens.member == "pier base"
    verify("Shear at the first opening (kN)", opens.base_shear, cracks * W, rel=1e-6)
    assert opens.displacement == near(cracks * W * sway_flexibility(contact))
    assert (result.weight, result.multiplier, result.base_shear[-1]) == near((W, 0.5, W / 2))
    verify(
        "Multiplier, pushed and by limit analysis",
        (result.multiplier, result.limit.multiplier),
        (0.5, 0.5),
        rel=1e-6,
    )
    assert result.ultimate.reason == "mechanism"
    last = result.joints.at(-1).joint("pier base")
    assert last.thrust_point == near([0.5, 0, 0])
    assert (last.n, last.sliding_angle) == near((-W, np.degrees(np.arctan(0.5))))
    assert set(last.conditions) == {"cracked", "hinge"}


def test_corner_struts_are_linear_until_the_mechanism():
    result = push(stack(contact="corners"), 0.01)
    assert result.ultimate.displacement == near(W / 2 * sway_flexibility("corners"))


@pytest.mark.parametrize("share", [0.1, 0.2, 0.3, 0.38, 0.44])
def test_a_layer_follows_the_moment_rotation_curve_of_a_continuous_bed(share):
    """Outside the kern the stress is a triangle 3 (t/2 - e) deep. Rows t/20 apart resolve it to about 1 %."""
    joints = static(loaded(stack(), fx=share * W), "both").joints
    turn = abs(joints.movements[0, MY])
    if share <= 1 / 6:
        assert turn == near(share * W / (KN * INERTIA))
        assert joints.stresses[0] == near([W / AREA * (1 + 6 * share), 0])
        return
    pressed = (2 * W / (KN * 0.5 * turn)) ** 0.5
    assert share == near(0.5 - pressed / 3, 0.01)
    assert joints.stresses[0, 0] == near(2 * W / (3 * 0.5 * (0.5 - share)), 0.08 if share > 0.4 else 0.02)


def test_a_closed_stack_is_a_timoshenko_cantilever_with_springs_at_its_joints():
    model = stack(height=6, courses=6, plane=None, ft=1e6, tension="ductile")
    result = static(loaded(model, "pier.5", fx=3, fy=-2, fz=-7), "live")
    arms, length = 5.5 - np.arange(6), 5.5
    shear = 1.2 * length / (G * AREA) + 6 / (KS * AREA)
    bending = length**3 / (3 * E) + (arms**2).sum() / KN
    expected = [
        3 * (bending / INERTIA + shear),
        -2 * (4 * bending / INERTIA + shear),
        -7 * (length / E + 6 / KN) / AREA,
    ]
    assert result.displacement("pier.5")[:3] == near(expected)
    assert result.reaction("pier.base") == near([-3, 2, 7, -2 * length, -3 * length, 0])


def test_section_forces_have_the_signs_of_a_member_through_the_joint():
    forces = {"fx": 3, "fy": -2, "fz": -7, "mx": 1.1, "my": 0.7, "mz": 0.4}
    model = loaded(stack(plane=None, ft=1e6, tension="ductile"), **forces)
    joints = static(model, "live").joints
    model.add_section("post", shape="rectangle", b=0.5, h=1)
    model.add_node("foot", 5, 0, 0)
    model.add_node("top", 5, 0, 1)
    model.add_support("foot", "fixed")
    axes = joints.layout.axes[0]
    model.add_member(
        "post", "foot", "top", section="post", material="brick", roll=0 if axes[2, 0] > 0 else 180
    )
    model.add_load("live", node="top", **forces)
    post = static(model, "live").member("post")
    assert axes[0] == near([0, 0, 1])
    assert joints.forces[0] == near([getattr(post, name)[0] for name in ("n", "vy", "vz", "t", "my", "mz")])
    assert joints.resultants[0] == near([3, -2, -7])
    assert (np.sign(joints.movements[0]) == np.sign(joints.forces[0])).all()


@pytest.mark.parametrize(("pattern", "height"), [("uniform", 2.0), ("linear", 21 / 8)])
def test_a_stack_overturns_about_its_toe(pattern, height):
    result = push(stack(height=4, courses=4), 0.05, pattern=pattern, direction="-x")
    assert result.multiplier == near(0.5 / height)
    assert result.joints.at(-1).joint("pier base").thrust_point == near([-0.5, 0, 0])


@pytest.mark.parametrize("contact", CONTACTS)
@pytest.mark.parametrize(("friction", "cohesion"), [(0.3, 0), (0.2, 4), (0, 5)])
@pytest.mark.problem("Arches and blocks", "A block that slides", "Coulomb's law")
def test_a_block_slides_without_rising(contact, friction, cohesion, verify):
    result = push(stack(contact=contact, friction=friction, cohesion=cohesion, tension="ductile"), 0.01)
    strength = friction * W + cohesion * AREA
    verify(
        "Peak and last shear (kN)",
        (result.peak.base_shear, result.base_shear[-1]),
        (strength, strength),
        rel=1e-6,
    )
    assert events(result, "slide")[0].base_shear == near(strength, 1e-5)
    assert "sliding" in result.joints.at(-1).joint("pier base").conditions
    moved = result.displacements[-1] - result.displacements[-3]
    assert np.abs(moved[:, 1:]).max() < 1e-7 * moved[:, 0].max()
    if friction and cohesion:
        assert result.no_tension.peak.base_shear == near(friction * W)


@pytest.mark.parametrize("on_failure", ["redistribute", "restart"])
def test_brittle_cohesion_is_lost_at_the_first_slip(on_failure):
    result = push(stack(contact="corners", friction=0.2, cohesion=6), 1e-4, on_failure=on_failure)
    assert (result.peak.base_shear, result.base_shear[-1]) == near((0.2 * W + 3, 0.2 * W))
    assert result.peak.displacement == near((0.2 * W + 3) * sway_flexibility("corners"))
    assert [event.detail for event in events(result, "failure")] == ["cohesion"]
    assert len(result.sub_curves) == 2


@pytest.mark.parametrize("second_order", [False, True])
@pytest.mark.parametrize(("direction", "uphill"), [("+x", 1), ("-x", -1)])
def test_a_block_slides_on_a_slope(direction, uphill, second_order):
    model, slope = masonry(friction=0.5, **STIFF), np.radians(15)
    polygons = turned(np.array([box(-3, 3, -1, 0), box(-1, 1, 0, 0.4)]), slope)
    model.add_blocks("ramp", polygons=polygons, fixed=[0], depth=1, material="brick", joint="mortar")
    result = push(model, 0.05, direction=direction, control="ramp.1", second_order=second_order)
    assert result.multiplier == near(np.tan(np.arctan(0.5) + uphill * slope))


def test_a_skew_push_slides_on_the_circle_of_friction():
    result = push(stack(plane=None, friction=0.3), 0.01, orthogonal=0.5)
    assert result.base_shear[-1] == near(0.3 * W / np.hypot(1, 0.5))


def test_friction_holds_until_the_block_tips():
    assert push(stack(friction=0.51), 0.01).multiplier == near(0.5)
    assert push(stack(friction=0.49), 0.01).multiplier == near(0.49)


@pytest.mark.parametrize("contact", CONTACTS)
def test_ductile_tension_acts_over_the_whole_joint(contact):
    result = push(stack(contact=contact, ft=30, tension="ductile"), 0.02)
    kern = 1 / 6 if contact == "layer" else 1 / 2
    assert events(result, "open")[0].base_shear == near((W + 30 * AREA) * kern)
    assert result.base_shear[-1] == near((W + 30 * AREA) / 2)
    assert result.no_tension.base_shear[-1] == near(W / 2)
    assert len(result.sub_curves) == 1
    assert said(result.warnings, "rests on joint tension")


@pytest.mark.parametrize("on_failure", ["redistribute", "restart"])
@pytest.mark.parametrize(("contact", "kern"), [("layer", 1 / 6), ("corners", 1 / 2)])
def test_brittle_tension_drops_to_the_rocking_load(contact, kern, on_failure):
    result = push(stack(contact=contact, ft=200), 0.01, on_failure=on_failure)
    cracking = (W + 200 * AREA) * kern
    assert (result.peak.base_shear, result.base_shear[-1]) == near((cracking, W / 2))
    assert result.peak.displacement == near(cracking * sway_flexibility(contact))
    assert [(event.member, event.detail) for event in events(result, "failure")] == [("pier base", "tension")]
    first, second = result.sub_curves
    assert first.base_shear.max() == near(cracking)
    assert second.displacement[0] == near(0.0 if on_failure == "restart" else result.peak.displacement)
    assert "debonded" in result.joints.at(-1).joint("pier base").conditions
    assert result.limit.multiplier == near(0.5)
    assert result.ultimate.displacement == near(result.peak.displacement)


def test_a_static_load_beyond_brittle_tension_is_carried_cracked_or_not_at_all():
    cracked = static(loaded(stack(ft=20), fx=0.4 * W), "both")
    assert cracked.displacements == near(static(loaded(stack(), fx=0.4 * W), "both").displacements)
    assert static(loaded(stack(ft=200), fx=W), "both").no_tension.status == "unstable_under_gravity"
    static(loaded(stack(ft=200), fx=1.2 * W), "both", "unstable_under_gravity")


@pytest.mark.parametrize("share", [0.1, 0.3, 0.6, 0.85])
def test_a_layer_crushes_as_a_rectangular_stress_block(share):
    result = push(stack(fc=W / AREA / share), 0.02)
    assert result.base_shear[-1] == near(W / 2 * (1 - share), 0.01)
    assert result.joints.stresses[..., 0].max() == near(W / AREA / share)
    assert "crushed" in result.joints.at(-1).joint("pier base").conditions


@pytest.mark.parametrize("share", [0.1, 0.2, 0.5])
def test_a_layer_crushes_out_of_plane_as_a_rectangular_stress_block(share):
    result = push(stack(plane=None, fc=W / AREA / share), 0.05, direction="+y", steps=2)
    assert result.base_shear[-1] == near(W / 4 * (1 - share), 0.01)


def test_corner_struts_crush_at_half_the_squash_load():
    result = push(stack(contact="corners", fc=48), 0.002)
    strut = 48 * AREA / 2
    assert events(result, "crush")[0].base_shear == near((strut - (W - strut)) / 2)
    assert result.base_shear[-1] == near((strut - (W - strut)) / 2)


@pytest.mark.parametrize("contact", CONTACTS)
def test_a_vertical_push_ends_at_the_squash_load(contact):
    result = push(stack(contact=contact, fc=500), 0.002, direction="-z")
    assert result.base_shear[-1] == near(500 * AREA - W)
    assert result.ultimate.displacement == near((500 * AREA - W) * (1 / KN + 1 / E) / AREA)


def test_an_upward_push_lifts_the_weight_and_the_tension():
    result = push(stack(ft=10, tension="ductile"), 0.002, direction="+z")
    assert result.base_shear[-1] == near(W + 10 * AREA)
    assert "separated" in result.joints.at(-1).joint("pier base").conditions


@pytest.mark.parametrize(("contact", "kern"), [("layer", 1 / 6), ("corners", 1 / 2)])
def test_brittle_crushing_ends_the_strength_at_the_first_edge(contact, kern):
    result = analyse(
        stack(contact=contact, fc=45, crushing="brittle"), "pushover", gravity="dead", target=1e-3
    )
    assert result.status in ("mechanism", "strength_loss"), result.message
    # The strips of a crushing layer have 0.2 % less inertia than the section.
    close = 3e-3 if contact == "layer" else 1e-6
    assert result.peak.base_shear == near((45 * AREA - W) * kern, close)
    assert events(result, "failure")[0].detail == "crushing"
    assert result.ultimate.displacement == near(result.peak.base_shear * sway_flexibility(contact), close)


def test_a_block_that_crushes_under_its_weight_carries_part_of_it():
    result = push(stack(fc=27), 0.01, "unstable_under_gravity")
    assert result.gravity_carried == near(27 * AREA / W, 1e-3)


@pytest.mark.parametrize("contact", CONTACTS)
def test_out_of_plane(contact):
    result = push(stack(contact=contact, plane=None), 0.02, direction="+y")
    cracks = 0.5 * W / (6 if contact == "layer" else 2)
    assert result.base_shear[-1] == near(W / 4)
    assert abs(result.joints.forces[-1, 0, MZ]) == near(W / 4)
    result = static(loaded(stack(contact=contact, plane=None), fy=0.99 * cracks), "both")
    assert result.displacement("pier.0")[1] == near(0.99 * cracks * sway_flexibility(contact, INERTIA / 4))
    assert not result.joints.joint("pier base").conditions
    if contact == "layer":
        result = static(loaded(stack(plane=None), fy=1.01 * cracks), "both")
        assert result.joints.joint("pier base").conditions == ("cracked",)


def test_a_skew_push_tips_the_block_over_its_nearer_edge():
    assert push(stack(plane=None), 0.01, orthogonal=0.3).base_shear[-1] == near(W / 2)
    assert push(stack(plane=None), 0.01, direction="+y", orthogonal=1).base_shear[-1] == near(W / 4)


@pytest.mark.parametrize(("contact", "radius"), [("corners", 1.25**0.5 / 2), ("layer", 0.29662)])
def test_a_block_twists_at_friction_times_its_mean_radius(contact, radius):
    """The mean distance from the centre of a 1 by 0.5 rectangle is 0.29662."""
    torque = 0.4 * W * radius
    model = stack(contact=contact, plane=None, friction=0.4)
    held = static(loaded(model.copy(), mz=0.99 * torque), "both")
    assert held.joints.forces[0, T] == near(0.99 * torque)
    spun = static(loaded(model, mz=1.01 * torque), "both", "unstable_under_gravity")
    motion = np.abs(spun.mechanism.nodes).max(axis=0)
    assert motion[[0, 1, 3, 4]].max() < 1e-4 * motion[5]


@pytest.mark.parametrize("contact", CONTACTS)
@pytest.mark.parametrize("width", [0.3, 1.0])
@pytest.mark.problem("Arches and blocks", "A block that rocks until it overturns", "Rigid-body statics")
def test_a_rocking_block_follows_the_rigid_curve_until_it_overturns(contact, width, verify):
    model = stack(width, contact=contact, **STIFF)
    result = push(model, width, "strength_loss", second_order=True, steps=20)
    slant, reach = np.arctan(width / 2), np.hypot(width / 2, 1)
    late = result.displacement > 0.01 * width
    turn = result.displacements[late, result.node_names.index("pier.0"), 4]
    assert late.sum() >= 8
    assert result.displacement[late] == near(width / 2 - reach * np.sin(slant - turn), 1e-4)
    verify(
        "Multiplier along the curve", result.base_shear[late] / result.weight, np.tan(slant - turn), abs=1e-5
    )
    verify("Displacement at overturning (m)", result.displacement[-1], width / 2, rel=1e-3)
    assert result.multiplier == near(width / 2, 0.005)


@pytest.mark.parametrize("steps", [3, 20, 100])
def test_a_rocking_block_is_ultimate_where_it_has_lost_the_strength_drop(steps):
    result = push(stack(contact="corners", **STIFF), 1.0, "strength_loss", second_order=True, steps=steps)
    assert result.ultimate.displacement == near(0.5 - 1.25**0.5 * np.sin(np.arctan(0.85 * 0.5)), 0.005)


def test_a_stack_rocks_out_of_plane_as_one_body():
    model = stack(height=3, courses=3, plane=None, contact="corners", friction=0.8, **STIFF)
    result = push(model, 0.2, second_order=True, direction="-y", control="pier.1")
    late = result.displacement > 0.005
    arm = 0.25 - result.displacement[late]
    assert result.base_shear[late] / result.weight == near(arm / np.sqrt(0.25**2 + 1.5**2 - arm**2), 1e-3)


def test_second_order_amplifies_the_sway_on_a_soft_bed():
    model = loaded(stack(height=20, modulus=1e12, kn=1e5, ks=1e9), fx=0.5)
    result, weight = static(model, "both", second_order=True), 10 * W
    ux, _, uz, _, ry, _ = result.displacement("pier.0")
    assert ry == near(0.5 * 10 / (1e5 * INERTIA - weight * 10), 1e-3)
    assert -result.reaction("pier.base")[4] == near(0.5 * (10 + uz) + weight * ux)


@pytest.mark.parametrize("second_order", [False, True])
def test_an_overhanging_block_falls(second_order):
    model = masonry()
    polygons = [box(-2, 0, -1, 0), box(-0.45, 0.55, 0, 0.4)]
    model.add_blocks("ledge", polygons=polygons, fixed=[0], depth=1, material="brick", joint="mortar")
    result = static(model, status="unstable_under_gravity", second_order=second_order)
    ux, _, uz, _, ry, _ = result.mechanism.nodes[model.resolve().node_names.index("ledge.1")]
    assert ry > 0
    assert (ux, uz) == near((0.2 * ry, -0.05 * ry), 0.02)


def test_the_modes_of_a_rigid_block_on_its_joint():
    result = analyse(stack(modulus=1e13, kn=1e5, ks=4e4), "modal", modes=3)
    mass, shear, rocking = W / GRAVITY, 4e4 * AREA, 1e5 * INERTIA
    stiffness = np.array([[shear, -shear], [-shear, rocking + shear]])
    squares = [*np.linalg.eigvals(stiffness / [[mass], [mass * 5 / 12]]), 1e5 * AREA / mass]
    assert result.periods == near(2 * np.pi / np.sqrt(np.sort(squares)))
    assert result.mass_ratios[:, [0, 2]].sum(axis=0) == near([1, 1])


def test_a_slender_stack_vibrates_as_a_cantilever():
    model = stack(0.3, 18, 0.2, 40, plane=None, kn=1e12, ks=1e12)
    result = analyse(model, "modal", modes=4)
    speed = (E * GRAVITY / UNIT_WEIGHT / 12) ** 0.5
    expected = [
        2 * np.pi * 18**2 / (root**2 * speed * side) for root in (1.8751, 4.6941) for side in (0.2, 0.3)
    ]
    assert result.periods == near(expected, 0.003)


def test_a_flat_spectrum_on_a_block():
    model = stack(modulus=1e13, kn=1e5, ks=4e4)
    result = analyse(model, "spectrum", spectrum=[[0, 0.3], [9, 0.3]], modes=3, rule="srss")
    mass, shear = W / GRAVITY * np.array([1, 5 / 12]), 4e4 * AREA
    stiffness = np.array([[shear, -shear], [-shear, 1e5 * INERTIA + shear]])
    shapes = np.linalg.eigh(stiffness / np.sqrt(np.outer(mass, mass)))[1] / np.sqrt(mass)[:, None]
    force, couple = 0.3 * GRAVITY * mass[:, None] * shapes * mass[0] * shapes[0]
    expected = np.linalg.norm([force, force + couple], axis=1)
    assert result.peak.base_shear[0] == near(expected[0])
    assert result.peak.joint_forces[0, [N, VZ, MY]] == near([0, *expected])
    assert result.reaction("pier.base")[[0, 4]] == near(expected)
