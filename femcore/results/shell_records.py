"""The forces in shells, per unit length and in each shell's result axes, and across cuts through them.

``nx`` and ``mx`` go with the stress along x. Tension is positive, and so is a moment that stretches the
bottom (-z) face. ``vx = ∂mx/∂x + ∂mxy/∂y``. A cut has the six forces of a member that runs along its normal.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from femcore.arrays import Floats, Integers
from femcore.errors import some
from femcore.results.lookup import NoSuchResult, row
from femcore.results.value import Value

SHELL_FORCES = ("nx", "ny", "nxy", "mx", "my", "mxy", "vx", "vy")


@dataclass(frozen=True, eq=False)
class ShellLayout(Value):
    """What the rows of shell results stand for.

    A *point* is a node as one surface sees it. A surface has several at a node where it folds, or where its
    thickness, material or axes change.
    """

    SHARED = True  # stored once in a file

    names: tuple[str, ...]
    surface_names: tuple[str, ...]
    surfaces: Integers  # (shells,)
    point_nodes: Integers  # (points,)
    point_shells: Integers  # (points,) one of the shells round it, for its surface, axes and thickness
    corner_points: Integers  # (shells, 4) in the order of the model's nodes; -1 for a triangle's fourth
    cut_names: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class ShellStates(Value):
    """The forces of all shells. Bounds and steps add a leading axis to each array."""

    layout: ShellLayout
    centres: Floats  # (shells, 8) the mean over each shell, in the order of SHELL_FORCES
    nodes: Floats  # (points, 8) averaged over the shells round each point
    cuts: Floats  # (cuts, 6)

    def at(self, index: int | Integers) -> "ShellStates":
        """One bound, or one step."""
        return ShellStates(self.layout, self.centres[index], self.nodes[index], self.cuts[index])


@dataclass(frozen=True, eq=False)
class ShellForces(Value):
    """The forces at one place: each is a number, or has a value per bound or step."""

    nx: Floats
    ny: Floats
    nxy: Floats
    mx: Floats
    my: Floats
    mxy: Floats
    vx: Floats
    vy: Floats


@dataclass(frozen=True, eq=False)
class CutForces(Value):
    """The forces across one cut. For a level cut through a wall, ``vz`` and ``my`` lie in its plane."""

    n: Floats
    vy: Floats
    vz: Floats
    t: Floats
    my: Floats
    mz: Floats


class ShellLookups:
    """Finding shell forces by name, for every result that has them."""

    def _shell_states(self: Any) -> ShellStates:
        states: ShellStates | None = self.shells
        if states is None:
            raise NoSuchResult("The result has no shell forces: its model has no shells, or it has no state.")
        return states

    def shell(self, name: str) -> ShellForces:
        """The forces at the centre of a shell, as in ``result.shell("s1").mx``."""
        states = self._shell_states()
        return ShellForces(*states.centres[..., row("shell", name, states.layout.names), :].T)

    def shell_node(self: Any, node: str, surface: str | None = None) -> ShellForces:
        """The forces averaged at a node. Where several surfaces meet, name one."""
        states = self._shell_states()
        layout = states.layout
        points = np.flatnonzero(layout.point_nodes == row("node", node, self.node_names))
        surfaces = layout.surfaces[layout.point_shells[points]]
        if surface is not None:
            points = points[surfaces == row("surface", surface, layout.surface_names)]
        if not len(points):
            raise NoSuchResult(f"Node {node!r} is on no shell{f' of {surface!r}' * bool(surface)}.")
        if len(points) > 1 and surface is None and len(set(surfaces)) > 1:
            names = some(repr(layout.surface_names[k]) for k in np.unique(surfaces))
            raise NoSuchResult(f"Node {node!r} is on several surfaces. Name one of: {names}.")
        if len(points) > 1:
            names = some(repr(layout.names[k]) for k in layout.point_shells[points])
            raise NoSuchResult(
                f"The shells at node {node!r} fold or differ. Read their centres, such as {names}."
            )
        return ShellForces(*states.nodes[..., points[0], :].T)

    def cut(self, name: str) -> CutForces:
        """The forces across a cut, as in ``result.cut("base").vz``."""
        states = self._shell_states()
        return CutForces(*states.cuts[..., row("cut", name, states.layout.cut_names), :].T)
