"""Paint one deck so that it fills a page, and can be read in black and white."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache
from string import ascii_letters

from reportlab.pdfgen.canvas import Canvas

from stowline.domain.base import UnitKey
from stowline.domain.ship import Deck, Ship
from stowline.drawing import palette as paint
from stowline.drawing.cargo import WARNING_MARKS, symbol
from stowline.drawing.extent import ABOVE, END, Extent, below
from stowline.drawing.figure import INK, MUTED, DeckFigure, Label, Shape, Symbol, Unit, shorten
from stowline.drawing.lanes import lane_marks
from stowline.drawing.lettering import width, write
from stowline.drawing.paper import BOTTOM, LEFT, RIGHT, SMALLEST, TOP, Paper
from stowline.drawing.sheet import SWATCH, Extents, Sheet

# All in points.
PIXEL = 0.55
"""One unit of a Paint's width."""
REMARK, LARGEST_NUMBER = 8.5, 11.0
GUTTER = 13.0
"""At each end of a strip, for the numbers of its lanes."""
OVERLAP = 50.0
"""By which one strip of a deck runs into the next."""
KEY_HEIGHT, KEY_ROW, KEY_SCALE = 36.0, 12.0, 4.2
STRIP = RIGHT - LEFT - 2 * GUTTER


def page_extents(ship: Ship) -> Extents:
    """Each deck at the largest scale at which it fits a page."""
    return {
        deck.id: Extent(ship, [deck], REMARK / _fit(ship, deck, TOP - BOTTOM - KEY_HEIGHT)[0]) for deck in ship.decks
    }


def _fit(ship: Ship, deck: Deck, height: float) -> tuple[float, int]:
    """Points to the metre, and how many strips the deck is cut into. A further cut must gain a tenth."""
    length, beam = (max(axis) - min(axis) for axis in zip(*deck.outline, strict=True))
    best = 0.0, 0
    for strips in range(1, 5):
        along = (strips * STRIP - (strips - 1) * OVERLAP - 2 * END * REMARK) / length
        scale = min(along, (height / strips - (ABOVE + below(ship)) * REMARK) / beam)
        if scale > 1.1 * best[0]:
            best = scale, strips
    return best


class DeckPage:
    """`sheet` is made with `page_extents`. With `turns`, a unit bears its turn in the list in place of its name."""

    def __init__(self, paper: Paper, ship: Ship, sheet: Sheet, turns: Mapping[UnitKey, int] | None = None) -> None:
        self.paper, self.page, self.ship, self.sheet, self.turns = paper, paper.page, ship, sheet, turns
        calls = [key.call for key in sheet.key if key.call is not None]
        self.letters = {call: ascii_letters.swapcase()[call - 1] if len(calls) > 1 else "" for call in calls}

    def paint(self, figure: DeckFigure, remark: str = "") -> None:
        deck, (left, top, right, bottom) = self.ship.deck(figure.id), figure.box
        scale, strips = _fit(self.ship, deck, TOP - BOTTOM - KEY_HEIGHT)
        span, height = (right - left + (strips - 1) * OVERLAP / scale) / strips, (bottom - top) * scale
        free_height = TOP - self._key(figure.id)
        # A long key squeezes the margins between the strips, and never the lettering.
        gap = (free_height - strips * height) / (strips + 1)
        for strip in range(strips):
            start = left + strip * (span - OVERLAP / scale)
            self.page.saveState()
            self.page.translate(
                (LEFT + RIGHT - (2 * start + span) * scale) / 2, TOP - gap - strip * (height + gap) + top * scale
            )
            self._strip(figure, start, start + span, scale)
            self._lanes(deck, figure, start, start + span, scale)
            self.page.restoreState()
        strips_note = "Strips run from aft to fore. " * (strips > 1)
        self.paper.text(LEFT, BOTTOM, remark, 7.5, MUTED, max_width=380)
        self.paper.text(
            RIGHT, BOTTOM, f"{strips_note}Bow to the right, port side up. Lane numbers at the ends.", 7.5, MUTED, "end"
        )

    def _strip(self, figure: DeckFigure, start: float, end: float, scale: float) -> None:
        page, (_, top, _, bottom) = self.page, figure.box
        page.saveState()
        window = page.beginPath()
        window.rect(start * scale, -bottom * scale, (end - start) * scale, (bottom - top) * scale)
        page.clipPath(window, stroke=0)
        page.setLineJoin(1)
        units = [
            (unit, *self._lettered(unit, scale))
            for unit in figure.units
            if abs(unit.x - (start + end) / 2) < (end - start + self.sheet.symbols[unit.symbol].length) / 2
        ]
        _layer(page, figure.under, start, end, scale)
        for unit, drawn, _, _ in units:
            with _at(page, unit, scale):
                for shape in drawn.shapes:
                    _shape(page, shape, scale)
        _layer(page, figure.over, start, end, scale)
        # Numbers come last, on a patch of their own, so that no sill or border runs through them.
        for unit, drawn, text, size in units:
            text_width, x = width(text, size), drawn.label_x * scale
            if text and start * scale + text_width / 2 <= unit.x * scale + x <= end * scale - text_width / 2:
                with _at(page, unit, scale):
                    self.paper.box(
                        x - text_width / 2, -0.42 * size, text_width, 0.84 * size, fill=drawn.shapes[0].paint.fill or ""
                    )
                    self.paper.text(x - text_width / 2, -0.35 * size, text, size, "#000000")
        page.restoreState()

    def _lanes(self, deck: Deck, figure: DeckFigure, start: float, end: float, scale: float) -> None:
        units = [unit for unit in figure.units if start <= unit.x <= end]
        for x, out in ((start, -GUTTER / 2), (end, GUTTER / 2)):
            for number, y in lane_marks(deck, units, x, 8 / scale):
                _label(self.page, Label(x + out / scale, -y, str(number), 8 / scale, INK, bold=True), scale)

    def _lettered(self, unit: Unit, scale: float) -> tuple[Symbol, str, float]:
        """A small unit gives up its lesser marks, and then its call's letter, to keep its number legible."""
        usual, letter = self.sheet.symbols[unit.symbol], self.letters.get(unit.call, "")
        needed = tuple(mark for mark in usual.marks if mark in WARNING_MARKS or mark == "aboard")
        if self.turns is None:
            name = unit.reference or unit.booking
            names = [shorten(name, letters) for letters in (12, 9, 7, 5, 4)]
            texts = [f"{letter} {short}".strip() for short in names] + names[-1:]
        else:
            turn = str(self.turns.get((unit.booking, unit.unit), ""))
            texts = [f"{letter} {turn}".strip(), letter + turn, turn or letter]
        full, bare = (
            _symbol(usual.length, usual.width, unit.facing, unit.call, marks) for marks in (usual.marks, needed)
        )
        for text in texts:
            for drawn in (full, bare):
                size = min(
                    LARGEST_NUMBER, 0.95 * drawn.width * scale, drawn.label_width * scale / (width(text, 1) or 1)
                )
                if size >= SMALLEST:
                    return drawn, text, size
        return full, "", SMALLEST

    def _key(self, deck: str) -> float:
        """At the foot of the page. Returns its top."""
        entries, x, row = [], LEFT, 0
        for key in self.sheet.key:
            text = key.text(deck)
            if key.call is not None:
                if key.units is not None and not key.units.get(deck):
                    continue
                text = f"{self.letters[key.call]}: to {text}".removeprefix(": ")
                key = replace(key, shapes=_symbol(*SWATCH, "fore", key.call, ()).shapes)
            entry_width = SWATCH[0] * KEY_SCALE + width(text, 7.5) + 14
            x, row = (LEFT, row + 1) if x + entry_width > RIGHT else (x, row)
            entries.append((key.shapes, text, x, row))
            x += entry_width
        for shapes, text, x, down in entries:
            y = BOTTOM + 3 + KEY_ROW * (row + 1 - down)
            self.page.saveState()
            self.page.translate(x + SWATCH[0] * KEY_SCALE / 2, y)
            for shape in shapes:
                _shape(self.page, shape, KEY_SCALE)
            self.page.restoreState()
            self.paper.text(x + SWATCH[0] * KEY_SCALE + 4, y - 2.6, text, 7.5)
        return BOTTOM + KEY_ROW * (row + 2)


@lru_cache(1024)
def _symbol(length: float, beam: float, facing: str, call: int, marks: tuple[str, ...]) -> Symbol:
    """Pale, so that black stands out on it however it is printed."""
    return symbol(length, beam, facing, paint.paler(paint.port_colour(call), 0.62), marks)


@contextmanager
def _at(page: Canvas, unit: Unit, scale: float) -> Iterator[None]:
    page.saveState()
    page.translate(unit.x * scale, unit.y * scale)
    if unit.heading:
        page.rotate(unit.heading)
    yield
    page.restoreState()


def _layer(page: Canvas, items: list[Shape | Label], start: float, end: float, scale: float) -> None:
    for item in items:
        if isinstance(item, Label):
            if item.size * scale >= SMALLEST and _is_within(item, start, end):
                _label(page, item, scale)
        elif item.paint != paint.HULL:
            _shape(page, item, scale)


def _is_within(label: Label, start: float, end: float) -> bool:
    """A figure that is cut short is another figure, but half a remark is better than none."""
    half = width(label.text, label.size) / 2 if label.text[-1:].isdigit() and not (label.angle or label.halo) else 0
    return start + half < label.x < end - half


def _shape(page: Canvas, shape: Shape, scale: float) -> None:
    look, path = shape.paint, page.beginPath()
    for first, *rest in shape.paths:
        path.moveTo(first[0] * scale, -first[1] * scale)
        for x, y in rest:
            path.lineTo(x * scale, -y * scale)
        if rest[-1] == first:
            path.close()
    if look.fill:
        page.setFillColor(look.fill)
    if look.stroke:
        page.setStrokeColor(look.stroke)
        page.setLineWidth(max(look.width * PIXEL, 0.45))
        page.setDash([step * PIXEL for step in look.dash])
    if shape.paths:
        page.drawPath(path, stroke=bool(look.stroke), fill=bool(look.fill))


def _label(page: Canvas, label: Label, scale: float) -> None:
    size = max(label.size * scale, SMALLEST)
    page.saveState()
    page.translate(label.x * scale, -label.y * scale)
    if label.angle:
        page.rotate(-label.angle)
    if label.halo:
        text_width = width(label.text, size)
        page.setFillColor("#ffffff", alpha=0.8)
        page.rect(
            {"start": 0, "middle": -text_width / 2, "end": -text_width}[label.anchor] - 1,
            -0.6 * size,
            text_width + 2,
            1.2 * size,
            0,
            1,
        )
        page.setFillAlpha(1)
    page.setFillColor(label.colour)
    write(page, 0, -0.35 * size, label.text, size, label.anchor, label.bold)
    page.restoreState()
