"""The scene of each kind of result."""

from typing import TYPE_CHECKING

import numpy as np

from femcore.errors import some
from femcore.model.resolved import ResolvedModel
from femcore.results import (
    EnvelopeResult,
    LimitResult,
    ModalResult,
    PushoverResult,
    Result,
    SpectrumResult,
    StaticResult,
)
from femcore.view import deformed, forces, geometry, shells, structure
from femcore.view.damage import Damage
from femcore.view.scene import GREY, TITLES, Scene, ViewError, figure
from femcore.view.situation import Nonlinear, Situation, chosen_step, mechanism_of, state_of

if TYPE_CHECKING:
    from femcore.view.request import Request


def draw_result(scene: Scene, model: ResolvedModel, result: Result, what: str, request: "Request") -> None:
    """Draw the picture ``what`` of a result, and complete the scene's title."""
    if not isinstance(result, ModalResult):
        request.refuse(f"{scene.title!r}, which is not a modal analysis", "mode")
    if not isinstance(result, PushoverResult):
        request.refuse(f"{scene.title!r}, which is not a pushover", "step")
    if isinstance(result, ModalResult):
        _modal(scene, model, result, 1 if request.mode is None else request.mode, request.swing)
        return
    if what in shells.PICTURES:
        _contours(scene, model, result, what, request)
        return
    if isinstance(result, EnvelopeResult):
        _envelope(scene, model, result, what, request.scale)
    elif isinstance(result, SpectrumResult):
        _spectrum(scene, model, result, what, request.scale)
    elif isinstance(result, Nonlinear):
        if what == "hinges" and isinstance(result, LimitResult):
            what = "mechanism"
        if what == "mechanism" and result.mechanism is not None:
            request.refuse("a mechanism", "step")
            situation = mechanism_of(model, result, result.mechanism, request.swing)
            _describe(scene, situation)
            deformed.draw_mechanism(scene, model, situation)
        else:
            _state(scene, model, result, what, request)
    if model.blockwork and what == "deformed" and isinstance(result, EnvelopeResult | SpectrumResult):
        scene.captions.append("Blocks are moved with their centroids, and not turned")
    scene.title += ": joint states" if what == "hinges" and model.blockwork else f": {TITLES[what]}"


def _contours(scene: Scene, model: ResolvedModel, result: Result, what: str, request: "Request") -> None:
    request.refuse("a contour", "scale")
    if isinstance(result, SpectrumResult):
        scene.alerts.append(_seismic_envelope(result))
        states = result.envelope.shell_states(result.shell_layout)
    elif isinstance(result, EnvelopeResult):
        scene.alerts.append(_static_envelope(result))
        states = result.shells
    else:
        assert isinstance(result, StaticResult | PushoverResult)
        _describe(scene, state_of(model, result, request.step, scene.title, request.memo))
        states = result.shells
        if states is not None and isinstance(result, PushoverResult):
            states = states.at(chosen_step(result, request.step)[0])
    assert states is not None
    if request.surface is None:
        structure.draw_outline(scene, model, GREY, 2)
    shells.draw_contours(scene, model, what, states, request.surface)
    scene.title += f": {what.replace('_', ' ')}" + (f" in {request.surface}" if request.surface else "")


def _static_envelope(result: EnvelopeResult) -> str:
    return f"Envelope of {some(result.loads, 5)}: not a state of equilibrium"


def _seismic_envelope(result: SpectrumResult) -> str:
    gravity = "with" if "gravity" in result.component_names else "without"
    return (
        f"Envelope of {len(result.combinations)} combinations, {gravity} gravity: not a state of equilibrium"
    )


def _describe(scene: Scene, situation: Situation) -> None:
    scene.captions += situation.captions
    scene.alerts += situation.alerts


def _state(scene: Scene, model: ResolvedModel, result: Nonlinear, what: str, request: "Request") -> None:
    situation = state_of(model, result, request.step, scene.title, request.memo)
    movement = situation.movement
    if what in ("thrust", "stress"):
        request.size_thrust_picture(situation)
    _describe(scene, situation)
    if what in ("thrust", "stress"):
        deformed.draw_situation(scene, model, situation, stresses=what == "stress")
    elif what == "deformed" and movement is not None:
        deformed.draw_displacements(scene, model, movement, request.scale)
    elif what in ("hinges", "damage") and movement is not None:
        situation.factor = deformed.magnification(model, movement, request.scale)
        marked = (
            "The worst state at each member end" if model.blockwork is None else "The state of each joint"
        )
        damage = None
        if isinstance(result, PushoverResult) and result.panels is not None:
            damage = Damage.at(result, chosen_step(result, request.step)[0])
            marked = "The state of each panel"
        deformed.draw_situation(scene, model, situation, damage=damage)
        scene.captions.append(f"{marked}; displacements drawn × {situation.factor:g}")
        if isinstance(result, PushoverResult):
            states = result.hinge_states[chosen_step(result, request.step)[0]]
            deformed.draw_hinges(scene, model, movement, states, situation.factor)
            if (states < 0).all() and model.blockwork is None:
                scene.alerts.append("This model has no hinges")
    elif situation.diagrams is not None:
        diagrams = situation.diagrams
        forces.draw_diagrams(
            scene, model, what, diagrams.start, diagrams.x, diagrams.forces[None], request.scale
        )
    elif isinstance(result, LimitResult) and result.member_forces is not None:
        forces.draw_end_forces(scene, model, what, result.member_forces[None], request.scale)


def _envelope(
    scene: Scene, model: ResolvedModel, result: EnvelopeResult, what: str, scale: float | None
) -> None:
    scene.alerts.append(_static_envelope(result))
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
        scene.alerts.append(_seismic_envelope(result))
        forces.draw_end_forces(scene, model, what, result.envelope.member_forces, scale)


def _modal(scene: Scene, model: ResolvedModel, result: ModalResult, mode: int, scale: float | None) -> None:
    if not 1 <= mode <= len(result.periods):
        raise ViewError(f"{scene.title!r} has no mode {mode}. Choose from 1 to {len(result.periods)}.")
    ratios = result.mass_ratios[mode - 1]
    directions = {"x": 0, "z": 2} if model.plane else {"x": 0, "y": 1, "z": 2, "about z": 5}
    shares = ", ".join(f"{name} {100 * ratios[index]:.1f} %" for name, index in directions.items())
    scene.title += f": mode {mode}, T = {figure(result.periods[mode - 1])} s"
    scene.captions.append(f"Participating mass: {shares}")
    if model.members.names:
        scene.captions.append("Members are interpolated between the nodes")
    deformed.draw_mode(scene, model, result.shapes[mode - 1], scale)
