"""Numbers typed with their units."""

import math

import pytest

from femcore import Model
from femcore.model import units
from femcore.model.units import Size, convert


@pytest.mark.parametrize(
    ("text", "dimension", "expected"),
    [
        ("30 GPa", units.STRESS, 30e6),
        ("30GPa", units.STRESS, 30e6),
        ("25 N/mm^2", units.STRESS, 25e3),
        ("5 kN/m²", units.STRESS, 5),
        ("200 daN/mq", units.STRESS, 2),
        ("1 kgf/cm2", units.STRESS, 98.0665),
        ("1 ksi", units.STRESS, 6894.757293168),
        ("45 cm", units.LENGTH, 0.45),
        ("−12 in", units.LENGTH, -0.3048),
        ("8356 cm⁴", units.INERTIA, 8.356e-5),
        ("0.6 daN/cm3", units.PER_VOLUME, 6000),
        ("100 kNm", units.MOMENT, 100),
        ("100 kN·m", units.MOMENT, 100),
        ("1e6 Nmm", units.MOMENT, 1),
        ("1 kip-ft", units.MOMENT, 1.355817948331),
        ("5000 kNm/rad", units.ROTATIONAL_STIFFNESS, 5000),
        ("5000 kNm", units.ROTATIONAL_STIFFNESS, 5000),
        ("1 kNm/deg", units.ROTATIONAL_STIFFNESS, 180 / math.pi),
        ("10 t", units.MASS, 10),
        ("500 kg", units.MASS, 0.5),
        ("12 deg", units.ANGLE, 12),
        ("12°", units.ANGLE, 12),
        ("1 rad", units.ANGLE, 180 / math.pi),
        ("1 deg", units.ROTATION, math.pi / 180),
        ("20 °C", units.TEMPERATURE, 20),
        ("18 degF", units.TEMPERATURE, 10),
        ("1.2e-5 1/°C", units.EXPANSION, 1.2e-5),
        ("9.80665 m/s2", units.ACCELERATION, 1),
    ],
)
def test_text_is_converted_to_kilonewtons_and_metres(text, dimension, expected):
    assert convert(text, dimension, Size()) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("text", "dimension", "message"),
    [
        ("30 m", units.STRESS, "is not a force per area"),
        ("0,3 m", units.LENGTH, "decimals with a point"),
        ("30,000 MPa", units.STRESS, "thousands"),
        ("30 000 MPa", units.STRESS, "cannot be read"),
        ("250 kg/cm2", units.STRESS, "write kgf"),
        ("2500 kg/m3", units.PER_VOLUME, "write kgf"),
        ("100 kN", units.MASS, "it is a weight"),
        ("30 mPa", units.STRESS, "did you mean 'MPa'"),
        ("3 ton", units.MASS, "unknown unit 'ton'"),
        ("3 kN/m m", units.STRESS, "ambiguous"),
        ("0.3", units.LENGTH, "has no unit"),
        ("wide", units.LENGTH, "is not a length"),
        ("3 m + 2 m", units.LENGTH, "cannot be read"),
        ("3 m", units.ANGLE, "is not an angle"),
    ],
)
def test_doubtful_text_is_refused(text, dimension, message):
    with pytest.raises(ValueError, match=message):
        convert(text, dimension, Size())


@pytest.mark.parametrize(
    ("force", "length", "mass", "modulus", "ten_tonnes", "gravity"),
    [
        ("kN", "m", "t", 30e6, 10, 9.80665),
        ("N", "m", "kg", 30e9, 1e4, 9.80665),
        ("N", "mm", "t", 30e3, 10, 9806.65),
        ("daN", "cm", "t", 300e3, 10, 980.665),
        ("kip", "in", "kip·s²/in", 4351.1321, 0.05710147, 386.08858),
    ],
)
def test_text_follows_the_units_of_the_model(force, length, mass, modulus, ten_tonnes, gravity):
    model = Model(units={"force": force, "length": length})
    model.add_material("c", E="30 GPa")
    model.add_node("A", 0, 0, 0)
    model.add_mass("A", "10 t")
    resolved = model.resolve()
    assert resolved.scale.mass == mass
    found = resolved.materials[0].E, resolved.masses[0, 0], resolved.scale.gravity
    assert found == pytest.approx((modulus, ten_tonnes, gravity), rel=1e-7)
    assert resolved.materials[0].Es == pytest.approx(modulus * 200 / 30, rel=1e-7)
