"""What stands outside the rows that are read: titles, totals, footnotes and other sheets."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property
from typing import cast

from stowline.domain.references import in_latin
from stowline.domain.voyage import Booking
from stowline.sheets.grid import Grid, as_text, letters
from stowline.sheets.numbers import is_number, possible_numbers
from stowline.sheets.questions import Question, Unclear
from stowline.sheets.reader.columns import WEIGHTS, Column
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.figures import agree
from stowline.sheets.reader.notation import is_class, is_un_number
from stowline.sheets.reader.remarks import Finding, Kind, find
from stowline.sheets.reader.section import Row, Section, short
from stowline.sheets.reader.status import is_cancelled
from stowline.sheets.reader.unread_columns import missed


class UnreadRows:
    def __init__(self, bookings: list[Booking], name: str, context: Context) -> None:
        self.name, self.categories, self.notes = name, context.categories.by_id, context.notes
        live = [booking for booking in bookings if not booking.cancelled]
        self.named = {reference: booking for booking in live for reference in booking.references or []}
        self.named |= {booking.id: booking for booking in live}
        # A small number in a title or a summary is not a booking's id.
        self.named = {word: b for word, b in self.named.items() if len(word) > 3 or not word.isdecimal()}
        goods = [goods for booking in live for goods in booking.dangerous_goods]
        self.all_goods = Booking.model_construct(id="", category="", load="", discharge="", dangerous_goods=goods)

    def require_nothing_missed(self, grid: Grid, rows: Iterable[int], *, is_read: bool) -> None:
        """Anything about a booking of the list counts, and otherwise a UN number or a class that none has."""
        for r in (r for r in rows if grid.rows[r]):
            cells = [(c, as_text(cell)) for c, cell in enumerate(grid.rows[r]) if cell != ""]
            said = (word for _, text in cells for word in (text, *re.findall(r"[\w/-]+", text[:500])))
            booking = next((self.named[word] for word in said if word in self.named), None)
            for c, text in cells:
                if text not in self.named and (looks := self._looks_like(text, booking, grid.hidden, is_read)):
                    raise self._error(grid, r, c, f'"{short(text)}" is not read, but looks like {looks}', is_read)

    def require_nothing_outside(self, grid: Grid, lines: set[int]) -> None:
        """In text boxes, page headers and footers, and the comments on other rows than these `lines`."""
        comments = [("comment", text) for r, own in grid.comments.items() if r not in lines for text in own.values()]
        for where, text in dict.fromkeys(grid.outside + comments):
            for booking, part in self._by_booking(text):
                # A comment on a form's header gives examples.
                is_example = where == "comment" and not booking
                if not is_example and (looks := self._looks_like(part, booking, grid.hidden, is_read=True)):
                    place = f'{self.name}, sheet "{grid.sheet}"' if grid.sheet else self.name
                    cause = f'the {where} "{short(text)}" is not read, but looks like {looks}'
                    raise Unclear(Question(text=f"{place}: {cause}. Put it in its booking's row, or delete it."))
            is_of_goods = any(found.kind in ("UN number", "hazard class", "hazard") for found in find(text))
            if not grid.hidden and (where == "text box" or is_of_goods or self._by_booking(text)[0][0]):
                self.notes.add(f"Not read, in a {where}", f'"{short(text)}"')

    @cached_property
    def _by_looks(self) -> dict[str, Booking]:
        return {in_latin(name): booking for name, booking in self.named.items() if re.search(r"\d", name)}

    def _by_booking(self, text: str) -> list[tuple[Booking | None, str]]:
        """Each booking that it names, with what follows the name. In "T1 and T2: UN 1203", both have the same."""
        said = list(re.finditer(r"[\w/-]+", text))
        starts: list[tuple[int, Booking]] = []
        for at, word in enumerate(said):
            plates = (in_latin("".join(each[0] for each in said[at : at + size])) for size in (1, 2, 3, 4))
            if booking := self.named.get(word[0]) or next(filter(None, map(self._by_looks.get, plates)), None):
                starts.append((word.start() if starts else 0, booking))
        found: list[tuple[Booking | None, str]] = []
        end = len(text)
        for start, booking in reversed(starts):
            found.append((booking, text[start:end] if find(text[start:end]) or not found else found[-1][1]))
            end = start
        return found or [(None, text)]

    def require_no_other_goods(self, section: Section) -> None:
        """A declaration that names no booking cannot be read, and must not be passed over."""
        for name, kind in (("un_number", "UN number"), ("class", "hazard class")):
            for column in section.fields.get(name, ()):
                for line, cell in section.filled(column, len(section.lines)).items():
                    text = as_text(cell)
                    said = re.search(r"\d{4}" if name == "un_number" else r"\b\d(\.\d)?\b", text)
                    if said and any(missed([Finding(cast(Kind, kind), said[0])], self.all_goods, None)):
                        cause = f'"{short(text)}" is a {kind} that no booking has, and its row names no booking'
                        raise self._error(section.grid, line, column.index, cause, is_read=False)

    def _looks_like(self, text: str, booking: Booking | None, hidden: bool, is_read: bool) -> str | None:
        if booking is None:
            # A hidden sheet is often a form's list of choices, and names every class.
            kinds = () if hidden else ("UN number", "hazard class") if is_read else ("UN number",)
            return next(missed([f for f in find(text) if f.kind in kinds and f.named], self.all_goods, None), None)
        usual, found = self.categories[booking.category], list(find(text))
        if is_class(text) and not text.isdecimal():
            found.append(Finding("hazard class", text.replace(",", ".")))
        elif is_number(text):
            weights = {number * scale for number in possible_numbers(text) for scale in (1, 0.001)}
            likely = frozenset(weight for weight in weights if 0.25 < weight / usual.weight < 3)
            found += [Finding("weight", text, likely, named=True)] if likely and not hidden else []
            found += [Finding("UN number", text)] if is_un_number(text) and not likely else []
        found = [f for f in found if not hidden or f.kind in ("UN number", "hazard class", "hazard")]
        return next(missed(found, booking, usual), None)

    def _error(self, grid: Grid, row: int, column: int, cause: str, is_read: bool) -> Unclear:
        place = f'{self.name}, {"hidden " * grid.hidden}sheet "{grid.sheet}"' if grid.sheet else self.name
        top = next(
            (as_text(cells[column]) for cells in grid.rows[:row] if column < len(cells) and cells[column] != ""), ""
        )
        header = f' ("{short(top)}")' if top and not is_read else ""
        remedy = "Put it in its booking's row" + (", or delete it" if is_read else ", or have the sheet ignored")
        text = f"{place}, row {row + 1}, column {letters(column)}{header}: {cause}. {remedy}."
        return Unclear(
            Question(text=text, sheet=None if is_read else grid.sheet, choices=[] if is_read else ["ignore"])
        )


def require_true_totals(section: Section) -> None:
    """A total that is more than its rows shows that some were lost."""
    if len(section.totals) != 1 or not section.lines or section.totals[0] < section.lines[-1]:
        return
    total = Row(section, section.totals[0])
    for column in section.columns:
        if column.field not in ("count", *WEIGHTS) or column.units or not is_number(total.raw(column)):
            continue
        if not column.unit and any(section.shown(line, column) for line in section.lines):
            continue  # Its rows are in several units.
        try:
            stated = {total.number(column, number) or 0 for number in possible_numbers(total.raw(column))}
        except Unclear:
            continue
        sums = _sums(section, column)
        same = (lambda a, b: a == b) if column.field == "count" else agree
        if any(stated) and not any(same(one * scale, other) for one in stated for scale in (1, 1000) for other in sums):
            unit = "" if column.field == "count" else " t"
            cause = (
                f'the total "{as_text(total.raw(column))}" contradicts the rows above it, which make {sums[0]:g}{unit}'
            )
            raise total.error(column, f"{cause}. Add the missing rows, or correct or delete the total")


def _sums(section: Section, column: Column) -> list[float]:
    """In each way that a clerk may have added: with the cancelled rows or without, and for one unit or for all."""
    sums = [0.0] * 4
    counts = [] if column.field == "count" else section.fields.get("count", [])[:1]
    for row in (Row(section, line) for line in section.lines):
        try:
            value, count = row.number(column) or 0, (counts and row.number(counts[0])) or 1
        except Unclear:  # Only a cancelled row can still be unclear here.
            continue
        live = not is_cancelled(row)
        for at, share in enumerate((1, count, live, live * count)):
            sums[at] += value * share
    return sums
