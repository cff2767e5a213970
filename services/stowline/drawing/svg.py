"""Paint a sheet as SVG. It is built as a tree, so users' text cannot become markup."""

from __future__ import annotations

from textwrap import wrap
from xml.etree.ElementTree import Element, SubElement, tostring

from stowline.drawing.figure import INK, LETTER, DeckFigure, Label, Shape, Unit
from stowline.drawing.palette import RED
from stowline.drawing.sheet import SWATCH, Sheet

FONTS = "system-ui, 'Segoe UI', Helvetica, Arial, sans-serif"
_NOT_XML = dict.fromkeys([*range(9), 11, 12, *range(14, 32), *range(0xD800, 0xE000), 0xFFFE, 0xFFFF], "\ufffd")


def to_svg(sheet: Sheet) -> bytes:
    left, top, right, bottom = sheet.decks[0].box
    size = sheet.text
    root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "font-family": FONTS, "stroke-linejoin": "round"})
    _add(root, "title", sheet.title)
    paper = _add(root, "rect", x=left, y=0, width=right - left, fill="#ffffff")
    y = _heading(root, sheet, left + size, right - size)
    for deck in sheet.decks:
        _label(root, Label(left + size, y + size, deck.title, 1.35 * size, INK, "start", bold=True))
        _label(root, Label(right - size, y + size, deck.facts, size, anchor="end"))
        _deck(_add(root, "g", data_deck=deck.id, transform=f"translate(0 {y + 2 * size - top:.2f})"), sheet, deck)
        y += bottom - top + 3 * size
    paper.set("height", f"{y:.2f}")
    root.set("viewBox", f"{left:.2f} 0 {right - left:.2f} {y:.2f}")
    root.set("width", "1400")
    root.set("height", f"{1400 * y / (right - left):.0f}")
    return tostring(root, encoding="utf-8", xml_declaration=True)


def _heading(root: Element, sheet: Sheet, left: float, right: float) -> float:
    """The title, the leg's figures and the key. Returns where they end."""
    size = sheet.text
    _label(root, Label(left, 2 * size, sheet.title, 1.8 * size, INK, "start", bold=True))
    y = 4.1 * size
    for line in wrap(sheet.subtitle, int((right - left) / (0.6 * size))) or [""]:
        _label(root, Label(left, y, line, 1.05 * size, anchor="start"))
        y += 1.6 * size
    for line in wrap(sheet.approval.detail, int((right - left) / (0.6 * size))) if sheet.approval else ():
        lapsed = not (sheet.approval and sheet.approval.current)
        _label(root, Label(left, y, line, size, RED if lapsed else INK, "start", bold=lapsed))
        y += 1.4 * size
    for heading, gauges in sheet.gauges.items():
        if heading != "Weights":
            text = f"{heading}: " + " · ".join(f"{gauge.name} {gauge.shown}" for gauge in gauges)
            small = min(0.95 * size, (right - left) / (0.55 * len(text)))
            _label(root, Label(left, y, text, small, INK if all(gauge.sound for gauge in gauges) else RED, "start"))
            y += 1.4 * size
    x, y, scale = left, y + 0.6 * size, 0.6 * size
    for key in sheet.key:
        width = SWATCH[0] * scale + (LETTER * 0.9 * len(key.text()) + 1.6) * size
        x, y = (left, y + 1.8 * size) if x + width > right and x > left else (x, y)
        group = _add(root, "g", transform=f"translate({x + SWATCH[0] * scale / 2:.2f} {y:.2f}) scale({scale:.3f})")
        for shape in key.shapes:
            _shape(group, shape, sheet.pixel / scale)
        _label(root, Label(x + SWATCH[0] * scale + 0.4 * size, y, key.text(), 0.9 * size, INK, "start"))
        x += width
    return y + 2 * size


def _deck(group: Element, sheet: Sheet, deck: DeckFigure) -> None:
    for item in (*deck.under, *deck.units, *deck.over):
        if isinstance(item, Unit):
            _unit(group, sheet, item)
        elif isinstance(item, Label):
            _label(group, item)
        else:
            _shape(group, item, sheet.pixel)


def _unit(parent: Element, sheet: Sheet, unit: Unit) -> None:
    symbol = sheet.symbols[unit.symbol]
    place = f"translate({unit.x:.3f} {-unit.y + 0.0:.3f})" + (f" rotate({-unit.heading:g})" if unit.heading else "")
    group = _add(parent, "g", transform=place, data_booking=unit.booking, data_unit=unit.unit, data_lane=unit.lane)
    _add(group, "title", ", ".join(filter(None, (f"{unit.booking} #{unit.unit}", unit.reference, *symbol.marks))))
    for shape in symbol.shapes:
        _shape(group, shape, sheet.pixel)
    _label(group, Label(symbol.label_x, 0, unit.text, unit.size, symbol.ink))


def _shape(parent: Element, shape: Shape, pixel: float) -> None:
    paint = shape.paint
    steps = ("M" + "L".join(f"{x:g} {y:g}" for x, y in path) + "Z" * (path[0] == path[-1]) for path in shape.paths)
    _add(
        parent,
        "path",
        d="".join(steps),
        fill=paint.fill or "none",
        stroke=paint.stroke,
        stroke_width=paint.width * pixel if paint.stroke else None,
        stroke_dasharray=" ".join(f"{step * pixel:.3f}" for step in paint.dash) or None,
    )


def _label(parent: Element, label: Label) -> None:
    # Renderers hint and space a font badly at a size of 1, so text is set at 10 and scaled.
    turn = f" rotate({label.angle:g})" if label.angle else ""
    _add(
        parent,
        "text",
        label.text,
        transform=f"translate({label.x:.2f} {label.y:.2f}){turn} scale({label.size / 10:.4f})",
        y=3.5,
        font_size=10,
        fill=label.colour,
        text_anchor=label.anchor,
        font_weight="bold" if label.bold else None,
        **({"stroke": "#ffffff", "stroke_width": 2.5, "paint_order": "stroke"} if label.halo else {}),
    )


def _add(parent: Element, tag: str, text: str | None = None, /, **attributes: object) -> Element:
    written = {
        name.replace("_", "-"): f"{value:.5g}" if isinstance(value, float) else str(value).translate(_NOT_XML)
        for name, value in attributes.items()
        if value is not None
    }
    element = SubElement(parent, tag, written)
    element.text = text and text.translate(_NOT_XML)
    return element
