"""Response-spectrum and lateral-force analyses against hand calculations."""

import numpy as np
import pytest
from pytest import approx
from small_models import GRAVITY, analyse, assert_close, build, building, member, shear_building, span

from femcore import ModelError
from femcore.analyses.assessment import ntc2018

SITE = {"ag": 0.25, "F0": 2.5, "Tc_star": 0.4, "soil": "A"}  # TB = 0.133, TC = 0.4 and TD = 2.6 s
FLAT = [[0, 0.5], [9, 0.5]]


def oscillator(period):
    return shear_building([10.0], [10 * (2 * np.pi / period) ** 2], [3.0])


@pytest.mark.parametrize(
    ("period", "keys", "acceleration", "mu_d"),
    [
        (0.2 / 3, {}, (0.25 + 0.625) / 2, 1),
        (0.3, {}, 0.625, 1),
        (0.8, {}, 0.3125, 1),
        (3.0, {}, 0.625 * 0.4 * 2.6 / 9, 1),
        (0.3, {"damping": 0.10}, 0.625 * (10 / 15) ** 0.5, 1),
        (0.3, {"damping": 0.50}, 0.625 * 0.55, 1),
        (0.8, {"q": 2}, 0.3125 / 2, 2),
        (0.2, {"q": 3}, 0.625 / 3, 5),
        (0.04, {"q": 2}, 0.25 + 0.3 * (0.3125 - 0.25), 6),
        (3.0, {"q": 4}, 0.2 * 0.25, 4),
    ],
)
def test_every_branch_of_the_code_spectrum_and_mu_d(period, keys, acceleration, mu_d):
    result = analyse(oscillator(period), "spectrum", spectrum=SITE, **keys)
    assert result.peak.base_shear == approx([10 * GRAVITY * acceleration, 0, 0])
    assert result.reaction("0")[0] == approx(10 * GRAVITY * acceleration)
    sway = mu_d * acceleration * GRAVITY * (period / (2 * np.pi)) ** 2
    assert (result.displacement("1")[0], result.peak.storey_drifts[0, 0]) == approx((sway, sway))
    assert any("μd" in note for note in result.notes) == (mu_d > 1)


@pytest.mark.parametrize(
    ("soil", "ag", "Ss", "Cc"),
    [
        ("B", 0.30, 1.100, 1.10 * 0.3**-0.2),
        ("C", 0.20, 1.400, 1.05 * 0.3**-0.33),
        ("C", 0.05, 1.500, 1.05 * 0.3**-0.33),
        ("D", 0.20, 1.650, 1.25 * 0.3**-0.5),
        ("D", 0.45, 0.900, 1.25 * 0.3**-0.5),
        ("E", 0.20, 1.450, 1.15 * 0.3**-0.4),
    ],
)
def test_soil_and_topography_tables(soil, ag, Ss, Cc):
    shape = ntc2018.horizontal_shape(ag, 2.5, 0.3, soil, "T4")
    assert approx([1.4 * Ss, 0.3 * Cc]) == [shape.S, shape.TC]


@pytest.mark.parametrize(("period", "share"), [(0.1, 1.0), (0.5, 0.3), (2.0, 0.15 / 4)])
def test_vertical_spectrum(period, share):
    block = {"nodes": {"A": [0, 0, 0]}, "supports": {"A": ["ux", "uy"]}, "masses": {"A": 1}}
    block["springs"] = {"A": {"uz": (2 * np.pi / period) ** 2}}
    result = analyse(block, "spectrum", spectrum=SITE | {"soil": "D", "topography": "T2"}, direction="z")
    assert result.peak.base_shear == approx([0, 0, GRAVITY * 0.25 * 1.2 * 1.35 * 2.5 * 0.5 * share])


def test_table_is_used_as_given_and_not_beyond_its_ends():
    table = {"points": [[0.2, 0.6], [1.0, 0.2]], "TC": 0.8}
    result = analyse(oscillator(0.4), "spectrum", spectrum=table, q=2)
    assert result.accelerations == approx([0.5])
    assert result.mu_d == approx({"x": 3})
    for period in (0.19, 1.01):
        with pytest.raises(ModelError, match=f"period {period} s is outside"):
            analyse(oscillator(period), "spectrum", spectrum=table)


@pytest.mark.parametrize("rule", ["srss", "cqc"])
def test_drifts_and_shears_are_combined_per_mode(rule):
    """Pitfall: spectrum peaks treated as a signed state.

    Masses 2m and m on storeys 2k and k have the modes (1/2, 1) and (-1, 1), with factors 4/3 and -1/3.
    """
    result = analyse(
        shear_building([20.0, 10.0], [2e3, 1e3], [4.0, 3.0]), "spectrum", spectrum=FLAT, rule=rule, modes=2
    )
    rho = 8 * 0.05**2 * 0.5**1.5 / (1.5 * (0.25 + 4 * 0.05**2 * 0.5)) * (rule == "cqc")
    shears = 5 * GRAVITY * np.array([[8 / 3, 4 / 3], [1 / 3, -1 / 3]])
    peak = np.sqrt((shears**2).sum(axis=0) + 2 * rho * shears.prod(axis=0))
    assert_close(result.modal["x"].storey_shears[..., 0], shears)
    assert result.peak.storey_shears[:, 0] == approx(peak)
    assert result.peak.storey_drifts[:, 0] == approx(peak / [2e3, 1e3])
    assert result.peak.storey_drifts[1, 0] > 1.02 * np.diff(result.peak.displacements[1:, 0])[0]
    assert result.storey_heights == approx([4, 3])
    assert_close(result.envelope.storey_shears[..., 0], [-peak, peak])


def test_default_rule_is_cqc_and_does_not_mind_nearly_repeated_modes():
    """Pitfall: mode scaling or repeated modes change the answer."""
    post = {
        "sections": {"s": {"A": 1, "Iy": 3e-3, "Iz": 3.0001e-3, "J": 1}},
        "nodes": {"A": [0, 0, 0], "B": [0, 0, 3]},
        "members": {"post": member("A", "B", roll=45)},
        "supports": {"A": "fixed"},
        "masses": {"B": 10},
    }
    result = analyse(post, "spectrum", spectrum=FLAT)
    assert result.method == "cqc"
    assert result.peak.base_shear == approx([5 * GRAVITY, 0, 0], abs=0.01)


def test_too_few_modes_are_warned_about():
    result = analyse(building(), "spectrum", spectrum=FLAT, modes=1)
    assert result.mass_captured["x"] < 1e-9
    assert "85 %" in result.warnings[0]


def floor():
    """A symmetric rigid floor, 6 by 4 m, of 8 t on four springs."""
    corners = {"a": (-3, -2), "b": (3, -2), "c": (3, 2), "d": (-3, 2)}
    return {
        "nodes": {"ground": [0, 0, 0], **{name: [*xy, 3] for name, xy in (corners | {"o": (0, 0)}).items()}},
        "springs": {name: {"ux": 100, "uy": 300} for name in corners},
        "diaphragms": {"floor": {"nodes": [*corners, "o"]}},
        "supports": {"ground": "fixed"} | {name: ["uz"] for name in corners},
        "masses": {name: {"ux": 2, "uy": 2} for name in corners},
    }


@pytest.mark.parametrize("kind", ["spectrum", "lateral_force"])
@pytest.mark.parametrize("lumped", [False, True])
def test_eccentricity_and_the_100_30_rule(kind, lumped):
    tables = floor() | ({"masses": {"o": {"ux": 8, "uy": 8}}} if lumped else {})
    result = analyse(tables, kind, spectrum=FLAT, direction="xy", eccentricity=0.05)
    force, twist = 4 * GRAVITY, 400 * 4 + 1200 * 9
    turns = force * 0.05 * np.array([4, 6]) / twist
    assert result.component_names == ("x", "eccentricity_x", "y", "eccentricity_y")
    assert result.combinations.shape == (32, 4)
    ux = force / 400 + 2 * (turns[0] + 0.3 * turns[1])
    uy = force / 1200 + 3 * (turns[1] + 0.3 * turns[0])
    assert result.displacement("c") == approx([ux, uy, 0, 0, 0, turns[1] + 0.3 * turns[0]])
    assert result.peak.base_shear == approx([force, force, 0])
    rows = np.array([result.combination(k).displacements for k in range(32)])
    assert_close(result.envelope.displacements, [rows.min(axis=0), rows.max(axis=0)])


def test_eccentricity_needs_no_diaphragm():
    tables = building(diaphragm=False)
    result = analyse(tables, "lateral_force", spectrum=FLAT, eccentricity=0.05)
    points = build(**tables).resolve().coordinates
    reactions = result.components.reactions[1]
    assert (np.cross(points, reactions[:, :3]) + reactions[:, 3:])[:, 2].sum() == approx(
        0.05 * 4 * 40 * GRAVITY
    )
    assert result.components.base_shear[1] == approx([0, 0, 0], abs=1e-9)


def test_eccentricity_is_the_same_on_every_floor_of_a_setback():
    """NTC 7.2.6. Both floors take the same force, so widths of 8 and 4 m have a mean of 6."""
    halves = {"a": (4, 3, 2), "b": (-4, 3, 2), "c": (2, 6, 1), "d": (-2, 6, 1)}
    tables = {
        "nodes": {"ground": [0, 0, 0]} | {name: [0, y, z] for name, (y, z, _) in halves.items()},
        "supports": {"ground": "fixed"} | {name: ["uy", "uz"] for name in halves},
        "springs": {name: {"ux": 1e3} for name in halves},
        "masses": {name: mass for name, (_, _, mass) in halves.items()},
    }
    result = analyse(tables, "lateral_force", spectrum=FLAT, eccentricity=0.05)
    moment = 1.5 * GRAVITY * 0.05 * 6
    assert result.components.reactions[1, 1:, 0] == approx(moment / np.array([-8, 8, -4, 4]))


def test_actions_that_cannot_apply_are_refused():
    with pytest.raises(ModelError, match="eccentricity"):
        analyse(oscillator(0.3), "spectrum", spectrum=FLAT, eccentricity=0.05)
    with pytest.raises(ModelError, match="no mass can move that way"):
        analyse(oscillator(0.3), "spectrum", spectrum=FLAT, direction="z")
    with pytest.raises(ModelError, match="horizontal"):
        analyse(building(), "lateral_force", spectrum=FLAT, direction="z")


def test_gravity_is_added_signed_and_not_amplified():
    tables = building() | {"loads": {"dead": {"members": [{"member": "girders", "wz": -10}]}}}
    result = analyse(tables, "spectrum", spectrum=SITE, q=2, gravity="dead")
    dead = analyse(tables, "static")
    for name in ("displacements", "reactions"):
        held, peak = getattr(dead, name), getattr(result.peak, name)
        assert_close(getattr(result.envelope, name), [held - peak, held + peak])
    assert result.components.member_forces[0, -1, 0, 4] == approx(dead.member(dead.member_names[-1]).my[0])


def test_gravity_shears_count_whole_member_loads_and_no_thermal_ones():
    loads = [{"member": "b", "wx": 2, "temperature": 30}, {"member": "sill", "wz": -5}]
    tables = span("fixed") | {"masses": {"B": 1}, "loads": {"dead": {"members": loads}}}
    tables["nodes"] = {"A": [0, 0, 0], "B": [4, 0, 3], "C": [-9, 0, 0]}
    tables["members"]["sill"] = member("A", "C", foundation={"kz": 1e4})
    components = analyse(tables, "spectrum", spectrum=FLAT, gravity="dead").components
    assert components.base_shear[0] == approx([10, 0, -45])
    assert components.storey_shears[0, :, 0] == approx([10])


@pytest.mark.parametrize(("floors", "period", "factor"), [(3, 0.5, 0.85), (3, 0.8, 1.0), (2, 0.5, 1.0)])
def test_lateral_forces_follow_mass_times_height(floors, period, factor):
    masses, heights = np.array([30.0, 20.0, 10.0])[:floors], np.array([4.0, 3.0, 3.0])[:floors]
    tables = shear_building(masses, [1e4] * floors, heights)
    tables["nodes"] = {name: [0, 0, z + 100] for name, (_, _, z) in tables["nodes"].items()}
    result = analyse(tables, "lateral_force", spectrum=SITE, period=period, q=2)
    shares = masses * np.cumsum(heights)
    forces = 0.125 / period * GRAVITY * masses.sum() * factor * shares / shares.sum()
    shears = np.cumsum(forces[::-1])[::-1]
    assert result.peak.storey_shears[:, 0] == approx(shears)
    assert result.peak.storey_drifts[:, 0] == approx(2 * shears / 1e4)
    assert result.warnings == ()


def test_lateral_force_takes_the_main_period_and_says_when_it_is_not_admitted():
    result = analyse(oscillator(1.25), "lateral_force", spectrum=SITE)
    assert result.peak.base_shear[0] == approx(10 * GRAVITY * 0.2)
    assert "does not admit" in result.warnings[0]


@pytest.mark.parametrize("kind", ["spectrum", "lateral_force"])
@pytest.mark.parametrize(
    ("force", "length", "per_kn", "per_m"),
    [("N", "mm", 1e3, 1e3), ("daN", "cm", 100, 100), ("kip", "in", 1 / 4.4482216152605, 1 / 0.0254)],
)
def test_units_change_nothing(kind, force, length, per_kn, per_m):
    tables = building(("0 m", "6 m"), ("0 m", "4 m")) | {
        "materials": {"m": {"E": "30 GPa", "nu": 0.2}},
        "sections": {"s": {"shape": "rectangle", "b": "30 cm", "h": "50 cm"}},
        "storeys": {"base": 0, "s1": {"level": "3 m", "diaphragm": True}, "s2": "6 m"},
        "masses": {"s1": "10 t", "s2": "8 t", "A1@s2": "5 t"},
    }
    keys = {"spectrum": SITE, "q": 1.5, "direction": "xy", "eccentricity": 0.05}
    usual = analyse(tables, kind, **keys)
    other = analyse(tables | {"units": {"force": force, "length": length}}, kind, **keys)
    assert other.periods == approx(usual.periods)
    assert_close(other.peak.displacements / np.repeat([per_m, 1], 3), usual.peak.displacements, 1e-7)
    assert_close(
        other.peak.member_forces / np.repeat([per_kn, per_kn * per_m], 3), usual.peak.member_forces, 1e-7
    )


@pytest.mark.parametrize("keys", [{"spectrum": FLAT}, {"spectrum": SITE, "q": 2}])
def test_damping_that_cannot_scale_the_spectrum_is_warned_about(keys):
    usual, damped = (analyse(oscillator(0.3), "spectrum", damping=own, **keys) for own in (0.05, 0.1))
    assert damped.accelerations == approx(usual.accelerations)
    assert (usual.warnings, len(damped.warnings)) == ((), 1)
