"""Arches against classical values, the nave vault's notes, and mechanisms worked out here."""

import json
import math
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from limit_cases import MY, UNIT_WEIGHT, N, arch, limit, masonry, near, said

from femcore import ModelError
from femcore.analyses.limit.equilibrium import load_on
from femcore.analyses.limit.margins import least_factor
from femcore.analyses.limit.problem import Problem
from femcore.arrays import HINGE
from femcore.kernel.structure import Structure

CATINARI = Path(__file__).parents[3] / "shared" / "reference" / "catinari" / "vault_arch.json"
PCM = {"ft": "0.15 MPa", "tension": "ductile", "contact": "corners"}


def margins(model, status="mechanism", **keys):
    return limit(model, status, margins=True, **keys).arches["nave"]


def by_axis(ratio, embrace, blocks, **keys):
    """A circular arch whose axis has a radius of one."""
    inner, half = 1 - ratio / 2, math.radians(embrace / 2)
    return arch(2 * inner * math.sin(half), inner * (1 - math.cos(half)), ratio, blocks, **keys)


@pytest.mark.problem("Arches and blocks", "Thinnest semicircular arch", "Milankovitch (1907)")
def test_the_thinnest_semicircle(verify):
    """Milankovitch (1907): t/R = 0.1075, with the haunch hinges 54.48 degrees from the crown."""
    thickness = margins(arch(2, 1, 0.2, 180)).least_thickness
    radius = 1 + thickness / 2
    verify("t/R", thickness / radius, 0.1075, abs=3e-4)
    limit(arch(2, 1, thickness * (1 - 1e-4), 180), "unstable_under_gravity")
    just = margins(arch(2, 1, thickness * (1 + 1e-4), 180))
    for thrust in (just.least_thrust, just.greatest_thrust):
        verify("Thrust over γ t R b", thrust / (UNIT_WEIGHT * thickness * radius * 0.5), 0.6209, rel=5e-3)
    assert just.geometric_factor == pytest.approx(1, abs=3e-4)
    state = just.at_least_thrust
    haunches = np.flatnonzero((state.conditions & HINGE != 0) & (state.forces[:, MY] < 0))
    verify("Hinges from the crown, with a joint at every degree (°)", 90 - haunches, [54.48, -54.48], abs=1)


def on_the_axis(model):
    """The keys of an analysis with each weight moved to the middle of its block's axis, as in the notes."""
    resolved = model.resolve()
    joints = resolved.blockwork.joints
    radii = joints.axes[:, 2]
    radius = np.linalg.norm(joints.centres[0] - joints.centres[1]) / np.linalg.norm(radii[0] - radii[1])
    middles = (radii[:-1] + radii[1:]) / np.linalg.norm(radii[:-1] + radii[1:], axis=1, keepdims=True)
    for node, point in zip(
        joints.nodes[1:, 0], joints.centres[0] + radius * (middles - radii[0]), strict=True
    ):
        weight, (x, _, z) = 9.80665 * resolved.masses[node, 2], point - resolved.coordinates[node]
        model.add_load("down", node=resolved.node_names[node], fz=-weight, my=weight * x)
        model.add_load("across", node=resolved.node_names[node], fx=weight, my=weight * z)
    return {"gravity": "down", "pattern": {"load": "across"}}


def test_the_arch_of_seven_blocks():
    """157.5 degrees with t/R = 0.15. The centroids lie inside the axis, which raises 0.369 to 0.370."""
    model = by_axis(0.15, 157.5, 7)
    result = limit(model, **on_the_axis(model))
    assert result.multiplier == pytest.approx(0.369, abs=5e-4)
    assert result.arches["nave"].hinges == (
        (0, "intrados"),
        (3, "extrados"),
        (5, "intrados"),
        (7, "extrados"),
    )


@pytest.mark.parametrize("thickness", [0.11, 0.18])
def test_the_nave_vault_cannot_stand_without_tension(thickness):
    result = limit(arch(thickness=thickness), "unstable_under_gravity", margins=True)
    found = result.arches["nave"]
    assert found.least_thickness == pytest.approx(0.217, abs=5e-4)
    assert found.geometric_factor < 1
    assert found.least_thrust is found.at_greatest_thrust is None
    faces = [face for _, face in found.hinges]
    assert len(faces) >= 4 and all(first != second for first, second in pairwise(faces))
    assert result.mechanism.resisting_work == 0


@pytest.mark.parametrize(
    ("rise", "multipliers"),
    [
        (1.6, (0.114, 0.273)),
        (1.8, (0.021, 0.183)),
        (2.0, (None, 0.097)),
        (2.2, (None, 0.012)),
        (2.3, (None, None)),
    ],
)
def test_the_nave_vault_by_rise(rise, multipliers):
    for thickness, expected in zip((0.11, 0.18), multipliers, strict=True):
        model = arch(rise=rise, thickness=thickness)
        result = limit(model, "mechanism" if expected else "unstable_under_gravity", **on_the_axis(model))
        assert result.multiplier == pytest.approx(expected, abs=5e-4)


def as_reported(thickness, ft=150):
    """The nave vault on corner struts. The load "reported" is its weight as the notes take it."""
    model = arch(thickness=thickness, joint=PCM | {"ft": ft})
    own = 9.80665 * model.resolve().masses[:, 2].sum()
    model.add_combination("reported", dead={0.11: 8.06, 0.18: 13.33}[thickness] / own)
    return model


@pytest.mark.parametrize(
    ("thickness", "pattern", "multiplier"),
    [(0.11, "B", 0.214), (0.11, "E", 0.247), (0.18, "B", 0.406), (0.18, "E", 0.475)],
)
def test_the_nave_vault_with_ductile_tension(thickness, pattern, multiplier):
    result = limit(as_reported(thickness), gravity="reported", pattern=pattern)
    assert result.multiplier == pytest.approx(multiplier, abs=1e-3)
    assert result.no_tension.status == "unstable_under_gravity"
    assert said(result.warnings, "rests on joint tension")


@pytest.mark.parametrize(("thickness", "least"), [(0.11, 54), (0.18, 12)])
def test_the_least_tension_on_which_the_nave_vault_stands(thickness, least):
    for ft, status in ((least + 0.5, "mechanism"), (least - 0.5, "unstable_under_gravity")):
        limit(as_reported(thickness, ft), status, gravity="reported")


def test_the_mechanism_is_a_chain_of_three_rigid_parts():
    model = arch()
    result, points = limit(model), model.resolve().coordinates[:, ::2]
    layout, moved = result.joints.layout, result.mechanism.nodes
    hinges = result.arches["nave"].hinges
    assert [face for _, face in hinges] == ["intrados", "extrados"] * 2
    chain = [result.node_names.index(f"nave.{part}") for part in ("left", *range(17), "right")]
    for interface, face in hinges:
        pivot = (
            layout.centres[interface] + layout.axes[interface, 2] * (0.15 if face == "extrados" else -0.15)
        )[::2]
        before, after = (
            moved[node, [0, 2]] + moved[node, 4] * (pivot - points[node])[::-1] * [1, -1]
            for node in chain[interface : interface + 2]
        )
        assert before == near(after)
    masses = model.resolve().masses[:, 0]
    assert masses @ moved[:, 2] / (masses @ moved[:, 0]) == near(result.multiplier)
    mirrored = limit(model, direction="-x").arches["nave"].hinges
    assert mirrored == tuple((17 - interface, face) for interface, face in reversed(hinges))


def test_the_thrusts_of_two_leaning_blocks():
    """Each half turns about a springing edge, held by the thrust at an edge of the crown."""
    model = arch(4, 1, 0.3, 2)
    resolved, found = model.resolve(), margins(model)
    left = resolved.node_names.index("nave.0")
    weight, x = resolved.masses[left, 2] * 9.80665, resolved.coordinates[left, 0]
    layout = found.at_least_thrust.layout
    foot, crown = layout.centres[0], layout.centres[1]
    thrusts = []
    for side in (-0.15, 0.15):
        pivot = foot + side * layout.axes[0, 2]
        thrusts.append(weight * (x - pivot[0]) / (crown[2] - side - pivot[2]))
    assert [found.least_thrust, found.greatest_thrust] == near(thrusts)
    assert found.at_least_thrust.forces[1, [N, MY]] == near([-thrusts[0], 0.15 * thrusts[0]])
    assert found.at_greatest_thrust.resultants[0] == near([-thrusts[1], 0, -weight])
    assert found.geometric_factor is found.least_thickness is None


def test_a_flat_arch_has_no_greatest_thrust_until_it_crushes():
    result = limit(arch(2, 0.1, 0.4, 8), "unbounded", margins=True)
    found = result.arches["nave"]
    assert found.least_thrust > 0 and found.greatest_thrust is found.at_greatest_thrust is None
    assert said(result.notes, "'nave' has no bound")
    assert 0.5 * 200 < margins(arch(2, 0.1, 0.4, 8, joint={"fc": 1000})).greatest_thrust < 1.01 * 200


def test_the_geometric_factor_is_that_of_the_thinnest_ring_on_the_same_axis():
    for ratio, status in ((0.01, "unstable_under_gravity"), (0.13, "mechanism")):
        found = margins(by_axis(ratio, 180, 60), status)
        assert ratio / found.geometric_factor == pytest.approx(0.1075, abs=3e-4)


def test_a_ring_that_cannot_be_built_is_not_taken_for_one_that_falls():
    model = arch(blocks=9)
    structure = Structure(model.resolve())
    held = load_on(structure, structure.model.cases["dead"])

    def problem_at(factor):
        if factor < 0.95:
            raise ModelError("too thin")
        return Problem(structure, structure.model.blockwork, held)

    with pytest.raises(ModelError, match="too thin"):
        least_factor(problem_at, 1.0)


def test_too_little_friction_is_not_a_matter_of_thickness():
    result = limit(arch(blocks=9, joint={"friction": 0.02}), "unstable_under_gravity", margins=True)
    found = result.arches["nave"]
    assert found.sliding and found.geometric_factor is found.least_thickness is None
    assert said(result.notes, "no least thickness", "does not govern")


def same(first, second, force=1.0, length=1.0, rel=1e-6):
    ours, theirs = first.arches["nave"], second.arches["nave"]
    assert (ours.hinges, ours.sliding) == (theirs.hinges, theirs.sliding)
    assert second.multiplier == near(first.multiplier, rel)
    assert theirs.least_thrust == near(force * ours.least_thrust, rel)
    assert theirs.greatest_thrust == near(force * ours.greatest_thrust, rel)
    assert theirs.least_thickness == near(length * ours.least_thickness, 1e-4)
    assert theirs.geometric_factor == near(ours.geometric_factor, 1e-4)


@pytest.mark.parametrize("joint", [{}, {"friction": 0.35, "fc": "3 MPa"}])
def test_neither_units_nor_a_third_dimension_matter(joint):
    flat = limit(arch(blocks=9, joint=joint), margins=True)
    solid = limit(arch(blocks=9, joint=joint, plane=None), margins=True)
    same(flat, solid)
    assert solid.joints.forces == near(flat.joints.forces, 1e-6)
    assert solid.mechanism.nodes == near(flat.mechanism.nodes, 1e-6)
    same(
        flat, limit(arch(blocks=9, joint=joint, units={"force": "N", "length": "mm"}), margins=True), 1e3, 1e3
    )


def test_neither_size_nor_bearing_nor_strips_matter():
    flat = limit(arch(blocks=9), margins=True)
    same(flat, limit(arch(0.055, 0.024, 0.003, 9), margins=True), 1e-4, 1e-2)
    same(flat, limit(arch(blocks=9, plane=None, angle=90), margins=True, direction="+y"))
    strips = limit(arch(blocks=9, plane=None, strips=2), margins=True)
    same(flat, strips)
    askew = arch(blocks=9, plane=None, angle=30)
    along = {"fx": math.cos(math.pi / 6), "fy": 0.5}
    askew.add_load("live", node="nave", **along)
    result = limit(askew, margins=True, pattern={"load": "live"})
    assert 9 * result.load_factor == near(flat.base_shear)
    assert result.arches["nave"].hinges == flat.arches["nave"].hinges
    assert result.arches["nave"].least_thrust == near(flat.arches["nave"].least_thrust)


def test_a_vertical_multiplier_matches_its_own_mechanism():
    model = arch()
    model.add_load("live", node="nave.5", fz=-2)
    result = limit(model, pattern={"load": "live"}, direction="-z")
    sinking = -result.mechanism.nodes[:, 2]
    lifted = -9.80665 * model.resolve().masses[:, 2] @ sinking
    assert result.load_factor == near(lifted / (2 * sinking[result.node_names.index("nave.5")]))
    assert result.base_shear == near(2 * result.load_factor)
    assert len(result.arches["nave"].hinges) == 4


def test_only_ductile_fibres_count():
    strip = {"type": "frp", "thickness": 1e-4, "E": 2e8, "strength": 1e5, "anchored": True}
    both = [strip | {"face": face} for face in ("intrados", "extrados")]
    brittle = limit(arch(strengthening=both))
    assert brittle.multiplier == near(limit(arch()).multiplier)
    assert said(brittle.notes, "Brittle fibres")
    ductile = limit(arch(strengthening=[own | {"ductile": True} for own in both]))
    struts = limit(arch(joint=PCM | {"ft": 5 / (0.3 * 0.5 / 2)}))  # 5 kN on each face too
    assert ductile.multiplier == near(struts.multiplier)
    assert ductile.joints.forces == near(struts.joints.forces, 1e-6)
    assert (ductile.joints.fibre_forces.max(), ductile.no_tension) == (near(5), None)


def test_an_arch_on_plastic_columns_stands_if_they_take_its_least_thrust():
    thrust = margins(arch()).least_thrust
    for share, status in ((1.001, "mechanism"), (0.999, "unstable_under_gravity")):
        model = masonry()
        model.add_material("steel", E=2e8, nu=0.3)
        model.add_section("post", A=0.01, Iy=1e-4)
        model.add_hinge("shear", vz=share * thrust)
        for side, (x, _, z) in zip(
            "lr", arch().resolve().blockwork.joints.centres[[0, 17]].tolist(), strict=True
        ):
            model.add_node(f"{side} foot", x, 0, -3)
            model.add_node(side, x, 0, z)
            model.add_member(side, f"{side} foot", side, section="post", material="steel", hinges="shear")
            model.add_support(f"{side} foot", "fixed")
        ring = {"span": 5.5, "rise": 2.4, "thickness": 0.3, "blocks": 17, "depth": 0.5}
        model.add_arch(
            "nave", shape="circular", material="brick", joint="mortar", springings=["l", "r"], **ring
        )
        motion = limit(model, status).mechanism
        assert motion.moving_members and motion.moving_joints


def test_the_thrust_range_of_the_catinari_chapel_vault():
    if not CATINARI.exists():
        pytest.skip("the reference notes are not beside the repository")
    case = json.loads(CATINARI.read_text(encoding="utf-8"))["cases"][0]
    given = case["derived_inputs"]
    angles = np.radians(given["joint_angle_from_left_springing_deg"])
    rays, inner = np.column_stack([-np.cos(angles), np.sin(angles)]), given["intrados_radius_m_fitted"]
    faces = {"intrados": inner * rays, "extrados": (inner + np.c_[given["joint_thickness_m"]]) * rays}
    model = masonry()
    model.add_material("light", E=5e6, nu=0.2, unit_weight=1e-9)
    faces = {face: points.round(9).tolist() for face, points in faces.items()}
    model.add_arch("nave", shape="points", depth=1, material="light", joint="mortar", **faces)
    resolved = model.resolve()
    loads = zip(
        given["voussoir_vertical_load_kN"], given["voussoir_load_x_from_centre_m_fitted"], strict=True
    )
    middle = resolved.blockwork.joints.centres[[0, 17], 0].mean()
    for block, (load, x) in enumerate(loads):
        arm = middle + x - resolved.coordinates[resolved.node_names.index(f"nave.{block}"), 0]
        model.add_load("dead", node=f"nave.{block}", fz=-load, my=load * arm)
    found = margins(model)
    expected = case["recomputed"]["admissible_thrust_min_max_kN"]
    assert [found.least_thrust, found.greatest_thrust] == pytest.approx(expected, abs=0.05)


def test_the_least_thickness_under_an_overlay_says_that_the_overlay_is_held():
    plain, covered = limit(arch(), margins=True), limit(arch(overlay=0.06), margins=True)
    assert covered.arches["nave"].least_thickness == near(plain.arches["nave"].least_thickness - 0.06, 1e-3)
    assert said(covered.notes, "least thickness", "overlay")
    assert not said(plain.notes, "overlay")
