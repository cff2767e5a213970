"""Run every rule over a plan."""

from __future__ import annotations

from dataclasses import dataclass, field

from stowline.domain.plan import DeckUse, Finding, Margin, Plan, Stability
from stowline.domain.reading import require_consistent
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.domain.work import CallWork
from stowline.stowage.checker.case import Case
from stowline.stowage.checker.grouping import grouped
from stowline.stowage.checker.layout import layout_of
from stowline.stowage.checker.place_rules import carriage
from stowline.stowage.checker.place_rules.dangerous import dangerous_goods
from stowline.stowage.checker.place_rules.deck_use import deck_use
from stowline.stowage.checker.place_rules.fire import fire_rules
from stowline.stowage.checker.place_rules.instructions import instructions
from stowline.stowage.checker.place_rules.lashings import beyond_the_table
from stowline.stowage.checker.place_rules.places import places
from stowline.stowage.checker.statements import approvals, outcome, statements
from stowline.stowage.checker.way_rules.calls import port_call
from stowline.stowage.checker.weight_rules.afloat import true_conditions
from stowline.stowage.checker.weight_rules.loads import loads, stability
from stowline.stowage.checker.weight_rules.margins import Room, margins, rooms
from stowline.stowage.checker.weight_rules.tanks import ballast_tanks, sailed_ballast


@dataclass(frozen=True, slots=True)
class Assessment:
    faults: list[Finding]
    """The plan's own doing. Where leaving a unit ashore helps, the finding names that unit."""
    violations: list[Finding]
    """Breaches that cargo aboard, or the empty ship, causes alone, and that the plan does not mend."""
    warnings: list[Finding]
    stability: list[Stability]
    decks: list[list[DeckUse]]
    rooms: list[Room | None] = field(default_factory=list, compare=False, repr=False)
    """This, `decks` and `stability` have an entry for each leg."""
    case: Case | None = field(default=None, compare=False, repr=False)
    """The plan as the rules saw it, so that its lists can be replayed without reading it again."""

    @property
    def margins(self) -> list[Margin | None]:
        return self.margins_along([])

    def margins_along(self, work: list[CallWork]) -> list[Margin | None]:
        """With the ramps and the floor on the routes of these lists."""
        if self.case is None:
            return []
        with self.case.layout.lock:
            return margins(self.case, self.rooms, work)


def check(ship: Ship, voyage: Voyage, plan: Plan) -> list[Finding]:
    """Every fault of the plan. None means that it is sound, and that its status is true, even if that is `unsafe`."""
    return review(ship, voyage, plan).faults


def review(ship: Ship, voyage: Voyage, plan: Plan) -> Assessment:
    """As `check`, with the violations, warnings and figures too."""
    return _judge(ship, voyage, plan, draft=False)


def assess(ship: Ship, voyage: Voyage, plan: Plan) -> Assessment:
    """As `review`, but a plan with no status is a draft: its revenue and what it leaves ashore are not judged."""
    return _judge(ship, voyage, plan, draft=plan.status is None)


def assess_legs(ship: Ship, voyage: Voyage, plan: Plan) -> Assessment:
    """As `assess` of a draft, but without the ways in and out at its calls, which take longest."""
    return _judge(ship, voyage, plan, draft=True, with_calls=False)


def misstatements(ship: Ship, voyage: Voyage, plan: Plan) -> list[Finding]:
    """The faults in what was written into a draft after `assess`: status, revenue, units left ashore and approvals.

    Its violations and figures came from that assessment, so the rules are not run again.
    """
    with layout_of(ship) as layout:
        case = Case(layout, voyage, plan)
        case.violations = plan.violations
        outcome(case)
        approvals(case)
    return case.faults


def _judge(ship: Ship, voyage: Voyage, plan: Plan, *, draft: bool, with_calls: bool = True) -> Assessment:
    require_consistent(ship, voyage)
    with layout_of(ship) as layout:
        case = Case(layout, voyage, plan)
        if not case.complete:
            return Assessment(case.faults, [], [], [], [])
        if plan.voyage not in (None, voyage.id):
            case.warn("voyage", None, f"The plan is for voyage {plan.voyage!r}, and is judged against {voyage.id!r}")
        carriage.sailed_legs(case)
        sailed_ballast(case)
        carriage.reported_units(case)
        carriage.whole_passages(case)
        carriage.shared_references(case)
        legs = range(len(case.legs))
        for leg in legs[case.under_way :]:
            for rules in (places, loads, ballast_tanks, fire_rules, dangerous_goods, instructions, beyond_the_table):
                rules(case, leg)
        for call in range(case.sailed, len(case.calls) if with_calls else 0):
            port_call(case, call)
        figures = [stability(case, leg) for leg in legs]
        if ship.hydrostatics:
            figures = true_conditions(case, figures)
        leeway = rooms(case)
        if not draft:
            statements(case, figures)
        decks = [deck_use(case, leg) for leg in legs]
    return Assessment(case.faults, case.violations, grouped(case.warnings), figures, decks, leeway, case)
