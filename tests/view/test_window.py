"""The viewer's controls, driven off screen through VTK's interactor; and its animations and time series."""

import sys
import types
from pathlib import Path

import numpy as np
import pytest
import pyvista
from PIL import Image

import femcore
from femcore.view import ViewError, show
from femcore.view.choices import Choices
from femcore.view.request import Request, build_scene
from femcore.view.window import _SCENE, SIZE, Window

ROOT = Path(__file__).parents[2]
MOMENT, HEIGHT = 90, 3


def frame(**keys):
    """A portal whose columns hinge at both ends."""
    column = {"section": "s", "material": "c", "hinges": "h"}
    tables = {
        "plane": "xz",
        "materials": {"c": {"E": 3e7, "nu": 0.2}},
        "sections": {"s": {"shape": "rectangle", "b": 0.3, "h": 0.5}},
        "hinges": {"h": {"my": MOMENT}},
        "nodes": {"A": [0, 0, 0], "B": [0, 0, HEIGHT], "C": [5, 0, HEIGHT], "D": [5, 0, 0]},
        "supports": {"A": "fixed", "D": "fixed"},
        "masses": {"B": 10, "C": 10},
        "members": {
            "left": {"nodes": ["A", "B"], **column},
            "beam": {"nodes": ["B", "C"], "section": "s", "material": "c"},
            "right": {"nodes": ["D", "C"], **column},
        },
        "loads": {"dead": {"members": [{"member": "beam", "wz": -10}], "nodes": [{"node": "B", "fx": 7}]}},
        "combinations": {"double": {"dead": 2}},
        "analyses": {
            "weight": {"type": "static", "load": "dead"},
            "modes": {"type": "modal", "modes": 2},
            "push": {"type": "pushover", "control": "B", "target": 0.03, "steps": 6},
        },
    }
    return femcore.Model.from_dict(tables | keys)


def loose_frame():
    members = frame().to_dict()["members"]
    members["beam"]["releases"] = {"i": ["my"], "j": ["my"]}
    return frame(members=members, supports={"A": "pinned", "D": "pinned"})


@pytest.fixture(scope="module")
def results():
    return femcore.run(frame())


@pytest.fixture
def opened(renderer):
    windows = []

    def open_window(source, **options):
        windows.append(Window(source, Request(**options), off_screen=True))
        windows[-1].plotter.show(auto_close=False)
        return windows[-1]

    with pyvista.vtk_verbosity("error"):
        yield open_window
        for window in windows:
            window.plotter.close()


def click(window, x, y, to=None):
    interactor = window.plotter.iren.interactor
    interactor.SetEventPosition(int(x), int(y))
    interactor.LeftButtonPressEvent()
    if to is not None:
        interactor.SetEventPosition(*map(int, to))
        interactor.MouseMoveEvent()
    interactor.LeftButtonReleaseEvent()


def button(window, *action):
    spot = next(spot for spot in window.side.spots if spot.action[: len(action)] == action)
    click(
        window,
        SIZE[0] * (_SCENE + (1 - _SCENE) * (spot.left + spot.width / 2)),
        SIZE[1] * (spot.bottom + 0.015),
    )


def key(window, name):
    interactor = window.plotter.iren.interactor
    interactor.SetKeySym(name)
    interactor.KeyPressEvent()


def legends(window):
    return [getattr(layer, "legend", "") for layer in window.scene.layers]


def test_a_drag_turns_the_scene_and_selects_nothing(results, opened):
    window = opened(results)
    x, y, _ = window.on_screen(np.array([0, 0, HEIGHT / 2]))
    before = window.plotter.renderers[0].camera.position
    click(window, x, y, to=(x + 60, y))
    assert window.picked is None and window.plotter.renderers[0].camera.position != before


def test_menus_slider_and_picking(results, opened):
    window = opened(results)
    button(window, "switch", "sections")
    button(window, "turn", "load", "1")
    assert {"section", "line load, up to 10 kN/m", "force, up to 7 kN"} <= set(legends(window))
    button(window, "open", "analysis")
    button(window, "choose", "analysis", "push")
    last = len(results["push"].displacement) - 1
    assert window.choices.frame == last and "bending: yielded (4)" in legends(window)
    before = window.plotter.screenshot(return_img=True)

    left, right, y = 0.14 * SIZE[0], (_SCENE - 0.04) * SIZE[0], 0.1 * SIZE[1]
    click(window, right - 15, y, to=(left - 30, y))
    assert window.choices.frame == 0 and "bending: elastic (4)" in legends(window)
    after = window.plotter.screenshot(return_img=True)
    split = int(_SCENE * SIZE[0])
    assert (before[:, :split] != after[:, :split]).any() and (before[:, split:] != after[:, split:]).any()
    key(window, "Right")
    assert window.choices.frame == 1
    click(window, left + (right - left) / last + 8, y, to=(right + 20, y))

    click(window, *window.on_screen(window.scene.ends[2].mean(axis=0))[:2])
    found = window.inspection
    assert found.lines[0] == "right" and "Hinges: i yielded, j yielded" in found.lines
    assert abs(found.forces["i"][[2, 4]]) == pytest.approx([2 * MOMENT / HEIGHT, MOMENT])
    rotation, moment = found.history["i"]
    assert found.axes == ("plastic rotation (rad)", "my (kN m)")
    assert 0 < abs(rotation[-1]) < 0.03 / HEIGHT and abs(moment[abs(rotation) > 1e-9]) == pytest.approx(
        MOMENT
    )

    key(window, "Down")
    assert window.scene.title == "push: deformed shape" and window.choices.frame == last
    key(window, "Prior")
    button(window, "turn", "mode", "1")
    assert "mode 2" in window.scene.title and window.choices.reel.count > 1


def test_a_click_on_a_pier_far_from_its_axis_finds_it(opened):
    model = femcore.load(ROOT / "examples" / "pavia-wall.toml")
    window, members = opened(model), model.resolve().members
    pier = members.names.index("door.P2@first")
    half = np.abs(model.resolve().sections[members.section[pier]].outline[0]).max()
    click(window, *window.on_screen(window._targets[pier].mean(axis=0) + np.array([0.9 * half, 0, 0]))[:2])
    assert window.inspection.lines[0] == "door.P2@first"


@pytest.mark.parametrize(
    "sample", sorted((ROOT / "tests" / "results").glob("*-1.vtkhdf")), ids=lambda path: path.stem
)
def test_every_entry_of_every_menu_can_be_drawn(sample):
    choices, titles = Choices(femcore.Results.load(sample), Request()), set()
    for analysis in choices.menus()["analysis"][1]:
        choices.choose("analysis", analysis)
        for menu in choices.menus().keys() - {"analysis", "run"}:
            for entry in choices.menus()[menu][1]:
                choices.choose(menu, entry)
                titles.add(choices.reel.scene(choices.reel.count - 1).title)
                assert choices.menus()[menu][0] == entry
    assert len(titles) > 1


def test_sections_have_their_true_size_and_loads_their_factors():
    scene = build_scene(frame(), Request(sections=True, load="double"))
    layers = {getattr(layer, "legend", ""): layer for layer in scene.layers}
    assert np.ptp(layers["section"].points, axis=0) == pytest.approx([5.5, 0.3, HEIGHT + 0.25])
    tail, tip = layers["line load, up to 20 kN/m"].points[:2]
    assert tip[2] == HEIGHT < tail[2] and tip[0] == tail[0]
    with pytest.raises(femcore.FemcoreError, match="only to the model"):
        show(femcore.run(frame(), "weight"), "my", sections=True)


def test_a_refused_model_shows_how_it_moves(tmp_path, opened, command):
    loose_frame().save(path := tmp_path / "loose.toml")
    assert "--show mechanism" in command("run", path)[2]
    window = opened(loose_frame(), what="mechanism")
    assert "is a mechanism" in window.scene.alerts[0]
    moved = window.scene.ends[1] - [[0, 0, HEIGHT], [5, 0, HEIGHT]]
    assert moved[0] == pytest.approx(moved[1], abs=1e-6) and abs(moved[0, 0]) > 0.1 > abs(
        moved[0, 2]
    )  # it sways
    with pytest.raises(ViewError, match="no free motion"):
        show(frame(), "mechanism", png=tmp_path / "none.png")


def test_animations(results, tmp_path, renderer):
    show(results, gif=tmp_path / "push.gif")
    with Image.open(tmp_path / "push.gif") as film:
        assert film.n_frames == len(results["push"].displacement) and film.size == SIZE
    show(results, mode=1, gif=tmp_path / "mode.gif")
    with Image.open(tmp_path / "mode.gif") as film:
        assert film.n_frames == 24
    with pytest.raises(ViewError, match="does not move"):
        show(results, analysis="weight", gif=tmp_path / "still.gif")


def test_time_series_open_in_vtk(results, tmp_path):
    push, path = results["push"], tmp_path / "series.vtkhdf"
    show(results, analysis="push", series=path)
    reader = pyvista.get_reader(path).reader
    for step in (0, 3, len(push.displacement) - 1):
        reader.UpdateTimeStep(step)
        mesh = pyvista.wrap(reader.GetOutput())
        assert mesh["displacement"] == pytest.approx(push.displacements[step, :, :3])
        assert mesh["base shear"][0] == push.base_shear[step]
        assert mesh["hinge state"].tolist() == push.hinge_states[step].max(axis=(1, 2)).tolist()
    show(results, mode=1, series=path)
    reader, tops = pyvista.get_reader(path).reader, []
    for share in (0, 0.501):
        reader.UpdateTimeStep(share * results["modes"].periods[0])
        tops.append(pyvista.wrap(reader.GetOutput())["displacement"][1, 0])
    assert tops == pytest.approx([1, -1], abs=1e-3)
    results.save(stored := tmp_path / "results.vtkhdf")
    with pytest.raises(ViewError, match="is a result file"):
        show(results, series=stored)


def test_a_notebook_gets_cards_and_a_live_view(results, monkeypatch):
    card = frame(title="<b>mine")._repr_html_()
    assert "&lt;b&gt;mine" in card and card.count("M") >= 3 and "<svg" in card
    assert "no nodes" in femcore.Model()._repr_html_()
    assert f'push peak shear</td><td style="text-align:left">{4 * MOMENT // HEIGHT}<' in results._repr_html_()
    shown = []
    monkeypatch.setitem(
        sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: types.SimpleNamespace(kernel=1))
    )
    monkeypatch.setitem(
        sys.modules, "IPython.display", types.SimpleNamespace(display=lambda own, **_: shown.append(own))
    )
    show(results, "hinges")
    assert shown[0]._repr_html_().startswith("<iframe sandbox") and '"curve"' in shown[0].data
