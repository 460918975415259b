"""Seeded irregular frames with mixed hinges, which can be rewritten in other units and another order."""

import itertools
from dataclasses import dataclass

import numpy as np

E, G = 30e6, 12.5e6
KINDS = ["plastic", "hardening", "softening", "capped", "drop", "brittle"]


@dataclass(frozen=True)
class Bar:
    """One member, in kN and m. Each backbone is a (positive, negative) pair of point lists."""

    i: str
    j: str
    A: float
    Iy: float
    Iz: float
    weight: float
    backbones: dict


@dataclass(frozen=True)
class Frame:
    """One random frame and its push."""

    plane: bool
    nodes: dict
    supports: dict
    bars: dict
    weights: dict
    masses: dict
    diaphragms: dict
    push: dict


def _backbone(random, strength, kind):
    ductile = random.uniform(0.003, 0.03)
    top = strength * random.choice([1.0, random.uniform(1.0, 1.25)])
    left = strength * random.choice([0.0, 0.2, random.uniform(0.1, 0.7)], p=[0.1, 0.4, 0.5])
    fall = 10 ** random.uniform(-2.7, -1.2)
    return {
        "plastic": [[0, strength]],
        "hardening": [[0, strength], [0.05, strength * random.uniform(1.02, 1.4)]],
        "softening": [[0, strength], [fall, left]],
        "capped": [[0, strength], [ductile, top], [ductile + fall, left]],
        "drop": [[0, strength], [ductile, top], [ductile, left]],
        "brittle": [[0, strength], [0, left]],
    }[kind]


def random_frame(seed):
    """Three in four are plane. Setbacks, uneven bays and storeys, and pinned bases make them irregular."""
    random = np.random.default_rng(seed)
    plane = random.random() < 0.75
    nx, ny = (random.integers(1, 5), 0) if plane else (random.integers(1, 3), random.integers(1, 3))
    nz = random.integers(1, 6 if plane else 4)
    x, y, z = (
        np.cumsum([0, *random.uniform(*size, n)])
        for size, n in (((3, 7), nx), ((3, 6), ny), ((2.7, 4.5), nz))
    )
    widths = np.maximum(nx - np.cumsum([0, 0, *(random.random(nz - 1) < 0.25)]), 1)
    mix = random.dirichlet([1.5, 1, 0.7, 1, 1, 0.4])
    uniform = random.random() < 0.15  # equal members, so that hinges tie
    nodes, supports, bars, weights, masses, drawn = {}, {}, {}, {}, {}, {}

    def bar(i, j, column):
        if not (uniform and column in drawn):
            b, h = random.uniform(0.3, 0.5), random.uniform(0.3, 0.65)
            strength = b * h * h * random.uniform(1800, 5000)
            kind = random.choice(KINDS, p=mix)
            points = _backbone(random, strength, kind)
            ratio = 1.0 if column else random.choice([1.0, random.uniform(0.5, 1.0)])
            backbones = {"my": ([[rotation, ratio * moment] for rotation, moment in points], points)}
            if column and not plane:
                backbones["mz"] = (_backbone(random, strength * b / h, kind),) * 2
            if random.random() < 0.15:
                shear = strength * random.uniform(0.4, 0.9)
                backbones["vz"] = ([[0, shear], [0, shear * random.uniform(0.2, 0.6)]],) * 2
            weight = 0.0 if column else random.uniform(5, 25)
            drawn[column] = (b * h, b * h**3 / 12, h * b**3 / 12, weight, backbones)
        bars[f"{i}-{j}"] = Bar(i, j, *drawn[column])

    for k, j, i in itertools.product(range(nz + 1), range(ny + 1), range(nx + 1)):
        if i > widths[k]:
            continue
        name = f"{i}.{j}.{k}"
        nodes[name] = (x[i], y[j], z[k])
        if k == 0:
            supports[name] = "pinned" if random.random() < 0.1 else "fixed"
            continue
        weights[name], masses[name] = random.uniform(0, 200), random.uniform(5, 25)
        bar(f"{i}.{j}.{k - 1}", name, True)
        for other in (f"{i - 1}.{j}.{k}", f"{i}.{j - 1}.{k}"):
            if other in nodes:
                bar(other, name, False)
    floors = {f"floor{k}": [name for name in nodes if name.endswith(f".{k}")] for k in range(1, nz + 1)}
    push = {
        "pattern": str(random.choice(["uniform", "linear", "modal"])),
        "direction": str(random.choice(["+x", "-x"] if plane else ["+x", "-x", "+y", "-y"])),
        "control": f"0.0.{nz}",
        "target": z[-1] * random.uniform(0.02, 0.05),
        "second_order": bool(random.random() < 0.5),
        "on_failure": "restart" if random.random() < 0.15 else "redistribute",
    }
    return Frame(plane, nodes, supports, bars, weights, masses, floors if random.random() < 0.5 else {}, push)


def regular_frame(seed):
    """Equal bays and equal hinges, so that everything ties; beams may be as stiff as in a shear frame."""
    random = np.random.default_rng(seed)
    plane = random.random() < 0.7
    nx, ny = (random.integers(1, 5), 0) if plane else (random.integers(1, 3), random.integers(1, 3))
    nz = random.integers(1, 5 if plane else 3)
    column = _backbone(random, 200.0, random.choice(KINDS))
    beam = column
    if random.random() >= 0.4:
        beam = _backbone(random, 200.0 * random.choice([0.5, 1, 2, 10]), random.choice(KINDS))
    line, weight = random.choice([0, 0, 15.0]), random.choice([0.001, 100, 300])
    inertia, area = random.choice([0.002, 0.004, 1e2]), random.choice([0.16, 100.0])
    hinges = dict.fromkeys(["my"] if plane else ["my", "mz"], (column, column))
    nodes, bars = {}, {}
    for k, j, i in itertools.product(range(nz + 1), range(ny + 1), range(nx + 1)):
        name, below = f"{i}.{j}.{k}", f"{i}.{j}.{k - 1}"
        nodes[name] = (5.0 * i, 5.0 * j, 3.0 * k)
        if k:
            bars[f"{below}-{name}"] = Bar(below, name, area, 0.002, 0.002, 0.0, hinges)
            for other in (f"{i - 1}.{j}.{k}", f"{i}.{j - 1}.{k}"):
                if other in nodes:
                    bars[f"{other}-{name}"] = Bar(
                        other, name, area, inertia, 0.002, line, {"my": (beam, beam)}
                    )
    floors = {f"floor{k}": [name for name in nodes if name.endswith(f".{k}")] for k in range(nz + 1)}
    supports = dict.fromkeys(floors.pop("floor0"), "fixed")
    free = [name for name in nodes if name not in supports]
    push = {
        "pattern": str(random.choice(["uniform", "linear"])),
        "direction": "+x",
        "control": f"0.0.{nz}",
        "target": 0.12 * nz,
        "second_order": bool(random.random() < 0.5),
        "on_failure": "restart" if random.random() < 0.2 else "redistribute",
    }
    weights, masses = dict.fromkeys(free, weight), dict.fromkeys(free, 10.0)
    return Frame(plane, nodes, supports, bars, weights, masses, floors if random.random() < 0.5 else {}, push)


def model_data(frame, steps=40, shuffled=False, millimetres=False):
    """The frame as model data. Shuffling reorders nodes and members, and turns half the members round."""
    random = np.random.default_rng(1)
    force, length = (1e3, 1e3) if millimetres else (1.0, 1.0)

    def items(mapping):
        pairs = list(mapping.items())
        return [pairs[k] for k in random.permutation(len(pairs))] if shuffled else pairs

    def points(component, backbone):
        scale = (length, force) if component == "vz" else (1.0, force * length)
        return (np.array(backbone, dtype=float) * scale).tolist()

    return {
        "units": {"force": "N", "length": "mm"} if millimetres else {"force": "kN", "length": "m"},
        **({"plane": "xz"} if frame.plane else {}),
        "materials": {"concrete": {"E": E * force / length**2, "G": G * force / length**2}},
        "sections": {
            name: {
                "A": bar.A * length**2,
                "Iy": bar.Iy * length**4,
                "Iz": bar.Iz * length**4,
                "J": bar.Iz * length**4,
            }
            for name, bar in frame.bars.items()
        },
        "hinges": {
            name: {
                component: {"positive": points(component, positive), "negative": points(component, negative)}
                for component, (positive, negative) in bar.backbones.items()
            }
            for name, bar in items(frame.bars)
        },
        "nodes": {name: [float(c) * length for c in point] for name, point in items(frame.nodes)},
        "members": {
            name: {
                "nodes": [bar.j, bar.i] if shuffled and random.random() < 0.5 else [bar.i, bar.j],
                "section": name,
                "material": "concrete",
                "hinges": name,
            }
            for name, bar in items(frame.bars)
        },
        "supports": frame.supports,
        "masses": {name: mass * force / length for name, mass in frame.masses.items()},
        "diaphragms": {name: {"nodes": nodes} for name, nodes in items(frame.diaphragms)},
        "loads": {
            "gravity": {
                "nodes": [{"node": name, "fz": -weight * force} for name, weight in frame.weights.items()],
                "members": [
                    {"member": name, "wz": -bar.weight * force / length}
                    for name, bar in frame.bars.items()
                    if bar.weight
                ],
            }
        },
        "analyses": {
            "push": frame.push
            | {
                "type": "pushover",
                "gravity": "gravity",
                "steps": steps,
                "target": frame.push["target"] * length,
            }
        },
    }
