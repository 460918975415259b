"""Measure femcore's speed and memory, and write the tables and the chart of docs/performance.md.

    python benchmarks/speed.py                # everything, in about twenty minutes
    python benchmarks/speed.py targets start  # some parts

femcore and OpenSeesPy take turns, and each one's best time counts. The exit status is 1 if their answers
differ by more than 0.1 %, and then nothing is written. It needs Linux or macOS, and the `benchmark` extra.
"""

import argparse
import compileall
import gc
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import frame
import frame_model
from matplotlib.figure import Figure

import femcore

ROOT = Path(__file__).parents[1]
PAGE, EXAMPLES = ROOT / "docs" / "performance.md", ROOT / "examples"
SMALL, MEDIUM, LARGE = (6, 4, 4), (10, 10, 10), (20, 20, 20)
NAMES = {
    "pushover": "Pushover, hardening",
    "plastic": "Pushover, plastic",
    "modal": "30 modes",
    "static": "Static",
}
TARGETS = (  # job, size, the ratio aimed at, and runs of each program
    ("pushover", SMALL, 20, 9),
    ("pushover", MEDIUM, 20, 2),
    ("plastic", MEDIUM, 20, 2),
    ("modal", MEDIUM, 3, 5),
    ("modal", LARGE, 3, 2),
    ("static", MEDIUM, 2, 5),
    ("static", LARGE, 2, 2),
)
# The peer's pushover of the cubes of 4 and 8 bays stops early, so it gives no time or answer to compare.
SCALING = {"pushover": (3, 5, 6, 7, 10), "modal": (4, 6, 8, 11, 15), "static": (4, 6, 8, 11, 15)}


class Disagreement(Exception):
    """An answer is wrong, so its time means nothing."""


def table(header, rows):
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, cells))} |" for cells in lines)


def label(size):
    return " × ".join(map(str, size))


def verdict(met):
    return "met" if met else "**missed**"


def timed(work):
    gc.collect()
    started = time.perf_counter()
    outcome = work()
    return time.perf_counter() - started, outcome


def both(peer, size, job, repeats):
    """The best run of each program, once their answers are checked."""
    ours, theirs = frame.measure(peer, size, job, repeats)
    wrong = frame.faults(job, ours, theirs, frame.RECORDED.get(size, {}).get(job))
    if wrong or theirs.stopped:
        raise Disagreement(" ".join(wrong) or f"{job}: OpenSeesPy {theirs.stopped}.")
    return ours, theirs


def process(*command, **environment):
    """The seconds and the peak memory, in MB, of a command. A small parent stands between, since a child's
    peak starts at that of the process that it was forked from."""
    watch = (
        "import resource, subprocess, sys, time; started = time.perf_counter();"
        "subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL);"
        "print(time.perf_counter() - started, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    options = {"cwd": Path(__file__).parent, "env": os.environ | environment, "text": True}
    seconds, peak = subprocess.check_output(
        [sys.executable, "-c", watch, *map(str, command)], **options
    ).split()
    return float(seconds), int(peak) / (2**20 if sys.platform == "darwin" else 2**10)


def command(*arguments, **environment):
    return process(sys.executable, "-m", "femcore", *arguments, **environment)


def targets(peer, folder):
    rows = []
    for job, size, target, repeats in TARGETS:
        ours, theirs = both(peer, size, job, repeats)
        ratio = theirs.seconds / ours.seconds
        answers = [f"{run.answer:.6g}" for run in (ours, theirs)]
        times = [f"{run.seconds:.3g} s" for run in (ours, theirs)]
        rows.append(
            [
                f"{NAMES[job]}, {label(size)}",
                *answers,
                *times,
                f"{ratio:.3g}",
                target,
                verdict(ratio >= target),
            ]
        )
    scripts = (
        "import femcore, frame_model;"
        f"femcore.run(femcore.Model.from_dict(frame_model.frame(*{LARGE}, 'static')))",
        f"import opensees_frame; opensees_frame.solve(*{LARGE}, 'static')",
    )
    ours, theirs = (process(sys.executable, "-c", script)[1] for script in scripts)
    peaks = [f"{peak:.0f} MB" for peak in (ours, theirs)]
    rows.append(
        [
            f"Peak memory, static, {label(LARGE)}",
            "",
            "",
            *peaks,
            f"{theirs / ours:.2f}",
            1,
            verdict(ours <= theirs),
        ]
    )
    return table(
        ["Job", "femcore's answer", "OpenSeesPy's", "femcore", "OpenSeesPy", "Ratio", "Target", ""], rows
    )


def scaling(peer, folder):
    canvas = Figure((10, 3.4), layout="constrained")
    for axes, (job, sizes) in zip(canvas.subplots(1, 3), SCALING.items(), strict=True):
        members = [len(frame_model.frame(n, n, n, job)["members"]) for n in sizes]
        runs = [both(peer, (n, n, n), job, 3 if n < 9 else 2) for n in sizes]
        for column, (name, style) in enumerate((("femcore", "o-"), ("OpenSeesPy", "s--"))):
            colour = ("#0072B2", "#D55E00")[column]
            axes.loglog(members, [run[column].seconds for run in runs], style, color=colour, label=name)
        axes.set(title=NAMES[job], xlabel="members", ylabel="seconds")
        axes.set_xlim(100, 20_000)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set(major_formatter="{x:,g}", minor_formatter="")
        axes.grid(color="#E4E4E4")
        axes.legend(frameon=False)
    canvas.savefig(folder / "scaling.png", dpi=100)
    return "![Time against the number of members, for both programs](scaling.png)"


def buildings(peer, folder):
    """Each after a run that loads its kernels, and beside the peer's pushover of the small frame."""
    rows = []
    for title, file, only, threads in (
        ("The school: 16 pushovers and their assessment", "faenza-school", "verdict", None),
        ("The same on one thread", "faenza-school", "verdict", 1),
        ("The stone house: 16 pushovers, mechanisms and assessment", "masonry-house", "before", None),
        ("The nave vault: all 12 analyses", "nave-vault", None, None),
    ):
        model, ours, theirs = femcore.load(EXAMPLES / f"{file}.toml"), [], []
        for _ in range(2):
            seconds, results = timed(lambda: femcore.run(model, only, threads=threads))  # noqa: B023
            if not results.converged:
                raise Disagreement(f"{file} did not converge.")
            ours.append(seconds)
            theirs += [frame.run_peer(peer, SMALL, "pushover").seconds for _ in range(2)]
        rows.append([title, f"{min(ours):.3g}", f"{min(theirs):.3g}", f"{min(ours) / min(theirs):.2g}"])
    return table(["Job", "Seconds", f"OpenSeesPy's {label(SMALL)} pushover (s)", "Over that"], rows)


def large(peer, folder):
    rows = []
    for keep in (None, 20):
        data = frame_model.frame(*LARGE, "pushover")
        data["analyses"]["pushover"] |= {"keep": keep} if keep else {}
        (folder / "large.json").write_text(json.dumps(data))
        seconds, peak = command("run", folder / "large.json", "-o", folder / "large.vtkhdf", "--json")
        size = (folder / "large.vtkhdf").stat().st_size / 2**20
        title = f"`keep = {keep}`" if keep else "Every step"
        rows.append([title, f"{len(data['members']):,}", f"{seconds:.0f}", f"{peak:.0f}", f"{size:.0f}"])
    return table(["Stored", "Members", "Seconds", "Peak memory (MB)", "File (MB)"], rows)


def files(peer, folder):
    """A frame, and one ten times as long."""
    rows = {}
    for size in ((10, 10, 6), (104, 10, 6)):
        model = femcore.Model.from_dict(data := frame_model.frame(*size, "static"))
        results, path, stored = femcore.run(model), folder / "frame.toml", folder / "frame.vtkhdf"
        rows.setdefault("Members", []).append(len(data["members"]))
        for title, work, *arguments in (
            ("Write the model (s)", model.save, path),
            ("Read and validate it (s)", femcore.load, path),
            ("Validate its tables (s)", femcore.Model.from_dict, data),
            ("Write the results (s)", results.save, stored),
            ("Read them (s)", femcore.Results.load, stored),
        ):
            rows.setdefault(title, []).append(min(timed(lambda: work(*arguments))[0] for _ in range(3)))  # noqa: B023
    cells = [
        [title, *(f"{v:.3g}" if v < 100 else f"{v:,}" for v in pair), f"{pair[1] / pair[0]:.1f}"]
        for title, pair in rows.items()
    ]
    return table(["", "Short", "Long", "Ratio"], cells)


def start(peer, folder):
    """Whole processes, with Python's bytecode in place as an install leaves it."""
    for package in ("femcore", "analyses", "elements", "materials"):
        compileall.compile_dir(ROOT / package, quiet=2)
    run = ("run", EXAMPLES / "three-storey.toml", "-o", folder / "small.vtkhdf")
    jobs = {
        "`femcore --help`": ("--help",),
        "`femcore run`: static analysis of the three-storey frame": (*run, "--only", "gravity"),
        "With its modes, spectrum, pushover and limit analysis, as `--json`": (*run, "--json"),
        "The same as tables, with the chart": run,
    }
    times = {title: [] for title in ("base", *jobs)}
    for _ in range(7):
        times["base"].append(process(sys.executable, "-c", "import numba, scipy.sparse.linalg, h5py")[0])
        for title, arguments in jobs.items():
            times[title].append(command(*arguments)[0])
    for number, arguments in enumerate(list(jobs.values())[1:3]):
        first = "The first run, which compiles: " + ("static", "all its analyses")[number]
        times[first] = [command(*arguments, NUMBA_CACHE_DIR=str(folder / f"cache{number}"))[0]]
    base = min(times.pop("base"))
    rows = [['`python -c "import numba, scipy.sparse.linalg, h5py"`', f"{base:.2f}", "1"]]
    rows += [[title, f"{min(own):.2f}", f"{min(own) / base:.1f}"] for title, own in times.items()]
    return table(["Process", "Seconds", "Ratio"], rows)


def study(peer, folder):
    femcore.run(femcore.load(EXAMPLES / "masonry-house.toml"), "before")  # so that no worker compiles
    found = [femcore.study(EXAMPLES / "house-study.toml", folder / f"on{n}", workers=n) for n in (1, 2)]
    if found[0].table() != found[1].table():
        raise Disagreement("The study's table depends on the number of workers.")
    for path in found[1].files:
        if path.name == "fragility.png":
            path.rename(folder / path.name)
    rows = [
        [
            *(n, len(own.rows), sum(row.status == "done" for row in own.rows), f"{own.seconds:.0f}"),
            *(f"{3600 * len(own.rows) / own.seconds:.0f}", f"{found[0].seconds / own.seconds:.2f}"),
        ]
        for n, own in enumerate(found, 1)
    ]
    return table(["Workers", "Samples", "Converged", "Seconds", "Samples an hour", "Ratio"], rows)


PARTS = {part.__name__: part for part in (targets, scaling, buildings, large, files, start, study)}


def rewritten(page, name, text):
    """The page with one part replaced."""
    marked = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    if not marked.search(page):
        raise ValueError(f"The page has no part {name!r}.")
    return marked.sub(lambda found: f"{found[1]}{text}\n{found[2]}", page, count=1)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} (all)")
    names = parser.parse_args(arguments).parts or list(PARTS)
    if unknown := set(names) - PARTS.keys():
        parser.error(f"there is no part {min(unknown)!r}")
    peer, why_not = frame.load_peer()
    if not peer:
        parser.error(f"OpenSeesPy is not installed or does not load ({why_not}): pip install '.[benchmark]'")
    texts = {"machine": frame.machine(peer)}
    with tempfile.TemporaryDirectory() as scratch:
        try:
            for name in names:
                texts[name] = PARTS[name](peer, Path(scratch))
                print(texts[name], end="\n\n", flush=True)
        except Disagreement as fault:
            print(f"FAILED {fault}")
            return 1
        for picture in Path(scratch).glob("*.png"):
            if picture.stem in ("scaling", "fragility"):
                (PAGE.parent / picture.name).write_bytes(picture.read_bytes())
    page = PAGE.read_text(encoding="utf-8")
    for name, text in texts.items():
        page = rewritten(page, name, text)
    PAGE.write_text(page, encoding="utf-8")
    return 0


if __name__ == "__main__":
    sys.exit(main())
