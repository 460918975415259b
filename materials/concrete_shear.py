"""The shear strength of a concrete member in MN, from mean strengths, at each axial force of a plane."""

import math

import numpy as np

from femcore.arrays import Floats
from femcore.materials.concrete_plane import Plane
from femcore.materials.interaction import FLOOR
from femcore.materials.reinforced import ConcreteRules

__all__ = ["DUCTILITIES", "shear_strengths", "without_stirrups"]

DUCTILITIES = (0.0, 1.0, 2.0, 3.0, 6.0)


def shear_strengths(plane: Plane, rules: ConcreteRules) -> Floats:
    """Return the strength at each of ``DUCTILITIES``, shaped (LEVELS, 5): C8.7.2.3.5, or EN 1998-3 (A.12)."""
    strengths = _cyclic(plane) / (1.15 if rules.primary else 1.0)
    if rules.code == "ntc2018":
        struts = _struts(plane)
        strengths = np.minimum(strengths, struts[:, None] / 2)
        strengths[:, :3] = np.maximum(strengths[:, :3], _truss(plane, struts)[:, None])
        tension_steel = min((area for area in plane.face_steel if area), default=0.0)
        strengths[:, :2] = np.maximum(strengths[:, :2], without_stirrups(plane, tension_steel)[:, None])
    floored: Floats = np.maximum(strengths, FLOOR * strengths.max(axis=0))
    return floored


def without_stirrups(plane: Plane, tension_steel: float) -> Floats:
    """Return NTC [4.1.23]. The code drops it under significant tension: here it fades out by 0.1 fc."""
    web = plane.web_width * plane.effective_depth
    size = min(1 + math.sqrt(0.2 / plane.effective_depth), 2.0)
    ratio = min(tension_steel / web, 0.02)
    stress = max(0.18 * size * math.cbrt(100 * ratio * plane.fc), 0.035 * math.sqrt(size**3 * plane.fc))
    load = plane.compression / (plane.area * plane.fc)
    return web * (stress * np.clip(1 + load / 0.1, 0.0, 1.0) + 0.15 * plane.fc * np.clip(load, 0.0, 0.2))


def _cyclic(plane: Plane) -> Floats:
    """Return [C8.7.2.8] before γel, in the sense of bending with the deeper compression zone."""
    arch = (plane.depth - plane.compression_depths.max(axis=1)).clip(0.0) / (2 * plane.span)
    axial = arch * np.clip(plane.compression, 0.0, 0.55 * plane.shear_area * plane.fc)
    slenderness = 1 - 0.16 * min(5.0, plane.span / plane.depth)
    concrete = 0.16 * max(0.5, 100 * plane.steel / plane.area) * slenderness * math.sqrt(plane.fc)
    stirrups = plane.hoop_efficiency * plane.stirrups * plane.fyw * plane.hoop_arm
    bent = plane.bent * plane.fy * plane.lever_arm * (math.sin(plane.bent_angle) + math.cos(plane.bent_angle))
    decay = 1 - 0.05 * np.clip(np.array(DUCTILITIES) - 1, 0.0, 5.0)
    strengths: Floats = axial[:, None] + decay * (concrete * plane.shear_area + stirrups + bent)
    return strengths


def _struts(plane: Plane) -> Floats:
    """Return 0.9 d bw αc ν fc of NTC [4.1.28]; the struts crush at this times cot θ / (1 + cot² θ)."""
    load = plane.compression / (plane.area * plane.fc)
    factor: Floats = np.interp(load, (0.0, 0.25, 0.5, 1.0), (1.0, 1.25, 1.25, 0.0))
    return 0.9 * plane.effective_depth * plane.web_width * factor * 0.5 * plane.fc


def _truss(plane: Plane, struts: Floats) -> Floats:
    """Return NTC [4.1.29] at the best strut angle, where the steel yields as the struts crush."""
    arm = 0.9 * plane.effective_depth
    bent = arm * plane.bent * plane.fy
    steady = bent * math.cos(plane.bent_angle)
    growing = arm * plane.hoop_efficiency * plane.stirrups * plane.fyw + bent * math.sin(plane.bent_angle)
    trials = np.linspace(1.0, 2.5, 1501)
    cotangent = np.interp(struts, (steady + growing * trials) * (trials + 1 / trials), trials)
    strengths: Floats = np.minimum(steady + growing * cotangent, struts / (cotangent + 1 / cotangent))
    return strengths
