"""What a search starts from: the cargo that is held, and the previous plan's places as far as they are still of use."""

from __future__ import annotations

import random
from collections import Counter
from dataclasses import dataclass

import numpy as np

from stowline.domain.plan import Plan
from stowline.stowage.geometry.boxes import mm
from stowline.stowage.problem import Hold, Problem, Stow, Stowed
from stowline.stowage.problem.previous import levels_of, passages, places_in, with_marks_exchanged
from stowline.stowage.search import walkways
from stowline.stowage.search.encoding.arrays import Encoding, Rows
from stowline.stowage.search.encoding.items import Layout, in_order, on_floor, set_levels, to_items, to_levels
from stowline.stowage.search.panels import Choices, level_choices, within_choices
from stowline.stowage.search.searcher import Searcher

PLACE = ["lot", "deck", "x0", "y0", "legs"]


@dataclass(slots=True)
class Start:
    encoding: Encoding
    choices: Choices
    fixed_walkways: bool
    held: list[Stowed]
    """Cargo aboard, unshifted, and pins."""
    kept: list[Stowed]
    """The previous plan's units, held ones with its shifts."""
    marks: list[Stowed]
    """Those of them that cost the move price to disturb, by deck."""
    mark_items: Rows
    levels: Rows | None
    walkways: list[list[int]]
    owed: int = 0
    """Contracted or pinned units that the previous plan left ashore, though a deck takes them."""
    unsafe: bool = False
    """Whether the previous plan was unsafe."""

    def layout(
        self, units: list[Stowed], levels: Rows, known: list[list[int]], quota: Rows, rng: random.Random
    ) -> Layout:
        """Walkways stay as `known` if those are clear of the units."""
        items = self.items(units, levels)
        placed = []
        for d, own in enumerate(known):
            if self.fixed_walkways:
                own = walkways.paper_walkways(self.encoding, d)
            clear_of = items[items["hold"] != Hold.FREE] if self.fixed_walkways or own == self.walkways[d] else items
            if not walkways.still_hold(self.encoding, d, own, clear_of):
                own = walkways.place_walkways(self.encoding, d, quota[:, d], items, rng)
            placed.append(own)
        return Layout(items, levels, placed)

    def items(self, units: list[Stowed], levels: Rows) -> Rows:
        items = to_items(self.encoding, units, levels)
        items["value"] = self.encoding.arrays["lots"]["worth"][items["lot"]]
        if self.marks:
            marks = {place: h for h, place in enumerate(self.mark_items[PLACE].tolist())}
            items["mark"] = [marks.pop(place, -1) for place in items[PLACE].tolist()]
        return in_order(items)

    def begin(self, searcher: Searcher, levels: Rows, quota: Rows, *, afresh: bool) -> None:
        """Put the held cargo in a searcher, and unless `afresh`, what is still valid of the previous plan."""
        searcher.set_marks(self.marks_at(levels))
        known = [[] for _ in self.walkways] if afresh else self.walkways
        layout = self.layout(self.held if afresh else self.kept, levels, known, quota, searcher.rng)
        searcher.admit(layout)
        if _second_places(layout) and _second_places(searcher.layout()) < _second_places(layout):
            # Cargo aboard cannot have the second place that was planned for it, so it keeps its first.
            free = [unit for unit in self.kept if self.encoding.problem.lots[unit.lot].hold == Hold.FREE]
            searcher.admit(self.layout(self.held + free, levels, known, quota, searcher.rng))

    def least_levels(self) -> Rows:
        """Every panel stowed that may be."""
        return within_choices(to_levels(self.encoding, []), self.choices)

    def marks_at(self, levels: Rows | None) -> Rows:
        """The previous plan's places, as they would be under some panel levels."""
        marks = self.mark_items.copy()
        if levels is not None:
            set_levels(self.encoding, marks, levels)
        return marks

    def adopt(self, searcher: Searcher, stow: Stow, known: list[list[int]]) -> Layout:
        levels = to_levels(self.encoding, stow.levels)
        quota = np.ones((len(self.encoding.sorting.kinds), len(known)))
        return self.layout(stow.units, levels, known, quota, searcher.rng)


def _second_places(layout: Layout) -> int:
    return int(((layout.items["hold"] == Hold.ABOARD) & (layout.items["tail"] > 0)).sum())


def start_from(encoding: Encoding, previous: Plan | None, fixed_walkways: bool) -> Start:
    problem = encoding.problem
    pinned = problem.pinned()
    pinned = [unit for unit, sound in zip(pinned, on_floor(encoding, pinned), strict=True) if sound]
    places = with_marks_exchanged(problem, previous, places_in(problem, previous)) if previous else []
    kept = _still_usable(encoding, places)
    planned = {unit.lot for unit in kept}
    kept += [unit for unit in problem.aboard + problem.arriving if unit.lot not in planned] + pinned
    counts = Counter((unit.lot, unit.unit) for unit in kept)
    marks = [u for u in kept if problem.lots[u.lot].hold == Hold.FREE and counts[u.lot, u.unit] == 1]
    marks.sort(key=lambda unit: encoding.decks.index[unit.deck])
    before = to_levels(encoding, levels_of(problem, previous) if previous else [])
    choices = level_choices(encoding, before, _as_planned(problem, previous, problem.aboard + pinned))
    levels = within_choices(before, choices) if previous else None
    mark_items = to_items(encoding, marks, to_levels(encoding, []))
    mark_items["mark"] = np.arange(len(marks))
    marked = [walkway for leg in previous.legs[-1:] for walkway in leg.walkways] if previous else []
    known = [sorted(mm(w.x) for w in marked if w.deck == floor.deck.id) for floor in encoding.decks.floors]
    start = Start(
        encoding,
        choices,
        fixed_walkways,
        problem.aboard + problem.arriving + pinned,
        kept,
        marks,
        mark_items,
        levels,
        known,
    )
    if previous and previous.status in ("incomplete", "unsafe"):
        lots = (problem.lots[lot] for kind in encoding.sorting.kinds if kind.bars for lot in kind.lots)
        contracted = {lot.booking for lot in lots if lot.cargo.booking.contracted}
        start.owed = sum(
            left.count for left in previous.left_behind if left.booking in contracted and left.reason != "not_loaded"
        )
        start.unsafe = previous.status == "unsafe"
    start.owed += sum(len(w.units or [w]) for w in previous.warnings if w.code == "pin") if previous else 0
    return start


def _as_planned(problem: Problem, previous: Plan | None, held: list[Stowed]) -> set[int]:
    """The lots of the held units that are on the deck and the legs that the previous plan gave them."""
    before = passages(previous) if previous and held else {}
    keys = ((unit, (problem.lots[unit.lot].booking, problem.lots[unit.lot].units[0])) for unit in held)
    found = ((unit, before[key]) for unit, key in keys if key in before)
    return {unit.lot for unit, was in found if max(was) == unit.end - 1 and was[max(was)].deck == unit.deck}


def _still_usable(encoding: Encoding, places: list[Stowed]) -> list[Stowed]:
    """Units with at most two places, all of them on the floor. A pin has the last word on its unit."""
    problem = encoding.problem
    counts = Counter((unit.lot, unit.unit) for unit in places)
    spoilt = {key for key, count in counts.items() if count > 2}
    for unit, sound in zip(places, on_floor(encoding, places), strict=True):
        hold = problem.lots[unit.lot].hold
        stands = hold == Hold.ABOARD and (unit.first < problem.sailed or counts[unit.lot, unit.unit] == 1)
        if hold == Hold.PINNED or not (sound or stands):
            spoilt.add((unit.lot, unit.unit))
    return [unit for unit in places if (unit.lot, unit.unit) not in spoilt]
