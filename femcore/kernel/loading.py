"""Load cases and combinations as vectors and member loads."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from femcore.arrays import Flags, Floats, Integers
from femcore.elements.beam import Beams, EndLoads
from femcore.elements.span import SpanLoads
from femcore.errors import ModelError
from femcore.kernel.structure import Structure
from femcore.model.resolved import LoadCase, ResolvedModel
from femcore.model.resolved_shells import ShellLoads


@dataclass(frozen=True)
class Loading:
    """One load on one set of members."""

    nodal: Floats  # global vector, with the member loads that bypass the hinges
    imposed: Floats  # global displacements that the settlements cause directly
    members: EndLoads
    equivalent: Floats  # ``nodal`` less the fixed-end forces

    def plus(self, forces: Floats) -> "Loading":
        """This load with more nodal forces."""
        return replace(self, nodal=self.nodal + forces, equivalent=self.equivalent + forces)


def case_factors(model: ResolvedModel, name: str | None) -> dict[str, float]:
    """A case or combination as factors on cases."""
    if name is None:
        return {}
    return dict(model.combinations[name]) if name in model.combinations else {name: 1.0}


def combine(model: ResolvedModel, factors: Mapping[str, float]) -> LoadCase:
    """The factored sum of load cases."""
    parts = [(model.cases[name], factor) for name, factor in factors.items()]
    nodes, members = np.zeros(model.supports.shape), np.zeros((len(model.members.names), 3))
    none = np.zeros(0, dtype=np.int64)
    shells = None
    for case, factor in parts:
        if case.shells is not None:
            before = (shells.tractions, shells.strains) if shells else (0.0, 0.0)
            shells = ShellLoads(
                before[0] + factor * case.shells.tractions, before[1] + factor * case.shells.strains
            )
    return LoadCase(
        nodal=sum((factor * case.nodal for case, factor in parts), nodes),
        settlements=sum((factor * case.settlements for case, factor in parts), nodes),
        line_members=np.concatenate([none, *(case.line_members for case, _ in parts)]),
        lines=np.vstack(
            [np.zeros((0, 8)), *(case.lines * ([1, 1] + [factor] * 6) for case, factor in parts)]
        ),
        point_members=np.concatenate([none, *(case.point_members for case, _ in parts)]),
        points=np.vstack([np.zeros((0, 7)), *(case.points * ([1] + [factor] * 6) for case, factor in parts)]),
        strains=sum((factor * case.strains for case, factor in parts), members),
        shells=shells,
    )


def _point_forces(beams: Beams, members: Integers, points: Floats, about: Floats) -> Floats:
    """Global force and moment about the given points of local point loads."""
    axes = beams.data.axes[members]
    force, couple = np.einsum("pab,pka->kpb", axes, points[:, 1:].reshape(-1, 2, 3))
    arm = beams.data.origin[members] + points[:, :1] * axes[:, 0] - about
    return np.hstack([force, couple + np.cross(arm, force)])


def _at_ends(beams: Beams, case: LoadCase) -> Flags:
    """The point loads at the very end of a member, which go to its node."""
    share = case.points[:, 0] / beams.data.limits[case.point_members, 2]
    return np.asarray(np.minimum(share, 1 - share) < 2e-9)


def member_resultants(structure: Structure, case: LoadCase, ends: bool = True) -> Floats:
    """Resultant (n, 6) about the origin of each member's loads, from the loads as given and no element.

    Without ``ends``, the point loads that go to its nodes are left out.
    """
    kept = ends | ~_at_ends(structure.beams, case)
    span = case.lines[:, 1:2] - case.lines[:, :1]
    members, points = [case.point_members[kept]], [case.points[kept]]
    for share, intensity in ((1 / 3, case.lines[:, 2:5]), (2 / 3, case.lines[:, 5:8])):  # two triangles
        members.append(case.line_members)
        points.append(np.hstack([case.lines[:, :1] + share * span, intensity * span / 2, 0 * intensity]))
    owners, resultants = np.concatenate(members), np.zeros((len(case.strains), 6))
    np.add.at(resultants, owners, _point_forces(structure.beams, owners, np.vstack(points), np.zeros(3)))
    return resultants


def nodal_loads(structure: Structure, case: LoadCase) -> Floats:
    """The loads (nodes, 6) on the nodes, with those that shells pass to them."""
    if structure.shells is None or case.shells is None:
        return case.nodal.copy()
    return case.nodal + structure.shells.nodal_loads(case.shells)


def load_resultant(structure: Structure, case: LoadCase) -> Floats:
    """Resultant of the whole load about the origin."""
    total = structure.resultant(nodal_loads(structure, case).ravel())
    total += member_resultants(structure, case).sum(axis=0)
    return total


def apply_loads(structure: Structure, beams: Beams, case: LoadCase, whole: bool = False) -> Loading:
    """Condense a load to the members' ends. A point load at the very end of a member goes to its node.

    ``whole`` says that it is applied at once, so that second-order shells can be told their free strains.
    """
    data, count = beams.data, len(beams.clear)
    nodal = nodal_loads(structure, case)
    if (shells := structure.shells) and case.shells is not None and case.shells.strains.any():
        if beams.second_order and not whole and case.shells.strains[:, 0].any():
            raise ModelError(
                "A temperature change of shells cannot be followed in second order in a pushover or among "
                "blocks. Take it out of the load, or set second_order = false."
            )
        nodal += shells.to_nodes(shells.group.strain_loads(case.shells.strains)).reshape(-1, 6)
    limits, points = data.limits[case.point_members], case.points.copy()
    share = points[:, 0] / limits[:, 2]
    at_end = _at_ends(beams, case)
    if at_end.any():
        members = case.point_members[at_end]
        nodes = data.nodes[members, np.round(share[at_end]).astype(np.int64)]
        about = structure.model.coordinates[nodes]
        np.add.at(nodal, nodes, _point_forces(beams, members, points[at_end], about))
    for face, side in enumerate((-1, 1)):  # a load on the face of a rigid end belongs to the rigid end
        on_face = np.abs(points[:, 0] - limits[:, face]) < 1e-9 * limits[:, 2]
        points[on_face, 0] = (limits[:, face] + side * 1e-14 * limits[:, 2])[on_face]
    points = (points[:, [0, 1, 2, 3, 4, 6, 5]] * [1, 1, 1, 1, 1, 1, -1])[~at_end]
    owners = case.point_members[~at_end]
    by_line, by_point = np.argsort(case.line_members, kind="stable"), np.argsort(owners, kind="stable")
    ends = beams.end_loads(
        SpanLoads(
            np.searchsorted(case.line_members[by_line], np.arange(count + 1)),
            np.ascontiguousarray(case.lines[by_line]),
            np.searchsorted(owners[by_point], np.arange(count + 1)),
            np.ascontiguousarray(points[by_point]),
            case.strains.copy(),
        )
    )
    direct = nodal.ravel() - beams.to_nodes(ends.outer, structure.size)
    equivalent = direct - beams.to_nodes(ends.inner, structure.size)
    size = np.abs(equivalent / structure.levers).max(initial=0.0)
    idle = structure.constraints.idle
    structure.refuse_idle(np.abs(idle @ (equivalent / structure.levers)) > 1e-9 * size, "a load")
    return Loading(direct, structure.constraints.ties @ case.settlements.ravel(), ends, equivalent)


def least_load(structure: Structure, load: Loading) -> float:
    """The least size to which a residual may be related.

    Fixed-end and settlement forces can cancel at the nodes, as over the middle of two equal spans, and
    then the net load is only round-off.
    """
    levers = np.tile([1.0, structure.length], 6)
    sizes = [float(np.linalg.norm(forces / levers)) for forces in (load.members.inner, load.members.outer)]
    for group in structure.groups(structure.members) if load.imposed.any() else ():
        forces = np.einsum("nab,nb->na", group.stiffness, load.imposed[group.freedoms])
        size = float(np.linalg.norm(forces / structure.levers[group.freedoms]))
        sizes.append(
            structure.joints.strengths.force if structure.joints and group is structure.joints else size
        )
    return 0.01 * max(sizes)


def loading(structure: Structure, beams: Beams, factors: Mapping[str, float]) -> Loading:
    """The load made of these cases."""
    return apply_loads(structure, beams, combine(structure.model, factors))
