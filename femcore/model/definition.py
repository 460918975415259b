"""The model as validated records, still by name, and the reading of each entry into its record."""

import marshal
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from femcore.arrays import FREEDOMS
from femcore.errors import ModelError
from femcore.model import fields, units
from femcore.model.action_records import Climate, Combined
from femcore.model.analysis_input import analysis_form, spectrum_form
from femcore.model.analysis_records import Analysis, NtcSpectrum, SpectrumTable
from femcore.model.arch_records import ArchEntry, BlocksEntry, JointEntry, TieEntry
from femcore.model.building_records import (
    BeamsEntry,
    ColumnsEntry,
    FloorEntry,
    GridEntry,
    GroupEntry,
    StoreyEntry,
)
from femcore.model.climate import take_from_site
from femcore.model.frame_records import (
    DiaphragmEntry,
    EdgeSpringEntry,
    LinkEntry,
    MassEntry,
    MemberEntry,
    MemberKeys,
    Point,
    SpringEntry,
    Support,
)
from femcore.model.infill_records import InfillEntry
from femcore.model.load_records import LoadsEntry
from femcore.model.masonry_records import MasonryEntry
from femcore.model.messages import Faults, explain, shown, unknown
from femcore.model.panel_hinges import PANEL_HINGES, PierHinge, SpandrelHinge
from femcore.model.property_records import BackboneHinge, ConcreteHinge, MaterialEntry, SectionEntry, Units
from femcore.model.resolved import Scale
from femcore.model.site_records import N2, CurveFile, Site
from femcore.model.soil.records import BedEntry, PileEntry, SoilEntry
from femcore.model.surfaces.records import CutEntry, MeshEntry, Shell, ShellEntry, ShellKeys, SurfaceEntry
from femcore.model.variants import check_variant
from femcore.model.walls.records import WallEntry

# In the order in which they depend on each other.
TABLES = (
    "materials",
    "sections",
    "hinges",
    "storeys",
    "nodes",
    "walls",
    "blocks",
    "arches",
    "meshes",
    "shells",
    "surfaces",
    "columns",
    "beams",
    "ties",
    "members",
    "infills",
    "groups",
    "soils",
    "piles",
    "beds",
    "links",
    "diaphragms",
    "supports",
    "springs",
    "masses",
    "floors",
    "cuts",
    "loads",
    "combinations",
    "envelopes",
    "spectra",
    "variants",
    "analyses",
)
_MASS_UNITS = {("kN", "m"): "t", ("N", "m"): "kg", ("N", "mm"): "t", ("daN", "cm"): "t"}
_NUMBERS = (float, int)
_NAMES = (str, int)
_TOLERANCE_METRES = 1e-5

Coordinates = tuple[float, float, float]
HingeEntry = BackboneHinge | ConcreteHinge | PierHinge | SpandrelHinge


class Member(NamedTuple):
    """Two nodes, and keys that are shared by all the members typed alike."""

    i: str
    j: str
    keys: MemberKeys


@dataclass
class Definition:
    """Each table of the file, as records in the model's units. A load case is a list of its parts."""

    scale: Scale
    plane: str | None = None
    mass_from: str | None = None
    grid: GridEntry | None = None
    site: Site | None = None  # only if it gives a seismic hazard
    climate: Climate | None = None
    combined: Combined = field(default_factory=Combined)
    materials: dict[str, MaterialEntry | JointEntry] = field(default_factory=dict)
    sections: dict[str, SectionEntry] = field(default_factory=dict)
    hinges: dict[str, HingeEntry] = field(default_factory=dict)
    storeys: dict[str, StoreyEntry] = field(default_factory=dict)
    nodes: dict[str, Coordinates] = field(default_factory=dict)
    walls: dict[str, WallEntry] = field(default_factory=dict)
    blocks: dict[str, BlocksEntry] = field(default_factory=dict)
    arches: dict[str, ArchEntry] = field(default_factory=dict)
    meshes: dict[str, MeshEntry] = field(default_factory=dict)
    shells: dict[str, Shell] = field(default_factory=dict)
    surfaces: dict[str, SurfaceEntry] = field(default_factory=dict)
    columns: dict[str, ColumnsEntry] = field(default_factory=dict)
    beams: dict[str, BeamsEntry] = field(default_factory=dict)
    ties: dict[str, TieEntry] = field(default_factory=dict)
    members: dict[str, Member] = field(default_factory=dict)
    infills: dict[str, InfillEntry] = field(default_factory=dict)
    groups: dict[str, GroupEntry] = field(default_factory=dict)
    soils: dict[str, SoilEntry] = field(default_factory=dict)
    piles: dict[str, PileEntry] = field(default_factory=dict)
    beds: dict[str, BedEntry] = field(default_factory=dict)
    links: dict[str, LinkEntry] = field(default_factory=dict)
    diaphragms: dict[str, DiaphragmEntry] = field(default_factory=dict)
    supports: dict[str, tuple[str, ...]] = field(default_factory=dict)
    springs: dict[str, SpringEntry] = field(default_factory=dict)
    masses: dict[str, tuple[float, ...]] = field(default_factory=dict)
    floors: dict[str, FloorEntry] = field(default_factory=dict)
    cuts: dict[str, CutEntry] = field(default_factory=dict)
    loads: dict[str, list[LoadsEntry]] = field(default_factory=dict)
    combinations: dict[str, dict[str, float]] = field(default_factory=dict)
    envelopes: dict[str, tuple[str, ...]] = field(default_factory=dict)
    spectra: dict[str, NtcSpectrum | SpectrumTable] = field(default_factory=dict)
    variants: dict[str, dict[str, Any]] = field(default_factory=dict)
    analyses: dict[str, Analysis] = field(default_factory=dict)

    def block_materials(self) -> list[str]:
        """The materials of arches, their overlays and assemblies, each once."""
        used = [assembly.material for assembly in self.blocks.values()]
        for arch in self.arches.values():
            used += [arch.material, (arch.overlay and arch.overlay.material) or arch.material]
        return list(dict.fromkeys(used))

    @cached_property
    def tolerance(self) -> float:
        """Two points closer than this are at the same place."""
        return _TOLERANCE_METRES / self.scale.metres

    @cached_property
    def slack(self) -> float:
        """A millimetre: what rounding a typed coordinate or position may cost."""
        return 1e-3 / self.scale.metres


def scale_of(typed: Units) -> Scale:
    """Size and name the model's units."""
    force, length = typed.force, typed.length
    mass = _MASS_UNITS.get((force, length), f"{force}·s²/{length}")
    return Scale(force, length, mass, units.FORCES[force], units.LENGTHS[length])


@cache
def _validator(form: Any) -> Callable[..., Any]:
    return TypeAdapter(form).validator.validate_python


def validate(form: Any, value: Any, path: str, size: units.Size | None = None) -> Any:
    """Read a value as a record or other type, or refuse it in plain words."""
    try:
        return _validator(form)(value, context=size)
    except ValidationError as error:
        raise Faults(*explain(error, path, form)) from None


FORMS: Mapping[str, Any] = {
    "sections": SectionEntry,
    "walls": WallEntry,
    "infills": InfillEntry,
    "ties": TieEntry,
    "columns": ColumnsEntry,
    "beams": BeamsEntry,
    "groups": GroupEntry,
    "soils": SoilEntry,
    "piles": PileEntry,
    "beds": BedEntry,
    "links": LinkEntry,
    "diaphragms": DiaphragmEntry,
    "supports": Support,
    "meshes": MeshEntry,
    "surfaces": SurfaceEntry,
    "cuts": CutEntry,
    "floors": FloorEntry,
    "combinations": dict[str, fields.Number],
    "envelopes": fields.Names,
}


class Reader:
    """Reads entries, as plain data, into the records of a ``Definition``."""

    def __init__(self, scale: Scale) -> None:
        self.size = units.Size(scale.newtons, scale.metres)
        self.climate: Climate | None = None
        self._member_keys: dict[bytes, MemberKeys] = {}
        self._shell_keys: dict[bytes, ShellKeys] = {}

    def read(self, table: str, name: str, value: Any) -> Any:
        """Validate one entry on its own, without following the names in it."""
        path = f"{table}.{name}"
        try:
            if not name or name != name.strip() or not name.isprintable():
                raise ModelError(
                    f"{name!r} is not a name; use visible characters, with no space at either end"
                )
            if table in FORMS:
                return validate(FORMS[table], value, path, self.size)
            return getattr(self, "_" + table)(value, path)
        except ModelError as error:
            raise Faults(*explain(error, path)) from None

    def _materials(self, value: Any, path: str) -> Any:
        keys = value if isinstance(value, dict) else {}
        is_joint = keys.get("type") == "joint"
        if not is_joint and keys.keys() & {"kn", "ks"}:
            remedy = f"change {shown(keys['type'])} to" if "type" in keys else "add"
            raise ModelError(f'`kn` and `ks` belong to a joint material; {remedy} type = "joint"')
        if keys.get("type") == "masonry":
            return validate(MasonryEntry, value, path, self.size)
        if not is_joint and (
            own := sorted((keys.keys() & MasonryEntry.model_fields) - {*MaterialEntry.model_fields})
        ):
            raise ModelError(f'`{own[0]}` belongs to masonry; add type = "masonry", or remove it')
        return validate(JointEntry if is_joint else MaterialEntry, value, path, self.size)

    def _arches(self, value: Any, path: str) -> Any:
        try:
            return validate(ArchEntry, value, path, self.size)
        except Faults as faults:
            lines = faults.lines
        for key, typed in value.items() if isinstance(value, dict) else ():
            if not isinstance(typed, list):  # one value stood for a list
                lines = [line.replace(f"{path}.{key} (entry 1)", f"{path}.{key}", 1) for line in lines]
        raise Faults(*lines)

    def _blocks(self, value: Any, path: str) -> Any:
        try:
            return validate(BlocksEntry, value, path, self.size)
        except Faults as faults:  # blocks count from 0, in messages too
            pattern = r"(?<=\.polygons) \(entry (\d+)\)"
            lines = [re.sub(pattern, lambda n: f" (block {int(n[1]) - 1})", line) for line in faults.lines]
            raise Faults(*lines) from None

    def _nodes(self, value: Any, path: str) -> Any:
        if not isinstance(value, list) or len(value) != 3:
            raise ModelError(f"{shown(value)} is not a point; give [x, y, z], in a plane model too")
        x, y, z = value
        if _is_bare(x) and _is_bare(y) and _is_bare(z):
            return float(x), float(y), float(z)
        return validate(Point, value, path, self.size)

    def _members(self, value: Any, path: str) -> Member:
        """Members that differ only in their nodes are validated once."""
        typed = dict(value) if isinstance(value, dict) else {}
        nodes = typed.pop("nodes", None)
        text = marshal.dumps(typed, 2)  # a quick key that tells 1 from 1.0 and true
        keys = self._member_keys.get(text)
        if keys is not None and isinstance(nodes, list) and len(nodes) == 2:
            i, j = nodes
            if type(i) in _NAMES and type(j) in _NAMES:
                return Member(str(i), str(j), keys)
        entry: MemberEntry = validate(MemberEntry, value, path, self.size)
        return Member(*entry.nodes, self._member_keys.setdefault(text, entry))

    def _shells(self, value: Any, path: str) -> Shell:
        """Shells that differ only in their nodes are validated once."""
        typed = dict(value) if isinstance(value, dict) else {}
        nodes = typed.pop("nodes", None)
        text = marshal.dumps(typed, 2)
        keys = self._shell_keys.get(text)
        listed = isinstance(nodes, list) and len(nodes) in (3, 4) and all(type(n) in _NAMES for n in nodes)
        if keys is not None and listed:
            return Shell(tuple(map(str, nodes)), keys)
        entry: ShellEntry = validate(ShellEntry, value, path, self.size)
        return Shell(entry.nodes, self._shell_keys.setdefault(text, entry))

    def _springs(self, value: Any, path: str) -> Any:
        spread = isinstance(value, dict) and "per" in value
        return validate(EdgeSpringEntry if spread else SpringEntry, value, path, self.size)

    def _hinges(self, value: Any, path: str) -> Any:
        if not isinstance(value, dict):
            raise ModelError(
                f"{shown(value)} is not a table; write it like {{ my = [[0, 100], [0.04, 20]] }}"
            )
        if value.get("type") in PANEL_HINGES:
            return validate(
                PierHinge if value["type"] == "masonry_pier" else SpandrelHinge, value, path, self.size
            )
        if isinstance(kind := value.get("type"), str) and kind != "concrete":
            raise Faults(f"{path}.type: {unknown('value', kind, ('concrete', *PANEL_HINGES))}")
        if "type" in value or (value and value.keys() <= ConcreteHinge.model_fields.keys()):
            return validate(ConcreteHinge, value, path, self.size)
        try:
            return validate(BackboneHinge, value, path, self.size)
        except Faults as faults:
            lines = faults.lines
        for key in (key for key, typed in value.items() if not isinstance(typed, dict)):
            for sign in ("positive", "negative"):  # one curve stood for both, so report it once
                lines = [line.replace(f"{path}.{key}.{sign}", f"{path}.{key}", 1) for line in lines]
        raise Faults(*lines)

    def _storeys(self, value: Any, path: str) -> Any:
        return validate(StoreyEntry, value if isinstance(value, dict) else {"level": value}, path, self.size)

    def _masses(self, value: Any, path: str) -> tuple[float, ...]:
        if isinstance(value, dict):
            if not value:
                raise ModelError("the mass has no value; give a number, or one for each freedom")
            entry = validate(MassEntry, value, path, self.size)
            return tuple(getattr(entry, freedom) for freedom in FREEDOMS)
        if not (_is_bare(value) and value >= 0):
            value = validate(fields.Mass, value, path, self.size)
        return (float(value),) * 3 + (0.0,) * 3

    def _loads(self, value: Any, path: str) -> list[LoadsEntry]:
        numeric, derived = take_from_site(value, path, self.climate, self.size)
        return [validate(LoadsEntry, numeric, path, self.size).taking(derived)]

    def _spectra(self, value: Any, path: str) -> Any:
        return validate(*spectrum_form(value), path, self.size)

    def _variants(self, value: Any, path: str) -> Any:
        return check_variant(value, TABLES)

    def _analyses(self, value: Any, path: str) -> Any:
        form, keys = analysis_form(value)
        if "spectrum" in form.model_fields and isinstance(keys.get("spectrum"), list | dict):
            keys["spectrum"] = self._spectra(keys["spectrum"], f"{path}.spectrum")
        if form is N2 and "curve" in keys:
            keys["curve"] = self._curve(keys["curve"], f"{path}.curve")
        return validate(form, keys, path, self.size)

    def _curve(self, value: Any, path: str) -> Any:
        if isinstance(value, str | dict):
            return validate(CurveFile, {"file": value} if isinstance(value, str) else value, path)
        if not isinstance(value, list):
            raise Faults(
                f"{path}: {shown(value)} is not a curve; give [displacement, base shear] rows, or a file"
            )
        for number, row in enumerate(value, 1):
            if not isinstance(row, list) or len(row) != 2:
                raise Faults(f"{path}: row {number} is {shown(row)}; write it as [displacement, base shear]")
        try:
            return validate(tuple[tuple[fields.Length, fields.Force], ...], value, path, self.size)
        except Faults as faults:
            raise Faults(*(line.replace(" (entry", " (row", 1) for line in faults.lines)) from None


def _is_bare(value: Any) -> bool:
    """A finite number: the common case, which needs no validator."""
    return type(value) in _NUMBERS and bool(-1e300 < value < 1e300)
