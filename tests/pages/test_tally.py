"""The tally on a tablet, with a tired person's mistakes."""

import re

import pytest
from playwright.sync_api import expect

from tests.builders import booking, hoistable_ship, leg, place, ship
from tests.pages.tallying import PLATES, aboard, moves, one_lane, open_tally, show, tap

CARS = booking(count=4, references=PLATES)
PHONE = {"width": 390, "height": 800}


def test_a_double_tap_counts_once_and_each_undo_restores_what_was_there(board, name, visit):
    board.schedule(name, CARS, vessel=one_lane())
    order, marks = moves(board, name)
    view = open_tally(visit, board, name)
    expect(view.cards).to_have_text(order)
    for plate in order[:2]:
        view.double_tap(f"Loaded: {plate}")
        expect(view.toast).to_contain_text(f"{plate} is loaded")
    assert aboard(board, name) == dict(zip(order[:2], marks, strict=False))
    both = board.actuals(name)

    show(view, "Done")
    expect(view.cards).to_have_text(order[1::-1])
    view.double_tap(f"Take back: {order[1]}")
    expect(view.toast).to_contain_text("not loaded after all")
    assert list(aboard(board, name)) == order[:1]
    tap(view, "Undo", "Undone")
    assert board.actuals(name) == both

    view.press(f"Stands elsewhere: {order[1]}")
    view.enter({"Middle, x (m)": "8,5"})
    tap(view, "It stands here", f"{order[1]} is loaded on deck main")
    assert aboard(board, name)[order[1]] == 8.5
    tap(view, "Undo", "Undone")
    assert board.actuals(name) == both

    show(view, "To load")
    view.press(f"Did not come: {order[2]}")
    tap(view, "Free its place", "did not come")
    expect(view.cards).to_have_text(order[3:])
    show(view, "Done")
    tap(view, f"Take back: {order[2]}", "expected after all")
    assert board.actuals(name) == both


def test_an_impossible_figure_is_questioned_and_what_it_breaks_is_said_on_the_tablet(board, name, visit):
    board.schedule(name, CARS, vessel=one_lane())
    (first, *_), _ = moves(board, name)
    view = open_tally(visit, board, name)
    view.press(f"Stands elsewhere: {first}")
    view.enter({"Middle, x (m)": 999})
    view.press("It stands here")
    expect(view.field_fault("Middle, x (m)")).to_contain_text("999 m is off deck main, where x runs from 0 to 21 m")
    view.enter({"Middle, x (m)": 20.5})
    view.press("It stands here")
    expect(view.dialog).to_contain_text("Part of it would be off the deck")
    view.shows(4).inspect("elsewhere")
    view.press("Close")
    tap(view, f"Loaded: {first}", "is loaded")

    show(view, "Done")
    view.press(f"Weighed: {first}")
    view.enter({"Weight (t)": 1900})
    view.double_tap("Save weight")
    expect(view.dialog).to_contain_text("1,900 t is far more than the 1.5 t that was booked")
    assert not board.actuals(name)["units"]
    tap(view, "No, it is 1.9 t", "weighs 1.9 t")

    view.press(f"Weighed: {first}")
    view.enter({"Weight (t)": 28})
    view.press("Save weight")
    view.press("Yes, 28 t")
    expect(view.worse).to_contain_text(re.compile(f"{first} weighs 28 t.*The plan is unsafe.*{first} .* presses"))
    expect(view.page.locator(".unsafe")).to_contain_text(first)
    expect(view.page.locator(".cards .chip.bad")).to_have_text("unsafe")
    view.inspect("unsafe-tally")
    tap(view, "Undo that", "Undone")
    expect(view.page.locator(".unsafe")).to_be_hidden()
    expect(view.worse).to_be_empty()
    assert board.actuals(name)["units"][0]["weight"] == 1.9

    view.press(f"Weighed: {first}")
    view.enter({"Weight (t)": ""})
    tap(view, "Save weight", "counts as booked again")


def test_a_unit_out_of_turn_takes_the_deepest_like_mark_and_no_mark_is_taken_twice(board, name, visit):
    board.schedule(name, CARS, vessel=one_lane())
    order, marks = moves(board, name)
    view = open_tally(visit, board, name)
    expect(view.cards).to_have_text(order)
    # No new plan reaches the tablet, so it has only the marks that it started with.
    with view.stalled("**/tally?*"):
        tap(view, f"Loaded: {order[1]}", "deepest free mark of its lane: deck main, lane 1, first from forward")
        view.press(f"Stands elsewhere: {order[3]}")
        view.enter({"Middle, x (m)": marks[0]})
        view.press("It stands here")
        expect(view.dialog).to_contain_text(f"{order[1]} is reported on that spot")
        view.enter({"Middle, x (m)": marks[1]})
        view.press("It stands here")
        view.press(f"Loaded: {order[0]}")
        view.press(f"Loaded: {order[2]}")
        expect(view.progress).to_have_text("4 of 4 loaded")
    assert aboard(board, name) == dict(zip([order[n] for n in (1, 3, 0, 2)], marks, strict=True))


def test_a_unit_that_would_shut_in_an_unlike_mark_is_asked_about_and_the_loss_is_said(board, name, visit):
    far, near = booking("B1", discharge="C", references=PLATES[:1]), booking("B2", references=PLATES[1:2])
    board.schedule(name, far, near, calls="ABC", vessel=one_lane(10.5, "short lane"))
    view = open_tally(visit, board, name)
    view.press("Loaded: CD 456")
    expect(view.dialog).to_contain_text("AB 123 should go in first")
    assert not aboard(board, name)
    view.press("It stands on its own mark")
    expect(view.worse).to_contain_text("1 unit lost its place: AB 123")


def test_a_tap_on_the_drawing_says_where_a_unit_stands(board, name, visit):
    board.schedule(name, booking(references=PLATES[:1]), instructions={"pins": [place(x=25, y=1.5)]})
    view = open_tally(visit, board, name)
    view.press("Stands elsewhere: AB 123")
    view.shows(1).picture()
    view.press("Fit the ship")
    box = view.canvas.bounding_box()
    view.canvas.tap(position={"x": box["width"] / 2, "y": box["height"] / 2})
    expect(view.toast).to_contain_text("AB 123 is loaded on deck main")
    (stands,) = board.actuals(name)["loaded"]
    assert (stands["x"], stands["y"]) == pytest.approx((15, 0), abs=0.5)


def test_the_discharge_is_ticked_off_at_the_last_port_and_then_the_arrival_stands(board, name, visit):
    plates = [f"XY {number}" for number in range(100, 115)]
    stow = leg(*(place(x=2.5 + 5 * (n // 3), y=2 * (n % 3) - 2, unit=n + 1) for n in range(15)))
    board.schedule(name, booking(count=15, references=plates), actuals={"legs": [stow]})
    order, _ = moves(board, name, "discharge")
    view = visit(board, name, viewport=PHONE)
    view.press("Arrived")
    expect(view.toast).to_contain_text("arrived")
    expect(view.page.get_by_role("region", name="The call")).to_contain_text("Ended at")
    view.page.get_by_role("link", name="Tally").click()
    cards, progress = view.page.locator(".cards h2"), view.page.locator(".progress")
    view.press("Show 3 more")
    expect(cards).to_have_text(order)
    for plate in (order[1], order[0]):
        tap(view, f"Discharged: {plate}", f"{plate} is discharged")
    expect(progress).to_have_text("2 of 15 discharged")
    expect(view.page.get_by_role("tab", name="To discharge (13)")).to_be_visible()

    view.press("Take back arrival")
    expect(view.toast).to_contain_text("The arrival at XXBBB B stands, because cargo has been tallied there")
    view.page.reload()
    show(view, "Done")
    expect(cards).to_have_text(order[:2])
    widest = "Math.max(...[...document.querySelectorAll('.tally *')].map(e => e.getBoundingClientRect().right))"
    assert view.page.evaluate(widest) <= PHONE["width"]
    for plate in order[:2]:
        tap(view, f"Take back: {plate}", f"{plate} is still aboard")
    assert board.actuals(name)["arrived"]


def test_cargo_behind_a_closed_ramp_stays_on_the_list_with_its_place(board, name, visit):
    actuals = {"legs": [leg(place(x=18))], "arrived": True}
    cargo = booking(references=PLATES[:1])
    board.schedule(name, cargo, calls="ABC", vessel=one_lane(), actuals=actuals)
    view = open_tally(visit, board, name)
    view.press("Close or hold")
    view.press("Close Ramp stern")
    assert "1 unit aboard there will be shut in" in view.questions[0]
    expect(view.dialog.locator("[data-notice=worse]")).to_contain_text(re.compile("AB 123 .* has no way to the quay"))
    view.press("Close")
    view.page.get_by_label("Find by plate").fill("ab123")
    expect(view.page.locator(".cards li")).to_contain_text("no way to the quaydeck main, lane 1, first from forward")


def test_a_shifted_unit_is_ticked_off_and_on_again_and_sails_on(board, name, visit):
    due, staying = booking("B1", references=PLATES[:1]), booking("B2", discharge="C", references=PLATES[1:2])
    actuals = {"legs": [leg(place("B1", x=18), place("B2", x=13))], "arrived": True}
    board.schedule(name, due, staying, calls="ABC", vessel=one_lane(), actuals=actuals)
    view = open_tally(visit, board, name)
    tap(view, "Discharged: CD 456", "goes back aboard later")
    tap(view, "Discharged: AB 123", "AB 123 is discharged")
    view.press("Go on to loading")
    tap(view, "Loaded: CD 456", "CD 456 is loaded")
    expect(view.progress).to_have_text("2 of 2 discharged1 of 1 loaded")
    view.press("Departed")
    tap(view, "Loaded as tallied", "She has left")
    assert [(at["booking"], at["x"]) for at in board.actuals(name)["legs"][1]["placements"]] == [("B2", 13)]


def test_a_departure_that_would_be_unsafe_says_so_beforehand_as_the_plan_then_does(board, name, visit):
    vessel = ship(id="tender", stability={"max_roll_moment": 10})
    trucks = booking(category="truck", count=2, references=PLATES[:2], contracted=True)
    board.schedule(name, trucks, vessel=vessel)
    view = open_tally(visit, board, name)
    view.page.locator(".cards .primary").first.click()
    expect(view.toast).to_contain_text("is loaded")
    view.press("Departed")
    expect(view.dialog).to_contain_text("stayed ashore, 1 of them contracted")
    warning = view.dialog.locator(".notice").inner_text()
    tap(view, "Loaded as tallied", "She has left")
    assert "She would sail unsafe" in view.questions[0]
    (violation,) = board.plan(name)["violations"]
    assert violation["detail"] in warning

    sailed = board.actuals(name)["legs"]
    tap(view, "Take back departure", "is taken back")
    tap(view, "Undo", "Undone")
    assert board.actuals(name)["legs"] == sailed


def test_an_order_to_lower_panels_is_given_once_and_not_on_each_card(board, name, visit):
    pins = [place(x=27, y=y, unit=unit, deck="upper") for unit, y in ((1, 1.5), (2, -1.5))]
    vessel = hoistable_ship(id="hoistable")
    board.schedule(name, booking(count=2, references=PLATES[:2]), vessel=vessel, instructions={"pins": pins})
    order, _ = moves(board, name)
    view = open_tally(visit, board, name)
    remarks = view.page.locator(".remarks")
    expect(remarks).to_contain_text("First: Set panels P1, P2 to 2 m.")
    tap(view, f"Loaded: {order[0]}", "is loaded")
    expect(remarks).to_contain_text("First: Set panel P1 to 2 m.")
    assert "panel" not in view.page.inner_text(".cards")
    view.press("It is done")
    expect(remarks).to_be_empty()
