"""Which sheets of a workbook are the list, which add to it, and which are passed over."""

from __future__ import annotations

import re
from itertools import combinations, pairwise

from stowline.sheets.grid import Grid, as_text
from stowline.sheets.questions import Question, Unclear
from stowline.sheets.reader.columns import GOODS, classify
from stowline.sheets.reader.context import Context
from stowline.sheets.reader.mapping import Mapping, loosely
from stowline.sheets.reader.names import vehicle_kind
from stowline.sheets.reader.section import Section
from stowline.sheets.words.spelling import fold, plain, words
from stowline.sheets.words.vocabulary import header_terms

_PAGE = re.compile(r"(page|part|seite|teil|pagina|sida|side|sivu|strona|sayfa) ?\d+")


def said_of(grid: Grid, mapping: Mapping) -> str | None:
    return next((said for name, said in mapping.sheets.items() if loosely(name) == loosely(grid.sheet or "")), None)


def choose(sections: list[Section], name: str, context: Context, mapping: Mapping) -> tuple[list[Section], list[Grid]]:
    """The sections to read, with annexes marked, and the sheets that are another voyage's list."""
    sections = sorted(sections, key=lambda s: (_is_of_goods(s), "category" not in s.fields, -len(s.fields)))
    own = [section for section in sections if fold(section.grid.sheet or "") == fold(context.voyage.id)]
    main = (own or sections)[0]
    for section in sections:
        if section is not main:
            _find_bookings(section, main)
    keyed = [
        s for s in sections if s is main or (s.lines and len(s.fields) > 1 and s.fields.keys() & {"id", "references"})
    ]
    lists = [main]
    for section in (section for section in keyed if section is not main):
        section.annex = _is_annex(section, lists, context)
        lists += [] if section.annex else [section]
    others = [s for s in lists if own and s not in own and said_of(s.grid, mapping) != "read"]
    lists = [section for section in lists if section not in others]
    _require_one_list(lists, name, context, mapping)
    _name_ports(lists, context)
    return [section for section in keyed if section not in others], [section.grid for section in others]


def _is_of_goods(section: Section) -> bool:
    return bool(classify(section.grid.sheet or "").terms & {"hazard", "adr"})


def _values(section: Section, *fields: str) -> set[str]:
    columns = [column for field in fields for column in section.fields.get(field, [])]
    return {as_text(cell) for column in columns for cell in section.filled(column, len(section.lines)).values()}


def _find_bookings(section: Section, main: Section) -> None:
    """A column under any header that holds the list's own ids or plates."""
    if section.fields.keys() & {"id", "references"} and not any(
        c.basis == "content" for c in section.fields.get("id", [])
    ):
        return
    for field in ("id", "references"):
        known = _values(main, field)
        for column in section.columns:
            cells = [as_text(cell) for cell in section.filled(column).values()]
            if column.field in (None, "id", "category") and not column.ignored and cells and known.issuperset(cells):
                column.read_as(field)
                section.sort_columns()
                return


def _is_annex(section: Section, lists: list[Section], context: Context) -> bool:
    own = _values(section, "id") or _values(section, "references")
    listed = set().union(*(_values(other, "id", "references") for other in lists))
    has_goods = bool(section.fields.keys() & set(GOODS))
    if "category" in section.fields:
        return has_goods and own <= listed and (_is_of_goods(section) or "class" not in lists[0].fields)
    is_list = context.categories.named(section.grid.sheet or "")[0] or "category" not in lists[0].fields
    return bool(own & listed) or not is_list


def _require_one_list(lists: list[Section], name: str, context: Context, mapping: Mapping) -> None:
    """Sheets for each port or kind of cargo are one list. Those for Monday and Tuesday may be two."""

    def is_part(section: Section) -> bool:
        title = section.grid.sheet or ""
        kind = context.categories.named(title)[0] or vehicle_kind(title) or _PAGE.fullmatch(plain(title))
        return bool(said_of(section.grid, mapping) or context.calls.knows(title) or kind or _is_of_goods(section))

    def differ(one: Section, other: Section) -> bool:
        sides = [(_values(one, field), _values(other, field)) for field in ("load", "discharge", "category")]
        return one.grid is other.grid or is_part(one) or is_part(other) or any(a and b and not a & b for a, b in sides)

    if unclear := {s.grid.sheet: None for pair in combinations(lists, 2) if not differ(*pair) for s in pair}:
        titles = ", ".join(f'"{title}"' for title in unclear)
        remedy = f'Keep one, name it "{context.voyage.id}", or say in a mapping which to read'
        text = f"{name}: sheets {titles} each hold a list. {remedy}."
        raise Unclear(Question(text=text, sheet=next(iter(unclear)), choices=["read", "ignore"]))


def _name_ports(lists: list[Section], context: Context) -> None:
    """From "POL: Hamburg" above the header, and from the names of the sheets."""
    calls = context.calls
    named = {section: calls.meant(section.grid.sheet or "") for section in lists}
    all_named = {call for found in named.values() for call in found}
    for section in lists:
        title = section.grid.sheet or ""
        section.ports = {field: port for field, port in _in_titles(section) if calls.knows(port)}
        missing = [field for field in ("load", "discharge") if field not in (*section.fields, *section.ports)]
        if len(missing) == 2 and (ends := calls.route(title)):
            section.ports |= dict(zip(missing, ends, strict=True))
        elif named[section] and len(title) > 2 and missing:
            terms = {term for word in words(title) for term in header_terms().get(word, ())}
            loads = bool(terms & {"from", "pol", "load"}) or 0 in all_named
            discharges = bool(terms & {"to", "pod", "discharge"}) or len(calls.ids) - 1 in all_named
            side = "load" if loads and not discharges else "discharge" if discharges and not loads else None
            if side in missing or (side is None and len(missing) == 1 and len(lists) > 1):
                section.ports[side or missing[0]] = title
        section.ports = {field: port for field, port in section.ports.items() if field not in section.fields}
        for field, port in section.ports.items():
            context.notes.add(f"The {field} port is taken from the title or the sheet's name", port)
        if "category" not in section.fields and context.categories.named(title)[0]:
            section.category = title


def _in_titles(section: Section) -> list[tuple[str, str]]:
    found = []
    for row in (row for row in section.captions if row < section.row):
        cells = [as_text(cell)[:200] for cell in section.grid.rows[row] if cell != ""]
        parts = [part.strip() for cell in cells for part in re.split("[:,;]", cell) if part.strip()]
        for label, port in pairwise(parts):
            if (field := classify(label).field) in ("load", "discharge"):
                found.append((field or "", port))
    return found
