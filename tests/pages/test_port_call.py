import re

import pytest
from playwright.sync_api import expect

from stowline.board.templates import Template
from stowline.drawing.palette import port_colour
from tests.builders import booking, deck, hoistable_ship, place, ramp, ship
from tests.servers import wait_for

CARGO = port_colour(1)


def told(board, name):
    return board.get(name).json().get("instructions", {})


def select(view, text):
    view.page.get_by_label("Find a booking").fill(text)
    view.page.keyboard.press("Enter")
    expect(view.panel("selected")).to_be_visible()


def test_a_departure_and_an_arrival_are_each_taken_back(board, name, visit):
    board.schedule(name, booking(count=2), calls="ABC")
    view = visit(board, name).shows(2)
    bar = view.page.get_by_role("region", name="The call")
    for presses, says, sailed in (
        (["Departed", "Loaded as planned"], "Bound for XXBBB", 1),
        (["Arrived"], "In port at XXBBB", 1),
        (["Take back arrival"], "Bound for XXBBB", 1),
        (["Take back departure"], "In port at XXAAA", 0),
        (["Departed", "Loaded as tallied"], "Bound for XXBBB", 1),
    ):
        for label in presses:
            view.press(label)
        expect(bar).to_contain_text(says)
        assert len(board.actuals(name).get("legs", [])) == sailed
    assert board.actuals(name)["legs"][0]["placements"] == []
    view.press("Undo")
    expect(bar).to_contain_text("In port at XXAAA")
    view.shows(2)


def test_a_ramp_an_area_and_a_panel_are_closed_or_held_and_freed_again(board, name, visit):
    vessel = hoistable_ship().model_copy(update={"id": "hoistable"})
    (panel, *_), inner = vessel.decks[1].panels, vessel.ramps[1].id
    board.schedule(name, booking(), vessel=vessel)
    view = visit(board, name).shows(1)
    view.press("Close or hold")
    view.agrees = False
    view.press(f"Close Ramp {inner}")
    assert view.questions[0].startswith("Close ramp up? No way then leads to deck upper.")
    assert not told(board, name)
    view.agrees = True
    view.press(f"Close Ramp {inner}")
    expect(view.dialog.locator(".chip")).to_have_text("closed")
    view.enter({f"Panel {panel.id}": [str(panel.levels[0]).removesuffix(".0")]})
    wait_for(lambda: told(board, name).get("held_panels") == {panel.id: panel.levels[0]}, "the panel to be held")
    view.inspect("closures")
    view.press("Close an area")
    expect(view.dialog).to_contain_text("Tap two opposite corners")
    view.enter({"Deck": ["main"], "Aft x (m)": 200, "Fore x (m)": 240, "Starboard y (m)": -3, "Port y (m)": 0})
    view.press("Close the area")
    expect(view.dialog).to_contain_text("wholly off deck 'main', which lies within x 0 to 30 m")
    view.enter({"Aft x (m)": 20, "Fore x (m)": 24})
    view.inspect("area")
    view.press("Close the area")
    orders = view.panel("instructions")
    expect(orders.locator("li")).to_have_count(3)
    assert told(board, name)["closed_areas"][0]["outline"] == [[20, -3], [24, -3], [24, 0], [20, 0]]
    for left in (2, 1, 0):
        orders.get_by_role("button").first.click()
        expect(orders.locator("li")).to_have_count(left)
    view.press("Undo")
    wait_for(lambda: told(board, name).get("held_panels"), "the panel to be held again")


def test_a_unit_is_turned_round_and_a_lane_and_a_booking_move_whole(board, name, visit):
    lanes = [{"y": y, "width": 3} for y in (-3, 0, 3)]
    upper = deck("upper", length=40, width=9, elevation=9)
    ramps = [ramp(width=9), ramp("side", to={"deck": "upper", "x": 0, "y": 0, "facing": "fore"}, width=9)]
    vessel = ship([deck(length=40, width=9, lanes=lanes), upper], ramps, id="laned")
    pins = [place(x=x, y=3, unit=unit) for unit, x in ((1, 36), (2, 30))]
    board.schedule(name, booking(count=2), vessel=vessel, instructions={"pins": pins})
    view = visit(board, name).shows(2)

    def stow(*fields):
        board.plan(name)
        placed = sorted(board.get(name, "/plan").json()["legs"][0]["placements"], key=lambda at: at["unit"])
        return [tuple(at[field] for field in fields) for at in placed]

    select(view, "B1 #2")
    view.press("Turn round")
    expect(view.panel("selected")).to_contain_text("nose aft")
    assert stow("facing") == [("fore",), ("aft",)]
    view.press("Move lane")
    view.enter({"To lane": ["-3"]})
    view.inspect("move-lane")
    view.press("Move")
    expect(view.panel("selected")).to_contain_text("3 m to starboard")
    assert stow("x", "y") == [(36, -3), (30, -3)]
    view.press("Move booking")
    view.enter({"To deck": ["upper"]})
    view.press("Move")
    expect(view.panel("selected")).to_contain_text("deck upper")
    assert stow("deck") == [("upper",)] * 2
    view.press("Undo")
    expect(view.toast).to_contain_text("Undone")
    assert stow("deck", "y") == [("main", -3)] * 2


def test_playing_a_call_drives_each_unit_in_from_the_ramp(board, name, visit):
    board.schedule(name, booking(count=2), instructions={"pins": [place(x=27, y=1.5), place(x=27, y=-1.5, unit=2)]})
    view = visit(board, name, reduced_motion="reduce").shows(2)
    whole = view.painted(CARGO)
    first_in = board.get(name, "/work").json()[0]["load"]["moves"][0]["unit"]
    assert board.get(name, "/way", booking="B1", unit=first_in, leg=1).json()["load"]["ashore"] == [
        ["B1", 3 - first_in]
    ]
    view.press("Play")
    player = view.page.get_by_role("group", name="Playing the moves")
    expect(player).to_contain_text("1 of 2")
    first = view.painted(CARGO)
    assert first["pixels"] == pytest.approx(whole["pixels"] / 2, rel=0.25)
    assert first["x"] < whole["x"] - 400
    view.inspect("player")
    view.press("Go on")
    expect(player).to_contain_text("That was the last move")
    assert view.painted(CARGO)["x"] == pytest.approx(whole["x"], abs=15)


def test_a_body_follows_the_arc_between_two_poses_and_slides_where_there_are_none(board, visit):
    """A quarter turn about (0, 10), of a body 4 m long whose middle is 1 m ahead of its axle."""
    follow = """async (stretch) => {
        const {Way} = await import("./static/plan/way.js");
        const way = new Way({facing: "aft", route: [{deck: "main", ...stretch}]}, {length: 4, width: 2});
        const reach = way.stretches[0].swept.paths.flat().map(([x, y]) => Math.hypot(x, y + 10));
        return {...way.at(way.length / 2), outermost: Math.max(...reach)};
    }"""
    page = visit(board).page
    half = page.evaluate(follow, {"points": [], "poses": [[1, 0, 0], [10, 11, 90]]})
    assert (half["x"], half["y"], half["heading"]) == pytest.approx((11 / 2**0.5, 10 - 9 / 2**0.5, 45), abs=0.01)
    assert half["outermost"] == pytest.approx((11**2 + 3**2) ** 0.5)
    half = page.evaluate(follow, {"points": [[0, 0], [6, 0], [6, 2]]})
    assert (half["x"], half["y"], half["heading"]) == (4, 0, 180)


def test_following_the_changes_ends_with_the_same_plan_and_drawing_as_fetching_them_whole(board, name, visit):
    fetch = """async ([id, afresh]) => {
        const {fetchPlan, fetchSheet} = await import("./static/following.js");
        const summary = await (await fetch(`v1/voyages/${encodeURIComponent(id)}/summary`)).json();
        const shown = afresh ? {id} : window.shown;
        const next = await fetchPlan(shown, summary);
        window.shown = {id, leg: 1, ...next, sheet: await fetchSheet(shown, next, 1)};
        const sorted = (units) => units.map(({symbol, ...unit}) => JSON.stringify(unit)).sort();
        const legs = next.plan.legs.map((leg) => ({...leg, placements: sorted(leg.placements)}));
        return [{...next.plan, legs}, window.shown.sheet.decks.map((deck) => sorted(deck.units))];
    }"""
    board.schedule(name, booking(count=3), booking("B2", count=2))
    page = visit(board).page
    page.evaluate(fetch, [name, True])
    board.post("booking.cancelled", {"voyage": name, "id": "B2", "revision": 1})
    board.post("unit.loaded", place(x=20, y=2) | {"voyage": name, "call": "A"})
    board.plan(name)
    with page.expect_response("**/drawing?*since=*") as drawing, page.expect_request("**/plan/changes?*"):
        followed = page.evaluate(fetch, [name, False])
    assert {("B1", 1), ("B2", 1), ("B2", 2)} <= set(map(tuple, drawing.value.json()["gone"]))
    assert followed == page.evaluate(fetch, [name, True])


def test_a_plan_that_depends_on_ballast_says_so_first_and_a_sounding_changes_its_pump_order(board, name, visit):
    ferry = Template("ferry", 60, 13, 3, 1).ship()
    ferry.lightship.tcg = 0.25
    calls = [{"id": "A", "port": "A", "departure": {"fuel": 20}}, "B"]
    needed = board.schedule(name, booking(), vessel=ferry, calls=calls)["legs"][0]["ballast"]["starboard heeling"]
    view = visit(board, name).shows(1)
    first = view.page.locator(".side .panel:visible").first
    expect(first.locator("summary")).to_have_text("Depends on ballastnot sounded")
    expect(first.locator(".pumps")).to_contain_text(re.compile(rf"starboard heeling{int(needed)}[.\d]* t in"))
    view.press("Fuel and tanks")
    view.enter({"Sounded in fore peak (t)": 5000})
    view.press("Save")
    expect(view.field_fault("Sounded in fore peak (t)")).to_contain_text("Give tonnes, from 0 to")
    view.enter({"Sounded in fore peak (t)": 0, "Sounded in port heeling (t)": 20})
    view.press("Save")
    expect(first.locator(".pumps")).to_contain_text("port heeling20 t out")
    expect(first.locator("summary")).to_contain_text("sounded, and differs")
    expect(first).to_contain_text(
        re.compile("in starboard heeling. The soundings at A differ: port heeling has 20.0 t")
    )
    view.inspect("ballast")
    sounded = board.actuals(name)["soundings"]
    view.press("Fuel and tanks")
    view.enter({"Sounded in fore peak (t)": "", "Sounded in port heeling (t)": 2, "Sounded in aft peak (t)": 3})
    with view.page.expect_response("**/v1/events*"):
        view.press("Save")
    assert board.actuals(name)["soundings"][0]["tonnes"] == {"port heeling": 2, "aft peak": 3}
    view.press("Undo")
    expect(view.toast).to_contain_text("Undone")
    assert board.actuals(name)["soundings"] == sounded
    view.press("Download")
    with view.page.expect_download() as download:
        view.press("CSV, leg 1")
    assert "unit,1,B1,1,,car,1,1.5," in download.value.path().read_text()
    view.page.keyboard.press("Escape")
    board.post("tanks.sounded", {"voyage": name, "call": "A", "tonnes": {"starboard heeling": 0}, "revision": 9})
    board.post("port.arrived", {"voyage": name, "call": "A"})
    assert board.plan(name)["status"] != "unsafe"
    view.press("Departed")
    expect(view.dialog.locator(".notice")).to_contain_text(["She would sail unsafe"] * 2)
    view.press("Loaded as planned")
    expect(view.page.locator(".side")).to_contain_text("t into starboard heeling, and report new soundings")
    assert board.plan(name)["legs"][0]["ballast"] == {"port heeling": 20}
    view.press("Correct the soundings for A")
    view.enter({"Sounded in port heeling (t)": 0, "Sounded in starboard heeling (t)": 28})
    with view.page.expect_response("**/v1/events*"):
        view.press("Save")
    mended = board.plan(name)
    assert (mended["violations"], mended["legs"][0]["ballast"]) == ([], {"starboard heeling": 28})
