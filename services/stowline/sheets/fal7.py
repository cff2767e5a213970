"""The dangerous goods manifest for a port, with the columns of IMO FAL form 7 in their order."""

from __future__ import annotations

from collections.abc import Sequence

from stowline.sheets.export import Table, Value
from stowline.stowage.results.manifest import ManifestRow

HEADER = ["Stowage position", "Reference number", "Marks and numbers", "UN number", "Proper shipping name"]
HEADER += ["Class (subsidiary)", "Packing group", "Additional information", "Number and kind of packages"]
HEADER += ["Net mass (kg)", "EmS", "From", "To"]
_NEEDED = {"un_number": "UN number", "name": "proper shipping name", "packages": "packages", "net_kg": "net mass"}
_NAMED = 8


def fal7_table(rows: Sequence[ManifestRow]) -> Table:
    """The form has the ports in its heading. A Ro-Ro ship's cargo has many, so here each row ends with its own."""
    return Table("Dangerous goods manifest", HEADER, [_cells(row) for row in rows])


def _cells(row: ManifestRow) -> list[Value]:
    more = ["Marine pollutant"] * bool(row.marine_pollutant)
    more += [f"Flashpoint {row.flashpoint:g} °C"] if row.flashpoint is not None else []
    more += [f"Stowage category {row.stowage_category}"] if row.stowage_category else []
    more += [f"{'Closed' if row.closed else 'Open'} unit of {row.weight:g} t"]
    return [
        f"Deck {row.deck}, {'on deck' if row.on_deck else 'under deck'}, x {row.x:.1f}, y {row.y:.1f}",
        f"{row.booking}#{row.unit}",
        row.reference,
        row.un_number,
        row.name,
        row.class_ + (f" ({', '.join(row.subsidiary)})" if row.subsidiary else ""),
        row.packing_group,
        "; ".join(more),
        row.packages,
        row.net_kg,
        row.ems,
        row.load,
        row.discharge,
    ]


def omissions(rows: Sequence[ManifestRow]) -> list[str]:
    """A sentence for each thing that a port asks of all goods, and that some bookings do not give."""
    found = []
    for field, words in _NEEDED.items():
        if lacking := list(dict.fromkeys(row.booking for row in rows if getattr(row, field) is None)):
            more = f" and {len(lacking) - _NAMED} more" if len(lacking) > _NAMED else ""
            found.append(f"Not declared: the {words} of {', '.join(lacking[:_NAMED])}{more}.")
    return found
