"""What a report says, on small models with known answers."""

import html
import os
import re
import subprocess
import sys
import zipfile
from importlib.resources import files
from pathlib import Path

import docx
import h5py
import numpy as np
import pytest

import femcore
from femcore.model.provenance import checksum
from femcore.reports.document import Heading, Items, Paragraph, Picture, Table
from femcore.reports.language import Language
from femcore.reports.verdict import zeta_cell
from femcore.reports.writer import compose

ROOT = Path(__file__).parents[2]
HAZARD = [[30, 0.05, 2.5, 0.3], [475, 0.2, 2.5, 0.3], [2475, 0.4, 2.5, 0.3]]
HOSTILE = "<script>alert(1)</script>&{{7*7}}$x$"


def portal(name="push", **keys):
    """Its sway mechanism carries 4 × 150 / 3 = 200 kN, and it weighs 300 kN."""
    return femcore.Model.from_dict(
        {
            "plane": "xz",
            "mass_from": "dead",
            "materials": {"c": {"E": 3e7, "nu": 0.2}},
            "sections": {"s": {"shape": "rectangle", "b": 0.4, "h": 0.4}},
            "hinges": {"h": {"my": 150}},
            "grid": {"x": [0, 6]},
            "storeys": {"base": 0, "roof": 3},
            "columns": {"posts": {"section": "s", "material": "c", "hinges": "h"}},
            "beams": {"lintel": {"section": "s", "material": "c"}},
            "supports": {"base": "fixed"},
            "loads": {"dead": {"nodes": [{"node": "roof", "fz": -150}]}},
            "analyses": {
                "modes": {"type": "modal", "modes": 1},
                name: {"type": "pushover", "gravity": "dead", "target": 0.05, "steps": 5},
            },
        }
        | keys
    )


def block(before=0.08, after=0.15):
    """On rock it overturns at ag = q times its lever over its height, which is 2."""

    def wall(lever, **keys):
        loads = [{"point": [-lever, 0.5, 2], "force": [0, 0, -40]}]
        axes = [{"start": [0, 0, 0], "end": [0, 1, 0]}]
        return {"type": "mechanism", "axes": axes, "loads": loads, "confidence": 1.0, "q": 2.0, **keys}

    analyses = {"old": wall(before), "new": wall(after, variant="works")}
    site = {"soil": "A", "hazard": HAZARD}
    return femcore.Model.from_dict(
        {"site": site, "variants": {"works": {"site": {"soil": "A"}}}, "analyses": analyses}
    )


def table(document, caption):
    found = next(own for own in document.blocks if isinstance(own, Table) and own.caption.startswith(caption))
    return [dict(zip(found.header, row, strict=True)) for row in found.rows]


def words(document):
    return " ".join(
        own.text if isinstance(own, Paragraph | Heading) else " ".join(own.lines)
        for own in document.blocks
        if isinstance(own, Paragraph | Heading | Items)
    )


def test_the_evidence_holds_the_closed_forms():
    model = portal()
    document = compose(femcore.run(model), "en")
    assert table(document, "Capacity")[0]["Peak shear (kN)"] == "200"
    (balance,) = table(document, "Loads against reactions")
    assert (balance["Load"], balance["Loads z (kN)"], balance["Reactions z (kN)"]) == (
        "dead †",
        "-300",
        "300",
    )
    assert table(document, "Mass captured")[0]["x (%)"] == "100.0"
    assert float(table(document, "Out-of-balance")[0]["Worst residual"]) < 1e-8
    (limit,) = table(document, "Each push against limit analysis")
    assert (limit["Limit load (kN)"], limit["Ratio"]) == ("200", "1.0000")
    identity = {row["Item"]: row["Value"] for row in table(document, "Identification")}
    assert identity["Checksum of the model (SHA-256)"] == checksum(model) != checksum(portal(title="other"))
    assert identity["Results computed by"] == f"femcore {femcore.__version__}"
    defaults = {row["Entries"]: row["Defaults"] for row in table(document, "Keys that the model leaves")}
    assert "second_order = false" in defaults["push"] and "steps" not in defaults["push"]
    assert sum(isinstance(own, Picture) for own in document.blocks) >= 4


def test_the_verdict_comes_first_with_the_indices_before_and_after():
    document = compose(femcore.run(block()), "en")
    assert document.blocks[0] == Heading(1, "1  Verdict")
    slv = next(row for row in table(document, "The least index") if row["Limit state"] == "SLV")
    assert (slv["ζE before"], slv["ζE after"]) == ("0.400", "0.750")
    targets = {row["ζE needed at SLV"]: row["Outcome"] for row in table(document, "The code's targets")}
    assert targets == {"0.500": "met", "0.800": "not met", "1.000": "not met"}


def test_an_index_never_rounds_up_to_one():
    assert [zeta_cell(0.9999), zeta_cell(1.0), zeta_cell(0.5, True)] == ["0.999", "1.000", "≥ 0.500"]


def test_a_run_that_did_not_converge_is_named_first_and_shows_no_capacity(monkeypatch):
    monkeypatch.setattr("femcore.analyses.pushover.push.MOST_STRIDES", -48)
    document = compose(femcore.run(portal()), "en")
    assert document.blocks[1] == Paragraph("push did not converge, and gives no capacity.", "alert")
    assert table(document, "Capacity")[0].keys() == {"Run", "Ended by", "Sub-curves"}


def test_every_warning_and_note_is_there():
    results = femcore.run(portal(variants={"idle": {"materials": {"c": {"E": 2e7}}}}))
    text = words(compose(results, "en"))
    assert results.resolved.warnings and results["push"].notes
    assert all(line in text for line in (*results.resolved.warnings, *results["push"].notes))


@pytest.mark.parametrize("language", ["en", "it"])
def test_names_stay_text(language, tmp_path):
    results = femcore.run(portal(HOSTILE, title=HOSTILE + "\x07", description="</p><img src=x>"))
    page, word = femcore.report(results, tmp_path / "r.html", tmp_path / "r.docx", language=language)
    text = page.read_text("utf-8")
    assert html.escape(HOSTILE) in text and "<script>alert" not in text and "<img src=x" not in text
    assert text.count("</script>") == 2
    assert any(HOSTILE in paragraph.text for paragraph in docx.Document(word).paragraphs)


def test_an_edited_document_is_never_replaced(tmp_path):
    results, path = femcore.run(block()), tmp_path / "r.docx"
    assert femcore.report(results, path) == femcore.report(results, path) == [path]
    edited = docx.Document(path)
    assert len(edited.tables) > 5 and edited.inline_shapes
    edited.add_paragraph("My judgement")
    edited.save(path)
    assert femcore.report(results, path) == [tmp_path / "r-2.docx"]
    assert b"My judgement" in zipfile.ZipFile(path).read("word/document.xml")


def test_the_command_needs_no_graphics_library(tmp_path):
    femcore.run(portal()).save(tmp_path / "portal.vtkhdf")
    script = (
        "import sys; sys.modules.update(pyvista=None, vtkmodules=None, vtk=None)\n"
        "from femcore.cli import main; main(['report', 'portal.vtkhdf', '--language', 'it'])"
    )
    environment = {name: value for name, value in os.environ.items() if "DISPLAY" not in name}
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, env=environment, check=True)
    assert "Relazione di calcolo" in (tmp_path / "portal.html").read_text("utf-8")
    assert (tmp_path / "portal.docx").exists()


@pytest.mark.parametrize(
    "sample", sorted((ROOT / "tests" / "results").glob("*-1.vtkhdf")), ids=lambda path: path.stem
)
def test_released_result_files_get_a_report(sample):
    assert "Reliability of the results" in words(compose(femcore.Results.load(sample), "en"))


@pytest.mark.parametrize(
    ("harm", "options", "message"),
    [
        ("cut", [], "damaged"),
        ("newer", [], "Upgrade"),
        (None, ["-o", "r.pdf"], "HTML or DOCX"),
        (None, ["--language", "fr"], "en, it"),
    ],
)
def test_refusals_are_plain(harm, options, message, tmp_path, command):
    femcore.run(block()).save(path := Path("r.vtkhdf"))
    if harm == "cut":
        path.write_bytes(path.read_bytes()[:-3000])
    elif harm == "newer":
        with h5py.File(path, "r+") as file:
            file["femcore"].attrs["format"] = 99
    status, _, errors = command("report", "r.vtkhdf", *options)
    assert status == 2 and message in errors
    assert list(tmp_path.iterdir()) == [tmp_path / path]


def test_each_translation_keeps_its_numbers_and_names():
    pairs = [
        pair.split("\n")
        for pair in files("femcore.reports").joinpath("it.txt").read_text("utf-8").strip().split("\n\n")
    ]
    assert len({english for english, _ in pairs}) == len(pairs)
    for english, italian in pairs:
        assert sorted(re.findall("[#@&]", english)) == sorted(re.findall("[#@&]", italian)), english


def test_italian_has_the_same_numbers_and_says_what_it_leaves_in_english():
    say = Language("it")
    assert say("Control point: shear. The least αu/α1 is 1.25, which allows q = 2.5.") == (
        "Punto di controllo: shear. Il minimo αu/α1 è 1.25, che consente q = 2.5."
    )
    assert not say.untranslated
    results = femcore.run(block())
    english, italian = (compose(results, code) for code in ("en", "it"))
    for first, second in zip(english.blocks, italian.blocks, strict=True):
        if isinstance(first, Table):
            assert (np.array(first.rows)[:, first.numeric] == np.array(second.rows)[:, second.numeric]).all()
    assert "in inglese" not in words(italian)
    converted = femcore.Model.from_dict(block().to_dict() | {"omissions": ["Something unheard of happened."]})
    assert "in inglese" in words(compose(femcore.run(converted), "it"))


def test_a_warning_that_stays_in_english_is_noticed():
    say = Language("it")
    for name in (
        "push modal +x +e",
        "walls.w: its ring beam has no bars or no `fy`, so it does not count as a tie",
    ):
        say(name)
    assert say.left_in_english == []
    say("walls.w: this one has no full stop")
    assert say.left_in_english == ["this one has no full stop"]
