"""A row's axle load, the steepest ramp that its units can take, and who moves them."""

from __future__ import annotations

import math
import re

from stowline.sheets.questions import Notes
from stowline.sheets.reader.columns import MOVERS, Column
from stowline.sheets.reader.figures import agree
from stowline.sheets.reader.section import Row, short
from stowline.sheets.words.spelling import fold
from stowline.sheets.words.vocabulary import meaning

_GRADIENT = re.compile(r"(1 ?(?::|in) ?)?(\d{1,3}(?:[.,]\d+)?(?:e-\d+)?) ?(%|°|o|deg[a-z.]*|grad[a-z]*)?")


def read_axle_load(row: Row, weight: float, before: float | None) -> float | None:
    """Of the heaviest axle, where each has a column. `weight` is the unit's, and `before` what its booking has."""
    found = [(load, column) for column in row.fields["axle_load"] if (load := row.number(column))]
    if not found:
        return None
    load, column = max(found, key=lambda one: one[0])
    if load != before and load > weight and not agree(load, weight):
        cause = f'"{short(row.text(column))}" makes {load:g} t on one axle, and the whole unit weighs {weight:g} t'
        raise row.error(column, f"{cause}. Give the unit's weight, or correct the axle load or its unit")
    return load


def read_gradient(row: Row, notes: Notes) -> float | None:
    """In degrees, from degrees, a percentage or "1:8"."""
    if not (said := row.first("max_gradient")):
        return None
    column, text = said
    if not (found := _GRADIENT.fullmatch(fold(text))):
        raise row.error(column, f'"{short(text)}" is not a gradient. Write it as 7°, 12% or 1:8', text)
    figure = float(found[2].replace(",", "."))
    in_header = "%" if re.search("%|cent|prozent", fold(column.header)) else "degrees" in column.meaning.terms
    if not (found[1] or found[3] or in_header):
        notes.add("No unit is given, and a gradient is taken in degrees", column.name)
    if found[1]:
        return round(math.degrees(math.atan2(1, figure)), 2)
    return round(math.degrees(math.atan(figure / 100)), 2) if (found[3] or in_header) == "%" else figure


def read_mover(row: Row, unaccompanied: str) -> str | None:
    """`unaccompanied` is who moves the unit if it comes without its driver. None stands for the category's."""
    found: list[tuple[Column, str]] = []
    for name in MOVERS:
        if not (said := row.first(name)):
            continue
        column, text = said
        if (who := meaning("mover", text)) is None:
            if name == "moved_by":
                raise row.error(column, f'"{short(text)}" is not known. Write driver, tug or stevedore', text)
            who = "driver" if row.answer(column) == (name == "accompanied") else "unaccompanied"
        if found and (who == "driver") != (found[0][1] == "driver"):
            raise row.error(column, f'"{short(text)}" contradicts {found[0][0]} on who moves the unit. Correct one')
        found.append((column, who))
    if not found:
        return None
    return unaccompanied if found[0][1] == "unaccompanied" else found[0][1]
