"""Draught, trim, heel and GM by the ship's own tables, on departure and on arrival."""

from __future__ import annotations

import numpy as np

from stowline.domain.plan import Condition
from stowline.stowage.checker.case import Case, about, culprit
from stowline.stowage.checker.shapes import Array
from stowline.stowage.hydrostatics import Breach, Hull, Mass, State

WORDS = {
    ("gm", -1): ("GM, corrected for free surfaces, is {:.3f} m; the least is {:.3f} m", "Move {} lower, or ashore"),
    ("heel", 1): ("heel is {:.2f} degrees to port; the limit is {:g}", "Move {} to starboard, or ashore"),
    ("heel", -1): ("heel is {:.2f} degrees to starboard; the limit is {:g}", "Move {} to port, or ashore"),
    ("trim", 1): ("trim is {:.2f} m by the stern; the limit is {:.2f} m", "Move {} forward, or ashore"),
    ("trim", -1): ("trim is {:.2f} m by the head; the limit is {:.2f} m", "Move {} aft, or ashore"),
    ("draught", 1): ("the deeper end draws {:.3f} m; the limit is {:g} m", "Land {}"),
    ("displacement", 1): ("displacement is {:,.1f} t, and the hydrostatics end at {:,g} t", "Land {}"),
    ("displacement", -1): ("displacement is {:,.1f} t, and the hydrostatics start at {:,g} t", ""),
}


class Afloat:
    """One leg of a ship that has hydrostatics."""

    def __init__(self, case: Case, hull: Hull, leg: int) -> None:
        self.case, self.hull, self.leg, self.units = case, hull, leg, case.legs[leg]
        self.states = hull.states(case.voyage, leg)
        ship, units, levels = case.ship, self.units, case.levels(leg)
        arms = [np.ones(len(units)), units.centre_of_gravity, units.y, units.floor + units.vcg]
        self.moments = np.stack(arms, axis=1) * units.weight[:, None]
        self.panels = Mass(
            z=sum(p.weight * ship.floor(deck, levels.get(p.id)) for deck in ship.decks for p in deck.panels)
        )
        self.ballast = hull.ballast({name: t for name, t in case.plan.legs[leg].ballast.items() if name in hull.tanks})
        self.load = self._cargo(slice(None)) + self.ballast

    def conditions(self) -> dict[str, Condition | None]:
        return {state.name: self.hull.condition(state, self.load) for state in self.states}

    def judge(self) -> None:
        aboard = self._cargo(self.units.aboard)
        # Cargo aboard is to blame only if the plan's ballast is not.
        unsound = any(self.hull.breaches(state, aboard) for state in self.states)
        for state in self.states:
            when = f"On {state.name} {'from' if state.name == 'departure' else 'at'} {state.call}"
            for breach in self.hull.breaches(state, self.load):
                shares = self._shares(state, breach)
                if unsound and self._has(state, aboard + self.ballast, breach):
                    remedy, named = self._remedy(state, breach, shares)
                else:
                    remedy, named = None, culprit(self.units, shares)
                detail = f"{when}, {WORDS[breach[:2]][0].format(breach.value, breach.limit)}"
                more = about(self.units, named) | {"call": state.call, "value": breach.value, "limit": breach.limit}
                self.case.breach(remedy, breach.code, self.leg, detail, **more)
            now, stiffest = self.hull.condition(state, self.load), self.case.ship.stability.max_gm
            if now and now.gm > stiffest:
                detail = f"{when}, GM by the tables is {now.gm:.2f} m, and above {stiffest:.2f} m she rolls too fast"
                self.case.warn("gm", self.leg, detail, call=state.call, value=now.gm, limit=stiffest)

    def _cargo(self, which: Array | slice) -> Mass:
        return Mass(*self.moments[which].sum(axis=0).tolist()) + self.panels

    def _has(self, state: State, load: Mass, breach: Breach) -> bool:
        return any(other[:2] == breach[:2] for other in self.hull.breaches(state, load))

    def _shares(self, state: State, breach: Breach) -> Array:
        """How much each unit adds to the breach."""
        weight, x, y, z = self.moments.T
        total = state.mass + self.load
        shares = {"gm": weight * total.z / total.weight - z, "heel": y, "trim": weight * total.x / total.weight - x}
        return shares.get(breach.code, weight) * breach.side

    def _remedy(self, state: State, breach: Breach, shares: Array) -> tuple[str, int | None]:
        worst = np.flatnonzero(self.units.aboard & (shares > 0))
        worst = worst[np.argsort(-shares[worst], kind="stable")]
        for count, landed in enumerate(np.cumsum(-self.moments[worst], axis=0).tolist(), 1):
            if not self._has(state, self.load + Mass(*landed), breach):
                return WORDS[breach[:2]][1].format(self.units.names(worst[:count])), worst[0]
        if breach.code == "displacement":
            return "Extend the hydrostatics to this displacement: they are never extrapolated", None
        return "Landing cargo does not mend this. Check the supplies, the ballast tanks and the limits", None


def ballast_tanks(case: Case, leg: int) -> None:
    tanks = {tank.id: tank.capacity for tank in case.ship.tanks if tank.ballast}
    for name, tonnes in case.plan.legs[leg].ballast.items():
        if name not in tanks:
            case.fault("ballast", leg, f"The ship has no ballast tank {name!r}")
        elif not 0 <= tonnes <= tanks[name] + 1e-6:
            detail = f"Tank {name} is given {tonnes:g} t, and holds 0 to {tanks[name]:g} t"
            case.fault("ballast", leg, detail, value=tonnes, limit=tanks[name])
