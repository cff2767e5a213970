"""Panels that a plan has the crew lower for nothing. A repair keeps their levels even when their cargo has gone."""

from __future__ import annotations

import shapely

from stowline.domain.plan import Levels
from stowline.domain.work import CallWork, Move
from stowline.stowage.problem import Problem, Stow, footprint


def without_idle_panels(problem: Problem, stow: Stow, work: list[CallWork]) -> Stow | None:
    """The stow with each panel left stowed that no unit would stand on or cross. None if there is no such panel."""
    lists, calls = {call.call: call for call in work}, problem.voyage.calls
    levels: list[Levels] = [dict(each) for each in stow.levels]
    has_begun = bool(problem.voyage.actuals and problem.voyage.actuals.taken)
    idle: set[str] = set()
    for leg in problem.open_legs:
        load, discharge = lists[calls[leg].id].load, lists[calls[leg + 1].id].discharge
        # An order that is already due may have been carried out.
        due = 0 if has_begun and leg == problem.sailed else -1
        ordered = {move.panel for move in load.panel_moves if move.before > due}
        lowered = {panel for panel in ordered | idle if levels[leg].get(panel) and panel not in problem.held[leg]}
        idle = lowered and lowered - _in_use(problem, stow, leg, load.moves + discharge.moves)
        levels[leg] |= dict.fromkeys(idle)
    return None if levels == stow.levels else Stow(stow.units, levels)


def _in_use(problem: Problem, stow: Stow, leg: int, moves: list[Move]) -> set[str]:
    used = set()
    for deck in (deck for deck in problem.ship.decks if deck.panels):
        floors = {panel.id: shapely.Polygon(panel.outline).buffer(-0.01) for panel in deck.panels}
        here = [unit for unit in stow.units if unit.deck == deck.id and unit.first <= leg < unit.end]
        # Most panels have a unit's middle on them, which is quick to see.
        x, y = [unit.x for unit in here], [unit.y for unit in here]
        bare = {panel: floor for panel, floor in floors.items() if not shapely.contains_xy(floor, x, y).any()}
        if bare:
            shapes = [footprint(unit, problem.lots[unit.lot].cargo) for unit in here]
            shapes += [
                shapely.LineString([*stretch.points, stretch.points[-1]]).buffer(problem.cargo[move.booking].width / 2)
                for move in moves
                for stretch in move.route
                if stretch.deck == deck.id
            ]
            bare = {panel: floor for panel, floor in bare.items() if not shapely.intersects(floor, shapes).any()}
        used |= floors.keys() - bare.keys()
    return used
