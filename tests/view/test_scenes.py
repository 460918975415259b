"""What the pictures contain, checked without rendering."""

from dataclasses import replace

import numpy as np
import pytest
from results.result_cases import BUILDING, EI, PORTAL, cantilever, line_model, simple_beam, solved

import femcore
from femcore import FemcoreError, Model, Results
from femcore.view import capacity_chart, geometry, show
from femcore.view.request import Request, build_scene
from femcore.view.scene import Labels, Markers


def scene_of(source, *what, **options):
    return build_scene(source, Request(*what, **options))


def layer(scene, legend):
    (found,) = [part for part in scene.layers if getattr(part, "legend", "").startswith(legend)]
    return found


def texts(scene):
    return [text for part in scene.layers if isinstance(part, Labels) for text in part.texts]


def test_a_sagging_moment_is_drawn_below_the_beam_with_its_peak():
    scene = scene_of(femcore.run(simple_beam()), "my")
    points = layer(scene, "my positive (kN·m)").points
    assert points[:, 2].max() == 0
    assert points[points[:, 2].argmin(), 0] == pytest.approx(2)
    assert texts(scene) == ["20"]


@pytest.mark.parametrize(("force", "moment", "axis"), [("fx", "my", 0), ("fy", "mz", 1)])
@pytest.mark.parametrize("ends", ["AB", "BA"])
def test_a_cantilever_is_stretched_on_the_side_that_the_load_comes_from(force, moment, axis, ends):
    model = Model()
    model.add_material("steel", E=2e8, nu=0.3)
    model.add_section("bar", shape="circle", d=0.2)
    model.add_node("A", 0, 0, 0)
    model.add_node("B", 0, 0, 3)
    model.add_member("m", *ends, section="bar", material="steel")
    model.add_support("A", "fixed")
    model.add_load("push", node="B", **{force: 10})
    model.add_analysis("static", "static", load="push")
    points = layer(scene_of(femcore.run(model), moment), moment).points
    assert points[:, axis].max() == 0 > points[:, axis].min()


def test_a_diagram_changes_colour_where_it_crosses_zero():
    scene = scene_of(femcore.run(simple_beam()), "vz")
    assert layer(scene, "vz positive").points[:, 0].max() == pytest.approx(2)
    assert layer(scene, "vz negative").points[:, 0].min() == pytest.approx(2)


def test_rounding_noise_is_not_blown_up_into_a_diagram():
    model = line_model((3, 0, 4))
    model.add_support("A", "fixed")
    model.add_load("pull", node="B", fx=6, fz=8)
    model.add_analysis("static", "static", load="pull")
    assert "my is zero everywhere" in scene_of(femcore.run(model), "my").captions


def test_the_deformed_shape_is_the_true_curve():
    points = layer(scene_of(femcore.run(simple_beam()), "deformed", scale=100), "displacement (m)").points
    x = points[:, 0]
    assert len(x) > 5
    assert points[:, 2] == pytest.approx(-100 * 10 * x * (4**3 - 2 * 4 * x**2 + x**3) / (24 * EI), abs=1e-9)


def test_a_mode_of_a_cantilever_follows_its_cubic():
    model = cantilever()
    model.add_analysis("modes", "modal", modes=1)
    drawn = layer(scene_of(femcore.run(model), mode=1), "relative amplitude")
    height = drawn.points[:, 2] / 3
    assert drawn.values == pytest.approx(height**2 * (3 - height) / 2, abs=1e-9)


def test_interpolation_ignores_the_rotation_of_a_node_beyond_a_release():
    model = line_model((4, 0, 0), releases={"j": ["my"]}).resolve()
    nodes = np.array([[0, 0, 0, 0, 0, 0], [0, 0, 1.0, 0, 7.0, 0]])
    movement = geometry.interpolated(model, nodes)
    along = movement.x / 4
    assert movement.translations[:, 2] == pytest.approx(along**2 * (3 - along) / 2)


def test_hinge_states_follow_the_step():
    results = solved(PORTAL)
    for step, legend in {0: "elastic (4)", "ultimate": "yielded", "last": "failed (4)"}.items():
        assert layer(scene_of(results, step=step), f"bending: {legend}")
    failed = layer(scene_of(results, step="last", scale=0), "bending: failed").points
    assert sorted(failed[:, 0]) == [0, 0, 6, 6]
    assert np.minimum(failed[:, 2], 3 - failed[:, 2]).max() < 0.5


@pytest.mark.parametrize("what", ["my", "deformed"])
@pytest.mark.parametrize("options", [{"run": "worst"}, {"analysis": "quake"}])
def test_envelopes_say_so(what, options):
    assert "Envelope" in scene_of(solved(PORTAL), what, **options).alerts[0]


def test_an_unsolved_model_shows_its_parts_names_and_axes():
    model = line_model((4, 0, 0), releases={"j": ["my"]})
    model.add_support("A", "fixed")
    model.add_support("B", "pinned")
    scene = scene_of(model, labels=True, axes=True)
    legends = {part.legend for part in scene.layers if isinstance(part, Markers)}
    assert legends == {"", "fixed support", "pinned support", "release"}
    assert 3 < layer(scene, "release").points[0, 0] < 4
    assert texts(scene) == ["A", "B", "m"]
    assert np.sign(np.diff(layer(scene, "local z").points, axis=0)).tolist() == [[0, 0, 1]]
    assert len(layer(scene_of(Model.load(BUILDING)), "rigid diaphragm").start) == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"what": "moment"}, "Choose from: model"),
        ({"analysis": "gravty"}, "Did you mean 'gravity'"),
        ({"analysis": "all", "run": "snow"}, "no run 'snow'"),
        ({"what": "hinges", "analysis": "gravity"}, "no 'hinges' in analysis 'gravity'"),
        ({"mode": 3}, "from 1 to 2"),
        ({"mode": 0}, "from 1 to 2"),
        ({"step": 9999}, "no step 9999"),
        ({"what": "my", "analysis": "gravity", "step": 1}, "`step` does not apply"),
        ({"what": "model", "scale": 0.0}, "`scale` does not apply"),
        ({"what": "curve", "labels": True}, "`labels` does not apply"),
        ({"what": "deformed", "scale": float("nan")}, "finite"),
        ({"png": "portal.vtkhdf"}, "End the name with .png"),
    ],
)
def test_a_request_that_cannot_be_met_is_refused(options, message):
    with pytest.raises(FemcoreError, match=message):
        show(solved(PORTAL), **options)


def test_an_unsolved_model_has_no_results_to_show():
    with pytest.raises(FemcoreError, match="has not been run"):
        show(cantilever(), "deformed")


def marks(axes):
    return {line.get_label(): line.get_xydata()[0] for line in axes.lines if line.get_marker() != "None"}


def test_the_chart_shows_the_curve_with_its_peak_and_ultimate():
    results = solved(PORTAL)
    (axes,) = capacity_chart(results).axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("Control displacement (m)", "Base shear (kN)")
    assert any(np.array_equal(line.get_ydata(), results["push"].base_shear) for line in axes.lines)
    assert marks(axes)["peak"][1] == pytest.approx(400 / 3, rel=1e-4)
    assert marks(axes)["ultimate"][0] == results["push"].ultimate.displacement


def test_the_chart_of_sixteen_has_a_panel_per_direction():
    panels = capacity_chart(solved(BUILDING)).axes
    assert [axes.get_title("left") for axes in panels] == ["Push +x", "Push -x", "Push +y", "Push -y"]
    assert [len(axes.get_legend().get_texts()) for axes in panels] == [4] * 4


def test_a_numerical_stop_is_never_drawn_as_a_capacity():
    results = solved(PORTAL)
    stopped = Results(results.model, {"push": replace(results["push"], status="not_converged")})
    (axes,) = capacity_chart(stopped).axes
    assert list(marks(axes)) == ["not converged: no capacity"]
    assert axes.get_legend().get_texts()[0].get_text() == "push: NOT CONVERGED"
    assert "NOT CONVERGED" in scene_of(stopped, "hinges").alerts[0]
