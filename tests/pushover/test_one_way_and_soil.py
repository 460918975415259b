"""Braces, struts, uplift and Winkler soil in a push."""

import numpy as np
import pytest
from pushover_cases import (
    CANTILEVER,
    EI,
    ELASTIC,
    E,
    H,
    N,
    add_column,
    add_member,
    assert_curve,
    blank,
    events,
    exact,
    of_member,
    of_node,
    portal,
    push,
    run,
    spot,
)

DIAGONAL, COSINE = 5.0, 0.8
BRACE = E * 1e-3 / DIAGONAL * COSINE**2  # lateral stiffness of one diagonal


def braced(kind, hinge, both=True, column=None):
    """A 4 m by 3 m bay whose roof moves only sideways. Without ``column`` hinges the diagonals act alone."""
    model = blank()
    model.add_section("rod", A=1e-3)
    for name, x in (("left", 0), ("right", 4)):
        add_column(model, name, column, x=x, **({} if column else {"type": "truss"}))
        model.add_support(f"{name} top", ["uz"])
    model.add_diaphragm("roof", ["left top", "right top"])
    add_member(model, "rising", "left foot", "right top", hinge, section="rod", type=kind)
    if both:
        add_member(model, "falling", "right foot", "left top", hinge, section="rod", type=kind)
    return model


@pytest.mark.parametrize("steps", [1, 20])
@pytest.mark.parametrize(
    ("kind", "direction", "acting", "idle", "force"),
    [
        ("tension_only", "+x", "rising", "falling", 100),
        ("tension_only", "-x", "falling", "rising", 100),
        ("compression_only", "+x", "falling", "rising", -100),
    ],
)
def test_one_diagonal_acts_and_yields(kind, direction, acting, idle, force, steps):
    result = push(braced(kind, {"n": 100}), 0.05, direction=direction, steps=steps)
    assert_curve(result, [(80 / BRACE, 80), (0.05, 80)])
    assert of_member(result, "member_forces", acting)[-1, :, N] == exact(force)
    assert np.abs(of_member(result, "member_forces", idle)).max() < 1e-6
    assert [event.member for event in events(result, "yield")] == [acting]
    assert [event.member for event in events(result, "slack")] == [idle]


def test_a_slack_brace_is_not_shown_as_yielded():
    result = push(braced("tension_only", {"n": 100}), 0.05)
    assert of_member(result, "hinge_states", "falling")[-1, :, N].max() == ELASTIC


def test_a_strut_crushes_and_leaves_the_frame():
    model = braced("compression_only", {"n": [[0, 50], [0, 0]]}, column={"my": 150})
    result, crushed = push(model, 0.05), 40 / BRACE
    bare = 2 * CANTILEVER * crushed
    assert_curve(result, [(crushed, 40 + bare), (crushed, bare), (0.015, 100), (0.05, 100)])


def test_a_brace_that_ruptures_leaves_nothing():
    result = push(braced("tension_only", {"n": [[0, 100], [0.008, 100], [0.008, 0]]}), 0.1, "strength_loss")
    assert_curve(result, [(80 / BRACE, 80), (80 / BRACE + 0.01, 80), (80 / BRACE + 0.01, 0)])


def test_a_slack_brace_takes_load_again():
    """A held force leans the bay back by 3 mm, and the brace waits until that is recovered."""
    model = braced("tension_only", {"n": 100}, both=False, column={"my": 1000})
    model.add_load("dead", node="left top", fx=-2 * CANTILEVER * 0.003)
    result = push(model, 0.02, gravity="dead")
    assert_curve(result, [(0.003, 20), (0.02, 2 * CANTILEVER * 0.02 + BRACE * 0.017)])
    assert [spot(event) for event in events(result, "contact")] == [exact((0.003, 20))]


def test_a_lone_brace_pushed_its_slack_way_shows_no_strength():
    result = run(braced("tension_only", {"n": 100}, both=False), 0.05, direction="-x")
    assert result.status != "not_converged"
    assert np.abs(result.base_shear).max() < 1e-6


def rocking(points, weight=200):
    """A column on a rigid footing, on springs of 20,000 kN/m that cannot pull."""
    model = blank()
    model.add_node("foot", 0, 0, 0)
    model.add_node("top", 0, 0, H)
    add_member(model, "post", "foot", "top")
    model.add_support("foot", ["ux"])
    model.add_mass("top", 1)
    for x in points:
        model.add_node(f"pad {x}", x, 0, 0)
        model.add_link(f"arm {x}", "foot", f"pad {x}", type="rigid")
        model.add_spring(f"pad {x}", uz={"k": 2e4, "resists": "negative"})
    model.add_load("dead", node="top", fz=-weight)
    return model


@pytest.mark.parametrize("steps", [1, 20])
def test_a_footing_lifts_spring_by_spring(steps):
    """With n springs in contact, the last leaves when the pressures form a triangle."""
    result = push(rocking([-1.5, -0.5, 0.5, 1.5]), 0.2, gravity="dead", steps=steps)
    points = []
    for pressures in (np.array([0, 1, 2, 3]), np.array([0, 0, 1, 2]), np.array([0, 0, 0, 1])):
        unit = 200 / pressures.sum()
        shear = unit * pressures @ [-1.5, -0.5, 0.5, 1.5] / H
        points.append((unit / 2e4 * H + shear / CANTILEVER, shear))
    assert_curve(result, [*points, (0.2, 100)])
    assert [spot(event) for event in events(result, "slack")] == [exact(point) for point in points]


def test_a_rocking_column_overturns_when_its_weight_passes_the_toe():
    result = push(rocking([-0.25, 0.25], 20), 1.0, "strength_loss", gravity="dead", second_order=True)
    assert result.displacement[-1] == exact(0.25)


def test_a_weight_outside_the_footing_is_unstable():
    model = rocking([-1, 1])
    model.add_load("dead", node="top", my=300)
    result = push(model, 0.1, "unstable_under_gravity", gravity="dead")
    assert result.gravity_carried < 1e-3
    assert result.mechanism.driving_work > result.mechanism.resisting_work


def on_soil(column, beam):
    """A column in the middle of an 80 m beam on soil of 30,000 kN/m², so that lambda = 0.707 per metre."""
    model = blank()
    for name, x, z in (("west", -40, 0), ("foot", 0, 0), ("east", 40, 0), ("top", 0, H)):
        model.add_node(name, x, 0, z)
    add_member(model, "post", "foot", "top", column, "i")
    add_member(model, "west", "west", "foot", beam, "j", foundation={"kz": 3e4})
    add_member(model, "east", "foot", "east", beam, "i", foundation={"kz": 3e4})
    model.add_support("foot", ["ux"])
    model.add_mass("top", 1)
    model.add_load("dead", node="top", fz=-100)
    return model


DECAY = (3e4 / (4 * EI)) ** 0.25
ON_SOIL = 1 / CANTILEVER + H**2 * DECAY**3 / 3e4  # Hetenyi: a couple turns the beam by M lambda³ / k


def test_a_column_on_a_winkler_beam():
    result = push(on_soil({"my": 90}, None), 0.1, gravity="dead")
    assert_curve(result, [(30 * ON_SOIL, 30), (0.1, 30)])
    assert of_node(result, "foot")[:, 2] == exact(-100 * DECAY / (2 * 3e4))


def test_a_winkler_beam_hinges_on_both_sides_of_the_column():
    """Gravity gives a sagging moment of P / (4 lambda), and each side takes half the column's."""
    result = push(on_soil(None, {"my": 60}), 0.2, gravity="dead")
    first = 2 * (60 - 100 / (4 * DECAY)) / H
    assert spot(events(result, "yield")[0]) == exact((first * ON_SOIL, first))
    assert result.base_shear[-1] == exact(40)


def test_a_brace_stretched_by_the_held_load_unloads_and_goes_slack_at_its_new_length():
    model = braced("tension_only", {"n": 100}, both=False, column={"my": 1000})
    model.add_load("dead", node="left top", fx=80 + 2 * CANTILEVER * 0.03)
    result, back = push(model, 0.05, gravity="dead", direction="-x"), 80 / BRACE
    assert_curve(result, [(back, 80 + 2 * CANTILEVER * back), (0.05, 80 + 2 * CANTILEVER * 0.05)])


def pinned_bay(*diagonals):
    """Four metres by three, of trusses, with yielding tension-only diagonals."""
    model = portal(feet="pinned", span=4, type="truss")
    for name, i, j in (("left", "A", "B"), ("right", "D", "C")):
        model.remove("members", name)
        add_member(model, name, i, j, type="truss")
    for i, j in diagonals:
        add_member(model, i + j, i, j, {"n": 100}, type="tension_only")
    return model


@pytest.mark.parametrize("stop_at_drop", [None, 0.2])
def test_the_play_of_slack_braces_under_p_delta_is_no_collapse(stop_at_drop):
    model = pinned_bay("AC", "DB")
    model.add_load("dead", node=["B", "C"], fz=-100)
    result = push(model, 0.02, gravity="dead", second_order=True, stop_at_drop=stop_at_drop)
    assert result.peak.base_shear == exact(100 * 4 / np.hypot(4, H), rel=1e-3)
    assert result.ultimate.reason == "end_of_run"


def test_a_push_that_meets_no_resistance_says_so():
    result = push(pinned_bay("DB"), 0.02)
    assert np.abs(result.base_shear).max() < 1e-6
    assert any("no resistance" in warning for warning in result.warnings)
