"""Materials, sections, hinges, members and restraints, as the kernel receives them."""

import math

import numpy as np
import pytest
from model_samples import names, portal
from numpy.testing import assert_allclose, assert_array_equal

from femcore.model.analysis_records import LoadPattern, NtcSpectrum, SpectrumTable
from femcore.model.resolved import TENSION_ONLY

INF = math.inf
BEAM = 1
BARS = 'sections.s = { bars = { top = "3d16", bottom = "2Ø16 + 1φ12" }, cover = "3 cm" }'


def test_concrete_modulus_follows_from_its_strength():
    material = portal('materials.c = { E = "remove", nu = "remove", fc = "33 MPa" }').materials[0]
    assert pytest.approx(31476e3, rel=2e-5) == material.E  # the usual figure for C25/30
    assert pytest.approx(material.E / 2.4) == material.G
    assert material.fyw == 400e3


def test_shear_modulus_may_replace_poissons_ratio():
    assert portal('materials.c = { nu = "remove", G = 9e6 }').materials[0].G == 9e6


def test_given_properties_have_no_shear_deformation_unless_asked():
    section = portal("sections.g = { A = 0.1, Iy = 2e-3, Az = 0.08 }").sections[1]
    assert (section.A, section.Iy, section.Ay, section.Az, section.outline) == (0.1, 2e-3, INF, 0.08, ())
    assert math.isnan(section.Iz)


def test_bars_stirrups_and_bent_bars():
    more = """[sections.s]
    stirrups = { diameter = "8 mm", spacing = 0.2, legs = [2, 4] }
    bent_bars = { count = 2, diameter = "10 mm", spacing = 0.5, angle = 60 }"""
    steel = portal(BARS, more).sections[0].reinforcement
    top = sorted(bar for bar in steel.bars if bar[1] > 0)
    assert_allclose(top, [[y, 0.204, 0.016] for y in (-0.104, 0, 0.104)], atol=1e-12)
    assert sorted(bar[2] for bar in steel.bars if bar[1] < 0) == [0.012, 0.016, 0.016]
    assert (steel.legs, steel.stirrup_spacing, steel.bent_angle) == ((2, 4), 0.2, 60)
    assert steel.bent_area_per_length == pytest.approx(2 * 78.5398e-6 / 0.5)


def test_every_way_of_typing_bars_agrees():
    pairs = 'sections.s.bars = { top = [3, "16 mm"], bottom = [[2, 0.016], [1, 0.012]] }'
    steel = portal(BARS).sections[0].reinforcement
    assert portal(BARS, pairs).sections[0].reinforcement == steel
    assert (
        portal(BARS, f"sections.s.bars = {[list(bar) for bar in steel.bars]}").sections[0].reinforcement
        == steel
    )


def test_backbone_forms():
    hinge = portal("""[hinges.h]
    my = [[0, "100 kNm"], ["20 mrad", 120], [0.02, 20], [0.05, 0]]
    mz = 80
    n = { positive = 50, negative = [[0, 900], ["1 cm", 900]] }""").hinges[0]
    assert hinge.backbones == {
        "my": (((0, 100), (0.02, 120), (0.02, 20), (0.05, 0)),) * 2,
        "mz": (((0, 80),),) * 2,
        "n": (((0, 50),), ((0, 900), (0.01, 900))),
    }


def test_concrete_hinge_cracks_its_member_unless_told_otherwise():
    hinge = (
        'hinges.h = { type = "concrete", code = "ec8", residual = 0, section = "s", shear_span = "150 cm" }'
    )
    members = """[members]
    left = { hinges = "h" }
    beam = { hinges = { j = "h" }, cracked = { t = 0.1, my = 0.3 } }
    right = { hinges = "h", cracked = 1 }"""
    resolved = portal(BARS, hinge, members)
    assert_array_equal(
        resolved.members.cracked, [[1, 0.5, 0.5, 1, 0.5, 0.5], [1, 0.5, 0.5, 0.1, 0.3, 0.5], [1] * 6]
    )
    assert_array_equal(resolved.members.hinges, [[0, 0], [-1, 0], [0, 0]])
    found = resolved.hinges[0]
    assert (found.concrete.code, found.concrete.residual, found.section, found.shear_span) == (
        "ec8",
        0,
        0,
        1.5,
    )


@pytest.mark.parametrize(
    ("end", "roll", "axes"),
    [
        ([6, 0, 3], 0, [[1, 0, 0], [0, 1, 0], [0, 0, 1]]),
        ([-6, 0, 3], 0, [[-1, 0, 0], [0, -1, 0], [0, 0, 1]]),
        ([0, 2, 3], 0, [[0, 1, 0], [-1, 0, 0], [0, 0, 1]]),
        ([4, 0, 6], 0, [[0.8, 0, 0.6], [0, 1, 0], [-0.6, 0, 0.8]]),
        ([0, 0, 5], 0, [[0, 0, 1], [0, -1, 0], [1, 0, 0]]),
        ([0, 0, 1], 0, [[0, 0, -1], [0, 1, 0], [1, 0, 0]]),
        ([6, 0, 3], 90, [[1, 0, 0], [0, 0, 1], [0, -1, 0]]),
        ([6, 0, 3], 30, [[1, 0, 0], [0, 0.75**0.5, 0.5], [0, -0.5, 0.75**0.5]]),
    ],
)
def test_local_axes(end, roll, axes):
    assert_allclose(
        portal(f"nodes.C = {end}", f"members.beam.roll = {roll}").members.axes[BEAM], axes, atol=1e-15
    )


def test_a_column_slightly_out_of_plumb_keeps_its_axes():
    assert portal("nodes.B = [0.01, 0.02, 3]").members.axes[0, 2, 0] > 0.999
    assert portal("nodes.B = [0, 0.04, 3]").members.axes[0, 2, 1] < -0.999


def test_offsets_move_the_axis():
    members = portal("members.beam.offsets = { i = [1, 0, -3], j = [-1, 0, 0] }").members
    assert members.length[BEAM] == pytest.approx(5)
    assert_allclose(members.axes[BEAM, 0], [0.8, 0, 0.6])
    assert_array_equal(
        portal('members.beam.offsets = [0, 0, "-25 cm"]').members.offsets[BEAM], [[0, 0, -0.25]] * 2
    )


def test_releases_and_fixity():
    members = portal(
        'members.beam = { releases = { j = ["my", "fx"] }, fixity = { i = { my = 5000 } } }'
    ).members
    assert_array_equal(members.fixity[BEAM], [[INF] * 4 + [5000, INF], [0, INF, INF, INF, 0, INF]])
    both = portal('members.beam = { releases = ["mz"], fixity = { my = 10 } }').members
    assert_array_equal(both.fixity[BEAM], [[INF] * 4 + [10, 0]] * 2)


def test_foundation_from_a_subgrade_modulus():
    def bed(*changes):
        return portal(*changes).members.foundation[BEAM]

    modulus = 'members.beam.foundation = { modulus = "0.6 daN/cm3" }'
    assert_allclose(bed(modulus), [0, 0, 1800, 13.5])
    assert_allclose(bed(modulus, "members.beam.foundation = { width = 2, kx = 7 }"), [7, 0, 12000, 4000])
    assert bed(modulus, 'sections.s = { shape = "inverted_T", b = 1, tw = 0.2, tf = 0.2 }')[2] == 6000
    assert bed(modulus, 'sections.s = { shape = "T", b = 1, tw = 0.2, tf = 0.2 }')[2] == 1200


def test_a_truss_needs_only_its_area_and_a_plane_beam_one_inertia():
    resolved = portal(
        'plane = "xz"',
        "sections = { bar = { A = 0.01 }, flat = { A = 0.1, Iy = 1e-3 } }",
        "hinges.h.n = 100",
        'members.tie = { nodes = ["A", "C"], section = "bar", material = "c" }',
        'members.tie = { type = "tension_only", hinges = "h" }',
        'members.beam.section = "flat"',
        "masses.B = 3",
    )
    assert resolved.members.type[3] == TENSION_ONLY
    assert resolved.warnings == ()


def test_supports_springs_links_and_masses():
    resolved = portal("""
    groups.top.nodes = ["B", "C"]
    supports.C = ["uy"]
    springs.top = { uz = { k = "1 kN/mm", resists = "negative" } }
    links.joint = { nodes = ["B", "C"], rx = 5 }
    links.tie = { nodes = ["C", "B"], type = "rigid", freedoms = ["rz", "ux"] }
    masses = { top = 2, B = { ux = 1, rz = 7 } }
    diaphragms.roof.nodes = "top"
    """)
    assert_array_equal(resolved.supports, [[1] * 6, [0] * 6, [0, 1, 0, 0, 0, 0], [1, 1, 1, 0, 0, 0]])
    springs = resolved.springs
    assert springs.names == ("spring B uz", "spring C uz", "link joint rx")
    rows = np.column_stack([springs.nodes, springs.freedom, springs.stiffness, springs.resists])
    assert_array_equal(rows, [[1, -1, 2, 1000, -1], [2, -1, 2, 1000, -1], [1, 2, 3, 5, 0]])
    assert [(link.nodes, link.freedoms) for link in resolved.rigid_links] == [((2, 1), (0, 5))]
    assert_array_equal(resolved.masses[1:3], [[3, 2, 2, 0, 0, 7], [2, 2, 2, 0, 0, 0]])
    assert (
        names(resolved, resolved.diaphragms["roof"])
        == names(resolved, resolved.node_groups["roof"])
        == {"B", "C"}
    )


def test_analysis_shorthands():
    analyses = portal("""
    spectra.site = { ag = "0.25 g", F0 = 2.4, Tc_star = 0.3, soil = "C" }
    [analyses]
    table = { type = "spectrum", spectrum = [[0, 0.2], [4, 0.1]] }
    shape = { type = "lateral_force", spectrum = { ag = 0.2, F0 = 2.4, Tc_star = 0.3, soil = "B" } }
    letter = { type = "pushover", target = "10 cm", pattern = "B", direction = "x", spectrum = "site" }
    user = { type = "pushover", target = 0.1, pattern = { load = "dead" }, control = "B" }
    """).analyses
    assert analyses["table"].spectrum == SpectrumTable(points=((0, 0.2), (4, 0.1)))
    assert analyses["shape"].spectrum == NtcSpectrum(ag=0.2, F0=2.4, Tc_star=0.3, soil="B")
    letter = analyses["letter"]
    assert (letter.pattern, letter.direction, letter.target) == ("modal", "+x", 0.1)
    assert analyses["user"].pattern == LoadPattern(load="dead")


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ("nodes.E = [6, 0, 3.0004]", "not connected: C and E"),
        ("nodes.E = [2, 0, 3]", "not connected to them: E on beam"),
        ('members.twin = { nodes = ["C", "B"], section = "s", material = "c" }', "beam and twin"),
        ("materials.c.E = 30000", "E is 30 MPa, which is implausible"),
        ("materials.c.fy = 400", "fy is 0.4 MPa"),
        ("materials.c.unit_weight = 2500", "unit_weight is 2500 kN/m³"),
        ('materials.c = { nu = "remove", fc = "remove" }', "nu = 0.3 is used"),
        ('sections.s = { shape = "L", tw = 0.1, tf = 0.1 }', "Iyz is neglected"),
        (
            BARS + "\nsections.r = { shape = 'circle', d = 1, bars.around = '8d20', cover = 0.04, "
            "stirrups = { diameter = 0.008, spacing = 20 } }",
            "stirrups are 20 m apart",
        ),
        ("springs.A.uz = 5", "spring A uz: the freedom is also supported"),
        ("storeys.first = 3\nnodes.C = [6, 0, 3.005]", "C lie just off its level"),
        ('storeys.base = 0\nsupports.base = "fixed"', "supports.D: a group holds this node in more"),
        ("members.beam.cracked.my = 50", "stiffens"),
        ('plane = "xz"\nmasses.B.rz = 4', "rz is out of the plane"),
        ('plane = "xz"\nhinges.h.mz = 4\nmembers.beam.hinges = "h"', "never yields"),
        ('loads.none = {}\nmass_from = "none"', "adds no mass"),
        (
            'materials.m = { E = 3e7, nu = 0.2 }\nmembers.beam.material = "m"\nloads.dead.self_weight = true',
            "materials.m: it has no unit_weight",
        ),
    ],
)
def test_warnings(change, warning):
    (found,) = portal(change).warnings
    assert warning in found


def test_a_sound_model_has_no_warnings():
    assert portal().warnings == ()
    assert portal("nodes.E = [6, 0, 3]", 'links.pin = { nodes = ["C", "E"], type = "rigid" }').warnings == ()
