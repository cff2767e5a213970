"""Settle by their cells which columns are about dangerous goods, and what each says of them."""

from __future__ import annotations

import re

from stowline.sheets.reader.adr import is_code
from stowline.sheets.reader.columns import DETAILS, Column
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.declaration import read_declarations
from stowline.sheets.reader.details import stowage_category
from stowline.sheets.reader.notation import hazards_in_words, is_class, labels_in
from stowline.sheets.reader.section import Section
from stowline.sheets.reader.substances import is_package
from stowline.sheets.words.vocabulary import meaning

_LONGEST = 2_000


def settle_goods_columns(section: Section, judged: dict[Column, list[str]], context: Context) -> None:
    said = {column: [cell for cell in cells if meaning("answer", cell) != "no"] for column, cells in judged.items()}
    for column, cells in said.items():
        if column.field == "labels":
            _check_labels(section, column, cells)
        elif cells and _holds_declarations(section, column, cells):
            column.read_as("class", 1)
    section.sort_columns()
    if section.fields.keys().isdisjoint(("class", "un_number", "labels")):
        for column in judged:
            if column.field in (*DETAILS, "goods weight", "adr code"):
                column.pass_over()
        return
    for column, cells in ((column, cells) for column, cells in said.items() if cells):
        terms = column.meaning.terms
        is_beside_class = any(other is not column for other in section.fields.get("class", ()))
        if column.field in (None, "class") and is_beside_class and _holds_codes(column, cells):
            column.read_as("adr code")
            section.sort_columns()
        elif not column.field and "label" in terms and "other" not in terms and any(map(is_class, cells)):
            column.read_as("labels")
        elif not column.field and "stowage" in terms and "other" not in terms and all(map(stowage_category, cells)):
            column.read_as("stowage_category")
        is_open = column.field in (None, "category") and not terms & {"other", "remarks", "cargo"}
        if is_open and all(len(c) < 30 and is_package(c) and not context.categories.named(c)[0] for c in cells):
            column.read_as("packages")


def _check_labels(section: Section, column: Column, cells: list[str]) -> None:
    """ "Placards" may head a yes or no, and "Label" a bar code."""
    is_of_goods = "hazard" in column.meaning.terms
    if cells and all(meaning("answer", cell) for cell in cells) and not any(map(labels_in, cells)):
        column.read_as("class" if is_of_goods else None, 1)
    elif not any(is_class(cell) or hazards_in_words(cell) for cell in cells):
        has_numbers = any(map(labels_in, cells)) and all(len(cell) < 30 for cell in cells)
        classed = set().union(*(section.filled(other) for other in section.fields.get("class", ())))
        if not (has_numbers and section.filled(column).keys() <= classed):
            column.pass_over()


def _holds_declarations(section: Section, column: Column, cells: list[str]) -> bool:
    """Under "DG description" or "Proper shipping name", the whole of what a transport document says."""
    is_headed = column.field == "name" or (not column.field and column.meaning.terms & {"hazard", "adr", "un"})
    if not column.field and not column.meaning.terms & {"other", "model"}:  # under "Description", only the full form
        is_headed = is_headed or all(re.match(r"UN ?\d{4}, [^,]+,.*\d", cell) for cell in cells)
    has_classes = any("class" in other.meaning.terms for other in section.fields.get("class", ()))
    is_needed = not has_classes or column.field == "name"
    return bool(is_headed) and is_needed and all(len(c) <= _LONGEST and read_declarations(c) for c in cells)


def _holds_codes(column: Column, cells: list[str]) -> bool:
    terms = column.meaning.terms
    is_headed = terms == {"no"} or (terms & {"class", "adr", "hazard"} and "other" not in terms)
    is_explosive = column.field == "class" and all(cell.startswith("1.") for cell in cells)
    return bool(is_headed) and not is_explosive and all(map(is_code, cells))
