"""A directed call, from the cab and from the foreman's desk."""

from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from stowline.domain.ship import Lashing
from tests.builders import CAR, booking
from tests.pages.tallying import PLATES, aboard, one_lane, show, tap
from tests.servers import wait_for

PHONE = {"viewport": {"width": 390, "height": 780}, "has_touch": True}
TOWED = CAR | {"id": "trailer", "tug_room": 0.2}
UNDER_WAY = """() => new Promise(done => requestAnimationFrame(() => {
    const canvas = document.querySelector("canvas.traffic");
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    const first = new Uint32Array(data.buffer).indexOf(0xffe02f0b);
    done(first < 0 ? 0 : first % canvas.width);
}))"""
"""The x of the first pixel of a load that is under way, or 0 if none is drawn."""


def directed(board, name, *bookings, call=0, **fields):
    calls = [{"id": "A", "port": "SEGOT"}, {"id": "B", "port": "GBIMM"}]
    calls[call] |= {"work": {"tugs": 2}} | fields
    vessel = one_lane().model_copy(update={"lashing": [Lashing(up_to=2, lashings=4)]})
    return board.schedule(name, *bookings, vessel=vessel, calls=calls, categories=[CAR, TOWED])


def started(board, name):
    return {job["by"]: job["unit"] for job in board.actuals(name).get("started", [])}


def open_cab(visit, board, name, by=None):
    view = visit(board, name, {"view": "driver"} | ({"by": by} if by else {}), **PHONE)
    view.plate, view.job = view.page.locator(".job h2"), view.page.locator(".job")
    return view


def holds(view, board, name, by):
    """The plate of the job that the service has given him, once the page shows it."""
    plate = PLATES[wait_for(lambda: started(board, name).get(by), f"a job for {by}") - 1]
    expect(view.plate).to_have_text(plate)
    return plate


def test_two_tugs_load_a_lane_job_by_job_and_lose_no_tap(board, name, visit):
    directed(board, name, booking(category="trailer", count=3, references=PLATES[:3]))
    board.post("port.arrived", {"voyage": name, "call": "A"})
    one, two = open_cab(visit, board, name), open_cab(visit, board, name, "Tug 2")
    one.press("Tug 1 free")
    one.press("Take a job")
    first = holds(one, board, name, "Tug 1")
    (job,) = board.get(name, "/next").json()["under_way"]
    expect(one.page.locator(".where dd")).to_have_text(["main", "1", {"fore": "forward", "aft": "aft"}[job["facing"]]])
    wait_for(lambda: one.canvas.is_visible() and one.painted("#0b2fe0")["pixels"] > 100, "the drawing of the way")
    assert one.page.evaluate("document.querySelector('main').scrollWidth") <= 390
    expect(one.job).to_contain_text("Secure with 4 lashings")
    expect(one.page.locator(".directions")).to_have_text(job["directions"])
    one.inspect("driver")

    two.press("Take a job")
    assert holds(two, board, name, "Tug 2") != first
    tap(two, "Hand back", "is handed back")
    expect(two.plate).to_have_text("There is work")
    assert list(started(board, name)) == ["Tug 1"]

    one.page.reload()
    expect(one.plate).to_have_text(first)
    with one.stalled():
        one.double_tap("Done")
        expect(one.job).to_contain_text("once the service has this report")
        assert aboard(board, name) == {}
    expect(one.toast).to_contain_text(f"{first} is loaded")
    second = holds(one, board, name, "Tug 1")
    assert (aboard(board, name), second != first) == ({first: job["x"]}, True)

    taken = {"voyage": name, "call": "A", "reference": second, "withdrawn": True, "revision": 9}
    board.post("unit.started", taken)
    expect(one.job).to_contain_text(f"{second} is no longer your job")


def test_the_foreman_gates_units_calls_them_forward_and_sees_them_drive_aboard(board, name, visit):
    past = (datetime.now(UTC) - timedelta(hours=1)).isoformat()
    cars = booking(count=3, references=PLATES[:3], contracted=True)
    directed(board, name, cars, work={"tugs": 2, "gate": True}, etd=past)
    view, cab = visit(board, name), open_cab(visit, board, name, "cd456")
    view.page.get_by_role("link", name="Quay").click()
    tabs = view.page.get_by_role("tab")
    expect(tabs).to_have_text(["3 On the road", "0 In the yard", "0 Under way", "0 Done"])
    expect(view.page.get_by_role("alert").first).to_contain_text("She will be late")
    tap(view, "She is alongside", "She is alongside")
    cab.press("I am ready")
    expect(cab.plate).to_have_text("Wait here")
    for page in (cab.page, view.page):
        expect(page.get_by_text("No unit in the yard can take a mark")).to_be_visible()

    show(view, "On the road")
    tap(view, "Gate AB 123", "AB 123 is in the yard")
    tap(view, "Undo", "Undone")
    assert "yard" not in board.actuals(name)
    view.page.get_by_label("Find a unit").fill("ab-123")
    view.page.keyboard.press("Enter")
    expect(tabs.nth(1)).to_have_text("1 In the yard")
    tap(view, "Call forward AB 123", "is called forward")
    assert started(board, name) == {"AB 123": 1}
    at = wait_for(lambda: view.page.evaluate(UNDER_WAY), "the unit to be drawn on its way")
    wait_for(lambda: view.page.evaluate(UNDER_WAY) > at, "the unit to drive forward")
    show(view, "Under way")
    view.inspect("foreman")
    tap(view, "Done AB 123", "AB 123 is loaded")
    wait_for(lambda: not view.page.evaluate(UNDER_WAY), "the unit to be parked")

    view.press("Close gate")
    expect(view.dialog).to_contain_text("Contracted: CD 456, EF 789.")
    tap(view, "Close the gate", "is closed")
    expect(tabs).to_have_text(["0 On the road", "0 In the yard", "0 Under way", "1 Done", "2 Did not come"])
    tap(view, "Undo", "Undone")
    expect(tabs.first).to_have_text("2 On the road")

    show(view, "On the road")
    tap(view, "Gate CD 456", "CD 456 is in the yard")
    expect(cab.plate).to_have_text("CD 456")
    cab.press("Done")
    expect(cab.plate).to_have_text("You are done")
    assert sorted(aboard(board, name)) == PLATES[:2]


def test_the_last_port_is_discharged_job_by_job_and_a_call_without_tugs_says_so(board, name, visit):
    plan = directed(board, name, booking(category="trailer", references=PLATES[:1]), call=1)
    cab = open_cab(visit, board, name, "Tug 1")
    expect(cab.job).to_contain_text("This call is not directed")
    board.post("port.departed", {"voyage": name, "call": "A", "plan_version": plan["version"]})
    cab.press("Take a job")
    expect(cab.plate).to_have_text("Wait here")
    board.post("port.arrived", {"voyage": name, "call": "B"})
    holds(cab, board, name, "Tug 1")
    expect(cab.page.locator(".order")).to_have_text("Discharge")
    tap(cab, "Done", "AB 123 is discharged")
    expect(cab.plate).to_have_text("The work is done")
    tap(cab, "Undo", "Undone")
    expect(cab.plate).to_have_text("AB 123")
    assert "discharged" not in board.actuals(name)
