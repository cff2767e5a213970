"""Read a cargo list as the bookings of a voyage."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass, field
from itertools import islice

from stowline.domain.base import InputError
from stowline.domain.reading import parse
from stowline.domain.voyage import Booking, Voyage
from stowline.sheets.files import read_grids
from stowline.sheets.grid import Budget, Grid
from stowline.sheets.questions import Questions, Unclear
from stowline.sheets.reader.column_reading import ColumnReading, column_reading
from stowline.sheets.reader.content import require_clear_header, require_known_units, settle_columns
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.formulas import first_uncomputed, require_computed, require_computed_header
from stowline.sheets.reader.grouping import require_aligned, rows_by_booking
from stowline.sheets.reader.layout import HEADER_WITHIN, MOST_SECTIONS, find_sections, header_row, merit
from stowline.sheets.reader.mapping import IGNORE, Mapping, Saved, header_key, loosely
from stowline.sheets.reader.merging import Merger
from stowline.sheets.reader.plates import further_plates, note_booked_twice
from stowline.sheets.reader.scale import find_stated_units, settle_units
from stowline.sheets.reader.section import Row, Section
from stowline.sheets.reader.selection import choose, said_of
from stowline.sheets.reader.substances import require_room, settle_subject
from stowline.sheets.reader.titles import require_as_titled, telling_titles
from stowline.sheets.reader.unread_columns import require_no_aside, require_nothing_missed, unread_columns
from stowline.sheets.reader.unread_rows import UnreadRows, require_true_totals


@dataclass(slots=True)
class CargoList:
    """A list, and how it was read. One that is refused has its `fault`, and the rest as far as the reading came."""

    mapping: Mapping
    """The one given, over the one saved."""
    bookings: list[Booking] = field(default_factory=list)
    """As they are to be: each with what the voyage has for the columns that the list lacks."""
    unlisted: dict[str, int] = field(default_factory=dict)
    """By the id of one of those bookings, how many of its units the list does not name."""
    columns: list[ColumnReading] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    key: str | None = None
    """Of its header, to save the mapping under."""
    saved: Mapping | None = None
    digest: str = ""
    """Of the file and the way in which it was read."""
    fault: InputError | None = None

    @property
    def ignored(self) -> list[str]:
        """The headers of the columns that were not read."""
        return list(dict.fromkeys(column.header for column in self.columns if column.read_as in (None, IGNORE)))


def read_cargo_list(
    data: bytes,
    name: str,
    voyage: Voyage,
    mapping: Mapping | None = None,
    saved: Saved | None = None,
    *,
    whole: bool = False,
) -> CargoList:
    """All of the list or none: the InputError has a line for each of the first faulty rows."""
    found = try_cargo_list(data, name, voyage, mapping, saved, whole=whole)
    if found.fault:
        raise found.fault
    return found


def try_cargo_list(
    data: bytes,
    name: str,
    voyage: Voyage,
    mapping: Mapping | None = None,
    saved: Saved | None = None,
    *,
    whole: bool = False,
) -> CargoList:
    """`whole` says that the list names all the cargo that is to sail."""
    found, context = CargoList(mapping or Mapping()), Context(voyage, whole=whole)
    sections: list[Section] = []
    try:
        _read(_grids(data, name, found, saved, context), name, found, context, sections)
    except InputError as error:
        found.fault = error
    found.columns = [column_reading(section, column) for section in sections for column in section.columns]
    if found.columns:
        _note_unused(mapping or Mapping(), found, context)
    found.digest = hashlib.sha256(data).hexdigest() + hashlib.sha256(found.mapping.to_json().encode()).hexdigest()
    found.notes, found.unlisted = context.notes.lines(), context.unlisted
    return found


def with_bookings(voyage: Voyage, bookings: list[Booking]) -> Voyage:
    """The voyage with these bookings added, each in place of any that has its id."""
    merged = {booking.id: booking for booking in voyage.bookings + bookings}
    return parse(Voyage, dict(voyage) | {"bookings": list(merged.values())}, f"voyage {voyage.id!r} with the list")


def _grids(data: bytes, name: str, found: CargoList, saved: Saved | None, context: Context) -> list[Grid]:
    def read() -> list[Grid]:
        countries = {call.port[:2].upper() for call in context.voyage.calls}
        return read_grids(data, name, found.mapping.encoding, lambda grid: merit(grid, found.mapping), countries)

    grids = read()
    found.sheets = [grid.sheet for grid in grids if grid.sheet]
    # The key must not depend on the mapping, which is not known until the key is.
    headed = [(merit(grid, Mapping()), -at) for at, grid in enumerate(grids) if not grid.hidden]
    grid = grids[-max(headed)[1]] if headed else Grid()
    if (row := header_row(grid, Mapping())) is not None:
        found.key = header_key(grid.rows[row])
        found.saved = saved(found.key) if saved else None
    if found.saved:
        context.notes.add("The mapping that was saved for these headers is used")
        found.mapping = found.mapping.over(found.saved)
        if found.mapping.encoding and grid.guessed_encoding:
            grids = read()
    if grids and grids[0].guessed_encoding:
        context.notes.add(f"The encoding is a guess: {grids[0].guessed_encoding}. Check the letters with accents")
    return grids


def _read(grids: list[Grid], name: str, found: CargoList, context: Context, read: list[Section]) -> None:
    """Keeps in `read` the sections as far as they are known, to be shown also if the list is refused."""
    if not context.voyage.categories:
        raise InputError(f'Voyage "{context.voyage.id}" has no categories for a cargo list to name. Add them to it.')
    mapping = found.mapping
    if ignored := [grid.sheet or "" for grid in grids if said_of(grid, mapping) == IGNORE]:
        context.notes.add("Sheets that the mapping has ignored", *ignored)
    grids = [grid for grid in grids if said_of(grid, mapping) != IGNORE]
    shown = [grid for grid in grids if not grid.hidden or said_of(grid, mapping)]
    sections = list(islice((s for grid in shown for s in find_sections(grid, name, mapping)), MOST_SECTIONS + 1))
    if len(sections) > MOST_SECTIONS:
        raise InputError(f"{name} has more than {MOST_SECTIONS} tables. Save the list alone.")
    Budget(name).require_rows(sum(len(section.lines) for section in sections))
    read += sections
    for section in sections:
        require_computed(section)
        settle_columns(section, context, mapping.decimal)
    if not (sections := [section for section in sections if section.fields]):
        require_computed_header(shown, name)
        raise InputError(
            f"{name}: none of the first {HEADER_WITHIN} rows is a header. Name the columns, for example: "
            "booking, category, load, discharge, count."
        )
    if sections[0].grid.unclosed:
        raise sections[0].error(len(grids[0].rows), None, "a quotation mark is never closed. Close or remove it")
    if not (filled := [section for section in sections if section.lines]):
        raise sections[0].error(sections[0].row, None, "there are no bookings below this header. Export the list again")
    chosen, of_other_voyages = choose(filled, name, context, mapping)
    read[:] = [section for section in sections if section in chosen]
    found.bookings = _bookings(read, context, mapping)
    unread_rows = UnreadRows(found.bookings, name, context)
    for section in chosen:
        require_true_totals(section)
        unread_rows.require_nothing_missed(section.grid, section.captions, is_read=True)
    for section in filled:
        if section not in chosen and not any(section.grid is other for other in of_other_voyages):
            unread_rows.require_no_other_goods(section)
    for grid in grids:
        if not any(grid is other for other in of_other_voyages):
            unread_rows.require_nothing_outside(grid, {r for s in chosen if s.grid is grid for r in s.lines})
        if any(section.grid is grid for section in chosen):
            rest = [r for s in sections if s.grid is grid and s not in chosen for r in s.lines + s.captions]
            unread_rows.require_nothing_missed(grid, rest, is_read=True)
        else:
            context.notes.add("Sheets not read", grid.sheet or "")
            if first_uncomputed(grid):
                context.notes.add("Sheets whose formulas have no saved result, and were not searched", grid.sheet or "")
            if not any(grid is other for other in of_other_voyages):
                unread_rows.require_nothing_missed(grid, range(len(grid.rows)), is_read=False)


def _note_unused(given: Mapping, found: CargoList, context: Context) -> None:
    """A slip in a mapping would otherwise look like a mapping that has no effect."""
    known = {loosely(name) for name in found.sheets + [column.header for column in found.columns]}
    if unused := [name for name in (*given.columns, *given.values, *given.sheets) if loosely(name) not in known]:
        context.notes.add("The mapping names columns or sheets that the list does not have", *unused)


def _bookings(sections: list[Section], context: Context, mapping: Mapping) -> list[Booking]:
    open_columns, titles = {}, {}
    for section in sections:
        require_aligned(section)
        require_known_units(section)
        find_stated_units(section)
        settle_subject(section, context)
        require_clear_header(section)
        settle_units(section, context)
        open_columns[section] = unread_columns(section)
        titles[section] = [] if said_of(section.grid, mapping) else telling_titles(section, context)
    questions = Questions()
    grouped = rows_by_booking(sections, context, questions)
    bookings: dict[str, Booking] = {}
    further: dict[str, list[str]] = {}
    for name, rows in grouped.items():
        # A list that names a part by its own id, as a downloaded one does, speaks of each part alone.
        parts = context.parts.get(name, [])
        parts = [] if any(part.id in grouped for part in parts) else parts
        try:
            for booking, own in Merger(
                name, [context.bookings[name], *parts] if name in context.bookings else [], context
            ).bookings(rows):
                _require_free(booking.id, name, grouped, parts, rows[0], context)
                bookings[booking.id] = booking
                usual, own = context.categories.by_id[booking.category], [] if booking.cancelled else own
                if booking.dangerous_goods and booking != context.bookings.get(booking.id):
                    require_room(own, booking, usual, context.notes)
                if plates := further_plates(own, booking):
                    further[booking.id] = plates
                for row in own:
                    require_nothing_missed(row, open_columns[row.section], booking, usual)
                    require_no_aside(row, booking, context)
                    require_as_titled(row, booking, titles[row.section])
        except Unclear as error:
            questions.add(error)
        if struck := [f"row {row.index + 1}" for row in rows if row.struck]:
            context.notes.add("Struck out, and so not to sail", *struck)
    questions.raise_any()
    note_booked_twice(list(bookings.values()), further, context)
    return list(bookings.values())


def _require_free(
    part: str, name: str, listed: dict[str, list[Row]], parts: list[Booking], row: Row, context: Context
) -> None:
    if part != name and (part in listed or (part in context.bookings and all(part != own.id for own in parts))):
        raise row.error("id", f'the units of "{name}" differ, and "{part}" is already another booking. Rename one')
