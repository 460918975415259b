"""A picture that moves: the steps of a pushover, or the swing of a mode or a mechanism."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from femcore.model import Model
from femcore.results import ModalResult, PushoverResult, Results
from femcore.view import deformed, geometry
from femcore.view.request import Request, build_scene, first_run, model_of, subject_of
from femcore.view.scene import Scene
from femcore.view.situation import chosen_step

_PHASES = 24
_DISPLACED = ("deformed", "hinges", "damage")


@dataclass(frozen=True)
class Reel:
    """Frames that are built on demand. Those of a ``push`` are its steps, all to one scale."""

    count: int
    scene: Callable[[int], Scene]
    first: int = 0  # the one to show at the start
    push: PushoverResult | None = None

    def spread(self, most: int) -> list[int]:
        """About ``most`` frames, evenly along a curve's length, with its peak and its ultimate point."""
        if self.count <= most:
            return list(range(self.count))
        way, landmarks = np.arange(self.count, dtype=float), {0, self.first, self.count - 1}
        if (push := self.push) is not None:
            curve = np.array(
                [axis / (np.abs(axis).max() or 1.0) for axis in (push.displacement, push.base_shear)]
            )
            way = np.append(0.0, np.cumsum(np.linalg.norm(np.diff(curve), axis=0)))
            landmarks.add(push.step("peak") if push.peak else 0)
        even = np.searchsorted(way, np.linspace(0, way[-1], most - 2)).clip(0, self.count - 1)
        return sorted(landmarks.union(even.tolist()))


def reel_of(source: Model | Results, request: Request) -> Reel:
    """The frames of a picture in three dimensions; just one if it does not move."""
    what = subject_of(source, request)
    result = first_run(source, request)[1] if isinstance(source, Results) and what != "model" else None
    if isinstance(result, ModalResult) or what == "mechanism":
        swings = [
            math.cos(math.tau * k / _PHASES) if what == "mode" else 1 - k / (_PHASES - 1)
            for k in range(_PHASES)
        ]
        swings = swings if what == "mode" else swings[::-1]
        return Reel(
            _PHASES, lambda k: build_scene(source, replace(request, phase=swings[k])), swings.index(1)
        )
    if not isinstance(result, PushoverResult) or not len(result.displacement):
        return Reel(1, lambda _: build_scene(source, request))
    first, marked = chosen_step(result, request.step)[0], request.step
    if request.scale is None and what in _DISPLACED:
        model = model_of(source, request)[0]
        furthest = result.displacements[np.argmax(np.abs(result.displacement))]
        movement = geometry.rigid(model, furthest)
        request = replace(request, scale=deformed.magnification(model, movement, None))
    return Reel(
        len(result.displacement),
        lambda k: build_scene(source, replace(request, step=marked if k == first else k)),
        first,
        result,
    )
