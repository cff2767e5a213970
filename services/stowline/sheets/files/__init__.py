"""From a file's bytes to grids of cells."""

from __future__ import annotations

import re
from collections.abc import Callable

from stowline.domain.base import InputError
from stowline.sheets.files.text import read_text
from stowline.sheets.grid import MAX_BYTES, SAVE_AGAIN, Budget, Grid


def read_grids(data: bytes, name: str, encoding: str | None, merit: Callable[[Grid], tuple[int, ...]]) -> list[Grid]:
    """The content decides the format, since exports are often misnamed. `merit` chooses a text file's separator."""
    if len(data) > MAX_BYTES:
        raise InputError(f"{name} has {len(data):,} bytes; the limit is {MAX_BYTES:,}. Send the list in parts.")
    if re.match(rb"%PDF|(\xef\xbb\xbf)?\s*<(\?xml|!doctype|html|table)", data, re.IGNORECASE):
        raise InputError(f"{name} is a PDF, a web page or XML, and not a spreadsheet. {SAVE_AGAIN}")
    if not data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return [read_text(data, Budget(name), encoding, merit)]
    # Imported here, so that a CSV file does not wait for them.
    from stowline.sheets.files.workbook import read_workbook
    from stowline.sheets.files.xls import read_xls

    try:
        return (read_workbook if data.startswith(b"PK") else read_xls)(data, Budget(name))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged part makes the parsers raise anything, and Rust's panic is no Exception.
        raise InputError(f"{name} is damaged, has a password, or is not XLSX, XLS or ODS. {SAVE_AGAIN}") from error
