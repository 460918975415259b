"""The chapters on what was given: the model, its materials, its loads and its site."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from femcore.analyses.assessment import hazard
from femcore.arrays import LOADS, Floats
from femcore.model.resolved import ResolvedModel
from femcore.reports.document import Cell, Document
from femcore.reports.pictures import add_figure, add_picture
from femcore.results import CheckReport, ChecksResult, HazardResult, Results
from femcore.results.action_records import ActionsResult
from femcore.view import hazard_chart
from femcore.view.request import Request

_MOST_ENTRIES, _LONGEST = 60, 600
_TYPED = {
    "grid": "Grid", "storeys": "Storeys", "columns": "Columns", "beams": "Beams", "walls": "Walls",
    "arches": "Arches", "blocks": "Blocks", "ties": "Ties", "infills": "Infills", "surfaces": "Surfaces",
    "floors": "Floors", "hinges": "Hinges", "supports": "Supports", "springs": "Springs", "links": "Links",
    "soils": "Soils", "piles": "Piles", "beds": "Beds",
}  # fmt: skip


def as_typed(value: Any, outer: bool = True) -> str:
    """A value in the words of the model file."""
    if isinstance(value, Mapping):
        text = ", ".join(f"{key} = {as_typed(item, False)}" for key, item in value.items())
        text = text if outer else f"{{{text}}}"
    elif isinstance(value, list | tuple):
        text = f"[{', '.join(as_typed(item, False) for item in value)}]"
    else:
        text = value if isinstance(value, str) else json.dumps(value)
    return text[:_LONGEST] + " …" if outer and len(text) > _LONGEST else text


def add_typed(document: Document, caption: str, entries: Mapping[str, Any]) -> None:
    """A table of the model file, an entry a row."""
    rows: list[list[Cell]] = [[name, as_typed(value)] for name, value in entries.items()]
    if len(rows) > _MOST_ENTRIES:
        rows[_MOST_ENTRIES:] = [["…", document.say(f"and {len(rows) - _MOST_ENTRIES} more")]]
    document.table(caption, ["Name", "As given"], rows)


def without_noise(values: Floats, beside: float = 0.0) -> list[Cell]:
    """Zeros in place of round-off, which is judged by the greatest of them, or by ``beside``."""
    return list(np.where(np.abs(values) > 1e-9 * np.abs(values).max(initial=beside), values, 0.0).tolist())


def load_columns(model: ResolvedModel) -> list[str]:
    """The headings of a resultant."""
    force, length = model.scale.force, model.scale.length
    return [f"{name} ({force}{f' {length}' * (k > 2)})" for k, name in enumerate(LOADS)]


def add_model(document: Document, results: Results, totals: CheckReport | None) -> None:
    """The codes, the method and the structure."""
    model, typed, say = results.resolved, results.model.to_dict(), document.say
    scale = model.scale
    document.chapter("Codes, method and model")
    codes = [
        "D.M. 17 gennaio 2018, Norme tecniche per le costruzioni (NTC)",
        "Circolare 21 gennaio 2019, n. 7 (C)",
    ]
    codes += ["EN 1998-1, EN 1998-3"] * (model.site is not None and model.site.code == "eurocode8")
    document.items(codes)
    document.text("Any other source is named beside the rule that uses it.", "small")
    document.text(
        f"Units are {scale.force}, {scale.length}, {scale.mass} and s, with a decimal point. "
        "Z is up, and tension is positive."
    )
    add_typed(document, "The analyses that were run", {name: typed["analyses"][name] for name in results})
    if model.node_names:
        document.section("Structure")
        add_picture(document, results, "The model", "model", sections=model.shells is None)
        for what, caption in (("walls", "The walls and their equivalent frames"), ("elevation", "Elevation")):
            if model.has_panels if what == "walls" else model.blockwork:
                add_picture(document, results, caption, what)
    if totals is not None and model.node_names:
        counts = {name: count for name, count in totals.counts.items() if count and name != "analyses"}
        document.table("Size of the model", list(counts), [list(counts.values())])
    for table, caption in _TYPED.items():
        add_typed(document, caption, typed.get(table, {}))
    if model.materials or model.sections:
        document.section("Materials and sections")
        add_typed(document, "Materials", typed.get("materials", {}))
        _materials(document, model, "Materials as they are used")
        add_typed(document, "Sections", typed.get("sections", {}))
        header = [
            "Name",
            f"A ({scale.length}²)",
            *(f"{name} ({scale.length}⁴)" for name in ("Iy", "Iz", "J")),
        ]
        rows: list[list[Cell]] = [
            [own.name, own.A, own.Iy, own.Iz, own.J]
            for own in model.sections
            if own.name in typed.get("sections", ())
        ]
        document.table("Section properties", header, rows[:_MOST_ENTRIES])
    for name, variant in model.variants.items():
        document.section("Variant", name)
        changes = {
            f"{table}.{key}" if key else table: value
            for table, entries in typed["variants"][name].items()
            for key, value in (entries.items() if isinstance(entries, dict) else [("", entries)])
        }
        add_typed(document, "What it changes", changes)
        if "materials" in typed["variants"][name]:
            _materials(document, variant, "Materials as they are used")
    if typed.get("omissions"):
        document.items(map(say, typed["omissions"]), "warnings")


def _materials(document: Document, model: ResolvedModel, caption: str) -> None:
    scale = model.scale
    to_mpa = scale.newtons / scale.metres**2 / 1e6
    rows: list[list[Cell]] = []
    for own in model.materials:
        masonry = own.masonry
        strengths = (masonry.fm, masonry.tau0, masonry.fv0) if masonry else (None,) * 3
        stresses = [value and value * to_mpa for value in (own.E, own.G, own.fc, own.fy, *strengths)]
        rows.append([own.name, *stresses, masonry.confidence if masonry else None, float(own.unit_weight)])
    header = ["Name", *(f"{name} (MPa)" for name in ("E", "G", "fc", "fy", "fm", "τ0", "fv0")), "FC"]
    document.table(caption, [*header, f"γ ({scale.force}/{scale.length}³)"], rows[:_MOST_ENTRIES])


def _actions(document: Document, name: str, result: ActionsResult) -> None:
    say = document.say
    rows: list[list[Cell]] = [
        [
            say(title) if title in ("snow", "wind", "temperature") else title,
            step.symbol,
            float(step.value),
            step.unit,
            say(step.formula),
            say(step.clause),
        ]
        for title, steps in result.steps.items()
        for step in steps
    ]
    document.table(
        f"Derivation of the actions: {name}", ["Action", "Symbol", "Value", "Unit", "From", "Clause"], rows
    )
    rows = [
        [case, own.category, *(own.gamma or (None,) * 2), *(own.psi or (None,) * 3)]
        for case, own in result.cases.items()
    ]
    header = ["Load", "Category", "γ unfavourable", "γ favourable", "ψ0", "ψ1", "ψ2"]
    document.table("Partial and combination factors", header, rows)


def add_loads(document: Document, results: Results, totals: CheckReport | None) -> None:
    """The loads, their combinations and the mass."""
    model, typed = results.resolved, results.model.to_dict()
    if not model.cases and not model.masses.any():
        return
    document.chapter("Loads and masses")
    add_typed(document, "Load cases", typed.get("loads", {}))
    for name, own in results.items():
        if isinstance(own, ActionsResult):
            _actions(document, name, own)
    if totals is not None:
        named = [
            name
            for name in totals.load_totals
            if name in model.cases or name in typed.get("combinations", ())
        ]
        rows = [[name, *without_noise(totals.load_totals[name])] for name in named]
        document.table("Resultants about the origin", ["Load", *load_columns(model)], rows)
    factors = {
        name: {k: float(f"{v:.6g}") for k, v in own.items() if v} for name, own in model.combinations.items()
    }
    cited = [
        name
        for own in results.values()
        if isinstance(own, ChecksResult)
        for name in own.column("combination")
    ]
    order = dict.fromkeys([*typed.get("combinations", ()), *cited, *factors])  # those that govern come first
    add_typed(document, "Combinations", {name: factors[name] for name in order if name in factors})
    if totals is not None and totals.total_mass.any():
        masses = (("total", totals.total_mass), ("free to move", totals.free_mass))
        header = ["Mass", *(f"{axis} ({model.scale.mass})" for axis in "xyz")]
        caption = f"Mass, from the weight of {typed['mass_from']}" if "mass_from" in typed else "Mass"
        document.table(caption, header, [[document.say(kind), *own.tolist()] for kind, own in masses])


def site_spectra(results: Results) -> HazardResult | None:
    """Those of the results; or, if they hold none, of the model's site."""
    model = results.resolved
    if model.site is None:
        return None
    own = (
        found for k, found in results.items() if isinstance(found, HazardResult) and model.behind(k) is model
    )
    return next(own, None) or hazard.known_spectra(model)


def add_site(document: Document, results: Results, spectra: HazardResult | None) -> None:
    """The site and the spectra."""
    model, typed = results.resolved, results.model.to_dict()
    if spectra is None and not model.spectra:
        return
    document.chapter("Site and spectra")
    add_typed(
        document, "Site", {key: value for key, value in typed.get("site", {}).items() if key != "hazard"}
    )
    add_typed(document, "Spectra", typed.get("spectra", {}))
    if spectra is None:
        return
    if spectra.table is not None:
        document.table("Hazard on rock", ["TR (years)", "ag (g)", "F0", "Tc* (s)"], spectra.table.tolist())
    header = [
        "Limit state",
        "TR (years)",
        "ag (g)",
        "F0",
        "Tc* (s)",
        "S",
        "ag·S (g)",
        "TB (s)",
        "TC (s)",
        "TD (s)",
    ]
    rows = [
        [state, own.TR, own.ag, own.F0, own.Tc_star, own.S, own.pga, own.TB, own.TC, own.TD]
        for state, own in spectra.states.items()
    ]
    document.table("Spectral parameters", header, rows)
    if not spectra.states:
        return
    caption = document.say("Elastic spectra")
    add_figure(document, lambda canvas: hazard_chart.draw(canvas, model, "", spectra, Request()), caption)
