"""Each tutorial is followed in an empty folder: its files are written, its commands run, its output read."""

import re
import shlex
from pathlib import Path

import pytest

TUTORIALS = sorted((Path(__file__).parents[1] / "docs").glob("tutorial-*.md"))
STEP = re.compile(
    r"(?:(Save this as|Add this to) `(\S+)`:\n\n)?^```(\w+)\n(.*?)^```", re.DOTALL | re.MULTILINE
)


def run(line, command):
    """A window becomes a picture."""
    words = shlex.split(line, comments=True)[1:]
    window = words[0] == "view" and "--png" not in words
    status, output, errors = command(*words, *["--png", "window.png"] * window)
    if not (window and "libosmesa6" in errors):
        assert status == int("exits with 1" in line), errors
    return " ".join(output.split())


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_a_tutorial_does_what_it_says(page, command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "120")
    output, read = "", 0
    for verb, name, language, text in STEP.findall(page.read_text("utf-8")):
        if verb:
            with Path(name).open("w" if verb == "Save this as" else "a", encoding="utf-8") as file:
                file.write("\n" * (verb == "Add this to") + text)
        elif language == "sh":
            output = " ".join(run(line, command) for line in text.splitlines())
        else:
            for line in text.splitlines():
                assert " ".join(line.split()) in output
                read += 1
    assert read >= 3
