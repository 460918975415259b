"""What a push has stored so far: steps, sub-curves and events."""

from dataclasses import dataclass, field

import numpy as np

from femcore.arrays import ENDS, SECTION_FORCES, Codes, Floats
from femcore.kernel.path import Crossing
from femcore.model.resolved import ResolvedModel
from femcore.results.records import Event, SubCurve

Spot = tuple[float, float]  # control displacement and base shear


@dataclass(frozen=True)
class Step:
    """One state of equilibrium on the assessed curve. A ``sudden`` one was reached by a drop."""

    displacement: float
    base_shear: float
    residual: float
    sudden: bool
    displacements: Floats
    member_forces: Floats
    hinge_deformations: Floats
    chord_rotations: Floats
    hinge_states: Codes
    forces: Floats


@dataclass
class History:
    """Grows as the push goes on."""

    model: ResolvedModel
    steps: list[Step] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    curves: list[list[tuple[float, float, float]]] = field(default_factory=lambda: [[]])
    _seen: set[tuple[str, int, int, int, int]] = field(default_factory=set)

    def note(self, crossings: list[Crossing], start: Spot, end: Spot, gravity: bool = False) -> None:
        """Log events between two points, before the second is stored. A hinge reports each kind once."""
        at_start = bool(self.steps) and (self.steps[-1].displacement, self.steps[-1].base_shear) == start
        for group, what, share in crossings:
            key = (
                what.kind,
                group,
                what.element,
                what.end,
                -1 if what.kind in ("SLD", "SLV") else what.component,
            )
            if key in self._seen and not what.repeats and what.kind != "failure":
                continue
            self._seen.add(key)
            self.events.append(
                Event(
                    kind=what.kind,
                    displacement=start[0] + share * (end[0] - start[0]),
                    base_shear=start[1] + share * (end[1] - start[1]),
                    step=len(self.steps) - (at_start and share == 0),
                    member=(self.model.springs if group else self.model.members).names[what.element],
                    end=ENDS[what.end] if what.end >= 0 else "",
                    component=SECTION_FORCES[what.component] if what.component >= 0 else "",
                    detail=what.detail,
                    sub_curve=len(self.curves) - 1,
                    under_gravity=gravity,
                )
            )

    def sub_curves(self) -> tuple[SubCurve, ...]:
        """Every sub-curve that has a point."""
        return tuple(SubCurve(*np.array(points).T.copy()) for points in self.curves if points)
