"""The peak and the ultimate point of a capacity curve."""

import numpy as np

from femcore.arrays import Flags, Floats
from femcore.results.records import Capacity, PushoverResult

REVERSIBLE = ("slack", "contact", "open", "close", "hinge", "uplift")  # events that do no damage
BLIP = 0.01  # of the peak
_LANDMARKS = ("drop", "peak", "ultimate", "mechanism")


def peak_step(base_shear: Floats) -> int:
    """The first step at the greatest base shear; on a plateau, its start."""
    return int(np.argmax(base_shear >= base_shear.max() * (1 - 1e-7)))


def blip_of(push: PushoverResult) -> float:
    """The share of the peak under which a dip in the curve is no loss of strength.

    Rocking blocks snap when a hinge passes from one joint to the next, as at the keystone of an arch that has
    spread. If nothing is damaged, that is no collapse.
    """
    if push.joints is None or not push.second_order:
        return BLIP
    half = int(np.argmax(push.base_shear >= 0.5 * push.base_shear.max()))
    intact = all(event.kind in (*REVERSIBLE, *_LANDMARKS) for event in push.events if event.step <= half)
    return 0.4 if intact else BLIP


def ultimate_point(
    displacement: Floats, base_shear: Floats, sudden: Flags, drop: float, status: str, blip: float = BLIP
) -> tuple[Capacity, int] | None:
    """Where the shear first falls by ``drop`` from its greatest value so far, and the step there.

    A fall to under ``blip`` times a later peak, as when slack parts take up their play, does not count.
    In a sudden fall that is the point before it. Where the control point has turned back, its furthest
    displacement counts. A curve that never falls so far ends with its mechanism or with the run, and a
    numerical stop is no capacity at all.
    """
    floor = (1 - drop) * np.maximum.accumulate(base_shear)
    furthest = np.maximum.accumulate(displacement)
    fallen = np.flatnonzero(
        (base_shear <= floor * (1 + 1e-6)) & (floor > min(blip, 0.5 * (1 - drop)) * abs(base_shear.max()))
    )
    if len(fallen):
        step = int(fallen[0])
        before, after = base_shear[step - 1], base_shear[step]
        share = 0.0 if sudden[step] else min((before - floor[step]) / (before - after), 1.0)
        reached = displacement[step - 1] + share * (displacement[step] - displacement[step - 1])
        point = Capacity(
            float(max(reached, furthest[step - 1])), float(before + share * (after - before)), "strength_drop"
        )
        return point, step - int(sudden[step])
    if status == "not_converged":
        return None
    reason = "mechanism" if status == "mechanism" else "end_of_run"
    return Capacity(float(furthest[-1]), float(base_shear[-1]), reason), len(base_shear) - 1
