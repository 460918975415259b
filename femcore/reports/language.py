"""The report's language. The solver words its notes and warnings in English, and a catalogue translates them.

A catalogue has pairs of lines, English and then the translation, with a blank line between pairs. In both,
``#`` stands for a number and ``@`` for a name, which are kept as they are, and ``&`` for words that are
translated in turn. Each kind keeps its order. A sentence that has no entry stays in English, and is counted.
"""

import re
from importlib.resources import files

from femcore.errors import FemcoreError

LANGUAGES = ("en", "it")
NUMBER = r"(?<![A-Za-zα-ω\d])[-+]?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?"
SENTENCES = re.compile(r"(?<=[\w)\]'`%°*]\.)(?<!Tab\.)(?<!\bal\.) +(?=\S)|\n")
_SLOTS = {"#": f"({NUMBER})", "@": "(.+?)", "&": "(.+?)"}
_ONE_NAME = "((?:(?![,;] ).)+?)"  # in a label, which may be one of a list
_MORE = re.compile(r" and \d+ more$")
_UNIT = re.compile(r"(.+?)( [(\[][^()\[\]]*[)\]])")
_PROSE = re.compile(r"(?<![\w@.`])[A-Za-z][a-z]{3,}(?![\w@`]|\.\w)")
_REMARK = re.compile(r"(?:\b[a-z]+ ){3}[a-z]")
_LONGEST = 2000


class Language:
    """Call it with English text."""

    def __init__(self, code: str) -> None:
        if code not in LANGUAGES:
            raise FemcoreError(f"There is no language {code!r}. Choose from: {', '.join(LANGUAGES)}.")
        self.code = code
        self.untranslated: set[str] = set()
        self._known: dict[str, str] = {}
        self._patterns: list[tuple[str, re.Pattern[str], str, str]] = []
        text = "" if code == "en" else files(__package__).joinpath(f"{code}.txt").read_text("utf-8")
        pairs = [pair.split("\n") for pair in text.strip().split("\n\n") if pair]
        for english, other in sorted(pairs, key=lambda pair: -len(re.sub("[#@&]", "", pair[0]))):
            parts = re.split("([#@&])", english)
            if len(parts) == 1:
                self._known[english] = other
                continue
            slots = _SLOTS if english.endswith(".") else _SLOTS | {"@": _ONE_NAME}
            pattern = re.compile("".join(slots.get(part, re.escape(part)) for part in parts))
            self._patterns.append((max(parts[::2], key=len), pattern, "".join(parts[1::2]), other))

    @property
    def left_in_english(self) -> list[str]:
        """What had no entry and is a remark, not a name."""
        return sorted(text for text in self.untranslated if text.endswith(".") or _REMARK.search(text))

    def __call__(self, text: str) -> str:
        if self.code == "en" or not text:
            return text
        if text not in self._known:
            whole = self._entry(text, 0) if not SENTENCES.search(text) else None
            joint = "\n" if "\n" in text else " "
            self._known[text] = whole or joint.join(self._sentence(own) for own in SENTENCES.split(text))
        return self._known[text]

    def _entry(self, text: str, depth: int) -> str | None:
        if text in self._known:
            return self._known[text]
        for clue, pattern, kinds, other in self._patterns if depth < 6 and len(text) < _LONGEST else ():
            if clue in text and (match := pattern.fullmatch(text)):
                found: dict[str, list[str]] = {kind: [] for kind in _SLOTS}
                for kind, part in zip(kinds, match.groups(), strict=True):
                    if kind == "&":
                        found[kind].append(self._sentence(part, depth + 1))
                    else:
                        found[kind].append(_MORE.sub(lambda more: " " + self(more[0].strip()), part))
                return "".join(
                    found[part].pop(0) if part in found else part for part in re.split("([#@&])", other)
                )
        return None

    def _sentence(self, text: str, depth: int = 0) -> str:
        if (entry := self._entry(text, depth)) is not None:
            return entry
        if not _PROSE.search(text):
            return text
        if (match := _UNIT.fullmatch(text)) and (entry := self._entry(match[1], depth)):
            return entry + self._sentence(match[2], depth + 1)
        if not text.endswith("."):  # a label or a list, whose parts stand alone
            for mark in ("; ", ": ", ", "):
                if mark in text:
                    return mark.join(self._sentence(part, depth + 1) for part in text.split(mark))
        elif ": " in text:  # a sentence that follows the names of some runs
            names, _, rest = text.partition(": ")
            if (entry := self._entry(rest, depth)) is not None:
                return f"{names}: {entry}"
        self.untranslated.add(text)
        return text
