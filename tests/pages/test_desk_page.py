"""The booking desk, as a clerk uses it."""

from playwright.sync_api import expect

from tests.builders import booking, leg


def test_a_clerk_sells_the_last_place_queues_standby_and_rolls_it(board, name, visit):
    board.schedule(f"{name} last", booking("T", "truck", count=9, revenue=900), actuals={"legs": [leg()]})
    board.schedule(f"{name} next")
    board.schedule(name, booking("T", "truck", count=6))
    view = visit(board, name, has_touch=True).shows(6)
    view.press("Desk")
    expect(view.dialog.get_by_role("row", name="car")).to_contain_text("0 about 410")
    view.dialog.get_by_role("button", name="0 from 410").wait_for()
    view.inspect("desk-room")
    view.press("0 from 410")
    view.enter({"Booking": "T"}, view.dialog)
    view.press("Ask for a quote")
    expect(view.dialog).to_contain_text("There is already a booking T. This is quoted in place of its 6 units.")
    view.enter({"Booking": "<b>late", "Plates or VINs, parted by ;": "AB 1"}, view.dialog)
    view.press("Ask for a quote")
    expect(view.dialog).to_contain_text("The least fare that pays is 410 for each. The fare of 400 is below that.")
    expect(view.dialog.locator(".sum td.number")).to_have_text(["400", "10", "410"])
    view.inspect("desk-quote")
    view.press("Add booking")
    expect(view.toast).to_contain_text("is added")
    queued = board.bookings(name)["<b>late"]["queued"]
    board.post("booking.updated", booking("early", "truck", queued="2020-01-01T08:00:00Z", voyage=name, revision=1))
    board.plan(name)

    view.press("Desk")
    view.dialog.get_by_role("tab", name="Standby").click()
    expect(view.dialog.locator("tbody button")).to_have_text(["early", "<b>late"])
    view.press("Roll 2 units")
    expect(view.dialog).to_contain_text("Choose the voyage to roll them to.")
    view.dialog.get_by_label("Roll the ticked ones to").select_option(f"{name} next")
    view.dialog.get_by_label("Roll early").uncheck()
    view.inspect("desk-standby")
    view.page.route("**/roll", lambda route: route.abort(), times=1)
    view.press("Roll 1 unit")
    expect(view.dialog).to_contain_text("No answer came")
    view.double_tap("Roll 1 unit")
    expect(view.toast).to_contain_text("Rolled 1 unit")
    (rolled,) = board.bookings(f"{name} next").values()
    assert (rolled["references"], rolled["queued"]) == (["AB 1"], queued)
    view.press("Undo")
    expect(view.toast).to_contain_text("Undone")
    assert not board.bookings(name)["<b>late"]["cancelled"]

    view.press("Desk")
    view.dialog.get_by_role("tab", name="Expected").click()
    view.press("Fill from earlier voyages")
    expect(view.dialog).to_contain_text("It is not saved yet")
    while view.dialog.get_by_label("Remove row 2").count():
        view.press("Remove row 2")
    view.enter({"Category, row 1": ["truck"], "Units, row 1": "many", "Fare, row 1": 900})
    view.press("Save")
    expect(view.dialog).to_contain_text('"many" is not a number')
    view.enter({"Units, row 1": "2,5"})
    view.inspect("desk-expected")
    view.press("Save")
    expect(view.toast).to_contain_text("The expected bookings are saved")
    assert [(row["count"], row["revenue"]) for row in board.get(name).json()["expected"]] == [(2.5, 900)]
    view.press("Undo")
    expect(view.toast).to_contain_text("Undone")
    assert "expected" not in board.get(name).json()
