"""Collapse loads of plastic frames, against the mechanisms of the textbooks and against the pushover."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from limit_cases import MY, N, limit, near, said
from random_frames import model_data, random_frame

import femcore
from femcore import Model, ModelError
from femcore.analyses.limit import applies

LIVE = {"pattern": {"load": "live"}}


def frame(nodes, supports, plane="xz"):
    model = Model(plane=plane)
    model.add_material("steel", E=2e8, nu=0.3, alpha=1e-5)
    model.add_section("bar", A=0.01, Iy=1e-4, Iz=1e-4, J=1e-4)
    for name, point in nodes.items():
        model.add_node(name, *(point if len(point) == 3 else (point[0], 0, point[1])))
    for name, freedoms in supports.items():
        model.add_support(name, freedoms)
    return model


def join(model, name, hinge=None, ends="ij", **keys):
    """The member "AB" runs from A to B."""
    if hinge:
        model.add_hinge(name, **hinge)
        keys["hinges"] = dict.fromkeys(ends, name)
    model.add_member(name, *name, section="bar", material="steel", **keys)


def portal(feet="fixed", column=100, beam=100, **beam_keys):
    """4 high and 6 wide, with a node M at midspan."""
    nodes = {"A": (0, 0), "B": (0, 4), "M": (3, 4), "C": (6, 4), "D": (6, 0)}
    model = frame(nodes, {"A": feet, "D": feet})
    for name in ("AB", "DC"):
        join(model, name, {"my": column})
    for name in ("BM", "MC"):
        join(model, name, {"my": beam}, **beam_keys)
    model.add_load("live", node="B", fx=10)
    return model


def cantilever(hinge, plane="xz", **keys):
    model = frame({"A": (0, 0), "B": (0, 4)}, {"A": "fixed"}, plane)
    join(model, "AB", hinge, "i", **keys)
    model.add_mass("B", 2)
    return model


@pytest.mark.parametrize(
    ("feet", "weight", "shear"),
    [
        ("fixed", 0, 4 * 100 / 4),  # sway
        ("fixed", 100, (6 * 100 - 100 * 3) / 4),  # sway and beam combined
        ("pinned", 0, 2 * 100 / 4),
        ("pinned", 100, (4 * 100 - 100 * 3) / 4),
    ],
)
@pytest.mark.problem(
    "Pushover and limit analysis", "Portal frames with a loaded beam, by limit analysis", "Virtual work"
)
def test_portal_frame(feet, weight, shear, verify):
    model = portal(feet)
    if weight:
        model.add_load("dead", node="M", fz=-weight)
    result = limit(model, **LIVE)
    verify("Collapse load (kN)", result.base_shear, shear, rel=1e-7)
    assert result.load_factor == near(shear / 10)
    assert result.multiplier == (near(shear / weight) if weight else None)
    motion = result.mechanism
    assert 100 * np.abs(motion.hinges[..., MY]).sum() == near(motion.resisting_work)
    assert shear * motion.nodes[1, 0] - weight * motion.nodes[2, 2] == near(motion.driving_work)
    assert (result.member_forces * motion.hinges).sum() == near(motion.resisting_work)
    assert np.abs(result.member_forces[..., MY]).max() == near(100)


def test_a_beam_that_cannot_carry_gravity():
    model = portal()
    model.add_load("dead", node="M", fz=-200)
    motion = limit(model, "unstable_under_gravity", **LIVE).mechanism
    assert motion.resisting_work / motion.driving_work == near(4 * 100 / 3 / 200)
    assert motion.driving_work == near(-200 * motion.nodes[2, 2])


def test_the_pattern_does_not_prop_up_what_cannot_stand():
    model = cantilever({"my": 100})
    model.add_load("dead", node="B", fx=-30, fz=-1)
    limit(model, "unstable_under_gravity")


@pytest.mark.parametrize(
    ("keys", "clear"),
    [({}, 4), ({"rigid_ends": [1, 0]}, 3), ({"offsets": {"i": [1, 0, 1.5], "j": [1, 0, 0]}}, 2.5)],
)
def test_each_sign_has_its_own_strength_at_the_face(keys, clear):
    model = cantilever({"my": {"positive": 60, "negative": 90}}, **keys)
    assert limit(model, direction="-x").base_shear == near(90 / clear)
    result = limit(model, direction="+x")  # local z is +X, so this stretches the -z side
    assert result.base_shear == near(60 / clear)
    assert result.multiplier == near(60 / clear / (2 * 9.80665))
    assert result.mechanism.hinges[0, 0, MY] > 0


@pytest.mark.parametrize(
    ("hinge", "load", "factor"),
    [
        ({"vz": 7, "my": 100}, {"fx": 1}, 7),
        ({"vy": 9, "mz": 100}, {"fy": 1}, 9),
        ({"mz": 20, "my": 100}, {"fy": 1, "fx": 1}, 5),
        ({"t": 12}, {"fx": 1, "mz": 3}, 4),
        ({"n": {"positive": 5, "negative": 8}}, {"fz": -1}, 8),
        ({"n": {"positive": 5, "negative": 8}}, {"fz": 1}, 5),
    ],
)
def test_every_section_force_can_yield(hinge, load, factor):
    model = cantilever(hinge, None)
    model.add_load("live", node="B", **load)
    assert limit(model, **LIVE).load_factor == near(factor)


def beam(cut, **keys):
    """Fixed at both ends, 6 long, under a live load of one per length."""
    model = frame({"A": (0, 0), "M": (cut, 0), "B": (6, 0)}, {"A": "fixed", "B": "fixed"})
    join(model, "AM", {"my": 100})
    join(model, "MB", {"my": 100}, **keys)
    model.add_load("live", member=["AM", "MB"], wz=-1)
    return model


def test_beams_under_a_line_load():
    result = limit(beam(3), **LIVE)
    assert (result.direction, result.load_factor) == ("-z", near(16 * 100 / 36))
    propped = limit(beam(6 * (2 - 2**0.5), releases={"j": ["my"]}), **LIVE)
    assert propped.load_factor == near((6 + 4 * 2**0.5) * 100 / 36)
    assert result.warnings == propped.warnings == ()


def test_a_hinge_in_the_wrong_place_is_warned_of():
    result = limit(beam(2), **LIVE)
    assert result.load_factor == near(4 * 100 / (2 * 4))
    assert said(result.warnings, "between the hinges", "in: MB.", f"{16 * 100 / 6:.4g}")


@pytest.mark.parametrize(
    ("load", "shear"), [({"wz": -1}, 16 * 100 / 6), ({"fz": -1, "at": 1.1}, 200 * 6 / 1.1 / 4.9)]
)
def test_a_span_without_a_hinge_is_unbounded_and_warned_of(load, shear):
    model = frame({"A": (0, 0), "B": (6, 0)}, {"A": "fixed", "B": "fixed"})
    join(model, "AB", {"my": 100})
    model.add_load("live", member="AB", **load)
    result = limit(model, "unbounded", **LIVE)
    assert result.mechanism is None
    assert said(result.warnings, "in: AB.", f"{shear:.4g}")


def test_a_rigid_span_that_could_hog_is_not_warned_of():
    """The beam takes no part in the mechanism, and is safe only if its ends carry their share."""
    model = frame({"A": (0, 0), "B": (0, 4), "C": (6, 0)}, {"A": "fixed", "C": "fixed"})
    join(model, "AB", {"my": 100})
    join(model, "AC", {"my": 100})
    model.add_load("live", node="B", fx=1)
    model.add_load("dead", member="AC", wz=-40)
    result = limit(model, **LIVE)
    assert (result.base_shear, result.warnings) == (near(25), ())
    assert 40 * 36 / 8 + result.member_forces[1, :, MY].mean() <= 100 * (1 + 1e-7)


def truss(kind="truss"):
    model = frame({"A": (-3, 4), "B": (0, 4), "C": (3, 4), "P": (0, 0)}, dict.fromkeys("ABC", "pinned"))
    for name in ("AP", "BP", "CP"):
        join(model, name, {"n": 50}, type=kind)
    return model


def test_three_bar_truss_whatever_its_strains_and_settlements():
    model = truss()
    model.add_load("live", node="P", fz=-1)
    assert limit(model, **LIVE).member_forces[..., N] == near(np.full((3, 2), 50))
    model.add_load("dead", member="BP", temperature=80)
    model.add_load("dead", node="A", uz=-0.1)
    result = limit(model, **LIVE)
    assert result.base_shear == near(50 * (1 + 2 * 0.8))
    assert said(result.notes, "settlement")


@pytest.mark.parametrize(("kind", "shear"), [("truss", 60), ("tension_only", 30 * 20 / 40)])
def test_one_way_members(kind, shear):
    model = truss(kind)
    model.add_load("dead", node="P", fz=-20)
    model.add_load("live", node="P", fx=1)
    assert limit(model, **LIVE).base_shear == near(shear)


def test_a_footing_overturns_on_soil_that_cannot_pull():
    model = frame({"A": (-1, 0), "B": (1, 0), "M": (0, 0), "T": (0, 5)}, {"M": ["ux"]})
    for name in ("AM", "MB", "MT"):
        join(model, name)
    for node in "AB":
        model.add_spring(node, uz={"k": 1e5, "resists": "negative"})
    model.add_load("dead", node="T", fz=-100)
    model.add_load("live", node="T", fx=1)
    result = limit(model, **LIVE)
    assert result.multiplier == near(1 / 5)
    assert result.mechanism.nodes[0, 2] > 0 and result.mechanism.nodes[1, 2] == near(0)


@pytest.mark.parametrize(("arm", "strength"), [(0, 40), (0.5, 100)])
def test_a_foundation_beam_passes_what_its_hinge_can_and_soil_under_a_rigid_end_the_rest(arm, strength):
    model = frame({"A": (0, 0), "B": (0, 4), "C": (5, 0)}, {"C": ["ux"]})
    join(model, "AB", {"my": 100})
    join(model, "AC", {"my": 40}, foundation={"kz": 1e4}, rigid_ends=[arm, 0])
    model.add_load("dead", member="AC", wz=-500)
    model.add_load("live", node="B", fx=1)
    result = limit(model, **LIVE)
    assert (result.base_shear, result.warnings) == (near(strength / 4), ())


@pytest.mark.parametrize("tie", ["diaphragm", "rigid", "spring"])
def test_columns_that_are_tied_together_add_up(tie):
    model = cantilever({"my": 100})
    model.add_node("C", 5, 0, 0)
    model.add_node("D", 5, 0, 4)
    model.add_support("C", "fixed")
    join(model, "CD", {"my": 60})
    if tie == "diaphragm":
        model.add_diaphragm("roof", ["B", "D"])
    else:
        model.add_link(
            "tie", "B", "D", **({"ux": 1e3} if tie == "spring" else {"type": tie, "freedoms": ["ux"]})
        )
    assert limit(model).base_shear == near(160 / 4)


@pytest.mark.parametrize("membrane", [False, True])
def test_a_membrane_makes_all_columns_work(membrane):
    """Four cantilevers joined by struts, pushed at one corner."""
    model = Model()
    model.add_material("concrete", E=3e7, nu=0.2)
    model.add_section("square", shape="rectangle", b=0.3, h=0.3)
    model.add_hinge("foot", my=80, mz=80)
    model.set_grid(x=[0, 5], y=[0, 5])
    model.add_storey("base", 0)
    model.add_storey("roof", 4)
    model.add_columns("posts", section="square", material="concrete", hinges={"i": "foot"})
    model.add_beams("beams", section="square", material="concrete", type="truss")
    model.add_floor("slab", span="x", **({"thickness": 0.05, "material": "concrete"} if membrane else {}))
    model.add_support("base", "fixed")
    resolved = model.resolve()
    model.add_load("live", node=resolved.node_names[np.argmax(resolved.coordinates.sum(axis=1))], fx=1)
    assert limit(model, **LIVE).base_shear == near((4 if membrane else 2) * 80 / 4)


def test_hardening_counts_at_its_last_level():
    model = cantilever({"my": [[0, 100], [0.1, 120]]})
    result = limit(model)
    assert result.base_shear == near(30)
    assert said(result.notes, "final strength", "'AB'")
    assert not applies(model.resolve())
    assert applies(cantilever({"my": [[0, 100], [0.1, 100]]}).resolve())
    assert not applies(cantilever(None).resolve())


@pytest.mark.parametrize(
    ("hinge", "keys", "words"),
    [
        ({"my": [[0, 100], [0.1, 90]]}, {}, "hinge 'AB' loses strength"),
        ({"my": 100}, {"pattern": "F"}, "follows the stiffness.*Use 'modal'"),
        ({"my": 100}, {"direction": "+y"}, "y"),
    ],
)
def test_refusals_come_before_any_analysis(hinge, keys, words):
    model, labels = cantilever(hinge), []
    model.add_analysis("modes", "modal", modes=1)
    with pytest.raises(ModelError, match=words):
        model.add_analysis("limit", "limit", **keys)
        femcore.run(model, progress=lambda label, share: labels.append(label))
    assert "modes" not in labels


def test_a_concrete_hinge_is_refused():
    model = frame({"A": (0, 0), "B": (0, 4)}, {"A": "fixed"})
    model.add_material("concrete", fc="25 MPa", fy="400 MPa")
    bars = {
        "cover": 0.03,
        "bars": {"top": "2d16", "bottom": "2d16"},
        "stirrups": {"diameter": "8 mm", "spacing": 0.2},
    }
    model.add_section("column", shape="rectangle", b=0.3, h=0.3, **bars)
    model.add_hinge("derived", type="concrete")
    model.add_member("AB", "A", "B", section="column", material="concrete", hinges="derived")
    model.add_mass("B", 1)
    assert not applies(model.resolve())
    with pytest.raises(ModelError, match="'derived' is a concrete hinge"):
        limit(model)


@pytest.mark.parametrize("fault", ["status", "values", "prices"])
def test_a_solver_failure_gives_no_number(monkeypatch, fault):
    import scipy.optimize

    solve = scipy.optimize.linprog

    def faulty(*arguments, **keys):
        found = solve(*arguments, **keys)
        if fault == "status":
            found.status = 4
        elif fault == "values":
            found.x[1] *= 1.0001
        else:
            found.eqlin.marginals[:] *= 0.99
        return found

    monkeypatch.setattr(scipy.optimize, "linprog", faulty)
    result = limit(portal(), "not_converged", **LIVE)
    assert result.mechanism is result.multiplier is result.load_factor is None
    assert said(result.warnings, "not_converged")


@pytest.mark.parametrize("seed", range(6))
def test_random_frames_meet_their_pushover_in_any_units_and_order(seed):
    drawn = random_frame(seed)
    bars = {
        name: replace(bar, backbones={key: (up[:1], down[:1]) for key, (up, down) in bar.backbones.items()})
        for name, bar in drawn.bars.items()
    }
    drawn = replace(drawn, bars=bars, push=drawn.push | {"second_order": False, "target": 5.0})
    push = femcore.run(Model.from_dict(model_data(drawn, steps=2)))["push"]
    assert push.limit.base_shear == near(push.peak.base_shear, 1e-6)
    other = Model.from_dict(model_data(drawn, shuffled=True, millimetres=True) | {"analyses": {}})
    result = limit(other, gravity="gravity", pattern=push.pattern, direction=push.direction)
    assert result.base_shear == near(1e3 * push.peak.base_shear, 1e-6)
    assert result.multiplier == near(push.multiplier, 1e-6)


def test_the_cross_check_imports_neither_the_optimiser_nor_the_pushover():
    heavy = "{'scipy.optimize', 'femcore.analyses.pushover'}"
    script = f"import sys, femcore.analyses.limit; print(sorted({heavy} & sys.modules.keys()))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"
