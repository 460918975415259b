"""The exact figures of the Faenza school, from a 2021/22 thesis of the Università Politecnica delle Marche.

The thesis prints the site, the SLV parameters, the combinations and the modes. The other limit states and the
base shears were worked out from those, apart from femcore.
"""

import numpy as np
import pytest
from pytest import approx
from small_models import GRAVITY, analyse, building

from femcore.analyses.assessment import ntc2018

SLV = {"ag": 0.233, "F0": 2.48, "Tc_star": 0.309, "soil": "B"}
# Factors on the spectrum along X, its eccentricity, the spectrum along Y and its eccentricity.
COMBINATIONS = [
    (1, 1, 0.3, 0.3), (1, -1, 0.3, -0.3), (1, 1, -0.3, -0.3), (1, -1, -0.3, 0.3), (0.3, 0.3, 1, 1),
    (0.3, -0.3, 1, -1), (-0.3, -0.3, 1, 1), (-0.3, 0.3, 1, -1), (1, 1, 0.3, -0.3), (1, -1, 0.3, 0.3),
    (1, 1, -0.3, 0.3), (1, -1, -0.3, -0.3), (0.3, -0.3, 1, 1), (0.3, 0.3, 1, -1), (-0.3, 0.3, 1, 1),
    (-0.3, -0.3, 1, -1), (-1, -1, -0.3, -0.3), (-1, 1, -0.3, 0.3), (-1, -1, 0.3, 0.3), (-1, 1, 0.3, -0.3),
    (-0.3, -0.3, -1, -1), (-0.3, 0.3, -1, 1), (0.3, 0.3, -1, -1), (0.3, -0.3, -1, 1), (-1, -1, -0.3, 0.3),
    (-1, 1, -0.3, -0.3), (-1, -1, 0.3, -0.3), (-1, 1, 0.3, 0.3), (-0.3, 0.3, -1, -1), (-0.3, -0.3, -1, 1),
    (0.3, -0.3, -1, -1), (0.3, 0.3, -1, 1),
]  # fmt: skip
# Period in seconds, and effective mass in tonnes along X and along Y.
MODES = [
    (1.1342, 0.0661, 1295.9407), (0.8824, 0.6258, 188.492), (0.7875, 1483.6108, 2.8751),
    (0.7421, 177.2187, 123.0188), (0.7071, 93.6274, 75.2065), (0.6122, 6.0251, 7.1605),
    (0.5741, 0.1688, 13.207), (0.4763, 0.1297, 24.3447), (0.4504, 0.0095, 204.3789),
    (0.3959, 5.2263, 0.036), (0.3845, 0.002, 27.7282), (0.3467, 0.0063, 0.1023), (0.337, 0.1255, 83.8636),
    (0.3253, 0.0067, 3.2078), (0.3015, 1.5229, 18.368), (0.2793, 202.4169, 0.0719),
    (0.2776, 7.0801, 18.0573), (0.2662, 14.3145, 0.9902), (0.2567, 9.6316, 0.0246),
    (0.2512, 0.6538, 0.271), (0.2444, 20.8701, 0.0759), (0.2389, 0.0014, 0.657),
    (0.2227, 0.0045, 72.4041), (0.2202, 7.1716, 0.0917), (0.2184, 1.1018, 3.0744),
    (0.2132, 0.8334, 0.0604), (0.2045, 0.0761, 0.0645), (0.1992, 0.0038, 0.0), (0.197, 0.0829, 0.0187),
    (0.1956, 0.0006, 1.0038),
]  # fmt: skip


@pytest.mark.problem("Modes and spectra", "Spectrum of the Faenza school", "Its thesis")
def test_printed_spectrum_parameters(verify):
    shape = ntc2018.horizontal_shape(**SLV)
    verify("S, TB and TC", [shape.S, shape.TB, shape.TC], [1.169, 0.143, 0.430], abs=5e-4)
    assert approx([2.53], abs=0.0021) == [shape.TD]


@pytest.mark.parametrize(
    ("site", "expected"),
    [
        ((0.081, 2.395, 0.268), (1.2, 0.1279, 0.3836, 1.924, 0.0972, 0.2328)),
        ((0.102, 2.392, 0.277), (1.2, 0.1313, 0.3939, 2.008, 0.1224, 0.2928)),
        ((0.233, 2.480, 0.309), (1.1689, 0.1433, 0.4299, 2.532, 0.2723, 0.6754)),
        ((0.288, 2.539, 0.320), (1.1075, 0.1474, 0.4421, 2.752, 0.3190, 0.8098)),
    ],
)
def test_spectra_of_the_four_limit_states(site, expected):
    shape = ntc2018.horizontal_shape(*site, "B")
    found = (shape.S, shape.TB, shape.TC, shape.TD, *shape.acceleration(np.array([0.0, 0.3])))
    assert found == approx(expected, abs=5e-5)


def test_the_32_seismic_combinations():
    tables = building() | {"loads": {"dead": {"nodes": [{"node": "s1", "fz": -10}]}}}
    result = analyse(tables, "spectrum", spectrum=SLV, direction="xy", eccentricity=0.05, gravity="dead")
    assert result.component_names == ("gravity", "x", "eccentricity_x", "y", "eccentricity_y")
    assert sorted(map(tuple, result.combinations.tolist())) == sorted((1, *row) for row in COMBINATIONS)


@pytest.mark.parametrize(
    ("axis", "rule", "shear"),
    [(1, "cqc", 4208.9), (1, "srss", 3726.1), (2, "cqc", 2682.0), (2, "srss", 2456.5)],
)
@pytest.mark.problem("Modes and spectra", "The school's printed modes", "Combined outside femcore")
def test_base_shears_of_the_printed_modes(axis, rule, shear, verify):
    """One oscillator stands for each mode. The figures take g as 9.81, and are rounded to 0.1 kN."""
    modes = {f"mode{k}": (mode[0], mode[axis]) for k, mode in enumerate(MODES) if mode[axis]}
    tables = {
        "nodes": {name: [k, 0, 0] for k, name in enumerate(modes)},
        "supports": {name: ["uy", "uz"] for name in modes},
        "masses": {name: mass for name, (_, mass) in modes.items()},
        "springs": {name: {"ux": mass * (2 * np.pi / period) ** 2} for name, (period, mass) in modes.items()},
    }
    result = analyse(tables, "spectrum", spectrum=SLV, q=1.5, rule=rule, modes=len(modes))
    verify("CQC and SRSS base shears (kN)", result.peak.base_shear[0] * 9.81 / GRAVITY, shear, abs=0.05)
