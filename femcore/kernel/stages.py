"""Carrying the held loads, with every hinge at work, before a push begins."""

from dataclasses import dataclass

import numpy as np

from femcore.elements.members import MemberGroup
from femcore.kernel.drops import Crossing
from femcore.kernel.equations import Equations, NoEquilibrium, Point, States
from femcore.kernel.loading import Loading, least_load, loading
from femcore.kernel.newton import Newton
from femcore.kernel.path import Path
from femcore.kernel.structure import Structure

MOST_STRIDES = 20_000


@dataclass(frozen=True)
class Carried:
    """Where the loading ended: at a factor of one, or at ``failure``."""

    members: MemberGroup
    load: Loading
    equations: Equations
    states: States
    point: Point
    crossings: tuple[Crossing, ...]
    failure: NoEquilibrium | None


def carry(structure: Structure, members: MemberGroup, load: Loading) -> Carried:
    """Raise ``load`` from nothing to its full value."""
    equations = Equations(
        structure, structure.groups(members), loading(structure, members.beams, {}), load, False
    )
    states = equations.initial_states()
    point = equations.evaluate(np.zeros(structure.assembler.size), 0.0, states)
    if not (load.equivalent.any() or equations.within):
        return Carried(members, load, equations, states, point, (), None)
    path = Path(Newton(equations, least_load(structure, load)), states, point, gauge=1.0)
    crossings: list[Crossing] = []
    failure = None
    try:
        for _ in range(MOST_STRIDES):
            if path.soften():
                crossings += path.shed().crossings
            elif path.point.factor >= 1 - 1e-12:
                break
            else:
                crossings += path.stride(lambda _, factor: np.array([-1.0, 1e5 * (factor - 1)])).crossings
        else:
            failure = NoEquilibrium(path.point)
    except NoEquilibrium as error:
        crossings += path.crossed
        failure = error
    return Carried(members, load, equations, path.states, path.point, tuple(crossings), failure)
