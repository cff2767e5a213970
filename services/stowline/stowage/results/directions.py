"""The lists as the crew gets them: each move with its position, its metres astern, and its way in a driver's words."""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any, Literal, NamedTuple

import numpy as np

from stowline.domain.jobs import JobKind
from stowline.domain.plan import Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.work import CallWork, Move, Stretch, TurningPoint, WorkList
from stowline.stowage.checker import with_positions, without_cleared
from stowline.stowage.checker.positions import deck_words, frame_numbers
from stowline.stowage.work.reversing import AWKWARD, STANDSTILL, Astern, runs
from stowline.stowage.work.steps import KINDS

WORTH_SAYING = 0.5
"""Metres. A driver is not told of a shorter run."""


def described(ship: Ship, voyage: Voyage, plan: Plan, work: list[CallWork]) -> list[CallWork]:
    directions = Directions(ship)

    def filled(kind: JobKind, listed: WorkList) -> WorkList:
        moves = [move.model_copy(update=directions.fields(kind, move)) for move in listed.moves]
        if not (steered := [move for move in moves if move.astern is not None]):
            return listed
        astern, awkward = sum(move.astern or 0 for move in steered), sum(bool(move.awkward) for move in steered)
        return listed.model_copy(update={"moves": moves, "astern": round(astern, 1), "awkward": awkward})

    return [
        call.model_copy(update={kind: filled(kind, getattr(call, kind)) for kind in KINDS})
        for call in with_positions(ship, voyage, plan, without_cleared(voyage, work))
    ]


class _Part(NamedTuple):
    """Of the way across one deck: a run in one gear, or the middle of a turn."""

    what: Literal["ahead", "astern", "turn"]
    metres: float
    where: str
    """Where it begins: "at frame 52"."""
    turn: TurningPoint | None = None


class Directions:
    def __init__(self, ship: Ship) -> None:
        self._ship, self._astern = ship, Astern(ship)
        self._known: dict[tuple[JobKind, int], tuple[bool, list[_Part], Stretch]] = {}
        self._frames: dict[int, list[int]] = {}
        """For each 50 m of the ship, the frame at each decimetre."""

    def fields(self, kind: JobKind, move: Move) -> dict[str, Any]:
        """Of a move that has its lane. One that slides has none."""
        if not move.is_steered:
            return {}
        metres = self._astern.metres(kind, move)
        route = move.route if kind == "load" else move.route[::-1]
        turns = [part.turn for stretch in route for part in self._crossing(kind, stretch)[1] if part.turn]
        words = self._loading(move) if kind == "load" else self._discharging(move)
        return {"astern": round(metres, 1), "awkward": metres > AWKWARD, "turns": turns or None, "directions": words}

    def _loading(self, move: Move) -> str:
        said: list[str] = []
        for stretch in move.route:
            is_ahead, parts, _ = self._crossing("load", stretch)
            first = "Drive in forwards" if is_ahead else "Back aboard"
            said.append(_on_ramp(stretch.ramp, stretch.deck, is_ahead) if said else first)
            is_ahead = _across(said, parts, is_ahead)
        lane = f"into lane {move.lane}" if move.lane and move.place else "to your place"
        if is_ahead and not said[-1].endswith("forwards"):
            said.append("Drive forwards")
        is_run = said[-1].endswith(" m") or said[-1] == "Drive forwards"
        said[-1] += f" {lane}" if is_run else f", {lane}"
        return ". ".join(said) + "."

    def _discharging(self, move: Move) -> str:
        said: list[str] = []
        gear: bool | None = None
        for stretch, below in pairwise([*move.route[::-1], None]):
            assert stretch is not None
            is_ahead, parts, _ = self._crossing("discharge", stretch)
            _across(said, parts, gear)
            last = "Drive off forwards" if is_ahead else "Back off the ship"
            said.append(_on_ramp(stretch.ramp, below.deck, is_ahead) if below else last)
            gear = is_ahead
        return ". ".join(said) + "."

    def _crossing(self, kind: JobKind, stretch: Stretch) -> tuple[bool, list[_Part], Stretch]:
        """Whether its ramp is taken forwards, and the parts of its way in the order in which they are driven."""
        if (known := self._known.get((kind, id(stretch)))) is None:
            (ramp, *steps), poses = runs(self._ship, stretch), stretch.poses
            if kind == "discharge":
                ramp, steps, poses = -ramp, [-step for step in steps[::-1]], poses[::-1]
            known = self._known[kind, id(stretch)] = ramp > 0, self._parts(stretch.deck, steps, poses), stretch
        return known

    def _parts(self, deck: str, steps: list[float], poses: list[tuple[float, float, float]]) -> list[_Part]:
        parts: list[_Part] = []
        nose, driven = math.cos(math.radians(poses[0][2])), 0.0
        for step, ((x, y, _), (_, _, heading)) in zip(steps, pairwise(poses), strict=True):
            what: Literal["ahead", "astern"] = "ahead" if step > 0 else "astern"
            if nose * math.cos(math.radians(heading)) < -0.01:
                turn = TurningPoint.model_construct(deck=deck, x=round(x, 2), y=round(y, 2), frame=self._frame(x))
                parts.append(_Part("turn", step, self._where(x, driven), turn))
                nose = -nose
            if parts and parts[-1].what == what:
                parts[-1] = parts[-1]._replace(metres=parts[-1].metres + abs(step))
            elif abs(step) > STANDSTILL:
                parts.append(_Part(what, abs(step), self._where(x, driven)))
            driven += abs(step)
        return [part for part in parts if part.turn or part.metres >= WORTH_SAYING]

    def _where(self, x: float, driven: float) -> str:
        return f"after {driven:.0f} m" if (frame := self._frame(x)) is None else f"at frame {frame}"

    def _frame(self, x: float) -> int | None:
        if not self._ship.frames:
            return None
        block, decimetre = divmod(round(10 * x), 500)
        if block not in self._frames:
            numbers = frame_numbers(self._ship, 50 * block + np.arange(500) / 10)
            self._frames[block] = np.rint(numbers).astype(int).tolist()
        return self._frames[block][decimetre]


def _on_ramp(ramp: str, deck: str, is_ahead: bool) -> str:
    name = ramp if "ramp" in ramp.lower() else f"ramp {ramp}"
    return f"{'Take' if is_ahead else 'Back along'} {name} to {deck_words(deck)}"


def _across(said: list[str], parts: list[_Part], is_ahead: bool | None) -> bool:
    """Add the sentences for one deck. `is_ahead` is the gear that it comes in, and None from its place."""
    turned = False
    for index, (what, metres, where, _) in enumerate(parts):
        if what == "turn":
            said.append(f"Turn round {'backwards ' * (metres < 0)}{where}")
        elif what == "astern":
            far = f"{max(metres, 1):.0f} m"
            if turned:
                said[-1] += f", and back {far}"
            else:
                going_on = "Back another" if is_ahead is False else "Back"
                said.append(f"Stop {where}, and back {far}" if is_ahead else f"{going_on} {far}")
        elif not is_ahead and any(later.what != "turn" for later in parts[index + 1 :]):
            said.append("Drive forwards")
        # The rest of a turn's own arc does not part it from the run astern that follows.
        turned = what == "turn" or (turned and what == "ahead" and metres < AWKWARD)
        is_ahead = metres > 0 if what == "turn" else what == "ahead"
    return bool(is_ahead)
