"""Immutable results, their JSON summary and their HDF5 file."""

from femcore.results.collection import Results
from femcore.results.lookup import MemberForces, NoSuchResult
from femcore.results.records import (
    HINGE_STATES,
    Capacity,
    CheckReport,
    Diagrams,
    EnvelopeResult,
    Event,
    ModalResult,
    Motion,
    PushoverResult,
    Response,
    Result,
    ResultSet,
    SpectrumResult,
    StaticResult,
    SubCurve,
)

__all__ = [
    "HINGE_STATES",
    "Capacity",
    "CheckReport",
    "Diagrams",
    "EnvelopeResult",
    "Event",
    "MemberForces",
    "ModalResult",
    "Motion",
    "NoSuchResult",
    "PushoverResult",
    "Response",
    "Result",
    "ResultSet",
    "Results",
    "SpectrumResult",
    "StaticResult",
    "SubCurve",
]
