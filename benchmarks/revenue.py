"""Revenue, time to the first plan and memory, beside the paper's whole model; and how tight the bound is."""

import math
from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean

from matplotlib.figure import Figure

from benchmarks.cases import KNOWN, SECONDS, load
from benchmarks.solve import cold
from stowline.stowage.linear import Programme
from stowline.stowage.milp.bound import bound
from stowline.stowage.problem import pose
from stowline.stowage.rules.parking import cut_out

COLOURS = {"default method": "#0072b2", "the paper's whole model": "#d55e00"}


def revenue(names, plot_file):
    def solve(method, name):
        result = cold(method, *load(name), SECONDS[name])
        print(f"  {name}, {method}: {_earned(result):,.0f}", flush=True)
        return result

    default = {name: solve("default", name) for name in names}
    # SCIP uses one core, so two of these run at once, the longest first.
    with ThreadPoolExecutor(2) as pool:
        solving = {name: pool.submit(solve, "whole", name) for name in sorted(names, key=SECONDS.get, reverse=True)}
    whole = {name: solving[name].result() for name in names}
    if plot_file:
        _plot(default, whole).savefig(plot_file, dpi=100)
    yield (
        *("voyage", "limit", "revenue", "of reference", "gap", "first plan", "ended", "memory"),
        *("whole model: of reference", "of default", "first plan"),
    )
    for name in names:
        ours, theirs = default[name], whole[name]
        earned, (first, _), (last, _) = _earned(ours), ours["trace"][0], ours["trace"][-1]
        gap = f"{ours['gap']:.1%}" if ours["status"] == "feasible" else ours["status"]
        row = (f"`{name}`", f"{SECONDS[name]} s", f"{earned:,.0f}", _of_reference(name, ours), gap)
        row += (f"{first:.1f} s", f"{last:.1f} s", f"{ours['megabytes']:,.0f} MiB")
        if theirs["trace"]:
            share = f"{_earned(theirs) / earned:.2f}{', proved' if theirs['proved'] else ''}"
            yield (*row, _of_reference(name, theirs), share, f"{theirs['trace'][0][0]:.1f} s")
        else:
            yield (*row, "no plan", "", "")
    if shares := [_earned(default[name]) / KNOWN[name]["revenue"] for name in names if name in KNOWN]:
        yield ("geometric mean", "", "", f"{geometric_mean(shares):.3f}", *[""] * 7)


def _earned(result):
    return result["trace"][-1][1] if result["trace"] else 0.0


def _of_reference(name, result):
    return f"{_earned(result) / KNOWN[name]['revenue']:.3f}" if name in KNOWN else "none known"


def _plot(default, whole):
    columns = min(len(default), 5)
    rows = math.ceil(len(default) / columns)
    figure = Figure(figsize=(max(2.6 * columns, 6), 2.5 * rows + 0.8), layout="constrained")
    for index, name in enumerate(default):
        axes = figure.add_subplot(rows, columns, index + 1)
        reference = KNOWN[name]["revenue"] if name in KNOWN else _earned(default[name])
        axes.axhline(1, color="grey", linewidth=0.8, linestyle=":")
        for (label, colour), result in zip(COLOURS.items(), (default[name], whole[name]), strict=True):
            steps = [(0, 0), *result["trace"], (SECONDS[name], _earned(result))]
            times, shares = [moment for moment, _ in steps], [earned / reference for _, earned in steps]
            axes.step(times, shares, where="post", color=colour, label=None if index else label)
        axes.set(title=name, xlim=(0, SECONDS[name]), ylim=(-0.03, 1.3))
    figure.supxlabel("Seconds since launch")
    figure.supylabel("Share of the reference revenue")
    figure.legend(loc="outside upper center", ncols=2, frameon=False)
    return figure


def bounds(names):
    yield "voyage", "bound", "by floor area alone", "bound / floor area's"
    for name in names:
        problem = pose(*load(name))
        ours, plain = bound(problem), _by_floor_area(problem)
        yield f"`{name}`", f"{ours:,.0f}", f"{plain:,.0f}", f"{ours / plain:.4f}"


def _by_floor_area(problem):
    """The most that slots can earn if their areas need only add up to the floor that is open for parking."""
    floor = 0.0
    for deck in problem.ship.decks:
        barred = tuple(tuple(area.outline) for area in deck.areas if area.kind in ("obstacle", "keep_clear"))
        floor += cut_out(tuple(deck.outline), barred).area
    programme = Programme()
    cargo = {
        programme.variable(high=len(lot.units), gain=lot.cargo.revenue, whole=False): lot.cargo for lot in problem.lots
    }
    for leg in problem.open_legs:
        programme.at_most({v: each.slot_area for v, each in cargo.items() if each.load <= leg < each.discharge}, floor)
    return programme.solve({}, quick=True).ceiling
