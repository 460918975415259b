"""The last chapters: every assumption and default, and why the results can be trusted (NTC 10.2.1)."""

import numpy as np

import femcore
from femcore.analyses.runner import run
from femcore.errors import FemcoreError, some
from femcore.model.provenance import checksum, defaults_used
from femcore.reports.analyses import MOST_ROWS, runs_of
from femcore.reports.document import Cell, Document, Number
from femcore.reports.inputs import as_typed, without_noise
from femcore.results import HazardResult, ModalResult, PushoverResult, Results, SpectrumResult, StaticResult
from femcore.results.remarks import notes_of

_ENOUGH_MASS = 0.85  # NTC 7.3.3.1
_BALANCED = 1e-6


def add_assumptions(document: Document, results: Results, spectra: HazardResult | None) -> None:
    """The notes of every analysis, each once, and the keys that were left at their defaults."""
    document.chapter("Assumptions and defaults")
    holders: dict[str, list[str]] = {note: [] for note in (spectra.notes if spectra else ())}
    for name, result in results.items():
        for note, where in notes_of(result).items():
            holders.setdefault(note, []).append(name + f" ({where})" * bool(where))
    for model in (results.resolved, *results.resolved.variants.values()):
        for material in model.materials:
            for note in material.masonry.notes if material.masonry else ():
                if not any(note in other for other in holders):
                    holders[note] = [material.name]
    if holders:
        document.section("Assumptions")
        groups: dict[tuple[str, ...], list[str]] = {}
        for note, names in holders.items():
            groups.setdefault(tuple(names), []).append(note)
        for group, notes in groups.items():
            document.quote(", ".join(group) or document.say("Site"), "label")
            document.items(map(document.say, notes))
    document.section("Defaults")
    rows = [
        [table, some(names, 6), as_typed(keys)]
        for table, names, keys in defaults_used(results.model, results)
    ]
    document.table("Keys that the model leaves at their defaults", ["Table", "Entries", "Defaults"], rows)


def _statics(document: Document, results: Results) -> None:
    found = {" / ".join(names): own for names, own in results.runs() if isinstance(own, StaticResult)}
    covered = {
        (results.resolved.analyses[k[0]].variant, own.load)
        for k, own in results.runs()
        if isinstance(own, StaticResult)
    }
    held = dict.fromkeys(
        (own.variant, getattr(own, "gravity", None))
        for k, own in results.resolved.analyses.items()
        if k in results
    )
    fresh = False
    for variant, load in held:
        if load is None or (variant, load) in covered:
            continue
        try:
            model = results.model.variant(variant) if variant else results.model
            model.add_analysis("(report)", "static", load=load)
            found[f"{load}{f' ({variant})' * bool(variant)} †"] = run(model, "(report)")["(report)"]
            fresh = True
        except FemcoreError as error:
            document.text(f"The load {load} could not be checked against its reactions. {error}", "alert")
    solved = {
        name: own for name, own in found.items() if isinstance(own, StaticResult) and own.status == "solved"
    }
    sizes = (np.abs(own.applied[:3]).max() for own in solved.values() if own.applied is not None)
    largest = float(max(sizes, default=0.0))
    order = sorted(solved, key=lambda name: -solved[name].statics_error)
    rows: list[list[Cell]] = []
    for name in order[:MOST_ROWS]:
        own = solved[name]
        assert own.applied is not None and own.resisted is not None
        forces = without_noise(np.concatenate([own.applied[:3], own.resisted[:3]]), largest)
        rows.append([name, *forces, Number(f"{own.statics_error:.0e}")])
    force = results.resolved.scale.force
    header = [
        "Load",
        *(f"{kind} {axis} ({force})" for kind in ("Loads", "Reactions") for axis in "xyz"),
        "Imbalance",
    ]
    errors = (solved[k].statics_error > _BALANCED for k in order)
    document.table(
        "Loads against reactions; the imbalance includes moments", header, rows, errors, MOST_ROWS, len(order)
    )
    if fresh:
        document.text(
            f"† Solved by femcore {femcore.__version__} for this report, from the model in the result file.",
            "small",
        )


def _masses(document: Document, results: Results) -> None:
    shares: dict[str, dict[str, float]] = {}
    for name, own in results.items():
        if isinstance(own, ModalResult):
            totals = own.mass_ratios.sum(axis=0).tolist()
            shares[name] = {axis: totals[k] for k, axis in enumerate("xy") if own.total_mass[k]}
        elif isinstance(own, SpectrumResult) and own.method != "lateral_force":
            shares[name] = {
                axis: own.mass_captured[axis] for axis in own.direction if axis in own.mass_captured
            }
    rows: list[list[Cell]] = [
        [
            name,
            len(results[name].periods),
            *(Number(f"{100 * own[k]:.1f}") if k in own else None for k in "xyz"),
        ]
        for name, own in shares.items()
    ]
    short = (min(own.values(), default=1.0) < _ENOUGH_MASS for own in shares.values())
    header = ["Analysis", "Modes", "x (%)", "y (%)", "z (%)"]
    document.table("Mass captured by the modes; NTC 7.3.3.1 asks for 85 %", header, rows, short)


def _residuals(document: Document, results: Results) -> None:
    rows: list[list[Cell]] = []
    flags, compared = [], list[list[Cell]]()
    for name, result in results.items():
        runs = {
            k: own for k, own in runs_of(result).items() if isinstance(own, StaticResult | PushoverResult)
        }
        pushes = {k: own for k, own in runs.items() if isinstance(own, PushoverResult)}
        values = [np.atleast_1d(own.residual) for own in runs.values()]
        values += [part.residual for own in pushes.values() for part in own.sub_curves]
        if runs:
            worst, stuck = (
                np.concatenate(values).max(initial=0.0),
                sum(own.status == "not_converged" for own in runs.values()),
            )
            rows.append([name, len(runs), stuck, Number(f"{worst:.0e}")])
            flags.append(bool(stuck or worst > _BALANCED))
        for label, push in pushes.items():
            if push.limit is not None:
                peak = push.peak.base_shear if push.peak and push.status != "not_converged" else None
                ratio = (
                    Number(f"{peak / push.limit.base_shear:.4f}") if peak and push.limit.base_shear else None
                )
                status = document.say(push.limit.status.replace("_", " "))
                title = " / ".join(filter(None, (name, label)))
                compared.append(
                    [title, peak, status, push.limit.base_shear, ratio, document.say(push.limit.note)]
                )
    caption = "Out-of-balance forces over the largest load, at the worst stored step"
    document.table(caption, ["Analysis", "Runs", "Not converged", "Worst residual"], rows, flags)
    force = results.resolved.scale.force
    header = ["Run", f"Peak shear ({force})", "Limit analysis", f"Limit load ({force})", "Ratio", "Remark"]
    document.table("Each push against limit analysis, which is an independent method", header, compared)
    if not compared and any(isinstance(own, PushoverResult) for _, own in results.runs()):
        document.text(
            "No limit analysis stands beside these pushes. "
            "It applies to blocks and to perfectly plastic hinges."
        )


def add_evidence(document: Document, results: Results) -> None:
    """The checks of the computation, the program, and room for the engineer's judgement."""
    document.chapter("Reliability of the results")
    before = len(document.blocks)
    _statics(document, results)
    _masses(document, results)
    _residuals(document, results)
    if len(document.blocks) == before:
        document.text("These results come from closed formulas, with no equations to solve.")
    document.section("Origin and features of the program")
    document.text(
        "femcore is an open finite-element program under the MIT licence. Its manual gives the theory, "
        "the limits, the clauses that were not confirmed, and the problems with known answers that "
        "its tests solve."
    )
    versions, say = dict(results.versions), document.say
    rows = [
        [say("Results computed by"), f"femcore {versions.pop('femcore', '?')}"],
        [say("Libraries"), ", ".join(f"{name} {number}" for name, number in versions.items())],
        [say("Report written by"), f"femcore {femcore.__version__}"],
        [say("Checksum of the model (SHA-256)"), checksum(results.model)],
    ]
    document.table("Identification", ["Item", "Value"], rows)
    document.section("Reasoned judgement on the acceptability of the results")
    document.text(
        "NTC 10.2.1 leaves this judgement to the engineer, who compares the results with simple "
        "calculations and with what the structure shows. The program does not make it."
    )
    for blank in ("Judgement", "Engineer", "Date and signature"):
        document.quote(say(blank), "blank")
