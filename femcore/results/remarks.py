"""The notes and warnings of results, each once."""

from femcore.errors import some
from femcore.results.collection import Results
from femcore.results.records import Result, ResultSet


def _shared(result: ResultSet, field: str) -> dict[str, str]:
    """The distinct notes or warnings of a set's runs, each with the runs that have it, or "" for all."""
    holders: dict[str, list[str]] = {}
    for name, run in result.runs.items():
        for text in dict.fromkeys(getattr(run, field, ())):
            holders.setdefault(text, []).append(name)
    return {text: "" if len(names) == len(result) else some(names, 2) for text, names in holders.items()}


def notes_of(result: Result) -> dict[str, str]:
    """The assumptions of an analysis, each with the runs that it is limited to."""
    notes = dict.fromkeys(getattr(result, "notes", ()), "")
    if isinstance(result, ResultSet):
        notes |= {note: where for note, where in _shared(result, "notes").items() if note not in notes}
    return notes


def warnings_of(results: Results) -> dict[str, list[str]]:
    """Each warning, with the analyses and runs that raised it; none for the model's own."""
    sources: dict[str, list[str]] = {warning: [] for warning in results.resolved.warnings}
    for name, result in results.items():
        for warning in result.warnings:
            sources.setdefault(warning, []).append(name)
        if isinstance(result, ResultSet):
            for warning, runs in _shared(result, "warnings").items():
                if warning not in result.warnings:
                    sources.setdefault(warning, []).append(f"{name} ({runs})" if runs else name)
    for path, run in results.runs():
        for field, label in (("no_tension", "run without joint tension"), ("limit", "limit analysis")):
            if getattr(getattr(run, field, None), "status", None) == "not_converged":
                warning = f"The {label} beside it did not converge, so there is nothing to compare with."
                sources.setdefault(warning, []).append(" / ".join(path))
    return sources
