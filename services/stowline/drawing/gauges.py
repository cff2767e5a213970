"""A leg's figures beside their limits, for the board and for paper."""

from __future__ import annotations

from dataclasses import dataclass

from stowline.domain.plan import Condition, Leg, Stability
from stowline.domain.ship import Ship
from stowline.drawing.decks import deck_name, top_down


@dataclass(frozen=True, slots=True)
class Gauge:
    """`value` is sound from `low` to `high`. With neither, it is only for information."""

    name: str
    value: float
    shown: str
    limit: str = ""
    low: float | None = None
    high: float | None = None

    @property
    def sound(self) -> bool:
        return (self.low is None or self.value >= self.low - 1e-3) and (
            self.high is None or self.value <= self.high + 1e-3
        )


def gauges(ship: Ship, leg: Leg) -> dict[str, list[Gauge]]:
    """By heading. A heading with nothing under it is left out."""
    groups = {"Stability": _stability(ship, leg)}
    if leg.stability:
        groups |= {"On departure": _afloat(ship, leg.stability.departure)}
        groups |= {"On arrival": _afloat(ship, leg.stability.arrival)}
    groups |= {"Ballast": _ballast(ship, leg), "Weights": _weights(ship, leg)}
    return {heading: group for heading, group in groups.items() if group}


def _stability(ship: Ship, leg: Leg) -> list[Gauge]:
    found, limits = leg.stability, ship.stability
    if not found or found.roll_moment is None or found.trim_moment is None:
        return []
    return [
        *_gm(ship, found),
        _two_sided("Roll moment", -found.roll_moment, limits.max_roll_moment, ",.0f", " t·m", "stbd", "port"),
        _two_sided("Trim moment", found.trim_moment, limits.max_trim_moment, ",.0f", " t·m", "fore", "aft"),
    ]


def _gm(ship: Ship, found: Stability) -> list[Gauge]:
    """The leg's one GM. A plan of an earlier release has a `gm` that counts no tanks, so the conditions come first."""
    limits = ship.stability
    if found.departure and found.arrival:
        when, state = min(("departure", found.departure), ("arrival", found.arrival), key=lambda end: end[1].gm)
        return [Gauge("GM", state.gm, f"{state.gm:.2f} m", f"min {state.min_gm:.2f}, {when}", low=state.min_gm)]
    if found.gm is None or ship.hydrostatics:
        return []
    window = f"{limits.min_gm:.2f} to {limits.max_gm:.2f}"
    return [Gauge("GM", found.gm, f"{found.gm:.2f} m", window, limits.min_gm, limits.max_gm)]


def _two_sided(name: str, value: float, most: float, form: str, unit: str, plus: str, minus: str) -> Gauge:
    """Starboard and ahead count as positive, so that a bar grows to the side that one expects."""
    size = format(abs(value), form)
    side = f" {plus if value > 0 else minus}" if size.strip("0.") else ""
    return Gauge(name, value, f"{size}{unit}{side}", f"max {most:{form}}", -most, most)


def _afloat(ship: Ship, state: Condition | None) -> list[Gauge]:
    if state is None:
        return []
    most = state.max_draught
    limit = "" if most is None else f"max {most:.2f}"
    density = state.water_density or ship.water_density
    return [
        *[Gauge("Water density", density, f"{density:.3f} t/m³")] * (density != ship.water_density),
        Gauge("Displacement", state.displacement, f"{state.displacement:,.0f} t"),
        Gauge("Draught aft", state.draught_aft, f"{state.draught_aft:.2f} m", limit, high=most),
        Gauge("Draught fore", state.draught_fore, f"{state.draught_fore:.2f} m", limit, high=most),
        _two_sided("Trim", -state.trim, state.max_trim, ".2f", " m", "by the head", "by the stern"),
        _two_sided("Heel", -state.heel, state.max_heel, ".1f", "°", "stbd", "port"),
        Gauge("GM", state.gm, f"{state.gm:.2f} m", f"min {state.min_gm:.2f}", low=state.min_gm),
    ]


def _tonnes(name: str, value: float, most: float) -> Gauge:
    return Gauge(name, value, f"{value:,.0f} t", f"max {most:,.0f}", high=most)


def _ballast(ship: Ship, leg: Leg) -> list[Gauge]:
    tanks = [tank for tank in ship.tanks if tank.ballast]
    filled = [_tonnes(tank.id, leg.ballast[tank.id], tank.capacity) for tank in tanks if leg.ballast.get(tank.id)]
    return [_tonnes("All tanks", sum(leg.ballast.values()), sum(t.capacity for t in tanks)), *filled] if tanks else []


def _weights(ship: Ship, leg: Leg) -> list[Gauge]:
    weights = {use.deck: use.weight for use in leg.decks}
    decks = [_tonnes(deck_name(deck.id), weights.get(deck.id, 0), deck.max_weight) for deck in top_down(ship)]
    return [_tonnes("All cargo", sum(weights.values()), ship.max_cargo_weight), *decks] if weights else []
