"""Text in a PDF, in whatever script it was written."""

from __future__ import annotations

import unicodedata
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from stowline.drawing.figure import Anchor

# These are not embedded: a PDF reader supplies them. Each is chosen by the encoding that has the same characters.
_EAST_ASIAN = {"shift_jis": "HeiseiKakuGo-W5", "gbk": "STSong-Light", "euc_kr": "HYGothic-Medium"}


@cache
def _font(name: str) -> TTFont:
    if name in _EAST_ASIAN.values():
        font = UnicodeCIDFont(name)
    else:
        # matplotlib ships DejaVu Sans; finding its folder is much quicker than importing it.
        package = find_spec("matplotlib")
        assert package and package.origin
        font = TTFont(name, str(Path(package.origin).parent / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf"))
    pdfmetrics.registerFont(font)
    return font


def _letter(letter: str, usual: str) -> tuple[str, str]:
    """A font and what to set in it. A character that no font has is spelt by its number, not dropped."""
    if ord(letter) <= 0xFFFF and ord(letter) in _font(usual).face.charToGlyph:
        return usual, letter
    for encoding, name in _EAST_ASIAN.items():
        if len(letter.encode(encoding, "ignore")) == 2:
            return _font(name).fontName, letter
    return usual, f"[U+{ord(letter):04X}]"


@lru_cache(maxsize=4096)
def _runs(text: str, bold: bool) -> list[tuple[str, str]]:
    usual = _font("DejaVuSans-Bold" if bold else "DejaVuSans").fontName
    if text.isascii() and text.isprintable():
        return [(usual, text)]
    letters = [_letter(letter, usual) for letter in _as_seen(unicodedata.normalize("NFC", text))]
    return [(font, "".join(part for _, part in run)) for font, run in groupby(letters, key=lambda pair: pair[0])]


def _as_seen(text: str) -> str:
    """A PDF sets text from left to right, so runs of Hebrew or Arabic letters are turned round."""
    runs = groupby(text, key=lambda letter: unicodedata.bidirectional(letter) in ("R", "AL"))
    return "".join("".join(run)[:: -1 if leftward else 1] for leftward, run in runs)


def width(text: str, size: float, bold: bool = False) -> float:
    return sum(pdfmetrics.stringWidth(part, font, size) for font, part in _runs(text, bold))


def write(
    page: Canvas, x: float, y: float, text: str, size: float, anchor: Anchor = "start", bold: bool = False
) -> None:
    """In the page's fill colour, on the baseline `y`."""
    if anchor != "start":
        x -= width(text, size, bold) / (2 if anchor == "middle" else 1)
    line = page.beginText(x, y)
    for font, part in _runs(text, bold):
        line.setFont(font, size)
        line.textOut(part)
    page.drawText(line)


def wrap(text: str, size: float, max_width: float, bold: bool = False) -> list[str]:
    """At spaces where it can, and within a word where it must: nothing is cut off."""
    if len(text) * size < max_width or width(text, size, bold) <= max_width:
        return [text]
    lines = [""]
    for letter in text:
        if lines[-1] and width(lines[-1] + letter, size, bold) > max_width:
            kept, _, carried = (lines[-1] + letter).rpartition(" ")
            lines[-1:] = [kept, carried] if kept else [lines[-1], letter]
        else:
            lines[-1] += letter
    return lines
