"""Events as a terminal sends them, for a ship so small that a solve takes no time."""

import json
import random
import uuid

from tests import builders

SHIP = builders.ship().to_data()
TRADES = [("A", "B"), ("A", "C"), ("B", "C")]
PLACES = [(27.5 - 5 * row, y) for row in range(2) for y in (-2, 0, 2)]
THROUGH = [f"TH {number}" for number in range(len(PLACES))]
PLATES = ["AB 123", "CD 456", "EF 789"]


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
    """A seeded day of bookings, changes, cancellations and reports from the quay, with the state that it must leave.

    Units are reported by number or by plate, some fail to come, lists are reordered, wrong clicks are taken back,
    and the first voyage has cargo that rides on into the second.
    """

    def __init__(self, seed, voyages, events, name="V", routine=False):
        """A `routine` day leaves out what has a whole voyage looked over: no-shows, new lists and wrong clicks."""
        self._random = random.Random(seed)
        self.voyages = [f"{name}{number}" for number in range(voyages)]
        self.counts = {voyage: {"through": len(PLACES), "plated": len(PLATES)} for voyage in self.voyages}
        self.weights = {voyage: {} for voyage in self.voyages}
        self.loaded = {voyage: {} for voyage in self.voyages}
        self.missed = {voyage: set() for voyage in self.voyages}
        self._revisions = {}
        self.events = [registered(), *map(scheduled, self.voyages)]
        through = {"count": len(PLACES), "contracted": True, "references": THROUGH}
        for voyage in self.voyages:
            self.events += [
                booked(voyage, "through", "car", "A", "C", **through),
                event("port.arrived", {"voyage": voyage, "call": "A"}),
                *self._reorder(voyage),
            ]
        kinds = [self._book] * 5 + [self._cancel, self._weigh, self._load, self._take_back]
        if not routine:
            kinds = kinds * 3 + [self._miss, self._reorder, self._wrong_click, self._ride]
        while len(self.events) < events:
            self.events += self._random.choice(kinds)(self._random.choice(self.voyages))

    def twice_and_shuffled(self):
        return self._random.sample(self.events * 2, 2 * len(self.events))

    def expected(self, voyage):
        return self.counts[voyage], self.weights[voyage], self.loaded[voyage], self.missed[voyage]

    def _next(self, *thing):
        self._revisions[thing] = self._revisions.get(thing, 0) + 1
        return self._revisions[thing]

    def _book(self, voyage):
        number, count = self._random.randrange(40), self._random.randint(1, 3)
        id, category = f"B{number}", "truck" if number % 4 == 0 else "car"
        self.counts[voyage][id] = count
        typed = id + " " * self._random.randrange(2)
        return [booked(voyage, typed, category, *TRADES[number % 3], count=count, revision=self._next(voyage, id))]

    def _cancel(self, voyage):
        ids = [id for id in self.counts[voyage] if id.startswith("B")]
        if not ids:
            return self._book(voyage)
        id = self._random.choice(ids)
        del self.counts[voyage][id]
        return [event("booking.cancelled", {"voyage": voyage, "id": id, "revision": self._next(voyage, id)})]

    def _reorder(self, voyage):
        listed = {"count": len(PLATES), "references": self._random.sample(PLATES, len(PLATES))}
        return [booked(voyage, "plated", **listed, revision=self._next(voyage, "plated"))]

    def _ride(self, voyage):
        if voyage not in self.voyages[:-1][:1]:
            return self._book(voyage)
        following, count = self.voyages[1], self._random.randint(1, 2)
        self.counts[voyage]["rider"] = self.counts[following][f"{voyage}/rider"] = count
        fields = {"count": count, "contracted": True, "onward": {"voyage": following, "call": "B"}}
        return [booked(voyage, "rider", "car", "B", "C", **fields, revision=self._next(voyage, "rider"))]

    def _wrong_click(self, voyage):
        """With the event that takes it back."""
        type = self._random.choice(["port.arrived", "port.departed", "voyage.cancelled"])
        revision = 2 * self._next(voyage, type)
        data = {"voyage": voyage, "revision": revision}
        if type == "voyage.cancelled":
            again = builders.voyage(id=voyage, calls="ABC").to_data() | {"revision": revision + 1}
            return [event(type, data), event("voyage.scheduled", again)]
        data |= {"call": "B"} if type == "port.arrived" else {"call": "A", "loaded": "as_reported"}
        return [event(type, data), event(type, data | {"revision": revision + 1, "withdrawn": True})]

    def _report(self, type, thing, voyage, plate, **fields):
        names = {"reference": plate.lower().replace(" ", "-")}
        if plate in THROUGH and self._random.random() < 0.5:
            names = {"booking": "through", "unit": THROUGH.index(plate) + 1}
        return [event(type, {"voyage": voyage, "revision": self._next(voyage, thing, plate)} | names | fields)]

    def _weigh(self, voyage):
        plate = self._random.choice(THROUGH + PLATES)
        self.weights[voyage][plate] = weight = self._random.randint(120, 220) / 100
        return self._report("unit.weighed", "weight", voyage, plate, weight=weight)

    def _miss(self, voyage):
        plate = self._random.choice(PLATES)
        self.missed[voyage] ^= {plate}
        return self._report("unit.missed", "missed", voyage, plate, withdrawn=plate not in self.missed[voyage])

    def _load(self, voyage):
        plate = self._random.choice(THROUGH)
        self.loaded[voyage][plate] = x, y = PLACES[THROUGH.index(plate)]
        # Without a facing, the state would take the latest plan's, which a clean replay does not have.
        return self._report("unit.loaded", "place", voyage, plate, call="A", deck="main", x=x, y=y, facing="fore")

    def _take_back(self, voyage):
        if not self.loaded[voyage]:
            return self._load(voyage)
        plate = self._random.choice(list(self.loaded[voyage]))
        del self.loaded[voyage][plate]
        return self._report("unit.discharged", "place", voyage, plate, call="A")


def observed(voyage):
    """A voyage from the API, in the form of `Traffic.expected`."""
    actuals, lists = voyage.get("actuals", {}), {each["id"]: each.get("references") for each in voyage["bookings"]}
    reports = {lists[report["booking"]][report["unit"] - 1]: report for report in actuals.get("units", [])}
    return (
        {booking["id"]: booking["count"] for booking in voyage["bookings"] if not booking.get("cancelled")},
        {plate: report["weight"] for plate, report in reports.items() if "weight" in report},
        {place["reference"]: (place["x"], place["y"]) for place in actuals.get("loaded", [])},
        {plate for plate, report in reports.items() if report.get("missed")},
    )
