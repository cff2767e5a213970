"""Which booking each row is about."""

from __future__ import annotations

from stowline.sheets.questions import Questions, Unclear
from stowline.sheets.reader.columns import GOODS
from stowline.sheets.reader.context import MOST, Context
from stowline.sheets.reader.entry import read_count
from stowline.sheets.reader.plates import read_references, unit_key, unit_keys
from stowline.sheets.reader.section import Row, Section, short
from stowline.sheets.words.spelling import fold


def rows_by_booking(sections: list[Section], context: Context, questions: Questions) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = {}
    owners: dict[str, str | None] = {}
    by_reference = any(section.annex for section in sections)
    for section in sorted(sections, key=lambda section: section.annex):
        _require_one_voyage(section, context.voyage.id)
        above = None
        for row in (Row(section, line) for line in section.lines):
            try:
                above = _annexed_id(row, above, found, owners, context) if section.annex else _id(row, above, context)
                found.setdefault(above, []).append(row)
                for unit in unit_keys(row) if by_reference and not section.annex else ():
                    owners[unit] = above if owners.get(unit, above) == above else None
            except Unclear as error:
                questions.add(error)
            if len(found) > MOST["bookings"]:
                context.count("bookings", len(found))
    return found


def _continues(row: Row) -> bool:
    """A further substance or unit of the booking above, whose id is not written again."""
    given = {name for name in row.fields if row.first(name)}
    return bool(given & {"references", *GOODS}) and not given & {"category", "load", "discharge", "route"}


def _id(row: Row, above: str | None, context: Context) -> str:
    if "id" in row.fields:
        if text := row.text(row.fields["id"][0]):
            return text
    elif "references" not in row.fields:
        raise row.lacks("booking")
    elif len(references := read_references(row, read_count(row), context)) == 1:
        return (
            references[0] if references[0] in context.bookings else context.owners.get(references[0]) or references[0]
        )
    if above and _continues(row) and ("category" in row.fields or not row.first("references")):
        return above
    raise row.error("id", "the booking has no id. Give it one, so that a later list can correct it")


def _annexed_id(
    row: Row, above: str | None, listed: dict[str, list[Row]], owners: dict[str, str | None], context: Context
) -> str:
    if said := row.first("id"):
        if said[1] in listed or said[1] in context.bookings:
            return said[1]
        if owner := owners.get(unit_key(said[1])):
            return owner
    elif said := row.first("references"):
        if owner := next(filter(None, map(owners.get, sorted(unit_keys(row)))), None) or context.owner(said[1]):
            return owner
    else:
        return _id(row, above, context)
    raise row.error(
        said[0], f'"{short(said[1])}" is not one booking of the list or the voyage. Correct it, or add its row'
    )


def require_aligned(section: Section) -> None:
    """An unquoted decimal comma moves the cells after it into the wrong columns."""
    rows, separator = section.grid.rows, section.grid.separator
    width, questions = max(map(len, rows[section.row : section.lines[0]])), Questions()
    for line in section.lines if separator else ():
        cells = rows[line]
        if len(cells) > width and (any(cells[width:]) or len(cells) != len(rows[section.lines[0]])):
            cause = f"it has {len(cells)} cells, and the header has {width}"
            questions.add(
                section.error(line, None, f"{cause}. Put quotation marks round any value that holds {separator!r}")
            )
    questions.raise_any()


def _require_one_voyage(section: Section, voyage: str) -> None:
    """A desk may have its own name for the voyage, so under a plain "Voyage" only a mixture is refused."""
    for column in section.fields.get("voyage", [])[:1]:
        rows = (Row(section, line) for line in reversed(section.lines))
        named = {fold(row.text(column)): row for row in rows if not row.struck and row.text(column)}
        others = [row for name, row in named.items() if name != fold(voyage)]
        if others and (len(named) > 1 or column.rank == 0):
            cause = f'this row is for voyage "{short(others[0].text(column))}", not "{voyage}"'
            raise others[0].error(column, f"{cause}. Keep one voyage in the list")
