"""femcore: nonlinear frame analysis for the seismic assessment of existing buildings.

The names in ``__all__`` are the public API. They load on first use, so that ``import femcore`` and
``femcore --help`` do not wait for numba or VTK.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from femcore.errors import FemcoreError, MechanismError, ModelError, ResultFileError, StudyError

if TYPE_CHECKING:
    from femcore.analyses.runner import check, run
    from femcore.io.comparison.verdict import compare
    from femcore.io.formats import convert, load
    from femcore.io.spreadsheets import export
    from femcore.model import Model
    from femcore.reports.writer import report
    from femcore.results import Results
    from femcore.studies.runner import study

__version__ = "0.1.0"
__all__ = [
    "FemcoreError",
    "MechanismError",
    "Model",
    "ModelError",
    "ResultFileError",
    "Results",
    "StudyError",
    "check",
    "compare",
    "convert",
    "export",
    "load",
    "report",
    "run",
    "study",
]

_HOMES = {
    "Model": "femcore.model",
    "Results": "femcore.results",
    "check": "femcore.analyses.runner",
    "compare": "femcore.io.comparison.verdict",
    "convert": "femcore.io.formats",
    "export": "femcore.io.spreadsheets",
    "load": "femcore.io.formats",
    "report": "femcore.reports.writer",
    "run": "femcore.analyses.runner",
    "study": "femcore.studies.runner",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(_HOMES[name]), name)
    raise AttributeError(f"module 'femcore' has no attribute {name!r}")
