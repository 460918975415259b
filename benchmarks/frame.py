"""Time femcore and OpenSeesPy on the same frame, and check that their answers agree.

    python benchmarks/frame.py --size 10x10x10 --jobs static modal --repeats 3

The two take turns in one process, and each one's best wall time counts. Both times include building the
model: femcore's runs from the model's data to the result in memory, with its kernels already compiled.
The exit status is 1 if an answer is off by more than 0.1 % or femcore does not finish.
"""

import argparse
import gc
import os
import platform
import sys
import time
from dataclasses import dataclass
from importlib import metadata
from pathlib import Path

import frame_model

import femcore

AGREEMENT = 1e-3
JOBS = {
    "static": "roof corner (mm)",
    "modal": "first period (s)",
    "pushover": "final base shear (kN)",
    "plastic": "final base shear (kN)",
}
# Recorded from OpenSeesPy 3.7.1, so that femcore is checked even where the peer is not installed.
RECORDED = {
    (6, 4, 4): {"static": 6.41518, "modal": 0.590015, "pushover": 8334.8, "plastic": 6971.2},
    (10, 10, 10): {"static": 45.1308, "modal": 1.509788, "pushover": 26986.6, "plastic": 21352.9},
    (20, 20, 20): {"static": 194.383, "modal": 3.091035},
}


@dataclass(frozen=True)
class Timing:
    """One run. ``stopped`` says why it did not finish, and is empty if it did."""

    answer: float
    seconds: float
    stopped: str = ""


def load_peer():
    """The OpenSeesPy side and an empty string, or None and the reason."""
    try:
        import opensees_frame
    except (ImportError, RuntimeError) as error:  # it raises RuntimeError when a shared library is missing
        return None, str(error)
    return opensees_frame, ""


def run_femcore(size, job):
    data = frame_model.frame(*size, job)
    gc.collect()
    started = time.perf_counter()
    result = femcore.run(femcore.Model.from_dict(data))[job]
    seconds = time.perf_counter() - started
    if job == "static":
        return Timing(1000 * float(result.displacement(".".join(map(str, size)))[0]), seconds)
    if job == "modal":
        return Timing(float(result.periods[0]), seconds)
    stopped = "" if result.status == "target" else f"ended as {result.status}"
    return Timing(float(result.base_shear[-1]), seconds, stopped)


def run_peer(peer, size, job):
    gc.collect()
    started = time.perf_counter()
    answer, stopped = peer.solve(*size, job)
    return Timing(answer, time.perf_counter() - started, stopped)


def measure(peer, size, job, repeats):
    """The best run of femcore and that of the peer, or None without one."""
    run_femcore((2, 2, 2), job)
    if peer:
        run_peer(peer, (3, 3, 3), job)
    ours, theirs = [], []
    for _ in range(repeats):
        ours.append(run_femcore(size, job))
        if peer:
            theirs.append(run_peer(peer, size, job))
    return tuple(
        min(runs, key=lambda run: (bool(run.stopped), run.seconds), default=None) for runs in (ours, theirs)
    )


def faults(job, ours, theirs, recorded):
    """What is wrong with the answers. A peer that stopped early has no final answer to compare."""
    found = [f"{job}: femcore {ours.stopped}."] if ours.stopped else []
    peers = theirs.answer if theirs and not theirs.stopped else None
    for name, answer, other_name, other in (
        ("femcore", ours.answer, "OpenSeesPy", peers),
        ("femcore", ours.answer, "the recorded answer", recorded),
        ("OpenSeesPy", peers, "the recorded answer", recorded),
    ):
        if answer is not None and other is not None and not abs(answer - other) <= AGREEMENT * abs(other):
            found.append(f"{job}: {name} gives {answer:.6g}, but {other_name} {other:.6g}.")
    return found


def table_row(job, ours, theirs, recorded):
    cells = [f"{job}, {JOBS[job]}"]
    cells += [f"{run.answer:.6g}{' (stopped)' * bool(run.stopped)}" if run else "-" for run in (ours, theirs)]
    cells += ["-" if recorded is None else f"{recorded:.6g}"]
    cells += [f"{run.seconds:.3g}" if run else "-" for run in (ours, theirs)]
    finished = theirs and not theirs.stopped and not ours.stopped
    cells += [f"{theirs.seconds / ours.seconds:.3g}" if finished else "-"]
    return f"| {' | '.join(cells)} |"


def machine(peer):
    """The hardware and the versions."""
    processor, information = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    if information.exists():
        names = [line for line in information.read_text().splitlines() if line.startswith("model name")]
        processor = names[0].partition(":")[2].strip() if names else processor
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    versions = [f"femcore {femcore.__version__}", f"Python {platform.python_version()}"]
    versions += [f"{name} {metadata.version(name)}" for name in ("numpy", "scipy", "numba", "rslab")]
    versions += [f"OpenSeesPy {peer.version()}"] if peer else []
    return f"{processor}, {cores} cores, {platform.system()}. {', '.join(versions)}."


def _count(text):
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of at least 1")
    return int(text)


def best_of(description, repeats, measured, arguments):
    """The command of a benchmark whose ``measured(repeats)`` gives its lines and whether it finished."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--repeats", type=_count, default=repeats, help=f"runs of each model ({repeats})")
    repeats = parser.parse_args(arguments).repeats
    print(f"Best of {repeats}. {machine(None)}\n", flush=True)
    lines, finished = measured(repeats)
    print(*lines, sep="\n")
    return 0 if finished else 1


def _size(text):
    counts = text.split("x")
    if len(counts) != 3:
        raise argparse.ArgumentTypeError(f"write bays in X, bays in Y and storeys as 6x4x4, not {text!r}")
    return tuple(map(_count, counts))


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--size", type=_size, default="6x4x4", help="bays in X, in Y, and storeys (6x4x4)")
    parser.add_argument("--jobs", nargs="+", choices=JOBS, default=list(JOBS), help="which to run (all)")
    parser.add_argument("--repeats", type=_count, default=9, help="runs of each program per job (9)")
    options = parser.parse_args(arguments)
    size, (peer, why_not) = options.size, load_peer()

    print(f"Frame {'x'.join(map(str, size))}, best of {options.repeats}. {machine(peer)}\n")
    print("| Job | femcore | OpenSeesPy | Recorded | femcore (s) | OpenSeesPy (s) | OpenSeesPy / femcore |")
    print("|---|--:|--:|--:|--:|--:|--:|", flush=True)
    remarks, wrong, checked = [], [], []
    if not peer:
        remarks.append(
            f"OpenSeesPy is not installed or does not load ({why_not}): pip install '.[benchmark]'."
        )
    for job in options.jobs:
        ours, theirs = measure(peer, size, job, options.repeats)
        recorded = RECORDED.get(size, {}).get(job)
        print(table_row(job, ours, theirs, recorded), flush=True)
        wrong += faults(job, ours, theirs, recorded)
        if theirs and theirs.stopped:
            remarks.append(f"{job}: OpenSeesPy {theirs.stopped}; its answer and time are those at the stop.")
        if recorded is None and (not theirs or theirs.stopped):
            remarks.append(f"{job}: there is nothing to check femcore's answer against.")
        else:
            checked.append(job)
    if checked and not wrong:
        remarks.append(f"The answers agree to {100 * AGREEMENT:g} %: {', '.join(checked)}.")
    print("", *remarks, *(f"FAILED {fault}" for fault in wrong), sep="\n")
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
