"""Time the pushover of a masonry building of about 400 piers and spandrels against that of the 6x4x4 frame.

    python benchmarks/masonry.py --repeats 3

The two take turns in one process, and each one's best wall time counts, from the model's data to the result
in memory, with the kernels already compiled. The building is pushed past its ultimate point, until it has
lost 30 % of its peak. The exit status is 1 if either push stops short. The times only give a verdict.
"""

import gc
import sys
import time
from typing import NamedTuple

import frame

import femcore

FRAME, BUILDING = (6, 4, 4), (5, 4)
MOST = 5  # times the frame's cost
ROOM, DEPTH, STOREY = 6.0, 5.5, 3.3


def building(rooms=BUILDING[0], storeys=BUILDING[1]):
    """A brick block of flats, two rooms deep, with rigid floors and ties, in kN and m."""
    length, upper = rooms * ROOM, f"floor2..floor{storeys}"
    bays = [ROOM * room + at for room in range(rooms) for at in (1.6, 4.3)]
    window, door = {"width": 1.2, "height": 1.5, "sill": 0.9}, {"width": 1.0, "height": 2.2}

    def wall(start, end, thickness, *openings):
        thicknesses = [thickness + 0.12 * (storey < storeys / 2) for storey in range(storeys)]
        keys = {"material": "brick", "lintel": "concrete", "tie": {"force": 80}, "openings": list(openings)}
        return {"start": start, "end": end, "thickness": thicknesses, **keys}

    shops = {"at": bays, "width": 1.4, "height": 2.5, "storeys": "floor1"}
    walls = {
        "street": wall([0, 0], [length, 0], 0.38, shops, {"at": bays, "storeys": upper, **window}),
        "spine": wall([0, DEPTH], [length, DEPTH], 0.38, {"at": bays, **door}),
        "garden": wall([0, 2 * DEPTH], [length, 2 * DEPTH], 0.38, {"at": bays, **window}),
    }
    for line in range(rooms + 1):
        gable = line in (0, rooms)
        openings = (
            {"at": [1.6, 3.9, 7.1, 9.4], **window} if gable else {"at": [1.5 + 0.4 * line, 8.0], **door}
        )
        ends = [line * ROOM, 0], [line * ROOM, 2 * DEPTH]
        walls[f"cross{line}"] = wall(*ends, 0.38 if gable else 0.25, openings)
    floors = {
        name: {"outline": [[0, y], [length, y], [length, y + DEPTH], [0, y + DEPTH]], "span": "y"}
        for name, y in (("front", 0), ("back", DEPTH))
    }
    brick = {"E": 1.5e6, "G": 5e5, "fm": 3450, "tau0": 90, "unit_weight": 18, "confidence": 1.2}
    push = {"gravity": "dead", "pattern": "linear", "direction": "+x", "eccentricity": 0.05}
    push |= {"target": 0.01 * storeys * STOREY, "stop_at_drop": 0.3}
    return {
        "mass_from": "dead",
        "materials": {"brick": {"type": "masonry", **brick}},
        "storeys": {"ground": 0}
        | {f"floor{k}": {"level": k * STOREY, "diaphragm": True} for k in range(1, storeys + 1)},
        "walls": walls,
        "floors": floors,
        "loads": {"dead": {"self_weight": True, "floors": [{"floor": list(floors), "pz": -5.0}]}},
        "analyses": {"push": {"type": "pushover", **push}},
    }


class Push(NamedTuple):
    seconds: float
    panels: int
    steps: int
    events: int
    status: str
    past_ultimate: bool


def run_building(size):
    data = building(*size)
    gc.collect()
    started = time.perf_counter()
    push = femcore.run(femcore.Model.from_dict(data))["push"]
    seconds = time.perf_counter() - started
    past = (
        push.status != "not_converged" and push.ultimate is not None and push.ultimate.reason != "end_of_run"
    )
    return Push(seconds, len(push.panels.names), len(push.base_shear), len(push.events), push.status, past)


def measure(repeats):
    """The best run of the frame, and of the building."""
    frame.run_femcore((2, 2, 2), "pushover")
    run_building((1, 2))
    runs = [(frame.run_femcore(FRAME, "pushover"), run_building(BUILDING)) for _ in range(repeats)]
    return (min(own, key=lambda run: run.seconds) for own in zip(*runs, strict=True))


def report(reference, push):
    """The lines to print, and whether both runs finished. A run that stopped gives no ratio."""
    lines = [
        f"Frame {'x'.join(map(str, FRAME))}: {reference.seconds:.3g} s.",
        f"Building of {push.panels} panels: {push.seconds:.3g} s, {push.steps} steps, {push.events} events, "
        f"status {push.status}.",
    ]
    if reference.stopped:
        return [*lines, f"FAILED frame: it {reference.stopped}."], False
    if not push.past_ultimate:
        return [*lines, "FAILED building: it did not pass its ultimate point."], False
    ratio = push.seconds / reference.seconds
    verdict = "met" if ratio <= MOST else "MISSED"
    return [*lines, f"Building over frame: {ratio:.3g} (target: at most {MOST}, {verdict})."], True


def main(arguments=None):
    return frame.best_of(__doc__, 3, lambda repeats: report(*measure(repeats)), arguments)


if __name__ == "__main__":
    sys.exit(main())
