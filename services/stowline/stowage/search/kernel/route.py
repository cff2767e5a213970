"""Trace a way on the lattice, with the fewest turns, into `w.points`. A way is traced from its end to its ramp."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import has
from stowline.stowage.search.kernel.lattice import BETWEEN, SIDEWAYS, mouth_column, mouth_rows, seed, spread
from stowline.stowage.search.kernel.state import POINTS, ROWS, TURNS, Record, World


def add_point(w: World, x: float, y: float) -> None:
    if w.point_count < POINTS:
        w.points[w.point_count, 0], w.points[w.point_count, 1] = round(x), round(y)
        w.point_count += 1


def layer(w: World, reach: int, entered: int) -> None:
    """Flood by turns: layer n holds the points within n straight runs, odd ones fore-and-aft, of a mouth."""
    lattice = w.lattice
    seed(w, reach, entered)
    idle = 0
    for n in range(TURNS):
        grew = _run_along(lattice) if n % 2 else n > 0 and _run_across(lattice)
        for j in range(lattice.columns):
            w.layers[n, j] = lattice.reached[j]
        idle = 0 if grew else idle + 1
        if idle > 2:
            return


def _run_along(lattice: Record) -> bool:
    grown = 0
    for j in range(1, lattice.columns):
        rows = lattice.reached[j - 1] & lattice.free[j] & ~lattice.reached[j]
        lattice.reached[j] |= rows
        grown |= rows
    for j in range(lattice.columns - 2, -1, -1):
        rows = lattice.reached[j + 1] & lattice.free[j] & ~lattice.reached[j]
        lattice.reached[j] |= rows
        grown |= rows
    return grown != 0


def _run_across(lattice: Record) -> bool:
    grown = 0
    for j in range(lattice.columns):
        rows = spread(lattice.reached[j], lattice.free[j]) & ~lattice.reached[j]
        lattice.reached[j] |= rows
        grown |= rows
    return grown != 0


def trace_item(w: World, it: Record, gate: int) -> None:
    """The points from an item's place up to its gate."""
    lattice = w.lattice
    x, y = (it.x0 + it.x1) / 2, (it.y0 + it.y1) / 2
    gate_x, gate_y = lattice.x0 + (gate % SIDEWAYS // 64) * lattice.step, lattice.y0 + gate % 64 * lattice.pitch
    if it.heading != 0:
        return
    add_point(w, x, y)
    if gate & SIDEWAYS:
        spare = lattice.half_length - (it.x1 - it.x0) / 2 + it.inset_x
        turn = x if gate & BETWEEN else max(gate_x - spare, min(x, gate_x + spare))
        add_point(w, turn, y)
        add_point(w, turn, gate_y)
    else:
        spare = lattice.half_width - (it.y1 - it.y0) / 2 + it.inset_y
        turn = y if gate & BETWEEN else max(gate_y - spare, min(y, gate_y + spare))
        add_point(w, x, turn)
        add_point(w, gate_x, turn)


def trace_mouth(w: World, reach: int, m: int, row: int, outward: bool) -> None:
    """The two points at a mouth: on the ramp's line, and on a row that is joined to it."""
    lattice = w.lattice
    ramp = w.ramps[lattice.mouth_ramp[m]]
    middle = ramp.near.y if outward else ramp.far.y
    play = max(0.0, ramp.width / 2 - w.reaches[reach].half_width)
    onto = mouth_rows(w, reach, m) & spread(1 << row, lattice.mouth_free[m])
    off = 0
    while off < ROWS and not (onto >> max(0, row - off)) & ((2 << (min(ROWS, row + off) - max(0, row - off))) - 1):
        off += 1
    nearest = row + off if row + off < ROWS and has(onto, row + off) else row - off
    sill = max(middle - play, min(lattice.y0 + nearest * lattice.pitch, middle + play))
    y = lattice.y0 + row * lattice.pitch
    add_point(w, lattice.mouth_x[m], sill if outward else y)
    add_point(w, lattice.mouth_x[m], y if outward else sill)


def trace_back(w: World, reach: int, entered: int, gate: int) -> int:
    """The points from a gate back to a mouth, through the layers. Returns the mouth's ramp."""
    lattice = w.lattice
    j, row = gate % SIDEWAYS // 64, gate % 64
    n = 0
    while not has(w.layers[n, j], row):
        n += 1
    add_point(w, lattice.x0 + j * lattice.step, lattice.y0 + row * lattice.pitch)
    while n:
        n -= 1
        if n % 2:
            row = _back_across(w, n, j, row)
        else:
            j = _back_along(w, n, j, row)
        add_point(w, lattice.x0 + j * lattice.step, lattice.y0 + row * lattice.pitch)
    for m in range(lattice.mouth_count):
        beside = has(entered, lattice.mouth_ramp[m]) and 0 <= j - mouth_column(lattice, m) <= 1
        if beside and has(spread(mouth_rows(w, reach, m), lattice.mouth_free[m]), row):
            trace_mouth(w, reach, m, row, False)
            return lattice.mouth_ramp[m]
    return -1


def _back_along(w: World, n: int, j: int, row: int) -> int:
    aft = fore = j
    for _ in range(w.lattice.columns):
        if has(w.layers[n, aft], row):
            return aft
        if has(w.layers[n, fore], row):
            return fore
        aft -= aft > 0 and has(w.lattice.free[aft - 1], row)
        fore += fore + 1 < w.lattice.columns and has(w.lattice.free[fore + 1], row)
    return j


def _back_across(w: World, n: int, j: int, row: int) -> int:
    rows = spread(1 << row, w.lattice.free[j]) & w.layers[n, j]
    for off in range(ROWS):
        if row + off < ROWS and has(rows, row + off):
            return row + off
        if row >= off and has(rows, row - off):
            return row - off
    return row
