"""Small models that the tests of the model layer change one key at a time."""

import tomllib

import numpy as np

from femcore import Model

PORTAL = """
[materials]
c = { E = 30e6, nu = 0.2, unit_weight = 25, alpha = 1e-5, fc = 20e3, fy = 400e3 }

[sections]
s = { shape = "rectangle", b = 0.3, h = 0.5 }

[nodes]
A = [0, 0, 0]
B = [0, 0, 3]
C = [6, 0, 3]
D = [6, 0, 0]

[members]
left = { nodes = ["A", "B"], section = "s", material = "c" }
beam = { nodes = ["B", "C"], section = "s", material = "c" }
right = { nodes = ["D", "C"], section = "s", material = "c" }

[supports]
A = "fixed"
D = "pinned"

[loads.dead]
nodes = [{ node = "B", fz = -10 }]
"""

BUILDING = """
[materials]
c = { E = 30e6, nu = 0.2, unit_weight = 25 }

[sections]
s = { shape = "rectangle", b = 0.3, h = 0.5 }

[grid]
x = [0, 5, 11]
y = { bays = 1, spacing = 4 }

[storeys]
base = 0
first = { level = 3, diaphragm = true }
roof = 6.5

[columns.all]
section = "s"
material = "c"

[beams.girders]
section = "s"
material = "c"

[supports]
base = "fixed"
"""


def _merge(base, change):
    for key, value in change.items():
        if isinstance(value, dict) and isinstance(base.get(key), dict):
            _merge(base[key], value)
        elif value == "remove":
            del base[key]
        else:
            base[key] = value
    return base


def changed(base, *changes):
    """The model ``base`` with lines of TOML merged in; the value "remove" takes a key out."""
    data = tomllib.loads(base)
    for change in changes:
        _merge(data, tomllib.loads(change))
    return Model.from_dict(data)


def portal(*changes):
    return changed(PORTAL, *changes).resolve()


def building(*changes):
    return changed(BUILDING, *changes).resolve()


def names(resolved, nodes):
    return {resolved.node_names[node] for node in nodes}


def line_resultants(resolved, case):
    """Member, global force and centroid along the axis, for each line load, by Simpson's rule."""
    loads = resolved.cases[case]
    for member, (start, end, *w) in zip(loads.line_members, loads.lines, strict=True):
        first, last = np.reshape(w, (2, 3)) @ resolved.members.axes[member]
        force = (first + last) / 2 * (end - start)
        moment = (end - start) / 6 * (first * start + (first + last) * (start + end) + last * end)
        yield member, force, moment[2] / force[2] if force[2] else 0.0
