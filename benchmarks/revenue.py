"""Steered and sliding plans beside the paper's whole model and the bound."""

import math
from concurrent.futures import ThreadPoolExecutor
from statistics import geometric_mean

from matplotlib.figure import Figure

from benchmarks.cases import SECONDS, load
from benchmarks.solve import cold

COLOURS = {"steered": "#0072b2", "sliding": "#009e73", "the paper's whole model": "#d55e00"}


def revenue(names, plot_file):
    def solve(method, name, driving):
        ship, voyage = load(name)
        voyage.rules = voyage.rules.model_copy(update={"driving": driving})
        result = cold(method, ship, voyage, SECONDS[name])
        print(f"  {name}, {method}, {driving}: {_earned(result):,.0f}", flush=True)
        return result

    ours = {name: [solve("default", name, driving) for driving in ("steered", "sliding")] for name in names}
    # SCIP uses one core, so two of these run at once, the longest first.
    with ThreadPoolExecutor(2) as pool:
        longest_first = sorted(names, key=SECONDS.get, reverse=True)
        whole = {name: pool.submit(solve, "whole", name, "sliding") for name in longest_first}
    results = {name: [*ours[name], whole[name].result()] for name in names}
    if plot_file:
        _plot(results).savefig(plot_file, dpi=100)
    yield (
        *("voyage", "limit", "bound", "steered", "sliding", "whole model"),
        *("units, of sliding's", "units a file", "first plan", "memory"),
    )
    for name, (steered, sliding, papers) in results.items():
        shares = [f"{_share(each, steered):.3f}" if each["trace"] else "no plan" for each in (steered, sliding, papers)]
        yield (
            *(f"`{name}`", f"{SECONDS[name]} s", f"{steered['bound']:,.0f}", *shares),
            *(f"{steered['units'] / sliding['units']:.2f}", f"{steered['in_a_file']:.1f}"),
            *(f"{steered['trace'][0][0]:.1f} s", f"{steered['megabytes']:,.0f} MiB"),
        )
    means = (geometric_mean(_share(own[n], own[0]) for own in results.values()) for n in (0, 1))
    yield "geometric mean", "", "", *(f"{share:.3f}" for share in means), *[""] * 5


def _earned(result):
    return result["trace"][-1][1] if result["trace"] else 0.0


def _share(result, steered):
    return _earned(result) / steered["bound"]


def _plot(results):
    columns = min(len(results), 5)
    rows = math.ceil(len(results) / columns)
    figure = Figure(figsize=(max(2.6 * columns, 6), 2.5 * rows + 0.8), layout="constrained")
    for index, (name, own) in enumerate(results.items()):
        axes = figure.add_subplot(rows, columns, index + 1)
        for (label, colour), result in zip(COLOURS.items(), own, strict=True):
            steps = [(0, 0), *result["trace"], (SECONDS[name], _earned(result))]
            times, shares = [moment for moment, _ in steps], [earned / own[0]["bound"] for _, earned in steps]
            axes.step(times, shares, where="post", color=colour, label=None if index else label)
        axes.set(title=name, xlim=(0, SECONDS[name]), ylim=(-0.03, 1.03))
    figure.supxlabel("Seconds since launch")
    figure.supylabel("Share of the bound")
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure
