"""How smoothly the board pans, zooms and plays the car carrier. Run from the repository: python -m benchmarks.board"""

import shutil
import statistics
import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.builders import example
from tests.pages.driving import CHROMIUM_FLAGS, PATIENCE, Board, BoardPage

FRAMES = 240
HEADER = "| screen | gesture | frames a second | 95% of frames within |\n|---|---|---|---|"
SCREENS = {"desktop": (1440, 900, 1), "tablet": (820, 1180, 2)}
# One wheel event for each frame, there and back. Returns the milliseconds between frames.
GESTURE = """async (canvas, [frames, deltaY, ctrlKey]) => {
    const {left, top, width, height} = canvas.getBoundingClientRect();
    const times = [];
    for (let n = 0; n <= frames; n++) {
        times.push(await new Promise(requestAnimationFrame));
        const where = {clientX: left + width / 2, clientY: top + height / 2, cancelable: true};
        canvas.dispatchEvent(new WheelEvent("wheel", {...where, ctrlKey, deltaY: n % 120 < 60 ? deltaY : -deltaY}));
    }
    return times.slice(1).map((time, n) => time - times[n]);
}"""
WATCH = """async (_, frames) => {
    const times = [];
    while (times.length <= frames) times.push(await new Promise(requestAnimationFrame));
    return times.slice(1).map((time, n) => time - times[n]);
}"""
GESTURES = {"still": (0, False), "pan": (25, False), "zoom in": (-4, True), "zoom out": (2, True)}


def main():
    ship, voyage = example("carrier-5leg")
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        server = Board(Path(folder), STOWLINE_FIRST_BUDGET="30").up()
        try:
            server.post("ship.registered", ship.to_data())
            server.post("voyage.scheduled", voyage.to_data())
            units = [len(leg["placements"]) for leg in server.plan(voyage.id)["legs"]]
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
            expect.set_options(timeout=PATIENCE)
            print(f"{max(units):,} units\n\n{HEADER}")
            for screen, (width, height, ratio) in SCREENS.items():
                page = browser.new_page(viewport={"width": width, "height": height}, device_scale_factor=ratio)
                view = BoardPage(page, server, voyage.id)
                page.get_by_role("tab").nth(units.index(max(units))).click()
                measure(view.shows(max(units)), screen)
                page.close()
        finally:
            server.stop()


def measure(view, screen):
    for name, wheel in GESTURES.items():
        view.press("Fit the ship")
        report(screen, name, view.canvas.evaluate(GESTURE, [FRAMES, *wheel]))
    view.press("Fit the ship")
    view.press("Play")
    view.press("Pause")
    # Late in the loading, when there is most to draw.
    slider = view.page.get_by_role("slider")
    slider.fill(str(int(0.9 * int(slider.get_attribute("max")))))
    view.press("Go on")
    report(screen, "play", view.canvas.evaluate(WATCH, FRAMES))


def report(screen, name, gaps):
    rate, slow = 1000 / statistics.mean(gaps), statistics.quantiles(gaps, n=20)[-1]
    print(f"| {screen} | {name} | {rate:.0f} | {slow:.0f} ms |")


if __name__ == "__main__":
    main()
