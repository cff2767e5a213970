"""Still-water shear force and bending moment along the hull, against their limits."""

from __future__ import annotations

from stowline.domain.plan import Condition, Stability
from stowline.drawing.figure import INK, MUTED, Point
from stowline.drawing.palette import RED
from stowline.drawing.paper import LEFT, RIGHT, SMALLEST, Paper

HEIGHT, AXIS = 128.0, 44.0
"""Points: of a chart, and of the figures left of it."""


def strength_charts(paper: Paper, stability: Stability | None) -> None:
    states = (
        [state for state in (stability.departure, stability.arrival) if state and state.curves] if stability else []
    )
    if not states:
        return
    paper.gap(HEIGHT)
    half = (RIGHT - LEFT) / 2
    for left, bending in ((LEFT, False), (LEFT + half + 10, True)):
        _chart(paper, left, left + half - 10, states, bending=bending)
    paper.y -= HEIGHT


def _chart(paper: Paper, left: float, right: float, states: list[Condition], *, bending: bool) -> None:
    curves = [[(x, moment if bending else shear) for x, shear, moment in state.curves or []] for state in states]
    upper, lower, used = [], [], 0.0
    for station in (station for state in states for station in state.strength or []):
        high, low = (station.max_hogging, station.max_sagging) if bending else (station.max_shear, station.max_shear)
        if high and low:
            value = station.moment if bending else station.shear
            used = max(used, value / high, -value / low)
            upper.append((station.x, high))
            lower.append((station.x, -low))
    xs, values = zip(*(point for line in (*curves, upper, lower) for point in line), strict=True)
    most, top, bottom = max(max(map(abs, values)), 1.0), paper.y - 16, paper.y - HEIGHT + 22

    def on_page(line: list[Point]) -> list[Point]:
        along, up = (right - left - AXIS) / (max(xs) - min(xs) or 1), (top - bottom) / (2 * most)
        return [(left + AXIS + (x - min(xs)) * along, bottom + (value + most) * up) for x, value in line]

    name = "Bending moment (t·m, hogging up)" if bending else "Shear force (t)"
    title = f"{name}: at most {used:.0%} of its limit" + " ⚠" * (used > 1)
    paper.text(left, paper.y - 8, title, 8, RED if used > 1 else INK, bold=True)
    paper.line(on_page([(min(xs), 0), (max(xs), 0)]), MUTED, 0.4)
    for value in (-most, 0, most):
        paper.text(left + AXIS - 4, on_page([(0, value)])[0][1] - 2.4, f"{value:,.0f}", SMALLEST, MUTED, "end")
    for limit in (sorted(set(upper)), sorted(set(lower))):
        paper.line(on_page(limit), RED, 0.5)
        for x, y in on_page(limit):
            paper.box(x - 1.5, y - 1.5, 3, 3, fill=RED)
    for curve, dash in zip(curves, ((), (3, 2)), strict=False):
        paper.line(on_page(curve), INK, 1.1, dash)
    for share in (0, 0.25, 0.5, 0.75, 1):
        x = min(xs) + share * (max(xs) - min(xs))
        paper.text(
            on_page([(x, 0)])[0][0], bottom - 10, f"{x:.0f} m", SMALLEST, MUTED, "end" if share == 1 else "middle"
        )
    key = "Solid: on departure. Dashed: on arrival. Squares: the limits at the stations."
    paper.text(left + AXIS, bottom - 20, key, SMALLEST, MUTED)
