"""Units on a leg: their bodies, colours and marks."""

from __future__ import annotations

import math

from stowline.domain.plan import Placement, Plan
from stowline.domain.voyage import Actuals, Cargo, Instructions, Voyage
from stowline.drawing.figure import INK, LETTER, Paint, Point, Shape, Symbol, Unit, shorten
from stowline.drawing.palette import RED, ink_on, port_colour
from stowline.stowage.checker import Position

# Each mark has a shape of its own, within a square of side 2, so that none depends on colour.
GLYPHS: dict[str, list[Point]] = {
    "contracted": [(0.62 * math.cos(n * math.pi / 5), 0.62 * math.sin(n * math.pi / 5)) for n in range(10)],
    "continuing": [(-0.9, -0.28), (0.9, -0.28), (0.9, 0.28), (-0.9, 0.28)],
    "shifted": [(-0.8, -0.75), (0.8, 0.75), (0.8, -0.75), (-0.8, 0.75)],
    "pinned": [(-0.8, -1), (0.8, -1), (0.8, 0.1), (0.25, 0.1), (0, 1.15), (-0.25, 0.1), (-0.8, 0.1)],
    "high-risk": [(0, -1), (1.05, 0.85), (-1.05, 0.85)],
    "dangerous goods": [(0, -1.25), (1.25, 0), (0, 1.25), (-1.25, 0)],
}
MARKS = ("aboard", *GLYPHS)
WARNING_MARKS = {"high-risk": Paint("#ffffff", RED, 1.1), "dangerous goods": Paint(RED, "#ffffff", 0.8)}
LEAST_LABEL = 0.42


class LegCargo:
    """Draws one leg's units. Those that look alike share a symbol."""

    def __init__(self, voyage: Voyage, plan: Plan, leg: int) -> None:
        self.symbols: list[Symbol] = []
        self._index: dict[tuple[object, ...], int] = {}
        self._cargo = voyage.cargo()
        self._risky = set(voyage.rules.fire.designated if voyage.rules.fire else [])
        actuals, calls = voyage.actuals or Actuals(), [call.id for call in voyage.calls]
        self._landed = {unit.key: calls.index(unit.discharge) for unit in actuals.units if unit.discharge}
        self._marked = {
            "aboard": {at.key for at in [*(at for past in actuals.legs for at in past.placements), *actuals.loaded]},
            "continuing": {at.key for at in plan.legs[leg - 1].placements} if leg else set(),
            "shifted": {unit.key for unit in plan.legs[leg].shifted},
            "pinned": {pin.key for pin in (voyage.instructions or Instructions()).pins},
        }

    def discharge(self, at: Placement) -> int:
        return self._landed.get(at.key, self._cargo[at.booking].discharge)

    def unit(self, at: Placement, position: Position) -> Unit:
        cargo = self._cargo[at.booking]
        look = (cargo.length, cargo.width, at.facing, port_colour(self.discharge(at)), self._marks(at, cargo))
        if look not in self._index:
            self._index[look] = len(self.symbols)
            self.symbols.append(symbol(*look))
        reference = at.reference or next(iter((cargo.booking.references or [])[at.unit - 1 :]), None)
        index = self._index[look]
        max_width = self.symbols[index].label_width
        text = shorten(reference or at.booking, int(max_width / (LETTER * LEAST_LABEL)))
        size = round(min(cargo.width / 2, max_width / (LETTER * max(len(text), 1))), 2)
        place = at.x, at.y, at.heading, at.facing
        return Unit(
            at.booking, at.unit, reference, *place, index, text, size, self.discharge(at), position.lane, position.words
        )

    def _marks(self, at: Placement, cargo: Cargo) -> tuple[str, ...]:
        has = {mark: at.key in keys for mark, keys in self._marked.items()} | {
            "contracted": cargo.booking.contracted,
            "high-risk": bool(cargo.tags & self._risky),
            "dangerous goods": bool(cargo.booking.dangerous_goods),
        }
        return tuple(mark for mark in MARKS if has[mark])


def symbol(length: float, width: float, facing: str, colour: str, marks: tuple[str, ...]) -> Symbol:
    """The nose is a dark point. The marks stand in a row from the tail."""
    ahead, dy, cap = 1 if facing == "fore" else -1, width / 2, min(width / 3, length / 8)
    tip, neck = ahead * length / 2, ahead * (length / 2 - cap)
    nose = [(neck, -dy), (tip, -dy / 4), (tip, dy / 4), (neck, dy)]
    edge = Paint(colour, INK, 1.9) if "aboard" in marks else Paint(colour, "#3d4b57", 0.5)
    shapes, ink = [_closed([(-tip, -dy), *nose, (-tip, dy)], edge), _closed(nose, Paint(INK))], ink_on(colour)
    glyphs = [mark for mark in marks if mark in GLYPHS]
    step = min(0.6 * width, (length - cap) / (len(glyphs) + 2))
    for n, mark in enumerate(glyphs):
        middle = ahead * (cap / 4 + (n + 0.5) * step) - tip
        points = [(middle + 0.44 * x * step, 0.44 * y * step) for x, y in GLYPHS[mark]]
        shapes.append(_closed(points, WARNING_MARKS.get(mark, Paint(ink))))
    used = len(glyphs) * step
    return Symbol(length, width, shapes, marks, ink, round(ahead * (used - cap) / 2, 3), length - used - 1.3 * cap)


def _closed(points: list[Point], paint: Paint) -> Shape:
    return Shape([[(round(x, 3), round(y, 3)) for x, y in [*points, points[0]]]], paint)
