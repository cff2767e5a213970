"""How soon a day in port is answered, through the services on Kafka and PostgreSQL. Each part yields table rows."""

import logging
import random
import time
from collections import Counter
from itertools import cycle

import stowline
from benchmarks.service_latency import DEFAULTS, Bookings, play, rest, spread
from tests.production.terminal import on_new_servers
from tests.production.traffic import event, example

CHANGES, LATER_SECONDS = 30, 8
REPORTS, OFF_THE_MARK = 12, 0.14
MISFITS = 4


def port_day():
    """The whole table, for benchmarks.run."""
    logging.getLogger("aiokafka").setLevel(logging.ERROR)
    yield "what", "target", "measured"
    for part in (replan, loading, no_space):
        with on_new_servers() as terminal:
            yield from part(terminal)


def _opened(terminal, name):
    board = terminal.start(**DEFAULTS).wait_ready()
    terminal.send(example(name, "V"))
    rest(terminal, ["V"])
    return board


def _late_contracts(voyage):
    """Trucks and coaches, for each trip that stays aboard through a call."""
    calls = [call["id"] for call in voyage["calls"]]
    trips = cycle((load, discharge) for index, load in enumerate(calls) for discharge in calls[index + 2 :])
    for number, (category, (load, discharge)) in enumerate(zip(cycle(("artic", "coach")), trips, strict=False)):
        yield {"id": f"late {number}", "category": category, "load": load, "discharge": discharge, "contracted": True}


def _units(plan):
    return {(place["booking"], place["unit"]) for leg in plan["legs"] for place in leg["placements"]}


def _share_of_others(change, fate):
    own = change.event["data"]["id"]
    others = sum(booking != own for booking, _ in _units(change.plan))
    return sum(unit["booking"] != own for unit in change.plan["changes"][fate]) / others


def replan(terminal):
    """30 changes to ropax-3leg, 3 s apart, of which every third is a late contract. Default settings."""
    board = _opened(terminal, "ropax-3leg")
    bookings, late = Bookings(terminal, ["V"]), _late_contracts(board.get("/v1/voyages/V"))
    changes = [
        bookings.next("V", "booking.updated", next(late))
        if number % 3 == 2
        else bookings.change(("enlarge", "reduce", "cancel"))
        for number in range(CHANGES)
    ]
    play(terminal, changes, interval=3)
    time.sleep(max(changes[-1].sent_at + LATER_SECONDS - time.perf_counter(), 0))
    revenue = board.get("/v1/voyages/V/plan")["revenue"]
    yield (
        "event to published plan: median, 95%, slowest",
        "95% within 1 s",
        spread([c.seconds for c in changes], "{:.2f} s"),
    )
    yield "of which the late contracts", "", spread([c.seconds for c in changes[2::3]], "{:.2f} s")
    yield (
        "of which outside the solver",
        "",
        spread([c.seconds - c.plan["solve"]["seconds"] for c in changes], "{:.2f} s"),
    )
    yield (
        "plans that left a contract ashore",
        "",
        f"{sum(c.plan['status'] == 'incomplete' for c in changes)} of {CHANGES}",
    )
    for fate, words, target in (("moved", "moved", "95% at most 2%; none over 10%"), ("removed", "left ashore", "")):
        shares = [_share_of_others(change, fate) for change in changes]
        yield f"other units {words}: median, 95%, most", target, spread(shares, "{:.1%}")
    rest(terminal, ["V"])
    ship, voyage = board.get("/v1/ships/ropax"), board.get("/v1/voyages/V")
    cold = stowline.plan(stowline.Ship.model_validate(ship), stowline.Voyage.model_validate(voyage), time_limit=10)
    yield (
        f"revenue {LATER_SECONDS} s after the last change, of a cold 10 s solve's",
        "0.97",
        f"{revenue / cold.revenue:.3f}",
    )


def loading(terminal):
    """carrier-5leg, with half of her first load list aboard. The next 12 units park up to 14 cm off, 4 s apart."""
    board = _opened(terminal, "carrier-5leg")
    version = board.get("/v1/voyages/V/summary")["plan"]["version"]
    work = board.http.get("/v1/voyages/V/work", params={"version": version}, timeout=600).raise_for_status().json()[0]
    moves, rng = work["load"]["moves"], random.Random(1)
    units = [{"voyage": "V", "call": work["call"], "booking": move["booking"], "unit": move["unit"]} for move in moves]
    half = len(moves) // 2
    board.post([event("unit.loaded", unit | {"plan_version": version}) for unit in units[:half]])
    rest(terminal, ["V"])
    work = board.http.get("/v1/voyages/V/work", timeout=600).raise_for_status().json()[0]
    aboard, sender, reports = {(unit["booking"], unit["unit"]) for unit in units[:half]}, Bookings(terminal, ["V"]), []
    for move in [move for move in work["load"]["moves"] if (move["booking"], move["unit"]) not in aboard][:REPORTS]:
        place = {axis: round(move[axis] + rng.uniform(-OFF_THE_MARK, OFF_THE_MARK), 3) for axis in "xy"}
        unit = {name: move[name] for name in ("booking", "unit", "deck")}
        reports.append(sender.next("V", "unit.loaded", unit | place | {"call": work["call"]}))
    play(terminal, reports, interval=4)
    what = "a report during loading, car carrier: median, 95%, slowest"
    yield what, "1 s", spread([report.seconds for report in reports], "{:.2f} s")
    yield (
        "of which outside the solver",
        "",
        spread([r.seconds - r.plan["solve"]["seconds"] for r in reports], "{:.2f} s"),
    )
    last = reports[-1].plan["version"]
    sizes = [
        len(board.http.get(f"/v1/voyages/V/plan{route}version={last}").content)
        for route in (f"/changes?since={last - 1}&", "?")
    ]
    yield "its `plan.changed`, and the whole plan", "", ", ".join(f"{size / 1000:,.0f} kB" for size in sizes)


def no_space(terminal):
    """ropax-3leg with all that she carries under contract. Late contracts come until four have found no place."""
    board = _opened(terminal, "ropax-3leg")
    voyage, carried = board.get("/v1/voyages/V"), Counter(name for name, _ in _units(board.get("/v1/voyages/V/plan")))
    firm = {"voyage": "V", "revision": 1, "contracted": True}
    board.post([event("booking.updated", each | firm | {"count": carried[each["id"]]}) for each in voyage["bookings"]])
    rest(terminal, ["V"])
    sender, late, misfits = Bookings(terminal, ["V"]), _late_contracts(voyage), []
    while len(misfits) < MISFITS:
        booking = next(late)
        (change,) = play(terminal, [sender.next("V", "booking.updated", booking)], interval=2)
        if change.plan["status"] == "incomplete":
            misfits.append(change.seconds)
            play(terminal, [sender.next("V", "booking.cancelled", {"id": booking["id"]})])
    yield (
        "a contracted unit that cannot fit: median, 95%, slowest",
        "`incomplete` within 1.5 s",
        spread(misfits, "{:.2f} s"),
    )
