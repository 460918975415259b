"""Every snippet in the README and the manual runs, and every link between pages leads somewhere."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest

import femcore
from femcore.view import ViewError

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE
    )


def having(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if blocks(page, language)], ids=lambda page: page.name
    )


@having("python")
def test_python_snippets(page, tmp_path, monkeypatch):
    """The snippets of one page share their names, in order."""
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    names = {}
    for number, block in enumerate(blocks(page, "python")):
        try:
            exec(compile(block, f"{page.name}, snippet {number + 1}", "exec"), names)
        except ViewError as error:
            if "install" not in str(error):
                raise
            pytest.skip("nothing can render here")
    assert len(names) > 1


@having("toml")
def test_toml_snippets(page, tmp_path):
    """A complete model is solved. A fragment may name things that it does not define, but no unknown key."""
    for block in blocks(page, "toml"):
        data = tomllib.loads(block)
        if block.startswith("# study"):
            data["model"] = ROOT / data["model"]
            assert {row.status for row in femcore.study(data, tmp_path, workers=0).rows} == {"done"}
        elif block.startswith("# complete model"):
            results = femcore.run(femcore.Model.from_dict(data))
            assert len(results) and results.converged
        else:
            try:
                femcore.Model.from_dict(data)
            except femcore.ModelError as error:
                assert "unknown key" not in str(error)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.+)", target.read_text(encoding="utf-8"), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
            assert anchor in anchors, f"{name}#{anchor}"
