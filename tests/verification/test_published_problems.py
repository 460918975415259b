"""Published problems, each at the tolerance that its printed figures allow."""

import numpy as np
import pytest
from frame_model import frame
from pytest import approx
from small_models import analyse, member, shear_building, solve

import femcore

KIP_INCH = {"units": {"force": "kip", "length": "in"}}
NEWTON_METRE = {"units": {"force": "N", "length": "m"}}


@pytest.mark.problem("Frames", "Space frame of three members", "Logan, example 5.8")
def test_space_frame_of_three_members(verify):
    """Logan, A First Course in the Finite Element Method, 4th ed., example 5.8, as quoted by PyNite."""
    tables = KIP_INCH | {
        "materials": {"m": {"E": 30000, "G": 10000}},
        "sections": {"s": {"A": 10, "Iy": 100, "Iz": 100, "J": 50}},
        "nodes": {"O": [0, 0, 0], "X": [-100, 0, 0], "Y": [0, -100, 0], "Z": [0, 0, -100]},
        "members": {name.lower(): member(name, "O") for name in "XYZ"},
        "supports": dict.fromkeys("XYZ", "fixed"),
    }
    moved = solve(tables, nodes=[{"node": "O", "fy": -50, "mx": -1000}]).displacement("O")
    verify(
        "Displacements and rotations (in, rad)",
        moved,
        [7.098e-5, -0.014, -0.002352, -0.003996, 1.78e-5, -0.0001033],
        rel=1e-3,
    )


@pytest.mark.problem("Frames", "Seven-storey plane frame", "SAP2000 verification example 1")
def test_seven_storey_frame(verify):
    """SAP2000 verification manual (1997), example 1, as quoted by OpenSees' PortalFrame2d.tcl."""
    shapes = {
        "W14X176": (51.7, 2150), "W14X211": (62.1, 2670), "W14X246": (72.3, 3230), "W14X287": (84.4, 3910),
        "W24X110": (32.5, 3330), "W24X130": (38.3, 4020), "W24X160": (47.1, 5120),
    }  # fmt: skip
    outer = ["W14X246"] * 3 + ["W14X211"] * 2 + ["W14X176"] * 2
    middle = ["W14X287"] * 3 + ["W14X246"] * 2 + ["W14X211"] * 2
    beams = ["W24X160"] * 2 + ["W24X130"] * 2 + ["W24X110"] * 3
    levels = np.cumsum([0, 162, 162, 156, 156, 156, 156, 156])
    members = {}
    for k in range(1, 8):
        for line, columns in zip("abc", (outer, middle, outer), strict=True):
            members[f"column {line}{k}"] = member(f"{line}{k - 1}", f"{line}{k}", section=columns[k - 1])
        for i, j in ("ab", "bc"):
            members[f"beam {i}{k}"] = member(f"{i}{k}", f"{j}{k}", section=beams[k - 1])
    tables = KIP_INCH | {
        "plane": "xz",
        "materials": {"m": {"E": 29500}},
        "sections": {name: {"A": area, "Iy": inertia} for name, (area, inertia) in shapes.items()},
        "nodes": {
            f"{line}{k}": [360 * n, 0, z] for n, line in enumerate("abc") for k, z in enumerate(levels)
        },
        "members": members,
        "supports": {f"{line}0": "fixed" for line in "abc"},
        "diaphragms": {f"floor{k}": {"nodes": [f"{line}{k}" for line in "abc"]} for k in range(1, 8)},
        "masses": {f"b{k}": {"ux": 0.49} for k in range(1, 8)},
    }
    periods = [1.2732, 0.4313, 0.2420, 0.1602, 0.1190, 0.0951, 0.0795]
    verify("Periods (s)", analyse(tables, "modal", modes=7).periods, periods, abs=1e-4)
    forces = enumerate([2.5, 5, 7.5, 10, 12.5, 15, 20], start=1)
    result = solve(tables, nodes=[{"node": f"a{k}", "fx": force} for k, force in forces])
    column = result.member("column a1")
    verify("Sway of the roof (in)", result.displacement("a7")[0], 1.45076, abs=1e-5)
    verify("Forces in a column (kip, kip·in)", (column.n[0], column.my[0]), (69.99, 2324.68), abs=0.01)


@pytest.mark.problem("Modes and spectra", "Two storeys with rigid floors", "OpenSees documentation")
def test_space_frame_with_rigid_diaphragms(verify):
    """The responseSpectrumAnalysis example and the modalProperties page of the OpenSees documentation."""
    keys = {"section": "s", "material": "m"}
    tables = NEWTON_METRE | {
        "materials": {"m": {"E": 3e10, "G": 1.25e10}},
        "sections": {
            "s": {"A": 0.09, "Iy": 6.75e-4, "Iz": 6.75e-4, "J": 1.14075e-3, "Ay": 0.07504, "Az": 0.07504}
        },
        "grid": {"x": [0, 4], "y": [0, 3]},
        "storeys": {
            "base": 0,
            "first": {"level": 3, "diaphragm": True},
            "roof": {"level": 6, "diaphragm": True},
        },
        "columns": {"posts": keys},
        "beams": {"girders": keys},
        "supports": {"base": "fixed"},
        "masses": {"first": 200, "roof": 200},
    }
    result = analyse(tables, "modal", modes=7)
    squares = [7578.8, 8484.47, 10518.5, 85779, 89260.1, 101089, 1718850]
    verify("ω² (1/s²)", (2 * np.pi / result.periods) ** 2, squares, rel=1e-4)
    percent = [
        [88.636, 0, 0, 11.3638, 0, 0, 0],
        [0, 89.4005, 0, 0, 10.5988, 0, 0],
        [0, 0, 0, 0, 0, 0, 94.7214],
        [0, 0, 90.4123, 0, 0, 9.58755, 0],
    ]
    verify("Participating masses (%)", 100 * result.mass_ratios.T[[0, 1, 2, 5]], np.array(percent), abs=0.01)


@pytest.mark.problem("Modes and spectra", "Uniform shear frame", "Chopra, 12.8 and 13.2.6")
def test_uniform_shear_frame(verify):
    """Chopra, Dynamics of Structures, 12.8 and 13.2.6, as quoted by public test suites.

    The accelerations are worked back from the printed modal forces, and the SRSS shears from those forces.
    """
    tables = KIP_INCH | shear_building([100 / 386.1] * 5, [31.54] * 5, [144] * 5)
    periods, accelerations = [2.0, 0.6852, 0.4346, 0.3383, 0.2966], [0.1375, 0.5628, 0.8149, 0.7837, 0.7587]
    modes = analyse(tables, "modal", modes=5)
    verify("Periods (s)", modes.periods, periods, rel=1e-3)
    verify(
        "Participating masses (%)", 100 * modes.mass_ratios[:, 0], [87.95, 8.72, 2.42, 0.75, 0.16], abs=0.02
    )
    steps = sorted(
        [t * side, a] for t, a in zip(periods, accelerations, strict=True) for side in (0.98, 1.02)
    )
    result = analyse(tables, "spectrum", modes=5, rule="srss", spectrum=steps)
    forces = [
        [4.9, 9.4, 13.14, 15.82, 17.21],
        [16.934, 22.18, 12.11, -6.31, -20.38],
        [16.925, 4.82, -15.554, -9.25, 12.92],
        [8.33, -6.92, -2.58, 9.064, -4.951],
        [2.19, -3.684, 4.01, -3.061, 1.141],
    ]
    found = -np.diff(result.modal["x"].storey_shears[..., 0], append=0)
    verify("Modal floor forces (kip)", found, np.array(forces), abs=0.03)
    shears = result.peak.base_shear[0], result.peak.storey_shears[-1, 0]
    verify("SRSS shears (kip)", shears, (66.07, 30.07), abs=0.03)


@pytest.mark.problem("Modes and spectra", "Stepped shear frame", "Sáez Pérez, Estructuras III")
def test_stepped_shear_frame(verify):
    """Sáez Pérez, Estructuras III (Seville), as quoted by XC's modal_analysis_test_01.py."""
    heights, sides = np.array([4.0, 3, 3, 3, 3]), np.array([0.45, 0.4, 0.4, 0.35, 0.35])
    result = analyse(
        NEWTON_METRE | shear_building([134400] * 5, 20 * 2e10 * sides**4 / heights**3, heights), "modal"
    )
    verify("Periods (s)", result.periods, [0.468, 0.177, 0.105, 0.084, 0.065], abs=1e-3)
    shapes = result.shapes[:3, 1:, 0]
    shapes = shapes / np.abs(shapes).max(axis=1, keepdims=True) * np.sign(shapes[:, -1:])
    printed = [
        [0.323, 0.521, 0.685, 0.891, 1],
        [-0.764, -0.941, -0.7, 0.241, 1],
        [0.946, 0.378, -0.672, -1, 0.849],
    ]
    verify("Mode shapes", shapes, np.array(printed), abs=0.005)


@pytest.mark.parametrize("pieces", [1, 10])
@pytest.mark.parametrize(
    ("force", "sway", "moment"),
    [
        (407.3691, 0.43910836, 2138.8792),
        (1222.1073, 0.56303396, 2648.0879),
        (2036.8455, 0.78601107, 3560.9831),
        (2729.373, 1.1879326, 5202.3112),
    ],
)
@pytest.mark.problem(
    "Frames", "Cantilever under axial load, as one member and as ten", "AISC Design Guide 25"
)
def test_second_order_cantilever(force, sway, moment, pieces, verify):
    """AISC Design Guide 25, as quoted by OpenSees' AISC25.tcl, which allows 0.5 % with ten elements."""
    tables = KIP_INCH | {
        "plane": "xz",
        "materials": {"m": {"E": 29500}},
        "sections": {"s": {"A": 51.7, "Iy": 2150}},
        "nodes": {f"n{k}": [0, 0, 196 * k / pieces] for k in range(pieces + 1)},
        "members": {f"m{k}": member(f"n{k}", f"n{k + 1}") for k in range(pieces)},
        "supports": {"n0": "fixed"},
    }
    result = solve(tables, True, nodes=[{"node": f"n{pieces}", "fx": 10, "fz": -force}])
    found = result.displacements[-1, 0], -result.reaction("n0")[4], result.member("m0").my[0]
    verify("Second-order sway and moment (in, kip·in)", found, (sway, moment, moment), rel=1e-6)


@pytest.mark.problem("Soil", "Pinned beam on soil", "Hetényi")
def test_pinned_beam_on_soil(verify):
    """Hetényi's closed form for the inputs of XC's test_winkler.py."""
    tables = {
        "plane": "xz",
        "materials": {"m": {"E": 5200}},
        "sections": {"s": {"A": 1000, "Iy": 342990}},
        "nodes": {"A": [0, 0, 0], "B": [5500, 0, 0]},
        "members": {"b": member("A", "B", foundation={"kz": 0.061514648})},
        "supports": {"A": "pinned", "B": ["uz"]},
    }
    result = solve(tables, members=[{"member": "b", "fz": -1e4, "at": 2750}])
    verify("Deflection", -result.diagrams.deflections[:, 2].min(), 139.30605, rel=1e-6)
    verify("Moment", result.member("b").my.max(), 1459155.8, rel=1e-6)


@pytest.mark.problem("Shells", "Membrane floor on a distorted mesh", "SAP2000 verification example 3-001")
def test_membrane_patch(verify):
    """SAP2000 verification example 3-001, as quoted by XC's test_four_node_quad_03.py.

    Its numbers are read in kN and m, since a floor a quarter of an inch wide is refused as a slip.
    """
    points = [
        (0, 0),
        (0, 0.12),
        (0.04, 0.02),
        (0.08, 0.08),
        (0.18, 0.03),
        (0.16, 0.08),
        (0.24, 0),
        (0.24, 0.12),
    ]
    points = dict(zip("12345678", points, strict=True))
    panels = ("1342", "1753", "3564", "2468", "5786")
    tables = {
        "materials": {"m": {"E": 1e6, "nu": 0.25}},
        "nodes": {name: [*xy, 0] for name, xy in points.items()},
        "floors": {own: {"nodes": list(own), "thickness": 0.001, "material": "m"} for own in panels},
        "supports": {name: "pinned" if name in "1278" else ["uz"] for name in points},
    }
    field = {name: {"ux": (x + y / 2) / 1000, "uy": (y + x / 2) / 1000} for name, (x, y) in points.items()}
    result = solve(tables, settlements=[{"node": name, **field[name]} for name in "1278"])
    verify("Stresses", result.floor_forces / 0.001, np.tile([1333.33, 1333.33, 400], (5, 1)), rel=1e-5)
    assert result.displacement("4")[:2] == approx(list(field["4"].values()))


def three_bars(**keys):
    """Popov, Engineering Mechanics of Solids, examples 2.14 and 2.23, as quoted by OpenSees."""
    reach = 200 * np.tan(np.pi / 6)
    return {
        "plane": "xz",
        "materials": {"m": {"E": 3000}},
        "sections": {"s": {"A": 10}},
        "hinges": {"yield": {"n": 600}},
        "nodes": {"O": [0, 0, 0], "L": [-reach, 0, 200], "M": [0, 0, 200], "R": [reach, 0, 200]},
        "members": {name.lower(): member(name, "O", type="truss", **keys) for name in "LMR"},
        "supports": dict.fromkeys("LMR", "pinned"),
        "loads": {"pull": {"nodes": [{"node": "O", "fz": -200}]}},
    }


@pytest.mark.problem("Frames", "Three-bar truss", "Popov, example 2.14")
def test_three_bars_elastic(verify):
    result = analyse(three_bars(), "static")
    found = result.member("m").n[0], result.member("l").n[0], -result.displacement("O")[2]
    verify("Forces and deflection", found, (86.992903, 65.244678, 0.57995269), rel=1e-6)


@pytest.mark.parametrize("steps", [7, 100])
@pytest.mark.problem("Pushover and limit analysis", "Three-bar truss", "Popov, example 2.23")
def test_three_bars_yield_and_collapse(steps, verify):
    keys = {"pattern": {"load": "pull"}, "direction": "-z", "control": "O", "target": 9, "steps": steps}
    result = analyse(three_bars(hinges="yield"), "pushover", **keys)
    yields = {
        event.member: (event.base_shear, event.displacement)
        for event in result.events
        if event.kind == "yield"
    }
    assert result.status == "target"
    verify("Load and deflection at first yield", yields["m"], (1379.4229, 4.0), rel=1e-6)
    verify("The same at collapse", yields["l"], (1639.2305, 5.3333333), rel=1e-6)
    assert (result.base_shear[-1], result.displacement[-1]) == approx((1639.2305, 9), rel=1e-6)


@pytest.mark.parametrize(
    ("size", "sway", "period"), [((6, 4, 4), 6.41518e-3, 0.590015), ((10, 10, 10), 45.1308e-3, 1.509788)]
)
@pytest.mark.problem("Frames", "Space frames of 372 and 3,410 members", "OpenSeesPy 3.7.1")
def test_benchmark_frame(size, sway, period, verify):
    data = frame(*size, "static")
    data["analyses"] |= frame(*size, "modal")["analyses"]
    results = femcore.run(femcore.Model.from_dict(data))
    corner = ".".join(map(str, size))
    verify("Sway of the roof (m)", results["static"].displacement(corner)[0], sway, rel=1e-5)
    verify("First period (s)", results["modal"].periods[0], period, rel=1e-5)
    assert len(results["modal"].periods) == 30
