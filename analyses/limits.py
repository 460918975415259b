"""Warnings for results that lie outside what their analysis models."""

import numpy as np

from femcore.arrays import Floats
from femcore.errors import some
from femcore.kernel.elastic import Solution
from femcore.kernel.structure import Structure
from femcore.model.resolved import BEAM


def hinge_warnings(structure: Structure, solution: Solution) -> list[str]:
    """Name the hinges whose strength the elastic forces exceed."""
    model = structure.model
    if not (model.members.hinges >= 0).any():
        return []
    trial = solution.point.trials[0]
    beyond = structure.hinged_members.overloaded(trial.faces, trial.forces)
    if not len(beyond):
        return []
    names = some(model.members.names[m] for m in beyond)
    return [f"A static analysis is elastic, and its forces exceed the strength of the hinges of {names}."]


def second_order_warnings(structure: Structure, axial: Floats) -> list[str]:
    """Name what a second-order analysis leaves out: buckling of trusses, and P-Delta across links."""
    model, warnings = structure.model, []
    members = model.members
    inertia = np.array(
        [section.Iy if model.plane else np.fmin(section.Iy, section.Iz) for section in model.sections]
    )
    moduli = np.array([material.E for material in model.materials])
    if len(axial):
        euler = np.pi**2 * moduli[members.material] * inertia[members.section] / members.length**2
        bowed = np.flatnonzero((members.type != BEAM) & (-axial > euler))
        if len(bowed):
            names = some(members.names[m] for m in bowed)
            warnings.append(
                f"These trusses are past their own Euler buckling load, which is not modelled: {names}."
            )
    z = model.coordinates[:, 2]
    tall = [f"link {link.name}" for link in model.rigid_links if z[link.nodes[0]] != z[link.nodes[1]]]
    ends = model.springs.nodes
    tall += [
        model.springs.names[s] for s in np.flatnonzero((ends[:, 1] >= 0) & (z[ends[:, 0]] != z[ends[:, 1]]))
    ]
    if tall:
        warnings.append(
            f"P-Delta does not act over the height of {some(tall)}. Use a member or a rigid end there."
        )
    return warnings
