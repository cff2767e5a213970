"""What is kept of a voyage's events: for each thing, what the event with the highest rank said about it."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, NamedTuple, TypeVar

T = TypeVar("T")
Data = TypeVar("Data", covariant=True)
Kind = Literal[
    "schedule",
    "cancelled",
    "list",
    "call",
    "category",
    "listed",
    "booking",
    "cancellation",
    "carried",
    "former",
    "expected",
    "arrival",
    "departure",
    "assumed",
    "approval",
    "sounding",
    "unsounded",
    "gate",
    "gated",
    "start",
    "missed",
    "weight",
    "load",
    "discharge",
    "pin",
    "area",
    "ramp",
    "panel",
]
OF_BOOKING = ("booking", "listed", "cancellation", "carried", "former")
OF_UNIT = ("gated", "start", "missed", "weight", "load", "discharge", "pin")
Thing = tuple[Any, ...]
"""A kind, and then the ids that tell things of that kind apart: ("load", booking, unit, call)."""


class Rank(NamedTuple):
    """Of two events about one thing, the greater wins."""

    own: bool
    """True for an event about this very thing, and False for what came as part of a schedule."""
    revision: int
    time: str
    """In UTC and of one length, so that it sorts as text. Empty if the event gave none."""
    undoes: bool
    source: str
    id: str


@dataclass(frozen=True)
class Fact(Generic[Data]):
    thing: Thing
    rank: Rank
    data: Data
    """JSON, of the type that `fact_data` has for the thing's kind. None once the thing is undone."""
    plan_version: int | None = None
    event: str | None = None
    """The whole event, where it may yet be rejected."""
    _read: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def read(self, reader: Callable[..., T], *more: Hashable) -> T:
        """What `reader` makes of the data and of `more`. Each later fold shares it, so nobody may change it."""
        if (found := self._read.get((reader, more))) is None:
            found = self._read[reader, more] = reader(self.data, *more)
        return found


@dataclass
class Header:
    """The little that taking an event needs to know, so that its cost does not grow with the voyage."""

    ship: str = ""
    rotation: list[str] = field(default_factory=list)
    """The ids of the calls, as now scheduled."""
    rotations: list[list[str]] = field(default_factory=list)
    """The calls of every schedule so far. A call that was once known stays known, whatever order the events came in."""
    arrived: list[str] = field(default_factory=list)
    departed: list[str] = field(default_factory=list)
    worked: list[str] = field(default_factory=list)
    """The calls at which units were reported."""
    sailed: list[str] = field(default_factory=list)
    watched_bookings: list[str] = field(default_factory=list)
    """The bookings that are pinned, set aside or riding on.

    An event about one of them has the whole voyage reviewed.
    """
    watched_decks: list[str] = field(default_factory=list)
    listed_by: list[Any] = field(default_factory=list)
    """The rank of the schedule whose bookings stand."""
    bookings: int = 0
    units: int = 0
    handed_over: dict[str, str] = field(default_factory=dict)
    """For each booking that rides on, a digest of what its next voyage was last told."""
    padded: dict[str, list[str]] | None = None
    """By kind, the ids that were stored with spaces round them. None until the facts have been searched."""
    offers_from: int = 0
    """The earliest state whose offer of jobs still holds. Since then, units have only come in or ended their jobs."""
