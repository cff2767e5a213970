"""Why each unit that is booked and not carried is left ashore."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache

from stowline.domain.base import UnitKey
from stowline.domain.plan import LeftBehind
from stowline.domain.voyage import Actuals
from stowline.stowage.problem import Hold, Problem, Stow
from stowline.stowage.results.reasons.empty_ship import EmptyShip
from stowline.stowage.results.reasons.loaded_ship import LoadedShip
from stowline.stowage.results.reasons.remedies import Remedies
from stowline.stowage.results.reasons.wording import Why
from stowline.stowage.rules.parking import Parking
from stowline.stowage.rules.refusals import figure

__all__ = ["left_behind"]


def left_behind(problem: Problem, stow: Stow) -> list[LeftBehind]:
    """In the order of the bookings. One booking has several entries if its units have different reasons."""
    counts: Counter[tuple[str, Why]] = Counter()
    for booking, count, why in (*_not_loaded(problem), *_ashore(problem, stow)):
        counts[booking, why] += count
    position = {booking: index for index, booking in enumerate(problem.cargo)}
    return [
        LeftBehind(booking=booking, count=count, reason=why.reason, detail=f"{why.detail}.")
        for (booking, why), count in sorted(counts.items(), key=lambda item: position[item[0][0]])
    ]


def _not_loaded(problem: Problem) -> Iterator[tuple[str, int, Why]]:
    """Units that can no longer load: the ship has sailed, the voyage is cancelled, or they will not come."""
    actuals = problem.voyage.actuals or Actuals()
    boarded = {p.key for leg in actuals.legs for p in leg.placements} | {p.key for p in actuals.taken}
    carried, missed = (
        Counter(booking for booking, unit in keys if 1 <= unit <= problem.cargo[booking].booking.count)
        for keys in (boarded, _missed(problem) - boarded)
    )
    for name, cargo in problem.cargo.items():
        if (booking := cargo.booking).cancelled:
            continue
        if missed[name]:
            yield name, missed[name], Why("not_loaded", f"Reported as not coming to load at {booking.load}")
        if not (left := booking.count - carried[name] - missed[name]):
            continue
        if cargo.load < problem.sailed:
            yield name, left, Why("not_loaded", f"Booked to load at {booking.load}, which the ship has left")
        elif problem.voyage.cancelled:
            yield name, left, Why("not_loaded", "The voyage is cancelled")


def _missed(problem: Problem) -> set[UnitKey]:
    return {report.key for report in (problem.voyage.actuals or Actuals()).units if report.missed}


def _ashore(problem: Problem, stow: Stow) -> Iterator[tuple[str, int, Why]]:
    if problem.voyage.cancelled:
        return
    lots, missed = problem.lots, _missed(problem)
    carried = Counter(unit.lot for unit in stow.units if unit.first == lots[unit.lot].cargo.load)
    parking = Parking(problem)
    empty = EmptyShip(parking, [lots[index].cargo for index in carried])
    remedies = Remedies(problem, carried)

    @cache
    def loaded(only_what_must_go: bool) -> LoadedShip:
        """Optional cargo would give way to a unit that must go, so it is not what keeps that unit ashore."""
        kept = [not only_what_must_go or lot.must_go or lot.hold == Hold.ABOARD for lot in lots]
        units = [unit for unit in stow.units if kept[unit.lot]]
        return LoadedShip(empty, Stow(units, stow.levels), "cargo that must go" if only_what_must_go else "cargo")

    for index, lot in enumerate(lots):
        if lot.hold == Hold.ABOARD or (lot.booking, lot.units[0]) in missed:
            continue
        if (left := len(lot.units) - carried[index]) <= 0:
            continue
        if isinstance(decks := empty.decks_for(lot), Why):
            yield lot.booking, left, decks
        elif index in problem.set_aside:
            yield lot.booking, left, Why("no_space", problem.set_aside[index])
        elif lot.cargo.revenue <= 0 and not lot.must_go:
            yield (
                lot.booking,
                left,
                Why("not_worth_it", f"Its fare is {figure(lot.cargo.revenue)}, so it earns nothing"),
            )
        elif not lot.must_go and (approved := problem.approved_leg(lot.cargo)):
            why = loaded(False).why(lot, decks)
            held = f"The leg from {approved.call} is approved, so its marks do not change for a fare"
            yield lot.booking, left, Why(why.reason, f"{why.detail}. {held}")
        else:
            why = loaded(lot.must_go).why(lot, decks)
            yield lot.booking, left, Why(why.reason, why.detail + remedies.sentence(lot, left))
