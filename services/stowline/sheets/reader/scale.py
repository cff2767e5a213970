"""The unit of a column of figures that names none."""

from __future__ import annotations

import re
from statistics import median

from stowline.domain import input_limits as most
from stowline.domain.voyage import Category
from stowline.sheets.grid import Cell, NumberFormat, as_text
from stowline.sheets.numbers import has_unit, is_number, possible_numbers, split_sizes
from stowline.sheets.reader.columns import MEASURES, SIZES, Column, classify, is_english, tokens
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.section import Section, short
from stowline.sheets.units import FACTORS, USUAL, unit_key

_NAMES = {"cm": "centimetres (cm)", "mm": "millimetres (mm)", "in": "inches (in)", "ft": "feet (ft)"}
_LARGEST = {"length": most.UNIT_LENGTH, "width": most.UNIT_WIDTH, "height": most.UNIT_HEIGHT}
_Sample = list[tuple[float, float, float]]
"""A figure, and the least and the most that the categories which its row may be of have for it."""


def find_stated_units(section: Section) -> None:
    """Those that a comment, a number format or a title gives."""
    for column in (c for c in section.columns if MEASURES.get(c.field or "") in ("length", "weight")):
        _take_comments(section, column)
        if not (column.unit or column.units):
            column.unit = _in_formats(section, column) or _in_title(section, column)


def _units_in(text: str, column: Column) -> list[str]:
    """One word for each unit that is named with no figure: "in feet", and not "at most 44 t"."""
    factors = FACTORS[MEASURES[column.field or ""]]
    said = tokens(re.sub(r"\d[\d.,]* ?[^\W\d]+|\w+['\u2019]\w+|\b(?:\w\.){2,}", " ", text[:300]))
    found = [
        word for at, word in enumerate(said, 1) if word in factors and (word not in ("in", "to") or at == len(said))
    ]
    return list({factors[word]: word for word in found}.values())


def _take_comments(section: Section, column: Column) -> None:
    grid, factors = section.grid, FACTORS[MEASURES[column.field or ""]]
    for row, text in ((r, own[column.index]) for r, own in grid.comments.items() if column.index in own):
        units = _units_in(text, column)
        if section.row - 1 <= row < section.lines[0] and units and not (column.basis == "mapping" and column.unit):
            is_against = column.unit and factors[column.unit] not in map(factors.get, units)
            if is_against or (len(units) > 1 and not (column.unit or column.units)):
                cause = f'the comment "{short(text)}" leaves the unit unclear'
                raise section.error(
                    row, column, f"{cause}. Give one in the header ({USUAL[MEASURES[column.field or '']]})"
                )
            column.unit = column.unit or (None if column.units else units[0])
        elif len(units) == 1 and section.lines[0] <= row < section.end and not re.search(r"\d", text):
            grid.formats.setdefault(row, {}).setdefault(column.index, NumberFormat(after=units[0]))


def _in_formats(section: Section, column: Column) -> str | None:
    """The one that all its figures are shown in."""
    lines = section.filled(column, len(section.lines)) if section.grid.formats else {}
    formats = {section.shown(line, column) for line, cell in lines.items() if is_number(cell)}
    units = {unit_key(each.before + each.after) if each and each.scale == 1 else None for each in formats}
    return units.pop() if len(units) == 1 and units <= FACTORS[MEASURES[column.field or ""]].keys() else None


def settle_units(section: Section, context: Context) -> None:
    """Of the columns that have none stated."""
    measured = (c for c in section.columns if MEASURES.get(c.field or "") in ("length", "weight"))
    bare = [column for column in measured if not (column.unit or column.units or column.field == "net_kg")]
    for column in bare:
        # Nobody who writes "Gewicht" means pounds. Under "Weight" the row's own check asks.
        if MEASURES[column.field or ""] == "weight" and not is_english(column.header):
            sample = _sample(section, column, "weight", context)
            if sample and median(figure / high for figure, _, high in sample) > 50:
                _assume(section, [column], "kg", "kilograms (kg)", context)
    _settle_sizes(section, [column for column in bare if column.field in (*SIZES, "sizes")], context)


def _in_title(section: Section, column: Column) -> str | None:
    """ "All weights in kg"."""
    measure = MEASURES[column.field or ""]
    about = {"weight"} if measure == "weight" else {"sizes", column.field}
    titles = [as_text(cell) for row in section.captions[:100] for cell in section.grid.rows[row]]
    titles += [text for _, text in section.grid.outside[:100]]
    titles += [text for row in range(section.row + 1) for text in section.grid.comments.get(row, {}).values()]
    for phrase in (part for title in titles for part in re.split("[,;]", title[:200])):
        units = [word for word in tokens(phrase) if word in FACTORS[measure] and word not in ("in", "to")]
        if len(units) == 1 and not re.search(r"\d", phrase) and classify(phrase).terms & about:
            return units[0]
    return None


def _categories(section: Section, line: int, context: Context) -> list[Category]:
    known = context.categories
    for column in section.fields.get("category", []):
        if names := known.named(as_text(section.grid.cell(line, column.index)))[0]:
            return [known.by_id[name] for name in names]
    for column in section.fields.get("id", []):
        if booking := context.bookings.get(as_text(section.grid.cell(line, column.index))):
            return [known.by_id[booking.category]]
    return list(known.by_id.values())


def _sample(section: Section, column: Column, name: str, context: Context) -> _Sample:
    found = []
    for line, whole in section.filled(column, 50).items():
        cell: Cell = whole
        if column.field == "sizes":
            cell = dict(zip(column.meaning.order, split_sizes(as_text(whole)[:100]), strict=False)).get(name, "")
        if is_number(cell) and not has_unit(cell) and not section.shown(line, column):
            usual = [getattr(category, name) for category in _categories(section, line, context)]
            found.append((min(possible_numbers(cell)), min(usual), max(usual)))
    return found


def _fits(sample: _Sample, factor: float, least: float, greatest: float) -> bool:
    return 2 * sum(least * low <= figure * factor <= greatest * high for figure, low, high in sample) > len(sample)


def _settle_sizes(section: Section, columns: list[Column], context: Context) -> None:
    samples = {
        name: sample
        for column in columns
        for name in (column.meaning.order if column.field == "sizes" else (column.field or "",))
        if (sample := _sample(section, column, name, context))
    }
    if not samples or any(_fits(sample, 1, 0, 2.2) for sample in samples.values()):
        return
    factors = FACTORS["length"]
    fitting = [unit for unit in _NAMES if all(_fits(sample, factors[unit], 0.55, 1.7) for sample in samples.values())]
    if len(fitting) == 1 and (len(samples) > 1 or fitting[0] in ("cm", "mm")):
        _assume(section, columns, fitting[0], _NAMES[fitting[0]], context)
    elif fitting or any(figure > _LARGEST[name] for name, sample in samples.items() for figure, _, _ in sample):
        choice = " or ".join(_NAMES[unit] for unit in fitting or _NAMES)
        cause = f"these are unlikely as metres. Are they {choice}? Put the unit in the header"
        raise section.error(section.row, columns[0], cause)


def _assume(section: Section, columns: list[Column], unit: str, name: str, context: Context) -> None:
    for column in columns:
        column.unit, column.basis = unit, "content"
    context.notes.add(f"No unit is given, and the figures fit only {name}", *(column.name for column in columns))
