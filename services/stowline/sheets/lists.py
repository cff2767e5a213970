"""The lists that leave as spreadsheets or on paper."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from stowline.domain.base import UnitKey
from stowline.domain.plan import Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, Booking, Cargo, DangerousGoods, Voyage
from stowline.domain.work import CallWork, Move, PanelMove, WorkList
from stowline.sheets.export import Table, Value, joined_parts
from stowline.stowage.results.manifest import manifest

WORK_HEADER = ["Call", "Work", "No", "Booking", "Unit", "Reference", "Category", "Weight (t)", "Load", "Discharge"]
WORK_HEADER += ["Deck", "x (m)", "y (m)", "Ramps", "Distance (m)", "Dangerous goods", "Remark"]
WORK_HEADER += ["Lane", "Place", "Nose", "Frame", "Position", "Way", "Lashings"]
WORK_HEADER += ["Moved by", "Astern (m)", "Awkward", "Directions"]
_FIGURES = {
    "length": "Length (m)",
    "width": "Width (m)",
    "height": "Height (m)",
    "weight": "Weight (t)",
    "revenue": "Revenue",
    "side_clearance": "Side clearance (m)",
    "end_clearance": "End clearance (m)",
    "vcg": "VCG (m)",
    "lcg": "LCG (m)",
    "pressure": "Pressure (t/m2)",
    "axle": "Axle position (m)",
    "turning_radius": "Turning radius (m)",
    "tug_room": "Tug room (m)",
}


def work_table(voyage: Voyage, work: list[CallWork], plan: Plan | None = None) -> Table:
    """Each call's discharge list and then its load list, with panel moves at their turn. A lapsed approval heads it."""
    approvals = {leg.from_: leg.approval for leg in plan.legs} if plan else {}
    lapses = {call: [{"Remark": each.detail}] for call, each in approvals.items() if each and not each.current}
    rows: list[list[Value]] = [
        [call.call, kind, *map(step.get, WORK_HEADER[2:])]
        for call in work
        for kind, steps in (
            ("approval", lapses.get(call.call, [])),
            ("discharge", _work_steps(voyage, call.discharge)),
            ("load", _work_steps(voyage, call.load)),
        )
        for step in steps
    ]
    return Table("Discharge and load lists", WORK_HEADER, rows)


def _work_steps(voyage: Voyage, work: WorkList) -> Iterator[Mapping[str, Value]]:
    """By column, each line of one list. Only moves are numbered."""
    cargo, weighed = voyage.cargo(), voyage.weighed()
    for done, move in enumerate(work.moves):
        yield from ({"Remark": panel_order(panel)} for panel in work.panel_moves if panel.before == done)
        yield {"No": done + 1} | _move_step(move, cargo[move.booking], weighed)
    yield from ({"Remark": panel_order(panel)} for panel in work.panel_moves if panel.before >= len(work.moves))
    for deck, lashings in (work.lashings or {}).items():
        yield {"Deck": deck, "Remark": f"{lashings} lashings in all"}
    actuals = voyage.actuals or Actuals()
    aboard = {at.key: at for leg in actuals.legs[-1:] for at in leg.placements} | {at.key: at for at in actuals.loaded}
    for unit in work.stuck:
        booking, at = cargo[unit.booking].booking, aboard.get(unit.key)
        yield {
            "Booking": unit.booking,
            "Unit": unit.unit,
            "Reference": booking.reference_of(unit.unit),
            "Category": booking.category,
            "Deck": at.deck if at else None,
            "x (m)": round(at.x, 2) if at else None,
            "y (m)": round(at.y, 2) if at else None,
            "Remark": "Blocked: no turn in this order",
        }


def panel_order(move: PanelMove) -> str:
    return f"Stow panel {move.panel}" if move.level is None else f"Set panel {move.panel} to {move.level:g} m"


def remarks(move: Move, cargo: Cargo, weighed: dict[UnitKey, float]) -> list[str]:
    said = ["shifted"] * move.shifted + ["weighed"] * (move.key in weighed)
    return (
        said
        + ["heavier than the lashing table: ask the officer"] * bool(move.beyond_lashing_table)
        + sorted(cargo.tags)
    )


def _move_step(move: Move, cargo: Cargo, weighed: dict[UnitKey, float]) -> dict[str, Value]:
    return {
        "Booking": move.booking,
        "Unit": move.unit,
        "Reference": move.reference,
        "Category": cargo.booking.category,
        "Weight (t)": round(weighed.get(move.key, cargo.weight), 3),
        "Load": cargo.booking.load,
        "Discharge": cargo.booking.discharge,
        "Deck": move.deck,
        "x (m)": round(move.x, 2),
        "y (m)": round(move.y, 2),
        "Ramps": " > ".join(stretch.ramp for stretch in move.route) or move.ramp,
        "Distance (m)": round(move.metres),
        "Dangerous goods": "; ".join(map(describe_goods, cargo.booking.dangerous_goods)) or None,
        "Remark": ", ".join(remarks(move, cargo, weighed)) or None,
        "Lane": move.lane,
        "Place": move.place,
        "Nose": "forward" if move.facing == "fore" else "aft",
        "Frame": move.frame,
        "Position": move.position,
        "Way": "steered" if move.is_steered else "sliding",
        "Lashings": move.lashings,
        "Moved by": cargo.moved_by,
        "Astern (m)": move.astern,
        "Awkward": None if move.awkward is None else "yes" if move.awkward else "no",
        "Directions": move.directions,
    }


def describe_goods(goods: DangerousGoods) -> str:
    subsidiary = f" ({', '.join(goods.subsidiary)})" if goods.subsidiary else ""
    return f"{goods.class_}{subsidiary}" + (f" UN {goods.un_number}" if goods.un_number else "")


def manifest_table(ship: Ship, voyage: Voyage, plan: Plan) -> Table:
    """A column for each figure, for programs. `fal7_table` is the manifest for a port."""
    header = ["Booking", "Unit", "Reference", "UN number", "Class", "Subsidiary", "Kind", "Weight (t)", "From", "To"]
    rows: list[list[Value]] = [
        [
            *(row.booking, row.unit, row.reference, row.un_number, row.class_, _joined(row.subsidiary)),
            *("closed" if row.closed else "open", row.weight, row.load, row.discharge),
            *(row.deck, "on deck" if row.on_deck else "under deck", round(row.x, 2), round(row.y, 2)),
        ]
        for row in manifest(ship, voyage, plan)
    ]
    return Table("Dangerous goods manifest", [*header, "Deck", "Stowed", "x (m)", "y (m)"], rows)


_DETAILS = {
    "stowage_category": "Stowage category",
    "name": "Proper shipping name",
    "packing_group": "Packing group",
    "packages": "Packages",
    "net_kg": "Net mass of substance (kg)",
    "flashpoint": "Flashpoint (°C)",
    "marine_pollutant": "Marine pollutant",
    "ems": "EmS",
}


def booking_table(voyage: Voyage) -> Table:
    """The voyage's bookings as a cargo list that reads back the same."""
    header = ["Booking", "Category", "Load", "Discharge", "Count", "Contracted", "Cancelled", "References"]
    header += [*_FIGURES.values(), "Tags", "IMDG class", "UN number", "Subsidiary", "Stowage", "Closed"]
    header += ["Axle load (t)", "Max gradient (degrees)", *_DETAILS.values(), "Moved by", "Max astern (m)"]
    return Table("Cargo list", header, [_booking_row(booking) for booking in voyage.bookings])


def _booking_row(booking: Booking) -> list[Value]:
    goods = booking.dangerous_goods
    return [
        *(booking.id, booking.category, booking.load, booking.discharge, booking.count),
        *("yes" if flag else "no" for flag in (booking.contracted, booking.cancelled)),
        _joined(booking.references or []),
        *(getattr(booking, field) for field in _FIGURES),
        "no tags" if booking.tags == [] else _joined(booking.tags or []),
        _joined([entry.class_ for entry in goods]),
        _joined([entry.un_number or "" for entry in goods]),
        _joined([" ".join(entry.subsidiary) for entry in goods]),
        _joined([entry.stowage.replace("_", " ") for entry in goods]),
        "yes" if booking.closed else "no",
        booking.axle_load,
        booking.max_gradient,
        *(joined_parts([_detail(getattr(entry, field)) for entry in goods]) for field in _DETAILS),
        booking.moved_by,
        booking.max_astern,
    ]


def _detail(value: str | float | None) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):  # With just three decimals, it could be taken for thousands.
        return f"{value:.4f}" if round(value, 2) != value == round(value, 3) else f"{value:.15g}"
    return value or ""


def _joined(parts: list[str]) -> str | None:
    return "; ".join(part or "-" for part in parts) if any(parts) else None
