"""A ship's hull girder: how her own weight and her buoyancy lie along her, and what she may bear in still water."""

from __future__ import annotations

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from stowline.domain import input_limits as most
from stowline.domain.base import Model
from stowline.domain.fields import Coordinate, Positive, SizeOrZero, Tonnes, require_distinct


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
    tonnes: Annotated[list[tuple[SizeOrZero, Tonnes]], Field(min_length=2, max_length=most.BLOCKS)]
    """Rows of draught and tonnes displaced, read at the draught at the middle of the block."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        for before, row in pairwise(self.tonnes):
            if row[0] <= before[0] or row[1] < before[1]:
                raise ValueError(
                    f"tonnes has [{row[0]:g}, {row[1]:g}] after [{before[0]:g}, {before[1]:g}]. "
                    "Give rows of [draught, tonnes] by rising draught, with tonnes that never fall"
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
