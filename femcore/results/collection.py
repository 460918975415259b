"""All the results of a model, by analysis name."""

import functools
import platform
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import femcore
from femcore.results.lookup import unknown
from femcore.results.records import Result, ResultSet
from femcore.results.summary import summarise, type_of

if TYPE_CHECKING:
    from femcore.model import Model
    from femcore.model.resolved import ResolvedModel


@functools.cache
def _installed_versions() -> tuple[tuple[str, str], ...]:
    """Read from the packages' metadata, so that none of them is imported."""
    from importlib import metadata

    versions = [("femcore", femcore.__version__), ("python", platform.python_version())]
    for package in ("numpy", "scipy", "numba", "rslab", "h5py"):
        try:
            versions.append((package, metadata.version(package)))
        except metadata.PackageNotFoundError:
            versions.append((package, "not installed"))
    return tuple(versions)


class Results(Mapping[str, Any]):
    """A read-only mapping from analysis names to their results, with the model that produced them.

    Each value is one of the records of ``femcore.results``, according to the type of the analysis::

        results = femcore.run(model)
        results["gravity"].reaction("A")
        results.save("portal.vtkhdf")
        assert Results.load("portal.vtkhdf") == results
    """

    def __init__(
        self,
        model: "Model",
        analyses: Mapping[str, Result],
        versions: Mapping[str, str] | None = None,
        *,
        title: str | None = None,
    ) -> None:
        self._model = model.copy()
        self._resolved = model.resolve()
        self._title = title or model.title or model.name
        self._analyses = dict(analyses)
        self._versions = dict(_installed_versions() if versions is None else versions)

    @property
    def model(self) -> "Model":
        """A copy of the model as it was analysed; editing it changes nothing here."""
        return self._model.copy()

    @property
    def resolved(self) -> "ResolvedModel":
        """The model as arrays, in the order of the rows of the results; its ``behind`` gives variants."""
        return self._resolved

    @property
    def title(self) -> str:
        """The heading of summaries and pictures: the model's title, or else its name."""
        return self._title

    @property
    def versions(self) -> Mapping[str, str]:
        """The versions of femcore, Python and the numerical libraries that computed the results."""
        return MappingProxyType(self._versions)

    @property
    def converged(self) -> bool:
        """Whether every run reached a physical answer, collapse and buckling included."""
        return not any(getattr(run, "status", None) == "not_converged" for _, run in self.runs())

    def runs(self) -> Iterator[tuple[tuple[str, ...], Result]]:
        """Every single result, under ``(analysis,)`` or, in a set, ``(analysis, run)``."""
        for name, result in self._analyses.items():
            if isinstance(result, ResultSet):
                yield from (((name, run), member) for run, member in result.runs.items())
            else:
                yield (name,), result

    def summary(self) -> dict[str, Any]:
        """What ``femcore run --json`` prints, as dictionaries, lists and finite numbers."""
        return {
            name: summarise(result, self._resolved.behind(name)) for name, result in self._analyses.items()
        }

    def save(self, path: str | PathLike[str]) -> None:
        """Write one HDF5 file, whole or not at all. Name it ``.vtkhdf`` for PyVista and ParaView."""
        from femcore.results import storage

        storage.save(self, Path(path))

    @staticmethod
    def load(path: str | PathLike[str]) -> "Results":
        """Read a result file. A damaged, foreign or newer one raises ResultFileError."""
        from femcore.results import storage

        return storage.load(Path(path))

    def __getitem__(self, name: str) -> Any:
        if name not in self._analyses:
            raise unknown("analysis", name, list(self._analyses))
        return self._analyses[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._analyses)

    def __len__(self) -> int:
        return len(self._analyses)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Results):
            return NotImplemented
        return (self._model, self._analyses, self._versions) == (
            other._model,
            other._analyses,
            other._versions,
        )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_resolved"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _resolved=state["_model"].resolve())

    def __repr__(self) -> str:
        listed = ", ".join(f"{name!r} ({type_of(result)})" for name, result in self._analyses.items())
        return f"<Results: {listed or 'no analyses'}>"

    def _repr_html_(self) -> str:
        from femcore.results import card

        return card.of_results(self)
