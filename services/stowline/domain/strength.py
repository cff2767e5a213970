"""A ship's hull girder: how her own weight and her buoyancy lie along her, and what she may bear in still water."""

from __future__ import annotations

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from stowline.domain import input_limits as most
from stowline.domain.base import Model
from stowline.domain.fields import Coordinate, Number, Positive, Tonnes, require_distinct

ROUNDING_TONNES, ROUNDING_SHARE = 1.0, 0.02
"""A block's buoyancy may fall from row to row by a tonne, or by this share of its greatest: booklets round it."""
Draught = Annotated[Number, Field(ge=-most.SHIP_SIZE, le=most.SHIP_SIZE)]
"""Below 0 where the hull, or a table for a trimmed ship, reaches under the base line."""
Buoyancy = Annotated[Number, Field(ge=-ROUNDING_TONNES, le=most.SHIP_WEIGHT)]


class Block(Model):
    """A length of the ship, over which its tonnes are spread evenly."""

    aft: Coordinate
    fore: Coordinate

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.fore <= self.aft:
            raise ValueError(f"fore is {self.fore:g} and aft is {self.aft:g}. x runs forward, so fore is the greater")
        return self


class WeightBlock(Block):
    weight: Tonnes


class BuoyancyBlock(Block):
    tonnes: Annotated[list[tuple[Draught, Buoyancy]], Field(min_length=2, max_length=most.TABLE_ROWS)]
    """Rows of draught and tonnes displaced, read at the draught at the middle of the block."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        rounding = max(ROUNDING_TONNES, ROUNDING_SHARE * max(tonnes for _, tonnes in self.tonnes))
        for before, row in pairwise(self.tonnes):
            if row[0] <= before[0] or row[1] < before[1] - rounding - 1e-9:
                raise ValueError(
                    f"tonnes has [{row[0]:g}, {row[1]:g}] after [{before[0]:g}, {before[1]:g}]. "
                    f"Give rows of [draught, tonnes] by rising draught, with tonnes that fall by {rounding:.3g} at most"
                )
        return self

    def at(self, draught: float) -> float:
        """Beyond the rows, the nearest two are carried on."""
        above = min(max(sum(row[0] <= draught for row in self.tonnes), 1), len(self.tonnes) - 1)
        (low, least), (high, greatest) = self.tonnes[above - 1 : above + 1]
        return max(least + (greatest - least) * (draught - low) / (high - low), 0.0)


class StationLimits(Model):
    """The greatest shear force (t) either way, and bending moments (t m, both positive)."""

    x: Coordinate
    shear: Positive
    hogging: Positive
    sagging: Positive


class Strength(Model):
    lightship: Annotated[list[WeightBlock], Field(min_length=1, max_length=most.BLOCKS)]
    buoyancy: Annotated[list[BuoyancyBlock], Field(min_length=1, max_length=most.BLOCKS)]
    limits: Annotated[list[StationLimits], Field(min_length=1, max_length=most.STATIONS)]

    @model_validator(mode="after")
    def _has_each_station_once(self) -> Self:
        require_distinct("the station at x", (station.x for station in self.limits))
        return self

    @model_validator(mode="after")
    def _is_not_too_large(self) -> Self:
        if (rows := sum(len(block.tonnes) for block in self.buoyancy)) > most.BUOYANCY_ROWS:
            raise ValueError(f"buoyancy has {rows:,} rows; the limit is {most.BUOYANCY_ROWS:,}. Give fewer draughts")
        return self
