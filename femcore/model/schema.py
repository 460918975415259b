"""The JSON Schema of a model file, made from the records that read it.

It offers every key and flags unknown ones. It allows every shorthand, so a file that it passes may still be
refused: ``femcore check`` has the last word.
"""

import inspect
import re
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from femcore.model import fields
from femcore.model.analysis_input import TYPES
from femcore.model.analysis_records import PATTERNS, Analysis, NtcSpectrum, SpectrumTable
from femcore.model.arch_records import ArchEntry, BlocksEntry, JointEntry
from femcore.model.building_records import GridEntry, StoreyEntry
from femcore.model.definition import FORMS, TABLES
from femcore.model.document import Header
from femcore.model.frame_records import EdgeSpringEntry, MassEntry, MemberEntry, Point, SpringEntry
from femcore.model.load_records import LoadsEntry
from femcore.model.masonry_records import MasonryEntry
from femcore.model.panel_hinges import PierHinge, SpandrelHinge
from femcore.model.property_records import BackboneHinge, ConcreteHinge, MaterialEntry
from femcore.model.site_records import Site
from femcore.model.surfaces.records import ShellEntry

Schema = dict[str, Any]
_OTHER_FORMS: dict[str, Any] = {
    "materials": MaterialEntry | MasonryEntry | JointEntry,
    "hinges": BackboneHinge | ConcreteHinge | PierHinge | SpandrelHinge,
    "storeys": fields.Length | StoreyEntry,
    "nodes": Point,
    "blocks": BlocksEntry,
    "arches": ArchEntry,
    "shells": ShellEntry,
    "members": MemberEntry,
    "springs": SpringEntry | EdgeSpringEntry,
    "masses": fields.Mass | MassEntry,
    "loads": LoadsEntry,
    "spectra": list[Any] | NtcSpectrum | SpectrumTable,
    "variants": dict[str, Any],
    "analyses": Analysis,
}
_REMARK = re.compile(r"^ +(\w+): .*?  # (.+)$", re.MULTILINE)
_NOT_A_TABLE = {"type": ["string", "number", "boolean", "array"]}


class _Generator(GenerateJsonSchema):
    """Adds what the records' own validators accept, and the remarks beside their keys."""

    def str_schema(self, schema: Any) -> Schema:
        return {"type": ["string", "integer"]}  # a whole number may stand for a name

    def function_before_schema(self, schema: Any) -> Schema:
        inner, name = self.generate_inner(schema["schema"]), schema["function"]["function"].__name__
        if name == "read":  # a number, or text with its unit
            return {"anyOf": [inner, {"type": "string"}]}
        if name == "_whole":
            return inner
        if name == "_listed" and "items" in inner:
            return {"anyOf": [inner, inner["items"]]}
        return {"anyOf": [inner, {}]}

    function_wrap_schema = function_before_schema

    def function_plain_schema(self, schema: Any) -> Schema:
        return {}

    def model_schema(self, schema: Any) -> Schema:
        found, remarks = super().model_schema(schema), dict[str, str]()
        if "anyOf" in found:  # the record has shorthands of its own, with other keys
            found.pop("additionalProperties", None)
        for parent in reversed(schema["cls"].__mro__):
            if issubclass(parent, fields.Record) and parent.__name__.isidentifier():
                remarks |= _REMARK.findall(inspect.getsource(parent))
        for key, own in found.get("anyOf", [found])[0].get("properties", {}).items():
            own.pop("title", None)
            for wrong, right in (("minLength", "minItems"), ("maxLength", "maxItems")):
                if wrong in own and "anyOf" in own:  # it bounds the list, not the text that stands for it
                    own[right] = own.pop(wrong)
            if key in remarks:
                own["description"] = remarks[key]
            if own.get("default", 0) is None:
                del own["default"]
        return found


def _widen(definitions: Schema) -> None:
    """The shorthands that the reader spells out before a record sees them."""
    for record in TYPES.values():
        keys = definitions[record.__name__].get("anyOf", [definitions[record.__name__]])[0]["properties"]
        for key in keys.keys() & {"spectrum", "curve"}:
            keys[key] = {"anyOf": [keys[key], _NOT_A_TABLE]}
        if "pattern" in keys:
            keys["pattern"] = {
                "anyOf": [{"enum": [*PATTERNS.values(), *PATTERNS]}, {"$ref": "#/$defs/LoadPattern"}]
            }
            keys["direction"] = {"enum": [sign + axis for axis in "xyz" for sign in ("+", "-", "")]}


def model_schema() -> Schema:
    """The schema, in draft 2020-12."""
    tables = {name: dict[str, {**FORMS, **_OTHER_FORMS}[name]] for name in TABLES}  # type: ignore[misc]
    parts: Schema = {"header": Header, "grid": GridEntry, "site": Site, **tables}
    inputs: Any = [(name, "validation", TypeAdapter(form)) for name, form in parts.items()]
    found, shared = TypeAdapter.json_schemas(inputs, schema_generator=_Generator)
    definitions = shared["$defs"]
    _widen(definitions)
    keys = definitions.pop("Header")["properties"] | {
        name: own for (name, _), own in found.items() if name != "header"
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "femcore model",
        "type": "object",
        "properties": {"$schema": {"type": "string"}, **keys},
        "additionalProperties": False,
        "$defs": definitions,
    }
