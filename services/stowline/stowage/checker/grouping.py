"""Keep a plan's warnings few enough to be read."""

from __future__ import annotations

from collections import Counter

from stowline.domain.plan import Finding, UnitRef
from stowline.stowage.checker.units import label

MOST = 10
"""Warnings in one plan. An officer reads so many before departure, and skims a longer list."""
ALWAYS_GROUPED = {"astern", "clearance", "lane", "lashing", "steering"}
"""These come by the hundred."""
NAMED = 5
"""Further units that a folded warning names."""


def grouped(warnings: list[Finding]) -> list[Finding]:
    """Without repeats, and with the commonest codes folded into one warning each until at most `MOST` are left.

    A unit that stands off its lane is warned of once, and not on every leg. The order is kept.
    """
    distinct: dict[object, Finding] = {}
    for warning in warnings:
        distinct.setdefault((warning.code, warning.detail, warning.booking or warning.leg), warning)
    counts, folded = Counter(warning.code for warning in distinct.values()), set()
    left = len(distinct)
    for code in sorted(counts, key=lambda code: (code not in ALWAYS_GROUPED, -counts[code])):
        if code in ALWAYS_GROUPED or left > MOST:
            folded.add(code)
            left -= counts[code] - 1
    groups: dict[object, list[Finding]] = {}
    for key, warning in distinct.items():
        groups.setdefault(warning.code if warning.code in folded else key, []).append(warning)
    return [_as_one(group) for group in groups.values()]


def _as_one(group: list[Finding]) -> Finding:
    """One warning for the whole group: the worst one, with the other units named in it."""
    if len(group) == 1:
        return group[0]
    first, *rest = sorted(group, key=lambda w: -abs((w.value or 0) - (w.limit or 0)))
    own = list(dict.fromkeys(_subjects(first)))
    others = [name for name in dict.fromkeys(name for w in rest for name in _subjects(w)) if name not in own]
    more = f" and {len(others) - NAMED:,} more" if len(others) > NAMED else ""
    detail = first.detail + (f" Likewise {', '.join(others[:NAMED])}{more}." if others else "")
    units = {unit.key: unit for warning in (first, *rest) for unit in _units(warning)}
    leg = first.leg if all(warning.leg == first.leg for warning in rest) else None
    return first.model_copy(update={"detail": detail, "leg": leg, "units": list(units.values()) or None})


def _units(warning: Finding) -> list[UnitRef]:
    if warning.units or warning.booking is None or warning.unit is None:
        return warning.units or []
    return [UnitRef(booking=warning.booking, unit=warning.unit)]


def _subjects(warning: Finding) -> list[str]:
    if units := _units(warning):
        return [label(unit.key) for unit in units]
    if warning.booking:
        return [f"booking {warning.booking}"]
    return [f"leg {warning.leg}" if warning.leg else warning.detail.removesuffix(".")]
