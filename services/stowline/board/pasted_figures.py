"""The figures of a pasted table: in metres and tonnes, and with places measured as on the ship's decks."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from stowline.board.pasted_columns import Column
from stowline.board.pasted_headings import AFT, FORWARD, PORT, STARBOARD, Heading, Origin
from stowline.domain import input_limits as most
from stowline.domain.base import InputError
from stowline.sheets.numbers import decimal_mark, read_number
from stowline.sheets.units import FACTORS
from stowline.sheets.words.spelling import fold

Datum = Literal["decks", "midships_forward", "midships_aft"]
"""What x is measured from, and which way, where the user says so."""
_DATUMS: dict[Datum, tuple[Origin | None, int]] = {
    "decks": (None, 1),
    "midships_forward": ("midships", 1),
    "midships_aft": ("midships", -1),
}
_DIGITS = re.compile(r"[-+\u2212]?[\d.,'\u2019 ]+(e[-+]?\d+)?")
_FORCES = {"kn": 1 / 9.81, "knm": 1 / 9.81, "mn": 1000 / 9.81, "mnm": 1000 / 9.81, "tm": 1.0}
_SIDES = {"x": (f"{FORWARD}|f", f"{AFT}|a"), "y": (f"{PORT}|p", f"{STARBOARD}|s")}
_ORIGINS = {"aft": "the aft perpendicular", "midships": "midships", "fore": "the fore perpendicular"}


@dataclass(frozen=True)
class Hull:
    """The x of her perpendiculars, or else of her decks' ends."""

    aft: float
    fore: float
    has_perpendiculars: bool = True

    def x_of(self, origin: Origin) -> float:
        if origin == "aft":
            return self.aft if self.has_perpendiculars else 0.0
        return self.fore if origin == "fore" else (self.aft + self.fore) / 2


@dataclass
class Figure:
    row: int
    column: Column
    heading: Heading
    cell: str
    value: float = 0.0
    side: int | None = None
    """Of a place whose cell says which way it is, as "1.2 A" does: 1 for forward or to port."""

    def read(self, mark: str | None) -> float:
        """Raises ValueError with the cause."""
        digits, unit = self.cell[: most.TEXT], self.heading.unit
        if self.column.axis:
            ours, opposite = _SIDES[self.column.axis]
            if side := re.fullmatch(rf"([\d.,]+(?: ?[cm]?m)?) ?\(?(?:({ours})|{opposite})\)?", fold(digits)):
                digits, self.side = side[1], 1 if side[2] else -1
        if own := re.fullmatch(r"([-+\u2212]?[\d.,' ]*\d) ?([^\W\d]+)", digits):
            digits, unit = own[1], own[2]
        if not _DIGITS.fullmatch(fold(digits)):
            raise ValueError(f'"{self.cell[: most.TEXT]}" is not a number. Write it like 12.5 or -3,2')
        # A ship's weights are far beyond a unit's, so they are read as bare numbers, without a unit's likely range.
        return read_number(digits, "money", None, mark) * self._factor(unit)

    def _factor(self, written: str) -> float:
        unit = re.sub(r"[\s.·*-]|/cm$", "", written.lower())
        known = FACTORS[self.column.measure or "count"] | (_FORCES if self.column.measure == "weight" else {})
        if unit and unit not in known:
            raise ValueError(f'the unit "{written}" is not known here. Give metres and tonnes')
        return known.get(unit, 1.0)

    def marks(self) -> set[str]:
        """The decimal mark that it shows: by its spelling, or since only one reading is likely in its column."""
        if mark := decimal_mark([self.cell]):
            return {mark}
        low, high = self.column.likely
        likely = {mark for mark in ".," if low <= abs(self.read(mark)) < high}
        return likely if len(likely) == 1 else set()


def read_figures(figures: Sequence[Figure], mark: str | None) -> None:
    """A figure like 4.125 is settled by its column's range, or else by the rest of its column or of the table.

    `mark` is the one that the spelling of all the table's cells shows.
    """
    in_column: dict[Column, set[str]] = {}
    try:
        own = []
        for figure in figures:
            own.append(figure.marks())
            in_column.setdefault(figure.column, set()).update(own[-1])
        in_table = {mark} if mark else set().union(*own)
        for figure, marks in zip(figures, own, strict=True):
            agreed = (each for each in (marks, in_column[figure.column], in_table) if len(each) == 1)
            figure.value = figure.read(min(next(agreed, ()), default=None))
    except ValueError as error:
        raise InputError(f"Row {figure.row}, {figure.column.title}: {error}.") from None


def measure_across(figures: Sequence[Figure]) -> None:
    """Makes port positive."""
    for figure in figures:
        figure.value *= figure.side or figure.heading.sign(PORT, STARBOARD) or 1


def measure_along(figures: Sequence[Figure], hull: Hull | None, datum: Datum | None) -> list[str]:
    """Makes each an x on the decks. Gives a note for each datum that was converted."""
    headings = list(dict.fromkeys(figure.heading for figure in figures))
    # A booklet often gives the datum in one heading for all.
    usual_origin = next((heading.origin for heading in headings if heading.origin), None)
    usual_origin = usual_origin or ("midships" if _seem_from_midships(figures, hull) else None)
    usual_sign = next(filter(None, (heading.sign(FORWARD, AFT) for heading in headings)), None)
    stated = {each: (each.origin or usual_origin, each.sign(FORWARD, AFT) or usual_sign) for each in headings}
    converted: dict[tuple[Origin, int | None], dict[str, None]] = {}
    for figure in figures:
        origin, sign = _DATUMS[datum] if datum and not figure.side else stated[figure.heading]
        if origin is None or (origin == "aft" and not (hull and hull.x_of(origin))):
            continue
        if hull is None:
            raise InputError(f"{figure.column.title} is measured from {_ORIGINS[origin]}. Draw her decks first.")
        sign = sign or (-1 if origin == "fore" and figure.value > 0 else 1)
        figure.value = hull.x_of(origin) + (figure.side or sign) * figure.value
        converted.setdefault((origin, None if figure.side else sign), {})[figure.column.title] = None
    return [_note(list(titles), *key, hull) for key, titles in converted.items() if hull]


def _seem_from_midships(figures: Sequence[Figure], hull: Hull | None) -> bool:
    """As x on the decks they would lie off the ship, or put her centre of buoyancy near an end."""
    if any(figure.side for figure in figures):
        return True
    if not hull or not figures:
        return False
    length, values = hull.fore - hull.aft, [figure.value for figure in figures]
    if figures[0].column.field == "lcb":
        return all(abs(value) < 0.2 * length < abs(value - hull.x_of("midships")) for value in values)
    return min(values) < hull.aft - 0.15 * length and max(map(abs, values)) < 0.6 * length


def _note(titles: list[str], origin: Origin, sign: int | None, hull: Hull) -> str:
    direction = {1: ", with forward positive", -1: ", with aft positive", None: ""}[sign]
    note = f"{' and '.join(titles)}: read as from {_ORIGINS[origin]} at x {hull.x_of(origin):g} m{direction}."
    if not hull.has_perpendiculars:
        note += " Her decks' ends stand in for her perpendiculars. Give those under Particulars, and paste again."
    return note
