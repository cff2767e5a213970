"""Where a body can slide on one deck, sampled on a lattice of centres.

Everything in the way is grown by the body's half length and half width, and so is larger than a cell. Two free
neighbouring points therefore have a free line between them: a way on the lattice is a true way. The converse fails only
for a gap with less play than the lattice's pitch.
"""

from __future__ import annotations

import math

from stowline.stowage.search.kernel.basics import has
from stowline.stowage.search.kernel.state import COLUMNS, ROWS, Record, World

ALL_ROWS = (1 << ROWS) - 1
NO_GATE = -1
SIDEWAYS = 1 << 20
BETWEEN = 1 << 21
"""Flags on a gate: the item slides in sideways; it first moves off the lattice, toward the next row or column."""


def lay_out(w: World, reach: int, d: int) -> None:
    """Start `w.lattice` as the bare deck."""
    lattice, deck, body = w.lattice, w.decks[d], w.reaches[reach]
    lattice.deck, lattice.step = d, deck.step
    lattice.half_length = max(body.half_length, deck.step // 2 + 2)
    lattice.half_width = max(body.half_width, (deck.y1 - deck.y0) // (2 * ROWS) + 3)
    lattice.x0, lattice.y0 = deck.x0 + lattice.half_length, deck.y0 + lattice.half_width
    lattice.pitch = max(deck.y1 - lattice.half_width - lattice.y0, 0.01) / (ROWS - 1)
    lattice.columns = max(0, min(COLUMNS, (deck.x1 - lattice.half_length - lattice.x0) // deck.step + 1))
    lattice.mouth_count = 0
    ramps, ramp = (deck.entries | deck.exits) & body.ramps, 0
    while ramps >> ramp:
        if has(ramps, ramp):
            mouth = w.ramps[ramp].far if has(deck.entries, ramp) else w.ramps[ramp].near
            lattice.mouth_ramp[lattice.mouth_count] = ramp
            lattice.mouth_x[lattice.mouth_count] = mouth.x + mouth.ahead * lattice.half_length
            lattice.mouth_count += 1
        ramp += 1
    if not w.painted[reach, d]:
        _paint_bare(w, reach, d)
    for j in range(lattice.columns):
        lattice.free[j] = w.bare[reach, d, j]
    for m in range(lattice.mouth_count):
        lattice.mouth_free[m] = w.bare_mouths[reach, d, m]


def _paint_bare(w: World, reach: int, d: int) -> None:
    lattice, deck, body = w.lattice, w.decks[d], w.reaches[reach]
    rows = ALL_ROWS if deck.y1 - deck.y0 >= 2 * lattice.half_width - 1 and body.needs <= deck.clear else 0
    for j in range(lattice.columns):
        lattice.free[j] = rows
    for m in range(lattice.mouth_count):
        inside = lattice.x0 - 2 <= lattice.mouth_x[m] <= deck.x1 - lattice.half_length + 2
        lattice.mouth_free[m] = rows if inside else 0
    paint_span(w, body.bars[d])
    for j in range(lattice.columns):
        w.bare[reach, d, j] = lattice.free[j]
    for m in range(lattice.mouth_count):
        w.bare_mouths[reach, d, m] = lattice.mouth_free[m]
    w.painted[reach, d] = 1


def rows_between(lattice: Record, low: float, high: float) -> int:
    first = max(0, math.ceil((low - lattice.y0) / lattice.pitch))
    last = min(ROWS - 1, math.floor((high - lattice.y0) / lattice.pitch))
    return (2 << last) - (1 << first) if first <= last else 0


def rows_around(lattice: Record, y: float) -> int:
    """The two rows that a line lies between, or none. If both are free, so is the line."""
    row = math.floor((y - lattice.y0) / lattice.pitch)
    return 3 << row if 0 <= row < ROWS - 1 else 0


def first_column(lattice: Record, x: float) -> int:
    return max(0, math.ceil((x - lattice.x0) / lattice.step))


def end_column(lattice: Record, x: float) -> int:
    return min(lattice.columns, math.floor((x - lattice.x0) / lattice.step) + 1)


def paint(lattice: Record, x0: int, y0: int, x1: int, y1: int) -> None:
    """Bar the centres at which the body would overlap a box. Touching is allowed."""
    x0, x1 = x0 - lattice.half_length + 2, x1 + lattice.half_length - 2
    left = ~rows_between(lattice, y0 - lattice.half_width + 1.5, y1 + lattice.half_width - 1.5)
    for j in range(first_column(lattice, x0), end_column(lattice, x1)):
        lattice.free[j] &= left
    for m in range(lattice.mouth_count):
        if x0 <= lattice.mouth_x[m] <= x1:
            lattice.mouth_free[m] &= left


def paint_span(w: World, span: Record) -> None:
    for b in range(span.start, span.end):
        paint(w.lattice, w.boxes[b].x0, w.boxes[b].y0, w.boxes[b].x1, w.boxes[b].y1)


def paint_body(lattice: Record, it: Record, beside: int) -> None:
    beside -= it.inset_y
    paint(lattice, it.x0 + it.inset_x, it.y0 - beside, it.x1 - it.inset_x, it.y1 + beside)


def mouth_rows(w: World, reach: int, m: int) -> int:
    """The free rows at which the body can roll on or off a ramp."""
    lattice = w.lattice
    ramp = w.ramps[lattice.mouth_ramp[m]]
    y = ramp.far.y if has(w.decks[lattice.deck].entries, lattice.mouth_ramp[m]) else ramp.near.y
    play = ramp.width / 2 - w.reaches[reach].half_width + 0.5
    rows = rows_between(lattice, y - play, y + play)
    if rows:
        return rows & lattice.mouth_free[m]
    rows = rows_around(lattice, y)
    return rows if rows & lattice.mouth_free[m] == rows else 0


def spread(rows: int, free: int) -> int:
    """Extend some free rows to the whole runs of free rows that they lie in."""
    rows |= ((free + rows) ^ free) & free
    for shift in (1, 2, 4, 8, 16, 32):
        rows |= (rows >> shift) & free
        free &= free >> shift
    return rows


def mouth_column(lattice: Record, m: int) -> int:
    """The column at or aft of a mouth."""
    return max(0, (lattice.mouth_x[m] - lattice.x0) // lattice.step)


def seed(w: World, reach: int, entered: int) -> None:
    """Start `reached` as the points next to the mouths of the ramps in `entered`."""
    lattice = w.lattice
    for j in range(lattice.columns):
        lattice.reached[j] = 0
    for m in range(lattice.mouth_count):
        if has(entered, lattice.mouth_ramp[m]):
            rows, column = spread(mouth_rows(w, reach, m), lattice.mouth_free[m]), mouth_column(lattice, m)
            for j in range(column, min(column + 2, lattice.columns)):
                lattice.reached[j] |= rows & lattice.free[j]


def flood(w: World, reach: int, entered: int) -> None:
    lattice = w.lattice
    seed(w, reach, entered)
    for j in range(lattice.columns):
        if lattice.reached[j]:
            lattice.reached[j] = spread(lattice.reached[j], lattice.free[j])
    _sweep(lattice, 1, lattice.columns, 1)
    while _sweep(lattice, lattice.columns - 2, -1, -1) and _sweep(lattice, 1, lattice.columns, 1):
        pass


def _sweep(lattice: Record, start: int, stop: int, step: int) -> bool:
    grew = False
    for j in range(start, stop, step):
        free = lattice.free[j]
        rows = lattice.reached[j - step] & free & ~lattice.reached[j]
        if rows:
            lattice.reached[j] |= rows if free == lattice.free[j - step] else spread(rows, free)
            grew = True
    return grew


def exit_gate(w: World, reach: int, m: int) -> int:
    """A reached point next to a mouth that leads onto its ramp, as column * 64 + row; or NO_GATE."""
    lattice = w.lattice
    onto = mouth_rows(w, reach, m)
    rows, column = spread(onto, lattice.mouth_free[m]), mouth_column(lattice, m)
    for j in range(column, min(column + 2, lattice.columns)):
        if lattice.reached[j] & rows:
            found = lattice.reached[j] & (onto if lattice.reached[j] & onto else rows)
            return j * 64 + int(math.log2(found & -found) + 0.5)
    return NO_GATE


def gate(w: World, it: Record, sideways: bool, painted: bool) -> int:
    """A column and row from which an item slides into its slot, as column * 64 + row; or NO_GATE.

    Its own slot is free, and so is the lattice's body at a reached point. Where the two touch and both cover the
    item's breadth (or, sideways, its length), it slides from one to the other. If the item itself is `painted`, the
    nearest point may be a cell short of touching, and the caller must check the slide.
    """
    lattice = w.lattice
    x, y = (it.x0 + it.x1) / 2, (it.y0 + it.y1) / 2
    if it.heading != 0:
        return _angled_gate(w, it, x, y)
    play_x, play_y = own_play(w, it)
    half_length, half_width = (it.x1 - it.x0) / 2 - it.inset_x, (it.y1 - it.y0) / 2 - it.inset_y
    off = lattice.half_width - half_width + play_y + 0.5
    rows, pair = rows_between(lattice, y - off, y + off), rows_around(lattice, y)
    off = lattice.half_length + half_length + max(play_x, lattice.step * painted)
    for j in range(first_column(lattice, x - off), end_column(lattice, x + off)):
        if lattice.reached[j] & rows:
            return j * 64 + _nearest_row(lattice, lattice.reached[j] & rows, y)
        if pair and lattice.reached[j] & pair == pair:
            return BETWEEN + j * 64 + _nearest_row(lattice, pair, y)
    if not sideways:
        return NO_GATE
    off = lattice.half_width + half_width + max(play_y, lattice.pitch * painted)
    rows = rows_between(lattice, y - off, y + off)
    off = lattice.half_length - half_length + play_x + 0.5
    for j in range(first_column(lattice, x - off), end_column(lattice, x + off)):
        if lattice.reached[j] & rows:
            return SIDEWAYS + j * 64 + _nearest_row(lattice, lattice.reached[j] & rows, y)
    j = math.floor((x - lattice.x0) / lattice.step)
    if 0 <= j < lattice.columns - 1 and lattice.reached[j] & lattice.reached[j + 1] & rows:
        rows &= lattice.reached[j] & lattice.reached[j + 1]
        return SIDEWAYS + BETWEEN + j * 64 + _nearest_row(lattice, rows, y)
    return NO_GATE


def own_play(w: World, it: Record) -> tuple[int, int]:
    """How far an item can move inside its slot. Cargo aboard may have been parked short of its clearances."""
    if w.lots[it.lot].crowded:
        return 0, 0
    return it.inset_x, max(0, it.inset_y - w.drive_shortfall)


def _nearest_row(lattice: Record, rows: int, y: float) -> int:
    middle = max(0, min(ROWS - 1, int((y - lattice.y0) / lattice.pitch + 0.5)))
    for off in range(ROWS):
        if middle + off < ROWS and has(rows, middle + off):
            return middle + off
        if middle >= off and has(rows, middle - off):
            return middle - off
    return middle


def _angled_gate(w: World, it: Record, x: float, y: float) -> int:
    """An angled unit needs a way to any point of its slot."""
    lattice, lot = w.lattice, w.lots[it.lot]
    cos, sin = math.cos(math.radians(it.heading)), math.sin(math.radians(it.heading))
    for j in range(first_column(lattice, it.x0), end_column(lattice, it.x1)):
        for row in range(ROWS if lattice.reached[j] else 0):
            dx, dy = lattice.x0 + j * lattice.step - x, lattice.y0 + row * lattice.pitch - y
            inside = abs(dx * cos + dy * sin) < lot.length / 2 - 5 and abs(dy * cos - dx * sin) < lot.width / 2 - 5
            if inside and has(lattice.reached[j], row):
                return j * 64 + row
    return NO_GATE
