"""Which levels each panel may have on each leg, and the order in which panels are worth lowering."""

from __future__ import annotations

import random

import shapely

from stowline.stowage.geometry.boxes import mm
from stowline.stowage.problem import Stowed, footprint
from stowline.stowage.rules.parking import fits_under
from stowline.stowage.search.encoding.arrays import Encoding, Rows

STOWED = 0
RAMP = -1
Choices = dict[tuple[int, int], list[int]]
"""By leg and panel, the levels that it may have, in millimetres."""


def level_choices(encoding: Encoding, planned: Rows, as_planned: set[int]) -> Choices:
    """`as_planned` has the held lots that stand where the plan with the `planned` levels put them."""
    problem, panels = encoding.problem, encoding.decks.panels
    choices: Choices = {}
    for leg, held in enumerate(problem.held):
        for p, (_, panel, _) in enumerate(panels):
            levels = [held[panel.id]] if panel.id in held else [None, *panel.levels]
            choices[leg, p] = [mm(level or STOWED) for level in levels]
    fixed = problem.aboard + problem.pinned() if panels else []
    for unit in fixed:
        _clear_overhead(encoding, choices, unit)
    for unit in fixed:
        if problem.ship.deck(unit.deck).above:
            _lower_way(encoding, choices, unit, planned if unit.lot in as_planned else None)
    return choices


def _touched(encoding: Encoding, unit: Stowed, panels: list[int]) -> list[int]:
    if not panels:
        return []
    slot = footprint(unit, encoding.problem.lots[unit.lot].cargo, body=unit.unit is not None).buffer(-0.002)
    return [p for p in panels if encoding.decks.panels[p][2].intersects(slot)]


def _narrow(choices: Choices, key: tuple[int, int], levels: list[int]) -> None:
    choices[key] = [level for level in choices[key] if level in levels] or choices[key]


def _clear_overhead(encoding: Encoding, choices: Choices, unit: Stowed) -> None:
    problem = encoding.problem
    needs = mm(problem.needs(problem.lots[unit.lot].cargo.height))
    for p in _touched(encoding, unit, encoding.decks.panels_over(encoding.decks.index[unit.deck])):
        for leg in range(max(unit.first, problem.sailed), unit.end):
            _narrow(choices, (leg, p), [level for level in choices[leg, p] if level == STOWED or level >= needs])


def _lower_way(encoding: Encoding, choices: Choices, unit: Stowed, planned: Rows | None) -> None:
    """A held unit on a hoistable deck needs its panels, and when it drives, those between them and the ramp."""
    problem, d = encoding.problem, encoding.decks.index[unit.deck]
    under = _touched(encoding, unit, encoding.decks.panels_of(d))
    legs = range(max(unit.first, problem.sailed), unit.end)
    needs = problem.needs(problem.lots[unit.lot].cargo.height)
    deck = encoding.decks.floors[d].deck
    common = [
        level
        for level in (choices[legs[0], under[0]] if under else [])
        if level
        and all(level in choices[leg, p] for leg in legs for p in under)
        and (unit.unit is not None or fits_under(problem.ship.headroom(deck, level / 1000), needs))
    ]
    if not common:
        return
    level = planned[legs[0], under[0]] if planned is not None and planned[legs[0], under[0]] in common else max(common)
    panels = encoding.decks.panels_of(d)
    for leg in legs:
        crossed, drives = set(under), leg == legs[-1] or (leg == legs[0] and unit.unit is None)
        if drives and planned is not None and planned[leg, under[0]] == level:
            crossed |= {p for p in panels if planned[leg, p] == level}
        elif drives:
            # The shortest way may be parked on, so the panels that it came by stay down too.
            crossed |= _panels_crossed(encoding, d, under[0], {p for p in panels if level in choices[leg, p]})
            crossed |= {p for p in panels if choices[unit.first, p] == [level]}
        for p in crossed:
            _narrow(choices, (leg, p), [level])


def _neighbours(encoding: Encoding, d: int) -> dict[int, list[int]]:
    """For each of the deck's panels, those that share an edge with it; and for RAMP, those at its mouths."""
    if d not in encoding.panel_neighbours:
        shapes = {p: encoding.decks.panels[p][2] for p in encoding.decks.panels_of(d)}
        ends = [encoding.decks.links[r].far for r in encoding.decks.floors[d].entries]
        mouths = shapely.MultiPoint([(end.x + (0.5 if end.facing == "fore" else -0.5), end.y) for end in ends])
        found = {RAMP: [p for p, shape in shapes.items() if shape.intersects(mouths)]}
        for p, shape in shapes.items():
            shared = shapely.area(shapely.intersection(shape.buffer(0.01), list(shapes.values())))
            found[p] = [q for q, area in zip(shapes, shared, strict=True) if q != p and area > 0.01]
        encoding.panel_neighbours[d] = found
    return encoding.panel_neighbours[d]


def _panels_crossed(encoding: Encoding, d: int, panel: int, among: set[int]) -> set[int]:
    """The fewest panels that lead from a ramp to this one."""
    crossed: dict[int, set[int]] = {RAMP: set()}
    queue = [RAMP]
    for here in queue:
        onward = [p for p in _neighbours(encoding, d)[here] if p in among and p not in crossed]
        crossed |= {p: crossed[here] | {p} for p in onward}
        queue += onward
    return crossed.get(panel, set())


def count_cut_off(encoding: Encoding, d: int, levels: Rows) -> int:
    """How many of a deck's lowered panels no others join to its ramp, over the open legs."""
    count = 0
    for leg in encoding.problem.open_legs:
        lowered = {p for p in encoding.decks.panels_of(d) if levels[leg, p]}
        count += sum(not _panels_crossed(encoding, d, p, lowered) for p in lowered)
    return count


def lowering_order(encoding: Encoding, d: int, choices: Choices, rng: random.Random, lengthwise: bool) -> list[int]:
    """The panels that a way can reach, each next to an earlier one. Lengthwise leaves tall cargo a side to pass on."""
    graph, deck = _neighbours(encoding, d), encoding.arrays["decks"][d]

    def distance(p: int) -> float:
        centre = encoding.decks.panels[p][2].centroid
        along, across = abs(centre.x - deck["entry_x"] / 1000), abs(centre.y - deck["entry_y"] / 1000)
        return across * 1000 + along * turn if lengthwise else along * 1000 + across

    turn = rng.choice((1, -1))
    usable = {p for p in encoding.decks.panels_of(d) if any(any(choices[leg, p]) for leg in encoding.problem.open_legs)}
    order: list[int] = []
    while fringe := {q for p in [RAMP, *order] for q in graph[p] if q in usable} - set(order):
        order.append(min(sorted(fringe), key=distance))
    return order


def vary_levels(encoding: Encoding, levels: Rows, choices: Choices, rng: random.Random) -> Rows:
    """One hoistable deck hangs on some legs as it does on another, or is stowed. Either way its panels stay joined."""
    varied, legs = levels.copy(), encoding.problem.open_legs
    if encoding.decks.panels and legs:
        panels = encoding.decks.panels_of(rng.choice(encoding.decks.panels)[0])
        first = rng.choice(legs)
        end = first + 1 if rng.random() < 0.6 else rng.randint(first + 1, legs[-1] + 1)
        varied[first:end, panels] = levels[rng.choice(legs), panels] if rng.random() < 0.85 else STOWED
    return within_choices(varied, choices)


def within_choices(levels: Rows, choices: Choices) -> Rows:
    levels = levels.copy()
    for key, allowed in choices.items():
        if levels[key] not in allowed:
            levels[key] = allowed[0]
    return levels
