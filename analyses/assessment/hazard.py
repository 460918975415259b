"""The ``hazard`` analysis: the site's spectra at each limit state."""

import contextlib
import math

import numpy as np

from femcore.analyses.assessment import ntc2018
from femcore.analyses.assessment.context import Context
from femcore.analyses.assessment.site import SiteHazard, hazard_of
from femcore.errors import ModelError
from femcore.model.resolved import ResolvedModel
from femcore.model.site_records import Hazard
from femcore.results.hazard_records import HazardResult, StateHazard

_PERIODS = np.concatenate([np.arange(0, 100) / 100, np.arange(20, 81) / 20])


def refuse(model: ResolvedModel, name: str, record: Hazard) -> None:
    """Refuse a site that cannot give every demand."""
    hazard = hazard_of(model, f"Analysis '{name}'")
    for state in hazard.states:
        hazard.demand(state)


def _state(hazard: SiteHazard, state: str, damping: float) -> StateHazard:
    spectrum, vertical = hazard.demand(state), hazard.vertical(state)
    shape = spectrum.shape
    if spectrum.points is None:
        periods = np.unique(np.append(_PERIODS, [shape.TB, shape.TC, shape.TD]))
    else:
        periods = np.array(spectrum.points)[:, 0]
    return StateHazard(
        TR=spectrum.return_period,
        ag=shape.ag,
        F0=shape.F0,
        Tc_star=spectrum.Tc_star,
        S=shape.S,
        TB=None if spectrum.points else shape.TB,
        TC=shape.TC,
        TD=None if math.isnan(shape.TD) else shape.TD,
        Fv=vertical.plateau * vertical.ag / shape.ag if vertical else None,
        periods=periods,
        horizontal=spectrum.accelerations(periods, damping),
        vertical=vertical.acceleration(periods, damping) if vertical else None,
    )


def analyse(context: Context, name: str, record: Hazard) -> HazardResult:
    """The parameters and the ordinates of every limit state."""
    hazard = hazard_of(context.model, f"Analysis '{name}'")
    clause = "EN 1998-1 3.2.2.2 and 3.2.2.3" if hazard.site.code == "eurocode8" else "NTC 2018 3.2.3.2"
    note = (
        f"Elastic spectra at {100 * record.damping:g} % damping, "
        f"η = {float(ntc2018.damping_factor(record.damping)):.3f} ({clause})."
    )
    return HazardResult(
        states={state: _state(hazard, state, record.damping) for state in hazard.states},
        damping=record.damping,
        table=None if hazard.site.hazard is None else np.array(hazard.site.hazard),
        notes=(*hazard.notes, note),
    )


def known_spectra(model: ResolvedModel) -> HazardResult:
    """The same at 5 % damping, for those limit states that the site's table reaches."""
    hazard, states = hazard_of(model, "The site"), {}
    for state in hazard.states:
        with contextlib.suppress(ModelError):
            states[state] = _state(hazard, state, 0.05)
    table = None if hazard.site.hazard is None else np.array(hazard.site.hazard)
    return HazardResult(states=states, damping=0.05, table=table, notes=hazard.notes)
