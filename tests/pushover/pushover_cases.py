"""Small structures whose pushover can be worked by hand, in kN and m."""

import numpy as np
import pytest

import femcore
from femcore import Model

E, G = 30e6, 12.5e6
EI, EA, GJ = 3e4, 3e6, 2.5e4
H, SPAN = 3.0, 6.0
CANTILEVER = 3 * EI / H**3  # lateral stiffnesses of one column
GUIDED = 12 * EI / H**3
BAR = 1e4  # axial stiffness of each bar of a chain
N, VY, VZ, T, MY, MZ = range(6)
NO_HINGE, ELASTIC, YIELDED, SLD, SLV, SOFTENING, FAILED = range(-1, 6)


def exact(value, rel=1e-6):
    return pytest.approx(value, rel=rel, abs=1e-9 * max(float(np.abs(value).max(initial=0.0)), 1.0))


def blank(plane="xz", **keys):
    model = Model(plane=plane, **keys)
    model.add_material("elastic", E=E, G=G)
    model.add_section("plain", A=EA / E, Iy=EI / E, Iz=EI / E, J=GJ / G)
    return model


def add_member(model, name, i, j, hinge=None, ends="ij", **keys):
    """A member with a hinge of its own at ``ends``."""
    if hinge:
        model.add_hinge(name, **hinge)
        keys["hinges"] = dict.fromkeys(ends, name)
    model.add_member(name, i, j, **{"section": "plain", "material": "elastic", **keys})


def add_column(model, name, hinge, x=0.0, y=0.0, ends="i", height=H, **keys):
    """A cantilever from "<name> foot" to "<name> top", with one tonne on top."""
    model.add_node(f"{name} foot", x, y, 0)
    model.add_node(f"{name} top", x, y, height)
    add_member(model, name, f"{name} foot", f"{name} top", hinge, ends, **keys)
    model.add_support(f"{name} foot", "fixed")
    model.add_mass(f"{name} top", 1)


def cantilever(hinge, plane="xz", weight=0.0, **keys):
    model = blank(plane)
    add_column(model, "post", hinge, **keys)
    if weight:
        model.add_load("dead", node="post top", fz=-weight)
    return model


def guided(hinge, **keys):
    """A column with both ends hinged, whose top cannot rotate."""
    model = cantilever(hinge, **{"ends": "ij", **keys})
    model.add_support("post top", ["ry"])
    return model


def parallel(*hinges):
    """Cantilevers c0, c1, ... under one rigid roof."""
    model = blank()
    for number, hinge in enumerate(hinges):
        add_column(model, f"c{number}", hinge, x=4.0 * number)
    model.add_diaphragm("roof", [f"c{number} top" for number in range(len(hinges))])
    return model


def chain(*backbones):
    """Bars b1, b2, ... in series along x, pulled at the last node."""
    model = blank()
    model.add_section("bar", A=BAR / E)
    model.add_node("n0", 0, 0, 0)
    model.add_support("n0", "pinned")
    for k, backbone in enumerate(backbones, 1):
        model.add_node(f"n{k}", k, 0, 0)
        model.add_support(f"n{k}", ["uz"])
        hinge = {"n": backbone} if backbone else None
        add_member(model, f"b{k}", f"n{k - 1}", f"n{k}", hinge, section="bar", type="truss")
    model.add_mass(f"n{len(backbones)}", 1)
    return model


def shear_building(masses, hinges=None, stiffness=None):
    """One guided column s1, s2, ... per storey, under floors f1, f2, ...; stiffness is in units of GUIDED."""
    model = blank()
    model.add_node("f0", 0, 0, 0)
    model.add_support("f0", "fixed")
    for k, mass in enumerate(masses, 1):
        model.add_section(f"s{k}", A=EA / E, Iy=EI / E * (stiffness[k - 1] if stiffness else 1))
        model.add_node(f"f{k}", 0, 0, k * H)
        model.add_support(f"f{k}", ["ry"])
        model.add_mass(f"f{k}", mass)
        add_member(model, f"s{k}", f"f{k - 1}", f"f{k}", hinges and hinges[k - 1], section=f"s{k}")
    return model


def portal(column=None, beam=None, feet="fixed", line_load=0.0, span=SPAN, right=None, **beam_keys):
    """Columns left (A-B) and right (D-C) and the beam B-C. ``right`` replaces that column's hinge."""
    model = blank()
    for name, x, z in (("A", 0, 0), ("B", 0, H), ("C", span, H), ("D", span, 0)):
        model.add_node(name, x, 0, z)
        if z:
            model.add_mass(name, 1)
        else:
            model.add_support(name, feet)
    add_member(model, "left", "A", "B", column)
    add_member(model, "right", "D", "C", right or column)
    add_member(model, "beam", "B", "C", beam, **beam_keys)
    if line_load:
        model.add_load("dead", member="beam", wz=-line_load)
    return model


def run(model, target, **keys):
    model = model.copy()
    model.add_analysis("push", "pushover", target=target, **{"steps": 10, **keys})
    return femcore.run(model)["push"]


def push(model, target, status="target", **keys):
    """Run one push, and check what must hold for every result."""
    result = run(model, target, **keys)
    assert result.status == status, result.message
    assert (result.residual < 1e-6).all()
    assert all((curve.residual < 1e-6).all() for curve in result.sub_curves)
    if len(result.displacement):
        assert (result.displacement[0], result.base_shear[0]) == (0, 0)
        assert all(0 <= event.step < len(result.displacement) for event in result.events)
    if status == "target":
        assert result.displacement[-1] == exact(target)
    return result


def events(result, kind, member=None):
    return [event for event in result.events if event.kind == kind and member in (None, event.member)]


def spot(point):
    """Displacement and base shear of an event or a capacity."""
    return point.displacement, point.base_shear


def of_member(result, field, name):
    """The rows (steps, 2, ...) of one member."""
    return getattr(result, field)[:, result.member_names.index(name)]


def of_node(result, name):
    return result.displacements[:, result.node_names.index(name)]


def corners(displacement, shear):
    """The points of a curve at which it changes direction, its ends included."""
    points = np.column_stack([displacement, shear])
    scaled = points / np.abs(points).max(axis=0)
    kept = [0]
    for k in range(1, len(points) - 1):
        back, ahead = scaled[k] - scaled[kept[-1]], scaled[k + 1] - scaled[k]
        length = np.hypot(*back)
        turns = abs(back[0] * ahead[1] - back[1] * ahead[0]) > 1e-7 * length or back @ ahead < -1e-7 * length
        if length > 1e-6 and turns:
            kept.append(k)
    return points[[*kept, -1]]


def assert_curve(curve, expected, rel=1e-5):
    """The stored points lie on the polygon from the origin through ``expected``, and include its corners."""
    found, expected = (
        corners(curve.displacement, curve.base_shear),
        np.array([(0, 0), *expected], dtype=float),
    )
    assert found.shape == expected.shape, f"{found.tolist()} is not {expected.tolist()}"
    size = np.abs(expected).max(axis=0)
    assert np.abs((found - expected) / size).max() < rel, f"{found.tolist()} is not {expected.tolist()}"
