"""What a ship's stability booklet gives, and what she carries besides cargo."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from stowline.domain import input_limits as most
from stowline.domain.base import Model
from stowline.domain.fields import Coordinate, Count, Flag, Id, NotNegative, Positive, SizeOrZero, Tonnes

TankTonnes = Annotated[dict[Id, Tonnes], Field(max_length=most.TANKS)]


class Hydrostatics(Model):
    """One row of the table, on an even keel. `mct` is the moment to change trim by a centimetre, in t m."""

    displacement: Annotated[Tonnes, Field(gt=0)]
    draught: SizeOrZero
    km: Positive
    """A booklet may start at the keel, where KM is over a kilometre."""
    lcb: Coordinate
    lcf: Coordinate
    mct: Positive


class LeastGm(Model):
    draught: SizeOrZero
    min_gm: SizeOrZero


class Perpendiculars(Model):
    """The x at which the draughts aft and fore are read."""

    aft: Coordinate
    fore: Coordinate


class Centre(Model):
    lcg: Coordinate
    tcg: Coordinate = 0.0
    vcg: SizeOrZero


class Tank(Centre):
    """`capacity` is in tonnes and `free_surface_moment` in t m. A tank that is not for ballast holds `contents`."""

    id: Id
    capacity: Annotated[Tonnes, Field(gt=0)]
    free_surface_moment: NotNegative = 0.0
    ballast: Flag = False
    contents: Literal["fuel", "water"] = "fuel"
    length: Annotated[Coordinate, Field(gt=0)] | None = None
    """For hull strength, its contents are spread over this length about `lcg`. Absent: they act at `lcg`."""


class Passengers(Centre):
    """Where they are, and the tonnes of each."""

    weight: Annotated[Tonnes, Field(le=1)] = 0.075


class Supplies(Model):
    """Tonnes of fuel, fresh water and stores aboard, and the number of passengers."""

    fuel: Tonnes = 0.0
    water: Tonnes = 0.0
    stores: Tonnes = 0.0
    passengers: Count | None = None
    """Absent: none on a departure, and on an arrival those of the last departure."""


class Sounding(Model):
    """Tonnes by tank id, as last measured at a call. It says nothing of the tanks that it does not name."""

    call: Id
    tonnes: TankTonnes
