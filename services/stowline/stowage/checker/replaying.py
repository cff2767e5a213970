"""Replay the discharge and load lists of each call, unit by unit."""

from __future__ import annotations

from collections.abc import Collection
from operator import attrgetter

import numpy as np

from stowline.domain.plan import Finding, Levels, Plan
from stowline.domain.reading import require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.work import CallWork, Move
from stowline.stowage.checker.calls import Exchange
from stowline.stowage.checker.case import Case
from stowline.stowage.checker.layout import layout_of
from stowline.stowage.checker.sliding import sliding_faults
from stowline.stowage.checker.steered import steered_faults
from stowline.stowage.checker.turns import Turns

_POSES = attrgetter("poses")


def replay(
    ship: Ship, voyage: Voyage, plan: Plan, work: list[CallWork], *, calls: Collection[str] | None = None
) -> list[Finding]:
    """The faults of the order of work, at every call that the ship has not left, or at those of them in `calls` (ids).

    Under `driving: steered`, a move with poses is judged by rule 12. Any other move slides along its points.
    Panels are stowed before the first call.
    """
    require_consistent(ship, voyage)
    with layout_of(ship) as layout:
        case = Case(layout, voyage, plan)
        lists = {entry.call: entry for entry in work}
        for call in range(case.sailed, len(case.calls)) if case.complete else ():
            if calls is None or case.calls[call] in calls:
                _replay_call(case, call, lists.get(case.calls[call]) or CallWork(call=case.calls[call]))
    return case.faults


def is_steered(move: Move) -> bool:
    return bool(move.route) and all(map(_POSES, move.route))


def _replay_call(case: Case, call: int, work: CallWork) -> None:
    exchange = Exchange(case, call)
    levels = dict(case.levels(call - 1)) if call else {}
    levels = _drive(Turns(case, call, work.discharge, exchange.leaving, exchange.staying, levels, loading=False))
    if call < len(case.legs):
        levels |= {panel: case.levels(call).get(panel) for panel in case.laden_panels(exchange.reported)}
    parked = exchange.staying + exchange.reported
    levels = _drive(Turns(case, call, work.load, exchange.boarding, parked, levels, loading=True))
    for panel in case.layout.panels if call < len(case.legs) else ():
        if levels.get(panel) != case.levels(call).get(panel):
            detail = f"Panel {panel} is not at the next leg's level when loading ends"
            case.fault(
                "panel", call, detail, call=work.call, value=levels.get(panel), limit=case.levels(call).get(panel)
            )


def _drive(turns: Turns) -> Levels:
    """Reports one cause for each move that fails. Returns the panels' levels at the end."""
    steered = np.zeros(len(turns.moves), dtype=bool)
    if turns.case.rules.driving == "steered":
        steered[:] = list(map(is_steered, turns.moves))
    causes: dict[int, str] = {}
    for judge, movers in ((steered_faults, np.flatnonzero(steered)), (sliding_faults, np.flatnonzero(~steered))):
        for index, cause in judge(turns, movers) if len(movers) else ():
            causes.setdefault(int(index), cause)
    for index in sorted(causes):
        turns.refuse(turns.moves[index], causes[index])
    return turns.states[-1]
