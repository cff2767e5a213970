"""Section 2.3: cargo that stays aboard keeps off the routes of cargo that moves."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

import numpy as np

from stowline.stowage.geometry.footprints import Table
from stowline.stowage.geometry.runs import Mask
from stowline.stowage.paper.routes import QUAY, Goal, Routes
from stowline.stowage.paper.scene import Mover, Scene, Standing
from stowline.stowage.paper.variables import Variables


@dataclass(slots=True)
class Traffic:
    """Units of one size that move at a call: stays on offer, and where those that are held stand."""

    mover: Mover
    stays: dict[Goal, list[int]] = field(default_factory=lambda: defaultdict(list))
    held: dict[Goal, None] = field(default_factory=dict)


def clear_routes(model: Variables) -> dict[int, float]:
    """Equation 7, once for each stretch of route and not for each cell. Returns the metres driven for each stay."""
    metres: dict[int, float] = defaultdict(float)
    problem = model.problem
    for call in range(problem.sailed, problem.legs + 1):
        # Units that are reported loaded are in the way of loading only.
        apart = model.held.reported_at(call).any() or model.stays.reported_at(call).any()
        for directions in [(False,), (True,)] if apart else [(False, True)]:
            Call(model, call, directions, metres).keep_clear()
    return metres


class Call:
    def __init__(self, model: Variables, call: int, loading: tuple[bool, ...], metres: dict[int, float]) -> None:
        self.model, self.call, self.loading, self.metres = model, call, loading, metres
        self.held = Standing(model.held, model.held_level, model.held.standing(call, loading=loading[0]))
        self.staying = model.stays.standing(call, loading=loading[0])
        self.traffic: dict[Hashable, Traffic] = {}
        self._of_lot: dict[tuple[int, float, int], Traffic] = {}

    def keep_clear(self) -> None:
        model = self.model
        self._add_offered()
        if (self.staying & model.live & ~model.in_start).any() or model.lowered:
            self._add_held()
        for traffic in self.traffic.values():
            self._route(traffic)

    def _route(self, traffic: Traffic) -> None:
        """Routes go round the start's own standing cargo where they can, so that the start stays feasible."""
        model = self.model
        in_start = self._standing(self.staying & model.in_start)
        scene = Scene(model, self.call, traffic.mover, [self.held, in_start])
        routes = scene.routes([*traffic.stays, *traffic.held], start_levels=True)
        self._gates(scene, routes, traffic, self.staying & ~model.in_start)
        rest = Traffic(traffic.mover)
        for goal, stays in traffic.stays.items():
            for stay in stays if goal not in routes.last else []:
                if model.in_start[stay]:
                    self._as_in_start(stay)
                else:
                    rest.stays[goal].append(stay)
        if rest.stays and (in_start.which.any() or (traffic.mover.level and model.lowered)):
            scene = Scene(model, self.call, traffic.mover, [self.held])
            routes = scene.routes(list(rest.stays), start_levels=False)
            self._gates(scene, routes, rest, self.staying)
        model.forbid([stay for goal, stays in rest.stays.items() if goal not in routes.last for stay in stays])

    def _gates(self, scene: Scene, routes: Routes, traffic: Traffic, blocking: Mask) -> None:
        """A gate is open if any route that is used passes it, and then nothing may stand on its stretch."""
        model, programme = self.model, self.model.programme
        blockers, panels = scene.in_the_way(routes, self._standing(blocking & model.live)), scene.panels_crossed(routes)
        used = _passed(routes, [goal for goal, stays in traffic.stays.items() if model.in_start[stays].any()])
        forced = _passed(routes, list(traffic.held))
        gate: dict[int, int | None] = {QUAY: None}
        for i, stretch in enumerate(routes.stretches):
            before = gate[i] = gate[stretch.before]
            stays = sorted(blockers[i] - blockers[stretch.before] if stretch.before != QUAY else blockers[i])
            lowered = sorted(panels[i] - panels[stretch.before] if stretch.before != QUAY else panels[i])
            if i in forced:
                model.forbid(stays)
                for panel in lowered:
                    programme.low[panel] = 1
            elif stays or lowered:
                gate[i] = opened = programme.variable(whole=False, start=i in used)
                for variable in lowered if before is None else [before, *lowered]:
                    programme.at_most({opened: 1.0, variable: -1.0}, 0)
                for terms in model.rivals(stays):
                    programme.at_most(terms | {opened: 1.0}, 1)
        for goal, stays in traffic.stays.items():
            for stay in stays if goal in routes.last else []:
                self.metres[stay] += routes.metres[goal]
                if (last := gate[routes.last[goal]]) is not None:
                    programme.at_most({model.taken[stay]: 1.0, last: -1.0}, 0)

    def _as_in_start(self, stay: int) -> None:
        """It has a way that no route follows. That way is sure to stay open if nothing new stands or is hoisted."""
        model = self.model
        if not model.stays.actual[stay]:
            new = model.any_of(np.flatnonzero(self.staying & ~model.in_start).tolist())
            model.programme.at_most(new | {model.taken[stay]: len(new)} if new else {}, len(new))
            for (_, level, leg), lowered in model.lowered.items():
                if level == model.level[stay] and leg in (self.call - 1, self.call) and model.programme.start[lowered]:
                    model.programme.at_most({model.taken[stay]: 1.0, lowered: -1.0}, 0)

    def _standing(self, which: Mask) -> Standing:
        return Standing(self.model.stays, self.model.level, which)

    def _moving(self, table: Table, levels: np.ndarray, among: Mask) -> Iterator[tuple[int, float, int]]:
        """Each unit that moves, its level, and the leg whose panels it drives on."""
        for loading in self.loading:
            for i in np.flatnonzero(table.moving(self.call, loading=loading) & among).tolist():
                yield i, float(levels[i]), self.call - (not loading) if levels[i] else 0

    def _traffic(self, table: Table, i: int, level: float, leg: int) -> Traffic:
        if (lot := (table.units[i].lot, level, leg)) not in self._of_lot:
            cargo = table.cargo(i)
            size = cargo.length, cargo.width, self.model.parking.passing(cargo)
            self._of_lot[lot] = self.traffic.setdefault((size, level, leg), Traffic(Mover(cargo, level, leg)))
        return self._of_lot[lot]

    def _add_offered(self) -> None:
        stays = self.model.stays
        for stay, level, leg in self._moving(stays, self.model.level, self.model.live):
            self._traffic(stays, stay, level, leg).stays[_goal(stays, stay)].append(stay)

    def _add_held(self) -> None:
        held = self.model.held
        for i, level, leg in self._moving(held, self.model.held_level, np.ones(len(held), dtype=bool)):
            self._traffic(held, i, level, leg).held[_goal(held, i)] = None


def _goal(table: Table, i: int) -> Goal:
    """A unit drives pointing ahead, so one that parks at an angle need only get to some point of its slot."""
    unit = table.units[i]
    if not unit.heading:
        return Goal(unit.deck, ((unit.x, unit.y),))
    cos, sin = math.cos(math.radians(unit.heading)), math.sin(math.radians(unit.heading))
    length, width = table.claimed(i)
    dx, dy = length / 2 - 0.01, width / 2 - 0.01
    offsets = [(u, v) for u in (-dx, 0, dx) for v in (-dy, dy)]
    return Goal(
        unit.deck, tuple((unit.x + u * cos - v * sin, round(unit.y + u * sin + v * cos, 3)) for u, v in offsets)
    )


def _passed(routes: Routes, goals: list[Goal]) -> set[int]:
    """The stretches on the way to any of the goals."""
    passed = {QUAY}
    for goal in goals:
        stretch = routes.last.get(goal, QUAY)
        while stretch not in passed:
            passed.add(stretch)
            stretch = routes.stretches[stretch].before
    return passed
