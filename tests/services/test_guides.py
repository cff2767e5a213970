"""The commands and events that the guides show."""

import json
import re
import subprocess

from tests.builders import TRUCK, booking, leg, place
from tests.servers import ROOT, require
from tests.services.running import running
from tests.services.terminal import Terminal, registered


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_curl_commands_cancel_a_booking_and_fetch_the_plan(tmp_path):
    require("curl")
    (commands,) = blocks("http.md", "sh")
    with running(tmp_path, services=["voyages", "board"]) as client:
        terminal = Terminal(client.services.store, "V17")
        terminal.post(registered())
        terminal.schedule(booking("B1041"))
        terminal.plan(leg(place("B1041")))
        script = commands.replace("http://127.0.0.1:8000", f"--noproxy '*' -w '\\n' {client.services.url}")
        printed = subprocess.run(["sh", "-ec", script], capture_output=True, text=True, check=True).stdout
        answer, plan = map(json.loads, printed.splitlines())
        assert (answer["accepted"], plan["version"], terminal.bookings["B1041"].cancelled) == (1, 1, True)


def test_the_guides_booking_rides_into_the_next_voyage(terminal):
    first, following = Terminal(terminal.store, "V17"), Terminal(terminal.store, "V18")
    first.schedule(calls=["helsinki", "stockholm"], categories=[TRUCK | {"id": "trailer"}])
    following.schedule(calls=["stockholm", "tallinn", "helsinki"])
    first.send("booking.updated", **json.loads(blocks("integration.md", "json")[1]))
    assert following.bookings["V17/B7"].discharge == "tallinn"
