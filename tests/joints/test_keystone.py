"""An arch that has spread hinges on one side of its keystone, and a push may move that hinge across."""

import numpy as np
import pytest
from joint_cases import masonry

import femcore

SITE = {"nominal_life": 50, "use_class": "II", "soil": "B", "topography": "T1"}
HAZARD = [[30, 0.058, 2.46, 0.27], [475, 0.18, 2.42, 0.32], [2475, 0.31, 2.46, 0.34]]


def nave(width, blocks, **keys):
    model, parts = masonry(modulus=1.5e6, friction=0.7), {"depth": 1, "material": "brick", "joint": "mortar"}
    for name, side in (("north", -1), ("south", 1)):
        pier = {"x": side * (3 + width / 2), "width": width, "height": 6, "courses": 6}
        model.add_blocks(name, pier=pier, **parts)
    ring = {"shape": "circular", "rise": 2.2, "thickness": 0.3, "fill": {"level": 7.2, "unit_weight": 12}}
    model.add_arch("vault", springings=["north", "south"], blocks=blocks, **ring, **parts)
    model.set_site(hazard=HAZARD, **SITE)
    push = {"set": "ntc2018", "spectrum": "SLV", "gravity": "dead", "second_order": True, "target": 0.3}
    model.add_analysis("push", "pushover", **push, **keys)
    model.add_analysis("verdict", "assessment", of="push")
    return model


@pytest.mark.parametrize("keys", [{}, {"stop_at_drop": 0.3}])
@pytest.mark.parametrize(("width", "blocks"), [(1.2, 17), (1.1, 11)])
def test_a_symmetric_nave_is_as_strong_each_way(width, blocks, keys):
    results = femcore.run(nave(width, blocks, **keys))
    runs, curves = results["push"].runs, results["verdict"].curves
    assert any((np.diff(run.base_shear[: run.step("peak")]) < 0).any() for run in runs.values())
    for name in [name for name in runs if "+x" in name]:
        there, back = runs[name], runs[name.replace("+x", "-x")]
        assert back.peak.base_shear == pytest.approx(there.peak.base_shear, rel=1e-3)
        assert back.ultimate.displacement == pytest.approx(there.ultimate.displacement, rel=0.03)
        assert 0.85 < back.multiplier / back.limit.multiplier < 1
    for name, run in runs.items():
        curve = curves[f"push {name}"]
        assert curve.du_star * curve.gamma == pytest.approx(run.ultimate.displacement)
