"""What free text says that bears on safety."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import chain
from typing import Literal

from stowline.domain.dangerous import divisions
from stowline.sheets.numbers import possible_numbers
from stowline.sheets.reader.notation import PACKING_GROUP, UN_NUMBER, words_for
from stowline.sheets.reader.status import read_status
from stowline.sheets.units import ALSO_WORDS, FACTORS, FOOT, INCH, Measure
from stowline.sheets.words.spelling import key, plain, spellings, words
from stowline.sheets.words.vocabulary import header_terms, load, meaning, meanings

Kind = Literal["UN number", "hazard class", "hazard", "weight", "size", "cancellation", "reefer", "electric"]
_NUMBER = r"(?<![\w.,])(\d{1,3}(?:[ ']\d{3})+|\d[\d.,]{0,12})"
_WORD = re.compile(r"[^\W\d_]+")
_SIGNS = re.compile(r"\d ?(?:[x\u00d7*'\u2019°]|o? ?c\b)")
# Goods as a declaration or an orange plate gives them, with no word to say so: "1.4G", "1203 petrol 3 II", "33/1203".
_DECLARED = re.compile(
    r"(?<![\w.,/-])(?:(?P<explosive>1\.[1-6][b-hjk-ns])"
    r"|(?P<before>[0-3]\d{3})[ ,][^\d]{0,60}?\b[2-9](?:\.[1-3])?[ ,/]+i{1,3}"
    r"|x?(?:22|23|26|3[0368]|4[0-468]|5[0-9]|6[03-689]|8[03-689]|9[09])[2-9]?/(?P<plate>[12]\d{3}|3[0-5]\d\d)"
    r")(?![\w/-]|[.,]\d)"
)
_SPLIT_FIGURE = re.compile(r"(?<![\w.,])(\d\d?)(?:(m)(\d\d)|(t)(\d{1,3}))\b")
"""As the French write them: "4m60", "36t500"."""
_NOT_UNITS = {*ALSO_WORDS, "tm", "tn", "ins", "metro", "pound", "pounds"}
_ELECTRIC = {"electric", "ev", "bev", "phev", "elbil", "elektroauto", "sahkoauto", "electrique", "elektrisch"}
_SIZE_TERMS = {"length", "width", "height", "sizes", "oversize"}


@dataclass(frozen=True, slots=True)
class Finding:
    kind: Kind
    text: str = ""
    figures: frozenset[float] = frozenset()
    """What it may mean, in tonnes or metres."""
    named: bool = False
    """The words beside it say what it is, so that it counts even in a column of models or customers."""


@cache
def _quantity(measure: Measure) -> re.Pattern[str]:
    units = sorted(FACTORS[measure].keys() - _NOT_UNITS, key=len, reverse=True)
    return re.compile(rf"{_NUMBER}[ -]?({'|'.join(units)})(?![\w/²³])")


@cache
def _classes() -> re.Pattern[str]:
    name = r"(\d(?:[.,]\d[a-s]?)?)(?!\w|[.,]\d)"
    naming = rf"{words_for('class', 'adr', 'risk', 'label')}|dg|haz\w*|gefahrgut\w*|sub|nebengefahr\w*"
    further = r"((?: ?[(+] ?\d(?:\.\d)?(?![\w.]\w|\w| [^\W\d]{1,2}\b)\)?)*)"
    return re.compile(rf"\b((?:(?:{naming})[ .:-]*){{1,3}}){name}{further}|(?<![\w.,]){name}[ ,/]*{PACKING_GROUP}")


@cache
def _hazard_stems() -> tuple[str, ...]:
    return tuple(word for word, said in meanings("remark").items() if said == "hazard")


@lru_cache(maxsize=8192)
def _is_telling(word: str) -> bool:
    """Whether any finding could rest on this word. Most remarks have none, and are passed over quickly."""
    terms = {"weight", "vgm", "class", "adr", "un", "hazard", "risk", "label", "sub", *_SIZE_TERMS} & set(
        header_terms().get(word, ())
    )
    is_unit = (
        word in FACTORS["weight"]
        or word in FACTORS["length"]
        or re.match("haz|gefahr|nebengefahr|[pv]g|ge$|packing", word)
    )
    return bool(terms or is_unit or _in_words([word]) or word in _first_words_of_cancelling())


@cache
def _first_words_of_cancelling() -> frozenset[str]:
    phrases = load("values")["status"]["cancelled"].split(",")
    return frozenset(
        first for phrase in phrases for spelt in spellings(phrase) for first in (key(spelt), words(spelt)[0])
    )


def find(text: str) -> tuple[Finding, ...]:
    if len(text) <= 200:
        return _find(text)
    return tuple(found for at in range(0, len(text), 150) for found in _find(text[at : at + 200]))


@lru_cache(maxsize=4096)
def _find(text: str) -> tuple[Finding, ...]:
    text = _SPLIT_FIGURE.sub(r"\1.\3\5 \2\4", plain(text)).replace("o.n.u", "onu").replace("u.n", "un")
    said = _WORD.findall(text)
    found = _declared(text)
    if not any(map(_is_telling, said)) and not _SIGNS.search(text):
        return tuple(found)
    found += _in_words(said) + ([Finding("cancellation")] if said and read_status(text) == "cancelled" else [])
    if not re.search(r"\d", text):
        return tuple(found)
    found += [Finding("UN number", number, named=True) for number in re.findall(UN_NUMBER, text)]
    for match in _classes().finditer(text):
        named = not match[1] or bool(re.search("adr|im[dco]|dg|haz|gefahr", match[1]))
        names = [(match[2] or match[4]).replace(",", ".").upper(), *re.findall(r"[\d.]+", match[3] or "")]
        found += [Finding("hazard class", name, named=named) for name in names if divisions(name)]
    if re.search(r"[-+\u2212] ?\d\d? ?(?:[°o] ?c?|c)\b|\d ?° ?c\b", text):
        found.append(Finding("reefer"))
    return (*found, *_weights(text), *_sizes(text, _terms(said)))


def _declared(text: str) -> list[Finding]:
    found = []
    for match in _DECLARED.finditer(text):
        if match["explosive"] and divisions(name := match["explosive"].upper()):
            found.append(Finding("hazard class", name))
        elif number := match["before"] or match["plate"]:
            # "40/2025" is more likely a week or an order.
            found += [] if match["plate"] and 2015 <= int(number) <= 2045 else [Finding("UN number", number)]
    return found


def _terms(said: list[str]) -> set[str]:
    return {term for word in said if len(word) > 2 for term in header_terms().get(word, ())}


def _in_words(said: list[str]) -> list[Finding]:
    found = []
    for at, word in enumerate(said):
        terms = header_terms().get(word, ())
        kind: Kind
        if word.startswith(_hazard_stems()) or word in ("adr", "imdg", "imo", "dg", "haz", "vak", "lq"):
            kind = "hazard"
        elif "oversize" in terms:
            kind = "weight" if word == "overweight" else "size"
        elif meaning("cooling", word) == "reefer" and word != "plug":
            kind = "reefer"
        elif word in _ELECTRIC:
            kind = "electric"
        else:
            continue
        near = said[max(0, at - 3) : at] + (said[at + 1 :] if len(said) - at <= 3 else [])
        if not any(meaning("remark", other) == "negation" for other in near):
            found.append(Finding(kind, word))
    return found


def _figures(digits: str, factors: list[float]) -> frozenset[float]:
    return frozenset(number * factor for number in possible_numbers(digits.rstrip(".,")) for factor in factors)


def _weights(text: str) -> list[Finding]:
    found = []
    # "36 to" is German for tonnes, but "2 to 3" is not.
    for match in chain(_quantity("weight").finditer(text), re.finditer(rf"{_NUMBER}(to\b| to\.?(?! ?\w))", text)):
        clause = re.split("[,;] ", text[: match.start()])[-1] + " " + re.split("[,;] ", text[match.end() :])[0]
        named = bool(_terms(_WORD.findall(clause)) & {"weight", "vgm", "gross", "actual"})
        found.append(Finding("weight", match[0], _figures(match[1], [FACTORS["weight"].get(match[2], 1)]), named))
    return found or _after_its_name(text, "weight", {"weight", "vgm"}, [1, 0.001])


def _sizes(text: str, terms: set[str]) -> list[Finding]:
    named = bool(terms & _SIZE_TERMS)
    if three := re.search(rf"{_NUMBER} ?\w{{0,2}}? ?[x\u00d7*] ?([\d.,]+) ?\w{{0,2}}? ?[x\u00d7*] ?([\d.,]+)", text):
        return [
            Finding("size", three[0], _figures(part, [1, 0.01, 0.001, FOOT, INCH]), True) for part in three.groups()
        ]
    found = [
        Finding("size", match[0], _figures(match[1], [FACTORS["length"][match[2]]]), named)
        for match in _quantity("length").finditer(text)
        if match[2] not in ("mt", "mts")
    ]
    for match in re.finditer(r"(?<![\w.,])(\d\d?) ?['\u2019](?: ?(\d\d?)\b)?(?!\w)", text):
        found.append(Finding("size", match[0], frozenset({int(match[1]) * FOOT + int(match[2] or 0) * INCH}), named))
    return found or _after_its_name(text, "size", _SIZE_TERMS, [1, 0.01, 0.001])


def _after_its_name(text: str, kind: Kind, terms: set[str], factors: list[float]) -> list[Finding]:
    """ "VGM 35800", "height: 4.6"."""
    return [
        Finding(kind, match[0], _figures(match[2], factors), True)
        for match in re.finditer(rf"\b([^\W\d_]{{3,}}|[hlw](?= ?[:=]))[ .:=]*(?:is |ca\.? |approx\.? )?{_NUMBER}", text)
        if terms & set(header_terms().get(match[1], ()))
    ]
