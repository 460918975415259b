"""Every frame example, against a closed form or an invariant, and the claims of docs/faenza.md."""

import runpy
import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

import femcore

EXAMPLES = Path(__file__).parents[1] / "examples"
GRAVITY = 9.80665


def test_no_example_goes_untested():
    names = {path.name for path in EXAMPLES.iterdir() if path.suffix in (".py", ".toml")} - {"__init__.py"}
    frames = {"cantilever.py", "portal_pushover.py", "three-storey.toml", "faenza-school.toml"}
    vaults = {"arch.py", "nave-vault.toml", "nave-section.toml", "catinari-vault.toml"}
    mechanisms = {"borbona.toml", "catinari-mechanisms.toml"}
    walls = {"masonry-house.toml", "pavia-wall.toml"}
    # The others are in test_vault_examples.py, assessment/, masonry/, design/ and studies/.
    assert names == frames | vaults | mechanisms | walls | {"fermo-shelter.toml", "house-study.toml"}


def test_the_cantilever_deflects_as_a_timoshenko_beam(capsys):
    result = runpy.run_path(str(EXAMPLES / "cantilever.py"))["result"]
    tip = 10 * 3**3 / (3 * 30e6 * 0.3 * 0.5**3 / 12) + 10 * 3 / (12.5e6 * 5 / 6 * 0.3 * 0.5)
    assert result.displacement("tip")[0] == pytest.approx(tip, rel=1e-9)
    assert f"{1000 * tip:.3f} mm" in capsys.readouterr().out


def test_the_portal_ends_on_its_sway_mechanism(capsys):
    result = runpy.run_path(str(EXAMPLES / "portal_pushover.py"))["result"]
    assert result.status == "target"
    assert result.peak.base_shear == pytest.approx(4 * 150 / 3.5, rel=1e-6)
    assert capsys.readouterr().out.split()[-2:] == ["50.00", "171.4"]


def test_the_three_storey_frame_has_its_weight_and_its_collapse_load():
    results = femcore.run(femcore.Model.load(EXAMPLES / "three-storey.toml"))
    columns, beams, floor = 12 * 3.2 * 0.16 * 25, (3 * 15 + 4 * 9) * 0.15 * 25, 15 * 9 * (5 + 0.3 * 2)
    weight = 3 * (columns + beams + floor)
    assert results["gravity"].reactions[:, 2].sum() == pytest.approx(weight, rel=1e-9)
    assert results["modes"].total_mass[0] == pytest.approx((weight - columns / 2) / GRAVITY, rel=1e-9)
    assert results["push"].status == "target"
    assert results["push"].peak.base_shear == pytest.approx(12 * 2 * 180 / 3.2, rel=1e-6)


# The weight of the school by hand, in kN.
FLOORS = 43.2 * 16.3 * (3 * (3.59 + 1.86) + 1.5 + 2 * 0.6 * 3.0)
WALLS = 2 * (2 * (43.2 + 16.3) * 13.04 + 43.2 * 7)
BEAMS = 3 * (3 * 43.2 + 2 * 16.3) * 0.18 * 25
COLUMNS = 25 * (26 * 0.15 * 10.78 + 13 * (0.18 * 6.93 + 0.12 * 3.85))
COLUMN_FEET = 25 * (26 * 0.15 + 13 * 0.18) * 3.08 / 2
FOOTINGS = 25 * (3 * 43.2 + 13 * 16.3) * (1.2 * 0.3 + 0.5 * 0.7)
SWAYING = FLOORS + WALLS + BEAMS + COLUMNS - COLUMN_FEET


def school():
    return tomllib.loads((EXAMPLES / "faenza-school.toml").read_text(encoding="utf-8"))


def analyse(data, only):
    return femcore.run(femcore.Model.from_dict(data), only=only)


def column_moment(width, bars, diameter, compression):
    """Strength of a column 0.3 m deep with ``bars`` on each face, by the parabola-rectangle block."""
    arm, area = 0.15 - 0.021 - diameter / 2, bars * np.pi * diameter**2 / 4

    def resultants(depth):
        block = 17 / 21 * 4890 * width * depth
        near, far = area * np.clip(
            200e6 * 0.0035 * (1 - (0.15 + np.array([-arm, arm])) / depth), -388e3, 388e3
        )
        return block + near + far, block * (0.15 - 99 / 238 * depth) + (near - far) * arm

    return resultants(brentq(lambda depth: resultants(depth)[0] - compression, 0.01, 0.3))[1]


def test_the_school_is_labelled_and_keeps_the_real_concrete():
    data = school()
    assert "look-alike" in data["title"]
    assert {material["fc"] for material in data["materials"].values()} == {"4.89 MPa"}


def test_the_school_stands_on_its_soil_with_the_mass_of_the_thesis():
    results = analyse(school(), ["gravity", "modes", "spectrum"])
    gravity, modes, spectrum = results.values()
    assert gravity.soil_reactions[:, 2].sum() == pytest.approx(SWAYING + COLUMN_FEET + FOOTINGS, rel=1e-9)
    assert gravity.statics_error < 1e-9
    assert not gravity.warnings
    assert modes.total_mass[:2] == pytest.approx([SWAYING / GRAVITY] * 2, rel=1e-9)
    assert modes.total_mass[:2] == pytest.approx([2281, 2281], abs=0.5)
    assert modes.mass_ratios[:3].argmax(axis=1).tolist() == [1, 5, 0]  # Y, twist, X, as in the thesis
    assert len(spectrum.combinations) == 32
    # The modes are well apart, so CQC is close to SRSS. The spectrum is the one that the thesis prints.
    plateau, periods = 0.233 * 1.169 * 2.480 / 1.5, modes.periods
    shears = SWAYING * modes.mass_ratios[:, :2] * (plateau * np.minimum(1, 0.430 / periods))[:, None]
    assert spectrum.peak.base_shear[:2] == pytest.approx(np.linalg.norm(shears, axis=0), rel=0.02)


def test_the_description_gives_the_uncracked_periods():
    data = school()
    for entry in (*data["columns"].values(), *data["beams"].values()):
        entry["cracked"] = 1
    periods = analyse(data, "modes")["modes"].periods
    assert "{:.2f}, {:.2f} and {:.2f} s".format(*periods) in data["description"]


def test_the_floors_of_the_school_count_as_rigid():
    data = school()
    rigid = analyse(data, "spectrum")["spectrum"].peak.displacements[:, :2].max(axis=0)
    for name in ("ground", "first", "attic"):
        data["storeys"][name]["diaphragm"] = False
    for floor in data["floors"].values():
        floor.update(thickness=0.06, material="slab")
    flexible = analyse(data, "spectrum")["spectrum"].peak.displacements[:, :2].max(axis=0)
    assert flexible == pytest.approx(rigid, rel=0.1)


def test_without_bent_bars_the_school_fails_under_gravity():
    data = school()
    del data["sections"]["beam_end"]["bent_bars"], data["analyses"]["pushover"]["set"]
    del data["analyses"]["pushover"]["spectrum"]
    run = analyse(data, "pushover")["pushover"]
    assert run.status == "unstable_under_gravity"
    assert {event.detail for event in run.events if event.kind == "failure"} == {"shear"}


def test_all_sixteen_pushovers_of_the_school_reach_a_capacity():
    results = analyse(school(), "verdict")
    runs, slv = results["pushover"].runs, results["verdict"].states["SLV"]
    # An inner joint of the lowest storey carries over 500 kN on 0.15 m², and 0.5 fcd is 1.36 MPa.
    assert (slv.governing.zeta, slv.governing.mode) == (0, "joint compression")
    assert 0 < slv.without_static.zeta == slv.brittle.zeta < 0.29  # the thesis's upper bound
    assert slv.brittle.zeta < slv.ductile.zeta <= slv.curve.zeta
    assert len(runs) == 16
    mirrored = {}
    for name, run in runs.items():
        assert run.status in ("strength_loss", "mechanism"), name
        assert run.ultimate.reason != "end_of_run", name
        assert 0 < run.peak.displacement <= run.ultimate.displacement, name
        assert run.residual.max() < 1e-6, name
        assert not [event for event in run.events if event.under_gravity], name
        spans = [event for event in run.events if event.kind == "span_yield"]
        assert all(event.step > run.step("ultimate") for event in spans), name
        assert np.abs(run.chord_rotations[: run.step("ultimate") + 1]).max() < 0.05, name
        capacity = (run.peak.base_shear, run.ultimate.displacement)
        assert capacity == pytest.approx(
            mirrored.setdefault((run.pattern, run.direction[1]), capacity), rel=0.01
        )
    assert len(mirrored) == 4  # the plan is doubly symmetric

    # Along X the lowest storey sways. Typical columns stand for all, with their tributary loads.
    strength = 2 * (26 * column_moment(0.5, 2, 0.016, 497) + 13 * column_moment(0.6, 3, 0.014, 771)) / 3.08
    for run in runs.values():
        if run.direction[1] == "x":
            sway = abs(run.displacements[run.step("peak"), run.node_names.index("B7@ground"), 0])
            assert run.peak.base_shear == pytest.approx(strength - SWAYING * sway / 3.08, rel=0.03)
