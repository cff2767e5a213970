"""A ship. Metres and tonnes; x runs forward, y to port, heights from the keel."""

from __future__ import annotations

import math
from typing import Any, Literal

from pydantic import Field

from stowline.domain.base import Model, Outline

GRAVITY = 9.81
Facing = Literal["fore", "aft"]


class Lightship(Model):
    weight: float
    lcg: float
    vcg: float


class StabilityLimits(Model):
    max_roll_moment: float
    max_trim_moment: float
    km: float
    roll_radius: float
    min_gm: float = 0.15
    min_roll_period: float = 12.0

    @property
    def max_gm(self) -> float:
        """A stiffer ship rolls faster than `min_roll_period`."""
        return (2 * math.pi * self.roll_radius / self.min_roll_period) ** 2 / GRAVITY


class Area(Model):
    id: str
    outline: Outline
    kind: Literal["obstacle", "keep_clear", "limit", "designated"]
    clear_height: float | None = None
    max_pressure: float | None = None
    for_: list[str] = Field(default=[], alias="for")
    exclusive: bool = False
    dangerous_classes: list[str] | None = None


class Lane(Model):
    y: float
    width: float


class Panel(Model):
    id: str
    outline: Outline
    weight: float
    levels: list[float]


class Deck(Model):
    id: str
    outline: Outline
    max_weight: float
    max_pressure: float
    areas: list[Area] = []
    lanes: list[Lane] = []
    elevation: float | None = None
    clear_height: float | None = None
    above: str | None = None
    thickness: float | None = None
    panels: list[Panel] = []
    weather: bool = False
    dangerous_classes: list[str] | None = None
    resists_fire_and_liquid: bool = False


class RampEnd(Model):
    deck: str
    x: float
    y: float
    facing: Facing


class Sweep(Model):
    deck: str
    outline: Outline


class Ramp(Model):
    id: str
    width: float
    clear_height: float | None = None
    max_weight: float | None = None
    to: RampEnd
    from_: RampEnd | None = Field(default=None, alias="from")
    sweeps: Sweep | None = None


class Ship(Model):
    id: str
    name: str | None = None
    max_cargo_weight: float
    lightship: Lightship
    stability: StabilityLimits
    decks: list[Deck]
    ramps: list[Ramp]
    meta: dict[str, Any] | None = None

    def deck(self, deck_id: str) -> Deck:
        return next(deck for deck in self.decks if deck.id == deck_id)

    def floor(self, deck: Deck, level: float | None = None) -> float:
        """A deck's floor above the keel. A stowed panel (no level) hangs at its host's ceiling."""
        if deck.above is None:
            return deck.elevation or 0.0
        host = self.deck(deck.above)
        return self.floor(host) + (self.headroom(host) if level is None else level + (deck.thickness or 0.0))

    def headroom(self, deck: Deck, level: float | None = None) -> float:
        """A deck's clear height; for a hoistable deck, over a panel lowered to `level`."""
        if deck.above is None:
            return deck.clear_height or 0.0
        return self.headroom(self.deck(deck.above)) - (level or 0.0) - (deck.thickness or 0.0)
