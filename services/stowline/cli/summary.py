"""A plan in a few lines of text."""

from __future__ import annotations

from collections import Counter

from stowline.cli.check import line
from stowline.domain.plan import Leg, Plan
from stowline.domain.voyage import Voyage

MOST_LINES = 6
MOVERS = {"driver": "own drivers", "tug": "tugs", "stevedore": "stevedores"}


def summary(voyage: Voyage, plan: Plan, *, changed: bool) -> str:
    units = len({placement.key for leg in plan.legs for placement in leg.placements})
    status = plan.status if plan.status in ("optimal", "feasible") else str(plan.status).upper()
    lines = [
        f"{voyage.id}: {status}. {units:,} units, revenue {plan.revenue:,.0f}"
        f" (bound {plan.bound or 0:,.0f}, gap {plan.gap or 0:.1%})."
    ]
    lines += [line("warning", warning) for warning in plan.warnings if warning.code == "ballast"]
    for leg in plan.legs:
        lines += [f"  {_leg(leg)}", *[f"    {margin.detail}" for margin in [leg.margin] if margin and leg.placements]]
    lines += _reversing(plan)
    if changed:
        added, moved, removed = map(len, (plan.changes.added, plan.changes.moved, plan.changes.removed))
        lines.append(f"Changes: {added} added, {moved} moved, {removed} removed.")
    lines += _ashore(voyage, plan)
    lines += [line("violation", violation) for violation in plan.violations]
    warnings = [line("warning", warning) for warning in plan.warnings if warning.code != "ballast"]
    return "\n".join(lines + _first(warnings))


def _leg(leg: Leg) -> str:
    floor = sum(deck.floor_area or 0 for deck in leg.decks)
    parts = [f"{len(leg.placements):,} units", f"{sum(deck.weight for deck in leg.decks):,.0f} t"]
    if floor:
        parts.append(f"{sum(deck.floor_used for deck in leg.decks) / floor:.0%} of the floor")
    if leg.stability and (gm := leg.stability.gm) is not None:
        parts.append(f"GM {gm:.2f} m")
    if leg.ballast:
        parts.append(f"{sum(leg.ballast.values()):,.0f} t of ballast")
    if leg.shifted:
        parts.append(f"{len(leg.shifted)} shifted")
    return f"{leg.from_} to {leg.to}: {', '.join(parts)}"


def _reversing(plan: Plan) -> list[str]:
    parts = []
    for who, name in MOVERS.items():
        if rows := [row for row in plan.reversing or [] if row.moved_by == who]:
            awkward, moves = sum(row.awkward for row in rows), sum(row.moves for row in rows)
            parts.append(f"{name} {sum(row.astern for row in rows):,.0f} m, {awkward:,} of {moves:,} moves awkward")
    return [f"Astern: {'; '.join(parts)}."] if parts else []


def _ashore(voyage: Voyage, plan: Plan) -> list[str]:
    """A count for each reason, and the whole story of contracted cargo."""
    reasons: Counter[str] = Counter()
    for left in plan.left_behind:
        reasons[left.reason.replace("_", " ")] += left.count
    if not reasons:
        return []
    contracted = {booking.id for booking in voyage.bookings if booking.contracted}
    owed = [f"  {o.booking}, {o.count} contracted: {o.detail}" for o in plan.left_behind if o.booking in contracted]
    return [f"Left ashore: {', '.join(f'{count:,} {why}' for why, count in reasons.most_common())}.", *_first(owed)]


def _first(lines: list[str]) -> list[str]:
    more = len(lines) - MOST_LINES
    return [*lines[:MOST_LINES], f"  and {more} more, in the plan."] if more > 0 else lines
