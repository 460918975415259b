"""The model that a user builds, loads and saves."""

import gc
import marshal
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Self

from femcore.arrays import FREEDOMS
from femcore.errors import ModelError
from femcore.model import files, resolver
from femcore.model.attachments import Attachments
from femcore.model.document import FORMAT, Document
from femcore.model.messages import Faults, look_up, refusal
from femcore.model.resolved import ResolvedModel
from femcore.model.variants import variant_tables

Name = str | int
Quantity = float | str
_State = tuple[bytes, Path | None, Sequence[str], Attachments]


@contextmanager
def _uncollected() -> Iterator[None]:
    """Reading makes many objects and little garbage. The collector would go through them all again and again,
    and the time would grow faster than the model."""
    running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if running:
            gc.enable()


class Model:
    """A structure, its loads and the analyses to run on it.

    The methods use the words of the model file, which ``docs/model.md`` describes. Each checks its input
    at once, so define a thing before naming it; a refusal raises ``ModelError`` and changes nothing.

    >>> model = Model(plane="xz")
    >>> model.add_material("steel", E="210 GPa", nu=0.3)
    >>> model.add_section("tube", shape="hollow_circle", d=0.2, t=0.01)
    >>> model.add_node("base", 0, 0, 0)
    >>> model.add_node("top", 0, 0, 3)
    >>> model.add_member("post", "base", "top", section="tube", material="steel")
    >>> model.add_support("base", "fixed")
    >>> model.add_load("wind", node="top", fx=10)
    >>> model.resolve().members.length
    array([3.])
    """

    def __init__(
        self,
        name: str | None = None,
        units: Mapping[str, str] | None = None,
        plane: str | None = None,
        mass_from: str | None = None,
        *,
        title: str | None = None,
        description: str | None = None,
    ) -> None:
        header = {"name": name, "title": title, "description": description}
        self._attachments = Attachments()
        self._document = _document(
            header | {"units": units, "plane": plane, "mass_from": mass_from}, self._attachments
        )
        self._source: Path | None = None
        self._notes: Sequence[str] = ()
        self._resolved: ResolvedModel | None = None

    @classmethod
    @_uncollected()
    def load(cls, path: str | PathLike[str]) -> Self:
        """Read and check a TOML or JSON model file."""
        try:
            data, notes = files.read(Path(path))
        except ValueError as error:
            raise refusal([str(error)], str(path)) from None
        return cls._of(data, Path(path), notes)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Self:
        """Check a model given as the tables of a model file."""
        return cls._of(data, None, ())

    @classmethod
    @_uncollected()
    def _of(
        cls, data: Any, source: Path | None, notes: Sequence[str], kept: dict[str, Any] | None = None
    ) -> Self:
        model = cls()
        model._attachments = Attachments(source.absolute().parent if source else None, kept or {})
        model._document, model._source, model._notes = (
            _document(data, model._attachments, source),
            source,
            notes,
        )
        scope = model._document.scope
        if (
            scope.definition.nodes
            or scope.generated
            or scope.parts
            or scope.has_shells
            or scope.definition.site
        ):
            model.resolve()
        return model

    def to_dict(self) -> dict[str, Any]:
        """A copy of the model as it was typed, in the tables of a model file."""
        return {"format": FORMAT, **files.plain(self._document.typed)}

    def save(self, path: str | PathLike[str]) -> None:
        """Write the model as TOML or JSON, by the file's ending; whole or not at all."""
        try:
            files.write(Path(path), self.to_dict())
        except ValueError as error:
            raise refusal([str(error)], str(path)) from None

    def copy(self) -> Self:
        """An independent model with the same contents."""
        twin = object.__new__(type(self))
        twin.__setstate__(self.__getstate__())
        twin._resolved = self._resolved
        return twin

    __copy__ = copy

    def __getstate__(self) -> _State:
        read = "_document" in vars(self)
        typed = marshal.dumps(self._document.typed, 2) if read else self._unread
        return typed, self._source, self._notes, replace(self._attachments, kept=dict(self._attachments.kept))

    def __setstate__(self, state: _State) -> None:
        self._unread, self._source, self._notes, self._attachments = state
        self._resolved = None

    @cached_property
    def _document(self) -> Document:
        """A copy is validated again only if it is used for more than its resolved form."""
        return _document(marshal.loads(self._unread), self._attachments)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Model):
            return NotImplemented
        return self._document.typed == other._document.typed

    def __repr__(self) -> str:
        scope = self._document.scope
        return f"<Model {self.name!r}: {len(scope.all_nodes())} nodes, {len(scope.all_members())} members>"

    def _repr_html_(self) -> str:
        from femcore.model import card

        return card.of_model(self)

    @property
    def name(self) -> str:
        """The name given; failing that, the stem of the file it came from, or "model"."""
        return self._document.name or (self._source.stem if self._source else "model")

    @property
    def title(self) -> str | None:
        """The heading given for reports, if any."""
        title = self._document.typed.get("title")
        return None if title is None else str(title)

    def resolve(self) -> ResolvedModel:
        """Check the model as a whole and expand it to read-only arrays, kept until the next change."""
        if self._resolved is None:
            notes = [*map(str, self._document.typed.get("omissions", ())), *self._notes]
            try:
                resolved = resolver.resolve(self._document.scope, notes, self._attachments)
            except Faults as faults:
                raise refusal(faults.lines, str(self._source or "")) from None
            variants = {name: self.variant(name).resolve() for name in self._document.definition.variants}
            own = [
                f"variants.{name}: {line}"
                for name, variant in variants.items()
                for line in (
                    variant.warnings if variant.analyses else ["no analysis names it, so it is not run"]
                )
                if line not in resolved.warnings
            ]
            self._resolved = replace(resolved, variants=variants, warnings=(*resolved.warnings, *own))
        return self._resolved

    def variant(self, name: Name) -> Self:
        """A variant as an independent model, with the analyses that name it."""
        name, typed = files.name_of(name), self._document.typed
        look_up("variant", name, typed.get("variants", {}), "variants")
        try:
            twin = type(self)()
            twin._document, twin._source = (
                Document(variant_tables(typed, name), self._attachments),
                self._source,
            )
            twin._attachments = self._attachments
            twin._resolved = resolver.resolve(twin._document.scope, (), self._attachments, bare=True)
        except Faults as faults:
            lines = [f"variants.{name}: {line}" for line in faults.lines]
            raise refusal(lines, str(self._source or "")) from None
        return twin

    def _add(self, table: str, name: Name, value: Any) -> None:
        try:
            if table == "loads":
                self._document.add_loads(name, value)
            else:
                self._document.add(table, name, value)
        except Faults as faults:
            raise refusal(faults.lines) from None
        self._resolved = None

    def remove(self, table: str, name: Name) -> None:
        """Take an entry that nothing else needs out of a table, such as ``"members"`` or ``"loads"``."""
        try:
            self._document, self._resolved = self._document.without(table, name), None
        except Faults as faults:
            raise refusal(faults.lines) from None

    def add_material(self, name: Name, **keys: Any) -> None:
        """Add a material: ``E``, ``nu`` or ``G``, ``unit_weight``, ``alpha``; for concrete ``fc``, ``fy``.

        With ``type="joint"`` it is that of the joints between blocks: ``kn``, ``ks``, ``ft``, ``friction``.
        """
        self._add("materials", name, keys)

    def add_section(self, name: Name, **keys: Any) -> None:
        """Add a section: a ``shape`` with its dimensions and bars, or ``A``, ``Iy``, ``Iz``, ``J``."""
        self._add("sections", name, keys)

    def add_hinge(self, name: Name, **keys: Any) -> None:
        """Add a hinge: backbones by section force, such as ``my=[[0, 100]]``, or ``type="concrete"``."""
        self._add("hinges", name, keys)

    def add_node(self, name: Name, x: Quantity, y: Quantity, z: Quantity) -> None:
        """Add a node; Z is up."""
        self._add("nodes", name, (x, y, z))

    def add_member(self, name: Name, i: Name, j: Name, **keys: Any) -> None:
        """Add a member from node ``i`` to node ``j``, with its ``section``, ``material`` and options."""
        self._add("members", name, _joining(f"members.{name}", i, j, keys))

    def add_shell(self, name: Name, nodes: Sequence[Name], **keys: Any) -> None:
        """Add a shell on three or four nodes, with its ``thickness`` and ``material``."""
        self._add("shells", name, {"nodes": nodes, **keys})

    def add_surface(self, name: Name, **keys: Any) -> None:
        """Add a wall, slab or raft to be meshed: its ``outline``, ``thickness``, ``material``, ``size``."""
        self._add("surfaces", name, keys)

    def add_mesh(self, name: Name, file: str | PathLike[str], **keys: Any) -> None:
        """Add the shells of a mesh file, with keys for all of them or, as ``shells``, for each group."""
        if all(mesh.file != str(file) for mesh in self._document.definition.meshes.values()):
            self._attachments.forget_mesh(str(file))
        self._add("meshes", name, {"file": str(file), **keys})

    def add_cut(self, name: Name, **keys: Any) -> None:
        """Add a section through ``shells``, such as ``z=0``, whose forces are reported."""
        self._add("cuts", name, keys)

    def add_arch(self, name: Name, **keys: Any) -> None:
        """Add an arch of voussoirs: its ``shape``, ``span``, ``rise``, ``thickness``, ``blocks``."""
        self._add("arches", name, keys)

    def add_blocks(self, name: Name, **keys: Any) -> None:
        """Add ``polygons`` in [x, z], or a ``pier`` of courses, with a joint wherever two blocks touch."""
        self._add("blocks", name, keys)

    def add_tie(self, name: Name, **keys: Any) -> None:
        """Add a rod between two ``nodes``, across an ``arch`` or between ``piers``, with its ``diameter``."""
        self._add("ties", name, keys)

    def add_wall(self, name: Name, **keys: Any) -> None:
        """Add a masonry wall from ``start`` to ``end`` in plan, with its ``thickness`` and ``openings``."""
        self._add("walls", name, keys)

    def add_infill(self, name: Name, **keys: Any) -> None:
        """Fill bays of a frame with masonry of a ``material`` and a ``thickness``."""
        self._add("infills", name, keys)

    def add_soil(self, name: Name, **keys: Any) -> None:
        """Add a soil profile: its ``layers`` of sand and clay, its ``water_table`` and its ``ground``."""
        self._add("soils", name, keys)

    def add_pile(self, name: Name, **keys: Any) -> None:
        """Add a pile below each node of ``head``, with its ``length``, and ``layers`` or a ``soil``."""
        self._add("piles", name, keys)

    def add_bed(self, name: Name, **keys: Any) -> None:
        """Lay ``members`` or ``shells`` on a Winkler bed with a ``modulus``."""
        self._add("beds", name, keys)

    def add_support(self, node: Name, freedoms: str | Sequence[str]) -> None:
        """Hold a node, or each node of a group: ``"fixed"``, ``"pinned"`` or a list of freedoms."""
        self._add("supports", node, freedoms)

    def add_spring(self, node: Name, **stiffness: Any) -> None:
        """Tie a node, or each of a group, to the ground: ``ux=1000``, ``uz={"k": 5, "resists": ...}``."""
        self._add("springs", node, stiffness)

    def add_mass(self, node: Name, value: Quantity | None = None, **by_freedom: Quantity) -> None:
        """Put mass on a node, or on each node of a group: ``value`` in all translations, or by freedom."""
        if value is not None and by_freedom:
            if twice := [freedom for freedom in FREEDOMS[:3] if freedom in by_freedom]:
                raise ModelError(f"masses.{node}: the value already sets {twice[0]}; give one or the other")
            by_freedom = dict.fromkeys(FREEDOMS[:3], value) | by_freedom
        self._add("masses", node, by_freedom if by_freedom or value is None else value)

    def add_link(self, name: Name, i: Name, j: Name, **keys: Any) -> None:
        """Join two nodes by stiffnesses as for springs, or with ``type="rigid"`` make ``j`` follow ``i``."""
        self._add("links", name, _joining(f"links.{name}", i, j, keys))

    def add_diaphragm(self, name: Name, nodes: Name | Sequence[Name]) -> None:
        """Make nodes, a group or a storey rigid in plan."""
        self._add("diaphragms", name, {"nodes": nodes})

    def add_group(self, name: Name, **keys: Any) -> None:
        """Name a list of ``nodes`` or ``members``, or what the selectors ``x``, ``y``, ``storeys`` cover."""
        self._add("groups", name, keys)

    def set_grid(self, x: Any = None, y: Any = None) -> None:
        """Set the grid lines: coordinates, ``{"bays": 3, "spacing": 5}`` or names with coordinates."""
        try:
            self._document, self._resolved = self._document.changed("grid", {"x": x, "y": y}), None
        except Faults as faults:
            raise refusal(faults.lines) from None

    def set_site(self, **keys: Any) -> None:
        """Set the site: ``soil``, ``use_class``, and ``hazard`` rows or ``latitude`` and ``longitude``."""
        try:
            self._document, self._resolved = self._document.changed("site", keys), None
        except Faults as faults:
            raise refusal(faults.lines) from None

    def add_storey(self, name: Name, level: Quantity, diaphragm: bool = False) -> None:
        """Name a level. It is a group of nodes, and with ``diaphragm`` it is rigid in plan."""
        self._add("storeys", name, level if diaphragm is False else {"level": level, "diaphragm": diaphragm})

    def add_columns(self, name: Name, **keys: Any) -> None:
        """Add a column below each grid point that ``x``, ``y`` and ``storeys`` select, with member keys."""
        self._add("columns", name, keys)

    def add_beams(self, name: Name, **keys: Any) -> None:
        """Add beams ``along`` x, y or both between the selected grid points, with member keys."""
        self._add("beams", name, keys)

    def add_floor(self, name: Name, **keys: Any) -> None:
        """Add a floor by ``nodes``, bays or ``outline``, and its ``span``. A ``thickness`` stiffens it."""
        self._add("floors", name, keys)

    def add_load(
        self,
        case: Name,
        *,
        node: Name | Sequence[Name] | None = None,
        member: Name | Sequence[Name] | None = None,
        shell: Name | Sequence[Name] | None = None,
        floor: Name | Sequence[Name] | None = None,
        wall: Name | Sequence[Name] | None = None,
        arch: Name | Sequence[Name] | None = None,
        **keys: Any,
    ) -> None:
        """Append a load to a case: on a ``node``, ``member``, ``shell``, ``floor``, ``wall`` or ``arch``.

        ``self_weight=True`` needs none. A node given movements (``uz=-0.01``) in place of forces settles.
        A load along shells has an ``edge`` or a ``line``.
        """
        along = keys.get("edge", keys.get("line"))
        if sum(target is not None for target in (node, member, shell, along, floor, wall, arch)) > 1:
            raise ModelError(
                f"loads.{case}: a load is on one node, member, shell, edge, floor, wall or arch; add them "
                "one by one"
            )
        if node is not None:
            settles = keys and keys.keys() <= set(FREEDOMS)
            keys = {"settlements" if settles else "nodes": [{"node": node, **keys}]}
        elif member is not None:
            keys = {"members": [{"member": member, **keys}]}
        elif shell is not None:
            keys = {"shells": [{"shell": shell, **keys}]}
        elif along is not None:
            keys = {"edges": [keys]}
        elif floor is not None:
            keys = {"floors": [{"floor": floor, **keys}]}
        elif wall is not None:
            keys = {"walls": [{"wall": wall, **keys}]}
        elif arch is not None:
            keys = {"arches": [{"arch": arch, **keys}]}
        self._add("loads", case, keys)

    def add_combination(
        self, name: Name, factors: Mapping[str, float] | None = None, /, **more: float
    ) -> None:
        """Add factors on cases and other combinations, as a mapping or as ``dead=1.3, live=1.5``."""
        if factors is not None and more:
            raise ModelError(f"combinations.{name}: factors come as a mapping or as keywords; use one way")
        self._add("combinations", name, more if factors is None else factors)

    def add_envelope(self, name: Name, loads: Sequence[Name]) -> None:
        """Add the envelope of some cases and combinations."""
        self._add("envelopes", name, loads)

    def add_spectrum(self, name: Name, points: Any = None, **keys: Any) -> None:
        """Add [period, acceleration] ``points``, or the NTC shape: ``ag``, ``F0``, ``Tc_star``, ``soil``."""
        self._add("spectra", name, {"points": points, **keys})

    def add_variant(self, name: Name, **tables: Any) -> None:
        """Add tables that are laid over the model's own for each analysis with ``variant=name``."""
        self._add("variants", name, tables)

    def add_analysis(self, name: Name, type: str, **keys: Any) -> None:
        """Add an analysis of a type such as static, modal, spectrum, pushover, limit, hazard or n2."""
        self._add("analyses", name, {"type": type, **keys})


def _document(data: Any, attachments: Attachments, source: Path | None = None) -> Document:
    try:
        return Document(data, attachments)
    except Faults as faults:
        raise refusal(faults.lines, str(source or "")) from None


def _joining(path: str, i: Name, j: Name, keys: Mapping[str, Any]) -> dict[str, Any]:
    if "nodes" in keys:
        raise ModelError(f"{path}: the nodes are already given as i and j; remove `nodes`")
    return {"nodes": (i, j), **keys}
