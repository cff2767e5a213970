"""Drive the service as a terminal's system would, and the page as a planner would."""

import os
import re
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import quote, urlencode

import httpx
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from stowline.domain.events import new_event
from tests.builders import ship, voyage
from tests.servers import Server, free_port, wait_for

PATIENCE = 90_000
DESKTOP, TABLET = {"width": 1280, "height": 800}, {"width": 820, "height": 1180}
INTERNAL = re.compile(r"[{}`]|\[\d+\]|\b[a-z]+_[a-z]+\b|\b(undefined|null|NaN|JSON|Infinity)\b")
# The ships are tiny. With the usual budgets, each test would wait for searches that find nothing more.
BUDGETS = {"STOWLINE_FIRST_BUDGET": "2", "STOWLINE_IMPROVE_BUDGET": "0.3"}
CHROMIUM_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run"),
    *("--disable-background-networking", "--disable-component-update", "--disable-sync"),
]


class Board(Server):
    def __init__(self, folder, token=None, **variables):
        super().__init__(folder / "serve.log")
        self.port, self.database = free_port(), f"sqlite:///{folder / 'board.db'}"
        self.url = f"http://127.0.0.1:{self.port}"
        self.variables = {"STOWLINE_WORKERS": "1"} | variables
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        self.http = httpx.Client(base_url=self.url, headers=headers, timeout=PATIENCE / 1000)

    def start(self):
        command = [sys.executable, "-m", "stowline", "serve", "--port", str(self.port), "--database", self.database]
        self.launch(command, env=os.environ | self.variables)
        self.wait_until(self._answers, "the board to listen")

    def _answers(self):
        try:
            return self.http.get("/healthz").is_success
        except httpx.TransportError:
            return False

    def get(self, id, route="", **query):
        return self.http.get(f"/v1/voyages/{quote(id, safe='')}{route}", params=query)

    def post(self, type, data):
        response = self.http.post("/v1/events", json=new_event(type, data, "terminal"))
        assert response.status_code == 202, response.text

    def schedule(self, id, *bookings, vessel=None, **fields):
        vessel = vessel or ship()
        self.post("ship.registered", vessel.to_data())
        self.post("voyage.scheduled", voyage(*bookings, id=id, ship=vessel.id, **fields).to_data())
        return self.plan(id)

    def plan(self, id):
        """The plan that answers the voyage as it stands."""

        def settled():
            summary = self.get(id, "/summary").json()
            return summary.get("plan", {}).get("state_version") == summary["state_version"] and not summary["planning"]

        wait_for(settled, lambda: f"a plan of {id}:\n{self.log()[-3000:]}")
        return self.get(id, "/plan").json()

    def bookings(self, id):
        return {booking["id"]: booking for booking in self.get(id).json()["bookings"]}

    def actuals(self, id):
        return self.get(id).json().get("actuals", {})

    def pins(self, id):
        return self.get(id).json().get("instructions", {}).get("pins", [])


class BoardPage:
    def __init__(self, page, server, voyage=None, **query):
        self.page, self.faults = page, []
        page.set_default_timeout(PATIENCE)
        page.on("pageerror", lambda error: self.faults.append(error.stack))
        self.questions, self.agrees = [], True
        page.on("dialog", self._answer)
        page.on("request", lambda request: server.url in request.url or self.faults.append(request.url))
        page.goto(f"{server.url}/#/?{urlencode(query | ({'voyage': voyage} if voyage else {}))}")
        self.canvas = page.get_by_role("application")
        self.dialog = page.get_by_role("dialog")
        self.toast = page.locator(".toast")
        self.unsent, self.worse = (page.locator(f"[data-notice={name}]") for name in ("unsent", "worse"))

    def _answer(self, box):
        (self.questions if box.type == "confirm" else self.faults).append(box.message)
        box.accept() if self.agrees else box.dismiss()

    @contextmanager
    def stalled(self, requests="**/v1/events*", times=None):
        """These requests hang, and then fail. Gives those that hang."""
        held = []
        self.page.route(requests, lambda route: held.append(route), times=times)
        yield held
        for route in held:
            route.abort()
        self.page.unroute(requests)

    def double_tap(self, name):
        """Two taps of a finger on one spot, whatever is there by the second, and however slow this machine is."""
        control = self.page.get_by_role("button", name=name, exact=True).first
        control.click(trial=True)
        box = control.bounding_box()
        release = self.page.evaluate_handle(_HOLD_SHORT_TIMERS)
        for _ in range(2):
            self.page.touchscreen.tap(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        release.evaluate("release => release()")

    def panel(self, name):
        return self.page.locator(f"[data-panel={name}]")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()

    def enter(self, values, within=None):
        """By each field's label."""
        for label, value in values.items():
            control = (within or self.page).get_by_role(ROLES[type(value)], name=label, exact=True)
            control.select_option(value[0]) if isinstance(value, list) else control.fill(str(value))

    def field_fault(self, label):
        return self.page.get_by_label(label, exact=True).locator("xpath=ancestor::*[.//*[@role='alert']][1]/small")

    def inspect(self, name):
        """The screen passes axe-core, fits both sizes, and shows no internal name.

        With BOARD_PICTURES set to a folder, it leaves a picture at each size there.
        """
        if not self.page.evaluate("'axe' in window"):
            self.page.evaluate(Axe().axe_script)
        assert self.page.evaluate(_VIOLATIONS) == []
        assert not (leak := INTERNAL.search(self.page.inner_text("body"))), leak
        own = self.page.viewport_size
        for screen, size in {"tablet": TABLET, "desktop": DESKTOP}.items():
            self.page.set_viewport_size(size)
            assert self.page.evaluate("document.querySelector('main').scrollWidth") <= size["width"]
            if folder := os.environ.get("BOARD_PICTURES"):
                self.page.wait_for_timeout(300)
                self.page.screenshot(path=Path(folder) / f"{name}-{screen}.png")
        self.page.set_viewport_size(own)
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def click_at(self, *points, on="svg > g"):
        """In the ship editor: at the ship's metres, or `on` the "image" at its pixels."""
        self.page.locator(".tap-cover").first.wait_for(state="detached")
        for point in points:
            self.page.mouse.click(*self.on_screen(point, on))

    def on_screen(self, point, on="svg > g"):
        return self.page.locator(f".stage {on}").evaluate(_ON_SCREEN, list(point))

    def shows(self, units):
        expect(self.canvas).to_have_accessible_name(re.compile(f", {units:,} units?$"))
        return self

    def picture(self):
        return self.canvas.evaluate("c => new Promise(done => requestAnimationFrame(() => done(c.toDataURL())))")

    def painted(self, colour):
        """How many of the drawing's pixels have exactly this colour, and where on the page their middle is."""
        return self.canvas.evaluate(_PAINTED, list(bytes.fromhex(colour[1:])))


ROLES = {str: "textbox", int: "textbox", float: "textbox", list: "combobox"}
# Handing axe-core's whole report over from the browser takes longer than making it.
_VIOLATIONS = """async () => (await axe.run({resultTypes: ["violations"]})).violations.flatMap(
    ({id, nodes}) => nodes.map(({html, failureSummary}) => `${id}: ${html}: ${failureSummary}`))"""
_HOLD_SHORT_TIMERS = """() => {
    const [real, held] = [setTimeout, []];
    window.setTimeout = (run, ms) => (ms < 500 ? void held.push(run) : real(run, ms));
    return () => { window.setTimeout = real; held.forEach((run) => run()); };
}"""
_ON_SCREEN = """(layer, [x, y]) => {
    const point = new DOMPoint(x, y).matrixTransform(layer.getScreenCTM());
    return [point.x, point.y];
}"""
_PAINTED = """(canvas, [r, g, b]) => new Promise(done => requestAnimationFrame(() => {
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const {left, top} = canvas.getBoundingClientRect();
    let [x, y, pixels] = [0, 0, 0];
    for (let i = 0; i < data.length; i += 4) {
        if (data[i] !== r || data[i + 1] !== g || data[i + 2] !== b) continue;
        [x, y, pixels] = [x + (i / 4) % canvas.width, y + Math.floor(i / 4 / canvas.width), pixels + 1];
    }
    done({pixels, x: left + x / pixels / devicePixelRatio, y: top + y / pixels / devicePixelRatio});
}))"""
