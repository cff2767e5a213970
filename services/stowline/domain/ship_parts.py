"""The parts of a ship. Metres and tonnes; x runs forward, y to port, heights from the keel."""

from __future__ import annotations

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from stowline.domain import input_limits as most
from stowline.domain.base import Model
from stowline.domain.dangerous import Classes
from stowline.domain.fields import (
    WHOLE,
    Coordinate,
    Count,
    Flag,
    Gradient,
    Id,
    NotNegative,
    Number,
    Outline,
    Positive,
    Size,
    SizeOrZero,
    Tags,
    Text,
    Tonnes,
    UnitWeight,
    WaterDensity,
)
from stowline.domain.hydrostatics import Centre, Hydrostatics, LeastGm, Passengers, Perpendiculars, Tank
from stowline.domain.strength import Strength

GRAVITY = 9.81
SEA_WATER = 1.025
Facing = Literal["fore", "aft"]


class Lightship(Model):
    weight: Annotated[Tonnes, Field(gt=0)]
    lcg: Coordinate
    vcg: SizeOrZero
    tcg: Coordinate = Field(default=0.0, exclude_if=lambda tcg: not tcg)


class StabilityLimits(Model):
    max_roll_moment: NotNegative
    max_trim_moment: NotNegative
    km: Size
    roll_radius: Annotated[Coordinate, Field(gt=0)]
    min_gm: Annotated[Number, Field(ge=-most.SHIP_SIZE, le=most.SHIP_SIZE)] = 0.15
    min_roll_period: Annotated[Positive, Field(ge=0.001)] = 12.0
    max_heel: Annotated[Positive, Field(le=10)] = 2.0
    """Degrees. This and the next three bind a ship with hydrostatics."""
    target_heel: Annotated[NotNegative, Field(le=10)] = Field(default=0.5, exclude_if=lambda heel: heel == 0.5)
    """Degrees. Stowage and ballast bring her within this where they can."""
    max_work_heel: Annotated[Positive, Field(le=15)] = Field(default=3.0, exclude_if=lambda heel: heel == 3)
    """Degrees, after each move of a call."""
    max_trim: Size | None = None
    """Metres. Absent: 1.5% of the length between perpendiculars."""

    @property
    def max_gm(self) -> float:
        """A stiffer ship rolls faster than `min_roll_period`."""
        return (2 * math.pi * self.roll_radius / self.min_roll_period) ** 2 / GRAVITY


class Area(Model):
    id: Id
    outline: Outline
    kind: Literal["obstacle", "keep_clear", "limit", "designated"]
    clear_height: SizeOrZero | None = None
    max_pressure: NotNegative | None = None
    max_axle_load: NotNegative | None = None
    for_: Tags = Field(default=[], alias="for")
    exclusive: Flag = False
    dangerous_classes: Classes | None = None

    @model_validator(mode="after")
    def _has_what_its_kind_needs(self) -> Self:
        limits = self.clear_height, self.max_pressure, self.max_axle_load, self.dangerous_classes
        if self.kind == "limit" and all(limit is None for limit in limits):
            raise ValueError(
                "a limit area limits nothing. Give clear_height, max_pressure, max_axle_load or dangerous_classes"
            )
        if self.kind == "designated" and not self.for_:
            raise ValueError("a designated area needs `for`, the cargo tags that it is meant for")
        return self


class Lane(Model):
    y: Coordinate
    width: Size


class Panel(Model):
    id: Id
    outline: Outline
    weight: Annotated[Tonnes, Field(le=5 * most.UNIT_WEIGHT)]
    levels: Annotated[list[Size], Field(max_length=most.LEVELS)]


class Deck(Model):
    id: Id
    outline: Outline
    max_weight: NotNegative
    max_pressure: NotNegative
    max_axle_load: NotNegative | None = None
    areas: Annotated[list[Area], Field(max_length=most.AREAS)] = []
    lanes: Annotated[list[Lane], Field(max_length=most.LANES)] = []
    elevation: SizeOrZero | None = None
    clear_height: Size | None = None
    above: Id | None = None
    thickness: Annotated[SizeOrZero, Field(le=5)] | None = None
    panels: Annotated[list[Panel], Field(max_length=most.PANELS)] = []
    weather: Flag = False
    dangerous_classes: Classes | None = None
    resists_fire_and_liquid: Flag = False
    """Of its floor, which then is a barrier between dangerous goods on it and below it."""

    @model_validator(mode="after")
    def _is_fixed_or_hoistable(self) -> Self:
        fixed = {"elevation": self.elevation, "clear_height": self.clear_height}
        hoistable = {"above": self.above, "thickness": self.thickness, "panels": self.panels or None}
        kind, own, other = ("fixed", fixed, hoistable) if self.above is None else ("hoistable", hoistable, fixed)
        forms = "A fixed deck has elevation and clear_height; a hoistable one has above, thickness and panels"
        if missing := [name for name, value in own.items() if value is None]:
            raise ValueError(f"this {kind} deck lacks {' and '.join(missing)}. {forms}")
        if stray := [name for name, value in other.items() if value is not None]:
            raise ValueError(f"this {kind} deck cannot have {' or '.join(stray)}. {forms}")
        if self.above and self.resists_fire_and_liquid:
            raise ValueError("a hoistable deck cannot be a barrier to fire and liquid. Mark only fixed decks so")
        return self


class RampEnd(Model):
    deck: Id
    x: Coordinate
    y: Coordinate
    facing: Facing


class Sweep(Model):
    deck: Id
    outline: Outline


class Ramp(Model):
    id: Id
    width: Size
    clear_height: Size | None = None
    max_weight: NotNegative | None = None
    max_axle_load: NotNegative | None = None
    gradient: Gradient | None = None
    """Degrees, at its steepest. A call may give another."""
    to: RampEnd
    from_: RampEnd | None = Field(default=None, alias="from")
    sweeps: Sweep | None = None


class Frame(Model):
    """A frame and where it stands. Those between two that are given are evenly spaced."""

    number: Annotated[int, Field(strict=True, ge=-10_000, le=10_000), WHOLE]
    x: Coordinate


class Lashing(Model):
    """A row of her cargo securing manual: a unit of at most `up_to` tonnes takes so many `lashings`."""

    up_to: UnitWeight
    lashings: Annotated[Count, Field(le=100)]


class UncheckedShip(Model):
    """Each part is sound by itself. `ship.Ship` also requires that they agree with each other."""

    id: Id
    name: Text | None = None
    max_cargo_weight: NotNegative
    lightship: Lightship
    stability: StabilityLimits
    decks: Annotated[list[Deck], Field(min_length=1, max_length=most.DECKS)]
    ramps: Annotated[list[Ramp], Field(max_length=most.RAMPS)]
    frames: Annotated[list[Frame], Field(min_length=2, max_length=most.TABLE_ROWS)] | None = None
    lashing: Annotated[list[Lashing], Field(min_length=1, max_length=most.TABLE_ROWS)] | None = None
    water_density: WaterDensity = Field(default=SEA_WATER, exclude_if=lambda density: density == SEA_WATER)
    """Tonnes a cubic metre, of the water that her `hydrostatics` and `strength` are for."""
    hydrostatics: Annotated[list[Hydrostatics], Field(min_length=2, max_length=most.TABLE_ROWS)] | None = None
    perpendiculars: Perpendiculars | None = None
    gm_curve: Annotated[list[LeastGm], Field(min_length=1, max_length=most.TABLE_ROWS)] | None = None
    max_draught: Size | None = None
    tanks: Annotated[list[Tank], Field(max_length=most.TANKS)] = []
    stores: Centre | None = None
    passengers: Passengers | None = None
    passenger_ship: Flag | None = None
    """She is certified as one, whoever is aboard."""
    strength: Strength | None = None
    retired: Flag | None = None
    """The board no longer offers her for a new voyage."""
    meta: dict[str, Any] | None = None

    @property
    def ends(self) -> tuple[float, float]:
        """The x of the perpendiculars, aft and fore. Where they are not given, the ends of the decks stand in."""
        if self.perpendiculars:
            return self.perpendiculars.aft, self.perpendiculars.fore
        along = [x for deck in self.decks for x, _ in deck.outline]
        return min(along), max(along)

    def capacity_for(self, contents: str) -> float:
        """Tonnes of "fuel" or "water" that her tanks hold."""
        return sum(tank.capacity for tank in self.tanks if not tank.ballast and tank.contents == contents)

    def lashings(self, weight: float) -> int | None:
        """For a unit of this weight. None if she has no table, or the unit is heavier than its last row."""
        return next((row.lashings for row in self.lashing or [] if weight <= row.up_to + 1e-9), None)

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

    def likely_level(self, deck: Deck, levels: list[float], needs: float, hint: float | None = None) -> float | None:
        """Of a laden panel: the hint if it leaves the headroom needed, or else what leaves the most room beneath."""
        fitting = [level for level in levels if needs <= self.headroom(deck, level) + 1e-9]
        return hint if hint in fitting else max(fitting, default=min(levels, default=None))
