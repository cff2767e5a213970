"""Replay the discharge and load lists of each call, unit by unit."""

from __future__ import annotations

from collections.abc import Collection
from copy import copy

import numpy as np

from stowline.domain.plan import Finding, Levels, Plan
from stowline.domain.reading import require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.work import CallWork
from stowline.stowage.checker.case import Case, naming
from stowline.stowage.checker.grouping import grouped
from stowline.stowage.checker.layout import layout_of
from stowline.stowage.checker.units import label
from stowline.stowage.checker.way_rules.calls import Exchange
from stowline.stowage.checker.work_rules.sliding import sliding_faults
from stowline.stowage.checker.work_rules.steered import steered_faults
from stowline.stowage.checker.work_rules.stuck import stuck_warnings
from stowline.stowage.checker.work_rules.turns import Turns
from stowline.stowage.checker.work_rules.upright import work_heel


def replay(
    ship: Ship, voyage: Voyage, plan: Plan, work: list[CallWork], *, calls: Collection[str] | None = None
) -> list[Finding]:
    """The faults of the order of work, at every call that the ship has not left, or at those of them in `calls` (ids).

    Under `driving: steered`, a move with poses is judged by rules 12 and 13. Any other move slides along its points.
    Panels are stowed before the first call.
    """
    require_consistent(ship, voyage)
    with layout_of(ship) as layout:
        return review_work(Case(layout, voyage, plan), work, calls)[0]


def review_work(
    case: Case | None, work: list[CallWork], calls: Collection[str] | None = None
) -> tuple[list[Finding], list[Finding]]:
    """The faults of `replay`, and the warnings of rules 13 and 14. The case may be that of an `Assessment`."""
    assert case is not None
    case, lists = copy(case), {entry.call: entry for entry in work}
    case.faults, case.warnings = [], []
    with case.layout.lock:
        for call in range(case.sailed, len(case.calls)) if case.complete else ():
            if calls is None or case.calls[call] in calls:
                _replay_call(case, call, lists.get(case.calls[call]) or CallWork(call=case.calls[call]))
    return case.faults, case.warnings


def work_warnings(ship: Ship, voyage: Voyage, plan: Plan, work: list[CallWork]) -> list[Finding]:
    """Those of rules 12 to 14, and of units that are stuck."""
    with layout_of(ship) as layout:
        case = Case(layout, voyage, plan)
        replayed = review_work(case, work, [each.call for each in work])[1]
        return [*stuck_warnings(case, work), *steering_warnings(voyage, work), *replayed]


def steering_warnings(voyage: Voyage, work: list[CallWork]) -> list[Finding]:
    """Under `driving: steered`, one warning for all the moves that have only a sliding way."""
    legs = {call.id: index for index, call in enumerate(voyage.calls)}
    sliding = [
        (at.call, legs[at.call] + loading, move)
        for at in (work if voyage.rules.driving == "steered" else ())
        for loading, moves in enumerate((at.discharge.moves, at.load.moves))
        for move in moves
        if not move.is_steered
    ]
    return grouped(
        [
            Finding(
                code="steering",
                leg=leg,
                call=call,
                detail=f"{label(move.key)} has no steered way at {call}, so the list gives one that slides sideways.",
                suggestion="Shunt it by hand, or move the cargo round it.",
                deck=move.deck,
                **naming(move.key),
            )
            for call, leg, move in sliding
        ]
    )


def _replay_call(case: Case, call: int, work: CallWork) -> None:
    exchange = Exchange(case, call)
    leaving, boarding, staying = exchange.leaving, exchange.boarding, exchange.staying
    parked = staying + exchange.reported
    if call == case.sailed and case.progress:
        # Loading may have begun, so what it has put aboard is in the way of the rest of the discharge.
        back = case.among(boarding, set(case.progress.back))
        leaving, parked, boarding = (
            leaving[~case.among(leaving, set(case.progress.off))],
            parked + boarding[back],
            boarding[~back],
        )
        staying = parked if len(leaving) else staying
    if case.progress or not len(exchange.reported):
        work_heel(case, call, work, parked, leaving, boarding)
    else:  # At a call that is not directed, the discharge is over once loading has begun.
        work_heel(case, call, CallWork(call=work.call, load=work.load), parked, case.nobody, boarding)
    levels = dict(case.levels(call - 1)) if call else {}
    levels = _drive(Turns(case, call, work.discharge, leaving, staying, levels, loading=False))
    if call < len(case.legs):
        levels |= {panel: case.levels(call).get(panel) for panel in case.laden_panels(exchange.reported)}
    levels = _drive(Turns(case, call, work.load, boarding, parked, levels, loading=True))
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
        steered[:] = [move.is_steered for move in turns.moves]
    causes: dict[int, str] = {}
    for judge, movers in ((steered_faults, np.flatnonzero(steered)), (sliding_faults, np.flatnonzero(~steered))):
        for index, cause in judge(turns, movers) if len(movers) else ():
            causes.setdefault(int(index), cause)
    for index in sorted(causes):
        turns.refuse(turns.moves[index], causes[index])
    return turns.states[-1]
