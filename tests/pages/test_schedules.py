import re
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.builders import booking, ship, voyage
from tests.pages.driving import Board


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


def test_a_changed_schedule_keeps_its_bookings_and_never_overwrites_a_newer_one(board, name, visit):
    board.schedule(name, booking())
    view = visit(board, name, {"view": "schedule"})
    view.press("Add a call")
    view.page.get_by_label("Port 3").fill("Göteborg")
    view.press("Save schedule")
    expect(view.page.get_by_role("tab")).to_have_count(2)
    assert board.get(name).json()["calls"][2]["port"] == "SEGOT"
    assert list(board.bookings(name)) == ["B1"]
    view.page.get_by_role("link", name="Schedule").click()
    expect(view.page.get_by_label("Port 3")).to_be_visible()
    board.post("voyage.scheduled", voyage(id=name).to_data() | {"revision": 9})
    view.press("Save schedule")
    expect(view.page.get_by_text("changed elsewhere")).to_be_visible()
    view.press("Cancel voyage")
    expect(view.page.locator(".chip", has_text="cancelled")).to_be_visible()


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
