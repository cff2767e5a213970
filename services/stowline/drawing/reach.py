"""Which decks of an empty ship cargo can reach from the quay: a check of the ship's description."""

from __future__ import annotations

import math
from dataclasses import dataclass

import networkx as nx
from shapely import LineString, Polygon, get_parts, union_all

from stowline.domain.ship import Deck, Ramp, RampEnd, Ship

CAR_WIDTH, CAR_LENGTH, CAR_HEIGHT = 1.5, 3.5, 1.5
"""Where this small car cannot go, no cargo can."""
QUAY = ("quay", -1)


@dataclass(frozen=True, slots=True)
class Reach:
    """`height` and `weight` are each the most that some way there takes; no one unit need be able to have both."""

    deck: str
    cause: str | None = None
    """Why no cargo reaches the deck."""
    cut_off: float = 0.0
    """Square metres that are walled off from the rest."""
    height: float = 0.0
    weight: float = math.inf

    @property
    def summary(self) -> str:
        if self.cause:
            return "CARGO CANNOT REACH THIS DECK"
        takes = f"way in: {self.height:g} m clear" + (f", {self.weight:g} t" if self.weight < math.inf else "")
        return takes + (f"; {self.cut_off:,.0f} m² cannot be reached" if self.cut_off else "")


def reach(ship: Ship) -> list[Reach]:
    pieces = {deck.id: _pieces(deck) for deck in ship.decks}
    graph = nx.MultiGraph()
    graph.add_node(QUAY)
    for ramp in ship.ramps:
        if ramp.width >= CAR_WIDTH and (height := _height(ship, ramp)) >= CAR_HEIGHT:
            starts = _landing(ramp, ramp.from_, pieces) if ramp.from_ else [QUAY]
            ends = _landing(ramp, ramp.to, pieces)
            graph.add_edges_from(
                ((a, b) for a in starts for b in ends), height=height, weight=ramp.max_weight or math.inf
            )
    heights, weights = _widest(graph, "height"), _widest(graph, "weight")
    found = []
    for deck in ship.decks:
        nodes = [(deck.id, n) for n in range(len(pieces[deck.id]))]
        if reached := [node for node in nodes if node in heights]:
            lost = [pieces[deck.id][node[1]] for node in nodes if node not in heights]
            area = sum(piece.buffer(CAR_WIDTH / 2, join_style="mitre").area for piece in lost if _holds_a_car(piece))
            height, weight = (max(best[node] for node in reached) for best in (heights, weights))
            found.append(Reach(deck.id, None, area, round(height, 3), weight))
        else:
            found.append(Reach(deck.id, _cause(ship, deck, pieces)))
    return found


def _pieces(deck: Deck) -> list[Polygon]:
    """The connected parts of the floor on which the middle of a car can be."""
    floor = Polygon(deck.outline)
    if deck.panels:
        floor &= union_all([Polygon(panel.outline).buffer(0.001, join_style="mitre") for panel in deck.panels])
    solid = [
        Polygon(area.outline)
        for area in deck.areas
        if area.kind == "obstacle" or (area.clear_height is not None and area.clear_height < CAR_HEIGHT)
    ]
    free = (floor - union_all(solid)).buffer(0.001 - CAR_WIDTH / 2, join_style="mitre")
    return [piece for piece in get_parts(free) if not piece.is_empty]


def _holds_a_car(piece: Polygon) -> bool:
    return bool(piece.bounds[2] - piece.bounds[0] >= CAR_LENGTH - CAR_WIDTH)


def _landing(ramp: Ramp, end: RampEnd, pieces: dict[str, list[Polygon]]) -> list[tuple[str, int]]:
    """The pieces on which a car stands once it has driven off this end."""
    x = end.x + (1 if end.facing == "fore" else -1) * CAR_LENGTH / 2
    half = (ramp.width - CAR_WIDTH) / 2 + 0.001
    across = LineString([(x, end.y - half), (x, end.y + half)])
    return [(end.deck, n) for n, piece in enumerate(pieces[end.deck]) if piece.intersects(across)]


def _height(ship: Ship, ramp: Ramp) -> float:
    decks = [ship.deck(end.deck) for end in (ramp.to, ramp.from_) if end]
    lowest = [min((level for panel in deck.panels for level in panel.levels), default=None) for deck in decks]
    return min(ramp.clear_height or math.inf, *map(ship.headroom, decks, lowest))


def _widest(graph: nx.MultiGraph, limit: str) -> dict[tuple[str, int], float]:
    """For each piece, the tightest limit on the best way there. A maximum spanning tree has those ways."""
    tree = nx.maximum_spanning_tree(graph, weight=limit)
    best = {QUAY: math.inf}
    for a, b in nx.bfs_edges(tree, QUAY):
        best[b] = min(best[a], *(edge[limit] for edge in tree[a][b].values()))
    return best


def _cause(ship: Ship, deck: Deck, pieces: dict[str, list[Polygon]]) -> str:
    causes = [
        _fault(ship, ramp, pieces) or f"ramp {ramp.id!r} comes from deck {other.deck!r}, where no cargo gets to it"
        for ramp in ship.ramps
        for end, other in ((ramp.to, ramp.from_ or ramp.to), (ramp.from_, ramp.to))
        if end and end.deck == deck.id
    ]
    return "; ".join(dict.fromkeys(causes)) or "no ramp leads to it"


def _fault(ship: Ship, ramp: Ramp, pieces: dict[str, list[Polygon]]) -> str | None:
    if ramp.width < CAR_WIDTH:
        return f"ramp {ramp.id!r} is {ramp.width:g} m wide, and a small car needs {CAR_WIDTH:g} m"
    if (height := _height(ship, ramp)) < CAR_HEIGHT:
        return f"ramp {ramp.id!r} and its decks leave {height:g} m of height, and a small car needs {CAR_HEIGHT:g} m"
    for end in (ramp.to, ramp.from_):
        if end and not _landing(ramp, end, pieces):
            return (
                f"ramp {ramp.id!r} has no free floor {'forward' if end.facing == 'fore' else 'aft'} of its sill at "
                f"[{end.x:g}, {end.y:g}] on deck {end.deck!r} (check its `facing`, and the obstacles there)"
            )
    return None
