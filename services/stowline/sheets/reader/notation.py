"""How hazard classes, labels and UN numbers are written in a cell."""

from __future__ import annotations

import re
from functools import cache, lru_cache
from typing import Any

from stowline.domain.dangerous import divisions
from stowline.sheets.reader.adr import GAS_CODE, OTHER_CODE
from stowline.sheets.reader.section import NOTHING
from stowline.sheets.words.spelling import plain, words
from stowline.sheets.words.vocabulary import header_terms, meanings

Goods = dict[str, Any]
UN_NUMBER = r"\b(?:un|onu|undg|unno|οηε)(?:[ .-]*(?:no|nr|number|nummer))?[ .:#-]*(\d{4})(?!\d)"
PACKING_GROUP = r"(?:\b|(?<=\d))(?:pg|vg|ge|gi|packing group|packing grp)[ .:]*(?:i{1,3}|[123])\b"
MARK = re.compile(r"~([^~]*)~")
"""Round what follows a class and is not one: a packing group, an ADR code, a limited quantity, a tunnel code."""
_AFTER_CLASS = re.compile(
    rf"[,/ (-]{{0,6}}({PACKING_GROUP}|\((?:[b-e](?:\d{{4}}[b-e]|/[b-e])?|-)\)"
    r"|(?:\b|(?<=\d))(?:i{1,3}|lq|eq|ltd\.? ?qty|limited quantit(?:y|ies)|mp)\b)"
    r"(?:\)(?!\s*\)))?"
)
_CODE = re.compile(
    rf"(?:(?<=2)|(?<=2\.[1-3]))[,/ (-]{{1,4}}({GAS_CODE})\b(?:(?<=\(..)\)|\)(?![^(]*\)))?"
    rf"|(?<=[\d)])[,/ (-]{{1,4}}({OTHER_CODE})\b(?![ -]?[^\W\d])\)?"
    rf"|(?<=[\d)])[,/ (-]{{1,4}}({OTHER_CODE})(?= (?:i{{1,3}}|pg|vg)\b)"
)
_LABEL = re.compile(r"(?<![\d.])(\d\.\d(?:[a-s]\b)?|\d+)(?:[a-ex]\b)?")
_SHUNTING_LABELS = ("13", "15")
_HIGHEST_UN_NUMBER = 3600


@cache
def words_for(*terms: str) -> str:
    """A pattern for the words that stand for any of these terms in a header."""
    known = [word for word, own in header_terms().items() if set(terms) & set(" ".join(own).split())]
    return "|".join(sorted(known, key=len, reverse=True))


def _with_points(text: str) -> str:
    return re.sub(r"(?<![\w.])([12456]),([1-6])(?![\d.]|[a-z]{2})", r"\1.\2", plain(text))  # 5,1 has a decimal comma


@lru_cache(maxsize=256)
def marked(text: str) -> str:
    """The classes of a cell without the words before them, and with what follows each as a MARK."""
    text = re.sub(rf"\b(?:{words_for('class', 'adr')})(?![^\W\d])[.:]?", " ", _with_points(text).replace("~", "-"))
    text = re.sub(
        rf"(?<=\d)[ ,(]{{0,4}}(?:(?:{words_for('sub', 'risk')})[ .:-]*){{1,3}}(\d(?:\.\d)?)\)?", r" (\1)", text
    )
    text = re.sub(r"\b(1\.[1-6]) ([a-hj-lns])\b", r"\1\2", text)
    text = re.sub(r"(?<![\d.])1[ ,/(]+(1\.[1-6][a-s])\)?", r"\1", text)  # ADR's class, and then its code
    text = re.sub(rf"^ *(?=[25])({GAS_CODE})\b", r"2 \1", text)
    text = _CODE.sub(lambda found: f"~{found[found.lastindex or 1]}~", text)
    return _AFTER_CLASS.sub(_as_mark, text).strip()


def _as_mark(found: re.Match[str]) -> str:
    return f"~{re.sub('[()/]', '', found[1])}~" + ")" * (found[0].count("(") < found[0].count(")"))


def bare(text: str) -> str:
    return MARK.sub("", marked(text)).strip()


def classes_in(text: str) -> list[str]:
    return [word.removesuffix(".0").upper() for word in re.findall(r"[^\s(),/+&;]+", text)]


def is_class(text: str) -> bool:
    """One that could be booked as it stands, the 2 that ADR papers give for a gas, or the label of batteries."""
    found = re.findall(r"[^\s(),/+&;]+", bare(text[:60]))
    return bool(found) and all(len(divisions(word.upper())) == 1 or word in ("2", "9a") for word in found)


def is_un_number(text: str) -> bool:
    digits = re.fullmatch(UN_NUMBER, plain(text)) or re.fullmatch(r"(\d{4})", text)
    return bool(digits and 3 < int(digits[1]) < _HIGHEST_UN_NUMBER)


def entries(text: str, marks: str = r"[;,/+&|](?![^(]*\))") -> list[str]:
    """One for each substance, and "" for one of which nothing is said."""
    parts = re.split(marks, text) if text else []
    return ["" if part.strip(" ()") in NOTHING else part.strip() for part in parts]


def labels_in(text: str) -> list[str]:
    """The class that each label stands for: 9A and 7X are labels of classes 9 and 7. Not all need be classes."""
    return [label.upper() for label in _LABEL.findall(_with_points(text)) if label not in _SHUNTING_LABELS]


def hazards_in_words(text: str) -> list[list[str]]:
    """For each word such as "toxic", the classes that it may mean."""
    said = words(re.sub(r"(?i)\bnon[ -]?\w+", "", text))
    known = meanings("label")
    return [known[stem].split() for word in said for stem in known if word.startswith(stem)]


def packing_group(text: str) -> str | None:
    found = re.fullmatch(r"(?:[a-z ]{2,20}?[ .:]*)??(i{1,3}|[123])(?:\.0)?", plain(text).replace("\u03b9", "i"))
    return found and ("I" * int(found[1]) if found[1].isdigit() else found[1].upper())
