"""One verdict over pushovers or linear analyses: ζE, what governs it, and what fails first."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from femcore.analyses.assessment import masonry, masonry_pushes
from femcore.analyses.assessment.context import Context
from femcore.analyses.assessment.members import MemberFindings, failures
from femcore.analyses.assessment.members import refuse as refuse_members
from femcore.analyses.assessment.n2 import check_curve, indices_at
from femcore.analyses.assessment.participation import participation
from femcore.analyses.assessment.site import hazard_of
from femcore.analyses.pushover.capacity import blip_of
from femcore.errors import ModelError, some
from femcore.model.analysis_records import Assessment, LateralForce, Pushover, Spectrum
from femcore.model.resolved import ResolvedModel
from femcore.model.site_records import CurveKeys
from femcore.results.assessment_records import LOCAL, AssessmentResult, Critical, Verdict
from femcore.results.hazard_records import CurveCheck, Index
from femcore.results.mechanism_records import MechanismResult
from femcore.results.member_records import Failure
from femcore.results.records import PushoverResult, ResultSet, SpectrumResult

Run = PushoverResult | SpectrumResult
RANKED_AT = "SLV"  # the limit state that NTC 8.3 asks for


def _with_rules(model: ResolvedModel, record: Assessment) -> Assessment:
    """The record, with the rules that suit the model unless it names its own."""
    blocks = model.blockwork and not any(hinge.concrete for hinge in model.hinges)
    usual = "masonry" if blocks or model.has_panels else "concrete"
    usual = "eurocode8" if model.site and model.site.code == "eurocode8" else usual
    return record.model_copy(update={"rules": record.rules or usual})


def refuse(model: ResolvedModel, name: str, record: Assessment) -> None:
    """Refuse analyses that cannot be assessed, or not together."""
    owner, used = f"Analysis '{name}'", {key: model.analyses[key] for key in record.needs}
    states = hazard_of(model, owner).states
    refuse_members(model, record, owner)
    for key, own in used.items():
        if not isinstance(own, Pushover | Spectrum | LateralForce):
            raise ModelError(
                f"{owner}: '{key}' is a {own.type} analysis. Name pushovers, or linear seismic ones."
            )
        if "z" in (own.direction or ""):
            raise ModelError(f"{owner}: '{key}' acts along z, and ζE is for horizontal action. Leave it out.")
        if own.gravity is None:
            raise ModelError(
                f"{owner}: '{key}' holds no gravity, so its checks would be wrong. Give it `gravity`."
            )
        if isinstance(own, Pushover):
            continue
        if not isinstance(own.spectrum, str) or own.spectrum not in states or own.spectrum in model.spectra:
            raise ModelError(
                f"{owner}: the spectrum of '{key}' is not the site's. Set it to one of {some(states)}, "
                "with no entry of that name under [spectra]."
            )
        if own.spectrum not in ("SLV", "SLC"):
            raise ModelError(
                f"{owner}: linear checks are in strength, at SLV or SLC. Change the spectrum of '{key}'."
            )
        if idle := sorted(record.model_fields_set & {*CurveKeys.model_fields, "oscillator"}):
            raise ModelError(
                f"{owner}: {some(idle)} apply to capacity curves, and '{key}' has none. Remove them."
            )
        if not model.has_panels and not any(hinge.concrete for hinge in model.hinges):
            raise ModelError(
                f"{owner}: linear checks are for members with concrete hinges, or masonry. Add them, or push."
            )
    if len({isinstance(own, Pushover) for own in used.values()}) > 1:
        raise ModelError(
            f"{owner} mixes pushovers and linear analyses. Give each kind an assessment of its own."
        )
    masonry.refuse(model, owner, record)


def _least(found: Iterable[Critical | None]) -> Critical | None:
    return min((own for own in found if own), key=lambda own: round(own.zeta, 9), default=None)


def _critical(run: str, failure: Failure, index: Index | None) -> Critical:
    zeta, at_least = (index.zeta, index.bound == "upper") if index else (0.0, False)
    return Critical(zeta, run, failure.name, failure.end, failure.mode, failure.clause, index, at_least)


class _Assessor:
    """Turns each run's curve and failures into indices."""

    def __init__(self, context: Context, name: str, record: Assessment) -> None:
        self.model, self.owner, self.workspace = context.model, f"Analysis '{name}'", context.workspace()
        self.keys = _with_rules(self.model, record)
        self.hazard = hazard_of(self.model, self.owner)
        self.runs: dict[str, Run] = {}
        self.sources: dict[str, Pushover | Spectrum | LateralForce] = {}
        for key in record.needs:
            result, source = context.results[key], self.model.analyses[key]
            assert isinstance(source, Pushover | Spectrum | LateralForce)
            parts = (
                {f"{key} {k}": result[k] for k in result} if isinstance(result, ResultSet) else {key: result}
            )
            for label, run in parts.items():
                assert isinstance(run, Run)
                self.runs[label], self.sources[label] = run, source
        self.pushes = {label: run for label, run in self.runs.items() if isinstance(run, PushoverResult)}
        self.panels = (
            self.workspace.structure.hinges.panels if self.model.has_panels and self.pushes else None
        )
        self.tiers = (
            masonry_pushes.tiers_of(self.model, self.panels, record.minor_walls or ()) if self.panels else []
        )
        self.lost: dict[str, str] = {}  # by run, the storey of a wall whose loss is its ultimate point
        self.curves = {
            label: check for label, run in self.pushes.items() if (check := self.check(label, run))
        }

    def check(self, label: str, push: PushoverResult) -> CurveCheck | None:
        """The oscillator of a push, if it has an ultimate point."""
        source = self.sources[label]
        assert isinstance(source, Pushover)
        ultimate, (collapse, damage) = push.ultimate, masonry_pushes.limits_of(self.model, push, self.tiers)
        if collapse and (ultimate is None or collapse.displacement < ultimate.displacement * (1 - 1e-9)):
            ultimate = collapse
        if ultimate is None or ultimate.displacement <= 0:
            return None
        owner, by_storey = f"{self.owner}, run '{label}'", self.keys.oscillator == "storey"
        if push.direction[1] == "z":
            raise ModelError(f"{owner} acts along z, and ζE is for horizontal action. Leave it out.")
        gamma, mass = participation(self.workspace, owner, source.control, push.direction, by_storey)
        scale, curve = self.model.scale, (push.displacement, push.base_shear)
        check = check_curve(
            self.hazard, scale, self.keys, *curve, gamma, mass, ultimate, owner, damage, blip_of(push)
        )
        if ultimate is collapse and check.du_star * gamma >= ultimate.displacement * (1 - 1e-9):
            self.lost[label] = ultimate.reason
        return check

    def states(self) -> list[str]:
        """The limit states that the runs speak for."""
        asked = {source.spectrum for source in self.sources.values() if isinstance(source.spectrum, str)}
        return [state for state in self.hazard.states if self.pushes or state in asked]

    def of_curve(self, label: str, state: str) -> Critical:
        """The index of a run as a whole."""
        check = self.curves[label]
        own = check.states[state]
        mode = "q* limit" if own.governed_by == "q_star" else "displacement capacity"
        at_least = own.index.bound == "upper" or (check.end_of_run and own.governed_by != "q_star")
        name, clause = "", masonry_pushes.CLAUSE if self.panels else "C7.3.4.2"
        if label in self.lost and state in ("SLV", "SLC") and own.governed_by != "q_star":
            name, mode = self.lost[label], "loss of every pier"
        return Critical(own.index.zeta, label, name, "", mode, clause, own.index, at_least)

    def of_members(self, label: str, state: str, found: list[Failure]) -> list[Critical]:
        """The index of each of these failures in one run."""
        indices: Iterable[Index]
        if label in self.curves:
            at = np.array([failure.at for failure in found])
            check = self.curves[label]
            indices = indices_at(self.hazard, self.model.scale, self.keys, check, state, at) if found else ()
        elif label not in self.pushes and self.sources[label].spectrum == state:
            indices = (self._scaled(state, failure.at) for failure in found)
        else:
            return []
        return [_critical(label, failure, index) for failure, index in zip(found, indices, strict=True)]

    def _scaled(self, state: str, factor: float) -> Index:
        bearable = max(factor, 1e-9) * self.hazard.demand(state).pga
        return self.hazard.index(state, lambda spectrum: spectrum.pga / bearable)


def _earliest(found: Iterable[Failure], each_member: bool) -> list[Failure]:
    """The first ductile and the first brittle failure: of the whole run, or of each member."""
    first: dict[tuple[str, bool], Failure] = {}
    for failure in sorted(found, key=lambda own: own.at):
        first.setdefault((failure.name * each_member, failure.brittle), failure)
    return list(first.values())


def _static(
    assessor: _Assessor, found: Mapping[str, tuple[Failure, ...]], piers: list[Critical]
) -> dict[str, list[Critical]]:
    """What fails under gravity alone, by limit state."""
    fallen = [
        Critical(0.0, label, "", "", "no equilibrium under gravity", "NTC 8.3")
        for label, push in assessor.pushes.items()
        if push.status == "unstable_under_gravity"
    ]
    named = {(own.name, "", own.mode): own for own in reversed(piers) if own.index is None}
    whole = dict(reversed(named.items())) or dict(zip([("", "", "")], fallen, strict=False))
    static = {state: dict(whole) for state in assessor.states()}
    for label, own in found.items():
        for failure in own:
            if failure.under_gravity and failure.state in static:
                key = (failure.name, failure.end, failure.mode)
                static[failure.state].setdefault(key, _critical(label, failure, None))
    return {state: list(own.values()) for state, own in static.items()}


def _panels(assessor: _Assessor, state: str) -> list[Critical]:
    """Each masonry panel once, by the earthquake at which it first fails in any push."""
    found: list[Critical] = []
    for label, push in assessor.pushes.items() if assessor.panels else ():
        assert assessor.panels
        own = masonry_pushes.panel_failures(push, assessor.panels, state)
        found += (_critical(label, failure, None) for failure in own if failure.under_gravity)
        found += assessor.of_members(label, state, [failure for failure in own if not failure.under_gravity])
    first: dict[str, Critical] = {}
    for critical in sorted(found, key=lambda own: round(own.zeta, 9)):
        first.setdefault(critical.name, critical)
    return list(first.values())


def _local(mechanisms: Mapping[str, MechanismResult], state: str) -> list[Critical]:
    """One that needs no earthquake has no index, at any limit state."""
    found = []
    for name, own in mechanisms.items():
        if not own.alpha0:
            found.append(Critical(0.0, "gravity", name, "", LOCAL, "C8.7.1.2.1"))
        elif state in own.states:
            index = own.states[state].index
            keys = ("kinematic analysis", name, "", LOCAL, "C8.7.1.2.1")
            found.append(Critical(index.zeta, *keys, index, index.bound == "upper"))
    return found


def _members(
    context: Context, assessor: _Assessor, record: Assessment, runs: dict[str, Run]
) -> MemberFindings:
    """The checks of concrete members and, in linear analyses, of masonry panels."""
    concrete = failures(assessor.workspace, record, runs, assessor.owner)
    linear = {label: run for label, run in runs.items() if isinstance(run, SpectrumResult)}
    if not (linear and assessor.model.has_panels):
        return concrete
    panels = masonry.linear_findings(context, record, linear)
    return MemberFindings(
        {label: own + panels.failures[label] for label, own in concrete.failures.items()},
        concrete.notes + panels.notes,
        concrete.warnings + panels.warnings,
    )


def _no_tension(assessor: _Assessor) -> dict[str, float] | None:
    """The curves' indices without the joints' bond."""
    twins = {label: push.no_tension for label, push in assessor.pushes.items() if push.no_tension}
    if not twins or any(twin.status == "not_converged" for twin in twins.values()):
        return None
    checks = [assessor.check(label, twin) for label, twin in twins.items()]
    return {
        state: min(check.states[state].index.zeta if check else 0.0 for check in checks)
        for state in assessor.states()
    }


def _coverage(assessor: _Assessor) -> list[str]:
    """Say which of the runs that the code asks for are missing."""
    axes = "x" if assessor.model.plane else "xy"
    if not assessor.pushes:
        if len(axes) == 1 or any(run.direction == "xy" for run in assessor.runs.values()):
            return []
        return ['ζE is only for the directions run. NTC 7.3.5 asks for both together: set direction = "xy".']
    patterns: dict[str, set[str]] = {sign + axis: set() for axis in axes for sign in "+-"}
    for push in assessor.pushes.values():
        patterns[push.direction].add(push.pattern)
    lacking = {
        "no push": [direction for direction, used in patterns.items() if not used],
        "only one pattern": [direction for direction, used in patterns.items() if len(used) == 1],
    }
    gaps = " and ".join(f"{what} along {some(where)}" for what, where in lacking.items() if where)
    return [
        f"ζE is only for the runs given: there is {gaps}. NTC 7.3.4.2 asks for two patterns each way."
    ] * bool(gaps)


def _remarks(assessor: _Assessor, result: AssessmentResult, blind: list[str]) -> AssessmentResult:
    keys, notes, warnings = assessor.keys, list(result.notes), list(result.warnings)
    if assessor.pushes:
        notes.insert(
            0,
            f"Oscillator by {keys.oscillator}, from the elastic mode with most mass along the push; "
            f"{keys.rules} rules; each curve ends at its own ultimate point (C7.3.4.2).",
        )
    else:
        notes.insert(0, "Linear checks: ζE scales the limit state's spectrum, whose shape is held.")
    warned: dict[str, list[str]] = {}
    for label, check in assessor.curves.items():
        notes += check.notes
        for warning in check.warnings:
            warned.setdefault(warning, []).append(label)
    warnings += (f"{some(labels, 2)}: {warning}" for warning, labels in warned.items())
    notes += masonry.push_notes(assessor.model, keys) if assessor.panels else ()
    warnings += _coverage(assessor)
    for label, run in assessor.runs.items():
        warnings += (f"{label}: {warning}" for warning in run.warnings if isinstance(run, SpectrumResult))
    if not blind and not result.indices():
        warnings.append("No check fails under any multiple of this earthquake, so there is no ζE.")
    if blind:
        warnings.append(f"These runs give no capacity, so there is no ζE: {some(blind)}.")
    if result.static_deficiencies:
        listed = some((own.what for own in result.static_deficiencies), 4)
        warnings.append(f"Static deficiency: these fail under gravity alone, so ζE = 0: {listed}.")
    if result.no_tension is not None and result.ranked_at in result.no_tension:
        bare = result.no_tension[result.ranked_at]
        if bare < 0.995 * result.indices().get(result.ranked_at, 0.0):
            warnings.append(f"ζE rests on joint tension or cohesion: without them it is {bare:.3f}.")
    return replace(result, notes=tuple(dict.fromkeys(notes)), warnings=tuple(dict.fromkeys(warnings)))


def analyse(context: Context, name: str, record: Assessment) -> AssessmentResult:
    """Assess the analyses that ``record`` names."""
    assessor = _Assessor(context, name, record)
    usable = {k: run for k, run in assessor.runs.items() if k in assessor.curves or k not in assessor.pushes}
    members, states = _members(context, assessor, record, usable), assessor.states()
    ranked_at = RANKED_AT if RANKED_AT in states else states[-1]
    piers, local = _panels(assessor, ranked_at), masonry.local_mechanisms(context, name, record)
    static = _static(assessor, members.failures, piers)
    blind = [
        k for k, run in assessor.pushes.items() if k not in usable and run.status != "unstable_under_gravity"
    ]
    verdicts, ranking = {}, dict[str, Critical]()
    for state in states:
        apart: dict[bool, list[Critical]] = {False: [], True: []}
        for label, own in members.failures.items():
            seismic = (failure for failure in own if failure.state == state and not failure.under_gravity)
            first = _earliest(seismic, each_member=state == ranked_at)
            for failure, critical in zip(first, assessor.of_members(label, state, first), strict=False):
                apart[failure.brittle].append(critical)
        curve = _least(assessor.of_curve(label, state) for label in assessor.curves)
        ductile, brittle = _least(apart[False]), _least(apart[True])
        mechanisms = _local(local.mechanisms, state)
        static[state] += (own for own in mechanisms if own.index is None)
        mechanisms = [own for own in mechanisms if own.index]
        seismic_only = None if blind else _least((brittle, ductile, curve, *mechanisms))
        verdicts[state] = Verdict(
            _least((*static[state], seismic_only)), seismic_only, curve, ductile, brittle, _least(mechanisms)
        )
        if state == ranked_at:
            for critical in sorted(
                (*static[state], *apart[True], *apart[False], *mechanisms), key=lambda c: round(c.zeta, 9)
            ):
                ranking.setdefault(critical.name, critical)
    result = AssessmentResult(
        runs=tuple(assessor.runs),
        curves=assessor.curves,
        states=verdicts,
        ranked_at=ranked_at,
        ranking=tuple(own for member, own in ranking.items() if member),
        static_deficiencies=tuple({own.what: own for listed in static.values() for own in listed}.values()),
        no_tension=_no_tension(assessor),
        reference=record.reference,
        panels=tuple(piers),
        overstrength={
            label: found
            for label, push in assessor.pushes.items()
            if assessor.panels
            and (found := masonry_pushes.overstrength(assessor.model, assessor.panels, push, record.regular))
        },
        mechanisms=local.mechanisms,
        notes=(*members.notes, *local.notes),
        warnings=(*members.warnings, *local.warnings),
    )
    return _remarks(assessor, result, blind)
