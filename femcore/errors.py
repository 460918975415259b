"""The exceptions femcore raises on purpose. Each message names the object, the cause and the remedy."""

from collections.abc import Iterable

LEFT_OUT = "LEFT OUT"  # begins the warning of a conversion that lost stiffness, mass or load


class FemcoreError(Exception):
    """Base of every refusal; the command line prints it and exits with 2."""


class ModelError(FemcoreError, ValueError):
    """The model cannot be analysed as written."""


class MechanismError(ModelError):
    """The structure can move without straining. ``moving`` maps node names to their free directions.

    ``motion`` holds the six movements of every node in turn, to no scale.
    """

    def __init__(
        self,
        message: str,
        moving: dict[str, tuple[str, ...]] | None = None,
        motion: list[float] | None = None,
    ) -> None:
        super().__init__(message)
        self.moving, self.motion = moving or {}, motion


class ResultFileError(FemcoreError):
    """A result file cannot be read or written."""


class StudyError(FemcoreError):
    """A study cannot be run or collected. The runs that were finished are kept."""


def some(names: Iterable[str], most: int = 8) -> str:
    """List the first few names for a message, and count the rest."""
    listed = list(names)
    rest = f" and {len(listed) - most} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest
