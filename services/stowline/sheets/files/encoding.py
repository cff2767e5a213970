"""The encoding of a text file."""

from __future__ import annotations

import codecs
import re
from itertools import pairwise

from stowline.domain.base import InputError
from stowline.sheets.grid import SAVE_AGAIN
from stowline.sheets.words.spelling import key
from stowline.sheets.words.vocabulary import is_known

_MULTIBYTE = ("gb18030", "cp932", "cp949", "big5")
CODE_PAGES = (
    *("cp1252", "cp1250", "cp1254", "cp1253", "cp1257", "cp1251", "iso8859_2", "iso8859_7", "cp850", "mac_roman"),
    *(
        "cp852",
        "cp857",
        "cp737",
        "cp866",
        "koi8_r",
        "cp1255",
        "cp1256",
    ),
    *_MULTIBYTE,
)
"""The commonest first."""
_LINES = 200
_LATIN = "A-Za-z\u00c0-\u024f"
# What a wrong page makes of a word: a run of accents, two scripts, or a sign among its letters.
_GARBLED = re.compile(
    rf"[\u00c0-\u024f]{{4}}|[{_LATIN}][^\W\d_{_LATIN}\u00aa\u00b2\u00b3\u00ba]|[^\W\d_{_LATIN}][{_LATIN}]"
    r"|(?:[^\W\d]|[\u00a1-\u00bf])(?=[^\w\s!-~\u2013\u2014\u2019\u00b0\u00b4\u00d7]\D\S)|[\u00a3\u00a5\u00af\u00b3][^\W\d]{2}"
    r"|[\x80-\x9f\u0192\u02c6\u2500-\u25ff\ue000-\uf8ff\uff61-\uff9f]"
)


def find_encoding(data: bytes, name: str, given: str | None) -> tuple[str, bool]:
    """Its name, and whether it is a guess. `given` counts only where the file is not Unicode."""
    wide = _wide_encoding(data)
    try:
        data.decode(wide or "utf-8")
        return wide or "utf-8-sig", False
    except UnicodeDecodeError as error:
        if wide or (not given and _is_partly_utf8(data)):
            row = data[: error.start].decode(wide or "utf-8", "ignore").count("\n") + 1
            raise InputError(f"{name}, row {row}: the bytes are not all in one encoding. {SAVE_AGAIN}") from None
    if given and not _decodes(data, given):
        raise InputError(f"{name} is not in the encoding {given}. Give the right one. {SAVE_AGAIN}")
    return (given, False) if given else (_guess(data, name), True)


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


def _is_partly_utf8(data: bytes) -> bool:
    """Greek capitals and Chinese form a few UTF-8 sequences by chance, so two thirds of the bytes must."""
    valid = data.decode("utf-8", "ignore").encode()
    plain = len(data.decode("ascii", "ignore"))
    runs = re.finditer(rb"(?<![\x80-\xff])[\xc3-\xc5][\x80-\xbf](?![\x80-\xff])|\A\xef\xbb\xbf", data)
    return 3 * (len(valid) - plain) > 2 * (len(data) - plain) or any(runs)


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True


def _guess(data: bytes, name: str) -> str:
    """A list has too few letters for statistics alone, so known words and whole words count first."""
    from charset_normalizer import from_bytes

    sample = _sample(data)
    texts = {page: sample.decode(page, "ignore") for page in CODE_PAGES if _decodes(data, page)}
    merits = {page: (_known_words(text), -_garbled(text), page not in _MULTIBYTE) for page, text in texts.items()}
    pages = [page for page in texts if merits[page] == max(merits.values())]
    if pages and (len(pages) == 1 or pages[0] == "cp1252" or merits[pages[0]][0]):
        return pages[0]
    matches = list(from_bytes(sample, cp_isolation=pages, threshold=1))
    if not matches:
        raise InputError(f"{name}: its encoding cannot be told. Give the encoding in a mapping. {SAVE_AGAIN}")
    # The sample's statistics often tie, and then the commoner page is the likelier.
    tied = [match for match in matches if not matches[0] < match]
    return min((page for match in tied for page in match.could_be_from_charset), key=pages.index)


def _sample(data: bytes) -> bytes:
    """The first cells that are not ASCII."""
    found, start = [], 0
    for _ in range(_LINES):
        if not (letter := re.compile(rb"[\x80-\xff]").search(data, start)):
            break
        line = max(data.rfind(b"\n", start, letter.start()) + 1, letter.start() - 500, start)
        end = data.find(b"\n", letter.start(), letter.start() + 2000)
        start = end if end > 0 else letter.start() + 2000
        found += [cell for cell in re.split(rb"[,;\t\r\n]", data[line:start]) if not cell.isascii()]
    return b" ".join(list(dict.fromkeys(found))[:_LINES])


def _garbled(text: str) -> int:
    capitals = sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(text))
    return len(_GARBLED.findall(text)) + capitals


def _known_words(text: str) -> int:
    return sum(len(word) > 2 and not word.isascii() and is_known(key(word)) for word in re.findall(r"[^\W\d_]+", text))
