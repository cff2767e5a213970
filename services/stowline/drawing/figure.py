"""What a drawing is made of. Positions are metres, with x to the right and y down the page: a ship's y, negated."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from shapely import Geometry, LineString, MultiLineString, Polygon, get_parts

Point = tuple[float, float]
Box = tuple[float, float, float, float]
"""Left, top, right, bottom."""
Anchor = Literal["start", "middle", "end"]
INK, MUTED = "#16232e", "#4d5c69"
LETTER = 0.6
"""A generous width for a letter, as a share of the text's size."""


@dataclass(frozen=True, slots=True)
class Paint:
    """`width` and `dash` are in pixels at the size that shows the whole ship."""

    fill: str | None = None
    stroke: str | None = None
    width: float = 1.0
    dash: tuple[float, ...] = ()


@dataclass(frozen=True, slots=True)
class Shape:
    """A path that ends on its first point is closed."""

    paths: list[list[Point]]
    paint: Paint


@dataclass(frozen=True, slots=True)
class Label:
    """`y` is the middle of the text. `angle` is clockwise on the page, and a halo sets it off from cargo."""

    x: float
    y: float
    text: str
    size: float
    colour: str = MUTED
    anchor: Anchor = "middle"
    bold: bool = False
    angle: float = 0.0
    halo: bool = False


@dataclass(frozen=True, slots=True)
class Symbol:
    """How alike units look, about their centre, and where on them a label has room."""

    length: float
    width: float
    shapes: list[Shape]
    marks: tuple[str, ...]
    ink: str
    label_x: float
    label_width: float


@dataclass(frozen=True, slots=True)
class Unit:
    """`x`, `y` and `heading` are the plan's own, not the page's."""

    booking: str
    unit: int
    reference: str | None
    x: float
    y: float
    heading: float
    facing: str
    symbol: int
    text: str
    size: float
    call: int
    """The index of the call at which it leaves."""
    lane: int
    position: str
    """Its deck, lane and place, in words."""


@dataclass(frozen=True, slots=True)
class Note:
    """What to say about a part of a deck when it is pointed at."""

    outline: list[Point]
    text: str


@dataclass(slots=True)
class DeckFigure:
    """Painted in this order: `under`, `units`, `over`."""

    id: str
    title: str
    facts: str
    floor: list[Point]
    box: Box
    under: list[Shape | Label] = field(default_factory=list)
    units: list[Unit] = field(default_factory=list)
    over: list[Shape | Label] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def ring(corners: Iterable[tuple[float, ...]]) -> list[Point]:
    """A ship's outline as a closed path on the page."""
    points = [(round(corner[0], 3), round(-corner[1], 3) + 0.0) for corner in corners]
    return points if points[0] == points[-1] else [*points, points[0]]


def rectangle(left: float, top: float, right: float, bottom: float) -> list[Point]:
    return [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)]


def paths_of(geometry: Geometry) -> list[list[Point]]:
    """The outer rings and the lines of a ship's geometry, on the page."""
    parts = [part for part in get_parts(geometry) if not part.is_empty]
    lines = [[(round(x, 3), round(-y, 3)) for x, y in part.coords] for part in parts if isinstance(part, LineString)]
    return [ring(part.exterior.coords) for part in parts if isinstance(part, Polygon)] + lines


def hatch(region: Geometry, step: float) -> list[list[Point]]:
    """Diagonal lines within a region."""
    if region.is_empty:
        return []
    left, bottom, right, top = region.bounds
    rise = top - bottom
    starts = [left - rise + n * step for n in range(math.ceil((right - left + rise) / step) + 1)]
    return paths_of(MultiLineString([[(x, bottom), (x + rise, top)] for x in starts]).intersection(region))


def shorten(text: str, letters: int) -> str:
    """Keeps the end, where plates, VINs and booking numbers differ."""
    return text if len(text) <= letters else "…" + text[len(text) - max(letters - 1, 1) :]
