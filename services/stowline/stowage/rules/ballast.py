"""The least ballast that keeps a ship within the limits of her own tables."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import astuple, dataclass, replace

from shapely import Point, Polygon

from stowline.domain.plan import Leg
from stowline.stowage.hydrostatics import PRESSED_UP, Hull, Mass, State, Waterline, mass_at
from stowline.stowage.linear import Programme
from stowline.stowage.problem import Problem, reported_cargo
from stowline.stowage.rules.limits import Totals

Ballast = dict[str, float]
"""Tonnes by tank id."""
PIECES = 8
ROUNDS = 5
CLOSE = 0.1
"""Tonnes. The ballast is sought over PIECES of its range, then again with finer ones round the last answer."""
STEP = 0.005
"""Of the displacement, to either side: the span over which the tables' slope is taken."""
TONNES_PER_MILLIMETRE_OVER = 100
"""What a breach weighs against ballast, when no ballast keeps every limit."""


@dataclass(frozen=True, slots=True)
class Row:
    """`factors` times the mass of cargo and ballast is at most `most`. `metre` of it is a metre, or a degree."""

    code: str
    factors: Mass
    most: float
    metre: float

    def load(self, mass: Mass) -> float:
        k = self.factors
        return k.weight * mass.weight + k.x * mass.x + k.y * mass.y + k.z * (mass.z + mass.slack)


def rows(hull: Hull, state: State, weight: float) -> Iterator[Row]:
    """The true limits, made linear about this weight of cargo and ballast.

    Written in moments, each is linear but for one term that depends on the displacement alone.
    """
    heaviest = hull.heaviest_at(state.max_draught)
    near = min(max(state.mass.weight + weight, hull.lightest), heaviest)
    low, high = max(near * (1 - STEP), hull.lightest), min(near * (1 + STEP), hull.heaviest)
    below, line, above = map(hull.waterline, (low, near, high))
    length = hull.fore - hull.aft

    def row(code: str, metre: float, room: Callable[[float, Waterline], float], **moments: float) -> Row:
        slope = (room(high, above) - room(low, below)) / (high - low)
        factors = Mass(-slope, **moments)
        return Row(code, factors, room(near, line) - slope * near - Row(code, factors, 0, 0).load(state.mass), metre)

    def trim(way: int, most: Callable[[Waterline], float]) -> Callable[[float, Waterline], float]:
        return lambda tonnes, at: 100 * at.mct * most(at) + way * tonnes * at.lcb

    def to_the_marks(end: float, deepest: float) -> Callable[[Waterline], float]:
        """The trim at which that end is at the greatest draught."""
        return lambda at: (deepest - at.draught) * length / abs(end - at.lcf)

    lean = math.tan(math.radians(hull.ship.stability.max_heel))
    yield row("gm", near, lambda tonnes, at: tonnes * (at.km - at.min_gm), z=1)
    for way, end in ((1, hull.fore), (-1, hull.aft)):
        yield row("heel", near * math.radians(1), lambda tonnes, at: lean * tonnes * at.km, y=way, z=lean)
        yield row("trim", 100 * line.mct, trim(way, lambda _: hull.max_trim), x=way)
        if state.max_draught is not None:
            metre = 100 * line.mct * length / abs(end - line.lcf)
            yield row("draught", metre, trim(way, to_the_marks(end, state.max_draught)), x=way)
    immersion = near / line.draught
    yield Row("displacement", Mass(-1), state.mass.weight - hull.lightest, immersion)
    yield Row(
        "draught" if heaviest < hull.heaviest else "displacement", Mass(1), heaviest - state.mass.weight, immersion
    )


def propose(problem: Problem, leg: int, totals: Totals) -> Ballast:
    """For a leg with this cargo. If no ballast keeps every limit, it is that which breaks them least."""
    if not problem.ship.hydrostatics:
        return {}
    hull = Hull(problem.ship)
    return least_ballast(hull, hull.states(problem.voyage, leg), Mass(*astuple(totals)))[0]


def least_ballast(hull: Hull, states: tuple[State, State], cargo: Mass) -> tuple[Ballast, bool]:
    """Also whether it keeps the true limits."""

    def standing(ballast: Ballast) -> tuple[int, float, float]:
        found = [breach for state in states for breach in hull.breaches(state, cargo + hull.ballast(ballast))]
        over = sum(abs(breach.value - breach.limit) for breach in found)
        return any(breach.code == "displacement" for breach in found), round(over, 3), sum(ballast.values())

    tried: list[Ballast] = [{}]
    capacity = sum(tank.capacity for tank in hull.tanks.values())
    weights = [capacity * piece / PIECES for piece in range(PIECES + 1)]
    for _ in range(ROUNDS if hull.tanks and standing({})[:2] != (0, 0) else 0):
        exact = {w: [row for state in states for row in rows(hull, state, cargo.weight + w)] for w in sorted(weights)}
        tried.append(_solve(hull, exact, cargo))
        weight = sum(tried[-1].values())
        nearest = min(abs(weight - known) for known in weights)
        if nearest < CLOSE:
            break
        weights += [weight, max(weight - nearest / 4, 0), min(weight + nearest / 4, capacity)]
    best = min(tried, key=standing)
    return best, not any(hull.breaches(state, cargo + hull.ballast(best)) for state in states)


def _solve(hull: Hull, exact: dict[float, list[Row]], cargo: Mass) -> Ballast:
    """`exact` has the rows at some weights of ballast. Between two of them, the limits are interpolated."""
    model = Programme()
    held, slack = _tanks(model, hull)
    shares = _neighbours(model, len(exact))
    model.equal(dict.fromkeys(held.values(), -1.0) | dict(zip(shares, exact, strict=True)))
    for versions in zip(*exact.values(), strict=True):
        row = replace(versions[0], factors=replace(versions[0].factors, weight=0))
        terms = {held[name]: row.load(mass_at(tank, 1)) for name, tank in hull.tanks.items()}
        rounding = 0.005 * sum(map(abs, terms.values()))
        terms |= {slack[name]: row.load(Mass(slack=tank.free_surface_moment)) for name, tank in hull.tanks.items()}
        for share, weight, version in zip(shares, exact, versions, strict=True):
            terms[share] = version.load(cargo + Mass(weight)) - version.most + rounding
        # Outside the table nothing else can be judged, so that limit comes first.
        price = TONNES_PER_MILLIMETRE_OVER * (100 if row.code == "displacement" else 1)
        over = model.variable(high=1e7, gain=-price, whole=False)
        model.at_most({variable: 1000 * value / row.metre for variable, value in terms.items()} | {over: -1}, 0)
    values = model.solve({"limits/nodes": 2000}, quick=True).values or model.start
    found = {name: min(round(values[variable], 2), hull.tanks[name].capacity) for name, variable in held.items()}
    return {name: tonnes for name, tonnes in found.items() if tonnes > 0}


def _tanks(model: Programme, hull: Hull) -> tuple[dict[str, int], dict[str, int]]:
    """Each tank's tonnes, and whether it is slack: neither empty nor pressed up."""
    held, slack = {}, {}
    for name, tank in hull.tanks.items():
        held[name] = model.variable(high=tank.capacity, gain=-1, whole=False)
        slack[name], full = model.variable(gain=-0.01), model.variable()
        model.at_most({held[name]: 1, slack[name]: -tank.capacity, full: -tank.capacity}, 0)
        model.at_most({held[name]: -1, full: min(PRESSED_UP * tank.capacity + 0.01, tank.capacity)}, 0)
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
    """Give the leg under way and all later ones their ballast. Returns its cost, or None for a ship with no tables."""
    if not problem.ship.hydrostatics:
        return None
    hull, actuals = Hull(problem.ship), problem.voyage.actuals
    at_sea = bool(actuals and actuals.legs and not actuals.arrived)
    for index in range(problem.sailed - at_sea, problem.legs):
        legs[index].ballast = least_ballast(hull, hull.states(problem.voyage, index), _cargo(problem, legs[index]))[0]
    return round(problem.voyage.rules.ballast_cost * sum(sum(leg.ballast.values()) for leg in legs), 2)


def _cargo(problem: Problem, leg: Leg) -> Mass:
    ship, weighed = problem.ship, reported_cargo(problem.voyage, problem.cargo)
    panels = {deck.id: [(Polygon(p.outline), leg.panels.get(p.id)) for p in deck.panels] for deck in ship.decks}
    found = Mass(z=sum(p.weight * ship.floor(deck, leg.panels.get(p.id)) for deck in ship.decks for p in deck.panels))
    for at in leg.placements:
        cargo = weighed.get(at.key) or problem.cargo[at.booking]
        level = min(panels[at.deck], key=lambda panel: panel[0].distance(Point(at.x, at.y)), default=(None, None))[1]
        x = at.x + (cargo.lcg - cargo.length / 2) * (1 if at.facing == "fore" else -1)
        found += Mass(
            cargo.weight, *(cargo.weight * arm for arm in (x, at.y, ship.floor(ship.deck(at.deck), level) + cargo.vcg))
        )
    return found
