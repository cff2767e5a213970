"""How much of each deck a leg uses."""

from __future__ import annotations

from stowline.domain.plan import DeckUse
from stowline.stowage.checker.case import Case


def deck_use(case: Case, leg: int) -> list[DeckUse]:
    found = []
    for space in case.layout.spaces:
        units = case.legs[leg].on(space.index)
        found.append(
            DeckUse(
                deck=space.id,
                units=len(units),
                weight=round(units.weight.sum(), 3),
                max_weight=space.deck.max_weight,
                floor_used=round(units.slot_length @ units.slot_width, 2),
                floor_area=round(space.parking_area, 2),
            )
        )
    return found
