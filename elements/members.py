"""The element group of beams and trusses, and the rules by which their hinges lose strength."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from femcore.arrays import Codes, Flags, Floats, Integers
from femcore.elements import concrete_hinge as concrete
from femcore.elements import masonry_panel as masonry
from femcore.elements.beam import SIGN, SLOT, Beams
from femcore.elements.group import BARRIER, CORNER, MARK, PASSED, Happening
from femcore.elements.hinge_facets import (
    BENDING,
    BRITTLE,
    FAILED,
    INTACT,
    ROCKING,
    SLACK,
    SOFTENING,
    TYPED,
    Facets,
    HingeState,
)
from femcore.elements.hinged_beam import MemberTrial, facet_margins, frame_of, record, resist, soften

# What a facet's margin leads to.
YIELD, TURN, LOSS, ONSET = range(4)


class MemberGroup:
    """The margins are one per facet, then any more that facets have, then six per concrete hinge, then
    five per masonry panel."""

    def __init__(self, beams: Beams, facets: Facets, start: HingeState, secant: Floats | None = None) -> None:
        self.beams, self.facets, self._start = beams, facets, start
        self.secant = secant  # (n, 12) flexibility of hinges that an earlier sub-curve left at their secant
        self.freedoms, self.stiffness = beams.freedoms, beams.stiffness
        self._frame = frame_of(beams)
        self._present = [
            len(own) > 0 or None for own in (facets.role, facets.concrete, facets.panels.members)
        ]
        plain = np.arange(len(facets.role))
        further = plain.repeat(np.where(facets.onset < facets.bounds[:, 1], 3, facets.more >= 0))
        self._facet = np.concatenate([plain, further])
        self._meaning = np.arange(len(self._facet)) + TURN - facets.more[self._facet]
        self._meaning[plain] = YIELD
        self._concrete_start = len(self._facet)
        per_facet = np.array([CORNER, CORNER, BARRIER, MARK])[self._meaning]
        per_hinge = np.tile([MARK, MARK, BARRIER, BARRIER, BARRIER, BARRIER], len(facets.concrete))
        self._panel_start = self._concrete_start + len(per_hinge)
        per_panel = np.full(masonry.MARGINS * len(facets.panels.members), BARRIER)
        self.margin_kinds: Codes = np.concatenate([per_facet, per_hinge, per_panel]).astype(np.int8)
        self._softeners = np.flatnonzero(facets.onset < facets.bounds[:, 1])
        self.coupled = beams.second_order or bool(facets.concrete[:, 3].any() or facets.panels.follows.any())
        falls = np.diff(facets.points, axis=0)[:, 1] < 0
        falls &= facets.points[1:, 0] > facets.points[:-1, 0]
        self.convex = not (self.coupled or falls.any())
        self.can_buckle = beams.second_order or bool(falls.any())  # even at frozen axial forces
        self.straight = not (self.coupled or len(facets.concrete) or len(per_panel))
        self._gaps = np.flatnonzero(facets.role == SLACK)

    def initial_state(self) -> HingeState:
        return self._start

    def evaluate(
        self,
        displacements: Floats,
        state: HingeState,
        loads: Floats | None,
        frozen: MemberTrial | None,
        forces: Floats,
    ) -> MemberTrial:
        fixed = np.zeros((0, 12)) if loads is None else loads
        axial = np.zeros(0) if frozen is None else frozen.axial
        return resist(displacements, self._frame, self.facets, state, fixed, axial, forces, *self._present)

    def tangent(self, state: HingeState, trial: MemberTrial, true: bool = False) -> Floats:
        if self.beams.second_order:
            tangent = trial.axial[:, None, None] * self.beams.geometric
            tangent += self.stiffness
        else:
            tangent = self.stiffness.copy()
        if trial.branches.any() or true:
            soften(self._frame, self.facets, state, trial, tangent, true or None)
        return tangent

    def couplings(self) -> Flags:
        """Which entries (n, 12, 12) of the true tangent can be other than zero."""
        beams, facets = self.beams, self.facets
        slots = beams.local != 0
        bends = np.asarray(slots[:, 4:].any(axis=2))
        concrete = np.asarray((facets.concrete_at >= 0).any(axis=1))
        slots[concrete, 4:, 4:] = bends[concrete, :, None] & bends[concrete, None]
        follows = concrete | beams.second_order
        follows[facets.panels.members[facets.panels.follows]] = True
        slots[:, 4:, 0:4:2] |= (bends & (follows & slots[:, 0, 0])[:, None])[:, :, None]
        reach = (np.abs(beams.transform) > 1e-12 * np.abs(beams.transform).max(initial=0.0)).astype(
            np.float64
        )
        bedded = np.reshape(beams.data.bed.any(axis=1), (-1, 1, 1))
        used: Flags = (reach.mT @ slots @ reach > 0) | (beams.stiffness != 0) & bedded
        return used | (beams.geometric != 0) if beams.second_order else used

    def commit(self, state: HingeState, trial: MemberTrial) -> HingeState:
        facets, gaps = self.facets, self._gaps
        plastic, travel, damage, reached = (
            trial.plastic,
            state.travel + trial.flow,
            state.damage,
            state.reached,
        )
        if len(gaps) or len(self._softeners):
            passed = self.margins(state, trial) > PASSED
            travel[gaps] = (state.travel[gaps] > 0) ^ (passed[gaps] | passed[facets.more[gaps]])
            plastic, damage = plastic.copy(), damage.copy()
            plastic[facets.label[gaps, :1], facets.slots[gaps]] -= (
                trial.flow[gaps, None] * trial.normals[gaps]
            )
            member, end, component, _ = facets.label[
                self._softeners[passed[facets.more[self._softeners] + 2]]
            ].T
            damage[member, SLOT[end, component]] = np.maximum(damage[member, SLOT[end, component]], SOFTENING)
        if len(reached):
            reached = self._demands(state, trial)[1]
        return HingeState(plastic, travel, state.window, state.scale, damage, reached, state.stage)

    def at_rest(self, trial: MemberTrial) -> MemberTrial:
        return trial._replace(flow=trial.flow * (self.facets.role == SLACK))

    def _demands(self, state: HingeState, trial: MemberTrial) -> tuple[Floats, Floats, Floats]:
        return concrete.concrete_demands(
            self.facets, state, self.beams.clear, trial.faces, trial.plastic, trial.forces
        )

    def margins(self, state: HingeState, trial: MemberTrial) -> Floats:
        margins = np.empty(len(self.margin_kinds))
        if len(margins):
            facet_margins(self.facets, state, trial, margins)
        if len(state.reached):
            demands = self._demands(state, trial)[0]
            if trial.falling:  # the deformations of such a member are a direction, not a state
                demands[trial.status[self.facets.concrete[:, 0]] != 0] = -1.0
            margins[self._concrete_start : self._panel_start] = demands.ravel()
        if len(state.stage):
            strained = masonry.Strained(trial.faces, trial.forces, trial.flow)
            limits = masonry.panel_margins(self.facets, state, self.beams.clear, strained, margins)
            margins[self._panel_start :] = limits.ravel()
        return margins

    def record(self, state: HingeState, trial: MemberTrial) -> tuple[Floats, Floats, Floats, Codes]:
        """Section forces, hinge deformations, chord rotations and damage codes, in the results' layout."""
        forces, deformations, chords, codes = record(self._frame, self.facets, state, trial)
        if self.secant is not None:
            deformations += (self.secant * trial.forces)[:, SLOT] * SIGN
        return forces, deformations, chords, codes

    def slack(self, trial: MemberTrial) -> Integers:
        """The one-way members that carry nothing."""
        members: Integers = self.facets.label[self._gaps[trial.flow[self._gaps] > 0], 0]
        return members

    def overloaded(self, faces: Floats, forces: Floats) -> Integers:
        """The members in which these elastic end forces exceed the strength of a virgin hinge."""
        state, nothing = self._start, np.zeros(self.freedoms.max() + 1)
        trial = self.evaluate(nothing, state, forces, None, nothing.copy())
        found = self.facets.label[(trial.flow > 0) & (self.facets.role != SLACK), 0]
        if len(state.reached):
            brittle = self._demands(state, trial._replace(faces=faces, forces=forces))[0][
                :, concrete.SHEAR_Y :
            ]
            found = np.concatenate([found, self.facets.concrete[(brittle > 0).any(axis=1), 0]])
        return np.unique(found)

    def describe(self, state: HingeState, margin: int) -> Happening | None:
        if margin >= self._panel_start:
            return masonry.describe_failure(self.facets, state, *self._panel_margin(margin))
        if margin >= self._concrete_start:
            row, which = divmod(margin - self._concrete_start, 6)
            member, end = self.facets.concrete[row, :2].tolist()
            bending = 5 if state.reached[row, 0] > state.reached[row, 1] else 4
            kind, component, detail = (
                ("SLD", bending, ""),
                ("SLV", bending, ""),
                ("failure", bending, "rotation"),
                ("failure", 1, "shear"),
                ("failure", 2, "shear"),
                ("failure", 0, "crushing"),
            )[which]
            return Happening(kind, member, end, component, detail)
        facet, meaning = self._facet.item(margin), self._meaning.item(margin)
        (member, end, component, _), role = self.facets.label[facet].tolist(), self.facets.role.item(facet)
        if role == SLACK:
            return Happening("contact" if meaning == TURN else "slack", member, repeats=True)
        if meaning == LOSS and self._sudden(facet, point := state.window[facet, 1]):
            detail = "drop" if self.facets.points[self._foot(facet, point), 1] > 0 else "rupture"
            return Happening("failure", member, end, component, detail, repeats=True)
        if meaning in (TURN, LOSS) or state.damage.item(member, SLOT.item(end, component)) == FAILED:
            return None
        if role >= ROCKING:
            return masonry.describe_yield(self.facets, state, facet) if state.scale[facet] else None
        return Happening("softening" if meaning == ONSET else "yield", member, end, component)

    def _panel_margin(self, margin: int) -> tuple[int, int]:
        return divmod(margin - self._panel_start, masonry.MARGINS)

    def recovers(self, state: HingeState, margin: int) -> bool:
        if margin >= self._concrete_start:
            return False
        facet = self._facet[margin]
        ahead = self.facets.points[state.window[facet, 1] : self.facets.bounds[facet, 1] + 1, 1]
        return bool(ahead.max() > ahead[0])

    def place(self, margin: int) -> tuple[float, ...]:
        if margin >= self._panel_start:
            panel, which = self._panel_margin(margin)
            return (*self._places[self.facets.panels.members[panel]].mean(axis=0).tolist(), float(which))
        if margin >= self._concrete_start:
            row, which = divmod(margin - self._concrete_start, 6)
            member, end = self.facets.concrete[row, :2]
        else:
            member, end, which, _ = self.facets.label[self._facet[margin]]
        return (*self._places[member, end].tolist(), float(which))

    @cached_property
    def _places(self) -> Floats:
        """A point just inside each member end, as z, x, y in a frame that depends on no unit."""
        data = self.beams.data
        along = data.limits[:, 2, None, None] * np.array([[0.1], [0.9]]) * data.axes[:, None, 0]
        points = data.origin[:, None] + along
        low = points.min(axis=(0, 1))
        places: Floats = np.round((points - low) / (points - low).max() * np.pi, 6)[..., [2, 0, 1]]
        return places

    def cross(self, state: HingeState, trial: MemberTrial, margin: int) -> HingeState:
        after = state._replace(
            window=state.window.copy(),
            scale=state.scale.copy(),
            damage=state.damage.copy(),
            stage=state.stage.copy(),
        )
        if margin >= self._panel_start:
            masonry.fail_panel(self.facets, after, *self._panel_margin(margin), trial.forces, trial.strength)
        elif margin >= self._concrete_start:
            row, which = divmod(margin - self._concrete_start, 6)
            self._fail_concrete(after, row, which, self._demands(state, trial)[2][row])
        else:
            self._pass_peak(after, int(self._facet[margin]))
        return after

    def _sudden(self, facet: int, point: int) -> bool:
        """Whether the backbone falls after ``point`` faster than even a clamped member could follow."""
        if point >= self.facets.bounds[facet, 1]:
            return False
        run, rise = self.facets.points[point + 1] - self.facets.points[point]
        slots, normal = self.facets.slots[facet], self.facets.normals[facet]
        stiffness = normal @ self.beams.local[self.facets.label[facet, 0]][np.ix_(slots, slots)] @ normal
        return bool(rise < 0 and -rise >= stiffness * run)

    def _foot(self, facet: int, point: int) -> int:
        """The point at which the sudden drop after ``point`` ends."""
        while self._sudden(facet, point):
            point += 1
        return point

    def _next_barrier(self, facet: int, point: int, softening: bool) -> int:
        """The next point at which a drop, or a new stretch of softening, begins."""
        forces = self.facets.points[:, 1]
        while point < self.facets.bounds[facet, 1] and not self._sudden(facet, point):
            falls = bool(forces[point + 1] < forces[point])
            if falls and not softening:
                break
            point, softening = point + 1, falls
        return point

    def _drop(self, state: HingeState, facet: int, point: int) -> float:
        """Move a facet past the drop after ``point``; return the share of its strength that is left."""
        foot = self._foot(facet, point)
        state.window[facet] = foot, self._next_barrier(facet, foot, softening=True)
        return float(self.facets.points[foot, 1] / self.facets.points[point, 1])

    def _pass_peak(self, state: HingeState, facet: int) -> None:
        """Let a typed hinge soften or drop. A drop breaks the hinge in both signs."""
        member, end, component, _ = self.facets.label[facet]
        slot, point = SLOT[end, component], int(state.window[facet, 1])
        if not self._sudden(facet, point):
            state.window[facet, 1] = self._next_barrier(facet, point, softening=True)
            return
        left = self._drop(state, facet, point)
        state.damage[member, slot] = FAILED
        for other in self._facets_of(member, TYPED, (end,), (component,)):
            if other != facet:
                ahead = range(state.window[other, 0], self.facets.bounds[other, 1])
                own = next((k for k in ahead if self._sudden(other, k)), None)
                if left == 0:
                    state.scale[other], state.window[other] = 0.0, self.facets.bounds[other, 1]
                elif own is None:
                    state.scale[other] *= left
                else:
                    self._drop(state, other, own)

    def _facets_of(
        self, member: int, role: int, ends: tuple[int, ...], components: tuple[int, ...]
    ) -> list[int]:
        label = self.facets.label
        own = range(self.facets.start[2 * member], self.facets.start[2 * member + 2])
        return [
            h
            for h in own
            if self.facets.role[h] == role and label[h, 1] in ends and label[h, 2] in components
        ]

    def _fail_concrete(self, state: HingeState, row: int, which: int, shear_strengths: Floats) -> None:
        """Drop a concrete hinge to its residual. Crushing also takes the bending strength of both ends."""
        member, end = self.facets.concrete[row, :2].tolist()
        residual = self.facets.rules[row, 0]
        if which in (concrete.SHEAR_Y, concrete.SHEAR_Z):
            plane = which - concrete.SHEAR_Y
            broken = self._facets_of(member, BRITTLE, (end,), (1 + plane,))
            state.scale[broken] = residual * shear_strengths[plane]
        else:
            ends = (end,) if which == concrete.ROTATION else (0, 1)
            broken = self._facets_of(member, BENDING, ends, (4, 5))
            state.scale[broken] = residual
            if which == concrete.CRUSHING:
                crushed = self._facets_of(member, BRITTLE, ends, (0,))
                state.scale[crushed] = residual * self.facets.size[crushed]
                broken += crushed
        label = self.facets.label[broken]
        state.damage[member, SLOT[label[:, 1], label[:, 2]]] = FAILED

    def restarted(self, state: HingeState, trial: MemberTrial, axial: Floats | None) -> "MemberGroup":
        """The group that starts a new sub-curve: failed hinges stay degraded, and each yielded one becomes a
        spring at its secant stiffness up to the strength it had reached."""
        before = np.zeros_like(state.plastic) if self.secant is None else self.secant
        total = state.plastic + before * trial.forces
        label, slots = self.facets.label, self.facets.slots
        resisting = np.zeros_like(total)
        for side in range(2):
            normal, deformation = trial.normals[:, side], total[label[:, 0], slots[:, side]]
            single: Flags = (trial.normals[:, 1] == 0) | (slots[:, 1] == slots[:, 0] + 2)
            use = (
                single
                & (normal * deformation > 0)
                & np.isfinite(trial.strength)
                & (self.facets.role != SLACK)
            )
            resisting[label[use, 0], slots[use, side]] = trial.strength[use]
        yielded = (resisting > 1e-9 * resisting.max(initial=0.0)) & (state.plastic != 0)
        secant = np.maximum(
            before, np.divide(np.abs(total), resisting, out=np.zeros_like(total), where=yielded)
        )
        secant[state.damage == FAILED] = 0.0
        with np.errstate(divide="ignore"):
            fixity = 1 / (np.maximum(1 / self.beams.data.fixity - before, 0.0) + secant)
        damage = np.where((state.damage == INTACT) & (total != 0), np.int8(INTACT + 1), state.damage)
        travel = np.where(self.facets.role == SLACK, 0.0, state.travel)
        start = state._replace(plastic=np.zeros_like(total), travel=travel, damage=damage)
        return MemberGroup(Beams(replace(self.beams.data, fixity=fixity), axial), self.facets, start, secant)


class NoMembers(MemberGroup):
    """The members of a model that has none. It answers at once, where empty kernels would take as long as
    the joints of a small arch."""

    def __init__(self, beams: Beams, facets: Facets, start: HingeState) -> None:
        super().__init__(beams, facets, start)
        self._trial = super().evaluate(np.zeros(0), start, None, None, np.zeros(0))
        self._record = super().record(start, self._trial)

    def evaluate(
        self,
        displacements: Floats,
        state: HingeState,
        loads: Floats | None,
        frozen: MemberTrial | None,
        forces: Floats,
    ) -> MemberTrial:
        return self._trial

    def tangent(self, state: HingeState, trial: MemberTrial, true: bool = False) -> Floats:
        return self.stiffness

    def margins(self, state: HingeState, trial: MemberTrial) -> Floats:
        return np.zeros(0)

    def record(self, state: HingeState, trial: MemberTrial) -> tuple[Floats, Floats, Floats, Codes]:
        return self._record
