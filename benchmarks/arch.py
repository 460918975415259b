"""Time the pushover of two arches, with 17 and 170 blocks, against that of the 6x4x4 frame.

    python benchmarks/arch.py --repeats 5

All take turns in one process, and each one's best wall time counts, from the model's data to the result in
memory, with the kernels already compiled. An arch's time includes all that a user gets by default: the limit
analysis, and the run without tension if its joints have any. The exit status is 1 if a push misses its target
or its limit load. The times only give verdicts.
"""

import gc
import sys
import time

import frame
from frame import Timing

import femcore

FRAME, BLOCKS = (6, 4, 4), (17, 170)
GROWTH = 20  # the most that ten times the blocks should cost
AGREEMENT = 0.005
# "corners" is examples/nave-vault.toml as found, under pattern B. "layer" is examples/arch.py.
ARCHES = {
    "corners": {
        "brick": {"E": 5e7, "G": 2e7},
        "mortar": {"kn": 1e8, "ks": 4.167e7, "ft": 150, "contact": "corners", "tension": "ductile"},
        "ring": {"rise": 2.4, "thickness": 0.11},
        "push": {"pattern": "B", "target": 0.001},
    },
    "layer": {
        "brick": {"E": 1.5e6, "G": 5e5},
        "mortar": {"kn": 1e8, "ks": 4e7},
        "ring": {"rise": 2.0, "thickness": 0.18},
        "push": {"pattern": "E", "target": 0.02},
    },
}


def arch(kind, blocks):
    """The model's data. Joints stiffen with their number, so that the arch as a whole stays the same."""
    keys = ARCHES[kind]
    stiffness = {key: keys["mortar"][key] * blocks / BLOCKS[0] for key in ("kn", "ks")}
    ring = {"shape": "circular", "span": 5.5, "depth": 0.5, "blocks": blocks, **keys["ring"]}
    return {
        "plane": "xz",
        "mass_from": "dead",
        "materials": {
            "brick": {"type": "masonry", "unit_weight": 18, **keys["brick"]},
            "mortar": {"type": "joint", **keys["mortar"], **stiffness},
        },
        "arches": {"vault": {"material": "brick", "joint": "mortar", **ring}},
        "loads": {"dead": {"self_weight": True}},
        "analyses": {"push": {"type": "pushover", "gravity": "dead", "control": "vault", **keys["push"]}},
    }


def run_arch(kind, blocks):
    data = arch(kind, blocks)
    gc.collect()
    started = time.perf_counter()
    push = femcore.run(femcore.Model.from_dict(data))["push"]
    seconds = time.perf_counter() - started
    if push.status != "target":
        return Timing(float("nan"), seconds, f"ended as {push.status}")
    limit = push.limit.multiplier if push.limit else None
    if limit is None or not abs(push.multiplier / limit - 1) <= AGREEMENT:
        return Timing(push.multiplier, seconds, f"misses the limit multiplier, {limit}")
    return Timing(push.multiplier, seconds)


def measure(repeats):
    """The best run of the frame, and of each arch by kind and number of blocks."""
    frame.run_femcore((2, 2, 2), "pushover")
    for kind in ARCHES:
        run_arch(kind, BLOCKS[0])
    frames, arches = [], {(kind, blocks): [] for kind in ARCHES for blocks in BLOCKS}
    for _ in range(repeats):
        frames.append(frame.run_femcore(FRAME, "pushover"))
        for case, runs in arches.items():
            runs.append(run_arch(*case))

    def best(runs):
        return min(runs, key=lambda run: (bool(run.stopped), run.seconds))

    return best(frames), {case: best(runs) for case, runs in arches.items()}


def report(reference, arches):
    """The lines to print, and whether every run finished. A run that stopped gives no ratio."""
    name, (few, many) = "x".join(map(str, FRAME)), BLOCKS
    lines = ["| Pushover | Multiplier | Time (s) |", "|---|--:|--:|"]
    lines += [f"| frame {name} | - | {reference.seconds:.3g} |"]
    runs = {f"{kind}, {blocks} blocks": run for (kind, blocks), run in arches.items()}
    lines += [f"| {case} | {run.answer:.4f} | {run.seconds:.3g} |" for case, run in runs.items()]
    lines += [""]
    for kind in ARCHES:
        for words, over, under, most in (
            (f"{few} blocks over the frame", arches[kind, few], reference, 1),
            (f"{many} blocks over {few}", arches[kind, many], arches[kind, few], GROWTH),
        ):
            if not over.stopped and not under.stopped:
                ratio = over.seconds / under.seconds
                verdict = "met" if ratio <= most else "MISSED"
                lines += [f"{kind}: {words}: {ratio:.3g} (target: at most {most}, {verdict})."]
    stopped = [(case, run.stopped) for case, run in ({"frame": reference} | runs).items() if run.stopped]
    return lines + [f"FAILED {case}: it {why}." for case, why in stopped], not stopped


def main(arguments=None):
    return frame.best_of(__doc__, 5, lambda repeats: report(*measure(repeats)), arguments)


if __name__ == "__main__":
    sys.exit(main())
