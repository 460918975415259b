"""Planning the pushes of one analysis: their patterns, directions and control point."""

import itertools
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from femcore.analyses.assessment import ntc2018
from femcore.analyses.pushover.gravity import Gravity, apply_gravity
from femcore.analyses.pushover.opinions import with_limit, with_no_tension
from femcore.analyses.pushover.outcome import make_result
from femcore.analyses.pushover.patterns import Case, Patterns, user_case
from femcore.analyses.pushover.push import Plan, Push
from femcore.analyses.pushover.spans import SpanCheck
from femcore.analyses.pushover.threads import Report, cores, side_by_side, worthwhile_threads
from femcore.analyses.shells import with_shells
from femcore.analyses.spectra import Action, find_spectrum
from femcore.analyses.workspace import Workspace
from femcore.arrays import Floats, Integers
from femcore.errors import ModelError
from femcore.model.analysis_records import LoadPattern, Pushover
from femcore.results.records import PushoverResult, ResultSet

MASONRY_DROP = 0.20  # C8.7.1.3.1


def control_shares(
    workspace: Workspace, owner: str, name: str | None, case: Case
) -> tuple[str, Integers, Floats]:
    """The control point's name, its nodes, and the share of each in its displacement."""
    model = workspace.model
    if name is None:
        nodes, name = workspace.levels.top(case.axis), "the centre of mass of the top level"
        if model.blockwork is not None and not model.storeys:
            nodes, name = np.flatnonzero(workspace.levels.masses[:, case.axis]), "the centre of mass"
        if not len(nodes):
            raise ModelError(
                f"{owner} has no control point, and no mass from which to choose one. Add the key control."
            )
    else:
        nodes = (
            np.array([model.node_names.index(name)]) if name in model.node_names else model.node_groups[name]
        )
    shares = model.masses[nodes, case.axis]
    shares = shares if shares.any() else np.ones(len(nodes))
    return name, nodes, shares / shares.sum()


def control_point(workspace: Workspace, owner: str, name: str | None, case: Case) -> tuple[str, Floats]:
    """The control point's name, and its displacement along the push per unit of each independent freedom."""
    name, nodes, shares = control_shares(workspace, owner, name, case)
    weights = np.zeros(workspace.model.supports.shape)
    weights[nodes, case.axis] = case.sign * shares
    return name, workspace.structure.gather @ weights.ravel()


def _both_ways(tag: str, size: float) -> dict[str, float]:
    return {f" +{tag}": size, f" -{tag}": -size} if size else {"": 0.0}


def _code_set(
    workspace: Workspace, owner: str, record: Pushover, action: Action
) -> tuple[dict[str, Case], list[str]]:
    """A pattern from each group of NTC 7.3.4.2, in each direction, sense and eccentricity."""
    plane = workspace.model.plane is not None
    shift = abs(
        record.eccentricity if record.eccentricity is not None else 0.0 if plane else ntc2018.ECCENTRICITY
    )
    axes = (0,) if plane else (0, 1)
    for axis in axes:
        workspace.require_mass(owner, axis)
    modes = workspace.linearised().modes_reaching(ntc2018.ENOUGH_MASS, axes)
    sway = modes.mass_ratios[:, 0] + modes.mass_ratios[:, 1]
    twisting = (modes.mass_ratios[:, 5] > sway) & (modes.mass_ratios[:, 5] > 0.05)
    cases, notes = {}, []
    for group, axis in itertools.product((1, 2), axes):
        main = int(np.argmax(modes.mass_ratios[:, axis]))
        period = float(modes.periods[main])
        if workspace.model.has_panels:
            pattern, why = (
                ("linear", "uniform")[group - 1],
                "masonry may use it whatever its modes, by C8.7.1.3.1",
            )
        elif group == 1:
            pattern, why = ntc2018.main_pattern(float(modes.mass_ratios[main, axis]), period, action.corner)
        else:
            pattern, why = ntc2018.secondary_pattern(float(modes.periods[twisting].max(initial=0.0)), period)
        notes.append(f"Group {group} along {'xy'[axis]} is the {pattern} pattern, since {why} (NTC 7.3.4.2).")
        for direction in ("+" + "xy"[axis], "-" + "xy"[axis]):
            for side, eccentricity in _both_ways("e", shift).items():
                for other, orthogonal in _both_ways("o", abs(record.orthogonal)).items():
                    case = Case(pattern, direction, eccentricity, orthogonal)
                    cases[f"{pattern} {direction}{side}{other}"] = case
    if shift:
        notes.append(
            f"+e moves the forces by {shift:.1%} of the building's width, towards +y in a push along x and "
            "towards +x in one along y."
        )
    return cases, notes


def action_of(workspace: Workspace, owner: str, record: Pushover) -> Action | None:
    """The spectrum that some patterns need."""
    return Action(owner, find_spectrum(workspace.model, record.spectrum)) if record.spectrum else None


def cases_of(
    workspace: Workspace, owner: str, record: Pushover, action: Action | None
) -> tuple[dict[str, Case], dict[str, float], list[str]]:
    """The pushes by label, which is empty for a single one; the factors of a load used as the pattern; and
    the notes of a set, or the warnings of one push."""
    if record.set is not None:
        assert action is not None
        cases, notes = _code_set(workspace, owner, record, action)
        return cases, {}, notes
    if isinstance(record.pattern, LoadPattern):
        load = record.pattern.load
        if record.eccentricity or record.orthogonal:
            raise ModelError(
                f"{owner}: eccentricity and orthogonal apply to built-in patterns. Put them in load '{load}'."
            )
        case, loads, warnings = user_case(workspace, owner, load, record.direction)
    else:
        case = Case(
            record.pattern or "uniform",
            record.direction or "+x",
            record.eccentricity or 0.0,
            record.orthogonal,
        )
        loads, warnings = {}, []
    if record.spectrum is not None and (case.user or not case.pattern.endswith(("dynamic", "multimodal"))):
        warnings.append(f"The spectrum plays no part in pattern '{case.pattern}'.")
    return {"": case}, loads, warnings


class _Runner:
    def __init__(self, workspace: Workspace, name: str, record: Pushover) -> None:
        self.workspace, self.name, self.record, self.owner = workspace, name, record, f"Analysis '{name}'"
        self.action = action_of(workspace, self.owner, record)
        self.patterns = Patterns(workspace, self.owner, self.action)
        self._gravity: Gravity | None = None
        self._spans: SpanCheck | None = None
        self._lock = threading.Lock()
        self._bare = _Runner(workspace.unbonded, name, record) if workspace.unbonded else None

    def _span_check(self, result: PushoverResult) -> SpanCheck:
        with self._lock:
            if self._spans is None:
                assert self._gravity is not None
                self._spans = SpanCheck(self.workspace.structure, self._gravity.carried.members.beams, result)
            return self._spans

    def job(self, case: Case, loads: dict[str, float]) -> Callable[[Report], PushoverResult]:
        """Settle all that pushes share, and return what is left to do for this one."""
        workspace, record, started = self.workspace, self.record, time.perf_counter()
        forces = np.zeros(workspace.model.supports.shape) if case.user else self.patterns.forces(case)
        control, weights = control_point(workspace, self.owner, record.control, case)
        if self._gravity is None:
            self._gravity = apply_gravity(
                workspace, self.owner, record.gravity, record.vertical, record.second_order
            )
        plan = Plan(self.owner, record, case, self._gravity, self.patterns, control, weights, forces, loads)
        bare = self._bare.job(case, loads) if self._bare else None
        planning = time.perf_counter() - started

        def run(report: Report) -> PushoverResult:
            started, push = time.perf_counter(), Push(workspace, plan, report)
            ending = push.run()
            running = push.running_mechanism()
            result = make_result(workspace.structure, plan, push.history, ending, running, self._span_check)
            result = with_shells(workspace, with_limit(workspace, plan, result))
            if bare is not None:
                result = with_no_tension(result, bare(lambda share: None))
            return replace(result, seconds=planning + time.perf_counter() - started)

        return run


def analyse(workspace: Workspace, name: str, record: Pushover) -> PushoverResult | ResultSet:
    """Run one pushover, or the code's set from one gravity state."""
    if workspace.model.has_panels and "strength_drop" not in record.model_fields_set:
        record = record.model_copy(update={"strength_drop": MASONRY_DROP})
    runner = _Runner(workspace, name, record)
    cases, loads, remarks = cases_of(workspace, runner.owner, record, runner.action)
    jobs = [runner.job(case, loads) for case in cases.values()]
    allowed = min(workspace.threads or cores(), len(jobs))
    threads = worthwhile_threads(len(workspace.model.members.names), allowed)
    runs = dict(zip(cases, side_by_side(jobs, threads, partial(workspace.progress, name)), strict=True))
    if record.set is not None:
        return ResultSet("pushover", runs, tuple(remarks))
    return replace(runs[""], warnings=(*remarks, *runs[""].warnings))
