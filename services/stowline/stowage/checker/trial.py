"""Try one pinned unit in a ship that holds only the cargo aboard and the other pinned units."""

from __future__ import annotations

import numpy as np
import shapely

from stowline.domain import segregation
from stowline.domain.plan import Finding, Leg, Levels, Placement, Plan
from stowline.domain.ship import Deck, Ship
from stowline.domain.voyage import Actuals, Cargo, Instructions, Pin, Voyage
from stowline.stowage.checker.case import Case
from stowline.stowage.checker.height import height_needed, too_tall
from stowline.stowage.checker.layout import layout_of
from stowline.stowage.checker.ratings import loads_of, overloaded
from stowline.stowage.checker.shapes import TOLERANCE, Floor
from stowline.stowage.checker.verdict import assess

MENDED_BY_MORE_CARGO = {"roll", "trim", "gm", "heel", "headroom", "draught", "displacement"}
PLACES_TRIED = 12
"""For a pin that names only a deck. The officer is waiting for the answer."""


def obstacle_to(ship: Ship, voyage: Voyage, pin: Pin, others: list[Placement]) -> str | None:
    """What the unit would break at its pin, however the rest is loaded."""
    instructions = (voyage.instructions or Instructions()).model_copy(update={"pins": []})
    trial = Trial(ship, voyage.model_copy(update={"instructions": instructions}), pin, others)
    deck = ship.deck(pin.deck)
    causes = []
    levels: list[float | None] = [*sorted({level for panel in deck.panels for level in panel.levels})]
    for level in levels or [None]:
        places = [(pin.x, pin.y)] if pin.x is not None and pin.y is not None else trial.likely_places(deck, level)
        for x, y in places:
            if not (faults := trial.new_faults(Placement(**dict(pin) | {"x": x, "y": y}), level)):
                return None
            causes.append(faults)
    if not causes:
        cargo = trial.cargo[pin.booking]
        return f"Deck {deck.id} has no free place for a slot of {cargo.slot_length:g} by {cargo.slot_width:g} m."
    if pin.x is None and any(all(fault.code in ("walkway", "segregation") for fault in faults) for faults in causes):
        return None  # These depend on the exact place, and only a few were tried.
    return min(causes, key=len)[0].detail


class Trial:
    def __init__(self, ship: Ship, voyage: Voyage, pin: Pin, others: list[Placement]) -> None:
        self.ship, self.voyage, self.pin, self.cargo = ship, voyage, pin, voyage.cargo()
        self.actuals = voyage.actuals or Actuals()
        self.sailed = len(self.actuals.legs)
        last = self.actuals.legs[-1] if self.sailed else Leg()
        calls = [call.id for call in voyage.calls]
        early = {report.key: calls.index(report.discharge) for report in self.actuals.units if report.discharge}
        aboard = {at.key: at for at in (*last.placements, *self.actuals.taken)}.values()
        self.stays = [(at, range(early.get(at.key, self.cargo[at.booking].discharge))) for at in aboard]
        self.stays += [(at, self._legs(at)) for at in others]
        self.known_levels = {p: level for p, level in (last.panels | self.actuals.panels).items() if level}
        self._already: dict[float | None, set[tuple]] = {}

    def new_faults(self, at: Placement, level: float | None) -> list[Finding]:
        if level not in self._already:
            self._already[level] = set(map(_identity, self._faults(self.stays, level)))
        # Last in the list, so that an overlap is reported of this unit.
        faults = self._faults([*self.stays, (at, self._legs(at))], level)
        return sorted((f for f in faults if _identity(f) not in self._already[level]), key=lambda f: f.code == "access")

    def likely_places(self, deck: Deck, level: float | None) -> list[tuple[float, float]]:
        """A few, spread over the floor on which the unit may stand."""
        with layout_of(self.ship) as layout:
            case = Case(layout, self.voyage, self._draft(self.stays, level))
            cargo = case.weighed.get(self.pin.key) or self.cargo[self.pin.booking]
            floor = Floor(self._parking(case, deck, level, cargo))
        free = floor.centres(cargo.slot_length / 2 - TOLERANCE / 2, cargo.slot_width / 2 - TOLERANCE / 2)
        if free.is_empty:
            return []
        if lanes := [lane.y for lane in deck.lanes if lane.width >= cargo.width]:
            free = free.intersection(
                shapely.multilinestrings([[(free.bounds[0], y), (free.bounds[2], y)] for y in lanes])
            )
        parts = [part for part in shapely.get_parts(free) if not part.is_empty]
        points = np.vstack([shapely.get_coordinates(shapely.point_on_surface(parts)), shapely.get_coordinates(free)])
        step = max((len(points) - len(parts)) // PLACES_TRIED, 1)
        return [
            (x, y) for x, y in np.vstack([points[: len(parts)][:PLACES_TRIED], points[len(parts) :: step]]).tolist()
        ]

    def _parking(self, case: Case, deck: Deck, level: float | None, cargo: Cargo) -> shapely.Geometry:
        space, height = case.layout.space[deck.id], height_needed(cargo.height, case.rules)
        floor, barred = (
            space.outline,
            [shapely.Polygon(a.outline) for a in case.instructions.closed_areas if a.deck == deck.id],
        )
        for tag in cargo.tags.intersection(case.fire.designated):
            floor = floor.intersection(shapely.union_all(space.areas[[tag in area.for_ for area in deck.areas]]))
        too_weak = overloaded(loads_of(cargo), space.standing_limits[:-1])
        for area, shape, weak in zip(deck.areas, space.areas, too_weak, strict=True):
            reserved = area.exclusive and cargo.tags.isdisjoint(area.for_)
            low = too_tall(height, area.clear_height)
            unapproved = segregation.not_among(area.dangerous_classes, cargo.booking)
            barred += [shape] * bool(area.kind in ("obstacle", "keep_clear") or reserved or low or weak or unapproved)
        for leg in range(cargo.load, cargo.discharge):
            levels = case.levels(leg)
            barred += [shape for panel, shape in space.overhead.items() if too_tall(height, levels.get(panel))]
            barred += [shape for panel, shape in space.panels.items() if levels.get(panel) != level]
            barred += list(case.legs[leg].on(space.index).claim)
        return floor.difference(shapely.union_all(barred)) if barred and not floor.is_empty else floor

    def _legs(self, at: Placement) -> range:
        return range(self.cargo[at.booking].load, self.cargo[at.booking].discharge)

    def _faults(self, stays: list[tuple[Placement, range]], level: float | None) -> list[Finding]:
        faults = assess(self.ship, self.voyage, self._draft(stays, level)).faults
        if self.voyage.rules.may_shift:
            # Shifting may open any way that an empty ship has, so only the unit's own way there is judged.
            faults = [fault for fault in faults if fault.code != "access"] + self._alone(stays[-1:], level)
        return [fault for fault in faults if fault.code not in MENDED_BY_MORE_CARGO]

    def _alone(self, stays: list[tuple[Placement, range]], level: float | None) -> list[Finding]:
        own = [stay for stay in stays if stay[0].key == self.pin.key]
        faults = assess(self.ship, self.voyage, self._draft(own, level)).faults if own else []
        return [fault for fault in faults if fault.code == "access"]

    def _draft(self, stays: list[tuple[Placement, range]], level: float | None) -> Plan:
        legs = list(self.actuals.legs)
        for leg in range(self.sailed, len(self.voyage.calls) - 1):
            legs.append(Leg(placements=[at for at, aboard in stays if leg in aboard]))
        draft = Plan(legs=legs)
        with layout_of(self.ship) as layout:
            case = Case(layout, self.voyage, draft)
            for leg in range(self.sailed, len(legs)):
                draft.legs[leg].panels = self._levels(case, leg, level)
        return draft

    def _levels(self, case: Case, leg: int, level: float | None) -> Levels:
        """The pin's deck is lowered to `level`, and another as far as its pinned units need, but not onto cargo."""
        units, found = case.legs[leg], {}
        for space in case.layout.spaces:
            for panel in space.deck.panels:
                under = units.on(case.layout.space[str(space.deck.above)].index)
                tallest = under.height_needed[under.touching([space.panels[panel.id]])[1]].max(initial=0)
                free = [option for option in sorted(panel.levels) if not too_tall(tallest, option)]
                if space.id == self.pin.deck:
                    found[panel.id] = level if level in free else None
                elif len(units.on(space.index)):
                    found[panel.id] = free[0] if free else None
        laden = {panel: self.known_levels.get(panel) for panel in case.laden_panels(units[units.aboard])}
        return found | case.instructions.held_panels | laden


def _identity(fault: Finding) -> tuple:
    return fault.code, fault.leg, fault.booking, fault.unit
