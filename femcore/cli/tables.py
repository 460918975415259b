"""The readable summaries of ``femcore run`` and ``femcore check``."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from rich import box
from rich.console import Console
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from femcore.arrays import LOADS, Floats
from femcore.errors import some
from femcore.model import Model
from femcore.model.resolved import ResolvedModel
from femcore.results import (
    CheckReport,
    Diagrams,
    EnvelopeResult,
    ModalResult,
    PushoverResult,
    Result,
    Results,
    ResultSet,
    SpectrumResult,
    StaticResult,
)
from femcore.results.summary import type_of
from femcore.view.scene import figure

_ROUNDING = 1e-9  # of the largest value beside it: anything smaller is printed as zero
_MOST_MODES = 12


def print_results(console: Console, results: Results) -> None:
    """Print the model's title, and a table for each analysis."""
    model = results.resolved
    _heading(console, results.model, model)
    for name, result in results.items():
        kind = type_of(result).replace("_", " ")
        count = f", {len(result)} runs" if isinstance(result, ResultSet) else ""
        console.print()
        console.print(Text.assemble((name, "bold"), f" ({kind}{count}, {result.seconds:.2f} s)"))
        runs = result.runs if isinstance(result, ResultSet) else {name: result}
        if isinstance(result, ModalResult):
            _modal(console, model, result, getattr(model.analyses.get(name), "reference_periods", ()))
        elif isinstance(result, SpectrumResult):
            _spectrum(console, model, result)
        elif kind == "pushover":
            _pushovers(console, model, runs)
        else:
            _statics(console, model, runs)
        notes = dict.fromkeys(getattr(result, "notes", ()), "")
        if isinstance(result, ResultSet):
            notes |= {note: where for note, where in shared(result, "notes").items() if note not in notes}
        for note, where in notes.items():
            _line(console, f"Note ({where}): {note}" if where else f"Note: {note}", "dim")
    console.print()


def print_check(console: Console, source: Model, report: CheckReport) -> None:
    """Print the totals of a model that has no fault."""
    model = source.resolve()
    scale = model.scale
    _heading(console, source, model)
    console.print()
    console.print("Counts: " + ", ".join(f"{name} {count}" for name, count in report.counts.items()))
    masses = [["total", *map(figure, report.total_mass)], ["free to move", *map(figure, report.free_mass)]]
    _table(console, ["mass", *(f"{axis} ({scale.mass})" for axis in "xyz")], masses)
    if report.load_totals:
        units = [scale.force] * 3 + [f"{scale.force} {scale.length}"] * 3
        headers = ["load", *(f"{name} ({unit})" for name, unit in zip(LOADS, units, strict=True))]
        console.print()
        _table(console, headers, [[name, *_figures(total)] for name, total in report.load_totals.items()])
        _line(console, "Moments are about the origin.", "dim")
    console.print()
    console.print(f"No faults; warnings: {len(report.warnings)}." if report.warnings else "No faults.")


def shared(result: ResultSet, field: str) -> dict[str, str]:
    """The distinct notes or warnings of a set's runs, each with the runs that have it, or "" for all."""
    holders: dict[str, list[str]] = {}
    for name, run in result.runs.items():
        for text in dict.fromkeys(getattr(run, field, ())):
            holders.setdefault(text, []).append(name)
    return {text: "" if len(names) == len(result) else some(names, 2) for text, names in holders.items()}


def _heading(console: Console, source: Model, model: ResolvedModel) -> None:
    content, scale = source.to_dict(), model.scale
    console.print(source.title or source.name, style="bold")
    if content.get("description"):
        console.print(content["description"].strip())
    console.print(
        f"Nodes {len(model.node_names)}, members {len(model.members.names)};"
        f" units {scale.force}, {scale.length}, {scale.mass}, s"
    )


def _line(console: Console, text: str, style: str = "") -> None:
    lines = textwrap.wrap(
        text, console.width, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False
    )
    console.print("\n".join(lines), style=style, soft_wrap=True)


def _table(console: Console, headers: Sequence[str], rows: Iterable[Sequence[str]], words: int = 1) -> None:
    """Print a table whose first ``words`` columns are text. A number is never cut short or folded."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 0, 0, 1))
    for index, header in enumerate(headers):
        table.add_column(Text(header), justify="left" if index < words else "right", no_wrap=True)
    for cells in rows:
        table.add_row(*(Text(cell, "bold red" if cell == "not_converged" else "") for cell in cells))
    padded = Padding(table, (0, 0, 0, 2), expand=False)
    width = console.width
    console.width = max(width, console.measure(padded, options=console.options.update_width(10_000)).maximum)
    console.print(padded)
    console.width = width


def _figures(values: Floats) -> list[str]:
    noise = _ROUNDING * np.abs(values).max(initial=0)
    return [figure(value if abs(value) > noise else 0.0) for value in values]


def _largest_translation(run: StaticResult, displacements: Floats, diagrams: Diagrams) -> list[str]:
    """Its length, and the node or the member where it occurs."""
    nodes = np.linalg.norm(displacements[:, :3], axis=1)
    stations = np.linalg.norm(diagrams.deflections, axis=1)
    if stations.max(initial=0) > nodes.max() * (1 + _ROUNDING):
        member = int(np.searchsorted(diagrams.start, stations.argmax(), side="right")) - 1
        return [figure(stations.max()), run.member_names[member]]
    return [figure(nodes.max()), run.node_names[nodes.argmax()] if nodes.any() else "-"]


def _largest_moment(forces: Floats) -> str:
    return _figures(np.array([np.abs(forces[..., 4:]).max(initial=0), np.abs(forces).max(initial=0)]))[0]


def _statics(console: Console, model: ResolvedModel, runs: Mapping[str, Result]) -> None:
    force, length = model.scale.force, model.scale.length
    axes = [0, 2] if model.plane else [0, 1, 2]
    headers = ["load", "status", f"max displ.\n({length})", "\nat", f"max moment\n({force} {length})"]
    headers += [*(f"reaction\n{LOADS[axis]} ({force})" for axis in axes), "statics\nerror"]
    second_order = any(isinstance(run, StaticResult) and run.second_order for run in runs.values())
    rows, remarks = [], []
    for name, run in runs.items():
        if isinstance(run, EnvelopeResult):
            row = [
                name,
                "envelope",
                "-",
                "-",
                _largest_moment(run.forces),
            ]
        elif isinstance(run, StaticResult):
            row = [run.load, run.status]
            if run.displacements is not None and run.diagrams is not None and run.resisted is not None:
                row += _largest_translation(run, run.displacements, run.diagrams)
                row += [_largest_moment(run.diagrams.forces)]
                sizes = np.abs(run.diagrams.forces[:, :3]).max(initial=0)
                row += [*_figures(np.append(run.resisted[axes], sizes))[:-1], f"{run.statics_error:.0e}"]
            if run.buckling_factor is not None:
                row += ["-"] * (len(headers) - len(row)) + [figure(run.buckling_factor)]
            remarks += [f"{run.load}: {run.message}"] if run.message else []
            remarks += [f"{run.load}: slack are {some(run.slack)}."] if run.slack else []
        rows.append(row + ["-"] * (len(headers) + second_order - len(row)))
    _table(console, headers + ["buckling\nfactor"] * second_order, rows, words=2)
    for remark in remarks:
        _line(console, remark)


def _one_way(console: Console, result: ModalResult | SpectrumResult) -> None:
    if result.active:
        _line(console, f"One-way parts taken as acting: {some(result.active)}.")
    if result.slack:
        _line(console, f"One-way parts left out as slack: {some(result.slack)}.")


def _modal(console: Console, model: ResolvedModel, result: ModalResult, reference: tuple[float, ...]) -> None:
    directions = {"x": 0, "z": 2} if model.plane else {"x": 0, "y": 1, "z": 2, "rz": 5}
    shares = 100 * result.mass_ratios[:, list(directions.values())]
    count = len(result.periods)
    rows = [
        [str(mode), figure(period), *(f"{share:.1f}" for share in row)]
        for mode, period, row in zip(range(1, _MOST_MODES + 1), result.periods, shares, strict=False)
    ]
    rows.append([f"all {count}", "", *(f"{share:.1f}" for share in shares.sum(axis=0))])
    headings = ["mode", "period (s)", *(f"mass {name} (%)" for name in directions)]
    if reference:
        headings.insert(2, "reference (s)")
        for mode, row in enumerate(rows):
            row.insert(2, figure(reference[mode]) if mode < min(len(reference), len(rows) - 1) else "")
    _table(console, headings, rows)
    masses = (f"{name} {figure(result.total_mass[index])}" for name, index in directions.items() if index < 3)
    _line(
        console,
        f"Mass free to move ({model.scale.mass}): {', '.join(masses)}. Modes that exist: {result.available}.",
    )
    _one_way(console, result)


def _spectrum(console: Console, model: ResolvedModel, result: SpectrumResult) -> None:
    force, length, peak = model.scale.force, model.scale.length, result.peak
    method = "Lateral forces" if result.method == "lateral_force" else result.method.upper()
    if result.method != "lateral_force":
        captured = ", ".join(f"{name} {100 * share:.1f} %" for name, share in result.mass_captured.items())
        method += f", modes {len(result.periods)}, mass captured {captured}"
    _line(
        console,
        f"{method}; direction {result.direction}, q = {result.q:g}, combinations {len(result.combinations)}.",
    )
    axes = "x" if model.plane else "xy"
    for label, values in (
        (f"Peak base shear ({force})", peak.base_shear),
        (f"Largest peak displacement ({length})", peak.displacements[:, :3].max(axis=0)),
    ):
        by_axis = dict(zip("xyz", _figures(values), strict=True))
        shown = axes + "z" * (result.direction == "z")
        _line(console, f"{label}: {', '.join(f'{axis} {by_axis[axis]}' for axis in shown)}.")
    if any(factor != 1 for factor in result.mu_d.values()):
        factors = ", ".join(f"{name} {factor:.3g}" for name, factor in result.mu_d.items())
        _line(console, f"Displacements and drifts are multiplied by mu_d: {factors}.")
    if result.storey_names:
        headers = [f"shear {axis} ({force})" for axis in axes] + [f"drift {axis} ({length})" for axis in axes]
        rows = [
            [name, *_figures(shear)[: len(axes)], *_figures(drift)[: len(axes)]]
            for name, shear, drift in zip(
                result.storey_names, peak.storey_shears, peak.storey_drifts, strict=True
            )
        ]
        _table(console, ["storey", *headers], reversed(rows))
    _one_way(console, result)


def _pushovers(console: Console, model: ResolvedModel, runs: Mapping[str, Result]) -> None:
    force, length = model.scale.force, model.scale.length
    headers = ["run", "status", f"peak\n({force})", f"at\n({length})", f"ultimate\n({length})", "failures"]
    pushes = {name: run for name, run in runs.items() if isinstance(run, PushoverResult)}
    rows, open_ended = [], False
    stops: dict[str, list[str]] = {}
    for name, run in pushes.items():
        peak, ultimate = ["-", "-"], "-"
        if run.status != "not_converged":  # a numerical stop is never shown as a capacity
            if run.peak is not None:
                peak = [figure(run.peak.base_shear), figure(run.peak.displacement)]
            if run.ultimate is not None:
                beyond = run.ultimate.reason == "end_of_run"
                ultimate = ">= " * beyond + figure(run.ultimate.displacement)
                open_ended |= beyond
        failures = sum(event.kind == "failure" for event in run.events)
        residual = f"{run.residual.max():.0e}" if len(run.residual) else "-"
        rows.append([name, run.status, *peak, ultimate, str(failures), residual])
        if run.status != "target" and run.message:
            stops.setdefault(run.message, []).append(name)
    _table(console, [*headers, "max\nresidual"], rows, words=2)
    if open_ended:
        _line(console, ">= means that the run ended before the strength dropped: the ultimate lies beyond.")
    for message, names in stops.items():
        _line(console, f"{some(names, 4)}: {message}")
    if len(pushes) == 1:
        _first_events(console, model, *pushes.values())


def _first_events(console: Console, model: ResolvedModel, run: PushoverResult) -> None:
    _line(console, f"Pattern {run.pattern} along {run.direction}; control point {run.control}.")
    for kind in ("yield", "failure"):
        event = next((event for event in run.events if event.kind == kind), None)
        if event is not None:
            place = " ".join(filter(None, (event.member, event.end, event.component)))
            when = f"at {figure(event.displacement)} {model.scale.length}"
            when = "under gravity" if event.under_gravity else when
            _line(console, f"First {kind}: {place}{f' ({event.detail})' if event.detail else ''}, {when}.")
