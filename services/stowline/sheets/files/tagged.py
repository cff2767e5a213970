"""Tell apart the files that are HTML or XML."""

from __future__ import annotations

import re
from collections.abc import Collection
from html.entities import name2codepoint

from stowline.sheets.files.encoding import code_page, find_encoding
from stowline.sheets.files.kinds import unreadable
from stowline.sheets.files.web_page import pages_in_mail, read_web_page
from stowline.sheets.files.workbook import read_flat_ods
from stowline.sheets.files.xml_workbook import read_xml_workbook
from stowline.sheets.grid import Budget, Grid

_HEAD = 2**14
_DECLARED = re.compile(rb"(?:charset|encoding) ?= ?[\"']?([\w-]{3,30})", re.IGNORECASE)
_STRAY_AMPERSAND = re.compile(r"(<!\[CDATA\[(?s:.*?)(?:\]\]>|\Z))|&(?!(?:amp|lt|gt|quot|apos|#\w+);)(?:(\w+);)?")


def read_tagged(data: bytes, budget: Budget, encoding: str | None, countries: Collection[str]) -> list[Grid]:
    is_mail = data.lstrip()[:12].lower() == b"mime-version"
    grids: list[Grid] = []
    for page, declared in pages_in_mail(data) if is_mail else [(data, None)]:
        declared = declared or ((found := _DECLARED.search(page[:_HEAD])) and found[1].decode()) or None
        used, is_guess = find_encoding(page, budget.name, encoding or code_page(declared, page), countries)
        budget.add_sheet()
        for grid in _read(page.decode(used).lstrip(), budget):
            grid.guessed_encoding = used if is_guess else None
            grid.sheet = f"Sheet {len(grids) + 1}" if is_mail else grid.sheet
            grids.append(grid)
    if not grids:
        raise unreadable(budget.name, "an e-mail or a web page with no table" if is_mail else "XML with no sheet")
    return grids


def _read(text: str, budget: Budget) -> list[Grid]:
    first = re.search(r"<(?:\w+:)?([A-Za-z][\w-]*)", text)
    root = first[1] if first else ""
    if root == "Workbook":
        return read_xml_workbook(_as_utf8(text), budget)
    if root == "document" and "opendocument" in text[:_HEAD]:
        return read_flat_ods(_as_utf8(text), budget)
    if root.lower() != "html" and re.match(r"<\?xml|<[\w:]+ xmlns", text) and not re.search(r"(?i)<t[dh][\s>]", text):
        raise unreadable(budget.name, "XML that is not a spreadsheet")
    return [read_web_page(text, budget)]


def _as_utf8(text: str) -> bytes:
    """Without its declaration. Programs that paste their data into XML often leave an ampersand as it is."""

    def mended(found: re.Match[str]) -> str:
        return found[1] or (f"&#{name2codepoint[found[2]]};" if found[2] in name2codepoint else f"&amp;{found[0][1:]}")

    return _STRAY_AMPERSAND.sub(mended, re.sub(r"\A<\?xml [^>]*>", "", text)).encode()
