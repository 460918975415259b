"""``femcore compare RESULTS REFERENCE``: where we differ from another run or another program."""

import json
import re
from dataclasses import asdict
from pathlib import Path

from femcore.cli import terminal
from femcore.cli.layout import print_line, print_table
from femcore.errors import ModelError, some
from femcore.io.comparison.verdict import TOLERANCE, Comparison, compare
from femcore.results import Results
from femcore.results.atomic import write_whole
from femcore.results.plain import plain
from femcore.view.outputs import picture_path

_LISTED, _LISTED_IN_JSON = 10, 1000


def _fraction(text: str | None) -> float:
    if text is None:
        return TOLERANCE
    if not (found := re.fullmatch(r"\s*(\d*[.,]?\d+(?:e-\d+)?)\s*(%?)\s*", text)):
        raise ModelError(f"--tolerance {text} is not a number; give a fraction such as 0.005, or 0.5%")
    return float(found[1].replace(",", ".")) / (100 if found[2] else 1)


def compare_with_reference(
    path: Path,
    results: Results,
    name: Path,
    reference: Results | Path,
    choices: dict[str, str | None],
    png: Path | None,
    as_json: bool,
) -> bool:
    """Print the comparison, and return whether it passed."""
    png = None if png is None else picture_path(png)
    keys = {key: choices[key] for key in ("analysis", "run", "decimal")}
    found = compare(results, reference, tolerance=_fraction(choices["tolerance"]), **keys)
    for warning in found.warnings:
        terminal.warn(warning)
    if png and not found.curves:
        terminal.warn("--png has no capacity curve to draw.")
    if as_json:
        listed = [asdict(own) for own in found.differences[:_LISTED_IN_JSON]]
        summary = {"passed": found.passed, "tolerance": found.tolerance, "compared": len(found.differences)}
        print(
            json.dumps(
                plain(summary | {"differences": listed, "missing": found.missing, "warnings": found.warnings})
            )
        )
    else:
        _print(found)
    if found.curves and (png or not as_json):
        from femcore.view import comparison_chart, sheet

        png = png or Path(f"{path.stem}-compare.png")
        write_whole(
            png, sheet.png_of(comparison_chart.draw_overlay(found.curves, results.resolved.scale, name.name))
        )
        if not as_json:
            terminal.say(f"Curves: {png}")
    return found.passed


def _print(found: Comparison) -> None:
    console, beyond = terminal.console(), 0
    for table in dict.fromkeys(own.table for own in found.differences):
        rows = [own for own in found.differences if own.table == table]
        beyond += (count := sum(abs(own.share) > found.tolerance for own in rows))
        console.print(
            f"{table}: {len(rows)} values, {count} beyond {100 * found.tolerance:g} %", style="bold"
        )
        cells = [
            [
                own.run,
                own.place,
                own.quantity,
                own.unit,
                f"{own.ours:.6g}",
                f"{own.theirs:.6g}",
                f"{100 * own.share + 0.0:+.2f}",
            ]
            for own in rows[:_LISTED]
        ]
        print_table(
            console, ["run", "place", "quantity", "unit", "ours", "reference", "difference (%)"], cells, 4
        )
        console.print()
    if found.missing:
        print_line(console, f"In the reference but not in the results: {some(found.missing, 10)}.")
    if found.passed:
        terminal.say(f"PASSED: all {len(found.differences)} values are within {100 * found.tolerance:g} %.")
    else:
        terminal.say(f"FAILED: {beyond} of {len(found.differences)} differ; {len(found.missing)} missing.")
