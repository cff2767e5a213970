import re

from playwright.sync_api import expect

from tests.builders import booking
from tests.drawing.printed import pages


def test_a_leg_is_approved_lapses_sails_and_is_looked_up(board, name, visit):
    board.schedule(name, booking("T", "truck", count=2, references=["<b>AB 1", "AB 2"]))
    board.post("unit.weighed", {"voyage": name, "reference": "AB 2", "weight": 24})
    board.post("unit.weighed", {"voyage": name, "booking": "T", "unit": 9, "weight": 24})
    board.plan(name)
    view = visit(board, name, has_touch=True).shows(2)
    panel, banner = view.panel("approval"), view.page.locator("#lapsed")
    view.press("Approve")
    expect(view.dialog.locator(".answer.warn")).to_contain_text("set aside")
    view.enter({"Your name": "Mate"})
    view.inspect("approve")
    view.dialog.get_by_label("I have read the warnings").check()
    view.double_tap(view.dialog.locator("footer button").inner_text())
    expect(panel).to_contain_text("Approved by Mate")
    view.press("Withdraw approval")
    expect(panel).to_be_hidden()
    view.press("Undo")
    expect(panel).to_contain_text("Approved by Mate")
    approvals = [each["data"] for each in board.get(name, "/history").json() if "approved" in each["type"]]
    assert [each.get("by") for each in approvals] == ["Mate", None, "Mate"]

    board.post("booking.updated", booking("owed", "truck", contracted=True) | {"voyage": name, "revision": 1})
    lapse = "has lapsed: 1 unit added (owed#1)"
    expect(banner).to_contain_text(lapse)
    view.shows(3).inspect("lapsed")
    assert all(lapse in page for page in pages(board.get(name, "/drawing.pdf").content))
    assert all(lapse in board.get(name, route).text for route in ("/drawing.svg", "/lists.csv"))
    assert board.get(name, "/summary").json()["trouble"] == ["lapsed", "waiting"]
    view.page.get_by_role("link", name="Tally").click()
    expect(view.page.get_by_role("heading", name="Tally at")).to_be_visible()
    expect(banner).to_contain_text(lapse)
    view.press("Departed")
    expect(view.dialog).to_contain_text(lapse)
    view.press("Loaded as planned")
    expect(banner).to_be_hidden()

    heavier = booking("T", "truck", count=2, references=["<b>AB 1", "AB 2"], weight=30)
    board.post("booking.updated", heavier | {"voyage": name, "revision": 1})
    view.page.go_back()
    view.press("Record")
    expect(view.dialog).to_contain_text("3 units, 64 t")
    view.inspect("record")
    view.press("Close")
    view.page.get_by_label("Find a booking").fill("AB 2")
    view.page.keyboard.press("Enter")
    view.press("History")
    lines = ["terminal.*Weight: the usual → 30 t", "terminal.*Weighed at 24 t", "Booked: 2 units of truck"]
    expect(view.dialog.locator("li")).to_have_text([re.compile(line) for line in lines])
    view.inspect("history")
