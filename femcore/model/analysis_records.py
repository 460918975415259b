"""What the user writes under ``[analyses.NAME]`` and ``[spectra.NAME]``."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from femcore.model.action_records import Actions
from femcore.model.check_records import MasonryAssessmentKeys, MasonryCheckKeys, MemberCheckKeys
from femcore.model.design_records import ConcreteCheckKeys, DriftKeys
from femcore.model.fields import (
    Acceleration,
    AnalysisKeys,
    Count,
    Names,
    Number,
    Period,
    PositiveAcceleration,
    PositiveLength,
    PositivePeriod,
    Record,
)
from femcore.model.mechanism_records import Mechanism
from femcore.model.site_records import N2, CurveKeys, Hazard
from femcore.model.soil.records import Piles

Fraction = Annotated[Number, Field(gt=0, le=1)]
Positive = Annotated[Number, Field(gt=0)]
Damping = Annotated[Number, Field(gt=0, lt=1)]
Behaviour = Annotated[Number, Field(ge=1)]

PATTERNS = {
    "A": "linear",
    "B": "modal",
    "C": "dynamic",
    "D": "multimodal",
    "E": "uniform",
    "F": "adaptive_modal",
    "G": "adaptive_dynamic",
    "H": "adaptive_multimodal",
}


class NtcSpectrum(Record):
    """The NTC 2018 spectral shape; ``ag`` is in g."""

    ag: PositiveAcceleration
    F0: Positive
    Tc_star: PositivePeriod
    soil: Literal["A", "B", "C", "D", "E"]
    topography: Literal["T1", "T2", "T3", "T4"] = "T1"


class SpectrumTable(Record):
    """Points of [period, acceleration in g], used as given. ``TC`` is its corner period, for μd."""

    points: tuple[tuple[Period, Acceleration], ...] = ()
    TC: PositivePeriod | None = None
    file: str | None = None  # a CSV or XLSX file of the points, read when the model is resolved
    sheet: str | None = None
    decimal: Literal[".", ","] | None = None

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.file is not None and not self.points:
            return self
        if self.file or self.sheet or self.decimal:
            raise ValueError("give either `points`, or a `file` with its `sheet` and `decimal`")
        if len(self.points) < 2:
            raise ValueError("a spectrum needs at least two [period, acceleration] points; add them")
        for (before, _), (after, _) in pairwise(self.points):
            if after <= before:
                raise ValueError(f"the period {after:g} follows {before:g}; periods must increase")
        return self


class LoadPattern(Record):
    """A load case or combination used as the pushover's force pattern."""

    load: str


def _one_mode_count(modes: int | None, mass_target: float | None) -> None:
    if modes is not None and mass_target is not None:
        raise ValueError("`modes` and `mass_target` both set the number of modes; keep one")


_ModeCount = Annotated[Count, Field(le=10_000)]


class Static(AnalysisKeys):
    """One case, combination or envelope; a list of them; or, without ``load``, all of them."""

    type: Literal["static"]
    load: str | tuple[str, ...] | None = None
    second_order: bool = False


class Modal(AnalysisKeys):
    """A number of modes, or as many as reach ``mass_target`` in each horizontal direction."""

    type: Literal["modal"]
    modes: _ModeCount | None = None
    mass_target: Fraction | None = None
    reference_periods: tuple[PositivePeriod, ...] = ()  # from elsewhere, only to be printed beside ours
    state: str | None = None  # the load whose slack one-way parts are left out

    @model_validator(mode="after")
    def _check(self) -> Self:
        _one_mode_count(self.modes, self.mass_target)
        return self


class _Seismic(AnalysisKeys):
    spectrum: str | NtcSpectrum | SpectrumTable
    direction: Literal["x", "y", "z", "xy"] = "x"  # "xy" combines both by the 100/30 rule
    damping: Damping = 0.05
    q: Behaviour = 1.0
    eccentricity: Annotated[Number, Field(ge=0, le=0.5)] = 0.0
    gravity: str | None = None
    state: str | None = None


class Spectrum(_Seismic):
    """Modal response-spectrum analysis."""

    type: Literal["spectrum"]
    modes: _ModeCount | None = None
    mass_target: Fraction | None = None
    rule: Literal["cqc", "srss"] = "cqc"

    @model_validator(mode="after")
    def _check(self) -> Self:
        _one_mode_count(self.modes, self.mass_target)
        return self


class LateralForce(_Seismic):
    """The lateral-force method; ``period`` defaults to that of the main mode in each direction."""

    type: Literal["lateral_force"]
    period: PositivePeriod | None = None


class Pushover(AnalysisKeys):
    """One push, or with ``set = "ntc2018"`` the code's whole set."""

    type: Literal["pushover"]
    target: PositiveLength
    control: str | None = None  # default: the centre of mass of the top level
    gravity: str | None = None
    pattern: str | LoadPattern | None = None  # a value of PATTERNS; default "uniform"
    direction: Literal["+x", "-x", "+y", "-y", "+z", "-z"] | None = None
    set: Literal["ntc2018"] | None = None
    steps: Annotated[Count, Field(le=100_000)] = 100
    keep: Count | None = None  # steps whose displacements and forces are stored; default: all
    second_order: bool = False
    on_failure: Literal["redistribute", "restart"] = "redistribute"
    spectrum: str | NtcSpectrum | SpectrumTable | None = None
    eccentricity: Annotated[Number, Field(ge=-0.5, le=0.5)] | None = None
    orthogonal: Annotated[Number, Field(ge=-1, le=1)] = 0.0
    vertical: Annotated[Number, Field(ge=-2, le=2)] = 0.0  # held acceleration in g, upwards positive
    strength_drop: Annotated[Number, Field(gt=0, lt=1)] = 0.15  # defines the ultimate displacement
    stop_at_drop: Annotated[Number, Field(gt=0, lt=1)] | None = None
    ultimate: Literal["mechanism", "strength_drop"] | None = None  # default: the first for first-order blocks
    limit: bool | None = None  # the limit analysis beside it; default: where it applies and is quick

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.set and (self.pattern is not None or self.direction is not None):
            raise ValueError(
                "`set` chooses its own patterns and directions; remove `pattern` and `direction`"
            )
        if self.set and self.spectrum is None:
            raise ValueError("`set` needs a `spectrum`, to choose the admissible patterns; add one")
        return self


class Limit(AnalysisKeys):
    """Rigid-plastic limit analysis: the collapse load under a pattern, and what each arch has to spare."""

    type: Literal["limit"]
    gravity: str | None = None
    pattern: str | LoadPattern | None = None  # a value of PATTERNS; default "uniform"
    direction: Literal["+x", "-x", "+y", "-y", "+z", "-z"] | None = None
    spectrum: str | NtcSpectrum | SpectrumTable | None = None
    vertical: Annotated[Number, Field(ge=-2, le=2)] = 0.0  # held acceleration in g, upwards positive
    margins: bool = True  # also find each arch's range of thrust, least thickness and geometric factor


class Assessment(CurveKeys, MemberCheckKeys, MasonryAssessmentKeys, AnalysisKeys):
    """One verdict on the pushovers, or the linear seismic analyses, that ``of`` names."""

    type: Literal["assessment"]
    of: Names
    oscillator: Literal["storey", "node"] = "storey"
    reference: str = ""  # a sentence on an index from elsewhere, only to be printed beside ours

    @property
    def needs(self) -> tuple[str, ...]:
        """The analyses whose results it uses."""
        return tuple(dict.fromkeys(self.of))


STATIC_SITUATIONS = ("ultimate", "characteristic", "frequent", "quasi_permanent")


class Checks(ConcreteCheckKeys, DriftKeys, MasonryCheckKeys, AnalysisKeys):
    """Demands against capacities, under static loads of each kind and the analyses that ``of`` names."""

    type: Literal["checks"]
    ultimate: Names | None = None
    characteristic: Names | None = None
    frequent: Names | None = None
    quasi_permanent: Names | None = None
    of: Names | None = None
    families: Names | None = None  # default: all that the model has objects for

    @property
    def needs(self) -> tuple[str, ...]:
        """The analyses whose results it uses."""
        return tuple(dict.fromkeys(self.of or ()))


Analysis = (
    Static
    | Modal
    | Spectrum
    | LateralForce
    | Pushover
    | Limit
    | Hazard
    | N2
    | Mechanism
    | Assessment
    | Checks
    | Piles
    | Actions
)
