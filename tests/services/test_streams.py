from hypothesis import given, settings
from hypothesis import strategies as st

from stowline.stowage.api import plan
from stowline.stowage.checker import check
from tests.builders import booking, leg, place, ship
from tests.production.traffic import Traffic, observed
from tests.services.streams import DATA, FIRST, INSTRUCTIONS, PINS, addressed, streams
from tests.services.terminal import Terminal, registered, schedule

CARS, TRUCK, JOINING = [place("B1", 27.5, 2), place("B1", 27.5, 0, unit=2)], place("B2", 5, 1.5), place("B3", 2.5, -2)


def outcome(terminal):
    assert "internal" not in {each.code for each in terminal.rejected()}
    return terminal.voyage.model_dump(exclude={"id", "state_version"})


def deliver_shuffled(terminal, events, random):
    events = events * 2
    random.shuffle(events)
    while events:
        size = random.randint(1, 12)
        terminal.produce(*events[:size])
        del events[:size]


@given(streams(DATA + INSTRUCTIONS), st.randoms(use_true_random=True))
def test_repeats_and_shuffles_end_in_the_same_voyage(terminals, stream, random):
    stream = [("voyage.scheduled", FIRST, 0, None), *(each for each in stream if "plan_version" not in each[1])]
    orderly, careless = terminals(), terminals()
    orderly.produce(*addressed(orderly, stream))
    deliver_shuffled(careless, addressed(careless, stream), random)
    assert outcome(careless) == outcome(orderly)


@given(streams(DATA[1:] + INSTRUCTIONS), st.randoms(use_true_random=True))
def test_with_one_plan_to_go_by_repeats_and_shuffles_end_in_the_same_actuals(terminals, stream, random):
    orderly, careless = terminals(), terminals()
    for terminal in (orderly, careless):
        terminal.send("voyage.scheduled", **FIRST)
        terminal.plan(leg(*CARS, TRUCK), leg(*CARS, TRUCK, JOINING), leg(*CARS, JOINING))
    orderly.produce(*addressed(orderly, stream))
    deliver_shuffled(careless, addressed(careless, stream), random)
    assert outcome(careless) == outcome(orderly)


@settings(max_examples=settings().max_examples // 2)
@given(streams(DATA + INSTRUCTIONS + PINS))
def test_whatever_is_reported_the_voyage_can_be_planned_and_every_change_has_a_version(terminals, stream):
    terminal, latest = terminals(), None
    before = None
    for number, event in enumerate(addressed(terminal, [("voyage.scheduled", FIRST, 0, None), *stream])):
        terminal.produce(event)
        # A reader with no cache, so that a change without a version cannot hide.
        reader = Terminal(terminal.store, terminal.id)
        now = reader.voyage.state_version, outcome(reader)
        assert before is None or now[0] > before[0] or now == before
        before = now
        if number % 6 == 0 or number == len(stream):
            state = reader.voyages.state(terminal.id)
            latest = plan(state.ship, state.voyage, previous=latest, work_limit=30, threads=1)
            assert check(state.ship, state.voyage, latest) == []
            assert terminal.publish(latest)


def test_a_day_of_traffic_twice_and_shuffled_ends_as_its_sender_reckons(store):
    traffic, terminal = Traffic(seed=3, voyages=2, events=400), Terminal(store)
    events = traffic.twice_and_shuffled()
    for start in range(0, len(events), 25):
        terminal.produce(*events[start : start + 25])
    assert (terminal.rejected(), store.fleet.waiting(None, None, 10)) == ([], [])
    assert "V0/rider" in traffic.counts["V1"]
    for voyage in traffic.voyages:
        assert observed(Terminal(store, voyage).voyage.to_data()) == traffic.expected(voyage)


ASHORE = [kind for kind in DATA if kind[0].startswith(("voyage.", "booking."))]
ASHORE.append(("voyage.scheduled", st.just(schedule(ship="one deck"))))


@settings(max_examples=settings().max_examples // 2)
@given(streams(ASHORE), st.sampled_from([None, "A", "B"]))
def test_no_change_of_schedule_or_booking_loses_sight_of_cargo_aboard(terminals, stream, departed):
    def loaded():
        return {(at.deck, at.x, at.y) for each in terminal.actuals.legs for at in each.placements} | {
            (at.deck, at.x, at.y) for at in terminal.actuals.loaded
        }

    terminal = terminals()
    terminal.post(registered(ship(id="one deck")))
    terminal.send("voyage.scheduled", **FIRST, revision=0)
    terminal.send("booking.updated", **booking("B4", discharge="D", count=2, references=["AB 1", "CD 2"]), revision=0)
    terminal.plan(leg(*CARS, TRUCK), leg(*CARS, TRUCK, JOINING))
    terminal.send("unit.loaded", reference="CD 2", call="A", deck="upper", x=15, y=0)
    terminal.report("loaded", "A", plan_version=1)
    if departed:
        terminal.send("port.departed", call=departed, plan_version=1)
    before = loaded()
    for event in addressed(terminal, stream):
        terminal.produce(event)
        assert loaded() == before
