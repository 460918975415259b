"""Random space frames with every member option and load at once, against an independent solver.

Pitfalls: an option silently ignored; releases ignored by member loads or force recovery; rotation at a hinge
shown as zero; second-order effects in displacements only; signs that differ between outputs.
"""

import numpy as np
import pytest
from dense_frame import FACE_TO_SECTION, FORCES, FREEDOMS, NODAL, DenseFrame
from small_models import GRAVITY, MATERIALS, SECTIONS, analyse, assert_close, build, member

import femcore

CORNERS = np.array([[0, 0], [5, 0], [2, 4]])
RELEASES = (
    {},
    {"i": ["my"]},
    {"j": ["my", "mz", "t"]},
    {"i": ["my"], "j": ["my"]},
    {"j": ["vz"]},
    {"i": ["vy", "mz"]},
    {"i": ["vz"], "j": ["my", "n"]},
)


def random_member(random, i, j, length, releases, soil):
    """Member keys, and loads of every kind on it."""
    keys = member(i, j, section=str(random.choice(["s", "sheared"])), roll=random.uniform(-180, 180))
    keys["cracked"] = dict(zip(FORCES, random.uniform(0.4, 1, 6), strict=True))
    keys["offsets"] = {end: random.uniform(-0.15, 0.15, 3).tolist() for end in "ij"}
    keys["rigid_ends"] = (random.uniform(0.3, 0.5, 2) * (random.random(2) < 0.7)).tolist()
    keys["releases"] = releases
    keys["fixity"] = {
        end: {
            force: random.uniform(2e4, 2e5)
            for force in FORCES
            if force not in releases.get(end, ()) and random.random() < 0.25
        }
        for end in "ij"
    }
    if soil:
        keys["foundation"] = dict(zip(("kx", "ky", "kz", "krx"), random.uniform(1e3, 3e4, 4), strict=True))

    def placed(**load):
        return {"member": f"{i}-{j}", "axes": str(random.choice(["local", "global"])), **load}

    def line(start, end):
        return placed(
            start=start, end=end, **{w: random.uniform(-9, 9, 2).tolist() for w in ("wx", "wy", "wz")}
        )

    def point(x):
        return placed(at=x, **dict(zip(NODAL, random.uniform(-20, 20, 6), strict=True)))

    heat = dict(zip(("temperature", "gradient_y", "gradient_z"), random.uniform(-9, 9, 3), strict=True))
    loads = [line(0.1, 0.55 * length), line(0.35 * length, length - 0.1), point(0.2), point(0.45 * length)]
    return keys, [*loads, point(length - 0.2), {"member": f"{i}-{j}", **heat}]


def random_frame(seed, soil=False, weight=0.0):
    """Three leaning columns, a ring of beams and a brace. Under ``weight`` member loads are transverse."""
    random = np.random.default_rng(seed)
    nodes = {
        f"{level}{k}": (np.array([*corner, height]) + random.uniform(-0.4, 0.4, 3)).tolist()
        for level, height in (("foot", 0), ("top", 4))
        for k, corner in enumerate(CORNERS)
    }
    pairs = [(f"foot{k}", f"top{k}") for k in range(3)] + [(f"top{k}", f"top{(k + 1) % 3}") for k in range(3)]
    members, loads = {}, []
    for number, (i, j) in enumerate([*pairs, ("top1", "foot0")]):
        releases = RELEASES[random.integers(len(RELEASES))] if number >= 3 else {}
        state = random.bit_generator.state
        offsets = random_member(random, i, j, 1, releases, soil)[0]["offsets"]
        length = np.linalg.norm(np.add(nodes[j], offsets["j"]) - np.add(nodes[i], offsets["i"]))
        random.bit_generator.state = state
        members[f"{i}-{j}"], own = random_member(random, i, j, length, releases, soil)
        loads += own
    for load in loads if weight else ():
        if "axes" in load:
            load |= {"axes": "local"} | ({"fx": 0} if "at" in load else {"wx": [0, 0]})
    for keys in members.values() if weight and soil else ():
        keys["foundation"]["kx"] = 0
    nodal = [
        {
            "node": f"top{k}",
            **dict(zip(NODAL, random.uniform(-30, 30, 6) - weight * np.eye(6)[2], strict=True)),
        }
        for k in range(3)
    ]
    settled = {"node": "foot1", **dict(zip(FREEDOMS, random.uniform(-1e-3, 1e-3, 6), strict=True))}
    return {
        "materials": MATERIALS,
        "sections": SECTIONS | {"sheared": SECTIONS["s"] | {"Ay": 0.03, "Az": 0.05}},
        "nodes": nodes,
        "members": members,
        "supports": {f"foot{k}": "fixed" for k in range(3)},
        "masses": {f"top{k}": {"ux": 9 + k, "uy": 14 - k, "uz": 5, "rz": 2.0 * k} for k in range(3)},
        "loads": {"case": {"nodes": nodal, "members": loads, "settlements": [settled]}},
    }


def compare_static(result, oracle, tolerance):
    assert result.status == "solved"
    assert result.statics_error < 1e-9
    assert_close(result.displacements, oracle.displacements, tolerance)
    assert_close(result.reactions, oracle.reactions, tolerance)
    diagrams = result.diagrams
    for m, name in enumerate(result.member_names):
        assert_close(result.end_rotations[m], oracle.end_rotations(name), tolerance)
        own = np.arange(*diagrams.start[m : m + 2])
        found, expected = [], []
        for piece in oracle.flexible(name):
            for side, x in enumerate((piece.start, piece.end)):
                stations = own[np.abs(diagrams.x[own] - x) < 1e-9]
                if len(stations):
                    found.append(stations[side - 1])
                    moved = oracle.moved[piece.rows][6 * side : 6 * side + 3] @ oracle.axes[name]
                    expected.append([*oracle.section_forces(piece)[side], *moved])
        assert len(found) >= 12
        assert_close(diagrams.forces[found], np.array(expected)[:, :6], tolerance)
        assert_close(diagrams.deflections[found], np.array(expected)[:, 6:], tolerance)


def check_joints(data, result, oracle):
    """The diagrams' outermost values, beyond the rigid ends, balance each joint."""
    balance = result.reactions.copy()
    for load in data["loads"]["case"]["nodes"]:
        balance[result.node_names.index(load["node"])] += [load[key] for key in NODAL]
    for m, (name, keys) in enumerate(data["members"].items()):
        axes = oracle.axes[name]
        for end, sign in enumerate((1, -1)):
            node, offset = result.node_names.index(keys["nodes"][end]), np.array(keys["offsets"]["ij"[end]])
            station = result.diagrams.start[m + end] - end
            section, moved = result.diagrams.forces[station], result.displacements[node]
            force, moment = (sign * section * FACE_TO_SECTION).reshape(2, 3) @ axes
            across = offset - offset @ axes[0] * axes[0]
            swung = result.diagrams.deflections[station] - moved[:3] - np.cross(moved[3:], across)
            moment += (
                np.cross(offset, force) + np.cross(swung, sign * section[0] * axes[0]) * result.second_order
            )
            balance[node] += [*force, *moment]
    assert np.abs(balance).max() < 1e-8 * np.abs(result.reactions).max()


@pytest.mark.parametrize("seed", range(12))
def test_first_order_is_exact(seed):
    data = random_frame(seed)
    result, oracle = analyse(data, "static"), DenseFrame(data, 10).solve()
    compare_static(result, oracle, 1e-7)
    check_joints(data, result, oracle)


def refined(data, second_order):
    """Finely cut; the oracle's error in soil and bowing then falls as the square of the pieces' length."""
    return DenseFrame(data, 120).solve(second_order=second_order)


@pytest.mark.parametrize("seed", range(20, 24))
def test_first_order_on_soil(seed):
    data = random_frame(seed, soil=True)
    result, oracle = analyse(data, "static"), refined(data, False)
    compare_static(result, oracle, 1e-4)
    check_joints(data, result, oracle)


@pytest.mark.parametrize("seed", range(30, 38))
def test_second_order(seed):
    data = random_frame(seed, soil=seed % 4 == 3, weight=700.0)
    result, oracle = analyse(data, "static", second_order=True), refined(data, True)
    compare_static(result, oracle, 1e-4)
    check_joints(data, result, oracle)
    linear = analyse(data, "static").displacements
    assert np.abs(result.displacements - linear).max() > 1e-3 * np.abs(linear).max()


@pytest.mark.parametrize("seed", range(40, 46))
def test_modes_and_spectrum(seed):
    data = random_frame(seed)
    table = np.array([[0, 0.2], [0.3, 0.6], [9, 0.05]])
    analyses = {
        "modes": {"type": "modal", "modes": 11},
        "quake": {"type": "spectrum", "modes": 11, "direction": "y", "spectrum": table.tolist()},
    }
    results, oracle = femcore.run(build(**data, analyses=analyses)), DenseFrame(data, 1)
    masses = np.zeros((6, 6))
    masses[3:] = [[own.get(key, 0) for key in FREEDOMS] for own in data["masses"].values()]
    periods, shapes = oracle.modes(masses)
    modes = results["modes"]
    assert modes.periods == pytest.approx(periods, rel=1e-7)
    signs = np.sign((modes.shapes * shapes).sum(axis=(1, 2)))
    assert_close(modes.shapes * signs[:, None, None], shapes, 1e-6)

    states = {"displacements": [], "reactions": [], "member_forces": []}
    for period, shape in zip(periods, shapes, strict=True):
        size = (masses * shape)[:, 1].sum() * GRAVITY * np.interp(period, *table.T)
        oracle.solve(size * masses * shape)
        states["displacements"].append(oracle.displacements)
        states["reactions"].append(oracle.reactions)
        states["member_forces"].append([oracle.end_forces(name) for name in data["members"]])
    r = periods[:, None] / periods  # Der Kiureghian's coefficients at 5 % damping
    rho = 8 * 0.05**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * 0.05**2 * r * (1 + r) ** 2)
    for name, values in states.items():
        assert_close(getattr(results["quake"].modal["y"], name), values, 1e-6)
        peak = np.sqrt(np.abs(np.einsum("i...,ij,j...->...", values, rho, values)))
        assert_close(getattr(results["quake"].peak, name), peak, 1e-6)
