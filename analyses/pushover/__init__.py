"""Nonlinear static analysis: one push, or the set that a code asks for."""

from femcore.analyses.pushover.runs import analyse
from femcore.analyses.pushover.spans import diagrams_at

__all__ = ["analyse", "diagrams_at"]
