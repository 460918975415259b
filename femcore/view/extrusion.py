"""Members with their sections, and shells with their thickness, as solids."""

import numpy as np

from femcore.arrays import Floats
from femcore.model.resolved import ResolvedModel, Section
from femcore.model.resolved_shells import shell_corners
from femcore.view import geometry
from femcore.view.blocks import draw_prisms
from femcore.view.scene import PALE, STONE, Scene

_MOST_CORNERS = 16


def _ring(section: Section) -> Floats:
    """The outline as (y, z); without one, the rectangle that has the section's area and ``Iy``."""
    if section.outline:
        ring = np.array(section.outline[0])
        return ring[:: -(-len(ring) // _MOST_CORNERS)] if len(ring) > 2 * _MOST_CORNERS else ring
    depth = np.sqrt(12 * section.Iy / section.A) if np.isfinite(section.Iy) else np.sqrt(section.A)
    return np.asarray(np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * [section.A / depth / 2, depth / 2])


def draw_sections(scene: Scene, model: ResolvedModel) -> None:
    """Add the solids to a picture of the model."""
    members, ends = model.members, geometry.axis_ends(model)
    shown = geometry.drawn_as_lines(model)
    for shaped, colour, legend in ((True, STONE, "section"), (False, PALE, "rectangle with its A and Iy")):
        prisms: list[Floats] = []
        for number, section in enumerate(model.sections):
            own = shown & (members.section == number)
            if bool(section.outline) == shaped and own.any():
                prisms += list(ends[own, :, None] + (_ring(section) @ members.axes[own, 1:])[:, None])
        draw_prisms(scene, prisms, colour, legend)
    if (shells := model.shells) is not None:
        half = (shells.thickness[:, None] * shells.axes[:, 2] / 2)[:, None]
        corners = shell_corners(model.coordinates, shells.nodes)
        draw_prisms(scene, list(np.stack([corners - half, corners + half], axis=1)), "#BCE0F5", "shell")
