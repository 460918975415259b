"""Flexible floors: orthotropic membranes of three or four nodes, stiff only in their own plane.

The quadrilateral has Wilson's incompatible modes with Taylor's correction, so one element bends exactly and
distorted ones pass the patch test. The triangle has constant strain.
"""

import numpy as np

from femcore.arrays import Floats, Integers
from femcore.elements.group import LinearGroup

_CORNERS = np.array([[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]])


def _strains(gradients: Floats) -> Floats:
    """Strain matrices (n, 3, 2 k) from shape-function gradients (n, 2, k)."""
    matrix = np.zeros((len(gradients), 3, 2 * gradients.shape[2]))
    matrix[:, 0, 0::2] = matrix[:, 2, 1::2] = gradients[:, 0]
    matrix[:, 1, 1::2] = matrix[:, 2, 0::2] = gradients[:, 1]
    return matrix


def _quadrilaterals(points: Floats, law: Floats) -> tuple[Floats, Floats]:
    centre = _CORNERS.T / 4 @ points
    centre_inverse, centre_area = np.linalg.inv(centre), np.abs(np.linalg.det(centre))
    whole = np.zeros((len(points), 12, 12))
    for gauss in _CORNERS / np.sqrt(3):
        natural = (_CORNERS * (1 + _CORNERS * gauss)[:, ::-1]).T / 4
        jacobian = natural @ points
        area = np.abs(np.linalg.det(jacobian))
        bubbles = centre_inverse @ np.diag(-2 * gauss) * (centre_area / area)[:, None, None]
        strain = _strains(np.concatenate([np.linalg.inv(jacobian) @ natural, bubbles], axis=2))
        whole += strain.mT @ law @ strain * area[:, None, None]
    stiffness = whole[:, :8, :8] - whole[:, :8, 8:] @ np.linalg.solve(whole[:, 8:, 8:], whole[:, 8:, :8])
    return stiffness, _strains(centre_inverse @ (_CORNERS.T / 4))


def _triangles(points: Floats, law: Floats) -> tuple[Floats, Floats]:
    natural = np.array([[-1.0, 1.0, 0.0], [-1.0, 0.0, 1.0]])
    jacobian = natural @ points
    strain = _strains(np.linalg.inv(jacobian) @ natural)
    return strain.mT @ law @ strain * (np.abs(np.linalg.det(jacobian)) / 2)[:, None, None], strain


class MembraneGroup(LinearGroup):
    """Panels with the same number of corners.

    ``constants`` holds thickness, E along and across ``span``, G and Poisson's ratio, which couples the two
    directions through the softer modulus.
    """

    def __init__(self, nodes: Integers, corners: Floats, span: Floats, constants: Floats) -> None:
        count, sides = nodes.shape
        normal = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
        normal *= np.copysign(1 / np.linalg.norm(normal, axis=1), normal[:, 2])[:, None]
        axes = np.stack([span, np.cross(normal, span)], axis=1)
        thickness, along, across, shear, poisson = constants.T
        compliance = np.zeros((count, 3, 3))
        compliance[:, 0, 0], compliance[:, 1, 1], compliance[:, 2, 2] = 1 / along, 1 / across, 1 / shear
        compliance[:, 0, 1] = compliance[:, 1, 0] = -poisson / np.maximum(along, across)
        law = np.linalg.inv(compliance) * thickness[:, None, None]
        points = (corners - corners[:, :1]) @ axes.mT
        stiffness, strain = (_triangles if sides == 3 else _quadrilaterals)(points, law)
        turn = np.einsum("ab,nij->naibj", np.eye(sides), axes).reshape(count, 2 * sides, 3 * sides)
        freedoms = (6 * nodes[:, :, None] + np.arange(3)).reshape(count, -1)
        super().__init__(freedoms, turn.mT @ stiffness @ turn)
        self._recovery = law @ strain @ turn

    def stress_resultants(self, displacements: Floats) -> Floats:
        """Forces per length at each panel's centre: along the span, across it, and shear."""
        forces: Floats = np.einsum("nab,nb->na", self._recovery, displacements[self.freedoms])
        return forces
