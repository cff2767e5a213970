"""The codes in which Excel stores a number format, and a page's header or footer."""

from __future__ import annotations

import re
from functools import lru_cache

from stowline.sheets.grid import NumberFormat

PERCENT = NumberFormat(after="%", scale=100)
_PART = re.compile(r'"[^"]*"?|\\.|\[[^\]]*\]?|[_*].|(?i:general|e[+-])|.', re.DOTALL)
_FIGURE = re.compile(r"[0#?.,@/]|general|e[+-]", re.IGNORECASE)
_PAGE_CODE = re.compile(r'&(?:(&)|([LCR])|"[^"]*"|K[\dA-Fa-f+-]{6}|\d{1,3}|[A-Za-z+-])')


@lru_cache(maxsize=256)
def number_format(code: str) -> NumberFormat | None:
    """None if it shows only the number. The first section, which is that of positive numbers, stands for all."""
    if re.fullmatch("0{2,30}", code):
        return NumberFormat(digits=len(code))
    before, figure, after, scale = "", "", "", 1.0
    for part in _PART.findall(code[:255]):
        if part == ";":
            break
        if _FIGURE.fullmatch(part) and not (after.strip() and part in "./"):
            figure += part
        elif figure:
            after += _literal(part)
        else:
            before += _literal(part)
        scale *= 100 if part == "%" else 1
    # Each comma after the last digit shows the number in thousands.
    return worded(before, after, scale / 1000 ** (len(figure) - len(figure.rstrip(","))))


def _literal(part: str) -> str:
    if part[0] == "[":  # a colour, a condition, or a currency and its language
        return part[2:].rstrip("]").partition("-")[0] if part.startswith("[$") else ""
    return "" if part[0] in "_*" else part[1:] if part[0] == "\\" else part.strip('"')


def worded(before: str, after: str, scale: float = 1, digits: int = 0) -> NumberFormat | None:
    """Signs, brackets and spaces round a number say nothing of its unit."""
    before, after = (text[:40].strip(" \u00a0()+-") for text in (before, after))
    if re.search(r"[^\W\d_]|['\"%°\u2019\u201d\u2032\u2033]", before + after):
        return NumberFormat(digits, before, after, scale)
    return NumberFormat(digits) if digits else None


def page_text(code: str) -> str:
    """Without the codes for fonts and page numbers, and with its left, centre and right part each on a line."""
    return _PAGE_CODE.sub(lambda found: found[1] or ("\n" if found[2] else ""), code)
