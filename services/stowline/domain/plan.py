"""A stowage plan."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from pydantic import Field, ValidationError, ValidatorFunctionWrapHandler, field_validator

from stowline.domain.base import NO_DEFAULT, Model, UnitKey
from stowline.domain.fields import Coordinate, Heading, Id, Moment, Number
from stowline.domain.ship import Facing

Status = Literal["unsafe", "incomplete", "optimal", "feasible"]
Reason = Literal[
    "too_high",
    "too_large",
    "too_heavy",
    "no_access",
    "no_space",
    "weight_limit",
    "stability",
    "fire_rule",
    "dangerous_goods",
    "not_worth_it",
    "not_loaded",
]
MovedBy = Literal["driver", "tug", "stevedore"]
Levels = dict[str, Number | None]
"""By panel id, the level that it is lowered to, or None if it is stowed."""


class UnitRef(Model):
    booking: str
    unit: int

    @property
    def key(self) -> UnitKey:
        return self.booking, self.unit


class Place(Model):
    deck: Id
    x: Coordinate
    y: Coordinate
    heading: Heading = 0.0
    facing: Facing = "fore"


class Placement(UnitRef):
    deck: str
    x: Coordinate
    y: Coordinate
    heading: Heading = 0.0
    facing: Facing = "fore"
    reference: str | None = None

    def stands_as(self, other: Placement | None) -> bool:
        """To the millimetre, whichever way round."""
        if other is None or self.deck != other.deck:
            return False
        return max(abs(self.x - other.x), abs(self.y - other.y), abs(self.heading - other.heading)) < 0.001


class Station(Model):
    """Still-water shear force (t) and bending moment (t m, hogging positive) at an x, with their limits."""

    x: float
    shear: float
    moment: float
    max_shear: float | None = None
    max_hogging: float | None = None
    max_sagging: float | None = None


class Condition(Model):
    """How the ship floats, by her own tables. Trim is metres by the stern, and heel degrees to port."""

    water_density: float | None = None
    displacement: float
    draught: float
    draught_fore: float
    draught_aft: float
    trim: float
    heel: float
    vcg: float
    gm: float
    """Corrected for free surfaces, by `free_surface` metres."""
    free_surface: float
    min_gm: float
    max_draught: float | None = None
    max_trim: float
    max_heel: float
    strength: list[Station] | None = None
    curves: list[tuple[float, float, float]] | None = None
    """Rows of x, shear and moment from one end of the hull to the other, for drawing."""


class Stability(Model):
    """The figures of rule 5. With hydrostatics, `gm` and `vcg` are those of the condition with the lesser GM."""

    gm: float | None = None
    vcg: float | None = None
    roll_moment: float | None = None
    trim_moment: float | None = None
    departure: Condition | None = None
    arrival: Condition | None = None


class DeckUse(Model):
    """Tonnes on a deck, and square metres of its floor under slots."""

    deck: str
    units: int = 0
    weight: float = 0.0
    max_weight: float | None = None
    floor_used: float = 0.0
    floor_area: float | None = None
    lane_metres_used: float | None = None
    lane_metres_free: float | None = None
    lashings: int | None = None
    """Of all its units, if the ship has a table of them."""


class Walkway(Model):
    """A strip that is free across the whole deck, from `x` forward."""

    deck: str
    x: float
    width: float


class Margin(Model):
    """A leg's room for error: the limit that is nearest, and how much heavier the units not weighed could be."""

    code: str
    detail: str = ""
    used: float
    """Per cent of the nearest limit. For a least GM, it is that limit over the GM."""
    unweighed: int = 0
    heavier_by: float | None = None
    """Per cent, all of them together, before a limit breaks. Absent if there are none, or if no weight breaks one."""
    breaks: str | None = None
    """The code of that limit."""


class Approval(Model):
    """Who approved a leg, and whether it is still as they saw it."""

    plan_version: int
    by: str
    time: Moment
    current: bool
    detail: str = ""
    """A sentence, which says what differs if the approval has lapsed."""
    added: list[UnitRef] | None = None
    moved: list[UnitRef] | None = None
    removed: list[UnitRef] | None = None
    heavier_by: float | None = None
    """Tonnes by which the cargo is heavier than it was then. Negative: lighter."""


class Leg(Model):
    from_: str | None = Field(default=None, alias="from")
    to: str | None = None
    panels: Levels = {}
    placements: list[Placement] = []
    shifted: list[UnitRef] = []
    stability: Stability | None = None
    decks: list[DeckUse] = []
    walkways: list[Walkway] = []
    ballast: dict[str, Number] = {}
    """Tonnes by tank id. The other ballast tanks are empty."""
    pump: dict[str, Number] | None = None
    """Tonnes by tank id to take in (negative: out) at the leg's first call, from what was last sounded or planned."""
    ballast_sounded: bool | None = None
    """Of a leg with ballast or pumping: whether soundings at its first call show the tanks as `ballast` has them."""
    margin: Margin | None = None
    approval: Approval | None = None

    @field_validator("decks", mode="wrap")
    @classmethod
    def _decks_may_have_any_form(cls, value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        """The contract leaves their form open, and they follow from the placements."""
        try:
            return handler(value)
        except ValidationError:
            return []


class Finding(Model):
    """A breach of a rule, or a warning. Legs count from 1."""

    code: str
    leg: int | None = None
    detail: str = ""
    booking: str | None = None
    unit: int | None = None
    deck: str | None = None
    call: str | None = None
    value: float | None = None
    limit: float | None = None
    suggestion: str | None = None
    units: list[UnitRef] | None = None
    """Of a warning that stands for several: every unit that it is about."""


class LeftBehind(Model):
    booking: str
    count: int
    reason: Reason
    detail: str = ""


class Changes(Model):
    added: list[UnitRef] = []
    moved: list[UnitRef] = []
    removed: list[UnitRef] = []


class Reversing(Model):
    """The moves that are still to be made in one list, by those who move the units."""

    call: str
    kind: Literal["load", "discharge"]
    moved_by: MovedBy
    moves: int
    astern: float
    """Metres, of which a ramp counts for 25."""
    awkward: int
    """The moves of more than 10 m astern."""


class SolveReport(Model):
    """How the plan was found. A start is a plan handed to SCIP before it solves."""

    method: Literal["anytime", "repair", "exact", "assignment", "marks"] = "anytime"
    """`assignment`: SCIP gave units to the last plan's marks. `marks`: each unit kept the mark that it had."""
    seconds: float = 0.0
    first_plan_seconds: float | None = None
    starts_accepted: int = 0
    starts_rejected: int = 0
    units_dropped: int = 0
    """Units that the search placed and the checker faulted, so that they were left ashore."""
    bound_exceeded: bool = False
    """The plan earned more than the bound allows, so the bound was wrong."""
    fell_back: bool | None = None
    """SCIP's assignment was late, failed or was faulted, so the units kept the marks that they had."""


class Plan(Model):
    voyage: str | None = None
    status: Status | None = None
    violations: list[Finding] = []
    warnings: list[Finding] = []
    revenue: Annotated[float, NO_DEFAULT] = 0.0
    handling_cost: float = 0.0
    ballast_cost: float | None = None
    awkward_cost: float | None = None
    """Of own drivers' awkward moves that are still to be made, at `rules.awkward_price`. Absent if there is none."""
    bound: float | None = None
    gap: float | None = Field(default=None, description="(bound - revenue) / bound")
    legs: list[Leg]
    left_behind: list[LeftBehind] = []
    changes: Changes = Field(default_factory=Changes)
    reversing: list[Reversing] | None = None
    """Absent under `driving: sliding`, and when no move is left."""
    cancelled: bool | None = None
    solve: SolveReport | None = None
    version: int | None = None
    state_version: int | None = None
