"""What every masonry pier and spandrel did along a push."""

import numpy as np

from femcore.arrays import Codes, Flags, Floats, Integers
from femcore.elements.hinge_facets import FAILED, YIELDED
from femcore.kernel.panels import Panels
from femcore.model.resolved import ResolvedModel
from femcore.results.panel_records import PANEL_MODES, PANEL_STATES, PanelStates

_ROCKING, _DIAGONAL, _SLIDING, _OUT_OF_PLANE, _CRUSHING = range(len(PANEL_MODES))


def panel_notes(model: ResolvedModel, panels: Panels) -> list[str]:
    """The assumptions behind the panels' strengths and limits."""
    members, notes = model.members, []
    for material in (model.materials[k] for k in np.unique(members.material[panels.members])):
        assert material.masonry
        used = f"mean strengths over a confidence factor of {material.masonry.confidence:g} (C8.7.1.3.1.1)"
        sources = "; ".join([used, *material.masonry.notes])
        notes.append(f"Masonry '{material.name}': {sources}.")
    for spandrel, title in enumerate(("Piers", "Spandrels")):
        own = panels.spandrel == spandrel
        if not own.any():
            continue
        kinds = [kind for kind in panels.kinds if kind.shape.spandrel == spandrel]
        shear, flexure = (
            " or ".join(f"{100 * limit:g} %" for limit in sorted({kind.stages[mode][0][0] for kind in kinds}))
            for mode in range(2)
        )
        cracked = " or ".join(f"{share:g}" for share in np.unique(_cracked(model, panels)[own]))
        follows = panels.follows[own]
        axial = "follows the current axial force" if follows.any() else "is that at zero axial force"
        axial += " where the hinge says so" * bool(follows.any() and not follows.all())
        notes.append(
            f"{title}: stiffness is {cracked} of the gross one; strength {axial}, and is first lost at a "
            f"chord rotation ([C8.7.1.13]) of {shear} after yield in shear, or {flexure} in flexure."
        )
    return [*notes, *(note for wall in model.walls for note in wall.notes)]


def _cracked(model: ResolvedModel, panels: Panels) -> Floats:
    shares: Floats = model.members.cracked[panels.members, 5 - panels.plane]
    return shares


def panel_states(
    model: ResolvedModel, panels: Panels, forces: Floats, chords: Floats, codes: Codes
) -> PanelStates:
    """Read the panels' states from the members' forces, chord rotations and damage codes at every step."""
    own = panels.members
    found, each, plane = panels.resistances(forces[:, own]), np.arange(len(own)), panels.plane
    codes = codes[:, own]
    turns = np.where(codes[:, each, :, 5 - plane] >= 0, np.abs(chords[:, own, :, 1 - plane]), 0.0)
    worst = np.maximum(codes[:, :, 0], codes[:, :, 1])
    bent, sheared = worst[:, each, 5 - plane], worst[:, each, 1 + plane]
    across = np.maximum(worst[:, each, 4 + plane], worst[:, each, 2 - plane])
    compression, shear = found.compression.mean(axis=2), found.shear[..., 0]
    faint = 1e-9 * panels.crushing

    def more_used(demand: Floats, strength: Floats) -> tuple[Floats, Floats]:
        ratios = (demand + faint[:, None]) / np.maximum(strength, faint[:, None])
        second = ratios[..., 1] > ratios[..., 0]
        return np.maximum(ratios[..., 0], ratios[..., 1]), np.where(
            second, strength[..., 1], strength[..., 0]
        )

    rocking, moment = more_used(found.moment, found.moment_strength)
    both_ends = found.moment_strength.sum(axis=2) / panels.sizes[:, 2]
    rocks_at = np.where(shear > 1e3 * faint, np.minimum(shear / rocking, both_ends), both_ends)
    strengths = np.stack([rocks_at, found.diagonal[..., 0], np.minimum(*found.sliding.T).T], axis=-1)
    in_shear = np.where(strengths[..., _SLIDING] < strengths[..., _DIAGONAL], _SLIDING, _DIAGONAL)
    lifted = ~panels.spandrel & (compression <= faint - panels.tension)
    conditions: dict[str, tuple[Flags, Integers | int]] = {
        "crushed": (worst[..., 0] == FAILED, _CRUSHING),
        "failed_shear": (sheared == FAILED, in_shear),
        "failed_flexure": (bent == FAILED, _ROCKING),
        "failed_out_of_plane": (across == FAILED, _OUT_OF_PLANE),
        "shear": (sheared >= YIELDED, in_shear),
        "uplifted": (lifted, _ROCKING),
        "flexure": (bent >= YIELDED, _ROCKING),
        "out_of_plane": (across >= YIELDED, _OUT_OF_PLANE),
    }
    met = [condition for condition, _ in conditions.values()]
    modes = np.select(met, [mode for _, mode in conditions.values()], strengths.argmin(axis=-1))
    before = np.where(sheared == FAILED, 0, np.arange(len(modes))[:, None])  # the last step with its forces
    kept = np.take_along_axis(in_shear, np.maximum.accumulate(before, axis=0), axis=0)
    return PanelStates(
        names=panels.names,
        members=own.copy(),
        spandrel=panels.spandrel.copy(),
        sizes=panels.sizes.copy(),
        cracked=_cracked(model, panels),
        follows=panels.follows.copy(),
        drift_limits=panels.stages[:, :, 0, 0].copy(),
        crushing=panels.crushing.copy(),
        clauses=tuple(panels.kinds[k].clauses for k in panels.kind.tolist()),
        compression=compression,
        shear=shear.copy(),
        moment_strengths=np.stack([moment, more_used(found.across, found.across_strength)[1]], axis=-1),
        strengths=strengths,
        modes=np.where(met[1] & ~met[0], kept, modes).astype(np.int8),
        drift=np.maximum(turns[..., 0], turns[..., 1]).T.copy(),
        states=np.select(met, [PANEL_STATES.index(name) for name in conditions], 0).astype(np.int8),
    )
