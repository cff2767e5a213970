"""A whole drawing: every deck of a ship, empty or on one leg of a plan, with its key."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from zlib import crc32

from pydantic_core import to_json

from stowline.domain.base import InputError
from stowline.domain.plan import Approval, Plan
from stowline.domain.ship import Deck, Ship
from stowline.domain.voyage import Call, Instructions, Voyage
from stowline.drawing import palette as paint
from stowline.drawing.cargo import MARKS, LegCargo, symbol
from stowline.drawing.deck_access import deck_access
from stowline.drawing.decks import DeckDrawer, top_down
from stowline.drawing.extent import END, Extent
from stowline.drawing.figure import INK, LETTER, DeckFigure, Label, Paint, Shape, Symbol, rectangle
from stowline.drawing.gauges import Gauge, gauges
from stowline.drawing.lanes import lane_marks
from stowline.stowage.checker import positions

Extents = Mapping[str, Extent]
"""By deck. Without them, all decks are drawn to line up on a screen."""
SWATCH = (3.6, 2.0)
"""The length and width of an entry's picture in the key."""
_FEATURES: dict[str, list[Paint]] = {
    "obstacle": [paint.OBSTACLE],
    "keep clear": [paint.KEEP_CLEAR],
    "closed": [paint.CLOSED],
    "designated": [paint.DESIGNATED_FLOOR, paint.DESIGNATED],
    "limit": [paint.LIMIT_FLOOR, paint.LIMIT],
    "walkway": [paint.WALKWAY],
    "panel": [paint.PANEL],
    "panel overhead": [paint.PANEL_OVERHEAD],
    "ramp's sweep": [paint.SWEEP],
}


@dataclass(frozen=True, slots=True)
class Key:
    name: str
    shapes: list[Shape]
    units: dict[str, int] | None = None
    """For a discharge call's colour: by deck, how many units have it."""
    call: int | None = None

    def text(self, deck: str | None = None) -> str:
        if self.units is None:
            return self.name
        return f"{self.name} ({sum(self.units.values()) if deck is None else self.units.get(deck, 0):,})"


@dataclass(frozen=True, slots=True)
class Sheet:
    title: str
    subtitle: str
    text: float
    """The size of a remark, in metres. Other text and line widths go by it."""
    decks: list[DeckFigure]
    symbols: list[Symbol]
    key: list[Key]
    gauges: dict[str, list[Gauge]]
    approval: Approval | None = None

    @property
    def pixel(self) -> float:
        """The metres in one unit of a Paint's width."""
        return self.text / 10.5


def ship_sheet(ship: Ship, extents: Extents | None = None) -> Sheet:
    whole = Extent(ship, ship.decks)
    decks = []
    for deck in top_down(ship):
        decks.append(DeckDrawer(ship, deck, extents[deck.id] if extents else whole, None, Instructions()).draw())
        decks[-1].over += [] if extents else _lane_numbers(ship, deck, decks[-1], whole.text)
    access = {entry.deck: entry for entry in deck_access(ship)}
    for figure in decks:
        figure.facts += f" · {access[figure.id].summary}"
    subtitle = f"{len(decks)} deck{'s' * (len(decks) > 1)} · {ship.max_cargo_weight:,.0f} t of cargo"
    return Sheet(ship.name or ship.id, subtitle, whole.text, decks, [], _features(decks), {})


def leg_sheet(ship: Ship, voyage: Voyage, plan: Plan, leg: int, extents: Extents | None = None) -> Sheet:
    """Legs count from 1."""
    require_drawable(ship, voyage, plan, leg)
    whole, stow, cargo = Extent(ship, ship.decks), plan.legs[leg - 1], LegCargo(voyage, plan, leg - 1)
    instructions, where = voyage.instructions or Instructions(), positions(ship, voyage, stow)
    decks = {
        deck.id: DeckDrawer(ship, deck, extents[deck.id] if extents else whole, stow, instructions).draw()
        for deck in top_down(ship)
    }
    for at in stow.placements:
        decks[at.deck].units.append(cargo.unit(at, where[at.key]))
    for figure in decks.values():
        figure.under = [item for item in figure.under if not _covered(item, figure, cargo.symbols)]
        figure.over += [] if extents else _lane_numbers(ship, ship.deck(figure.id), figure, whole.text)
    bound_for: dict[int, Counter[str]] = {}
    for at in stow.placements:
        bound_for.setdefault(cargo.discharge(at), Counter())[at.deck] += 1
    ports = [
        Key(
            call_name(voyage.calls[call]),
            symbol(*SWATCH, "fore", paint.port_colour(call), ()).shapes,
            dict(units),
            call,
        )
        for call, units in sorted(bound_for.items())
    ]
    used = {mark for drawn in cargo.symbols for mark in drawn.marks}
    marks = [Key(mark, symbol(*SWATCH, "fore", "#e4e9ed", (mark,)).shapes) for mark in MARKS if mark in used]
    figures = list(decks.values())
    key = ports + marks + _features(figures)
    subtitle = f"{ship.name or ship.id} · {plan_name(plan)}"
    title = f"{voyage.id} · {leg_name(voyage, leg)}"
    return Sheet(title, subtitle, whole.text, figures, cargo.symbols, key, gauges(ship, stow), stow.approval)


def _lane_numbers(ship: Ship, deck: Deck, figure: DeckFigure, text: float) -> list[Label]:
    """At both ends, since lanes may differ fore and aft, and beyond any ramp there."""
    sills = [end.x for ramp in ship.ramps for end in (ramp.to, ramp.from_) if end and end.deck == deck.id]
    size, found = min(0.85 * text, 1.7), []
    for x, out in ((min(x for x, _ in deck.outline), -1), (max(x for x, _ in deck.outline), 1)):
        beside = x + out * text * (END - 0.9 if any(abs(sill - x) < text for sill in sills) else 0.9)
        found += [Label(beside, -y, str(n), size, INK, bold=True) for n, y in lane_marks(deck, figure.units, x, size)]
    return found


def _covered(item: Shape | Label, deck: DeckFigure, symbols: list[Symbol]) -> bool:
    """Scraps of a word that show between units only confuse."""
    if not isinstance(item, Label) or item.angle:
        return False
    half = 0.45 * LETTER * item.size * len(item.text)
    x = item.x + {"start": half, "middle": 0, "end": -half}[item.anchor]
    return any(
        abs(unit.y + item.y) < symbols[unit.symbol].width / 2 + item.size / 4
        and abs(unit.x - x) < symbols[unit.symbol].length / 2 + half
        for unit in deck.units
    )


def require_drawable(ship: Ship, voyage: Voyage, plan: Plan, leg: int) -> None:
    """A faulty plan can be drawn, but not one of another voyage."""
    legs = len(voyage.calls) - 1
    remedy = "Give the ship and voyage that it was made for"
    if plan.voyage not in (None, voyage.id):
        raise InputError(f"the plan is for voyage {plan.voyage!r}, not {voyage.id!r}. {remedy}.")
    if len(plan.legs) != legs:
        raise InputError(f"the plan has {len(plan.legs)} legs, and the voyage {legs}. {remedy}.")
    if not 1 <= leg <= legs:
        raise InputError(f"there is no leg {leg}. Give a number from 1 to {legs}.")
    placed = [at for stow in plan.legs for at in stow.placements]
    for kind, named, known in (
        ("booking", {at.booking for at in placed}, voyage.bookings),
        ("deck", {at.deck for at in placed}, ship.decks),
    ):
        if unknown := named - {item.id for item in known}:
            raise InputError(f"the plan names {kind} {min(unknown)!r}, which is not known. {remedy}.")


def current_leg(voyage: Voyage) -> int:
    """The leg under way, or the one that is being loaded."""
    leg = len(voyage.actuals.legs) + voyage.actuals.arrived if voyage.actuals else 1
    return max(1, min(leg, len(voyage.calls) - 1))


def call_name(call: Call) -> str:
    """The port's name where the schedule gives one. A second call at a port keeps what tells it from the first."""
    name = call.names[0] if call.names else call.port
    return call.id.replace(call.port, name, 1) if call.port in call.id else f"{name} {call.id}"


def with_port_names(text: str, voyage: Voyage) -> str:
    """A plan's sentences name a call by its id, which is mostly its port's code."""
    names = {call.port: call.names[0] for call in voyage.calls if call.names}
    return re.sub(r"""(?<![\w#'"-])[A-Z]{2}[A-Z2-9]{3}(?![\w#])""", lambda code: names.get(code[0], code[0]), text)


def leg_name(voyage: Voyage, leg: int) -> str:
    return f"Leg {leg}: {call_name(voyage.calls[leg - 1])} to {call_name(voyage.calls[leg])}"


def plan_name(plan: Plan) -> str:
    """A plan from a file has no version, so its placements' fingerprint tells it from another."""
    fingerprint = crc32(to_json([leg.placements for leg in plan.legs])) if plan.version is None else 0
    name = f"Plan {fingerprint:08x}" if plan.version is None else f"Plan version {plan.version}"
    return f"{name}, {plan.status or 'not passed by the checker'}"


def _features(decks: list[DeckFigure]) -> list[Key]:
    used = {item.paint for deck in decks for item in deck.under + deck.over if isinstance(item, Shape)}
    dx, dy = SWATCH[0] / 2, SWATCH[1] / 2
    slashes = [[(x - dy, dy), (x + dy, -dy)] for x in (-0.8, 0, 0.8)]
    return [
        Key(
            text,
            [Shape([rectangle(-dx, -dy, dx, dy), *slashes * (text in ("keep clear", "closed"))], p) for p in paints],
        )
        for text, paints in _FEATURES.items()
        if paints[0] in used
    ]
