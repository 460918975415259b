"""What a conversion does not carry over, by block and with a count."""

from dataclasses import dataclass, field
from enum import IntEnum

from femcore.errors import LEFT_OUT, ModelError


class Effect(IntEnum):
    """What an omission does to the answers."""

    NONE = 0  # colours, design settings
    APPROXIMATE = 1  # carried over by a stated rule, or a result that is simply absent
    CHANGES = 2  # stiffness, mass or load is missing


@dataclass
class Omissions:
    """A tally, in the order in which things were met."""

    _counts: dict[tuple[Effect, str, str], tuple[int, int | None]] = field(default_factory=dict)

    def add(self, effect: Effect, block: str, reason: str, count: int = 1, line: int | None = None) -> None:
        """Count ``count`` more entries of a block under one reason."""
        if count:
            before, first = self._counts.get((effect, block, reason), (0, line))
            self._counts[effect, block, reason] = before + count, first

    def described(self, effect: Effect) -> list[str]:
        """One line for each block and reason with this effect."""
        return [
            f"{block} ({count}{f', from line {line}' if line else ''}): {reason}"
            for (kind, block, reason), (count, line) in self._counts.items()
            if kind == effect
        ]

    def lines(self) -> list[str]:
        """The whole list, gravest first, as it is kept with a model and its results."""
        lines = [
            f"{LEFT_OUT}, which changes stiffness, mass or load: {line}"
            for line in self.described(Effect.CHANGES)
        ]
        lines += self.described(Effect.APPROXIMATE)
        harmless = [
            f"{block} ({count}{': ' * bool(reason)}{reason})"
            for (kind, block, reason), (count, _) in self._counts.items()
            if kind == Effect.NONE
        ]
        if harmless:
            lines.append(f"left out, with no effect on stiffness, mass or load: {', '.join(harmless)}")
        return lines

    def require_acceptance(self, accepted: bool) -> None:
        """Refuse omissions that change the answers, unless the user has accepted them."""
        if not accepted and (grave := self.described(Effect.CHANGES)):
            listed = "".join(f"\n  {line}" for line in grave)
            raise ModelError(
                f"this cannot be carried over, and it changes stiffness, mass or load:{listed}\n"
                "Remove it from the model, or go on without it: --accept-omissions "
                "(accept_omissions=True in Python). The results will say so."
            )
