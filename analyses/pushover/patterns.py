"""Force patterns, each scaled to a base shear of one (NTC 2018, 7.3.4.2)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from femcore.analyses.assessment import ntc2018
from femcore.analyses.spectra import Action, combine_modes
from femcore.analyses.workspace import Workspace, modes_reaching
from femcore.arrays import Floats
from femcore.errors import ModelError
from femcore.kernel.eigen import Modes
from femcore.kernel.loading import case_factors, combine, load_resultant

ADAPTIVE = "adaptive_"
FEW = 6  # modes to try first in a tangent, where they are wanted again and again
FindModes = Callable[[int], Modes]

DESCRIPTIONS = {
    "linear": "mass times height",
    "modal": "mass times the mode with most mass along the push",
    "dynamic": "the floor forces of a spectrum analysis, combined by CQC over modes with 85 % of the mass",
    "multimodal": "mass times the CQC of the displacements of six or more modes with 85 % of the mass",
    "uniform": "mass",
}


@dataclass(frozen=True)
class Case:
    """What tells one push of an analysis from another."""

    pattern: str  # a built-in pattern, or the name of the load if ``user``
    direction: str
    eccentricity: float = 0.0
    orthogonal: float = 0.0
    user: bool = False

    @property
    def axis(self) -> int:
        """The global axis of the push."""
        return "xyz".index(self.direction[1])

    @property
    def sign(self) -> float:
        """The sense of the push."""
        return -1.0 if self.direction[0] == "-" else 1.0

    @property
    def adaptive(self) -> bool:
        """Whether the pattern follows the stiffness."""
        return not self.user and self.pattern.startswith(ADAPTIVE)

    def describe(self) -> str:
        """One line for the results."""
        if self.user:
            return f"Pattern: load '{self.pattern}'."
        line = f"Pattern {self.pattern}: {DESCRIPTIONS[self.pattern.removeprefix(ADAPTIVE)]}"
        return line + (", from the tangent stiffness for each increment of shear." if self.adaptive else ".")


def user_case(
    workspace: Workspace, owner: str, load: str, direction: str | None
) -> tuple[Case, dict[str, float], list[str]]:
    """A load as the pattern, scaled to a resultant of one along the push."""
    model = workspace.model
    factors = case_factors(model, load)
    whole = combine(model, factors)
    if whole.settlements.any() or whole.strains.any():
        raise ModelError(
            f"{owner}: pattern '{load}' has settlements or temperatures. Move them to the gravity load."
        )
    resultant = load_resultant(workspace.structure, whole)[:3]
    resultant[np.abs(resultant) <= 1e-9 * np.abs(resultant).max()] = 0.0
    first = int(np.argmax(resultant != 0))
    case = Case(load, direction or "+-"[int(resultant[first] < 0)] + "xyz"[first], user=True)
    along = case.sign * float(resultant[case.axis])
    if not along:
        raise ModelError(
            f"{owner}: pattern '{load}' has no resultant along {case.direction}. Change it or the direction."
        )
    warnings = (
        [f"Load '{load}' acts against {case.direction}, so all of it is reversed."] if along < 0 else []
    )
    return case, {name: factor / along for name, factor in factors.items()}, warnings


class Patterns:
    """Builds the nodal forces of the built-in patterns."""

    def __init__(self, workspace: Workspace, owner: str, action: Action | None) -> None:
        self._workspace, self._owner, self._action = workspace, owner, action

    def _shares(self, kind: str, axis: int, find: FindModes, adapting: bool) -> Floats:
        workspace = self._workspace
        masses = workspace.levels.masses[:, axis]
        if kind == "uniform":
            return masses
        if kind == "linear":
            return workspace.levels.by_height(axis)
        modes = modes_reaching(
            workspace.inertia, find, ntc2018.ENOUGH_MASS, (axis,), 1, FEW if adapting else 12
        )
        if kind == "multimodal":
            modes = self._six_significant(modes, find, axis)
        shapes = modes.shapes[:, axis::6] * modes.participation[:, axis, None]
        if kind == "modal":
            main: Floats = masses * shapes[np.argmax(modes.mass_ratios[:, axis])]
            return main
        if self._action is None:
            raise ModelError(
                f"{self._owner}: the {kind} pattern weighs the modes by a spectrum. Add the key spectrum."
            )
        shapes = shapes * self._action.accelerations(modes.periods, clamp=adapting)[:, None]
        correlation = ntc2018.correlation(modes.periods, self._action.damping)
        if kind == "multimodal":
            return masses * combine_modes(shapes * modes.periods[:, None] ** 2, correlation)
        levels = workspace.levels
        nodal = masses * combine_modes(shapes, correlation)
        floors, summed = combine_modes(levels.totals(masses * shapes), correlation), levels.totals(nodal)
        shares: Floats = (
            nodal * np.divide(floors, summed, out=np.zeros_like(summed), where=summed > 0)[levels.nearest]
        )
        return shares

    def _six_significant(self, modes: Modes, find: FindModes, axis: int) -> Modes:
        """Extend ``modes`` until six move mass along ``axis``, or none of it is left to find."""
        count = len(modes.periods)
        while True:
            ratios = modes.mass_ratios[:, axis]
            if (
                (ratios > 1e-4).sum() >= 6
                or ratios.sum() > 1 - 1e-4
                or count >= self._workspace.inertia.available
            ):
                return modes
            count += 6
            modes = find(count)

    def forces(self, case: Case, find: FindModes | None = None) -> Floats:
        """Nodal forces (nodes, 6) for a unit base shear, from the elastic modes or those of ``find``."""
        workspace = self._workspace
        forces = np.zeros(workspace.model.supports.shape)
        if case.axis == 2 and (case.eccentricity or case.orthogonal):
            raise ModelError(
                f"{self._owner}: eccentricity and orthogonal apply to horizontal pushes only. Remove them."
            )
        for axis, size in ((case.axis, case.sign), (1 - case.axis, case.orthogonal)):
            if not size:
                continue
            workspace.require_mass(f"{self._owner} (pattern {case.pattern})", axis)
            kind = case.pattern.removeprefix(ADAPTIVE)
            shares = self._shares(kind, axis, find or workspace.linearised().modes, adapting=find is not None)
            if not shares.sum() > 0:
                raise ModelError(
                    f"{self._owner}: the {kind} pattern gives no force along {'xyz'[axis]}. "
                    "Put mass above the supports, or choose another pattern."
                )
            forces[:, axis] = size * shares / shares.sum()
        if case.eccentricity:
            forces += workspace.levels.torsion(
                self._owner, forces[:, case.axis], case.axis, case.eccentricity
            )
        return forces
