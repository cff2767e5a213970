"""A terminal's view of the voyages service, on a real store. Plans are published by the test, not by a planner."""

import json
import time
from itertools import count

from stowline.domain.cloudevents import read_events
from stowline.domain.events import Origin, new_event
from stowline.domain.reading import parse, require_consistent
from stowline.domain.voyage import Actuals, Voyage
from stowline.planner.figures import measure
from stowline.store.outbox import Outbox
from stowline.store.plans import Publication
from stowline.store.rejections import Delivery
from stowline.voyages.service import Voyages
from tests import builders

_numbers = count(1)


def event(type, data, id=None, time=None, source="/terminal"):
    return new_event(type, data, source, id or f"e{next(_numbers):07}") | {"time": time}


def registered(ship=None, **fields):
    return event("ship.registered", (ship or builders.hoistable_ship(levels=(2.0, 3.0))).to_data() | fields)


def schedule(*bookings, calls="ABCD", **fields):
    data = {"id": "V1", "ship": "tiny", "categories": [builders.CAR, builders.TRUCK]}
    data["calls"] = [{"id": call, "port": f"XX{call * 3}"} if isinstance(call, str) else call for call in calls]
    return data | ({"bookings": list(bookings)} if bookings else {}) | fields


class Terminal:
    def __init__(self, store, voyage="V1", **options):
        self.store = store
        self.id = voyage
        self.voyages = Voyages(store, **options)

    def event(self, type, at=None, event_id=None, **data):
        named = {"id": self.id} if type == "voyage.scheduled" else {"voyage": self.id}
        return event(type, data | named, event_id, at)

    def post(self, *events):
        """As by HTTP."""
        return self.voyages.submit(read_events(list(events)))

    def produce(self, *events):
        """As by Kafka."""
        values = [each if isinstance(each, bytes | None) else json.dumps(each).encode() for each in events]
        self.voyages.consume([Delivery(v, {}, Origin(topic="in", partition=0, offset=next(_numbers))) for v in values])

    def send(self, type, **data):
        return self.post(self.event(type, **data))

    def schedule(self, *bookings, **fields):
        return self.send("voyage.scheduled", **schedule(*bookings, **fields))

    def book(self, *names, revision=1, **fields):
        return self.send("booking.updated", **builders.booking(*names, **fields), revision=revision)

    def report(self, what, call, booking="B1", unit=1, **fields):
        return self.send(f"unit.{what}", call=call, booking=booking, unit=unit, **fields)

    @property
    def state(self):
        return self.voyages.state(self.id)

    @property
    def voyage(self):
        """Read back from its JSON, so that every look also proves it a valid file."""
        state = self.voyages.state(self.id)
        voyage = parse(Voyage, json.loads(state.voyage.to_json()), "the voyage")
        require_consistent(state.ship, voyage)
        return voyage

    @property
    def bookings(self):
        return {booking.id: booking for booking in self.voyage.bookings}

    @property
    def actuals(self):
        return self.voyage.actuals or Actuals()

    def aboard(self):
        """For each leg sailed, its units as "B1#1"."""
        return [sorted(f"{at.booking}#{at.unit}" for at in leg.placements) for leg in self.actuals.legs]

    def waiting(self):
        return [each.detail for each in self.store.fleet.waiting(self.id, None, 1000)]

    def warnings(self):
        return [each.detail for each in self.state.warnings]

    def rejected(self):
        return self.store.rejections.newest(None, None, 1000)

    def plan(self, *legs):
        """Publish these legs, and empty ones for the rest. Gives the version."""
        calls = [call.id for call in self.voyage.calls]
        legs = [*legs, *[builders.leg()] * (len(calls) - 1 - len(legs))]
        named = [leg | {"from": calls[index], "to": calls[index + 1]} for index, leg in enumerate(legs)]
        plan = builders.plan_of(*named, status="feasible")
        assert self.publish(plan)
        return plan.version

    def publish(self, plan, state=None, version=None, is_answer=True):
        state = state or self.voyages.state(self.id)
        latest = self.store.fleet.summaries(self.id)[0].plan
        plan.voyage, plan.state_version = self.id, state.voyage.state_version
        plan.version = version or (latest.version + 1 if latest else 1)
        return self.store.plans.publish(
            Publication(state, plan, measure(plan, state.voyage, 0.1, 0.2), time.time(), is_answer)
        )

    def published(self, topic):
        """Empty the outbox, and give this topic's events."""
        outbox, found = Outbox(self.store.database), []
        while events := outbox.next_round():
            found += [json.loads(each.value) for each in events if each.topic == topic]
            outbox.sent(events)
        return found
