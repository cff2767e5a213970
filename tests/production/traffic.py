"""Events as a terminal sends them, for a ship so small that a solve takes no time."""

import json
import random
import uuid

from tests import builders

SHIP = builders.ship().to_data()
TRADES = [("A", "B"), ("A", "C"), ("B", "C")]
PLACES = [(27.5 - 5 * row, y) for row in range(2) for y in (-2, 0, 2)]


def event(type, data, **attributes):
    envelope = {"specversion": "1.0", "id": str(uuid.uuid4()), "source": "terminal", "type": f"stowline.{type}"}
    return envelope | {"data": data} | attributes


def registered(ship=SHIP):
    return event("ship.registered", ship)


def scheduled(voyage, calls="ABC"):
    return event("voyage.scheduled", builders.voyage(id=voyage, calls=calls).to_data())


def booked(voyage, *args, revision=1, **fields):
    return event("booking.updated", builders.booking(*args, **fields) | {"voyage": voyage, "revision": revision})


def example(name, voyage):
    """An example ship, and its voyage under another id."""
    ship, sailing = builders.example(name)
    return [registered(ship.to_data()), event("voyage.scheduled", sailing.to_data() | {"id": voyage})]


def as_record(topics, event):
    """The arguments of a producer's `send`."""
    subject = event["type"].split(".")[1]
    topic = {"ship": topics.schedule, "voyage": topics.schedule, "booking": topics.bookings}.get(subject)
    key = event["data"].get("voyage") or event["data"]["id"]
    return {"topic": topic or topics.port_calls, "key": key.encode(), "value": json.dumps(event).encode()}


class Traffic:
    """A seeded day of bookings, changes, cancellations and reports from the quay, with the state that it must leave."""

    def __init__(self, seed, voyages, events, name="V"):
        self._random = random.Random(seed)
        self.voyages = [f"{name}{number}" for number in range(voyages)]
        self.counts = {voyage: {} for voyage in self.voyages}
        self.weights = {voyage: {} for voyage in self.voyages}
        self.loaded = {voyage: {} for voyage in self.voyages}
        self._revisions = {}
        self.events = [registered(), *map(scheduled, self.voyages)]
        for voyage in self.voyages:
            self.events += [
                booked(voyage, "through", "car", "A", "C", count=len(PLACES), contracted=True),
                event("port.arrived", {"voyage": voyage, "call": "A"}),
            ]
            self.counts[voyage]["through"] = len(PLACES)
        kinds = [self._book] * 5 + [self._cancel, self._weigh, self._load, self._take_back]
        while len(self.events) < events:
            self.events.append(self._random.choice(kinds)(self._random.choice(self.voyages)))

    def twice_and_shuffled(self):
        return self._random.sample(self.events * 2, 2 * len(self.events))

    def expected(self, voyage):
        return self.counts[voyage], self.weights[voyage], self.loaded[voyage]

    def _next(self, *thing):
        self._revisions[thing] = self._revisions.get(thing, 0) + 1
        return self._revisions[thing]

    def _book(self, voyage):
        number, count = self._random.randrange(40), self._random.randint(1, 3)
        id, category = f"B{number}", "truck" if number % 4 == 0 else "car"
        self.counts[voyage][id] = count
        return booked(voyage, id, category, *TRADES[number % 3], count=count, revision=self._next(voyage, id))

    def _cancel(self, voyage):
        ids = [id for id in self.counts[voyage] if id != "through"]
        if not ids:
            return self._book(voyage)
        id = self._random.choice(ids)
        del self.counts[voyage][id]
        return event("booking.cancelled", {"voyage": voyage, "id": id, "revision": self._next(voyage, id)})

    def _report(self, type, thing, voyage, unit, **fields):
        data = {"voyage": voyage, "booking": "through", "unit": unit, "revision": self._next(voyage, thing, unit)}
        return event(type, data | fields)

    def _weigh(self, voyage):
        unit = self._random.randint(1, len(PLACES))
        self.weights[voyage][unit] = weight = self._random.randint(120, 220) / 100
        return self._report("unit.weighed", "weight", voyage, unit, weight=weight)

    def _load(self, voyage):
        unit = self._random.randint(1, len(PLACES))
        self.loaded[voyage][unit] = x, y = PLACES[unit - 1]
        return self._report("unit.loaded", "place", voyage, unit, call="A", deck="main", x=x, y=y)

    def _take_back(self, voyage):
        if not self.loaded[voyage]:
            return self._load(voyage)
        unit = self._random.choice(list(self.loaded[voyage]))
        del self.loaded[voyage][unit]
        return self._report("unit.discharged", "place", voyage, unit, call="A")


def observed(voyage):
    """A voyage from the API, in the form of `Traffic.expected`."""
    actuals = voyage.get("actuals", {})
    return (
        {booking["id"]: booking["count"] for booking in voyage["bookings"] if not booking.get("cancelled")},
        {report["unit"]: report["weight"] for report in actuals.get("units", []) if "weight" in report},
        {place["unit"]: (place["x"], place["y"]) for place in actuals.get("loaded", [])},
    )
