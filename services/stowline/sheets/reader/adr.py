"""ADR's classification codes. On the road a gas is of class 2, and only its code tells the division."""

from __future__ import annotations

import re

from stowline.domain.dangerous import division, divisions

GAS_CODE = r"[1-9](?:t[fo]?c?|f?c|co|[aof])"
OTHER_CODE = r"(?:[fsowtc][ftcosw]?|sr|pm|[pim])\d\d?|ftc|tf[cw]|c[fo]t|otc|wfc|f[co]|dt?|s[wo]|w[so]|o[fsw]|ts"
_IN_CANS = "58"
"""Aerosols, and chemicals under pressure. A toxic one has the label 6.1, and is not of division 2.3."""
_FIRST_LETTERS = {"3": "FD", "4.1": "FDSP", "4.2": "S", "4.3": "W", "5.1": "O", "5.2": "P", "6.1": "T", "6.2": "I"}
_FIRST_LETTERS |= {"8": "C", "9": "M"}
_FURTHER = {"F": "3", "S": "4.2", "W": "4.3", "O": "5.1", "T": "6.1", "C": "8"}
_FLAMMABLE_SOLIDS = ("TF3", "CF2", "WF2", "OF")


def is_code(text: str) -> bool:
    return bool(re.fullmatch(rf"{GAS_CODE}|{OTHER_CODE}|1[.,][1-6][a-s]", text.replace(" ", "").lower()))


def hazards_of(given: str, code: str) -> list[str] | None:
    """The class and the subsidiary hazards of a substance of the `given` class. None if the code is not of that class.

    With no class given, only the code of a gas or an explosive says enough.
    """
    code = code.replace(" ", "").replace(",", ".").upper()
    if re.fullmatch(GAS_CODE, code.lower()):
        found = _gas(code[0], code[1:])
    elif divisions(code):
        found = [code]
    elif len(code) == 1 and division(given + code) == given:  # a compatibility group
        found = [given + code]
    else:
        main = next((name for name in divisions(given) if code[0] in _FIRST_LETTERS.get(name, "")), None)
        further = [_FURTHER[letter] for letter in code[1:] if letter in _FURTHER]
        further = ["4.1" if name == "3" and code in _FLAMMABLE_SOLIDS else name for name in further]
        return [main, *further] if main and is_code(code) else None
    if found[0].startswith(given):
        return found
    return [given, *found[1:]] if given.startswith(found[0]) else None


def _gas(state: str, letters: str) -> list[str]:
    further = [_FURTHER[letter] for letter in letters if letter in "OC"]
    if "T" in letters and state not in _IN_CANS:
        return ["2.3", *["2.1"] * ("F" in letters), *further]
    return ["2.1" if "F" in letters else "2.2", *["6.1"] * ("T" in letters), *further]
