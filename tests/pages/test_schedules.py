import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.builders import CAR, TRUCK, booking, ramp, ship, voyage
from tests.pages.driving import Board
from tests.stability.barge import barge


def test_a_copied_voyage_sails_on_the_same_weekday_and_a_wrong_figure_is_explained_in_its_row(board, name, visit):
    left = datetime(2026, 5, 1, 14, tzinfo=UTC)
    calls = [{"id": "A", "port": "SEGOT", "etd": left.isoformat()}, {"id": "B", "port": "GBIMM"}]
    board.post("ship.registered", ship().to_data())
    board.post("voyage.scheduled", voyage(booking(references=["AB 123"]), id=name).to_data() | {"calls": calls})
    view = visit(board, query={"view": "new-voyage"}, timezone_id="Asia/Tokyo")
    view.enter({"Voyage": name, "Copy an earlier voyage": [name]})
    expect(view.page.get_by_label("Leaves").first).to_have_value(re.compile("T23:00"))
    view.page.get_by_label("With its bookings").check()
    view.press("Create voyage")
    expect(view.field_fault("Voyage")).to_contain_text("There is already a voyage")
    view.enter({"Voyage": f"{name} again", "Length (m), row 1": 460})
    view.press("Create voyage")
    expect(view.field_fault("Length (m), row 1")).to_contain_text("It looks like centimetres")
    view.inspect("wrong-category")
    view.enter({"Length (m), row 1": 4.6})
    view.press("Create voyage")
    view.shows(1)
    copy = board.get(f"{name} again").json()
    leaves = datetime.fromisoformat(copy["calls"][0]["etd"])
    assert leaves > datetime.now(UTC)
    assert (leaves - left) % timedelta(weeks=1) == timedelta()
    assert "references" not in copy["bookings"][0]


def test_a_changed_schedule_is_joined_with_a_newer_one_and_keeps_its_bookings_and_its_work(board, name, visit):
    work = {"tugs": 4, "gate": True, "hitch_seconds": 30}
    calls = [{"id": "A", "port": "SEGOT", "work": work}, "B"]
    board.post("ship.registered", ship().to_data())
    board.post("voyage.scheduled", voyage(booking(), id=name, calls=calls).to_data())
    view = visit(board, name, {"view": "schedule"})
    view.press("Add a call")
    view.page.get_by_label("Port 3").fill("Göteborg")
    view.enter({"Fare, row 1": 110, "Length (m), row 2": 9})
    view.page.get_by_text("Quay: not directed").first.click()
    view.enter({"Tugs": 2, "Speed (m/s)": "2,5"}, view.page.locator(".calls > li").nth(1))
    view.page.get_by_text("Tide: no ramp gradients given").first.click()
    view.enter({"Ramp stern (°)": "6,5"}, view.page.locator(".calls > li").first)
    view.enter({"Axle load (t), row 2": "11500 kg", "Steepest ramp (°), row 2": 7})
    # A terminal's system that never counts its revisions still wins by its time.
    theirs = voyage(id=name, calls=calls, categories=[CAR | {"revenue": 120, "height": 1.6}, TRUCK]).to_data()
    board.post("voyage.scheduled", {field: value for field, value in theirs.items() if field != "bookings"})
    view.press("Save schedule")
    expect(view.dialog).to_contain_text("Their changes are kept: categories \u203a car \u203a height.")
    view.press("Save with their changes")
    expect(view.dialog).to_contain_text("Choose one of the two")
    view.inspect("joining")
    view.dialog.get_by_role("combobox").select_option(label="Mine: 110")
    view.press("Save with their changes")
    expect(view.toast).to_contain_text("The schedule is saved")
    saved = board.get(name).json()
    car, truck = saved["categories"]
    assert (car["revenue"], car["height"], truck["length"]) == (110, 1.6, 9)
    first, second, third = saved["calls"]
    assert work.items() <= first["work"].items()
    assert (first["ramp_gradients"], truck["axle_load"], truck["max_gradient"]) == ({"stern": 6.5}, 11.5, 7)
    assert (second["work"]["tugs"], second["work"]["speed"], third["id"]) == (2, 2.5, "SEGOT")
    assert list(board.bookings(name)) == ["B1"]


def routes(board, name):
    return {id: (each["load"], each["discharge"]) for id, each in board.bookings(name).items() if not each["cancelled"]}


def test_cargo_goes_to_another_port_only_when_the_planner_says_so(board, name, visit):
    ports = {"GRPIR": "Piraeus", "GRJSY": "Syros", "GRJMK": "Mykonos", "GRJNX": "Naxos"}
    calls = [{"id": code, "port": code, "names": [port]} for code, port in ports.items()]
    before = {"B1": ("GRPIR", "GRJSY"), "B2": ("GRJSY", "GRJNX"), "B3": ("GRPIR", "GRJMK"), "B4": ("GRPIR", "GRJNX")}
    plan = board.schedule(name, *(booking(id, "car", *ends) for id, ends in before.items()), calls=calls)
    tallied = {"call": "GRPIR", "booking": "B3", "unit": 1, "plan_version": plan["version"]}
    board.post("unit.loaded", {"voyage": name} | tallied)
    view = visit(board, name, {"view": "schedule"})
    expect(view.page.get_by_label("Port 1")).not_to_be_editable()
    view.page.get_by_label("Port 2").fill("Paros (GRJSY)")
    view.press("Remove call 3")
    view.press("Save schedule")
    expect(view.field_fault("Port 2")).to_contain_text("Paros has the code GRPAS, and not GRJSY")
    view.page.get_by_label("Port 2").fill("Paros")
    view.press("Save schedule")
    aboard = view.dialog.get_by_label("1 unit from Piraeus to Mykonos, with cargo aboard")
    expect(aboard).not_to_contain_text("Cancel")
    view.inspect("stranded")
    aboard.select_option(label="Carry from Piraeus to Naxos")
    view.dialog.get_by_label("1 unit from Piraeus to Syros").select_option(label="Carry from Piraeus to Paros")
    view.dialog.get_by_label("1 unit from Syros to Naxos").select_option(label="Cancel this booking")
    view.dialog.get_by_role("button", name="Save schedule").click()
    expect(view.toast).to_contain_text("2 bookings are moved. 1 booking is cancelled.")
    assert [call["id"] for call in board.get(name).json()["calls"]] == ["GRPIR", "GRPAS", "GRJNX"]
    assert routes(board, name) == {"B1": ("GRPIR", "GRPAS"), "B3": ("GRPIR", "GRJNX"), "B4": ("GRPIR", "GRJNX")}
    assert board.get(name, "/summary").json()["waiting"] == 0
    view.press("Undo")
    expect(view.toast).to_contain_text("Undone")
    assert routes(board, name) == before


def test_another_ship_takes_over_what_she_can_and_a_cancelled_voyage_says_so(board, name, visit):
    board.post("ship.registered", ship(ramps=[ramp("bow")], id=f"{name} small").to_data())
    first = {"id": "A", "port": "SEGOT", "ramps": ["stern"], "departure": {"fuel": 50}}
    calls = [first, {"id": "B", "port": "GBIMM", "arrival": {"fuel": 40}}]
    board.schedule(name, booking(), vessel=barge(id=name), calls=calls)
    board.post("tanks.sounded", {"voyage": name, "call": "A", "tonnes": {"fuel": 48}})
    view = visit(board, name, {"view": "schedule"})
    view.enter({"Ship": [f"{name} small"]})
    expect(view.page.locator(".answer")).to_contain_text("she has no quay ramp stern")
    view.enter({"Ship": [name]})
    expect(view.page.get_by_label("Fuel (t)")).to_have_value("50")
    view.page.get_by_label("Density (t/m³)").last.fill("1000")
    view.press("Save schedule")
    expect(view.page.locator(".calls")).to_contain_text("from 0.95 to 1.3")
    view.inspect("water-density")
    view.page.get_by_label("Density (t/m³)").last.fill("1,005")
    view.enter({"Ship": [f"{name} small"]})
    expect(view.page.locator(".answer")).to_contain_text("she has no hydrostatic table")
    view.press("Save schedule")
    expect(view.toast).to_contain_text("The schedule is saved")
    assert [call.get("water_density") for call in board.get(name).json()["calls"]] == [None, 1.005]
    summary = board.get(name, "/summary").json()
    assert (summary["ship"], summary["waiting"]) == (f"{name} small", 0)
    assert len(board.plan(name)["legs"][0]["placements"]) == 1

    view.page.get_by_role("link", name="Schedule").click()
    view.press("Cancel voyage")
    view.press("Cancel the voyage")
    expect(view.page.locator(".title .chip")).to_have_text(["cancelled"])
    expect(view.page.get_by_role("button", name="Book or quote")).to_be_hidden()
    view.inspect("cancelled")
    view.page.get_by_role("link", name="bring it back").click()
    view.press("Schedule it again")
    expect(view.page.get_by_role("button", name="Book or quote")).to_be_visible()
    expect(view.page.locator("#cancelled")).to_be_hidden()


def test_the_example_is_ready_to_be_worked(visit, tmp_path):
    server = Board(tmp_path, STOWLINE_FIRST_BUDGET="3", STOWLINE_IMPROVE_BUDGET="0").up()
    try:
        view = visit(server)
        view.press("Load an example")
        expect(view.page.get_by_role("heading", level=1)).to_have_text("Example 1")
        plan = server.plan("Example 1")
        view.shows(len(plan["legs"][0]["placements"])).inspect("example")
        assert plan["violations"] == []
        assert abs(plan["legs"][0]["stability"]["departure"]["heel"]) <= 2
        expect(view.panel("strength").get_by_role("img", name="of its limit")).to_have_count(2)
        expect(view.panel("stability")).to_contain_text(plan["legs"][0]["margin"]["detail"])
        expect(view.panel("lanes")).to_contain_text("All decks")
        assert not re.search("SEGOT|GBIMM|BEZEE", view.page.inner_text("main"))
        view.panel("strength").scroll_into_view_if_needed()
        view.inspect("strength")
        view.page.get_by_role("link", name="Tally").click()
        expect(view.page.locator(".cards h2")).to_have_count(12)
        view.page.get_by_role("link", name="Fleet").click()
        expect(view.page.get_by_role("link", name="Edit Example freighter")).to_be_visible()
        view.inspect("fleet")
        assert server.http.get("/v1/setup/example").json()["voyage"]["id"] == "Example 2"
    finally:
        server.stop()
