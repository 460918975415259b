"""Elastic beams and trusses: axes, rigid ends, offsets, releases, member loads and second order.

A member has twelve slots, ``4 * plane + 2 * end + (0 or 1)``, in the planes of ``span``: the displacements of
the faces of its rigid ends, and the forces on them. Releases, end springs and hinges are all relative
movements in a slot, so stiffness, end loads and diagrams share one condensation.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from femcore.arrays import Flags, Floats, Integers
from femcore.elements.diagrams import BESIDE, station_room, trace
from femcore.elements.span import SpanLoads, Spans, end_relations, span_equations

# Slot of each section force (n, vy, vz, t, my, mz) at each end, and the sign between the two.
SLOT = np.array([[0, 4, 8, 1, 9, 5], [2, 6, 10, 3, 11, 7]])
SIGN = np.array([[-1.0, 1.0, 1.0, -1.0, -1.0, -1.0], [1.0, -1.0, -1.0, 1.0, 1.0, 1.0]])
_CHORD = np.outer([1.0, 0.0, -1.0, 0.0], [1.0, 0.0, -1.0, 0.0])
_SLIDE = np.diag([-1.0, 0.0, 1.0], 1)  # pairs each end's translation with its rotation


def to_slots(values: Floats) -> Floats:
    """Reorder (n, 2, 6) values per end and section force to (n, 12), signs untouched."""
    slots = np.empty((len(values), 12))
    slots[:, SLOT] = values
    return slots


def _block_diagonal(blocks: Floats) -> Floats:
    whole = np.zeros((len(blocks), 12, 12))
    for plane in range(3):
        whole[:, 4 * plane : 4 * plane + 4, 4 * plane : 4 * plane + 4] = blocks[:, plane]
    return whole


def no_loads(count: int) -> SpanLoads:
    """Member loads that are all zero."""
    start = np.zeros(count + 1, dtype=np.int64)
    return SpanLoads(start, np.zeros((0, 8)), start, np.zeros((0, 7)), np.zeros((count, 3)))


@dataclass(frozen=True)
class BeamData:
    """The constants of every member."""

    nodes: Integers  # (n, 2)
    origin: Floats  # (n, 3) where the axis starts
    axes: Floats  # (n, 3, 3)
    limits: Floats  # (n, 3) positions of face i and face j, and the length
    offsets: Floats  # (n, 2, 3)
    rigidity: Floats  # (n, 6) EA, GAy, GAz, GJ, EIy, EIz
    bed: Floats  # (n, 4) kx, ky, kz, krx
    fixity: Floats  # (n, 12) end spring per slot: inf is rigid, 0 a release
    carries: Flags  # (n, 3) planes that carry their loads along the member
    bows: Flags  # (n, 2) bending planes in which the axial force may bow the member
    leans: Flags | bool = True  # (n,) whether P-Delta acts at all
    whole: Flags | bool = False  # (n,) whether it acts on one chord through the rigid ends too


class EndLoads(NamedTuple):
    """Member loads as forces on the slots."""

    loads: SpanLoads
    clamped: Floats  # (n, 12) with both ends of the flexible part clamped
    inner: Floats  # (n, 12) after releases; these pass through the hinges
    outer: Floats  # (n, 12) those that do not: loads on rigid ends and across trusses


class Beams:
    """Members in the elastic range. With ``axial`` forces, their bending stiffness is the exact second-order
    one less the chord's term N/L, which ``geometric`` supplies for whatever force acts later."""

    def __init__(self, data: BeamData, axial: Floats | None = None) -> None:
        count = len(data.nodes)
        self.data = data
        self.freedoms: Integers = (6 * data.nodes[:, :, None] + np.arange(6)).reshape(count, 12)
        self.clear: Floats = data.limits[:, 1] - data.limits[:, 0]
        self.second_order = axial is not None
        self.bowing: Floats = data.bows * (np.zeros(count) if axial is None else axial)[:, None]
        sheared = self.bowing <= -0.999 * data.rigidity[:, 1:3]
        self.bowing[sheared] = 0.0
        self.spans = self._equations(np.zeros(count))
        ends, _, stable = end_relations(self.spans, no_loads(count), np.arange(count))
        self.buckled: Flags = ~stable | sheared.any(axis=1)
        clamped = (ends[..., :4] + ends[..., :4].mT) / 2
        clamped[:, 1:] -= (self.bowing / self.clear[:, None])[:, :, None, None] * _CHORD
        self.clamped: Floats = clamped
        self.drive, self.free = self._slide()
        self.give, released = self._condense()
        self.local = _block_diagonal(released)
        self.transform = self._transform()
        self.arm_bed = self._arm_bed()

    def _equations(self, arm_axial: Floats) -> Spans:
        data = self.data
        return span_equations(data.rigidity, data.bed, self.bowing, data.limits, data.carries, arm_axial)

    def _slide(self) -> tuple[Floats, Flags]:
        """The force on each release per unit movement of the faces, and the slots that pass no force.

        A shear release or spring slides along its face and turns with it, so the axial force works on the
        slide times the face's rotation, and leaves a moment of its own there.
        """
        fixity = self.data.fixity.reshape(-1, 3, 4)
        free = fixity == 0
        slides = np.isfinite(fixity[:, 1:, ::2]) & (self.bowing != 0)[:, :, None]
        if not slides.any():
            return self.clamped, free
        free[:, 1:] &= ~np.repeat(slides, 2, axis=2)
        drive = self.clamped.copy()
        drive[:, 1:] += self.bowing[:, :, None, None] * (_CHORD / self.clear[:, None, None, None] - _SLIDE)
        return drive, free

    def _condense(self) -> tuple[Floats, Floats]:
        """Movement of the releases and end springs per unit force on them, and the stiffness that is left."""
        fixity = self.data.fixity.reshape(-1, 3, 4)
        give, released = np.zeros_like(self.clamped), self.clamped.copy()
        sway = np.column_stack([np.zeros(len(fixity)), self.bowing]) / self.clear[:, None]
        for slot in range(4):
            where = np.nonzero(np.isfinite(fixity[:, :, slot]))
            if not len(where[0]):
                continue
            own = self.clamped[where][:, :, slot] + sway[where][:, None] * _CHORD[slot]
            shape = np.eye(4)[slot] - np.einsum("kab,kb->ka", give[where], own)
            column = np.einsum("ka,kab->kb", shape, self.drive[where])
            pivot = ((shape * own).sum(axis=1) + fixity[where][:, slot])[:, None, None]
            self.buckled[where[0][pivot.ravel() <= 0]] = True
            give[where] += shape[:, :, None] * shape[:, None, :] / pivot
            released[where] -= column[:, :, None] * column[:, None, :] / pivot
        # What a release removes is exactly zero; round-off there would hide a mechanism.
        size = np.sqrt(np.abs(np.einsum("npaa->npa", self.clamped)))
        keep = np.abs(np.einsum("npaa->npa", released)) > 1e-13 * size**2
        keep &= ~self.free
        return give, released * keep[..., :, None] * keep[..., None, :]

    def _transform(self) -> Floats:
        data = self.data
        along = data.axes[:, 0]
        turns = np.stack([along, data.axes[:, 2], -data.axes[:, 1]], axis=1)
        reach = (data.limits[:, 0], data.limits[:, 1] - data.limits[:, 2])
        transform = np.zeros((len(along), 3, 2, 2, 2, 6))  # plane, end, kind; node, freedom
        for end in range(2):
            arm = data.offsets[:, end] + reach[end][:, None] * along
            transform[:, :, end, 0, end, :3] = data.axes
            transform[:, :, end, 0, end, 3:] = np.cross(arm[:, None, :], data.axes)
            transform[:, :, end, 1, end, 3:] = turns
        return transform.reshape(-1, 12, 12)

    def _arm_bed(self) -> Floats:
        """Stiffness (n, 12, 12) of the soil under the rigid ends; empty if there is none."""
        data = self.data
        arms = np.stack([data.limits[:, 0], data.limits[:, 2] - data.limits[:, 1]], axis=1)
        if not (arms.any(axis=1) & data.bed.any(axis=1)).any():
            return np.zeros((0, 12, 12))
        blocks = np.zeros_like(self.clamped)
        for end, side in enumerate((-1.0, 1.0)):
            a, first, second = arms[:, end, None], 2 * end, 2 * end + 1
            blocks[:, :, first, first] = data.bed[:, :3] * a
            blocks[:, :1, second, second] = data.bed[:, 3:] * a
            blocks[:, 1:, second, second] = data.bed[:, 1:3] * a**3 / 3
            blocks[:, 1:, first, second] = blocks[:, 1:, second, first] = side * data.bed[:, 1:3] * a**2 / 2
        return _block_diagonal(blocks)

    @cached_property
    def stiffness(self) -> Floats:
        """Global stiffness matrices (n, 12, 12), without the chord's geometric term."""
        local = self.local + self.arm_bed if len(self.arm_bed) else self.local
        return self.transform.mT @ local @ self.transform

    @cached_property
    def levers(self) -> Floats:
        """P-Delta constants (n, 5): one over the chord's length, then the length along the axis of each rigid
        arm that leans on its own, then of each that is part of the chord."""
        data = self.data
        along = np.einsum("nec,nc->ne", data.offsets, data.axes[:, 0])
        arms = (data.limits[:, 0] + along[:, 0], data.limits[:, 2] - data.limits[:, 1] - along[:, 1])
        apart, within = np.where(data.whole, 0.0, arms), np.where(data.whole, arms, 0.0)
        levers = np.column_stack([1 / (self.clear + within.sum(axis=0)), *apart, *within])
        return np.asarray(levers * np.reshape(data.leans & self.second_order, (-1, 1)))

    @cached_property
    def geometric(self) -> Floats:
        """Global P-Delta stiffness per unit tension (n, 12, 12); empty in a first-order analysis."""
        if not self.second_order:
            return np.zeros((0, 12, 12))
        blocks = np.zeros_like(self.clamped)
        sway = np.tile([-1.0, 0.0, 1.0, 0.0], (len(blocks), 1))
        sway[:, 1::2] = self.levers[:, 3:]
        blocks[:, 1:] = np.einsum("n,na,nb->nab", self.levers[:, 0], sway, sway)[:, None]
        blocks[:, 1:, 1, 1] += self.levers[:, 1:2]
        blocks[:, 1:, 3, 3] += self.levers[:, 2:3]
        return self.transform.mT @ _block_diagonal(blocks) @ self.transform

    def end_loads(self, loads: SpanLoads) -> EndLoads:
        """Condense member loads to the slots."""
        count = len(self.clear)
        busy = (np.diff(loads.line_start) + np.diff(loads.point_start) > 0) | loads.strains.any(axis=1)
        if not busy.any():
            return EndLoads(loads, *np.zeros((3, count, 12)))
        clamped, outer = np.zeros((count, 3, 4)), np.zeros((count, 3, 4))
        ends, outer[busy], _ = end_relations(self.spans, loads, np.flatnonzero(busy))
        clamped[busy] = ends[..., 4]
        inner = clamped.copy()
        inner[busy] -= (self.drive[busy].mT @ self.give[busy] @ ends[..., 4:])[..., 0]
        inner[self.free] = 0.0
        passing = ~self.data.carries
        if passing.any():  # only the free strain stays inside such a plane
            strained = np.zeros_like(inner)
            strained[:, 0, 0] = self.data.rigidity[:, 0] * loads.strains[:, 0]
            strained[:, 0, 2] = -strained[:, 0, 0]
            outer[passing] += (inner - strained)[passing]
            inner[passing] = clamped[passing] = strained[passing]
        return EndLoads(loads, clamped.reshape(count, 12), inner.reshape(count, 12), outer.reshape(count, 12))

    def to_nodes(self, slot_forces: Floats, size: int) -> Floats:
        """Sum forces on the slots (n, 12) into a global vector."""
        if not slot_forces.any():
            return np.zeros(size)
        own = np.einsum("nab,na->nb", self.transform, slot_forces)
        return np.bincount(self.freedoms.ravel(), own.ravel(), size).astype(np.float64, copy=False)

    def faces(self, displacements: Floats) -> Floats:
        """Displacements of the slots (..., n, 12) for one or several global vectors."""
        moved: Floats = np.einsum("nab,...nb->...na", self.transform, displacements[..., self.freedoms])
        return moved

    def own_ends(self, faces: Floats, plastic: Floats, loads: EndLoads) -> Floats:
        """Displacements (n, 3, 4) of the flexible part's own ends, inside hinges and releases."""
        moved = (faces - plastic).reshape(-1, 3, 4, 1)
        held = self.drive @ moved + loads.clamped.reshape(-1, 3, 4, 1)
        own: Floats = (moved - self.give @ held)[..., 0]
        return own

    def diagrams(
        self,
        displacements: Floats,
        plastic: Floats,
        axial: Floats,
        loads: EndLoads,
        members: Integers,
        stations: tuple[Integers, Floats] | None = None,
    ) -> tuple[Integers, Floats, Floats, Floats]:
        """Station offsets, positions, section forces and global deflections of the given members.

        ``stations`` are offsets and positions to use in place of the members' own.
        """
        faces = self.faces(displacements)
        own = self.own_ends(faces, plastic, loads)
        faces, hinged = faces.reshape(-1, 3, 4), (faces - plastic).reshape(-1, 3, 4)
        acting = axial * self.second_order
        shifts = np.zeros((len(faces), 3))
        shifts[:, 1:] = acting[:, None] * (faces[:, 1:, 2] - faces[:, 1:, 0])
        shifts[:, 1:] -= self.bowing * (hinged[:, 1:, 2] - hinged[:, 1:, 0])
        shifts /= self.clear[:, None]
        spans = self._equations(acting) if self.second_order else self.spans
        room, given = station_room(spans, loads.loads, members), np.zeros(0)
        if stations is not None:
            room, given = np.diff(stations[0]), stations[1].copy()
            twins = np.flatnonzero(np.diff(given) == 0)
            beside = BESIDE * np.repeat(self.data.limits[members, 2], room)[twins]
            given[twins] -= beside
            given[twins + 1] += beside
        counts, table = trace(spans, loads.loads, members, faces, own, shifts, room, given)
        owner = np.repeat(members, counts)
        if self.drive is not self.clamped:  # a rigid end also carries the axial force times its slide
            slid = self.bowing[:, :, None] * (hinged - own)[:, 1:, ::2]
            on_arm = (table[:, :1] - self.data.limits[owner, :2]) * [-1.0, 1.0] > 0
            table[:, [8, 12]] += np.einsum("spe,se->sp", slid[owner], on_arm)
        forces = table[:, [3, 7, 11, 4, 12, 8]] * np.array([1.0, -1.0, -1.0, 1.0, 1.0, 1.0])
        forces[:, 1:] *= self.data.carries[owner, 1:2]
        deflections = np.einsum("sa,sab->sb", table[:, [1, 5, 9]], self.data.axes[owner])
        x = table[:, 0].copy()
        jumps = np.flatnonzero(np.abs(np.diff(x)) < 1e-11 * self.data.limits[owner[1:], 2])
        x[jumps] = x[jumps + 1] = (x[jumps] + x[jumps + 1]) / 2
        return np.concatenate([[0], np.cumsum(counts)]), x, forces + 0.0, deflections
