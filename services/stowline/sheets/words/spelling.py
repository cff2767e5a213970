"""Compare words without regard to case, accents or punctuation."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

# Letters that Unicode does not take apart into a plain letter and an accent.
_PLAIN = str.maketrans({"ø": "o", "æ": "ae", "œ": "oe", "ł": "l", "\u0131": "i", "đ": "d"})
_ACCENTS = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+")
_SPELT_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": "oe", "å": "aa"})


def fold(text: str) -> str:
    """Without regard to case or to full-width forms."""
    return text.lower() if text.isascii() else unicodedata.normalize("NFKC", text).casefold()


def plain(text: str) -> str:
    """Folded, and without accents."""
    if text.isascii():
        return text.lower()
    return _ACCENTS.sub("", unicodedata.normalize("NFD", fold(text))).translate(_PLAIN)


def words(text: str) -> list[str]:
    return _WORD.findall(plain(text))


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """The letters and digits alone."""
    return "".join(words(text))


def spellings(text: str) -> set[str]:
    """A name as it is, and as a keyboard without its letters writes it: Goeteborg."""
    return {text, fold(text).translate(_SPELT_OUT)}
