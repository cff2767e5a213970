"""A study's results as a table, a CSV file and a plot."""

from __future__ import annotations

import csv
import io
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import astuple, fields
from statistics import median

from matplotlib.figure import Figure
from rich.table import Table

from stowline.stowage.paper.costs import FireResult, TimeResult, effects

BLUE, ORANGE = "#0072b2", "#d55e00"
CAUSES = {"categories": "Categories", "legs": "Legs", "mean_ceu": "Mean size of a category (CEU)"}


def as_csv(results: Sequence[FireResult | TimeResult]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([[f.name for f in fields(results[0])], *map(astuple, results)])
    return text.getvalue().encode()


def as_png(figure: Figure) -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=110)
    return picture.getvalue()


def _losses(results: list[FireResult]) -> dict[str, list[float]]:
    losses = defaultdict(list)
    for result in results:
        losses[result.rules].append(result.loss_percent)
    return {rules: values for rules, values in losses.items() if rules != "none"}


def fire_table(results: list[FireResult]) -> Table:
    table = Table("Fire rules", "Least", "Median", "Most", title="Revenue lost", box=None)
    for rules, losses in _losses(results).items():
        table.add_row(rules, *(f"{figure(losses):5.1f}%" for figure in (min, median, max)))
    return table


def fire_plot(results: list[FireResult]) -> Figure:
    losses = _losses(results)
    figure = Figure(figsize=(8, 4), layout="constrained")
    axes = figure.subplots()
    axes.boxplot(list(losses.values()), orientation="horizontal", medianprops={"color": ORANGE, "linewidth": 2})
    axes.set_yticks(range(1, len(losses) + 1), list(losses))
    axes.invert_yaxis()
    axes.grid(axis="x", alpha=0.3)
    lists = len({result.seed for result in results})
    axes.set(
        xlabel="Revenue lost against no fire rule (%)", title=f"The cost of fire rules on {lists} random cargo lists"
    )
    return figure


def time_table(results: list[TimeResult]) -> Table:
    proved = sum(result.whole_proved for result in results)
    caption = f"The whole model proved its optimum on {proved} of {len(results)} lists."
    table = Table("", "Median", "Most", "A category adds", "A leg adds", "A CEU adds", caption=caption, box=None)
    for name, label, digits in (
        ("binaries", "whole model: binaries", 0),
        ("whole_seconds", "whole model: CPU s", 2),
        ("first_plan_seconds", "default: CPU s to a first plan", 2),
        ("default_seconds", "default: CPU s in all", 2),
    ):
        if values := [value for result in results if (value := getattr(result, name)) is not None]:
            adds = [f"{effect:+,.{digits}f}" for effect in effects(results, name) or []]
            table.add_row(label, f"{median(values):,.{digits}f}", f"{max(values):,.{digits}f}", *adds)
    if shares := [result.whole_revenue / result.default_revenue for result in results if result.default_revenue]:
        table.add_row("whole model: revenue / default's", f"{median(shares):.2f}", f"{max(shares):.2f}")
    return table


def time_plot(results: list[TimeResult]) -> Figure:
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    panels = figure.subplots(1, len(CAUSES), sharey=True)
    proved = [result for result in results if result.whole_proved]
    stopped = [result for result in results if not result.whole_proved and result.whole_seconds is not None]
    for axes, (cause, label) in zip(panels, CAUSES.items(), strict=True):
        for name, shown, seconds, marker, colour in (
            ("whole model, proved", proved, "whole_seconds", "o", ORANGE),
            ("whole model, stopped at its limit", stopped, "whole_seconds", "^", ORANGE),
            ("default method, first plan", results, "first_plan_seconds", "x", BLUE),
        ):
            x, y = [getattr(r, cause) for r in shown], [max(getattr(r, seconds), 0.01) for r in shown]
            axes.scatter(x, y, marker=marker, color=colour, label=name if axes is panels[0] else None)
        axes.set(xlabel=label, yscale="log")
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("CPU seconds")
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure
