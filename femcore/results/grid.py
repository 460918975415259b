"""The ``/VTKHDF`` group of a result file: the structure and its main results, for PyVista and ParaView."""

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from femcore.arrays import SECTION_FORCES, Floats, Integers
from femcore.results.codec import write_array
from femcore.results.records import (
    EnvelopeResult,
    ModalResult,
    PushoverResult,
    Result,
    SpectrumResult,
    StaticResult,
)

if TYPE_CHECKING:
    from femcore.model.resolved import ResolvedModel

MEMBER, LINK, PANEL, LONE_NODE = range(4)  # the cell array "kind"
_VTK_TYPES = {1: 1, 2: 3, 3: 5, 4: 9}  # by number of points: vertex, line, triangle, quad
_VTK_POLYGON = 7

Arrays = Iterator[tuple[str, NDArray[Any]]]


def link_nodes(model: "ResolvedModel") -> list[tuple[int, int]]:
    """The two nodes of every rigid and elastic link, each pair once."""
    elastic = [(first, second) for first, second in model.springs.nodes.tolist() if second >= 0]
    return list(dict.fromkeys([*(link.nodes for link in model.rigid_links), *elastic]))


def write_grid(file: Any, model: "ResolvedModel", runs: Iterable[tuple[str, Result]]) -> None:
    """Write an unstructured grid: a point per node, and a cell per member, link and floor panel, in order."""
    parts = [model.members.nodes.tolist(), link_nodes(model), [panel.nodes for panel in model.panels]]
    used = {node for part in parts for cell in part for node in cell}
    parts.append([(node,) for node in range(len(model.node_names)) if node not in used])
    cells = [cell for part in parts for cell in part]
    sizes = [len(cell) for cell in cells]

    root = file.create_group("VTKHDF")
    root.attrs["Version"] = np.array([2, 0], dtype=np.int64)
    root.attrs["Type"] = np.bytes_("UnstructuredGrid")
    root["NumberOfPoints"] = np.array([len(model.node_names)], dtype=np.int64)
    root["NumberOfCells"] = np.array([len(cells)], dtype=np.int64)
    root["NumberOfConnectivityIds"] = np.array([sum(sizes)], dtype=np.int64)
    root["Points"] = model.coordinates
    root["Connectivity"] = np.array([node for cell in cells for node in cell], dtype=np.int64)
    root["Offsets"] = np.cumsum([0, *sizes], dtype=np.int64)
    root["Types"] = np.array([_VTK_TYPES.get(size, _VTK_POLYGON) for size in sizes], dtype=np.uint8)

    point_data, cell_data = root.create_group("PointData"), root.create_group("CellData")
    _add(point_data, "supported", np.array(model.supports.any(axis=1), dtype=np.int32))
    _add(point_data, "mass", model.masses[:, :3])
    kinds = np.array([MEMBER, LINK, PANEL, LONE_NODE], dtype=np.int32)
    _add(cell_data, "kind", np.repeat(kinds, [len(part) for part in parts]))
    for label, result in runs:
        for name, values in _node_arrays(result):
            _add(point_data, f"{label} {name}", values)
        for name, values in _member_arrays(result):
            padded = np.full(len(cells), np.nan if values.dtype.kind == "f" else -1, dtype=values.dtype)
            padded[: len(values)] = values
            _add(cell_data, f"{label} {name}", padded)


def _add(group: Any, name: str, values: NDArray[Any]) -> None:
    name = re.sub(r"[/.\x00\ud800-\udfff]", "_", name)  # VTKHDF forbids slashes and dots
    while name in group:
        name += "_"
    write_array(group, name, np.ascontiguousarray(values))


def _shown_step(result: PushoverResult) -> tuple[str, int]:
    which = "ultimate" if result.ultimate is not None else "last"
    return which, result.step(which)


def _node_arrays(result: Result) -> Arrays:
    if isinstance(result, StaticResult) and result.displacements is not None:
        yield "displacement", result.displacements[:, :3]
        yield "rotation", result.displacements[:, 3:]
        if result.reactions is not None:
            yield "reaction", result.reactions[:, :3]
    elif isinstance(result, EnvelopeResult):
        yield "min displacement", result.displacements[0, :, :3]
        yield "max displacement", result.displacements[1, :, :3]
    elif isinstance(result, ModalResult):
        for number, shape in enumerate(result.shapes, start=1):
            yield f"mode {number}", shape[:, :3]
    elif isinstance(result, SpectrumResult):
        yield "peak displacement", result.peak.displacements[:, :3]
    elif isinstance(result, PushoverResult) and len(result.displacement):
        which, step = _shown_step(result)
        yield f"{which} displacement", result.displacements[step, :, :3]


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


def _largest(start: Integers, forces: Floats) -> Arrays:
    if len(start) > 1:
        largest = np.maximum.reduceat(np.abs(forces), start[:-1])
        for component, name in enumerate(SECTION_FORCES):
            yield f"max abs {name}", largest[:, component]
