"""CSV and its kin."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Collection
from itertools import islice

from stowline.domain.base import InputError
from stowline.sheets.files.encoding import find_encoding
from stowline.sheets.grid import MAX_COLUMNS, UNCOMPUTED, Budget, Grid, tidy

SAMPLE_BYTES = 2**18
SAMPLE_ROWS = 60
_GUARDED = re.compile(r"=\"([^\"]*)\"$|'('*[=+\-@].*)")
_FORMULA = re.compile(r"=(?:[^\W\d][\w.]*\(|(?:\w+!|'[^']+'!)?\$?[A-Z]{1,2}\$?\d+\b|\"[^\"]*\" ?&|[\d.,]+ ?[-+*/])")


def read_text(
    data: bytes,
    budget: Budget,
    encoding: str | None,
    merit: Callable[[Grid], tuple[int, ...]],
    countries: Collection[str] = (),
) -> Grid:
    encoding, guessed = find_encoding(data, budget.name, encoding, countries)
    if not data[:SAMPLE_BYTES].decode(encoding, "ignore").strip():
        raise InputError(f"{budget.name} is empty. Export the list again.")
    samples = [_split(data[:SAMPLE_BYTES], encoding, mark, budget, SAMPLE_ROWS) for mark in ",;\t|"]
    separator = max(samples, key=merit).separator or ","
    budget.spend(data.count(separator.encode()))
    grid = _split(data, encoding, separator, budget)
    grid.guessed_encoding = encoding if guessed else None
    return grid


def _split(data: bytes, encoding: str, separator: str, budget: Budget, most: int | None = None) -> Grid:
    lines = io.TextIOWrapper(
        io.BytesIO(data), encoding, errors="ignore", newline=""
    )  # a sample may end inside a letter
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    grid, read, has_formulas = Grid(separator=separator), 0, b"=" in data
    try:
        for row in islice(reader, most):
            if reader.line_num > read + 1 and any(_swallowed_rows(cell, separator, len(row)) for cell in row):
                grid.unclosed = True
                break
            read = reader.line_num
            for column, cell in enumerate(row[:MAX_COLUMNS] if has_formulas else ()):
                if _FORMULA.match(cell):
                    grid.spoil((len(grid.rows), column), UNCOMPUTED)
            grid.rows.append(
                [cell if cell.isalnum() and cell.isascii() else _unguard(tidy(cell)) for cell in row[:MAX_COLUMNS]]
            )
            budget.require_rows(len(grid.rows))
    except csv.Error:
        grid.unclosed = True
    return grid


def _swallowed_rows(cell: str, separator: str, cells: int) -> bool:
    return any(line.count(separator) >= max(3, cells - 1) for line in cell.splitlines()[1:])


def _unguard(text: str) -> str:
    """Undo the two ways in which an export keeps a spreadsheet from computing a cell."""
    guarded = _GUARDED.match(text)
    return guarded[1] or guarded[2] or "" if guarded else text
