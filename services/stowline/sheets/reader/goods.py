"""The dangerous goods columns of a cargo list."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache

from stowline.domain import input_limits as most
from stowline.domain.dangerous import division, divisions
from stowline.sheets.questions import Notes
from stowline.sheets.reader.adr import hazards_of, is_code
from stowline.sheets.reader.columns import DETAILS, GOODS, Column
from stowline.sheets.reader.declaration import read_declarations
from stowline.sheets.reader.details import add_details, require_no_details, stowage_category
from stowline.sheets.reader.notation import (
    MARK,
    UN_NUMBER,
    Goods,
    bare,
    classes_in,
    entries,
    hazards_in_words,
    is_class,
    labels_in,
    marked,
    packing_group,
)
from stowline.sheets.reader.section import Row, short
from stowline.sheets.words.spelling import key, plain, words
from stowline.sheets.words.vocabulary import header_terms, meaning

_LONGEST = 2_000
_UNSAID: tuple[object, ...] = (None, [], "either")
_ONE_FOR_EACH = 'Give one for each substance, parted by ";", with "-" for none'


def _says_no_more(goods: Goods, other: Goods) -> bool:
    return all(value in _UNSAID or other.get(name) == value for name, value in goods.items())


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
            # The list may give the class, and another sheet the substance. Two lines with a quantity are two lots.
            is_lot = not goods.keys().isdisjoint(("packages", "net_kg"))
            known = [own for own in self.goods if own.keys().isdisjoint(("packages", "net_kg")) or not is_lot]
            if less := next((own for own in known if _says_no_more(own, goods)), None):
                self.goods[self.goods.index(less)] = goods
            elif not any(_says_no_more(goods, own) for own in known) and len(self.goods) <= most.DANGEROUS_GOODS:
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
        """A list of classes alone keeps all else that the booking has of its substances."""
        found = []
        for goods in self.goods:
            same = [e for e in earlier if e["class"] == goods["class"] and goods["un_number"] in (None, e["un_number"])]
            if "un_number" in self.columns or sum(other["class"] == goods["class"] for other in self.goods) > 1:
                same = same[:1]
            said = {name: value for name, value in goods.items() if name in self.columns or value not in _UNSAID}
            kept = [{name: value for name, value in match.items() if name not in self.columns} for match in same]
            found += [goods | match | said for match in kept] or [goods]
            for match in same:
                earlier.remove(match)
        return found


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
    return frozenset(fields).intersection((*GOODS, *DETAILS))


def read_hazard(row: Row, notes: Notes) -> Hazard:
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
    for column, text in classed or _in_other_columns(row, found):
        if classed and classed[0][0].rank < 2 <= column.rank:
            own = [goods["class"] for goods in found.goods]
            if not is_class(text) or [entry.partition("(")[0].strip().upper() for entry in entries(bare(text))] != own:
                continue  # Beside a column that is surely the hazard's, a plain "Class" may be another.
        goods = _goods(row, column, text)
        if found.goods and not _are_same_classes(goods, found.goods):
            raise row.error(column, f'"{short(text)}" contradicts the class in {classed[0][0]}. Correct one of them')
        found.goods = [_both(*pair) for pair in zip(found.goods, goods, strict=True)] if found.goods else goods
    if found.goods:
        add_details(row, found.goods, notes)
    elif not found.flagged:
        require_no_details(row)
    return found


def _in_other_columns(row: Row, found: Hazard) -> list[tuple[Column, str]]:
    """The class of a row that has none in a column of classes: its first label, or what stands with its UN number."""
    for column, text in row.all("un_number"):
        if read_declarations(text) or (re.search(UN_NUMBER + r"\W+\w", plain(text)) and not row.first("labels")):
            return [(column, text)]
    for column, text in row.all("adr code"):
        if all(hazards := [hazards_of("", code) for code in entries(text, ";") if code]):
            return [(column, "; ".join(own[0] for own in hazards if own))]
    for column, text in row.all("labels"):
        if _flag(text, column):
            found.flagged = row, column
        elif all(labels := [labels_in(part) for part in entries(text, ";")]) and _flag(text, column) is None:
            return [(column, "; ".join(own[0] for own in labels))]
    for column, text in (said for name in ("un_number", "subsidiary", "adr code", "labels") for said in row.all(name)):
        is_mark = column.field != "labels" or hazards_in_words(text) or labels_in(text)
        if meaning("answer", text) != "no" and is_mark and not (column.field == "labels" and found.flagged):
            raise row.error(column, f'"{short(text)}" has no class beside it. Give that in a column "IMDG class"')
    return []


def _are_same_classes(goods: list[Goods], others: list[Goods]) -> bool:
    """ "Class" may have 2, and "Division" 2.1."""
    pairs = [sorted((one["class"], other["class"])) for one, other in zip(goods, others, strict=False)]
    return len(goods) == len(others) and all(exact.startswith(rough) for rough, exact in pairs)


def _both(one: Goods, other: Goods) -> Goods:
    subsidiary = list(dict.fromkeys(one["subsidiary"] + other["subsidiary"]))
    said = {name: value for name, value in one.items() if value not in _UNSAID}
    return other | said | {"class": max(one["class"], other["class"]), "subsidiary": subsidiary}


def _said(row: Row, name: str) -> list[tuple[Column, str]]:
    """Columns for each substance, as "Class 1" and "Class 2", count as one with an entry for each."""
    said = row.all(name)
    for column, text in said:
        if len(text) > _LONGEST:
            raise row.error(column, f"it has {len(text):,} characters; the limit is {_LONGEST:,}. Use several rows")
    numbered = {column.meaning.substance: text for column, text in said if column.meaning.substance}
    if not numbered or name in ("subsidiary", "labels"):
        return said
    given = [(column, text) for column, text in row.all("class") + row.all("un_number") if _flag(text, column) is None]
    substances = {column.meaning.substance or "1" for column, _ in given}
    for column, text in said:
        if not column.meaning.substance and _flag(text, column) is None:
            numbered["1"] = text
    return [(said[-1][0], "; ".join(numbered.get(substance, "-") for substance in sorted(substances)))]


def _substances(row: Row, column: Column, text: str) -> tuple[list[str], list[str], list[Goods]]:
    """For each substance of a cell, its classes with their marks, its UN number and its details."""
    if declared := read_declarations(text):
        classes, inside = [each.classes for each in declared], [each.un_number for each in declared]
        details = [each.details for each in declared]
    else:
        said = re.sub(r"(?<![\w.,])(\d{4})\b", r"un\1", re.sub(UN_NUMBER, r"un\1", plain(text)))
        inside, said = re.findall(UN_NUMBER, said), marked(re.sub(UN_NUMBER, " ", said))
        if inside:  # The substance's name stands between its number and its class.
            said = re.sub(r"(?<![\w.])[^\W\d][^\d,;/()]*", " ", MARK.sub("", said))
        classes, details = [entry for entry in entries(said) if entry or not inside], []
        # One UN number is one substance, so the second class of "6.1/3" is its subsidiary hazard.
        if len(parts := entries(said, ";")) == len(numbers := _un_numbers(row)) and all(numbers) and not inside:
            classes = list(map(_as_one_substance, parts))
    if not any(MARK.sub("", entry) for entry in classes):
        raise row.error(column, f'"{short(text)}" has no class. Write one, such as 3, 2.1 or 5.1')
    numbers = inside if column.field == "un_number" else _for_each(row, "un_number", len(classes), inside)
    if len(classes) == 1 and len(numbers) > 1:  # substances of one class
        classes *= len(numbers)
    if len(numbers) != len(classes):
        raise row.error(column, f"there are {len(numbers)} UN numbers for {len(classes)} classes. {_ONE_FOR_EACH}")
    if inside and inside != [_un_number(row, number) for number in numbers]:
        raise row.error(column, f'"{short(text)}" contradicts the column of UN numbers. Correct one of them')
    return classes, numbers, details or [{} for _ in classes]


def _as_one_substance(classes: str) -> str:
    first, *others = classes_in(MARK.sub(" ", classes).replace("|", " ")) or [""]
    return first + "".join(f" ({other})" for other in others) + "".join(mark[0] for mark in MARK.finditer(classes))


def _goods(row: Row, column: Column, text: str) -> list[Goods]:
    classes, numbers, details = _substances(row, column, text)
    columns = [_for_each(row, name, len(classes), []) for name in ("subsidiary", "stowage", "adr code")]
    goods = []
    for entry, number, own, subsidiary, stowage, code in zip(classes, numbers, details, *columns, strict=True):
        first, *others = _classes(row, column, MARK.sub("", entry))
        marks = MARK.findall(entry + subsidiary)
        if subsidiary := MARK.sub("", subsidiary).strip(" -\u2013"):
            others += _classes(row, row.fields["subsidiary"][0], subsidiary)
        for where, said in [(column, mark) for mark in marks if is_code(mark) and mark != "d"] + [("adr code", code)]:
            if said and not (hazards := hazards_of(first, said)):
                raise row.error(
                    where, f'"{said.upper()}" is no classification code of class {first}. Correct one of them'
                )
            if said and hazards:
                first, others = hazards[0], others + hazards[1:]
        one = {"class": first, "un_number": _un_number(row, number), "subsidiary": list(dict.fromkeys(others))}
        if group := next(filter(None, map(packing_group, marks)), None):
            one["packing_group"] = group
        goods.append(one | ({"marine_pollutant": True} if "mp" in marks else {}) | own | _stowage(row, stowage))
    _add_labels(row, goods)
    return goods


def _add_labels(row: Row, goods: list[Goods]) -> None:
    """Each label besides that of its class is a subsidiary hazard."""
    for column, text in _said(row, "labels"):
        parts = [] if _flag(text, column) is not None else entries(text, ";") if len(goods) > 1 else [text]
        if not all(divisions(label) for part in parts for label in labels_in(part)):
            raise row.error(column, f'"{short(text)}" is not a hazard label. Write such as 3 or 3+6.1', text)
        for one, part in zip(goods, parts, strict=True) if len(parts) == len(goods) else ():
            for label in labels_in(part):
                if label.startswith(one["class"]):  # Class 2 has its division only here.
                    one["class"] = label
                elif not any(name.startswith(division(label)) for name in (one["class"], *one["subsidiary"])):
                    one["subsidiary"].append(label)
        held = [name for one in goods for name in (one["class"], *one["subsidiary"])]
        for meant in hazards_in_words(text) + [[division(label)] for part in parts for label in labels_in(part)]:
            if not any(name.startswith(tuple(meant)) for name in held):
                cause = f'"{short(text)}" has a label that no class of the row accounts for'
                raise row.error(column, f'{cause}. Write the numbers, such as 3+6.1, with ";" between substances', text)


def _un_numbers(row: Row) -> list[str]:
    said = _said(row, "un_number")
    if not said or meaning("answer", said[0][1]) == "no":
        return []
    text = re.sub(r"^(\d)[,. ](\d{3})$", r"\1\2", plain("; ".join(dict.fromkeys(cell for _, cell in said))))
    if len(re.findall(r"\d{4}", text)) == 1 and re.match(UN_NUMBER + r"[ ,]+[^\W\d]", text):
        return [re.sub(rf"({UN_NUMBER}).*", r"\1", text)]  # with its name, which may have commas
    return entries(text, r"[;,/+&|]|(?<=\d{4}) (?=un|\d{4})")


def _for_each(row: Row, name: str, count: int, otherwise: list[str]) -> list[str]:
    said = _said(row, name)
    if not said or meaning("answer", said[0][1]) == "no":
        return otherwise or [""] * count
    column, text = said[0]
    if name == "subsidiary":  # The IMDG Code's list has P there for a marine pollutant.
        each = [entries(marked(re.sub(r"\bP\b", "mp", cell)), ";") for _, cell in said]
        if count == 1:
            return [" ".join(part for parts in each for part in parts)]
        found = [part for parts in each for part in parts]
    elif name == "un_number":
        found = _un_numbers(row)
    else:
        found = [text] if count == 1 and (name == "adr code" or stowage_category(text)) else entries(text)
        found *= count if len(found) == 1 and name == "stowage" else 1
    if len(found) != count and not (name == "un_number" and count == 1):
        cause = f'"{short(text)}" has {len(found)} entries, and the class column has {count}'
        raise row.error(column, f"{cause}. {_ONE_FOR_EACH}")
    return found


def _classes(row: Row, column: Column, text: str) -> list[str]:
    """A class, and any that follow it in brackets."""
    found, cell = ["9" if name == "9A" else name for name in classes_in(text)], row.text(column)
    if not 0 < len(found) < 10 or not all(map(divisions, found)):
        cause = f'"{short(cell)}" is not an IMDG class. Write the class with its division, such as 3, 2.1 or 5.1'
        raise row.error(column, f"{cause}, or rename the column if it is not about dangerous goods", cell)
    if column.field != "subsidiary" and len(found) > 1 and "(" not in text:
        raise row.error(column, f'"{short(cell)}" is unclear. Write "3; 8" for two substances, "3 (8)" for one', cell)
    return found


def _un_number(row: Row, text: str) -> str | None:
    digits = re.fullmatch(r"(\d{1,4})(?:\.0)?|un[ -]?(\d{1,3})", text) or re.fullmatch(UN_NUMBER + r"(?: \D*)?", text)
    if text and not digits:
        raise row.error("un_number", f'"{short(text)}" is not a UN number. Write its four digits')
    return digits[digits.lastindex or 1].zfill(4) if digits else None


def _stowage(row: Row, text: str) -> Goods:
    if (category := stowage_category(text)) and category.isalpha():
        return {"stowage": "either", "stowage_category": category}
    if not (found := meaning("stowage", plain(text).replace("only", "")) if text else "either"):
        choices = ("either", "on deck", "under deck")
        raise row.error("stowage", f'"{short(text)}" is not known. Write either, on deck or under deck', text, choices)
    return {"stowage": found}
