"""What would keep a unit ashore even if the ship were empty."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator
from dataclasses import replace

from stowline.domain import segregation
from stowline.domain.ship import Deck, Ramp
from stowline.domain.voyage import Cargo
from stowline.stowage.geometry.runs import GIVE, NO_BOXES, Floats, painted_rows
from stowline.stowage.problem import Lot
from stowline.stowage.results.reasons.gaps import Gaps, gaps_when_empty
from stowline.stowage.results.reasons.turning import within_max_astern
from stowline.stowage.results.reasons.ways import reachable
from stowline.stowage.results.reasons.wording import Refusal, Why, named, refusal, slot
from stowline.stowage.rules.parking import Ground, Parking, kept_ashore
from stowline.stowage.rules.reach import joined
from stowline.stowage.rules.refusals import RATINGS, Rating, Refused, figure, in_words

AREA_CAUSES: tuple[Rating | str, ...] = (*RATINGS, "exclusive", "dangerous_goods")


class EmptyShip:
    def __init__(self, parking: Parking, carried: list[Cargo]) -> None:
        self.parking, self.problem, self.ship = parking, parking.problem, parking.ship
        calls = range(self.problem.legs + 1)
        self._quays = [tuple((ramp.id, ramp.gradient) for ramp in parking.ramps_at(call)) for call in calls]
        self._longest: dict[Hashable, list[tuple[Deck, float]]] = {}
        self._gaps: dict[Hashable, Gaps] = {}
        self._drivable: dict[Hashable, dict[str, Floats]] = {}
        self._carried: dict[Hashable, float] = {}
        for cargo in carried:
            key = self._drives_like(cargo)
            self._carried[key] = max(self._carried.get(key, 0.0), cargo.length)

    def decks_for(self, lot: Lot) -> list[Deck] | Why:
        """The decks that could take it, or why there is none."""
        cargo = lot.cargo
        if rule := kept_ashore(self.problem, cargo):
            return Why("dangerous_goods", rule[0].upper() + rule[1:])
        key = (self._drives_like(cargo), cargo.slot_width)
        if key not in self._longest:
            served = self.parking.reached(cargo, cargo.load) & self.parking.reached(cargo, cargo.discharge)
            self._longest[key] = [(d, self._longest_slot(d, cargo)) for d in self.ship.decks if d.id in served]
        decks = [
            deck
            for deck, longest in self._longest[key]
            if cargo.slot_length <= longest + 2 * GIVE and (lot.pin is None or lot.pin.deck == deck.id)
        ]
        # A unit like it that is carried shows that there is a way.
        if cargo.length > self._carried.get(key[0], 0.0) or lot.pin:
            first = next((i for i, deck in enumerate(decks) if self.has_way(self.gaps(deck, cargo), deck, cargo)), None)
            decks = [] if first is None else decks[first:]
        if decks and cargo.weight <= self.ship.max_cargo_weight:
            return within_max_astern(self.parking, cargo, decks)
        return self._why(lot)

    def gaps(self, deck: Deck, cargo: Cargo) -> Gaps:
        key = (deck.id, self.parking.profile(cargo), cargo.slot_width)
        if key not in self._gaps:
            floors, lanes = tuple(self.parking.floors(deck, cargo)), tuple(painted_rows(deck, cargo))
            self._gaps[key] = gaps_when_empty(floors, cargo.slot_width, lanes)
        return self._gaps[key]

    def has_way(self, places: Gaps, deck: Deck, cargo: Cargo) -> bool:
        """Whether it can drive to any of the places at its load call, and from it at its discharge call."""
        # Lengths share the work in steps of a metre, and the exact one is tried only if the longer fails.
        for length in dict.fromkeys((math.ceil(cargo.length), cargo.length)):
            longer = replace(cargo, length=length)
            both = [self._reachable(longer, call).get(deck.id, NO_BOXES) for call in (cargo.load, cargo.discharge)]
            if (places.reached(cargo.slot_length, both[0]) & places.reached(cargo.slot_length, both[1])).any():
                return True
        return False

    def _reachable(self, cargo: Cargo, call: int) -> dict[str, Floats]:
        key = (cargo.length, cargo.width, self.parking.passing(cargo), self._quays[call])
        if key not in self._drivable:
            self._drivable[key] = reachable(self.parking, cargo, call)
        return self._drivable[key]

    def _drives_like(self, cargo: Cargo) -> Hashable:
        return self.parking.profile(cargo), cargo.width, self._quays[cargo.load], self._quays[cargo.discharge]

    def _longest_slot(self, deck: Deck, cargo: Cargo) -> float:
        every = self.problem.fire.walkway_every if self.problem.fire_deck(deck) else None
        return min(self.gaps(deck, cargo).longest, every or math.inf)

    def _why(self, lot: Lot) -> Why:
        cargo = lot.cargo
        for call in (cargo.load, cargo.discharge):
            ramps = [ramp for ramp in self.parking.ramps_at(call) if ramp.from_ is None]
            if not ramps:
                return Why("no_access", f"No quay ramp can be used at {self.problem.voyage.calls[call].id}")
            refusals = [self._at_ramp(ramp, cargo, call) for ramp in ramps]
            if all(refusals):
                return max(filter(None, refusals)).why
        if cargo.weight > (most := self.ship.max_cargo_weight):
            return Why("too_heavy", f"{figure(cargo.weight)} t; the ship takes {figure(most)} t of cargo")
        decks = [deck for deck in self.ship.decks if lot.pin is None or lot.pin.deck == deck.id]
        why = max(next(self._on_deck(deck, cargo)) for deck in decks).why
        return why._replace(detail=f"{why.detail}, and it is pinned to deck {lot.pin.deck}") if lot.pin else why

    def _at_ramp(self, ramp: Ramp, cargo: Cargo, call: int) -> Refusal | None:
        if not (refused := self.parking.refusal(ramp, cargo)):
            return None
        at = self.problem.voyage.calls[call]
        by_tide = ramp.id in (at.ramp_gradients or {}) and refused.limit == ramp.gradient
        return _rated(0, refused, cargo, named(ramp) + f" at {at.id}" * by_tide)

    def _on_deck(self, deck: Deck, cargo: Cargo) -> Iterator[Refusal]:
        """Each of the deck's objections, the plainest first."""
        name = f"deck {deck.id}"
        if (refused := self.parking.refusal(deck, cargo)) and isinstance(refused.cause, Rating):
            yield _rated(0, refused, cargo, name)
        yield from self._on_floor(deck, cargo)
        if sentence := segregation.refusal(deck, cargo.booking, self.parking.passengers(cargo)):
            yield refusal(9, "dangerous_goods", f"No deck that it fits takes its dangerous goods: {sentence}")
        longest = self.gaps(deck, cargo).longest
        if cargo.slot_length > longest + 2 * GIVE:
            tags = " and ".join(sorted(cargo.tags.intersection(self.problem.fire.designated)))
            detail = (
                f"It must stand in an area for {tags} cargo, and none that it may use holds a slot of {slot(cargo)}"
            )
            yield refusal(10, "fire_rule", detail, longest)
        if cargo.slot_length > (every := self._longest_slot(deck, cargo)) + 2 * GIVE:
            detail = f"Its slot is {figure(cargo.slot_length)} m long; {name} needs a walkway every {figure(every)} m"
            yield refusal(11, "fire_rule", detail)
        for call in (cargo.load, cargo.discharge):
            yield from self._on_the_way(deck, cargo, call)
        body = f"{figure(cargo.length)} by {figure(cargo.width)} m and {figure(cargo.height)} m high"
        yield from self._across_an_area(deck, cargo)
        yield refusal(14, "no_access", f"{body}; no way from the quay to a place on {name} is wide and high enough")

    def _across_an_area(self, deck: Deck, cargo: Cargo) -> Iterator[Refusal]:
        """A limit area, such as a hatch cover, that alone keeps the unit from the deck."""
        for host in self.ship.decks:
            for area in host.areas:
                refused = self.parking.refusal(area, cargo, crossing=True)
                if refused and isinstance(rating := refused.cause, Rating):
                    within = replace(cargo, **{rating.load: refused.limit})  # type: ignore[arg-type]
                    if self.has_way(self.gaps(deck, cargo), deck, within):
                        detail = in_words(refused, cargo, f"area {area.id} on deck {host.id}")
                        yield refusal(15, "no_access", f"{detail}, on the way to deck {deck.id}", refused.limit)

    def _on_floor(self, deck: Deck, cargo: Cargo) -> Iterator[Refusal]:
        areas, own = self.parking.areas[deck.id], len(deck.areas)
        refusals = [self.parking.refusal(area, cargo) for area in areas]
        causes = [refused and refused.cause for refused in refusals]
        barred = {i for i, cause in enumerate(causes[:own]) if cause in ("obstacle", "keep_clear")}
        if cargo.slot_length > (longest := self._longest_without(deck, cargo, barred)) + 2 * GIVE:
            found = f"the longest place that wide, on deck {deck.id}, is {figure(longest)} m"
            detail = f"Its slot is {slot(cargo)}; {found if longest else 'no deck that could take it is that wide'}"
            yield refusal(3, "too_large", detail, longest)
        for cause in (*AREA_CAUSES, None):
            more = [i for i in range(len(areas)) if (causes[i] == cause and i < own if cause else i >= own)]
            barred.update(more)
            if more and cargo.slot_length > self._longest_without(deck, cargo, barred) + 2 * GIVE:
                area, refused = areas[more[0]], refusals[more[0]]
                what = f"deck {deck.id} has no place for it clear of {area.id}, which"
                if refused and isinstance(cause, Rating):
                    yield _rated(4, refused, cargo, what)
                elif cause == "dangerous_goods":
                    classes = " or ".join(segregation.not_among(area.dangerous_classes, cargo.booking))
                    yield refusal(7, "dangerous_goods", f"Its slot is {slot(cargo)}; {what} refuses class {classes}")
                else:
                    state = f"is kept for {' and '.join(area.for_)} cargo" if cause else "is closed"
                    yield refusal(6 if cause else 8, "no_space", f"Its slot is {slot(cargo)}; {what} {state}")

    def _longest_without(self, deck: Deck, cargo: Cargo, barred: set[int]) -> float:
        floor = self.parking.floor(Ground(deck.id, frozenset(barred)))
        floors = () if floor.is_empty else (floor,)
        return gaps_when_empty(floors, cargo.slot_width, tuple(painted_rows(deck, cargo))).longest

    def _on_the_way(self, deck: Deck, cargo: Cargo, call: int) -> Iterator[Refusal]:
        """The first ramp or deck towards this one that stops it."""
        parking, every = self.parking, set(self.parking.decks)
        if deck.id in (reached := parking.reached(cargo, call)):
            return
        ramps = parking.ramps_at(call)
        if deck.id not in joined(ramps, every):
            closed = [named(ramp) for ramp in self.ship.ramps if ramp not in self.problem.ramps(call)]
            since = f" without {' or '.join(closed)}" if closed else ""
            where = self.problem.voyage.calls[call].id
            yield refusal(12, "no_access", f"It fits on deck {deck.id}, but no ramp leads there at {where}{since}")
        beyond = joined(ramps, every - reached, deck.id)
        for ramp in ramps:
            foot = ramp.from_.deck if ramp.from_ else None
            for here, there in ((foot, ramp.to.deck), (ramp.to.deck, foot)):
                if (here is None or here in reached) and there in beyond:
                    found = self._at_ramp(ramp, cargo, call)
                    if not found and (refused := parking.refusal(parking.decks[there], cargo, crossing=True)):
                        found = _rated(0, refused, cargo, f"deck {there}")
                    if found:
                        (_, limit), (reason, detail) = found
                        yield refusal(13, reason, f"{detail}, on the way to deck {deck.id}", limit)


def _rated(stage: int, refused: Refused, cargo: Cargo, part: str) -> Refusal:
    """A part that refuses by a later rating has passed the earlier ones, and so came nearer to taking the unit."""
    rating = refused.cause
    assert isinstance(rating, Rating)
    rank = stage + RATINGS.index(rating) / len(RATINGS)
    return refusal(rank, rating.reason, in_words(refused, cargo, part), rating.sign * refused.limit)
