"""A sound plan is broken on purpose in one way, and the checker must name that fault."""

import random

import pytest
from shapely import Polygon

from stowline.domain.plan import UnitRef
from stowline.domain.ship import Area
from stowline.domain.voyage import Actuals
from stowline.stowage.api import plan
from stowline.stowage.checker import check
from tests.builders import rectangle
from tests.strategies import WORK, small_case

CASES = range(24)


@pytest.fixture(scope="module")
def sound():
    cases = [small_case(seed, plain=True) for seed in CASES]
    planned = [(*case, plan(*case, work_limit=WORK, threads=1)) for case in cases]
    return [case for case in planned if case[2].status != "unsafe" and any(leg.placements for leg in case[2].legs)]


class Case:
    """Copies to spoil, with one placement picked at random."""

    def __init__(self, ship, voyage, planned, rng):
        self.ship, self.voyage = ship.model_copy(deep=True), voyage.model_copy(deep=True)
        self.plan = type(planned).model_validate(planned.to_data())
        self.leg = rng.choice([leg for leg in self.plan.legs if leg.placements])
        self.at = rng.choice(self.leg.placements)
        self.cargo = self.voyage.cargo()[self.at.booking]
        self.booking, self.deck = self.cargo.booking, self.ship.deck(self.at.deck)
        self.continues = self.cargo.discharge - self.cargo.load > 1


def over_the_side(case):
    case.at.y = Polygon(case.deck.outline).bounds[3] - case.cargo.slot_width / 2 + 0.01
    return "outline"


def onto_another(case):
    for other in case.leg.placements:
        if other is not case.at:
            case.at.deck, case.at.x, case.at.y = other.deck, other.x + 0.5, other.y
            return "overlap"


def onto_an_obstacle(case):
    x, y = case.at.x, case.at.y
    case.deck.areas.append(Area(id="new", kind="obstacle", outline=rectangle(x, y, x + 0.1, y + 0.1)))
    return "area"


def too_high(case):
    case.booking.height = 5.5
    return "height"


def too_much_pressure(case):
    case.booking.pressure = case.deck.max_pressure + 0.01
    return "pressure"


def over_the_deck_weight(case):
    case.deck.max_weight = case.cargo.weight - 0.01
    return "deck_weight"


def over_the_cargo_weight(case):
    case.ship.max_cargo_weight = case.cargo.weight - 0.01
    return "cargo_weight"


def too_much_trim(case):
    if (moment := abs(case.leg.stability.trim_moment)) > 2:
        case.ship.stability.max_trim_moment = moment - 2
        return "trim"


def too_much_roll(case):
    if (moment := abs(case.leg.stability.roll_moment)) > 2:
        case.ship.stability.max_roll_moment = moment - 2
        return "roll"


def too_tender(case):
    case.ship.stability.min_gm = case.leg.stability.gm + 0.01
    return "gm"


def on_a_stowed_panel(case):
    if case.deck.panels:
        case.leg.panels = {}
        return "panel"


def with_no_ramp(case):
    case.voyage.calls[case.cargo.load].ramps = []
    return "access"


def with_no_walkway(case):
    case.voyage.rules = case.voyage.rules.model_validate(
        case.voyage.rules.to_data() | {"fire": {"decks": [case.deck.id], "walkway_every": 1}}
    )
    return "walkway"


def moved_on_the_way(case):
    if case.continues and not any(leg.shifted for leg in case.plan.legs):
        case.at.x += 0.01
        return "continuing_cargo"


def shifted_against_the_rules(case):
    if case.continues and not case.voyage.rules.may_shift:
        case.plan.legs[case.cargo.load + 1].shifted.append(UnitRef(booking=case.at.booking, unit=case.at.unit))
        return "shifting"


def lost_on_the_way(case):
    if case.continues:
        case.leg.placements.remove(case.at)
        return "booking"


def cancelled(case):
    case.booking.cancelled = True
    return "booking"


def missed(case):
    case.voyage.actuals = Actuals(units=[{"booking": case.at.booking, "unit": case.at.unit, "missed": True}])
    return "booking"


def of_a_cancelled_voyage(case):
    case.voyage.cancelled = case.plan.cancelled = True
    return "booking"


def with_the_revenue_overstated(case):
    case.plan.revenue += 1
    return "revenue"


@pytest.mark.parametrize(
    "spoil",
    [
        *(over_the_side, onto_another, onto_an_obstacle, too_high, too_much_pressure, on_a_stowed_panel),
        *(over_the_deck_weight, over_the_cargo_weight, too_much_trim, too_much_roll, too_tender, with_no_walkway),
        *(with_no_ramp, moved_on_the_way, shifted_against_the_rules, lost_on_the_way, cancelled),
        *(missed, of_a_cancelled_voyage, with_the_revenue_overstated),
    ],
)
def test_the_checker_catches_a_plan_that_is(spoil, sound):
    rng, spoiled = random.Random(0), 0
    for case in (Case(*each, rng) for each in sound):
        if code := spoil(case):
            assert code in {fault.code for fault in check(case.ship, case.voyage, case.plan)}
            spoiled += 1
    assert spoiled
