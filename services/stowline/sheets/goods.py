"""The dangerous goods columns of a cargo list."""

from __future__ import annotations

import re
from typing import Any

from stowline.domain.dangerous import divisions
from stowline.sheets.columns import fold
from stowline.sheets.row import NOTHING, Row

_STOWAGE = {"either": "either", "any": "either", "ondeck": "on_deck", "underdeck": "under_deck"}
_STOWAGE |= {"weatherdeck": "on_deck", "belowdeck": "under_deck"}
_NOT_DANGEROUS = {"no", "n", "false", "0", "non dg", "non-dg"}


def dangerous_goods(row: Row) -> list[dict[str, Any]]:
    """Several substances stand in one cell, in the same order in each column: "3; 5.1" and "1203; 1942"."""
    entries = [] if fold(row.text("class")) in _NOT_DANGEROUS else _entries(row, "class")
    if not entries:
        if field := next((field for field in ("un_number", "subsidiary") if row.text(field)), None):
            raise row.error(field, f'"{row.text(field)}" has no class beside it. Give that in a column "IMDG class"')
        return []
    numbers = _for_each(row, "un_number", len(entries))
    subsidiaries = _for_each(row, "subsidiary", len(entries))
    stowages = _for_each(row, "stowage", len(entries))
    goods = []
    for entry, number, subsidiary, stowage in zip(entries, numbers, subsidiaries, stowages, strict=True):
        first, *others = _classes(row, "class", entry)
        others += _classes(row, "subsidiary", subsidiary) if subsidiary else []
        goods.append(
            {"class": first, "un_number": _un_number(row, number), "subsidiary": others}
            | {"stowage": _stowage(row, stowage)}
        )
    return goods


def _entries(row: Row, field: str) -> list[str]:
    text = re.sub(r"\b([12456]),([1-6])(?![\d.])", r"\1.\2", fold(row.text(field)))  # 5,1 has a decimal comma
    if field == "un_number" and re.fullmatch(r"\d[,. ]\d{3}", text):  # formatted as a number with thousands
        return [text[0] + text[2:]]
    parts = re.split(r"[;,/+&|](?![^(]*\))", text) if field != "subsidiary" else text.split(";")
    return ["" if part.strip() in NOTHING else part.strip() for part in parts] if text else []


def _for_each(row: Row, field: str, count: int) -> list[str]:
    entries = _entries(row, field)
    if field == "subsidiary" and count == 1:
        return [" ".join(entries)]
    if not entries or (field == "stowage" and len(entries) == 1):
        return (entries or [""]) * count
    if len(entries) != count:
        cause = f'"{row.text(field)}" has {len(entries)} entries, and the class column has {count}'
        raise row.error(field, f'{cause}. Give one for each substance, parted by ";", with "-" for none')
    return entries


def _classes(row: Row, field: str, text: str) -> list[str]:
    """A class, and any that follow it in brackets."""
    words = [word.removesuffix(".0") for word in re.findall(r"[^\s(),/+&]+", re.sub("class|imdg|imo", "", text))]
    if not words or not all(divisions(word.upper()) for word in words):
        cause = f'"{row.text(field)}" is not an IMDG class. Write the class with its division, such as 3, 2.1 or 5.1'
        raise row.error(field, f"{cause}, or rename the column if it is not about dangerous goods")
    if field == "class" and len(words) > 1 and "(" not in text:
        raise row.error(field, f'"{row.text(field)}" is unclear. Write "3; 8" for two substances, "3 (8)" for one')
    return [word.upper() for word in words]


def _un_number(row: Row, text: str) -> str | None:
    digits = re.fullmatch(r"(?:un[ -]?)?(\d{1,4})(?:\.0)?", text)
    if text and not digits:
        raise row.error("un_number", f'"{row.text("un_number")}" is not a UN number. Write its four digits')
    return digits[1].zfill(4) if digits else None


def _stowage(row: Row, text: str) -> str:
    word = re.sub("[^a-z]|only", "", text) if text else "either"
    if word not in _STOWAGE:
        raise row.error("stowage", f'"{row.text("stowage")}" is not known. Write either, on deck or under deck')
    return _STOWAGE[word]
