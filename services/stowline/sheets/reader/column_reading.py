"""How a column was read, for people to check."""

from __future__ import annotations

from typing import Literal

from pydantic import Field

from stowline.domain.base import Model
from stowline.sheets.grid import as_text
from stowline.sheets.reader.columns import MEASURES, Column, label
from stowline.sheets.reader.mapping import IGNORE
from stowline.sheets.reader.section import Section, short
from stowline.sheets.units import BASE_UNITS


class ColumnReading(Model):
    sheet: str | None = None
    header: str
    read_as: str | None = Field(None, description="Absent if the column is not read.")
    basis: Literal["header", "content", "mapping"]
    example: str


def column_reading(section: Section, column: Column) -> ColumnReading:
    read_as = IGNORE if column.ignored else column.field and label(column.field)
    read_as = "VGM" if (column.field, column.rank) == ("weight", 0) else read_as
    if unit := BASE_UNITS.get(MEASURES.get(column.field or "", "")):
        read_as = f"{read_as} ({f'unit in {column.units.name}' if column.units else column.unit or unit})"
    example = short(as_text(next(iter(section.filled(column, 1).values()), "")))
    return ColumnReading(
        sheet=section.grid.sheet, header=column.name[:1000], read_as=read_as, basis=column.basis, example=example
    )
