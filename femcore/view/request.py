"""From what the user asks to see, to a scene."""

import math
from dataclasses import dataclass, field

from femcore.arrays import SECTION_FORCES
from femcore.errors import some
from femcore.model import Model
from femcore.model.resolved import ResolvedModel
from femcore.results import (
    EnvelopeResult,
    LimitResult,
    ModalResult,
    PushoverResult,
    Result,
    Results,
    StaticResult,
)
from femcore.results.finding import Finding
from femcore.results.lookup import unknown
from femcore.view import extrusion, loads, loose, shells, structure
from femcore.view.result_scenes import draw_result
from femcore.view.scene import Scene, ViewError
from femcore.view.situation import Memo, Situation

SOLID_TOO = ("thrust", "mechanism", "damage")
UNSOLVED = ("model", "elevation", "walls")  # these need no results
FLAT = (
    "curve",
    "elevation",
    "walls",
    *SOLID_TOO,
    "thrust_range",
    "joints",
    "spreading",
    "piles",
    "beds",
    "soil_curves",
    "spectra",
    "performance",
)  # drawn by matplotlib
SUBJECTS = ("model", "deformed", "mode", "hinges", *SECTION_FORCES, *shells.PICTURES, "stress", *FLAT)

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
    arch: str | None = None
    solid: bool = False
    no_tension: bool = False
    wall: str | None = None
    surface: str | None = None
    sections: bool = False
    load: str | None = None
    phase: float = 1.0  # how far a mode or a mechanism has swung, in an animation
    memo: Memo = field(default_factory=dict, compare=False)

    @property
    def swing(self) -> float:
        """The factor on the usual size of a mode or a mechanism."""
        return self.phase * (1.0 if self.scale is None else self.scale)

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
        if self.sections or self.load is not None:
            return "model"
        if self.mode is not None:
            return "mode"
        if self.wall is not None:
            return "walls" if (self.analysis, self.run, self.step) == (None, None, None) else "damage"
        if self.step is not None:
            return "hinges"
        if self.analysis is None and self.run is None and not self.no_tension:
            return "model" if self.arch is None else "elevation"
        return None

    def refuse(self, picture: str, *options: str) -> None:
        """Raise if one of ``options`` was given, since it would have no effect on ``picture``."""
        for option in options:
            if getattr(self, option) is not None and getattr(self, option) is not False:
                raise ViewError(f"The option `{option}` does not apply to {picture}. Leave it out.")

    def size_thrust_picture(self, situation: Situation) -> None:
        """A thrust line is drawn on the geometry that is in equilibrium, unless ``scale`` says otherwise."""
        if situation.movement is None:
            self.refuse("the forces at collapse, which have no displacements", "scale")
            return
        situation.factor = float(situation.movement.finite) if self.scale is None else self.scale
        if situation.factor:
            situation.captions.append(f"Displacements drawn × {situation.factor:g}")


def offers(model: ResolvedModel, result: Result) -> tuple[str, ...]:
    """The pictures of a result. The first is the default."""
    if isinstance(result, Finding):
        return result.pictures()
    diagrams = SECTION_FORCES if model.members.names else ()
    contours = shells.PICTURES if getattr(result, "shells", None) else ()
    if isinstance(result, ModalResult):
        return ("mode",)
    if isinstance(result, EnvelopeResult):
        return tuple(dict.fromkeys((*diagrams[4:5], "deformed", *diagrams, *contours)))
    if not isinstance(result, StaticResult | PushoverResult | LimitResult):
        return ("deformed", *diagrams, *contours)
    moves = ("mechanism",) * (result.mechanism is not None)
    joints: tuple[str, ...] = ()
    if result.joints is not None and result.joints.forces.size:
        joints = ("thrust", *["joints"] * bool(result.joints.layout.arches), "hinges", "stress")
    if isinstance(result, LimitResult):
        ranged = any(arch.at_least_thrust or arch.at_greatest_thrust for arch in result.arches.values())
        found = [*moves, *joints, *["thrust_range"] * ranged, *["hinges"] * len(moves)]
        found += diagrams if result.member_forces is not None else ()
    elif isinstance(result, PushoverResult):
        found = [*(moves if not len(result.displacement) else joints), "hinges", "curve", "deformed", *moves]
        found = ["damage"] * (result.panels is not None and len(result.displacement) > 0) + found
        found += diagrams
    else:
        spreads = result.spreading is not None and len(result.spreading.share) and result.spreading.thrusts
        found = [*joints, *moves, "deformed", *["spreading"] * bool(spreads), *diagrams]
    if not isinstance(result, LimitResult) and (soil := result.soil) is not None:
        found += ["piles"] * bool(soil.pile_names) + ["beds"] * bool(soil.bed_names)
    return tuple(dict.fromkeys([*found, *contours]))


def matching_runs(source: Model | Results, request: Request) -> list[Run]:
    """The runs that fit the request, in the model's order; there is at least one."""
    if not isinstance(source, Results):
        raise ViewError("A model that has not been run has no results. Run it, and view the result file.")
    runs = list(source.runs())
    if request.analysis is not None:
        if request.analysis not in source:
            raise unknown("analysis", request.analysis, list(source))
        runs = [run for run in runs if run[0][0] == request.analysis]
    assessed = [
        run
        for run in runs
        if any(request.run in getattr(run[1], key, ()) for key in ("curves", "mechanisms"))
    ]
    if assessed:
        runs = assessed
    elif request.run is not None:
        names = list(dict.fromkeys(name for run in runs for name in run[0][1:]))
        if request.run not in names:
            raise unknown("run", request.run, names)
        runs = [run for run in runs if run[0][1:] == (request.run,)]
    holder = "these results" if request.analysis is None else f"analysis {request.analysis!r}"
    if request.no_tension:
        runs = [(names, other) for names, run in runs if (other := getattr(run, "no_tension", None))]
        if not runs:
            raise ViewError(f"There is no run without joint tension in {holder}. Leave out `no_tension`.")
    subject, pictures = (
        request.subject,
        [offers(source.resolved.behind(names[0]), result) for names, result in runs],
    )
    able = [run for run, own in zip(runs, pictures, strict=True) if own and subject in (None, *own)]
    if not able:
        offered = dict.fromkeys(what for own in pictures for what in own)
        missing = "nothing to draw" if subject is None else f"no {subject!r}"
        unsolved = ["model", *["walls"] * source.resolved.has_panels]
        raise ViewError(f"There is {missing} in {holder}. Show: {some([*unsolved, *offered], 20)}.")
    if request.step is not None:
        return [run for run in able if isinstance(run[1], PushoverResult)] or able
    return able


def first_run(source: Model | Results, request: Request) -> tuple[str, Result]:
    """The result to draw, and its name."""
    names, result = matching_runs(source, request)[0]
    return " / ".join(names) + ", without joint tension" * request.no_tension, result


def model_of(source: Model | Results, request: Request) -> tuple[ResolvedModel, str]:
    """The model, or the variant behind the chosen analysis, as arrays; and its title."""
    solved = isinstance(source, Results)
    model = source.resolved if isinstance(source, Results) else source.resolve()
    title, analysis = source.title or getattr(source, "name", ""), request.analysis
    if not solved and request.subject == "mechanism" and analysis is not None:
        model = model.behind(analysis)
    elif solved and request.subject not in UNSOLVED:
        analysis = matching_runs(source, request)[0][0][0]
    elif request.subject in UNSOLVED and analysis is not None:
        variant = getattr(model.analyses.get(analysis), "variant", None)
        if variant is None:
            request.refuse("the model, unless that analysis runs on a variant", "analysis")
        title += f", variant {variant}"
    return model if analysis is None else model.behind(analysis), title


def subject_of(source: Model | Results, request: Request) -> str:
    """What is drawn: as the options say, or else the first picture that the chosen result offers."""
    model = model_of(source, request)[0]
    if not model.node_names and request.subject in UNSOLVED:
        runs = source.runs() if isinstance(source, Results) else ()
        pictures = [picture for _, result in runs for picture in offers(model, result)]
        if request.what is not None or not pictures:
            others = (
                f" Show: {some(dict.fromkeys(pictures))}." if pictures else " Run it, and view the results."
            )
            raise ViewError(f"The model has no nodes to draw.{others}")
        return pictures[0]
    return request.subject or offers(model, first_run(source, request)[1])[0]


def build_scene(source: Model | Results, request: Request) -> Scene:
    """The scene for anything but a flat picture. Of several runs that fit, the first is drawn."""
    model, title = model_of(source, request)
    what = subject_of(source, request)
    request.refuse("a picture in three dimensions", "arch", "wall")
    if what not in shells.PICTURES:
        request.refuse(f"the picture {what!r}, which is no contour of shells", "surface")
    if what not in SOLID_TOO:
        request.refuse(f"the picture {what!r}, which is solid already", "solid")
    scene = Scene(title, model.plane)
    if model.blockwork is not None and what not in SECTION_FORCES:  # solids need an oblique view
        along = next((arch.along for arch in model.blockwork.arches.values()), (1.0, 0.0))
        scene.plane, scene.turn = None, math.atan2(along[1], along[0])
    if what == "model":
        request.refuse("the model", "run", "mode", "step", "scale", "no_tension")
        structure.draw_model(scene, model)
        if request.sections:
            extrusion.draw_sections(scene, model)
        if request.load is not None:
            loads.draw_loads(scene, model, request.load)
    elif what == "mechanism" and isinstance(source, Model):
        request.refuse("a free motion", "run", "mode", "step", "no_tension", "sections", "load")
        if id(model) not in request.memo:
            request.memo[id(model)] = loose.refusal_of(model)
        if (refusal := request.memo[id(model)]) is None:
            raise ViewError(
                "This model has no free motion. For how it collapses, run it and view the results."
            )
        loose.draw_free_motion(scene, model, refusal, request.swing)
    else:
        request.refuse(f"the picture {what!r}, only to the model", "sections", "load")
        scene.title, result = first_run(source, request)
        draw_result(scene, model, result, what, request)
    if request.surface is not None:
        request.refuse("one surface", "labels")
        if request.axes:
            shells.draw_axes(scene, model, request.surface)
        return scene
    if request.labels:
        structure.draw_names(scene, model)
    if request.axes:
        structure.draw_local_axes(scene, model)
    return scene
