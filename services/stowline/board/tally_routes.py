"""What the tally and the report of a departure ask. Left out of the schema, since it may change with the page."""

from __future__ import annotations

from fastapi import APIRouter

from stowline.board.backend import Backend, BackendOf, Name, Version
from stowline.board.heavy import Route, heavy
from stowline.domain.base import Model
from stowline.domain.plan import Finding, Leg, Placement, Plan, UnitRef
from stowline.domain.voyage import Actuals
from stowline.domain.work import CallWork, WorkList
from stowline.store.facts import VoyageFacts
from stowline.store.records import Planned
from stowline.stowage.checker import assess, positions

router = APIRouter(prefix="/v1", include_in_schema=False, route_class=Route)


class Standing(Placement):
    position: str


class TallyLists(Model):
    call: str
    discharge: WorkList
    load: WorkList
    """Both without routes. They are empty in a plan that has the ship past this call."""
    arriving: list[Standing]
    leaving: list[Standing]
    """The units of the legs to and from the call that have no move in its lists."""
    latest: list[UnitRef]
    """The units that were reported there, the latest first."""


@router.get("/voyages/{id}/tally", response_model_exclude_none=True)
@heavy("view", "plan", "state")
def tally(id: Name, backend: BackendOf, call: str, version: Version = None) -> TallyLists:
    found = backend.planned(id, version)
    work = next((work for work in backend.work(id, found.plan.version) if work.call == call), CallWork(call=call))
    return TallyLists(
        call=call,
        discharge=_without_routes(work.discharge),
        load=_without_routes(work.load),
        arriving=_unlisted(found, [leg for leg in found.plan.legs if leg.to == call], work.discharge),
        leaving=_unlisted(found, [leg for leg in found.plan.legs if leg.from_ == call], work.load),
        latest=_reported(backend, id, call),
    )


def _without_routes(work: WorkList) -> WorkList:
    return work.model_copy(update={"moves": [move.model_copy(update={"route": []}) for move in work.moves]})


def _unlisted(found: Planned, legs: list[Leg], work: WorkList) -> list[Standing]:
    listed = {move.key for move in work.moves}
    words = {key: at.words for leg in legs for key, at in positions(found.ship, found.voyage, leg).items()}
    unlisted = (at for leg in legs for at in leg.placements if at.key not in listed)
    return [Standing(**dict(at), position=words[at.key]) for at in unlisted]


def _reported(backend: Backend, voyage: str, call: str) -> list[UnitRef]:
    with backend.store.database.reading() as connection:
        facts = list(VoyageFacts(backend.store.database, connection, voyage).all())
    here = (("load", call), ("discharge", call), ("missed",))
    reports = [fact for fact in facts if fact.data and (fact.thing[0], *fact.thing[3:]) in here]
    reports.sort(key=lambda fact: fact.rank.time, reverse=True)
    return [UnitRef(booking=fact.thing[1], unit=fact.thing[2]) for fact in reports]


@router.get("/voyages/{id}/as-tallied", response_model_exclude_none=True)
@heavy("view", "plan", "state")
def as_tallied(id: Name, backend: BackendOf, version: Version = None, as_planned: bool = False) -> list[Finding]:
    """The violations that she would sail with if she left now: with what is reported, or with all that is planned.

    Her tanks count as sounded, and as this plan has them where they were not.
    """
    state, plan = backend.state(id), backend.planned(id, version).plan
    actuals, cargo = state.voyage.actuals or Actuals(), state.voyage.cargo()
    index, calls = len(actuals.legs), [call.id for call in state.voyage.calls]
    if index + 1 == len(calls) or len(plan.legs) + 1 != len(calls):
        return []
    early = {report.key: calls.index(report.discharge) for report in actuals.units if report.discharge}
    aboard = {at.key: at for at in (*(actuals.legs[-1].placements if index else ()), *actuals.loaded)}
    if as_planned:
        aboard = {at.key: at for at in (*plan.legs[index].placements, *actuals.loaded) if at.booking in cargo}
    legs = list(actuals.legs)
    for number, leg in enumerate(plan.legs[index:], index):
        staying = [at for key, at in aboard.items() if early.get(key, cargo[at.booking].discharge) > number]
        legs.append(Leg(placements=staying, panels=leg.panels | actuals.panels, ballast=leg.ballast, pump=leg.pump))
    sailed = Actuals(legs=legs[: index + 1], units=actuals.units, soundings=actuals.soundings)
    found = assess(state.ship, state.voyage.model_copy(update={"actuals": sailed}), Plan(legs=legs))
    return [violation for violation in found.violations if violation.leg == index + 1]
