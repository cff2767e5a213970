"""Find a cargo list's header, and say what each column holds."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace
from difflib import get_close_matches

from stowline.domain.base import InputError
from stowline.sheets.grid import Cell, Grid
from stowline.sheets.units import FACTORS, USUAL, Measure, is_unit

HEADER_WITHIN = 50

# Where a list has two names for one field, the earlier here is read, unless they stand in one group.
_NAMES = {
    "id": "id, booking, booking id, booking no, booking ref, booking reference, bkg, bkg no, bkg ref, bk no"
    "; reservation, reservation no, order no, order, consignment, consignment no, bl, bl no, shipment, shipment id",
    "category": "category, cat, cargo category, vehicle category; cargo type, vehicle type, unit type, equipment type"
    ", vehicle class; type, kind; cargo, vehicle, equipment",
    "load": "load, load call; pol, load port, loading port, port of loading, port of load, loading, loads at, from"
    ", from port, departure port; origin, origin port",
    "discharge": "discharge, discharge call; pod, discharge port, port of discharge, discharging port, disch"
    ", disch port, unload, unloading port, to, to port, arrival port; destination, dest, destination port",
    "count": "count, qty, quantity, units, no of units, unit count, pcs, pieces, no of vehicles, vehicles",
    "contracted": "contracted, contract, contract cargo, is contracted, mandatory, must go, firm, guaranteed",
    "cancelled": "cancelled, canceled, is cancelled",
    "references": "references, reference; plate, plates, plate no, licence plate, license plate, no plate, registration"
    ", registration no, reg, reg no; trailer no, trailer id, unit no, unit id, unit ref, equipment no"
    "; vin, vins, vin no, chassis, chassis no; ref, ref no",
    "length": "length, len, l, loa, unit length, overall length, vehicle length",
    "width": "width, w, wid, breadth, beam, b, unit width, overall width, vehicle width",
    "height": "height, h, hgt, ht, unit height, overall height, vehicle height",
    "weight": "vgm, verified gross mass; weight, wt, wgt, mass, gross weight, gross wt, gross mass, gross, gw"
    ", unit weight, vehicle weight",
    "revenue": "revenue, net revenue, unit revenue; fare, freight, freight rate, rate, price, unit price, tariff",
    "total weight": "total weight, total gross weight, weight total",
    "total revenue": "total revenue, total fare, total freight, total price, revenue total",
    "side_clearance": "side clearance",
    "end_clearance": "end clearance",
    "vcg": "vcg",
    "lcg": "lcg",
    "pressure": "pressure, deck pressure",
    "tags": "tags, tag",
    "class": "dg class, imdg class, imo class, hazard class, hazmat class, adr class, dangerous goods class"
    "; dangerous goods, imdg, imo, dg, hazmat, hazardous; class",
    "un_number": "un no, un, unno, undg, undg no, un code",
    "subsidiary": "subsidiary, subsidiary risk, subsidiary risks, subsidiary hazard, subsidiary class, sub risk",
    "stowage": "stowage, dg stowage",
    "closed": "closed, closed unit, closed ctu",
    "status": "status, booking status",
    "voyage": "voyage id; voyage, voyage no, voy",
}
MEASURES: dict[str, Measure] = {
    **dict.fromkeys(("length", "width", "height", "side_clearance", "end_clearance", "vcg", "lcg"), "length"),
    **dict.fromkeys(("weight", "total weight"), "weight"),
    **dict.fromkeys(("revenue", "total revenue"), "money"),
    "pressure": "pressure",
    "count": "count",
}
# Passing over a column with one of these words would quietly plan with the category's figure instead.
_WEIGHTY = {"weight": "weight", "length": "length", "width": "width", "height": "height", "amount": "count"}
_WEIGHTY |= {"qty": "count", "quantity": "count", "imdg": "class", "hazard": "class", "dg": "class"}


def fold(text: str) -> str:
    """For comparing words without regard to case or to full-width forms."""
    return unicodedata.normalize("NFKC", text).casefold()


def _words(header: str) -> list[str]:
    text = re.sub(r"(?:per|/) ?(?:unit|vehicle)\b|\beach\b", " ", fold(header).replace("_", " ")).replace("#", " no ")
    words = re.findall(r"[a-z]+/(?:m2|sqm)|[^\W_]+|[€$£¥₩]", text)
    return ["no" if word in ("number", "nr", "num", "nbr") else word for word in words]


_KNOWN = {
    name.replace(" ", ""): (field, rank)
    for field, groups in _NAMES.items()
    for rank, group in enumerate(groups.split("; "))
    for name in group.split(", ")
}


@dataclass(frozen=True, slots=True)
class Column:
    index: int
    header: str
    field: str | None = None
    rank: int = 0
    unit: str | None = None

    def __str__(self) -> str:
        high, low = divmod(self.index, 26)
        return f'column {chr(64 + high) if high else ""}{chr(65 + low)} ("{self.header}")'


@dataclass(frozen=True, slots=True)
class Header:
    grid: Grid
    place: str
    """The file and sheet, for messages."""
    row: int
    first_row: int
    columns: dict[str, Column]
    ignored: list[str]

    def error(self, row: int, column: Column | None, cause: str) -> InputError:
        return InputError(f"{self.place}, row {row + 1}{f', {column}' if column else ''}: {cause}.")


def find_header(grids: list[Grid], name: str, voyage_id: str) -> Header:
    found = [(grid, *_best_row(grid)) for grid in grids]
    found = sorted((entry for entry in found if entry[2] >= 2), key=lambda entry: -entry[2])
    if not found:
        raise InputError(
            f"{name}: none of the first {HEADER_WITHIN} rows is a header. Name the columns, for example: "
            "booking, category, load, discharge, count."
        )
    lists = [entry for entry in found if entry[0].sheet and entry[2] >= min(4, found[0][2])]
    if len(lists) > 1:
        found = [entry for entry in lists if fold(entry[0].sheet or "") == fold(voyage_id)]
        if not found:
            sheets = ", ".join(f'"{entry[0].sheet}"' for entry in lists)
            raise InputError(f'{name}: sheets {sheets} each hold a list. Keep one, or name it "{voyage_id}".')
    grid, row, _ = found[0]
    return _read_header(Header(grid, f'{name}, sheet "{grid.sheet}"' if grid.sheet else name, row, row + 1, {}, []))


def _best_row(grid: Grid) -> tuple[int, int]:
    """The first row that names the most fields, and how many."""
    counts = [len({column.field for column in _columns(row)} - {None}) for row in grid.rows[:HEADER_WITHIN]]
    return (counts.index(max(counts)), max(counts)) if counts else (0, 0)


def _columns(row: list[Cell]) -> list[Column]:
    return [_column(index, cell) for index, cell in enumerate(row) if isinstance(cell, str) and cell]


def _column(index: int, header: str) -> Column:
    words = _words(header)
    if known := _KNOWN.get("".join(words)):
        return Column(index, header, *known)
    if len(words) > 1 and is_unit(words[-1]):
        name = words[:-2] if words[-2] == "in" else words[:-1]
        if (known := _KNOWN.get("".join(name))) and known[0] in MEASURES:
            return Column(index, header, *known, unit=words[-1])
    currency = re.fullmatch(r"(.*)[(\[][A-Z]{3}[)\]]", header)
    if currency and (known := _KNOWN.get("".join(_words(currency[1])))) and MEASURES.get(known[0]) == "money":
        return Column(index, header, *known)
    if len(words) == 1:
        joined = [(words[0][:-n], words[0][-n:]) for n in (3, 2, 1)]  # WeightKg
        for stem, unit in joined:
            if len(stem) > 3 and stem in MEASURES and unit in FACTORS[MEASURES[stem]]:
                return Column(index, header, *_KNOWN[stem], unit=unit)
        if words[0] in ("kg", "kgs", "kilos", "tonnes", "tons"):
            return Column(index, header, "weight", 2, words[0])
    # A remark in brackets, as in "Contracted (Y/N)". Beside a measure it could be a unit, so there it is not dropped.
    if (known := _KNOWN.get("".join(_words(re.sub(r"[(\[].*", "", header))))) and known[0] not in MEASURES:
        return Column(index, header, *known)
    return Column(index, header)


def _read_header(header: Header) -> Header:
    columns = _with_id(_columns(header.grid.rows[header.row]))
    below = header.grid.rows[header.row + 1] if header.row + 1 < len(header.grid.rows) else []
    units = _units_row(below, columns)
    above = _units_above(header)
    for column in sorted(columns, key=lambda column: column.rank):
        column = replace(column, unit=column.unit or units.get(column.index) or _fitting(column, above))
        rival = header.columns.get(column.field or "")
        if column.field is None or (rival and rival.rank < column.rank):
            header.ignored.append(column.header)
        elif rival:
            raise header.error(header.row, column, f"{rival} already gives the {column.field}. Rename or remove one")
        else:
            _require_unit(header, column)
            header.columns[column.field] = column
    for column in columns:
        if column.field is None:
            _require_harmless(header, column)
    return replace(header, first_row=header.row + 2) if units else header


def _with_id(columns: list[Column]) -> list[Column]:
    """A "reference" is the booking's where nothing else names the booking, and otherwise the unit's."""
    if any(column.field == "id" for column in columns):
        return columns
    plain = ("ref", "refno", "reference")
    return [replace(column, field="id") if "".join(_words(column.header)) in plain else column for column in columns]


def _units_row(row: list[Cell], columns: list[Column]) -> dict[int, str]:
    """By column, the units of a row that holds nothing else. A header merged over both rows repeats in it."""
    own = {column.index: column.header for column in columns}
    said = {i: "".join(_words(str(cell))) for i, cell in enumerate(row) if cell != own.get(i)}
    units = {index: word for index, word in said.items() if is_unit(word)}
    measured = {column.index for column in columns if column.field in MEASURES}
    return units if units.keys() & measured and not any(re.match(r"\d", word) for word in said.values()) else {}


def _units_above(header: Header) -> dict[int, str]:
    """By column, the unit in a group's name, as in "Dimensions (cm)" over length, width and height."""
    found, unit = {}, ""
    row = header.grid.rows[header.row - 1] if header.row else []
    for index in range(len(header.grid.rows[header.row])):
        if index < len(row) and row[index] != "":
            unit = "".join(_words(str(row[index]))[-1:])
        found[index] = unit
    return found


def _fitting(column: Column, units: dict[int, str]) -> str | None:
    unit = units.get(column.index)
    return unit if column.field in MEASURES and unit in FACTORS[MEASURES[column.field]] else None


def _require_unit(header: Header, column: Column) -> None:
    measure = MEASURES.get(column.field or "")
    if measure and column.unit and column.unit not in FACTORS[measure]:
        raise header.error(header.row, column, f'"{column.unit}" is not a unit of {measure}. Use {USUAL[measure]}')


def _require_harmless(header: Header, column: Column) -> None:
    """Refuse an unknown column that looks like a field which the list does not otherwise give."""
    words = [word for word in _words(column.header) if not is_unit(word)]
    near = get_close_matches("".join(words), [name for name in _KNOWN if len(name) > 4], cutoff=0.82)
    near = [name for name in near if name != "count" or words not in (["country"], ["account"], ["county"])]
    near = [name for name in near if not name.startswith("contract") or words != ["contact"]]
    for field in [_KNOWN[name][0] for name in near[:1]] + [_WEIGHTY[word] for word in words if word in _WEIGHTY]:
        if field not in header.columns and f"total {field}" not in header.columns:
            units = f", with its unit ({USUAL[MEASURES[field]]})" if MEASURES.get(field) in ("length", "weight") else ""
            raise header.error(
                header.row,
                column,
                f'this header is not known. If it is the {field}, name it "{field}"{units}; if not, remove the column',
            )
