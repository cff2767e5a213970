"""What every change on the board has in common: an exact Undo, and word of what it made worse."""

from playwright.sync_api import expect

from stowline.drawing.palette import port_colour
from tests.builders import booking, deck, end, ramp, ship
from tests.pages.tallying import PLATES, aboard, moves, one_lane, open_tally, tap
from tests.pages.test_browser import drag
from tests.pages.test_port_call import select


def marks(board, name):
    placed = board.plan(name)["legs"][0]["placements"]
    return {at["unit"]: (at["deck"], at["x"], at["y"], at["facing"]) for at in placed}


def test_undoing_a_drag_a_turn_or_a_lane_move_puts_the_units_back(board, name, visit):
    vessel = ship([deck(length=40, width=9, lanes=[{"y": y, "width": 3} for y in (-3, 0, 3)])], [ramp(width=9)], id="3")
    board.schedule(name, booking(), vessel=vessel)
    before = marks(board, name)
    view = visit(board, name).shows(1)

    def undo(says):
        expect(view.toast).to_contain_text(says)
        assert marks(board, name) != before
        tap(view, "Undo", "Undone")
        assert (marks(board, name), board.pins(name)) == (before, [])
        expect(view.panel("changes")).to_contain_text("B1 #1 is no longer pinned")

    drag(view, view.painted(port_colour(1)), -200 if before[1][1] > 20 else 200, 0)
    undo("is pinned")
    select(view, "B1 #1")
    view.press("Turn round")
    undo("turned round")
    view.press("Move lane")
    view.enter({"To lane": ["0" if before[1][2] else "3"]})
    view.press("Move")
    undo("1 unit pinned")


def test_a_closure_says_what_it_costs_and_opening_it_again_brings_the_marks_back(board, name, visit):
    vessel = ship([deck(), deck("upper", elevation=9)], [ramp(), ramp("side", to=end("upper"))], id="two holds")
    board.schedule(name, booking(category="truck", count=8, contracted=True), vessel=vessel)
    before = marks(board, name)
    view = visit(board, name).shows(8)
    view.press("Close or hold")
    view.press("Close Ramp side")
    expect(view.worse).to_contain_text("Ramp side is closed")
    expect(view.worse).to_contain_text("The plan is incomplete")
    expect(view.worse).to_contain_text(f"{8 - len(marks(board, name))} units lost their places")
    view.dialog.get_by_role("button", name="Open Ramp side").click()
    expect(view.toast).to_contain_text("Ramp side is open")
    assert marks(board, name) == before
    expect(view.panel("changes")).to_contain_text("Ramp side is open")
    expect(view.worse).to_be_empty()


def test_an_undo_does_not_overwrite_a_later_report_and_a_late_refusal_stays_on_show(board, name, visit):
    board.schedule(name, booking(count=4, references=PLATES), vessel=one_lane())
    order, places = moves(board, name)
    view = open_tally(visit, board, name)

    def report(plate, x):
        data = {"voyage": name, "call": "A", "reference": plate, "deck": "main", "x": x, "y": 0, "revision": 5}
        board.post("unit.loaded", data)

    tap(view, f"Loaded: {order[0]}", "is loaded")
    report(order[0], places[0] - 0.1)
    tap(view, "Undo", f"{order[0]} was changed elsewhere meanwhile")
    assert aboard(board, name) == {order[0]: places[0] - 0.1}

    view.page.route("**/v1/**", lambda route: route.abort())
    for plate in order[1:]:
        view.press(f"Loaded: {plate}")
    view.press("Do not send")
    expect(view.unsent).to_contain_text("2 changes not sent yet")
    # Meanwhile another tablet has the first of the two further aft, and fills the floor that the second would take.
    report(order[1], (places[1] + places[2]) / 2)
    report(order[3], places[3])
    view.page.unroute("**/v1/**")
    expect(view.unsent).to_contain_text(f"Not recorded: {order[2]} is loaded.{order[1]} has taken the mark")
    view.page.reload()
    expect(view.unsent).to_contain_text("Not recorded")
    assert set(aboard(board, name)) == {order[0], order[1], order[3]}
    view.unsent.get_by_role("button", name="Dismiss").click()
    expect(view.unsent).to_be_empty()
