"""Lay annotated classes out in memory, as a C compiler would. They are never instantiated: numpy holds the data."""

from __future__ import annotations

from functools import cache
from typing import Annotated, Any, Protocol, TypeVar, get_args, get_origin, get_type_hints

import numpy as np

T = TypeVar("T")
Byte = Annotated[int, "i1"]
Int = Annotated[int, "i4"]
Mask = Annotated[int, "i8"]
Real = Annotated[float, "f8"]
Single = Annotated[float, "f4"]


class Array(Protocol[T]):
    """Annotate it with its shape."""

    def __getitem__(self, index: int | tuple[int, ...]) -> T: ...

    def __setitem__(self, index: int | tuple[int, ...], value: T) -> None: ...


@cache
def dtype(struct: type) -> np.dtype[Any]:
    fields = get_type_hints(struct, include_extras=True)
    return np.dtype([(name, *_format(hint)) for name, hint in fields.items()], align=True)


def _format(hint: Any) -> tuple[Any, ...]:
    if get_origin(hint) is not Annotated:
        return (dtype(hint),)
    kind, *details = get_args(hint)
    return (*_format(get_args(kind)[0]), tuple(details)) if get_origin(kind) is Array else tuple(details)
