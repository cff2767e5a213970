"""Released names for which the product has no more use. Only the table in `former` leads here."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from stowline.domain.plan import Leg
from stowline.domain.voyage import Actuals, ApprovedLeg, Booking, Cargo, Voyage
from stowline.sheets.cargo_list import read_cargo_list
from stowline.stowage.rules.refusals import ROUNDING

Holder = Leg | Actuals | ApprovedLeg
KEPT_PLACEMENTS = 20_000
Weights = tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]


def read_bookings(data: bytes, name: str, voyage: Voyage) -> list[Booking]:
    return read_cargo_list(data, name, voyage).bookings


def bears(max_pressure: float | None, cargo: Cargo) -> bool:
    return max_pressure is None or cargo.pressure <= max_pressure + ROUNDING
