"""The 6 x 4 x 4 benchmark frame against base shears computed with OpenSeesPy 3.7.1."""

import frame_model
import pytest

import femcore


@pytest.mark.parametrize(("job", "base_shear"), [("pushover", 8334.8), ("plastic", 6971.2)])
@pytest.mark.problem(
    "Pushover and limit analysis", "Space frame of 372 members, hardening and plastic", "OpenSeesPy 3.7.1"
)
def test_final_base_shear(job, base_shear, verify):
    result = femcore.run(femcore.Model.from_dict(frame_model.frame(6, 4, 4, job)))[job]
    assert result.status == "target"
    assert result.displacement[-1] == pytest.approx(0.256)
    verify("Base shear at 2 % drift (kN)", result.base_shear[-1], base_shear, rel=1e-3)
    assert result.residual.max() < 1e-6
