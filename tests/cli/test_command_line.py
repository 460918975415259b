"""The command as scripts and people see it: streams, files and exit statuses."""

import json
import os
import signal
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from results.result_cases import (
    BUILDING,
    PORTAL,
    SEMICIRCLE_WEIGHT,
    TIED_ARCH,
    add_semicircle,
    cantilever,
    cross_braced_portal,
    dry_arch,
    line_model,
    masonry,
    plastic_cantilever,
    simple_beam,
    solved,
    thin_arch,
)

import femcore
from femcore import Model, Results
from femcore.analyses import runner
from femcore.view.scene import figure


def files():
    return sorted(path.name for path in Path().iterdir())


def test_run_prints_a_summary_and_writes_results_and_chart(command):
    status, out, _ = command("run", PORTAL)
    assert status == 0
    assert out.startswith("Portal\nFour column hinges")
    assert "period (s)" in out
    assert any(line.split()[:3:2] == ["push", "133.3"] for line in out.splitlines())
    assert files() == ["format-1-capacity.png", "format-1.vtkhdf"]


def test_json_is_all_there_is_on_standard_output(command):
    status, out, err = command("run", PORTAL, "--json", "-o", "out.vtkhdf")
    assert status == 0
    assert json.loads(out) == Results.load("out.vtkhdf").summary()
    assert "push" in err
    assert files() == ["out.vtkhdf"]


@pytest.mark.parametrize(("flags", "drawn"), [(["--json", "--chart"], True), (["--no-chart"], False)])
def test_the_chart_can_be_asked_for_or_declined(command, flags, drawn):
    Path("out").mkdir()
    assert command("run", PORTAL, "-o", "out/a.vtkhdf", *flags)[0] == 0
    assert Path("out/a-capacity.png").exists() == drawn


def test_a_set_has_one_row_per_run_and_each_note_once(command, monkeypatch):
    results = solved(BUILDING)
    runs = {name: replace(run, notes=("Said by all.",)) for name, run in results["code"].runs.items()}
    noted = Results(results.model, {**results, "code": replace(results["code"], runs=runs)})
    monkeypatch.setattr(runner, "run", lambda *_, **__: noted)
    monkeypatch.setenv("COLUMNS", "40")
    _, out, _ = command("run", BUILDING, "--no-chart")
    assert out.count("Said by all.") == 1
    rows = [line for line in out.splitlines() if " target " in line]
    assert len(rows) == 16
    assert "…" not in out


def test_only_and_modes(command):
    status, out, err = command("run", PORTAL, "--json", "--only", "gravity", "--modes", "1")
    summary = json.loads(out)
    assert (status, list(summary), len(summary["modes"]["periods"])) == (0, ["gravity", "modes"], 1)
    assert "takes the place" in err


def test_an_analysis_that_does_not_converge_exits_3_and_keeps_its_steps(command, monkeypatch):
    results = solved(PORTAL)
    stopped = Results(results.model, {"push": replace(results["push"], status="not_converged")})
    monkeypatch.setattr(runner, "run", lambda *_, **__: stopped)
    status, out, err = command("run", PORTAL)
    assert status == 3
    assert "push did not converge" in err
    assert any(line.split()[:5] == ["push", "not_converged", "-", "-", "-"] for line in out.splitlines())
    assert Results.load("format-1.vtkhdf") == stopped


@pytest.mark.parametrize("verb", ["run", "check", "view"])
@pytest.mark.parametrize("content", [None, b"", b"[nodes", b"\xff\xfe\x00", b"[nodse]", b"\x89HDF\r\n\x1a\n"])
def test_a_bad_file_exits_2_and_is_named(command, verb, content):
    if content is not None:
        Path("bad.toml").write_bytes(content)
    status, out, err = command(verb, "bad.toml")
    assert (status, out) == (2, "")
    assert "bad.toml" in err
    assert set(files()) <= {"bad.toml"}


@pytest.mark.parametrize("verb", ["run", "check"])
def test_a_mechanism_is_refused_with_the_node_that_moves(command, verb):
    model = line_model((0, 0, 3))
    model.add_support("A", "pinned")
    model.add_load("down", node="B", fz=-1)
    model.add_analysis("static", "static", load="down")
    model.save("loose.toml")
    status, out, err = command(verb, "loose.toml", "--json")
    assert (status, out) == (2, "")
    assert all(word in err for word in ("loose.toml", "B", "ux"))


def test_nothing_to_run_and_unknown_analyses_are_refused(command):
    cantilever().save("idle.toml")
    assert command("run", "idle.toml")[0] == 2
    status, _, err = command("run", PORTAL, "--only", "pusch")
    assert (status, "pusch" in err, files()) == (2, True, ["idle.toml"])


@pytest.mark.parametrize("output", ["none/out.vtkhdf", ".", "beam.toml", "alias.vtkhdf"])
def test_a_bad_output_is_refused_before_solving(command, monkeypatch, output):
    simple_beam().save("beam.toml")
    os.link("beam.toml", "alias.vtkhdf")
    monkeypatch.setattr(runner, "run", lambda *_, **__: pytest.fail("solved first"))
    status, _, err = command("run", "beam.toml", "-o", output)
    assert (status, "Cannot write" in err) == (2, True)
    assert Model.load("beam.toml") == simple_beam()


def test_check_reports_totals_and_writes_nothing(command):
    status, out, _ = command("check", PORTAL, "--json")
    report = json.loads(out)
    assert (status, report["counts"]["members"], report["total_mass"]["x"]) == (0, 3, 20)
    assert report["load_totals"]["storm"] == pytest.approx([30, 0, -60, 0, 30 * 3 + 60 * 3, 0])
    assert ["storm", "30", "0", "-60", "0", "270", "0"] in map(
        str.split, command("check", PORTAL)[1].split("\n")
    )
    assert files() == []


def test_view_draws_from_a_result_file_and_refuses_plainly(command):
    solved(PORTAL).save("portal.vtkhdf")
    assert command("view", "portal.vtkhdf", "--show", "curve", "--png", "curve.png")[0] == 0
    assert Path("curve.png").read_bytes().startswith(b"\x89PNG")
    status, _, err = command("view", "portal.vtkhdf", "--step", "9999", "--png", "hinges.png")
    assert (status, "no step 9999" in err) == (2, True)


@pytest.mark.parametrize("option", ["--help", "--version"])
def test_help_and_version_load_nothing_heavy(option):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "femcore", option],
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "vtkmodules", "pyvista", "pint", "scipy", "matplotlib", "h5py"}
    assert (femcore.__version__ if option == "--version" else "check") in done.stdout


def test_user_text_is_printed_as_typed_even_on_an_ascii_console(tmp_path):
    model = Model.from_dict(cantilever("[/bold]").to_dict() | {"title": "[red]Città :smile:"})
    model.add_analysis("[/x]", "static", load="[/bold]")
    model.save(tmp_path / "odd.toml")
    done = subprocess.run(
        [sys.executable, "-m", "femcore", "run", "odd.toml"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        capture_output=True,
        check=True,
    )
    assert all(text in done.stdout for text in (rb"[red]Citt\xe0 :smile:", b"[/x]", b"[/bold]"))


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_is_clean_and_leaves_the_earlier_file(tmp_path):
    (tmp_path / "building.vtkhdf").write_bytes(b"earlier")
    with subprocess.Popen(
        [sys.executable, "-m", "femcore", "run", BUILDING],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    ) as child:
        next(line for line in child.stderr if line.endswith("...\n"))
        child.send_signal(signal.SIGINT)
        out, err = child.communicate()
    assert (child.returncode, out, "Traceback" in err) == (130, "", False)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"earlier"]


def run_on(command, monkeypatch, results, *flags):
    """Run the command with the solver's answer given."""
    monkeypatch.setattr(runner, "run", lambda *_, **__: results)
    return command("run", TIED_ARCH, "--no-chart", *flags)


def rows_of(out, *first):
    return [line.split() for line in out.splitlines() if tuple(line.split()[: len(first)]) == first]


def test_an_arch_is_summed_up_for_an_engineer(command):
    status, out, _ = command("run", TIED_ARCH)
    results = Results.load("blocks-1.vtkhdf")
    push, limit = results["push"], results["limit"]
    assert status == 0
    assert "Load 'dead': it stands." in out
    (row,) = rows_of(out, "push", push.status)
    assert row[4:6] == [figure(push.multiplier), figure(limit.multiplier)]
    assert any(figure(push.no_tension.multiplier) in row for row in rows_of(out, "without", "tension"))
    arch = limit.arches["nave"]
    margins = (arch.least_thrust, arch.greatest_thrust, 0.35, arch.least_thickness, arch.geometric_factor)
    assert ["nave", *map(figure, margins)] in rows_of(out, "nave")
    assert ", ".join(f"{interface} {face}" for interface, face in arch.hinges) in out
    assert f"Tie rod: {figure(limit.joints.tie_forces[0])} kN" in out
    assert command("view", "blocks-1.vtkhdf", "--show", "thrust", "--analysis", "push", "--no-tension",
                   "--arch", "nave", "--png", "thrust.png")[0] == 0  # fmt: skip
    assert "thrust.png" in files()


def test_the_vertical_forces_of_an_arch_are_printed_as_half_its_weight(command, monkeypatch):
    _, out, _ = run_on(command, monkeypatch, dry_arch())
    assert rows_of(out, "nave")[0][3:] == [figure(SEMICIRCLE_WEIGHT / 2)] * 2


def test_an_arch_that_falls_is_an_answer(command, monkeypatch):
    dry, bonded = thin_arch(0), thin_arch(150)  # before the solver is replaced
    status, out, _ = run_on(command, monkeypatch, dry)
    assert status == 0
    assert "it does not stand" in out
    assert "dead: No equilibrium exists" in out
    assert out.count("Mechanism of nave: hinges at") == 3
    assert "Without joint tension it does not stand" in run_on(command, monkeypatch, bonded)[1]


@pytest.mark.parametrize(("ending", "expected"), [("unbounded", 0), ("not_converged", 3)])
def test_the_exit_status_of_a_limit_analysis(command, monkeypatch, ending, expected):
    results = plastic_cantilever()
    nothing = dict.fromkeys(("base_shear", "multiplier", "mechanism", "member_forces"))
    ended = Results(results.model, {"limit": replace(results["limit"], status=ending, **nothing)})
    status, out, err = run_on(command, monkeypatch, ended)
    assert (status, "did not converge" in err) == (expected, bool(expected))
    assert rows_of(out, "limit", ending)[0][2] == "-"


def test_a_comparison_that_fails_is_only_warned_of(command, monkeypatch):
    results = thin_arch(150)
    push = replace(results["push"], no_tension=replace(results["push"].no_tension, status="not_converged"))
    status, _, err = run_on(command, monkeypatch, Results(results.model, {"push": push}))
    assert status == 0
    assert "warning: push: The run without joint tension beside it did not converge" in err


def test_ties_are_not_listed_as_plastic_hinges(command, monkeypatch):
    _, out, _ = run_on(command, monkeypatch, cross_braced_portal())
    assert "Plastic hinges in the mechanism (2): AB i my, DC i my." in out
    assert "Yielding in the mechanism: up." in out
    assert "Slack in the mechanism: down." in out
    assert out.count("down") == 1


def test_the_heading_counts_only_blocks_that_can_move(command):
    model = masonry()
    for name, x in (("west", -2.5), ("east", 2.5)):
        pier = {"x": x, "width": 1, "height": 2, "courses": 2}
        model.add_blocks(name, pier=pier, depth=1, material="brick", joint="mortar")
    add_semicircle(model, span=None, rise=1, springings=["west", "east"])
    model.save("piers.json")
    assert "blocks 13, joints 14;" in command("check", "piers.json")[1]


def test_round_off_in_a_tie_is_printed_as_zero(command, monkeypatch):
    results = solved(TIED_ARCH)
    joints = replace(results["limit"].joints, tie_forces=np.array([-1.4e-14]))
    slack = Results(results.model, {"limit": replace(results["limit"], joints=joints)})
    assert "Tie rod: 0 kN" in run_on(command, monkeypatch, slack)[1]


def test_a_note_of_several_analyses_is_printed_once_and_then_referred_to(command, monkeypatch):
    results = plastic_cantilever()
    notes = {"one": ("Shared.", "First only."), "two": ("Second only.", "Shared.")}
    noted = {name: replace(results["limit"], notes=own) for name, own in notes.items()}
    _, out, _ = run_on(command, monkeypatch, Results(results.model, noted))
    assert [line.strip() for line in out.splitlines() if "Note" in line] == [
        "Note 1: Shared.",
        "Note 2: First only.",
        "Note 3: Second only.",
        "Notes above that apply here too: 1.",
    ]
