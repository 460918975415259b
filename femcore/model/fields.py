"""The base of every input record, and the field types that carry a dimension.

A dimensioned field takes a bare number in the model's units, or text with its unit. The model's units
reach it as the validation context, a ``units.Size``; without one they are kN and m.
"""

from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo

from femcore.model import units


class Record(BaseModel):
    """An immutable table of the model file. Unknown keys are refused; a whole number may stand for a name."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True, defer_build=True)


def size_of(info: ValidationInfo) -> units.Size:
    """The units of the model being validated."""
    return info.context if isinstance(info.context, units.Size) else units.Size()


def measured(dimension: units.Dimension) -> BeforeValidator:
    """Let a number be typed as text with a unit of this dimension."""

    def read(value: Any, info: ValidationInfo) -> Any:
        return units.convert(value, dimension, size_of(info)) if isinstance(value, str) else value

    return BeforeValidator(read)


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _listed(value: Any) -> Any:
    return value if type(value) in (list, tuple) else (value,)


def _uniform(value: Any) -> Any:
    return value if isinstance(value, list) else (value, value)


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Positive = Annotated[Number, Field(gt=0)]
NotNegative = Annotated[Number, Field(ge=0)]
Count = Annotated[int, Field(strict=True, ge=1), BeforeValidator(_whole)]
Index = Annotated[int, Field(strict=True, ge=0), BeforeValidator(_whole)]
Switch = Annotated[bool, Field(strict=True)]
OneOrMore = BeforeValidator(_listed)
AtBothEnds = BeforeValidator(_uniform)
Names = Annotated[tuple[str, ...], Field(min_length=1), OneOrMore]

Length = Annotated[Number, measured(units.LENGTH)]
PositiveLength = Annotated[Positive, measured(units.LENGTH)]
Distance = Annotated[NotNegative, measured(units.LENGTH)]
Area = Annotated[Positive, measured(units.AREA)]
Inertia = Annotated[Positive, measured(units.INERTIA)]
Force = Annotated[Number, measured(units.FORCE)]
Moment = Annotated[Number, measured(units.MOMENT)]
LineLoad = Annotated[Number, measured(units.PER_LENGTH)]
LineMoment = Annotated[Number, measured(units.Dimension("a moment per length", "10 kNm/m", 1, 0))]
Pressure = Annotated[Number, measured(units.STRESS)]
Stress = Annotated[Positive, measured(units.STRESS)]
UnitWeight = Annotated[NotNegative, measured(units.PER_VOLUME)]
Stiffness = Annotated[NotNegative, measured(units.PER_LENGTH)]
RotationalStiffness = Annotated[NotNegative, measured(units.ROTATIONAL_STIFFNESS)]
Bed = Annotated[NotNegative, measured(units.STRESS)]
RotationalBed = Annotated[NotNegative, measured(units.ROTATIONAL_BED)]
SubgradeModulus = Annotated[Positive, measured(units.PER_VOLUME)]
Mass = Annotated[NotNegative, measured(units.MASS)]
RotaryMass = Annotated[NotNegative, measured(units.ROTARY_MASS)]
Angle = Annotated[Number, measured(units.ANGLE), AfterValidator(lambda degrees: round(degrees, 6))]
Rotation = Annotated[Number, measured(units.ROTATION)]
Temperature = Annotated[Number, measured(units.TEMPERATURE)]
Expansion = Annotated[Positive, measured(units.EXPANSION)]
Period = Annotated[NotNegative, measured(units.PERIOD)]
PositivePeriod = Annotated[Positive, measured(units.PERIOD)]
Acceleration = Annotated[NotNegative, measured(units.ACCELERATION)]
PositiveAcceleration = Annotated[Positive, measured(units.ACCELERATION)]


class AnalysisKeys(Record):
    """What every analysis has."""

    variant: str | None = None  # run on this variant of the model
