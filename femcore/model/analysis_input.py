"""The shorthands of ``[analyses]`` and ``[spectra]``, and the choice of record for each entry."""

from collections.abc import Mapping
from typing import Any

from femcore.errors import ModelError
from femcore.model.action_records import Actions
from femcore.model.analysis_records import (
    PATTERNS,
    Assessment,
    Checks,
    LateralForce,
    Limit,
    Modal,
    NtcSpectrum,
    Pushover,
    Spectrum,
    SpectrumTable,
    Static,
)
from femcore.model.fields import Record
from femcore.model.mechanism_records import Mechanism
from femcore.model.messages import shown, unknown
from femcore.model.site_records import N2, Hazard
from femcore.model.soil.records import Piles

TYPES: Mapping[str, type[Record]] = {
    "static": Static,
    "modal": Modal,
    "spectrum": Spectrum,
    "lateral_force": LateralForce,
    "pushover": Pushover,
    "limit": Limit,
    "hazard": Hazard,
    "n2": N2,
    "mechanism": Mechanism,
    "assessment": Assessment,
    "checks": Checks,
    "piles": Piles,
    "actions": Actions,
}


def spectrum_form(value: Any) -> tuple[type[Record], Any]:
    """The record that a spectrum is, and its keys; a bare list is a table of points."""
    if isinstance(value, list):
        return SpectrumTable, {"points": value}
    if isinstance(value, dict) and ("points" in value or value.keys().isdisjoint(NtcSpectrum.model_fields)):
        return SpectrumTable, value
    return NtcSpectrum, value


def analysis_form(value: Any) -> tuple[type[Record], dict[str, Any]]:
    """The record that an analysis is, and its keys with the shorthands spelled out."""
    if not isinstance(value, dict) or "type" not in value:
        raise ModelError(f"an analysis is a table with a `type`; give one of {', '.join(TYPES)}")
    kind, keys = value["type"], dict(value)
    if not isinstance(kind, str) or kind not in TYPES:
        raise ModelError(unknown("analysis type", kind, TYPES))
    if kind == "static" and "load" in keys:
        loads = keys["load"] if isinstance(keys["load"], list) else [keys["load"]]
        if not loads or not all(map(_is_name, loads)):
            raise ModelError(f"`load` is {shown(keys['load'])}; give a name or a list of names")
    spectrum = keys.get("spectrum", "")
    if not (_is_name(spectrum) or isinstance(spectrum, list | dict)):
        raise ModelError(f"`spectrum` is {shown(spectrum)}; give a name, or [period, acceleration] pairs")
    if kind in ("pushover", "limit"):
        if keys.get("direction") in ("x", "y", "z"):
            keys["direction"] = "+" + keys["direction"]
        if "pattern" in keys:
            keys["pattern"] = _pattern(keys["pattern"])
    return TYPES[kind], keys


def _is_name(value: Any) -> bool:
    return type(value) in (str, int)


def _pattern(value: Any) -> Any:
    if isinstance(value, dict):
        if value.keys() != {"load"} or not _is_name(value["load"]):
            raise ModelError(f'`pattern` is {shown(value)}; a load used as a pattern is {{ load = "name" }}')
        return value
    if isinstance(value, str) and value in PATTERNS:
        return PATTERNS[value]
    if value not in PATTERNS.values():
        raise ModelError(unknown("pattern", value, [*PATTERNS.values(), *PATTERNS], '{ load = "name" }'))
    return value
