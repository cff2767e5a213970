"""Settle what each column holds by looking at its cells."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from difflib import get_close_matches
from itertools import pairwise

from stowline.sheets.grid import as_text
from stowline.sheets.numbers import decimal_mark, has_unit, is_number, split_sizes
from stowline.sheets.reader.columns import (
    LONGEST_HEADER,
    MEASURES,
    SIZES,
    WEIGHTS,
    Column,
    classify,
    label,
    language_of,
    tokens,
)
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.goods_columns import settle_goods_columns
from stowline.sheets.reader.notation import is_class, is_un_number
from stowline.sheets.reader.remarks import find
from stowline.sheets.reader.section import Section
from stowline.sheets.reader.status import read_status
from stowline.sheets.reader.substances import names_contents
from stowline.sheets.reader.tags import is_cooling
from stowline.sheets.reader.vehicles import is_vehicle_table, pass_over_specifications
from stowline.sheets.units import FACTORS, USUAL, Measure, unit_key
from stowline.sheets.words.spelling import key
from stowline.sheets.words.vocabulary import header_words, letters_in, meaning, meanings

_VIN = re.compile(r"(?=.*[A-Z])[A-HJ-NPR-Z\d]{13}\d{4}")
_UNIT_FIELDS: dict[Measure, str] = {"weight": "weight unit", "length": "size unit"}
_YES_OR_NO = ("contracted", "cancelled", "closed", "reefer", "electric", "oversize", "class")
_PLAIN_REFERENCE = ({"ref"}, {"ref", "no"})


def settle_columns(section: Section, context: Context, decimal: str | None) -> None:
    _spell_out_letters(section)
    _spell_out_formats(section)
    cells = {column: [as_text(cell) for cell in section.filled(column).values()] for column in section.columns}
    section.columns = [column for column in section.columns if column.header or cells[column]]
    judged = {column: cells[column] for column in section.columns if column.basis != "mapping"}
    first = settle_goods_columns, pass_over_specifications, _check_headers, _find_units, _find_reefers
    for step in (*first, _find_words, _find_ports, _find_id, _find_un_numbers):
        step(section, judged, context)
        section.sort_columns()
    _attach_units(section, cells)
    figures = [column for column in section.columns if column.field in MEASURES]
    parts = {
        c: [part for cell in cells[c] for part in split_sizes(cell)] if c.field == "sizes" else cells[c]
        for c in figures
    }
    typed = {c: parts[c] if any(isinstance(cell, str) for cell in section.filled(c).values()) else [] for c in figures}
    everywhere = decimal_mark(cell for column in typed.values() for cell in column)
    for column in figures:
        column.mark = decimal or decimal_mark(typed[column]) or everywhere


def _spell_out_letters(section: Section) -> None:
    letters = letters_in(language_of([column.header for column in section.columns]))
    for column in (column for column in section.columns if letters and column.field in _YES_OR_NO):
        for line, cell in section.filled(column, len(section.lines)).items():
            if isinstance(row := section.grid.rows[line], list) and len(text := as_text(cell)) == 1:
                row[column.index] = letters.get(key(text), cell)


def _spell_out_formats(section: Section) -> None:
    """A number is read with the words that its format shows, where they matter. A measure takes only the unit."""
    for line in (line for line in section.lines if line in section.grid.formats):
        cells, formats = section.grid.rows[line], section.grid.formats[line]
        for column in (column for column in section.columns if column.index in formats):
            if isinstance(cells, list) and isinstance(number := cells[column.index], float):
                shown = formats[column.index].shown(number)
                is_worded = column.field in ("temperature", "reefer", "flashpoint", "max_gradient", "packages")
                if is_worded or (column.field in (None, "count") and (find(shown) or names_contents(shown))):
                    cells[column.index] = shown


def require_known_units(section: Section) -> None:
    for column in section.columns:
        measure = MEASURES.get(column.field or "")
        if measure and column.unit and column.unit not in FACTORS[measure]:
            raise section.error(
                section.row, column, f'"{column.unit}" is not a unit of {measure}. Use {USUAL[measure]}'
            )


def require_clear_header(section: Section) -> None:
    for field in ("id", "count"):
        for first, other in pairwise(section.fields.get(field, [])):
            if other.rank == first.rank and section.filled(other) != section.filled(first):
                cause = f"{first} already gives the {label(field)}. Rename or remove one"
                raise section.error(section.row, other, cause)
    for column in section.unread:
        if column.basis == "header" and section.filled(column, 1) and (like := _resembles(column, section)):
            units = f", with its unit ({USUAL[MEASURES[like]]})" if MEASURES.get(like) in ("length", "weight") else ""
            cause = f'this header is not known. If it is the {label(like)}, name it "{label(like)}"{units}'
            raise section.error(section.row, column, f"{cause}; if not, have the column ignored")


def _resembles(column: Column, section: Section) -> str | None:
    """A field that the list lacks, and that this header may be a slip for."""
    terms = column.meaning.terms
    is_counted = "count" in section.fields or section.annex or section.of_substances or is_vehicle_table(section)
    if "count" in terms and "other" not in terms and not is_counted:
        return "count"
    if "?" in terms and not terms & {"other", "max", "axle"} and not section.annex and not section.of_substances:
        given = {*section.fields, *(SIZES if "sizes" in section.fields else ())}
        given |= {"weight"} if given & set(WEIGHTS) else set()
        if field := next((field for field in (*SIZES, "weight") if field in terms and field not in given), None):
            return field if any(map(is_number, section.filled(column).values())) else None
    word = "".join(word for word in tokens(column.header) if word != column.unit)
    near = (
        get_close_matches(word, [name for name in header_words("en") if len(name) > 4], 1, 0.82)
        if terms == {"?"}
        else []
    )
    field = classify(near[0]).field if near else None
    return field if field and not {field, f"total {field}"} & section.fields.keys() else None


def _share(cells: list[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(cell)) for cell in cells) / len(cells) if cells else 0


def _is_open(column: Column) -> bool:
    """Its header neither names a field nor says that it is of no concern."""
    return not column.field and not column.meaning.terms & {"other", "model", "remarks", "max", "axle"}


def _check_headers(section: Section, judged: dict[Column, list[str]], context: Context) -> None:
    """ "Carga" over "bobinas" is no port, "Class" over "car" no hazard, and "Vehicle" over "Golf" no category."""

    def is_category(cell: str) -> bool:
        return bool(context.categories.named(cell)[0])

    fits: dict[str, Callable[[str], object]] = {"load": context.calls.knows, "discharge": context.calls.knows}
    fits |= {"route": context.calls.route, "category": is_category}
    fits |= dict.fromkeys(MEASURES, lambda cell: re.match(r"\W*\d", cell))
    sized = "sizes" in section.fields or section.fields.keys() >= set(SIZES)
    for column, cells in judged.items():
        if column.field == "class" and column.meaning.terms == {"class"} and _share(cells, is_category) > 0.5:
            column.read_as("category")
        elif column.field == "class" and any(map(is_class, cells)):  # "ADR" may head classes, or a yes or no
            column.meaning = replace(column.meaning, terms=column.meaning.terms | {"class"})
        elif column.field == "sizes" and key(column.header) == "masse" and _share(cells, is_number) == 1:
            column.read_as("weight", 2)  # and not "Maße"
        elif column.field in fits and not _share(cells, test := fits[column.field]):
            rivals = column.field not in MEASURES and any(
                other.field in (None, column.field) and _share(others, test) > 0.5 for other, others in judged.items()
            )
            replaced = bool(cells) and column.field == "category" and (sized or rivals)
            answers = column.field in MEASURES and _share(cells, lambda cell: meaning("answer", cell)) == 1  # VGM: Y
            if replaced or answers or not column.meaning.sure or column.field == "route" or _is_worded(column, cells):
                column.read_as(None)
        elif column.field == "oversize" and any(is_number(cell) and cell not in "01" for cell in cells):
            column.read_as(None)


def _is_worded(column: Column, cells: list[str]) -> bool:
    """A "Size" of "large"."""
    return column.field == "sizes" and bool(cells) and not any(re.search(r"\d", cell) for cell in cells)


def _find_units(section: Section, judged: dict[Column, list[str]], _: Context) -> None:
    for column, cells in judged.items():
        if _is_open(column) or column.field in ("unit", "count"):
            for measure, field in _UNIT_FIELDS.items():
                figures = [other for other in section.columns if MEASURES.get(other.field or "") == measure]
                if figures and cells and 2 * sum(unit_key(cell) in FACTORS[measure] for cell in cells) >= len(cells):
                    column.read_as(field)
                    break


def _attach_units(section: Section, cells: dict[Column, list[str]]) -> None:
    """A figure takes the nearest column of units to its right, or else to its left."""
    for column in section.columns:
        kind = _UNIT_FIELDS.get(MEASURES.get(column.field or "", "count"))
        givers = section.fields.get(kind or "", [])
        if kind and not givers and not column.unit and not all(map(has_unit, cells[column])):
            givers = [giver for giver in section.fields.get("unit", []) if giver.index == column.index + 1]
        if column.unit:
            givers = [giver for giver in givers if giver.index == column.index + 1]
        if givers:
            column.units = min(givers, key=lambda giver: (giver.index < column.index, abs(giver.index - column.index)))


def _find_reefers(section: Section, judged: dict[Column, list[str]], _: Context) -> None:
    """Under a header that speaks of cooling among other words: "Reefer socket wanted", "Temp. during voyage"."""
    for column, cells in judged.items():
        terms = column.meaning.terms
        if column.field or terms & {"declared", "part", "no", "id", "remarks", "model"}:
            continue
        has_stem = any(word.startswith(tuple(meanings("cold"))) for word in tokens(column.header[:LONGEST_HEADER]))
        if (has_stem or terms & {"reefer", "temperature", "celsius"}) and _share(cells, is_cooling) >= 0.5:
            column.read_as("temperature" if terms & {"temperature", "celsius"} else "reefer")
        elif "power" in terms and _share(cells, lambda cell: meaning("answer", cell)) == 1:
            column.read_as("reefer")


def _find_words(section: Section, judged: dict[Column, list[str]], context: Context) -> None:
    def is_sizes(cell: str) -> bool:
        return len(parts := split_sizes(cell)) == 3 and "/" not in cell and all(re.match(r"\d", part) for part in parts)

    for column, cells in judged.items():
        if column.field or "remarks" in column.meaning.terms:
            continue
        worded = [cell for cell in cells if len(cell) > 2]
        terms, is_answered = column.meaning.terms, _share(cells, lambda cell: meaning("answer", cell)) == 1
        telling = "status" in terms or any(
            read_status(cell) == "cancelled" or meaning("booked", cell) for cell in worded
        )
        tests: list[tuple[str, bool]] = [
            ("category", _share(cells, lambda cell: context.categories.named(cell)[0]) > 0.5),
            ("references", _share(cells, _VIN.fullmatch) == 1),
            ("status", _share(cells, read_status) >= 0.5 and telling),
            ("fuel", len(worded) == len(cells) and _share(cells, lambda cell: meaning("fuel", cell)) > 0.5),
            ("sizes", _share(cells, is_sizes) == 1 and terms <= {"?", "filler", "sizes"}),
            *((field, field in terms and is_answered) for field in ("electric", "cancelled")),
            ("route", _share(cells, context.calls.route) == 1),
        ]
        is_electric = "declared" not in terms and any(meaning("fuel", cell) == "electric" for cell in cells)  # "Engine"
        tests = [test for test in tests if _is_open(column) or (test[0] == "fuel" and is_electric)]
        if field := next((field for field, holds in tests if holds and field not in section.fields), None):
            column.read_as(field)
            section.sort_columns()


def _find_ports(section: Section, judged: dict[Column, list[str]], context: Context) -> None:
    """Of two columns of ports, the one whose calls come first is where the cargo loads."""
    calls = context.calls

    def is_port(cell: str) -> bool:
        return len(cell) > 2 and calls.knows(cell)

    found = [column for column, cells in judged.items() if _is_open(column) and _share(cells, is_port) > 0.5]
    missing = [field for field in ("load", "discharge") if field not in section.fields]
    if len(found) == len(missing) == 2:
        one, other = ({line: calls.meant(as_text(cell)) for line, cell in section.filled(c).items()} for c in found)
        pairs = [(one[line], other[line]) for line in one if one[line] and other.get(line)]
        forward, backward = all(min(a) < max(b) for a, b in pairs), all(min(b) < max(a) for a, b in pairs)
        if forward != backward:  # On a round trip, both may be possible.
            for column, field in zip(found if forward else found[::-1], missing, strict=True):
                column.read_as(field)
    elif len(found) == len(missing) == 1:
        found[0].read_as(missing[0])


def _find_id(section: Section, judged: dict[Column, list[str]], context: Context) -> None:
    """A "reference" is the booking's where nothing else names the booking, and otherwise the unit's."""
    for column, cells in () if "references" in section.fields else judged.items():
        is_plates = _share(cells, lambda cell: cell not in context.bookings and context.owner(cell)) > 0.5
        if _is_open(column) and is_plates and not any(map(is_number, cells)):  # under "Trailer", or "Marks"
            column.read_as("references")
            section.sort_columns()
            break
    if ids := section.fields.get("id"):
        for column in ids:  # The others are other systems' ids.
            column.field = column.field if column.rank == ids[0].rank else None
        return
    for column in section.fields.get("references", []):
        if column.meaning.terms in _PLAIN_REFERENCE and column in judged:
            column.field = "id"
            return
    for column, cells in judged.items():
        named = (
            len(cells) and not any(map(is_number, cells)) and _share(cells, lambda cell: re.search(r"\d", cell)) == 1
        )
        leads = column is section.columns[0] and "references" not in section.fields and named and _is_open(column)
        if not column.field and (leads or (named and _share(cells, context.bookings.get) > 0.5)):
            column.read_as("id")
            return


def _find_un_numbers(section: Section, judged: dict[Column, list[str]], _: Context) -> None:
    """Four digits in just the rows that have a class."""
    if "un_number" in section.fields or "class" not in section.fields:
        return
    classed = {line for line, cell in section.filled(section.fields["class"][0]).items() if is_class(as_text(cell))}
    for column, cells in judged.items():
        if _is_open(column) and not column.unit and _share(cells, is_un_number) == 1:
            marked = all(not is_number(cell) for cell in cells) or len(classed) < len(section.lines)
            if marked and section.filled(column).keys() == classed:
                column.read_as("un_number")
                return
