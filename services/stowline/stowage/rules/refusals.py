"""Whether a deck, an area or a ramp takes a unit. This is the solver's one statement of those rules.

A new limit on a single unit is one more row of `RATINGS`.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterable
from typing import NamedTuple

from stowline.domain import segregation
from stowline.domain.plan import Reason
from stowline.domain.ship import Area, Deck, Ramp, Ship
from stowline.domain.voyage import Cargo

ROUNDING = 1e-9
Part = Deck | Area | Ramp


class Rating(NamedTuple):
    """A figure of a part of the ship, which a figure of a unit may not exceed. A ramp's always binds."""

    limit: str
    """The field of a deck, an area or a ramp."""
    load: str
    """The field of the cargo."""
    crossing: bool
    """Whether it also binds on floor that the unit only drives over."""
    reason: Reason
    asks: str
    takes: str
    """This and `asks` put the two figures into words."""
    sign: int = 1
    """-1 if it is the part's figure that may not exceed the unit's."""


HEIGHT = Rating("clear_height", "height", True, "too_high", "{} m high", "takes {} m")
RATINGS = (
    HEIGHT,
    Rating("width", "width", False, "too_large", "{} m wide", "takes {} m"),
    Rating("max_pressure", "pressure", False, "too_heavy", "It presses {} t/m² on the floor", "takes {} t/m²"),
    Rating("max_axle_load", "axle_load", True, "too_heavy", "{} t on one axle", "takes {} t on an axle"),
    Rating("max_weight", "weight", False, "too_heavy", "{} t", "takes {} t"),
    Rating("gradient", "max_gradient", False, "no_access", "It can climb {}° at most", "is {}° steep", sign=-1),
)


class Refused(NamedTuple):
    cause: Rating | str
    """A rating, or "obstacle", "keep_clear", "exclusive" or "dangerous_goods"."""
    limit: float = 0.0


class Refusals:
    def __init__(self, ship: Ship, overhead_clearance: float, ramps: Iterable[Ramp] | None = None) -> None:
        """`ramps` are the ship's as they lie at each call, where the tide changes them."""
        self.ship, self._overhead = ship, overhead_clearance
        floors: list[Part] = [*ship.decks, *(area for deck in ship.decks for area in deck.areas)]
        levels = [(deck, level) for deck in ship.decks for level in levels_of(deck)]
        by_panels = [height for deck, level in levels for height in (level, ship.headroom(deck, level))]
        by_panels += [ship.headroom(deck) for deck in ship.decks]
        on_floors = self._limits(floors)
        on_floors[HEIGHT] = sorted({*on_floors.get(HEIGHT, ()), *(height - overhead_clearance for height in by_panels)})
        self._crossing = {rating: limits for rating, limits in on_floors.items() if rating.crossing}
        self._standing = {rating: limits for rating, limits in on_floors.items() if not rating.crossing}
        self._ramps = self._limits(list(ship.ramps if ramps is None else ramps))

    def refusal(self, part: Part, cargo: Cargo, *, crossing: bool = False, passengers: int = 0) -> Refused | None:
        """The plainest cause why a unit may not stand on a deck or an area, or take a ramp.

        With `crossing` it only drives over. `passengers` is the most that sail with it.
        """
        is_ramp = isinstance(part, Ramp)
        if isinstance(part, Area) and (part.kind == "obstacle" or (part.kind == "keep_clear" and not crossing)):
            return Refused(part.kind)
        for rating in RATINGS:
            limit = self._limit(rating, part) if is_ramp or rating.crossing or not crossing else None
            if limit is not None and _load(rating, cargo) > limit:
                return Refused(rating, rating.sign * limit)
        if crossing:
            return None
        if isinstance(part, Area) and not lets_in(part, cargo):
            return Refused("exclusive")
        if not isinstance(part, Ramp) and not takes_goods(part, cargo, passengers):
            return Refused("dangerous_goods")
        return None

    # Units that exceed the same number of limits of each rating are refused by the same parts, so they share work.

    def crossing_class(self, cargo: Cargo) -> tuple[int, ...]:
        return _exceeded(self._crossing, cargo)

    def standing_class(self, cargo: Cargo) -> tuple[int, ...]:
        """Of the ratings that bind only where it stands."""
        return _exceeded(self._standing, cargo)

    def ramp_class(self, cargo: Cargo) -> tuple[int, ...]:
        return _exceeded(self._ramps, cargo)

    def is_taller(self, cargo: Cargo, other: Cargo) -> bool:
        """Whether the other passes under some deck, area or panel that this one does not."""
        heights = self._crossing[HEIGHT]
        return bisect_left(heights, _load(HEIGHT, cargo)) > bisect_left(heights, _load(HEIGHT, other))

    def _limit(self, rating: Rating, part: Part) -> float | None:
        limit = getattr(part, rating.limit, None)
        if rating is HEIGHT and isinstance(part, Deck):
            limit = most_headroom(self.ship, part)
        return None if limit is None else rating.sign * limit - self._overhead * (rating is HEIGHT)

    def _limits(self, parts: list[Part]) -> dict[Rating, list[float]]:
        found = {r: {limit for part in parts if (limit := self._limit(r, part)) is not None} for r in RATINGS}
        return {rating: sorted(limits) for rating, limits in found.items() if limits}


def lets_in(area: Area, cargo: Cargo) -> bool:
    """An exclusive area is for cargo with one of its tags."""
    return not area.exclusive or not cargo.tags.isdisjoint(area.for_)


def takes_goods(place: Deck | Area, cargo: Cargo, passengers: int = 0) -> bool:
    """Whether a deck or an area is approved for the unit's dangerous goods, if it has any."""
    if isinstance(place, Deck):
        return not segregation.refusal(place, cargo.booking, passengers)
    return not segregation.not_among(place.dangerous_classes, cargo.booking)


def _load(rating: Rating, cargo: Cargo) -> float:
    figure: float = getattr(cargo, rating.load)
    return rating.sign * figure * (1 + _margin(rating, cargo)) - ROUNDING


def _margin(rating: Rating, cargo: Cargo) -> float:
    return cargo.margin * (rating.reason == "too_heavy")


def _exceeded(limits: dict[Rating, list[float]], cargo: Cargo) -> tuple[int, ...]:
    return tuple(bisect_left(steps, _load(rating, cargo)) for rating, steps in limits.items())


def in_words(refused: Refused, cargo: Cargo, part: str) -> str:
    """For a rating: "4.5 m high; the stern ramp takes 4.2 m"."""
    rating = refused.cause
    assert isinstance(rating, Rating)
    asks, takes = rating.asks.format(figure(getattr(cargo, rating.load))), rating.takes.format(figure(refused.limit))
    if (margin := _margin(rating, cargo)) and getattr(cargo, rating.load) <= refused.limit:
        asks += f", with {100 * margin:g}% more allowed for until it is weighed"
    return f"{asks}; {part} {takes}"


def figure(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def levels_of(deck: Deck) -> list[float]:
    return sorted({level for panel in deck.panels for level in panel.levels})


def most_headroom(ship: Ship, deck: Deck) -> float:
    """At any level of its panels."""
    return ship.headroom(deck, min(levels_of(deck), default=None))
