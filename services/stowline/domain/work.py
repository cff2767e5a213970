"""The order of work at a call."""

from __future__ import annotations

from operator import attrgetter
from typing import Annotated, NamedTuple

from stowline.domain.base import NO_DEFAULT, Model
from stowline.domain.plan import UnitRef
from stowline.domain.ship import Facing

_POSES = attrgetter("poses")


class Stretch(Model):
    """The part of a route on one deck: the points that the unit's centre passes, away from the quay."""

    __slots__ = ("_astern",)  # For `reversing.Astern`. Unlike a private attribute, it is not copied or compared.

    deck: str
    ramp: str
    """The ramp that leads onto this deck from the quay's side."""
    points: list[tuple[float, float]]
    poses: list[tuple[float, float, float]] = []
    """x, y and heading of the body's centre; 180 is nose aft. From one to the next the axle follows one line or arc.

    Empty if the unit slides.
    """


class TurningPoint(Model):
    """Where a unit turns round: its centre as it stands across the ship."""

    deck: str
    x: float
    y: float
    frame: int | None = None


class Move(UnitRef):
    """One unit driven on or off. Its route runs from the quay to its place, whichever way it drives."""

    reference: str | None = None
    deck: str
    x: float
    y: float
    facing: Annotated[Facing, NO_DEFAULT] = "fore"
    lane: int | None = None
    """Counted from port."""
    place: int | None = None
    """In the lane, counted from forward. Absent if it stands off the painted lanes; `lane` is then the nearest."""
    frame: int | None = None
    """The nearest to its nose."""
    position: str | None = None
    """All that in words: "deck 3, lane 4, second from forward, nose aft at frame 52"."""
    ramp: str
    """The quay ramp."""
    route: list[Stretch]
    metres: float
    shifted: bool = False
    lashings: int | None = None
    """From the ship's table, if she has one."""
    beyond_lashing_table: bool | None = None
    """True if the unit is heavier than that table's last row."""
    astern: float | None = None
    """Metres, of which a ramp counts for 25. This and the next three are absent if it slides."""
    awkward: bool | None = None
    """True if it goes more than 10 m astern."""
    turns: list[TurningPoint] | None = None
    """In the order in which they are driven."""
    directions: str | None = None
    """For its driver: "Drive in forwards. Turn round at frame 52, and back 4 m into lane 3." """

    @property
    def is_steered(self) -> bool:
        return bool(self.route) and all(map(_POSES, self.route))


class PanelMove(Model):
    panel: str
    level: float | None = None
    """Absent: stow the panel."""
    before: int
    """Move it when this many moves of the list are done."""


class WorkList(Model):
    moves: list[Move] = []
    panel_moves: list[PanelMove] = []
    stuck: list[UnitRef] = []
    """Units for which no turn in the order was found."""
    lashings: dict[str, int] | None = None
    """Those of its moves, by deck."""
    astern: float | None = None
    """Metres, of all its moves."""
    awkward: int | None = None
    """How many of its moves are."""


class CallWork(Model):
    """Discharge comes first. Panels start it at the arriving leg's levels, and end loading at the next leg's."""

    call: str
    discharge: WorkList = WorkList()
    load: WorkList = WorkList()
    minutes: float | None = None
    """Of a directed call: how long the work that is left should take, if each unit is there when it is wanted."""


class PackedWork(NamedTuple):
    """A plan's lists as the store keeps them. Many plans share one set of routes, which `digest` names."""

    digest: str
    routes: bytes
    progress: bytes
