"""Changing bookings and pins from the plan's page."""

import pytest
from playwright.sync_api import expect

from tests.builders import booking, deck, end, place, ramp, ship
from tests.pages.tallying import PLATES, tap
from tests.pages.test_port_call import select
from tests.pages.test_upload import upload


def choose(view, path, text):
    path.write_text(text)
    view.press("Upload list")
    view.dialog.get_by_label("Cargo list").set_input_files(path)


def live(board, name):
    return {id: one["count"] for id, one in board.bookings(name).items() if not one["cancelled"]}


def test_an_upload_applies_only_what_its_preview_showed_and_is_undone_whole(board, name, visit, tmp_path):
    many = [booking(f"M{number}") for number in range(11)]
    board.schedule(name, booking(count=3), *many)
    view = visit(board, name).shows(14)
    choose(view, tmp_path / "list.csv", "Booking;Type;Qty\nB1;car;2\nN1;car;1\n")
    expect(view.dialog).to_contain_text("Not on the list, and still booked: 11 units")
    view.dialog.get_by_label("Cancel bookings that are not on the list").check()
    losses = view.dialog.locator(".losses")
    expect(losses).to_contain_text("This takes 12 units off the voyage: B1 (1 of 3 units)")
    assert all(f"{one['id']} (cancelled, 1 unit)" in losses.inner_text() for one in many)

    board.post("booking.updated", booking("LATE", voyage=name, revision=1, contracted=True))
    before = live(board, name)
    view.press("Apply")
    expect(losses).to_contain_text("LATE (cancelled, 1 unit, contracted)")
    expect(view.dialog).to_contain_text("changed since the preview, so nothing was applied")
    view.page.route("**/cargo-list?*", lambda route: route.abort(), times=1)
    view.press("Apply")
    expect(view.dialog).to_contain_text("No answer came")
    assert live(board, name) == before

    (tmp_path / "list.csv").write_text("saved again meanwhile")
    tap(view, "Apply", "1 new, 1 changed, 12 cancelled")
    assert live(board, name) == {"B1": 2, "N1": 1}
    tap(view, "Undo", "Undone")
    assert live(board, name) == before


def test_a_list_of_some_units_counts_only_those(board, name):
    board.schedule(name, booking(count=4, references=PLATES), booking("B2", "truck"))
    shown = upload(board, name, "Booking;Plate;KGS\nB1;CD 456;1500\nB1;EF 789;1900\n", dry_run=True).json()
    assert (shown["listed"]["units"], shown["listed"]["tonnes"]) == (2, 3.4)
    assert (shown["unlisted"]["units"], shown["unlisted"]["tonnes"]) == (3, 23)
    assert shown["losses"] == []


@pytest.mark.parametrize("reweighed", PLATES[:3])
def test_a_list_changes_one_weight_and_pins_and_reports_stay_with_their_plates(board, name, reweighed):
    board.schedule(name, booking(count=3, references=PLATES[:3]))
    board.post("unit.pinned", place(unit=2, x=20, y=2, voyage=name))
    board.post("unit.loaded", place(unit=3, x=27, y=-2, voyage=name, call="A"))
    assert upload(board, name, f"Booking;Plate;KGS\nB1;{reweighed};1900\n").is_success
    now, placements = board.bookings(name), board.plan(name)["legs"][0]["placements"]

    def plate(unit):
        return now[unit["booking"]]["references"][unit["unit"] - 1]

    assert [one["references"] for one in now.values() if one.get("weight") == 1.9] == [[reweighed]]
    assert [(plate(pin), pin["x"]) for pin in board.pins(name)] == [("CD 456", 20)]
    assert [(plate(at), at["x"]) for at in board.actuals(name)["loaded"]] == [("EF 789", 27)]
    assert sorted(map(plate, placements)) == PLATES[:3]


def test_a_list_changes_the_weight_of_a_unit_that_has_sailed_and_it_stays_aboard_once(board, name):
    version = board.schedule(name, booking(count=3, references=PLATES[:3], discharge="C"), calls="ABC")["version"]
    board.post("port.departed", {"voyage": name, "call": "A", "plan_version": version})

    def places(leg):
        return {at["reference"]: (at["x"], at["y"]) for at in leg["placements"]}

    before = places(board.actuals(name)["legs"][0])
    assert upload(board, name, "Booking;Plate;KGS\nB1;CD 456;1900\n").is_success
    plan = board.plan(name)
    assert [(len(leg["placements"]), places(leg)) for leg in plan["legs"]] == [(3, before)] * 2
    assert plan["left_behind"] == []


def test_a_group_move_that_cannot_be_obeyed_is_refused_and_a_pinned_unit_is_weighed(board, name, visit):
    small = deck("upper", length=10.5, width=3, elevation=9)
    vessel = ship([deck(), small], [ramp(), ramp("side", to=end("upper"), width=3)], id="two decks")
    board.schedule(name, booking(count=4, references=PLATES), vessel=vessel)
    view = visit(board, name).shows(4)
    select(view, "ab123")
    view.press("Move booking")
    view.enter({"To deck": ["upper"]})
    view.press("Move")
    expect(view.dialog).to_contain_text("Nothing is moved. Only 2 of the 4 units can go there.")
    assert board.pins(name) == []
    tap(view, "Move those 2", "2 units pinned on deck upper")
    pins = board.pins(name)
    select(view, plate := PLATES[pins[0]["unit"] - 1])
    view.press("Weighed")
    view.enter({"Weight (t)": "1,8"})
    tap(view, "Save weight", "weighs 1.8 t")
    expect(view.panel("changes")).to_contain_text(f"{plate} weighs 1.8 t")
    assert (board.pins(name), board.plan(name)["left_behind"]) == (pins, [])


def test_plates_and_ports_are_found_a_un_number_is_checked_and_a_rejection_is_dismissed(board, name, visit):
    calls = [{"id": "A", "port": "GRPIR", "names": ["Piraeus"]}, {"id": "B", "port": "GRJSY", "names": ["Syros"]}, "C"]
    tall = booking("B2", "truck", discharge="C", height=6, references=["TL-77"])
    board.post("unit.pinned", place("B2", x=999, voyage=name))
    board.schedule(name, booking(references=PLATES[:1]), tall, calls=calls)
    view = visit(board, name).shows(1)
    view.page.get_by_label("Find a booking").fill("tl77")
    expect(view.page.get_by_role("option", name="TL-77")).to_have_text("B2 #1 TL-77ashore: too high")

    view.press("Bookings")
    for text, found in (("ab-123", ["B1"]), ("syros", ["B1"]), ("piraeus truck", ["B2"]), ("TL 77", ["B2"])):
        view.dialog.get_by_label("Filter the bookings").fill(text)
        expect(view.dialog.locator("td button")).to_have_text(found)
    view.dialog.get_by_role("button", name="B2").click()
    view.dialog.get_by_text("Dangerous goods").click()
    view.press("Add a substance")
    view.enter({"Class": "3", "UN number": "banana"})
    view.press("Save")
    expect(view.dialog).to_contain_text("'banana' is not a UN number")
    view.enter({"UN number": "1203", "Stowage category": ["E"], "Net mass (kg)": "8,200", "Flashpoint (°C)": -40})
    view.dialog.get_by_label("Marine pollutant").check()
    view.inspect("substance")
    tap(view, "Save", "Booking B2 is changed")
    declared = {"stowage_category": "E", "net_kg": 8200, "flashpoint": -40, "marine_pollutant": True}
    assert declared.items() <= board.bookings(name)["B2"]["dangerous_goods"][0].items()
    expect(view.panel("changes")).to_contain_text("No unit movedBooking B2 is changed.")

    expect(view.panel("events")).to_contain_text("Rejected")
    view.press("Dismiss the rejection")
    view.page.reload()
    view.shows(1)
    expect(view.panel("ashore")).to_be_visible()
    expect(view.panel("events")).to_be_hidden()
