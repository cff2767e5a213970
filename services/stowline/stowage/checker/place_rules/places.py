"""Rules 2 and 3, and the floor's ratings: whether each unit may stand where it does."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from stowline.domain.ship import Area
from stowline.stowage.checker.case import Case, about
from stowline.stowage.checker.height import too_tall
from stowline.stowage.checker.layout import Space
from stowline.stowage.checker.ratings import RATINGS, exceeds, overloaded
from stowline.stowage.checker.shapes import PARKING, TOLERANCE, Array, corners, polygons
from stowline.stowage.checker.units import Units

MAX_HEADING = 30
BATCH = 500
"""Units whose neighbours are sought at once, which bounds the memory."""


def places(case: Case, leg: int) -> None:
    panel_levels(case, leg)
    for space, units in case.decks(leg):
        _unless_known_sound(case, leg, space, units)


def _unless_known_sound(case: Case, leg: int, space: Space, units: Units) -> None:
    """A re-plan leaves most decks as they were. The key holds all that the rules here read."""
    levels = tuple(case.levels(leg).get(panel) for panel in space.overhead)
    tags = tuple(cargo.tags for cargo in units.cargo) if any(area.exclusive for area in space.deck.areas) else ()
    columns = [units.x, units.y, units.heading, units.aboard, units.length, units.width, units.height_needed]
    columns += [units.slot_length, units.slot_width, units.loads, units.level, units.headroom]
    outcome: dict[str, bool] = case.layout.remembered(("places", space.index, levels, tags), columns, dict)
    if not outcome.get("sound"):
        before = len(case.faults), len(case.violations), len(case.warnings)
        for rule in (outline, headings, lanes, overlaps, areas, panels_under, deck_limits, panels_over, clearances):
            rule(case, leg, space, units)
        outcome["sound"] = before == (len(case.faults), len(case.violations), len(case.warnings))


def panel_levels(case: Case, leg: int) -> None:
    known = {panel.id: panel.levels for deck in case.ship.decks for panel in deck.panels}
    for panel, level in case.levels(leg).items():
        if level is not None and panel not in known:
            case.fault("panel", leg, f"The ship has no panel {panel!r}")
        elif level is not None and level not in known[panel]:
            case.fault("panel", leg, f"Panel {panel} has no level {level:g}, only {known[panel]}", value=level)


def outline(case: Case, leg: int, space: Space, units: Units) -> None:
    for index in np.flatnonzero(~shapely.covers(space.outline, units.claim)).tolist():
        over = shapely.distance(shapely.points(units.claim[index].exterior.coords), space.outline).max() + TOLERANCE
        case.misplaced("outline", leg, units, index, "is not inside its deck", "inside the deck", value=over, limit=0)


def headings(case: Case, leg: int, space: Space, units: Units) -> None:
    for index in np.flatnonzero((abs(units.heading) > MAX_HEADING) & ~units.aboard).tolist():
        angle = abs(units.heading[index])
        detail = f"{units.described(index)} stands at {angle:g} degrees; the limit is {MAX_HEADING}"
        case.fault("heading", leg, detail, **about(units, index), value=angle, limit=MAX_HEADING)


def lanes(case: Case, leg: int, space: Space, units: Units) -> None:
    if not space.deck.lanes:
        return
    centre, width = np.array([(lane.y, lane.width) for lane in space.deck.lanes]).T
    off = np.where(width >= units.width[:, None], abs(units.y[:, None] - centre), np.inf).min(axis=1)
    for index in np.flatnonzero(np.isfinite(off) & (off > TOLERANCE + PARKING * units.aboard)).tolist():
        detail = f"{units.described(index)} is {off[index]:.3g} m off the nearest lane that is wide enough"
        report = case.warn if units.aboard[index] else case.fault
        report("lane", leg, detail, **about(units, index), value=off[index], limit=0)


def overlaps(case: Case, leg: int, space: Space, units: Units) -> None:
    for index, others in _overlapping(units):
        shared = shapely.area(shapely.intersection(units.claim[index], units.claim[others[:5]])).sum()
        what = f"overlaps {units.names(others)}"
        case.misplaced("overlap", leg, units, index, what, "to a free place", value=shared, limit=0)


def _overlapping(units: Units) -> Iterator[tuple[int, np.ndarray]]:
    """Each pair once, under a unit that is not aboard if it has one."""
    rank = np.arange(len(units)) + len(units) * ~units.aboard
    # In batches, because thousands of units on one spot make millions of pairs.
    for start in range(0, len(units), BATCH):
        one, other = units.tree.query(units.claim[start : start + BATCH])
        one += start
        keep = rank[one] > rank[other]
        angled = np.flatnonzero(keep & ((units.heading[one] != 0) | (units.heading[other] != 0)))
        keep[angled] = shapely.intersects(units.claim[one[angled]], units.claim[other[angled]])
        named, starts = np.unique(one[keep], return_index=True)
        yield from zip(named.tolist(), np.split(other[keep], starts[1:]), strict=False)


def areas(case: Case, leg: int, space: Space, units: Units) -> None:
    for which, index in units.touching(space.areas).T.tolist():
        area = space.deck.areas[which]
        name = f"area {area.id!r}"
        if cause := _no_parking(area, units.cargo[index].tags):
            case.misplaced("area", leg, units, index, f"stands on {name}, {cause}", "off that area")
        if area.clear_height is not None and too_tall(units.height_needed[index], area.clear_height):
            _height(case, leg, units, index, name, area.clear_height)
        _overloads(case, leg, units, index, name, space.standing_limits[which])


def _no_parking(area: Area, tags: frozenset[str]) -> str | None:
    if area.exclusive and tags.isdisjoint(area.for_):
        return f"which is kept for {' and '.join(area.for_)} cargo"
    return {"obstacle": "an obstacle", "keep_clear": "which must be kept clear"}.get(area.kind)


def panels_under(case: Case, leg: int, space: Space, units: Units) -> None:
    for index in np.flatnonzero(np.isnan(units.level)).tolist() if space.panels else ():
        what = "is not on panels that are lowered to one level"
        case.misplaced("panel", leg, units, index, what, "onto a lowered panel (or report the panels' levels)")


def deck_limits(case: Case, leg: int, space: Space, units: Units) -> None:
    for index in np.flatnonzero(too_tall(units.height_needed, units.headroom)).tolist():
        _height(case, leg, units, index, "the deck head", units.headroom[index])
    for index in np.flatnonzero(overloaded(units.loads, space.standing_limits[-1])).tolist():
        _overloads(case, leg, units, index, "the deck", space.standing_limits[-1])


def panels_over(case: Case, leg: int, space: Space, units: Units) -> None:
    lowered = [(panel, level) for panel in space.overhead if (level := case.levels(leg).get(panel))]
    for which, index in units.touching(space.overhead[panel] for panel, _ in lowered).T.tolist():
        panel, level = lowered[which]
        if not too_tall(units.height_needed[index], level):
            continue
        if not units.aboard[index] or _must_hang(case, leg, panel):
            _height(case, leg, units, index, f"panel {panel}", level)
        else:
            need = units.height_needed[index]
            detail = f"Panel {panel} is lowered to {level:g} m over {units.name(index)}, which needs {need:.2f} m"
            case.fault("height", leg, detail, deck=space.id, value=need, limit=level)


def _must_hang(case: Case, leg: int, panel: str) -> bool:
    """Whether the panel's level is a fact or an order, and not the plan's choice."""
    units = case.legs[leg]
    return (
        leg < case.sailed or panel in case.instructions.held_panels or panel in case.laden_panels(units[units.aboard])
    )


def _height(case: Case, leg: int, units: Units, index: int, ceiling: str, headroom: float) -> None:
    need = units.height_needed[index]
    what = f"needs {need:.2f} m of height, and {ceiling} leaves {headroom:.2f} m"
    case.misplaced("height", leg, units, index, what, f"to where {need:.2f} m is clear", value=need, limit=headroom)


def _overloads(case: Case, leg: int, units: Units, index: int, floor: str, limits: Array) -> None:
    for which in np.flatnonzero(exceeds(units.loads[index], limits)).tolist():
        load, most = units.loads[index, which], limits[which]
        figure = f"{load:.4g} {RATINGS[which].unit}"
        what, where = f"presses {figure}, and {floor} takes {most:g}", f"to a floor that takes {figure}"
        case.misplaced("pressure", leg, units, index, what, where, value=load, limit=most)


def clearances(case: Case, leg: int, space: Space, units: Units) -> None:
    """Rule 11: a unit aboard that is short of clearance is only warned of, and not for what parking explains."""
    aboard = np.flatnonzero(units.aboard)
    if not len(aboard):
        return
    length = np.maximum(units.slot_length - 2 * PARKING, units.length)
    width = np.maximum(units.slot_width - 2 * PARKING, units.width)
    needs = polygons(corners(units.x, units.y, length, width, units.heading))
    tree, close = shapely.STRtree(needs[aboard]), defaultdict(list)
    for index in aboard[~shapely.covers(space.outline, needs[aboard])]:
        close[index].append("the deck's edge")
    for which, near in tree.query(space.areas, predicate="intersects").T:
        if _no_parking(space.deck.areas[which], units.cargo[aboard[near]].tags):
            close[aboard[near]].append(f"area {space.deck.areas[which].id!r}")
    other, near = tree.query(needs)
    pairs = np.flatnonzero(other != aboard[near])
    for pair in pairs[shapely.intersects(needs[other[pairs]], needs[aboard[near[pairs]]])]:
        close[aboard[near[pair]]].append(units.name(other[pair]))
    for index, things in sorted(close.items()):
        detail = f"{units.described(index)} is short of its clearance from {', '.join(things[:5])}"
        case.warn("clearance", leg, detail, **about(units, index))
