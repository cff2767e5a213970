"""One discharge or load list, and the ship at each turn of it.

Each unit gets a rank, such that those of higher rank stand parked while it moves: the units that leave after it, or
that boarded before it. Cargo that stays ranks highest. A move is then clear if its route touches no higher rank.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import shapely

from stowline.domain.plan import Levels
from stowline.domain.work import Move, PanelMove, WorkList
from stowline.stowage.checker.case import Case, naming
from stowline.stowage.checker.height import height_class, too_tall
from stowline.stowage.checker.layout import Surface
from stowline.stowage.checker.ratings import RATINGS, exceeds, limits_of, load_class
from stowline.stowage.checker.shapes import Array
from stowline.stowage.checker.units import Units, label
from stowline.stowage.checker.way_rules.access import Body, surface
from stowline.stowage.checker.work_rules.steering import Cause

OFF_FLOOR = "meets the edge, an obstacle, something too low, floor too weak or a panel at another level"


class Turns:
    """`units` has those that the list moves, in its order, then those that stay. The panels start at `levels`."""

    def __init__(
        self, case: Case, call: int, work: WorkList, due: Units, staying: Units, levels: Levels, *, loading: bool
    ) -> None:
        self.case, self.call, self.loading = case, call, loading
        turns, rows, left = self._match_moves(work, due)
        self.moves = [work.moves[turn] for turn in turns.tolist()]
        self.units, self.without_turn = due[rows] + staying, due[left]
        self.rank = np.r_[self._rank(turns), np.full(len(staying), np.inf)]
        changes = sorted(work.panel_moves, key=lambda change: change.before)
        self.states = [levels]
        for change in changes:
            self.states.append(self._move_panel(change, self.states[-1]))
        self.moment = np.searchsorted([change.before for change in changes], turns, side="right")
        """For each move, the index of the panels' state."""

    def refuse(self, move: Move, cause: str) -> None:
        self._fault("order", f"{label(move.key)} {cause}", **naming(move.key), deck=move.deck)

    def too_far_astern(self, move: Move, metres: float, limit: float) -> None:
        """Only a warning for cargo aboard and for a pinned place, since neither is the plan's choice."""
        case, more = self.case, naming(move.key) | {"deck": move.deck, "value": metres, "limit": limit}
        detail = f"{label(move.key)} goes {metres:.1f} m astern, and its max_astern is {limit:g} m"
        if move.key in case.boarded or any(pin.key == move.key and pin.x is not None for pin in case.instructions.pins):
            self._report(case.warn, "astern", detail, suggestion="Have a stevedore or a tug move it.", **more)
        else:
            self._fault("astern", detail, **more)

    def body(self, index: int) -> Body:
        cargo, level = self.units.cargo[index], float(self.units.level[index])
        height = float(self.units.height_needed[index])
        return Body(
            cargo.length, cargo.width, height, tuple(self.units.loads[index]), level if level == level else None
        )

    def floors(self, move: Array, deck: Array) -> tuple[list[Surface], Array]:
        """The floors open to some moves on some decks, and the index of each pair's (-1: it cannot be on that deck)."""
        case, units = self.case, self.units
        height = height_class(units.height_needed, case.layout.heights)
        level = np.unique(units.level, return_inverse=True)[1]
        kind = (level * (len(case.layout.heights) + 1) + height) * 2 + units.aboard
        kind = (kind * len(units) + load_class(units.loads, case.layout.crossing_limits))[: len(self.moves)]
        key = (kind * len(self.states) + self.moment)[move] * len(case.layout.spaces) + deck
        _, sample, inverse = np.unique(key, return_index=True, return_inverse=True)
        found: dict[Surface, int] = {}
        numbers = []
        for index, on in zip(move[sample].tolist(), deck[sample].tolist(), strict=True):
            levels, closures = self.states[self.moment[index]], not units.aboard[index]
            floor = surface(case, case.layout.spaces[on], self.body(index), levels, levels, closures=closures)
            numbers.append(-1 if floor is None else found.setdefault(floor, len(found)))
        return list(found), np.array(numbers, dtype=int)[inverse]

    def ramp_faults(self, move: Array, ramp: Array) -> Iterator[Cause]:
        """Of pairs of a move and the index of a ramp that it takes."""
        case, units = self.case, self.units
        open_to = [{each.id for each in case.ramps(self.call, closures=not aboard)} for aboard in (False, True)]
        for number in np.unique(ramp[ramp >= 0]).tolist():
            it, movers = case.voyage.calls[self.call].with_tide(case.ship.ramps[number]), move[ramp == number]
            shut = np.where(units.aboard[movers], it.id not in open_to[True], it.id not in open_to[False])
            for index in movers[shut].tolist():
                yield index, f"uses ramp {it.id}, which is not in service at this call"
            tall = too_tall(units.height_needed[movers], it.clear_height)
            for index in movers[tall | (units.width[movers] > it.width)].tolist():
                yield index, f"is too wide or high for ramp {it.id}"
            for row, rating in np.argwhere(exceeds(units.loads[movers], limits_of([it]))).tolist():
                yield int(movers[row]), f"is {RATINGS[rating].on_ramp} for ramp {it.id}"
            if it.sweeps and (last := self._last_on_sweep(it.id, it.sweeps.deck)) is not None:
                for index in movers[self.rank[movers] < self.rank[last]].tolist():
                    yield index, f"uses ramp {it.id} while {units.name(last)} stands where it sweeps"

    def _last_on_sweep(self, ramp: str, deck: str) -> int | None:
        """The unit that stands there longest."""
        here = self._touching(
            np.flatnonzero(self.units.deck == self.case.layout.space[deck].index), self.case.layout.sweeps[ramp]
        )
        return int(here[np.argmax(self.rank[here])]) if len(here) else None

    def _touching(self, rows: Array, shape: shapely.Geometry) -> Array:
        """Those of the rows whose bodies touch it."""
        bounds, box = self.units.bounds[rows], shape.bounds
        rows = rows[(bounds[:, :2] <= box[2:]).all(axis=1) & (bounds[:, 2:] >= box[:2]).all(axis=1)]
        return rows[shapely.intersects(shape, self.units[rows].body)] if len(rows) else rows

    def _rank(self, turn: Any) -> Any:
        return -turn if self.loading else turn

    def _fault(self, code: str, detail: str, **more: Any) -> None:
        self._report(self.case.fault, code, detail, **more)

    def _report(self, report: Callable[..., None], code: str, detail: str, **more: Any) -> None:
        leg = min(self.call if self.loading else max(self.call - 1, 0), len(self.case.legs) - 1)
        name = self.case.calls[self.call]
        report(code, leg, f"{'Loading' if self.loading else 'Discharge'} at {name}: {detail}", call=name, **more)

    def _match_moves(self, work: WorkList, due: Units) -> tuple[Array, Array, Array]:
        """Each unit that must move is listed once. Returns the turns that count, their rows in `due`, and the rest."""
        waiting = {(at.booking, at.unit): row for row, at in enumerate(due.placement)}
        rows = np.array([waiting.pop((move.booking, move.unit), -1) for move in work.moves], dtype=int)
        for turn in np.flatnonzero(rows < 0).tolist():
            self.refuse(work.moves[turn], "is listed twice, or does not move at this call")
        stuck = {unit.key for unit in work.stuck}
        for key, row in waiting.items():
            if key not in stuck or key not in self.case.boarded:
                cause = "has no turn in which its way is clear" if key in stuck else "is not listed"
                self._fault("order", f"{label(key)} {cause}", **naming(key), deck=due.placement[row].deck)
        return np.flatnonzero(rows >= 0), rows[rows >= 0], np.array(list(waiting.values()), dtype=int)

    def _move_panel(self, change: PanelMove, levels: Levels) -> Levels:
        case, units = self.case, self.units
        deck, panel = next(((d, p) for d in case.ship.decks for p in d.panels if p.id == change.panel), (None, None))
        if deck is None or panel is None or change.level not in (None, *panel.levels):
            self._fault("panel", f"the ship has no panel {change.panel!r} with a level of {change.level}")
            return levels
        if change.level != levels.get(panel.id):
            on_it = units.deck == case.layout.space[deck.id].index
            tall = too_tall(units.height_needed, change.level)
            under = tall & (units.deck == case.layout.space[str(deck.above)].index)
            near = np.flatnonzero((on_it | under) & (self.rank > self._rank(change.before - 0.5)))
            for index in self._touching(near, case.layout.panels[panel.id])[:1]:
                detail = (
                    f"panel {panel.id} moves while {units.name(index)} stands {'on' if on_it[index] else 'under'} it"
                )
                self._fault("panel", detail, **naming(units.key(index)), deck=units.placement[index].deck)
        return levels | {panel.id: change.level}
