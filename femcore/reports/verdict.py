"""The first chapter: the safety indices, what governs them, the effect of the works, and every warning."""

from femcore.analyses.assessment import works
from femcore.errors import ResultFileError
from femcore.reports.document import Cell, Document, Number
from femcore.results import AssessmentResult, ChecksResult, MechanismResult, N2Result, Results
from femcore.results.assessment_records import Critical
from femcore.results.finding import Finding
from femcore.results.hazard_records import Index
from femcore.results.remarks import warnings_of

INDEX_COLUMNS = ("Capacity ag·S (g)", "Demand ag·S (g)", "Capacity TR (years)")
_MET = {True: "met", False: "not met", None: "open: a lower bound"}


def zeta_cell(zeta: float, at_least: bool = False, index: Index | None = None) -> Number:
    """Three decimals, with a sign where the search or the run ended first. It never rounds up to 1."""
    bound = index.bound if index else ""
    text = "0.999" if 0.9995 <= zeta < 1 else f"{zeta:.3f}"
    return Number(("≥ " if at_least or bound == "upper" else "≤ " if bound == "lower" else "") + text)


def critical_cell(own: Critical | None) -> Number | None:
    """The index of a check."""
    return zeta_cell(own.zeta, own.at_least, own.index) if own else None


def index_cells(index: Index | None) -> list[Cell]:
    """The cells under ``INDEX_COLUMNS``."""
    return [index.pga, index.demand_pga, index.return_period] if index else [None] * 3


def cause(document: Document, own: Critical) -> str:
    """What fails."""
    place = own.name + f" ({own.end})" * bool(own.end)
    gravity = f", {document.say('under gravity alone')}" * (own.index is None)
    return ": ".join(filter(None, (document.say(own.mode), place))) + gravity


def _lead(document: Document, name: str, result: AssessmentResult) -> None:
    state = result.ranked_at
    verdict = result.states[state]
    if verdict.governing is None:
        document.text(f"{name}: there is no ζE at {state}; see the warnings.", "alert")
        return
    line = f"{name}: ζE = {critical_cell(verdict.governing)} at {state}.".replace("= ≥", "≥").replace(
        "= ≤", "≤"
    )
    words = [document.say(line), f"{document.say('Governed by')} {cause(document, verdict.governing)}."]
    if verdict.governing.index is None and (rest := verdict.without_static):
        words.append(document.say(f"Without the static deficiencies it is {critical_cell(rest)}."))
    if result.no_tension is not None:
        words.append(
            document.say(f"Without joint tension, ζE is {zeta_cell(result.no_tension[state])} at {state}.")
        )
    document.quote(" ".join(words), "lead")


def _assessment(document: Document, name: str, result: AssessmentResult) -> None:
    rows: list[list[Cell]] = []
    for state, verdict in result.states.items():
        own, rest = verdict.governing, verdict.without_static
        for label, critical in ((state, own), (f"{state}*", rest if own and own.index is None else None)):
            if critical is not None:
                run = critical.run if critical.index and critical.name not in result.mechanisms else ""
                about = cause(document, critical), run, document.say(critical.clause)
                rows.append([label, critical_cell(critical), *about, *index_cells(critical.index)])
    caption = f"Safety index by limit state: {name}"
    header = ["Limit state", "ζE", "Governed by", "Run", "Clause", *INDEX_COLUMNS]
    document.table(caption, header, rows, (float(str(row[1]).lstrip("≥≤ ")) < 1 for row in rows))
    if result.static_deficiencies:
        document.text("* Without what fails under gravity alone.", "small")
    if result.reference:
        document.quote(result.reference)


def _others(document: Document, results: Results) -> None:
    """Curves from elsewhere and local mechanisms, the weakest first."""
    found = {
        k: own for k, own in results.items() if isinstance(own, N2Result | MechanismResult) and own.indices()
    }
    states = [state for state in works.STATES if any(state in own.indices() for own in found.values())]
    least = {
        name: own.indices().get(works.JUDGED_AT, min(own.indices().values())) for name, own in found.items()
    }
    rows = []
    for name in sorted(found, key=least.__getitem__):
        own = found[name]
        indices = {k: zeta_cell(zeta, works.is_lower_bound(own, k)) for k, zeta in own.indices().items()}
        rows.append([name, results.resolved.analyses[name].variant, *map(indices.get, states)])
    header = ["Analysis", "Variant", *(f"ζE {state}" for state in states)]
    caption = "Safety index of each mechanism and curve, the weakest first"
    document.table(caption, header, rows, (zeta < 1 for zeta in sorted(least.values())))


def _works(document: Document, results: Results) -> None:
    rated: dict[str | None, list[str]] = {}
    for name, own in results.items():
        if isinstance(own, AssessmentResult) or (isinstance(own, Finding) and own.indices()):
            rated.setdefault(results.resolved.analyses[name].variant, []).append(name)
    for variant in filter(None, rated) if None in rated else ():
        document.section("Before and after the works", variant)
        try:
            old, new = (works.side_of(results, rated[own], None, "") for own in (None, variant))
        except ResultFileError:
            document.text("They cannot be compared, since an analysis has no ζE at SLV.", "alert")
            continue
        least = works.governing_pairs(old, new)
        rows = [
            [state, zeta_cell(*was[:2]), was.analysis, zeta_cell(*now[:2]), now.analysis]
            for state, (was, now) in least.items()
        ]
        header = ["Limit state", "ζE before", "Analysis", "ζE after", "Analysis"]
        document.table("The least index on each side", header, rows)
        targets = works.targets(*least[works.JUDGED_AT], new.use_class)
        cells = [
            [document.say(own.works), own.clause, zeta_cell(own.required), document.say(_MET[own.met])]
            for own in targets
        ]
        header = ["Works", "Clause", "ζE needed at SLV", "Outcome"]
        document.table("The code's targets", header, cells, (own.met is False for own in targets))
        document.text(
            "The engineer chooses the row that applies. Heritage buildings may be exempt from 8.4.2.", "small"
        )
        for warning in works.mismatches(old, new):
            document.text(warning, "alert")


def add_verdict(document: Document, results: Results) -> None:
    """Write the chapter."""
    document.chapter("Verdict")
    for names, run in results.runs():
        if getattr(run, "status", None) == "not_converged":
            document.text(f"{' / '.join(names)} did not converge, and gives no capacity.", "alert")
        elif getattr(run, "status", None) in ("unstable_under_gravity", "buckled"):
            document.text(f"{' / '.join(names)}: the structure does not carry this load.", "alert")
    assessments = {name: own for name, own in results.items() if isinstance(own, AssessmentResult)}
    for name, assessment in assessments.items():
        _lead(document, name, assessment)
    for name, own in results.items():
        if isinstance(own, ChecksResult):
            counts = own.counts()
            line = f"{name}: of {len(own.ratio)} checks, {counts['fails']} fail"
            line += f" and {counts['not_checked']} could not be made."
            document.text(line, "lead")
    for name, assessment in assessments.items():
        _assessment(document, name, assessment)
    _others(document, results)
    if not assessments and not any(isinstance(own, Finding) and own.indices() for own in results.values()):
        document.text("These results hold no safety index ζE.")
    else:
        document.text(
            "ζE is the ag·S that the structure can bear over that of a new building on its site (NTC 8.3).",
            "small",
        )
    _works(document, results)
    document.section("Warnings")
    warnings = warnings_of(results)
    lines = (f"{', '.join(names)}: " * bool(names) + document.say(text) for text, names in warnings.items())
    document.items(lines, "warnings")
    if not warnings:
        document.text("There are none.")
