"""Where the hoistable panels hang. No event says so: it follows from the cargo on them and the crew's plan."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import shapely
from shapely import affinity

from stowline.domain.plan import Levels, Placement
from stowline.domain.ship import Panel, Ship
from stowline.domain.voyage import Cargo

TOUCH = 0.002
"""Metres by which a body may pass a panel's edge and not be on it."""


class Panels:
    def __init__(self, ship: Ship) -> None:
        self._ship = ship
        self.levels = {panel.id: panel.levels for deck in ship.decks for panel in deck.panels}
        self._of: dict[str, list[tuple[Panel, shapely.Polygon]]] = {}
        self._over: dict[str, list[tuple[Panel, shapely.Polygon]]] = {}
        for deck in ship.decks:
            if deck.above is not None:
                self._of[deck.id] = [(panel, shapely.Polygon(panel.outline)) for panel in deck.panels]
                self._over.setdefault(deck.above, []).extend(self._of[deck.id])

    def level_at(self, place: Placement, levels: Levels) -> float | None:
        """Of the panel under a unit's centre."""
        under = (
            panel for panel, shape in self._of.get(place.deck, []) if shapely.intersects_xy(shape, place.x, place.y)
        )
        return next(filter(None, (levels.get(panel.id) for panel in under)), None)

    def under(self, place: Placement, cargo: Cargo) -> list[str]:
        return _touching(self._of.get(place.deck, []), place, cargo)

    def carrying(self, places: Iterable[Placement], cargo: Mapping[str, Cargo], levels: Levels) -> Levels:
        """Those of `levels` that have one of these units on them."""
        under = {panel for place in places for panel in self.under(place, cargo[place.booking])}
        return {panel: level for panel, level in levels.items() if panel in under and level is not None}

    def lower_under(self, place: Placement, cargo: Cargo, overhead: float, hint: float | None, levels: Levels) -> None:
        """Give a level to each panel under this unit that has none yet."""
        if not (under := self.under(place, cargo)):
            return
        deck = self._ship.deck(place.deck)
        shared = sorted(set.intersection(*(set(self.levels[panel]) for panel in under)) or self.levels[under[0]])
        guess = self._ship.likely_level(deck, shared, cargo.height + overhead, hint)
        level = next(filter(None, map(levels.get, under)), guess)
        for panel in under:
            levels.setdefault(panel, level if level in self.levels[panel] else next(iter(self.levels[panel]), None))

    def too_low_for(self, place: Placement, cargo: Cargo, overhead: float, levels: Levels) -> list[str]:
        needs = cargo.height + overhead - 1e-9
        low = [over for over in self._over.get(place.deck, []) if (levels.get(over[0].id) or needs) < needs]
        return _touching(low, place, cargo)


def _touching(panels: list[tuple[Panel, shapely.Polygon]], place: Placement, cargo: Cargo) -> list[str]:
    if not panels:
        return []
    along, across = cargo.length / 2 - TOUCH, cargo.width / 2 - TOUCH
    body = shapely.box(place.x - along, place.y - across, place.x + along, place.y + across)
    body = affinity.rotate(body, place.heading) if place.heading else body
    touches = shapely.intersects(body, [shape for _, shape in panels])
    return [panel.id for (panel, _), touched in zip(panels, touches, strict=True) if touched]
