"""Where a unit stands, as a foreman says it: deck, lane, place in the lane, and frame.

Lanes are worked out from the placements, so any plan has them. They count from port, and places from forward.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from stowline.domain.base import UnitKey
from stowline.domain.plan import Leg, Placement, Plan
from stowline.domain.ship import Deck, Ship
from stowline.domain.voyage import Cargo, Voyage
from stowline.domain.work import CallWork, WorkList
from stowline.stowage.checker.place_rules.lashings import Lashings
from stowline.stowage.checker.shapes import PARKING, TOLERANCE, Array

LINE = 2 * (PARKING + TOLERANCE)
"""Metres across within which centres are on one line."""
_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")


class Position(NamedTuple):
    lane: int
    place: int | None
    """None if it stands off the painted lanes. `lane` is then the nearest."""
    frame: int | None
    """The nearest to its nose, if the ship gives her frames."""
    words: str


def positions(ship: Ship, voyage: Voyage, leg: Leg) -> dict[UnitKey, Position]:
    """Of each unit on a leg, but for any of a booking or on a deck that is not known."""
    return positions_among(ship, voyage.cargo(), leg.placements)


def with_positions(ship: Ship, voyage: Voyage, plan: Plan, work: list[CallWork]) -> list[CallWork]:
    """The lists, with each move's facing, lane, place, frame, position and lashings."""
    cargo, calls = voyage.cargo(), {call.id: index for index, call in enumerate(voyage.calls)}
    fields: dict[int, dict[UnitKey, dict[str, object]]] = {}
    lashings = Lashings(ship, voyage, cargo)

    def filled(moves: WorkList, leg: int) -> WorkList:
        if not moves.moves or not 0 <= leg < len(plan.legs):
            return moves
        if leg not in fields:
            facing = {at.key: at.facing for at in plan.legs[leg].placements}
            fields[leg] = {
                key: {"facing": facing[key], "lane": lane, "place": place, "frame": frame, "position": words}
                for key, (lane, place, frame, words) in positions_among(ship, cargo, plan.legs[leg].placements).items()
            }
        placed = [m.model_copy(update=fields[leg].get(m.key, {}) | lashings.fields(m.key)) for m in moves.moves]
        return moves.model_copy(update={"moves": placed, "lashings": lashings.by_deck(placed)})

    return [
        at.model_copy(
            update={"discharge": filled(at.discharge, calls[at.call] - 1), "load": filled(at.load, calls[at.call])}
        )
        for at in work
    ]


def painted_lanes(deck: Deck) -> list[float]:
    """Their centre lines, by number."""
    return sorted({lane.y for lane in deck.lanes}, reverse=True)


def frame_numbers(ship: Ship, x: Array) -> Array:
    """Not rounded. Beyond the first and last frames that are given, the spacing there goes on."""
    at, number = np.array(sorted((frame.x, frame.number) for frame in ship.frames or [])).T
    aft = np.clip(np.searchsorted(at, x) - 1, 0, len(at) - 2)
    return number[aft] + (x - at[aft]) * np.diff(number)[aft] / np.maximum(np.diff(at)[aft], TOLERANCE)


def deck_words(deck: str) -> str:
    return deck if "deck" in deck.lower() else f"deck {deck}"


def positions_among(ship: Ship, cargo: Mapping[str, Cargo], units: Iterable[Placement]) -> dict[UnitKey, Position]:
    """`units` has all that stand on each of their decks."""
    on_deck = defaultdict(list)
    for at in units:
        if at.booking in cargo:
            on_deck[at.deck].append(at)
    found: dict[UnitKey, Position] = {}
    for deck in ship.decks:
        if here := on_deck[deck.id]:
            found |= _on_deck(ship, deck, here, [cargo[at.booking] for at in here])
    return found


def _on_deck(ship: Ship, deck: Deck, units: list[Placement], cargo: list[Cargo]) -> dict[UnitKey, Position]:
    x, y, ahead = np.array([(at.x, at.y, 1 if at.facing == "fore" else -1) for at in units]).T
    length, width, slot_width = np.array([(each.length, each.width, each.slot_width) for each in cargo]).T
    if deck.lanes:
        centres = np.array(painted_lanes(deck))
        lane = abs(y[:, None] - centres).argmin(axis=1) + 1
        aside = y - centres[lane - 1]
        aside[abs(aside) <= np.maximum(width / 4, LINE)] = 0
    else:
        lane, aside = _files(deck, x, y, length, slot_width), np.zeros(len(units))
    frames = [None] * len(units)
    if ship.frames:
        frames = np.rint(frame_numbers(ship, x + ahead * length / 2)).astype(int).tolist()
    found, filled = {}, defaultdict[int, int](int)
    numbers, off, name = lane.tolist(), aside.tolist(), deck_words(deck.id)
    for index in np.argsort(-x, kind="stable").tolist():
        at, number, frame = units[index], numbers[index], frames[index]
        if off[index]:
            place, side = None, "port" if off[index] > 0 else "starboard"
            where = f"{abs(off[index]):.1f} m to {side} of lane {number}"
        else:
            place = filled[number] = filled[number] + 1
            where = f"lane {number}, {_ordinal(place)} from forward"
        nose = f"nose {'forward' if at.facing == 'fore' else 'aft'}" + ("" if frame is None else f" at frame {frame}")
        if abs(at.heading) >= 2:
            nose += f", turned {abs(at.heading):.0f}° {'left' if at.heading > 0 else 'right'}"
        found[at.booking, at.unit] = Position(number, place, frame, f"{name}, {where}, {nose}")
    return found


def _files(deck: Deck, x: Array, y: Array, length: Array, slot_width: Array) -> Array:
    """Each unit's lane where none are painted.

    A line of units is one lane further than any that is abreast of it to port, and floor left empty between counts
    in lanes of its own width. So lanes may differ fore and aft, and two units of one lane are never abreast.
    """
    lines, lane = _lines(y), np.zeros(len(y), dtype=int)
    port_side = max(corner[1] for corner in deck.outline)
    edge = np.zeros(len(y))
    for line in lines:
        centre, pitch, done = y[line].mean(), slot_width[line].max(), np.flatnonzero(lane)
        abreast = done[(abs(x[done, None] - x[line]) < (length[done, None] + length[line]) / 2).any(axis=1)]
        beside, last, empty_to = 0, 0, port_side
        if len(abreast):
            nearest = abreast[np.argmin(edge[abreast])]
            beside, last, empty_to = lane[abreast].max(), lane[nearest], edge[nearest]
        empty = int(max(empty_to - centre - pitch / 2 + LINE, 0) // pitch)
        lane[line], edge[line] = max(beside, last + empty) + 1, centre - pitch / 2
    return lane


def _lines(y: Array) -> list[Array]:
    """The units on each centre line, from port. The fullest lines are taken first, so that a stray cannot split one."""
    rest, lines = np.argsort(y, kind="stable"), []
    while len(rest):
        ends = np.searchsorted(y[rest], y[rest] + LINE, side="right")
        start = np.argmax(ends - np.arange(len(rest)))
        lines.append(rest[start : ends[start]])
        rest = np.concatenate([rest[:start], rest[ends[start] :]])
    return sorted(lines, key=lambda line: -y[line[0]])


def _ordinal(number: int) -> str:
    if number <= len(_ORDINALS):
        return _ORDINALS[number - 1]
    return f"{number}{'th' if number % 100 in (11, 12, 13) else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
