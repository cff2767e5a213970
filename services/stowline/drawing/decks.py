"""A deck without its cargo: floor, areas, panels, walkways and ramps."""

from __future__ import annotations

from dataclasses import dataclass, field

from shapely import LineString, Point, Polygon, box, union_all

from stowline.domain.plan import Leg
from stowline.domain.ship import Area, Deck, Panel, Ramp, RampEnd, Ship
from stowline.domain.voyage import Instructions
from stowline.drawing import palette as paint
from stowline.drawing.extent import Extent
from stowline.drawing.figure import (
    LETTER,
    MUTED,
    Anchor,
    DeckFigure,
    Label,
    Note,
    Shape,
    hatch,
    paths_of,
    rectangle,
    ring,
)


@dataclass(slots=True)
class DeckDrawer:
    ship: Ship
    deck: Deck
    extent: Extent
    leg: Leg | None
    """None draws the ship alone."""
    instructions: Instructions
    figure: DeckFigure = field(init=False)
    floor: Polygon = field(init=False)
    _taken: list[tuple[bool, float, float]] = field(default_factory=list)

    def draw(self) -> DeckFigure:
        extent, self.floor = self.extent, Polygon(self.deck.outline)
        bounds = (extent.left, extent.top, extent.right, extent.bottom)
        self.figure = DeckFigure(self.deck.id, deck_name(self.deck.id), self._facts(), ring(self.deck.outline), bounds)
        self.figure.under += [Shape(paths_of(extent.hull), paint.HULL), Shape([self.figure.floor], paint.FLOOR)]
        self.figure.under += extent.scales()
        for panel in self.deck.panels:
            self._panel(panel)
        self._areas("limit", "designated")
        self.figure.under += [Shape([ring(panel.outline)], paint.PANEL) for panel in self.deck.panels]
        self._panels_overhead()
        self._lanes()
        self._areas("keep_clear", "obstacle")
        self._walkways()
        self._closed_areas()
        self.figure.over.append(Shape([self.figure.floor], paint.EDGE))
        for ramp in self.ship.ramps:
            self._ramp(ramp)
        return self.figure

    def _facts(self) -> str:
        deck = self.deck
        facts = [f"hoistable, over deck {deck.above}" if deck.above else f"{deck.clear_height:g} m clear"]
        facts += ["weather deck"] * deck.weather + [f"{deck.max_pressure:g} t/m²"] + _axle(deck)
        if deck.dangerous_classes is not None:
            facts.append(_classes(deck.dangerous_classes))
        if self.leg is None:
            return " · ".join([*facts, f"{deck.max_weight:,.0f} t", f"{self.floor.area:,.0f} m²"])
        units = sum(at.deck == deck.id for at in self.leg.placements)
        used = []
        for use in self.leg.decks:
            if use.deck == deck.id:
                used.append(f"{use.weight:,.0f} of {deck.max_weight:,.0f} t")
                if use.lane_metres_used is not None and use.lane_metres_free is not None:
                    used.append(f"{use.lane_metres_used:,.0f} lane metres used, {use.lane_metres_free:,.0f} free")
                used += [f"{use.lashings:,} lashings"] if use.lashings else []
        return " · ".join([f"{units:,} unit{'s' * (units != 1)}", *used, *facts])

    def _panel(self, panel: Panel) -> None:
        region = Polygon(panel.outline)
        if self.leg is None:
            state = " / ".join(f"{level:g}" for level in panel.levels) + " m"
        elif (level := self.leg.panels.get(panel.id)) is None:
            state = "stowed"
            lines = hatch(region, self.extent.text)
            self.figure.under += [Shape(paths_of(region), paint.STOWED), Shape(lines, paint.STOWED_HATCH)]
        else:
            state = f"at {level:g} m"
        state += ", held" * (panel.id in self.instructions.held_panels)
        self.figure.notes.append(Note(ring(panel.outline), f"Panel {panel.id}: {state}"))
        self._remark(region, f"{panel.id} {state}", paint.VIOLET)

    def _panels_overhead(self) -> None:
        levels = self.leg.panels if self.leg else {}
        for panel in (panel for deck in self.ship.decks if deck.above == self.deck.id for panel in deck.panels):
            if (level := levels.get(panel.id)) is not None:
                self.figure.under.append(Shape([ring(panel.outline)], paint.PANEL_OVERHEAD))
                self.figure.notes.append(Note(ring(panel.outline), f"Under panel {panel.id}: {level:g} m clear"))

    def _lanes(self) -> None:
        edges = sorted({round(lane.y + side * lane.width / 2, 3) for lane in self.deck.lanes for side in (1, -1)})
        for y in edges:
            line = LineString([(self.extent.aft, y), (self.extent.fore, y)]).intersection(self.floor)
            self.figure.under.append(Shape(paths_of(line), paint.LANE))

    def _areas(self, *kinds: str) -> None:
        for area in self.deck.areas:
            if area.kind in kinds:
                self._area(area)

    def _area(self, area: Area) -> None:
        region = Polygon(area.outline).intersection(self.floor)
        if not region.area:
            return
        paths, says = paths_of(region), _says(area)
        self.figure.notes.append(Note(ring(area.outline), f"{area.id}: {says}"))
        if area.kind == "obstacle":
            self.figure.under.append(Shape(paths, paint.OBSTACLE))
            if not any(region.distance(Point(end.x, end.y)) < 0.5 for end in self._ramp_ends()):
                self._name_inside(region, area.id, MUTED)
        elif area.kind == "keep_clear":
            self.figure.under.append(Shape(paths + hatch(region, self.extent.text / 2), paint.KEEP_CLEAR))
        else:
            limit = area.kind == "limit"
            self.figure.under.append(Shape(paths, paint.LIMIT_FLOOR if limit else paint.DESIGNATED_FLOOR))
            edge = Shape(paths, paint.LIMIT if limit else paint.DESIGNATED)
            (self.figure.under if limit else self.figure.over).append(edge)
            self._remark(region, says, paint.AMBER if limit else paint.TEAL)

    def _walkways(self) -> None:
        for walkway in self.leg.walkways if self.leg else []:
            if walkway.deck == self.deck.id:
                solid = [Polygon(area.outline) for area in self.deck.areas if area.kind == "obstacle"]
                strip = box(walkway.x, self.extent.starboard, walkway.x + walkway.width, self.extent.port)
                self.figure.under.append(Shape(paths_of((strip & self.floor) - union_all(solid)), paint.WALKWAY))
                self.figure.notes.append(Note(ring(strip.exterior.coords), f"Fire walkway, {walkway.width:g} m"))

    def _closed_areas(self) -> None:
        for area in self.instructions.closed_areas:
            if area.deck == self.deck.id:
                region = Polygon(area.outline) & self.floor
                self.figure.over.append(Shape(paths_of(region) + hatch(region, self.extent.text / 2), paint.CLOSED))
                self.figure.notes.append(Note(ring(area.outline), f"{area.id}: closed"))

    def _ramp_ends(self) -> list[RampEnd]:
        return [end for ramp in self.ship.ramps for end in (ramp.to, ramp.from_) if end and end.deck == self.deck.id]

    def _ramp(self, ramp: Ramp) -> None:
        if ramp.sweeps and ramp.sweeps.deck == self.deck.id:
            self.figure.under.append(Shape([ring(ramp.sweeps.outline)], paint.SWEEP))
            says = f"Ramp {ramp.id} cannot be used while cargo stays here"
            self.figure.notes.append(Note(ring(ramp.sweeps.outline), says))
        for end, other in ((ramp.to, ramp.from_), (ramp.from_, ramp.to)):
            if end and end.deck == self.deck.id:
                self._sill(ramp, end, other)

    def _sill(self, ramp: Ramp, end: RampEnd, other: RampEnd | None) -> None:
        """A bar across the sill, and an arrowhead that points onto the deck."""
        size, ahead, closed = (
            self.extent.text,
            1 if end.facing == "fore" else -1,
            ramp.id in self.instructions.closed_ramps,
        )
        x, y, half = end.x, -end.y, ramp.width / 2
        apron = rectangle(x - ahead * 2.8 * size, y - half, x, y + half)
        tail, wing = x - ahead * 0.95 * size, min(half, 0.5 * size)
        bar = rectangle(x - 0.12 * size, y - half, x + 0.12 * size, y + half)
        arrow = [(tail, y - wing), (x - ahead * 0.25 * size, y), (tail, y + wing), (tail, y - wing)]
        colour, leads = paint.RED if closed else paint.BLUE, self._leads(other) + ", closed" * closed
        if other is None:
            self.figure.under.append(Shape([apron], paint.APRON))
            label = Label(x - ahead * 1.9 * size, y, ramp.id + ", closed" * closed, 0.9 * size, colour, angle=-90)
        elif min(abs(x - limit) for limit in self.floor.bounds[::2]) < size:
            label = Label(x - ahead * 1.9 * size, y, leads, 0.9 * size, colour, angle=-90)
        else:
            anchor: Anchor = "end" if ahead > 0 else "start"
            label = Label(x - ahead * 1.3 * size, y, leads, 0.9 * size, colour, anchor, halo=True)
        self.figure.over.append(Shape([bar], paint.CLOSED_SILL if closed else paint.SILL))
        self.figure.under += [Shape([arrow], paint.CLOSED_SILL if closed else paint.SILL), label]
        takes = [f"{ramp.width:g} m wide"]
        figures = {"{:g} m clear": ramp.clear_height, "{:g} t": ramp.max_weight, "{:g}° steep": ramp.gradient}
        takes += [words.format(figure) for words, figure in figures.items() if figure is not None] + _axle(ramp)
        self.figure.notes.append(Note(apron, f"Ramp {ramp.id}, {leads}: {', '.join(takes)}"))

    def _leads(self, other: RampEnd | None) -> str:
        if other is None:
            return "to the quay"
        rise = self.ship.floor(self.ship.deck(other.deck)) - self.ship.floor(self.deck)
        return f"{'up ' if rise > 0 else 'down ' if rise < 0 else ''}to {other.deck}"

    def _remark(self, region: Polygon, text: str, colour: str) -> None:
        """Beside the ship, where cargo cannot hide it, if the region reaches her side and there is room."""
        aft, starboard, fore, port = region.bounds
        _, deck_starboard, _, deck_port = self.floor.bounds
        size = 0.95 * self.extent.text
        half = LETTER * size * len(text) / 2
        x = min(max((aft + fore) / 2, self.extent.left + half), self.extent.right - half)
        gaps = {True: deck_port - port, False: starboard - deck_starboard}
        for to_port in sorted(gaps, key=gaps.__getitem__):
            free = not any(side == to_port and x - half < b and a < x + half for side, a, b in self._taken)
            if free and gaps[to_port] < (deck_port - deck_starboard) / 6:
                self._taken.append((to_port, x - half, x + half))
                y = -deck_port - 0.8 * size if to_port else -deck_starboard + 0.85 * size
                self.figure.over.append(Label(x, y, text, size, colour))
                return
        middle = region.representative_point()
        self.figure.under.append(Label((middle.x + fore) / 2, -middle.y, text, 0.85 * size, colour))

    def _name_inside(self, region: Polygon, text: str, colour: str) -> None:
        aft, starboard, fore, port = region.bounds
        size = min(0.85 * self.extent.text, 0.7 * (port - starboard), (fore - aft) / (LETTER * len(text)))
        if size > 0.5 * self.extent.text:
            middle = region.representative_point()
            self.figure.under.append(Label(middle.x, -middle.y, text, size, colour))


def deck_name(deck: str) -> str:
    return deck if "deck" in deck.lower() else f"Deck {deck}"


def _classes(classes: list[str]) -> str:
    return f"dangerous goods: {', '.join(classes)}" if classes else "no dangerous goods"


def _axle(part: Deck | Area | Ramp) -> list[str]:
    return [] if part.max_axle_load is None else [f"{part.max_axle_load:g} t an axle"]


def _says(area: Area) -> str:
    facts = {"obstacle": ["obstacle"], "keep_clear": ["keep clear"]}.get(area.kind, [])
    facts += [", ".join(area.for_) + " only" * area.exclusive] if area.for_ else []
    facts += [f"{area.clear_height:g} m clear"] if area.clear_height is not None else []
    facts += [f"{area.max_pressure:g} t/m²"] if area.max_pressure is not None else []
    facts += _axle(area)
    facts += [_classes(area.dangerous_classes)] if area.dangerous_classes is not None else []
    return ", ".join(facts) or area.kind


def top_down(ship: Ship) -> list[Deck]:
    """A stowed panel hangs at its host's ceiling, so it comes between its host and the deck above."""
    return sorted(ship.decks, key=lambda deck: (-ship.floor(deck), deck.above is not None))
