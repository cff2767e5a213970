"""The services in this process, on a real socket."""

import asyncio
import threading
from contextlib import contextmanager

import httpx

from stowline.cli.serve_settings import Settings
from stowline.cli.wiring import Services
from tests.servers import wait_for


@contextmanager
def running(folder, **settings):
    """Gives a client, with the services as its `services`."""
    loop, stop = asyncio.new_event_loop(), asyncio.Event()
    # A board worker's process takes over a second to start, so only the tests of the queue have one.
    usual = {"port": 0, "database": f"sqlite:///{folder}/stowline.db", "board_workers": 0}
    services = Services(Settings(**usual | settings))
    thread = threading.Thread(target=loop.run_until_complete, args=(services.run(stop),))
    thread.start()
    try:
        wait_for(services.started.is_set, "the services to start")
        with httpx.Client(base_url=services.url, trust_env=False, timeout=120) as client:
            client.services = services
            yield client
    finally:
        loop.call_soon_threadsafe(stop.set)
        thread.join()
        loop.close()
