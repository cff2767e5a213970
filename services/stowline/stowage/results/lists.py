"""The order of work at each call: who drives off and on when, by which way, and when the panels move."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from functools import cache, partial

import numpy as np

from stowline.domain.plan import Levels, Plan, UnitRef
from stowline.domain.progress import progress
from stowline.domain.voyage import Actuals, Cargo
from stowline.domain.work import CallWork, Move, PanelMove, Stretch, WorkList
from stowline.stowage.problem import CEU, Problem, Stowed
from stowline.stowage.problem.previous import levels_of, places_in
from stowline.stowage.results.routes import Track, stretch, tracks
from stowline.stowage.search.encoding.arrays import Encoding
from stowline.stowage.search.encoding.items import Layout, to_items, to_levels
from stowline.stowage.search.kernel.passages import SLIDING, STOWED
from stowline.stowage.search.kernel.records import LATE, NONE, WAITING
from stowline.stowage.search.kernel.state import EVERYONE, NOBODY, Command
from stowline.stowage.search.params import DIRECTING
from stowline.stowage.search.searcher import Searcher
from stowline.stowage.work.clock import Clock
from stowline.stowage.work.levelling import Scales, levelled
from stowline.stowage.work.steps import steps_of, with_steps
from stowline.stowage.work.waits import find_waits


@dataclass(slots=True)
class _Operation:
    """As a discharge. Loading is the next leg's discharge run backwards."""

    moves: list[Move] = field(default_factory=list)
    stuck: list[UnitRef] = field(default_factory=list)
    stowed: list[str] = field(default_factory=list)
    """Panels that are stowed on the way."""
    early: int = 0
    """How many moves come before that."""


def lists_for(encoding: Encoding, plan: Plan) -> list[CallWork]:
    """The lists of the calls to come. They follow from the plan alone, so the crew gets the ones that were vetted."""
    problem, levels = encoding.problem, levels_of(encoding.problem, plan)
    units = places_in(problem, plan, any_shifts=True)
    planned = {unit.lot for unit in units}
    units += [unit for unit in problem.aboard + problem.arriving if unit.lot not in planned]
    units, on_the_quay = _as_worked(problem, units)
    panels = to_levels(encoding, levels)
    layout = Layout(to_items(encoding, units, panels), panels, [])
    layout.items["settled"][on_the_quay] = 0
    numbers = range(max(0, 2 * problem.sailed - 1), 2 * problem.legs)

    def plainly(number: int) -> _Operation:
        """Lane by lane, with no care for reversing."""
        return _Foreman(encoding, layout, units, NOBODY).operation(number)

    def may_go_plainly(operation: _Operation) -> bool:
        """Not if that would send a whole ferry's own drivers astern."""
        drivers = sum(problem.cargo[move.booking].moved_by == "driver" for move in operation.moves)
        return problem.is_steered and 2 * drivers <= len(operation.moves)

    def work_out(own: range) -> dict[int, _Operation]:
        foreman = _Foreman(encoding, layout, units)
        found = {number: foreman.operation(number) for number in own}
        # Which ways a search finds depends on the order of leaving, so the other order may serve a unit that has none.
        failed = [number for number in own if _unsteered(found[number]) and may_go_plainly(found[number])]
        return found | {number: min(found[number], plainly(number), key=_unsteered) for number in failed}

    with ThreadPoolExecutor(2) as pool:
        done = {n: found for half in pool.map(work_out, (numbers[::2], numbers[1::2])) for n, found in half.items()}
    scales = Scales(problem, plan.legs)

    def upright(call: int) -> CallWork:
        """A U-turn crosses many lanes, and so leaves less choice of order. Keeping her upright matters more."""
        best = _in_order(problem, scales, call, _call_work(problem, call, levels, done))
        for number in (2 * call, 2 * call - 1):
            if best[0] > 1 and number in done and may_go_plainly(done[number]):
                plain = {number: plainly(number)}
                other = _in_order(problem, scales, call, _call_work(problem, call, levels, done | plain))
                if other[0] < best[0] - 1e-6 and _unsteered(plain[number]) <= _unsteered(done[number]):
                    best = other
                    done.update(plain)
        return best[1]

    return [upright(call) for call in range(problem.sailed, problem.legs + 1)]


def _unsteered(operation: _Operation) -> int:
    return len(operation.stuck) + sum(not move.is_steered for move in operation.moves)


def move_alone(encoding: Encoding, levels: Levels, operation: int, unit: Stowed, parked: list[Stowed]) -> Move | None:
    """A way for one unit past others that stand still, with the panels at these levels. None if there is none."""
    panels = to_levels(encoding, [levels] * encoding.problem.legs)
    layout = Layout(to_items(encoding, [unit, *parked], panels), panels, [])
    layout.items["settled"] = [0] + [1 << operation] * len(parked)
    return next(iter(_Foreman(encoding, layout, [unit, *parked]).operation(operation).moves), None)


def _as_worked(problem: Problem, units: list[Stowed]) -> tuple[list[Stowed], list[int]]:
    """At a directed call, the units as its work has left them, and the indices of those that are ashore for a shift."""
    done, call = progress(problem.voyage, problem.cargo), problem.sailed
    if not done or not call:
        return units, []
    taken = {at.key for at in (problem.voyage.actuals or Actuals()).taken}
    keys = [(problem.lots[unit.lot].booking, unit.unit or 0) for unit in units]
    discharging = any(
        u.first < call and key not in done.off and call in (u.end, *u.shifted)
        for u, key in zip(units, keys, strict=True)
    )
    found, on_the_quay = list[Stowed](), []
    for unit, key in zip(units, keys, strict=True):
        if key in done.off and unit.first < call and (unit.end == call or key in taken):
            continue
        if key in done.off - done.back and unit.first <= call:
            on_the_quay.append(len(found))
            unit = replace(unit, first=call, shifted=unit.shifted - {call})
        elif (key in done.back or (key in taken and discharging)) and unit.first <= call:
            # It is in the way of the rest of the discharge, like cargo that stays.
            unit = replace(unit, first=call - 1, shifted=unit.shifted - {call})
        found.append(unit)
    return found, on_the_quay


def _in_order(problem: Problem, scales: Scales, call: int, work: CallWork) -> tuple[float, CallWork]:
    """The worst roll as a share of its limit, and the work in an order that keeps her upright, with its minutes."""
    steps, working = steps_of(work), problem.voyage.calls[call].work
    units = {n: step.move.key for n, step in enumerate(steps) if step.move}
    waits = cache(partial(find_waits, problem.ship, problem.cargo, steps))
    aim = DIRECTING.directed_roll if working else DIRECTING.list_roll
    roll = scales.roll(call, steps, units)
    order = levelled(list(range(len(steps))), steps, roll, waits, aim)
    work = with_steps(work, (steps[n] for n in order))
    if working:
        work.minutes = round(Clock(problem.ship, problem.cargo, working, steps, waits()).seconds(units) / 60, 1)
    return roll.peak(order), work


def handling_cost(problem: Problem, work: list[CallWork]) -> float:
    priced = work if problem.voyage.rules.route_cost else []
    moves = [move for call in priced for move in call.discharge.moves + call.load.moves]
    driven = sum(move.metres * problem.cargo[move.booking].slot_area / CEU for move in moves)
    return problem.voyage.rules.route_cost * driven


def _call_work(problem: Problem, call: int, levels: list[Levels], done: dict[int, _Operation]) -> CallWork:
    off, load = done.get(2 * call - 1, _Operation()), WorkList()
    stowing = [PanelMove(panel=panel, before=off.early) for panel in off.stowed]
    discharge = WorkList.model_construct(moves=off.moves, panel_moves=stowing, stuck=off.stuck)
    if on := done.get(2 * call):
        hanging: Levels = levels[call - 1] | dict.fromkeys(off.stowed) if call else {}
        start = levels[call] | dict.fromkeys(on.stowed)
        panels = [panel.id for deck in problem.ship.decks for panel in deck.panels]
        lowering = [PanelMove(panel=p, level=start.get(p), before=0) for p in panels if start.get(p) != hanging.get(p)]
        lowering += [PanelMove(panel=p, level=levels[call][p], before=len(on.moves) - on.early) for p in on.stowed]
        load = WorkList.model_construct(moves=on.moves[::-1], panel_moves=lowering, stuck=on.stuck)
    return CallWork.model_construct(call=problem.voyage.calls[call].id, discharge=discharge, load=load)


class _Foreman:
    def __init__(self, encoding: Encoding, layout: Layout, units: list[Stowed], spared: int = EVERYONE) -> None:
        self.encoding, self.layout, self.searcher = encoding, layout, Searcher(encoding, [], 0)
        self.searcher.set(spared=spared * encoding.problem.is_steered)
        self.units = [units[i] for i in layout.by_files()]
        self.approaches: dict[tuple[int, int, int, int, float, float], tuple[list[Stretch], float]] = {}

    def operation(self, number: int) -> _Operation:
        encoding, searcher, found = self.encoding, self.searcher, _Operation()
        searcher.world["ways"]["way_count"] = 0
        searcher.put(self.layout)
        searcher.run(Command.LIST, operation=number)
        done = searcher.layout("now")
        turns, ways, paths = done.items["turn"].min(axis=1), done.items["way"].max(axis=1), tracks(done.ways)
        place = np.argsort(encoding.decks.sequence[(number + 1) // 2])[done.items["deck"]]
        rows = list(
            zip(self.units, done.items["vehicle"].tolist(), ways.tolist(), (turns >= LATE).tolist(), strict=True)
        )
        for i in (i for i in np.lexsort((turns, place, turns >= LATE)) if turns[i] < WAITING):
            unit, vehicle, way, late = rows[i]
            if way == NONE:
                found.stuck.append(UnitRef(booking=encoding.problem.lots[unit.lot].booking, unit=unit.unit or 0))
            else:
                found.moves.append(self._move(number, unit, vehicle, STOWED * late, paths[way]))
                found.early += not late
        if found.early < len(found.moves):
            idle = (done.levels[number // 2] > 0) & (
                searcher.world["sums"]["laden"][number, : done.levels.shape[1]] == 0
            )
            found.stowed = [encoding.decks.panels[p][1].id for p in np.flatnonzero(idle)]
        return found

    def _move(self, number: int, unit: Stowed, vehicle: int, stowed: int, track: Track) -> Move:
        cargo, link = self.encoding.problem.lots[unit.lot].cargo, self.encoding.decks.links[track.link]
        before, metres = self._approach(number, vehicle, stowed, track, cargo)
        last, length = stretch(track, link, cargo, None if unit.heading else (unit.x, unit.y))
        route, n = [*before, last], unit.unit or 0
        return Move.model_construct(
            booking=cargo.booking.id,
            unit=n,
            reference=cargo.booking.reference_of(n),
            deck=unit.deck,
            x=unit.x,
            y=unit.y,
            facing=unit.facing,
            ramp=route[0].ramp,
            route=route,
            metres=round(metres + length, 1),
            shifted=cargo.load < (number + 1) // 2 < cargo.discharge,
        )

    def _approach(
        self, number: int, vehicle: int, stowed: int, onward: Track, cargo: Cargo
    ) -> tuple[list[Stretch], float]:
        """From the quay to the far end of the link at which a track ends, and how long that is."""
        links, variant = self.encoding.decks.links, onward.aft + stowed + SLIDING * onward.sliding
        link, key = links[onward.link], (number, vehicle, variant, onward.link, cargo.length, cargo.axle)
        if link.near is None:
            return [], cargo.length / 2
        if key not in self.approaches:
            ways = self.searcher.world["ways"]
            (track,) = tracks(ways["pool"][[ways["passages"]["way"][self.encoding.passage_at(*key[:4])]]])
            before, metres = self._approach(number, vehicle, stowed, track, cargo)
            across, length = stretch(track, links[track.link], cargo, link.near)
            self.approaches[key] = [*before, across], metres + length + abs(link.far.x - link.near.x) + cargo.length
        return self.approaches[key]
