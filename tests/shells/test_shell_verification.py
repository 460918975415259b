"""Published problems and closed forms, on every kind of mesh."""

import numpy as np
import pytest
from shell_meshes import MESHES, Mesh, plate, wall

import femcore

meshes = pytest.mark.parametrize("keys", MESHES.values(), ids=MESHES)


def macneal_harder_patch(split):
    points = [
        [0, 0],
        [0, 0.12],
        [0.04, 0.02],
        [0.08, 0.08],
        [0.18, 0.03],
        [0.16, 0.08],
        [0.24, 0],
        [0.24, 0.12],
    ]
    quads = ["1342", "1753", "3564", "2468", "5786"]
    cells = [
        part for k, own in enumerate(quads) for part in ([own[:3], own[2:] + own[0]] if k < split else [own])
    ]
    mesh = Mesh(1, 1, lambda a, b: (a, b, 0))
    mesh.nodes = {str(k + 1): [x, y, 0] for k, (x, y) in enumerate(points)}
    mesh.shells = {own: {"nodes": list(own), "thickness": 0.001, "material": "m"} for own in cells}
    return mesh, {name: mesh.nodes[name][:2] for name in "1278"}


@pytest.mark.parametrize("split", [0, 2, 5])
@pytest.mark.parametrize("drilling", ["", " rz"])
def test_membrane_patch(split, drilling):
    mesh, corners = macneal_harder_patch(split)
    mesh.hold(list(corners), "ux uy uz" + drilling)
    moves = [{"node": n, "ux": (x + y / 2) / 1e3, "uy": (y + x / 2) / 1e3} for n, (x, y) in corners.items()]
    forces = mesh.solve({"settlements": moves}, E=1e6, nu=0.25).shells
    assert np.vstack([forces.centres, forces.nodes])[:, :3] / 0.001 / [
        4000 / 3,
        4000 / 3,
        400,
    ] == pytest.approx(1, 1e-9)


@pytest.mark.parametrize("split", [0, 2, 5])
@pytest.mark.parametrize("thickness", [0.001, 0.1])
def test_bending_patch(split, thickness):
    mesh, corners = macneal_harder_patch(split)
    for shell in mesh.shells.values():
        shell["thickness"] = thickness
    moves = [
        {"node": n, "uz": (x * x + x * y + y * y) / 2e3, "rx": (y + x / 2) / 1e3, "ry": -(x + y / 2) / 1e3}
        for n, (x, y) in corners.items()
    ]
    forces = mesh.hold(list(corners)).solve({"settlements": moves}, E=1e6, nu=0.25).shells
    expected = np.array([4000 / 3, 4000 / 3, 400, 0, 0]) * thickness**3 / 12
    assert np.abs(np.vstack([forces.centres, forces.nodes])[:, 3:] - expected).max() < 1e-7 * expected[0]


@meshes
@pytest.mark.parametrize(("clamped", "expected"), [(False, (4.06, 11.6)), (True, (1.26, 5.6))])
@pytest.mark.problem("Shells", "Very thin square plates, on five kinds of mesh", "Timoshenko")
def test_very_thin_square_plate(keys, clamped, expected, verify):
    mesh = plate(20, 2.0, clamped, thickness=1e-4, **keys)
    loads = {"uniform": mesh.everywhere(pz=1e-4), "point": {"nodes": [{"node": "n10_10", "fz": 4e-4}]}}
    runs = femcore.run(mesh.model(17472000, 0.3, loads=loads, analyses={"it": {"type": "static"}}))["it"]
    verify("Deflection", [runs[load].displacement("n10_10")[2] for load in loads], expected, rel=0.02)


def navier(points, thickness):
    """Deflection times D, mx, mxy and vx of Mindlin's simply supported unit square, with ν = 0.3."""
    m = np.pi * np.arange(1, 200, 2)[:, None]
    squares = m**2 + m.T**2
    terms = 16 / (m * m.T * squares**2)

    def series(factor, along=np.sin, across=np.sin):
        return (along(points[:, :1] * m.T) @ (terms * factor) * across(points[:, 1:2] * m.T)).sum(axis=1)

    return (
        series(1 + squares * thickness**2 / 3.5),
        series(m**2 + 0.3 * m.T**2),
        series(-0.7 * m * m.T, np.cos, np.cos),
        series(m * squares, np.cos),
    )


def plate_errors(count, thickness, keys):
    mesh = plate(count, thickness=thickness, **keys)
    result = mesh.solve(mesh.everywhere(pz=-1), E=10.92 / thickness**3, nu=0.3)
    exact = [-navier(mesh.points.reshape(-1, 3), thickness)[0], *navier(mesh.centres(), thickness)[1:]]
    found = [result.displacements[:, 2], *result.shells.centres[:, [3, 5, 6]].T]
    return np.array(
        [np.sqrt(np.mean((a - b) ** 2)) / np.abs(b).max() for a, b in zip(found, exact, strict=True)]
    )


@meshes
@pytest.mark.parametrize("thickness", [0.001, 0.2])
def test_plate_converges_to_the_series(keys, thickness):
    coarse, fine, finest = (plate_errors(count, thickness, keys) for count in (8, 16, 32))
    rates = np.log2(coarse / finest) / 2
    assert rates[0] > 1.7 and rates[1:3].min() > (0.8 if keys else 1.8)
    assert fine[0] < 0.003 and fine[1:3].max() < 0.03
    assert fine[3] < (0.002 if not keys else 0.08 if thickness < 0.01 else 0.02)


def roof(count, keys):
    angle = np.radians(40)
    mesh = Mesh(
        count,
        count,
        lambda a, b: (25 * a, 25 * np.sin(angle * b), 25 * np.cos(angle * b)),
        thickness=0.25,
        **keys,
    )
    mesh.hold(mesh.names[0], "uy uz").hold(mesh.names[-1], "ux ry rz").hold(mesh.names[:, 0], "uy rx rz")
    return -mesh.solve(mesh.everywhere(pz=-90), E=4.32e8, nu=0).displacement(mesh.names[-1, -1])[2]


@meshes
@pytest.mark.problem("Shells", "Scordelis-Lo roof, on five kinds of mesh", "MacNeal and Harder")
def test_scordelis_lo_roof(keys, verify):
    verify("Deflection", roof(16, keys), 0.30202, rel=0.02)


WALLS = [
    (6, 120, 2.4287), (6, 360, 0.1031), (6, 720, 0.0186),
    (3, 120, 0.3205), (3, 360, 0.0187), (3, 720, 0.0052),
    (1, 120, 0.0185), (1, 360, 0.0029), (1, 720, 0.0013),
]  # fmt: skip


@meshes
@pytest.mark.problem("Shells", "Nine shear walls, on five kinds of mesh", "SAP2000 verification")
def test_planar_shear_walls(keys, verify):
    for storeys, length, expected in WALLS:
        rows = 16  # squares of 7.5 in, as in the source
        mesh = Mesh(
            length * rows // 120,
            rows * storeys,
            lambda a, b, L=length, n=storeys: (L * a, 0, 120 * n * b),
            straight=rows,
            thickness=12,
            **keys,
        )
        floors = {f"f{k}": {"nodes": list(mesh.names[:, k * rows])} for k in range(1, storeys + 1)}
        top = mesh.names[0, -1]
        mesh.hold(mesh.names[:, 0], "ux uz")
        result = mesh.solve({"nodes": [{"node": top, "fx": 100}]}, E=3000, plane="xz", diaphragms=floors)
        verify("Sway (in)", result.displacement(top)[0], expected, rel=0.02, abs=5e-5)


@meshes
def test_a_wall_in_pure_bending_converges(keys):
    """Its end is loaded by the consistent forces of a linear stress."""
    errors = []
    for count in (4, 8):
        mesh = Mesh(count, 2 * count, lambda a, b: (2 * a - 1, 0, 4 * b), **keys)
        mesh.hold(mesh.names[:, 0], "uz").hold(mesh.names[0, 0], "ux")
        x, forces = mesh.points[:, -1, 0], np.zeros(count + 1)
        forces[:-1] += np.diff(x) * (2 * x[:-1] + x[1:]) / 6
        forces[1:] += np.diff(x) * (x[:-1] + 2 * x[1:]) / 6
        loads = [{"node": n, "fz": f} for n, f in zip(mesh.names[:, -1], forces.tolist(), strict=True)]
        result = mesh.solve({"nodes": loads}, E=5.0e3, plane="xz")
        work = forces @ [result.displacement(node)[2] for node in mesh.names[:, -1]]
        errors.append(abs(work / (8 / 3 / 1e3) - 1))
    assert errors[1] < (max(errors[0] / 3, 1e-3) if keys else 1e-10)


@pytest.mark.parametrize(("force", "expected"), [("fz", 0.005424), ("fy", 0.001754)])
@pytest.mark.problem("Shells", "Twisted beam", "MacNeal and Harder")
def test_twisted_beam_of_warped_quadrilaterals(force, expected, verify):
    mesh = Mesh(
        12,
        2,
        lambda a, b: (
            12 * a,
            1.1 * (b - 0.5) * np.cos(a * np.pi / 2),
            1.1 * (b - 0.5) * np.sin(a * np.pi / 2),
        ),
        thickness=0.32,
    )
    result = mesh.hold(mesh.names[0]).solve(
        {"nodes": mesh.along(mesh.names[-1], **{force: 1})}, E=29e6, nu=0.22
    )
    verify("Deflection", result.displacement("n12_1")["xyz".index(force[1])], expected, rel=0.02)


@pytest.mark.problem("Shells", "Pinched hemisphere", "MacNeal and Harder")
def test_pinched_hemisphere_does_not_lock(verify):

    def sphere(a, b):
        a, b = a * np.pi / 2, b * np.radians(72)
        return 10 * np.cos(a) * np.cos(b), 10 * np.sin(a) * np.cos(b), 10 * np.sin(b)

    mesh = Mesh(8, 8, sphere, thickness=0.04)
    mesh.hold(mesh.names[0], "uy rx rz").hold(mesh.names[-1], "ux ry rz").hold("n0_0", "uz")
    result = mesh.solve({"nodes": [{"node": "n0_0", "fx": 1}, {"node": "n8_0", "fy": -1}]}, E=6.825e7, nu=0.3)
    verify("Deflection", result.displacement("n0_0")[0], 0.094, rel=0.02)


@pytest.mark.parametrize("thin", [False, True])
def test_one_shell_is_an_exact_cantilever(thin):
    mesh = wall(1, 1, 1.0, 2.0, thickness=0.8, thin=thin, cracked={"bending": 0.5, "shear": 0.25})
    result = mesh.solve({"nodes": mesh.along(mesh.names[:, -1], fy=10)}, E=1e6, nu=0)
    bending, shear = 10 * 8 / (3 * 0.5e6 * 0.8**3 / 12), 10 * 2 / (0.25 * 0.5e6 * 0.8 / 1.2)
    assert result.displacement("n0_1")[1] == pytest.approx(bending + (not thin) * shear)
    # The top face looks towards -Y, and it is the one in tension.
    assert (result.shell_node("n0_0").my, result.shell("s0").my, result.shell("s0").vy) == pytest.approx(
        (-20, -10, 10)
    )
