"""The loads of a case or a combination, as arrows on the model."""

import numpy as np

from femcore.arrays import Floats
from femcore.model.resolved import ResolvedModel
from femcore.model.resolved_shells import shell_corners
from femcore.results.lookup import unknown
from femcore.view import geometry
from femcore.view.scene import BLUE, GREEN, ORANGE, PURPLE, VERMILION, Scene, figure, segments

_ARROWS_PER_LOAD = 5


def _arrows(
    scene: Scene, tips: Floats, values: Floats, longest: float, colour: str, what: str, unit: str
) -> None:
    """Arrows that end at ``tips``, to one scale, which the legend gives."""
    sizes = np.linalg.norm(values, axis=1)
    seen = sizes > 1e-9 * sizes.max(initial=0)
    if not seen.any():
        return
    tips, way = tips[seen], values[seen] / sizes[seen, None]
    lengths = longest * sizes[seen, None] / sizes.max()
    side = np.cross(way, np.where(np.abs(way[:, 1:2]) < 0.9, [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]))
    head = np.minimum(lengths / 2, longest / 5)
    tails = [tips - lengths * way, *(tips - head * (way + sign * 0.35 * side) for sign in (1, -1))]
    pairs = np.concatenate([np.stack([tail, tips], axis=1) for tail in tails])
    scene.add(segments(pairs, colour, 2, f"{what}, up to {figure(sizes.max())} {unit}"))


def _summed(places: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Loads at one place as one."""
    distinct, which = np.unique(np.round(places, 6), axis=0, return_inverse=True)
    totals = np.zeros((len(distinct), values.shape[1]))
    np.add.at(totals, which.ravel(), values)
    return distinct, totals


def _along_members(model: ResolvedModel, factors: dict[str, float]) -> tuple[Floats, Floats]:
    """The total intensity at a few stations of each member, in global axes."""
    members = model.members
    stations = members.length[:, None] * (np.arange(_ARROWS_PER_LOAD) + 0.5) / _ARROWS_PER_LOAD
    totals = np.zeros((*stations.shape, 3))
    for name, factor in factors.items():
        case = model.cases[name]
        start, end, x = case.lines[:, :1], case.lines[:, 1:2], stations[case.line_members]
        share = ((x - start) / np.maximum(end - start, 1e-300))[..., None]
        local = (1 - share) * case.lines[:, None, 2:5] + share * case.lines[:, None, 5:8]
        np.add.at(totals, case.line_members, factor * np.where((share >= 0) & (share < 1), local, 0.0))
    owners = np.arange(len(stations)).repeat(_ARROWS_PER_LOAD)
    return geometry.on_axis(model, owners, stations.ravel()), (totals @ members.axes).reshape(-1, 3)


def draw_loads(scene: Scene, model: ResolvedModel, load: str) -> None:
    """Loads are drawn as the analysis takes them: floors and self-weight as loads on what carries them."""
    if load not in model.cases and load not in model.combinations:
        raise unknown("load", load, [*model.cases, *model.combinations])
    factors = dict(model.combinations.get(load, {load: 1.0}))
    cases = [(model.cases[name], factor) for name, factor in factors.items()]
    size, force, length = geometry.extent(model) / 12, model.scale.force, model.scale.length
    places, values = [model.coordinates], [sum((k * case.nodal for case, k in cases), 0 * model.masses)]
    for case, factor in cases:
        places.append(geometry.on_axis(model, case.point_members, case.points[:, 0]))
        local = case.points[:, 1:].reshape(-1, 2, 3)
        values.append(factor * (local @ model.members.axes[case.point_members]).reshape(-1, 6))
    points, actions = _summed(np.vstack(places), np.vstack(values))
    _arrows(scene, points, actions[:, :3], size, VERMILION, "force", force)
    _arrows(scene, points, actions[:, 3:], size, PURPLE, "moment vector", f"{force} {length}")
    _arrows(scene, *_along_members(model, factors), 0.6 * size, BLUE, "line load", f"{force}/{length}")
    pressures = [factor * case.shells.tractions[:, :3].mean(axis=1) for case, factor in cases if case.shells]
    if model.shells is not None and pressures:
        centres = shell_corners(model.coordinates, model.shells.nodes).mean(axis=1)
        _arrows(
            scene, centres, np.sum(pressures, axis=0), 0.5 * size, GREEN, "pressure", f"{force}/{length}²"
        )
    moved = sum((factor * case.settlements for case, factor in cases), 0 * model.masses)
    _arrows(scene, model.coordinates, moved[:, :3], size, ORANGE, "settlement", length)
    scene.captions.append(f"Load {load}")
    strained = any(case.strains.any() or (case.shells and case.shells.strains.any()) for case, _ in cases)
    if strained or moved[:, 3:].any():
        scene.captions.append("Its temperatures, prestress and imposed rotations are not drawn")
