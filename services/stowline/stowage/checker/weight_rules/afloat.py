"""Draught, trim, heel, GM and hull strength by the ship's own tables, on departure and on arrival."""

from __future__ import annotations

from typing import Any

import numpy as np

from stowline.domain.plan import Condition, Stability, Station
from stowline.stowage.checker.case import Case, about, culprit
from stowline.stowage.checker.shapes import Array
from stowline.stowage.checker.weight_rules.mistyped import mistyped_rows
from stowline.stowage.checker.weight_rules.tanks import ballast_warning, supplies
from stowline.stowage.girder import aft_of
from stowline.stowage.hydrostatics import HOGGING, NEAR_TARGET, SAGGING, SHEAR, TOLERANCE, Breach, Hull, Mass, State

SHEARS = ("the shear force is {:,.1f} t; the limit is {:,g} t", "Spread {} along the ship, or land them")
WORDS = {
    ("gm", -1): ("GM, corrected for free surfaces, is {:.3f} m; the least is {:.3f} m", "Move {} lower, or ashore"),
    ("heel", 1): ("heel is {:.2f} degrees to port; the limit is {:g}", "Move {} to starboard, or ashore"),
    ("heel", -1): ("heel is {:.2f} degrees to starboard; the limit is {:g}", "Move {} to port, or ashore"),
    ("trim", 1): ("trim is {:.2f} m by the stern; the limit is {:.2f} m", "Move {} forward, or ashore"),
    ("trim", -1): ("trim is {:.2f} m by the head; the limit is {:.2f} m", "Move {} aft, or ashore"),
    ("draught", 1): ("the deeper end draws {:.3f} m; the limit is {:g} m", "Land {}"),
    ("displacement", 1): ("displacement is {:,.1f} t, and the hydrostatics end at {:,g} t", "Land {}"),
    ("displacement", -1): ("displacement is {:,.1f} t, and the hydrostatics start at {:,g} t", ""),
    ("strength", HOGGING): ("she hogs by {:,.0f} t m; the limit is {:,.0f} t m", "Move {} towards there, or ashore"),
    ("strength", SAGGING): ("she sags by {:,.0f} t m; the limit is {:,.0f} t m", "Move {} towards an end, or ashore"),
    ("strength", SHEAR): SHEARS,
    ("strength", -SHEAR): SHEARS,
}
STIFFER = 0.005
"""Metres of GM, since the planner knows her tables exactly only at one displacement."""
NAMES = {"gm": "the least GM", "displacement": "the end of the hydrostatics"}


def true_conditions(case: Case, figures: list[Stability]) -> list[Stability]:
    """Judge the legs that are not over, and give every leg its conditions and the lesser of their GMs."""
    hull = Hull(case.ship, curves=True)
    for odd in case.layout.remembered(("mistyped",), [], lambda: mistyped_rows(case.ship)):
        leg_ahead, remedy = min(case.under_way, len(figures) - 1), "Check that row against her stability booklet."
        case.warn("hydrostatics", leg_ahead, odd.text, value=odd.value, limit=odd.expected, suggestion=remedy)
    legs = [Afloat(case, hull, leg) for leg in range(len(figures))]
    for leg in legs[case.under_way :]:
        leg.judge()
    return [_with_conditions(simple, *leg.conditions()) for simple, leg in zip(figures, legs, strict=True)]


def _with_conditions(simple: Stability, departure: Condition | None, arrival: Condition | None) -> Stability:
    """Outside her tables she has no GM that can be stated."""
    least = min(departure, arrival, key=lambda now: now.gm) if departure and arrival else None
    found = {"gm": least and least.gm, "vcg": least and least.vcg, "departure": departure, "arrival": arrival}
    return simple.model_copy(update=found)


class Afloat:
    """One leg of a ship that has hydrostatics."""

    def __init__(self, case: Case, hull: Hull, leg: int) -> None:
        self.case, self.hull, self.leg, self.units = case, hull, leg, case.legs[leg]
        self.states = hull.states(case.voyage, leg)
        ship, units, levels = case.ship, self.units, case.levels(leg)
        arms = [np.ones(len(units)), units.centre_of_gravity, units.y, units.floor + units.vcg]
        self.moments = np.stack(arms, axis=1) * units.weight[:, None]
        stations = hull.girder.stations if hull.girder else np.zeros(0)
        self.aft = aft_of(stations, units.centre_of_gravity, units.length) * units.weight[:, None, None]
        self.panels = Mass(
            z=sum(p.weight * ship.floor(deck, levels.get(p.id)) for deck in ship.decks for p in deck.panels)
        )
        self.ballast = hull.ballast({name: t for name, t in case.ballast(leg).items() if name in hull.tanks})
        self.dry = self.cargo(slice(None)) + self.panels
        self.load = self.dry + self.ballast

    def cargo(self, which: Array | slice) -> Mass:
        weight, x, y, z = self.moments[which].sum(axis=0).tolist()
        return Mass(weight, x, y, z, aft=self.aft[which].sum(axis=0) if self.hull.girder else 0.0)

    def conditions(self) -> list[Condition | None]:
        found = [self.hull.condition(state, self.load) for state in self.states]
        for state, now in zip(self.states, found, strict=True):
            if now and (points := self.hull.strength(state, self.load)):
                now.strength = [point for point in points if point.max_shear is not None]
                now.curves = sorted({(point.x, point.shear, point.moment) for point in points})
        return found

    def judge(self) -> None:
        aboard = self.cargo(self.units.aboard) + self.panels
        # Cargo aboard is to blame only if the plan's ballast is not. Once she has sailed, both are facts.
        unsound = self.leg < self.case.sailed or any(self.hull.breaches(state, aboard) for state in self.states)
        for state in self.states:
            already = self._kinds(state, aboard + self.ballast) if unsound else set()
            # Neighbouring stations break together, so only the worst is reported.
            by_size = sorted(self.hull.breaches(state, self.load), key=lambda b: b.station is not None and b.size)
            for breach in {(b.code, b.side, b.kind in already): b for b in by_size}.values():
                self._report(state, breach, aboard=breach.kind in already)
            self._too_stiff(state, aboard)
        self._off_upright()
        supplies(self.case, self.leg)
        ballast_warning(self.case, self.leg, self._kept_by_ballast())

    def _too_stiff(self, state: State, aboard: Mass) -> None:
        """It is the plan's fault only where the cargo that is still to load makes her so, or makes it worse."""
        now, stiffest = self.hull.condition(state, self.load), self.case.ship.stability.max_gm
        if now is None or now.gm <= stiffest + STIFFER:
            return
        detail = f"{_when(state)}, GM is {now.gm:.2f} m, and above {stiffest:.2f} m she rolls too fast"
        figures: dict[str, Any] = {"call": state.call, "value": now.gm, "limit": stiffest}
        named = culprit(self.units, self.shares(state, Breach("gm", 1, now.gm, stiffest)))
        if named is not None and state.gm(self.dry) > max(stiffest, state.gm(aboard)) + STIFFER:
            self.case.fault("gm", self.leg, detail, **about(self.units, named), **figures)
        else:
            self.case.warn("gm", self.leg, detail, **figures)

    def _off_upright(self) -> None:
        state, limits = max(self.states, key=lambda s: self.hull.off_upright(s, self.load)), self.case.ship.stability
        now = self.hull.condition(state, self.load)
        if now and now.gm > 0 and limits.target_heel + 5 * NEAR_TARGET < abs(now.heel) <= limits.max_heel + TOLERANCE:
            heel = f"{abs(now.heel):.2f} degrees to {'port' if now.heel > 0 else 'starboard'}"
            detail = f"{_when(state)}, she heels {heel}; the aim is {limits.target_heel:g} or less"
            figures: dict[str, Any] = {"call": state.call, "value": abs(now.heel), "limit": limits.target_heel}
            self.case.warn("target_heel", self.leg, detail, **figures)

    def limit_name(self, limit: Breach) -> str:
        if limit.station is None:
            return NAMES.get(limit.code, f"the limit on {limit.code}")
        force = {HOGGING: "hogging", SAGGING: "sagging"}.get(limit.side, "shear")
        return f"the {force} limit at x {self._x(limit):g}"

    def shares(self, state: State, breach: Breach) -> Array:
        """How much each unit adds to the breach."""
        weight, x, y, z = self.moments.T
        total = state.mass + self.load
        if breach.station is not None:
            at = int(abs(breach.side) != SHEAR), breach.station
            per_tonne, per_moment = self.hull.buoyancy_slopes(state.table, total)
            return (self.aft[:, at[0], at[1]] - weight * per_tonne[at] - x * per_moment[at]) * np.sign(breach.side)
        shares = {"gm": weight * total.z / total.weight - z, "heel": y, "trim": weight * total.x / total.weight - x}
        return shares.get(breach.code, weight) * breach.side

    def _report(self, state: State, breach: Breach, *, aboard: bool) -> None:
        shares = self.shares(state, breach)
        remedy, named = self._remedy(state, breach, shares) if aboard else (None, culprit(self.units, shares))
        where = "" if breach.station is None else f"at x {self._x(breach):g} "
        detail = f"{_when(state)}, {where}{WORDS[breach[:2]][0].format(breach.value, breach.limit)}"
        more = about(self.units, named) | {"call": state.call, "value": breach.value, "limit": breach.limit}
        self.case.breach(remedy, breach.code, self.leg, detail, **more)

    def _x(self, breach: Breach) -> float:
        return float(self.hull.girder.stations[breach.station]) if self.hull.girder else 0.0

    def _kinds(self, state: State, load: Mass) -> set[tuple[str, int, int | None]]:
        return {breach.kind for breach in self.hull.breaches(state, load)}

    def _kept_by_ballast(self) -> list[str]:
        dry = [b for state in self.states for b in self.hull.breaches(state, self.dry)] if self.ballast.weight else []
        anyway = {kind for state in self.states for kind in self._kinds(state, self.load)} if dry else set()
        return list({breach[:2]: self.limit_name(breach) for breach in dry if breach.kind not in anyway}.values())

    def _remedy(self, state: State, breach: Breach, shares: Array) -> tuple[str, int | None]:
        worst = np.flatnonzero(self.units.aboard & (shares > 0))
        worst = worst[np.argsort(-shares[worst], kind="stable")]
        load = self.load
        for count in range(1, len(worst) + 1):
            load += self.cargo(worst[count - 1 : count]) * -1
            if breach.kind not in self._kinds(state, load):
                return WORDS[breach[:2]][1].format(self.units.names(worst[:count])), worst[0]
        if breach.code == "displacement":
            return "Extend the hydrostatics to this displacement: they are never extrapolated", None
        return "Landing cargo does not mend this. Check the supplies, the ballast tanks and the limits", None


def stated_strength(case: Case, leg: int, name: str, stated: list[Station], true: list[Station]) -> None:
    """The figures that a plan gives for its stations are the true ones."""
    if [station.x for station in stated] != [station.x for station in true]:
        case.fault("figures", leg, f"stability.{name} does not have the stations of the ship's strength.limits")
        return
    for given, right in zip(stated, true, strict=True):
        for force, most in (
            ("shear", right.max_shear),
            ("moment", min(right.max_hogging or 0, right.max_sagging or 0)),
        ):
            said, found = getattr(given, force), getattr(right, force)
            if abs(said - found) > min(max((most or 0) / 1000, 0.5), 0.5 + abs(found) / 100):
                detail = f"stability.{name} gives a {force} of {said:g} at x {right.x:g}, and it is {found:g}"
                case.fault("figures", leg, detail, value=said, limit=found)


def _when(state: State) -> str:
    return f"On {state.name} {'from' if state.name == 'departure' else 'at'} {state.call}"
