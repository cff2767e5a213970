import pytest
from playwright.sync_api import expect

from stowline.drawing.palette import port_colour
from tests.builders import booking, deck, leg, place, ramp, ship, voyage
from tests.pages.driving import Board
from tests.servers import wait_for

FIRST, SECOND = port_colour(1), port_colour(2)
ROUTE = "#0b2fe0"
SCRIPT = "<script>alert(1)</script><img src=x onerror=alert(2)>"


def pinned_car(board, name, x=10):
    return board.schedule(name, booking(references=["AB 123"]), instructions={"pins": [place(x=x)]})


def test_a_posted_booking_changes_the_drawing_with_no_reload(board, name, visit):
    board.schedule(name, booking(count=2), calls="ABC")
    view = visit(board, name).shows(2)
    view.page.evaluate("window.neverReloaded = true")
    assert view.painted(SECOND)["pixels"] == 0
    board.post("booking.updated", booking("late", "truck", "A", "C", voyage=name, revision=1))
    assert view.shows(3).painted(SECOND)["pixels"] > 1000
    expect(view.panel("changes")).to_contain_text("1 added")
    expect(view.panel("history").get_by_role("img", name="Revenue")).to_have_accessible_name("Revenue: from 200 to 600")
    assert view.page.evaluate("window.neverReloaded")


def test_the_fleet_puts_trouble_first_and_the_voyage_says_why(board, name, visit):
    board.schedule(f"A {name}", booking())
    view = visit(board)
    board.schedule(f"Z {name}", booking("crane", "truck", height=6.4, contracted=True))
    view.page.get_by_label("Filter the fleet").fill(name)
    expect(view.page.locator("tbody tr")).to_contain_text(["incomplete", "optimal"])
    view.page.get_by_role("link", name=f"Z {name}").click()
    expect(view.panel("ashore")).to_contain_text("6.4 m high")
    expect(view.panel("stability")).to_contain_text("2.00 m")


def test_an_unsafe_plan_names_its_violation(board, name, visit):
    aboard = {"legs": [leg(place(x=10, y=1.5))], "units": [{"booking": "B1", "unit": 1, "weight": 90}]}
    board.schedule(name, booking(category="truck"), actuals=aboard)
    view = visit(board, name).shows(1)
    expect(view.page.locator(".chip.bad")).to_have_text("unsafe")
    view.panel("violations").get_by_role("button", name="B1 #1").first.click()
    expect(view.panel("selected")).to_contain_text("90 t weighed, 20 t booked")
    view.inspect("unsafe")
    expect(view.page.get_by_role("button", name="Pin here")).to_have_count(0)


def test_markup_in_an_id_stays_text(board, visit):
    fuel = booking(SCRIPT, references=[SCRIPT], dangerous_goods=[{"class": "3"}])
    board.schedule(SCRIPT, fuel, booking(f"2{SCRIPT}", height=9))
    view = visit(board)
    view.page.get_by_role("link", name=SCRIPT).click()
    view.shows(1).page.get_by_label("Find a booking").fill("<script>")
    view.page.get_by_role("listbox").get_by_role("option").first.click()
    for name in ("selected", "ashore", "dangerous"):
        expect(view.panel(name)).to_contain_text(SCRIPT)
    view.press("Bookings")
    expect(view.dialog).to_contain_text(SCRIPT)
    assert view.page.locator("body script, main img, dialog img").count() == 0


def test_hover_gives_details_and_a_found_plate_shows_its_way_to_the_quay(board, name, visit):
    pinned_car(board, name, x=25)
    view = visit(board, name).shows(1)
    car = view.painted(FIRST)
    view.page.mouse.move(car["x"], car["y"])
    expect(view.page.get_by_role("tooltip")).to_contain_text("4.7 × 1.5 × 1.5 m")  # noqa: RUF001
    view.page.mouse.move(0, 0)
    view.page.get_by_label("Find a booking").fill("ab-123")
    view.page.keyboard.press("Enter")
    expect(view.panel("selected")).to_contain_text("m by stern")
    # The ring round the car alone would have its middle on the car. The route draws it towards the stern.
    assert view.painted(ROUTE)["x"] < view.painted(FIRST)["x"] - 100


def test_dragging_a_unit_pins_it_and_undo_puts_it_back(board, name, visit):
    pinned_car(board, name)
    view = visit(board, name).shows(1)
    car = view.painted(FIRST)
    drag(view, car, 300, -30)
    expect(view.toast).to_contain_text("B1 #1 is pinned")
    (pin,), (placed,) = board.pins(name), board.plan(name)["legs"][0]["placements"]
    assert pin["x"] > 15
    assert pin["y"] > 0.5
    assert (placed["x"], placed["y"]) == (pin["x"], pin["y"])
    expect(view.panel("changes")).to_contain_text("1 moved")
    assert view.painted(FIRST)["x"] == pytest.approx(car["x"] + 300, abs=6)
    view.press("Undo")
    wait_for(lambda: board.pins(name)[0]["x"] == 10, "the earlier pin")


def drag(view, start, dx, dy):
    view.page.mouse.move(start["x"], start["y"])
    view.page.mouse.down()
    view.page.mouse.move(start["x"] + dx, start["y"] + dy, steps=3)
    view.page.mouse.up()


def test_a_pin_over_the_side_is_refused_with_its_cause(board, name, visit):
    pinned_car(board, name)
    view = visit(board, name).shows(1)
    drag(view, view.painted(FIRST), 0, -110)
    expect(view.toast).to_contain_text("Not pinned.")
    expect(view.toast).to_contain_text("deck")
    assert board.pins(name)[0]["y"] == 0


def test_a_full_deck_follows_the_wheel_and_is_sharp_again_at_rest(board, name, visit):
    cars = [place(x=2.5 + 5 * (n // 10), y=2 * (n % 10) - 9, unit=n + 1) for n in range(300)]
    large = ship([deck(length=150, width=20)], [ramp(width=20)], {"max_trim_moment": 1e6}, id="large")
    board.schedule(name, booking(count=300), vessel=large, actuals={"legs": [leg(*cars)]})
    view = visit(board, name).shows(300)
    whole = view.picture()
    before = view.painted(FIRST)
    view.page.mouse.move(before["x"], before["y"])
    view.page.keyboard.down("Control")
    view.page.mouse.wheel(0, -20)
    view.page.keyboard.up("Control")
    wait_for(lambda: view.painted(FIRST)["pixels"] > 1.1 * before["pixels"], "the cars to grow")
    view.press("Fit the ship")
    wait_for(lambda: view.picture() == whole, "the first picture, pixel for pixel")


def test_legs_units_and_pins_work_by_keyboard(board, name, visit):
    board.schedule(name, booking(count=3), booking("B2", load="B", discharge="C"), calls="ABC")
    view = visit(board, name).shows(3)
    keys = view.page.keyboard
    view.page.get_by_role("tab").first.focus()
    keys.press("ArrowRight")
    view.shows(1)
    at = board.plan(name)["legs"][1]["placements"][0]
    inboard = "ArrowLeft" if at["x"] > 15 else "ArrowRight"
    for key in (*["Tab"] * 4, "ArrowUp", "Enter", inboard, inboard, "Enter"):
        keys.press(key)
    expect(view.toast).to_contain_text("B2 #1 is pinned")
    assert abs(board.pins(name)[0]["x"] - at["x"]) == pytest.approx(1)
    view.panel("instructions").get_by_role("button", name="Unpin").press("Enter")
    wait_for(lambda: not board.pins(name), "the pin to go")


def test_on_a_tablet_two_fingers_zoom_and_one_drags_only_the_selected_unit(board, name, visit):
    pinned_car(board, name, x=15)
    view = visit(board, name, viewport={"width": 820, "height": 1180}, has_touch=True).shows(1)
    screen = view.page.context.new_cdp_session(view.page)

    def touch(*moments):
        for n, fingers in enumerate([*moments, []]):
            kind = "touchMove" if n and fingers else "touchStart" if fingers else "touchEnd"
            screen.send(
                "Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y} for x, y in fingers]}
            )

    car = view.painted(FIRST)
    x, y = car["x"], car["y"]
    touch(*([(x - apart, y), (x + apart, y)] for apart in (60, 90, 120)))
    assert view.painted(FIRST)["pixels"] > 3 * car["pixels"]
    touch([(x, y)], [(x + 40, y)], [(x + 80, y)])
    assert board.pins(name)[0]["x"] == 15
    touch([(x + 80, y)])
    expect(view.panel("selected")).to_be_visible()
    touch([(x + 80, y)], [(x + 120, y)], [(x + 180, y)])
    expect(view.toast).to_contain_text("is pinned")
    assert board.pins(name)[0]["x"] > 16
    assert view.page.evaluate("document.querySelector('main').scrollWidth") == 820


def test_a_booking_is_quoted_added_changed_and_cancelled_from_the_page(board, name, visit):
    board.schedule(name, booking(meta={"desk": 7}))
    view = visit(board, name).shows(1)
    view.press("Book or quote")
    view.dialog.get_by_label("Booking", exact=True).fill("constructor")
    view.dialog.get_by_label("Units").fill("2")
    view.press("Ask for a quote")
    expect(view.dialog).to_contain_text("2 of 2 units fit.")
    view.inspect("quote")
    assert list(board.bookings(name)) == ["B1"]
    view.dialog.get_by_label("Weight (t)").fill("1500")
    view.press("Add booking")
    expect(view.dialog).to_contain_text("kilograms")
    view.dialog.get_by_label("Weight (t)").fill("1.6")
    view.dialog.get_by_label("Moved by").select_option("Own driver")
    view.dialog.get_by_label("Most astern (m)").fill("80,5")
    view.press("Add booking")
    view.shows(3).press("Bookings")
    assert [board.bookings(name)["constructor"][field] for field in ("moved_by", "max_astern")] == ["driver", 80.5]
    expect(view.panel("reversing")).to_contain_text("Own driver")
    view.inspect("bookings")
    view.press("B1")
    view.dialog.get_by_text("Dangerous goods").click()
    view.press("Add a substance")
    view.dialog.get_by_label("Class").fill("3")
    view.inspect("booking")
    view.press("Save")
    expect(view.panel("dangerous")).to_contain_text("Class 3")
    assert board.bookings(name)["B1"]["meta"] == {"desk": 7}
    view.press("Bookings")
    view.press("constructor")
    view.press("Cancel booking")
    view.shows(1)


def test_a_form_does_not_overwrite_a_change_that_came_while_it_was_open(board, name, visit):
    board.schedule(name, booking())
    view = visit(board, name).shows(1)
    view.press("Bookings")
    view.press("B1")
    expect(view.dialog).to_contain_text("Booking B1")
    board.post("booking.updated", booking(count=4, voyage=name, revision=1))
    view.enter({"Weight (t)": 2})
    view.press("Save")
    expect(view.dialog.last).to_contain_text("Booking B1 was changed elsewhere")
    # The desk sends once more at the same revision, after the form's last look.
    with view.stalled(times=1) as held:
        with view.page.expect_request("**/v1/events*"):
            view.press("Save with their changes")
        board.post("booking.updated", booking(count=5, voyage=name, revision=1))
        expect(view.dialog).to_contain_text("Sending…")
        held.pop().continue_()
        expect(view.dialog).to_contain_text("nothing was saved")
    view.press("Save")
    view.press("Save with their changes")
    expect(view.toast).to_contain_text("Booking B1 is changed")
    assert [board.bookings(name)["B1"][field] for field in ("count", "weight")] == [5, 2]


def test_an_uploaded_list_is_previewed_and_applied_and_a_faulty_one_explained(board, name, visit, tmp_path):
    board.schedule(name, booking())
    view = visit(board, name).shows(1)
    view.press("Upload list")
    for file, kind, says in (("bad.csv", "boat", 'row 2, column B ("Type")'), ("good.csv", "truck", "1 new: Ø7")):
        (tmp_path / file).write_bytes(f"Booking;Type;Qty\nØ7;{kind};2\n".encode("cp1252"))
        view.dialog.get_by_label("Cargo list").set_input_files(tmp_path / file)
        expect(view.dialog).to_contain_text(says)
    assert list(board.bookings(name)) == ["B1"]
    view.press("Apply")
    view.shows(3).press("Download")
    view.inspect("download")
    with view.page.expect_download() as download:
        view.press("PDF, leg 1")
    assert download.value.path().read_bytes().startswith(b"%PDF")


def test_the_board_asks_for_tokens_says_when_the_connection_is_lost_and_catches_up(name, visit, tmp_path):
    read, write = "r" * 24, "w" * 24
    server = Board(
        tmp_path, write, STOWLINE_READ_TOKEN=read, STOWLINE_WRITE_TOKEN=write, STOWLINE_SERVICES="voyages,board"
    )
    try:
        server.up().post("ship.registered", ship().to_data())
        server.post("voyage.scheduled", voyage(id=name).to_data())
        view = visit(server, name)
        view.page.get_by_label("Token").fill(read)
        view.inspect("token")
        view.press("Continue")
        expect(view.shows(0).page.locator(".chip").first).to_have_text("no plan yet")
        view.press("Book or quote")
        view.dialog.get_by_label("Booking", exact=True).fill("B1")
        view.press("Add booking")
        view.page.get_by_label("Token").fill(write)
        view.press("Continue")
        expect(view.toast).to_contain_text("Booking B1 is added")
        server.stop()
        expect(view.page.locator("#lost")).to_contain_text("Connection lost")
        del server.variables["STOWLINE_SERVICES"]
        server.start()
        view.shows(1)
        expect(view.page.locator("#lost")).to_be_hidden()
    finally:
        server.stop()
