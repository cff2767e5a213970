"""One thread's copy of the kernel's memory, and what Python asks of it."""

from __future__ import annotations

import mmap
import random
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from stowline.stowage.rules.limits import Limit
from stowline.stowage.search.encoding.tables import Table, Tables, distances_apart, limit_rows
from stowline.stowage.search.kernel import native, state
from stowline.stowage.search.kernel.state import Op


class Score(NamedTuple):
    """Greater is better: less over the limits, less over those that cargo aboard breaks, and then more value."""

    sound: float
    mended: float
    value: float


@dataclass(slots=True)
class Layout:
    """A stow in the kernel's terms: `state.ITEM` rows, panel levels by leg, and each deck's walkways."""

    items: Table
    levels: Table
    walkways: list[list[int]]


@dataclass(slots=True)
class Guide:
    """What the master problem advises, by kind and deck."""

    levels: Table
    quota: Table
    floor_price: Table
    toll: Table
    tonne_price: Table
    rent: Table


class Searcher:
    def __init__(self, tables: Tables, limits: list[Limit], seed: int | str) -> None:
        self.tables, self.rng = tables, random.Random(seed)
        # Anonymous memory is zero, and only the pages that are touched count.
        self._memory = np.frombuffer(mmap.mmap(-1, state.WORLD.itemsize), state.WORLD)
        self.world: Any = self._memory[0]
        for name, rows in tables.arrays.items():
            self.world[name][tuple(map(slice, rows.shape))] = rows
        if tables.sorting.hazards:
            apart = distances_apart(tables)
            self.world["apart"][tuple(map(slice, apart.shape))] = apart
        self.set(**tables.scalars, dice=self.rng.getrandbits(62) | 1, move_budget=state.ITEMS, free_walkways=True)
        self.limit(limits)

    def set(self, **values: Any) -> None:
        for name, value in values.items():
            self.world[name] = value

    def run(self, op: Op, **values: Any) -> None:
        self.set(op=op, **values)
        native.call(self._memory.ctypes.data)

    def limit(self, limits: list[Limit]) -> None:
        self.world["limits"][: len(limits)] = limit_rows(self.tables, limits)
        self.world["limit_count"] = len(limits)

    def follow(self, guide: Guide) -> None:
        kinds, decks = guide.quota.shape
        self.world["kinds"]["rent"][:kinds] = guide.rent
        for name in ("quota", "floor_price", "toll", "tonne_price"):
            self.world["kinds"][name][:kinds, :decks] = getattr(guide, name)

    def set_homes(self, homes: Table) -> None:
        """The previous plan's places, sorted by deck. Keeping each earns the move price."""
        self.world["homes"][: len(homes)] = homes
        self.world["home_count"] = len(homes)
        for d in range(self.world["deck_count"]):
            self.world["decks"][d]["homes"] = tuple(np.searchsorted(homes["deck"], [d, d + 1]))

    def admit(self, layout: Layout, *, tight: bool = True) -> Table:
        """Start over from a layout, less what is not valid in it. Returns which items stayed.

        Crews park a little off. If `tight`, the neighbours need only clear the bodies aboard, and not their slots.
        """
        self._set_up(layout)
        self.world["staged"][: len(layout.items)] = layout.items
        self.run(Op.ADMIT, staged_count=len(layout.items), tight=tight)
        self.run(Op.KEEP, tight=False)
        return self.world["admitted"][: len(layout.items)] > 0

    def load(self, layout: Layout) -> None:
        """Take a layout as it is."""
        self._set_up(layout)
        now = self.world["now"]
        for d in range(self.world["deck_count"]):
            here = layout.items[layout.items["deck"] == d]
            now["items"][d, : len(here)], now["count"][d] = here, len(here)
        self.run(Op.KEEP, twins=layout.items["twin"].max(initial=0))

    def _set_up(self, layout: Layout) -> None:
        now = self.world["now"]
        now["levels"][: layout.levels.shape[0], : layout.levels.shape[1]] = layout.levels
        for d, walkways in enumerate(layout.walkways):
            now["walkways"][d, : len(walkways)], now["walkway_count"][d] = walkways, len(walkways)

    def layout(self, which: str = "best") -> Layout:
        kept, decks = self.world[which], range(self.world["deck_count"])
        items = np.concatenate([kept["items"][d, : kept["count"][d]] for d in decks], dtype=state.ITEM)
        levels = kept["levels"][: self.world["call_count"], : self.world["panel_count"]].copy()
        return Layout(items, levels, [kept["walkways"][d, : kept["walkway_count"][d]].tolist() for d in decks])

    def anneal(self, steps: int, heat: float) -> None:
        """`heat` is the temperature in typical fares."""
        self.run(Op.ANNEAL, steps=steps, temperature=heat * self.tables.typical_fare)

    @property
    def score(self) -> Score:
        """Of the best layout."""
        breach, given, value = self.world["best_score"].item()
        return Score(-round(breach, 4), -round(given, 4), value)
