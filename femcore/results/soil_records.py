"""Results of piles and beds. Soil forces are those applied to the structure, in global axes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from femcore.arrays import SECTION_FORCES, Floats, Integers
from femcore.results.finding import Finding
from femcore.results.lookup import row
from femcore.results.plain import plain
from femcore.results.value import Value

_STATES = ("movements", "forces", "reactions", "pressures", "settlements", "bed_forces", "bed_shares")


@dataclass(frozen=True, eq=False)
class PileProfile(Value):
    """A pile with depth below its head. Its local x points down; unless it is rolled, z is +X and y is +Y.

    The soil's reactions per length have depths of their own, with two where one layer meets the next.
    """

    depth: Floats
    ux: Floats
    uy: Floats
    uz: Floats
    n: Floats
    vy: Floats
    vz: Floats
    t: Floats
    my: Floats
    mz: Floats
    soil_depth: Floats
    px: Floats
    py: Floats
    pz: Floats


@dataclass(frozen=True, eq=False)
class BedState(Value):
    """A bed at the nodes of its shells, and along both edges of its members."""

    points: Floats  # (k, 3)
    pressure: Floats  # positive in compression
    settlement: Floats  # positive downwards
    area: float
    centre: Floats
    force: Floats  # (6,) about the centre
    lifted: Floats  # the share of the area that has lifted off
    yielded: Floats  # and that is at the bearing limit


@dataclass(frozen=True, eq=False)
class SoilStates(Value):
    """All piles and beds. The arrays that a load sets have a leading axis in a pushover, with a row per
    step, and in an envelope, with the least and the greatest."""

    FIXED: ClassVar = ("depths", "soil_depths", "points", "areas", "centres")  # whatever the load

    pile_names: tuple[str, ...]
    pile_start: Integers  # pile k owns the rows pile_start[k]:pile_start[k + 1] of the next three
    depths: Floats
    movements: Floats  # (rows, 3)
    forces: Floats  # (rows, 6)
    soil_start: Integers  # likewise, of the next two
    soil_depths: Floats
    reactions: Floats  # (rows, 3)
    bed_names: tuple[str, ...]
    bed_start: Integers  # of the next three
    points: Floats
    pressures: Floats
    settlements: Floats
    areas: Floats  # (beds,)
    centres: Floats  # (beds, 3)
    bed_forces: Floats  # (beds, 6)
    bed_shares: Floats  # (beds, 2) lifted and yielded

    def at(self, step: int | Integers) -> "SoilStates":
        """One step of a pushover, or one bound of an envelope."""
        return replace(self, **{name: getattr(self, name)[step] for name in _STATES})

    def pile(self, name: str) -> PileProfile:
        """The profiles of a pile."""
        k = row("pile", name, self.pile_names)
        own, soil = slice(*self.pile_start[k : k + 2]), slice(*self.soil_start[k : k + 2])
        columns = {name: self.movements[..., own, c] for c, name in enumerate(("ux", "uy", "uz"))}
        columns |= {name: self.forces[..., own, c] for c, name in enumerate(SECTION_FORCES)}
        columns |= {name: self.reactions[..., soil, c] for c, name in enumerate(("px", "py", "pz"))}
        return PileProfile(depth=self.depths[own], soil_depth=self.soil_depths[soil], **columns)

    def bed(self, name: str) -> BedState:
        """The pressures, settlements and resultant of a bed."""
        k = row("bed", name, self.bed_names)
        own = slice(*self.bed_start[k : k + 2])
        return BedState(
            self.points[own],
            self.pressures[..., own],
            self.settlements[..., own],
            float(self.areas[k]),
            self.centres[k],
            self.bed_forces[..., k, :],
            self.bed_shares[..., k, 0][()],
            self.bed_shares[..., k, 1][()],
        )


@dataclass(frozen=True, eq=False)
class SoilCurve(Value):
    """A curve of first loading as it was used, group factor included. Beyond its last corner it rises at
    ``slope``. Reactions are per length, and a force at the tip, whose movement is its settlement."""

    kind: str  # "p-y", "t-z" or "q-z"
    depth: float
    movement: Floats
    reaction: Floats
    slope: float
    source: str


@dataclass(frozen=True, eq=False)
class PileCapacity(Value):
    """Calculated resistances, and the design ones of NTC 2018 6.4.3.1.1 with the group's efficiency."""

    shaft: float
    base: float
    by_layer: Floats
    xi: float
    efficiency: float
    compression: float
    tension: float
    weight: float  # of the pile, less the pressure at rest under its tip; in none of the above


@dataclass(frozen=True, eq=False)
class PileData(Value):
    """What a pile is before any load."""

    head: str
    length: float
    segments: int
    multiplier: float
    head_stiffness: Floats  # (6, 6) in global axes, with the soil's initial stiffness
    curves: tuple[SoilCurve, ...]
    capacity: PileCapacity | None


@dataclass(frozen=True, eq=False, kw_only=True)
class PilesResult(Finding):
    """Each pile's curves, head stiffness and axial capacity."""

    type: ClassVar[str] = "piles"
    piles: Mapping[str, PileData]

    def pile(self, name: str) -> PileData:
        """One pile."""
        row("pile", name, list(self.piles))
        return self.piles[name]

    def summary(self) -> dict[str, Any]:
        return {"piles": plain(self.piles)}

    def pictures(self) -> tuple[str, ...]:
        return ("soil_curves",)
