"""Parked units as columns, so that a rule judges thousands at once."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from operator import attrgetter

import numpy as np
from shapely import Geometry, STRtree

from stowline.domain.base import UnitKey
from stowline.domain.plan import Placement
from stowline.domain.voyage import Cargo
from stowline.stowage.checker.ratings import RATINGS, loads_of
from stowline.stowage.checker.shapes import TOLERANCE, Array, corners, polygons


@dataclass
class Units:
    placement: Array
    cargo: Array
    number: Array
    """The same for a unit on every leg."""
    deck: Array
    aboard: Array
    """It stands here already: a fact, and not the plan's choice."""
    x: Array
    y: Array
    heading: Array
    facing: Array
    """1 for fore and -1 for aft."""
    length: Array
    width: Array
    height: Array
    weight: Array
    vcg: Array
    lcg: Array
    slot_length: Array
    slot_width: Array
    axle: Array
    turning_radius: Array
    tug_room: Array
    level: Array
    """Of the panels under it. NaN on a fixed deck, or if they are not lowered to one level."""
    floor: Array
    headroom: Array
    height_needed: Array
    bounds: Array
    """Of its claim."""
    loads: Array
    """A column for each of the `RATINGS`."""

    def __len__(self) -> int:
        return len(self.number)

    def __getitem__(self, which: Array) -> Units:
        rows = np.arange(len(self))[which]
        return Units(*[column.take(rows, axis=0) for column in _ALL_COLUMNS(self)])

    def __add__(self, other: Units) -> Units:
        return Units(*(np.concatenate([getattr(self, name), getattr(other, name)]) for name in _COLUMNS))

    def key(self, index: int) -> UnitKey:
        return self.placement[index].key

    def name(self, index: int) -> str:
        return label(self.key(index))

    def described(self, index: int) -> str:
        at = self.placement[index]
        return f"{self.name(index)} (deck {at.deck}, x {at.x:.2f}, y {at.y:.2f})"

    def names(self, indices: Sequence[int] | Array, most: int = 5) -> str:
        more = f" and {len(indices) - most} more" if len(indices) > most else ""
        return ", ".join(self.name(index) for index in indices[:most]) + more

    def on(self, deck: int) -> Units:
        if deck not in self._by_deck:
            self._by_deck[deck] = self[self.deck == deck]
        return self._by_deck[deck]

    def touching(self, shapes: Iterable[Geometry]) -> Array:
        """Pairs, as two rows: the index of a shape, and of a unit whose claim touches it."""
        given = np.array(list(shapes), dtype=object)
        return self.tree.query(given, predicate="intersects") if len(given) else np.empty((2, 0), dtype=int)

    @cached_property
    def _by_deck(self) -> dict[int, Units]:
        return {}

    @cached_property
    def claim(self) -> Array:
        """The floor that it counts for: its slot, or its body if it is aboard."""
        length, width = np.where(self.aboard, (self.length, self.width), (self.slot_length, self.slot_width))
        return polygons(corners(self.x, self.y, length, width, self.heading))

    @cached_property
    def tree(self) -> STRtree:
        return STRtree(self.claim)

    @cached_property
    def body_corners(self) -> Array:
        return corners(self.x, self.y, self.length, self.width, self.heading)

    @cached_property
    def body(self) -> Array:
        return polygons(self.body_corners)

    @cached_property
    def slot(self) -> Array:
        return polygons(corners(self.x, self.y, self.slot_length, self.slot_width, self.heading))

    @property
    def centre_of_gravity(self) -> Array:
        """Its x."""
        return self.x + (self.lcg - self.length / 2) * self.facing


_COLUMNS = [column.name for column in fields(Units)]
_ALL_COLUMNS = attrgetter(*_COLUMNS)
_OF_CARGO = _COLUMNS[_COLUMNS.index("length") : _COLUMNS.index("level")]


def label(key: UnitKey) -> str:
    return f"{key[0]}#{key[1]}"


def gather(placements: list[Placement], cargo: list[Cargo], number: Array, deck: Array, aboard: Array) -> Units:
    """`level` and the heights after it are left to fill in."""
    x, y, heading = (np.fromiter(map(attrgetter(name), placements), dtype=float) for name in ("x", "y", "heading"))
    facing = np.array([1.0 if at.facing == "fore" else -1.0 for at in placements])
    kinds = dict(zip(map(id, cargo), cargo, strict=True))
    rows = {kind: row for row, kind in enumerate(kinds)}
    figures = np.array(list(map(attrgetter(*_OF_CARGO), kinds.values())), dtype=float).reshape(-1, len(_OF_CARGO))
    loads = np.array(list(map(loads_of, kinds.values())), dtype=float).reshape(-1, len(RATINGS))
    own = [rows[id(unit)] for unit in cargo]
    sizes = figures[own].T
    length, width = np.where(aboard, sizes[:2], sizes[6:8])
    cos, sin = abs(np.cos(np.radians(heading))), abs(np.sin(np.radians(heading)))
    along, across = length / 2 - TOLERANCE, width / 2 - TOLERANCE
    dx, dy = along * cos + across * sin, along * sin + across * cos
    bounds = np.stack([x - dx, y - dy, x + dx, y + dy], axis=1)
    columns = [_objects(placements), _objects(cargo), number, deck, aboard, x, y, heading, facing]
    return Units(*columns, *sizes, *np.full((4, len(x)), np.nan), bounds, loads[own])  # type: ignore[call-arg]


def _objects(items: list) -> Array:
    # np.array would unpack a pydantic model, which is iterable.
    return np.fromiter(items, dtype=object, count=len(items))
