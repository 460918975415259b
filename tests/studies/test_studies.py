"""Studies in this process: their plans, tables, statistics and journal."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
import tomli_w
from scipy import stats
from study_cases import HEIGHT, period, post, sway, wall

import femcore
from femcore.results.study import Row
from femcore.studies import execution, runner, statistics
from femcore.studies.plan import plan

EXAMPLES = Path(__file__).parents[2] / "examples"
MODULUS, MOMENT = "materials.c.30.E", "hinges.h.my.0.1"


@pytest.fixture
def study(tmp_path):
    def run(model=None, **keys):
        model = {} if "models" in keys else {"model": femcore.Model.from_dict(model or post())}
        return femcore.study(model | keys, tmp_path / "runs", workers=0, charts=False)

    return run


def values(samples=400, seed=0, **variable):
    tables = {"model": femcore.Model.from_dict(post()), "samples": samples, "seed": seed}
    return [run.inputs["x"] for run in plan(tables | {"vary": {"x": {"at": MODULUS, **variable}}}).runs]


def test_a_grid_gives_the_closed_forms_at_every_combination(study):
    found = study(
        vary={MODULUS: ["20 GPa", 40e6], MOMENT: [60, 90, 120]}, outputs={"rz": "sway.reactions.A.4"}
    )
    assert found.column(MOMENT) == [60, 90, 120] * 2
    assert found.column("modes first period") == pytest.approx([period(20e6)] * 3 + [period(40e6)] * 3)
    assert found.column("sway largest displacement") == pytest.approx([sway(20e6)] * 3 + [sway(40e6)] * 3)
    assert found.column("push peak shear") == pytest.approx(np.array([60, 90, 120] * 2) / HEIGHT)
    assert found.column("rz") == pytest.approx([-10 * HEIGHT] * 6)
    assert [(own.input, own.share) for own in found.sensitivity["push peak shear"]] == [
        (MOMENT, pytest.approx(1)),
        (MODULUS, pytest.approx(0, abs=1e-9)),
    ]
    assert all("push ultimate displacement" in row.lower_bounds for row in found.rows)


def test_a_factor_multiplies_numbers_and_quantities_in_several_places(study):
    places = [MODULUS, "masses.B.ux"]
    found = study(vary={"k": {"at": places, "values": [0.5, 2], "factor": True}}, only=["modes", "sway"])
    assert found.column("modes first period") == pytest.approx([period()] * 2)
    assert found.column("sway largest displacement") == pytest.approx([2 * sway(), sway() / 2])
    assert "push status" not in found.outputs


@pytest.mark.parametrize(
    ("variable", "law"),
    [
        ({"distribution": "normal", "mean": 30, "deviation": 3}, stats.norm(30, 3)),
        ({"distribution": "normal", "mean": -30, "cov": 0.1}, stats.norm(-30, 3)),
        ({"distribution": "normal", "mean": 30, "cov": 0.1, "low": 27}, stats.truncnorm(-1, np.inf, 30, 3)),
        ({"distribution": "lognormal", "median": 30, "dispersion": 0.3}, stats.lognorm(0.3, scale=30)),
        ({"distribution": "uniform", "low": 2, "high": 5}, stats.uniform(2, 3)),
        ({"distribution": "triangular", "low": 2, "mode": 3, "high": 6}, stats.triang(0.25, 2, 4)),
    ],
)
def test_each_equally_likely_slice_is_sampled_once(variable, law):
    slices = np.floor(50 * law.cdf(values(50, **variable)))
    assert sorted(slices) == list(range(50))


@pytest.mark.parametrize("mean", [30, -30])
def test_a_lognormal_has_the_mean_and_scatter_asked_for(mean):
    sample = np.array(values(2000, distribution="lognormal", mean=mean, cov=0.4))
    assert (sample.mean(), sample.std()) == pytest.approx((mean, 12), rel=0.01)


def test_samples_follow_the_seed_keep_their_unit_and_choose_evenly():
    keys = {"distribution": "uniform", "low": "20 GPa", "high": "40 GPa"}
    assert values(5, **keys) == values(5, **keys) != values(5, seed=1, **keys)
    assert all(value.endswith(" GPa") for value in values(5, **keys))
    assert sorted(values(6, distribution="choice", values=[1, 2, 3])) == [1, 1, 2, 2, 3, 3]


def test_shares_of_variance_are_those_of_a_known_function():
    """Of 2 a + b², with a and b uniform on ±1: 4/3 and 4/45. No rank correlation sees b."""
    a, b, c = np.random.default_rng(0).uniform(-1, 1, (3, 4000))
    rows = [
        Row(0, "", {"a": x, "b": y, "c": z}, "done", "", {"f": float(2 * x + y * y)}, (), (), "", 0.0)
        for x, y, z in zip(a, b, c, strict=True)
    ]
    found = statistics.sensitivity(rows, dict.fromkeys("cba", "continuous"), "f")
    assert [own.input for own in found] == ["a", "b", "c"]
    assert [own.share for own in found] == pytest.approx([15 / 16, 1 / 16, 0], abs=0.015)
    assert found[0].correlation > 0.9 and abs(found[1].correlation) < 0.05


def test_the_fragility_of_a_block_is_that_of_its_thickness(study, tmp_path):
    """On rock it overturns at ag = q t / h, so a lognormal thickness gives a lognormal capacity."""
    half = {
        "at": "analyses.wall.loads.0.point.0",
        "distribution": "lognormal",
        "median": -0.18,
        "dispersion": 0.2,
    }
    found = study(wall(), samples=60, vary={"half": half}, demand_dispersion=0.3)
    own = next(own for own in found.distributions if own.state == "SLV")
    exact = np.sort(-np.array(found.column("half")))
    assert own.capacities == pytest.approx(np.minimum(exact, 0.31), rel=1e-5)  # where the site's table ends
    assert own.lower_bounds == (exact > 0.31).sum() == 1
    assert (own.median, own.dispersion, own.demand) == pytest.approx((0.18, 0.2, 0.18), rel=0.05)
    assert own.below_one == pytest.approx(0.5, abs=0.02)
    assert own.percentiles["84"] == pytest.approx(np.exp(0.2), rel=0.02)
    assert own.probability(own.median * np.exp(np.hypot(own.dispersion, 0.3))) == pytest.approx(
        0.8413, abs=1e-4
    )


def test_what_fails_under_gravity_is_a_step_at_the_start_of_the_fragility_curve():
    rows = [Row(0, "", {}, "done", "", {"z": zeta}, (), (), "", 0.0) for zeta in (0.0, 0.5, 2.0, 1.0)]
    own = statistics.distribution(rows, "z", "a", "SLV", "", [None, 0.2, 0.2, 0.2])
    assert own.probability([0, 0.2, 100]) == pytest.approx([0.25, 0.25 + 0.75 / 2, 1])


@pytest.mark.parametrize("top", [0.25, 0.3, 0.4])
def test_lower_bounds_do_not_narrow_the_fragility_curve(top):
    zeta = stats.lognorm(0.25, scale=0.3).ppf((np.arange(400) + 0.5) / 400)
    rows = [Row(0, "", {}, "done", "", {"z": min(z, top)}, ("z",) * int(z > top), (), "", 0.0) for z in zeta]
    own = statistics.distribution(rows, "z", "a", "SLV", "", [1.0] * 400)
    assert (own.median, own.dispersion) == pytest.approx((0.3, 0.25), rel=0.02)
    bounds = statistics.distribution(rows[-20:], "z", "a", "SLV", "", [1.0] * 20)
    assert bounds.median is None and bounds.probability([0.99 * top, top]).tolist() == [0, 1]


def test_a_failed_sample_is_a_row_with_its_reason(study, monkeypatch):
    found = study(vary={MODULUS: [-1, 30e6]})
    assert [row.status for row in found.rows] == ["failed", "done"]
    assert "materials.c.30.E" in found.rows[0].reason and not found.rows[0].outputs
    assert "1 of 2 runs failed" in found.warnings[0]
    with monkeypatch.context() as patch:
        patch.setattr(execution, "run", lambda *_, **__: 1 / 0)
        assert "ZeroDivisionError" in study(vary={MODULUS: [31e6]}).rows[0].reason
    assert study(vary={MODULUS: [31e6]}).rows[0].status == "done"  # a fault of ours is tried again


def test_a_run_that_does_not_converge_gives_no_capacity(study, monkeypatch):
    monkeypatch.setattr("femcore.analyses.pushover.push.MOST_STRIDES", -39)
    row = study(outputs={"last": "push.base_shear.-1"}).rows[0]
    assert (row.status, row.outputs["push status"]) == ("not_converged",) * 2
    assert not {"push peak shear", "last"} & row.outputs.keys()


def test_an_interrupted_study_resumes_without_repeating_a_run(study, monkeypatch, tmp_path):
    calls, keys = [], {"vary": {MOMENT: [50, 60, 70, 80, 90]}}

    def counted(task, threads):
        calls.append(task.tables["hinges"]["h"]["my"][0][1])
        if len(calls) == 4:
            raise KeyboardInterrupt
        return execution.execute(task)

    monkeypatch.setattr(runner, "execute", counted)
    with pytest.raises(KeyboardInterrupt):
        study(**keys)
    journal = tmp_path / "runs" / "runs.jsonl"
    journal.write_bytes(journal.read_bytes().replace(b"16.666", b"26.666")[:-20])  # altered, and cut short
    found = study(**keys)
    assert calls == [50, 60, 70, 80, 50, 70, 80, 90] and found.reused == 1
    assert found.column("push peak shear") == pytest.approx(np.arange(50, 100, 10) / HEIGHT)
    assert study(**keys).table() == found.table() and len(calls) == 8
    assert study(post() | {"masses": {"B": {"ux": 20}}}, **keys).reused == 0


def test_a_list_of_files_is_a_study(command):
    Path("town").mkdir()
    for name, thickness in (("=a", 0.3), ("b", 0.4), ("c", 0.5)):
        femcore.Model.from_dict(wall(thickness)).save(f"town/{name}.toml")
    Path("town/d.toml").write_text("[nodes\n")
    Path("town.toml").write_text('models = "town/*.toml"\nkeep_results = true\n')
    status, output, _ = command("study", "town.toml", "--workers", "0")
    assert status == 3 and "town/d.toml" in output
    rows = list(csv.DictReader(Path("town-runs/table.csv").read_text("utf-8-sig").splitlines()))
    assert [float(row["wall alpha0"]) for row in rows[:3]] == pytest.approx([0.075, 0.1, 0.125])
    assert rows[3]["status"] == "failed" and "line 1" in rows[3]["reason"]
    assert femcore.Results.load(Path("town-runs", rows[1]["file"]))["wall"].alpha0 == pytest.approx(0.1)
    assert {path.stem for path in Path("town-runs").glob("*.png")} == {"distribution", "fragility", "ranking"}
    status, output, _ = command("study", "town/b.toml", "town/c.toml", "--workers", "0", "--json")
    assert status == 0
    assert [row["model"] for row in json.loads(output)["rows"]] == [
        "town/b.toml",
        "town/c.toml",
    ]


NORMAL = {"at": MODULUS, "distribution": "normal", "mean": 3e7, "cov": 0.1}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"vary": {"materails.c.30.E": [1]}}, "did you mean 'materials'"),
        ({"vary": {"materials.c.30.Nu": [0.1]}}, "did you mean 'nu'"),
        ({"vary": {"nodes.B.3": [1]}}, "counted from 0"),
        ({"vary": {"nodes.B.2.1": [1]}}, "end the path"),
        ({"vary": {"materials": {"c": {"E": [1]}}}}, "in quotes"),
        ({"vary": {MODULUS: []}}, "vary.materials.c.30.E"),
        ({"vary": {"x": NORMAL}}, "samples"),
        ({"samples": 5}, "nothing is sampled"),
        ({"sample": 5}, "did you mean 'samples'"),
        ({"samples": 5, "vary": {"x": NORMAL | {"mode": 1}}}, "takes"),
        ({"samples": 5, "vary": {"x": NORMAL | {"low": "1 GPa"}}}, "different units"),
        ({"samples": 5, "vary": {"x": NORMAL | {"low": 9e9}}}, "next to nothing"),
        ({"samples": 5, "vary": {"x": NORMAL, MODULUS: [1]}}, "sets too"),
        ({"vary": {"members.m.section": {"values": [2], "factor": True}}}, "needs a number"),
        ({"vary": {"status": {"at": MODULUS, "values": [1]}}}, "column of every"),
        ({"only": ["pushh"]}, "no analysis 'pushh'"),
        ({"format": 2}, "newer"),
        ({"models": ["absent.toml"]}, "no file"),
    ],
)
def test_a_bad_study_is_refused_before_anything_runs(study, tmp_path, keys, words):
    with pytest.raises(femcore.ModelError, match=words):
        study(**keys)
    assert not (tmp_path / "runs").exists()


def test_an_output_that_is_not_there_is_named(study):
    found = study(outputs={"T": "modes.period.0", "all": "modes.periods"})
    assert "did you mean 'periods'" in found.warnings[0] and "several values" in found.warnings[1]


def test_without_dask_the_runs_take_turns(tmp_path, monkeypatch):
    monkeypatch.setattr(runner, "find_spec", lambda name: None)
    models = [femcore.Model.from_dict(post())]
    assert "dask" in femcore.study(models, tmp_path, charts=False).warnings[-1]
    with pytest.raises(femcore.StudyError, match="not installed"):
        femcore.study(models, tmp_path, workers=2)


def test_the_example_study(tmp_path):
    planned = plan(EXAMPLES / "house-study.toml")
    assert len(planned.runs) == 200
    typed = planned.record.model_dump(exclude_unset=True) | {"samples": 2}
    (tmp_path / "short.toml").write_text(tomli_w.dumps(typed | {"model": str(EXAMPLES / typed["model"])}))
    found = femcore.study(tmp_path / "short.toml", tmp_path / "runs", workers=0)
    assert [row.status for row in found.rows] == ["done"] * 2
    for axis in "xy":  # the stronger stone carries more
        strengths = [float(value.split()[0]) for value in found.column("tau0")]
        assert np.argmax(found.column(f"along_{axis} peak shear")) == np.argmax(strengths)
    assert [own.state for own in found.distributions] == ["SLO", "SLD", "SLV", "SLC"]
