"""What goes wrong in production, done on purpose while events flow."""

import signal
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from threading import Event

import httpx
import psutil

from tests.servers import wait_for


@contextmanager
def away(server):
    server.stop()
    try:
        yield
    finally:
        server.start()


def terminate(*services):
    """SIGTERM to each. Returns their exit statuses, and the seconds until the last had gone."""
    started = time.monotonic()
    for service in services:
        service.process.send_signal(signal.SIGTERM)
    return [service.process.wait(60) for service in services], time.monotonic() - started


def stopped_cleanly(service):
    """A process that gives up waiting also ends with status 0, but does not log this."""
    return service.process.returncode == 0 and service.lines()[-1]["message"] == "stopped"


def gone(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True


def post_until_accepted(terminal, events):
    """As a careful sender does: anything but a 202 is sent again, to whichever board answers."""

    def accepted():
        for board in terminal.running("board"):
            with suppress(httpx.TransportError):
                answer = board.http.post("/v1/events", json=events)
                assert answer.status_code in (202, 503), answer.text
                if answer.status_code == 202:
                    return True
        return False

    wait_for(accepted, lambda: f"a board to accept events\n{terminal.logs()}")


@contextmanager
def flowing(terminal, traffic):
    """Events come by Kafka and HTTP in turn while the block runs, and the rest once it has ended."""
    hurry = Event()

    def feed():
        for start in range(0, len(traffic.events), 20):
            terminal.send(traffic.events[start : start + 10])
            post_until_accepted(terminal, traffic.events[start + 10 : start + 20])
            hurry.wait(0.1)

    with ThreadPoolExecutor(1) as pool:
        feeding = pool.submit(feed)
        yield
        hurry.set()
        feeding.result()
