"""The benchmark's answers and its verdicts. Nothing here is timed."""

import frame
import pytest
from frame import Timing

TINY = (3, 2, 3)


@pytest.fixture(scope="module")
def peer():
    module, why_not = frame.load_peer()
    if module is None:
        pytest.skip(f"OpenSeesPy does not import: {why_not}")
    return module


@pytest.mark.parametrize("job", ["static", "modal", "pushover"])
def test_a_tiny_frame_agrees_with_opensees(peer, job):
    ours, theirs = frame.run_femcore(TINY, job), frame.run_peer(peer, TINY, job)
    assert (ours.stopped, theirs.stopped) == ("", "")
    assert ours.answer == pytest.approx(theirs.answer, rel=1e-3)


def test_one_plastic_storey_carries_its_collapse_load():
    # Two portals hinge at their column feet and, the beams being weaker, at the beam ends.
    ours = frame.run_femcore((1, 1, 1), "plastic")
    assert not ours.stopped
    assert ours.answer == pytest.approx(4 * (400 + 250) / 3.2, rel=1e-6)


def test_without_the_peer_the_recorded_answers_are_checked(monkeypatch, capsys):
    monkeypatch.setattr(frame, "load_peer", lambda: (None, "absent"))
    assert frame.main(["--repeats", "1"]) == 0
    printed = capsys.readouterr().out
    assert "OpenSeesPy is not installed" in printed
    assert "The answers agree to 0.1 %: static, modal, pushover, plastic." in printed


def test_a_wrong_answer_fails_the_run(monkeypatch, capsys):
    monkeypatch.setattr(frame, "load_peer", lambda: (None, "absent"))
    monkeypatch.setitem(frame.RECORDED[6, 4, 4], "static", 6.43)
    assert frame.main(["--jobs", "static", "--repeats", "1"]) == 1
    printed = capsys.readouterr().out
    assert "FAILED static" in printed
    assert "agree" not in printed


def test_a_run_that_stops_gives_no_ratio_and_only_ours_is_a_fault():
    finished, stopped = Timing(100.0, 1.0), Timing(80.0, 20.0, "stopped")
    assert frame.table_row("plastic", finished, stopped, None).endswith("| 80 (stopped) | - | 1 | 20 | - |")
    assert not frame.faults("plastic", finished, stopped, 100.0)
    assert frame.faults("plastic", stopped, None, None)
    assert frame.faults("plastic", finished, Timing(100.2, 1.0), None)
