"""What the analyses of one run share: the equations, the factor and the modes."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from femcore.analyses.levels import Levels
from femcore.analyses.soil import stiffness_warnings
from femcore.analyses.superposition import Superposer
from femcore.elements.soil import SoilTrial
from femcore.errors import ModelError
from femcore.kernel.eigen import Inertia, Modes
from femcore.kernel.elastic import first_order, resting_tangents
from femcore.kernel.equations import NoEquilibrium
from femcore.kernel.infills import infill_struts, with_shared_struts
from femcore.kernel.loading import case_factors, combine
from femcore.kernel.recovery import slack_parts
from femcore.kernel.structure import Structure
from femcore.model.resolved import ResolvedModel
from femcore.model.resolved_blocks import ANCHOR
from femcore.results.shell_records import ShellLayout

Progress = Callable[[str, float], None]


class Linearised:
    """The structure with every one-way part acting, or without those that the load ``state`` leaves slack."""

    def __init__(self, workspace: "Workspace", state: str | None) -> None:
        self._workspace = workspace
        structure = workspace.structure
        self.stiffness, self.factor = structure.stiffness, structure.factor
        self.matrices = [group.stiffness for group in structure.groups(structure.members)]
        self.slack: tuple[str, ...] = ()
        self.soil: list[SoilTrial] = []  # as ``state`` leaves it
        self.soil_warnings = stiffness_warnings(structure, state)
        self.jointed = structure.joints is not None
        if state is not None and not structure.linear:
            try:
                solution = first_order(
                    structure, combine(workspace.model, case_factors(workspace.model, state))
                )
            except NoEquilibrium:
                raise ModelError(
                    f"state = '{state}': the structure finds no equilibrium under this load. Choose another."
                ) from None
            self.slack = slack_parts(structure, solution)
            self.matrices = resting_tangents(solution)
            self.soil = structure.soil.at_rest(solution.point.trials) if structure.soil else []
            self.stiffness = structure.assembler.assemble(self.matrices)
            loose = "slack or open" if self.jointed else "slack"
            problem = f"Without the parts that '{state}' leaves {loose}, the structure is a mechanism"
            self.factor = structure.stable_factor(self.stiffness, problem)
        struts = {workspace.model.members.names[member] for member in infill_struts(structure)}
        if struts:
            self.matrices = with_shared_struts(structure, self.matrices)
            self.stiffness = structure.assembler.assemble(self.matrices)
            self.factor = structure.stable_factor(self.stiffness, "The structure is a mechanism")
        self.slack = tuple(name for name in self.slack if name not in struts)
        idle = struts.union(self.slack)
        self.active = tuple(name for name in structure.one_way if name not in idle)
        self._modes: Modes | None = None

    def modes(self, count: int) -> Modes:
        """The first ``count`` modes, or all that exist."""
        inertia, known = self._workspace.inertia, self._modes
        if known is None or len(known.periods) < min(count, inertia.available):
            known = self._modes = inertia.modes(self.stiffness, self.factor, count)
        return known.first(count)

    def modes_reaching(self, share: float, axes: tuple[int, ...], least: int = 1) -> Modes:
        """The fewest modes that hold this share of the mass along each of ``axes``."""
        return modes_reaching(self._workspace.inertia, self.modes, share, axes, least)


def modes_reaching(
    inertia: Inertia,
    find: Callable[[int], Modes],
    share: float,
    axes: tuple[int, ...],
    least: int,
    guess: int = 12,
) -> Modes:
    """Ask ``find`` for ever more modes until they hold ``share`` of the mass along each of ``axes``."""
    wanted, count = [axis for axis in axes if inertia.total[axis] > 0], max(guess, least)
    while True:
        modes = find(count)
        enough = (np.cumsum(modes.mass_ratios[:, wanted], axis=0) >= share - 1e-9).all(axis=1)
        if enough.any():
            last = max(int(np.argmax(enough)), min(least, len(modes.periods)) - 1)
            return modes.first(int((modes.periods >= modes.periods[last] * (1 - 1e-7)).sum()))
        if count >= inertia.available:
            return modes
        count *= 2


class Workspace:
    """One per run of a model; nothing in it outlives the run."""

    def __init__(
        self,
        model: ResolvedModel,
        progress: Progress | None = None,
        threads: int | None = None,
        scratch: Path | None = None,
    ) -> None:
        self.model, self.threads, self.scratch = model, threads, scratch
        self.structure = Structure(model, threads)
        self.progress: Progress = progress or (lambda label, fraction: None)
        self._linearised: dict[str | None, Linearised] = {}
        self.superposer: Superposer | None = None  # the solved cases of a linear model, once some are needed

    @cached_property
    def inertia(self) -> Inertia:
        """The mass that can move."""
        return Inertia(self.structure)

    @cached_property
    def levels(self) -> Levels:
        """The building's levels."""
        return Levels(self.inertia)

    @cached_property
    def shell_layout(self) -> ShellLayout | None:
        """What the rows of shell results stand for."""
        shells, own = self.model.shells, self.structure.shells
        if shells is None or own is None:
            return None
        cuts = tuple(cut.name for cut in shells.cuts)
        return ShellLayout(
            shells.names, shells.surface_names, shells.surface, *own.points, own.corner_points, cuts
        )

    @cached_property
    def unbonded(self) -> "Workspace | None":
        """The same model without its joints' tension and cohesion; None if they have neither."""
        work = self.model.blockwork
        if work is None or not any(
            work.laws[k].ft or work.laws[k].cohesion for k in set(work.joints.law.tolist()) - {ANCHOR}
        ):
            return None
        laws = tuple(replace(law, ft=0.0, cohesion=0.0) for law in work.laws)
        return Workspace(
            replace(self.model, blockwork=replace(work, laws=laws)), None, self.threads, self.scratch
        )

    def linearised(self, state: str | None = None) -> Linearised:
        """The linear structure behind modes and spectra."""
        if state not in self._linearised:
            self._linearised[state] = Linearised(self, state)
        return self._linearised[state]

    def require_mass(self, owner: str, axis: int) -> None:
        """Refuse an action along ``axis`` if no mass can move that way."""
        self.inertia.require(owner)
        if not self.inertia.total[axis]:
            raise ModelError(
                f"{owner} acts along {'xyz'[axis]}, and no mass can move that way. "
                "Add mass, or change the direction."
            )
