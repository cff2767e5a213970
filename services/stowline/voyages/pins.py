"""Pins are judged once for a batch, against the whole voyage."""

from __future__ import annotations

from stowline.domain.facts import Fact, Thing
from stowline.domain.ship import Ship
from stowline.domain.voyage import Instructions, Pin, Voyage
from stowline.store.facts import VoyageFacts
from stowline.stowage.checker import pins


class PinReview:
    def __init__(self, facts: VoyageFacts) -> None:
        self._facts = facts
        self.doubts_all = False
        """Something has changed that may make an older pin impossible."""
        self.replaced: dict[Thing, list[Fact | None]] = {}
        """For each pin of this batch, those that it replaced, oldest first."""

    def impossible(self, ship: Ship, voyage: Voyage) -> list[tuple[Fact, str]]:
        """The pins that no plan can obey, each with its cause. Of two pins that clash, the earlier one stays."""
        instructions = voyage.instructions or Instructions()
        standing = {("pin", *pin.key): pin for pin in instructions.pins}
        new = [thing for thing, earlier in self.replaced.items() if earlier]
        good: list[Pin] = []
        found = []
        for thing in [*(thing for thing in standing if thing not in new), *new]:
            if not (fact := self._facts.get(*thing)) or fact.data is None:
                continue
            pin = standing.get(thing) or pin_of(fact)
            told = instructions.model_copy(update={"pins": good})
            doubted = self.doubts_all or thing in new
            if doubted and (cause := pins.refusal(ship, voyage.model_copy(update={"instructions": told}), pin)):
                found.append((fact, cause))
            else:
                good.append(pin)
        return found

    def withdraw(self, pin: Fact) -> None:
        """Remove a pin. If it came in this batch it was never in force, so the unit's earlier pin comes back."""
        earlier = self.replaced.get(pin.thing)
        self._facts.state_version -= bool(earlier)
        self._facts.put(pin.thing, earlier.pop() if earlier else None)


def pin_of(fact: Fact) -> Pin:
    return Pin.model_validate({name: value for name, value in fact.data.items() if name in Pin.model_fields})
