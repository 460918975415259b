"""Text with a unit, such as ``"30 GPa"``, to a plain number in the model's units."""

import math
import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

FORCES = {
    "N": 1.0,
    "daN": 10.0,
    "kN": 1e3,
    "MN": 1e6,
    "kgf": 9.80665,
    "tf": 9806.65,
    "lbf": 4.4482216152605,
    "kip": 4448.2216152605,
}
LENGTHS = {"mm": 1e-3, "cm": 1e-2, "dm": 0.1, "m": 1.0, "in": 0.0254, "ft": 0.3048}

# pint's stock vocabulary reads "kNm" as a yarn count and "ton" as 907 kg, so it is given only these words.
_WORDS = {
    "m": "[length]",
    "kg": "[mass]",
    "s": "[time]",
    "K": "[temperature]",
    "rad": "[angle]",
    "N": "kg * m / s ** 2",
    **{name: f"{size!r} * N" for name, size in FORCES.items() if name != "N"},
    **{name: f"{size!r} * m" for name, size in LENGTHS.items() if name not in ("m", "in")},
    "inch": "0.0254 * m",
    "Pa": "N / m ** 2",
    "kPa": "1e3 * Pa",
    "MPa": "1e6 * Pa",
    "GPa": "1e9 * Pa",
    "psi": "lbf / inch ** 2",
    "ksi": "kip / inch ** 2",
    "psf": "lbf / ft ** 2",
    "ksf": "kip / ft ** 2",
    "pcf": "lbf / ft ** 3",
    "kcf": "kip / ft ** 3",
    "pci": "lbf / inch ** 3",
    "plf": "lbf / ft",
    "klf": "kip / ft",
    "t": "1e3 * kg",
    "lb": "0.45359237 * kg",
    "g": "9.80665 * m / s ** 2",
    "mrad": "1e-3 * rad",
    "deg": f"{math.pi / 180!r} * rad",
    "degF": f"{5 / 9!r} * K",
}
_SPELLINGS = {
    "in": "inch",
    "kips": "kip",
    "tonne": "t",
    "tonnes": "t",
    "degree": "deg",
    "degrees": "deg",
    "degC": "K",
    "sec": "s",
    "mq": "m**2",
    "cmq": "cm**2",
    "mmq": "mm**2",
    "mc": "m**3",
    "cmc": "cm**3",
} | {
    force + length: f"({force}*{'inch' if length == 'in' else length})"
    for force in (*FORCES, "kg", "t")
    for length in LENGTHS
}
# The usual units need no pint, which takes as long to load as a small model to solve: size, and the powers
# of force and length.
_USUAL = (
    {f"{name}{k}": (LENGTHS[name] ** int(k or 1), 0, int(k or 1)) for name in LENGTHS for k in ("", *"234")}
    | {f"{prefix}Pa": (1e3**k, 1, -2) for k, prefix in enumerate(("", "k", "M", "G"))}
    | {
        force + form.format(length): (FORCES[force] * LENGTHS[length] ** power, 1, power)
        for force in ("N", "daN", "kN", "MN")
        for length in ("mm", "cm", "m")
        for form, power in (("{}", 1), (" {}", 1), ("", 0), ("/{}", -1), ("/{}2", -2), ("/{}3", -3))
    }
)
_SYMBOLS = str.maketrans("⁰¹²³⁴⁻−·⋅×º", "01234--***°")
_QUANTITY = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*(.*)", re.DOTALL)
_FACTOR = re.compile(r"\s*([*/.-]?)\s*([A-Za-z]+)(?:(?:\^|\*\*)?(-?[1-4]))?")


class Size(NamedTuple):
    """The model's force and length units, in newtons and metres."""

    newtons: float = 1e3
    metres: float = 1.0


class Dimension(NamedTuple):
    """A kind of quantity, by its powers of the model's units and of the units that never change."""

    name: str
    example: str
    force: int = 0
    length: int = 0
    fixed: str = ""


LENGTH = Dimension("a length", "45 cm", 0, 1)
AREA = Dimension("an area", "1500 cm2", 0, 2)
INERTIA = Dimension("a second moment of area", "8356 cm4", 0, 4)
FORCE = Dimension("a force", "100 kN", 1, 0)
MOMENT = Dimension("a moment", "100 kNm", 1, 1)
PER_LENGTH = Dimension("a force per length", "10 kN/m", 1, -1)
STRESS = Dimension("a force per area", "30 MPa", 1, -2)
PER_VOLUME = Dimension("a force per volume", "25 kN/m3", 1, -3)
ROTATIONAL_STIFFNESS = Dimension("a moment per radian", "5000 kNm/rad", 1, 1, "1/rad")
ROTATIONAL_BED = Dimension("a moment per radian per length", "5000 kNm/rad/m", 1, 0, "1/rad")
MASS = Dimension("a mass", "10 t", 1, -1, "s**2")
ROTARY_MASS = Dimension("a mass times a length squared", "100 t*m2", 1, 1, "s**2")
ANGLE = Dimension("an angle", "12 deg", fixed="deg")
ROTATION = Dimension("a rotation", "0.02 rad", fixed="rad")
TEMPERATURE = Dimension("a temperature change", "20 K", fixed="K")
EXPANSION = Dimension("a strain per degree", "1e-5 /K", fixed="1/K")
PERIOD = Dimension("a time", "0.5 s", fixed="s")
ACCELERATION = Dimension("an acceleration", "0.25 g", fixed="g")


def split_quantity(value: object) -> tuple[float, str] | None:
    """The number and the unit of a value as it was typed; None if it is no quantity."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value), ""
    match = _QUANTITY.fullmatch(value.translate(_SYMBOLS).strip()) if isinstance(value, str) else None
    return (float(match[1]), match[2]) if match and match[2][:1] not in ("", ",", ".") else None


def convert(text: str, dimension: Dimension, size: Size) -> float:
    """Read a number and its unit; raise ValueError, with the remedy, if it is not of this dimension."""
    cleaned = text.translate(_SYMBOLS).strip()
    if re.search(r"\d,\d", cleaned):
        raise ValueError(f"{text!r} has a comma; write decimals with a point, and no thousands separator")
    match = _QUANTITY.fullmatch(cleaned)
    if not match:
        raise ValueError(
            f'{text!r} is not {dimension.name}; write a number, or text such as "{dimension.example}"'
        )
    if not match[2]:
        raise ValueError(f'{text!r} has no unit; drop the quotes, or write it like "{dimension.example}"')
    try:
        factor = _factor(match[2], dimension)
    except ValueError as error:
        raise ValueError(f"{text!r} {error}") from None
    value = float(match[1]) * factor / (size.newtons**dimension.force * size.metres**dimension.length)
    return float(f"{value:.15g}")  # so that "45 cm" is exactly what 0.45 would be


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None)
    for name, meaning in _WORDS.items():
        registry.define(f"{name} = {meaning}")
    return registry


def _expression(unit: str, dimension: Dimension) -> str:
    """Respell a unit as engineers type it ("daN/cm3", "kip-ft") in pint's grammar."""
    rest = re.sub(r"°\s*([CF])", r"deg\1", unit).replace("°", "deg").removeprefix("1/")
    expression, divided = "1", unit.startswith("1/")
    rest = "/" + rest if divided else rest
    while rest:
        match = _FACTOR.match(rest)
        if not match:
            raise ValueError(f'cannot be read; write one number and its unit, such as "{dimension.example}"')
        sign, word, power = match.groups()
        if divided and sign != "/":
            raise ValueError("is ambiguous; put a / before every unit that divides, as in kN/m/m")
        if word not in _WORDS and word not in _SPELLINGS:
            close = [known for known in (*_WORDS, *_SPELLINGS) if known.lower() == word.lower()]
            remedy = f"did you mean {close[0]!r}?" if close else f'write it like "{dimension.example}"'
            raise ValueError(f"has the unknown unit {word!r}; {remedy}")
        divided = sign == "/"
        expression += f" {'/' if divided else '*'} ({_SPELLINGS.get(word, word)}) ** {power or 1}"
        rest = rest[match.end() :]
    return expression


@lru_cache(maxsize=512)
def _factor(unit: str, dimension: Dimension) -> float:
    """The size of a unit in newtons, metres and the dimension's fixed unit."""
    size, *powers = _USUAL.get(unit, (0.0,))
    if not dimension.fixed and powers == [dimension.force, dimension.length]:
        return size
    parse = _registry().parse_expression
    wanted = f"N ** {dimension.force} * m ** {dimension.length} * ({dimension.fixed or 1})"
    ratio = parse(_expression(unit, dimension)) / parse(wanted)
    if dimension.fixed == "1/rad" and (ratio / parse("rad")).dimensionless:
        ratio = ratio / parse("rad")  # "per radian" may be left unsaid
    if ratio.dimensionless:
        return float(ratio.to_root_units().magnitude)
    if dimension.force and (ratio * parse("g")).dimensionless:
        remedy = "kg, t and lb are masses, so write kgf, tf or lbf for their weight"
    elif dimension.fixed == "s**2" and (ratio / parse("g")).dimensionless:
        remedy = "it is a weight, so give the mass in t or kg, or make it a load and use mass_from"
    else:
        remedy = f'write it like "{dimension.example}"'
    raise ValueError(f"is not {dimension.name}; {remedy}")
