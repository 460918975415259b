"""What the commands print of masonry walls."""

import json

import pytest
from results.result_cases import plastic_cantilever
from view.wall_cases import cottage, pushed_cottage, pushed_twins, twin_piers


@pytest.fixture
def command(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")
    return command


def rows(out, first):
    return [line.split() for line in out.splitlines() if line.split()[:1] == [first]]


def test_run_names_the_failure_that_sets_the_ultimate(command):
    twin_piers().save("twins.toml")
    status, out, _ = command("run", "twins.toml", "--no-chart")
    assert status == 0
    assert rows(out, "squat") == [["squat", "*", "diagonal", "[C8.7.1.16]", "0.005", "100", "91.19", "0.500"]]
    assert "femcore panels twins.vtkhdf" in out


def test_panels_prints_each_assumption(command):
    pushed_twins().save("twins.vtkhdf")
    status, out, _ = command("panels", "twins.vtkhdf")
    assert status == 0
    (squat,) = rows(out, "squat")
    assert " ".join(squat[:10]) == "squat shear diagonal (2) 2 0.3 1 1 100 91.19"
    assert squat[11:14] + squat[-2:] == ["91.19", "-", "1224", "0.500", "0.500"]
    assert "(2) [C8.7.1.16]" in out
    assert rows(command("panels", "twins.vtkhdf", "--step", "0")[1], "squat")[0][1] == "elastic"


def test_panels_of_one_wall_as_json(command):
    pushed_cottage().save("cottage.vtkhdf")
    status, out, _ = command("panels", "cottage.vtkhdf", "--wall", "front", "--json")
    every = pushed_cottage().summary()["push"]["panels"]
    assert status == 0
    assert json.loads(out)["panels"] == {
        name: row for name, row in every.items() if name.startswith("front.")
    }


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["cottage.toml"], "not a result file"),
        (["frame.vtkhdf"], "no pushover steps with masonry"),
        (["cottage.vtkhdf", "--analysis", "modes"], "Choose from: push"),
        (["cottage.vtkhdf", "--analysis", "pus"], "Did you mean 'push'"),
        (["cottage.vtkhdf", "--wall", "side"], "no wall 'side'"),
        (["cottage.vtkhdf", "--step", "9999"], "no step 9999"),
    ],
)
def test_panels_refuses(command, arguments, message):
    cottage().save("cottage.toml")
    pushed_cottage().save("cottage.vtkhdf")
    plastic_cantilever().save("frame.vtkhdf")
    status, out, err = command("panels", *arguments)
    assert (status, out) == (2, "")
    assert message in err


def test_check_gives_the_walls_the_masonry_and_every_note(command):
    cottage().save("cottage.toml")
    model = cottage().resolve()
    status, out, _ = command("check", "cottage.toml")
    assert status == 0
    assert "Masonry: walls 4, piers 10, spandrels 2" in out
    assert rows(out, "front") == [["front", "brick", "first..roof", "6", "0.5,", "0.4", "2", "4", "2"]]
    assert rows(out, "brick")[0][:5] == ["brick", "irregular", "1500", "500", "2.4"]
    assert [row[4] for row in rows(out, "back")] == ["0.5,", "0.6"]  # again, for the variant
    for note in (*model.materials[0].masonry.notes, *(note for wall in model.walls for note in wall.notes)):
        assert note in " ".join(out.split())
    report = json.loads(command("check", "cottage.toml", "--json")[1])["masonry"]
    assert (report["piers"], report["materials"]["brick"]["fm"]) == (10, 2400)
    assert report["variants"]["works"]["walls"]["back"]["thickness"] == [0.6, 0.6]
