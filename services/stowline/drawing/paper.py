"""A4 pages, each with a heading and the plan's version, and tables that run over them."""

from __future__ import annotations

import io
from collections.abc import Sequence

from reportlab.lib.pagesizes import A4, landscape
from reportlab.pdfgen.canvas import Canvas

from stowline.drawing.figure import INK, MUTED, Anchor
from stowline.drawing.lettering import width, wrap, write
from stowline.sheets.export import Value

WIDTH, HEIGHT = landscape(A4)
LEFT, RIGHT, TOP, BOTTOM = 34.0, WIDTH - 34, HEIGHT - 78, 40.0
SIZE, LEADING, PADDING = 8.0, 10.0, 4.5
CAUTION = "A planning aid. The ship's approved loading computer and her officers have the last word."


class Paper:
    def __init__(self, title: str, stamp: str) -> None:
        """`stamp` is on every page, so that loose sheets of two plans are not mixed up."""
        self._out = io.BytesIO()
        self.page = Canvas(self._out, pagesize=(WIDTH, HEIGHT), invariant=True, pageCompression=True)
        self.page.setTitle(title)
        self.page.setCreator("Stowline")
        self._title, self._stamp = title, stamp
        self._heading = ("", "")
        self._pages = 0
        self.y = TOP

    def start(self, heading: str, below: str = "", outline: int | None = None) -> None:
        """Begin a page. `outline` is its level among the reader's bookmarks."""
        if self._pages:
            self.page.showPage()
        self._pages += 1
        self._heading, self.y = (heading, below), TOP
        if outline is not None:
            self.page.bookmarkPage(f"page{self._pages}")
            self.page.addOutlineEntry(heading, f"page{self._pages}", outline)
        self.text(LEFT, HEIGHT - 42, heading, 15, bold=True, room=520)
        self.text(LEFT, HEIGHT - 57, below, 8.5, MUTED, room=410)
        self.text(RIGHT, HEIGHT - 42, self._stamp, 10, anchor="end", bold=True, room=240)
        self.text(RIGHT, HEIGHT - 57, self._title, 8.5, MUTED, "end", room=350)
        self.text(LEFT, 22, CAUTION, 7, MUTED)
        self.text(RIGHT, 22, f"Page {self._pages}", 7, MUTED, "end")
        self._rule(LEFT, RIGHT, HEIGHT - 65, INK, 0.8)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        size: float,
        colour: str = INK,
        anchor: Anchor = "start",
        *,
        bold: bool = False,
        room: float = WIDTH,
    ) -> None:
        """Set smaller if it would take more than `room`."""
        self.page.setFillColor(colour)
        write(self.page, x, y, text, size * min(1, room / (width(text, size, bold) or 1)), anchor, bold)

    def paragraph(self, text: str, colour: str = INK, bold: bool = False) -> None:
        for line in wrap(text, 8.5, RIGHT - LEFT, bold):
            self.need(12)
            self.y -= 12
            self.text(LEFT, self.y + 2, line, 8.5, colour, bold=bold)

    def section(self, title: str) -> None:
        self.need(70)
        self.y -= 16 if self.y == TOP else 28
        self.text(LEFT, self.y + 5, title, 10.5, bold=True)

    def gap(self, following: float) -> None:
        """Leave some space before a block of this height, which is kept together."""
        if not self.need(following) and self.y < TOP:
            self.y -= 14

    def need(self, height: float) -> bool:
        """Turn the page unless this much is left. Says whether it did."""
        if turned := self.y - height < BOTTOM:
            self.start(*self._heading)
        return turned

    def table(self, header: Sequence[str], rows: Sequence[Sequence[Value]], colours: Sequence[str] = ()) -> None:
        """Columns of numbers are set right. `colours` has one for each row."""
        cells = [[_shown(value) for value in row] for row in rows]
        right = [any(isinstance(row[c], int | float) for row in rows) for c in range(len(header))]
        widths = _widths(header, cells)
        self.need(40)
        self._row(header, widths, right, MUTED, bold=True)
        for n, row in enumerate(cells):
            if self.need(
                LEADING * max(len(wrap(cell, SIZE, w - 8)) for cell, w in zip(row, widths, strict=True)) + PADDING
            ):
                self._row(header, widths, right, MUTED, bold=True)
            self._row(row, widths, right, colours[n] if colours else INK)

    def _row(
        self, cells: Sequence[str], widths: list[float], right: list[bool], colour: str, bold: bool = False
    ) -> None:
        x, tallest = LEFT, 1
        self.page.setFillColor(colour)
        for cell, room, numbers in zip(cells, widths, right, strict=True):
            lines = wrap(cell, SIZE, room - 8, bold) if cell else []
            for n, line in enumerate(lines, 1):
                at = x + room - 10 if numbers else x + 2
                write(self.page, at, self.y - n * LEADING, line, SIZE, "end" if numbers else "start", bold)
            x, tallest = x + room, max(tallest, len(lines))
        self.y -= tallest * LEADING + PADDING
        self._rule(LEFT, x, self.y, MUTED if bold else "#d3dbe2", 0.6 if bold else 0.4)

    def _rule(self, left: float, right: float, y: float, colour: str, thickness: float) -> None:
        self.page.setStrokeColor(colour)
        self.page.setLineWidth(thickness)
        self.page.line(left, y, right, y)

    def finish(self) -> bytes:
        self.page.save()
        return self._out.getvalue()


def _shown(value: Value) -> str:
    return "" if value is None else f"{value:,.2f}" if isinstance(value, float) else str(value)


def _widths(header: Sequence[str], cells: list[list[str]]) -> list[float]:
    """Each column gets what it needs and a share of the rest. If that is too much, the widest ones wrap."""
    needs = [
        13 + max([width(name, SIZE, bold=True), *(width(cell, SIZE) for cell in {row[c] for row in cells})])
        for c, name in enumerate(header)
    ]
    room = RIGHT - LEFT
    if sum(needs) <= room:
        return [need + (room - sum(needs)) / len(needs) for need in needs]
    for given, c in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
        needs[c] = min(needs[c], room / (len(needs) - given))
        room -= needs[c]
    return needs
