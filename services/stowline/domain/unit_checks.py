"""Whether the figures of one category or booking make sense. Each check raises ValueError."""

from __future__ import annotations

from stowline.domain import input_limits as most

LEAST_KILOGRAMS = 100
"""A smaller weight is taken as tonnes, however small the unit."""


def require_likely_unit(length: float, width: float, height: float, weight: float, item: str = "") -> None:
    if weight >= LEAST_KILOGRAMS and weight > most.DENSITY * length * width * height:
        raise ValueError(
            f"{item}a weight of {weight:g} t in {length:g} x {width:g} x {height:g} m is denser than steel, and looks "
            f"like kilograms. Give tonnes: {weight / 1000:g}"
        )


def require_axle_within(axle: float | None, length: float, item: str = "") -> None:
    if axle is not None and axle > length:
        raise ValueError(f"{item}axle is {axle:g} m, and the unit only {length:g} m long. Measure it from the rear")


def require_two_calls(load: str, discharge: str) -> None:
    if load == discharge:
        raise ValueError(f"load and discharge are both {load!r}. Discharge at a later call")
