"""What the user writes in a study file."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from femcore.model.fields import Count, Index, Names, NotNegative, Positive, Record, Switch

Amount = Annotated[float, Field(strict=True, allow_inf_nan=False)] | Annotated[str, Field(strict=True)]

# For each distribution, the sets of keys that define it. Bounds may be added to the first two.
_FORMS = {
    "normal": ({"mean", "deviation"}, {"mean", "cov"}),
    "lognormal": ({"median", "dispersion"}, {"mean", "cov"}),
    "uniform": ({"low", "high"},),
    "triangular": ({"low", "mode", "high"},),
    "choice": ({"values"},),
}
AMOUNTS = ("mean", "median", "deviation", "low", "mode", "high")  # these may carry a unit


class Variable(Record):
    """Values to take in turn, or a distribution to sample."""

    at: Names | None = None  # where in the model; by default the variable's own name
    values: Annotated[tuple[Any, ...], Field(min_length=1)] | None = None
    distribution: Literal["normal", "lognormal", "uniform", "triangular", "choice"] | None = None
    factor: Switch = False  # it multiplies what the model has
    mean: Amount | None = None
    median: Amount | None = None
    deviation: Amount | None = None
    low: Amount | None = None
    mode: Amount | None = None
    high: Amount | None = None
    cov: Positive | None = None  # deviation over mean
    dispersion: Positive | None = None  # the deviation of the logarithm

    @model_validator(mode="after")
    def _check(self) -> Self:
        given = self.model_fields_set - {"at", "distribution", "factor"}
        if self.distribution is None:
            if given != {"values"}:
                raise ValueError("give `values` to take in turn, or a `distribution` with its parameters")
            return self
        forms = _FORMS[self.distribution]
        if (given - {"low", "high"} if self.distribution.endswith("normal") else given) not in forms:
            wanted = ", or ".join(" and ".join(f"`{key}`" for key in sorted(form)) for form in forms)
            raise ValueError(f"a {self.distribution} distribution takes {wanted}")
        return self


class Study(Record):
    """The whole file. The tables ``vary`` and ``analyses`` are read entry by entry."""

    format: Count = 1
    title: str | None = None
    samples: Annotated[Count, Field(le=1_000_000)] | None = None
    seed: Index = 0
    only: Names | None = None
    outputs: dict[str, str] = Field(default_factory=dict)  # further columns, by their place in the summary
    keep_results: Switch = False
    demand_dispersion: NotNegative = 0.0
    accept_omissions: Switch = False
    vary: dict[str, Any] = Field(default_factory=dict)
    analyses: dict[str, dict[str, Any]] | None = None  # in place of the model's own
    model: Any = None
    models: Any = None
