"""A ship's geometry, kept between checks."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property, lru_cache
from hashlib import blake2b
from typing import Any, NamedTuple, TypeVar

import numpy as np
import shapely
from shapely import Geometry

from stowline.domain.ship import Deck, Ship
from stowline.stowage.checker.contact import Obstacles
from stowline.stowage.checker.height import too_tall
from stowline.stowage.checker.ratings import CROSSING, NO_LOADS, STANDING, limits_of, overloaded
from stowline.stowage.checker.shapes import TOLERANCE, Array, Floor, prepared

SHIPS_KEPT = 8
RESULTS_KEPT = 2048
MANY_CORNERS = 100
"""An outline with more was traced from a drawing. Ways are then first sought over a smoothed floor, for speed."""
WANDER = 0.07
"""Metres by which an outline that was traced from a drawing strays from a straight line."""
APRON = 10.0
"""Metres of a ramp on which a tug may stand."""
Result = TypeVar("Result")
Size = TypeVar("Size", float, Array)


class Surface(NamedTuple):
    """What is open to one unit on one deck."""

    deck: int
    lowered: tuple[str, ...]
    """On a hoistable deck, the panels to drive on."""
    barred_areas: tuple[int, ...]
    barred_panels: tuple[str, ...]
    closed: tuple[tuple[tuple[float, float], ...], ...]
    smoothed: bool = False
    """A little less floor, with far fewer corners."""
    with_ramps: bool = False
    """With the first `APRON` metres of each ramp."""


class Space:
    """A deck, with its shapes."""

    def __init__(self, index: int, deck: Deck, ship: Ship, panels: dict[str, Geometry]) -> None:
        self.index, self.deck, self.id = index, deck, deck.id
        self.outline = prepared(deck.outline)
        self.areas = np.array([prepared(area.outline) for area in deck.areas], dtype=object)
        self.panels = {panel.id: panels[panel.id] for panel in deck.panels}
        self.overhead = {p.id: panels[p.id] for upper in ship.decks if upper.above == deck.id for p in upper.panels}
        self._passes = np.array(
            [-1 if a.kind == "obstacle" else np.inf if a.clear_height is None else a.clear_height for a in deck.areas]
        )
        self.standing_limits = limits_of([*deck.areas, deck], STANDING)
        self.crossing_limits = limits_of([*deck.areas, deck], CROSSING)
        """In these two, the deck's own row follows those of its areas."""

    @cached_property
    def parking_area(self) -> float:
        barred = [area.kind in ("obstacle", "keep_clear") for area in self.deck.areas]
        return self.outline.difference(shapely.union_all(self.areas[barred])).area if any(barred) else self.outline.area

    def barred_areas(self, height: float, loads: Sequence[float] = NO_LOADS) -> tuple[int, ...]:
        """Obstacles, and areas that are too low or too weak to drive over."""
        weak = overloaded(loads, self.crossing_limits[:-1])
        return tuple(np.flatnonzero(too_tall(height, self._passes) | weak).tolist())


class Layout:
    def __init__(self, ship: Ship) -> None:
        self.ship = ship
        self.panels = {panel.id: prepared(panel.outline) for deck in ship.decks for panel in deck.panels}
        self.spaces = [Space(index, deck, ship, self.panels) for index, deck in enumerate(ship.decks)]
        self.space = {space.id: space for space in self.spaces}
        self.ramps = {ramp.id: ramp for ramp in ship.ramps}
        self.sweeps = {ramp.id: prepared(ramp.sweeps.outline) for ramp in ship.ramps if ramp.sweeps}
        self.is_traced = any(len(deck.outline) > MANY_CORNERS for deck in ship.decks)
        self.heights = _heights(ship)
        self.crossing_limits = np.vstack([space.crossing_limits for space in self.spaces])
        self.floor = lru_cache(512)(self._floor)
        self.edges = lru_cache(512)(self._edges)
        self.centres = lru_cache(2048)(self._centres)
        self._results: OrderedDict[tuple, Any] = OrderedDict()
        # GEOS builds a prepared shape's index on first use, which two threads must not do at once.
        self.lock = threading.RLock()

    def remembered(self, key: tuple, arrays: Iterable[Array], work_out: Callable[[], Result]) -> Result:
        """A result that depends only on the ship, `key` and `arrays`. Most decks are as in the plan before."""
        key = *key, *(blake2b(array.tobytes(), digest_size=16).digest() for array in arrays)
        if key not in self._results:
            self._results[key] = work_out()
            if len(self._results) > RESULTS_KEPT:
                self._results.popitem(last=False)
        self._results.move_to_end(key)
        return self._results[key]

    @cached_property
    def mouths(self) -> Array:
        """By ramp and end (`to`, `from`): the deck's index, the sill's x and y, 1 or -1 for the way in, and the width.

        NaN for the quay, and in a last row that stands for a ramp which the ship does not have.
        """
        found = np.full((len(self.ramps) + 1, 2, 5), np.nan)
        for index, ramp in enumerate(self.ship.ramps):
            for side, end in enumerate((ramp.to, ramp.from_)):
                if end:
                    inward = 1 if end.facing == "fore" else -1
                    found[index, side] = self.space[end.deck].index, end.x, end.y, inward, ramp.width
        return found

    def _edges(self, surface: Surface) -> Obstacles:
        return Obstacles.edges(self.floor(surface).shape)

    def _floor(self, surface: Surface) -> Floor:
        space = self.spaces[surface.deck]
        if surface.with_ramps:
            _, x, y, inward, width = self.mouths[self.mouths[:, :, 0] == surface.deck].T
            aprons = shapely.box(x, y - width / 2, x - inward * APRON, y + width / 2)
            return Floor(shapely.union_all([self.floor(surface._replace(with_ramps=False)).shape, *aprons]))
        if surface.smoothed:
            return Floor(self._smoothed(space, self.floor(surface._replace(smoothed=False)).shape))
        shape = space.outline
        if space.panels:
            shape = shape.intersection(shapely.union_all([self.panels[panel] for panel in surface.lowered]))
        barred = [space.areas[index] for index in surface.barred_areas]
        barred += [self.panels[panel] for panel in surface.barred_panels]
        barred += [shapely.Polygon(outline) for outline in surface.closed]
        return Floor(shape.difference(shapely.union_all(barred)) if barred and not shape.is_empty else shape)

    def _smoothed(self, space: Space, floor: Geometry) -> Geometry:
        """Part of the floor, and all of it at the sills, which a unit must touch."""
        inner = floor.simplify(WANDER).buffer(-1.02 * WANDER, join_style="mitre")
        if not floor.covers(inner):
            return floor
        ends = [(end, ramp.width / 2) for ramp in self.ship.ramps for end in (ramp.to, ramp.from_) if end]
        margin = 4 * WANDER
        sills = [
            shapely.box(e.x - margin, e.y - half, e.x + margin, e.y + half) for e, half in ends if e.deck == space.id
        ]
        patches = shapely.get_parts(floor.intersection(shapely.union_all(sills))) if sills else []
        return shapely.union_all([inner, *(patch for patch in patches if patch.area)])

    def _centres(self, surface: Surface, length: float, width: float) -> Geometry:
        """Where a moving body's centre may be when nothing is parked."""
        return self.floor(surface).centres(moving_half(length), moving_half(width))


def moving_half(size: Size) -> Size:
    """A moving body gets twice the tolerance, so that a place which just fits is inside its free space."""
    return size / 2 - 2 * TOLERANCE


def _heights(ship: Ship) -> Array:
    """Every clear height in the ship: units that are between the same two pass under the same things."""
    found = [ramp.clear_height for ramp in ship.ramps]
    for deck in ship.decks:
        levels = [level for panel in deck.panels for level in panel.levels]
        found += [deck.clear_height, *levels, *(ship.headroom(deck, level) for level in levels)]
        found += [area.clear_height for area in deck.areas]
    return np.unique([height for height in found if height is not None])


@lru_cache(SHIPS_KEPT)
def _cached_layout(_ship_json: str) -> list[Layout]:
    return []


@contextmanager
def layout_of(ship: Ship) -> Iterator[Layout]:
    cached = _cached_layout(ship.model_dump_json(exclude={"meta"}))
    if not cached:
        cached.append(Layout(ship.model_copy(deep=True)))
    with cached[0].lock:
        yield cached[0]
