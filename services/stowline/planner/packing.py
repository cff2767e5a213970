"""Pickle what passes between the planner and its workers. Most of it is placements, and most of those were seen before.

Pickled one by one, a car carrier's would take a third of the time that a report has for its answer.
"""

from __future__ import annotations

import io
import pickle
from functools import lru_cache
from operator import itemgetter
from typing import Any

from stowline.domain.plan import Leg, Placement
from stowline.domain.voyage import Actuals, ApprovedLeg

_FIELDS = tuple(Placement.model_fields)
_LISTS: dict[type, str] = {Leg: "placements", Actuals: "loaded", ApprovedLeg: "placements"}
Holder = Leg | Actuals | ApprovedLeg
KEPT_PLACEMENTS = 20_000
"""A few car carriers' worth, or about 20 MB."""


def dumps(message: Any) -> bytes:
    """`pickle.load` reads it. Equal placements then are one object, so the reader must not change them."""
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer)
    pickler.dispatch_table = dict.fromkeys(_LISTS, _packed)
    pickler.dump(message)
    return buffer.getvalue()


def _packed(holder: Holder) -> tuple[Any, ...]:
    fields = dict(holder)
    rows = list(map(itemgetter(*_FIELDS), map(vars, fields.pop(_LISTS[type(holder)]))))
    return _unpacked, (type(holder), fields, rows)


def _unpacked(model: type[Holder], fields: dict[str, Any], rows: list[tuple[Any, ...]]) -> Holder:
    fields[_LISTS[model]] = list(map(_placement, rows))
    return model.model_construct(**fields)


@lru_cache(KEPT_PLACEMENTS)
def _placement(row: tuple[Any, ...]) -> Placement:
    fields: dict[str, Any] = dict(zip(_FIELDS, row, strict=True))
    return Placement.model_construct(**fields)
