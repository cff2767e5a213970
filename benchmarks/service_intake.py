"""How fast events are stored, and whether a long history slows that."""

import time
from statistics import median

import psycopg

from tests.production.traffic import Traffic, booked, registered, scheduled
from tests.servers import wait_for

EVENTS, VOYAGES, BATCH = 20_000, 50, 500


def _seconds(action, *args):
    started = time.perf_counter()
    action(*args)
    return time.perf_counter() - started


def _post(terminal, events):
    for start in range(0, len(events), BATCH):
        terminal.board.post(events[start : start + BATCH])


def _send(terminal, events):
    terminal.send(events)
    wait_for(lambda: terminal.uncommitted() == 0, "the offsets to be committed", 600)


def _database_bytes(terminal):
    with psycopg.connect(terminal.database) as connection:
        return connection.execute("SELECT pg_database_size(current_database())").fetchone()[0]


def _rate(terminal, deliver, name, routine=True):
    events = Traffic(1, VOYAGES, EVENTS, name, routine).events[1:]
    terminal.board.post([registered()])
    before = terminal.board.metric("events_total", outcome="stored")
    seconds = _seconds(deliver, terminal, events)
    assert terminal.board.metric("events_total", outcome="stored") - before == len(events)
    return f"{len(events) / seconds:,.0f}"


def intake(terminal):
    """20,000 bookings and reports for 50 voyages, from the first one sent to the last one acknowledged."""
    terminal.start("voyages", "board").wait_ready()
    empty = _database_bytes(terminal)
    yield "events a second by Kafka", _rate(terminal, _send, "kafka")
    yield "bytes in the database for each event", f"{(_database_bytes(terminal) - empty) / EVENTS:,.0f}"
    yield f"events a second by HTTP, {BATCH} in a request", _rate(terminal, _post, "http")
    yield "events a second by Kafka, with no-shows and wrong clicks", _rate(terminal, _send, "careless", routine=False)
    terminal.start("planner", workers=2).wait_ready()
    yield "events a second by Kafka while two workers plan", _rate(terminal, _send, "busy")


def history(terminal):
    """One changed booking by HTTP, in turn to three voyages that differ only in their past or their size."""
    board = terminal.start("voyages", "board").wait_ready()
    pasts = {"100 bookings, 100 events": (100, 100), "100 bookings, 50,000 events": (100, 50_000)}
    pasts["1,500 bookings, 1,500 events"] = (1500, 1500)
    board.post([registered(), *(scheduled(f"V{number}") for number in range(len(pasts)))])
    for number, (bookings, events) in enumerate(pasts.values()):
        _post(
            terminal, [booked(f"V{number}", f"B{n % bookings}", count=1 + n % 7, revision=1 + n) for n in range(events)]
        )
    times = {name: [] for name in pasts}
    for turn in range(200):
        for number, name in enumerate(pasts):
            change = booked(f"V{number}", "B0", count=10 + turn, revision=100_000 + turn)
            times[name].append(_seconds(board.post, [change]))
    first = median(next(iter(times.values())))
    for name, seconds in times.items():
        yield f"median after {name}", f"{1000 * median(seconds):.1f} ms, {median(seconds) / first:.2f} of the first"
