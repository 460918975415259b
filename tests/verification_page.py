"""docs/verification.md, written from the comparisons that the tests make.

A test with the mark ``problem(subject, name, source)`` compares through the fixture ``verify``.
``make verification`` runs those tests and, if all pass, rewrites the page.
"""

from pathlib import Path

import numpy as np
import pytest

PAGE = Path(__file__).parents[1] / "docs" / "verification.md"
SUBJECTS = (
    "Frames",
    "Modes and spectra",
    "Pushover and limit analysis",
    "Arches and blocks",
    "Masonry and concrete",
    "Safety index",
    "Shells",
    "Soil",
)
INTRODUCTION = """# Verification

`make verification` writes this page from the tests that it runs; they are part of `make test`. Where a
quantity has several values, the row shows the one that uses most of its tolerance. Books were read through
the open programs that quote them.

[validation.md](validation.md) has the random tests, and leads to the comparisons with laboratory tests and
with other programs' reports.
"""


def worst_of(found, expected, rel, absolute):
    """The count of values; and of the worst, its share of the tolerance, both values and the tolerance."""
    found, expected = (
        np.ravel(own) for own in np.broadcast_arrays(np.asarray(found, float), np.asarray(expected, float))
    )
    allowed = np.maximum((rel or 0) * np.abs(expected), absolute or 1e-12)
    shares = np.abs(found - expected) / allowed
    k = int(shares.argmax())
    relative = rel and rel * abs(expected[k]) >= (absolute or 0)
    tolerance = f"{100 * rel:.3g} %" if relative else f"± {absolute:.2g}"
    return len(found), float(shares[k]), float(expected[k]), float(found[k]), tolerance


def _difference(expected, found):
    if not expected:
        return f"{found:+.1g}"
    share = 100 * (found / expected - 1)
    return "0" if abs(share) < 1e-6 else f"{share:+.2g} %"


def text_of(records):
    """The page, from (subject, name, source, quantity, count, share, expected, found, tolerance)."""
    lines = [INTRODUCTION]
    for subject in SUBJECTS:
        rows = {}
        for own in records:
            if own[0] == subject:
                rows.setdefault(own[1:4], []).append(own[4:])
        lines += [
            f"## {subject}\n",
            "| Problem | Quantity | Values | Reference | femcore | Difference | Tolerance |",
        ]
        lines.append("|---|---|--:|--:|--:|--:|--:|")
        previous = None
        for (name, source, quantity), found in rows.items():
            _, _, expected, ours, tolerance = max(found, key=lambda own: round(own[1], 3))
            title = "" if name == previous else f"**{name}.** {source}"
            cells = [title, quantity, sum(own[0] for own in found), f"{expected:.7g}", f"{ours:.7g}"]
            lines.append(f"| {' | '.join(map(str, [*cells, _difference(expected, ours), tolerance]))} |")
            previous = name
        lines.append("")
    return "\n".join(lines)


class Recorder:
    """The plug-in that gathers the comparisons of a run."""

    def __init__(self):
        self.records = []

    def pytest_runtest_logreport(self, report):
        if report.when == "call":
            self.records += [tuple(value) for key, value in report.user_properties if key == "verified"]

    def pytest_sessionfinish(self, exitstatus):
        if exitstatus == pytest.ExitCode.OK and {own[0] for own in self.records} == set(SUBJECTS):
            PAGE.write_text(text_of(self.records), encoding="utf-8")
