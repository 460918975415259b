"""What makes large runs possible changes no result: threads, a history on disk, fewer steps, block modes."""

import pickle
import subprocess
import sys
import threading
from dataclasses import is_dataclass, replace
from pathlib import Path

import frame_model
import numpy as np
import pytest
import speed

import femcore
from femcore.analyses.pushover import history, threads
from femcore.kernel import eigen, lanczos
from femcore.model import units
from femcore.results.codec import _mapping_behind

EXAMPLES = Path(__file__).parents[1] / "examples"


def example(name, analysis, **changes):
    data = femcore.load(EXAMPLES / f"{name}.toml").to_dict()
    data["analyses"][analysis] = {k: v for k, v in (data["analyses"][analysis] | changes).items() if v}
    return data


def one_push(name, analysis, **changes):
    single = {"set": None, "spectrum": None} if "vault" not in name else {}
    return example(name, analysis, **single, **changes)


def run(data, only, **options):
    return femcore.run(femcore.Model.from_dict(data), only, **options)


def assert_alike(first, second):
    """Field by field, but for the time taken and the last bit of a blend."""
    if isinstance(first, np.ndarray):
        np.testing.assert_allclose(
            first, second, rtol=0, atol=1e-14 * np.nanmax(np.abs(first[first < np.inf]), initial=0)
        )
    elif is_dataclass(first):
        for name in vars(first).keys() - {"seconds", "layout"}:
            assert_alike(getattr(first, name), getattr(second, name))
    else:
        assert first == second


def code_set():
    data = example("three-storey", "push", set="ntc2018", spectrum="site", pattern=None, direction=None)
    data["analyses"]["push"] |= {"second_order": True, "steps": 5, "target": 0.04}
    return data


def test_a_set_is_the_same_on_any_number_of_threads(monkeypatch):
    monkeypatch.setattr(threads, "_MEMBERS_PER_THREAD", 1)
    callers = set()
    one, four = (
        run(code_set(), "push", threads=count, progress=lambda *_: callers.add(threading.get_ident()))["push"]
        for count in (1, 4)
    )
    assert list(one) == list(four) and len(one) == 16
    for name in one:
        assert four[name].base_shear == pytest.approx(one[name].base_shear, rel=1e-10)
        assert four[name].member_forces == pytest.approx(one[name].member_forces, rel=1e-8, abs=1e-8)
    assert callers == {threading.get_ident()}


def test_a_large_factor_is_the_same_on_any_number_of_threads():
    one, two = (run(frame_model.frame(8, 8, 5, "modal"), "modal", threads=n)["modal"] for n in (1, 2))
    assert two.periods == pytest.approx(one.periods, rel=1e-12)


def test_jobs_do_run_side_by_side_and_a_failure_ends_the_others():
    meeting = threading.Barrier(2, timeout=60)

    def endless(report):
        meeting.wait()
        while True:
            report(0.5)

    def failing(report):
        meeting.wait()
        raise femcore.ModelError("refused")

    with pytest.raises(femcore.ModelError, match="refused"):
        threads.side_by_side([failing, endless], 2, lambda share: None)


@pytest.mark.parametrize("count", [0, -1, 1.5, True])
def test_a_senseless_number_of_threads_is_refused(count):
    with pytest.raises(femcore.ModelError, match="threads"):
        run(code_set(), "push", threads=count)


PUSHES = {
    "straight": lambda: (frame_model.frame(2, 2, 2, "pushover"), "pushover"),
    "restarts": lambda: (example("pavia-wall", "push", on_failure="restart"), "push"),
    "joints": lambda: (one_push("nave-vault", "found_B"), "found_B"),
}


@pytest.mark.parametrize("case", PUSHES)
def test_a_history_on_disk_equals_one_in_memory(case, monkeypatch, tmp_path):
    data, name = PUSHES[case]()
    held = run(data, name)[name]
    monkeypatch.setattr(history, "MOST_HELD", 7 * held.displacements[0].nbytes + 30_000)
    results = run(data, name, scratch=tmp_path)
    assert _mapping_behind(results[name].displacements) and not _mapping_behind(held.displacements)
    assert_alike(results[name], held)
    results.save(tmp_path / "out.vtkhdf")
    assert femcore.Results.load(tmp_path / "out.vtkhdf") == results == pickle.loads(pickle.dumps(results))
    assert [path.name for path in tmp_path.iterdir()] == ["out.vtkhdf"]


def test_a_history_with_nowhere_to_go_is_refused(monkeypatch, tmp_path):
    monkeypatch.setattr(history, "MOST_HELD", 1)
    with pytest.raises(femcore.ResultFileError, match="another folder"):
        run(*PUSHES["straight"](), scratch=tmp_path / "absent")


@pytest.mark.parametrize("case", PUSHES)
def test_kept_steps_are_steps_of_the_whole_history(case, tmp_path):
    data, name = PUSHES[case]()
    whole = run(data, name)[name]
    data["analyses"][name]["keep"] = 12
    results = run(data, name)
    kept = results[name]
    drops = sum(event.kind == "drop" for event in whole.events)
    assert 12 <= len(kept.displacement) <= max(12, 6 + 2 * drops) < len(whole.displacement)
    assert (kept.peak, kept.ultimate, kept.sub_curves) == (whole.peak, whole.ultimate, whole.sub_curves)
    assert [replace(event, step=0) for event in kept.events] == [replace(e, step=0) for e in whole.events]
    for which in (0, "peak", "ultimate", "last"):
        assert np.array_equal(kept.displacements[kept.step(which)], whole.displacements[whole.step(which)])
    assert results.summary()[name].get("panels") == run(*PUSHES[case]()).summary()[name].get("panels")
    results.save(tmp_path / "out.vtkhdf")
    assert femcore.Results.load(tmp_path / "out.vtkhdf") == results


def test_an_assessment_sees_every_step_whatever_is_kept():
    whole, few = (run(one_push("faenza-school", "pushover", keep=n), "verdict") for n in (None, 2))
    assert len(few["pushover"].displacement) < len(whole["pushover"].displacement)
    assert few["verdict"].states == whole["verdict"].states


@pytest.mark.parametrize("copies", [1, 2, 7, 8, 12])
def test_block_lanczos_finds_every_copy_or_says_that_it_may_not(copies):
    values = np.concatenate([1 / np.arange(1, 901) ** 2, [0.1] * copies])
    found, vectors = lanczos.largest_pairs(lambda columns: values[:, None] * columns, len(values), 20)
    assert lanczos.may_hide_copies(found) == (copies >= 8)
    if copies < 8:
        assert found == pytest.approx(np.sort(values)[-20:], rel=1e-12)
        assert values[:, None] * vectors == pytest.approx(vectors * found, abs=1e-9)


def test_modes_found_in_blocks_are_those_of_the_dense_solver(monkeypatch):
    data = frame_model.frame(6, 6, 4, "modal")  # square, so its modes come in pairs
    with monkeypatch.context() as patch:
        patch.setattr(eigen.Inertia, "_lanczos", None)
        blocks = run(data, "modal")["modal"]
    monkeypatch.setattr(eigen, "largest_pairs", lambda *_: None)
    monkeypatch.setattr(eigen, "DENSE", 10_000)
    dense = run(data, "modal")["modal"]
    assert blocks.periods == pytest.approx(dense.periods, rel=1e-11)
    assert blocks.mass_ratios == pytest.approx(dense.mass_ratios, abs=1e-7)


def test_the_usual_units_are_what_pint_makes_of_them():
    parse = units._registry().parse_expression
    for unit, (size, force, length) in units._USUAL.items():
        ratio = parse(units._expression(unit, units.FORCE)) / parse(f"N ** {force} * m ** {length}")
        assert ratio.dimensionless and ratio.to_root_units().magnitude == pytest.approx(size, rel=1e-14), unit


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"numba", "vtkmodules", "numpy"}),
        (
            ["run", str(EXAMPLES / "three-storey.toml"), "--only", "gravity"],
            {"vtkmodules", "matplotlib", "pint", "shapely", "scipy.spatial", "scipy.optimize", "dask"},
        ),
    ],
)
def test_a_command_loads_only_what_it_uses(arguments, unwanted, tmp_path):
    script = (
        "import atexit, sys; from femcore.cli import main\n"
        f"atexit.register(lambda: print(sorted({unwanted} & sys.modules.keys()))); main({arguments})"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True).endswith("[]\n")


def test_compiling_is_announced():
    from femcore.compiled import announced, kernel

    said = []
    fresh = kernel(eval("lambda x: x + 1"))  # it has no file, so no cache
    with announced(said.append):
        assert (fresh(1), fresh(2)) == (2, 3)
    assert said == [True, False]


def test_the_benchmark_rewrites_each_part_of_its_page_and_refuses_a_wrong_answer(monkeypatch):
    page = speed.PAGE.read_text(encoding="utf-8")
    for name in speed.PARTS:
        assert f"<!-- {name} -->\nnew\n<!-- end -->" in speed.rewritten(page, name, "new")
    runs = speed.frame.Timing(1.0, 1.0), speed.frame.Timing(1.01, 1.0)
    monkeypatch.setattr(speed.frame, "measure", lambda *_: runs)
    with pytest.raises(speed.Disagreement):
        speed.both(None, (1, 1, 1), "static", 1)
