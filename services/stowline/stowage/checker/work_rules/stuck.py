"""Why a list has no turn for a unit."""

from __future__ import annotations

import numpy as np
import shapely

from stowline.domain.plan import Finding
from stowline.domain.progress import progress
from stowline.domain.voyage import Voyage
from stowline.domain.work import CallWork
from stowline.stowage.checker.case import Case, about
from stowline.stowage.checker.shapes import TOLERANCE
from stowline.stowage.checker.units import Units
from stowline.stowage.checker.way_rules.access import Access
from stowline.stowage.checker.way_rules.calls import Exchange

MISREPORTED = "If it stands elsewhere, report its true place. Otherwise the foreman must direct it by hand."
CLEAR_A_WAY = "The foreman must clear a way, or shift the cargo round it."


def without_cleared(voyage: Voyage, work: list[CallWork]) -> list[CallWork]:
    """At a directed call, a unit that the crew has moved after all is no longer stuck."""
    if not work or not (work[0].discharge.stuck or work[0].load.stuck):
        return work
    done, first = progress(voyage, voyage.cargo()), work[0]
    if done is None or first.call != voyage.calls[len(voyage.actuals.legs) if voyage.actuals else 0].id:
        return work
    lists = {
        kind: listed.model_copy(update={"stuck": [unit for unit in listed.stuck if unit.key not in moved]})
        for kind, listed, moved in (("discharge", first.discharge, done.off), ("load", first.load, done.back))
    }
    return [first.model_copy(update=lists), *work[1:]]


def stuck_warnings(case: Case | None, work: list[CallWork]) -> list[Finding]:
    """One for each unit that a list calls stuck, unless the case has already warned that it is shut in."""
    if case is None or not case.complete:
        return []
    found = []
    with case.layout.lock:
        for listed in without_cleared(case.voyage, work):
            call = case.calls.index(listed.call)
            for leg, units in ((call - 1, listed.discharge.stuck), (call, listed.load.stuck)):
                if units and 0 <= leg < len(case.legs):
                    stuck = case.legs[leg][case.among(case.legs[leg], {unit.key for unit in units})]
                    found += _warnings(case, call, leg, stuck)
    return found


def _warnings(case: Case, call: int, leg: int, stuck: Units) -> list[Finding]:
    name, levels, found = case.calls[call], case.levels(leg), []
    known = {(w.booking, w.unit) for w in case.warnings if (w.code, w.call, w.leg) == ("access", name, leg + 1)}
    no_way = Access(case, call, case.nobody, closures=False).cut_off(stuck, levels)
    shut_in = Access(case, call, Exchange(case, call).staying, closures=False).cut_off(stuck, levels)
    for index in range(len(stuck)):
        if cause := _misplaced(case, leg, stuck, index):
            remedy = MISREPORTED
        elif stuck.key(index) in known:
            continue
        elif no_way[index]:
            cause, remedy = "no way over the ramps in service takes it, even in the empty ship", CLEAR_A_WAY
        elif shut_in[index]:
            cause, remedy = "cargo that stays aboard shuts it in", CLEAR_A_WAY
        else:
            cause, remedy = "no order of the moves was found that leaves it a way", CLEAR_A_WAY
        work = "load" if leg == call else "discharge"
        detail = f"{stuck.described(index)} has no turn in the {work} list at {name}: {cause}."
        found.append(
            Finding(code="stuck", leg=leg + 1, call=name, detail=detail, suggestion=remedy, **about(stuck, index))
        )
    return found


def _misplaced(case: Case, leg: int, stuck: Units, index: int) -> str | None:
    """What its body stands on that it could not have driven over."""
    space = case.layout.spaces[stuck.deck[index]]
    body = shapely.buffer(stuck.body[index], -TOLERANCE, join_style="mitre")
    if not space.outline.covers(body):
        return "it stands partly outside the deck"
    for area in space.barred_areas(float(stuck.height_needed[index]), tuple(stuck.loads[index])):
        if space.areas[area].intersects(body):
            return f"it stands in area {space.deck.areas[area].id}, which it cannot drive over"
    others = case.legs[leg].on(space.index)
    touched = np.flatnonzero(shapely.intersects(others.body, body) & (others.number != stuck.number[index]))
    return f"its body overlaps {others.names(touched)}" if len(touched) else None
