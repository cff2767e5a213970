"""A small cache for what never changes once it is stored."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class Cache(Generic[T]):
    """Unlike `functools.lru_cache`, it lets the caller make the value inside its own transaction."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._items: OrderedDict[Hashable, T] = OrderedDict()
        self._guard = threading.Lock()

    def get(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._guard:
            if key in self._items:
                self._items.move_to_end(key)
                return self._items[key]
        return self.put(key, make())

    def put(self, key: Hashable, value: T) -> T:
        with self._guard:
            self._items[key] = value
            if len(self._items) > self._size:
                self._items.popitem(last=False)
        return value
