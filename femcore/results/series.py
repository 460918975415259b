"""A pushover or a mode as a time series: a transient VTKHDF file, which ParaView plays."""

import io
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np
from numpy.typing import NDArray

from femcore.arrays import SECTION_FORCES, Floats
from femcore.results.codec import write_array
from femcore.results.grid import Grid
from femcore.results.records import ModalResult, PushoverResult

if TYPE_CHECKING:
    from femcore.model.resolved import ResolvedModel

_PHASES = 24
Frames = Mapping[str, list[NDArray[Any]]]


def _image(model: "ResolvedModel", times: Floats, arrays: Callable[[Grid], tuple[Frames, Frames]]) -> bytes:
    content = io.BytesIO()
    with h5py.File(content, "w") as file:
        grid = Grid(file, model)
        root, still = file["VTKHDF"], np.zeros(len(times), dtype=np.int64)
        steps = root.create_group("Steps")
        steps.attrs["NSteps"], steps["Values"] = len(times), times
        steps["PartOffsets"], steps["NumberOfParts"], steps["PointOffsets"] = still, still + 1, still
        steps["CellOffsets"] = steps["ConnectivityIdOffsets"] = still[:, None]
        for kind, frames in zip(("PointData", "CellData"), arrays(grid), strict=True):
            for name in root[kind]:
                steps[f"{kind}Offsets/{name}"] = still
            for name, values in frames.items():
                write_array(root[kind], name, np.concatenate(values))
                steps[f"{kind}Offsets/{name}"] = len(values[0]) * np.arange(len(times))
    return content.getvalue()


def push_series(model: "ResolvedModel", push: PushoverResult) -> bytes:
    """The time is the step's number, since the control point need not advance at every step."""

    def arrays(grid: Grid) -> tuple[Frames, Frames]:
        steps = range(len(push.displacement))
        cells: dict[str, list[NDArray[Any]]] = {}
        for step in steps:
            own = {"hinge state": push.hinge_states[step].max(axis=(1, 2)).astype(np.int32)}
            forces = np.abs(push.member_forces[step]).max(axis=1)
            own |= {f"max abs end {name}": forces[:, k] for k, name in enumerate(SECTION_FORCES)}
            if push.panels is not None:
                own["panel state"] = np.full(len(forces), -1, dtype=np.int32)
                own["panel state"][push.panels.members] = push.panels.states[step]
            for name, values in own.items():
                cells.setdefault(name, []).append(grid.on_members(values))
            if push.joints is not None:
                conditions = grid.on_joints(push.joints.conditions[step].astype(np.int32))
                cells.setdefault("joint conditions", []).append(conditions)
        moved = [grid.translations(push.displacements[step], push.second_order) for step in steps]
        curve = {"control displacement": push.displacement, "base shear": push.base_shear}
        points = {name: [np.full(len(moved[0]), value) for value in axis] for name, axis in curve.items()}
        return {"displacement": moved, **points}, cells

    return _image(model, np.arange(len(push.displacement), dtype=float), arrays)


def mode_series(model: "ResolvedModel", modes: ModalResult, mode: int) -> bytes:
    """One period of the mode with this number, from 1, with a largest translation of one."""
    phases = np.arange(_PHASES) / _PHASES

    def arrays(grid: Grid) -> tuple[Frames, Frames]:
        shape = grid.translations(modes.shapes[mode - 1])
        shape = shape / (np.linalg.norm(shape, axis=1).max() or 1.0)
        return {"displacement": [np.cos(2 * np.pi * phase) * shape for phase in phases]}, {}

    return _image(model, modes.periods[mode - 1] * phases, arrays)
