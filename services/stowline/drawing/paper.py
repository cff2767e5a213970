"""A4 pages, each with a heading and the plan's version, and tables that run over them."""

from __future__ import annotations

import io
from collections.abc import Sequence

from reportlab.lib.pagesizes import A4, landscape
from reportlab.pdfgen.canvas import Canvas

from stowline.domain.plan import Approval
from stowline.drawing.figure import INK, MUTED, Anchor, Point
from stowline.drawing.lettering import width, wrap, write
from stowline.drawing.palette import RED
from stowline.sheets.export import Value

WIDTH, HEIGHT = landscape(A4)
LEFT, RIGHT, TOP, BOTTOM = 26.0, WIDTH - 26, HEIGHT - 58, 34.0
SIZE, LEADING, PADDING = 8.0, 10.0, 4.5
SMALLEST = 7.0
"""Points. No lettering is smaller."""
TABLE_ROWS = 12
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
        self.approval: Approval | None = None
        """Of the leg that the next pages are about. It heads each of them."""

    def start(self, heading: str, below: str = "", outline: int | None = None) -> None:
        """Begin a page. `outline` is its level among the reader's bookmarks."""
        if self._pages:
            self.page.showPage()
        self._pages += 1
        self._heading, self.y = (heading, below), TOP
        if outline is not None:
            self.page.bookmarkPage(f"page{self._pages}")
            self.page.addOutlineEntry(heading, f"page{self._pages}", outline)
        # Each line gives way to what stands at its right.
        stamp, title = min(width(self._stamp, 10, bold=True), 300), min(width(self._title, 8), 280)
        self.text(LEFT, HEIGHT - 34, heading, 14, bold=True, max_width=RIGHT - LEFT - stamp - 12)
        self.text(LEFT, HEIGHT - 46, below, 8.5, max_width=RIGHT - LEFT - title - 12)
        self.text(RIGHT, HEIGHT - 34, self._stamp, 10, anchor="end", bold=True, max_width=stamp)
        self.text(RIGHT, HEIGHT - 46, self._title, 8, MUTED, "end", max_width=title)
        if approval := self.approval:
            colour, lead = (MUTED, "") if approval.current else (RED, "APPROVAL LAPSED. ")
            self.text(LEFT, HEIGHT - 19, lead + approval.detail, 8, colour, bold=bool(lead), max_width=RIGHT - LEFT)
        self.text(LEFT, 20, CAUTION, SMALLEST, MUTED)
        self.text(RIGHT, 20, f"Page {self._pages}", SMALLEST, MUTED, "end")
        self.rule(LEFT, RIGHT, HEIGHT - 52, INK, 0.8)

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
        max_width: float | None = None,
    ) -> None:
        """Set smaller if it would take more than `max_width`, and cut short if that is not enough."""
        if max_width is not None:
            size = max(SMALLEST, size * min(1, max_width / (width(text, size, bold) or 1)))
            while len(text) > 1 and width(text, size, bold) > max_width + 0.01:
                text = text[:-2] + "…"
        self.page.setFillColor(colour)
        write(self.page, x, y, text, size, anchor, bold)

    def paragraph(self, text: str, colour: str = INK, bold: bool = False) -> None:
        for line in wrap(text, SIZE, RIGHT - LEFT, bold):
            self.need(LEADING + 2)
            self.y -= LEADING
            self.text(LEFT, self.y + 1, line, SIZE, colour, bold=bold)
        self.y -= 2

    def section(self, title: str) -> None:
        self.need(40)
        self.y -= 12 if self.y == TOP else 17
        self.text(LEFT, self.y + 3, title, 9.5, bold=True)

    def tables(self, tables: dict[str, list[list[str]]]) -> None:
        """Small tables by their headings, side by side. A row with a warning sign is red."""
        x, tallest = LEFT, 0.0
        self.gap(LEADING * (TABLE_ROWS + 2))
        for heading, whole in tables.items():
            for rows in (whole[start : start + TABLE_ROWS] for start in range(0, len(whole), TABLE_ROWS)):
                widths = [min(max(width(cell, 7.5) for cell in column), 200) + 6 for column in zip(*rows, strict=True)]
                if x + sum(widths) - 6 > RIGHT:
                    self.y -= tallest
                    self.gap(LEADING * (TABLE_ROWS + 2))
                    x, tallest = LEFT, 0.0
                self._small_table(x, heading, rows, widths)
                x, tallest = x + sum(widths) + 6, max(tallest, LEADING * (len(rows) + 1) + 6)
        self.y -= tallest

    def _small_table(self, left: float, heading: str, rows: list[list[str]], widths: list[float]) -> None:
        self.text(left, self.y - LEADING + 2, heading, SIZE, bold=True)
        self.rule(left, left + sum(widths) - 6, self.y - LEADING - 1, MUTED, 0.6)
        for down, row in enumerate(rows, 2):
            x, colour = left, RED if any("⚠" in cell for cell in row) else INK
            for cell, cell_width in zip(row, widths, strict=True):
                self.text(x, self.y - down * LEADING, cell, 7.5, colour, max_width=cell_width - 6)
                x += cell_width

    def gap(self, following: float) -> None:
        """Leave some space before a block of this height, which is kept together."""
        if not self.need(following) and self.y < TOP:
            self.y -= 7

    def need(self, height: float) -> bool:
        """Turn the page unless this much is left. Says whether it did."""
        if turned := self.y - height < BOTTOM:
            self.start(*self._heading)
        return turned

    def table(self, header: Sequence[str], rows: Sequence[Sequence[Value]]) -> None:
        """Columns of numbers are set right."""
        cells = [[_shown(value) for value in row] for row in rows]
        right = [any(isinstance(row[c], int | float) for row in rows) for c in range(len(header))]
        widths = _widths(header, cells)
        self.need(40)
        self._row(header, widths, right, MUTED, bold=True)
        for row in cells:
            if self.need(
                LEADING * max(len(wrap(cell, SIZE, w - 8)) for cell, w in zip(row, widths, strict=True)) + PADDING
            ):
                self._row(header, widths, right, MUTED, bold=True)
            self._row(row, widths, right, INK)

    def _row(
        self, cells: Sequence[str], widths: list[float], right: list[bool], colour: str, bold: bool = False
    ) -> None:
        x, tallest = LEFT, 1
        self.page.setFillColor(colour)
        for cell, cell_width, numbers in zip(cells, widths, right, strict=True):
            lines = wrap(cell, SIZE, cell_width - 8, bold) if cell else []
            for n, line in enumerate(lines, 1):
                at = x + cell_width - 10 if numbers else x + 2
                write(self.page, at, self.y - n * LEADING, line, SIZE, "end" if numbers else "start", bold)
            x, tallest = x + cell_width, max(tallest, len(lines))
        self.y -= tallest * LEADING + PADDING
        self.rule(LEFT, x, self.y, MUTED if bold else "#d3dbe2", 0.6 if bold else 0.4)

    def rule(self, left: float, right: float, y: float, colour: str, thickness: float) -> None:
        self.line([(left, y), (right, y)], colour, thickness)

    def line(self, points: Sequence[Point], colour: str, thickness: float, dash: Sequence[float] = ()) -> None:
        path = self.page.beginPath()
        for number, point in enumerate(points):
            (path.lineTo if number else path.moveTo)(*point)
        self.page.setStrokeColor(colour)
        self.page.setLineWidth(thickness)
        self.page.setDash(list(dash))
        if points:
            self.page.drawPath(path)

    def box(self, x: float, y: float, wide: float, high: float, fill: str = "", stroke: str = "") -> None:
        if fill:
            self.page.setFillColor(fill)
        if stroke:
            self.page.setStrokeColor(stroke)
            self.page.setLineWidth(0.5)
        self.page.rect(x, y, wide, high, stroke=bool(stroke), fill=bool(fill))

    def finish(self) -> bytes:
        self.page.save()
        return self._out.getvalue()


def _shown(value: Value) -> str:
    return "" if value is None else f"{value:,.2f}" if isinstance(value, float) else str(value)


def _widths(header: Sequence[str], cells: list[list[str]]) -> list[float]:
    """Each column gets what it needs and a share of the rest. If that is too much, headings wrap, then wide cells."""
    widest = [max((width(cell, SIZE) for cell in {row[c] for row in cells}), default=0) for c in range(len(header))]
    free = RIGHT - LEFT
    for headings in ([[name] for name in header], [name.split() for name in header]):
        needs = [
            13 + max([own, *(width(words, SIZE, bold=True) for words in heading)])
            for own, heading in zip(widest, headings, strict=True)
        ]
        if sum(needs) <= free:
            return [need + (free - sum(needs)) / len(needs) for need in needs]
    for given, c in enumerate(sorted(range(len(needs)), key=needs.__getitem__)):
        needs[c] = min(needs[c], free / (len(needs) - given))
        free -= needs[c]
    return needs
