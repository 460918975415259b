"""The chapter on the checks: assessments, local mechanisms and design checks, each worst first."""

from collections.abc import Mapping, Sequence

import numpy as np

from femcore.model.resolved import Scale
from femcore.reports.analyses import MOST_ROWS
from femcore.reports.document import Cell, Document, Number
from femcore.reports.pictures import add_picture
from femcore.reports.verdict import INDEX_COLUMNS, cause, critical_cell, index_cells, zeta_cell
from femcore.results import AssessmentResult, ChecksResult, MechanismResult, N2Result, PilesResult, Results
from femcore.results.assessment_records import Critical
from femcore.results.hazard_records import CurveCheck

_MOST_FAILING = 100


def _ratio(ratio: float) -> Number | None:
    """It never rounds down to 1."""
    text = "1.001" if 1 < ratio < 1.0005 else f"{ratio:.3f}"
    return None if np.isnan(ratio) else Number(text.replace("inf", "∞"))


def _curves(document: Document, scale: Scale, curves: Mapping[str, CurveCheck], state: str) -> None:
    order = sorted(curves, key=lambda run: round(curves[run].states[state].index.zeta, 9))
    length, rows = scale.length, list[list[Cell]]()
    for run in order:
        check, own = curves[run], curves[run].states[state]
        zeta = zeta_cell(own.index.zeta, check.end_of_run and own.governed_by != "q_star", own.index)
        oscillator = check.gamma, check.m_star, check.T_star, check.Fy_star, check.du_star
        rows.append([run, *oscillator, own.q_star, own.demand, own.capacity, zeta])
    header = ["Run", "Γ", f"m* ({scale.mass})", "T* (s)", f"Fy* ({scale.force})", f"du* ({length})", "q*"]
    header += [f"Demand ({length})", f"Capacity ({length})", "ζE"]
    short = (curves[run].states[state].index.zeta < 1 for run in order)
    document.table(
        f"Equivalent oscillators and performance points at {state} (C7.3.4.2)", header, rows, short
    )


def _ranked(document: Document, caption: str, found: Sequence[Critical]) -> None:
    rows = [
        [cause(document, own), own.run if own.index else "", critical_cell(own), document.say(own.clause)]
        for own in found
    ]
    document.table(
        caption, ["Check", "Run", "ζE", "Clause"], rows, (own.zeta < 1 for own in found), MOST_ROWS
    )


def _assessment(document: Document, results: Results, name: str, result: AssessmentResult) -> None:
    state = result.ranked_at
    rows = [
        [key, *map(critical_cell, (own.curve, own.ductile, own.brittle, own.local))]
        for key, own in result.states.items()
    ]
    header = ["Limit state", "Capacity curves", "Ductile checks", "Brittle checks", "Local mechanisms"]
    document.table("ζE by kind of check, without static deficiencies", header, rows)
    _curves(document, results.resolved.scale, result.curves, state)
    if result.curves:
        run = min(result.curves, key=lambda key: round(result.curves[key].states[state].index.zeta, 9))
        add_picture(
            document, results, "Bilinear curve and performance point", "performance", analysis=name, run=run
        )
    if least := result.least_overstrength:
        document.text(f"The least αu/α1 is {least.ratio:.2f}, which allows q = {least.q:.2f}.")
    _ranked(document, "Static deficiencies", result.static_deficiencies)
    members = [own for own in result.ranking if own.index and own.name not in result.mechanisms]
    _ranked(document, f"Members and joints, the first to fail at {state} first", members)
    _ranked(document, "Masonry panels, the first to fail first", result.panels)
    mechanisms = result.mechanisms
    states = list(dict.fromkeys(key for own in mechanisms.values() for key in own.states))
    cells: list[list[Cell]] = [
        [
            *(document.say(label), own.alpha0, own.e_star, own.a0_star),
            *(
                zeta_cell(k.index.zeta, index=k.index) if (k := own.states.get(key)) else None
                for key in states
            ),
        ]
        for label, own in mechanisms.items()
    ]
    header = ["Mechanism", "α0", "e*", "a0* (g)", *(f"ζE {key}" for key in states)]
    short = (min(own.indices().values(), default=0.0) < 1 for own in mechanisms.values())
    document.table("Local mechanisms, the weakest first (C8.7.1.2.1)", header, cells, short, MOST_ROWS)
    if mechanisms:
        add_picture(
            document,
            results,
            "The weakest local mechanism",
            "mechanism",
            analysis=name,
            run=next(iter(mechanisms)),
        )


def _mechanism(document: Document, results: Results, name: str, result: MechanismResult) -> None:
    scale, say = results.resolved.scale, document.say
    clause = "C8A.4 (2009)" if result.code == "ntc2008" else "C8.7.1.2.1"
    if result.alpha0 is not None:
        header = ["Method", "α0", "e*", f"M* ({scale.mass})", "a0* (g)", f"Hinge height ({scale.length})"]
        row: list[Cell] = [say(result.method), result.alpha0, result.e_star, result.m_star, result.a0_star]
        row += [result.hinge_height, result.tie_force]
        document.table(
            f"Kinematic analysis ({clause})", [*header, f"Tie force to add ({scale.force})"], [row]
        )
    rows: list[list[Cell]] = [
        [
            *(state, scale.length if own.period else "g", own.capacity, own.at_ground, own.at_height),
            *(zeta_cell(own.index.zeta, index=own.index), *index_cells(own.index)),
        ]
        for state, own in result.states.items()
    ]
    header = [
        "Limit state",
        "Unit",
        "Capacity",
        "Demand at the ground",
        "Demand at height",
        "ζE",
        *INDEX_COLUMNS,
    ]
    document.table(
        "Capacity and demand", header, rows, (own.index.zeta < 1 for own in result.states.values())
    )
    rows = [[tie.name, tie.force, say(tie.governed_by)] for tie in result.ties]
    document.table("Ties", ["Name", f"Force ({scale.force})", "Governed by"], rows)
    checks = sorted(result.checks, key=lambda own: -own.demand / (own.capacity or 1e-300))
    rows = [
        [own.name, say(own.mode), own.demand, own.capacity, say("passes" if own.passes else "fails")]
        for own in checks
    ]
    document.table(
        "Anchors and sections",
        ["Name", "Check", "Demand", "Capacity", "Outcome"],
        rows,
        (not own.passes for own in checks),
    )
    if result.blocks is not None:
        add_picture(document, results, "Local mechanism", "mechanism", analysis=name)


def _checks(document: Document, result: ChecksResult) -> None:
    say, kinds = document.say, np.column_stack([result.codes["check"], result.codes["situation"]])
    _, first, which = np.unique(kinds, axis=0, return_index=True, return_inverse=True)
    which, first = which.ravel(), np.sort(first)  # the rows are worst first
    counts, failing = np.bincount(which), np.bincount(which, result.ratio > 1)
    worst = result.take(first)
    rows: list[list[Cell]] = [
        [
            *(say(own.check), say(own.situation.replace("_", "-")), say(own.clause)),
            *(int(counts[which[k]]), int(failing[which[k]]), own.object, _ratio(own.ratio)),
        ]
        for k, own in zip(first.tolist(), worst, strict=True)
    ]
    header = ["Check", "Situation", "Clause", "Count", "Failing", "Worst element", "Demand / capacity"]
    document.table(
        "Each kind of check, the worst first", header, rows, (own.status != "passes" for own in worst)
    )
    most = min(int((~(result.ratio <= 1)).sum()), _MOST_FAILING) + MOST_ROWS // 2
    listed = result.take(np.arange(min(most, len(result.ratio))))
    rows = [
        [
            ", ".join(filter(None, (own.object, say(own.place)))),
            f"{say(own.check)}: {say(own.clause)}",
            *(own.combination, own.demand, own.capacity, own.unit, _ratio(own.ratio)),
            say(own.note) if own.status == "not_checked" else "",
        ]
        for own in listed
    ]
    header = [
        "Element",
        "Check",
        "Combination",
        "Demand",
        "Capacity",
        "Unit",
        "Ratio",
        "Why it could not be made",
    ]
    short = (own.status != "passes" for own in listed)
    document.table("The checks, the worst first", header, rows, short, most, len(result.ratio))


def _piles(document: Document, scale: Scale, result: PilesResult) -> None:
    rows: list[list[Cell]] = [
        [
            name,
            own.length,
            *(
                [c.shaft, c.base, c.xi, c.efficiency, c.compression, c.tension]
                if (c := own.capacity)
                else [None] * 6
            ),
        ]
        for name, own in result.piles.items()
    ]
    header = [
        "Name",
        f"Length ({scale.length})",
        f"Shaft ({scale.force})",
        f"Base ({scale.force})",
        "ξ",
        "Efficiency",
    ]
    header += [f"Design compression ({scale.force})", f"Design tension ({scale.force})"]
    document.table("Axial resistance (NTC 6.4.3.1.1)", header, rows, most=MOST_ROWS)


def add_findings(document: Document, results: Results) -> None:
    """Write the chapter."""
    kinds = AssessmentResult | N2Result | MechanismResult | ChecksResult | PilesResult
    found = {name: own for name, own in results.items() if isinstance(own, kinds)}
    if found:
        document.chapter("Checks")
    for name, result in found.items():
        if isinstance(result, AssessmentResult):
            document.section("Assessment", name)
            _assessment(document, results, name, result)
        elif isinstance(result, N2Result):
            document.section("Capacity curve from elsewhere", name)
            for state in result.check.states:
                _curves(document, results.resolved.scale, {name: result.check}, state)
            add_picture(
                document, results, "Bilinear curve and performance point", "performance", analysis=name
            )
        elif isinstance(result, MechanismResult):
            document.section("Local mechanism", name)
            _mechanism(document, results, name, result)
        elif isinstance(result, ChecksResult):
            document.section("Design checks", name)
            _checks(document, result)
        else:
            document.section("Piles", name)
            _piles(document, results.resolved.scale, result)
