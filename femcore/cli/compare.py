"""``femcore compare``: which comparison is meant, and that of the indices before and after the works."""

import json
from dataclasses import asdict
from pathlib import Path

from femcore.analyses.assessment.works import (
    JUDGED_AT,
    Governing,
    governing_pairs,
    mismatches,
    side_of,
    targets,
)
from femcore.cli import terminal
from femcore.cli.commands import is_result_file
from femcore.cli.layout import print_line, print_table
from femcore.cli.reference import compare_with_reference
from femcore.errors import ResultFileError
from femcore.results import Results
from femcore.results.finding import Finding

_VERDICTS = {True: "met", False: "NOT met", None: "cannot tell"}


def _shown(index: Governing) -> str:
    return ">=" * index.at_least + f"{index.zeta:.3f}"


def _rated(results: Results) -> bool:
    return any(isinstance(own, Finding) and own.indices() for own in results.values())


def compare_files(
    first: Path,
    second: Path | None,
    before: list[str] | None,
    after: list[str] | None,
    choices: dict[str, str | None],
    png: Path | None,
    as_json: bool,
) -> bool:
    """Return whether the results agree with their reference, if there is one."""
    results = Results.load(first)
    later = Results.load(second) if second is not None and is_result_file(second) else None
    table = second is not None and later is None
    asked = table or png is not None or any(own is not None for own in choices.values())
    if asked and (second is None or before or after):
        raise ResultFileError(
            "A comparison with a reference needs two files, and takes neither --before nor --after. "
            "Give RESULTS and REFERENCE, or leave out the options for a reference."
        )
    works = not asked and (later is None or before or after or (_rated(results) and _rated(later)))
    if second is None or works:
        _compare_works(results, later, before, after, as_json)
        return True
    reference = second if later is None else later
    return compare_with_reference(first, results, second, reference, choices, png, as_json)


def _compare_works(
    results: Results, later: Results | None, before: list[str] | None, after: list[str] | None, as_json: bool
) -> None:
    """Of two result files; or, in one, of the model and its variant."""
    old = side_of(results, before, False if later is None else None, "Before")
    new = side_of(results if later is None else later, after, True if later is None else None, "After")
    warnings, least = [*old.doubts, *new.doubts, *mismatches(old, new)], governing_pairs(old, new)
    wanted = targets(*least[JUDGED_AT], new.use_class)
    for warning in warnings:
        terminal.warn(warning)
    if as_json:
        zeta = {
            state: {"before": was.zeta, "after": now.zeta, "change": now.zeta - was.zeta}
            for state, (was, now) in least.items()
        }
        summary = {"zeta": zeta, "before": old.analyses, "after": new.analyses}
        print(json.dumps(summary | {"targets": [asdict(target) for target in wanted], "warnings": warnings}))
        return
    console = terminal.console()
    rows = [
        [state, _shown(was), was.analysis, _shown(now), now.analysis, f"{now.zeta - was.zeta:+.3f}"]
        for state, (was, now) in least.items()
    ]
    print_table(console, ["limit state", "ζE before", "set by", "ζE after", "set by", "change"], rows)
    rows = [[own.works, own.clause, f"{own.required:.3f}", _VERDICTS[own.met]] for own in wanted]
    print_table(console, ["works", "clause", f"ζE needed at {JUDGED_AT}", ""], rows)
    print_line(
        console,
        "The engineer chooses the row that applies. Heritage buildings may be exempt from 8.4.2.",
        "dim",
    )
