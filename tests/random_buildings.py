"""Seeded irregular concrete buildings, with hinges derived from their bars, and every option of a push."""

import numpy as np


def _section(random, b, h):
    top, bottom = (f"{random.integers(2, 5)}d{random.choice([12, 14, 16, 20])}" for _ in range(2))
    stirrups = {"diameter": float(random.choice([0.006, 0.008])), "spacing": random.uniform(0.1, 0.25)}
    bars = {"top": top, "bottom": bottom}
    return {"shape": "rectangle", "b": b, "h": h, "bars": bars, "cover": 0.025, "stirrups": stirrups}


def random_building(seed, steps=30):
    """Model data in kN and m."""
    random = np.random.default_rng(seed)
    plane = random.random() < 0.5
    nx, ny, nz = random.integers(1, 5), 0 if plane else random.integers(1, 3), random.integers(1, 4)
    levels = np.cumsum([0, *random.uniform(2.8, 4, nz)])
    rigid = bool(random.random() < 0.6)
    member = {"material": "concrete", "hinges": "rc"}
    data = {
        "materials": {
            "concrete": {"fc": 1e3 * random.choice([5, 10, 20, 30]), "fy": 4e5, "unit_weight": 25},
            "steel": {"E": 2e8, "nu": 0.3},
        },
        "sections": {
            "beam": _section(random, 0.3, random.uniform(0.4, 0.6)),
            "rod": {"A": random.uniform(1e-4, 6e-4)},
        },
        "hinges": {
            "rc": {"type": "concrete", "code": str(random.choice(["ntc2018", "ec8"]))},
            "rod": {"n": [[0, 100], [0.03, 110], [0.03, 0]]},
        },
        "grid": {
            "x": np.cumsum([0, *random.uniform(3, 5.5, nx)]),
            "y": np.cumsum([0, *random.uniform(3, 5, ny)]),
        },
        "storeys": {
            f"s{k}": {"level": level, "diaphragm": rigid and k > 0} for k, level in enumerate(levels)
        },
        "beams": {"girders": {"section": "beam", **member}},
        "columns": {},
        "supports": {"s0": "fixed"},
        "loads": {
            "dead": {"self_weight": True, "members": [{"member": "girders", "wz": -random.uniform(5, 22)}]}
        },
        "mass_from": "dead",
        "spectra": {"site": {"ag": 0.2, "F0": 2.5, "Tc_star": 0.3, "soil": "C"}},
    }
    for line in range(1, nx + 2):
        data["sections"][f"c{line}"] = _section(random, *random.uniform(0.3, 0.55, 2))
        data["columns"][f"line{line}"] = {"x": line, "section": f"c{line}", **member}
    if random.random() < 0.3:
        brace = {"section": "rod", "material": "steel", "type": "tension_only", "hinges": "rod"}
        data["members"] = {f"rod{a}": {"nodes": [f"A{a}@s0", f"A{3 - a}@s1"], **brace} for a in (1, 2)}
    if random.random() < 0.2:
        data["supports"]["s0"] = ["ux", "uy", "rx", "ry", "rz"]
        data["springs"] = {"s0": {"uz": {"k": 1e5, "resists": "negative"}}}
    pattern = str(random.choice(list("ABCDEEFGH")))
    push = {
        "type": "pushover",
        "gravity": "dead",
        "pattern": pattern,
        "direction": str(random.choice(["+x", "-x"] if plane else ["+x", "-x", "+y", "-y"])),
        "target": 0.03 * levels[-1],
        "steps": steps,
        "second_order": bool(random.random() < 0.5),
        "on_failure": "restart" if random.random() < 0.1 else "redistribute",
    }
    push |= {"spectrum": "site"} if pattern in "CDGH" else {}
    push |= {} if plane else {"eccentricity": 0.05, "orthogonal": float(random.choice([0, 0.3]))}
    return data | {"analyses": {"push": push}} | ({"plane": "xz"} if plane else {})
