"""The jobs that may start now, or else what the work is waiting for."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from stowline.domain.base import UnitKey
from stowline.domain.jobs import Delay, Job, JobKind, Offer
from stowline.domain.plan import Plan, UnitRef
from stowline.domain.voyage import Started
from stowline.domain.work import Move
from stowline.stowage.checker.place_rules.lashings import Lashings
from stowline.stowage.checker.positions import positions_among
from stowline.stowage.directing.marks import Mark
from stowline.stowage.directing.quay import Quay
from stowline.stowage.problem import Problem
from stowline.stowage.results.completing import finish
from stowline.stowage.results.directions import Directions
from stowline.stowage.search.params import DIRECTING
from stowline.stowage.work.levelling import Roll, Scales
from stowline.stowage.work.record import Work
from stowline.stowage.work.steps import KINDS

NAMED = 5
"""Units that the cause of a delay names. A driver reads no more on a tablet."""


def offer(problem: Problem, plan: Plan, work: Work, last: Offer | None) -> Offer | None:
    """None if no call of the voyage is directed. `last` has the routes of jobs that were started before these lists."""
    call = problem.voyage.calls[problem.sailed]
    if not any(each.work for each in problem.voyage.calls):
        return None
    if not call.work:
        return Offer(call=call.id, waiting=Delay.not_directed(call.id))
    return _Offering(Quay(problem, work), plan, last).offer()


def minutes_left(quay: Quay, holders: Mapping[Mark, UnitKey | None]) -> float:
    now = quay.actuals.time
    jobs = [
        (_step_of(quay, job), (now - job.time).total_seconds() if now and job.time else 0.0)
        for job in quay.actuals.started or []
    ]
    return round(quay.marks.clock.seconds(quay.jobs_left(holders), jobs) / 60, 1)


def _step_of(quay: Quay, job: Started) -> int | None:
    """None if the job was started before the routes were found."""
    mark = next((mark for mark, at in quay.taken.items() if at.key == job.key), job.key) if job.mark else job.key
    steps = (n for call, n in quay.routes.steps_of_mark.get(mark, []) if call == 0)
    return next((n for n in steps if (quay.routes.steps[0][n].kind == "load") == bool(job.mark)), None)


class _Offering:
    def __init__(self, quay: Quay, plan: Plan, last: Offer | None) -> None:
        self._quay, self._plan, self._last = quay, plan, last
        self._problem, self._steps, self._clock = quay.problem, quay.routes.steps[0], quay.marks.clock
        self._call = quay.problem.voyage.calls[quay.problem.sailed]
        self._left = quay.jobs_left(quay.holders)
        self._started = [(job, _step_of(quay, job)) for job in quay.actuals.started or []]
        self._panels_before = self._find_panels()

    def offer(self) -> Offer:
        quay, minutes = self._quay, self._quay.work.progressed.minutes[0]
        steps, waiting = self._choose()
        jobs = [self._job(n) for n in steps] + [self._under_way(job, n) for job, n in self._started]
        jobs = self._with_positions(jobs)
        yard = sum(map(quay.is_here, quay.lots))
        ends = finish(self._problem.voyage, self._problem.sailed, minutes)
        done = len(quay.actuals.discharged or []) + len(
            {at.key for at in (*quay.actuals.loaded, *(quay.actuals.returned or []))}
        )
        return Offer(
            call=self._call.id,
            moves=jobs[: len(steps)],
            waiting=waiting,
            under_way=jobs[len(steps) :],
            done=done,
            left=len(self._left),
            yard=yard,
            on_the_road=len(quay.lots) - yard,
            minutes=minutes,
            finish=ends,
            late=ends > self._call.etd if ends and self._call.etd and minutes else None,
        )

    def _choose(self) -> tuple[list[int], Delay | None]:
        quay, blockers = self._quay, self._quay.blockers(self._quay.holders)
        if not quay.is_alongside:
            return [], Delay(code="ship", detail=f"The ship is not reported alongside at {self._call.id}.")
        ready = [n for n in self._left if not blockers[n]]
        clear = [n for n in ready if n in self._panels_before]
        here = [n for n in clear if self._is_here(n)]
        safe = [n for n in here if self._plan.status != "unsafe" or self._steps[n].kind == "discharge"]
        order = quay.work.progressed.orders[0]
        roll = Scales(self._problem, self._plan.legs).roll(self._problem.sailed, self._steps, self._left)
        loading = [job.deck for job in self._last.under_way if job.kind == "load"] if self._last else []
        is_cycling = {self._steps[n].kind for n in self._left} == {*KINDS}
        if upright := _upright(self._clock.best_first(safe, loading), order, roll, is_cycling=is_cycling):
            return [
                n
                for kind in KINDS[::-1]
                for n in [n for n in upright if self._steps[n].kind == kind][: DIRECTING.offered]
            ], None
        absent = sorted(set(clear) - set(here), key=self._clock.rank)
        if safe != here:
            return [], Delay(
                code="unsafe", detail=f"Loading is stopped, since the plan is unsafe. {self._plan.violations[0].detail}"
            )
        if here:
            return [], self._delay(
                "heel",
                "Each job that is open would heel her too far. The work waits for {}.",
                [self._left[n] for n in absent] or [job.key for job, _ in self._started],
            )
        if absent:
            return [], self._delay(
                "units",
                "No unit in the yard can take a mark that is open. The work waits for {}, still on the road.",
                [self._left[n] for n in absent],
            )
        if self._started:
            words = (
                "A panel must be moved once these jobs are done: {}." if ready else "The last jobs are under way: {}."
            )
            return [], self._delay("jobs", words, [job.key for job, _ in self._started])
        if stuck := [
            unit.key
            for kind in KINDS
            for unit in getattr(quay.routes.calls[0], kind).stuck
            if unit.key not in quay.progress.off
        ]:
            return [], self._delay("stuck", "No way was found for {}. The foreman must clear one.", stuck)
        return [], Delay(code="done", detail=f"There is no more work at {self._call.id}.")

    def _is_here(self, n: int) -> bool:
        """Whether the step's unit is at hand. One that is aboard, or ashore for a shift, always is."""
        return self._left[n] not in self._quay.lots or self._quay.is_here(self._left[n])

    def _find_panels(self) -> dict[int, set[int]]:
        """For each step, the panels to move first. A step is left out while such a panel waits for a job under way."""
        under_way = {n for _, n in self._started}
        panels: list[set[int]] = []
        follows_a_job: list[bool] = []
        held: list[bool] = []
        for n, own in enumerate(self._clock.waits):
            is_panel = self._steps[n].panel is not None and n not in self._quay.passed
            follows_a_job.append(n in under_way or None in under_way or any(follows_a_job[first] for first in own))
            held.append((is_panel and follows_a_job[n]) or any(held[first] for first in own))
            panels.append(set().union(*(panels[first] for first in own), [n] * is_panel))
        return {n: own for n, own in enumerate(panels) if not held[n]}

    def _job(self, n: int) -> Job:
        step = self._quay.work.step(self._problem.ship, self._problem.cargo, 0, n)
        assert step is not None and step.move is not None
        due = [
            panel.model_copy(update={"before": 0})
            for p in sorted(self._panels_before.get(n, ()))
            if (panel := self._steps[p].panel)
        ]
        return self._as_job(step.kind, step.move).model_copy(update={"panel_moves": due or None})

    def _as_job(self, kind: JobKind, move: Move) -> Job:
        return Job.model_construct(**dict(move), kind=kind, call=self._call.id)

    def _under_way(self, started: Started, n: int | None) -> Job:
        kind: JobKind = "load" if started.mark else "discharge"
        known = (job for job in ([*self._last.under_way, *self._last.moves] if self._last else []) if job.kind == kind)
        at = started.placement or next(at for at in self._quay.actuals.legs[-1].placements if at.key == started.key)
        job = next((job for job in known if (job.key, job.deck, job.x, job.y) == (at.key, at.deck, at.x, at.y)), None)
        if job is None and n is not None:
            job = self._job(n)
        reference = self._problem.cargo[at.booking].booking.reference_of(at.unit)
        job = job or self._as_job(
            kind, Move(**at.model_dump(exclude={"heading"}) | {"reference": reference}, ramp="", route=[], metres=0)
        )
        return job.model_copy(update={"by": started.by, "time": started.time, "x": at.x, "y": at.y})

    def _with_positions(self, jobs: list[Job]) -> list[Job]:
        """The jobs, each with its position in words, its heading and facing, its lashings and its directions."""
        problem, found = self._problem, list(jobs)
        lashings, directions = Lashings(problem.ship, problem.voyage, problem.cargo), Directions(problem.ship)
        for kind, leg in zip(KINDS, (problem.sailed - 1, problem.sailed), strict=True):
            if own := [index for index, job in enumerate(jobs) if job.kind == kind]:
                decks = {jobs[index].deck for index in own}
                places = {at.key: at for at in self._plan.legs[leg].placements if at.deck in decks}
                named = positions_among(problem.ship, problem.cargo, places.values())
                for index in own:
                    at, (lane, place, frame, words) = places[jobs[index].key], named[jobs[index].key]
                    fields = {"lane": lane, "place": place, "frame": frame, "position": words} | lashings.fields(at.key)
                    job = jobs[index].model_copy(update=fields | {"heading": at.heading, "facing": at.facing})
                    found[index] = job.model_copy(update=directions.fields(kind, job))
        return found

    def _delay(self, code: str, words: str, units: Sequence[UnitKey]) -> Delay:
        names = [
            self._problem.cargo[booking].booking.reference_of(unit) or f"{booking}#{unit}"
            for booking, unit in units[:NAMED]
        ]
        listed = ", ".join(names) + (f" and {len(units) - NAMED} more" if len(units) > NAMED else "")
        refs = [UnitRef(booking=booking, unit=unit) for booking, unit in units[:NAMED]]
        return Delay.model_validate({"code": code, "detail": words.format(listed or "the officer"), "units": refs})


def _upright(steps: Iterable[int], order: list[int], roll: Roll, *, is_cycling: bool) -> list[int]:
    """The steps that may be taken out of their turn, because the ship then stays upright for the rest of the order.

    They keep their order, except that a step which would roll her further than is comfortable goes to the end. With
    `is_cycling`, both loads and discharges are left, and even such a step keeps its place: a discharge out of its turn
    opens no mark, and its tug comes back empty.
    """
    loads, turn = roll.along(order), {n: i for i, n in enumerate(order)}
    rolls, first = abs(roll.share(loads)), {}
    most = max(DIRECTING.offer_roll, float(rolls.max())) + 1e-9
    for n in steps:
        earlier = abs(roll.share(loads[:, : turn[n] + 1] + roll.adds[:, n, None]))
        if earlier.max() <= most:
            first[n] = earlier[0]
    return sorted(first, key=lambda n: not is_cycling and first[n] > max(DIRECTING.relevel_roll, rolls[0]))
