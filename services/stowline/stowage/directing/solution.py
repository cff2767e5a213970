"""A plan together with its lists, and what those were found for."""

from __future__ import annotations

from dataclasses import dataclass

from stowline.domain.jobs import Offer
from stowline.domain.plan import Finding, Leg, Plan
from stowline.domain.progress import Progress, progress
from stowline.domain.ship import Ship
from stowline.domain.voyage import Actuals, Voyage
from stowline.domain.work import CallWork
from stowline.stowage.problem import Problem
from stowline.stowage.work.record import Origin, Progressed, Routes, Work, digest
from stowline.stowage.work.steps import steps_of
from stowline.stowage.work.waits import find_waits

_REPORTS = {"loaded", "panels", "yard", "closed_gates", "started", "discharged", "returned", "time"}
_DIRECTED_REPORTS = {"units", "soundings"}


@dataclass(frozen=True, slots=True)
class Solution:
    plan: Plan
    work: Work
    offer: Offer | None = None
    """Of a voyage that has a directed call."""
    may_improve: bool = True
    """False if it only follows a report, and leaves a search no more to gain than the plan before it did."""


def basis(ship: Ship, voyage: Voyage) -> str:
    """A digest of all that a plan's marks depend on. While it stays the same, reports need no new search."""
    actuals = voyage.actuals or Actuals()
    reports = _REPORTS | (_DIRECTED_REPORTS if voyage.calls[len(actuals.legs)].work else set())
    landed = [(report.key, report.discharge) for report in actuals.units if report.discharge]
    unplanned = {"state_version", "actuals", "expected"}
    parts = ship.model_dump_json(), voyage.model_dump_json(exclude=unplanned, exclude_none=True)
    return digest("".join([*parts, actuals.model_dump_json(exclude=reports), str(landed)]).encode())


def reports(voyage: Voyage) -> str:
    return digest((voyage.actuals or Actuals()).model_dump_json(include={"units"}).encode())


def as_found(problem: Problem, plan: Plan, lists: list[CallWork], faults: list[Finding], heel: list[Finding]) -> Work:
    """The stored form of the lists of a plan from the search. `faults` and `heel` are what the checker said of them."""
    voyage, done = problem.voyage, progress(problem.voyage, problem.cargo)
    origin = Origin.model_construct(
        basis=basis(problem.ship, voyage),
        legs=[
            Leg.model_construct(placements=leg.placements, shifted=leg.shifted) for leg in plan.legs[problem.sailed :]
        ],
        taken=[at.key for at in (voyage.actuals or Actuals()).taken],
        off=sorted((done or Progress()).off),
        back=sorted((done or Progress()).back),
        faulted=sorted({(fault.booking or "", fault.unit or 0) for fault in faults}),
        waits=None if done is None else find_waits(problem.ship, problem.cargo, steps_of(lists[0])),
    )
    sizes = (sum(len(each.moves) + len(each.panel_moves) for each in (call.discharge, call.load)) for call in lists)
    progressed = Progressed.model_construct(
        orders=[list(range(size)) for size in sizes],
        minutes=[call.minutes for call in lists],
        heel_warnings=heel,
        reports=reports(voyage),
    )
    return Work(Routes(origin, lists), progressed)
