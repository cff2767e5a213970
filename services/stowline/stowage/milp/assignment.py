"""Which unit takes which mark. Each pair of a unit and a mark that it may take is one binary variable."""

from __future__ import annotations

import logging
import math
import threading
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from stowline.stowage.girder import Floats
from stowline.stowage.linear import Programme, Solved, Terms

log = logging.getLogger(__name__)
OVERRUN = 3
"""Times its time limit. SCIP looks at the clock only now and then, and is not waited for beyond this."""


class Row(NamedTuple):
    """A limit on what the chosen pairs add up to. The units whose places are fixed are already taken off `most`."""

    adds: Floats
    most: float
    price: float = math.inf
    """If finite, the row may be exceeded at this much for each unit of excess."""


class Pairs(NamedTuple):
    unit: NDArray[np.int_]
    mark: NDArray[np.int_]
    gain: Floats
    start: NDArray[np.bool_]
    """The previous assignment."""


class Assigned(NamedTuple):
    chosen: NDArray[np.bool_] | None
    """By pair. None if SCIP failed, was late, or found that no choice keeps the limits."""
    start_accepted: bool | None


def assign(pairs: Pairs, rows: list[Row], settings: dict[str, Any], seconds: float | None) -> Assigned:
    model, found = _programme(pairs, rows), list[Solved]()

    def solve() -> None:
        try:
            found.append(model.solve(settings | ({"limits/time": seconds} if seconds else {}), quick=True, warm=True))
        except Exception:  # PySCIPOpt raises nothing narrower.
            log.exception("SCIP failed to assign units to marks")

    thread = threading.Thread(target=solve, name="assignment", daemon=True)
    thread.start()
    thread.join(seconds and OVERRUN * seconds)
    if not found:
        return Assigned(None, None)
    values, start_accepted = found[0].values, found[0].start_accepted
    if values is None or (found[0].timed_out and model.gained(values) <= model.gained(model.start)):
        return Assigned(None, start_accepted)
    return Assigned(np.array(values[: len(pairs.gain)]) > 0.5, start_accepted)


def _programme(pairs: Pairs, rows: list[Row]) -> Programme:
    model = Programme()
    for gain, start in zip(pairs.gain.tolist(), pairs.start.tolist(), strict=True):
        model.variable(gain=gain, start=float(start))
    for owners in (pairs.unit, pairs.mark):
        of_each: defaultdict[int, Terms] = defaultdict(dict)
        for pair, owner in enumerate(owners.tolist()):
            of_each[owner][pair] = 1.0
        for terms in of_each.values():
            model.at_most(terms, 1)
    for row in rows:
        greatest = np.zeros(pairs.mark.max() + 1)
        np.maximum.at(greatest, pairs.mark, row.adds)
        if greatest.sum() <= row.most:
            continue
        terms = {pair: add for pair, add in enumerate(row.adds.tolist()) if add}
        if math.isfinite(row.price):
            excess = max(float(row.adds @ pairs.start) - row.most, 0.0)
            terms[model.variable(high=1e12, gain=-row.price, whole=False, start=excess)] = -1.0
        model.at_most(terms, row.most)
    return model
