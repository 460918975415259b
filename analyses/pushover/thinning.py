"""Keeping only some steps of a finished push. Its events, capacities and sub-curves stay whole."""

from dataclasses import replace
from typing import Any

import numpy as np

from femcore.arrays import Integers
from femcore.results.records import PushoverResult, Result, ResultSet

_OWN = (
    "displacement",
    "base_shear",
    "residual",
    "displacements",
    "member_forces",
    "hinge_deformations",
    "hinge_states",
    "chord_rotations",
)
_PANELS = ("compression", "shear", "moment_strengths", "strengths", "modes", "drift", "states")


def chosen_steps(push: PushoverResult, count: int) -> Integers:
    """Gravity, the peak, the ultimate point, the last step and both ends of every drop; then, up to
    ``count``, whichever step lies furthest from the curve through those chosen so far."""
    last = len(push.displacement) - 1
    chosen = {0, last}
    for event in push.events:
        if event.kind in ("peak", "mechanism"):
            chosen.add(event.step)
        elif event.kind == "ultimate":
            chosen |= {push.step("ultimate"), event.step}
        elif event.kind == "drop":
            chosen |= {event.step, event.step + 1}
    chosen.add(push.step("ultimate") if push.ultimate else last)
    curve = np.array([axis / (np.abs(axis).max() or 1.0) for axis in (push.displacement, push.base_shear)])
    way = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(curve), axis=0) + 1e-12))
    while len(chosen) < min(count, last + 1):
        steps = np.array(sorted(chosen))
        errors = np.linalg.norm([axis - np.interp(way, way[steps], axis[steps]) for axis in curve], axis=0)
        errors += 1e-6 * np.abs(way[:, None] - way[steps]).min(axis=1)  # spread them along a straight line
        errors[steps] = -1.0
        chosen.add(int(np.argmax(errors)))
    return np.array(sorted(chosen))


def _thinned(push: PushoverResult, count: int) -> PushoverResult:
    if push.no_tension is not None:
        push = replace(push, no_tension=_thinned(push.no_tension, count))
    if len(push.displacement) <= count:
        return push
    steps = chosen_steps(push, count)
    changes: dict[str, Any] = {name: getattr(push, name)[steps] for name in _OWN}
    if len(push.forces) > 1:
        changes["forces"] = push.forces[steps]
    if push.panels is not None:
        changes["panels"] = replace(push.panels, **{n: getattr(push.panels, n)[steps] for n in _PANELS})
    for name in ("joints", "soil", "shells"):
        if (states := getattr(push, name)) is not None:
            changes[name] = states.at(steps)
    events = tuple(replace(event, step=int(np.searchsorted(steps, event.step))) for event in push.events)
    note = (
        f"{len(steps)} of the {len(push.displacement)} steps are kept, with a worst residual of "
        f"{push.residual.max():.0e} over all. The sub-curves have every point, and assessments used them all."
    )
    return replace(push, events=events, notes=(*push.notes, note), **changes)


def thinned(result: Result, count: int) -> Result:
    """A push, or each of a set, with about ``count`` steps."""
    if isinstance(result, ResultSet):
        runs = {name: run for name, run in result.runs.items() if isinstance(run, PushoverResult)}
        return replace(result, runs={name: _thinned(run, count) for name, run in runs.items()})
    assert isinstance(result, PushoverResult)
    return _thinned(result, count)
