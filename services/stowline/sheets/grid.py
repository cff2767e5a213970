"""From a file's bytes to grids of cells, before any cell has a meaning."""

from __future__ import annotations

import codecs
import csv
import io
import re
import unicodedata
from dataclasses import dataclass, field

from stowline.domain.base import InputError

MAX_BYTES = 20 * 2**20
MAX_ROWS = 100_000
MAX_COLUMNS = 256
SAVE_AGAIN = "Save it as XLSX or as CSV UTF-8."

Cell = str | float
"""Text is trimmed, and "" if the cell is empty. Only a workbook has floats."""


@dataclass(frozen=True, slots=True)
class Grid:
    """A sheet of a workbook, or a text file split at one separator."""

    rows: list[list[Cell]]
    sheet: str | None = None
    separator: str | None = None
    unclosed: bool = False
    """The row after the last one here opens a quotation that runs over the rows below it."""
    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column from 0, why a cell has no usable value. It matters only if the cell is read."""


def read_grids(data: bytes, name: str) -> list[Grid]:
    """Every way to read the file. The content decides the format, since exports are often misnamed."""
    if len(data) > MAX_BYTES:
        raise InputError(f"{name} has {len(data):,} bytes; the limit is {MAX_BYTES:,}. Send the list in parts.")
    if data.startswith(b"PK\x03\x04"):
        from stowline.sheets.workbook import read_workbook  # openpyxl is slow to import

        return read_workbook(data, name)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an old XLS workbook, or one with a password. {SAVE_AGAIN}")
    text = decode(data, name)
    if not text.strip():
        raise InputError(f"{name} is empty. Export the list again.")
    return [_split(text, separator, name) for separator in ",;\t|" if separator in text]


def tidy(text: str) -> str:
    """One spelling for text that looks the same: composed accents, single plain spaces, nothing invisible."""
    text = re.sub(r"\x1b\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\ufeff\ufffe\uffff]", "", text)
    return " ".join(unicodedata.normalize("NFC", text).split())


def decode(data: bytes, name: str) -> str:
    encoding = _wide_encoding(data)
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        if encoding or not data.decode("utf-8", "ignore").isascii():
            row = data[: error.start].decode(encoding or "utf-8", "ignore").count("\n") + 1
            raise InputError(f"{name}, row {row}: the bytes are not all in one encoding. {SAVE_AGAIN}") from None
    return _windows_1252(data, name)


def _wide_encoding(data: bytes) -> str | None:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    # Without a mark, the digits and separators of UTF-16 leave every other byte zero.
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if abs(even - odd) > len(data[:400]) / 5:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


# Any bytes read as Windows-1252, but Greek, Cyrillic or Chinese then comes out in runs that no western word has.
_OTHER_CODE_PAGE = re.compile(r"[À-ÿ]{4}|[¡-¿][¡-ÿ]|[À-ÿ][¡-©¬-¹¼-¿]|\ufffd")


def _windows_1252(data: bytes, name: str) -> str:
    text = data.decode("cp1252", "replace")
    if found := _OTHER_CODE_PAGE.search(text):
        row = text.count("\n", 0, found.start()) + 1
        raise InputError(f"{name}, row {row}: the text's encoding is not UTF-8, UTF-16 or Windows-1252. {SAVE_AGAIN}")
    return text


def _split(text: str, separator: str, name: str) -> Grid:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)
    rows: list[list[Cell]] = []
    try:
        for row in reader:
            if any(_swallowed_rows(cell, separator, len(row)) for cell in row):
                return Grid(rows, separator=separator, unclosed=True)
            rows.append([_unguard(tidy(cell)) for cell in row[:MAX_COLUMNS]])
            if len(rows) > MAX_ROWS:
                raise InputError(f"{name} has more than {MAX_ROWS:,} rows. Send the list in parts.")
    except csv.Error:
        return Grid(rows, separator=separator, unclosed=True)
    return Grid(rows, separator=separator)


def _swallowed_rows(cell: str, separator: str, cells: int) -> bool:
    return any(line.count(separator) >= max(3, cells - 1) for line in cell.splitlines()[1:])


def _unguard(text: str) -> str:
    """Undo the two ways in which an export keeps a spreadsheet from computing a cell."""
    if quoted := re.fullmatch(r'="([^"]*)"', text):
        return quoted[1]
    return text[1:] if re.match(r"'+[=+\-@]", text) else text
