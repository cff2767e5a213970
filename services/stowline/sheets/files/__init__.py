"""From a file's bytes to grids of cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection

from stowline.domain.base import InputError
from stowline.sheets.files.kinds import require_no_other_start
from stowline.sheets.files.text import read_text
from stowline.sheets.grid import MAX_BYTES, SAVE_AGAIN, Budget, Grid

_TAGGED = re.compile(
    rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(?:MIME-Version:|<(?:\?xml|!doctype|!--|[\w:]+ xmlns"
    rb"|(?:html|head|body|meta|link|title|style|script|table|div|span|font|center|form|h[1-6]|p|br?)[\s/>]))",
    re.IGNORECASE,
)


def read_grids(
    data: bytes,
    name: str,
    encoding: str | None,
    merit: Callable[[Grid], tuple[int, ...]],
    countries: Collection[str] = (),
) -> list[Grid]:
    """The content decides the format, since exports are often misnamed.

    `merit` chooses a text file's separator, and the `countries` of the voyage's ports help to guess its encoding.
    """
    if len(data) > MAX_BYTES:
        raise InputError(f"{name} has {len(data):,} bytes; the limit is {MAX_BYTES:,}. Send the list in parts.")
    require_no_other_start(data, name)
    is_tagged = _TAGGED.match(data[:4000].replace(b"\0", b""))
    if not is_tagged and not data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return [read_text(data, Budget(name), encoding, merit, countries)]
    # Imported here, so that a CSV file does not wait for them.
    from stowline.sheets.files.tagged import read_tagged
    from stowline.sheets.files.workbook import read_workbook
    from stowline.sheets.files.xls import read_xls

    try:
        if is_tagged:
            return read_tagged(data, Budget(name), encoding, countries)
        return (read_workbook if data.startswith(b"PK") else read_xls)(data, Budget(name))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged part makes the parsers raise anything, and Rust's panic is no Exception.
        cause = "damaged HTML or XML" if is_tagged else "damaged, or is not XLSX, XLS or ODS"
        raise InputError(f"{name} is {cause}. {SAVE_AGAIN}") from error
