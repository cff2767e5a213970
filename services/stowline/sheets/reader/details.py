"""The columns that describe a substance for the manifest: its name, packing group, packages and the like."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from stowline.domain import input_limits as most
from stowline.sheets.export import split_parts
from stowline.sheets.numbers import has_unit
from stowline.sheets.questions import Notes, Unclear
from stowline.sheets.reader.columns import Column
from stowline.sheets.reader.notation import Goods, packing_group
from stowline.sheets.reader.section import NOTHING, Row, short
from stowline.sheets.words.spelling import fold, plain
from stowline.sheets.words.vocabulary import meaning

_DEGREES = re.compile(r"\(?([-+]? ?\d{1,4}(?:[.,]\d+)?(?:e-\d+)?) ?(?:°|o|deg\.?)? ?([cf])?[ (]*(?:c\.? ?c\.?)?\)*")
_CATEGORY = re.compile(r"(?:(?:cat|kat)[a-z]*\.? ?)?([a-e]|0?[1-5])(?:[ ,/;]+(?:sw|h) ?\d+)*")
_ONLY_OF_GOODS = ("name", "packing_group", "flashpoint", "marine_pollutant", "ems", "stowage_category")


def celsius(text: str, *, in_fahrenheit: bool = False) -> float | None:
    """None unless it is one figure: "> 60" and "23 to 60" are not."""
    if not (found := _DEGREES.fullmatch(fold(text).replace("\u2212", "-").replace("\u2013", "-").strip())):
        return None
    degrees = float(found[1].replace(",", ".").replace(" ", ""))
    degrees = round((degrees - 32) / 1.8, 1) if found[2] == "f" or (in_fahrenheit and not found[2]) else degrees
    return degrees if -273 <= degrees <= 1000 else None


def stowage_category(text: str) -> str | None:
    """A letter, or the number that explosives have instead. Codes such as SW2 may follow it."""
    found = _CATEGORY.fullmatch(plain(text))
    return found and found[1].upper()


def kilograms(row: Row, column: Column, text: str | None = None) -> float | None:
    """None if it is no weight, as litres are not. `text` is a part of the cell."""
    if text and (digits := re.fullmatch(r"(\d{1,3})[.,](\d{3})", text)) and column.mark in tuple(text):
        text = f"{digits[1]}.{digits[2]}0"  # A substance may well weigh 1.250 kg, as a vehicle does not.
    try:
        tonnes = row.number(column, text) if column.unit or column.units or has_unit(row.raw(column)) else None
    except Unclear:
        return None
    return round(1000 * tonnes, 6) if tonnes is not None and 0 <= tonnes <= most.UNIT_WEIGHT else None


def _pollutant(text: str) -> bool | None:
    said = meaning("answer", text.removesuffix(".0")) or meaning("pollutant", text)
    return True if plain(text) in ("p", "pp", "mp", "✓", "✔") else said == "yes" if said else None


def _flashpoint(_: Row, column: Column, text: str) -> float | None:
    return celsius(text, in_fahrenheit=bool(re.search(r"(?i)[°º(] ?f\b|deg\w* f\b|fahrenheit", column.header)))


def _category(row: Row, column: Column, text: str) -> str | None:
    if not (found := stowage_category(text)):
        raise row.error(column, f'"{short(text)}" is not a stowage category. Write A, B, C, D or E', text, "ABCDE")
    return found if found.isalpha() else None


_READERS: dict[str, Callable[[Row, Column, str], Any]] = {
    "stowage_category": _category,
    "name": lambda _, __, text: text[: most.TEXT],
    "packing_group": lambda _, __, text: packing_group(text),
    "packages": lambda _, __, text: text[: most.TEXT],
    "net_kg": lambda row, column, text: kilograms(row, column, None if text == row.text(column) != "" else text),
    "flashpoint": _flashpoint,
    "marine_pollutant": lambda _, __, text: _pollutant(text),
    "ems": lambda _, __, text: text[: most.TEXT],
}


def add_details(row: Row, goods: list[Goods], notes: Notes) -> None:
    """Only the stowage category decides where a unit goes. Any other that is unclear is left out, and named."""
    for name, read in _READERS.items():
        said = row.all(name)
        for column, text in _as_one(said) if name == "packages" else said[:1]:
            parts = _for_each(text, name, len(goods))
            if len(parts) != len(goods) and name == "stowage_category":
                cause = f'"{short(text)}" has {len(parts)} entries, and the class column has {len(goods)}'
                raise row.error(column, f'{cause}. Give one for each substance, parted by ";", with "-" for none')
            values = [read(row, column, part) if part else None for part in parts]
            for entry, part, value in zip(goods, parts, values, strict=False):
                if value is not None and len(parts) == len(goods):
                    entry[name] = value
                elif len(parts) != len(goods) or (part and meaning("answer", part) != "no"):
                    notes.add(f"Not understood in {column}, and left out of the manifest", f"row {row.index + 1}")


def _as_one(said: list[tuple[Column, str]]) -> list[tuple[Column, str]]:
    """The number of the packages may have one column, and their kind another."""
    texts = sorted((re.sub(r"^(\d+)[.,]0$", r"\1", text) for _, text in said), key=lambda text: not text.isdecimal())
    return [(said[0][0], " ".join(texts))] if said else []


def _for_each(text: str, name: str, count: int) -> list[str]:
    parts = split_parts(text, NOTHING) if count > 1 else [text]
    if len(parts) == 1 < count and name in ("packing_group", "stowage_category"):
        parts = [part.strip() for part in re.split("[,/+]", text)]
    return parts * count if len(parts) == 1 and name == "stowage_category" else parts


def require_no_details(row: Row) -> None:
    """Of a row that has no class."""
    for column, text in (said for name in _ONLY_OF_GOODS for said in row.all(name)):
        if meaning("answer", text) != "no":
            cause = f'"{short(text)}" is a mark of dangerous goods, which the row gives no class for'
            raise row.error(column, f"{cause}. Give the class, or leave the cell empty", text, ("",))
