"""Pictures as pixels, and machines that cannot make them."""

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from results.result_cases import BUILDING, PORTAL, cantilever, solved

from femcore import Results
from femcore.view import ViewError, probe, show
from femcore.view.scene import BLUE, Scene, segments


@pytest.fixture
def trial(monkeypatch):
    """Replace what the probing process runs."""
    probe._window_class.cache_clear()
    yield lambda script: monkeypatch.setattr(probe, "_TRIAL", script)
    probe._window_class.cache_clear()


@pytest.mark.parametrize("what", ["model", "deformed", "mode", "hinges", "my"])
def test_a_picture_is_drawn_from_the_result_file_alone(renderer, what, tmp_path):
    solved(BUILDING).save(tmp_path / "building.vtkhdf")
    show(Results.load(tmp_path / "building.vtkhdf"), what, png=tmp_path / "picture.png")
    pixels = imread(tmp_path / "picture.png")[..., :3]
    middle = pixels[250:900, 450:1400]  # clear of the heading and the legend
    assert 0.005 < (middle.min(axis=2) < 0.9).mean() < 0.9


def test_a_plane_model_is_seen_square_on(renderer, tmp_path):
    from femcore.view import render

    scene = Scene("", "xz")
    scene.add(segments(np.array([[[0, 0, 0], [6, 0, 0]], [[6, 0, 0], [6, 0, 3.0]]]), BLUE, 3))
    (tmp_path / "plane.png").write_bytes(render.png_of(scene))
    pixels = imread(tmp_path / "plane.png")[..., :3]
    rows, columns = np.nonzero(np.abs(pixels - to_rgb(BLUE)).max(axis=2) < 0.02)
    assert np.ptp(columns) / np.ptp(rows) == pytest.approx(2, rel=0.02)
    assert columns[rows.argmin()] == pytest.approx(columns.max(), abs=4)  # X to the right, Z up


@pytest.mark.parametrize("script", ["import os; os._exit(139)", "pass"], ids=["crash", "no context"])
def test_where_nothing_renders_the_message_says_what_to_install(trial, script, tmp_path):
    trial(script)
    with pytest.raises(ViewError, match="libosmesa6"):
        show(cantilever(), png=tmp_path / "model.png")
    assert not list(tmp_path.iterdir())
    show(solved(PORTAL), "curve", png=tmp_path / "curve.png")
    assert imread(tmp_path / "curve.png").std() > 0


def test_without_a_display_a_window_is_refused(trial):
    trial("print('vtkOSOpenGLRenderWindow')")
    with pytest.raises(ViewError, match="--png"):
        show(cantilever())
