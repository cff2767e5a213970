"""A substance as a transport document gives it, in one cell: "UN 1230, METHANOL, 3 (6.1), II, (12°C c.c.)"."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from stowline.domain import input_limits as most
from stowline.sheets.numbers import read_number
from stowline.sheets.reader.details import celsius
from stowline.sheets.reader.notation import MARK, UN_NUMBER, Goods, marked, words_for
from stowline.sheets.words.spelling import plain
from stowline.sheets.words.vocabulary import phrases

_UN = re.compile(rf"{UN_NUMBER}|^(\d{{4}})(?![\w.])", re.IGNORECASE)
# A figure in a name is no class: "2-propanol", "1,1,1-trichloroethane", "with 8 % water", "fuel oil no. 2".
_CLASS = re.compile(
    r"(?<![\w.%-])(?<!\d,)(?<!\bno\. )(?<!\bno )(?<!\btype )(?:1\.[1-6][a-s]?|[1-9](?:[.,][1-6])?|2[ft][fco]{0,2})"
    r"(?![\w%]|-(?! |i{1,3}\b|pg)|[.,]\d[\d,']*-|\.\d| %)",
    re.IGNORECASE,
)
_ONE = r"\d(?:\.\d[a-s]?)?(?!\w|\.\d)"
# A figure before a word, or after the packing group, is a further hazard only in brackets.
_CLASSES = re.compile(rf"{_ONE}(?:[ ,/+&]*{_ONE}(?! [^\W\d]))*(?:[ ,]*\((?:[ ,/+&]*(?:{_ONE}|~[^~]*~))+\)?|~[^~]*~)*")
_TEMPERATURE = re.compile(
    r"(?:\b(?:f\.?p|flash ?point|flammpunkt|vlampunt)[ .:=]{0,3})?"
    r"(?<!\d)(?P<figure>[<>]? ?[-+\u2212]? ?\d{1,3}(?:[.,]\d)? ?(?:[°º]|deg\.?)? ?[cf])\b"
    r"(?: ?c\.? ?c\b\.?)?",
    re.IGNORECASE,
)
_EMS = re.compile(r"(?:\bems\b[ .:]*)?\bf-?([a-j])[ ,/;]+s-?([a-z])\b", re.IGNORECASE)
_CATEGORY = re.compile(r"\b(?:stowage cat(?:egory)?|staukategorie|stowage)[ .:]*([a-e])\b", re.IGNORECASE)
_QUANTITY = re.compile(
    r"(?:\b(?P<before>net\w*)(?: \w+)?[ .:]*)?(?<![\w.])(?:\d+ ?x ?)?"
    r"(?!1\.[1-6] ?[gl]\b|\dt\b)(?P<figure>\d+(?:[.,]\d+)* ?(?:kgs?|t|lbs?|g|l|ltrs?|litres?))\b"
    r"(?P<after> net\w*(?![ :]*\d))?",
    re.IGNORECASE,
)
_EDGES = " ,;:/-\u2013"


@dataclass(frozen=True, slots=True)
class Declared:
    un_number: str
    classes: str
    """As "3 (6.1)", with its marks."""
    details: Goods


def read_declarations(text: str) -> list[Declared] | None:
    """None unless each UN number has its class, and nothing is left over that could be another."""
    if len(text) < 6:
        return None
    text = re.sub(r"(?i)\bu\.n\.?", "UN", text)
    parts = [part.strip() for part in text.split(";")]
    if not all(len(_UN.findall(part)) == 1 for part in parts):
        starts = [0, *[found.start() for found in _UN.finditer(text)][1:], len(text)]
        parts = [text[start:end] for start, end in pairwise(starts)]
    found = [declared for part in parts if (declared := _declared(part))]
    return found if len(found) == len(parts) else None


def _declared(text: str) -> Declared | None:
    if not (number := _UN.search(text)):
        return None
    details: Goods = {}
    text = f"{_without_details(text[: number.start()], details)} , {text[number.end() :]}"
    outside = (at for at in _CLASS.finditer(text) if text.count("(", 0, at.start()) <= text.count(")", 0, at.start()))
    if not (first := next(outside, None)):
        return None
    name, tail = text[: first.start()], _without_details(text[first.start() :], details)
    classes = _CLASSES.match(said := marked(tail).lstrip(_EDGES))
    rest = MARK.sub(" ", said[classes.end() :]) if classes else ""
    if not classes or _CLASS.search(rest) or re.search(r"\b\d{4}\b|\(\d(?:\.\d)?\)", f"{rest} {name}"):
        return None
    main, *others = re.findall(r"\d(?:\.\d[a-s]?)?", MARK.sub(" ", classes[0]))
    after = next((part for part in tail.split(",") if len(part) > 4 and plain(part).strip() in rest), "")
    if name := _without_class_words(name) or after.strip(f"{_EDGES}()"):
        details["name"] = name[: most.TEXT]
    marks = "".join(mark[0] for mark in MARK.finditer(said))
    return Declared(number[1] or number[2], main + "".join(f" ({other})" for other in others) + marks, details)


@cache
def _packages() -> re.Pattern[str]:
    """ "12 steel drums"."""
    kinds = f"{phrases('package')}|{words_for('packages')}"
    return re.compile(rf"(?i)(?<![\w.,/+(])\d{{1,5}} (?:x )?(?:(?!i{{1,3}} |pg |in )[^\W\d_]+ ){{0,2}}?(?:{kinds})\b")


def _without_class_words(name: str) -> str:
    said = name.strip(_EDGES).split()
    while said and re.fullmatch(rf"(?:{words_for('class', 'adr')}|hazard)\W*", plain(said[-1])):
        said.pop()
    return " ".join(said).replace(" , ", " ").strip(_EDGES)


def _without_details(text: str, details: Goods) -> str:
    """Moves into `details` what the manifest repeats."""

    def temperature(found: re.Match[str]) -> str:
        if not re.search(r"(?i)[°º+-]|deg|fl|fp|c\.? ?c", found[0]):  # "2F" is the code of a gas
            return found[0]
        is_other = re.search(r"(?i)(?:temp|sadt)[^\d,]*$", found.string[max(0, found.start() - 25) : found.start()])
        if not is_other and (degrees := celsius(found["figure"])) is not None:
            details.setdefault("flashpoint", degrees)
        return " "

    def packages(found: re.Match[str]) -> str:
        details.setdefault("packages", found[0][: most.TEXT])
        return " "

    def quantity(found: re.Match[str]) -> str:
        if (found["before"] or found["after"]) and not re.search(r"\d ?x", found[0]):
            with suppress(ValueError):  # litres
                details.setdefault("net_kg", round(1000 * read_number(found["figure"], "weight", None, None), 6))
        return " "

    text = _packages().sub(packages, _QUANTITY.sub(quantity, _TEMPERATURE.sub(temperature, text)))
    if found := _EMS.search(text):
        details["ems"] = f"F-{found[1]}, S-{found[2]}".upper()
    if found := _CATEGORY.search(text):
        details["stowage_category"] = found[1].upper()
    pollutant = re.compile(rf"(?i)\b(not? (?:a )?|non[ -])?(?:{phrases('pollutant')})\b([ :]+no\b)?")
    if found := pollutant.search(text):
        details["marine_pollutant"] = not (found[1] or found[2])
    return re.sub(r"\([ ,]*\)", " ", pollutant.sub(" ", _CATEGORY.sub(" ", _EMS.sub(" ", text))))
