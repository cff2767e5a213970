"""Replay the discharge and load lists of each call, unit by unit.

Each unit gets a rank, such that those of higher rank stand parked while it moves: the units that leave after it, or
that boarded before it. Cargo that stays ranks highest. A move is then clear if its route touches no higher rank.
"""

from __future__ import annotations

from bisect import bisect_right
from typing import Any

import numpy as np
import shapely

from stowline.domain.plan import Finding, Levels, Plan
from stowline.domain.reading import require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.work import CallWork, Move, PanelMove, WorkList
from stowline.stowage.checker.calls import Exchange
from stowline.stowage.checker.case import Case, naming
from stowline.stowage.checker.layout import SLACK, layout_of
from stowline.stowage.checker.roads import Body, surface, takes
from stowline.stowage.checker.routes import Tracks, broken_link
from stowline.stowage.checker.shapes import Array
from stowline.stowage.checker.units import Units, label


def replay(ship: Ship, voyage: Voyage, plan: Plan, work: list[CallWork]) -> list[Finding]:
    """The faults of the order of work, at every call that the ship has not left. Panels are stowed before the first."""
    require_consistent(ship, voyage)
    with layout_of(ship) as layout:
        case = Case(layout, voyage, plan)
        lists = {entry.call: entry for entry in work}
        for call in range(case.sailed, len(case.calls)) if case.complete else ():
            _replay_call(case, call, lists.get(case.calls[call]) or CallWork(call=case.calls[call]))
    return case.faults


def _replay_call(case: Case, call: int, work: CallWork) -> None:
    exchange = Exchange(case, call)
    levels = dict(case.levels(call - 1)) if call else {}
    levels = Turns(case, call, work.discharge, exchange.leaving, exchange.staying, loading=False).replay(levels)
    if call < len(case.legs):
        levels |= {panel: case.levels(call).get(panel) for panel in case.laden_panels(exchange.reported)}
    parked = exchange.staying + exchange.reported
    levels = Turns(case, call, work.load, exchange.boarding, parked, loading=True).replay(levels)
    for panel in case.layout.panels if call < len(case.legs) else ():
        if levels.get(panel) != case.levels(call).get(panel):
            detail = f"Panel {panel} is not at the next leg's level when loading ends"
            case.fault(
                "panel", call, detail, call=work.call, value=levels.get(panel), limit=case.levels(call).get(panel)
            )


class Turns:
    """One list. `units` has those that it moves, in its order, and then those that stay."""

    def __init__(self, case: Case, call: int, work: WorkList, due: Units, staying: Units, *, loading: bool) -> None:
        self.case, self.call, self.work, self.loading = case, call, work, loading
        self.turns, rows = self._roll_call(due)
        self.moves = [work.moves[turn] for turn in self.turns]
        self.units = due[np.array(rows, dtype=int)] + staying
        self.rank = np.r_[[self._rank(turn) for turn in self.turns], np.full(len(staying), np.inf)]

    def replay(self, levels: Levels) -> Levels:
        """Returns the panels' levels at the end."""
        changes = sorted(self.work.panel_moves, key=lambda change: change.before)
        states = [levels]
        for change in changes:
            states.append(self._move_panel(change, states[-1]))
        starts = [change.before for change in changes]
        self._drive(states, [bisect_right(starts, turn) for turn in self.turns])
        return states[-1]

    def _rank(self, turn: float) -> float:
        return -turn if self.loading else turn

    def _fault(self, code: str, detail: str, **more: Any) -> None:
        leg = min(self.call if self.loading else max(self.call - 1, 0), len(self.case.legs) - 1)
        name = self.case.calls[self.call]
        self.case.fault(
            code, leg, f"{'Loading' if self.loading else 'Discharge'} at {name}: {detail}", call=name, **more
        )

    def _refuse(self, move: Move, cause: str) -> None:
        self._fault("order", f"{label(move.key)} {cause}", **naming(move.key), deck=move.deck)

    def _roll_call(self, due: Units) -> tuple[list[int], list[int]]:
        """Each unit that must move is listed once. Returns the turns that count, and their units' rows in `due`."""
        waiting = {at.key: row for row, at in enumerate(due.placement)}
        turns, rows = [], []
        for turn, move in enumerate(self.work.moves):
            if (row := waiting.pop(move.key, None)) is None:
                self._refuse(move, "is listed twice, or does not move at this call")
            else:
                turns.append(turn)
                rows.append(row)
        stuck = {unit.key for unit in self.work.stuck}
        for key, row in waiting.items():
            if key not in stuck or key not in self.case.boarded:
                cause = "has no turn in which its way is clear" if key in stuck else "is not listed"
                self._fault("order", f"{label(key)} {cause}", **naming(key), deck=due.placement[row].deck)
        return turns, rows

    def _move_panel(self, change: PanelMove, levels: Levels) -> Levels:
        case, units = self.case, self.units
        deck, panel = next(((d, p) for d in case.ship.decks for p in d.panels if p.id == change.panel), (None, None))
        if deck is None or panel is None or change.level not in (None, *panel.levels):
            self._fault("panel", f"the ship has no panel {change.panel!r} with a level of {change.level}")
            return levels
        if change.level != levels.get(panel.id):
            on_it = units.deck == case.layout.space[deck.id].index
            tall = units.height + case.rules.overhead_clearance > (change.level or np.inf) + SLACK
            under = tall & (units.deck == case.layout.space[str(deck.above)].index)
            near = np.flatnonzero((on_it | under) & (self.rank > self._rank(change.before - 0.5)))
            for index in near[shapely.intersects(case.layout.panels[panel.id], units.body[near])][:1]:
                detail = (
                    f"panel {panel.id} moves while {units.name(index)} stands {'on' if on_it[index] else 'under'} it"
                )
                self._fault("panel", detail, **naming(units.key(index)), deck=units.placement[index].deck)
        return levels | {panel.id: change.level}

    def _drive(self, states: list[Levels], moments: list[int]) -> None:
        """`moments` has, for each move, the index of the panels' state."""
        case, units, tracks = self.case, self.units, Tracks(self.case.layout)
        covering = self._on_sweeps()
        open_to = {aboard: {r.id for r in case.ramps(self.call, closures=not aboard)} for aboard in (False, True)}
        driven = []
        floors: dict[tuple, Any] = {}
        for index, (move, moment) in enumerate(zip(self.moves, moments, strict=True)):
            body, aboard = self._body(index), bool(units.aboard[index])
            cause = broken_link(case.layout, move, body, units, index) or self._ramp_fault(
                index, body, open_to[aboard], covering
            )
            if cause:
                self._refuse(move, cause)
                continue
            for stretch in move.route:
                key = stretch.deck, body.height, body.level, moment, aboard
                if key not in floors:
                    levels = states[moment]
                    floors[key] = surface(
                        case, case.layout.space[stretch.deck], body, levels, levels, closures=not aboard
                    )
                driven.append((index, tracks.add(stretch, body, floors[key])))
        if driven:
            self._judge(tracks, *np.array(driven).T)

    def _judge(self, tracks: Tracks, movers: Array, track: Array) -> None:
        beside = np.where(np.isinf(self.rank), self.case.rules.drive_clearance, 0)
        off_floor, blocker = tracks.sweep(self.units, beside, self.rank)
        blocked = (blocker[track] >= 0) & (self.rank[blocker[track]] > self.rank[movers])
        failed = np.flatnonzero(off_floor[track] | blocked)
        for row in failed[np.unique(movers[failed], return_index=True)[1]]:
            deck = tracks.deck_of(track[row])
            if blocked[row]:
                cause = f"is blocked by {self.units.name(blocker[track[row]])} on deck {deck}"
            else:
                cause = f"meets the edge, an obstacle, something too low or a panel at another level on deck {deck}"
            self._refuse(self.moves[movers[row]], cause)

    def _body(self, index: int) -> Body:
        cargo, level = self.units.cargo[index], float(self.units.level[index])
        height = cargo.height + self.case.rules.overhead_clearance
        return Body(cargo.length, cargo.width, height, cargo.weight, level if level == level else None)

    def _on_sweeps(self) -> dict[str, int]:
        """For each ramp with cargo on its sweep, the unit that stands there longest."""
        found = {}
        for ramp in self.case.ship.ramps:
            if ramp.sweeps:
                here = np.flatnonzero(self.units.deck == self.case.layout.space[ramp.sweeps.deck].index)
                if len(here := here[shapely.intersects(self.case.layout.sweeps[ramp.id], self.units.body[here])]):
                    found[ramp.id] = here[np.argmax(self.rank[here])]
        return found

    def _ramp_fault(self, index: int, body: Body, in_service: set[str], covering: dict[str, int]) -> str | None:
        for stretch in self.moves[index].route:
            name = stretch.ramp
            if name not in in_service:
                return f"uses ramp {name}, which is not in service at this call"
            if not takes(self.case.layout.ramps[name], body):
                return f"is too wide, high or heavy for ramp {name}"
            if name in covering and self.rank[covering[name]] > self.rank[index]:
                return f"uses ramp {name} while {self.units.name(covering[name])} stands where it sweeps"
        return None
