"""A call's discharge and load lists on paper: lane by lane, in as many columns as fit."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from string import ascii_lowercase
from typing import Literal

from stowline.domain.base import UnitKey
from stowline.domain.voyage import Voyage
from stowline.domain.work import Move, TurningPoint, WorkList
from stowline.drawing.decks import deck_name
from stowline.drawing.figure import INK, MUTED
from stowline.drawing.lettering import width, wrap
from stowline.drawing.paper import BOTTOM, LEFT, RIGHT, TOP, Paper
from stowline.drawing.sheet import call_name
from stowline.sheets.lists import describe_goods, panel_order, remarks

# In points.
SIZE, LEADING, BOX, PAD, GAP, WIDEST = 7.5, 9.0, 8.0, 4.0, 8.0, 100.0
NUMBERS = {"No", "Pl", "t", "x", "Fr", "La", "Bk"}
Style = Literal["list", "deck", "lane", "instruction", "blocked", "move", "more"]
HEADINGS = ("list", "deck", "lane")


@dataclass(frozen=True, slots=True)
class _Entry:
    """A heading, an instruction, or a move with a line to go under it."""

    style: Style
    text: str = ""
    cells: dict[str, str] | None = None


class ListPages:
    """`lists` has a call's lists by their kind: "Discharge", "Load" or both. `places` has those of blocked units."""

    def __init__(self, voyage: Voyage, lists: dict[str, WorkList], places: dict[UnitKey, str] | None = None) -> None:
        self.places = places or {}
        self.discharged = {unit.key for unit in (voyage.actuals and voyage.actuals.discharged) or []}
        self.cargo, self.weighed = voyage.cargo(), voyage.weighed()
        self.steered, self.lists = voyage.rules.driving == "steered", lists
        self.ports = {call.id: call_name(call) for call in voyage.calls if call.names}
        self.notes: dict[str, str] = {}
        self.entries = [entry for kind, work in lists.items() for entry in self._list(kind, work)]

    def print(self, paper: Paper, call: str) -> None:
        heading = f"{' and '.join(self.lists).capitalize()} list{'s' * (len(self.lists) > 1)} · {call}"
        legend = wrap(self._legend(), SIZE, RIGHT - LEFT)
        rows = int((TOP - BOTTOM) / LEADING) - len(legend) - 1
        widths, across, columns = self._layout(rows)
        pitch = (RIGHT - LEFT + GAP) / across
        for number, column in enumerate(columns):
            if not number % across:
                paper.start(heading, "By deck and lane. Work in the order of No.", outline=None if number else 1)
                for up, words in enumerate(reversed(legend)):
                    paper.text(LEFT, BOTTOM - 3 + up * LEADING, words, SIZE, MUTED)
            left = LEFT + number % across * pitch
            _cells(paper, left, TOP - 5, widths, {name: name for name in widths}, MUTED)
            for down, line in enumerate(column, 1):
                _line(paper, left, left + pitch - GAP, TOP - 6 - down * LEADING, widths, line)

    def _legend(self) -> str:
        framed = any(entry.cells and entry.cells["Fr"] for entry in self.entries)
        along = "Fr: frame at the nose." if framed else "x: metres forward, of the centre."
        bound_for = {entry.cells["To"] for entry in self.entries if entry.cells} - {""}
        return "   ".join(
            [
                "Pl: place in the lane, from forward.",
                along,
                *[f"Turn: {'frame' if framed else 'x'} at which it turns round; 3:14 is on deck 3."]
                * self._has("Turn"),
                *["Bk: metres astern, with 25 for a ramp; ! marks more than 10."] * self._has("Bk"),
                *["La: lashings."] * any(work.lashings for work in self.lists.values()),
                *(f"{call}: {name}." for call, name in self.ports.items() if call in bound_for and len(bound_for) > 1),
                *(f"{letter}: {note}." for note, letter in self.notes.items()),
            ]
        )

    def _has(self, column: str) -> bool:
        return any(entry.cells and entry.cells[column] for entry in self.entries)

    def _list(self, kind: str, work: WorkList) -> Iterator[_Entry]:
        """Lanes come in the order in which they are begun. A panel is moved between two such runs of lanes."""
        yield _Entry("list", f"{kind.upper()} {len(work.moves):,} unit{'s' * (len(work.moves) != 1)}")
        for deck, lashings in (work.lashings or {}).items() if kind == "Load" else ():
            yield _Entry("instruction", f"{deck_name(deck)} takes {lashings:,} lashings.")
        count = len(work.moves)
        stops = sorted({0, count, *(min(change.before, count) for change in work.panel_moves)})
        for start, end in pairwise([*stops, count]):
            when = f"After No {start}" if start else "First"
            if orders := [panel_order(change) for change in work.panel_moves if min(change.before, count) == start]:
                yield _Entry("instruction", f"{when}: {'. '.join(orders)}.")
            decks: dict[str, list[tuple[int, Move]]] = {}
            for turn, move in enumerate(work.moves[start:end], start + 1):
                decks.setdefault(move.deck, []).append((turn, move))
            for deck, moves in decks.items():
                yield from self._deck(deck, moves, loading=kind == "Load")
        if stuck := [unit for unit in work.stuck if unit.key not in self.discharged]:
            yield _Entry("instruction", f"BLOCKED: {len(stuck):,} more, with no way between quay and place.")
        for unit in stuck:
            booking = self.cargo[unit.booking].booking
            name = booking.reference_of(unit.unit) or f"{unit.booking}#{unit.unit}"
            yield _Entry("blocked", ", ".join(filter(None, (name, booking.category, self.places.get(unit.key)))))

    def _deck(self, deck: str, moves: list[tuple[int, Move]], *, loading: bool) -> Iterator[_Entry]:
        usual = Counter(_via(move) for _, move in moves).most_common(1)[0][0]
        yield _Entry("deck", f"{deck_name(deck)}, {usual}")
        lanes: dict[int | None, list[_Entry]] = {}
        for turn, move in moves:
            lane = move.lane if move.place else None
            lanes.setdefault(lane, []).append(self._move(turn, move, usual, loading=loading))
        for lane, entries in lanes.items():
            yield _Entry("lane", f"{deck_name(deck)}, " + (f"lane {lane}" if lane else "off the lanes"))
            yield from entries

    def _move(self, turn: int, move: Move, usual: str, *, loading: bool) -> _Entry:
        cargo = self.cargo[move.booking]
        notes = remarks(move, cargo, self.weighed) + [_via(move)] * (_via(move) != usual)
        notes += ["no steered way"] * (self.steered and not move.is_steered)
        for note in notes:
            if note not in self.notes and len(self.notes) < len(ascii_lowercase):
                self.notes[note] = ascii_lowercase[len(self.notes)]
        said = [f"DANGEROUS: class {describe_goods(goods)}" for goods in cargo.booking.dangerous_goods]
        said += [note for note in notes if note not in self.notes] + [f"y {move.y:.2f} m"] * (move.place is None)
        one = cargo.booking.count == move.unit == 1
        cells = {
            "No": str(turn),
            "Pl": str(move.place or ""),
            "Unit": move.reference or (move.booking if one else f"{move.booking}#{move.unit}"),
            "Kind": cargo.booking.category,
            "t": f"{self.weighed.get(move.key, cargo.weight):.1f}",
            "To": cargo.booking.discharge if loading else "",
            "Nose": "fwd" if move.facing == "fore" else "aft",
            "Fr": "" if move.frame is None else str(move.frame),
            "x": f"{move.x:.1f}" if move.frame is None else "",
            "Turn": " ".join(_turning(at, move.deck) for at in move.turns or ()),
            "Bk": f"{'!' * bool(move.awkward)}{move.astern:.0f}" if move.astern and move.astern >= 1 else "",
            "La": "?" if move.beyond_lashing_table else "" if move.lashings is None else str(move.lashings),
            "": "".join(self.notes.get(note, "") for note in notes),
        }
        return _Entry("move", "; ".join(said), cells)

    def _layout(self, rows: int) -> tuple[dict[str, float], int, list[list[_Entry]]]:
        """The cells' widths, how many columns go on a page, and each column's lines."""
        moves = [entry.cells for entry in self.entries if entry.cells]
        widths = {}
        for name in moves[0] if moves else ():
            values = {cells[name] for cells in moves} - {""}
            # On a voyage to one port, nobody needs telling where each unit goes.
            if len(values) > (name == "To"):
                widths[name] = min(max(width(value, SIZE) for value in (name, *values)), WIDEST) + PAD
        across = max(1, min(6, int((RIGHT - LEFT + GAP) / (BOX + sum(widths.values()) - PAD + GAP)))) if moves else 2
        column_width, columns = (RIGHT - LEFT + GAP) / across - GAP, list[list[_Entry]]([[]])
        lane, waiting = list[_Entry](), list[_Entry]()
        for entry in self.entries:
            lines = _lines(entry, widths, column_width)
            lane = lines if entry.style == "lane" else lane if entry.style == "move" else []
            waiting += lines
            if entry.style not in HEADINGS:
                if columns[-1] and len(columns[-1]) + len(waiting) > rows:
                    columns.append([] if waiting[0].style in HEADINGS else list(lane))
                for line in waiting:
                    columns += [[]] * (len(columns[-1]) >= rows)
                    columns[-1].append(line)
                waiting = []
        return widths, across, columns


def _turning(at: TurningPoint, deck: str) -> str:
    return f"{at.deck}:" * (at.deck != deck) + (f"{at.x:.0f}" if at.frame is None else str(at.frame))


def _via(move: Move) -> str:
    return "by " + (" > ".join(stretch.ramp for stretch in move.route) or move.ramp)


def _lines(entry: _Entry, widths: dict[str, float], column_width: float) -> list[_Entry]:
    if entry.cells is None:
        return [_Entry(entry.style, line) for line in wrap(entry.text, SIZE, column_width - 4, bold=True)]
    parts = {name: wrap(entry.cells[name], SIZE, cell - PAD + 0.01) for name, cell in widths.items()}
    lines = [
        _Entry("more" if row else "move", cells={name: part[row] for name, part in parts.items() if row < len(part)})
        for row in range(max(map(len, parts.values())))
    ]
    return lines + [_Entry("more", line) for line in wrap(entry.text, SIZE, column_width - BOX, bold=True) if line]


def _line(paper: Paper, left: float, right: float, y: float, widths: dict[str, float], line: _Entry) -> None:
    if line.cells is not None:
        if line.style == "move":
            paper.box(left, y - 0.4, 5.6, 5.6, stroke=INK)
        _cells(paper, left, y, widths, line.cells, INK)
        return
    dark = line.style in ("list", "instruction")
    if dark or line.style == "deck":
        paper.box(left, y - 2, right - left, LEADING, fill=INK if dark else "#d9dee3")
    elif line.style == "lane":
        paper.rule(left, right, y + LEADING - 2.2, INK, 0.5)
    paper.text(left + (BOX if line.style == "more" else 2), y, line.text, SIZE, "#ffffff" if dark else INK, bold=True)


def _cells(paper: Paper, left: float, y: float, widths: dict[str, float], cells: dict[str, str], colour: str) -> None:
    x = left + BOX
    for name, cell_width in widths.items():
        if text := cells.get(name):
            number = name in NUMBERS
            paper.text(x + cell_width - PAD if number else x, y, text, SIZE, colour, "end" if number else "start")
        x += cell_width
