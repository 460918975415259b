"""Force patterns against a shear building worked by hand; control points; the code's set; refusals."""

import numpy as np
import pytest
from pushover_cases import (
    EI,
    GUIDED,
    VY,
    VZ,
    H,
    N,
    T,
    add_column,
    add_member,
    assert_curve,
    blank,
    cantilever,
    exact,
    of_node,
    parallel,
    portal,
    push,
    run,
    shear_building,
    spot,
)
from scipy.linalg import eigh

from femcore import ModelError

MASSES, STIFFNESS = np.array([60.0, 40.0, 15.0]), np.array([5.0, 1.5, 0.5])
SPECTRUM = [[0, 0.3], [0.15, 0.75], [0.4, 0.75], [1, 0.3], [10, 0.03]]


def modes(stiffness):
    drift = np.eye(3) - np.eye(3, k=-1)
    squares, shapes = eigh(drift.T @ np.diag(stiffness) @ drift, np.diag(MASSES))
    participation = shapes.T @ MASSES
    return np.sqrt(squares), (shapes * participation).T, participation**2 / MASSES.sum()


def cqc(values, omega):
    """Der Kiureghian's rule at 5 % damping."""
    r = omega / omega[:, None]
    rho = 8 * 0.05**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * 0.05**2 * r * (1 + r) ** 2)
    return np.sqrt(np.einsum("ia,ij,ja->a", values, rho, values))


def shares(letter, stiffness=STIFFNESS * GUIDED):
    omega, shapes, ratios = modes(stiffness)
    accelerations = shapes * np.interp(2 * np.pi / omega, *np.transpose(SPECTRUM))[:, None]
    kept = np.searchsorted(np.cumsum(ratios), 0.85) + 1
    shape = {
        "A": np.array([1, 2, 3]),
        "B": shapes[np.argmax(ratios)],
        "C": cqc(accelerations[:kept], omega[:kept]),
        "D": cqc(accelerations / omega[:, None] ** 2, omega),
        "E": np.ones(3),
    }[letter]
    return MASSES * shape / (MASSES @ shape)


def storey_shears(forces):
    return np.cumsum(forces[::-1])[::-1]


def keys(letter):
    return {"pattern": letter} | ({"spectrum": SPECTRUM} if letter in "CDGH" else {})


@pytest.mark.parametrize("letter", "ABCDE")
@pytest.mark.parametrize("direction", ["+x", "-x"])
def test_fixed_patterns(letter, direction):
    strengths = np.array([400, 300, 130])
    model = shear_building(MASSES, [{"my": shear * H / 2} for shear in strengths], list(STIFFNESS))
    result = push(model, 0.2, direction=direction, **keys(letter))
    assert result.forces[0, 1:, 0] == exact(shares(letter) * float(direction[0] + "1"))
    shears = storey_shears(shares(letter))
    collapse = (strengths / shears).min()
    assert_curve(result, [(collapse * (shears / STIFFNESS).sum() / GUIDED, collapse), (0.2, collapse)])


@pytest.mark.parametrize("steps", [1, 30])
@pytest.mark.parametrize(("letter", "fixed"), ["FB", "GC", "HD"])
def test_adaptive_patterns(letter, fixed, steps):
    """From event to event, each increment of shear is spread by the modes of the tangent stiffness."""
    strengths, slope = np.array([300.0, 260.0, 150.0]), 2e4
    hinges = [{"my": [[0, shear * H / 2], [1, shear * H / 2 + slope]]} for shear in strengths]
    result = push(shear_building(MASSES, hinges, list(STIFFNESS)), 0.4, steps=steps, **keys(letter))
    forces, roof, yielded, points = np.zeros(3), 0.0, np.zeros(3, dtype=bool), []
    while roof < 0.4 - 1e-12:
        stiffness = 1 / (1 / (STIFFNESS * GUIDED) + yielded * H**2 / (2 * slope))
        unit = shares(fixed, stiffness)
        sway = (storey_shears(unit) / stiffness).sum()
        room = np.where(yielded, np.inf, (strengths - storey_shears(forces)) / storey_shears(unit))
        rise = min(room.min(), (0.4 - roof) / sway)
        forces, roof, yielded = forces + rise * unit, roof + rise * sway, yielded | (room <= rise)
        points.append((roof, forces.sum()))
    assert len(points) == 4
    assert_curve(result, points)
    assert result.forces[-1, 1:, 0] * result.base_shear[-1] == exact(forces)


@pytest.mark.parametrize("letter", "FGH")
@pytest.mark.parametrize("last", [450, 90])
def test_an_adaptive_push_passes_a_plateau_and_a_softening_branch(letter, last):
    model = shear_building(
        MASSES, [{"my": [[0, 450], [0.02, 450], [0.06, last]]}, None, None], list(STIFFNESS)
    )
    result = push(model, 0.4, **keys(letter))
    assert (result.peak.base_shear, result.base_shear[-1]) == exact((300, last / 1.5))


def test_heights_count_from_the_supports_and_their_mass_is_not_pushed():
    model = blank()
    for k in range(3):
        model.add_node(f"f{k}", 0, 0, 100 + k * H)
        model.add_mass(f"f{k}", 10)
        if k:
            add_member(model, f"s{k}", f"f{k - 1}", f"f{k}")
    model.add_support("f0", "fixed")
    assert push(model, 0.01, pattern="linear").forces[0, :, 0] == exact([0, 1 / 3, 2 / 3])
    assert push(model, 0.01, pattern="uniform").forces[0, :, 0] == exact([0, 0.5, 0.5])


@pytest.mark.parametrize("size", [1e-6, 1, -1e6])
def test_a_nodal_user_pattern_at_any_size(size):
    model = shear_building([1, 1], [None, {"my": 30}])
    model.add_load("side", node="f1", fx=3 * size)
    model.add_load("side", node="f2", fx=size)
    result = push(model, 0.05, pattern={"load": "side"})
    assert result.direction == ("+x" if size > 0 else "-x")
    assert_curve(result, [(100 / GUIDED, 80), (0.05, 80)])


def test_a_user_pattern_against_the_direction_is_reversed_with_a_warning():
    model = cantilever({"my": {"positive": 90, "negative": 45}})
    model.add_load("side", node="post top", fx=1)
    result = push(model, 0.05, pattern={"load": "side"}, direction="-x")
    assert result.base_shear[-1] == exact(15)
    assert any("reversed" in warning for warning in result.warnings)


@pytest.mark.parametrize("steps", [1, 10])
@pytest.mark.parametrize(
    "backbone", [[[0, 90]], [[0, 90], [0.01, 120]], [[0, 90], [0.02, 30]], [[0, 90], [0.01, 90], [0.02, 0.9]]]
)
def test_a_line_load_as_the_pattern(backbone, steps):
    model = cantilever({"my": backbone})
    model.add_load("wind", member="post", wx=2)
    points = [(2 * moment / H * H**3 / (8 * EI) + turn * H, 2 * moment / H) for turn, moment in backbone]
    result = push(model, 0.1, pattern={"load": "wind"}, steps=steps)
    assert_curve(result, [*points, (0.1, points[-1][1])])


def test_a_line_load_as_the_pattern_with_a_sudden_drop():
    model = cantilever({"my": [[0, 90], [0, 30]]})
    model.add_load("wind", member="post", wx=2)
    result = push(model, 0.1, pattern={"load": "wind"})
    assert spot(result.ultimate) == exact((60 * H**3 / (8 * EI), 60))
    assert result.base_shear[-1] == exact(20)


@pytest.mark.parametrize("load", [{"wx": 2}, {"fx": 5, "at": 1}])
def test_a_member_load_as_the_pattern_with_a_shear_hinge(load):
    model = cantilever({"vz": 40})
    model.add_load("wind", member="post", **load)
    assert push(model, 0.05, pattern={"load": "wind"}).base_shear[-1] == exact(40)


def test_a_pattern_that_shears_its_own_member_off_is_a_mechanism():
    model = portal(right={"vz": 20})
    model.add_load("wind", member="right", wx=2)
    result = push(model, 0.1, "mechanism", pattern={"load": "wind"})
    assert result.peak.base_shear == exact(40, rel=1e-4)
    assert result.mechanism.moving_members == ("right",)


def test_a_vertical_pattern_on_a_beam():
    """A fixed beam with a hinge at mid-span collapses at w L = 16 M / L."""
    model = blank()
    for name, x in (("A", 0), ("M", 3), ("B", 6)):
        model.add_node(name, x, 0, 0)
    add_member(model, "first", "A", "M", {"my": 90})
    add_member(model, "second", "M", "B", {"my": 90})
    for node in "AB":
        model.add_support(node, "fixed")
    model.add_load("floor", member=["first", "second"], wz=-1)
    result = push(model, 0.05, pattern={"load": "floor"}, control="M")
    first = 180 * 6**3 / (384 * EI)
    assert_curve(result, [(first, 180), (first + 60 * 5 * 6**3 / (384 * EI), 240), (0.05, 240)])


def table(diaphragm=True, masses=(1, 1, 1, 1), hinge=None):
    """Four cantilevers at the corners of an 8 m by 4 m roof."""
    model = blank(None)
    for number, (x, y) in enumerate([(0, 0), (8, 0), (0, 4), (8, 4)]):
        add_column(model, f"c{number}", hinge, x=x, y=y)
        model.remove("masses", f"c{number} top")
        if masses[number]:
            model.add_mass(f"c{number} top", masses[number])
    model.add_storey("top", H, diaphragm=diaphragm)
    return model


@pytest.mark.parametrize("diaphragm", [True, False])
@pytest.mark.parametrize("direction", ["+x", "-x", "+y", "-y"])
@pytest.mark.parametrize("eccentricity", [0.05, -0.05])
def test_eccentricity_moves_the_resultant_by_a_share_of_the_width(diaphragm, direction, eccentricity):
    """The centre of mass is at (5, 3). The torque is read from the columns' feet."""
    model = table(diaphragm, masses=(1, 1, 2, 4))
    result = push(model, 0.01, direction=direction, eccentricity=eccentricity)
    feet = result.member_forces[-1, :, 0] / result.base_shear[-1]
    along_x, along_y = -feet[:, VZ], feet[:, VY]
    torque = along_y @ [0, 8, 0, 8] - along_x @ [0, 0, 4, 4] + feet[:, T].sum()
    sign = float(direction[0] + "1")
    if direction[1] == "x":
        expected = sign, 0, -sign * (3 + 4 * eccentricity)
    else:
        expected = 0, sign, sign * (5 + 8 * eccentricity)
    assert (along_x.sum(), along_y.sum(), torque) == exact(expected)


@pytest.mark.parametrize(("direction", "torque"), [("+x", -0.05 * 4), ("+y", 0.05 * 8), ("-y", -0.05 * 8)])
def test_eccentricity_of_a_diaphragm_with_one_lumped_mass(direction, torque):
    result = push(table(masses=(0, 0, 0, 1)), 0.01, direction=direction, eccentricity=0.05)
    assert result.forces[0, :, 5].sum() == exact(torque)


@pytest.mark.parametrize("orthogonal", [0.3, -0.3])
def test_the_orthogonal_action(orthogonal):
    result = push(cantilever({"my": 90, "mz": 90}, plane=None), 0.05, orthogonal=orthogonal)
    assert_curve(result, [(0.009, 30), (0.05, 30)])
    assert of_node(result, "post top")[-1, 1] == exact(orthogonal * 0.009)


def test_the_orthogonal_action_can_govern():
    result = push(cantilever({"my": 90, "mz": 9}, plane=None), 0.05, "mechanism", orthogonal=0.3)
    assert spot(result.ultimate) == exact((0.003, 10))


@pytest.mark.parametrize("vertical", [0.3, -0.3])
def test_the_vertical_action_is_held(vertical):
    result = push(cantilever({"my": 90}, weight=100), 0.05, gravity="dead", vertical=vertical)
    assert result.member_forces[:, 0, :, N] == exact(-100 + vertical * 9.80665)


@pytest.mark.parametrize("diaphragm", [True, False])
@pytest.mark.parametrize(
    ("control", "weights"), [(None, [1, 1, 2, 4]), ("top", [1, 1, 2, 4]), ("c1 top", [0, 1, 0, 0])]
)
def test_control_by_node_or_centre_of_mass(diaphragm, control, weights):
    result = push(table(diaphragm, masses=(1, 1, 2, 4)), 0.01, control=control)
    sway = np.array([of_node(result, f"c{number} top")[:, 0] for number in range(4)])
    assert np.ptp(sway[:, -1]) > 1e-4
    assert result.displacement == exact(np.average(sway, axis=0, weights=weights))


def test_control_by_a_named_diaphragm():
    assert_curve(push(parallel({"my": 90}, {"my": 90}), 0.05, control="roof"), [(0.009, 60), (0.05, 60)])


@pytest.mark.parametrize("diaphragm", [True, False])
def test_the_code_set_has_sixteen_runs(diaphragm):
    """With a diaphragm the stronger side waits for the twist; without one the side nearer the forces, which
    takes 55 % of them, yields alone."""
    model = table(diaphragm, masses=(10, 10, 10, 10), hinge={"my": 90, "mz": 60})
    runs = run(model, 0.1, set="ntc2018", spectrum=SPECTRUM)
    directions = ("+x", "-x", "+y", "-y")
    assert set(runs) == {
        f"{p} {d} {e}" for p in ("modal", "uniform") for d in directions for e in ("+e", "-e")
    }
    for label, result in runs.runs.items():
        assert result.status == "target", label
        assert [result.pattern, result.direction] == label.split()[:2]
        whole = 120 if "x" in result.direction else 80
        if not diaphragm:
            assert result.base_shear[-1] == exact(whole / 1.1), label
        else:
            assert result.base_shear[-1] == exact(whole), label
        axis = "xy".index(result.direction[1])
        across = model.resolve().coordinates[:, 1 - axis]
        centre = np.average(across, weights=result.forces[0, :, axis])
        assert centre == exact(across.max() * (0.55 if label.endswith("+e") else 0.45))
    assert sum("7.3.4.2" in note and "since" in note for note in runs.notes) == 4


@pytest.mark.parametrize(
    ("masses", "stiffness", "pattern", "reason"),
    [
        ([10, 10], [1, 1], "modal", "95%"),
        (MASSES, list(STIFFNESS), "dynamic", "under 75"),
        ([90, 90], [1, 1], "dynamic", "0.84 s"),
    ],
)
def test_the_code_set_of_a_plane_model_says_why(masses, stiffness, pattern, reason):
    """Two equal storeys have 94.7 % of their mass in a mode of 2 pi / sqrt(0.382 k / m); 1.3 TC is 0.52 s."""
    runs = run(shear_building(masses, None, stiffness), 0.05, set="ntc2018", spectrum=SPECTRUM)
    assert list(runs) == [f"{pattern} +x", f"{pattern} -x", "uniform +x", "uniform -x"]
    assert reason in runs.notes[0]


def test_a_run_of_the_set_equals_the_same_push_alone():
    model = table(masses=(10, 20, 10, 10), hinge={"my": [[0, 90], [0.01, 90], [0.01, 20]], "mz": 60})
    runs = run(model, 0.1, set="ntc2018", spectrum=SPECTRUM)
    alone = push(model, 0.1, direction="-x", eccentricity=-0.05)
    assert runs["uniform -x -e"].base_shear == exact(alone.base_shear)


def loaded_cantilever():
    model = cantilever({"my": 90}, weight=10)
    model.add_load("side", node="post top", fx=1)
    model.add_load("couple", node="post top", my=1)
    model.add_load("sinking", node="post foot", uz=-0.01)
    return model


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"target": 0}, "target"),
        ({"target": -0.1}, "target"),
        ({"steps": 0}, "steps"),
        ({"control": "post tip"}, "post top"),
        ({"control": "post foot"}, "does not move"),
        ({"gravity": "deed"}, "dead"),
        ({"pattern": "unifrom"}, "uniform"),
        ({"pattern": "dynamic"}, "spectrum"),
        ({"pattern": {"load": "sid"}}, "side"),
        ({"pattern": {"load": "couple"}}, "no resultant"),
        ({"pattern": {"load": "sinking"}}, "settlements"),
        ({"pattern": {"load": "dead"}, "direction": "+x"}, "no resultant"),
        ({"pattern": {"load": "side"}, "orthogonal": 0.3}, "orthogonal"),
        ({"direction": "+y"}, "plane"),
        ({"eccentricity": 0.05}, "eccentricity"),
        ({"orthogonal": 0.3}, "orthogonal|along y"),
        ({"on_failure": "retry"}, "on_failure"),
        ({"set": "ntc2018"}, "spectrum"),
        ({"set": "ntc2018", "spectrum": SPECTRUM, "direction": "+x"}, "direction"),
        ({"tolerance": 1e-3}, "tolerance"),
    ],
)
def test_refusals(options, words):
    with pytest.raises(ModelError, match=words):
        run(loaded_cantilever(), **{"target": 0.1, **options})


def test_a_built_in_pattern_needs_mass():
    model = cantilever({"my": 90})
    model.remove("masses", "post top")
    with pytest.raises(ModelError, match="mass"):
        run(model, 0.1, control="post top")


def test_a_mechanism_is_refused_before_any_push():
    with pytest.raises(ModelError, match="post top"):
        run(cantilever(None, releases={"i": ["my"]}), 0.1)


def test_inputs_without_effect_give_a_warning():
    result = push(cantilever(None), 0.01, spectrum=SPECTRUM)
    assert any("spectrum plays no part" in warning for warning in result.warnings)
    assert any("No member has a hinge" in warning for warning in result.warnings)


def test_a_torsionally_flexible_building_gets_an_adaptive_second_group():
    model = table(masses=(10, 10, 10, 0), hinge={"my": 90, "mz": 60})
    model.add_mass("c3 top", ux=10, uy=10, rz=2000)
    runs = run(model, 0.05, set="ntc2018", spectrum=SPECTRUM)
    assert len(runs) == 16 and {result.pattern for result in runs.runs.values()} == {
        "modal",
        "adaptive_modal",
    }
    assert {result.status for result in runs.runs.values()} == {"target"}
    assert sum("torsional period" in note for note in runs.notes) == 2
