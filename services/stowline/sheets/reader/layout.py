"""Find the headers in a grid, and which rows below them hold cargo."""

from __future__ import annotations

import re
from collections.abc import Sequence

from stowline.domain import input_limits as most
from stowline.sheets.grid import Cell, Grid, as_text, letters
from stowline.sheets.reader.columns import DETAILS, GOODS, MEASURES, Column, Meaning, classify, tokens
from stowline.sheets.reader.mapping import IGNORE, REMARKS, Mapping, loosely
from stowline.sheets.reader.section import Section, is_blank
from stowline.sheets.units import FACTORS, is_unit
from stowline.sheets.words.spelling import words
from stowline.sheets.words.vocabulary import meanings

HEADER_WITHIN = 50
MOST_SECTIONS = 64
_DITTO = frozenset(('"', "\u3003", "-//-", "ditto", "Ditto", "dito", "idem"))
_NAMING = {"id", "category", "load", "discharge"}


def merit(grid: Grid, mapping: Mapping) -> tuple[int, int]:
    """Of the way in which a text file was split: the fields in its header, and then the cells."""
    row = header_row(grid, mapping)
    return (0, 0) if row is None else (_fields(grid.rows[row], mapping), len(grid.rows[row]))


def header_row(grid: Grid, mapping: Mapping) -> int | None:
    """The first row that names the most fields. Where none names two, the first full row of words."""
    rows = grid.rows[:HEADER_WITHIN]
    counts = [_fields(row, mapping) if _filled(row) > 1 else 0 for row in rows]
    widest = max(map(_filled, rows), default=0)
    wordy = (r for r, row in enumerate(rows[:-1]) if _filled(row) >= max(2, widest - 1) and _is_words(row))
    return counts.index(max(counts)) if max(counts, default=0) >= 2 else next(wordy, None)


def find_sections(grid: Grid, name: str, mapping: Mapping) -> list[Section]:
    """A sheet may hold a second table below the first, such as its dangerous goods."""
    row = header_row(grid, mapping)
    if row is None:
        return []
    place = f'{name}, sheet "{grid.sheet}"' if grid.sheet else name
    heads = _heads(grid, row, mapping)
    sections = []
    for head, end in zip(heads, [*heads[1:], len(grid.rows)], strict=True):
        headers, top, first = _headers(grid, head, mapping)
        width = max(map(len, grid.rows[head:end]))
        section = Section(grid, place, head, _columns(headers + [""] * (width - len(headers)), mapping), end)
        section.captions += [r for r in range(top) if head == heads[0] and grid.rows[r]]
        _units_above(section)
        _replace_values(section, range(first, end), mapping)
        section.sort_columns()
        _sort_rows(section, range(first, end), grid.rows[top:first])
        sections.append(section)
    return sections


def _filled(row: Sequence[Cell]) -> int:
    return len(row) - row.count("")


def _is_words(row: Sequence[Cell]) -> bool:
    return all(isinstance(cell, str) and not re.search(r"^\d|\d\d|^[A-Z]+-?\d$", cell) for cell in row)


def _said(header: str, mapping: Mapping) -> str | None:
    return next((said for name, said in mapping.columns.items() if loosely(name) == loosely(header)), None)


def _meaning(header: str, mapping: Mapping) -> Meaning:
    return classify(_said(header, mapping) or header) if mapping.columns else classify(header)


def _fields(row: Sequence[Cell], mapping: Mapping) -> int:
    named = [cell for cell in row if isinstance(cell, str) and cell]
    return len(
        {_meaning(cell, mapping).field for cell in named} - {None, *DETAILS}
    )  # A cell may say "marine pollutant".


def _heads(grid: Grid, best: int, mapping: Mapping) -> list[int]:
    """Another header stands after an empty row or a title, and names a booking or a unit."""
    rows, heads = grid.rows, [best]
    for r, row in enumerate(rows):
        if row and abs(r - best) > 1 and (r == 0 or _filled(rows[r - 1]) < 2) and _filled(row) > 1 and _is_words(row):
            fields = [_meaning(as_text(cell), mapping).field for cell in row if cell != ""]
            known = len(fields) - fields.count(None)
            if row != rows[best] and {"id", "references"} & set(fields) and known > 1 and 2 * known > len(fields):
                heads.append(r)
    return sorted(heads[: MOST_SECTIONS + 1])


def _headers(grid: Grid, row: int, mapping: Mapping) -> tuple[list[str], int, int]:
    """Each column's header, the first row of the header and the first row below it. A header may take two rows."""
    own = [as_text(cell) for cell in grid.rows[row]]
    below = [as_text(cell) for cell in grid.rows[row + 1]] if row + 1 < len(grid.rows) else []
    if _continues(own, below):
        return _joined(own, below, mapping, lower_first=False), row, row + 2
    above = [as_text(cell) for cell in grid.rows[row - 1]] if row else []
    if _filled(above) > 1 and _is_words(above) and not any(cell.endswith(":") for cell in above):
        return _joined(above, own, mapping, lower_first=True), row - 1, row + 1
    return own, row, row + 1


def _continues(header: list[str], below: list[str]) -> bool:
    """A row of units, or of the parts of a group: "L", "W" and "H" under "Dimensions"."""
    new = {c: cell for c, cell in enumerate(below) if cell and (c >= len(header) or cell != header[c])}
    if not new or any(re.match(r"\d", cell) for cell in new.values()):
        return False
    units = [c for c, cell in new.items() if is_unit("".join(tokens(cell)))]
    if any(c < len(header) and classify(header[c]).field in MEASURES for c in units):
        return True
    is_full = len(new) == _filled(header) == len(header)
    if is_full and sum(bool(classify(cell).field) for cell in new.values()) < 2:
        return False  # A booking whose few words happen to be known. The header in a second language names fields.
    return (
        len(new) > 1 and all(c in units or classify(cell).terms - {"?"} for c, cell in new.items()) and _is_words(below)
    )


def _joined(upper: list[str], lower: list[str], mapping: Mapping, *, lower_first: bool) -> list[str]:
    found, group = [], ""
    for c in range(max(len(upper), len(lower))):
        over, under = (row[c] if c < len(row) else "" for row in (upper, lower))
        group = over or group
        both = f"{group} {under}".strip()
        if not under or over == under:
            found.append(over)
        elif is_unit("".join(tokens(under))) and not lower_first:
            is_repeated = tokens(over)[-1:] == tokens(under)
            found.append(over if is_repeated else f"{over} ({under.strip('()[]')})" if over else under)
        elif _meaning(both, mapping).field or "part" in classify(over).terms:  # "l" under "Engine size" is no length.
            found.append(both)
        elif lower_first or _meaning(under, mapping).field:
            found.append(under)
        else:
            found.append(over if classify(over).field and classify(over).field not in MEASURES else both)
    return found


def _columns(headers: list[str], mapping: Mapping) -> list[Column]:
    columns = []
    for index, header in enumerate(headers):
        said = _said(header or f"column {letters(index)}", mapping)
        # In French, "L" is the length and "l" the width.
        is_width = re.match(r"l\b", header) and any(re.match(r"L\b", other) for other in headers)
        found = classify(said or (f"width{header[1:]}" if is_width else header))
        column = Column(index, header, found.field, found.rank, found.unit, found)
        if said:
            column.basis, column.ignored = "mapping", said == IGNORE
            column.rank = -1 if said != REMARKS and found.field not in MEASURES else found.rank
        columns.append(column)
    return columns


def _units_above(section: Section) -> None:
    """The unit in a group's name, as in "Dimensions (cm)" over length, width and height."""
    rows = section.grid.rows
    for r in (section.row, section.row - 1) if section.row else (0,):
        unit = ""
        for column in section.columns:
            if (cell := section.grid.cell(r, column.index)) != "":
                is_group = r < section.row or (cell != column.header and rows[r + 1 :])
                unit = "".join(tokens(as_text(cell))[-1:]) if is_group else ""
            if (
                not column.unit
                and unit in FACTORS[MEASURES.get(column.field or "", "count")]
                and column.field != "count"
            ):
                column.unit = unit if column.field in MEASURES else None


def _replace_values(section: Section, span: range, mapping: Mapping) -> None:
    given = {loosely(name): values for name, values in mapping.values.items()}
    for column in section.columns:
        if values := {loosely(old): new for old, new in given.get(loosely(column.name), {}).items()}:
            for row in section.grid.rows[span.start : span.stop]:
                if isinstance(row, list) and column.index < len(row):
                    row[column.index] = values.get(loosely(as_text(row[column.index])), row[column.index])


def _sort_rows(section: Section, span: range, header: list[Sequence[Cell]]) -> None:
    """Leaves out empty rows, totals, headers repeated at page breaks, and remarks below the table."""
    rows = section.grid.rows
    for r in span:
        if _filled(rows[r]) and rows[r] not in header:
            (section.totals if _is_total(section, rows[r]) else section.lines).append(r)
    while section.lines and _is_remark(section, rows[section.lines[-1]]):
        section.captions.append(section.lines.pop())
    for above, r in zip(section.lines, section.lines[1:], strict=False):
        if isinstance(row := rows[r], list) and not _DITTO.isdisjoint(row):
            row[:] = [
                _same(section.grid.cell(above, c), cell) if cell in _DITTO else cell for c, cell in enumerate(row)
            ]


def _same(above: Cell, ditto: Cell) -> Cell:
    return ditto if isinstance(above, str) and len(above) > most.TEXT else above


def _given(section: Section, cells: Sequence[Cell]) -> set[str]:
    return {c.field for c in section.columns if c.field and c.index < len(cells) and not is_blank(cells[c.index])}


def _is_total(section: Section, cells: Sequence[Cell]) -> bool:
    """A booking may be called "Total 1", but then it names its category and ports."""
    text = next((cell for cell in cells if isinstance(cell, str) and cell), "")
    said = words(text[:40])
    if not said or not (said[0] in meanings("row") or "".join(said[:2]) in meanings("row")):
        return False
    naming = _NAMING & section.fields.keys()
    return len(naming & _given(section, cells)) <= min(2, max(1, len(naming) - 1))


def _is_remark(section: Section, cells: Sequence[Cell]) -> bool:
    """Sums with no label, or a sentence in one cell."""
    said, given = [cell for cell in cells if cell != ""], _given(section, cells)
    if (
        len(said) == 1
        and isinstance(said[0], str)
        and not given & set(GOODS)
        and re.search(r"\w{3}\S* \S|^[#`*]", said[0])
    ):
        return not re.search("[;,\t].*[;,\t].*[;,\t]|[;,\t]\\S*[;,\t]", said[0])
    return bool(section.fields.keys() & {"id", "references"}) and given <= {*MEASURES, "packages"}
