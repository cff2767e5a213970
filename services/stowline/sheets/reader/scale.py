"""The unit of a column of figures that names none."""

from __future__ import annotations

import re
from statistics import median

from stowline.domain import input_limits as most
from stowline.domain.voyage import Category
from stowline.sheets.grid import Cell, as_text
from stowline.sheets.numbers import has_unit, is_number, possible_numbers, split_sizes
from stowline.sheets.reader.columns import MEASURES, SIZES, Column, classify, is_english, tokens
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.section import Section
from stowline.sheets.units import FACTORS

_NAMES = {"cm": "centimetres (cm)", "mm": "millimetres (mm)", "in": "inches (in)", "ft": "feet (ft)"}
_LARGEST = {"length": most.UNIT_LENGTH, "width": most.UNIT_WIDTH, "height": most.UNIT_HEIGHT}
_Sample = list[tuple[float, float, float]]
"""A figure, and the least and the most that the categories which its row may be of have for it."""


def settle_units(section: Section, context: Context) -> None:
    bare = [
        c for c in section.columns if MEASURES.get(c.field or "") in ("length", "weight") and not (c.unit or c.units)
    ]
    for column in bare:
        column.unit = _in_title(section, column)
    bare = [column for column in bare if not column.unit]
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
    for row in section.captions[:100]:
        for phrase in (part for cell in section.grid.rows[row] for part in re.split("[,;]", as_text(cell)[:200])):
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
        if is_number(cell) and not has_unit(cell):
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
