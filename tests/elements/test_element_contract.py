"""What every element group owes the kernel: no force from rigid-body motion, a true tangent, no memory."""

import copy

import numpy as np
import pytest
from small_models import SECTIONS, assert_close, build, member

from femcore.elements.beam import Beams
from femcore.kernel.structure import Structure

POINTS = {"A": [0, 0, 0], "B": [4, 1, 1], "C": [5, 4, 1.25], "D": [-1, 3, -0.25]}
EVERY_OPTION = {
    "roll": 25,
    "releases": {"i": ["mz"], "j": ["vz"]},
    "fixity": {"i": {"my": 3e4}, "j": {"vy": 1e5, "t": 1e4}},
    "rigid_ends": [0.3, 0.5],
    "offsets": {"i": [0.1, -0.2, 0.3], "j": [0, 0.1, -0.1]},
    "cracked": 0.6,
}
SOIL = {"kx": 2e3, "ky": 5e4, "kz": 9e4, "krx": 3e3}
SLAB = {"thickness": 0.05, "material": "m", "span": "x", "E_across": 9e6}
ELEMENTS = {
    "beam": {"members": {"e": member("A", "B", **EVERY_OPTION)}},
    "truss": {"members": {"e": member("A", "B", type="truss")}},
    "tie": {"members": {"e": member("A", "B", type="tension_only")}},
    "winkler": {"members": {"e": member("A", "B", foundation=SOIL, **EVERY_OPTION)}},
    "spring": {"springs": {"A": {"ux": 5, "ry": 7, "uz": {"k": 9, "resists": "negative"}}}},
    "link": {
        "links": {
            "e": {"nodes": ["A", "B"], "ux": 5, "uy": 6, "uz": {"k": 7, "resists": "positive"}, "rx": 8}
        }
    },
    "quadrilateral": {"floors": {"e": {"nodes": ["A", "B", "C", "D"], **SLAB}}},
    "triangle": {"floors": {"e": {"nodes": ["A", "B", "D"], **SLAB}}},
}
GROUNDED = ("winkler", "spring")


def structure_of(name):
    sections = {"s": SECTIONS["s"] | {"Ay": 0.1, "Az": 0.12}}
    model = build(sections=sections, nodes=POINTS, supports=dict.fromkeys(POINTS, "fixed"), **ELEMENTS[name])
    return Structure(model.resolve())


def group_of(name):
    structure = structure_of(name)
    return structure.others[0] if structure.others else structure.members


def respond(group, displacements, state, frozen=None):
    forces = np.zeros(24)
    return forces, group.evaluate(displacements, state, None, frozen, forces)


def tangent_of(group, state, trial):
    whole = np.zeros((24, 24))
    for own, matrix in zip(group.freedoms, group.tangent(state, trial), strict=True):
        np.add.at(whole, np.ix_(own, own), matrix)
    return whole


def rigid_motion(shift, turn):
    return np.hstack([shift + np.cross(turn, list(POINTS.values())), np.tile(turn, (4, 1))]).ravel()


def random_motion(seed=0):
    return np.random.default_rng(seed).uniform(-1e-3, 1e-3, 24)


@pytest.mark.parametrize("name", [name for name in ELEMENTS if name not in GROUNDED])
def test_rigid_body_motion_strains_nothing(name):
    group = group_of(name)
    for motion in (*np.eye(6), *-np.eye(6)):
        forces = respond(group, rigid_motion(motion[:3], motion[3:]), group.initial_state())[0]
        assert np.abs(forces).max() < 1e-12 * np.abs(group.stiffness).max()


@pytest.mark.parametrize(
    ("name", "rank"), [("beam", 4), ("truss", 1), ("winkler", 12), ("quadrilateral", 5), ("triangle", 3)]
)
def test_no_motion_is_free_but_the_rigid_and_released_ones(name, rank):
    values = np.linalg.eigvalsh(group_of(name).stiffness[0])
    assert (values > 1e-10 * values[-1]).sum() == rank
    assert values[0] > -1e-12 * values[-1]


def test_soil_resists_a_rigid_shift_by_its_whole_length():
    foundation = {"kx": 10, "ky": 10, "kz": 10}
    members = {"e": member("A", "B", foundation=foundation, rigid_ends=[0.4, 0.9])}
    model = build(nodes=POINTS, supports=dict.fromkeys(POINTS, "fixed"), members=members)
    group = Structure(model.resolve()).members
    forces = respond(group, rigid_motion(np.array([1, 2, 3]), np.zeros(3)), group.initial_state())[0]
    assert_close(forces.reshape(4, 6).sum(axis=0)[:3], 10 * 18**0.5 * np.array([1, 2, 3]), 1e-4)


def check_tangent(group, displacements, freeze):
    state = group.initial_state()
    trial = respond(group, displacements, state)[1]
    frozen = trial if freeze else None
    columns = [
        respond(group, displacements + step, state, frozen)[0]
        - respond(group, displacements - step, state, frozen)[0]
        for step in 1e-7 * np.eye(24)
    ]
    error = np.abs(np.transpose(columns) / 2e-7 - tangent_of(group, state, trial))
    assert error.max() < 1e-9 * np.abs(group.stiffness).max()


@pytest.mark.parametrize("sense", [1, -1])
@pytest.mark.parametrize("name", ELEMENTS)
def test_tangent_is_the_derivative_of_the_forces(name, sense):
    check_tangent(group_of(name), sense * random_motion(), freeze=False)


@pytest.mark.parametrize("name", ["beam", "truss", "winkler"])
def test_second_order_tangent_at_a_frozen_axial_force(name):
    structure = structure_of(name)
    group = structure.hinges.group(Beams(structure.beams.data, np.array([-400.0])), hinged=False)
    check_tangent(group, random_motion(), freeze=True)


def test_bowing_member_is_unstrained_by_a_rigid_turn():
    beams = Beams(structure_of("beam").beams.data, np.array([-400.0]))
    forces = beams.stiffness[0] @ rigid_motion(np.zeros(3), np.array([1.0, -2.0, 3.0]))[:12]
    assert np.abs(forces).max() < 1e-12 * np.abs(beams.stiffness).max()


@pytest.mark.parametrize("name", ELEMENTS)
def test_rejected_step_leaves_no_trace(name):
    """Pitfall: a rejected trial leaves traces."""
    group, here = group_of(name), random_motion()
    state = group.commit(group.initial_state(), respond(group, here, group.initial_state())[1])
    kept = copy.deepcopy(state)
    forces, trial = respond(group, here, state)
    tangent = tangent_of(group, state, trial)
    tangent_of(group, state, respond(group, -50 * here, state)[1])
    again, trial = respond(group, here, state)
    np.testing.assert_equal(state, kept)
    assert np.array_equal(again, forces)
    assert np.array_equal(tangent_of(group, state, trial), tangent)


@pytest.mark.parametrize("name", ["tie", "spring", "link"])
def test_contact_resumes_where_it_was_lost(name):
    """Pitfall: one-way members that never return."""
    group = group_of(name)
    state = fresh = group.initial_state()
    for size in (1, -30, 2, -1, 1):
        forces, trial = respond(group, size * random_motion(), state)
        assert np.allclose(forces, respond(group, size * random_motion(), fresh)[0], rtol=1e-12, atol=1e-12)
        state = group.commit(state, trial)
