"""Rows of a hydrostatic table that are far off the curve through their neighbours."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from stowline.domain.ship import Ship
from stowline.stowage.checker.shapes import Array

COLUMNS = ("displacement", "km", "mct", "lcb", "lcf")
OF_ITSELF = (0.015, 0.015, 0.04)
OF_LENGTH = (0.004, 0.015)
"""How far the first three, and then the two centres, may be off. MCT and LCF jump where a transom enters the water."""
REACH = 1.5
"""An end row is judged only if it is at most so many times as far from its neighbour as that is from the next."""
MOST = 5
"""Rows that are pointed out. With more slips than this, the whole table needs another look."""


class Mistyped(NamedTuple):
    row: int
    column: str
    value: float
    expected: float
    text: str


def mistyped_rows(ship: Ship) -> list[Mistyped]:
    """Rows that she is too heavy ever to float at are passed over: near the keel no curve is smooth."""
    table, found = ship.hydrostatics or [], list[Mistyped]()
    first = max(sum(row.displacement <= ship.lightship.weight for row in table) - 1, 0)
    rows = np.array([n for n, row in enumerate(table) if row.draught and n >= first - 2], dtype=int)
    draught = np.array([row.draught for row in table])
    given = np.array([[getattr(row, name) for name in COLUMNS] for row in table]).reshape(-1, len(COLUMNS))
    # KM falls steeply at a light draught, but KM times the draught is nearly a straight line.
    scale = np.where([name == "km" for name in COLUMNS], draught[:, None], 1.0)
    figures, length = given * scale, ship.ends[1] - ship.ends[0]

    def off(rows: Array) -> tuple[Array, Array]:
        """By row and column: how many tolerances a figure is off, and what its neighbours lead one to expect."""
        low, high, expected = _between_neighbours(draught[rows], figures[rows])
        play = np.c_[abs(expected[:, :3]) * OF_ITSELF, np.tile(OF_LENGTH, (len(rows), 1)) * length]
        return np.maximum(low - figures[rows], figures[rows] - high).clip(0) / (play + 1e-9), expected

    while len(rows) >= 3 and len(found) < MOST:
        by, expected = off(rows)
        worst, column = divmod(int(by.argmax()), len(COLUMNS))
        if by[worst, column] <= 1:
            break
        # A wrong row puts its neighbours off too. The one to blame is that without which the rest agree best.
        near = range(max(worst - 2, 0), min(worst + 3, len(rows))) if len(rows) > 3 else [1]
        at = min(near, key=lambda n: (len(rows) > 3 and off(np.delete(rows, n))[0][:, column].sum(), -by[n, column]))
        row, rows = int(rows[at]), np.delete(rows, at)
        name, value, right = (
            COLUMNS[column],
            float(given[row, column]),
            float(expected[at, column] / scale[row, column]),
        )
        text = (
            f"The hydrostatics give {name.upper() if column else name} as {value:g} at a draught of {draught[row]:g} m "
            f"(row {row + 1}), and the rows beside it suggest about {float(f'{right:.4g}'):g}"
        )
        found += [Mistyped(row, name, value, right, text)] * (row >= first)
    return sorted(found)


def _between_neighbours(x: Array, y: Array) -> tuple[Array, Array, Array]:
    """The least, greatest and likeliest figures of each row, by the straight lines through pairs of rows beside it.

    A curve that bends one way, or has a knuckle, lies between the chord and the lines from before and after it. Where
    there is only one line, the figure may differ from it by twice the line's own step.
    """
    n = np.arange(len(x))

    def line(a: Array, b: Array) -> Array:
        exists = (np.minimum(a, b) >= 0) & (np.maximum(a, b) < len(x))
        a, b = np.where(exists, a, 0), np.where(exists, b, 1)
        return np.where(exists[:, None], y[a] + (y[b] - y[a]) * ((x - x[a]) / (x[b] - x[a]))[:, None], np.nan)

    lines: Array = np.stack([line(n - 1, n + 1), line(n - 1, n - 2), line(n + 1, n + 2)])
    likeliest = np.where(np.isnan(lines[0]), np.fmax(lines[1], lines[2]), lines[0])
    is_alone = np.isfinite(lines).sum(axis=0) == 1
    step = 2 * is_alone * abs(likeliest - y[np.where(n, n - 1, 1)])
    if x[1] - x[0] > REACH * (x[2] - x[1]):
        step[0] = np.inf
    if x[-1] - x[-2] > REACH * (x[-2] - x[-3]):
        step[-1] = np.inf
    return np.nanmin(lines, axis=0) - step, np.nanmax(lines, axis=0) + step, likeliest
