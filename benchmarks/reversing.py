"""How far units go astern, and what it costs to spare own drivers that."""

from itertools import pairwise

from benchmarks.cases import load
from stowline import plan

VOYAGES = ("double-ender-2leg", "ropax-1leg", "ropax-2leg", "freighter-1leg")
PRICED, PRICES = "ropax-1leg", (0, 0.15, 0.3, 1.2, 2.4)


def reversing(seconds=10):
    yield (
        *("voyage", "`awkward_price`", "metres astern a unit", "own drivers' moves that are awkward"),
        *("trailers that leave astern", "opposed neighbours", "revenue, of that with stevedores"),
    )
    for name in VOYAGES:
        ship, voyage = load(name)
        with_stevedores = plan(ship, _with_stevedores(voyage), time_limit=seconds).revenue
        for price in sorted({voyage.rules.awkward_share, *(PRICES if name == PRICED else ())}):
            voyage.rules = voyage.rules.model_copy(update={"awkward_price": price})
            result = plan(ship, voyage, time_limit=seconds)
            print(f"  {name}, {price:g}: {result.revenue:,.0f}", flush=True)
            rows, units = result.reversing, len({at.key for leg in result.legs for at in leg.placements})
            yield (
                *(f"`{name}`", f"{price:g}", f"{sum(row.astern for row in rows) / units:.1f}"),
                _awkward([row for row in rows if row.moved_by == "driver"]),
                _awkward([row for row in rows if (row.moved_by, row.kind) == ("tug", "discharge")]),
                *(f"{_opposed(voyage, result):.0%}", f"{result.revenue / with_stevedores:.3f}"),
            )


def _with_stevedores(voyage):
    update = {"moved_by": "stevedore", "max_astern": None}
    categories = [each.model_copy(update=update) if each.moved_by == "driver" else each for each in voyage.categories]
    return voyage.model_copy(update={"categories": categories})


def _awkward(rows):
    return f"{sum(row.awkward for row in rows) / sum(row.moves for row in rows):.0%}" if rows else ""


def _opposed(voyage, result):
    """Of neighbours in a file: on one line to 5 cm, with at most 1.5 m between their slots."""
    cargo, pairs = voyage.cargo(), []
    for leg in result.legs:
        lines, last = [], None
        for at in sorted(leg.placements, key=lambda at: (at.deck, at.y)):
            if last is None or at.deck != last.deck or at.y - last.y > 0.05:
                lines.append([])
            lines[-1].append(last := at)
        for line in lines:
            for aft, fore in pairwise(sorted(line, key=lambda at: at.x)):
                if fore.x - aft.x - (cargo[aft.booking].slot_length + cargo[fore.booking].slot_length) / 2 <= 1.5:
                    pairs.append(aft.facing != fore.facing)
    return sum(pairs) / max(len(pairs), 1)
