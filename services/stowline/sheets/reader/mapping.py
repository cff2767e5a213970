"""What a user says about a list that cannot be read by itself, kept for the next list with the same headers."""

from __future__ import annotations

import codecs
import hashlib
import re
from collections.abc import Callable, Sequence
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from stowline.domain.base import Model
from stowline.sheets.grid import MAX_COLUMNS, MAX_SHEETS, Cell, as_text, tidy
from stowline.sheets.reader.columns import MEASURES, classify, label
from stowline.sheets.words.spelling import fold
from stowline.sheets.words.vocabulary import load

IGNORE, REMARKS = "ignore", "remarks"
MOST_VALUES = 1_000
_UNITS = {"weight": ("t", "kg", "lb"), "length": ("m", "cm", "mm", "ft", "in")}


def meanings() -> list[str]:
    """What a column may be said to hold."""
    found = [REMARKS, IGNORE]
    for field in load("fields"):
        units = _UNITS.get(MEASURES.get(field, ""), ())
        usual = field in ("length", "width", "height", "sizes") or MEASURES.get(field) == "weight"
        found += [f"{label(field)} ({unit})" for unit in (units if usual else units[:1])] or [label(field)]
        found += [f"VGM ({unit})" for unit in units if field == "weight"]
    return found


def _meaning(text: str) -> str:
    if text not in (IGNORE, REMARKS) and not classify(text).field:
        raise ValueError(
            f'"{text}" is not something that a column can hold. '
            f'Write a header that is understood, such as "weight (kg)" or "IMDG class", or "{REMARKS}" or "{IGNORE}"'
        )
    return text


def _encoding(name: str) -> str:
    try:
        if b"a,1\n".decode(name) == "a,1\n" and not re.search("escape|idna|utf-7", known := codecs.lookup(name).name):
            return known
    except (LookupError, ValueError):
        pass
    raise ValueError(f'"{name}" is not a code page. Write its name, such as cp1250 or iso-8859-7')


_Words = Annotated[str, Field(max_length=1_000)]


class Mapping(Model):
    columns: Annotated[dict[_Words, Annotated[_Words, AfterValidator(_meaning)]], Field(max_length=MAX_COLUMNS)] = {}
    """By header: another header that is understood, "remarks" or "ignore"."""
    values: Annotated[
        dict[_Words, Annotated[dict[_Words, _Words], Field(max_length=MOST_VALUES)]], Field(max_length=MAX_COLUMNS)
    ] = {}
    """By header, and then by a cell's text: what is read in its place."""
    sheets: Annotated[dict[_Words, Literal["read", "ignore"]], Field(max_length=MAX_SHEETS)] = {}
    encoding: Annotated[_Words, AfterValidator(_encoding)] | None = None
    """Of a text file that is not Unicode."""
    decimal: Literal[".", ","] | None = None

    @property
    def is_empty(self) -> bool:
        return not (self.columns or self.values or self.sheets or self.encoding or self.decimal)

    def over(self, earlier: Mapping) -> Mapping:
        """Both, with this one's word where they differ."""
        values = {name: earlier.values.get(name, {}) | own for name, own in self.values.items()}
        return Mapping.model_construct(
            columns=earlier.columns | self.columns,
            values=earlier.values | values,
            sheets=earlier.sheets | self.sheets,
            encoding=self.encoding or earlier.encoding,
            decimal=self.decimal or earlier.decimal,
        )


Saved = Callable[[str], Mapping | None]
"""Finds the mapping that was saved under a header's key."""


def loosely(text: str) -> str:
    """As a mapping's headers and values are compared."""
    return fold(tidy(text))


def header_key(row: Sequence[Cell]) -> str:
    """The same for a header in any order or case, and under any guess at its code page."""
    names = sorted(re.sub(r"[^ -~]", "?", as_text(cell)).lower() for cell in row if cell != "")
    return hashlib.sha256("\n".join(names).encode()).hexdigest()[:32]
