"""The indices before and after the works, against the targets of NTC 2018, 8.4.2 and 8.4.3."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from femcore.errors import ResultFileError, some
from femcore.results import MechanismResult, N2Result, Results
from femcore.results.assessment_records import AssessmentResult
from femcore.results.finding import Finding

JUDGED_AT = "SLV"
STATES = ("SLO", "SLD", "SLV", "SLC")


class Governing(NamedTuple):
    """An index, whether it is only a lower bound, and its analysis."""

    zeta: float
    at_least: bool
    analysis: str


@dataclass(frozen=True)
class Side:
    """The structure before, or after: each analysis's index by limit state."""

    analyses: Mapping[str, Mapping[str, float]]
    use_class: str
    demand: str  # the site as typed, to tell whether both sides face the same earthquake
    doubts: tuple[str, ...]
    at_least: frozenset[tuple[str, str]]  # the analyses and limit states whose index is only a lower bound

    def least(self, state: str) -> "Governing | None":
        """The governing index."""
        found = (
            Governing(own[state], (name, state) in self.at_least, name)
            for name, own in self.analyses.items()
            if state in own
        )
        return min(found, default=None)


@dataclass(frozen=True)
class Target:
    """What the code asks of one kind of works."""

    works: str
    clause: str
    required: float
    met: bool | None  # None where a lower bound leaves it open


def is_lower_bound(finding: Finding, state: str) -> bool:
    """Whether the run or the search ended before the capacity was reached."""
    if isinstance(finding, AssessmentResult):
        governing = finding.states[state].governing
        return governing is not None and governing.at_least
    if isinstance(finding, N2Result):
        own = finding.check.states[state]
        return own.index.bound == "upper" or (finding.check.end_of_run and own.governed_by != "q_star")
    return isinstance(finding, MechanismResult) and finding.states[state].index.bound == "upper"


def side_of(results: Results, names: list[str] | None, variants: bool | None, which: str) -> Side:
    """The analyses with an index: those named; or else all, or those with or without a variant."""
    model = results.resolved
    findings = {name: own for name, own in results.items() if isinstance(own, Finding)}
    rated = [name for name, own in findings.items() if own.indices() or isinstance(own, AssessmentResult)]
    for name in names or ():
        if name not in rated:
            raise ResultFileError(
                f"{which}: '{name}' has no safety index. These have: {some(rated) or 'none'}."
            )
    chosen = names or [k for k in rated if variants in (None, model.analyses[k].variant is not None)]
    if not chosen:
        where = {None: "", False: " on the model itself", True: " on a variant"}[variants]
        raise ResultFileError(
            f"{which}: no analysis{where} has a safety index. Add an assessment, n2 or mechanism analysis."
        )
    if len({model.analyses[name].variant for name in chosen}) > 1:
        raise ResultFileError(
            f"{which}: {some(chosen)} belong to different variants. Choose with --{which.lower()} NAME."
        )
    doubts: list[str] = []
    for name in chosen:
        if JUDGED_AT not in findings[name].indices():
            raise ResultFileError(
                f"{which}: '{name}' has no index at {JUDGED_AT}. See its warnings, or leave it out."
            )
        doubts += (f"{which}, '{name}': {warning}" for warning in findings[name].warnings)
        verdict = own.states[JUDGED_AT] if isinstance(own := findings[name], AssessmentResult) else None
        if verdict and verdict.governing and verdict.governing.index is None:
            rest = f"; without it ζE is {verdict.without_static.zeta:.3f}" if verdict.without_static else ""
            doubts.append(f"{which}: '{name}' has a static deficiency{rest}.")
        elif is_lower_bound(findings[name], JUDGED_AT):
            doubts.append(f"{which}: the index of '{name}' is only a lower bound.")
    site = model.behind(chosen[0]).site
    use_class = str(getattr(site, "use_class", "") or "")
    indices = {name: findings[name].indices() for name in chosen}
    bounds = (
        (name, state)
        for name, own in indices.items()
        for state in own
        if is_lower_bound(findings[name], state)
    )
    return Side(indices, use_class, repr(site), tuple(doubts), frozenset(bounds))


def governing_pairs(before: Side, after: Side) -> dict[str, tuple[Governing, Governing]]:
    """The least index on each side, at the limit states that both have."""
    pairs = {state: (before.least(state), after.least(state)) for state in STATES}
    return {state: (was, now) for state, (was, now) in pairs.items() if was and now}


def mismatches(before: Side, after: Side) -> list[str]:
    """Why the two may not be comparable."""
    found = []
    if before.demand != after.demand:
        found.append("The two have different sites, so their indices are shares of different earthquakes.")
    if len(before.analyses) != len(after.analyses):
        found.append("The two have different numbers of analyses. Check that none was left out.")
    return found


def targets(before: Governing, after: Governing, use_class: str) -> list[Target]:
    """The targets that can apply to a use class; to any, if it is not known."""
    rows = []
    if use_class in ("III", "IV", ""):
        rows.append(("improvement of a class III school or of class IV", "NTC 8.4.2", 0.6))
    if use_class in ("II", "III", ""):
        rows.append(
            ("improvement of class II, or of class III other than schools", "NTC 8.4.2", before.zeta + 0.1)
        )
    rows.append(("upgrade for a change of use or of class (cases c and e)", "NTC 8.4.3", 0.8))
    rows.append(("upgrade for added storeys, an extension or a new system (a, b and d)", "NTC 8.4.3", 1.0))
    found = []
    for works, clause, required in rows:
        met, rises = after.zeta >= required - 1e-9, works.startswith("improvement of class II")
        unknown = before.at_least and rises if met else after.at_least
        found.append(Target(works, clause, required, None if unknown else met))
    return found
