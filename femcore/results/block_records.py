"""Immutable results of arches and block assemblies.

A joint has the axes and signs of a member that runs through it: x is its normal, z crosses its thickness (in
an arch towards the extrados), tension is positive, and a positive ``my`` opens the -z face.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from femcore.arrays import HINGE, JOINT_CONDITIONS, Codes, Floats, Integers
from femcore.results import joint_formulas
from femcore.results.lookup import JointForces, NoSuchResult, row, unknown
from femcore.results.value import Value

FACES = ("intrados", "extrados")  # an arch's -z and +z


def condition_names(code: int) -> tuple[str, ...]:
    """The conditions whose bits are set in ``code``."""
    return tuple(name for bit, name in enumerate(JOINT_CONDITIONS) if int(code) >> bit & 1)


def hinges_along(turns: Floats) -> tuple[tuple[int, str], ...]:
    """The interfaces at which ``turns`` (strips, interfaces) is not zero, with the face that it presses."""
    places = np.argwhere(np.stack([(turns < 0).any(axis=0), (turns > 0).any(axis=0)], axis=1))
    return tuple((interface, FACES[face]) for interface, face in places.tolist())


@dataclass(frozen=True, eq=False)
class JointLayout(Value):
    """Where the joints are, before any movement."""

    names: tuple[str, ...]
    centres: Floats  # (joints, 3)
    axes: Floats  # (joints, 3, 3): rows are local x, y, z
    sizes: Floats  # (joints, 2) depth and thickness
    arches: Mapping[str, Integers]  # (strips, interfaces) joint numbers, from left to right
    spans: Mapping[str, Floats]  # (3,) each arch's horizontal unit vector from left to right
    fibre_joints: Integers  # (fibres,)
    fibre_places: Floats  # (fibres,) local z
    ties: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class JointStates(Value):
    """The joints and ties in one state. In a pushover every array has a leading axis of steps."""

    layout: JointLayout
    forces: Floats  # (joints, 6) n vy vz t my mz, reinforcement included
    resultants: Floats  # (joints, 3) the global force that the second side applies to the first
    movements: Floats  # (joints, 6) of the joint itself, each with the sign of the force that works on it
    stresses: Floats  # (joints, 2) greatest compression and greatest tension at a contact, as magnitudes
    conditions: Codes  # (joints,) bit k is set for JOINT_CONDITIONS[k]
    fibre_forces: Floats  # (fibres,)
    tie_forces: Floats  # (ties,)

    def at(self, step: int | Integers) -> "JointStates":
        """One step of a pushover, as in ``result.joints.at(result.step("peak"))``."""
        if self.forces.ndim == 2:
            raise NoSuchResult("These joints are in a single state, so there is no step to choose.")
        count = len(self.forces)
        if not np.all((-count <= step) & (step < count)):
            raise NoSuchResult(f"The joints have no step {step}: {count} are stored, counted from 0.")
        return JointStates(self.layout, *(getattr(self, field.name)[step] for field in fields(self)[1:]))

    @property
    def eccentricities(self) -> Floats:
        """Local z of the thrust, from the middle of each joint; NaN without a net compression."""
        return joint_formulas.thrust_offsets(self.forces)[..., 1]

    @property
    def thrust_points(self) -> Floats:
        """(joints, 3) where the thrust crosses each joint, placed at rest; NaN without a net compression."""
        offsets = joint_formulas.thrust_offsets(self.forces)
        return np.asarray(self.layout.centres + (offsets[..., None] * self.layout.axes[:, 1:]).sum(axis=-2))

    @property
    def face_forces(self) -> Floats:
        """(joints, 2) the normal force split between the -z and +z faces, compression positive."""
        return joint_formulas.face_forces(self.forces, self.layout.sizes[:, 1])

    @property
    def sliding_angles(self) -> Floats:
        """Degrees between each joint's force and its normal, to compare with the angle of friction."""
        return joint_formulas.sliding_angles(self.forces)

    @property
    def edge_stresses(self) -> Floats:
        """The masonry's greatest compression by the no-tension formula, in the plane of the thickness.

        It is infinite with the thrust on a face, and NaN where only tension can carry the joint's forces.
        """
        masonry, layout = np.array(self.forces), self.layout
        np.add.at(masonry[..., 0].T, layout.fibre_joints, -self.fibre_forces.T)
        np.add.at(masonry[..., 4].T, layout.fibre_joints, (self.fibre_forces * layout.fibre_places).T)
        return joint_formulas.edge_stresses(masonry, layout.sizes)

    def joint(self, name: str) -> JointForces:
        """One joint in a single state, as in ``result.joints.joint("nave 3").eccentricity``."""
        self._require_one_state()
        index = row("joint", name, self.layout.names)
        n, vy, vz, t, my, mz = self.forces[index].tolist()
        compression, tension = self.stresses[index].tolist()
        return JointForces(
            *(n, vy, vz, t, my, mz),
            resultant=float(np.linalg.norm([n, vy, vz])),
            eccentricity=float(self.eccentricities[index]),
            thrust_point=self.thrust_points[index],
            face_forces=self.face_forces[index],
            sliding_angle=float(self.sliding_angles[index]),
            edge_stress=float(self.edge_stresses[index]),
            compression=compression,
            tension=tension,
            conditions=condition_names(self.conditions[index]),
        )

    def thrust_line(self, arch: str) -> Floats:
        """(strips, interfaces, 3) the thrust points of an arch, from left to right."""
        return self.thrust_points[..., self._joints_of(arch), :]

    def support_forces(self, arch: str) -> Floats:
        """(2, 3) the global forces that an arch applies to its left and right supports, over all strips."""
        ends = self.resultants[..., self._joints_of(arch)[:, [0, -1]], :].sum(axis=-3)
        return np.asarray(ends * [[1.0], [-1.0]])

    def thrusts(self, arch: str) -> Floats:
        """(2,) the parts of ``support_forces`` along the span, positive outwards."""
        return np.asarray(self.support_forces(arch) @ self.layout.spans[arch] * [-1.0, 1.0])

    def hinges(self, arch: str) -> tuple[tuple[int, str], ...]:
        """The hinges of an arch in a single state: each interface, and the face that stays in contact."""
        self._require_one_state()
        joints = self._joints_of(arch)
        turns = np.where(self.movements[:, 4] != 0, self.movements[:, 4], self.forces[:, 4])
        return hinges_along(np.where(self.conditions[joints] & HINGE, turns[joints], 0.0))

    def _joints_of(self, arch: str) -> Integers:
        if arch not in self.layout.arches:
            raise unknown("arch", arch, list(self.layout.arches))
        return self.layout.arches[arch]

    def _require_one_state(self) -> None:
        if self.forces.ndim > 2:
            raise NoSuchResult('These joints hold every step. Choose one first: at(result.step("peak")).')


@dataclass(frozen=True, eq=False)
class ArchLimits(Value):
    """What limit analysis says of one arch under gravity alone. None stands for a value that does not exist.

    A thrust is the horizontal force across the left springing, summed over the strips.
    """

    hinges: tuple[tuple[int, str], ...]  # of the mechanism: interface, and the face that stays in contact
    sliding: tuple[int, ...]  # interfaces that slide in the mechanism
    least_thrust: float | None = None
    greatest_thrust: float | None = None
    at_least_thrust: JointStates | None = None
    at_greatest_thrust: JointStates | None = None
    least_thickness: float | None = None  # of the ring rebuilt on the same intrados, its weight following
    geometric_factor: float | None = None  # by which the joints can shrink about the axis, the loads held


@dataclass(frozen=True, eq=False)
class LimitCheck(Value):
    """The limit analysis of a pushover's own loads."""

    status: str  # "mechanism", "unstable_under_gravity", "unbounded" or "not_converged"
    base_shear: float | None
    multiplier: float | None
    note: str = ""  # why the two may differ


@dataclass(frozen=True, eq=False)
class Spreading(Value):
    """How the thrusts follow a settlement, raised once the other loads are on. All points are converged."""

    share: Floats  # (points,) of the settlement
    thrusts: Mapping[str, Floats]  # by arch: (points,) horizontal, across the left springing
