"""The model as equations: elements, constraints, the pattern and the elastic factor, each built once."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from femcore.arrays import FREEDOMS, Flags, Floats, Integers
from femcore.elements.beam import BeamData, Beams
from femcore.elements.group import ElementGroup
from femcore.elements.joints import JointGroup
from femcore.elements.members import MemberGroup
from femcore.elements.span import span_equations
from femcore.errors import MechanismError, ModelError, some
from femcore.kernel.assembly import Assembler
from femcore.kernel.constraints import eliminate
from femcore.kernel.groups import HingeBuilder, beam_data, other_groups
from femcore.kernel.linear import Factor, SingularError, Solver
from femcore.kernel.shells import ShellSet
from femcore.kernel.soil import Ground
from femcore.kernel.vectors import rows_of
from femcore.model.resolved import ResolvedModel

# Bounds on the least eigenvalue of the stiffness scaled to a unit diagonal.
SINGULAR = 2e-15
ILL_CONDITIONED = 1e-11
MOST_DIVISIONS = 10_000


def _refuse_rigid_soil(model: ResolvedModel, data: BeamData) -> None:
    if not data.bed.any():
        return
    unloaded = np.zeros(data.bows.shape)
    spans = span_equations(data.rigidity, data.bed, unloaded, data.limits, data.carries, unloaded[:, 0])
    rigid = np.flatnonzero(spans.divisions.max(axis=1) > MOST_DIVISIONS)
    if len(rigid):
        raise ModelError(
            f"The foundation of {some(model.members.names[m] for m in rigid)} is rigid in effect: it is "
            "too stiff for the member to be solved on it. Check its units, or use supports in its place."
        )


class Structure:
    """What all analyses of one model share. Building it refuses mechanisms and conflicting constraints."""

    def __init__(self, model: ResolvedModel, threads: int | None = None) -> None:
        if not model.node_names:
            raise ModelError("The model has no nodes. Add [nodes] and [members], or a [grid] with columns.")
        self.model = model
        self.size = model.supports.size
        lengths = model.members.length if model.soil is None else model.soil.lengths
        extent = float(np.linalg.norm(np.ptp(model.coordinates, axis=0)))
        if model.blockwork is not None:
            outlines = np.concatenate([solid.outline for solid in model.blockwork.solids])
            extent = max(extent, float(np.linalg.norm(np.ptp(outlines, axis=0))))
            lengths = np.concatenate([lengths, model.blockwork.joints.sizes[:, 1]])
        self.shells = None if model.shells is None else ShellSet(model, model.shells)
        if self.shells is not None:
            lengths = np.concatenate([lengths, np.sqrt(self.shells.group.areas)])
        self.length = float(lengths.mean()) if len(lengths) else extent or 1 / model.scale.metres
        self.extent = max(extent, self.length)
        self.leeway = (
            self.extent if model.blockwork or model.shells else self.length
        ) / 2  # beyond it, a fall
        self.levers: Floats = np.tile([1.0] * 3 + [self.length] * 3, len(model.node_names))
        data = beam_data(model)
        _refuse_rigid_soil(model, data)
        self.beams = Beams(data)
        self.hinges = HingeBuilder(model, self.beams.data)
        self.soil = None if model.soil is None else Ground(model, data)
        ready = [group for part in (self.shells, self.soil) if part for group in part.groups]
        self.others = other_groups(model, self.length, ready)
        self.joints = next((group for group in self.others if isinstance(group, JointGroup)), None)
        freedoms = [self.beams.freedoms, *(group.freedoms for group in self.others)]
        matrices = [self.beams.stiffness, *(group.stiffness for group in self.others)]
        self.constraints = eliminate(model, self._node_blocks(freedoms, matrices), self.length)
        self.basis = self.constraints.basis
        self.gather = self.basis.T.tocsr()
        self.basis_rows, self.gather_rows = rows_of(self.basis), rows_of(self.gather)
        self.assembler = Assembler(self.basis, freedoms)
        self.stiffness = self.assembler.assemble(matrices)
        self.diagonal: Floats = self.stiffness[self.assembler.diagonal]
        self._gauge = self._stiffness_gauge()
        self.solver = Solver(self.assembler, self._gauge, threads=threads)
        self.warnings: list[str] = []
        self.factor = self.stable_factor(self.stiffness, "The structure is a mechanism")
        inertia = model.masses * np.array([0, 0, 0, 1, 1, 1])
        self.refuse_idle(abs(self.constraints.idle) @ inertia.ravel() > 0, "a rotary inertia")

    def _node_blocks(self, freedoms: Sequence[Integers], matrices: Sequence[Floats]) -> Floats:
        blocks = np.zeros(6 * self.size)
        for own, stack in zip(freedoms, matrices, strict=True):
            if stack is self.beams.stiffness or (self.shells and stack is self.shells.group.stiffness):
                count = own.shape[1] // 6  # their nodes are whole and distinct: the same, sooner
                stack = np.einsum("nkakb->nkab", stack.reshape(-1, count, 6, count, 6))
                places = 6 * own.reshape(-1, 1) + np.arange(6)
                blocks += np.bincount(places.ravel(), stack.ravel(), len(blocks))
                continue
            same = own[:, :, None] // 6 == own[:, None, :] // 6
            blocks += np.bincount((6 * own[:, :, None] + own[:, None, :] % 6)[same], stack[same], len(blocks))
        return blocks.reshape(-1, 6, 6)

    def _stiffness_gauge(self) -> Floats:
        """What each equation's stiffness is judged against.

        Its own diagonal would pass bars that are in line but for round-off, so a translation is also
        measured against the members at its node.
        """
        own = np.einsum("naa->na", self.beams.stiffness).reshape(-1, 2, 6)[..., :3].sum(axis=2)
        nodal = np.bincount(self.beams.data.nodes.ravel(), own.ravel(), self.size // 6)
        floor = np.outer(nodal, [1e-4] * 3 + [0.0] * 3).ravel()[self.constraints.free]
        gauge = np.maximum(self.diagonal, floor)
        return np.where(gauge > 0, gauge, 1.0)

    @cached_property
    def members(self) -> MemberGroup:
        """First-order members without their hinges."""
        return self.hinges.group(self.beams, hinged=False)

    @cached_property
    def hinged_members(self) -> MemberGroup:
        """First-order members with their hinges."""
        return self.hinges.group(self.beams, hinged=True)

    @cached_property
    def metric(self) -> Floats:
        """The elastic stiffness with very stiff members tamed, by which the nonlinear step measures a motion.

        Once such a member has hinged, even a tiny share of its true stiffness would outweigh the rest.
        """
        beams = self.beams
        diagonal = np.einsum("naa->na", beams.local) * np.tile([self.length**2, 1.0], 6)
        sizes = diagonal.reshape(-1, 3, 4).max(axis=2)
        usual = 100 * np.quantile(sizes[sizes > 0], 0.1) if sizes.any() else np.inf
        if not (sizes > usual).any():
            return self.stiffness
        scale = np.clip(usual / np.maximum(sizes, usual), 1e-5, 1.0).repeat(4, axis=1)[:, :, None]
        excess = beams.transform.mT @ ((1 - scale) * beams.local) @ beams.transform
        return self.assembler.assemble(
            [beams.stiffness - excess, *(group.stiffness for group in self.others)]
        )

    @cached_property
    def scramble(self) -> Floats:
        """Irregular forces on the equations that depend on where they are, not on numbering or units."""
        nodes, freedoms = np.divmod(self.constraints.free, 6)
        places = (self.model.coordinates - self.model.coordinates.min(axis=0))[nodes] / self.extent
        phase = places @ np.array([127.1, 311.7, 74.7]) + 2.4 * freedoms + 1.0
        forces: Floats = np.sin(phase + 3 * np.sin(1.7 * phase)) * np.sqrt(
            self.metric[self.assembler.diagonal]
        )
        return forces

    @cached_property
    def one_way(self) -> tuple[str, ...]:
        """Names of the members and springs that act in one sense only."""
        model = self.model
        members = (model.members.names[m] for m in np.flatnonzero(~self.beams.data.carries[:, 0]))
        return (*members, *(model.springs.names[s] for s in np.flatnonzero(model.springs.resists)))

    @property
    def linear(self) -> bool:
        """Whether load cases can be superposed."""
        return not (self.one_way or self.joints or (self.model.soil and self.model.soil.nonlinear))

    def groups(
        self, members: MemberGroup, joints: JointGroup | None = None, strains: Floats | None = None
    ) -> tuple[ElementGroup, ...]:
        """All groups, in the assembler's order. Blocks and shells are of the same order as the members; in
        second order the shells must know their free ``strains``."""
        others = self.others
        if self.shells is not None and members.beams.second_order:
            own = self.shells.group
            others = [own.second_order(strains) if group is own else group for group in others]
        if joints is None and self.joints is not None and members.beams.second_order:
            joints = self.joints.variant(finite=True)
        return (members, *others) if joints is None else (members, *others[:-1], joints)

    def refuse_idle(self, used: Flags, what: str) -> None:
        """Refuse ``what`` on the flagged directions among those that nothing resists."""
        if used.any():
            motion = np.asarray(abs(self.constraints.idle[np.flatnonzero(used)]).sum(axis=0)) / self.levers
            raise self._mechanism(
                f"There is {what} on a freedom that nothing resists",
                motion,
                "Connect a beam end that is not released",
            )

    def moving(self, motion: Floats, least: float = 0.01) -> dict[str, tuple[str, ...]]:
        """The nodes and directions that take part in a motion, largest first."""
        size = np.abs(motion * self.levers).reshape(-1, 6)
        large = size > least * size.max()
        order = np.argsort(-np.round(size.max(axis=1) / (size.max() or 1.0), 6), kind="stable")
        return {
            self.model.node_names[node]: tuple(FREEDOMS[c] for c in np.flatnonzero(large[node]))
            for node in order[large.any(axis=1)[order]]
        }

    def name_moving(self, motion: Floats, least: float = 0.01) -> str:
        """The same for a message."""
        moving = self.moving(motion, least)
        return some((f"'{node}' ({', '.join(freedoms)})" for node, freedoms in moving.items()), 12)

    def _mechanism(self, problem: str, motion: Floats, remedy: str) -> MechanismError:
        return MechanismError(
            f"{problem}: these nodes move freely: {self.name_moving(motion, 1e-4)}. "
            f"{remedy}, or add a support.",
            self.moving(motion, 1e-4),
            motion.tolist(),
        )

    def stable_factor(self, stiffness: Floats, problem: str) -> Factor:
        """Factorise a stiffness, after inverse iteration has shown that it has no free motion."""
        factor, least = self._examine(stiffness)
        if factor is None:
            remedy, sizes = "Connect them, remove a release", self.diagonal / self.equation_levers**2
            members = np.einsum("naa->na", self.beams.local) * np.tile([1.0, self.length**-2], 6)
            if members.any() and sizes.max() > 1e12 * members[members > 0].min():
                remedy = "Stiffnesses differ by over 1e12, so it may be round-off. Reduce huge properties"
            raise self._mechanism(problem, self._loosest(stiffness), remedy)
        if least < ILL_CONDITIONED:
            self.warnings.append(
                f"Stiffnesses differ by about 1e{-np.log10(least):.0f}, so results may keep only "
                f"{16 + np.log10(least):.0f} digits. Use rigid links or rigid ends in place of huge "
                "properties, and do not split members finely."
            )
        return factor

    def free_motion(self, stiffness: Floats) -> Floats | None:
        """A global motion that this stiffness does not resist, if there is one."""
        return self._loosest(stiffness) if self._examine(stiffness)[0] is None else None

    def _examine(self, stiffness: Floats) -> tuple[Factor | None, float]:
        """The factor, unless the matrix is singular, and its least scaled eigenvalue."""
        try:
            factor = self.solver.factor(stiffness)
        except SingularError:
            return None, 0.0
        least = self._softest(factor, stiffness)[0] if self.assembler.size else 1.0
        return (factor if least > SINGULAR and not factor.negatives else None), least

    def _loosest(self, stiffness: Floats) -> Floats:
        shifted = stiffness.copy()
        shifted[self.assembler.diagonal] += 1e-13 * self._gauge
        motion: Floats = self.basis @ self._softest(self.solver.factor(shifted), stiffness)[1]
        return motion

    def _softest(self, factor: Factor, stiffness: Floats) -> tuple[float, Floats]:
        gauge = self._gauge
        motion = np.random.default_rng(0).uniform(0.5, 1.5, len(gauge)) / np.sqrt(gauge)
        with np.errstate(all="ignore"):
            for _ in range(3):
                motion = factor.solve(gauge * motion)
                motion /= np.sqrt(motion @ (gauge * motion))
            return float(motion @ self.assembler.multiply(stiffness, motion)), motion

    def norm(self, forces: Floats) -> float:
        """The size of a vector of constrained forces, with moments divided by the typical member length."""
        return float(np.linalg.norm(forces / self.equation_levers))

    @cached_property
    def equation_levers(self) -> Floats:
        """One for each translation among the equations, and the typical member length for each rotation."""
        return self.levers[self.constraints.free]

    def resultant(self, forces: Floats) -> Floats:
        """Force and moment about the origin of a global vector."""
        nodal = forces.reshape(-1, 6)
        moment = nodal[:, 3:].sum(axis=0) + np.cross(self.model.coordinates, nodal[:, :3]).sum(axis=0)
        return np.concatenate([nodal[:, :3].sum(axis=0), moment])
