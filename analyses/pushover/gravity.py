"""The state from which every push of an analysis starts."""

from dataclasses import dataclass

import numpy as np

from femcore.analyses.limits import second_order_warnings
from femcore.analyses.workspace import Workspace
from femcore.arrays import Floats
from femcore.elements.beam import Beams
from femcore.elements.members import MemberGroup
from femcore.errors import some
from femcore.kernel.elastic import buckling_factor, first_order, is_stable
from femcore.kernel.equations import NoEquilibrium
from femcore.kernel.loading import apply_loads, case_factors, combine
from femcore.kernel.stages import Carried, carry
from femcore.kernel.structure import Structure
from femcore.model.resolved import LoadCase

MOST_BOWING = 0.95  # of a hinged member's pin-ended Euler load


def held_case(structure: Structure, gravity: dict[str, float], vertical: float) -> LoadCase:
    """Gravity, and the inertia forces of a held vertical acceleration in g."""
    model = structure.model
    case = combine(model, gravity)
    case.nodal[:, 2] += vertical * model.scale.gravity * model.masses[:, 2]
    return case


def gravity_axial(structure: Structure, case: LoadCase) -> Floats:
    """The elastic axial forces under the held loads."""
    try:
        axial: Floats = first_order(structure, case).point.trials[0].axial
    except NoEquilibrium:  # the hinged analysis will meet the same mechanism, and report it
        return np.zeros(len(structure.beams.clear))
    return axial


def bowing_forces(structure: Structure, axial: Floats) -> Floats:
    """The forces under which members bow throughout a push. A hinge needs its member to be stable when pinned."""
    data = structure.beams.data
    bending = np.where(data.bows, data.rigidity[:, [5, 4]], np.inf)
    euler = 1 / (
        structure.beams.clear[:, None] ** 2 / (np.pi**2 * bending) + 1 / data.rigidity[:, 1:3] + 1e-300
    )
    hinged = (structure.model.members.hinges >= 0).any(axis=1)
    return np.where(hinged, np.maximum(axial, -MOST_BOWING * euler.min(axis=1)), axial)


@dataclass(frozen=True)
class Gravity:
    """The held loads and their state. With ``buckles_at`` below one, they were never carried."""

    factors: dict[str, float]
    case: LoadCase
    bowing: Floats | None
    carried: Carried
    buckles_at: float
    warnings: tuple[str, ...]

    def reload(self, structure: Structure, members: MemberGroup) -> Carried:
        """Carry the same loads on degraded members."""
        return carry(structure, members, apply_loads(structure, members.beams, self.case))


def apply_gravity(
    workspace: Workspace, owner: str, load: str | None, vertical: float, second_order: bool
) -> Gravity:
    """Raise the held loads on the hinged structure."""
    structure = workspace.structure
    if vertical:
        workspace.require_mass(f"{owner} (vertical)", 2)
    factors = case_factors(workspace.model, load)
    case = held_case(structure, factors, vertical)
    members, bowing, buckles_at, warnings = structure.hinged_members, None, 1.0, []
    if second_order:
        axial = gravity_axial(structure, case)
        warnings = second_order_warnings(structure, axial)
        if is_stable(structure, axial):
            bowing = bowing_forces(structure, axial)
            members = structure.hinges.group(Beams(structure.beams.data, bowing), hinged=True)
            if (bowing != axial).any():
                names = some(workspace.model.members.names[m] for m in np.flatnonzero(bowing != axial))
                warnings.append(
                    f"These members would buckle once hinged, which is not followed unless they are split: {names}."
                )
        else:
            buckles_at = min(buckling_factor(structure, axial) or 0.0, 1 - 1e-9)
    applied = case if buckles_at == 1 else combine(workspace.model, {})
    carried = carry(structure, members, apply_loads(structure, members.beams, applied))
    return Gravity(factors, case, bowing, carried, buckles_at, tuple(warnings))
