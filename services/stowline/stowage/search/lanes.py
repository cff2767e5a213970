"""Give the master problem a choice of lanes for each deck that has none painted."""

from __future__ import annotations

import random
from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable
from itertools import pairwise

import numpy as np

from stowline.stowage.geometry.boxes import Boxes, join
from stowline.stowage.geometry.lanes import Demand, Lane, LaneDraws, LanePlan
from stowline.stowage.milp.master import Row
from stowline.stowage.search.encoding.arrays import Encoding, Rows
from stowline.stowage.search.master import Master
from stowline.stowage.search.searcher import Guide


def lane_choices(master: Master, guide: Guide, marks: Rows, rng: random.Random) -> dict[int, list[LanePlan]]:
    """By deck. The rows that hold its cargo to the metres of plan n are added to the master, for the choice (d, n).

    Where the previous plan has cargo, its lanes come first.
    """
    encoding, params, found = master.encoding, master.encoding.params, {}
    moments: dict[int, list[tuple[Hashable, float]]] = {leg: [] for leg in encoding.problem.open_legs}
    for d, deck in enumerate(encoding.arrays["decks"]):
        if deck["painted"]["count"] or not (demands := _demands(encoding, guide, d)):
            continue
        draws = LaneDraws(deck[["x0", "y0", "x1", "y1"]].item(), demands)
        planned = _planned_lanes(marks[marks["deck"] == d])
        found[d] = [draws.measure(planned)] if planned else []
        found[d] += draws.best(rng, params.lane_draws, params.lane_plans)
        for leg in encoding.problem.open_legs:
            _add_rows(master, leg, d, demands, found[d])
            tonnes = _tonnes(master, guide, leg, d, demands)
            moments[leg] += [((d, n), float(tonnes @ plan.middles) / 1000) for n, plan in enumerate(found[d])]
    for leg, own in moments.items():
        _add_heel_rows(master, leg, own)
    return found


def _tonnes(master: Master, guide: Guide, leg: int, d: int, demands: list[Demand]) -> Rows:
    """What each demand weighs on a deck."""
    weights = {column.tier.kind: column.tier.weight for _, column in master.aboard[leg, d]}
    widths, tonnes = [demand.width for demand in demands[:-1]], np.zeros(len(demands))
    for k, weight in weights.items():
        tonnes[bisect_left(widths, master.widths[k])] += guide.quota[k, d] * weight
    return tonnes


def _add_heel_rows(master: Master, leg: int, moments: list[tuple[Hashable, float]]) -> None:
    """Heavy cargo's lanes are laid so that she stays upright. Mending a heel unit by unit would cost cargo."""
    encoding, decks = master.encoding, master.encoding.arrays["decks"]
    free = max(1.0, encoding.problem.ship.stability.max_roll_moment / 2)
    side = max(decks["y1"].max() - decks["y0"].min(), 1) / 2000
    price = encoding.params.heel_price * encoding.scalars["tonne_worth"] / side / len(encoding.problem.open_legs)
    for sign in (1, -1):
        choices = [(key, sign * moment) for key, moment in moments]
        master.mix.rows.append(Row("other", free, [], choices, steps=[(1.0, 0.0), (1e6, price)]))


def _add_rows(master: Master, leg: int, d: int, demands: list[Demand], plans: list[LanePlan]) -> None:
    """Cargo too wide for one demand's lanes shares those of the wider ones."""
    encoding, narrower = master.encoding, 0
    for c, demand in enumerate(demands):
        columns = [(n, k.tier.length) for n, k in master.aboard[leg, d] if master.widths[k.tier.kind] > narrower]
        held = sum(cargo.slot_length for cargo in master.held_on(leg, d) if cargo.slot_width * 1000 > narrower + 1)
        share = encoding.params.lane_fill * master.fill / encoding.params.fill
        choices = [((d, n), -max(0.0, plan.metres[c] * share - held)) for n, plan in enumerate(plans)]
        master.mix.rows.append(Row("floor", 0.0, columns, list(choices)))
        narrower = demand.width


def _demands(encoding: Encoding, guide: Guide, d: int) -> list[Demand]:
    """Widths are merged into the next wider, the cheapest first, until few are left and none is nearly another."""
    kinds, lots, params = encoding.arrays["kinds"], encoding.arrays["lots"], encoding.params
    groups: dict[int, list[int]] = {}
    for k in np.flatnonzero(guide.quota[:, d] > 0).tolist():
        groups.setdefault(int(lots["width"][lots["kind"] == k].max()), []).append(k)
    legs = np.array([kind.cargo.discharge - kind.cargo.load for kind in encoding.sorting.kinds])
    metres = guide.quota[:, d] * kinds["length"] / 1000 * legs / max(1, len(encoding.problem.open_legs))
    while len(widths := sorted(groups)) > 1:
        waste, narrow, wide = min((metres[groups[a]].sum() * (b - a), a, b) for a, b in pairwise(widths))
        if len(widths) <= params.lane_widths and waste > params.lane_waste * metres.sum() * wide:
            break
        groups[wide] += groups.pop(narrow)
    demands = []
    for width in widths:
        main = max(groups[width], key=lambda k: metres[k])
        length, fare = int(kinds["length"][main]), max(lots["fare"][kinds["lots"]["start"][main]], 1e-3) / legs[main]
        demands.append(
            Demand(width, length, metres[groups[width]].sum(), fare / length * 1000, _barred(encoding, guide, main, d))
        )
    return demands


def _barred(encoding: Encoding, guide: Guide, k: int, d: int) -> Boxes:
    """The deck's edges, and the panels that bar a kind on most legs. Areas are left to the master's own rows."""
    decks, spans = encoding.decks, [encoding.arrays["decks"]["edges"][d]]
    levels, needs = guide.levels[encoding.problem.open_legs], encoding.arrays["kinds"]["needs"][k]
    stowed = [p for p in decks.panels_of(d) if not levels[:, p].any()]
    low = [p for p in decks.panels_over(d) if ((levels[:, p] > 0) & (levels[:, p] < needs)).mean() > 0.5]
    spans += [encoding.arrays["panels"]["boxes"][p] for p in stowed + low]
    boxes = encoding.arrays["boxes"].view(np.int32).reshape(-1, 4)
    return join([boxes[span["start"] : span["end"]] for span in spans])


def _planned_lanes(marks: Rows) -> list[Lane]:
    """The centre lines that have most units, as far as they leave each other room."""
    widest: dict[int, int] = {}
    for y0, y1 in marks[["y0", "y1"]].tolist():
        widest[(y0 + y1) // 2] = max(y1 - y0, widest.get((y0 + y1) // 2, 0))
    lanes: list[Lane] = []
    for y, _ in Counter(((marks["y0"] + marks["y1"]) // 2).tolist()).most_common():
        if all(abs(y - lane.y) + 1 >= (widest[y] + lane.width) / 2 for lane in lanes):
            lanes.append(Lane(y, widest[y]))
    return lanes
