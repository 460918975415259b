"""The check of a capacity curve against the site, and the ``n2`` analysis of a curve from elsewhere."""

import math
from dataclasses import replace

import numpy as np

from femcore.analyses.assessment import bilinear, eurocode8, ntc2018
from femcore.analyses.assessment.context import Context
from femcore.analyses.assessment.performance import Oscillator, oscillator_of
from femcore.analyses.assessment.site import SiteHazard, hazard_of, soft_soil_warnings
from femcore.analyses.pushover.capacity import BLIP, ultimate_point
from femcore.arrays import Floats
from femcore.errors import ModelError
from femcore.model.resolved import ResolvedModel, Scale
from femcore.model.site_records import N2, CurveKeys
from femcore.results.hazard_records import CurveCheck, Index, N2Result, StateCheck
from femcore.results.records import Capacity

_RULES = {**ntc2018.CURVE_RULES, "eurocode8": eurocode8.CURVE_RULES}
_PLAUSIBLE_STRENGTH = (0.01, 3.0)  # g
_PLAUSIBLE_GAMMA = (0.5, 2.0)
_SHORTEST_PERIOD = 0.01
_ABSURD_PERIOD = 10.0
_USUAL_DAMPING = 0.05


def rules_of(keys: CurveKeys, owner: str) -> ntc2018.CurveRules:
    """The rules that an analysis names."""
    if keys.rules is None:
        raise ModelError(f'{owner} has no `rules`. Give "concrete", "masonry" or "eurocode8".')
    return _RULES[keys.rules]


def check_curve(
    hazard: SiteHazard,
    scale: Scale,
    keys: CurveKeys,
    displacement: Floats,
    base_shear: Floats,
    gamma: float,
    m_star: float,
    ultimate: Capacity | None,
    owner: str,
    damage: float | None = None,
    blip: float = BLIP,
) -> CurveCheck:
    """Check a curve that starts at the origin and is positive along the push, at every limit state.

    The ultimate point is where the curve first loses the rules' share of its strength, or ``ultimate`` if
    that comes first. ``damage`` is a control displacement that SLD may not exceed.
    """
    rules = rules_of(keys, owner)
    if not (len(displacement) > 1 and base_shear.max() > 0 and gamma > 0 and m_star > 0):
        raise ModelError(f"{owner}: the curve has no strength, or no positive Γ and m*. Check the push.")
    gradual = np.zeros(len(base_shear), bool)
    found = ultimate_point(displacement, base_shear, gradual, rules.drop, "target", blip)
    assert found is not None
    if ultimate is None or found[0].displacement < ultimate.displacement * (1 - 1e-9):
        ultimate = found[0]
    curve = np.column_stack([np.maximum.accumulate(displacement), base_shear]) / gamma
    du_star = ultimate.displacement / gamma
    used = bilinear.up_to(curve[:, 0], curve[:, 1], du_star) if du_star > curve[0, 0] else None
    fit = bilinear.fit(*used, rules) if used and used[1].max() > 0 else None
    if used is None or fit is None or not math.isfinite(fit.stiffness):
        raise ModelError(
            f"{owner}: the curve has no elastic branch before its ultimate point, so it has no period. "
            "Check its first steps, and that the control point moves with the push."
        )
    check = CurveCheck(
        gamma=float(gamma),
        m_star=float(m_star),
        T_star=math.tau * math.sqrt(m_star / fit.stiffness),
        Fy_star=fit.strength,
        dy_star=fit.strength / fit.stiffness,
        du_star=float(du_star),
        end_of_run=ultimate.reason == "end_of_run",
        states={},
        curve=curve,
        method=keys.method,
        damping=keys.damping,
    )
    oscillator = oscillator_of(check, scale, keys.hysteresis)
    yielding = check.dy_star if damage is None else min(check.dy_star, damage / gamma)
    capacities = ntc2018.displacement_capacities(yielding, check.du_star)
    states = {
        state: _check_state(hazard, oscillator, state, capacities[state], rules.q_star_limits.get(state))
        for state in hazard.states
    }
    warnings = [f"Bilinear: {fit.fallback}."] if fit.fallback else []
    if curve[:, 1].max() > used[1].max() * 1.001 and ultimate.reason == "strength_drop":
        warnings.append("The curve rises higher after its first loss of strength; that part is not counted.")
    check = replace(check, states=states)
    return replace(
        check,
        notes=(f"Bilinear: {fit.rule} ({rules.fit_clause}).", *_notes(keys, rules), hazard.search_note),
        warnings=(*warnings, *_warnings(check, oscillator.strength)),
    )


def _check_state(
    hazard: SiteHazard, oscillator: Oscillator, state: str, capacity: float, q_star_limit: float | None
) -> StateCheck:
    spectrum, check = hazard.demand(state), oscillator.check
    index, governed_by = (
        hazard.index(state, lambda trial: oscillator.demand(trial) / capacity),
        "displacement",
    )
    if q_star_limit is not None:
        capped = hazard.index(state, lambda trial: oscillator.q_star(trial) / q_star_limit)
        if _earlier(capped, index):
            index, governed_by = capped, "q_star"
    demand = oscillator.demand(spectrum)
    periods = np.unique(
        np.append(np.geomspace(0.005, 4, 120), [0.0, spectrum.shape.TB, spectrum.TC, check.T_star])
    )
    damping = oscillator.damping(demand)
    drawn = [
        periods,
        spectrum.accelerations(periods, check.damping),
        spectrum.accelerations(periods, damping),
    ]
    return StateCheck(
        demand=check.gamma * demand,
        capacity=check.gamma * capacity,
        q_star=oscillator.q_star(spectrum),
        index=index,
        governed_by=governed_by,
        q_star_limit=q_star_limit,
        damping=damping,
        spectrum=np.column_stack(drawn),
    )


def _earlier(first: Index, second: Index) -> bool:
    """By return period where there is one: on soft soil ag·S need not rise with it."""
    if first.return_period is None or second.return_period is None:
        return first.zeta < second.zeta
    return first.return_period < second.return_period


def _notes(keys: CurveKeys, rules: ntc2018.CurveRules) -> list[str]:
    notes = [
        f"Capacities by the {keys.rules} rules: SLC is the ultimate displacement, at the latest where "
        f"{rules.drop:.0%} of the strength is lost; SLV is 3/4 of it; SLD is the yield displacement, at most "
        f"SLV's; SLO is 2/3 of SLD ({rules.capacity_clause}). The curve alone checks no member or drift."
    ]
    if keys.hysteresis is None:
        notes.append(f"Demand: the N2 method at {100 * keys.damping:g} % damping ({rules.demand_clause}).")
    else:
        notes.append(
            f"Demand: the capacity spectrum with k = {keys.hysteresis:g} over {100 * keys.damping:g} % "
            "damping and η at least 0.55 (Circolare C7.3.4.2, method B); the curve is continued level "
            "beyond its ultimate point."
        )
    if rules.q_star_limits:
        limits = " and ".join(f"{limit:g} at {state}" for state, limit in rules.q_star_limits.items())
        notes.append(f"q* may not exceed {limits} (NTC 2018 7.8.1.6, Circolare C7.8.1.6).")
    return notes


def _warnings(check: CurveCheck, strength: float) -> list[str]:
    warnings = []
    if check.end_of_run:
        warnings.append(
            "The curve ends before it loses strength, so its ultimate displacement is only the end of the "
            "run. The capacities hold only if nothing fails before that; a longer curve may give more."
        )
    for bound, words in (("upper", "top"), ("lower", "bottom")):
        if states := [state for state, own in check.states.items() if own.index.bound == bound]:
            meaning = "is at least the value given" if bound == "upper" else "is extrapolated below it"
            warnings.append(
                f"{', '.join(states)}: the search reached the {words} of its range; ζE {meaning}."
            )
    for state, own in check.states.items():
        warnings += soft_soil_warnings(state, own.index)
    if check.damping > _USUAL_DAMPING:
        warnings.append(
            f"`damping` is {100 * check.damping:g} %, which lowers the demand. The method already allows for "
            "yielding, so more than 5 % must be justified."
        )
    plausible = _PLAUSIBLE_STRENGTH[0] <= strength <= _PLAUSIBLE_STRENGTH[1]
    if not plausible or not _SHORTEST_PERIOD <= check.T_star <= ntc2018.LONGEST_PERIOD:
        warnings.append(
            f"The oscillator has T* = {check.T_star:.3g} s and a strength of {strength:.3g} g, which is "
            "implausible or beyond the spectrum's 4 s. Check the units of the curve, and that m* is a mass."
        )
    if not _PLAUSIBLE_GAMMA[0] <= check.gamma <= _PLAUSIBLE_GAMMA[1]:
        warnings.append(
            f"Γ = {check.gamma:.3g} is unusual. A typed shape must be 1 at the control point; a computed one "
            "gives this if that point moves much more, or less, than the rest of the mass."
        )
    return warnings


def indices_at(
    hazard: SiteHazard, scale: Scale, keys: CurveKeys, check: CurveCheck, state: str, displacements: Floats
) -> tuple[Index, ...]:
    """The earthquake whose demand reaches each displacement of the control point. q* is not limited."""
    oscillator = oscillator_of(check, scale, keys.hysteresis)
    demands = np.array([oscillator.demand(spectrum) for spectrum in hazard.ladder(state)])
    return hazard.indices(state, check.gamma * demands, np.asarray(displacements, dtype=float))


def refuse(model: ResolvedModel, name: str, record: N2) -> None:
    """Refuse a site that cannot give every demand."""
    hazard = hazard_of(model, f"Analysis '{name}'")
    for state in hazard.states:
        hazard.demand(state)


def analyse(context: Context, name: str, record: N2) -> N2Result:
    """Check the curve of an ``n2`` analysis."""
    model, owner = context.model, f"Analysis '{name}'"
    hazard = hazard_of(model, owner)
    displacement, shear = np.array(record.curve, dtype=float).T
    check = check_curve(
        hazard, model.scale, record, displacement, shear, record.gamma, record.m_star, None, owner
    )
    if check.T_star > _ABSURD_PERIOD:  # the spectrum asks almost nothing of it, so it would pass
        raise ModelError(
            f"{owner}: its curve and `m_star` give T* = {check.T_star:.3g} s, far beyond the spectrum's 4 s. "
            f"Check that each row is [displacement, base shear], in {model.scale.length} and "
            f"{model.scale.force}, and that `m_star` is a mass in {model.scale.mass}."
        )
    return N2Result(check, notes=(*hazard.notes, *check.notes), warnings=check.warnings)
