import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stowline import Booking, InputError, check, quote
from stowline.domain.plan import LeftBehind
from stowline.stowage import api
from tests.builders import booking, leg, place, plan_of, ship, voyage
from tests.planning.support import amended, carried, planned, with_booking

SHIP = ship()


def ask(sailing, before=None, **fields):
    asked = Booking(**booking("new") | fields)
    return quote(SHIP, sailing, before or planned(SHIP, sailing, 600), asked, work_limit=600)


def trucks(name="trucks", count=6, **fields):
    return booking(name, "truck", count=count, **fields)


def test_a_booking_that_fits_as_it_is_displaces_nothing():
    answer = ask(voyage(booking(count=2)), count=3)
    assert (answer.fit, answer.displaced, answer.least_fare, answer.replaces) == (3, [], 0, None)


def test_the_least_fare_is_that_of_the_cargo_displaced_and_the_move_price():
    answer = ask(voyage(trucks()), category="truck", revenue=1)
    assert (answer.fit, [unit.booking for unit in answer.displaced], answer.least_fare) == (1, ["trucks"], 410)
    assert (answer.costs.displaced, answer.costs.moves) == (400, 10)


def test_standby_that_fits_anyway_is_not_set_against_the_cargo_displaced():
    """The plan has left a strip 3 m wide and 5 m long unused, which takes the car with or without the truck."""
    vessel = ship([{**SHIP.decks[0].to_data(), "outline": [[0, -3], [25, -3], [25, 3], [0, 3]]}])
    sailing = voyage(trucks(count=4), booking("standby"), rules={"driving": "sliding"})
    slack = [place("trucks", x, y, n) for n, (x, y) in enumerate([(10, -1.5), (10, 1.5), (20, -1.5), (20, 1.5)], 1)]
    before = plan_of(leg(*slack), left_behind=[{"booking": "standby", "count": 1, "reason": "no_space"}])
    answer = quote(vessel, sailing, before, Booking(**booking("new", "truck")), work_limit=600)
    assert (answer.least_fare, answer.gained) == (410, [])


def test_room_that_standby_could_have_is_not_free():
    sailing, five = voyage(trucks(count=5), trucks("standby", 1, revenue=350)), planned(SHIP, voyage(trucks(count=5)))
    five.left_behind = [LeftBehind(booking="standby", count=1, reason="no_space")]
    answer = ask(sailing, five, category="truck")
    assert (answer.displaced, answer.costs.standby, answer.least_fare) == ([], 350, 350)


def test_contracted_cargo_is_never_displaced():
    answer = ask(voyage(trucks(count=5, contracted=True)), category="truck", count=4)
    assert (answer.asked, answer.fit, answer.displaced, answer.left_behind[0].count) == (4, 1, [], 3)
    assert answer.left_behind[0].detail.endswith("3 more fit if trucks is cancelled.")


@pytest.mark.parametrize("count", [2, 30])
def test_small_units_do_not_take_the_place_of_one_large_contract(count):
    answer = ask(voyage(trucks(contracted=True)), count=count)
    assert (answer.fit, answer.displaced, answer.least_fare) == (0, [], None)


def test_a_unit_that_cannot_go_has_a_reason_and_no_fare():
    answer = ask(voyage(), category="truck", height=6.4)
    assert (answer.fit, answer.least_fare, answer.left_behind[0].reason) == (0, None, "too_high")


def test_an_unknown_category_is_named():
    with pytest.raises(InputError, match="trukc"):
        ask(voyage(), category="trukc")


def test_a_quote_under_an_id_in_use_says_what_it_replaces_and_has_its_room():
    answer = ask(voyage(trucks()), id="trucks", category="truck", count=2)
    assert (answer.replaces, answer.fit, answer.least_fare, answer.displaced) == (6, 2, 0, [])
    assert ask(voyage(trucks(cancelled=True)), id="trucks").replaces is None


def test_a_booking_that_the_plan_has_yet_to_answer_is_counted():
    before = planned(SHIP, voyage(trucks(count=2, contracted=True)), 300)
    answer = ask(voyage(trucks(count=5, contracted=True)), before, category="truck", count=3)
    assert (answer.fit, answer.least_fare) == (1, 0)


SCATTERED = [place("firm", x, y, n) for n, (x, y) in enumerate([(9, -1.5), (9, 1.5), (21, -1.5), (21, 1.5)], 1)]


def test_the_ship_is_rearranged_to_make_room_but_never_what_is_loaded():
    sailing = voyage(trucks("firm", 4, contracted=True))
    assert ask(sailing, plan_of(leg(*SCATTERED)), category="truck", count=9).fit == 2
    loaded = amended(sailing, actuals={"arrived": True, "loaded": SCATTERED})
    assert ask(loaded, plan_of(leg(*SCATTERED)), category="truck", count=9).fit == 0


def test_a_booking_that_pays_the_mean_gets_all_its_places():
    """Two trucks fit as the plan stands, and the next two only if contracted ones move."""
    sailing, stows = voyage(trucks("firm", 2, contracted=True)), []
    before = plan_of(leg(place("firm", 14, -1.5, 1), place("firm", 14, 1.5, 2)))
    answer = quote(SHIP, sailing, before, Booking(**trucks("new", 4)), work_limit=600, on_stow=stows.append)
    sold = with_booking(sailing, trucks("new", 4, revenue=answer.least_fare))
    options = api.Options(previous=before, repair_only=True, work_limit=600)
    assert (answer.fit, answer.least_fare) == (4, 5)
    assert carried(api.solve(SHIP, sold, options, quoted=[("new", stows[0])]).plan)["new"] == 4


TRADES = st.sampled_from(["AB", "BC", "AC"])
CARGO = st.tuples(st.sampled_from(["car", "truck"]), TRADES, st.integers(1, 7))


@settings(max_examples=10)
@given(st.lists(st.tuples(CARGO, st.booleans()), min_size=2, max_size=4), CARGO, st.booleans())
def test_a_quote_adds_up_and_is_kept_under_another_id(cargo, asked, contracted):
    booked = [
        booking(f"B{n}", kind, *trade, count=k, contracted=firm) for n, ((kind, trade, k), firm) in enumerate(cargo)
    ]
    sailing, (kind, trade, count) = voyage(*booked, calls="ABC"), asked
    before, stows = planned(SHIP, sailing, 400), []
    enquiry = Booking(**booking("enquiry", kind, *trade, count=count))
    answer = quote(SHIP, sailing, before, enquiry, work_limit=400, on_stow=stows.append)
    fares = {each.booking.id: each.revenue for each in sailing.cargo().values()}
    assert answer.costs.displaced == sum(fares[unit.booking] for unit in answer.displaced)
    assert answer.lost_revenue == pytest.approx(max(answer.costs.total, 0))
    assert answer.fit + sum(left.count for left in answer.left_behind) == count

    sold = booking("sold", kind, *trade, count=answer.fit, contracted=contracted, revenue=(answer.least_fare or 0) + 1)
    options = api.Options(previous=before, repair_only=True, work_limit=400)
    after = api.solve(SHIP, sailing := with_booking(sailing, sold), options, quoted=[("sold", s) for s in stows]).plan
    firm = [each["id"] for each in booked if each["contracted"]]
    assert carried(after)["sold"] == answer.fit
    assert sum(carried(after)[name] for name in firm) >= sum(carried(before)[name] for name in firm)
    assert (check(SHIP, sailing, after), after.changes) == ([], api.changes(before, after))
