"""Whether a ship's parts agree with each other. Each check raises ValueError."""

from __future__ import annotations

from itertools import pairwise

from stowline.domain import input_limits as most
from stowline.domain.fields import require_distinct
from stowline.domain.naming import require_known
from stowline.domain.ship_parts import Deck, Ramp, UncheckedShip

SILL_GAP = 1.0
"""Metres by which a traced outline may miss a ramp's sill."""
WEIGHT_GAP, BUOYANCY_GAP, CENTRE_GAP = 0.05, 0.1, 0.03
"""How far the strength tables may be from the lightship and the hydrostatics. The last is of the ship's length."""


def require_sound_ship(ship: UncheckedShip) -> None:
    decks = {deck.id: deck for deck in ship.decks}
    require_distinct("the deck id", (deck.id for deck in ship.decks))
    require_distinct("the panel id", (panel.id for deck in ship.decks for panel in deck.panels))
    require_distinct("the ramp id", (ramp.id for ramp in ship.ramps))
    require_distinct("the tank id", (tank.id for tank in ship.tanks))
    _totals(ship)
    for deck in ship.decks:
        _host(deck, decks)
    for ramp in ship.ramps:
        _ends(ramp, decks)
    _tables(ship)
    _strength(ship)
    _rising("lashing", "up_to", [row.up_to for row in ship.lashing or []])
    _rising("frames", "number", [frame.number for frame in ship.frames or []])
    _rising("frames", "x", [frame.x for frame in ship.frames or []])


def _totals(ship: UncheckedShip) -> None:
    if (panels := sum(len(deck.panels) for deck in ship.decks)) > most.PANELS:
        raise ValueError(f"the ship has {panels} panels; the limit is {most.PANELS}. Join panels that move together")
    outlines = [deck.outline for deck in ship.decks] + [area.outline for deck in ship.decks for area in deck.areas]
    outlines += [panel.outline for deck in ship.decks for panel in deck.panels]
    if (corners := sum(map(len, outlines))) > most.SHIP_CORNERS:
        raise ValueError(f"the outlines have {corners:,} corners; the limit is {most.SHIP_CORNERS:,}. Simplify them")


def _host(deck: Deck, decks: dict[str, Deck]) -> None:
    if deck.above is None:
        return
    require_known(f"deck {deck.id!r} hangs above", "deck", deck.above, decks)
    host = decks[deck.above]
    if host.clear_height is None:
        raise ValueError(f"deck {deck.id!r} hangs above deck {host.id!r}, which is hoistable too. Name a fixed deck")
    highest = host.clear_height - (deck.thickness or 0)
    for panel in deck.panels:
        if max(panel.levels, default=0) > highest + 1e-9:
            raise ValueError(
                f"panel {panel.id!r} has a level of {max(panel.levels):g} m, but deck {host.id!r} leaves at most "
                f"{highest:g} m under it. A level is the clear height beneath the panel"
            )


def _ends(ramp: Ramp, decks: dict[str, Deck]) -> None:
    import shapely

    for end in filter(None, (ramp.to, ramp.from_)):
        require_known(f"ramp {ramp.id!r} leads nowhere: it ends on", "deck", end.deck, decks)
        gap = shapely.Polygon(decks[end.deck].outline).distance(shapely.Point(end.x, end.y))
        if gap > ramp.width / 2 + SILL_GAP:
            raise ValueError(
                f"ramp {ramp.id!r} leads nowhere: its sill at [{end.x:g}, {end.y:g}] is {gap:.1f} m outside deck "
                f"{end.deck!r}. Put the sill on the deck or its edge"
            )
    if ramp.sweeps:
        require_known(f"ramp {ramp.id!r} sweeps", "deck", ramp.sweeps.deck, decks)


def _tables(ship: UncheckedShip) -> None:
    needy = ("gm_curve", "max_draught", "tanks", "perpendiculars", "stores", "passengers", "strength")
    if not ship.hydrostatics and (given := [name for name in needy if getattr(ship, name)]):
        raise ValueError(f"{' and '.join(given)} cannot be applied without hydrostatics. Add that table")
    _rising("hydrostatics", "displacement", [row.displacement for row in ship.hydrostatics or []])
    _rising("hydrostatics", "draught", [row.draught for row in ship.hydrostatics or []])
    _rising("gm_curve", "draught", [row.draught for row in ship.gm_curve or []])
    aft, fore = ship.ends
    for index, row in enumerate(ship.hydrostatics or []):
        if row.km > most.SHIP_SIZE and row.displacement >= ship.lightship.weight:
            raise ValueError(f"hydrostatics[{index}].km is {row.km:g}; the limit is {most.SHIP_SIZE}. Give metres")
        if not aft < min(row.lcb, row.lcf) <= max(row.lcb, row.lcf) < fore:
            raise ValueError(
                f"hydrostatics[{index}] has lcb {row.lcb:g} and lcf {row.lcf:g}, which must lie between the "
                f"perpendiculars, {aft:g} aft and {fore:g} fore. Measure x as for the decks, and not from amidships"
            )


def _strength(ship: UncheckedShip) -> None:
    """Small differences between the tables are evened out. A large one is a slip, and would give false curves."""
    if not (strength := ship.strength):
        return
    light, (aft, fore) = ship.lightship, ship.ends
    weight = sum(block.weight for block in strength.lightship)
    if abs(weight - light.weight) > WEIGHT_GAP * light.weight:
        raise ValueError(
            f"strength.lightship adds up to {weight:g} t, and lightship.weight is {light.weight:g} t. They may differ "
            f"by {WEIGHT_GAP:.0%}. Give every block, without panels and tanks"
        )
    lcg = sum(block.weight * (block.aft + block.fore) / 2 for block in strength.lightship) / weight
    if abs(lcg - light.lcg) > CENTRE_GAP * (fore - aft):
        raise ValueError(
            f"strength.lightship has its centre at x {lcg:.1f}, and lightship.lcg is {light.lcg:g}. They may differ "
            f"by {CENTRE_GAP * (fore - aft):.1f} m. Measure x as for the decks"
        )
    rows = ship.hydrostatics or []
    for row in (rows[0], rows[len(rows) // 2], rows[-1]):
        tonnes = sum(block.at(row.draught) for block in strength.buoyancy)
        # She never floats lighter than her lightship, and below that the blocks are mostly rounding.
        if abs(tonnes - row.displacement) > BUOYANCY_GAP * max(row.displacement, light.weight):
            raise ValueError(
                f"strength.buoyancy adds up to {tonnes:,.0f} t at a draught of {row.draught:g} m, and hydrostatics "
                f"gives {row.displacement:,g} t. They may differ by {BUOYANCY_GAP:.0%}. Give every block, in tonnes"
            )
    first, last = min(block.aft for block in strength.buoyancy), max(block.fore for block in strength.buoyancy)
    first, last = min(first, *(b.aft for b in strength.lightship)), max(last, *(b.fore for b in strength.lightship))
    for index, station in enumerate(strength.limits):
        if not first <= station.x <= last:
            raise ValueError(
                f"strength.limits[{index}].x is {station.x:g}, and the blocks run from {first:g} to {last:g}. "
                "Measure x as for the decks"
            )


def _rising(table: str, column: str, values: list[float]) -> None:
    for row, (before, value) in enumerate(pairwise(values), 1):
        if value <= before:
            raise ValueError(f"{table}[{row}].{column} is {value:g} after {before:g}. List the rows by rising {column}")
