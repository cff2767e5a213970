"""A plan's lists as they are kept: the routes that the search found, and what reports have made of them since.

A car carrier's routes are megabytes, so they are stored once, and each later plan stores only its differences.
"""

from __future__ import annotations

import threading
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import blake2b
from typing import Any

from pydantic_core import from_json, to_json

from stowline.domain.base import Model, UnitKey
from stowline.domain.plan import Finding, Leg
from stowline.domain.ship import Ship
from stowline.domain.voyage import Cargo
from stowline.domain.work import CallWork, Move, PackedWork, Stretch, WorkList
from stowline.stowage.work.fitting import fitted
from stowline.stowage.work.steps import KINDS, Step, steps_of, with_steps
from stowline.stowage.work.waits import Waits

KEPT_STEPS = 5_000
"""A few ferries' worth, or about 15 MB. A larger ship's routes are kept alone."""
_kept: dict[str, Routes] = {}
_keeping = threading.Lock()
_MOVE = "booking", "unit", "reference", "deck", "x", "y", "facing", "ramp", "metres", "shifted"


class Origin(Model):
    """The voyage and the plan that some routes were found for."""

    basis: str
    """A digest of the ship, and of all of the voyage that reports at the next call do not change."""
    legs: list[Leg]
    """The open ones, with only their placements and shifts. These are the marks."""
    taken: list[UnitKey]
    off: list[UnitKey]
    back: list[UnitKey]
    """`taken`, `off` and `back` have the units whose jobs were done or started, and so are not in the lists."""
    faulted: list[UnitKey]
    """Units aboard whose ways the checker faulted, through no doing of the plan."""
    waits: Waits | None = None
    """Of the next call, if it is directed."""


@dataclass(frozen=True, eq=False)
class Routes:
    origin: Origin
    calls: list[CallWork]
    memo: dict[str, Any] = field(default_factory=dict)
    """For what follows from the routes alone, and is slow to work out."""

    @cached_property
    def steps(self) -> list[list[Step]]:
        return [steps_of(call) for call in self.calls]

    @cached_property
    def steps_of_mark(self) -> dict[UnitKey, list[tuple[int, int]]]:
        """Each as the index of a call here, and of a step there."""
        found: dict[UnitKey, list[tuple[int, int]]] = {}
        for call, steps in enumerate(self.steps):
            for n, (_, move, _) in enumerate(steps):
                if move:
                    found.setdefault((move.booking, move.unit), []).append((call, n))
        return found

    @cached_property
    def packed(self) -> bytes:
        numbers: dict[int, int] = {}
        stretches: list[tuple[Any, ...]] = []

        def row(move: Move) -> list[Any]:
            for stretch in move.route:
                if numbers.setdefault(id(stretch), len(numbers)) == len(stretches):
                    stretches.append(
                        (stretch.deck, stretch.ramp, stretch.poses, [] if stretch.poses else stretch.points)
                    )
            return [[numbers[id(stretch)] for stretch in move.route], *map(vars(move).get, _MOVE)]

        moves = [[list(map(row, getattr(call, kind).moves)) for kind in KINDS] for call in self.calls]
        calls = [
            call.model_dump(mode="json", exclude={"discharge": {"moves"}, "load": {"moves"}}) for call in self.calls
        ]
        parts = {"origin": self.origin.to_data(), "calls": calls, "moves": moves, "stretches": stretches}
        return zlib.compress(to_json(parts), 1)

    @cached_property
    def digest(self) -> str:
        return digest(self.packed)

    @classmethod
    def unpack(cls, packed: bytes) -> Routes:
        parts = from_json(zlib.decompress(packed))
        stretches = [
            Stretch(deck=deck, ramp=ramp, poses=poses, points=points or [pose[:2] for pose in poses])
            for deck, ramp, poses, points in parts["stretches"]
        ]
        calls = [CallWork.model_validate(call) for call in parts["calls"]]
        for call, lists in zip(calls, parts["moves"], strict=True):
            for kind, rows in zip(KINDS, lists, strict=True):
                listed: WorkList = getattr(call, kind)
                listed.moves = [
                    Move(route=[stretches[n] for n in route], **dict(zip(_MOVE, fields, strict=True)))
                    for route, *fields in rows
                ]
        routes = cls(Origin.model_validate(parts["origin"]), calls)
        vars(routes)["packed"] = packed
        return routes


class Progressed(Model):
    """What a plan has made of its routes. A mark goes by the unit that its routes were found for."""

    orders: list[list[int]]
    """For each call, its steps in the order of the lists. The next call has only those that are not started."""
    takers: list[tuple[UnitKey, UnitKey | None]] = []
    """The marks that another unit has now, or none."""
    given_up: list[UnitKey] = []
    """Those of them that stay empty, since a unit that is aboard stands in their slots."""
    refound: list[tuple[int, int, Move]] = []
    """A call, a step and its new move: for a unit that stands off its mark, or whose way such a unit has closed."""
    minutes: list[float | None]
    heel_warnings: list[Finding] = []
    standby: int = 0
    """The units in the yard that have no mark."""
    reports: str
    """A digest of the units' weights and no-shows."""


@dataclass(frozen=True)
class Work:
    routes: Routes
    progressed: Progressed

    def steps(self, ship: Ship, cargo: Mapping[str, Cargo], call: int) -> Iterator[tuple[int, Step]]:
        """Of a call's lists, each with its index in the routes, and as the unit that has its mark drives it."""
        for n in self.progressed.orders[call]:
            if step := self.step(ship, cargo, call, n):
                yield n, step

    def step(self, ship: Ship, cargo: Mapping[str, Cargo], call: int, n: int) -> Step | None:
        """None if no unit has its mark."""
        step = self.routes.steps[call][n]
        if step.move is None:
            return step
        mark = step.move.booking, step.move.unit
        if mark not in self.takers and (call, n) not in self.refound:
            return step
        if (unit := self.takers.get(mark, mark)) is None:
            return None
        move = self.refound.get((call, n), step.move)
        return Step(
            step.kind, move if move.key == unit else fitted(ship, move, cargo[move.booking], unit, cargo[unit[0]])
        )

    def call(self, ship: Ship, cargo: Mapping[str, Cargo], call: int) -> CallWork:
        listed = with_steps(self.routes.calls[call], (step for _, step in self.steps(ship, cargo, call)))
        listed.minutes = self.progressed.minutes[call]
        return listed

    def lists(self, ship: Ship, cargo: Mapping[str, Cargo]) -> list[CallWork]:
        return [self.call(ship, cargo, call) for call in range(len(self.routes.calls))]

    def pack(self) -> PackedWork:
        _keep(self.routes)
        return PackedWork(
            self.routes.digest, self.routes.packed, zlib.compress(self.progressed.model_dump_json().encode(), 1)
        )

    @classmethod
    def unpack(cls, packed: PackedWork) -> Work:
        routes = _keep(_kept.get(packed.digest) or Routes.unpack(packed.routes))
        return cls(routes, Progressed.model_validate_json(zlib.decompress(packed.progress)))

    @cached_property
    def takers(self) -> dict[UnitKey, UnitKey | None]:
        return dict(self.progressed.takers)

    @cached_property
    def refound(self) -> dict[tuple[int, int], Move]:
        return {(call, n): move for call, n, move in self.progressed.refound}


def digest(data: bytes) -> str:
    return blake2b(data, digest_size=16).hexdigest()


def _keep(routes: Routes) -> Routes:
    """The next report will want the same routes again, and they are slow to unpack."""
    with _keeping:
        _kept.pop(routes.digest, None)
        while sum(len(steps) for each in (routes, *_kept.values()) for steps in each.steps) > KEPT_STEPS and _kept:
            del _kept[next(iter(_kept))]
        return _kept.setdefault(routes.digest, routes)
