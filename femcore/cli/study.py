"""The ``femcore study`` command."""

import contextlib
import sys
from pathlib import Path

from rich.console import Console

from femcore.cli import terminal
from femcore.cli.commands import print_json
from femcore.cli.layout import print_line, print_table
from femcore.results.study import StudyResult
from femcore.studies.runner import study
from femcore.view.scene import figure

_MOST_ROWS = 24


def run_study(
    files: list[Path], folder: Path | None, workers: int | None, scheduler: str | None, as_json: bool
) -> bool:
    """Return whether every run gave a physical answer."""
    with (
        contextlib.redirect_stdout(sys.stderr),
        terminal.progress_bar(tenths=True) as progress,
        terminal.tidy_interrupts(),  # so that local workers end too
    ):
        source = files[0] if len(files) == 1 else files
        result = study(source, folder, workers=workers, scheduler=scheduler, progress=progress)
    for warning in result.warnings:
        terminal.warn(warning)
    if as_json:
        print_json(result.summary())
    else:
        _print(terminal.console(), result)
        terminal.say("\n".join(f"Written: {path}" for path in result.files))
    return all(row.status == "done" for row in result.rows)


def _shown(value: object) -> str:
    return "-" if value is None else figure(value) if isinstance(value, float) else str(value)


def _print(console: Console, result: StudyResult) -> None:
    rows, main = result.rows, result.headline()[:4]
    console.print(result.title, style="bold")
    console.print(f"Runs: {len(rows)}, of which {result.reused} from before, in {result.seconds:.1f} s\n")
    if len(rows) <= _MOST_ROWS and (len({row.model for row in rows}) > 1 or not result.distributions):
        units = [f"{name} ({result.units[name]})" if name in result.units else name for name in main]
        cells = [
            [
                *(row.model, *map(_shown, row.inputs.values()), row.status),
                *(">=" * (name in row.lower_bounds) + _shown(row.outputs.get(name)) for name in main),
            ]
            for row in rows
        ]
        print_table(console, ["model", *rows[0].inputs, "status", *units], cells)
    for row in [row for row in rows if row.status != "done"][:5]:
        print_line(console, f"Run {row.run}, {row.model}: {row.reason}")
    if result.distributions:
        header = ["ζE", "runs", "5 %", "median", "95 %", "below 1", "median ag·S (g)", "dispersion"]
        cells = [
            [
                " ".join(filter(None, (own.group, own.analysis, own.state))),
                str(len(own.zeta)),
                *(f"{own.percentiles[share]:.3f}" for share in ("5", "50", "95")),
                f"{own.below_one:.0%}",
                *("-" if value is None else f"{value:.3f}" for value in (own.median, own.dispersion)),
            ]
            for own in result.distributions[:_MOST_ROWS]
        ]
        console.print()
        print_table(console, header, cells)
    for name in filter(result.sensitivity.__contains__, main):
        cells = [
            [own.input, f"{own.share:.0%}", "-" if own.correlation is None else f"{own.correlation:+.2f}"]
            for own in result.sensitivity[name]
        ]
        console.print()
        print_table(console, [f"what sets {name}", "share of variance", "rank correlation"], cells)
    console.print()
