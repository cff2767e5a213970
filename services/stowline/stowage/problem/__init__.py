"""What is left to decide about a voyage, and a stow that answers it. Legs and calls count from 0 here."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from enum import IntEnum

from shapely import Polygon, affinity, box

from stowline.domain.approval import approved_legs
from stowline.domain.base import UnitKey
from stowline.domain.plan import Levels, Placement, Plan
from stowline.domain.ship import Area, Deck, Facing, Ramp, Ship
from stowline.domain.voyage import Actuals, ApprovedLeg, Cargo, FireRules, Instructions, Pin, Voyage

CEU = 7.4
"""Square metres of slot in a car equivalent unit."""


class Hold(IntEnum):
    """What keeps a unit in its place."""

    FREE = 0
    PINNED = 1
    ABOARD = 2


@dataclass(frozen=True, slots=True)
class Lot:
    """Units of one booking that are interchangeable. A unit that is weighed, pinned or aboard is a lot of its own."""

    cargo: Cargo
    units: tuple[int, ...]
    hold: Hold = Hold.FREE
    pin: Pin | None = None
    """With no `x`, it holds the unit to a deck and the lot stays FREE."""
    asked: bool = False
    """A quote is asked for it, so it goes before optional cargo whatever it pays."""
    shifted: frozenset[int] = frozenset()
    """Of a pinned unit, the calls at which it starts out as driven off and back."""

    @property
    def booking(self) -> str:
        return self.cargo.booking.id

    @property
    def must_go(self) -> bool:
        return self.cargo.booking.contracted or self.pin is not None or self.asked


@dataclass(frozen=True, slots=True)
class Stowed:
    """A unit in one place on legs `first` to `end - 1`. A unit that relocates has one of these for each place."""

    lot: int
    deck: str
    x: float
    y: float
    first: int
    end: int
    heading: float = 0.0
    facing: Facing = "fore"
    shifted: frozenset[int] = frozenset()
    """The calls between `first` and `end` at which it is driven off and back to this place."""
    unit: int | None = None
    """None until the lot's units are dealt out to its places."""
    twin: int = 0
    """If not 0, it pairs the places of one unit that relocates."""


@dataclass(slots=True)
class Stow:
    """Every unit on the open legs, those aboard and pinned too, and the panels' levels on every leg."""

    units: list[Stowed]
    levels: list[Levels]


@dataclass(slots=True)
class Problem:
    ship: Ship
    voyage: Voyage
    sailed: int
    """Legs before this one stand as they are. The others are open."""
    cargo: dict[str, Cargo] = field(default_factory=dict)
    """Every booking's, as booked."""
    lots: list[Lot] = field(default_factory=list)
    aboard: list[Stowed] = field(default_factory=list)
    """Cargo that continues from the last sailed leg (`first` is that leg), or is reported loaded since."""
    arriving: list[Stowed] = field(default_factory=list)
    """Cargo of the last sailed leg that leaves at the next call. It needs only a way off."""
    held: list[Levels] = field(default_factory=list)
    """For each leg, the panels whose level is not the planner's to choose."""
    approved: dict[int, ApprovedLeg] = field(default_factory=dict)
    """The open legs whose marks are held."""
    set_aside: dict[int, str] = field(default_factory=dict)
    """The lots that the search has no memory for, each with the limit that it met. Encoding fills this in."""
    move_price: float = 0.0
    """What the reasons count on, where they name a fare that would win a place."""

    @property
    def legs(self) -> int:
        return len(self.voyage.calls) - 1

    @property
    def open_legs(self) -> range:
        return range(self.sailed, self.legs)

    @property
    def is_steered(self) -> bool:
        return self.voyage.rules.driving == "steered"

    @property
    def is_loading(self) -> bool:
        """Whether units have been reported loaded at the next call."""
        return any(unit.first == self.sailed for unit in self.aboard)

    @property
    def instructions(self) -> Instructions:
        return self.voyage.instructions or Instructions()

    @property
    def fire(self) -> FireRules:
        return self.voyage.rules.fire or FireRules()

    def approved_leg(self, cargo: Cargo) -> ApprovedLeg | None:
        """The first that such a unit would be aboard on."""
        return next((leg for index, leg in self.approved.items() if cargo.load <= index < cargo.discharge), None)

    def needs(self, height: float) -> float:
        """The clear height that a unit so tall needs."""
        return height + self.voyage.rules.overhead_clearance

    def fire_deck(self, deck: Deck) -> bool:
        """Whether the walkway and headroom rules apply there."""
        return deck.above is None if self.fire.decks is None else deck.id in self.fire.decks

    def areas(self, deck: Deck) -> list[Area]:
        """A deck's own areas, and those that the officer has closed."""
        return deck.areas + [
            Area(id=area.id, outline=area.outline, kind="keep_clear" if area.drivable else "obstacle")
            for area in self.instructions.closed_areas
            if area.deck == deck.id
        ]

    def ramps(self, call: int) -> list[Ramp]:
        """The ramps that may be used at a call, unless cargo stays where they sweep."""
        quay, closed = self.voyage.calls[call].ramps, self.instructions.closed_ramps
        return [r for r in self.ship.ramps if r.id not in closed and (r.from_ or quay is None or r.id in quay)]

    def pinned(self) -> list[Stowed]:
        """The units that are pinned to a place and still to load."""
        return [
            Stowed(
                index, pin.deck, pin.x, pin.y, lot.cargo.load, lot.cargo.discharge, pin.heading, pin.facing, lot.shifted
            )
            for index, lot in enumerate(self.lots)
            if (pin := lot.pin) and pin.x is not None and pin.y is not None
        ]


def pose(ship: Ship, voyage: Voyage, previous: Plan | None = None) -> Problem:
    """`previous` tells the levels of panels that carry reported units, where the voyage does not."""
    actuals = voyage.actuals or Actuals()
    cargo = voyage.cargo()
    problem = Problem(ship, voyage, len(actuals.legs), cargo)
    reported = reported_cargo(voyage, cargo)
    last = actuals.legs[-1].placements if actuals.legs else []
    for first, placements in ((problem.sailed - 1, last), (problem.sailed, actuals.taken)):
        for placement in placements:
            _add_aboard(problem, placement, reported.get(placement.key, cargo[placement.booking]), first)
    settled = {p.key for leg in actuals.legs for p in leg.placements} | {p.key for p in actuals.taken}
    settled |= {report.key for report in actuals.units if report.missed}
    pins = {pin.key: pin for pin in problem.instructions.pins}
    for booked in cargo.values():
        if not (booked.booking.cancelled or voyage.cancelled) and booked.load >= problem.sailed:
            keys = [(booked.booking.id, n) for n in range(1, booked.booking.count + 1)]
            _add_lots(problem, booked, [key for key in keys if key not in settled], reported, pins)
    planned = previous.legs[problem.sailed].panels if previous and len(previous.legs) > problem.sailed else {}
    problem.held = _held_panels(problem, actuals, planned)
    hers = ((leg, approved) for leg, approved in approved_legs(voyage).items() if approved.ship in (None, ship.id))
    problem.approved = {leg: approved for leg, approved in hers if leg >= problem.sailed and not voyage.cancelled}
    return problem


def reported_cargo(voyage: Voyage, cargo: dict[str, Cargo]) -> dict[UnitKey, Cargo]:
    """The units that were weighed, left early or did not come."""
    calls = [call.id for call in voyage.calls]
    found = {}
    for report in voyage.actuals.units if voyage.actuals else []:
        unit = cargo[report.booking]
        unit = unit if report.weight is None else unit.weighed(report.weight)
        found[report.key] = unit if report.discharge is None else replace(unit, discharge=calls.index(report.discharge))
    return found


def _add_aboard(problem: Problem, at: Placement, cargo: Cargo, first: int) -> None:
    if cargo.discharge > problem.sailed or first < problem.sailed:
        lot, end = len(problem.lots), max(cargo.discharge, problem.sailed)
        # It must get off again, even if it leaves a ramp less margin than the rules ask for.
        if cargo.margin or cargo.discharge != end:
            cargo = replace(cargo, discharge=end, margin=0.0)
        problem.lots.append(Lot(cargo, (at.unit,), Hold.ABOARD))
        unit = Stowed(lot, at.deck, at.x, at.y, first, end, at.heading, at.facing, unit=at.unit)
        (problem.aboard if end > problem.sailed else problem.arriving).append(unit)


def _add_lots(
    problem: Problem, booked: Cargo, keys: list[UnitKey], reported: dict[UnitKey, Cargo], pins: dict[UnitKey, Pin]
) -> None:
    for key in keys:
        if key in reported or key in pins:
            pin = pins.get(key)
            hold = Hold.PINNED if pin and pin.x is not None else Hold.FREE
            cargo = replace(reported.get(key, booked), discharge=booked.discharge)
            problem.lots.append(Lot(cargo, (key[1],), hold, pin))
    if alike := tuple(key[1] for key in keys if key not in reported and key not in pins):
        problem.lots.append(Lot(booked, alike))


def _held_panels(problem: Problem, actuals: Actuals, planned: Levels) -> list[Levels]:
    """Sailed legs' panels, the officer's, and above all those under cargo that is aboard."""
    panels = [panel.id for deck in problem.ship.decks for panel in deck.panels]
    held: list[Levels] = [{p: leg.panels.get(p) for p in panels} for leg in actuals.legs]
    held += [dict(problem.instructions.held_panels) for _ in problem.open_legs]
    before = actuals.legs[-1].panels if actuals.legs else {}
    sources = actuals.panels, problem.instructions.held_panels, planned, before
    for deck in problem.ship.decks:
        here = [unit for unit in problem.aboard if unit.deck == deck.id] if deck.panels else []
        bodies = [footprint(unit, problem.lots[unit.lot].cargo, body=True).buffer(-0.002) for unit in here]
        tallest = max((problem.lots[unit.lot].cargo.height for unit in here), default=0.0)
        needs = problem.needs(tallest)
        for panel in deck.panels:
            shape = Polygon(panel.outline)
            on_it = sorted((u for u, body in zip(here, bodies, strict=True) if shape.intersects(body)), key=_newest)
            told = next((level for source in sources if (level := source.get(panel.id))), None)
            now = told or problem.ship.likely_level(deck, panel.levels, needs)
            for unit in on_it:
                level = before.get(panel.id) if unit.first < problem.sailed else now
                for leg in range(problem.sailed, unit.end):
                    held[leg][panel.id] = level
    return held


def _newest(unit: Stowed) -> int:
    return -unit.first


def footprint(unit: Stowed, cargo: Cargo, *, body: bool = False) -> Polygon:
    """The unit's slot, or its body."""
    dx, dy = (cargo.length / 2, cargo.width / 2) if body else (cargo.slot_length / 2, cargo.slot_width / 2)
    shape = box(unit.x - dx, unit.y - dy, unit.x + dx, unit.y + dy)
    return affinity.rotate(shape, unit.heading, origin=(unit.x, unit.y)) if unit.heading else shape
