"""The encoding of a text file."""

from __future__ import annotations

import codecs
import re
from collections.abc import Collection
from itertools import pairwise

from stowline.domain.base import InputError
from stowline.domain.references import LOOK_ALIKE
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
        "koi8_u",
        "iso8859_5",
        "cp1255",
        "cp1256",
    ),
    *_MULTIBYTE,
)
"""The commonest first."""
_OF_COUNTRIES = {
    **dict.fromkeys(("GR", "CY"), ("cp1253", "iso8859_7", "cp737")),
    **dict.fromkeys(("BG", "RU", "UA"), ("cp1251", "cp866", "koi8_r", "koi8_u", "iso8859_5")),
}
# With A for a letter and 9 for a digit: the plates of Greece, and of Bulgaria, Ukraine, Russia and Belarus.
_PLATES = {
    "Greek": re.compile(r"AAA9{3,4}|AA9999|A9{5}"),
    "Cyrillic": re.compile(r"AA?9999AA?9?|A999AA9{0,3}|AA9{6,7}|9999AA9{0,3}"),
}
_LINES = 200
_LATIN = "A-Za-z\u00c0-\u024f"
# What a wrong page makes of a word: a run of accents, two scripts, or a sign among its letters.
_GARBLED = re.compile(
    rf"[\u00c0-\u024f]{{4}}|[{_LATIN}][^\W\d_{_LATIN}\u00aa\u00b2\u00b3\u00ba]|[^\W\d_{_LATIN}][{_LATIN}]"
    r"|(?:[^\W\d]|[\u00a1-\u00bf])(?=[^\w\s!-~\u2013\u2014\u2019\u00b0\u00b4\u00d7]\D\S)|[\u00a3\u00a5\u00af\u00b3][^\W\d]{2}"
    r"|(?<![^\W\d])[\u00c0-\u00de\u0100-\u024f]{2,3}(?= ?-? ?\d)"
    r"|[\x80-\x9f\u0192\u02c6\u2500-\u25ff\ue000-\uf8ff\uff61-\uff9f]"
)


def code_page(declared: str | None, data: bytes) -> str | None:
    """The one that a file says it is in, if it can be. As in a browser, Latin-1 stands for Windows' page."""
    try:
        name = codecs.lookup(declared or "").name.replace("-", "_").replace("iso8859_15", "latin9")
    except LookupError:
        return None
    name = {"iso8859_1": "cp1252", "iso8859_9": "cp1254", "shift_jis": "cp932", "gb2312": "gb18030"}.get(name, name)
    return name if name in (*CODE_PAGES, "latin9") and _decodes(data, name) else None


def find_encoding(data: bytes, name: str, given: str | None, countries: Collection[str] = ()) -> tuple[str, bool]:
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
    return (given, False) if given else (_guess(data, name, countries), True)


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


def _guess(data: bytes, name: str, countries: Collection[str]) -> str:
    """A list has too few letters for statistics alone, so known words, plates and whole words count first."""
    from charset_normalizer import from_bytes

    sample = _sample(data)
    texts = {page: sample.decode(page, "ignore") for page in CODE_PAGES if _decodes(data, page)}
    merits = {
        page: (_known_words(text), _plates(text) - _garbled(text), page not in _MULTIBYTE)
        for page, text in texts.items()
    }
    pages = [page for page in texts if merits[page] == max(merits.values())]
    if pages and (len(pages) == 1 or pages[0] == "cp1252" or merits[pages[0]][0]):
        return pages[0]
    pages = [page for page in pages if any(page in _OF_COUNTRIES.get(each, ()) for each in countries)] or pages
    if len({texts[page] for page in pages}) == 1:
        return pages[0]
    # Statistics say nothing of plates, and a wrong letter in one is not seen.
    is_plates = not re.search(r"[^\W\d_]{4}", texts[pages[0]]) and _plates(texts[pages[0]]) if pages else True
    matches = [] if is_plates else list(from_bytes(sample.replace(b"\n", b" "), cp_isolation=pages, threshold=1))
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
    return b"\n".join(list(dict.fromkeys(found))[:_LINES])


def _plates(text: str) -> int:
    """Points for the cells that are codes in one alphabet's look-alike capitals, and more for a country's pattern."""
    points = 0
    for cell in (re.sub(r"[ .\"-]", "", cell) for cell in re.split(r"[\n/|<>]", text) if re.search(r"\d{3}", cell)):
        for script, letters in LOOK_ALIKE.items():
            shape = "".join("9" if c.isdigit() else "A" if c in letters else "a" if c.isascii() else "?" for c in cell)
            if "A" in shape and "?" not in shape:
                is_mostly = shape.count("A") > shape.count("a")
                points += ("a" not in shape) + 2 * bool(is_mostly and _PLATES[script].fullmatch(shape.upper()))
    return points


def _garbled(text: str) -> int:
    capitals = sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(text))
    return len(_GARBLED.findall(text)) + capitals


def _known_words(text: str) -> int:
    """The letters of a plate are no word."""
    cells = (cell for cell in text.split("\n") if len(cell) > 12 or not re.search(r"\d{3}", cell))
    said = (word for cell in cells for word in re.findall(r"[^\W\d_]+", cell))
    return sum(len(word) > 2 and not word.isascii() and is_known(key(word)) for word in said)
