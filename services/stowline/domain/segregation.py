"""Where dangerous goods may stand, and how far apart. Where the tables do not decide, the strict side is taken."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from stowline.domain import segregation_tables as tables
from stowline.domain.dangerous import DangerousGoods, divisions
from stowline.domain.ship import Area, Deck, Ship
from stowline.domain.voyage import Booking

STRICTEST = 4
LEVEL_NAMES = {
    1: "away from",
    2: "separated from",
    3: "separated by a complete compartment from",
    4: "separated longitudinally by a complete compartment from",
}
_CELLS = {
    (row, column): cell
    for row, line in zip(tables.ROWS, tables.LEVELS.strip().splitlines(), strict=True)
    for column, cell in zip(tables.ROWS, line.split(), strict=True)
}


class Hazard(NamedTuple):
    """All that decides where a booking's units may stand. Bookings with equal hazards are interchangeable."""

    risks: frozenset[tuple[str, str]]
    """Each division, subsidiary ones too. An explosive has its UN number beside it, if that is known."""
    closed: bool
    stowage: frozenset[str]


def hazard(booking: Booking) -> Hazard | None:
    if not booking.dangerous_goods:
        return None
    risks = frozenset(risk for goods in booking.dangerous_goods for risk in _risks(goods))
    return Hazard(risks, booking.closed, frozenset(goods.stowage for goods in booking.dangerous_goods) - {"either"})


def _risks(goods: DangerousGoods) -> frozenset[tuple[str, str]]:
    number = (goods.un_number or "").upper().removeprefix("UN").strip()
    names = [name for given in (goods.class_, *goods.subsidiary) for name in divisions(given)]
    return frozenset((name, number if name.startswith("1") else "") for name in names)


def classes(booking: Booking) -> list[str]:
    """Its divisions, subsidiary ones too."""
    return sorted({name for goods in booking.dangerous_goods for name, _ in _risks(goods)})


def allowed_on(deck: Deck, booking: Booking) -> bool:
    return refusal(deck, booking) is None


def refusal(deck: Deck, booking: Booking) -> str | None:
    """Why the booking's goods may not go on the deck."""
    wrong = "under_deck" if deck.weather else "on_deck"
    if any(goods.stowage == wrong for goods in booking.dangerous_goods):
        kind = "a weather deck" if deck.weather else "not a weather deck"
        return f"its goods must be stowed {wrong.replace('_', ' ')}, and deck {deck.id} is {kind}"
    if barred := not_among(deck.dangerous_classes, booking):
        return f"deck {deck.id} is not approved for class {' or '.join(barred)}"
    return None


def barred_areas(deck: Deck, booking: Booking) -> list[Area]:
    """The areas that the slots of the booking's units may not touch."""
    return [area for area in deck.areas if not_among(area.dangerous_classes, booking)]


def not_among(approved: list[str] | None, booking: Booking) -> list[str]:
    if approved is None or not booking.dangerous_goods:
        return []
    return sorted(set(classes(booking)) - {name for given in approved for name in divisions(given)})


def level(one: Booking, other: Booking) -> int:
    """The segregation between a unit of each: 1 to 4, or 0 for none."""
    first, second = hazard(one), hazard(other)
    return _level(first.risks, second.risks) if first and second else 0


def level_within(booking: Booking) -> int:
    """The strictest segregation between two of the goods that share one unit."""
    goods = [_risks(entry) for entry in booking.dangerous_goods]
    return max((_level(one, other) for index, one in enumerate(goods) for other in goods[:index]), default=0)


@lru_cache(4096)
def _level(first: frozenset[tuple[str, str]], second: frozenset[tuple[str, str]]) -> int:
    return max(_between(one, other) for one in first for other in second)


def _between(one: tuple[str, str], other: tuple[str, str]) -> int:
    cell = _CELLS[tables.SAME_ROW.get(one[0], one[0]), tables.SAME_ROW.get(other[0], other[0])]
    if cell == "*":
        # Compatibility groups are not applied, but one UN number is one group.
        return 0 if one == other and one[1] else STRICTEST
    return 0 if cell == "X" else int(cell)


def separation(
    ship: Ship, booking_a: Booking, deck_a: Deck, booking_b: Booking, deck_b: Deck
) -> tuple[float, float] | None:
    """Metres between two units' bodies, fore-and-aft and athwartships, as seen from above. Either is enough.

    Infinity means that no distance in that direction is. None means that the two need no distance.
    """
    if not (needed := level(booking_a, booking_b)):
        return None
    between = barriers(ship, deck_a, deck_b)
    if between and needed <= 2:
        return None
    opened = (not booking_a.closed) + (not booking_b.closed)
    # A pair that is half on deck and half under it is in neither table, and must satisfy both.
    cells = [(tables.ON_DECK if deck.weather else tables.UNDER_DECK)[needed][opened] for deck in (deck_a, deck_b)]
    along, across, decks = map(max, zip(*cells, strict=True))
    if between < decks:
        return tables.PROHIBITED, tables.PROHIBITED
    return (float(along), float(across)) if along else None


def barriers(ship: Ship, one: Deck, other: Deck) -> int:
    """How many floors that resist fire and liquid lie between two decks. A hoistable deck is in its host's space."""
    low, high = sorted(ship.floor(ship.deck(deck.above) if deck.above else deck) for deck in (one, other))
    floors = {deck.elevation for deck in ship.decks if deck.resists_fire_and_liquid}
    return sum(low < floor <= high for floor in floors if floor is not None)
