"""Random irregular frames finish unaided, prove their curves, and do not care how they are written.

FEMCORE_RANDOM_FRAMES sets how many are pushed. Run this file with Python for the count of each ending, with
the argument ``regular`` for frames full of ties.
"""

import collections
import multiprocessing
import os
import sys
from pathlib import Path

import pytest

import femcore

sys.path.insert(0, str(Path(__file__).parents[1]))

from frame_audit import audit
from random_buildings import random_building
from random_frames import model_data, random_frame, regular_frame

COUNT = int(os.environ.get("FEMCORE_RANDOM_FRAMES", "40"))
DELICATE = (42, 118, 162, 600)  # a corner just beside a stored point; forks among hinges, and within a member
REWRITES = (({"steps": 7}, 1.0), ({"shuffled": True}, 1.0), ({"millimetres": True}, 1e3))


def push(frame, **rewrite):
    return femcore.run(femcore.Model.from_dict(model_data(frame, **rewrite)))["push"]


def examine(frame):
    """The audited ending of one frame, and the most that rewriting it moves its peak or ultimate point."""
    result = push(frame)
    ending, shift = audit(frame, result), 0.0
    for rewrite, scale in REWRITES:
        other = push(frame, **rewrite)
        assert other.status != "not_converged", other.message
        assert (other.peak is None) == (result.peak is None)
        if result.peak is not None:
            for ours, theirs in (
                (result.peak.base_shear, other.peak.base_shear),
                (result.ultimate.displacement, other.ultimate.displacement),
            ):
                shift = max(shift, abs(theirs / scale - ours) / max(ours, 1e-9))
    return ending, shift


@pytest.mark.parametrize("seed", sorted({*range(COUNT), *DELICATE}))
def test_random_frame(seed):
    assert examine(random_frame(seed))[1] < 0.01


@pytest.mark.parametrize("seed", [*range(15), 115, 147])
def test_regular_frame_in_which_everything_ties(seed):
    assert examine(regular_frame(seed))[1] < 0.01


@pytest.mark.parametrize("seed", range(12))
def test_random_concrete_building(seed):
    """Derived hinges, braces, uplift and every pattern: the run ends for a reason, whatever its steps."""
    first, second = (
        femcore.run(femcore.Model.from_dict(random_building(seed, steps)))["push"] for steps in (30, 5)
    )
    for result in (first, second):
        assert result.status != "not_converged", result.message
        assert result.residual.max(initial=0) < 1e-6
        if result.status in ("mechanism", "unstable_under_gravity"):
            assert result.mechanism.driving_work >= result.mechanism.resisting_work * (1 - 1e-4)
    if first.peak:
        assert second.peak.base_shear == pytest.approx(first.peak.base_shear, rel=0.01)
        assert second.ultimate.displacement == pytest.approx(first.ultimate.displacement, rel=0.01)


def test_the_audit_notices_a_wrong_force():
    frame = random_frame(1)
    result = push(frame)
    result.member_forces.flags.writeable = True
    result.member_forces[3, 0, 1, 4] += 0.1
    with pytest.raises(AssertionError):
        audit(frame, result)


if __name__ == "__main__":
    draw = regular_frame if "regular" in sys.argv else random_frame
    with multiprocessing.Pool() as pool:
        found = dict(enumerate(pool.map(examine, map(draw, range(COUNT)), chunksize=5)))
    for ending, count in collections.Counter(ending for ending, _ in found.values()).most_common():
        print(f"{count:5d}  {ending}")
    shifts = sorted((shift, seed) for seed, (_, shift) in found.items())
    print("largest shifts:", ", ".join(f"{shift:.2e} (seed {seed})" for shift, seed in shifts[:-6:-1]))
