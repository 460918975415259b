"""The chapter on the response: a section for each static, modal, seismic, pushover and limit analysis."""

from collections.abc import Mapping

import numpy as np

from femcore.arrays import SECTION_FORCES
from femcore.model.resolved import ResolvedModel
from femcore.reports.document import Cell, Document, Number, shown
from femcore.reports.inputs import without_noise
from femcore.reports.pictures import add_picture
from femcore.results import (
    AssessmentResult,
    EnvelopeResult,
    LimitResult,
    ModalResult,
    PushoverResult,
    Result,
    Results,
    ResultSet,
    SpectrumResult,
    StaticResult,
)
from femcore.results.finding import Finding
from femcore.view.request import offers

MOST_ROWS = 40
_FAILURES = 15


def runs_of(result: Result) -> Mapping[str | None, Result]:
    """By the name of each run; a single one has none."""
    return dict(result.runs.items()) if isinstance(result, ResultSet) else {None: result}


def governing_run(results: Results, name: str) -> str | None:
    """Of a set of pushovers: the one whose curve has the least index, or else the least peak."""
    runs = {run: own for run, own in runs_of(results[name]).items() if isinstance(own, PushoverResult)}
    for own in results.values():
        if isinstance(own, AssessmentResult):
            rated = {
                run: own.curves[label].states[own.ranked_at].index.zeta
                for run in runs
                if (label := f"{name} {run}") in own.curves
            }
            if rated:
                return min(rated, key=lambda run: round(rated[run], 9))
    return min(runs, key=lambda run: peak.base_shear if (peak := runs[run].peak) else 0.0)


def _modal(document: Document, results: Results, name: str, result: ModalResult) -> None:
    model, ratios = results.resolved.behind(name), 100 * result.mass_ratios
    axes = {"x": 0, "z": 2} if model.plane else {"x": 0, "y": 1, "z": 2, "rz": 5}
    others = getattr(model.analyses[name], "reference_periods", ())
    rows: list[list[Cell]] = [
        [
            k + 1,
            float(period),
            others[k] if k < len(others) else None,
            *(
                Number(f"{table[k, c]:.1f}")
                for table in (ratios, ratios.cumsum(axis=0))
                for c in axes.values()
            ),
        ]
        for k, period in enumerate(result.periods)
    ]
    header = [
        "Mode",
        "T (s)",
        "Reference T (s)",
        *(f"{sign}{axis} (%)" for sign in ("", "Σ") for axis in axes),
    ]
    document.table("Periods and participating masses", header, rows, most=MOST_ROWS)
    main = {int(np.argmax(ratios[:, c])) for c in (0, 1) if ratios[:, c].max() > 1} or {0}
    for mode in sorted(main):
        caption = f"Mode {mode + 1}, T = {shown(float(result.periods[mode]))} s"
        add_picture(document, results, caption, "mode", analysis=name, mode=mode + 1)


def _extremes(forces: object) -> list[Cell]:
    sizes = np.abs(np.reshape(np.asarray(forces), (-1, 6))).max(axis=0, initial=0.0)
    return without_noise(sizes) if sizes.any() else [None] * 6


def _force_columns(model: ResolvedModel) -> list[str]:
    force, length = model.scale.force, model.scale.length
    return [f"|{name}| ({force}{f' {length}' * (k > 2)})" for k, name in enumerate(SECTION_FORCES)]


def _static(document: Document, results: Results, name: str) -> None:
    model, runs = results.resolved.behind(name), runs_of(results[name])
    rows: list[list[Cell]] = []
    for run, own in list(runs.items())[:MOST_ROWS]:
        if isinstance(own, EnvelopeResult):
            moved = float(np.abs(own.displacements[..., :3]).max())
            rows.append([run or name, document.say("envelope"), moved, *_extremes(own.forces)])
        elif isinstance(own, StaticResult):
            cells: list[Cell] = [None] * 7
            if own.displacements is not None and own.diagrams is not None:
                moved = float(np.linalg.norm(own.displacements[:, :3], axis=1).max())
                cells = [moved, *_extremes(own.diagrams.forces)]
            rows.append([own.load, document.say(own.status.replace("_", " ")), *cells])
    header = ["Load", "Status", f"Displacement ({model.scale.length})", *_force_columns(model)]
    document.table("The largest nodal displacement and member forces", header, rows, (), MOST_ROWS, len(runs))
    run, first = next(iter(runs.items()))
    pictures = offers(model, first)
    wanted = {"thrust": "Thrust line", "mechanism": "Mechanism"}
    if getattr(first, "displacements", None) is not None:
        wanted |= {
            "deformed": "Deformed shape",
            "shell_mx": "Shell moment mx",
            "piles": "Piles",
            "beds": "Soil pressure",
        }
        wanted |= {} if model.shells or model.has_panels else {"my": "Bending moment my"}
    for what in filter(pictures.__contains__, wanted):
        add_picture(document, results, wanted[what], what, analysis=name, run=run)


def _spectrum(document: Document, model: ResolvedModel, result: SpectrumResult) -> None:
    force, length = model.scale.force, model.scale.length
    rows: list[list[Cell]] = [
        [
            axis,
            float(result.peak.base_shear["xyz".index(axis)]),
            float(result.q),
            result.mu_d.get(axis),
            share and 100 * share,
        ]
        for axis in result.direction
        for share in [result.mass_captured.get(axis)]
    ]
    document.table("Base shear", ["Direction", f"Base shear ({force})", "q", "μd", "Mass captured (%)"], rows)
    rows = [
        [name, *without_noise(shears), *without_noise(drifts)]
        for name, shears, drifts in zip(
            result.storey_names, result.peak.storey_shears, result.peak.storey_drifts, strict=True
        )
    ]
    header = ["Storey", f"Vx ({force})", f"Vy ({force})", f"Drift x ({length})", f"Drift y ({length})"]
    document.table("Storey shears and drifts: unsigned peaks, with μd", header, rows)
    rows = [_extremes(result.envelope.member_forces)]
    document.table(
        "The largest member forces of any combination", _force_columns(model), rows if any(rows[0]) else []
    )


def _push_row(document: Document, label: str, push: PushoverResult) -> list[Cell]:
    sound = push.status != "not_converged"
    peak, end = push.peak if sound else None, push.ultimate if sound else None
    beyond = end is not None and end.reason == "end_of_run"
    return [
        label,
        document.say(push.status.replace("_", " ")),
        peak.base_shear if peak else None,
        push.multiplier if sound else None,
        Number("≥ " * beyond + shown(end.displacement)) if end else None,
        document.say(end.reason.replace("_", " ")) if end else None,
        len(push.sub_curves),
    ]


def _failures(document: Document, model: ResolvedModel, push: PushoverResult) -> None:
    kinds = ("failure", "span_yield", "hinge", "slide", "crush")
    events = [e for e in push.events if e.kind in kinds] or [e for e in push.events if e.kind == "yield"]
    rows: list[list[Cell]] = [
        [
            *(
                e.displacement,
                e.base_shear,
                document.say(e.kind.replace("_", " ")),
                e.member,
                document.say(e.end),
            ),
            *(e.component, document.say(e.detail.replace("_", " "))),
        ]
        for e in events
    ]
    header = [f"Displacement ({model.scale.length})", f"Base shear ({model.scale.force})", "Event", "Element"]
    document.table(
        "The main events of that run", [*header, "End", "Force", "Failure mode"], rows, most=_FAILURES
    )


def _pushovers(document: Document, results: Results, name: str) -> None:
    model, scale = results.resolved.behind(name), results.resolved.scale
    runs = {run: own for run, own in runs_of(results[name]).items() if isinstance(own, PushoverResult)}
    header = [
        "Run",
        "Ended by",
        f"Peak shear ({scale.force})",
        "Shear / weight",
        f"Ultimate displacement ({scale.length})",
    ]
    rows = [_push_row(document, run or name, own) for run, own in runs.items()]
    doubtful = (own.status in ("not_converged", "unstable_under_gravity") for own in runs.values())
    document.table("Capacity", [*header, "Ultimate point", "Sub-curves"], rows, doubtful)
    add_picture(document, results, "Capacity curves", "curve", analysis=name)
    run = governing_run(results, name)
    push, pictures = runs[run], offers(model, runs[run])
    captions = {"damage": "Damage", "thrust": "Thrust line", "hinges": "Hinge states"}
    for what in [what for what in captions if what in pictures and len(push.displacement)][:1]:
        add_picture(document, results, captions[what], what, analysis=name, run=run)
    if "mechanism" in pictures:
        add_picture(document, results, "Mechanism", "mechanism", analysis=name, run=run)
    _failures(document, model, push)


def _limit(document: Document, results: Results, name: str, result: LimitResult) -> None:
    model, say = results.resolved.behind(name), document.say
    force, length = model.scale.force, model.scale.length
    header = ["Status", "Pattern", "Direction", "Multiplier", f"Base shear ({force})", f"Weight ({force})"]
    row = [say(result.status.replace("_", " ")), result.pattern, result.direction]
    document.table("Collapse load", header, [[*row, result.multiplier, result.base_shear, result.weight]])
    rows: list[list[Cell]] = [
        [
            *(arch, ", ".join(f"{number} {say(face)}" for number, face in own.hinges)),
            *(own.least_thrust, own.greatest_thrust, own.least_thickness, own.geometric_factor),
        ]
        for arch, own in result.arches.items()
    ]
    header = [
        "Arch",
        "Hinges",
        f"Least thrust ({force})",
        f"Greatest thrust ({force})",
        f"Least thickness ({length})",
    ]
    document.table("The arches, with their margins under gravity alone", [*header, "Geometric factor"], rows)
    if result.mechanism is not None:
        add_picture(document, results, "Mechanism", "mechanism", analysis=name)


def add_response(document: Document, results: Results) -> None:
    """Write the chapter."""
    solved = {name: own for name, own in results.items() if not isinstance(own, Finding)}
    if solved:
        document.chapter("Response")
    for name, result in solved.items():
        first = next(iter(runs_of(result).values()))
        if isinstance(result, ModalResult):
            document.section("Modal analysis", name)
            _modal(document, results, name, result)
        elif isinstance(result, SpectrumResult):
            document.section(
                "Lateral-force analysis"
                if result.method == "lateral_force"
                else "Response-spectrum analysis",
                name,
            )
            _spectrum(document, results.resolved.behind(name), result)
        elif isinstance(result, LimitResult):
            document.section("Limit analysis", name)
            _limit(document, results, name, result)
        elif isinstance(first, PushoverResult):
            document.section("Pushover", name)
            _pushovers(document, results, name)
        else:
            document.section("Static analysis", name)
            _static(document, results, name)
