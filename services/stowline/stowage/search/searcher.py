"""One thread's copy of the kernel's memory, and what Python asks of it."""

from __future__ import annotations

import math
import mmap
import random
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from stowline.stowage.geometry.lanes import Lane
from stowline.stowage.rules.limits import Limit
from stowline.stowage.search.encoding.arrays import Encoding, Rows
from stowline.stowage.search.encoding.constraints import distances_apart, limit_rows, separations
from stowline.stowage.search.encoding.items import Layout, joined, picked, raw
from stowline.stowage.search.kernel import native, records
from stowline.stowage.search.kernel.state import Command, Tuning, World
from stowline.stowage.search.kernel.structs import dtype

WORLD = dtype(World)
GROUP_OF = {name: group for group in ("ship", "cargo", "rules", "task", "marks") for name in WORLD[group].names or ()}
"""The groups that Python writes to. No two of them have a field of one name."""


class Score(NamedTuple):
    """Greater is better: less over the limits, less over those that cargo aboard breaks, and then more value."""

    sound: float
    mended: float
    value: float
    earned: float
    """The value without what is for files and blocks."""


@dataclass(slots=True)
class Guide:
    """What SCIP advises, by kind and deck."""

    levels: Rows
    quota: Rows
    floor_price: Rows
    toll: Rows
    tonne_price: Rows
    rent: Rows
    lanes: dict[int, list[Lane]] = field(default_factory=dict)
    by_ends: float = 0.0
    """See `Parameters.by_ends`."""


class Part(NamedTuple):
    """What one thread has of a stow that several work on."""

    number: int
    threads: int
    decks: int
    """A mask."""
    withheld: Rows
    """By lot, the units ashore that are the other threads' to load."""
    has_hazards: bool
    """Dangerous goods keep their distance across decks, so only one thread may move them."""


class Searcher:
    def __init__(self, encoding: Encoding, limits: list[Limit], seed: int | str) -> None:
        self.encoding, self.rng = encoding, random.Random(seed)
        # Anonymous memory is zero, and only the pages that are touched count.
        self._memory = np.frombuffer(mmap.mmap(-1, WORLD.itemsize), WORLD)
        self.world: Any = self._memory[0]
        for name, rows in encoding.arrays.items():
            self._write(name, rows)
        if encoding.sorting.hazards:
            self._write("separation", separations(encoding))
            self._write("apart", distances_apart(encoding))
        for name in Tuning.__annotations__:
            self.world["tuning"][name] = getattr(encoding.params, name)
        for name in ("block_price", "short_file_price", "scatter_price"):
            self.world["tuning"][name] *= encoding.typical_fare / max(1, len(encoding.problem.open_legs))
        self.world["tuning"]["roll_price"] *= encoding.typical_fare
        self.world["tuning"]["scatter_price"] *= encoding.units / len(encoding.decks.floors)
        self.world["ways"]["crowded_deck"] = records.NONE
        self.set(**encoding.scalars, random=self.rng.getrandbits(62) | 1, move_budget=records.ITEMS, free_walkways=True)
        self.set(least_value=-math.inf, own_decks=-1, threads=1)
        self.limit(limits)

    def _write(self, name: str, rows: Rows) -> None:
        self.world[GROUP_OF[name]][name][tuple(map(slice, rows.shape))] = rows

    def set(self, **values: Any) -> None:
        for name, value in values.items():
            self.world[GROUP_OF[name]][name] = value

    def run(self, command: Command, **values: Any) -> None:
        self.set(command=command, **values)
        native.call(self._memory.ctypes.data)

    def limit(self, limits: list[Limit]) -> None:
        rows, stations = limit_rows(self.encoding, limits)
        self._write("limits", rows)
        self._write("stations", stations)
        self.set(limit_count=len(rows), station_count=len(stations))

    def follow(self, guide: Guide) -> None:
        (kinds, decks), rows = guide.quota.shape, self.world["cargo"]["kinds"]
        self.world["tuning"]["by_ends"] = guide.by_ends
        rows["rent"][:kinds] = guide.rent
        for name in ("quota", "floor_price", "toll", "tonne_price"):
            rows[name][:kinds, :decks] = getattr(guide, name)
        for d in range(decks):
            lanes, advised = guide.lanes.get(d, [])[: records.LANES], self.world["ship"]["decks"][d]["advised"]
            advised["count"] = len(lanes)
            advised["y"][: len(lanes)] = [lane.y for lane in lanes]
            advised["width"][: len(lanes)] = [lane.width for lane in lanes]

    def set_marks(self, marks: Rows) -> None:
        """The previous plan's places, sorted by deck. Keeping each earns the move price."""
        raw(self.world["marks"]["places"])[: len(marks)] = raw(marks)
        self.set(mark_count=len(marks))
        for d in range(len(self.encoding.decks.floors)):
            self.world["ship"]["decks"][d]["marks"] = tuple(np.searchsorted(marks["deck"], [d, d + 1]))

    def admit(self, layout: Layout) -> None:
        """Start over from a layout, less what is not valid in it. Its ways are found anew."""
        self._set_up(layout)
        self._write("staged", layout.items)
        self.run(Command.ADMIT, staged_count=len(layout.items))
        self.run(Command.KEEP, twins=layout.items["twin"].max(initial=0))

    def put(self, layout: Layout) -> None:
        """Write a layout into the kernel's stow, unchecked and uncounted."""
        self._set_up(layout)
        now, ways, items = self.world["now"], self.world["ways"], picked(layout.items, layout.by_files())
        first = int(ways["way_count"])
        raw(ways["pool"])[first : first + len(layout.ways)] = raw(layout.ways)
        ways["way_count"] = first + len(layout.ways)
        items["way"][items["way"] != records.NONE] += first
        ways["passages"]["way"][layout.passages[:, 0]] = layout.passages[:, 1] + first
        ways["passages"]["open"][layout.passages[:, 0]] = -1
        for d in range(len(self.encoding.decks.floors)):
            here = raw(items)[items["deck"] == d]
            raw(now["items"][d])[: len(here)], now["count"][d] = here, len(here)

    def resume(self, layout: Layout) -> None:
        """Take up a layout that a searcher has made."""
        self.put(layout)
        self.run(Command.RESUME, twins=layout.items["twin"].max(initial=0))

    def _set_up(self, layout: Layout) -> None:
        now = self.world["now"]
        now["levels"][: layout.levels.shape[0], : layout.levels.shape[1]] = layout.levels
        for d, walkways in enumerate(layout.walkways):
            now["walkways"][d, : len(walkways)], now["walkway_count"][d] = walkways, len(walkways)

    def layout(self, which: str = "best") -> Layout:
        kept, decks = self.world[which], range(len(self.encoding.decks.floors))
        items = joined([kept["items"][d, : kept["count"][d]] for d in decks])
        levels = kept["levels"][: self.encoding.problem.legs + 1, : len(self.encoding.decks.panels)].copy()
        used = items["way"] != records.NONE
        crossing = self.world["ways"]["passages"]["way"][: self.encoding.passage_at(2 * self.encoding.problem.legs)]
        found, count = np.flatnonzero(crossing != records.NONE), int(used.sum())
        ways = picked(self.world["ways"]["pool"], np.concatenate([items["way"][used], crossing[found]]))
        items["way"][used] = np.arange(count)
        walkways = [kept["walkways"][d, : kept["walkway_count"][d]].tolist() for d in decks]
        return Layout(items, levels, walkways, ways, np.column_stack([found, np.arange(count, len(ways))]))

    def share(self, part: Part | None) -> None:
        """Keep to a part of the stow that it has, or with None work on all of it again."""
        lots, kinds, cargo = self.encoding.arrays["lots"], self.encoding.arrays["kinds"], self.world["cargo"]
        cargo["lots"]["units"][: len(lots)] = lots["units"] - (part.withheld if part else 0)
        may_move = part is None or part.has_hazards
        cargo["kinds"]["decks"][: len(kinds)] = kinds["decks"] * (may_move | (kinds["hazard"] == 0))
        self.world["task"]["twins"] += part.number if part else 0
        self.run(Command.SHARE, own_decks=part.decks if part else -1, threads=part.threads if part else 1)

    def tally(self) -> Rows:
        """By `Trait`: the steps that were tried, checked and kept, and their gain."""
        return np.column_stack([self.world["tally"][name] for name in ("tried", "checked", "kept", "gain")])

    def anneal(self, steps: int, heat: float) -> None:
        """`heat` is the temperature in typical fares."""
        self.run(Command.ANNEAL, steps=steps, temperature=heat * self.encoding.typical_fare)

    @property
    def missing(self) -> int:
        """Units ashore that must go."""
        return int(self.world["sums"]["missing"])

    @property
    def score(self) -> Score:
        """Of the best stow."""
        breach, given, value, tidiness = self.world["best_score"].item()
        return Score(-round(breach, 4), -round(given, 4), value, value - tidiness)
