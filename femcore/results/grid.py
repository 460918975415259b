"""The ``/VTKHDF`` group of a result file: the structure and its main results, for PyVista and ParaView."""

import re
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from femcore.arrays import SECTION_FORCES, Floats, Integers
from femcore.results.codec import write_array
from femcore.results.records import (
    EnvelopeResult,
    LimitResult,
    ModalResult,
    PushoverResult,
    Result,
    SpectrumResult,
    StaticResult,
)
from femcore.results.shell_summary import cell_arrays
from femcore.results.solids import Carried, block_cells, joint_corners
from femcore.results.wall_solids import pieces_of

if TYPE_CHECKING:
    from femcore.model.resolved import ResolvedModel

MEMBER, LINK, PANEL, LONE_NODE, BLOCK, JOINT, WALL, SHELL = range(8)  # the cell array "kind"
_VTK_TYPES = {1: 1, 2: 3, 3: 5, 4: 9}  # by number of points: vertex, line, triangle, quad
_VTK_POLYGON = 7
_VTK_SOLIDS = {6: 13, 8: 12}  # wedge, hexahedron

Arrays = Iterator[tuple[str, NDArray[Any]]]


def link_nodes(model: "ResolvedModel") -> list[tuple[int, int]]:
    """The two nodes of every rigid and elastic link, each pair once."""
    elastic = [(first, second) for first, second in model.springs.nodes.tolist() if second >= 0]
    return list(dict.fromkeys([*(link.nodes for link in model.rigid_links), *elastic]))


def same_parts(model: "ResolvedModel", variant: "ResolvedModel") -> bool:
    """Whether the results of a variant fit the model's grid."""
    first, second = (
        (
            own.node_names,
            own.members.names,
            own.blockwork and own.blockwork.joints.names,
            own.shells and own.shells.names,
        )
        for own in (model, variant)
    )
    return first == second


class Grid:
    """Writes an unstructured grid: a point per node, and a cell per member, link and floor panel, in order.

    The corners of blocks, joints and walls come after the nodes, and their cells next; shells are last.
    """

    def __init__(self, file: Any, model: "ResolvedModel") -> None:
        node_count = len(model.node_names)
        corners, solids, owners, interfaces = _blockwork(model)
        pieces = pieces_of(model)
        pieces = pieces[pieces.wall >= 0]
        boxes = pieces.boxes()
        masonry = (node_count + len(corners.nodes) + np.arange(len(boxes.nodes))).reshape(-1, 8).tolist()
        corners = Carried(
            np.vstack([corners.points, boxes.points]), np.concatenate([corners.nodes, boxes.nodes])
        )
        parts = [model.members.nodes.tolist(), link_nodes(model), [panel.nodes for panel in model.panels]]
        shells = (
            [] if model.shells is None else [own[: 3 + (own[3] >= 0)] for own in model.shells.nodes.tolist()]
        )
        used = {node for part in (*parts, shells) for cell in part for node in cell} | set(
            corners.nodes.tolist()
        )
        parts += [
            [(node,) for node in range(node_count) if node not in used],
            solids,
            interfaces,
            masonry,
            shells,
        ]
        cells = [cell for part in parts for cell in part]
        sizes = [len(cell) for cell in cells]
        kinds = np.repeat(np.arange(len(parts), dtype=np.int32), [len(part) for part in parts])
        types = np.array([_VTK_TYPES.get(size, _VTK_POLYGON) for size in sizes], dtype=np.uint8)
        types[kinds == BLOCK] = [_VTK_SOLIDS[len(cell)] for cell in solids]
        types[kinds == WALL] = _VTK_SOLIDS[8]

        root = file.create_group("VTKHDF")
        root.attrs["Version"] = np.array([2, 0], dtype=np.int64)
        root.attrs["Type"] = np.bytes_("UnstructuredGrid")
        root["NumberOfPoints"] = np.array([node_count + len(corners.nodes)], dtype=np.int64)
        root["NumberOfCells"] = np.array([len(cells)], dtype=np.int64)
        root["NumberOfConnectivityIds"] = np.array([sum(sizes)], dtype=np.int64)
        root["Points"] = np.vstack([model.coordinates, corners.points])
        root["Connectivity"] = np.array([node for cell in cells for node in cell], dtype=np.int64)
        root["Offsets"] = np.cumsum([0, *sizes], dtype=np.int64)
        root["Types"] = types

        self._model, self._corners, self._kinds, self._pieces = model, corners, kinds, pieces
        self._points, self._cells = root.create_group("PointData"), root.create_group("CellData")
        supported = np.array(model.supports.any(axis=1), dtype=np.int32)
        _add(self._points, "supported", np.concatenate([supported, supported[corners.nodes]]))
        _add(self._points, "mass", np.vstack([model.masses[:, :3], np.zeros_like(corners.points)]))
        _add(self._cells, "kind", kinds)
        if solids:
            _add(self._cells, "block", self._padded(BLOCK, owners))
        if masonry:
            _add(self._cells, "wall", self._padded(WALL, pieces.wall))
        if (own := model.shells) is not None:
            arrays = {"surface": own.surface, "thickness": own.thickness}
            for name, values in (arrays | {"shell x": own.axes[:, 0], "shell z": own.axes[:, 2]}).items():
                _add(self._cells, name, self._padded(SHELL, values))

    def _padded(self, kind: int, values: NDArray[Any]) -> NDArray[Any]:
        nothing = np.nan if values.dtype.kind == "f" else -1
        padded = np.full((len(self._kinds), *values.shape[1:]), nothing, dtype=values.dtype)
        padded[self._kinds == kind] = values
        return padded

    def on_members(self, values: NDArray[Any]) -> NDArray[Any]:
        """A cell array. The solid of a pier or spandrel shows its member's value."""
        padded, members = self._padded(MEMBER, values), self._pieces.member
        padded[np.flatnonzero(self._kinds == WALL)[members >= 0]] = values[members[members >= 0]]
        return padded

    def on_joints(self, values: NDArray[Any]) -> NDArray[Any]:
        """A cell array."""
        return self._padded(JOINT, values)

    def translations(self, nodes: Floats, finite: bool = False) -> Floats:
        """Of every point, when the nodes move by ``nodes``."""
        return _carried(self._model, self._corners, nodes, finite)

    def add(self, label: str, result: Result) -> None:
        """Write the main arrays of a result."""
        for name, values in cell_arrays(result):
            _add(self._cells, f"{label} {name}", self._padded(SHELL, values))
        for name, values in _point_arrays(self._model, self._corners, result):
            _add(self._points, f"{label} {name}", values)
        for name, values in _member_arrays(result):
            _add(self._cells, f"{label} {name}", self.on_members(values))
        for name, values in _joint_arrays(result):
            _add(self._cells, f"{label} {name}", self.on_joints(values))


def _carried(model: "ResolvedModel", corners: Carried, nodes: Floats, finite: bool = False) -> Floats:
    return np.vstack([nodes[:, :3], corners.translations(model.coordinates, nodes, finite)])


def _blockwork(model: "ResolvedModel") -> tuple[Carried, list[list[int]], Integers, list[list[int]]]:
    """The corners, the cells of the blocks, the block of each of those cells, and the cells of the joints."""
    if model.blockwork is None:
        none = np.zeros(0, dtype=np.int64)
        return Carried(np.zeros((0, 3)), none), [], none, []
    blocks, cells, owners = block_cells(model.blockwork)
    joints = joint_corners(model.blockwork)
    first = len(model.node_names)
    corners = Carried(np.vstack([blocks.points, joints.points]), np.concatenate([blocks.nodes, joints.nodes]))
    interfaces = first + len(blocks.nodes) + np.arange(len(joints.nodes)).reshape(-1, 4)
    return corners, [[first + corner for corner in cell] for cell in cells], owners, interfaces.tolist()


def _add(group: Any, name: str, values: NDArray[Any]) -> None:
    name = re.sub(r"[/.\x00\ud800-\udfff]", "_", name)  # VTKHDF forbids slashes and dots
    while name in group:
        name += "_"
    write_array(group, name, np.ascontiguousarray(values))


def _shown_step(result: PushoverResult) -> tuple[str, int]:
    which = "ultimate" if result.ultimate is not None else "last"
    return which, result.step(which)


def _point_arrays(model: "ResolvedModel", corners: Carried, result: Result) -> Arrays:
    rigid = partial(_carried, model, corners)

    def copied(values: Floats) -> Floats:
        """For rotations, and for bounds whose rotations do not go with their translations."""
        return np.vstack([values, values[corners.nodes]])

    if isinstance(result, StaticResult) and result.displacements is not None:
        yield "displacement", rigid(result.displacements, result.second_order)
        yield "rotation", copied(result.displacements[:, 3:])
        if result.reactions is not None:
            yield "reaction", np.vstack([result.reactions[:, :3], np.zeros_like(corners.points)])
    elif isinstance(result, EnvelopeResult):
        yield "min displacement", copied(result.displacements[0, :, :3])
        yield "max displacement", copied(result.displacements[1, :, :3])
    elif isinstance(result, ModalResult):
        for number, shape in enumerate(result.shapes, start=1):
            yield f"mode {number}", rigid(shape)
    elif isinstance(result, SpectrumResult):
        yield "peak displacement", copied(result.peak.displacements[:, :3])
    elif isinstance(result, PushoverResult) and len(result.displacement):
        which, step = _shown_step(result)
        yield f"{which} displacement", rigid(result.displacements[step], result.second_order)
    if isinstance(result, StaticResult | PushoverResult | LimitResult) and result.mechanism is not None:
        yield "mechanism", rigid(result.mechanism.nodes)


def _joint_arrays(result: Result) -> Arrays:
    if not isinstance(result, StaticResult | PushoverResult | LimitResult) or result.joints is None:
        return
    states, prefix = result.joints, "joint"
    if isinstance(result, PushoverResult):
        if not len(result.displacement):
            return
        which, step = _shown_step(result)
        states, prefix = states.at(step), f"{which} joint"
    for component, name in enumerate(SECTION_FORCES):
        yield f"{prefix} {name}", states.forces[:, component]
    yield f"{prefix} compression", states.stresses[:, 0]
    yield f"{prefix} tension", states.stresses[:, 1]
    yield f"{prefix} conditions", states.conditions.astype(np.int32)


def _member_arrays(result: Result) -> Arrays:
    if isinstance(result, StaticResult) and result.diagrams is not None:
        yield from _largest(result.diagrams.start, result.diagrams.forces)
    elif isinstance(result, EnvelopeResult):
        yield from _largest(result.start, np.abs(result.forces).max(axis=0))
    elif isinstance(result, SpectrumResult):
        ends = result.peak.member_forces.max(axis=1)
        for component, name in enumerate(SECTION_FORCES):
            yield f"peak end {name}", ends[:, component]
    elif isinstance(result, PushoverResult) and len(result.displacement):
        which, step = _shown_step(result)
        yield f"{which} hinge state", result.hinge_states[step].max(axis=(1, 2)).astype(np.int32)
        if (panels := result.panels) is not None:
            count = len(result.member_names)
            states, drifts = np.full(count, -1, dtype=np.int32), np.full(count, np.nan)
            states[panels.members], drifts[panels.members] = panels.states[step], panels.drift[step]
            yield f"{which} panel state", states
            yield f"{which} panel drift", drifts


def _largest(start: Integers, forces: Floats) -> Arrays:
    if len(start) > 1:
        largest = np.maximum.reduceat(np.abs(forces), start[:-1])
        for component, name in enumerate(SECTION_FORCES):
            yield f"max abs {name}", largest[:, component]
