"""Read JSON into the contract's models. Whatever is wrong becomes an InputError."""

from __future__ import annotations

import codecs
import json
import math
import os
import re
from collections import Counter
from copy import deepcopy
from functools import cache, reduce
from operator import getitem
from typing import Any, TypeVar, cast

from pydantic import BaseModel, ValidationError
from pydantic_core import SchemaValidator

from stowline.domain import input_limits as most
from stowline.domain.base import InputError
from stowline.domain.explaining import Place, explain, fields_at, not_finite, path, shown
from stowline.domain.naming import nearest
from stowline.domain.plan import Plan
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.voyage_checks import require_voyage_of

M = TypeVar("M", bound=BaseModel)
KEYS = 10_000
TOO_DEEP = f"the JSON is nested more than {most.NESTING} levels deep. Flatten it"
TELLTALES = {"decks": Ship, "calls": Voyage, "legs": Plan}


def read(model: type[M], file: str | os.PathLike[str]) -> M:
    try:
        with open(file, "rb") as stream:
            data = stream.read(most.FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{file}: cannot be read: {error.strerror}.") from None
    return parse(model, decode_json(data, str(file)), str(file))


def parse(model: type[M], data: Any, name: str, *, briefly: bool = False) -> M:
    """`data` is decoded JSON, and `name` says where it came from. `briefly` stops each list at its first fault."""
    try:
        if briefly:
            return cast(M, _brief_validator(model).validate_python(data, by_name=False))
        return model.model_validate(data, by_name=False)
    except ValidationError as error:
        _require_kind(model, data, name)
        if model is Plan and (known := _without_extensions(data, error)) is not None:
            return parse(model, known, name)
        faults = explain(error, model, data)
        raise InputError(
            f"{name}:\n  " + faults.replace("\n", "\n  ") if "\n" in faults else f"{name}: {faults}"
        ) from None


@cache
def _brief_validator(model: type[BaseModel]) -> SchemaValidator:
    """Each fault takes a kilobyte, and a list can have several for every three bytes of its JSON."""

    def brief(schema: Any) -> Any:
        if type(schema) is list:
            return [brief(item) for item in schema]
        if type(schema) is not dict:
            return schema
        stop = {"fail_fast": True} if schema.get("type") in ("list", "tuple", "set", "dict") else {}
        return {key: value if key == "default" else brief(value) for key, value in schema.items()} | stop

    model.model_rebuild()
    return SchemaValidator(brief(model.__pydantic_core_schema__), _use_prebuilt=False)


def require_consistent(ship: Ship, voyage: Voyage) -> None:
    """The voyage is this ship's, and names only what she has."""
    try:
        require_voyage_of(ship, voyage)
    except ValueError as error:
        raise InputError(f"voyage {voyage.id!r}: {error}.") from None


def decode_json(data: bytes, name: str) -> Any:
    try:
        text = _text(data)
        value = json.loads(text, object_pairs_hook=_object, parse_int=_integer)
        _require_plain(value, text)
    except json.JSONDecodeError as error:
        near = error.doc[max(error.pos - 20, 0) : error.pos + 20].strip()
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{name}: not JSON: {error.msg.removesuffix(' at')} at {where}, near {near!r}.") from None
    except RecursionError:
        raise InputError(f"{name}: {TOO_DEEP}.") from None
    except ValueError as error:
        raise InputError(f"{name}: {error}.") from None
    return value


def _text(data: bytes) -> str:
    if len(data) > most.FILE_BYTES:
        raise ValueError(f"is larger than the limit of {most.FILE_BYTES >> 20} MiB")
    encoding = json.detect_encoding(data)
    try:
        text = codecs.decode(data, encoding).lstrip("\ufeff")
    except UnicodeDecodeError as error:
        raise ValueError(
            f"is not text: byte {error.start:,} (0x{error.object[error.start]:02x}) is not valid "
            f"{encoding.removesuffix('-sig').upper()}. Save it as JSON in UTF-8"
        ) from None
    if "\0" in text:
        raise ValueError("is not text: it has zero bytes. Save it as JSON in UTF-8")
    if not text.strip():
        raise ValueError("is empty. It should hold a JSON object")
    return text


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > KEYS:
        raise ValueError(f"an object has {len(pairs):,} keys; the limit is {KEYS:,}. Use a list")
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        where = f"the object with id {shown(found['id'])}" if "id" in found else "one object"
        raise ValueError(f"the key {shown(key)} is given twice in {where}. Keep one")
    return found


def _integer(digits: str) -> int:
    if len(digits) > 300:
        raise ValueError(f"a number has {len(digits):,} digits; the limit is 300")
    return int(digits)


def _require_plain(value: Any, text: str) -> None:
    """Shallow, with finite numbers and whole characters: `meta` is kept untouched, so it must be fit to write again."""
    layer = [value]
    for _ in range(most.NESTING + 1):
        if not all(math.isfinite(item) for item in layer if type(item) is float):
            place, number = _first_not_finite(value, ())
            raise ValueError(f"{path(place, value)}: {not_finite(number)}".removeprefix(": "))
        holders = [item.values() if type(item) is dict else item for item in layer if type(item) in (dict, list)]
        if not holders:
            break
        layer = [item for holder in holders for item in holder]
    else:
        raise ValueError(TOO_DEEP)
    if re.search(r"\\u[dD][89a-fA-F]", text) and re.search("[\ud800-\udfff]", json.dumps(value, ensure_ascii=False)):
        raise ValueError("is not text: a \\u escape gives half of a surrogate pair. Write the whole character")


def _first_not_finite(value: Any, place: Place) -> tuple[Place, float]:
    """A number of 0 means that there is none."""
    if isinstance(value, float) and not math.isfinite(value):
        return place, value
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    found = (_first_not_finite(item, (*place, step)) for step, item in items)
    return next((hit for hit in found if hit[1]), (place, 0.0))


def _require_kind(model: type[BaseModel], data: Any, name: str) -> None:
    kinds = [kind for key, kind in TELLTALES.items() if isinstance(data, dict) and key in data]
    if model in TELLTALES.values() and kinds and model not in kinds:
        found, wanted = kinds[0].__name__.lower(), model.__name__.lower()
        raise InputError(f"{name}: this is a {found}, where a {wanted} is expected. Check the order of the files.")


def _without_extensions(data: Any, error: ValidationError) -> Any:
    """A plan without the fields that another program added. A misspelt field stays, to be refused."""
    extra = [fault["loc"] for fault in error.errors() if fault["type"] == "extra_forbidden"]
    forms = {tuple(step for step in place if isinstance(step, str)) for place in extra}
    foreign = {form for form in forms if not nearest(form[-1], fields_at(Plan, form[:-1]), cutoff=0.75)}
    if not foreign:
        return None
    data = deepcopy(data)
    for place in extra:
        if tuple(step for step in place if isinstance(step, str)) in foreign:
            del reduce(getitem, place[:-1], data)[place[-1]]
    return data
