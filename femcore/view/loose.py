"""How a model that is refused as a mechanism moves."""

import numpy as np

from femcore.errors import MechanismError, some
from femcore.model.resolved import ResolvedModel
from femcore.view import deformed, geometry
from femcore.view.scene import VERMILION, Labels, Markers, Scene

_MOST_NAMED = 12


def refusal_of(model: ResolvedModel) -> MechanismError | None:
    """Why the model cannot be solved, if it is for a free motion."""
    from femcore.analyses.workspace import Workspace

    try:
        if model.node_names:
            Workspace(model)
    except MechanismError as error:
        return error
    return None


def draw_free_motion(scene: Scene, model: ResolvedModel, refusal: MechanismError, scale: float) -> None:
    """Draw the motion over the structure at rest, and name the nodes that move most."""
    assert refusal.motion is not None
    nodes = np.array(refusal.motion).reshape(-1, 6)
    moving = (f"{node} ({', '.join(freedoms)})" for node, freedoms in refusal.moving.items())
    scene.title += ": free motion"
    scene.alerts.append(f"This model is a mechanism, and cannot be solved. Moving: {some(moving, 6)}")
    deformed.draw_mode(scene, model, nodes, scale)
    names = list(refusal.moving)[:_MOST_NAMED]
    points = model.coordinates[[model.node_names.index(name) for name in names]]
    scene.add(Markers(points, "sphere", geometry.symbol_size(model), VERMILION, "moves freely"))
    scene.add(Labels(points, names, VERMILION))
