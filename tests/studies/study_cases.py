"""Small models whose answers are known in closed form, for studies."""

import math

HEIGHT, INERTIA = 3.0, 2e-3
HAZARD = [
    [30, 0.058, 2.46, 0.27], [50, 0.073, 2.44, 0.28], [72, 0.085, 2.44, 0.29],
    [101, 0.098, 2.43, 0.29], [140, 0.112, 2.43, 0.30], [201, 0.130, 2.42, 0.31],
    [475, 0.180, 2.42, 0.32], [975, 0.230, 2.44, 0.33], [2475, 0.310, 2.46, 0.34],
]  # fmt: skip


def post():
    """A cantilever with a mass and a hinge."""
    return {
        "plane": "xz",
        "materials": {"c.30": {"E": "30 GPa", "nu": 0.2}},
        "sections": {"s": {"A": 0.1, "Iy": INERTIA}},
        "hinges": {"h": {"my": [[0, 90]]}},
        "nodes": {"A": [0, 0, 0], "B": [0, 0, HEIGHT]},
        "supports": {"A": "fixed"},
        "masses": {"B": {"ux": 10}},
        "members": {"m": {"nodes": ["A", "B"], "section": "s", "material": "c.30", "hinges": {"i": "h"}}},
        "loads": {"wind": {"nodes": [{"node": "B", "fx": 10}]}},
        "analyses": {
            "sway": {"type": "static", "load": "wind"},
            "modes": {"type": "modal", "modes": 1},
            "push": {"type": "pushover", "control": "B", "target": 0.1, "steps": 4},
        },
    }


def sway(modulus=30e6, force=10):
    return force * HEIGHT**3 / (3 * modulus * INERTIA)


def period(modulus=30e6, mass=10):
    return math.tau * math.sqrt(mass * HEIGHT**3 / (3 * modulus * INERTIA))


def wall(thickness=0.5):
    """A block that overturns at a multiplier of its thickness over its height, which is 4."""
    return {
        "site": {"soil": "A", "hazard": HAZARD},
        "analyses": {
            "wall": {
                "type": "mechanism",
                "axes": [{"start": [0, 0, 0], "end": [0, 1, 0]}],
                "loads": [{"point": [-thickness / 2, 0.5, 2], "force": [0, 0, -40]}],
                "confidence": 1.0,
                "q": 2.0,
            }
        },
    }
