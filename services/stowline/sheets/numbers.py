"""Numbers as people type them: either decimal mark, grouped thousands, a unit beside them."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from stowline.sheets.grid import Cell
from stowline.sheets.units import FACTORS, FOOT, INCH, USUAL, Measure, unit_key
from stowline.sheets.words.spelling import fold

_PLAIN = str.maketrans("\u2019\u2032\u201d\u2212", "''\"-")  # typeset apostrophes, inch marks and minus signs
_WRITTEN = re.compile(
    r"([^\d\s.,+-]*) ?([+-]?[.,]?\d(?:[\d.,]|[ '](?=\d))*(?:e[+-]?\d+)?) ?(\D\S*(?: tons?| tonnes?)?)?"
)
_FEET_AND_INCHES = re.compile(
    r"(\d+(?:\.\d+)?) ?(?:'|ft\.?|feet)[ -]*(?:(\d+(?:\.\d+)?) ?(?:\"|''|in\.?|ins|inch|inches)?)?"
)
_PLAIN_NUMBER = re.compile(r"\d{1,15}(?:\.\d\d?)?", re.ASCII)
_BARE = re.compile(r"[+-]?\d[\d.,' ]{0,20}")
_METRES_INSIDE = re.compile(r"(\d+) ?m ?(\d\d)")
_BY_MARK = {
    mark: re.compile(rf"[+-]?(?=[.,]?\d)(?:\d*|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+)(?:[{mark}]\d*)?(?:e[+-]?\d+)?")
    for mark, other in (".,", ",.")
}
_UNGROUPED = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_CREDIBLE: dict[Measure, tuple[float, float]] = {"length": (0.02, 200), "weight": (0.05, 1000), "pressure": (0.01, 100)}


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that these cells show to be the decimal one, if they agree."""
    marks: set[str] = set()
    for cell in cells:
        written = _WRITTEN.fullmatch(fold(cell).translate(_PLAIN)) if isinstance(cell, str) else None
        if written and len(readings := _readings(written[2])) == 1:
            marks |= readings.keys()
    return marks.pop() if len(marks) == 1 else None


def read_number(cell: Cell, measure: Measure, unit: str | None, mark: str | None) -> float:
    """In metres, tonnes or t/m². `unit` is the column's; `mark` settles 1,234. Raises ValueError with the cause."""
    if not isinstance(cell, str):
        return _convert(cell, measure, unit)
    if _PLAIN_NUMBER.fullmatch(cell):
        return _convert(float(cell), measure, unit)
    text = fold(cell).translate(_PLAIN)
    if measure == "length":
        text = _METRES_INSIDE.sub(r"\1.\2 m", text) if _METRES_INSIDE.fullmatch(text) else text  # 13m60
        text = re.sub(r"^([\d.]+) ?(\"|'')$", r"\1 in", text)
    if measure == "length" and (imperial := _FEET_AND_INCHES.fullmatch(text)):
        return round(float(imperial[1]) * FOOT + float(imperial[2] or 0) * INCH, 9)
    written = _WRITTEN.fullmatch(text)
    readings = _readings(written[2]) if written else {}
    if not written or not readings:
        raise ValueError(f'"{cell}" is not a number. Correct it, or leave the cell empty')
    own = unit_key(written[1] + (written[3] or ""))
    if own and own not in FACTORS[measure]:
        raise ValueError(f'"{cell}" is not a number with a unit of {measure} ({USUAL[measure]}). Correct it')
    values = {key: _convert(value, measure, own or unit) for key, value in readings.items()}
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    if len(credible := [value for value in values.values() if _credible(value, measure)]) == 1:
        return credible[0]
    if mark:
        return values[mark]
    low, high = sorted(readings.values())
    raise ValueError(f'"{cell}" may mean {low:g} or {high:g}. Write it without a thousands mark, or with two decimals')


def has_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.search(r"[^\W\d]|['\"\u2019\u2032\u2033\u201d](?!\d{3})", cell))


def is_number(cell: Cell) -> bool:
    """With no unit."""
    return not isinstance(cell, str) or bool(_BARE.fullmatch(cell) and _readings(cell))


def possible_numbers(cell: Cell) -> set[float]:
    return set(_readings(cell).values()) if isinstance(cell, str) else {cell}


def split_sizes(text: str) -> list[str]:
    """The figures of "15.2 x 3.1 x 4.4 m", each with its unit. One after the last figure alone is that of all."""
    parts = [
        part.strip(" .:=")
        for part in re.split(r"[x\u00d7\u03c7*/]|\bby\b|[ ;](?=[wbh][ :=]*\d)", fold(text).strip("()"))
    ]
    parts = [part for part in parts if part] or [""]
    last = re.fullmatch(r"[\d., ]+\(?([^\W\d]+|\")", parts[-1])
    if last and not any(map(has_unit, parts[:-1])):
        return [f"{part.rstrip(last[1] + ' (')} {last[1]}" for part in parts]
    return parts


def _readings(digits: str) -> dict[str, float]:
    """By decimal mark, what the digits would mean."""
    found = {}
    for mark, pattern in _BY_MARK.items():
        if pattern.fullmatch(digits):
            found[mark] = float(digits.translate(_UNGROUPED[mark]))
    return found


def _convert(value: float, measure: Measure, unit: str | None) -> float:
    if not math.isfinite(value):
        raise ValueError("the number is too large. Correct it")
    # Rounding makes 1360 cm the same float as 13.6 m.
    return round(value * FACTORS[measure].get(unit or "", 1), 9)


def _credible(value: float, measure: Measure) -> bool:
    if measure == "count":
        return value.is_integer()
    low, high = _CREDIBLE.get(measure, (-math.inf, math.inf))
    return low <= value < high
