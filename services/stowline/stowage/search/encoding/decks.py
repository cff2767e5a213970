"""The ship as the search sees it: decks in order from the quay, their floors, and the ramps that lead outward."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import shapely
from shapely import Polygon

from stowline.domain.base import InputError
from stowline.domain.ship import Area, Deck, Panel, Ramp, RampEnd
from stowline.stowage.problem import Problem
from stowline.stowage.rules.reach import reached
from stowline.stowage.search.kernel.records import LINKS


@dataclass(frozen=True, slots=True)
class Link:
    """A ramp, pointed away from the quay. `near` is None for a quay ramp."""

    ramp: Ramp
    near: RampEnd | None
    far: RampEnd


@dataclass(slots=True)
class Floor:
    deck: Deck
    outline: shapely.Geometry
    """Of a hoistable deck, only what its panels cover."""
    areas: list[tuple[Area, Polygon]]
    parking: shapely.Geometry
    """The outline less obstacles and areas to keep clear."""
    entries: list[int] = field(default_factory=list)
    exits: list[int] = field(default_factory=list)


@dataclass(slots=True)
class Decks:
    floors: list[Floor]
    links: list[Link]
    panels: list[tuple[int, Panel, Polygon]]
    """Each with its deck's index. Those of one deck, and those over one host, stand together."""
    index: dict[str, int]
    sequence: list[list[int]]
    """For each call, the decks in order from the quay. `floors` has the order of the first open call."""
    usable: list[int]
    """For each call, a mask of the links."""

    def host(self, d: int) -> int:
        above = self.floors[d].deck.above
        return -1 if above is None else self.index[above]

    def panels_of(self, d: int) -> list[int]:
        return [p for p, (deck, _, _) in enumerate(self.panels) if deck == d]

    def panels_over(self, d: int) -> list[int]:
        return [p for p, (deck, _, _) in enumerate(self.panels) if self.host(deck) == d]

    def taking(self, call: int, ramps: list[Ramp]) -> int:
        """A mask of these ramps' links at a call."""
        ids = {ramp.id for ramp in ramps}
        return self.usable[call] & sum((link.ramp.id in ids) << r for r, link in enumerate(self.links))

    def reached(self, links: int) -> set[str | None]:
        """The quay (None), and the decks that a mask of links leads to from it."""
        taken = (link for r, link in enumerate(self.links) if links >> r & 1)
        return set(reached(None, ((link.near.deck if link.near else None, link.far.deck) for link in taken)))


def survey(problem: Problem) -> Decks:
    orders = [_order(problem, problem.ramps(call)) for call in range(problem.legs + 1)]
    first = orders[problem.sailed]
    index = {deck.id: d for d, deck in enumerate(first)}
    hoistable = sorted((deck for deck in first if deck.above), key=lambda deck: index[deck.above or ""])
    panels = [(index[deck.id], panel, Polygon(panel.outline)) for deck in hoistable for panel in deck.panels]
    sequence = [[index[deck.id] for deck in order] for order in orders]
    decks = Decks([_floor(problem, deck) for deck in first], [], panels, index, sequence, [0] * len(orders))
    for call in range(problem.sailed, len(orders)):
        for link in _links(problem.ramps(call), orders[call]):
            if link not in decks.links:
                decks.floors[index[link.far.deck]].entries.append(len(decks.links))
                if link.near:
                    decks.floors[index[link.near.deck]].exits.append(len(decks.links))
                decks.links.append(link)
            decks.usable[call] |= 1 << decks.links.index(link)
    if len(decks.links) > LINKS:
        raise InputError(
            f"ship {problem.ship.id}: this voyage uses {len(decks.links)} ramps, and the planner takes {LINKS}. A ramp "
            "counts twice if it leads inward at one call and outward at another. Close or leave out some ramps."
        )
    for floor in decks.floors:
        _keep_only_way_clear(floor, decks)
    return decks


def _order(problem: Problem, ramps: list[Ramp]) -> list[Deck]:
    """Breadth first from the roomiest quay ramp. No way leads through a hoistable deck, so they go last."""
    quay = sorted((r for r in ramps if r.from_ is None), key=lambda r: (-(r.clear_height or math.inf), -r.width))
    joins = [(ramp.from_.deck, ramp.to.deck) for ramp in ramps if ramp.from_]
    found: list[str] = []
    for start in [ramp.to.deck for ramp in quay] + [deck.id for deck in problem.ship.decks]:
        queue = [start]
        for here in queue:
            if here not in found:
                found.append(here)
                if problem.ship.deck(here).above is None:
                    queue += [b if a == here else a for a, b in joins if here in (a, b)]
    return sorted(map(problem.ship.deck, found), key=lambda deck: deck.above is not None)


def _links(ramps: list[Ramp], order: list[Deck]) -> Iterator[Link]:
    place = {deck.id: n for n, deck in enumerate(order)}
    for ramp in ramps:
        near, far = ramp.from_, ramp.to
        if near and place[near.deck] > place[far.deck]:
            near, far = far, near
        if near is None or (near.deck != far.deck and order[place[near.deck]].above is None):
            yield Link(ramp, near, far)


def _floor(problem: Problem, deck: Deck) -> Floor:
    outline = Polygon(deck.outline)
    if deck.above is not None:
        outline = outline.intersection(shapely.union_all([Polygon(panel.outline) for panel in deck.panels]))
    areas = [(area, Polygon(area.outline)) for area in problem.areas(deck)]
    barred = [shape for area, shape in areas if area.kind in ("obstacle", "keep_clear")]
    return Floor(deck, outline, areas, outline.difference(shapely.union_all(barred)))


def _keep_only_way_clear(floor: Floor, decks: Decks) -> None:
    """Cargo under a deck's only ramp would shut in the rest, and itself, so no order of work could include it."""
    sweep = decks.links[floor.entries[0]].ramp.sweeps if len(floor.entries) == 1 else None
    if sweep and sweep.deck == floor.deck.id:
        floor.parking = floor.parking.difference(Polygon(sweep.outline))
