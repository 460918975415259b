"""Models that the tests of results, pictures and the command line share."""

import functools
from pathlib import Path

import femcore

PORTAL = Path(__file__).with_name("format-1.toml")
BUILDING = Path(__file__).parents[1] / "view" / "building.toml"
EI = 2e8 * 1e-4


@functools.cache
def solved(path):
    return femcore.run(femcore.Model.load(path))


def line_model(tip, **member_keys):
    """One plane member "m" from A, at the origin, to B."""
    model = femcore.Model(plane="xz")
    model.add_material("steel", E=2e8, nu=0.3)
    model.add_section("bar", A=0.01, Iy=1e-4)
    model.add_node("A", 0, 0, 0)
    model.add_node("B", *tip)
    model.add_member("m", "A", "B", section="bar", material="steel", **member_keys)
    return model


def cantilever(load="wind"):
    """3 m tall with 10 kN and 2 t at the top."""
    model = line_model((0, 0, 3))
    model.add_support("A", "fixed")
    model.add_mass("B", ux=2)
    model.add_load(load, node="B", fx=10)
    return model


def simple_beam():
    """4 m under 10 kN/m, with its static analysis."""
    model = line_model((4, 0, 0))
    model.add_support("A", "pinned")
    model.add_support("B", ["uz"])
    model.add_load("dead", member="m", wz=-10)
    model.add_analysis("static", "static", load="dead")
    return model
