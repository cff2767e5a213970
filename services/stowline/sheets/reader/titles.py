"""A title or a sheet's name that says of all the rows what no column does: "Cancellations", "Dangerous goods"."""

from __future__ import annotations

from typing import Literal

from stowline.domain.voyage import Booking
from stowline.sheets.grid import as_text
from stowline.sheets.reader.columns import LONGEST_HEADER, classify
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.remarks import find
from stowline.sheets.reader.section import Row, Section
from stowline.sheets.reader.status import read_status
from stowline.sheets.words.spelling import words

Title = tuple[str, Literal["cancelled", "dangerous"]]
MOST_WORDS = 4
"""A longer one is a sentence, such as a form's notice that dangerous goods must be declared."""
_OF_GOODS = {"hazard", "adr"}
_FIRMS = {"logistics", "logistik", "transport", "trans", "ltd", "gmbh", "ab", "as", "oy", "bv", "sa", "srl"}


def _titles(section: Section) -> list[str]:
    above = (
        [as_text(cell) for cell in section.grid.rows[r] if cell != ""] for r in section.captions if r < section.row
    )
    return [section.grid.sheet or "", *(cells[0] for cells in above if len(set(cells)) == 1)]


def is_titled_dangerous(section: Section) -> bool:
    titles = (title[:LONGEST_HEADER] for title in _titles(section))
    return any(_says_dangerous(title) and _FIRMS.isdisjoint(words(title)) for title in titles)


def telling_titles(section: Section, context: Context) -> list[Title]:
    found: list[Title] = []
    for title in _titles(section):
        said = words(title[:LONGEST_HEADER])
        if not 0 < len(said) <= MOST_WORDS or ":" in title.rstrip(":") or title == context.voyage.id:
            continue
        if section.fields.keys().isdisjoint(("status", "cancelled")) and _says_cancelled(title):
            found.append((title, "cancelled"))
        elif "class" not in section.fields and _says_dangerous(title) and _FIRMS.isdisjoint(said):
            found.append((title, "dangerous"))
    return found


def _says_cancelled(title: str) -> bool:
    return "cancelled" in (read_status(title), read_status(title.removesuffix("s")))


def _says_dangerous(title: str) -> bool:
    """`find` knows a denial, and `classify` a compound."""
    if len(words(title)) == 1 and classify(title).terms & _OF_GOODS:
        return True
    return any(finding.kind == "hazard" for finding in find(title))


def require_as_titled(row: Row, booking: Booking, titles: list[Title]) -> None:
    """Of a booking that is to sail."""
    for title, says in titles:
        if says == "cancelled":
            raise row.error(None, f'is it cancelled, as "{title}" says? Add a column "status", or change the title')
        if not booking.dangerous_goods:
            cause = f'"{title}" marks dangerous goods, which the row gives no class for'
            raise row.error(None, f'{cause}. Add a column "IMDG class", or change the title')
