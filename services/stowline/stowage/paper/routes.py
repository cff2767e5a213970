"""Section 2.3: the routes from the quay to many places, as one tree of stretches that they share."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from math import hypot
from typing import NamedTuple

import networkx as nx
import numpy as np
from shapely import Geometry

from stowline.domain.ship import Ramp, RampEnd
from stowline.stowage.geometry.runs import Crossings, Floats, mouth

Point = tuple[float, float]
QUAY = -1


class Stretch(NamedTuple):
    """A straight move of a body's centre, or its passage over a ramp to this point."""

    before: int
    deck: str
    bounds: tuple[float, float, float, float]
    ramp: Ramp | None = None


class Goal(NamedTuple):
    """Any of these points will do. With none, it is enough to be on the deck."""

    deck: str
    points: tuple[Point, ...]


@dataclass(slots=True)
class Routes:
    stretches: list[Stretch] = field(default_factory=list)
    last: dict[Goal, int] = field(default_factory=dict)
    """For each goal that has a route, its last stretch."""
    metres: dict[Goal, float] = field(default_factory=dict)


class RunEntry(NamedTuple):
    """How a run is entered: from which run, at what x, and after how many metres on this deck."""

    before: int | None
    x: float
    metres: float


class Network(Crossings):
    """A deck's runs as a graph. A route keeps to its row, and changes row as near to the ramp as it can."""

    def __init__(self, floor: Geometry, length: float, width: float, ys: Floats, boxes: Floats) -> None:
        super().__init__(floor, length, width, ys, boxes)
        self.y: list[float] = self.ys[self.runs.row].tolist()
        self.graph = nx.Graph()
        self.graph.add_nodes_from(range(len(self.y)))
        bands = zip(*(a.tolist() for a in (self.starboard, self.port, self.bands.aft, self.bands.fore)), strict=True)
        self.graph.add_edges_from(
            (a, b, {"weight": self.y[b] - self.y[a], "between": (aft, fore)})
            for a, b, aft, fore in bands
            if a >= 0 and b >= 0
        )
        self._entries: dict[tuple[float, float, float], dict[int, RunEntry]] = {}

    def entries(self, entrance: tuple[float, float, float]) -> dict[int, RunEntry]:
        """To each run that can be reached from a ramp's mouth, nearest first."""
        if entrance not in self._entries:
            sources = self.across(*entrance)
            sideways, paths = nx.multi_source_dijkstra(self.graph, sources) if sources else ({}, {})
            entries: dict[int, RunEntry] = {}
            for run in sideways:
                if len(paths[run]) == 1:
                    entries[run] = RunEntry(None, entrance[0], 0.0)
                else:
                    last = paths[run][-2]
                    edge, entry = self.graph.adj[last][run], entries[last]
                    x = min(max(entry.x, edge["between"][0]), edge["between"][1])
                    entries[run] = RunEntry(last, x, entry.metres + abs(x - entry.x) + edge["weight"])
            self._entries[entrance] = entries
        return self._entries[entrance]

    ways = entries  # its released name


@dataclass(eq=False, slots=True)
class _Arrival:
    """Onto a deck by one end of a ramp."""

    ramp: Ramp
    end: RampEnd
    network: Network
    entries: dict[int, RunEntry]
    left: tuple[_Arrival, int, float] | None = None
    """The arrival, the run and the x from which the ramp was entered."""
    metres: float = 0.0
    stops: dict[int, set[float]] = field(default_factory=lambda: defaultdict(set))

    def nearest(self, places: list[tuple[int, float]]) -> tuple[float, int, float] | None:
        found = [(entry.metres + abs(x - entry.x), run, x) for run, x in places if (entry := self.entries.get(run))]
        return min(found, default=None)


class Router:
    """For one size of body. `ground` gives a deck's floor and the boxes that stand on it."""

    def __init__(
        self, length: float, width: float, ramps: list[Ramp], ground: Callable[[str], tuple[Geometry, Floats]]
    ) -> None:
        self.length, self.width, self.ramps, self.ground = length, width, ramps, ground

    def routes(self, goals: list[Goal]) -> Routes:
        arrivals = self._arrivals(goals)
        chosen: dict[Goal, tuple[_Arrival, int, float]] = {}
        routes = Routes()
        for deck in dict.fromkeys(goal.deck for goal in goals):
            here = [arrival for arrival in arrivals if arrival.end.deck == deck]
            for goal, places in self._places([goal for goal in goals if goal.deck == deck], here):
                options = [(found, a) for a in here if (found := a.nearest(places))]
                if options:
                    (metres, run, x), arrival = min(options, key=lambda pair: pair[0][0] + pair[1].metres)
                    chosen[goal], routes.metres[goal] = (arrival, run, x), arrival.metres + metres
                    _stop_at(arrival, run, x)
        stretch: dict[tuple[_Arrival, int, float], int] = {}
        for arrival in arrivals:
            _lay(arrival, routes.stretches, stretch)
        routes.last = {goal: stretch[place] for goal, place in chosen.items()}
        return routes

    def _places(self, goals: list[Goal], arrivals: list[_Arrival]) -> list[tuple[Goal, list[tuple[int, float]]]]:
        if not arrivals:
            return []
        x, y = np.array([point for goal in goals for point in goal.points]).reshape(-1, 2).T
        runs = iter(zip(arrivals[0].network.at(x, y).tolist(), x.tolist(), strict=True))
        mouths = [(run, entry.x) for arrival in arrivals for run, entry in list(arrival.entries.items())[:1]]
        return [(goal, [next(runs) for _ in goal.points] or mouths) for goal in goals]

    def _arrivals(self, goals: list[Goal]) -> list[_Arrival]:
        """Those that can be reached, each after the one that it is reached from."""
        ramps = _on_the_way(self.ramps, {goal.deck for goal in goals})
        networks: dict[str, Network] = {}
        arrivals = []
        for ramp in ramps:
            for end in filter(None, (ramp.to, ramp.from_)):
                if end.deck not in networks:
                    networks[end.deck] = self._network(end.deck, goals)
                arrivals.append(_Arrival(ramp, end, networks[end.deck], {}))
        graph = nx.DiGraph()
        graph.add_node(QUAY)
        graph.add_weighted_edges_from((QUAY, arrival, 0.0) for arrival in arrivals if arrival.ramp.from_ is None)
        waiting = list(graph.successors(QUAY))
        for here in waiting:
            here.entries = here.network.entries(mouth(here.ramp, here.end, self.length, self.width))
            for there in arrivals:
                if onward := self._onward(here, there):
                    waiting += [] if there in graph else [there]
                    graph.add_edge(here, there, weight=onward[0], left=(here, *onward[1:]))
        before, metres = nx.dijkstra_predecessor_and_distance(graph, QUAY)
        reached = list(metres)[1:]
        for arrival in reached:
            arrival.metres, arrival.left = metres[arrival], graph.adj[before[arrival][0]][arrival].get("left")
        return reached

    def _onward(self, here: _Arrival, there: _Arrival) -> tuple[float, int, float] | None:
        """The metres from one arrival to the next, and the run and the x at which it leaves the deck."""
        ramp = there.ramp
        foot = ramp.from_ if there.end is ramp.to else ramp.to
        if foot is None or foot.deck != here.end.deck or ramp is here.ramp:
            return None
        x, least, most = mouth(ramp, foot, self.length, self.width)
        found = here.nearest([(run, x) for run in here.network.across(x, least, most)])
        return found and (found[0] + hypot(foot.x - there.end.x, foot.y - there.end.y) + self.length, *found[1:])

    def _network(self, deck: str, goals: list[Goal]) -> Network:
        floor, boxes = self.ground(deck)
        ys = {y for goal in goals if goal.deck == deck for _, y in goal.points}
        for ramp in self.ramps:
            for end in filter(None, (ramp.to, ramp.from_)):
                ys.update((end.y, *mouth(ramp, end, self.length, self.width)[1:]) if end.deck == deck else ())
        return _network(floor, self.length, self.width, tuple(sorted(ys)), boxes.tobytes())


@lru_cache(maxsize=256)
def _network(floor: Geometry, length: float, width: float, ys: tuple[float, ...], boxes: bytes) -> Network:
    return Network(floor, length, width, np.array(ys), np.frombuffer(boxes).reshape(-1, 4))


def _on_the_way(ramps: list[Ramp], decks: set[str]) -> list[Ramp]:
    """Without the ramps that only lead on to other decks."""
    while True:
        ends = [end.deck for ramp in ramps for end in (ramp.to, ramp.from_) if end]
        dead = {deck for deck in ends if ends.count(deck) == 1} - decks
        kept = [ramp for ramp in ramps if ramp.to.deck not in dead and not (ramp.from_ and ramp.from_.deck in dead)]
        if len(kept) == len(ramps):
            return kept
        ramps = kept


def _stop_at(arrival: _Arrival, run: int, x: float) -> None:
    """Mark a point of a run as one that a stretch ends at, and so each turn on the way to it."""
    place: tuple[_Arrival, int, float] | None = (arrival, run, x)
    while place:
        arrival, run, x = place
        known, entry = run in arrival.stops, arrival.entries[run]
        arrival.stops[run].add(x)
        place = None if known else arrival.left if entry.before is None else (arrival, entry.before, entry.x)


def _lay(arrival: _Arrival, stretches: list[Stretch], ending: dict[tuple[_Arrival, int, float], int]) -> None:
    deck, ys = arrival.end.deck, arrival.network.y
    for run, entry in arrival.entries.items():
        if run not in arrival.stops:
            continue
        y = ys[run]
        if entry.before is None:
            before = ending[arrival.left] if arrival.left else QUAY
            stretches.append(Stretch(before, deck, (entry.x, y, entry.x, y), arrival.ramp))
        else:
            low, high = sorted((y, ys[entry.before]))
            stretches.append(Stretch(ending[arrival, entry.before, entry.x], deck, (entry.x, low, entry.x, high)))
        ending[arrival, run, entry.x] = len(stretches) - 1
        stops = sorted(arrival.stops[run])
        for onward in ([x for x in stops if x > entry.x], [x for x in reversed(stops) if x < entry.x]):
            for start, x in zip([entry.x, *onward], onward, strict=False):
                stretches.append(Stretch(ending[arrival, run, start], deck, (min(start, x), y, max(start, x), y)))
                ending[arrival, run, x] = len(stretches) - 1
