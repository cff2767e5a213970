"""Which decks of an empty ship cargo can reach from the quay: a check of the ship's description."""

from __future__ import annotations

import math
from dataclasses import dataclass

import networkx as nx
from shapely import LineString, Polygon, get_parts, union_all

from stowline.domain.ship import Deck, Ramp, RampEnd, Ship
from stowline.domain.voyage import Cargo, Voyage
from stowline.stowage.rules.refusals import Part, Refusals, in_words, most_headroom

QUAY = ("quay", -1)
Pieces = dict[str, list[Polygon]]


def sample_unit(name: str, length: float, width: float, height: float, weight: float) -> Cargo:
    category = {"id": name, "length": length, "width": width, "height": height, "weight": weight, "revenue": 0}
    booking = {"id": name, "category": name, "load": "A", "discharge": "B"}
    calls = [{"id": call, "port": call} for call in "AB"]
    data = {"id": name, "ship": name, "calls": calls, "categories": [category], "bookings": [booking]}
    return Voyage.model_validate(data).cargo()[name]


CAR = sample_unit("a small car", 3.5, 1.5, 1.5, 0.8)
"""Where it cannot go, no cargo can."""
TRAILER = sample_unit("a trailer", 13.6, 2.55, 4.1, 27.0)
"""Its height includes the usual clearance overhead."""


@dataclass(frozen=True, slots=True)
class DeckAccess:
    """`height` and `weight` are each the most that some way there takes; no one unit need be able to have both."""

    deck: str
    cause: str | None = None
    """Why no cargo reaches the deck."""
    cut_off: tuple[Polygon, ...] = ()
    """The parts of its floor that are walled off from the rest."""
    height: float = 0.0
    weight: float = math.inf

    @property
    def summary(self) -> str:
        if self.cause:
            return "CARGO CANNOT REACH THIS DECK"
        takes = f"way in: {self.height:g} m clear" + (f", {self.weight:g} t" if self.weight < math.inf else "")
        lost = sum(part.area for part in self.cut_off)
        return takes + (f"; {lost:,.0f} m² cannot be reached" if lost else "")


def deck_access(ship: Ship, vehicle: Cargo = CAR) -> list[DeckAccess]:
    refusals = Refusals(ship, overhead_clearance=0)
    pieces = {deck.id: _pieces(refusals, deck, vehicle) for deck in ship.decks}
    graph = nx.MultiGraph()
    graph.add_node(QUAY)
    for ramp in ship.ramps:
        if not _refusal(refusals, ramp, vehicle):
            height, weight = _height(ship, ramp), math.inf if ramp.max_weight is None else ramp.max_weight
            starts = _landing(ramp, ramp.from_, pieces, vehicle) if ramp.from_ else [QUAY]
            ends = _landing(ramp, ramp.to, pieces, vehicle)
            graph.add_edges_from(((a, b) for a in starts for b in ends), height=height, weight=weight)
    heights, weights = _widest(graph, "height"), _widest(graph, "weight")
    found = []
    for deck in ship.decks:
        nodes = [(deck.id, n) for n in range(len(pieces[deck.id]))]
        if reached := [node for node in nodes if node in heights]:
            lost = [pieces[deck.id][node[1]] for node in nodes if node not in heights]
            parts = (piece.buffer(vehicle.width / 2, join_style="mitre") for piece in lost if _holds(piece, vehicle))
            height, weight = (max(best[node] for node in reached) for best in (heights, weights))
            found.append(DeckAccess(deck.id, None, tuple(parts), round(height, 3), weight))
        else:
            found.append(DeckAccess(deck.id, _cause(refusals, deck, pieces, vehicle)))
    return found


def _pieces(refusals: Refusals, deck: Deck, vehicle: Cargo) -> list[Polygon]:
    """The connected parts of the floor on which the middle of the vehicle can be."""
    floor = Polygon(deck.outline)
    if deck.panels:
        floor &= union_all([Polygon(panel.outline).buffer(0.001, join_style="mitre") for panel in deck.panels])
    solid = [Polygon(area.outline) for area in deck.areas if refusals.refusal(area, vehicle, crossing=True)]
    free = (floor - union_all(solid)).buffer(0.001 - vehicle.width / 2, join_style="mitre")
    return [piece for piece in get_parts(free) if not piece.is_empty]


def _holds(piece: Polygon, vehicle: Cargo) -> bool:
    return bool(piece.bounds[2] - piece.bounds[0] >= vehicle.length - vehicle.width)


def _landing(ramp: Ramp, end: RampEnd, pieces: Pieces, vehicle: Cargo) -> list[tuple[str, int]]:
    """The pieces on which the vehicle stands once it has driven off this end."""
    x = end.x + (1 if end.facing == "fore" else -1) * vehicle.length / 2
    half = (ramp.width - vehicle.width) / 2 + 0.001
    across = LineString([(x, end.y - half), (x, end.y + half)])
    return [(end.deck, n) for n, piece in enumerate(pieces[end.deck]) if piece.intersects(across)]


def _height(ship: Ship, ramp: Ramp) -> float:
    decks = [most_headroom(ship, ship.deck(end.deck)) for end in (ramp.to, ramp.from_) if end]
    return min(ramp.clear_height or math.inf, *decks)


def _widest(graph: nx.MultiGraph, limit: str) -> dict[tuple[str, int], float]:
    """For each piece, the tightest limit on the best way there. A maximum spanning tree has those ways."""
    tree = nx.maximum_spanning_tree(graph, weight=limit)
    best = {QUAY: math.inf}
    for a, b in nx.bfs_edges(tree, QUAY):
        best[b] = min(best[a], *(edge[limit] for edge in tree[a][b].values()))
    return best


def _cause(refusals: Refusals, deck: Deck, pieces: Pieces, vehicle: Cargo) -> str:
    causes = [
        _fault(refusals, ramp, pieces, vehicle)
        or f"ramp {ramp.id!r} comes from deck {other.deck!r}, where no cargo gets to it"
        for ramp in refusals.ship.ramps
        for end, other in ((ramp.to, ramp.from_ or ramp.to), (ramp.from_, ramp.to))
        if end and end.deck == deck.id
    ]
    return "; ".join(dict.fromkeys(causes)) or "no ramp leads to it"


def _refusal(refusals: Refusals, ramp: Ramp, vehicle: Cargo) -> str | None:
    """By the ramp, or by a deck at one of its ends."""
    decks = [refusals.ship.deck(end.deck) for end in (ramp.to, ramp.from_) if end]
    parts: list[Part] = [ramp, *decks]
    for part in parts:
        if refused := refusals.refusal(part, vehicle, crossing=True):
            name = f"{'ramp' if part is ramp else 'deck'} {part.id!r}"
            return f"{vehicle.booking.category} is {in_words(refused, vehicle, name).replace(';', ', and', 1)}"
    return None


def _fault(refusals: Refusals, ramp: Ramp, pieces: Pieces, vehicle: Cargo) -> str | None:
    if cause := _refusal(refusals, ramp, vehicle):
        return cause
    for end in (ramp.to, ramp.from_):
        if end and not _landing(ramp, end, pieces, vehicle):
            return (
                f"ramp {ramp.id!r} has no free floor {'forward' if end.facing == 'fore' else 'aft'} of its sill at "
                f"[{end.x:g}, {end.y:g}] on deck {end.deck!r} (check the way that it faces, and the obstacles there)"
            )
    return None
