"""From what the user asks to see, to a scene."""

import math
from dataclasses import dataclass

import numpy as np

from femcore.arrays import SECTION_FORCES
from femcore.errors import some
from femcore.model import Model
from femcore.model.resolved import ResolvedModel
from femcore.results import (
    EnvelopeResult,
    ModalResult,
    PushoverResult,
    Result,
    Results,
    SpectrumResult,
    StaticResult,
)
from femcore.results.lookup import unknown
from femcore.view import deformed, forces, geometry, structure
from femcore.view.scene import Scene, ViewError, figure

_STATES = ("deformed", *SECTION_FORCES)
_OFFERS: dict[type, tuple[str, ...]] = {  # the first is the default
    StaticResult: _STATES,
    EnvelopeResult: ("my", *(what for what in _STATES if what != "my")),
    SpectrumResult: _STATES,
    ModalResult: ("mode",),
    PushoverResult: ("hinges", "curve", *_STATES),
}
SUBJECTS = ("model", "deformed", "mode", "hinges", "curve", *SECTION_FORCES)

Run = tuple[tuple[str, ...], Result]


@dataclass(frozen=True)
class Request:
    """The options of ``femcore.view.show``."""

    what: str | None = None
    analysis: str | None = None
    run: str | None = None
    mode: int | None = None
    step: int | str | None = None
    scale: float | None = None
    labels: bool = False
    axes: bool = False

    def __post_init__(self) -> None:
        if self.what is not None and self.what not in SUBJECTS:
            raise ViewError(f"There is no picture called {self.what!r}. Choose from: {', '.join(SUBJECTS)}.")
        if self.scale is not None and not (math.isfinite(self.scale) and self.scale >= 0):
            raise ViewError(f"The scale is {self.scale}. Give a finite number, zero or more.")

    @property
    def subject(self) -> str | None:
        """What to show, if the options say; None leaves it to the analysis."""
        if self.what is not None:
            return self.what
        if self.mode is not None:
            return "mode"
        if self.step is not None:
            return "hinges"
        return "model" if self.analysis is None and self.run is None else None

    def refuse(self, picture: str, *options: str) -> None:
        """Raise if one of ``options`` was given, since it would have no effect on ``picture``."""
        for option in options:
            if getattr(self, option) is not None and getattr(self, option) is not False:
                raise ViewError(f"The option `{option}` does not apply to {picture}. Leave it out.")


def matching_runs(source: Model | Results, request: Request) -> list[Run]:
    """The runs that fit the request, in the model's order; there is at least one."""
    if not isinstance(source, Results):
        raise ViewError("A model that has not been run has no results. Run it, and view the result file.")
    runs = list(source.runs())
    if request.analysis is not None:
        if request.analysis not in source:
            raise unknown("analysis", request.analysis, list(source))
        runs = [run for run in runs if run[0][0] == request.analysis]
    if request.run is not None:
        names = list(dict.fromkeys(name for run in runs for name in run[0][1:]))
        if request.run not in names:
            raise unknown("run", request.run, names)
        runs = [run for run in runs if run[0][1:] == (request.run,)]
    subject = request.subject
    able = [run for run in runs if subject is None or subject in _OFFERS[type(run[1])]]
    if not able:
        offered = dict.fromkeys(what for run in runs for what in _OFFERS[type(run[1])])
        holder = "these results" if request.analysis is None else f"analysis {request.analysis!r}"
        raise ViewError(f"There is no {subject!r} in {holder}. Show: {some(['model', *offered], 20)}.")
    if request.step is not None:
        return [run for run in able if isinstance(run[1], PushoverResult)] or able
    return able


def build_scene(source: Model | Results, request: Request) -> Scene:
    """The scene for anything but capacity curves. Of several runs that fit, the first is drawn."""
    model = source.resolved if isinstance(source, Results) else source.resolve()
    if request.subject == "model":
        request.refuse("the model", "analysis", "run", "mode", "step", "scale")
        scene = Scene(
            source.title if isinstance(source, Results) else source.title or source.name, model.plane
        )
        structure.draw_model(scene, model)
    else:
        names, result = matching_runs(source, request)[0]
        what = request.subject or _OFFERS[type(result)][0]
        scene = Scene(" / ".join(names), model.plane)
        _draw_result(scene, model, result, what, request)
    if request.labels:
        structure.draw_names(scene, model)
    if request.axes:
        structure.draw_local_axes(scene, model)
    return scene


def _draw_result(scene: Scene, model: ResolvedModel, result: Result, what: str, request: Request) -> None:
    if not isinstance(result, ModalResult):
        request.refuse(f"{scene.title!r}, which is not a modal analysis", "mode")
    if not isinstance(result, PushoverResult):
        request.refuse(f"{scene.title!r}, which is not a pushover", "step")
    if isinstance(result, ModalResult):
        _modal(scene, model, result, 1 if request.mode is None else request.mode, request.scale)
        return
    if isinstance(result, StaticResult):
        _static(scene, model, result, what, request.scale)
    elif isinstance(result, EnvelopeResult):
        _envelope(scene, model, result, what, request.scale)
    elif isinstance(result, SpectrumResult):
        _spectrum(scene, model, result, what, request.scale)
    elif isinstance(result, PushoverResult):
        _pushover(scene, model, result, what, request)
    scene.title += ": " + {"deformed": "deformed shape", "hinges": "hinge states", **forces.NAMES}[what]


def _static(scene: Scene, model: ResolvedModel, result: StaticResult, what: str, scale: float | None) -> None:
    nodes, diagrams = result.displacements, result.diagrams
    if nodes is None or diagrams is None:
        raise ViewError(f"{scene.title!r} has no state to draw: it ended {result.status}. {result.message}")
    scene.captions.append(f"Load {result.load}, {'second' if result.second_order else 'first'} order")
    if what == "deformed":
        deformed.draw_displacements(scene, model, geometry.exact(nodes, diagrams), scale)
    else:
        forces.draw_diagrams(scene, model, what, diagrams.start, diagrams.x, diagrams.forces[None], scale)


def _envelope(
    scene: Scene, model: ResolvedModel, result: EnvelopeResult, what: str, scale: float | None
) -> None:
    scene.alerts.append(f"Envelope of {some(result.loads, 5)}: not a state of equilibrium")
    if what == "deformed":
        least, greatest = result.displacements
        nodes = np.where(-least > greatest, least, greatest)
        deformed.draw_displacements(scene, model, geometry.straight(model, nodes), scale)
        scene.captions.append("The larger bound of each component at the nodes, joined by straight lines")
    else:
        forces.draw_diagrams(scene, model, what, result.start, result.x, result.forces, scale)


def _spectrum(
    scene: Scene, model: ResolvedModel, result: SpectrumResult, what: str, scale: float | None
) -> None:
    if what == "deformed":
        scene.alerts.append("Envelope of unsigned seismic peaks, which do not occur together")
        deformed.draw_displacements(scene, model, geometry.straight(model, result.peak.displacements), scale)
        if any(factor != 1 for factor in result.mu_d.values()):
            factors = ", ".join(f"{factor:.3g} in {direction}" for direction, factor in result.mu_d.items())
            scene.captions.append(f"Displacements include μd = {factors}")
    else:
        gravity = "with" if "gravity" in result.component_names else "without"
        count = len(result.combinations)
        scene.alerts.append(
            f"Envelope of {count} combinations, {gravity} gravity: not a state of equilibrium"
        )
        forces.draw_end_forces(scene, model, what, result.envelope.member_forces, scale)


def _modal(scene: Scene, model: ResolvedModel, result: ModalResult, mode: int, scale: float | None) -> None:
    if not 1 <= mode <= len(result.periods):
        raise ViewError(f"{scene.title!r} has no mode {mode}. Choose from 1 to {len(result.periods)}.")
    ratios = result.mass_ratios[mode - 1]
    directions = {"x": 0, "z": 2} if model.plane else {"x": 0, "y": 1, "z": 2, "about z": 5}
    shares = ", ".join(f"{name} {100 * ratios[index]:.1f} %" for name, index in directions.items())
    scene.title += f": mode {mode}, T = {figure(result.periods[mode - 1])} s"
    scene.captions += [f"Participating mass: {shares}", "Members are interpolated between the nodes"]
    deformed.draw_mode(scene, model, result.shapes[mode - 1], scale)


def _pushover(
    scene: Scene, model: ResolvedModel, result: PushoverResult, what: str, request: Request
) -> None:
    from femcore.analyses.pushover import diagrams_at

    which = request.step
    if which is None:
        which = "last" if result.ultimate is None else "ultimate"
    step = result.step(which)
    name = f" ({which})" if isinstance(which, str) else ""
    point = {"peak": result.peak, "ultimate": result.ultimate}.get(str(which))
    if point is not None and not math.isclose(point.displacement, result.displacement[step], rel_tol=1e-6):
        name = f" (the last before the {which})"
    scene.captions.append(
        f"Step {step} of {len(result.displacement) - 1}{name}:"
        f" displacement {figure(result.displacement[step])} {model.scale.length},"
        f" base shear {figure(result.base_shear[step])} {model.scale.force} along {result.direction}"
    )
    if result.status == "not_converged":
        scene.alerts.append("NOT CONVERGED: the last step of this run is not a capacity")
    diagrams = diagrams_at(model, result, step)
    movement = geometry.exact(result.displacements[step], diagrams)
    if what == "hinges":
        deformed.draw_hinges(scene, model, movement, result.hinge_states[step], request.scale)
    elif what == "deformed":
        deformed.draw_displacements(scene, model, movement, request.scale)
    else:
        states = diagrams.forces[None]
        forces.draw_diagrams(scene, model, what, diagrams.start, diagrams.x, states, request.scale)
