"""Where dangerous goods may stand, and how far apart. Where the tables do not decide, the strict side is taken."""

from __future__ import annotations

import re
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from stowline.domain import segregation_tables as tables
from stowline.domain.dangerous import DangerousGoods, divisions, un_digits
from stowline.domain.ship import Deck, Ship
from stowline.domain.voyage import Booking, Voyage

STRICTEST = 4
MOST_PASSENGERS = 12
"""With more aboard, she is a passenger ship."""
FEW_PASSENGERS = 25
"""With more aboard, the stowage categories are stricter."""
ON_DECK_ONLY = (("5.2", None), ("2.3", "2.1"), ("4.3", "3"))
"""Each a class, and the subsidiary hazard with which it may not go under deck (after SOLAS II-2/19)."""
SAFETY_EXPLOSIVES = ("1.4", "S")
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
    """Each division, subsidiary ones too. Beside an explosive is S for 1.4S, or else its UN number if known."""
    closed: bool
    stowage: frozenset[str]


def hazard(booking: Booking) -> Hazard | None:
    if not booking.dangerous_goods:
        return None
    risks = frozenset(risk for goods in booking.dangerous_goods for risk in _risks(goods))
    stowage = {goods.stowage for goods in booking.dangerous_goods} - {"either"}
    return Hazard(risks, booking.closed, frozenset(stowage | ({"on_deck"} if needs_weather_deck(booking) else set())))


def _risks(goods: DangerousGoods) -> frozenset[tuple[str, str]]:
    return frozenset(
        SAFETY_EXPLOSIVES if given == "1.4S" else (name, _number(goods) if name.startswith("1") else "")
        for given in (goods.class_, *goods.subsidiary)
        for name in divisions(given)
    )


def _number(goods: DangerousGoods) -> str:
    """Four digits, however the UN number was written. One of another form is kept as it is."""
    given = goods.un_number or ""
    return un_digits(given) or given.upper().strip()


def forbidden(ship: Ship, voyage: Voyage, booking: Booking, legs: range) -> str | None:
    """Why the booking's goods may not sail on these legs, wherever they stand."""
    if not booking.dangerous_goods:
        return None
    return (
        misdeclared(booking)
        or mixed(booking)
        or explosives_with_passengers(ship, voyage, booking, legs)
        or category_with_passengers(voyage, booking, legs)
    )


def misdeclared(booking: Booking) -> str | None:
    for goods in booking.dangerous_goods:
        if re.fullmatch("0[0-9]{3}", number := _number(goods)) and not goods.class_.startswith("1"):
            return f"UN {number} is declared as class {goods.class_}, but every UN number below 1000 is of class 1"
    return None


def mixed(booking: Booking) -> str | None:
    """Two entries of one substance are no conflict, and nor are its own subsidiary hazards."""
    substances = {
        (_number(goods) or index, _risks(goods)): goods for index, goods in enumerate(booking.dangerous_goods)
    }
    for one, other in combinations(substances.values(), 2):
        if needed := _level(_risks(one), _risks(other)):
            return f"{_named(one)} must be {LEVEL_NAMES[needed]} {_named(other)}, so they may not share a unit"
    return None


def _named(goods: DangerousGoods) -> str:
    name = f"class {'/'.join((goods.class_, *goods.subsidiary))}"
    return f"{name} (UN {_number(goods)})" if goods.un_number else name


def explosives_with_passengers(ship: Ship, voyage: Voyage, booking: Booking, legs: range) -> str | None:
    """After 49 CFR 176.166, without its allowances for small amounts."""
    risks = {risk for goods in booking.dangerous_goods for risk in _risks(goods)} - {SAFETY_EXPLOSIVES}
    if not any(name.startswith("1") for name, _ in risks):
        return None
    rule = "of class 1, only 1.4S may sail"
    if ship.passenger_ship:
        return f"{rule} on a passenger ship (49 CFR 176.166)"
    aboard = _more_passengers(voyage, legs, MOST_PASSENGERS)
    return aboard and f"{rule} with more than {MOST_PASSENGERS} passengers (49 CFR 176.166), and {aboard}"


def category_with_passengers(voyage: Voyage, booking: Booking, legs: range) -> str | None:
    for goods in booking.dangerous_goods:
        if goods.stowage_category in ("D", "E") and (aboard := _more_passengers(voyage, legs, FEW_PASSENGERS)):
            rule = f"which may not sail with more than {FEW_PASSENGERS} passengers"
            return f"{_named(goods)} has stowage category {goods.stowage_category}, {rule}, and {aboard}"
    return None


def category_unknown(voyage: Voyage, booking: Booking, legs: range) -> str | None:
    """Most toxic gases and organic peroxides are of category D, so one that gives none may well be forbidden."""
    for goods in booking.dangerous_goods:
        doubtful = goods.stowage_category is None and not {"2.3", "5.2"}.isdisjoint(divisions(goods.class_))
        if doubtful and (aboard := _more_passengers(voyage, legs, FEW_PASSENGERS)):
            return (
                f"{_named(goods)} has no stowage category, and {aboard}. Most goods of this class may not sail with "
                f"more than {FEW_PASSENGERS} passengers. Give its stowage_category"
            )
    return None


def _more_passengers(voyage: Voyage, legs: range, most: int) -> str | None:
    """In words, the first leg that has more than so many."""
    for leg in legs:
        if (aboard := voyage.passengers(leg)) > most:
            return f"{aboard} sail from {voyage.calls[leg].id} to {voyage.calls[leg + 1].id}"
    return None


def needs_weather_deck(booking: Booking, passengers: int = 0) -> str | None:
    """The rule by which the booking's goods may not go under deck, with so many passengers aboard."""
    for goods in booking.dangerous_goods:
        own = {name for name, _ in _risks(goods)}
        subsidiary = {name for given in goods.subsidiary for name in divisions(given)}
        for name, beside in ON_DECK_ONLY:
            if name in own and (beside is None or beside in subsidiary):
                hazards = f"class {name}" + (f" with the subsidiary hazard {beside}" if beside else "")
                return f"{hazards} may go only on a weather deck (SOLAS II-2/19)"
        rule = f"stowage category {goods.stowage_category} may go only on a weather deck"
        if goods.stowage_category in ("C", "D"):
            return rule
        if goods.stowage_category == "B" and passengers > FEW_PASSENGERS:
            return f"with more than {FEW_PASSENGERS} passengers, {rule}"
    return None


def classes(booking: Booking) -> list[str]:
    """Its divisions, subsidiary ones too."""
    return sorted({name for goods in booking.dangerous_goods for name, _ in _risks(goods)})


def refusal(deck: Deck, booking: Booking, passengers: int = 0) -> str | None:
    """Why the booking's goods may not go on the deck, with so many passengers aboard."""
    wrong = "under_deck" if deck.weather else "on_deck"
    if any(goods.stowage == wrong for goods in booking.dangerous_goods):
        kind = "a weather deck" if deck.weather else "not a weather deck"
        return f"its goods must be stowed {wrong.replace('_', ' ')}, and deck {deck.id} is {kind}"
    if not deck.weather and (rule := needs_weather_deck(booking, passengers)):
        return f"{rule}, and deck {deck.id} is not one"
    if barred := not_among(deck.dangerous_classes, booking):
        return f"deck {deck.id} is not approved for class {' or '.join(barred)}"
    return None


def not_among(approved: list[str] | None, booking: Booking) -> list[str]:
    if approved is None or not booking.dangerous_goods:
        return []
    return sorted(set(classes(booking)) - {name for given in approved for name in divisions(given)})


def level(one: Booking, other: Booking) -> int:
    """The segregation between a unit of each: 1 to 4, or 0 for none."""
    first, second = hazard(one), hazard(other)
    return _level(first.risks, second.risks) if first and second else 0


@lru_cache(4096)
def _level(first: frozenset[tuple[str, str]], second: frozenset[tuple[str, str]]) -> int:
    return max(level_between(one, other) for one in first for other in second)


def level_between(one: tuple[str, str], other: tuple[str, str]) -> int:
    """Of two of `Hazard.risks`."""
    cell = _CELLS[tables.SAME_ROW.get(one[0], one[0]), tables.SAME_ROW.get(other[0], other[0])]
    if cell == "*":
        # Compatibility groups are not applied, but one UN number is one group, and so is 1.4S.
        return 0 if one == other and one[1] else STRICTEST
    return 0 if cell == "X" else int(cell)


def separation(
    ship: Ship, booking_a: Booking, deck_a: Deck, booking_b: Booking, deck_b: Deck
) -> tuple[float, float] | None:
    """Metres between two units' bodies, fore-and-aft and athwartships, as seen from above. Either is enough.

    Infinity means that no distance in that direction is. None means that the two need no distance.
    """
    needed, opened = level(booking_a, booking_b), (not booking_a.closed) + (not booking_b.closed)
    return distances(ship, needed, opened, deck_a, deck_b) if needed else None


def distances(ship: Ship, needed: int, opened: int, deck_a: Deck, deck_b: Deck) -> tuple[float, float] | None:
    """As `separation`, for a level of 1 to 4 and the number of the two units that are open."""
    between = barriers(ship, deck_a, deck_b)
    if between and needed <= 2:
        return None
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
