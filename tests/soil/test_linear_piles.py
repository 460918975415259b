"""Piles on linear springs, against closed forms and invariants."""

import numpy as np
import pytest
from pytest import approx
from soil_models import AREA, EA, EI, E, at, pile, run, static

K = 2e4
BETA = (K / (4 * EI)) ** 0.25
UNIFORM = [{"to": 40, "kh": K}]
GROWING = [{"to": 20, "kh": [0, 4e5]}]


@pytest.mark.parametrize("plane", [None, "xz"])
@pytest.mark.problem("Soil", "Long pile in soil that stiffens with depth", "Matlock and Reese")
def test_matlock_and_reese(plane, verify):
    """Their coefficients for a long free-headed pile, in a soil whose modulus is 20 MN/m³ times depth."""
    tables = pile(layers=GROWING) | {"plane": plane}
    pushed = static(tables, **at("A", fx=100))
    verify("Sway under a force (m)", pushed.displacement("A")[0], 0.004847, rel=0.01)
    verify("Greatest moment (kN·m)", np.abs(pushed.member("p").my).max(), 122.35, rel=0.01)
    verify(
        "Sway under a moment (m)", static(tables, **at("A", my=100)).displacement("A")[0], 0.0020384, rel=0.01
    )


def test_profiles_of_a_long_pile():
    """Hetényi's semi-infinite beam, in a skew direction."""
    result = static(pile(40, layers=UNIFORM), **at("A", fx=60, fy=80))
    own = result.soil.pile("p")

    def decay(depth):
        return np.exp(-BETA * depth) * np.array([np.cos(BETA * depth), np.sin(BETA * depth)])

    cos, sin = decay(own.depth)
    for share, moved, shear, moment in ((60, own.ux, own.vz, own.my), (80, own.uy, own.vy, own.mz)):
        assert moved == approx(2 * share * BETA / K * cos, abs=1e-7)
        assert shear == approx(share * (cos - sin), abs=2e-3)
        assert moment == approx(share / BETA * sin, abs=2e-3)
    assert own.px == approx(-120 * BETA * decay(own.soil_depth)[0], abs=2e-3)
    whole = result.member("p")
    assert (whole.x[whole.my.argmax()], whole.x[-1]) == approx((np.pi / (4 * BETA), 40), rel=3e-3)
    assert whole.my.max() == approx(60 / BETA * np.exp(-np.pi / 4) / np.sqrt(2), rel=2e-4)
    assert result.reactions.sum(axis=0)[:3] == approx([-60, -80, 0], abs=1e-7)
    assert result.statics_error < 1e-10


def test_the_error_falls_with_the_fourth_power_of_the_segments():
    errors = [
        static(pile(40, layers=UNIFORM, segments=count), **at("A", fx=1)).displacement("A")[0]
        * K
        / (2 * BETA)
        - 1
        for count in (20, 40, 80)
    ]
    assert np.log2(np.divide(errors[:-1], errors[1:])) == approx([4, 4], abs=0.15)


def test_shear_deformation():
    """A Timoshenko beam on a bed: y = 2 H λ / k · sqrt(1 + 2 λ² EI · 2 / (2 G As)), with λ = (k / 4 EI)^¼."""
    tables = pile(40, layers=UNIFORM, section="soft")
    tables["sections"] = {"soft": {"A": AREA, "Iy": 0.01, "Az": 0.05}}
    moved = static(tables | {"plane": "xz"}, **at("A", fx=1)).displacement("A")[0]
    assert moved == approx(2 * BETA / K * np.sqrt(1 + BETA**2 * EI / (E / 2.4 * 0.05)), rel=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_a_split_layer_changes_nothing(seed):
    cuts = np.sort(np.random.default_rng(seed).uniform(0.1, 19.9, 4)).tolist()
    layers = [{"to": b, "kh": [2e4 * a, 2e4 * b]} for a, b in zip([0, *cuts], [*cuts, 20], strict=True)]
    whole, split = (static(pile(layers=own), **at("A", fx=100, mx=30)) for own in (GROWING, layers))
    assert split.displacements == approx(whole.displacements, abs=1e-13)
    assert split.soil.forces == approx(whole.soil.forces, abs=1e-7)


def test_a_free_length_and_a_thin_layer_inside_a_segment():
    tables = pile(40, layers=[{"to": 1.37, "kh": 0}, {"to": 40, "kh": K}])
    free = 1.37**3 / (3 * EI) + 2 * BETA / K * (1 + 2 * BETA * 1.37 + 2 * (BETA * 1.37) ** 2)
    assert static(tables, **at("A", fx=1)).displacement("A")[0] == approx(free, rel=1e-4)
    thin = pile(layers=[{"to": 0.01, "kh": 1e6}, {"to": 20, "kh": K}])
    assert static(thin, **at("A", fx=1)).displacement("A")[0] == approx(1 / (K / (2 * BETA) + 9800), rel=2e-3)


def test_the_tip_is_held_unless_it_has_springs():
    held = static(pile(layers=UNIFORM), self_weight=True, **at("A", fz=-100, mz=10))
    weight = 25 * AREA * 20
    assert held.displacement("A")[[2, 5]] == approx([-(100 + weight / 2) * 20 / EA, 200 / (E / 2.4 * 0.02)])
    assert held.soil.pile("p").n[[0, -1]] == approx([-100, -100 - weight])
    sprung = static(pile(layers=UNIFORM, tip={"kv": 1e5, "kt": 1e3}), **at("A", fz=-100, mz=10))
    assert sprung.displacement("A")[[2, 5]] == approx([-2000 / EA - 1e-3, 200 / (E / 2.4 * 0.02) + 0.01])
    assert sprung.member("p").n == approx(-100)
    assert sprung.statics_error < 1e-10


def test_head_stiffness():
    tables = pile(40, layers=[{"to": 40, "kh": K, "kv": 3e4}], tip={"kv": 2e5})
    found = run(tables, d={"type": "piles"})["d"].pile("p").head_stiffness
    mu = np.sqrt(3e4 / EA)
    tip, decay = 2e5 / (EA * mu), np.tanh(40 * mu)
    axial = EA * mu * (tip + decay) / (1 + tip * decay)
    expected = np.diag([K / BETA] * 2 + [axial] + [2 * EI * BETA] * 2 + [E / 2.4 * 0.02 / 40])
    expected[[0, 4, 1, 3], [4, 0, 3, 1]] = np.array([-1, -1, 1, 1]) * 2 * EI * BETA**2
    assert found == approx(expected, rel=3e-4)
    loads = dict(zip(("fx", "fy", "fz", "mx", "my", "mz"), range(1, 7), strict=True))
    assert found @ static(tables, **at("A", **loads)).displacement("A") == approx(np.arange(1, 7))


def test_a_released_head_takes_no_moment():
    tables = pile(40, layers=UNIFORM, releases="my") | {"supports": {"A": ["ry"]}}
    result = static(tables, **at("A", fx=100))
    assert result.reaction("A")[4] == approx(0, abs=1e-9)
    assert result.displacement("A")[0] == approx(200 * BETA / K, rel=1e-3)


def test_second_order():
    """Hetényi: the free end of a long beam on a bed buckles at sqrt(k EI)."""
    result = static(pile(40, layers=UNIFORM) | {"plane": "xz"}, True, **at("A", fz=-1e4, fx=1))
    assert result.buckling_factor == approx(np.sqrt(K * EI) / 1e4, rel=2e-3)


def test_combinations_and_envelopes_superpose():
    tables = pile(layers=GROWING) | {
        "loads": {
            "h": at("A", fx=100),
            "m": at("A", my=-150, fz=-50),
            "both": at("A", fx=130, my=-225, fz=-75),
        },
        "combinations": {"sum": {"h": 1.3, "m": 1.5}},
        "envelopes": {"all": ["h", "sum"]},
    }
    results = run(tables, s={"type": "static"})["s"]
    summed, direct = results["sum"], results["both"]
    assert summed.soil.forces == approx(direct.soil.forces, abs=1e-6)
    assert summed.soil.pile("p").soil_depth == approx(direct.soil.pile("p").soil_depth)
    assert summed.member("p").vz[0] == approx(130)
    assert summed.member("p").my.max() == approx(direct.member("p").my.max(), rel=1e-3)
    assert results["all"].soil.pile("p").vz[:, 0] == approx([100, 130])
    assert results["all"].member("p").my[1].max() == approx(122.35, rel=0.01)


def test_modes_and_spectrum():
    tables = pile(40, layers=UNIFORM) | {"plane": "xz", "masses": {"A": {"ux": 50}}}
    flat = {"type": "spectrum", "direction": "x", "spectrum": [[0, 0.3], [4, 0.3]]}
    results, shear = run(tables, m={"type": "modal"}, e=flat), 50 * 0.3 * 9.80665
    assert results["m"].periods[0] == approx(2 * np.pi * np.sqrt(100 * BETA / K), rel=1e-4)
    assert results["m"].warnings == ()
    assert results.summary()["e"]["pile_head_forces"]["p"] == approx([0, 0, shear, 0, 0, 0], abs=1e-6)
    assert results["e"].modal["x"].reactions[0, :, 0].sum() == approx(-shear)


def test_a_pile_is_no_storey_and_its_mass_is_a_choice():
    tables = pile(layers=UNIFORM) | {
        "nodes": {"A": [0, 0, 0], "T": [0, 0, 3]},
        "members": {"post": {"nodes": ["A", "T"], "section": "given", "material": "stiff"}},
        "loads": {"dead": {"self_weight": True, **at("T", fz=-98.0665)}},
        "mass_from": "dead",
    }
    flat = {"type": "lateral_force", "direction": "x", "spectrum": [[0, 0.3], [4, 0.3]]}
    results = run(tables, m={"type": "modal"}, e=flat)
    assert results["m"].total_mass[0] == approx(10)
    assert any("mass = true" in line for line in results.resolved.warnings)
    assert results["e"].storey_heights == approx([3])
    drift = results["e"].displacement("T")[0] - results["e"].displacement("A")[0]
    assert results["e"].peak.storey_drifts[0, 0] == approx(drift)
    tables["piles"]["p"]["mass"] = True
    assert run(tables, m={"type": "modal"})["m"].total_mass[0] == approx(10 + 25 * AREA * 20 / 9.80665)
