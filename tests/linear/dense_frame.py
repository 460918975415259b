"""A textbook frame solver that shares no code with femcore, as the oracle of the property tests.

Each member is cut into Timoshenko elements with their own nodes. Rigid ends are elements whose nodes follow
the joint, a release is one more unknown, and loads, soil and axial force are integrated by Gauss's rule.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import bsr_array, csr_array, diags_array, eye_array
from scipy.sparse.linalg import splu

FORCES = ("n", "vy", "vz", "t", "my", "mz")
NODAL = ("fx", "fy", "fz", "mx", "my", "mz")
FREEDOMS = ("ux", "uy", "uz", "rx", "ry", "rz")
PLANES = (([1, 5, 7, 11], np.array([1, 1, 1, 1])), ([2, 4, 8, 10], np.array([1, -1, 1, -1])))
FACE_TO_SECTION = np.array([1, -1, -1, 1, -1, 1])  # from forces on the face that looks towards end j
POINTS, WEIGHTS = np.polynomial.legendre.leggauss(4)
POINTS, WEIGHTS = (POINTS + 1) / 2, WEIGHTS / 2
POWERS = POINTS[:, None] ** np.arange(4)
SLOPES = np.arange(4) * POINTS[:, None] ** np.array([0, 0, 1, 2])


def axes_of(direction, roll):
    x = direction / np.linalg.norm(direction)
    y = np.cross([1, 0, 0] if np.hypot(*x[:2]) < 0.01 else [0, 0, 1], x)
    y /= np.linalg.norm(y)
    z, angle = np.cross(x, y), np.radians(roll)
    return np.array([x, np.cos(angle) * y + np.sin(angle) * z, np.cos(angle) * z - np.sin(angle) * y])


def element(h, rigidity, bed, intensity, strains):
    """Stiffness, geometric stiffness per unit tension and load vector of one piece of length ``h``."""
    k, g, f = np.zeros((12, 12)), np.zeros((12, 12)), np.zeros(12)
    linear = np.column_stack([1 - POINTS, POINTS])
    for c, soil in ((0, bed[0]), (3, bed[3])):
        k[c::6, c::6] = rigidity[c] / h * np.array([[1, -1], [-1, 1]])
        k[c::6, c::6] += soil * h * linear.T * WEIGHTS @ linear
    f[::6] = h * linear.T @ (WEIGHTS * intensity[:, 0]) + rigidity[0] * strains[0] * np.array([-1, 1])
    for plane, (own, signs) in enumerate(PLANES):
        bending = rigidity[5 - plane]
        phi = 12 * bending / (rigidity[1 + plane] * h**2) if bending else 0.0
        cubics = np.array(
            [
                [1 + phi, -phi, -3, 2],
                [0, h * (1 + phi / 2), -h * (2 + phi / 2), h],
                [0, phi, 3, -2],
                [0, -h * phi / 2, -h * (1 - phi / 2), h],
            ]
        ).T * (signs / (1 + phi))
        shape, slope = POWERS @ cubics, SLOPES @ cubics / h
        near, far = (4 + phi) * h**2, (2 - phi) * h**2
        textbook = np.array(
            [[12, 6 * h, -12, 6 * h], [6 * h, near, -6 * h, far],
             [-12, -6 * h, 12, -6 * h], [6 * h, far, -6 * h, near]]
        )  # fmt: skip
        block = np.ix_(own, own)
        k[block] = bending / (h**3 * (1 + phi)) * textbook * np.outer(signs, signs)
        k[block] += bed[1 + plane] * h * shape.T * WEIGHTS @ shape
        g[block] = h * slope.T * WEIGHTS @ slope
        f[own] = h * shape.T @ (WEIGHTS * intensity[:, 1 + plane])
        f[own] += bending * strains[1 + plane] * signs * np.array([0, -1, 0, 1])
    return k, g, f


@dataclass
class Piece:
    start: float
    end: float
    rows: slice
    flexible: bool


class DenseFrame:
    """Solves model data with one material, given sections, fixed supports and the load case "case"."""

    def __init__(self, data, cuts):
        self.data, self.names = data, list(data["nodes"])
        self.points = np.array(list(data["nodes"].values()), dtype=float)
        self.size, self.height = 6 * len(self.names), 0
        self.entries, self.blocks, self.springs = [], [], {}
        self.pieces, self.axes, self.couplings, self.point_loads = {}, {}, [], []
        for name, keys in data["members"].items():
            self._add(name, keys, cuts)
        rows, columns, values = zip(*self.entries, strict=True)
        self.spread = csr_array((values, (rows, columns)), shape=(self.height, self.size))
        order = np.arange(len(self.blocks) + 1)
        self.elastic = bsr_array((np.array([k for k, _, _ in self.blocks]), order[:-1], order)).tocsr()
        self.geometric = bsr_array((np.array([g for _, g, _ in self.blocks]), order[:-1], order)).tocsr()
        self.span_loads = np.concatenate([f for _, _, f in self.blocks])
        loads = self.span_loads.copy()
        for row, force in self.point_loads:
            loads[row : row + 6] += force
        self.loads = self.spread.T @ loads
        self.held, self.imposed = np.zeros(self.size, dtype=bool), np.zeros(self.size)
        for node in data["supports"]:
            self.held[self.freedoms(node)] = True
        case = data["loads"]["case"]
        for table, keys, target in (("nodes", NODAL, self.loads), ("settlements", FREEDOMS, self.imposed)):
            for entry in case.get(table, ()):
                target[self.freedoms(entry["node"])] += [entry.get(key, 0) for key in keys]

    def freedoms(self, node):
        return 6 * self.names.index(node) + np.arange(6)

    def _unknown(self):
        self.size += 1
        return self.size - 1

    def _add(self, name, keys, cuts):
        material, section = self.data["materials"]["m"], self.data["sections"][keys["section"]]
        offsets = np.array([keys.get("offsets", {}).get(end, [0, 0, 0]) for end in "ij"], dtype=float)
        ends = self.points[[self.names.index(node) for node in keys["nodes"]]] + offsets
        length = np.linalg.norm(ends[1] - ends[0])
        axes = self.axes[name] = axes_of(ends[1] - ends[0], keys.get("roll", 0))
        rigidity = np.array([section.get(key, np.inf) for key in ("A", "Ay", "Az", "J", "Iy", "Iz")])
        rigidity *= [material[modulus] for modulus in "EGGGEE"]
        rigidity *= [keys.get("cracked", {}).get(key, 1) for key in FORCES]
        bed = [keys.get("foundation", {}).get(key, 0) for key in ("kx", "ky", "kz", "krx")]
        faces = keys.get("rigid_ends", [0, 0]) * np.array([1, -1]) + [0, length]
        loads = [load for load in self.data["loads"]["case"].get("members", ()) if load["member"] == name]
        marks = [load[key] for load in loads for key in ("at", "start", "end") if key in load]
        marks = np.unique([*faces, *marks, 0, length])
        even = length * np.arange(cuts) / cuts
        stations = np.union1d(marks, even[np.abs(even[:, None] - marks).min(axis=1) > 0.3 * length / cuts])
        strains = material["alpha"] * np.array(
            [sum(load.get(key, 0) for load in loads) for key in ("temperature", "gradient_y", "gradient_z")]
        ) / [1, -section["b"], -section["h"]]  # fmt: skip

        def turned(load, vectors):
            return np.array(vectors) @ (np.eye(3) if load.get("axes") == "local" else axes.T)

        def follow(end, x):
            """Local freedoms at ``x`` of a rigid body fixed to the end's node, as {unknown: column}."""
            arm, matrix = offsets[end] + (x - end * length) * axes[0], np.kron(np.eye(2), axes)
            matrix[:3, 3:] = np.cross(arm, axes)
            return dict(zip(self.freedoms(keys["nodes"][end]), matrix.T, strict=True))

        inner = {x: {self._unknown(): row for row in np.eye(6)} for x in stations if faces[0] < x < faces[1]}
        for end, letter in enumerate("ij"):
            inner[faces[end]] = follow(end, faces[end])
            turns = {key: column[3:] for key, column in inner[faces[end]].items()}
            springs = dict.fromkeys(keys.get("releases", {}).get(letter, ()), 0.0)
            for force, rate in (springs | keys.get("fixity", {}).get(letter, {})).items():
                gap = self._unknown()
                inner[faces[end]][gap], self.springs[gap] = np.eye(6)[FORCES.index(force)], rate
                if force in ("vy", "vz"):  # the slide turns with its face, and so shortens the member
                    slope = np.array([0, 0, 1] if force == "vy" else [0, -1, 0]) * (1 - 2 * end)
                    for key, turn in turns.items():
                        self.couplings += [(name, gap, key, slope @ turn), (name, key, gap, slope @ turn)]
            along = offsets[end] @ axes[0] * (1 - 2 * end)
            for a, first in turns.items():
                self.couplings += [(name, a, b, along * first[1:] @ other[1:]) for b, other in turns.items()]

        self.pieces[name] = []
        for x0, x1 in pairwise(stations):
            flexible, intensity = faces[0] <= x0 and x1 <= faces[1], np.zeros((4, 3))
            for load in loads:
                if "start" in load and load["start"] <= x0 and x1 <= load["end"]:
                    first, last = turned(load, np.transpose([load[key] for key in ("wx", "wy", "wz")]))
                    share = (x0 + POINTS * (x1 - x0) - load["start"]) / (load["end"] - load["start"])
                    intensity += first + np.outer(share, last - first)
                if load.get("at") == x0:
                    force = turned(load, np.reshape([load.get(key, 0) for key in NODAL], (2, 3)))
                    self.point_loads.append((self.height, force.ravel()))
            self.blocks.append(
                element(x1 - x0, rigidity if flexible else np.zeros(6), bed, intensity, strains)
            )
            self.pieces[name].append(Piece(x0, x1, slice(self.height, self.height + 12), flexible))
            for x in (x0, x1):
                for key, column in (inner[x] if flexible else follow(int(x0 >= faces[1]), x)).items():
                    self.entries += [(self.height + c, key, column[c]) for c in np.flatnonzero(column)]
                self.height += 6

    def matrices(self, axial):
        """The pieces' own stiffness and that of the whole frame, under each member's axial force."""
        tension = np.repeat([axial.get(name, 0.0) for name, own in self.pieces.items() for _ in own], 12)
        local = self.elastic + diags_array(tension) @ self.geometric
        extra = [(key, key, rate) for key, rate in self.springs.items()] + [(0, 0, 0.0)]
        extra += [(a, b, axial.get(name, 0.0) * value) for name, a, b, value in self.couplings]
        rows, columns, values = zip(*extra, strict=True)
        extra = csr_array((values, (rows, columns)), shape=(self.size, self.size))
        return local, (self.spread.T @ local @ self.spread + extra).tocsc()

    def solve(self, loads=None, second_order=False):
        """Set ``displacements``, ``reactions`` and the pieces' end values, under the case or nodal loads."""
        own, axial, free = loads is None, {}, np.flatnonzero(~self.held)
        loads = self.loads if own else np.concatenate([loads.ravel(), np.zeros(self.size - loads.size)])
        for _ in range(5 if second_order else 1):
            local, whole = self.matrices(axial)
            u = self.imposed * own
            u[free] = splu(whole[free][:, free]).solve((loads - whole @ u)[free])
            self.moved = self.spread @ u
            self.forces = local @ self.moved - self.span_loads * own
            axial = {name: self.end_forces(name)[:, 0].mean() for name in self.pieces}
        nodes = 6 * len(self.names)
        self.displacements = u[:nodes].reshape(-1, 6)
        self.reactions = ((whole @ u - loads) * self.held)[:nodes].reshape(-1, 6)
        return self

    def flexible(self, name):
        return [piece for piece in self.pieces[name] if piece.flexible]

    def section_forces(self, piece):
        return self.forces[piece.rows].reshape(2, 6) * FACE_TO_SECTION * [[-1], [1]]

    def end_forces(self, name):
        pieces = self.flexible(name)
        return np.array([self.section_forces(pieces[0])[0], self.section_forces(pieces[-1])[1]])

    def end_rotations(self, name):
        pieces = self.flexible(name)
        return np.array([self.moved[pieces[0].rows][3:6], self.moved[pieces[-1].rows][9:]])

    def modes(self, masses):
        """Periods and mass-normalised shapes, for positive masses (nodes, 6) on the free nodes."""
        free, moving = np.flatnonzero(~self.held), np.flatnonzero(masses.ravel() * ~self.held[: masses.size])
        units = eye_array(self.size, format="csr")[free][:, moving].toarray()
        flexibility = splu(self.matrices({})[1][free][:, free]).solve(units)
        squares, vectors = eigh(np.linalg.inv(units.T @ flexibility), np.diag(masses.ravel()[moving]))
        shapes = np.zeros((self.size, len(squares)))
        shapes[free] = flexibility @ (masses.ravel()[moving, None] * vectors) * squares
        return 2 * np.pi / np.sqrt(squares), shapes[: masses.size].T.reshape(len(squares), -1, 6)
