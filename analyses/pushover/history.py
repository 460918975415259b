"""What a push has stored so far: steps, sub-curves and events."""

import itertools
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from femcore.analyses.joints import face_name
from femcore.analyses.pushover.spool import Spool
from femcore.arrays import ENDS, SECTION_FORCES, Codes, Floats
from femcore.elements.group import Happening
from femcore.elements.joints import JointRecord
from femcore.elements.soil import EVENTS
from femcore.kernel.drops import Crossing
from femcore.kernel.soil import Reading
from femcore.model.resolved import ResolvedModel
from femcore.results.records import Event, SubCurve

Spot = tuple[float, float]  # control displacement and base shear
MOST_HELD = 256 << 20  # bytes of one push in memory; a longer history goes to disk


class State(NamedTuple):
    """The arrays of one computed point."""

    displacements: Floats
    member_forces: Floats
    hinge_deformations: Floats
    chord_rotations: Floats
    hinge_states: Codes
    joints: JointRecord | None = None
    soil: Reading | None = None


def _parts(state: State) -> tuple[NDArray[Any], ...]:
    return (*state[:5], *(state.joints or ()), *(state.soil or ()))


class Step(NamedTuple):
    """One point of the assessed curve. A ``sudden`` one was reached by a drop.

    Its arrays lie ``share`` of the way from the state before ``state`` to that state.
    """

    displacement: float
    base_shear: float
    residual: float
    sudden: bool
    sub_curve: int
    state: int
    share: float
    forces: Floats


class History:
    """Grows as the push goes on.

    After a restart, the reloading belongs only to its sub-curve until it is back at ``resume``, the
    displacement of the failure. There the assessed curve drops onto it.
    """

    def __init__(self, model: ResolvedModel, target: float, groups: int, scratch: Path | None) -> None:
        self._model, self._close = model, 1e-7 * target
        self._joint_group = groups - 1 if model.blockwork else -1
        self.steps: list[Step] = []
        self.events: list[Event] = []
        self.peak = 0.0
        self.negligible = 0.0  # a base shear that is only round-off
        self.resume: float | None = None
        self._states: list[State] = []
        self._scratch, self._step_bytes = scratch, 0
        self._spool: Spool | None = None
        self._spooled = self._released = 0  # steps on disk, and states that are no longer held
        self._curves: list[list[tuple[float, float, float]]] = [[]]
        self._seen: set[tuple[str, int, int, int, int]] = set()

    def begin_sub_curve(self, resume: float | None = None) -> None:
        """Start a sub-curve where the last one ended, or from gravity, to ``resume`` the curve later."""
        self._curves.append([])
        if resume is not None:
            self.resume = max(resume, self.resume or 0.0)

    def resumes_at(self, displacement: float) -> bool:
        """Whether a reloading is back on the assessed curve here."""
        return self.resume is not None and displacement >= self.resume - self._close

    def keep(self, state: State) -> None:
        """Take the arrays of the next computed point."""
        self._step_bytes = self._step_bytes or sum(part.nbytes for part in _parts(state))
        if (len(self.steps) - self._spooled) * self._step_bytes > MOST_HELD:
            self._spill()
        self._states.append(state)

    def add(
        self, spot: Spot, residual: float, forces: Floats, sudden: bool = False, share: float = 1.0
    ) -> None:
        """Store the point last kept or, where the path is straight, one at ``share`` of the way to it."""
        self._curves[-1].append((*spot, residual))
        if self.resumes_at(spot[0]):
            self.resume, sudden = None, True
        if self.resume is None:
            self.peak = max(self.peak, spot[1])
            self.steps.append(
                Step(*spot, residual, sudden, len(self._curves) - 1, len(self._states) - 1, share, forces)
            )
        elif share == 1:
            self._states.pop()

    def _stacked(self, steps: list[Step]) -> list[NDArray[Any]]:
        """Each array of these steps. Codes are those of the later state, and values are blended."""
        later = np.array([step.state for step in steps])
        share = np.array([step.share for step in steps])
        weights = np.column_stack([1 - share, share])
        first = max(int(later[0]) - 1, self._released)
        bounds = np.searchsorted(later, np.arange(first, later[-1] + 2)).tolist()
        parts = list(zip(*map(_parts, self._states[first : later[-1] + 1]), strict=True))
        sizes = [len(later) * part[0].size * (part[0].dtype.kind == "f") for part in parts]
        blocks = np.split(np.empty(sum(sizes)), np.cumsum(sizes)[:-1])  # one allocation faults in faster
        stacked = []
        for part, block in zip(parts, blocks, strict=True):
            if part[0].dtype.kind != "f":
                stacked.append(np.array(part)[later - first])
                continue
            rows = block.reshape(len(later), part[0].size)
            for k, (start, end) in enumerate(itertools.pairwise(bounds)):
                whole = int(end > start and share[end - 1] == 1)
                if end - whole > start:
                    pair = np.array([part[k - 1].ravel(), part[k].ravel()])
                    np.matmul(weights[start : end - whole], pair, out=rows[start : end - whole])
                rows[end - whole : end] = part[k].ravel()
            stacked.append(block.reshape(len(later), *part[0].shape))
        return stacked

    def _spill(self) -> None:
        """Move the steps so far to disk, and let go of every state but the last."""
        batch = 1 + MOST_HELD // self._step_bytes // 4
        for first in range(self._spooled, len(self.steps), batch):
            parts = self._stacked(self.steps[first : first + batch])
            self._spool = self._spool or Spool(self._scratch, parts)
            self._spool.add(parts)
        self._spooled, self._released = len(self.steps), len(self._states) - 1
        self._states[:] = self._states[-1:] * len(self._states)

    def arrays(self) -> State:
        """Every step's arrays, stacked."""
        if not self.steps:
            nodes, members = len(self._model.node_names), len(self._model.members.names)
            ends = np.zeros((0, members, 2, 6))
            return State(np.zeros((0, nodes, 6)), ends, ends, ends[..., :2], ends.astype(np.int8))
        if self._spool or len(self.steps) * self._step_bytes > MOST_HELD:
            self._spill()
        parts = self._spool.arrays() if self._spool else self._stacked(self.steps)
        last, (moved, forces, hinges, chords, codes, *more) = self._states[-1], parts
        joints = last.joints and JointRecord(*more[: len(last.joints)])
        soil = last.soil and Reading(*more[-len(last.soil) :])
        return State(moved, forces, hinges, chords, codes, joints, soil)

    def note(
        self, crossings: list[Crossing], start: Spot, end: Spot | None = None, gravity: bool = False
    ) -> None:
        """Log events between two points, before the second is stored. A hinge reports each kind once."""
        end = end or start
        at_start = bool(self.steps) and (self.steps[-1].displacement, self.steps[-1].base_shear) == start
        for group, what, share in crossings:
            key = (what.kind, 0 if what.kind in EVENTS else group, what.element, what.end, what.component)
            if key in self._seen and not what.repeats:
                continue
            self._seen.add(key)
            name, side = self._names(group, what)
            self.events.append(
                Event(
                    kind=what.kind,
                    displacement=float(start[0] + share * (end[0] - start[0])),
                    base_shear=float(start[1] + share * (end[1] - start[1])),
                    step=len(self.steps) - (at_start and share == 0),
                    member=name,
                    end=side,
                    component=SECTION_FORCES[what.component] if what.component >= 0 else "",
                    detail=what.detail,
                    sub_curve=len(self._curves) - 1,
                    under_gravity=gravity,
                )
            )

    def _names(self, group: int, what: Happening) -> tuple[str, str]:
        """The element to which something happened, and its end or face."""
        model = self._model
        if what.kind in EVENTS and model.soil is not None:
            return model.soil.labels[what.element], ""
        if group == self._joint_group and model.blockwork is not None:
            face = face_name(model, what.element, what.end) if what.end >= 0 else ""
            return model.blockwork.joints.names[what.element], face
        name = (model.springs if group else model.members).names[what.element]
        return name, ENDS[what.end] if what.end >= 0 else ""

    def sub_curves(self) -> tuple[SubCurve, ...]:
        """Every sub-curve that has a point."""
        return tuple(SubCurve(*np.array(points).T.copy()) for points in self._curves if points)
