"""The gate's reports: which units are in the yard, what they weigh, and which will not come."""

from __future__ import annotations

from collections.abc import Mapping

from stowline.domain.base import UnitKey
from stowline.domain.fact_data import GatedData, WeightData
from stowline.domain.facts import Fact
from stowline.domain.voyage import Booking, Call
from stowline.voyages.index import FactIndex


class Yard:
    def __init__(self, facts: FactIndex, calls: list[Call], bookings: Mapping[str, Booking]) -> None:
        self._facts = facts
        self.closed_gates = [call.id for call in calls if call.id in facts.of("gate")]
        self._shut = {call.id for call in calls if call.id in self.closed_gates and call.work and call.work.gate}
        self._bookings = bookings
        self.gated: dict[UnitKey, Fact[GatedData]] = {}
        for (booking, unit, call), fact in facts.of("gated").items():
            if booking in bookings and bookings[booking].load == call:
                self.gated[booking, unit] = fact
            elif booking in bookings:
                facts.set_aside(fact, f"it is gated at {call!r}, but now loads at {bookings[booking].load!r}.")

    def missed(self) -> set[UnitKey]:
        """The no-shows that no later gate report overrules, and the units that a closed gate has shut out."""
        found = {
            key
            for key, fact in self._facts.of("missed").items()
            if key not in self.gated or self.gated[key].rank[:3] <= fact.rank[:3]
        }
        expected = (each for each in self._bookings.values() if each.load in self._shut and not each.cancelled)
        absent = {(each.id, unit) for each in expected for unit in range(1, each.count + 1)} - self.gated.keys()
        return found | absent - {thing[:2] for thing in self._facts.of("start")}

    def weights(self) -> dict[UnitKey, float]:
        """Of a weighing and a weight from the gate, the later counts. If neither is later, the weighing does."""
        found: dict[UnitKey, Fact[GatedData | WeightData]]
        found = {key: fact for key, fact in self.gated.items() if "weight" in fact.data}
        for key, fact in self._facts.of("weight").items():
            if key not in found or not "" < fact.rank.time < found[key].rank.time:
                found[key] = fact
        return {key: fact.data["weight"] for key, fact in found.items()}
