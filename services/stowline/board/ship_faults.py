"""What is likely wrong with a ship that the format accepts, said to someone who is drawing her."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise

from shapely import Polygon

from stowline.domain.base import Model
from stowline.domain.ship import Area, Deck, Panel, Ship
from stowline.drawing.deck_access import TRAILER, deck_access
from stowline.stowage.checker import mistyped_rows
from stowline.stowage.waterlines import Waterlines

TOLERANCE = 0.01


class Fault(Model):
    text: str
    place: list[str | int]
    """The part of the ship's data that it is about."""
    outlines: list[list[tuple[float, float]]] = []
    """Floor to mark on that deck's drawing."""


def ship_faults(ship: Ship) -> list[Fault]:
    faults = [*_access(ship), *_heights(ship), *_stability(ship)]
    faults += [Fault(text=f"{odd.text}.", place=["hydrostatics", odd.row, odd.column]) for odd in mistyped_rows(ship)]
    return faults + [fault for index, deck in enumerate(ship.decks) for fault in _parts(deck, index)]


def _access(ship: Ship) -> Iterator[Fault]:
    for index, (deck, car, trailer) in enumerate(
        zip(ship.decks, deck_access(ship), deck_access(ship, TRAILER), strict=True)
    ):
        place: list[str | int] = ["decks", index]
        if car.cause:
            yield Fault(text=f"No cargo can reach deck {deck.id}: {car.cause}.", place=place, outlines=[deck.outline])
            continue
        is_for_trailers = deck.above is None and ship.headroom(deck) >= TRAILER.height
        if is_for_trailers and trailer.cause:
            cause = trailer.cause.replace("no cargo", "no trailer")
            yield Fault(text=f"No trailer can reach deck {deck.id}: {cause}.", place=place, outlines=[deck.outline])
        cargo, parts = ("cargo", car.cut_off) if car.cut_off or not is_for_trailers else ("trailer", trailer.cut_off)
        if parts:
            area = sum(part.area for part in parts)
            text = f"No {cargo} can reach {area:,.0f} m² of deck {deck.id}. Leave a wider gap, or add a ramp."
            yield Fault(text=text, place=place, outlines=[list(part.exterior.coords) for part in parts])


def _heights(ship: Ship) -> Iterator[Fault]:
    fixed = sorted(((ship.floor(deck), index) for index, deck in enumerate(ship.decks) if deck.above is None))
    for (floor, index), (ceiling, other) in combinations(fixed, 2):
        low, high = ship.decks[index], ship.decks[other]
        # A weather deck's clear height is only a limit on cargo, and a deckhouse may stand on it.
        if low.weather or floor + ship.headroom(low) <= ceiling + TOLERANCE:
            continue
        if (Polygon(low.outline) & Polygon(high.outline)).area > 1:
            text = (
                f"Deck {low.id} is {ship.headroom(low):g} m clear, but deck {high.id} is only {ceiling - floor:.2f} m "
                "above it. Correct a clear height, or a height above the keel."
            )
            yield Fault(text=text, place=["decks", index, "clear_height"])


def _stability(ship: Ship) -> Iterator[Fault]:
    limits, light = ship.stability, ship.lightship
    km = Waterlines(ship, ship.water_density).at(light.weight).km if ship.hydrostatics else limits.km
    # She never sails with every tank empty, and by her tables a stiff empty ship is only a warning.
    if (gm := km - light.vcg) < limits.min_gm and not ship.tanks:
        text = f"The empty ship has a GM of {gm:.2f} m, and needs {limits.min_gm:g} m. Check her KM and this VCG."
        yield Fault(text=text, place=["lightship", "vcg"])
    elif gm > limits.max_gm and not ship.hydrostatics:
        text = (
            f"The empty ship has a GM of {gm:.2f} m, and this roll period allows only {limits.max_gm:.2f} m, so a "
            "light load will be too stiff. Give her own shortest period."
        )
        yield Fault(text=text, place=["stability", "min_roll_period"])


def _parts(deck: Deck, index: int) -> Iterator[Fault]:
    floor = Polygon(deck.outline)
    kinds: dict[str, Sequence[Area | Panel]] = {"areas": deck.areas, "panels": deck.panels}
    for kind, parts in kinds.items():
        for number, part in enumerate(parts):
            if not floor.intersects(Polygon(part.outline)):
                text = f"{part.id} lies outside deck {deck.id}. Move it, or delete it."
                yield Fault(text=text, place=["decks", index, kind, number], outlines=[part.outline])
    _, starboard, _, port = floor.bounds
    lanes = sorted(enumerate(deck.lanes), key=lambda entry: entry[1].y)
    for number, lane in lanes:
        if not starboard - TOLERANCE <= lane.y - lane.width / 2 <= lane.y + lane.width / 2 <= port + TOLERANCE:
            text = f"The lane at y {lane.y:g} m reaches over the side of deck {deck.id}. Move it, or narrow it."
            yield Fault(text=text, place=["decks", index, "lanes", number])
    for (_, before), (number, lane) in pairwise(lanes):
        if lane.y == before.y and lane.width == before.width:
            text = f"Deck {deck.id} has the lane at y {lane.y:g} m twice. Delete one."
            yield Fault(text=text, place=["decks", index, "lanes", number])
