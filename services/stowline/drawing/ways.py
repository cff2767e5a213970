"""The floor that one move sweeps, on the ship as she is at its turn."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import pairwise
from typing import Literal

import numpy as np
import shapely
from numpy.typing import NDArray

from stowline.domain.base import InputError, UnitKey
from stowline.domain.plan import Levels, Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Cargo, Voyage
from stowline.domain.work import CallWork, Stretch, WorkList
from stowline.drawing import palette as paint
from stowline.drawing.figure import INK, Label, Point, Shape, rectangle, ring
from stowline.drawing.sheet import SWATCH, Extents, Key, Sheet, call_name, leg_sheet
from stowline.stowage.results.directions import Directions
from stowline.stowage.work.fitting import inward
from stowline.stowage.work.reversing import STANDSTILL, runs

Work = Literal["load", "discharge"]
DEGREES_A_STEP = 1.5
RAMP_LINE = 5.0
"""Metres."""


def move_sheet(
    ship: Ship,
    voyage: Voyage,
    plan: Plan,
    work: list[CallWork],
    kind: Work,
    unit: UnitKey,
    leg: int | None = None,
    extents: Extents | None = None,
) -> Sheet:
    """The decks that the move crosses. `leg` picks among the moves of a unit that is shifted."""
    loading = kind == "load"
    call, at_call, turn = _find(voyage, work, kind, unit, leg)
    listed: WorkList = getattr(at_call, kind)
    move, leg = listed.moves[turn], call + loading
    levels: Levels = dict(plan.legs[call - 1].panels) if call else {}
    done = [change for change in listed.panel_moves if change.before <= turn]
    for change in (at_call.discharge.panel_moves if loading else []) + done:
        levels[change.panel] = change.level
    legs = list(plan.legs)
    legs[leg - 1] = legs[leg - 1].model_copy(update={"panels": levels})
    sheet = leg_sheet(ship, voyage, plan.model_copy(update={"legs": legs}), leg, extents)
    ashore = {other.key for other in (listed.moves[turn + 1 :] if loading else listed.moves[:turn])}
    figures = {figure.id: figure for figure in sheet.decks if figure.id in {stretch.deck for stretch in move.route}}
    for figure in figures.values():
        figure.units = [other for other in figure.units if (other.booking, other.unit) not in ashore]
        figure.facts = f"{len(figure.units):,} aboard at this turn"
    for stretch in move.route:
        figures[stretch.deck].under += _shapes(stretch, voyage.cargo()[move.booking], steered=move.is_steered)
    driving = Directions(ship).fields(kind, move)
    for stretch in move.route if move.is_steered else ():
        if lines := _astern_lines(ship, stretch, kind):
            figures[stretch.deck].over.append(Shape(lines, paint.ASTERN))
    for at in driving.get("turns") or ():
        words = Label(at.x, -at.y - 1.6, "turn", 1.1, INK, bold=True, halo=True)
        figures[at.deck].over += [_turn_mark(at.x, at.y), words]
    keys = [Key("astern", [Shape([[(-SWATCH[0] / 2, 0), (SWATCH[0] / 2, 0)]], paint.ASTERN)])] * bool(
        driving.get("astern")
    )
    keys += [Key("turns round", [_turn_mark(0, 0)])] * bool(driving.get("turns"))
    swatch = Shape([rectangle(-SWATCH[0] / 2, -SWATCH[1] / 2, SWATCH[0] / 2, SWATCH[1] / 2)], paint.WAY)
    name = move.reference or f"{move.booking}#{move.unit}"
    return replace(
        sheet,
        title=f"{kind.capitalize()} {name} at {call_name(voyage.calls[call])}, turn {turn + 1}",
        subtitle=" · ".join(filter(None, (move.position, driving.get("directions", "slides")))),
        decks=list(figures.values()),
        key=[Key("floor swept", [swatch]), *keys, *(replace(key, units=None) for key in sheet.key)],
        gauges={},
    )


def swept_floor(poses: list[tuple[float, float, float]], cargo: Cargo) -> shapely.Geometry:
    """Between two poses the axle follows one line or arc."""
    lead = cargo.length / 2 - cargo.axle
    axles = [(complex(x, y) - lead * np.exp(1j * math.radians(h)), math.radians(h)) for x, y, h in poses]
    pieces = []
    for (start, heading), (end, last) in pairwise(axles * 2 if len(axles) == 1 else axles):
        turn = math.remainder(last - heading, math.tau)
        share = np.linspace(0, 1, 2 + int(abs(math.degrees(turn)) / DEGREES_A_STEP))[:, None]
        chord = _along(turn, share)
        # The body is cut at the axle, since the hull of two whole bodies would fill in the inside of the turn.
        for end_of_body in (-cargo.axle, cargo.length - cargo.axle):
            part = np.array([0, end_of_body, end_of_body, 0]) + 0.5j * cargo.width * np.array([1, 1, -1, -1])
            corners = start + (end - start) * chord + part * np.exp(1j * (heading + turn * share))
            pairs = np.hstack([corners[:-1], corners[1:]])
            pieces += list(shapely.convex_hull(shapely.multipoints(np.stack([pairs.real, pairs.imag], axis=-1))))
    return shapely.union_all(shapely.buffer(pieces, 0.001, join_style="mitre")).simplify(0.01)


def _shapes(stretch: Stretch, cargo: Cargo, *, steered: bool) -> list[Shape]:
    poses = stretch.poses if steered else [(x, y, 0.0) for x, y in stretch.points]
    parts = [shapely.geometry.polygon.orient(part) for part in shapely.get_parts(swept_floor(poses, cargo))]
    return [Shape([ring(edge.coords) for edge in shapely.get_rings(parts)], paint.WAY)]


def _astern_lines(ship: Ship, stretch: Stretch, kind: Work) -> list[list[Point]]:
    """Where the body's centre goes astern. A ramp that is taken astern is a line out of its mouth."""
    ramp, *steps = (run if kind == "load" else -run for run in runs(ship, stretch))
    lines = [_arc(*pair) for step, pair in zip(steps, pairwise(stretch.poses), strict=True) if step < -STANDSTILL]
    x, y, _ = stretch.poses[0]
    return lines + [[(x, -y), (x - RAMP_LINE * inward(ship, stretch.ramp, stretch.deck), -y)]] * (ramp < 0)


def _arc(start: tuple[float, float, float], end: tuple[float, float, float]) -> list[Point]:
    """From one pose to the next, the whole body turns about one point."""
    turn, first = math.radians(math.remainder(end[2] - start[2], 360)), complex(*start[:2])
    share = np.linspace(0, 1, 2 + int(abs(math.degrees(turn)) / 10))
    chord = _along(turn, share)
    return [(round(at.real, 3), round(-at.imag, 3)) for at in (first + (complex(*end[:2]) - first) * chord).tolist()]


def _along(turn: float, share: NDArray[np.float64]) -> NDArray[np.complex128]:
    """Points at these shares of an arc through `turn` radians, whose chord runs from 0 to 1."""
    return share * np.sinc(turn * share / math.tau) / np.sinc(turn / math.tau) * np.exp(0.5j * turn * (share - 1))


def _turn_mark(x: float, y: float) -> Shape:
    return Shape([ring(shapely.Point(x, y).buffer(0.6, 4).exterior.coords)], paint.TURN)


def _find(
    voyage: Voyage, work: list[CallWork], kind: Work, unit: UnitKey, leg: int | None
) -> tuple[int, CallWork, int]:
    """The move's call, that call's lists, and its index in its own."""
    calls = [call.id for call in voyage.calls]
    for at_call in work:
        if leg in (None, calls.index(at_call.call) + (kind == "load")):
            for turn, move in enumerate(getattr(at_call, kind).moves):
                if move.key == unit:
                    return calls.index(at_call.call), at_call, turn
    where = "" if leg is None else f" of leg {leg}"
    raise InputError(
        f"{unit[0]}#{unit[1]} is in no {kind} list{where} that is still to be worked. See `stowline lists`."
    )
