"""What a file is that holds no table which can be read, so that its refusal gives the true cause."""

from __future__ import annotations

import re
from collections.abc import Iterable

from stowline.domain.base import InputError
from stowline.sheets.grid import SAVE_AGAIN

_BY_START = {
    rb"\s*%PDF": "a PDF",
    rb"\{\\rtf": "a text document (RTF)",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "a picture",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a": "a compressed archive",
    rb"ID;P.*\r?\n[A-Z]{1,2};": "a SYLK file",
    rb"TABLE\r?\n0,1\r?\n": "a DIF file",
    rb"\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00": "a sheet of Excel 4 or older",
    rb"(?:UNA.{6}\s*)?UNB\+": "an EDIFACT message",
}
_BY_PART = {
    r"(?:.*/)?workbook\d*\.bin": "a binary workbook (XLSB)",
    r"word/.*|worddocument": "a Word document",
    r"ppt/.*|powerpoint document": "a presentation",
    r"index/.*\.iwa|index\.zip": "a file of Apple's Numbers or Pages",
    r"__substg1\..*": "an e-mail",
    r".*\.(?:csv|txt|xlsx?|ods)": "a ZIP archive of other files",
}


def unreadable(name: str, kind: str) -> InputError:
    return InputError(f"{name} is {kind}, which cannot be read as a cargo list. {SAVE_AGAIN}")


def locked(name: str) -> InputError:
    return InputError(f"{name} has a password. Save a copy without one.")


def require_no_other_start(data: bytes, name: str) -> None:
    for start, kind in _BY_START.items():
        if re.match(start, data[:1000]):
            raise unreadable(name, kind)


def require_no_other_parts(parts: Iterable[str], name: str) -> None:
    """Of a ZIP or OLE container in which no workbook was found."""
    parts = [part[:200].lower() for part in parts]
    if "encryptedpackage" in parts:
        raise locked(name)
    for pattern, kind in _BY_PART.items():
        if any(re.fullmatch(pattern, part) for part in parts):
            raise unreadable(name, kind)
