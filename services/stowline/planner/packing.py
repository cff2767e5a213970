"""Pickle what passes between the planner and its workers. From one report to the next, nearly all of it is the same.

Pickled model by model, it would take a third of the time that a report has for its answer.
"""

from __future__ import annotations

import io
import pickle
import zlib
from collections.abc import Callable
from functools import lru_cache
from operator import itemgetter
from typing import Any

from stowline.domain.base import Model
from stowline.domain.plan import Leg, Placement, UnitRef
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, ApprovedLeg, UnitReport, Voyage
from stowline.store.cache import Cache

_LISTS: dict[type[Model], dict[str, type[UnitRef]]] = {
    Leg: {"placements": Placement},
    ApprovedLeg: {"placements": Placement},
    Actuals: {"loaded": Placement, "units": UnitReport, "yard": UnitRef, "discharged": UnitRef, "returned": UnitRef},
}
KEPT_UNITS = 20_000
"""A few car carriers' worth, or about 20 MB."""
KEPT_PARTS = 8
"""Ships, and lists of bookings."""
_parts: Cache[tuple[bytes, list[Any]]] = Cache(KEPT_PARTS)
Reduced = tuple[Callable[..., Any], tuple[Any, ...]]


def dumps(message: Any) -> bytes:
    """`pickle.load` reads it. Neither side may change a ship, a booking or a unit afterwards: they are shared."""
    buffer = io.BytesIO()
    pickler = pickle.Pickler(buffer)
    pickler.dispatch_table = {**dict.fromkeys(_LISTS, _with_rows), Ship: _ship, Voyage: _voyage}
    pickler.dump(message)
    return buffer.getvalue()


def _with_rows(holder: Model) -> Reduced:
    fields = dict(vars(holder))
    for name, model in _LISTS[type(holder)].items():
        fields[name] = fields[name] and list(map(itemgetter(*model.model_fields), map(vars, fields[name])))
    return _from_rows, (type(holder), fields)


def _from_rows(holder: type[Model], fields: dict[str, Any]) -> Model:
    for name, model in _LISTS[holder].items():
        fields[name] = fields[name] and list(map(_unit_reader(model), fields[name]))
    return holder.model_construct(**fields)


@lru_cache
def _unit_reader(model: type[UnitRef]) -> Callable[[tuple[Any, ...]], UnitRef]:
    names = tuple(model.model_fields)
    return lru_cache(KEPT_UNITS)(lambda row: model.model_construct(**dict(zip(names, row, strict=True))))


def _ship(ship: Ship) -> Reduced:
    return _read_ship, (_part([ship]),)


def _read_ship(part: bytes) -> Any:
    return _read_part(part)[0]


def _voyage(voyage: Voyage) -> Reduced:
    return _read_voyage, (vars(voyage) | {"bookings": _part(voyage.bookings)},)


def _read_voyage(fields: dict[str, Any]) -> Voyage:
    fields["bookings"] = list(_read_part(fields["bookings"]))
    return Voyage.model_construct(**fields)


def _part(models: list[Any]) -> bytes:
    """The cache holds the models too, so that no others can get their ids."""
    return _parts.get(tuple(map(id, models)), lambda: (zlib.compress(pickle.dumps(models), 1), list(models)))[0]


@lru_cache(KEPT_PARTS)
def _read_part(part: bytes) -> Any:
    return pickle.loads(zlib.decompress(part))
