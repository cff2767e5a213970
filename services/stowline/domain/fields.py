"""The kinds of value in the contract, each with its range."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import datetime
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from stowline.domain import input_limits as most
from stowline.domain.times import read_time, zoned


def _whole(value: Any) -> Any:
    if isinstance(value, bool | str):
        raise ValueError(f"{value!r} is not a whole number. Write it in digits, without quotes")
    # To JSON Schema, 1.0 is an integer. From 2**53 on, a float may no longer be the number that was written.
    if isinstance(value, float) and value.is_integer():
        if abs(value) >= 2**53:
            raise ValueError(f"{value!r} is too large to be exact. Write it in digits, without a point or an exponent")
        return int(value)
    return value


def _simple(corners: list[tuple[float, float]]) -> list[tuple[float, float]]:
    import shapely  # Only ships and closed areas need it, and it is slow to import.

    if len(set(corners)) < 3 or shapely.multipoints(corners).convex_hull.area < 1e-9:
        raise ValueError("the outline encloses no area. Give at least three corners that are not in line")
    if (reason := shapely.is_valid_reason(shapely.Polygon(corners))) != "Valid Geometry":
        where = ", ".join(f"{float(part):g}" for part in reason.partition("[")[2].rstrip("]").split())
        raise ValueError(
            f"the outline crosses or touches itself at [{where}]. "
            "List the corners in order round the edge, and give a hole as an obstacle"
        )
    return corners


def require_distinct(what: str, ids: Iterable[object]) -> None:
    seen = set()
    for name in ids:
        if name in seen:
            raise ValueError(f"{what} {name!r} is repeated. Each may appear only once")
        seen.add(name)


Text = Annotated[str, Field(max_length=most.TEXT, pattern=r"^[^\x00-\x1f\x7f]*$")]
Id = Annotated[Text, Field(min_length=1)]
Tags = Annotated[list[Id], Field(max_length=most.TAGS)]
Flag = Annotated[bool, Field(strict=True)]
WHOLE = BeforeValidator(_whole)
Count = Annotated[int, Field(ge=0, le=most.UNITS), WHOLE]
Moment = Annotated[datetime, BeforeValidator(read_time), AfterValidator(zoned)]

Number = Annotated[float, Field(strict=True)]
Positive = Annotated[Number, Field(gt=0, le=most.NUMBER)]
NotNegative = Annotated[Number, Field(ge=0, le=most.NUMBER)]
Money = Annotated[Number, Field(ge=-most.MONEY, le=most.MONEY)]
Cost = Annotated[Number, Field(ge=0, le=most.MONEY)]

Speed = Annotated[Number, Field(ge=0.1, le=most.SPEED)]
Seconds = Annotated[Number, Field(ge=0, le=most.STEP_SECONDS)]

Coordinate = Annotated[Number, Field(ge=-most.COORDINATE, le=most.COORDINATE)]
Heading = Annotated[Number, Field(ge=-360, le=360)]
Gradient = Annotated[Number, Field(ge=0, le=most.GRADIENT)]
WaterDensity = Annotated[Number, Field(ge=0.95, le=1.3)]
Size = Annotated[Number, Field(gt=0, le=most.SHIP_SIZE)]
SizeOrZero = Annotated[Number, Field(ge=0, le=most.SHIP_SIZE)]
Tonnes = Annotated[Number, Field(ge=0, le=most.SHIP_WEIGHT)]
Outline = Annotated[
    list[tuple[Coordinate, Coordinate]], Field(min_length=3, max_length=most.CORNERS), AfterValidator(_simple)
]

UnitLength = Annotated[Number, Field(ge=most.LEAST_SIZE, le=most.UNIT_LENGTH)]
UnitWidth = Annotated[Number, Field(ge=most.LEAST_SIZE, le=most.UNIT_WIDTH)]
UnitHeight = Annotated[Number, Field(ge=most.LEAST_SIZE, le=most.UNIT_HEIGHT)]
UnitWeight = Annotated[Number, Field(gt=0, le=most.UNIT_WEIGHT)]
UnitVcg = Annotated[Number, Field(ge=0, le=most.UNIT_HEIGHT)]
UnitLcg = Annotated[Number, Field(ge=0, le=most.UNIT_LENGTH)]
UnitMetres = Annotated[Number, Field(ge=0, le=most.UNIT_LENGTH)]
Clearance = Annotated[Number, Field(ge=0, le=most.CLEARANCE)]
