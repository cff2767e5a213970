"""Rules 7 and 8: continuing cargo, and the way to the quay."""

from __future__ import annotations

import numpy as np

from stowline.stowage.checker.case import Case, about, naming
from stowline.stowage.checker.shapes import TOLERANCE, Array
from stowline.stowage.checker.units import Units, label
from stowline.stowage.checker.way_rules.access import Access

DEGREES = 0.01


class Exchange:
    """The cargo at one call: as the ship arrives, as she leaves, and what stays put between."""

    def __init__(self, case: Case, call: int) -> None:
        self.call = call
        self.before = case.legs[call - 1] if call else case.nobody
        self.after = case.legs[call] if call < len(case.legs) else case.nobody
        loaded = {at.key for at in case.actuals.taken} if call == case.sailed else set()
        self.reported = self.after[case.among(self.after, loaded)]
        # A continuing unit that is reported loaded has been driven off and on, whatever the plan says.
        stays = np.isin(self.before.number, self.after.number) & ~case.among(self.before, case.shifted(call) | loaded)
        self.staying, self.leaving = self.before[stays], self.before[~stays]
        self.boarding = self.after[~np.isin(self.after.number, np.r_[self.staying.number, self.reported.number])]


def port_call(case: Case, call: int) -> None:
    exchange = Exchange(case, call)
    shifting(case, exchange)
    continuing_cargo(case, exchange)
    access = Access(case, call, exchange.staying)
    if len(exchange.leaving):
        ways_to_quay(case, call, call - 1, exchange.leaving, access)
    if len(exchange.boarding):
        access = Access(case, call, exchange.staying + exchange.reported) if len(exchange.reported) else access
        ways_to_quay(case, call, call, exchange.boarding, access)


def shifting(case: Case, exchange: Exchange) -> None:
    call = exchange.call
    off = case.progress.off if call == case.sailed and case.progress else frozenset()
    for index in np.flatnonzero(case.among(exchange.staying, set(off))).tolist():
        detail = f"{exchange.staying.name(index)} has been driven off for a shift, and is not listed as shifted"
        case.fault("history", call, detail, call=case.calls[call], **about(exchange.staying, index))
    if not (shifted := case.shifted(call)):
        return
    continuing = set(np.intersect1d(exchange.before.number, exchange.after.number).tolist())
    excused = set() if case.rules.may_shift else _shifted_to_dig_out(case, exchange)
    excused |= {case.numbers[key] for key in off}
    for key in sorted(shifted):
        more = naming(key) | {"call": case.calls[call]}
        if not case.rules.may_shift and case.numbers.get(key) not in excused:
            case.fault("shifting", call, f"{label(key)} is shifted, which `fixed` and `clear` do not allow", **more)
        elif case.numbers.get(key) not in continuing:
            case.warn("shifting", call, f"{label(key)} is listed as shifted, but is not continuing cargo", **more)


def _shifted_to_dig_out(case: Case, exchange: Exchange) -> set[int]:
    """Under any rules, cargo aboard is shifted where it shuts in a unit that is due off."""
    call, aboard = exchange.call, exchange.before[exchange.before.aboard]
    continues = np.isin(aboard.number, exchange.after.number)
    due, shifted = aboard[~continues], aboard[continues & case.among(aboard, case.shifted(call))]
    if not len(due) or not len(shifted):
        return set()
    shut_in = np.flatnonzero(Access(case, call, aboard[continues], closures=False).cut_off(due, case.levels(call - 1)))
    if not len(shut_in):
        return set()
    name = case.calls[call]
    detail = f"Cargo aboard shuts in {due.names(shut_in)} at {name}: shift {shifted.names(range(len(shifted)))}"
    case.warn("shifting", call, detail, call=name, **about(due, shut_in[0]))
    return set(shifted.number.tolist())


def continuing_cargo(case: Case, exchange: Exchange) -> None:
    call = exchange.call
    _, first, second = np.intersect1d(exchange.before.number, exchange.after.number, return_indices=True)
    old, new = exchange.before[first], exchange.after[second]
    bound = ~np.isin(old.number, exchange.reported.number)
    if case.rules.continuing_cargo == "relocate":
        bound &= ~case.among(old, case.shifted(call))
    distance = np.hypot(old.x - new.x, old.y - new.y)
    turned = (abs(old.heading - new.heading) >= DEGREES) | (old.facing != new.facing)
    moved = (old.deck != new.deck) | (distance > TOLERANCE) | turned
    for index in np.flatnonzero(bound & moved).tolist():
        detail = f"{new.described(index)} is continuing cargo, and is not as it stood on the leg before"
        more = about(new, index) | {"value": distance[index], "limit": 0}
        case.fault("continuing_cargo", call, detail, call=case.calls[call], **more)
    for index in np.flatnonzero(bound & ~moved & (np.nan_to_num(old.level) != np.nan_to_num(new.level))).tolist():
        detail = f"A panel moves under {new.described(index)}, which stays aboard"
        case.fault("panel", call, detail, call=case.calls[call], **about(new, index))


def ways_to_quay(case: Case, call: int, leg: int, movers: Units, access: Access) -> None:
    stuck = movers[access.cut_off(movers, case.levels(leg))]
    excused = _boxed_in_already(case, call, leg, stuck, access.parked)
    for index in range(len(stuck)):
        way = "from the quay to its place" if leg == call else "to the quay"
        detail = f"{stuck.described(index)} has no way {way} at {case.calls[call]}"
        if excused[index]:
            detail += ", whatever else is loaded: cargo aboard must be shifted, or a way opened"
        report = case.warn if excused[index] else case.fault
        report("access", leg, detail, call=case.calls[call], **about(stuck, index))


def _boxed_in_already(case: Case, call: int, leg: int, stuck: Units, parked: Units) -> Array:
    """Rule 11: units aboard that other cargo aboard, or a closure, cuts off with no help from the plan."""
    excused = stuck.aboard.copy()
    if not excused.any():
        return excused

    def cut_off(by: Units, *, closures: bool) -> Array:
        return Access(case, call, by, closures=closures).cut_off(stuck[stuck.aboard], case.levels(leg))

    already = cut_off(parked[parked.aboard], closures=False)
    if case.instructions.closed_areas or case.instructions.closed_ramps:
        already |= cut_off(parked[parked.aboard], closures=True) & ~cut_off(parked, closures=False)
    excused[stuck.aboard] = already
    return excused
