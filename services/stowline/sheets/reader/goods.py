"""The dangerous goods columns of a cargo list."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from stowline.domain import input_limits as most
from stowline.domain.dangerous import divisions
from stowline.sheets.reader.columns import GOODS, Column
from stowline.sheets.reader.section import NOTHING, Row, short
from stowline.sheets.words.spelling import key, plain, words
from stowline.sheets.words.vocabulary import header_terms, meaning

Goods = dict[str, Any]
UN_NUMBER = r"\b(?:un|onu|undg|unno|οηε)(?:[ .-]*(?:no|nr|number|nummer))?[ .:#-]*(\d{4})(?!\d)"
PACKING_GROUP = r"(?:\b|(?<=\d))(?:pg|vg|ge|packing group)[ .:]*(?:i{1,3}|[123])\b"
# What may follow a class and changes nothing for stowage: a packing group, a limited quantity, an ADR code.
_AFTER_CLASS = re.compile(
    rf"[,/ (-]*(?:{PACKING_GROUP}|\((?:[b-e](?:/[b-e])?|\d[acfot]{{1,3}})\)"
    r"|(?:\b|(?<=\d))(?:i{1,3}|lq|eq|ltd\.? ?qty|limited quantit(?:y|ies)|mp)\b)"
    r"(?:\)(?!\s*\)))?"
)
_HIGHEST_UN_NUMBER = 3600
_LONGEST = 2_000


@dataclass(slots=True)
class Hazard:
    """What a row says of dangerous goods."""

    goods: list[Goods] = field(default_factory=list)
    flagged: tuple[Row, Column] | None = None
    """Where it is marked as dangerous."""
    cleared: tuple[Row, Column] | None = None
    """Where it is marked as not."""
    complete: bool = False
    """It has a column of classes, so that no class means no dangerous goods."""
    columns: frozenset[str] = frozenset()
    """The fields that it has columns for."""

    def add(self, more: Hazard) -> None:
        for goods in more.goods:
            bare = goods | {"un_number": None}
            if bare in self.goods:  # The list gives the class, and another sheet the substance.
                self.goods[self.goods.index(bare)] = goods
            elif goods not in self.goods and len(self.goods) <= most.DANGEROUS_GOODS:
                self.goods.append(goods)
        self.flagged, self.cleared = self.flagged or more.flagged, self.cleared or more.cleared
        self.columns |= more.columns

    def applied_to(self, earlier: list[Goods]) -> list[Goods]:
        """The goods of a booking that has these now."""
        if self.cleared and (self.goods or self.flagged):
            row, column = self.cleared
            cause = f'"{row.text(column)}" says that it is not dangerous, and contradicts its class or mark'
            raise row.error(column, f"{cause}. Correct one of them")
        if self.flagged and not self.goods and not earlier:
            row, column = self.flagged
            cause = f'"{row.text(column)}" marks dangerous goods, but is not an IMDG class'
            raise row.error(column, f'{cause}. Give their class, in this cell or in a column "IMDG class"')
        if self.goods:
            return self._with_details(list(earlier))
        return [] if not self.flagged and (self.complete or self.cleared) else earlier

    def _with_details(self, earlier: list[Goods]) -> list[Goods]:
        """A list of classes alone keeps the UN numbers, subsidiary hazards and stowage that the booking has."""
        found = []
        for goods in self.goods:
            same = [e for e in earlier if e["class"] == goods["class"] and goods["un_number"] in (None, e["un_number"])]
            if "un_number" in self.columns or sum(other["class"] == goods["class"] for other in self.goods) > 1:
                same = same[:1]
            absent = [name for name in GOODS[1:] if name not in self.columns and goods[name] in (None, [], "either")]
            found += [goods | {name: match[name] for name in absent} for match in same] or [goods]
            for match in same:
                earlier.remove(match)
        return found


@cache
def class_words() -> str:
    """A pattern for the words that may stand before a class."""
    known = [word for word, terms in header_terms().items() if {"class", "adr"} & set(terms)]
    return "|".join(sorted(known, key=len, reverse=True))


def _bare(text: str) -> str:
    text = re.sub(r"\b([12456]),([1-6])(?![\d.])", r"\1.\2", plain(text))  # 5,1 has a decimal comma
    text = re.sub(rf"\b(?:{class_words()})(?![^\W\d])[.:]?", " ", text)
    text = re.sub(r"\b(1\.[1-6]) ([a-hj-lns])\b", r"\1\2", text)
    return _AFTER_CLASS.sub(lambda found: "" if found[0].count("(") >= found[0].count(")") else ")", text).strip()


def is_class(text: str) -> bool:
    """One that could be booked as it stands, or the 2 that ADR papers give for a gas."""
    found = re.findall(r"[^\s(),/+&;]+", _bare(text[:60]))
    return bool(found) and all(len(divisions(word.upper())) == 1 or word == "2" for word in found)


def is_un_number(text: str) -> bool:
    digits = re.fullmatch(UN_NUMBER, plain(text)) or re.fullmatch(r"(\d{4})", text)
    return bool(digits and 3 < int(digits[1]) < _HIGHEST_UN_NUMBER)


def _flag(text: str, column: Column) -> bool | None:
    """In a column of classes, 1 is a class that lacks its division."""
    if text == "1" and "class" in column.meaning.terms:
        return None
    if said := "yes" if text in "✓✔☑" else meaning("answer", text.removesuffix(".0")):
        return said == "yes"
    said_words = words(text)
    hazardous = [word for word in said_words if {"hazard", "adr"} & set(header_terms().get(word, ()))]
    if key(text) in ("nondg", "nonhaz", "nonhazardous", "nonadr", "nonimo", "general", "harmless"):
        return False
    if re.search(r"\d", text) or not (hazardous or key(text) in ("lq", "eq")):
        return None
    return not any(meaning("remark", word) == "negation" for word in said_words)


@lru_cache(maxsize=16)
def _columns(fields: tuple[str, ...]) -> frozenset[str]:
    return frozenset(fields).intersection(GOODS)


def read_hazard(row: Row) -> Hazard:
    """Several substances stand in one cell, in the same order in each column: "3; 5.1" and "1203; 1942"."""
    found, is_said = Hazard(columns=_columns(tuple(row.fields))), False
    for name in found.columns:
        for column in row.fields[name]:
            found.complete |= name == "class" and "class" in column.meaning.terms
            is_said |= row.cell(column) != ""
    if not is_said:
        return found
    classed: list[tuple[Column, str]] = []
    for column, text in _said(row, "class"):
        if (flag := _flag(text, column)) is None:
            classed.append((column, text))
        elif flag:
            found.flagged = row, column
        elif "class" not in column.meaning.terms or len(row.fields["class"]) == 1:
            found.cleared = row, column
    if classed and classed[0][0].rank < 2:  # Beside a column that is surely the hazard's, a plain "Class" is another.
        classed = [(column, text) for column, text in classed if column.rank < 2]
    if not classed:
        for column, text in row.all("un_number") + row.all("subsidiary"):
            if re.search(UN_NUMBER + r"\W+\w", plain(text)):
                classed = [(column, text)]
            elif meaning("answer", text) != "no":
                raise row.error(column, f'"{short(text)}" has no class beside it. Give that in a column "IMDG class"')
    for column, text in classed:
        goods = _goods(row, column, text)
        ones, others = ([entry["class"] for entry in listed] for listed in (goods, found.goods))
        if [name[0] for name in ones] == others:  # "Class" 2, and "Division" 2.1
            found.goods = goods
        elif others and ones != others and [name[0] for name in others] != ones:
            raise row.error(column, f'"{short(text)}" contradicts the class in {classed[0][0]}. Correct one of them')
        found.goods = found.goods or goods
    return found


def _said(row: Row, name: str) -> list[tuple[Column, str]]:
    """Columns for each substance, as "Class 1" and "Class 2", count as one with an entry for each."""
    said = row.all(name)
    for column, text in said:
        if len(text) > _LONGEST:
            raise row.error(column, f"it has {len(text):,} characters; the limit is {_LONGEST:,}. Use several rows")
    numbered = {column.meaning.substance: text for column, text in said if column.meaning.substance}
    if not numbered or name == "subsidiary":
        return said
    given = [(column, text) for column, text in row.all("class") + row.all("un_number") if _flag(text, column) is None]
    substances = {column.meaning.substance or "1" for column, _ in given}
    for column, text in said:
        if not column.meaning.substance and _flag(text, column) is None:
            numbered["1"] = text
    return [(said[-1][0], "; ".join(numbered.get(substance, "-") for substance in sorted(substances)))]


def _goods(row: Row, column: Column, text: str) -> list[Goods]:
    said = re.sub(r"(?<![\w.,])(\d{4})\b", r"un\1", re.sub(UN_NUMBER, r"un\1", plain(text)))
    inside, classes = re.findall(UN_NUMBER, said), _bare(re.sub(UN_NUMBER, " ", said))
    if inside:  # The substance's name stands between its number and its class.
        classes = re.sub(r"(?<![\w.])[^\W\d][^\d,;/()]*", " ", classes)
    entries = [entry for entry in _entries(classes) if entry or not inside]
    if not entries:
        raise row.error(column, f'"{short(text)}" has no class. Write one, such as 3, 2.1 or 5.1')
    numbers = inside if column.field == "un_number" else _for_each(row, "un_number", entries, inside)
    if len(entries) == 1 and len(numbers) > 1:  # substances of one class
        entries *= len(numbers)
    if len(numbers) != len(entries):
        cause = f"there are {len(numbers)} UN numbers for {len(entries)} classes"
        raise row.error(column, f'{cause}. Give one for each substance, parted by ";", with "-" for none')
    subsidiaries, stowages = (_for_each(row, name, entries, []) for name in ("subsidiary", "stowage"))
    goods = []
    for entry, number, subsidiary, stowage in zip(entries, numbers, subsidiaries, stowages, strict=True):
        first, *others = _classes(row, column, entry)
        others += _classes(row, row.fields["subsidiary"][0], subsidiary) if subsidiary else []
        goods.append(
            {"class": first, "un_number": _un_number(row, number), "subsidiary": list(dict.fromkeys(others))}
            | {"stowage": _stowage(row, stowage)}
        )
    if inside and inside != [entry["un_number"] for entry in goods]:
        raise row.error(column, f'"{short(text)}" contradicts the column of UN numbers. Correct one of them')
    return goods


def _entries(text: str, marks: str = r"[;,/+&|](?![^(]*\))") -> list[str]:
    parts = re.split(marks, text) if text else []
    return ["" if part.strip(" ()") in NOTHING else part.strip() for part in parts]


def _for_each(row: Row, name: str, classes: list[str], otherwise: list[str]) -> list[str]:
    said, count = _said(row, name), len(classes)
    if not said or meaning("answer", said[0][1]) == "no":
        return otherwise or [""] * count
    column, text = said[0]
    if name == "subsidiary":
        each = [_entries(_bare(cell), ";") for _, cell in said]
        if count == 1:
            return [" ".join(part for parts in each for part in parts)]
        entries = [part for parts in each for part in parts]
    elif name == "un_number":
        text = "; ".join(dict.fromkeys(cell for _, cell in said))
        entries = _entries(re.sub(r"^(\d)[,. ](\d{3})$", r"\1\2", plain(text)), r"[;,/+&|]|(?<=\d{4}) (?=un|\d{4})")
    else:
        entries = _entries(text) * (count if len(_entries(text)) == 1 else 1)
    if len(entries) != count and not (name == "un_number" and count == 1):
        cause = f'"{short(text)}" has {len(entries)} entries, and the class column has {count}'
        raise row.error(column, f'{cause}. Give one for each substance, parted by ";", with "-" for none')
    return entries


def _classes(row: Row, column: Column, text: str) -> list[str]:
    """A class, and any that follow it in brackets."""
    found, cell = [word.removesuffix(".0") for word in re.findall(r"[^\s(),/+&]+", text)], row.text(column)
    if not 0 < len(found) < 10 or not all(divisions(word.upper()) for word in found):
        cause = f'"{short(cell)}" is not an IMDG class. Write the class with its division, such as 3, 2.1 or 5.1'
        raise row.error(column, f"{cause}, or rename the column if it is not about dangerous goods", cell)
    if column.field != "subsidiary" and len(found) > 1 and "(" not in text:
        raise row.error(column, f'"{short(cell)}" is unclear. Write "3; 8" for two substances, "3 (8)" for one', cell)
    return [word.upper() for word in found]


def _un_number(row: Row, text: str) -> str | None:
    digits = re.fullmatch(r"(\d{1,4})(?:\.0)?|un[ -]?(\d{1,3})", text) or re.fullmatch(UN_NUMBER + r"(?: \D*)?", text)
    if text and not digits:
        raise row.error("un_number", f'"{short(text)}" is not a UN number. Write its four digits')
    return digits[digits.lastindex or 1].zfill(4) if digits else None


def _stowage(row: Row, text: str) -> str:
    if not (found := meaning("stowage", plain(text).replace("only", "")) if text else "either"):
        choices = ("either", "on deck", "under deck")
        raise row.error("stowage", f'"{short(text)}" is not known. Write either, on deck or under deck', text, choices)
    return found
