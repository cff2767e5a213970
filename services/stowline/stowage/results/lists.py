"""The order of work at each call: who drives off and on when, by which way, and when the panels move."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

from stowline.domain.plan import Levels, Plan, UnitRef
from stowline.domain.ship import RampEnd
from stowline.domain.work import CallWork, Move, PanelMove, Stretch, WorkList
from stowline.stowage.problem import CEU, Hold, Lot, Problem, Stowed, reported_cargo
from stowline.stowage.problem.previous import levels_of, places_in
from stowline.stowage.search.encoding.items import to_items, to_levels
from stowline.stowage.search.encoding.tables import tabulate
from stowline.stowage.search.kernel.order import STOW_PANEL, STUCK
from stowline.stowage.search.kernel.state import Op
from stowline.stowage.search.searcher import Layout, Searcher

Point = tuple[float, float]


def lists_for(problem: Problem, plan: Plan) -> list[CallWork]:
    problem = replace(problem, lots=list(problem.lots), aboard=list(problem.aboard))
    _add_arriving(problem)
    foreman = _Foreman(problem, plan)
    return [foreman.work(call) for call in range(problem.sailed, problem.legs + 1)]


def handling_cost(problem: Problem, work: list[CallWork]) -> float:
    moves = [move for call in work for move in call.discharge.moves + call.load.moves]
    driven = sum(move.metres * problem.cargo[move.booking].slot_area / CEU for move in moves)
    return problem.voyage.rules.route_cost * driven


def _add_arriving(problem: Problem) -> None:
    """Cargo that leaves at the next call is no part of the problem, but it is on that call's list."""
    actuals, reported = problem.voyage.actuals, reported_cargo(problem.voyage, problem.cargo)
    for at in actuals.legs[-1].placements if actuals and actuals.legs else []:
        cargo = reported.get(at.key, problem.cargo[at.booking])
        if cargo.discharge <= problem.sailed:
            lot, first = len(problem.lots), problem.sailed - 1
            problem.lots.append(Lot(replace(cargo, discharge=problem.sailed), (at.unit,), Hold.ABOARD))
            problem.aboard.append(
                Stowed(lot, at.deck, at.x, at.y, first, first + 1, at.heading, at.facing, unit=at.unit)
            )


@dataclass(slots=True)
class _Discharge:
    moves: list[Move]
    stowed: list[tuple[str, int]]
    """Panels that are stowed on the way, each with how many moves come before."""
    stuck: list[UnitRef]


class _Foreman:
    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.tables = problem, tabulate(problem)
        self.levels = levels_of(problem, plan)
        self.reaches = self.tables.arrays["kinds"]["reach"][self.tables.arrays["lots"]["kind"]].tolist()
        units = places_in(problem, plan)
        planned = {unit.lot for unit in units}
        units += [unit for unit in problem.aboard if unit.lot not in planned]
        levels = to_levels(self.tables, self.levels)
        self.searcher = Searcher(self.tables, [], 0)
        self.searcher.load(Layout(to_items(self.tables, units, levels), levels, []))
        self.on_deck = [[unit for unit in units if unit.deck == floor.deck.id] for floor in self.tables.decks.floors]

    def work(self, call: int) -> CallWork:
        """Loading is the next leg's discharge run backwards."""
        off = self._discharge(call, call - 1) if call else _Discharge([], [], [])
        stowing = [PanelMove(panel=panel, before=before) for panel, before in off.stowed]
        discharge = WorkList.model_construct(moves=off.moves, panel_moves=stowing, stuck=off.stuck)
        load = WorkList()
        if call < self.problem.legs:
            on = self._discharge(call, call)
            hanging: Levels = self.levels[call - 1] | {panel: None for panel, _ in off.stowed} if call else {}
            start = self.levels[call] | {panel: None for panel, _ in on.stowed}
            panels = [panel.id for _, panel, _ in self.tables.decks.panels]
            lowering = [
                PanelMove(panel=p, level=start.get(p), before=0) for p in panels if start.get(p) != hanging.get(p)
            ]
            lowering += [
                PanelMove(panel=p, level=self.levels[call][p], before=len(on.moves) - n) for p, n in on.stowed[::-1]
            ]
            load = WorkList.model_construct(moves=on.moves[::-1], panel_moves=lowering, stuck=on.stuck)
        return CallWork.model_construct(call=self.problem.voyage.calls[call].id, discharge=discharge, load=load)

    def _discharge(self, call: int, leg: int) -> _Discharge:
        self.searcher.run(Op.ORDER, call_arg=call, leg_arg=leg, tracing=True)
        world, found = self.searcher.world, _Discharge([], [], [])
        self.points = [(x, y) for x, y in (world["points"][: world["point_count"]] / 1000).tolist()]
        self.ways: dict[tuple[int, int, float], tuple[list[Stretch], float]] = {}
        for d, index, ramp, (start, end) in world["turns"][: world["turn_count"]].tolist():
            if d == STOW_PANEL:
                found.stowed.append((self.tables.decks.panels[index][1].id, len(found.moves)))
                continue
            unit = self.on_deck[d][index]
            if ramp == STUCK:
                found.stuck.append(UnitRef(booking=self.problem.lots[unit.lot].booking, unit=unit.unit or 0))
            else:
                found.moves.append(self._move(unit, call, ramp, self.points[start:end]))
        return found

    def _move(self, unit: Stowed, call: int, ramp: int, traced: list[Point]) -> Move:
        cargo = self.problem.lots[unit.lot].cargo
        reach = self.reaches[self.tables.lot_number[unit.lot]]
        if not unit.heading:
            traced = [(unit.x, unit.y), *traced[1:]]
        route, metres = self._route(reach, ramp, cargo.length, traced[::-1])
        references, number = cargo.booking.references or [], unit.unit or 0
        return Move.model_construct(
            booking=cargo.booking.id,
            unit=number,
            reference=references[number - 1] if 0 < number <= len(references) else None,
            deck=unit.deck,
            x=unit.x,
            y=unit.y,
            ramp=route[0].ramp,
            route=route,
            metres=round(metres, 1),
            shifted=cargo.load < call < cargo.discharge,
        )

    def _route(self, reach: int, ramp: int, length: float, points: list[Point]) -> tuple[list[Stretch], float]:
        """From the quay over a ramp and then along some points, and how long that is."""
        link = self.tables.decks.links[ramp]
        points = _corners([_mouth(link.far, length, points[0]), *points])
        before, metres = self._way_to(reach, ramp, length)
        stretch = Stretch.model_construct(deck=link.far.deck, ramp=link.ramp.id, points=points)
        return [*before, stretch], metres + sum(abs(a[0] - b[0]) + abs(a[1] - b[1]) for a, b in pairwise(points))

    def _way_to(self, reach: int, ramp: int, length: float) -> tuple[list[Stretch], float]:
        """From the quay to the far end of a ramp."""
        link, world = self.tables.decks.links[ramp], self.searcher.world
        if link.near is None:
            return [], length / 2
        if (reach, ramp, length) not in self.ways:
            start, end = world["ways"][reach, ramp].item()
            points = [*self.points[start:end][::-1], _mouth(link.near, length, self.points[start])]
            route, metres = self._route(reach, int(world["way_from"][reach, ramp]), length, points)
            self.ways[reach, ramp, length] = route, metres + abs(link.far.x - link.near.x) + length
        return self.ways[reach, ramp, length]


def _mouth(end: RampEnd, length: float, beside: Point) -> Point:
    return round(end.x + (length / 2 if end.facing == "fore" else -length / 2), 4), beside[1]


def _corners(points: list[Point]) -> list[Point]:
    """Drop the points at which the way does not turn."""
    kept = points[:1]
    for point in points[1:]:
        if len(kept) > 1 and (kept[-2][0] == kept[-1][0] == point[0] or kept[-2][1] == kept[-1][1] == point[1]):
            kept.pop()
        if point != kept[-1]:
            kept.append(point)
    return kept
