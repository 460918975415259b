"""How results show themselves in a notebook: their main figures, their curves and their warnings."""

import numpy as np

from femcore.model.card import card, drawing, table
from femcore.results.collection import Results
from femcore.results.headline import headline
from femcore.results.records import PushoverResult
from femcore.results.remarks import warnings_of


def of_results(results: Results) -> str:
    """The HTML."""
    found, scale = headline(results), results.resolved.scale
    rows = [
        (
            name,
            "≥ " * (name in found.bounds) + (f"{value:.4g}" if isinstance(value, float) else str(value)),
            found.units.get(name, ""),
        )
        for name, value in found.values.items()
        if value is not None
    ]
    pushes = [
        own for _, own in results.runs() if isinstance(own, PushoverResult) and len(own.displacement) > 1
    ]
    curves, caption = [np.column_stack([own.displacement, own.base_shear]) for own in pushes], ""
    if curves:
        furthest, highest = np.vstack(curves).max(axis=0)
        caption = (
            f"Base shear up to {highest:.4g} {scale.force}, displacement up to {furthest:.3g} {scale.length}"
        )
    warnings = (f"{', '.join(names)}: " * bool(names) + text for text, names in warnings_of(results).items())
    return card(results.title, table(rows), drawing(curves, False, caption), warnings=warnings)
