"""The marks that approvals hold, and the two problems that a search may be given for them."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from stowline.domain.approval import approval_of
from stowline.domain.base import UnitKey
from stowline.domain.plan import Leg, Placement, Plan
from stowline.domain.voyage import ApprovedLeg, Cargo, Pin
from stowline.stowage.problem import Hold, Lot, Problem, Stow, Stowed
from stowline.stowage.problem.previous import levels_of, passages, places_in, same_place, with_marks_exchanged


class HeldMarks:
    """The approval's own, until a plan has answered it. From then on they are that plan's, changed or not."""

    def __init__(self, problem: Problem, previous: Plan | None) -> None:
        self.problem = problem
        self.plan = _with_approved_legs(problem, previous)
        places = with_marks_exchanged(problem, self.plan, places_in(problem, self.plan, any_shifts=True))
        placed = {unit.lot for unit in places}
        self.stow = Stow(
            places + [unit for unit in problem.aboard if unit.lot not in placed], levels_of(problem, self.plan)
        )
        self._places: defaultdict[UnitKey, list[Stowed]] = defaultdict(list)
        for unit in places:
            self._places[problem.lots[unit.lot].booking, unit.unit or 0].append(unit)
        self._standby = self._for_vacant_marks()

    def is_all(self) -> bool:
        """Whether the approved legs leave a search nothing to decide."""
        lots = (lot for lot in self.problem.lots if lot.hold != Hold.ABOARD)
        return not self._standby and all(self.problem.approved_leg(lot.cargo) for lot in lots)

    def unmarked(self) -> int:
        """How many units must go on an approved leg and have no mark on it."""
        lots = (lot for lot in self.problem.lots if lot.must_go and lot.hold != Hold.ABOARD)
        on_them = (lot for lot in lots if self.problem.approved_leg(lot.cargo))
        return sum((lot.booking, n) not in self._places for lot in on_them for n in lot.units)

    def yielding(self) -> Problem:
        """Without the optional cargo that has no mark on the approved legs."""
        lots = [
            lot if lot.must_go or not self._is_held(lot) else replace(lot, units=self._marked(lot))
            for lot in self.problem.lots
        ]
        # The lots of the cargo aboard come first, so its places still name them.
        return replace(self.problem, lots=[lot for lot in lots if lot.units])

    def pinned(self) -> Problem:
        """The same, with each unit pinned to its mark and the panels held."""
        lots = []
        for lot in self.problem.lots:
            pins = self._pins(lot) if self._is_held(lot) else {}
            rest = lot.units if lot.must_go or not self._is_held(lot) else self._marked(lot)
            lots += [*pins.values(), replace(lot, units=tuple(n for n in rest if n not in pins))]
        held = [
            self._levels(leg) | levels if leg in self.problem.approved else levels
            for leg, levels in enumerate(self.problem.held)
        ]
        return replace(self.problem, lots=[lot for lot in lots if lot.units], held=held)

    def are_kept_by(self, plan: Plan) -> bool:
        for leg in self.problem.approved:
            now = {at.key: at for at in plan.legs[leg].placements}
            for key, places in self._places.items():
                for unit in places:
                    is_there = key in now and same_place(unit, now[key]) and unit.facing == now[key].facing
                    if unit.first <= leg < unit.end and not is_there and _obeys(unit, self.problem.lots[unit.lot].pin):
                        return False
        return True

    def _is_held(self, lot: Lot) -> bool:
        return lot.hold == Hold.FREE and self.problem.approved_leg(lot.cargo) is not None

    def _marked(self, lot: Lot) -> tuple[int, ...]:
        return tuple(n for n in lot.units if (lot.booking, n) in self._places)

    def _pins(self, lot: Lot) -> dict[int, Lot]:
        """A pinned lot for each of the lot's units that has a mark.

        A unit that relocates has two places, and gets no pin.
        """
        found = {}
        for n in lot.units:
            places = self._places.get((lot.booking, n), [])
            at = places[0] if len(places) == 1 else self._standby.get((lot.booking, n))
            if at and _obeys(at, lot.pin):
                place = {name: getattr(at, name) for name in ("deck", "x", "y", "heading", "facing")}
                pin = Pin.model_construct(booking=lot.booking, unit=n, **place)
                found[n] = Lot(lot.cargo, (n,), Hold.PINNED, pin, shifted=places[0].shifted if places else frozenset())
        return found

    def _levels(self, leg: int) -> dict[str, float | None]:
        given = self.stow.levels[leg]
        panels = (panel for deck in self.problem.ship.decks for panel in deck.panels)
        return {panel.id: given.get(panel.id) if given.get(panel.id) in panel.levels else None for panel in panels}

    def _for_vacant_marks(self) -> dict[UnitKey, Placement]:
        """The mark of a unit that will not come goes to a like one ashore: an approved one, or the next in line."""
        problem, found = self.problem, dict[UnitKey, Placement]()
        coming = {(lot.booking, n) for lot in problem.lots for n in lot.units}
        vacant = {at.key: at for leg in problem.approved for at in self.plan.legs[leg].placements}
        if not (vacant := {key: at for key, at in vacant.items() if key not in coming and key[0] in problem.cargo}):
            return found
        approved = {at.key for leg in problem.approved.values() for at in leg.placements}
        optional = (lot for lot in problem.lots if self._is_held(lot) and not lot.must_go and lot.cargo.revenue >= 0)
        ashore = [((lot.booking, n), lot.cargo) for lot in optional for n in lot.units]
        ashore = [(key, cargo) for key, cargo in ashore if key not in self._places]
        ashore.sort(key=lambda unit: (unit[0] not in approved, -unit[1].revenue, unit[1].turn))
        for mark in vacant.values():
            like = (key for key, cargo in ashore if key not in found and _stands_in(cargo, problem.cargo[mark.booking]))
            if key := next(like, None):
                found[key] = mark
        return found


def _stands_in(cargo: Cargo, other: Cargo) -> bool:
    is_no_larger = all(getattr(cargo, size) <= getattr(other, size) for size in ("slot_length", "slot_width", "height"))
    is_same_trade = (cargo.load, cargo.discharge) == (other.load, other.discharge)
    return is_no_larger and is_same_trade and not cargo.booking.dangerous_goods


def _obeys(at: Stowed | Placement, pin: Pin | None) -> bool:
    """Whether a mark may be held in spite of the unit's pin. A pin to an exact place is left for the search to keep."""
    return pin is None or (pin.x is None and pin.deck == at.deck)


def _with_approved_legs(problem: Problem, previous: Plan | None) -> Plan:
    plan = previous or Plan(legs=[])
    plan = plan.model_copy(update={"legs": [*plan.legs, *[Leg()] * (problem.legs - len(plan.legs))]})
    # The latest approval has the last word on cargo that is aboard on two approved legs.
    for index, approved in sorted(problem.approved.items(), key=lambda item: item[1].time):
        if not _answers(problem, index, plan.legs[index], approved):
            plan.legs = _restored(plan, index, approved)
    return plan


def _answers(problem: Problem, index: int, leg: Leg, approved: ApprovedLeg) -> bool:
    if leg.approval and (leg.approval.plan_version, leg.approval.time) == (approved.plan_version, approved.time):
        return True
    approval = approval_of(problem.voyage, index, leg)
    return bool(approval and approval.current)


def _restored(plan: Plan, index: int, approved: ApprovedLeg) -> list[Leg]:
    """The plan's legs, with the approved one put back as it was approved.

    A unit that has left its approved mark is taken off the other legs, so that the mark holds for those legs too.
    """
    marks = {at.key: at for at in approved.placements}
    now = {key: passage[index] for key, passage in passages(plan).items() if index in passage}
    astray = {key for key in marks | now if key not in marks or not marks[key].stands_as(now.get(key))}
    legs = [
        leg.model_copy(
            update={
                "placements": [at for at in leg.placements if at.key not in astray],
                "shifted": [unit for unit in leg.shifted if unit.key not in astray],
                "walkways": approved.walkways or leg.walkways,
            }
        )
        for leg in plan.legs
    ]
    legs[index].placements, legs[index].panels = approved.placements, approved.panels
    return legs
