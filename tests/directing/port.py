"""A call worked through the real store and the library, with every plan checked and every job driven in thought."""

import math
import time
from itertools import pairwise

import numpy as np
import shapely
from shapely import affinity

from stowline import check
from stowline.planner.figures import measure
from stowline.store.plans import Publication
from stowline.stowage import api
from stowline.stowage.checker import replay
from stowline.stowage.work.record import Progressed, Routes
from tests import builders
from tests.services.terminal import Terminal, registered

GRAZE = 0.03


def directed(*bookings, calls="AB", tugs=2, gate=False, **fields):
    """Every call is directed. A call may also be a dict of its own fields."""
    named = [{"id": call} if isinstance(call, str) else call for call in calls]
    work = {"port": "XXXXX", "work": {"tugs": tugs, "gate": gate}}
    return builders.voyage(*bookings, calls=[work | call for call in named], **fields)


class Port(Terminal):
    def __init__(self, store, name, ship, sailing, *, arrive=True, work_limit=400):
        super().__init__(store, name)
        self.ship, self.work_limit, self.found, self.revision = (
            ship.model_copy(update={"id": name}),
            work_limit,
            None,
            1,
        )
        self.post(registered(self.ship))
        self.send("voyage.scheduled", **sailing.to_data() | {"ship": name})
        if arrive:
            self.send("port.arrived", call=self.call)
        self.solve()

    @property
    def call(self):
        voyage = self.state.voyage
        return voyage.calls[len(voyage.actuals.legs) if voyage.actuals else 0].id

    @property
    def offer(self):
        return self.found.offer

    @property
    def method(self):
        return self.found.plan.solve.method

    def places(self, leg=0):
        return {at.key: (at.deck, at.x, at.y) for at in self.found.plan.legs[leg].placements}

    def lists(self):
        return api.kept_lists(self.ship, self.state.voyage, self.found.plan, self.found.work.pack())

    def solve(self):
        """From the stored bytes, as a worker does that has not seen the last plan."""
        state, last, work = self.state, self.found, None
        if last:
            packed = last.work.pack()
            work = api.Work(Routes.unpack(packed.routes), api.Work.unpack(packed).progressed)
            assert work.progressed == Progressed.model_validate(last.work.progressed.model_dump())
        options = {"previous": last.plan, "offer": last.offer, "repair_only": True} if last else {}
        self.found = api.solve(
            state.ship, state.voyage, api.Options(work_limit=self.work_limit, threads=1, **options), work
        )
        plan = self.found.plan
        plan.voyage, plan.version, plan.state_version = (
            self.id,
            last.plan.version + 1 if last else 1,
            state.voyage.state_version,
        )
        assert check(state.ship, state.voyage, plan) == []
        lists, excused = self.lists(), self.found.work.routes.origin.faulted
        assert [f for f in replay(state.ship, state.voyage, plan, lists) if (f.booking, f.unit) not in excused] == []
        stuck = {unit.key for call in lists for unit in call.discharge.stuck + call.load.stuck}
        warned = [found for found in plan.warnings if found.code in ("access", "stuck")]
        assert stuck <= {(unit.booking, unit.unit) for found in warned for unit in found.units or [found]}
        figures = measure(plan, state.voyage, 0.1, 0.2)
        parts = {"work": self.found.work.pack(), "offer": self.offer}
        assert self.store.plans.publish(Publication(state, plan, figures, time.time(), True, **parts))
        return self

    def tell(self, type, unit=None, *, solve=True, **data):
        """Each event outranks all before it."""
        self.revision += 1
        named = {"booking": unit[0], "unit": unit[1]} if unit else {}
        call = {} if type in ("unit.weighed", "unit.missed", "ramp.closed", "unit.pinned") else {"call": self.call}
        self.send(type, **call | named | data, revision=self.revision)
        return self.solve() if solve else self

    def gate(self, *units):
        for unit in units:
            self.tell("unit.gated", unit, solve=False)
        return self.solve()

    def start(self, job, by="tug", **options):
        return self.tell("unit.started", job.key, by=by, **mark_of(job), **options)

    def finish(self, job, **fields):
        if job.kind == "load":
            return self.tell("unit.loaded", job.key, **mark_of(job) | fields)
        return self.tell("unit.discharged", job.key, **fields)

    def work_all(self, choose=lambda moves: moves[0]):
        """Until no job is offered. Gives the jobs, each of which had a clear way at its turn."""
        jobs = []
        while self.offer.moves:
            jobs.append(job := choose(self.offer.moves))
            assert self.in_the_way_of(job) == []
            self.start(job, solve=False).finish(job)
        return jobs

    def standing(self):
        """The units that are in the way of a job that starts now."""
        actuals = self.actuals
        off = {unit.key for unit in (*(actuals.discharged or []), *(actuals.started or []))}
        off -= {unit.key for unit in (*(actuals.returned or []), *(job for job in actuals.started or [] if job.mark))}
        arrived = actuals.legs[-1].placements if actuals.legs else []
        return list({at.key: at for at in (*(at for at in arrived if at.key not in off), *actuals.taken)}.values())

    def in_the_way_of(self, job):
        cargo, found = self.state.voyage.cargo(), set()
        for stretch in job.route:
            here = [at for at in self.standing() if at.deck == stretch.deck and at.key != job.key]
            bodies = shapely.STRtree([_body(cargo[at.booking], at.x, at.y, at.heading) for at in here])
            hits = bodies.query(list(_swept(cargo[job.booking], stretch)), "intersects")[1]
            found |= {here[index].key for index in hits}
        return sorted(found)

    def depart(self):
        self.tell("port.departed", loaded="as_reported", solve=False)
        return self.tell("port.arrived")


def mark_of(job):
    return job.model_dump(include={"deck", "x", "y", "heading", "facing"}) if job.kind == "load" else {}


def _body(cargo, x, y, heading):
    along, across = cargo.length / 2 - GRAZE, cargo.width / 2 - GRAZE
    return affinity.rotate(shapely.box(x - along, y - across, x + along, y + across), heading)


def _swept(cargo, stretch):
    """The body at close steps. Between two poses it turns about one point, or it does not turn."""
    poses = stretch.poses or [(x, y, 0) for x, y in stretch.points]
    for (x, y, heading), (to_x, to_y, to_heading) in pairwise([poses[0], *poses]):
        turn, start, end = math.radians(math.remainder(to_heading - heading, 360)), complex(x, y), complex(to_x, to_y)
        for share in np.linspace(0, 1, 4 + int(abs(end - start) / 2 + 8 * abs(turn))):
            along = (np.exp(1j * turn * share) - 1) / (np.exp(1j * turn) - 1) if abs(turn) > 1e-6 else share
            centre = start + along * (end - start)
            yield _body(cargo, centre.real, centre.imag, heading + math.degrees(turn * share))
