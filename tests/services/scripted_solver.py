"""Tasks for the planner's workers that do what the voyage's `meta` says. A real solver cannot hang to order."""

import json
import os
import time
from pathlib import Path

from stowline.domain.plan import Leg, Placement, Plan
from stowline.planner.job import Answer


def warm_up():
    print("what a library prints must do no harm")


def solve(channel, job):
    script = job.voyage.meta
    folder = Path(script["folder"])
    kind = "first" if job.previous is None else "repair" if job.repair_only else "improve"
    note = {"voyage": job.voyage.id, "kind": kind, "state": job.voyage.state_version, "pid": os.getpid()}
    with (folder / "jobs").open("a") as jobs:
        jobs.write(json.dumps(note | {"price": job.move_price, "seconds": job.seconds}) + "\n")
    acts = script.get(kind)
    if acts == "crash":
        os._exit(3)
    if acts == "raise":
        raise ValueError("no such luck")
    if acts in ("hang", "eat"):
        hoard = b"x" * 2**28 if acts == "eat" else b""
        time.sleep(len(hoard) + 3600)
    while acts == "gate" and not (folder / f"open {note['state']}").exists():
        time.sleep(0.01)
    if kind != "improve":
        places = [Placement(booking=each.id, unit=1, deck="main", x=5, y=0) for each in job.voyage.bookings]
        channel.send(Answer(Plan(status="feasible", revenue=1000, legs=[Leg(placements=places)])))
    if acts == "gain":
        channel.send(Answer(job.previous.model_copy(update={"revenue": min(job.previous.revenue + 100, 1201)})))
    if acts == "search":
        channel.stop.wait()
