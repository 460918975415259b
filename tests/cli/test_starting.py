"""``femcore new`` and ``femcore schema``."""

import json
import re
import tomllib
from pathlib import Path

import jsonschema
import pytest

import femcore
from femcore.model.schema import model_schema

ROOT = Path(__file__).parents[2]
MODELS = [path for path in sorted((ROOT / "examples").rglob("*.toml")) if "study" not in path.name]


@pytest.fixture
def started(command):
    def start(kind):
        assert command("new", kind)[0] == 0
        results = femcore.run(femcore.load(f"{kind}.toml"))
        assert results.converged and not results.resolved.warnings
        return results

    return start


def test_the_frame_has_its_weight_and_a_verdict(started):
    results = started("frame")
    weight = 2 * (45 * 5.6 + 25 * (6 * 3.2 * 0.35**2 + (2 * 9 + 3 * 5) * 0.15))
    assert results["gravity"].reactions[:, 2].sum() == pytest.approx(weight)
    assert len(results["push"]) == 16 and results["verdict"].indices()["SLV"] > 0


def test_the_house_is_symmetric_across_its_length(started):
    push = started("house")["push"]
    assert push["uniform +x +e"].peak.base_shear == pytest.approx(
        push["uniform -x +e"].peak.base_shear, rel=0.01
    )


def test_the_arch_rocks_under_its_limit_load(started):
    results = started("arch")
    assert 0.9 < results["push"].multiplier / results["collapse"].multiplier < 1


def test_the_wall_overturns_as_by_hand(started):
    weight, roof = 0.5 * 3 * 19, 9
    assert started("mechanism")["top_storey"].alpha0 == pytest.approx(
        (weight + roof) * 0.25 / (1.5 * weight + 3 * roof)
    )


def test_the_pile_carries_its_load(started):
    assert started("pile")["bending"].reactions[:, [0, 2]].sum(axis=0) == pytest.approx([-80, 600])


def test_examples_are_handed_out_and_nothing_is_replaced(command):
    status, output, _ = command("new")
    assert status == 0 and "faenza-school" in output
    assert command("new", "examples")[0] == 0
    assert {path.name for path in Path("examples").iterdir()} == {
        p.name for p in (ROOT / "examples").glob("*.toml")
    }
    assert command("new", "house-study")[0] == 0 and Path("masonry-house.toml").exists()
    Path("frame.toml").write_text("mine")
    assert command("new", "frame")[0] == 2 and Path("frame.toml").read_text() == "mine"
    status, _, errors = command("new", "fram")
    assert status == 2 and "did you mean 'frame'" in errors


@pytest.fixture(scope="module")
def validator():
    jsonschema.Draft202012Validator.check_schema(schema := model_schema())
    return jsonschema.Draft202012Validator(schema)


def faults(validator, data, fragment=False):
    errors = [error for error in validator.iter_errors(data) if not fragment or error.validator != "required"]
    return [f"{error.json_path}: {error.message[:200]}" for error in errors]


@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_the_schema_passes_every_example(path, validator):
    assert faults(validator, tomllib.loads(path.read_text("utf-8"))) == []


def test_the_schema_passes_every_snippet_of_the_manual(validator):
    pages = "\n".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    snippets = [
        text for text in re.findall(r"^```toml\n(.*?)^```", pages, re.S | re.M) if "# study" not in text
    ]
    assert len(snippets) > 40
    for text in snippets:
        assert faults(validator, tomllib.loads(text), not text.startswith("# complete model")) == []


@pytest.mark.parametrize(
    "text",
    [
        "matrials = {}",
        "materials.c = { E = 1, nuu = 0.2 }",
        "analyses.a = { type = 'pushover', target = 1, stepps = 3 }",
        "analyses.a = { type = 'pushover', target = 1, pattern = 'unifrom' }",
        "analyses.a = { type = 'pushover' }",
        "site.soil = 'F'",
    ],
)
def test_the_schema_flags_a_slip(text, validator):
    assert faults(validator, tomllib.loads(text))


def test_the_schema_command(command):
    status, output, _ = command("schema")
    assert status == 0
    assert json.loads(output)["$defs"]["Pushover"]["properties"]["keep"]["description"]
    assert command("schema", "-o", "s.json")[0] == command("schema", "-o", "s.json")[0] == 0
    data = tomllib.loads((ROOT / "examples" / "three-storey.toml").read_text("utf-8"))
    Path("model.json").write_text(json.dumps({"$schema": "s.json", **data}))
    assert command("schema", "-o", "model.json")[0] == 2
    assert femcore.load("model.json") == femcore.Model.from_dict(data)
