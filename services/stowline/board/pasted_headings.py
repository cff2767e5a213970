"""What a pasted table's heading says besides its column's name: a unit, a kind of water, a datum and a direction."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from stowline.domain import input_limits as most
from stowline.sheets.words.spelling import fold

Water = Literal["sea", "fresh"]
Origin = Literal["aft", "midships", "fore"]
FORWARD, AFT, PORT, STARBOARD = "forward|fwd|fore", "abaft|aft", "port|ps", "starboard|stbd|stb|sb"
WATERS: dict[Water, str] = {
    "sea": r"\b(sea ?-?water|salt( ?-?water)?|sea|sw|1,?025)\b",
    "fresh": r"\b(fresh( ?-?water)?|fw|1,?000)\b",
}
"""In text without its dots."""
_ORIGINS: dict[Origin, str] = {
    "midships": r"\b(a?mid ?-?ships?|mid|ms|l(pp|bp)?/2)\b|⊗",
    "aft": r"\b(app?|aft perp\w*)\b",
    "fore": r"\b(fpp?|(fore|forward|fwd) perp\w*)\b",
}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_ANY_WATER = re.compile(rf"(\bin )?((\b(density|sg|rho)|\u03c1)[ =]*)?({'|'.join(WATERS.values())})( ?t/m3)?")
_AFTER_A_UNIT = re.compile(
    rf"(\b(from|above|pos\w*|neg\w*|{FORWARD}|{AFT}|{PORT}|{STARBOARD})\b|{'|'.join(_ORIGINS.values())}|[,;+]|^-).*"
)


@dataclass(frozen=True)
class Heading:
    text: str = ""

    @cached_property
    def _plain(self) -> str:
        return fold(self.text[: most.TEXT]).replace(".", "").replace("_", " ").replace("\u2212", "-")

    @cached_property
    def name(self) -> str:
        return " ".join(_ANY_WATER.sub("", _BRACKETS.sub("", self._plain)).split()).strip(" ,-")

    @cached_property
    def unit(self) -> str:
        said = (_AFTER_A_UNIT.sub("", _ANY_WATER.sub("", part)) for part in _BRACKETS.findall(self._plain))
        return next(filter(None, (part.strip(" =") for part in said)), "")

    @cached_property
    def is_volume(self) -> bool:
        return bool(re.search(r"(?<!/)\bm\^?3\b|\bcbm\b|\bvol", self._plain))

    @cached_property
    def water(self) -> Water | None:
        return next((water for water, words in WATERS.items() if re.search(words, self._plain)), None)

    @cached_property
    def origin(self) -> Origin | None:
        return next((origin for origin, words in _ORIGINS.items() if re.search(words, self._plain)), None)

    def sign(self, ours: str, opposite: str) -> int | None:
        """1 if figures rise towards `ours`, -1 if towards `opposite`, and None if it does not say."""
        # "Aft end" is a name and no direction, and a dash after a name or inside a word is no minus sign.
        text = re.sub(r"^(x )?\w+( end)?( - )?|\w+ perp\w*|(?<=\w)-(?=\w)", "", self._plain)
        if direction := re.search(rf"\b(?:({ours})|{opposite}) of\b|\babaft\b", text):
            return 1 if direction[1] else -1
        kinds = {"+": r"\+|\bpos", "-": r"-|\bneg", "o": rf"\b(?:{ours})\b", "x": rf"\b(?:{opposite})\b"}
        found = re.finditer("|".join(f"({words})" for words in kinds.values()), text)
        said = "".join(list(kinds)[(each.lastindex or 1) - 1] for each in found)
        pair = re.search(r"[+-][ox]|[ox][+-]|^[ox]$", said)
        return None if not pair else 1 if ("-" in pair[0]) == ("x" in pair[0]) else -1
