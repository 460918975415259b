"""The JSON summary and the look-ups by name, against closed forms."""

import json
import math
import pickle
from dataclasses import replace

import numpy as np
import pytest
from results.result_cases import BUILDING, EI, PORTAL, cantilever, simple_beam, solved

import femcore
from femcore import Results
from femcore.results import Capacity, NoSuchResult


def test_summary_is_strict_json_keyed_by_analysis_names():
    summary = solved(PORTAL).summary()
    assert json.loads(json.dumps(summary, allow_nan=False)) == summary
    types = {"gravity": "static", "all": "static", "modes": "modal", "quake": "spectrum", "push": "pushover"}
    assert {name: entry["type"] for name, entry in summary.items()} == types
    assert all(entry["seconds"] > 0 and isinstance(entry["warnings"], list) for entry in summary.values())


def test_static_summary_of_a_simple_beam():
    entry = femcore.run(simple_beam()).summary()["static"]
    assert entry["status"] == "solved"
    assert entry["reactions"]["B"] == pytest.approx([0, 0, 20, 0, 0, 0], abs=1e-9)
    member = entry["members"]["m"]
    assert list(member) == ["x", "n", "vy", "vz", "t", "my", "mz"]
    x = np.array(member["x"])
    assert (x[0], x[-1], max(member["my"])) == pytest.approx((0, 4, 10 * 4**2 / 8))
    assert member["vz"] == pytest.approx(20 - 10 * x, abs=1e-9)
    assert entry["end_rotations"]["m"]["i"][1] == pytest.approx(10 * 4**3 / (24 * EI))
    assert entry["statics"]["applied"][2] == pytest.approx(-40)


def test_modal_and_spectrum_summaries_of_one_mass():
    model = cantilever()
    model.add_analysis("modes", "modal", modes=1)
    model.add_analysis("quake", "spectrum", modes=1, spectrum=[[0, 0.5], [4, 0.5]])
    summary = femcore.run(model).summary()
    stiffness, force = 3 * EI / 27, 2 * 0.5 * 9.80665
    assert summary["modes"]["periods"] == pytest.approx([2 * math.pi * math.sqrt(2 / stiffness)])
    assert summary["modes"]["total_mass"] == pytest.approx({"x": 2, "y": 0, "z": 0})
    assert summary["modes"]["mass_ratios"] == {"x": [pytest.approx(1)], "y": [0], "z": [0]}
    assert summary["quake"]["base_shear"] == pytest.approx({"x": force, "y": 0})
    assert summary["quake"]["displacements"]["B"][0] == pytest.approx(force / stiffness)
    assert summary["quake"]["displacements_include_mu_d"] is False


def test_amplified_displacements_are_labelled():
    entry = solved(BUILDING).summary()["quake"]
    assert entry["displacements_include_mu_d"] is True
    assert len(entry["combinations"]) == 32
    assert entry["storey_shears"]["first"]["x"] == pytest.approx(entry["base_shear"]["x"])


def test_pushover_summary_of_the_portal():
    entry = solved(PORTAL).summary()["push"]
    assert entry["peak"]["base_shear"] == pytest.approx(4 * 100 / 3, rel=1e-4)
    assert len(entry["displacement"]) == len(entry["base_shear"]) == len(entry["residual"])
    assert {event["member"] for event in entry["events"] if event["kind"] == "yield"} == {"left", "right"}
    assert {"displacement", "base_shear"} <= set(entry["sub_curves"][0])


def test_the_portal_follows_its_residual_strength_to_the_target():
    entry = solved(PORTAL).summary()["push"]
    assert entry["status"] == "target"
    assert (entry["displacement"][-1], entry["base_shear"][-1]) == pytest.approx((0.1, 4 * 20 / 3), rel=1e-4)


def test_a_set_nests_one_summary_per_run():
    entry = solved(PORTAL).summary()["all"]
    assert [name for name, run in entry.items() if isinstance(run, dict)] == ["wind", "storm", "worst"]
    assert sum(force[0] for force in entry["storm"]["reactions"].values()) == pytest.approx(-30)
    assert entry["worst"]["envelope_of"] == ["dead", "storm"]


def test_a_run_named_like_a_key_of_its_set_is_kept():
    model = cantilever(load="type")
    model.add_load("other", node="B", fx=1)
    model.add_analysis("all", "static", load=["type", "other"])
    entry = femcore.run(model).summary()["all"]
    assert entry["type"] == "static"
    assert entry["type (run)"]["reactions"]["A"][0] == pytest.approx(-10)


def test_a_buckled_load_has_no_numbers():
    model = cantilever()
    model.add_load("heavy", node="B", fz=-2 * math.pi**2 * EI / 6**2)
    model.add_analysis("static", "static", load="heavy", second_order=True)
    results = femcore.run(model)
    entry = results.summary()["static"]
    assert entry["status"] == "buckled"
    assert not {"displacements", "reactions", "members", "statics"} & set(entry)
    assert results.converged
    with pytest.raises(NoSuchResult, match="buckled"):
        results["static"].displacement("B")


def test_what_is_not_finite_becomes_null():
    results = solved(PORTAL)
    static = replace(results["gravity"], buckling_factor=math.inf)
    modal = replace(results["modes"], periods=np.array([np.nan, 1.0]))
    summary = Results(results.model, {"static": static, "modal": modal}).summary()
    assert summary["static"]["buckling_factor"] is None
    assert summary["modal"]["periods"] == [None, 1.0]


def test_one_unconverged_run_in_a_set_is_noticed():
    results = solved(PORTAL)
    runs = {**results["all"].runs, "wind": replace(results["all"]["wind"], status="not_converged")}
    assert results.converged
    assert not Results(results.model, {"all": replace(results["all"], runs=runs)}).converged


def test_look_ups_by_name():
    model = cantilever()
    model.add_analysis("static", "static", load="wind")
    results = femcore.run(model)
    static = results["static"]
    assert static.displacement("B")[0] == pytest.approx(10 * 27 / (3 * EI))
    assert static.reaction("A") == pytest.approx([-10, 0, 0, 0, -30, 0], abs=1e-9)
    assert static.member("m").my == pytest.approx(10 * (3 - static.member("m").x), abs=1e-9)
    with pytest.raises(KeyError, match="Did you mean 'static'"):
        results["statik"]
    with pytest.raises(NoSuchResult, match="no node 'Z'"):
        static.displacement("Z")
    assert "statik" not in results


def test_envelope_look_ups_bound_their_loads():
    results = solved(PORTAL)
    both = [results["gravity"].reaction("A"), results["all"]["storm"].reaction("A")]
    worst = results["all"]["worst"]
    assert worst.reaction("A") == pytest.approx(np.sort(both, axis=0))
    assert worst.member("beam").my[1].max() >= results["gravity"].member("beam").my.max()


def test_combinations_span_the_envelope():
    quake = solved(BUILDING)["quake"]
    forces = np.array([quake.combination(index).member_forces for index in range(32)])
    assert forces.min(axis=0) == pytest.approx(quake.envelope.member_forces[0], abs=1e-8)
    assert forces.max(axis=0) == pytest.approx(quake.envelope.member_forces[1], abs=1e-8)


def test_named_steps():
    push = replace(
        solved(PORTAL)["push"],
        displacement=np.array([0.0, 1, 2, 2, 3]),
        base_shear=np.array([0.0, 10, 9, 2, 2]),
        peak=Capacity(1, 10),
        ultimate=Capacity(2, 8.5, "strength_drop"),
        events=(),
    )
    assert [push.step(which) for which in ("peak", "ultimate", "last", -2, 0)] == [1, 2, 4, 3, 0]
    assert replace(push, ultimate=Capacity(1.5, 9.5)).step("ultimate") == 1
    for wrong in (5, "first"):
        with pytest.raises(NoSuchResult):
            push.step(wrong)


def test_results_do_not_follow_later_edits_of_the_model():
    model = simple_beam()
    results = femcore.run(model)
    model.add_node("C", 9, 0, 0)
    results.model.add_node("D", 9, 0, 0)
    assert results.model == simple_beam()
    assert results.resolved.node_names == ("A", "B")


def test_results_cross_process_boundaries():
    results = solved(PORTAL)
    assert pickle.loads(pickle.dumps(results)) == results
