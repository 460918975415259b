"""Places in nested tables, written with dots: ``materials.concrete.fc`` or ``loads.dead.floors.0.pz``."""

from typing import Any

from femcore.errors import ModelError
from femcore.model.messages import shown, unknown

Place = tuple[str | int, ...]


def locate(tables: Any, path: str, may_be_new: bool = False) -> Place:
    """The keys and positions that lead to ``path``. A name may hold dots itself; lists count from 0."""
    place: list[str | int] = []
    rest = path.split(".")
    while rest:
        within = f" in {'.'.join(map(str, place))}" * bool(place)
        step: str | int
        if isinstance(tables, list):
            count = len(tables)
            if rest[0] not in map(str, range(-count, count)):
                raise ModelError(f"there is no entry {rest[0]!r}{within}; it has {count}, counted from 0")
            step, used = int(rest[0]) % count, 1
        elif isinstance(tables, dict):
            used = next((k for k in range(len(rest), 0, -1) if ".".join(rest[:k]) in tables), 0)
            if not used and may_be_new and len(rest) == 1 and place:
                return (*place, rest[0])
            if not used:
                raise ModelError(unknown(f"key{within}:" if within else "key", rest[0], tables))
            step = ".".join(rest[:used])
        else:
            raise ModelError(f"there is nothing{within}, which is {shown(tables)}; end the path there")
        place.append(step)
        tables, rest = tables[step], rest[used:]
    return tuple(place)


def value_at(tables: Any, place: Place) -> Any:
    """What is there; None for a new key."""
    for step in place:
        tables = tables.get(step) if isinstance(tables, dict) else tables[step]
    return tables


def with_value(tables: Any, place: Place, value: Any) -> Any:
    """A copy with one value replaced. What is off the path is shared."""
    if not place:
        return value
    copy = tables.copy()
    copy[place[0]] = with_value(value_at(tables, place[:1]), place[1:], value)
    return copy
