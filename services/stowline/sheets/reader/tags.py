"""A row's tags: those that it lists, and those that its reefer and fuel columns imply."""

from __future__ import annotations

import re
from functools import lru_cache

from stowline.domain import input_limits as most
from stowline.sheets.reader.columns import Column
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.section import SAMPLE, Row, is_blank, short
from stowline.sheets.words.spelling import fold, key, words
from stowline.sheets.words.vocabulary import meaning

Said = dict[str, tuple[Column | None, bool | None]]
"""By tag, the column that speaks of it, and whether the unit has it. None is a blank cell."""
FUELS = ("electric", "hydrogen", "gas")
_TEMPERATURE = re.compile(r"(?:[-+\u2212\u2013]|minus|plus)? ?\d+([.,]\d+)? ?[°o]? ?[cf]?(\W.*)?")


def split(text: str) -> list[str]:
    return [part.strip() for part in re.split("[;,|]", text) if part.strip()]


def implied_tags(row: Row) -> Said:
    said: Said = {}
    if row.fields.keys().isdisjoint(("temperature", "reefer", "electric", "fuel")):
        return said
    for column in row.fields.get("temperature", []) + row.fields.get("reefer", []):
        _say(said, "reefer", column, _is_cooled(row, column))
    for column in row.fields.get("electric", ()):
        kinds = _fuels(row.text(column)[:80]) if not meaning("answer", row.text(column)) else None
        _say(said, "electric", column, "electric" in kinds if kinds else row.answer(column))
    for column in row.fields.get("fuel", ()):
        text = row.text(column)
        if text and not _fuels(text[:80]):
            choices = ("petrol", "diesel", "electric", "gas", "hydrogen")
            raise row.error(column, f'the fuel "{short(text)}" is not known. Write {", ".join(choices)}', text, choices)
        for fuel in FUELS:
            _say(said, fuel, column, fuel in _fuels(text[:80]) if text else None)
    return said


def _say(said: Said, tag: str, column: Column, has: bool | None) -> None:
    """Of two columns, the one that gives the tag counts."""
    if tag not in said or has or (said[tag][1] is None and has is False):
        said[tag] = column, has


def _is_cooled(row: Row, column: Column) -> bool | None:
    text = row.text(column)
    is_flag = column.field == "reefer" and text in ("0", "1")
    if not is_flag and _TEMPERATURE.fullmatch(fold(text)):
        return None if column.field == "temperature" and text == "0" and _is_filler(row, column) else True
    return cooling == "reefer" if (cooling := meaning("cooling", text)) else row.answer(column)


def is_cooling(text: str) -> bool:
    """Whether it says if a unit is cooled."""
    return bool(_TEMPERATURE.fullmatch(fold(text)) or meaning("cooling", text) or meaning("answer", text))


def _is_filler(row: Row, column: Column) -> bool:
    """Some systems write 0 for every dry unit. Among blanks it is a set point, as for fresh fish."""
    lines = row.section.lines[:SAMPLE]
    has_blanks = len(lines) == 1 or any(is_blank(row.section.grid.cell(line, column.index)) for line in lines)
    return bool(row.first("reefer")) or not has_blanks


@lru_cache(maxsize=256)
def _fuels(text: str) -> frozenset[str]:
    """ "Petrol/electric" is both. A fuel cell drives an electric motor."""
    whole = "liquid" if meaning("answer", text) == "no" or re.search("mild|mhev", fold(text)) else meaning("fuel", text)
    found = {whole} if whole else {meaning("fuel", word) for word in words(text) if len(word) > 2}
    return frozenset(kind for kind in found | ({"electric"} if "hydrogen" in found else set()) if kind)


def spelt(tag: str, context: Context) -> str:
    """In the voyage's spelling, so that "Reefer" still gets a socket."""
    return tag if tag in context.tags else next((known for known in context.tags if key(known) == key(tag)), tag)


def voyage_tag(tag: str, context: Context) -> str | None:
    """The voyage's own word for an implied tag. No rule knows of gas or hydrogen unless the voyage names them."""
    topic = "cooling" if tag == "reefer" else "fuel"
    own = [known for known in context.tags if key(known) == tag] or [
        k for k in context.tags if meaning(topic, k) == tag
    ]
    return own[0] if own else tag if tag in ("reefer", "electric") else None


def merged_tags(
    row: Row, said: Said, usual: list[str], earlier: list[str] | None, context: Context
) -> list[str] | None:
    """`usual` are the category's, which None stands for, and `earlier` the booking's."""
    tags = earlier
    if "tags" in row.fields:
        listed = [spelt(tag, context) for _, text in row.all("tags") for tag in split(text)[: most.TAGS + 1]]
        tags = [] if list(map(fold, listed)) == ["no tags"] else listed or None
    for implied, (column, has) in said.items():
        tag, now = voyage_tag(implied, context), usual if tags is None else tags
        if has and tag and tag not in now:
            tags = [*now, tag]
        elif has is False and tag in now and (tag in usual or "tags" in row.fields):
            cause = f'"{row.text(column) if column else ""}" contradicts the tag "{tag}" that its category or row has'
            raise row.error(column, f"{cause}. Correct one of them")
        elif not has and tag in now and tag not in usual and "tags" not in row.fields:
            tags = None if (rest := [other for other in now if other != tag]) == usual else rest
    return tags
