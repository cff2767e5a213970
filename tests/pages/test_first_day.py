"""The path of docs/tutorial.md: from an empty database to the crew's PDF, with nothing but the page."""

import re
import subprocess

import pytest
from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import expect

from tests.pages.driving import TABLET, Board
from tests.servers import ROOT, require, wait_for

TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text()
HULL = [(0, 9), (84, 9), (96, 6), (104, 2.5)]
DECKS = {"3": (170, HULL[:2]), "2": (470, HULL), "1": (770, [(22, 7), (80, 7), (92, 3)])}
"""Where each deck's centre line is on the picture, and the port side of its floor."""
CASING = [(58, -1.5), (68, 1.5)]


def pixel(deck, x, y):
    return 90 + 11 * x, DECKS[deck][0] - 11 * y


def draw_arrangement(path):
    picture = Image.new("L", (1400, 920), 255)
    pen, font = ImageDraw.Draw(picture), ImageFont.load_default(18)
    for deck, (_, side) in DECKS.items():
        for outline, width in (([(-1, 10), (86, 10), (100, 6), (110, 0)], 3), (side, 1)):
            ring = [*outline, *((x, -y) for x, y in reversed(outline))]
            pen.polygon([pixel(deck, *corner) for corner in ring], outline=0, width=width)
        for x in range(0, 111, 10):
            pen.line([pixel(deck, x, 0.4), pixel(deck, x, -0.4)], fill=0)
        pen.line([pixel(deck, -4, 0), pixel(deck, 113, 0)], fill=140)
        pen.text(pixel(deck, 0, 12.6), f"DECK {deck}", font=font)
        for name, x in (("AP", -5), ("FP", 111)):
            pen.text(pixel(deck, x, 2.2), name, font=font)
    pen.rectangle([pixel("2", 58, 1.5), pixel("2", 68, -1.5)], outline=0, fill=215)
    picture.save(path)
    return path


def shown_in_the_tutorial(language):
    return re.search(rf"```{language}\n(.*?)```", TUTORIAL, re.DOTALL)[1]


@pytest.fixture
def empty(tmp_path):
    server = Board(tmp_path, STOWLINE_FIRST_BUDGET="30").up()
    yield server
    server.stop()


@pytest.mark.timeout(900)
def test_a_planner_goes_from_an_empty_board_to_the_printed_plan(empty, visit, tmp_path):
    pdftotext = require("pdftotext", "poppler-utils")
    view = visit(empty)
    expect(view.page.locator(".ways button")).to_have_text(["Load an example", "Add a ship", "New voyage"])
    view.inspect("empty")
    trace_the_ship(view, draw_arrangement(tmp_path / "plan.png"))
    ship = empty.http.get("/v1/ships/Island Star").json()
    main = next(deck for deck in ship["decks"] if deck["id"] == "2")
    assert main["outline"][:4] == [pytest.approx(corner, abs=0.3) for corner in HULL]
    assert [row["displacement"] for row in ship["hydrostatics"]] == [2900, 4050, 5300, 6650]

    schedule_the_voyage(view)
    assert [
        (call["port"], call.get("departure", {}).get("passengers")) for call in empty.get("114").json()["calls"]
    ] == [
        ("GRPIR", 420),
        ("GRJSY", None),
        ("GRJMK", None),
    ]
    drop_the_cargo_list(view)
    empty.plan("114")
    view.shows(66).inspect("voyage")

    loaded, missed = work_the_call(view, empty)
    view.press("Download")
    with view.page.expect_download() as download:
        view.press("PDF, all")
    paper = subprocess.run([pdftotext, download.value.path(), "-"], capture_output=True, text=True, check=True).stdout
    assert "Island Star" in paper
    assert "Leg 2: Syros to Mykonos" in paper
    assert loaded in paper
    sailed = {at.get("reference") for at in empty.plan("114")["legs"][0]["placements"]}
    assert loaded in sailed
    assert missed not in sailed


def trace_the_ship(view, picture):
    page = view.page
    view.press("Add a ship")
    view.enter({"Ship's name": "Island Star", "Length (m)": 110, "Beam (m)": 20, "Draught (m)": 4.5})
    page.get_by_label("With the usual ramps").uncheck()
    view.inspect("add-ship")
    view.press("Start drawing")
    faults = page.get_by_role("region", name="Faults")
    expect(faults).to_contain_text("No cargo can reach deck 2: no ramp leads to it.")
    page.get_by_label("Picture of the deck plan").set_input_files(picture)
    for deck in "213":
        if deck != "2":
            page.get_by_role("tab", name=f"Deck {deck}").click()
            view.press("Same picture")
        expect(page.locator(".prompt")).to_contain_text("whose place you know")
        view.click_at(pixel(deck, 0, 0), pixel(deck, 110, 0), on="image")
        view.press("Scale the picture")
        view.press("Outline")
        view.click_at(*(pixel(deck, *corner) for corner in DECKS[deck][1]), on="image")
        view.press("Finish")
    page.get_by_role("tab", name="Deck 2").click()
    view.press("Obstacle")
    view.click_at(*CASING)
    view.press("Quay ramp")
    view.click_at((0, 0))
    view.enter({"Width (m)": 2.4})
    expect(faults).to_contain_text("No trailer can reach deck 2: a trailer is 2.55 m wide, and ramp 'stern' takes")
    view.inspect("tracing")
    view.enter({"Width (m)": 14})
    for other, ends in (("3", [(24, 7.2), (56, 7.2)]), ("1", [(30, -5.2), (54, -5.2)])):
        view.press("Ramp")
        view.enter({"To deck": [other]})
        view.click_at(*ends)
    expect(page.locator(".editor .chip")).to_have_text("no faults")
    view.inspect("traced")

    page.get_by_role("tab", name="Tables").click()
    view.press("Edit Hydrostatics")
    view.dialog.get_by_label("Pasted cells").fill(shown_in_the_tutorial("tsv"))
    expect(view.dialog.get_by_role("table")).to_contain_text("6,650")
    view.inspect("paste")
    view.press("Use this table")
    expect(view.dialog).to_have_count(0)
    view.inspect("tables")
    page.get_by_role("tab", name="Particulars").click()
    view.enter({"Weight (t)": 3300})
    view.inspect("particulars")
    view.press("Save ship")
    expect(view.toast).to_contain_text("Island Star is saved")


def schedule_the_voyage(view):
    view.enter({"Voyage": "114"})
    view.press("Add a call")
    for number, port in enumerate(("Piraeus", "syros", "Mykonos"), 1):
        view.page.get_by_label(f"Port {number}").fill(port)
    first, second, _ = view.page.locator(".calls > li").all()
    first.get_by_label("Leaves").fill("2027-05-01T07:30")
    second.get_by_label("Arrives").fill("2027-05-01T11:15")
    view.enter({"Fuel (t)": 9000, "Passengers": 420}, first)
    view.press("Create voyage")
    expect(first).to_contain_text("Her tanks hold")
    view.inspect("new-voyage")
    view.enter({"Fuel (t)": 120}, first)
    view.press("Create voyage")
    expect(view.page.get_by_text("Drop a cargo list here")).to_be_visible()
    view.inspect("no-cargo")


def drop_the_cargo_list(view):
    carry = "text => { const held = new DataTransfer(); held.items.add(new File([text], 'cargo.csv')); return held }"
    held = view.page.evaluate_handle(carry, shown_in_the_tutorial("csv"))
    view.canvas.dispatch_event("drop", {"dataTransfer": held})
    expect(view.dialog).to_contain_text("7 new")
    expect(view.dialog).to_contain_text("2 × coach, Piraeus › Syros, weight 16 t")  # noqa: RUF001
    view.inspect("cargo-list")
    view.press("Apply")
    expect(view.toast).to_contain_text("applied")
    view.press("Dismiss")


def work_the_call(view, server):
    """Returns the plates of a unit that was tallied, and of one that did not come."""
    page, loaded, missed = view.page, "IAE 4410", "IAE 4411"
    view.press("Fuel and tanks")
    view.enter({"Passengers": 445, "Sounded in fore peak (t)": 12})
    view.inspect("tanks")
    view.press("Save")
    expect(view.toast).to_contain_text("entered")
    page.get_by_role("link", name="Tally").click()
    expect(page.locator(".progress")).to_have_text("0 of 66 loaded")
    page.set_viewport_size(TABLET)
    page.get_by_label("Find by plate").fill("iae-4410")
    view.press(f"Weighed: {loaded}")
    view.enter({"Weight (t)": 31.5})
    view.press("Save weight")
    view.press(f"Loaded: {loaded}")
    expect(page.locator(".progress")).to_have_text("1 of 66 loaded")
    page.get_by_label("Find by plate").fill("4411")
    view.press(f"Did not come: {missed}")
    view.press("Free its place")
    expect(page.locator(".progress")).to_have_text("1 of 65 loaded")
    expect(view.toast).to_contain_text("did not come")
    view.press("Dismiss")
    view.inspect("tally")
    server.plan("114")
    view.press("Departed")
    expect(view.dialog).to_contain_text("1 unit tallied")
    view.inspect("departure")
    view.press("Loaded as planned")
    view.press("Arrived")
    expect(page.get_by_role("heading", level=1)).to_have_text("Tally at Syros")
    voyage = wait_for(lambda: (now := server.get("114").json())["actuals"]["arrived"] and now, "the arrival")
    assert voyage["calls"][0]["departure"]["passengers"] == 445
    assert voyage["actuals"]["soundings"] == [{"call": "GRPIR", "tonnes": {"fore peak": 12}}]
    assert 31.5 in [unit.get("weight") for unit in voyage["actuals"]["units"]]
    server.plan("114")
    page.get_by_role("link", name="Plan", exact=True).click()
    expect(page.get_by_role("tab", selected=True)).to_contain_text("Syros › Mykonos")  # noqa: RUF001
    return loaded, missed
