"""How a model shows itself in a notebook: its counts and a line drawing, in plain HTML."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

import numpy as np

from femcore.arrays import Floats
from femcore.errors import ModelError
from femcore.model.resolved import ResolvedModel

if TYPE_CHECKING:
    from femcore.model.model import Model

_WIDTH, _HEIGHT, _MOST_LINES = 420, 260, 6000
_OBLIQUE = np.array([[0.864, 0.504, 0.0], [-0.217, 0.371, 0.903]])


def table(rows: Iterable[Sequence[object]]) -> str:
    """Cells are escaped."""
    cells = ("".join(f'<td style="text-align:left">{escape(str(own))}</td>' for own in row) for row in rows)
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"


def drawing(lines: Sequence[Floats], to_scale: bool, caption: str = "") -> str:
    """Polylines of (x, y) as an SVG picture."""
    if not lines:
        return ""
    points = np.vstack(lines)
    factors = np.array([_WIDTH - 20, _HEIGHT - 40]) / np.maximum(np.ptp(points, axis=0), 1e-300)
    factors = np.minimum(factors, factors.min() if to_scale else 1e300) * [1, -1]
    placed = ((line - points.min(axis=0)) * factors + [10, _HEIGHT - 10] for line in lines[:_MOST_LINES])
    path = "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in line.tolist()) for line in placed)
    caption += f" The first {_MOST_LINES} lines." * (len(lines) > _MOST_LINES)
    return (
        f'<svg width="{_WIDTH}" height="{_HEIGHT}"><path d="{path}" fill="none" stroke="#0072B2"/>'
        f'<text x="10" y="14" font-size="12" fill="currentColor">{escape(caption)}</text></svg>'
    )


def card(title: str, *parts: str, warnings: Iterable[str] = ()) -> str:
    """Its parts side by side, and the warnings below."""
    listed = "".join(f"<li>{escape(line)}</li>" for line in warnings)
    body = f'<div style="display:flex;flex-wrap:wrap;gap:24px;align-items:start">{"".join(parts)}</div>'
    return f"<div><b>{escape(title)}</b>{body}{f'<ul>{listed}</ul>' * bool(listed)}</div>"


def _outlines(model: ResolvedModel) -> list[Floats]:
    lines = list(model.coordinates[model.members.nodes])
    lines += [
        model.coordinates[[*own[own >= 0], own[0]]] for own in (model.shells.nodes if model.shells else ())
    ]
    solids = model.blockwork.solids if model.blockwork else ()
    lines += [np.vstack([solid.outline, solid.outline[:1]]) for solid in solids]
    return [line[:, ::2] if model.plane else line @ _OBLIQUE.T for line in lines]


def of_model(source: "Model") -> str:
    """One that is still being built says what it lacks."""
    title = source.title or source.name
    try:
        model = source.resolve()
    except ModelError as error:
        return card(title, warnings=[str(error)])
    rows = {
        "units": f"{model.scale.force}, {model.scale.length}",
        "nodes": len(model.node_names),
        "members": len(model.members.names),
        "shells": model.shells and len(model.shells.names),
        "blocks": model.blockwork and len(model.blockwork.solids),
        "loads": ", ".join(model.cases),
        "analyses": ", ".join(model.analyses),
    }
    counts = table((key, value) for key, value in rows.items() if value)
    return card(title, counts, drawing(_outlines(model), to_scale=True), warnings=model.warnings)
