"""Where a beam, a column or a pile meets shells, the area over which it turns them in their plane.

A moment at one point of a membrane meets less stiffness the finer the mesh. So a spring ties the node's
drilling rotation to the mean rotation of the shells round it, over an area that follows the member's depth.
"""

import numpy as np

from femcore.arrays import Floats, Integers
from femcore.elements.group import LinearGroup
from femcore.elements.shell import ShellGroup
from femcore.elements.shell_mesh import SMOOTH
from femcore.model.resolved import BEAM, ResolvedModel

REACH = 0.375  # the radius over the member's depth, calibrated on a beam that is itself meshed with the wall
FIRM = 40.0  # the spring over G t r², about twenty times the stiffness of the shells round the footprint


class FootprintGroup(LinearGroup):
    """One spring per node and plane. ``shells`` lists those that each of them covers."""

    def __init__(self, springs: list[tuple[Integers, Floats]], shells: list[Integers]) -> None:
        width = max(len(own) for own, _ in springs)
        freedoms = np.array([np.resize(own, width) for own, _ in springs])
        shapes = np.array([np.pad(shape, (0, width - len(shape))) for _, shape in springs])
        super().__init__(freedoms, shapes[:, :, None] * shapes[:, None, :])
        self.shells = shells


def _radii(model: ResolvedModel, nodes: Integers) -> Floats:
    """Per node, the radius for the deepest beam that leaves the shells there."""
    members, count = model.members, len(model.node_names)
    radii = np.zeros(count)
    if not len(members.names):
        return radii
    pairs = (nodes[:, :, None] * count + nodes[:, None, :])[(nodes[:, :, None] >= 0) & (nodes[:, None] >= 0)]
    leaves = (members.type == BEAM) & ~np.isin(members.nodes @ [count, 1], pairs)
    depths = np.nan_to_num([REACH * np.sqrt(12 * np.fmax(own.Iy, own.Iz) / own.A) for own in model.sections])
    member, end = np.nonzero(leaves[:, None] & members.fixity[:, :, 3:].any(axis=2))
    np.maximum.at(radii, members.nodes[member, end], depths[members.section[member]])
    return radii


def footprints(model: ResolvedModel, shells: ShellGroup, centres: Floats) -> FootprintGroup | None:
    """The springs of every member end that lies on shells, if there is one."""
    radii = _radii(model, shells.nodes)
    touching, corner = np.nonzero((shells.nodes >= 0) & (radii[shells.nodes] > 0))
    if not len(touching):
        return None
    from scipy.spatial import KDTree

    met, tree = shells.nodes[touching, corner], KDTree(centres)
    normals, sizes = shells.axes[:, 2], np.sqrt(shells.areas)
    rigidities = shells.laws[:, 0] * (1 - shells.laws[:, 2]) / 2
    springs, covered = [], []
    for node in np.unique(met).tolist():
        left, place, radius = touching[met == node], model.coordinates[node], radii[node]
        around = np.union1d(left, np.array(tree.query_ball_point(place, 2 * radius), dtype=np.int64))
        while len(left):
            facing, arms = normals[around] @ normals[left[0]], centres[around] - place
            reach = np.linalg.norm(arms, axis=1)
            shares = np.clip((radius - reach) / sizes[around] + 0.5, 0.0, 1.0)
            shares *= np.abs(arms @ normals[left[0]]) < 0.3 * reach
            shares[np.isin(around, left)] = 1.0
            kept = (shares > 0) & (np.abs(facing) > SMOOTH)
            own, weights = around[kept], (shares * shells.areas[around])[kept]
            weights /= weights.sum()
            turning = weights * np.sign(facing[kept])
            freedoms = np.append(shells.freedoms[own].reshape(-1, 4, 6)[..., :3], 6 * node + np.arange(3, 6))
            terms = np.append(turning[:, None, None] * shells.spins(own), -turning @ normals[own])
            freedoms, which = np.unique(freedoms, return_inverse=True)
            shape = np.bincount(which, terms)
            used = np.abs(shape) * np.where(freedoms % 6 < 3, radius, 1.0) > 1e-14
            springs.append((freedoms[used], shape[used] * radius * np.sqrt(FIRM * weights @ rigidities[own])))
            covered.append(own)
            left = np.setdiff1d(left, own)
    return FootprintGroup(springs, covered)
