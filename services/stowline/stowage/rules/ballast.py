"""The cheapest ballast that keeps a ship within the limits of her own tables, and the pumping that it needs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from stowline.domain.hydrostatics import Tank
from stowline.domain.plan import Leg
from stowline.domain.tanks import Tonnes, ballast_before, ballast_sailed, pump_order, unconfirmed
from stowline.stowage.hydrostatics import NEAR_TARGET, PRESSED_UP, Hull, Mass, State
from stowline.stowage.linear import Programme
from stowline.stowage.problem import Problem
from stowline.stowage.rules.ballast_rows import Row, rows, upright_rows
from stowline.stowage.rules.totals import Totals, leg_totals

PIECES = 8
ROUNDS = 5
CLOSE = 0.1
"""Tonnes. The ballast is sought over PIECES of its range, then again with finer ones round the last answer."""
TONNES_PER_MILLIMETRE_OVER = 1e5
"""What a breach weighs against ballast, when no ballast keeps every limit."""
MARGIN_SHARE = 0.02
"""What falling short of the weight margin weighs against a breach of the same size."""
TONNES_PER_MOMENT_OFF = 1.0
"""What each t m beyond `target_heel` weighs, at each end of the leg. A tank near the centre line is not worth it."""
STRENGTH_IN_HAND = 5e-4
"""Of a strength row's `metre`, since the row is exact only at one trim."""
TONNES_IN_HAND = 0.005
"""In each tank. The officer's figures are rounded to 0.01 t, and a limit must hold after that too."""


@dataclass(frozen=True, slots=True)
class Pumping:
    """What a leg's ballast costs, by the tonne. The prices add up to about 1."""

    before: Tonnes = field(default_factory=dict)
    carry: float = 1.0
    pump: float = 0.0
    after: Tonnes | None = None
    """What the next leg needs, if there is one."""
    legs_after: int = 0
    fill: float = 1.0
    """The share of a tank's capacity that the water at the call can fill. Fresh water weighs less."""

    def most(self, tank: Tank) -> float:
        return min(max(self.fill * tank.capacity, self.before.get(tank.id, 0.0)), tank.capacity)

    def prices(self, tank: str) -> list[tuple[float, float, float]]:
        """Tonnes, and the price of each tonne above and below them. A surplus is pumped out later, or carried on."""
        found = [(0.0, self.carry, 0.0), (self.before.get(tank, 0.0), self.pump, self.pump)]
        if self.after is not None:
            found.append((self.after.get(tank, 0.0), min(self.pump, self.carry * self.legs_after), 0.99 * self.pump))
        return found

    def cost(self, ballast: Tonnes) -> float:
        return sum(
            max(above * (ballast.get(tank, 0) - tonnes), below * (tonnes - ballast.get(tank, 0)))
            for tank in self.before | ballast | (self.after or {})
            for tonnes, above, below in self.prices(tank)
        )


def pumping(problem: Problem, before: Tonnes) -> Pumping:
    """At equal cost, water is left where it is, and less is better than more."""
    carry, pump = problem.voyage.rules.ballast_cost, problem.voyage.rules.pump_price
    whole = carry + pump or 1.0
    return Pumping(before, carry / whole + 0.001, pump / whole + 0.002)


def ballast_for(
    problem: Problem, hull: Hull, leg: int, load: Totals, costs: Pumping, *, upright: bool = False
) -> tuple[Tonnes, bool]:
    """For a leg with this cargo, and whether it keeps the true limits. If none does, it is what breaks them least.

    With `upright` it also brings her within `target_heel`, as far as the limits and the weight margin allow.
    """
    cargo, states = load.mass(hull), hull.states(problem.voyage, leg)
    heavier: list[State] = []
    if margin := problem.voyage.rules.weight_margin:
        extra = (cargo + (load.known or Totals()).mass(hull) * -1) * (margin / 100)
        heavier = [state._replace(mass=state.mass + extra) for state in states]
    costs = replace(costs, fill=states[0].table.density / problem.ship.water_density)
    if upright:
        # Mostly the heel alone decides, and a model without the limits is solved in a fraction of the time.
        ballast = cheapest_ballast(hull, [], [], states, cargo, costs)[0]
        if not any(hull.breaches(state, cargo + hull.ballast(ballast)) for state in (*states, *heavier)):
            return ballast, True
    return cheapest_ballast(hull, states, heavier, states if upright else [], cargo, costs)


def cheapest_ballast(
    hull: Hull, states: Sequence[State], heavier: Sequence[State], aiming: Sequence[State], cargo: Mass, costs: Pumping
) -> tuple[Tonnes, bool]:
    """The limits hold in `states`, and if they can in `heavier` too. After that comes `target_heel`, in `aiming`."""

    def standing(ballast: Tonnes) -> tuple[bool, float, float, float, float]:
        load = cargo + hull.ballast(ballast)
        found, short = ([b for state in group for b in hull.breaches(state, load)] for group in (states, heavier))
        over, lacking = (round(sum(breach.size for breach in group), 4) for group in (found, short))
        leaning = round(sum(max(hull.off_upright(state, load) - NEAR_TARGET, 0) for state in aiming), 2)
        return any(breach.code == "displacement" for breach in found), over, lacking, leaning, costs.cost(ballast)

    def rows_at(weight: float, about: Mass) -> list[list[Row]]:
        limits = [rows(hull, state, weight, about) for state in (*states, *heavier)]
        return limits + [upright_rows(hull, state, weight) for state in aiming]

    kept = {name: min(held, hull.tanks[name].capacity) for name, held in costs.before.items() if held > 0}
    best, rank = kept, standing(kept)
    capacity = sum(tank.capacity for tank in hull.tanks.values())
    pieces = PIECES if states else 1
    weights = {capacity * piece / pieces for piece in range(pieces + 1)} | {sum(kept.values())}
    shares = [1.0] * len(states) + [MARGIN_SHARE] * len(heavier) + [0.0] * len(aiming)
    # Keeping what she has is cheapest, unless pumping it out costs less than carrying it.
    settled = not any(rank[:4]) and (not kept or (costs.after is None and costs.carry <= costs.pump))
    exact: dict[float, list[list[Row]]] = {}
    about = cargo + hull.ballast(kept)
    for _ in range(ROUNDS if hull.tanks and not settled else 0):
        exact = {w: exact.get(w) or rows_at(cargo.weight + w, about) for w in sorted(weights)}
        last = _solve(hull, exact, shares, cargo, costs)
        if (found := standing(last)) < rank:
            best, rank = last, found
        load, weight = cargo + hull.ballast(last), sum(last.values())
        nearest = min(abs(weight - known) for known in weights)
        overstressed = any(b.code == "strength" for state in (*states, *heavier) for b in hull.breaches(state, load))
        if overstressed and abs(load.x - about.x) > CLOSE * (hull.fore - hull.aft):
            about, exact = load, {}
        elif nearest < CLOSE:
            break
        weights |= {weight, max(weight - nearest / 4, 0), min(weight + nearest / 4, capacity)}
    return best, not any(rank[:2])


def _solve(hull: Hull, exact: dict[float, list[list[Row]]], worth: list[float], cargo: Mass, costs: Pumping) -> Tonnes:
    """`exact` has each state's rows at some weights of ballast. Between two of them, the limits are interpolated."""
    model = Programme()
    held, slack = _tanks(model, hull, costs)
    shares = _neighbours(model, len(exact))
    model.equal(dict.fromkeys(held.values(), -1.0) | dict(zip(shares, exact, strict=True)))
    loads = [cargo + Mass(weight) for weight in exact]
    for state, share in enumerate(worth):
        for versions in zip(*(found[state] for found in exact.values()), strict=True):
            row = replace(versions[0], factors=replace(versions[0].factors, weight=0))
            terms = {held[name]: row.load(hull.tonne_in[name]) for name in hull.tanks}
            in_hand = TONNES_IN_HAND * sum(map(abs, terms.values())) + STRENGTH_IN_HAND * row.metre * (
                row.code == "strength"
            )
            terms |= {slack[name]: row.factors.z * tank.free_surface_moment for name, tank in hull.tanks.items()}
            excess = [
                version.load(load) - version.most + in_hand for version, load in zip(versions, loads, strict=True)
            ]
            if max(excess) + sum(max(value, 0) * model.high[variable] for variable, value in terms.items()) <= 0:
                continue
            terms |= dict(zip(shares, excess, strict=True))
            # Outside the table nothing else can be judged, so that limit comes first.
            price = share * TONNES_PER_MILLIMETRE_OVER * (100 if row.code == "displacement" else 1)
            price = price or TONNES_PER_MOMENT_OFF * row.metre / 1000
            over = model.variable(high=1e7, gain=-price, whole=False)
            model.at_most({variable: 1000 * value / row.metre for variable, value in terms.items()} | {over: -1}, 0)
    values = model.solve({"limits/nodes": 2000}, quick=True).values or model.start
    found = {name: min(round(values[variable], 2), model.high[variable]) for name, variable in held.items()}
    return {name: tonnes for name, tonnes in found.items() if tonnes > 0}


def _tanks(model: Programme, hull: Hull, costs: Pumping) -> tuple[dict[str, int], dict[str, int]]:
    """Each tank's tonnes, and whether it is slack: neither empty nor pressed up."""
    held, slack = {}, {}
    for name, tank in hull.tanks.items():
        held[name] = model.variable(high=round(costs.most(tank), 6), whole=False)
        slack[name], full = model.variable(gain=-1e-4), model.variable()
        model.at_most({held[name]: 1, slack[name]: -tank.capacity, full: -tank.capacity}, 0)
        model.at_most({held[name]: -1, full: min(PRESSED_UP * tank.capacity + 0.01, tank.capacity)}, 0)
        for tonnes, *prices in costs.prices(name):
            above, below = (model.variable(high=2 * tank.capacity, gain=-price, whole=False) for price in prices)
            model.equal({held[name]: 1, above: -1, below: 1}, min(tonnes, tank.capacity))
    return held, slack


def _neighbours(model: Programme, count: int) -> list[int]:
    """Shares that add up to one, of which only two that are next to each other may be above nought."""
    shares = [model.variable(whole=False) for _ in range(count)]
    pairs = [model.variable() for _ in range(count - 1)]
    model.equal(dict.fromkeys(shares, 1.0), 1)
    model.equal(dict.fromkeys(pairs, 1.0), 1)
    for index, share in enumerate(shares):
        model.at_most({share: 1.0} | dict.fromkeys(pairs[max(index - 1, 0) : index + 1], -1.0), 0)
    return shares


def add_ballast(problem: Problem, legs: list[Leg]) -> float | None:
    """Give each leg its ballast and pump order: a sailed leg those that she left with, and an open one the cheapest.

    Returns the cost of carrying and pumping it, or None for a ship with no tables.
    """
    ship, voyage = problem.ship, problem.voyage
    if not ship.hydrostatics:
        return None
    hull = Hull(ship)
    for index, leg in enumerate(legs):
        before = ballast_before(ship, voyage, legs, index)
        is_sailed = index < problem.sailed
        leg.ballast = ballast_sailed(ship, voyage, index) if is_sailed else _planned(problem, hull, legs, index, before)
        leg.pump = pump_order(before, leg.ballast)
        doubtful = unconfirmed(ship, voyage, index, leg.ballast, leg.pump)
        leg.ballast_sounded = not doubtful if leg.ballast or leg.pump else None
    carried = sum(sum(leg.ballast.values()) for leg in legs)
    pumped = sum(abs(tonnes) for leg in legs for tonnes in (leg.pump or {}).values())
    return round(voyage.rules.ballast_cost * carried + voyage.rules.pump_price * pumped, 2)


def _planned(problem: Problem, hull: Hull, legs: list[Leg], leg: int, before: Tonnes) -> Tonnes:
    """It looks one leg ahead, so that water which the next leg needs is not pumped out and in again."""

    def cheapest(leg: int, costs: Pumping) -> Tonnes:
        return ballast_for(problem, hull, leg, leg_totals(problem, legs[leg]), costs, upright=True)[0]

    costs, is_last = pumping(problem, before), leg + 1 == len(legs)
    if is_last or not any(before.values()):
        ballast = cheapest(leg, costs)
        if is_last or not ballast:
            return ballast
    return cheapest(leg, replace(costs, after=cheapest(leg + 1, Pumping()), legs_after=len(legs) - leg - 1))


def pumping_at_sea(problem: Problem, leg: Leg) -> Tonnes:
    """The pump order that would bring the leg under way within the limits of her tables. Empty if there is none."""
    load, costs = leg_totals(problem, leg), pumping(problem, leg.ballast)
    ballast, is_sound = ballast_for(problem, Hull(problem.ship), problem.sailed - 1, load, costs, upright=True)
    return pump_order(leg.ballast, ballast) if is_sound else {}
