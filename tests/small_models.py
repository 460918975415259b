"""Short ways to write the small models of the element, linear and verification tests, in kN and m."""

import numpy as np

import femcore

E, G = 30e6, 12e6
A, IY, IZ, J = 0.15, 3e-3, 1e-3, 2e-3
EA, EI = E * A, E * IY
ALPHA, DEPTH, WIDTH = 1e-5, 0.5, 0.3
GRAVITY = 9.80665
MATERIALS = {"m": {"E": E, "G": G, "alpha": ALPHA}}
SECTIONS = {"s": {"A": A, "Iy": IY, "Iz": IZ, "J": J, "h": DEPTH, "b": WIDTH}}


def member(i, j, **keys):
    return {"nodes": [i, j], "section": "s", "material": "m", **keys}


def build(**tables):
    return femcore.Model.from_dict({"materials": MATERIALS, "sections": SECTIONS, **tables})


def analyse(tables, kind, **keys):
    """The result of one analysis of the model made of these tables."""
    return femcore.run(build(**tables, analyses={"it": {"type": kind, **keys}}))["it"]


def solve(tables, second_order=False, **load):
    """The static result under one load case with these keys."""
    return analyse(tables | {"loads": {"case": load}}, "static", load="case", second_order=second_order)


def span(left, right=None, length=6.0, **keys):
    """One member "b" along X in the XZ plane, from "A" to "B"."""
    return {
        "plane": "xz",
        "nodes": {"A": [0, 0, 0], "B": [length, 0, 0]},
        "members": {"b": member("A", "B", **keys)},
        "supports": {node: held for node, held in (("A", left), ("B", right)) if held},
    }


def braced_bay(kind="tension_only", area=1e-3):
    """Pin-ended posts 3 m high and 4 m apart, a stiff strut on top, and two diagonals of this type."""
    return {
        "plane": "xz",
        "sections": {"s": {"A": A}, "strut": {"A": 1e3}, "rod": {"A": area}},
        "nodes": {"A": [0, 0, 0], "B": [4, 0, 0], "C": [0, 0, 3], "D": [4, 0, 3]},
        "members": {
            "left": member("A", "C", type="truss"),
            "right": member("B", "D", type="truss"),
            "top": member("C", "D", type="truss", section="strut"),
            "rising": member("A", "D", type=kind, section="rod"),
            "falling": member("B", "C", type=kind, section="rod"),
        },
        "supports": {"A": "pinned", "B": "pinned"},
    }


def shear_building(masses, stiffnesses, heights):
    """A plane stick of links whose nodes "1", "2", ... only sway."""
    levels = np.cumsum([0, *heights]).tolist()
    floors = range(1, len(levels))
    return {
        "plane": "xz",
        "nodes": {str(k): [0, 0, level] for k, level in enumerate(levels)},
        "supports": {"0": "fixed"} | {str(k): ["uz", "ry"] for k in floors},
        "links": {f"storey{k}": {"nodes": [str(k - 1), str(k)], "ux": stiffnesses[k - 1]} for k in floors},
        "masses": {str(k): {"ux": masses[k - 1]} for k in floors},
    }


def building(x=(0, 6), y=(0, 4), storeys=2, diaphragm=True, mass=10.0):
    """A space frame with storeys "s1", "s2", ... of 3 m and the same mass at every joint."""
    levels = {f"s{k}": {"level": 3.0 * k, "diaphragm": diaphragm} for k in range(1, storeys + 1)}
    keys = {"section": "s", "material": "m"}
    return {
        "grid": {"x": list(x), "y": list(y)},
        "storeys": {"base": 0} | levels,
        "columns": {"posts": keys},
        "beams": {"girders": keys},
        "supports": {"base": "fixed"},
        "masses": dict.fromkeys(levels, mass),
    }


def at(diagram, name, x):
    """The values of a section force at the stations at ``x``: two where it jumps."""
    values = getattr(diagram, name)[..., np.abs(diagram.x - x) < 1e-9]
    assert values.size, f"no station at {x}"
    return values


def assert_close(actual, expected, tolerance=1e-9):
    """Compare arrays to a share of the largest expected value."""
    expected = np.asarray(expected, dtype=float)
    np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance * np.abs(expected).max())
