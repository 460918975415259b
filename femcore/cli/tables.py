"""The readable summaries of ``femcore run`` and ``femcore check``."""

from collections.abc import Mapping
from importlib import import_module

import numpy as np
from rich.console import Console
from rich.text import Text

from femcore.arrays import LOADS, Floats
from femcore.cli import block_tables, pushover_tables, shell_tables, wall_tables
from femcore.cli.layout import ROUNDING, figures, print_line, print_table
from femcore.cli.soil_tables import print_soil
from femcore.errors import some
from femcore.model import Model
from femcore.model.resolved import ResolvedModel
from femcore.results import (
    CheckReport,
    Diagrams,
    EnvelopeResult,
    LimitResult,
    ModalResult,
    Result,
    Results,
    ResultSet,
    SpectrumResult,
    StaticResult,
)
from femcore.results.combination_records import MANY, CombinationResult
from femcore.results.finding import Finding
from femcore.results.remarks import notes_of
from femcore.results.summary import type_of
from femcore.view.scene import figure

_MOST_MODES = 12


def print_results(console: Console, results: Results) -> None:
    """Print the model's title, and a table for each analysis."""
    _heading(console, results.model, results.resolved)
    numbers: dict[str, int] = {}
    for name, result in results.items():
        model, kind = results.resolved.behind(name), type_of(result).replace("_", " ")
        variant = getattr(results.resolved.analyses.get(name), "variant", None)
        count = f", {len(result)} runs" if isinstance(result, ResultSet) else ""
        count += f", variant {variant}" if variant else ""
        console.print()
        console.print(Text.assemble((name, "bold"), f" ({kind}{count}, {result.seconds:.2f} s)"))
        runs = result.runs if isinstance(result, ResultSet) else {name: result}
        if isinstance(result, Finding):
            import_module(f"femcore.cli.{result.type}_tables").print_result(console, model, name, result)
        elif isinstance(result, ModalResult):
            _modal(console, model, result, getattr(model.analyses.get(name), "reference_periods", ()))
        elif isinstance(result, SpectrumResult):
            _spectrum(console, model, result)
        elif isinstance(result, LimitResult):
            block_tables.print_limit(console, model, name, result)
        elif kind == "pushover":
            pushover_tables.print_pushovers(console, model, runs)
        else:
            _statics(console, model, runs)
        print_soil(console, model, runs)
        _notes(console, notes_of(result), numbers)
    console.print()
    detailed = (run for path, run in results.runs() if len(path) == 1 or isinstance(run, StaticResult))
    if any(getattr(run, "joints", None) is not None for run in detailed):
        block_tables.print_key(console)
        console.print()


def _notes(console: Console, notes: Mapping[str, str], numbers: dict[str, int]) -> None:
    """Print the new notes, adding them to ``numbers``, and refer to those printed before."""
    earlier = []
    for note, where in notes.items():
        known = note in numbers
        label = f"{numbers.setdefault(note, len(numbers) + 1)}" + (f" ({where})" if where else "")
        if known:
            earlier.append(label)
        else:
            print_line(console, f"Note {label}: {note}", "dim")
    if earlier:
        print_line(console, f"Notes above that apply here too: {', '.join(earlier)}.", "dim")


def print_check(console: Console, source: Model, report: CheckReport) -> None:
    """Print the totals of a model that has no fault."""
    model = source.resolve()
    scale = model.scale
    _heading(console, source, model)
    console.print()
    console.print("Counts: " + ", ".join(f"{name} {count}" for name, count in report.counts.items()))
    masses = [["total", *map(figure, report.total_mass)], ["free to move", *map(figure, report.free_mass)]]
    print_table(console, ["mass", *(f"{axis} ({scale.mass})" for axis in "xyz")], masses)
    if report.load_totals:
        units = [scale.force] * 3 + [f"{scale.force} {scale.length}"] * 3
        headers = ["load", *(f"{name} ({unit})" for name, unit in zip(LOADS, units, strict=True))]
        console.print()
        print_table(console, headers, [[name, *figures(total)] for name, total in report.load_totals.items()])
        print_line(console, "Moments are about the origin.", "dim")
    wall_tables.print_masonry(console, model)
    console.print()
    console.print(f"No faults; warnings: {len(report.warnings)}." if report.warnings else "No faults.")


def _heading(console: Console, source: Model, model: ResolvedModel) -> None:
    content, scale = source.to_dict(), model.scale
    console.print(source.title or source.name, style="bold")
    if content.get("description"):
        console.print(content["description"].strip())
    counts = f"Nodes {len(model.node_names)}, members {len(model.members.names)}"
    if model.blockwork is not None:
        free = {solid.node for solid in model.blockwork.solids if not solid.fixed}
        counts += f", blocks {len(free)}, joints {len(model.blockwork.joints.names)}"
    counts += f", shells {len(model.shells.names)}" if model.shells else ""
    counts += f", walls {len(model.walls)}" * bool(model.walls)
    console.print(f"{counts}; units {scale.force}, {scale.length}, {scale.mass}, s")


def _largest_translation(run: StaticResult, displacements: Floats, diagrams: Diagrams) -> list[str]:
    """Its length, and the node or the member where it occurs."""
    nodes = np.linalg.norm(displacements[:, :3], axis=1)
    stations = np.linalg.norm(diagrams.deflections, axis=1)
    if stations.max(initial=0) > nodes.max() * (1 + ROUNDING):
        member = int(np.searchsorted(diagrams.start, stations.argmax(), side="right")) - 1
        return [figure(stations.max()), run.member_names[member]]
    return [figure(nodes.max()), run.node_names[nodes.argmax()] if nodes.any() else "-"]


def _largest_moment(forces: Floats) -> str:
    if not forces.size:
        return "-"
    return figures(np.array([np.abs(forces[..., 4:]).max(initial=0), np.abs(forces).max(initial=0)]))[0]


def _governing(runs: Mapping[str, Result]) -> Mapping[str, Result]:
    """Of many combinations, those with the largest displacement, member moment or reaction either way."""
    many = {name: run for name, run in runs.items() if isinstance(run, CombinationResult)}
    if len(many) <= MANY:
        return runs
    sizes = []
    for run in many.values():
        assert run.displacements is not None and run.diagrams is not None and run.resisted is not None
        moved, moment = np.linalg.norm(run.displacements[:, :3], axis=1), np.abs(run.diagrams.forces[:, 4:])
        sizes.append([moved.max(), moment.max(initial=0.0), *run.resisted[:3], *-run.resisted[:3]])
    kept = {list(many)[k] for k in np.argmax(np.round(sizes, 9), axis=0)}
    return {name: run for name, run in runs.items() if name in kept or name not in many}


def _statics(console: Console, model: ResolvedModel, runs: Mapping[str, Result]) -> None:
    force, length = model.scale.force, model.scale.length
    axes = [0, 2] if model.plane else [0, 1, 2]
    headers = ["load", "status", f"max displ.\n({length})", "\nat", f"max moment\n({force} {length})"]
    headers += [*(f"reaction\n{LOADS[axis]} ({force})" for axis in axes), "statics\nerror"]
    second_order = any(isinstance(run, StaticResult) and run.second_order for run in runs.values())
    rows, remarks, shown = [], [], _governing(runs)
    if len(shown) < len(runs):
        remarks.append(
            f"{len(runs) - len(shown)} more combinations govern no column here; all are in the results."
        )
    for name, run in shown.items():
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
                row += [*figures(np.append(run.resisted[axes], sizes))[:-1], f"{run.statics_error:.0e}"]
            if run.buckling_factor is not None:
                row += ["-"] * (len(headers) - len(row)) + [figure(run.buckling_factor)]
            if message := run.message.removeprefix(f"Load '{run.load}': "):
                remarks.append(f"{run.load}: {message}")
            remarks += [f"{run.load}: slack are {some(run.slack)}."] if run.slack else []
        rows.append(row + ["-"] * (len(headers) + second_order - len(row)))
    print_table(console, headers + ["buckling\nfactor"] * second_order, rows, words=2)
    for remark in remarks:
        print_line(console, remark)
    for run in runs.values():
        if model.blockwork is not None and isinstance(run, StaticResult):
            block_tables.print_static(console, model, run)
    if model.shells is not None:
        shell_tables.print_static(console, model, list(runs.values()))


def _one_way(console: Console, result: ModalResult | SpectrumResult) -> None:
    if result.active:
        print_line(console, f"One-way parts taken as acting: {some(result.active)}.")
    if result.slack:
        print_line(console, f"One-way parts left out as slack: {some(result.slack)}.")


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
    print_table(console, headings, rows)
    masses = (f"{name} {figure(result.total_mass[index])}" for name, index in directions.items() if index < 3)
    print_line(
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
    print_line(
        console,
        f"{method}; direction {result.direction}, q = {result.q:g}, combinations {len(result.combinations)}.",
    )
    axes = "x" if model.plane else "xy"
    for label, values in (
        (f"Peak base shear ({force})", peak.base_shear),
        (f"Largest peak displacement ({length})", peak.displacements[:, :3].max(axis=0)),
    ):
        by_axis = dict(zip("xyz", figures(values), strict=True))
        shown = axes + "z" * (result.direction == "z")
        print_line(console, f"{label}: {', '.join(f'{axis} {by_axis[axis]}' for axis in shown)}.")
    if any(factor != 1 for factor in result.mu_d.values()):
        factors = ", ".join(f"{name} {factor:.3g}" for name, factor in result.mu_d.items())
        print_line(console, f"Displacements and drifts are multiplied by mu_d: {factors}.")
    if result.storey_names:
        headers = [f"shear {axis} ({force})" for axis in axes] + [f"drift {axis} ({length})" for axis in axes]
        rows = [
            [name, *figures(shear)[: len(axes)], *figures(drift)[: len(axes)]]
            for name, shear, drift in zip(
                result.storey_names, peak.storey_shears, peak.storey_drifts, strict=True
            )
        ]
        print_table(console, ["storey", *headers], reversed(rows))
    block_tables.print_peak_joint_forces(console, model, result)
    if result.shells is not None:
        shell_tables.print_peaks(console, model, result.shells)
    _one_way(console, result)
