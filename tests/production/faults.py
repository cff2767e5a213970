"""What goes wrong in production, done on purpose while events flow."""

import signal
import time
from contextlib import contextmanager, suppress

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
