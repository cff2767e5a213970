"""Paint one deck of a sheet on a page."""

from __future__ import annotations

from reportlab.pdfgen.canvas import Canvas

from stowline.drawing.figure import MUTED, DeckFigure, Label, Shape, Unit
from stowline.drawing.lettering import width, write
from stowline.drawing.paper import BOTTOM, LEFT, RIGHT, TOP, Paper
from stowline.drawing.sheet import SWATCH, Sheet

PIXEL = 0.55
"""Points in one unit of a Paint's width."""
LARGEST_REMARK = 8.0
READABLE_UNIT = 12.0
"""Points across a unit that has room for its number."""
OVERLAP = 0.04
"""The share of the length by which each half of a split deck runs into the other."""


def paint_deck(paper: Paper, sheet: Sheet, deck: DeckFigure, remark: str = "") -> None:
    """A long deck is drawn in two halves, aft above fore, where its units would be too small to read."""
    floor = _key(paper, sheet, deck, remark)
    left, top, right, bottom = deck.box
    margin = 7 * sheet.text
    left = max(left, min(x for x, _ in deck.floor) - margin)
    right = min(right, max(x for x, _ in deck.floor) + margin)
    half = (0.5 + OVERLAP) * (right - left)
    whole_scale = min((RIGHT - LEFT) / (right - left), (TOP - floor) / (bottom - top))
    half_scale = min((RIGHT - LEFT) / half, (TOP - floor) / (2 * (bottom - top)))
    widths = [sheet.symbols[unit.symbol].width for unit in deck.units]
    split = bool(widths) and min(widths) * whole_scale < READABLE_UNIT and half_scale > 1.2 * whole_scale
    strips, scale = (
        ([(left, left + half), (right - half, right)], half_scale) if split else ([(left, right)], whole_scale)
    )
    height = (bottom - top) * scale
    y = TOP - (TOP - floor - height * len(strips)) / 2
    page = paper.page
    for start, end in strips:
        page.saveState()
        page.translate((LEFT + RIGHT - (start + end) * scale) / 2, y + top * scale)
        window = page.beginPath()
        window.rect(start * scale, -bottom * scale, (end - start) * scale, height)
        page.clipPath(window, stroke=0)
        page.setLineJoin(1)
        for item in (*deck.under, *deck.units, *deck.over):
            if isinstance(item, Shape):
                _shape(page, item, scale)
            elif isinstance(item, Label):
                _label(page, item, scale, LARGEST_REMARK)
            elif abs(item.x - (start + end) / 2) < (end - start + sheet.symbols[item.symbol].length) / 2:
                _unit(page, sheet, item, scale)
        page.restoreState()
        y -= height
    halves = "Aft half above, fore half below; they overlap. " * split
    paper.text(RIGHT, BOTTOM - 4, f"{halves}Bow to the right, port side up.", 7.5, MUTED, "end")


def _key(paper: Paper, sheet: Sheet, deck: DeckFigure, remark: str) -> float:
    """At the foot of the page. Returns its top."""
    scale, rows, x = 4.5, 1, LEFT
    places = []
    for key in sheet.key:
        room = SWATCH[0] * scale + width(key.text(deck.id), 7.5) + 15
        if x + room > RIGHT:
            rows += 1
            x = LEFT
        places.append((x, rows - 1))
        x += room
    for key, (x, row) in zip(sheet.key, places, strict=True):
        y = BOTTOM + 14 * (rows - row)
        paper.page.saveState()
        paper.page.translate(x + SWATCH[0] * scale / 2, y)
        for shape in key.shapes:
            _shape(paper.page, shape, scale)
        paper.page.restoreState()
        paper.text(x + SWATCH[0] * scale + 4, y - 2.6, key.text(deck.id), 7.5)
    paper.text(LEFT, BOTTOM - 4, remark, 7.5, MUTED)
    return BOTTOM + 14 * rows + 10


def _unit(page: Canvas, sheet: Sheet, unit: Unit, scale: float) -> None:
    symbol = sheet.symbols[unit.symbol]
    page.saveState()
    page.translate(unit.x * scale, unit.y * scale)
    if unit.heading:
        page.rotate(unit.heading)
    for shape in symbol.shapes:
        _shape(page, shape, scale)
    if unit.text:
        _label(page, Label(symbol.label_x, 0, unit.text, unit.size, symbol.ink), scale, 10)
    page.restoreState()


def _shape(page: Canvas, shape: Shape, scale: float) -> None:
    paint, path = shape.paint, page.beginPath()
    for first, *rest in shape.paths:
        path.moveTo(first[0] * scale, -first[1] * scale)
        for x, y in rest:
            path.lineTo(x * scale, -y * scale)
        if rest[-1] == first:
            path.close()
    if paint.fill:
        page.setFillColor(paint.fill)
    if paint.stroke:
        page.setStrokeColor(paint.stroke)
        page.setLineWidth(paint.width * PIXEL)
        page.setDash([step * PIXEL for step in paint.dash])
    if shape.paths:
        page.drawPath(path, stroke=bool(paint.stroke), fill=bool(paint.fill))


def _label(page: Canvas, label: Label, scale: float, largest: float) -> None:
    size = min(label.size * scale, largest)
    page.saveState()
    page.translate(label.x * scale, -label.y * scale)
    if label.angle:
        page.rotate(-label.angle)
    if label.halo:
        room = width(label.text, size)
        page.setFillColor("#ffffff", alpha=0.8)
        page.rect(
            {"start": 0, "middle": -room / 2, "end": -room}[label.anchor] - 1, -0.6 * size, room + 2, 1.2 * size, 0, 1
        )
        page.setFillAlpha(1)
    page.setFillColor(label.colour)
    write(page, 0, -0.35 * size, label.text, size, label.anchor, label.bold)
    page.restoreState()
