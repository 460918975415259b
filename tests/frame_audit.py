"""Rechecks a pushover of a random frame from its stored numbers, with none of femcore's mechanics."""

import numpy as np
from random_frames import E, G

COMPONENTS = ("n", "vy", "vz", "t", "my", "mz")


class Member:
    """The geometry of one bar, with local axes by the documented rule."""

    def __init__(self, frame, result, name):
        self.bar = frame.bars[name]
        self.row = result.member_names.index(name)
        self.nodes = [result.node_names.index(node) for node in (self.bar.i, self.bar.j)]
        chord = np.subtract(frame.nodes[self.bar.j], frame.nodes[self.bar.i])
        self.length = np.linalg.norm(chord)
        x = chord / self.length
        z = np.array([1.0, 0, 0]) if x[2] else np.array([0, 0, 1.0])
        self.axes = np.array([x, np.cross(z, x), z])

    def strains(self, nodes, hinges):
        """Elastic stretch, twist, and end rotations from the chord (..., end, my or mz); and the sway."""
        moved = nodes[..., self.nodes, :3] @ self.axes.T
        turned = nodes[..., self.nodes, 3:] @ self.axes.T
        own = hinges[..., self.row, :, :]
        sway = moved[..., 1, :] - moved[..., 0, :]
        chord = (sway[..., [2, 1]] + own[..., [2, 1]].sum(axis=-2)) / self.length
        slopes = turned[..., 1:] * [-1, 1]
        bending = (slopes - chord[..., None, :]) * [[-1], [1]] - own[..., 4:]
        return sway[..., 0], turned[..., 1, 0] - turned[..., 0, 0], bending, sway

    def moments(self, bending):
        """End moments (..., end, my or mz) of the unloaded member."""
        rigidity = E * np.array([self.bar.Iy, self.bar.Iz]) / self.length
        return rigidity * (4 * bending - 2 * bending[..., ::-1, :])


def _members(frame, result):
    return [Member(frame, result, name) for name in frame.bars]


def _gravity(frame, result):
    loads = np.zeros((len(result.node_names), 6))
    for name, weight in frame.weights.items():
        loads[result.node_names.index(name), 2] = -weight
    return loads


def _check_equilibrium(frame, result, tolerance):
    """Every member, every free node and every rigid floor balances at every step."""
    excess = _gravity(frame, result) + result.base_shear[:, None, None] * result.forces
    axis = "xy".index(frame.push["direction"][1])
    assert abs(result.forces[0, :, axis].sum() - float(frame.push["direction"][0] + "1")) < 1e-9
    for member in _members(frame, result):
        forces = result.member_forces[:, member.row] * [[-1], [1]]
        force = (forces[..., :3] * [1, -1, -1]) @ member.axes
        moment = (forces[..., 3:] * [1, -1, 1]) @ member.axes
        excess[:, member.nodes] -= np.concatenate([force, moment], axis=-1)
        weight = np.array([0, 0, -member.bar.weight * member.length])
        assert np.abs(force.sum(axis=1) + weight).max() < tolerance
        turning = moment.sum(axis=1) + np.cross(member.length * member.axes[0], force[:, 1] + weight / 2)
        if frame.push["second_order"]:
            sway = member.strains(result.displacements, result.hinge_deformations)[3] @ member.axes
            turning += np.cross(sway, forces[:, 1, :1] * member.axes[0])
        assert np.abs(turning).max() < tolerance * member.length
    for nodes in frame.diaphragms.values():
        rows = [result.node_names.index(name) for name in nodes]
        points = np.array([frame.nodes[name] for name in nodes])
        torque = (excess[:, rows, 5] + np.cross(points, excess[:, rows, :3])[..., 2]).sum(axis=1)
        assert np.abs(excess[:, rows, :2].sum(axis=1)).max() < tolerance
        assert np.abs(torque).max() < 10 * tolerance
        excess[np.ix_(range(len(excess)), rows, [0, 1, 5])] = 0
    for name, kind in frame.supports.items():
        excess[:, result.node_names.index(name), : 6 if kind == "fixed" else 3] = 0
    assert np.abs(excess / [1, 1, 1, 4, 4, 4]).max() < tolerance


def _check_laws(frame, result, tolerance):
    """Members are elastic between their hinges, and no hinge exceeds the backbone at its plastic rotation."""
    for member in _members(frame, result):
        forces = result.member_forces[:, member.row]
        stretch, _, bending, _ = member.strains(result.displacements, result.hinge_deformations)
        assert np.abs(forces[:, 0, 0] - E * member.bar.A * stretch / member.length).max() < tolerance
        if not frame.push["second_order"]:
            clamped = [-member.bar.weight * member.length**2 / 12, 0]
            assert np.abs(forces[..., 4:] - member.moments(bending) - clamped).max() < 4 * tolerance
        for name in member.bar.backbones.keys() & {"my", "mz"}:
            column = COMPONENTS.index(name)
            steps = np.diff(result.hinge_deformations[:, member.row, :, column], axis=0, prepend=0)
            for sign, points in zip((1, -1), member.bar.backbones[name], strict=True):
                rotations, moments = np.array(points, dtype=float).T
                strength = moments.max()
                if frame.push["on_failure"] == "redistribute":
                    travel = np.cumsum(np.maximum(sign * steps, 0), axis=0)
                    corners = np.where(np.abs(travel[..., None] - rotations) < 2e-6, moments, 0).max(axis=-1)
                    strength = np.maximum(np.interp(travel, rotations, moments), corners)
                assert (sign * forces[..., column] < strength * (1 + 1e-4) + tolerance).all()


def _strength(result, member, end, name, sign):
    """The most that a hinge can resist from the end of the run onwards."""
    points = member.bar.backbones[name][int(sign < 0)]
    spot = (result.member_names[member.row], "ij"[end], name)
    spent = any(
        (e.member, e.end, e.component) == spot and e.kind in ("softening", "failure") for e in result.events
    )
    return points[-1][1] if spent else max(force for _, force in points)


def _check_mechanism(frame, result):
    """Along the stored motion the loads do at least the work that the hinges can absorb; or, in second order,
    the axial forces release more energy than the members store."""
    motion = result.mechanism
    assert motion.moving_nodes or motion.moving_members
    for name in frame.supports:
        assert not motion.nodes[result.node_names.index(name), :3].any()
    shear = result.base_shear[-1] if len(result.base_shear) else 0.0
    work = ((_gravity(frame, result) + shear * result.forces[0]) * motion.nodes).sum()
    absorbed = stored = released = strain = 0.0
    for member in _members(frame, result):
        stretch, twist, bending, sway = member.strains(motion.nodes, motion.hinges)
        hinges = motion.hinges[member.row]
        sag = motion.nodes[member.nodes, 2].sum() - hinges[0, 2] + hinges[1, 2]
        work -= member.bar.weight * member.length * sag / 2
        for end, column in zip(*np.nonzero(np.abs(hinges) > 1e-9), strict=True):
            rate = hinges[end, column]
            absorbed += abs(rate) * _strength(result, member, end, COMPONENTS[column], rate)
        strain = max(strain, abs(stretch), np.abs(bending).max(), abs(twist))
        stored += (member.moments(bending) * bending).sum()
        stored += (E * member.bar.A * stretch**2 + G * member.bar.Iz * twist**2) / member.length
        released -= _axial(frame, result, member) * (sway[1:] ** 2).sum() / member.length
    if strain < 1e-3 and work >= absorbed * (1 - 1e-3):
        return "plastic collapse"
    assert frame.push["second_order"], (strain, work, absorbed)
    assert released > stored, (released, stored)
    return "P-Delta collapse"


def _axial(frame, result, member):
    """The last stored axial force; before any step, the weight that stands straight above a column."""
    if len(result.base_shear):
        return result.member_forces[-1, member.row, 0, 0]
    if not member.axes[0, 2]:
        return 0.0
    x, y, z = frame.nodes[member.bar.j]
    above = {name for name, point in frame.nodes.items() if point[:2] == (x, y) and point[2] >= z}
    beams = sum(
        other.bar.weight * other.length / 2 * len(above & {other.bar.i, other.bar.j})
        for other in _members(frame, result)
    )
    return -sum(frame.weights[name] for name in above) - beams


def audit(frame, result):
    """Assert that the curve and the reason for its end hold up; return that reason in a few words."""
    assert result.status != "not_converged", result.message
    if result.status == "unstable_under_gravity":
        assert not len(result.base_shear)
        return f"{result.status}: {_check_mechanism(frame, result)}"
    tolerance = 1e-6 * max(np.linalg.norm(list(frame.weights.values())), result.base_shear.max())
    assert result.residual.max() < 1e-6
    _check_equilibrium(frame, result, tolerance)
    _check_laws(frame, result, tolerance)
    if result.status == "target":
        assert result.displacement[-1] >= frame.push["target"] * (1 - 1e-6)
        return result.status
    if result.status == "strength_loss":
        assert result.base_shear[-1] <= 1e-6 * result.base_shear.max()
        assert np.isclose(result.shear_lost, 1 - result.base_shear[-1] / result.base_shear.max())
        return result.status
    return f"{result.status}: {_check_mechanism(frame, result)}"
