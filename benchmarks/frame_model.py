"""The benchmark frame: NX by NY bays of 5 m and NZ storeys of 3.2 m, in kN and m."""

import itertools

BAY, STOREY = 5.0, 3.2
E, G = 30e6, 12.5e6
COLUMN = {"A": 0.2025, "Iy": 0.003417, "Iz": 0.003417, "J": 0.005782}
BEAM = {"A": 0.165, "Iy": 0.004159, "Iz": 0.001238, "J": 0.003261}
COLUMN_YIELD, BEAM_YIELD = 400.0, 250.0
HARDENING = 10.0  # yield moments per radian
STEPS, DRIFT = 200, 0.02


def tributary_mass(i, j, nx, ny):
    """One tonne per square metre."""
    return BAY * BAY * (0.5 if i in (0, nx) else 1.0) * (0.5 if j in (0, ny) else 1.0)


def frame(nx, ny, nz, job):
    """The model's data for "static", "modal", "pushover" or "plastic"."""
    pushed = job in ("pushover", "plastic")
    nodes, members, masses, loads = {}, {}, {}, []
    for k, j, i in itertools.product(range(nz + 1), range(ny + 1), range(nx + 1)):
        here = f"{i}.{j}.{k}"
        nodes[here] = [i * BAY, j * BAY, k * STOREY]
        if k == 0:
            continue
        masses[here] = tributary_mass(i, j, nx, ny)
        loads.append({"node": here, "fx": masses[here] * k / nz})
        for kind, other in (("column", (i, j, k - 1)), ("beam", (i - 1, j, k)), ("beam", (i, j - 1, k))):
            if min(other) >= 0:
                start = ".".join(map(str, other))
                member = {"nodes": [start, here], "section": kind, "material": "concrete"}
                members[f"{start}-{here}"] = member | ({"hinges": kind} if pushed else {})
    data = {
        "materials": {"concrete": {"E": E, "G": G}},
        "sections": {"column": COLUMN, "beam": BEAM},
        "nodes": nodes,
        "supports": {name: "fixed" for name in nodes if name.endswith(".0")},
        "masses": masses,
        "members": members,
        "loads": {"lateral": {"nodes": loads}},
    }
    if not pushed:
        keys = {"load": "lateral"} if job == "static" else {"modes": 30}
        return data | {"analyses": {job: {"type": job, **keys}}}

    def backbone(moment):
        return [[0, moment], [1, moment * (1 + HARDENING)]] if job == "pushover" else [[0, moment]]

    push = {"pattern": {"load": "lateral"}, "control": f"floor{nz}", "target": DRIFT * nz * STOREY}
    return data | {
        "hinges": {
            "column": {"my": backbone(COLUMN_YIELD), "mz": backbone(COLUMN_YIELD)},
            "beam": {"my": backbone(BEAM_YIELD)},
        },
        "diaphragms": {
            f"floor{k}": {"nodes": [name for name in nodes if name.endswith(f".{k}")]}
            for k in range(1, nz + 1)
        },
        "analyses": {job: {"type": "pushover", "steps": STEPS, **push}},
    }
