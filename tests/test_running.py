"""Independence of runs, the cost of many combinations, and the compilation cache."""

import gc
import os
import shutil
import subprocess
import sys
import tracemalloc
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from small_models import build, building, member

import femcore
from femcore import ModelError
from femcore.analyses import runner
from femcore.elements import diagrams, hinged_beam, span
from femcore.kernel.linear import Solver

ANALYSES = {
    "static": {"type": "static", "load": "dead"},
    "sway": {"type": "static", "load": "dead", "second_order": True},
    "modes": {"type": "modal", "modes": 6},
    "quake": {"type": "spectrum", "spectrum": [[0, 0.3], [9, 0.1]], "direction": "xy", "eccentricity": 0.05},
}


def office(bay=6.0, analyses=ANALYSES, bays=2, **tables):
    loads = {
        "dead": {"members": [{"member": "girders", "wz": -10}]},
        "wind": {"nodes": [{"node": "s1", "fx": 5}]},
    }
    frame = building(bay * np.arange(bays + 1), 4.0 * np.arange(bays + 1), 3, diaphragm=False)
    return build(**frame, loads=loads, analyses=analyses, **tables)


def numbers(results):
    arrays = (
        results["static"].diagrams.forces,
        results["sway"].displacements,
        results["modes"].shapes,
        results["quake"].peak.member_forces,
    )
    return np.concatenate([array.ravel() for array in arrays])


def test_runs_in_parallel_threads_equal_runs_one_by_one():
    """Pitfall: global state. The largest model finds its modes by Lanczos."""
    models = [office(5.0), office(7.0), office(6.0, bays=5)]
    alone = [numbers(femcore.run(model)) for model in models]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda model: numbers(femcore.run(model)), models * 2))
    for found, expected in zip(together, alone * 2, strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-9)


def test_run_leaves_the_model_alone_and_results_outlive_its_edits():
    """Pitfall: global state."""
    model = office()
    typed, results = model.to_dict(), femcore.run(model)
    before = numbers(results)
    assert model.to_dict() == typed
    assert np.array_equal(numbers(femcore.run(model)), before)
    model.add_load("dead", node="s3", fx=50)
    assert not np.array_equal(femcore.run(model, "static")["static"].reactions, results["static"].reactions)
    assert np.array_equal(numbers(results), before)
    assert results.model.to_dict() == typed


def test_an_analysis_does_not_depend_on_those_before_it():
    """Pitfall: global state."""
    together, alone = femcore.run(office())["quake"], femcore.run(office(), only="quake")["quake"]
    np.testing.assert_allclose(together.peak.reactions, alone.peak.reactions, atol=1e-9)
    with pytest.raises(ModelError, match="no analysis 'quack'"):
        femcore.run(office(), only="quack")


def test_refused_model_stays_usable():
    """Pitfall: bad input kills the process."""
    model = build(nodes={"A": [0, 0, 0], "B": [0, 0, 3]}, members={"post": member("A", "B")})
    model.add_load("wind", node="B", fx=1)
    model.add_analysis("wind", "static")
    with pytest.raises(femcore.MechanismError, match="add a support"):
        femcore.run(model)
    model.add_support("A", "fixed")
    assert femcore.run(model)["wind"].reaction("A")[0] == pytest.approx(-1)


def test_repeated_runs_keep_no_memory():
    """Pitfall: global state that leaks memory. One run's results alone take over 100 kB."""
    model = office()

    def held_after(runs):
        for _ in range(runs):
            femcore.run(model, ["static", "modes", "quake"])
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    held_after(1)
    tracemalloc.start()
    try:
        assert -held_after(2) + held_after(8) < 100_000
    finally:
        tracemalloc.stop()


def test_results_do_not_keep_the_equations_alive(monkeypatch):
    made, workspace = [], runner.Workspace

    def spy(*given):
        own = workspace(*given)
        made.append(weakref.ref(own.structure))
        return own

    monkeypatch.setattr(runner, "Workspace", spy)
    results = femcore.run(office())
    gc.collect()
    assert len(results) == 4
    assert made[0]() is None


def test_many_combinations_share_one_factorisation_and_one_compilation(monkeypatch):
    """Pitfall: many combinations are slow."""
    femcore.run(office())
    kernels = (span.end_relations, diagrams.trace, hinged_beam.resist)
    compiled = [len(own.signatures) for own in kernels]
    calls, factor = [], Solver.factor
    monkeypatch.setattr(Solver, "factor", lambda *given: calls.append(1) or factor(*given))
    combinations = {f"c{k}": {"dead": 1.3, "wind": k / 10} for k in range(1, 41)}
    analyses = ANALYSES | {"sway": {"type": "static"}}
    results = femcore.run(
        office(7, analyses, combinations=combinations, envelopes={"all": list(combinations)})
    )
    assert len(results["sway"]) == 43
    assert len(calls) == 1
    assert [len(own.signatures) for own in kernels] == compiled


@pytest.fixture
def package(tmp_path):
    """A stand-in for the package: the real decorator, and a tiny kernel that calls one in another file."""
    root = tmp_path / "femcore"
    for folder in (root, root / "materials", root / "elements"):
        folder.mkdir()
        (folder / "__init__.py").touch()
    shutil.copy(Path(femcore.__file__).with_name("compiled.py"), root)
    head = "from femcore.compiled import kernel\n"
    (root / "materials" / "law.py").write_text(head + "@kernel\ndef law():\n    return 1\n")
    caller = "from femcore.materials.law import law\n@kernel\ndef bar():\n    return law()\n"
    (root / "elements" / "bar.py").write_text(head + caller)
    return root


def call_kernel(package, before="", **environment):
    """The kernel's answer and its number of cache hits, in a new process."""
    script = (
        "import sys; sys.meta_path[:] = [f for f in sys.meta_path if 'editable' not in repr(f).lower()]\n"
        f"from femcore.elements.bar import bar\n{before}\nprint(bar(), sum(bar.stats.cache_hits.values()))"
    )
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA_")}
    output = subprocess.check_output(
        [sys.executable, "-B", "-c", script], cwd=package.parent, env=inherited | environment, text=True
    )
    return tuple(map(int, output.split()))


def test_cache_is_used_and_follows_an_edit_to_a_callee(package):
    """Pitfall: compile kernels once, but never run stale ones."""
    assert call_kernel(package) == (1, 0)
    assert call_kernel(package) == (1, 1)
    law = package / "materials" / "law.py"
    law.write_text(law.read_text().replace("return 1", "return 2"))
    assert call_kernel(package) == (2, 0)


def test_kernels_run_where_no_cache_can_be_written(package):
    """Pitfall: installation fails without a writable compilation cache.

    Files stand where the folders would go, which stops a privileged user too.
    """
    blocked = package.parent / "blocked"
    for path in (blocked, package / "materials" / "__pycache__", package / "elements" / "__pycache__"):
        path.touch()
    homes = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(blocked))
    assert call_kernel(package, **homes) == (1, 0)
    assert not list(package.parent.rglob("*.nbi"))


def test_kernels_run_when_saving_the_cache_fails(package):
    """Pitfall: installation fails without a writable compilation cache."""
    read_only = "import os\ndef refuse(*paths): raise PermissionError\nos.replace = refuse"
    assert call_kernel(package, read_only) == (1, 0)
    assert not list(package.parent.rglob("*.nbi"))
