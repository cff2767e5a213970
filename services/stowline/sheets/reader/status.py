"""Whether a row's cargo is still to sail."""

from __future__ import annotations

from functools import lru_cache

from stowline.sheets.reader.section import Row, short
from stowline.sheets.words.spelling import words
from stowline.sheets.words.vocabulary import meaning

CHOICES = ("confirmed", "cancelled")


@lru_cache(maxsize=1024)
def _status(text: str) -> str | None:
    said = words(text)
    for size in range(min(4, len(said)), 0, -1):
        if (found := meaning("status", "".join(said[:size]))) in ("live", "cancelled"):
            rest = [meaning("status", "".join(said[at : at + n])) for at in range(size, len(said)) for n in (1, 2)]
            if found == "live":
                return None if "cancelled" in rest else found
            if meaning("status", "".join(said[size:])) == "cancelled":  # "Cancelled: no show"
                return found
            return None if {"live", "doubtful"} & set(rest) or "?" in text else found
    return None


def read_status(text: str) -> str | None:
    """ "live", "cancelled", or None if it is not known. "Cancelled by shipper" is known; "cancel requested" is not."""
    return _status(text[:200])


def is_cancelled(row: Row) -> bool | None:
    """None if the list does not say."""
    if row.struck:
        return True
    if "status" not in row.fields and "cancelled" not in row.fields:
        return None
    said = []
    for column, text in row.all("status"):
        if "active" in column.meaning.terms and meaning("answer", text):
            status: str | None = "live" if row.answer(column) else "cancelled"
        elif not (status := read_status(text)):
            cause = f'the status "{short(text)}" is not known. Write "confirmed" or "cancelled"'
            raise row.error(column, cause, text, CHOICES)
        said.append(status == "cancelled")
    for column, text in row.all("cancelled"):
        said.append(status == "cancelled" if (status := read_status(text)) else bool(row.answer(column)))
    return any(said)
