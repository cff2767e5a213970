import io
import json
import struct
import zlib
from urllib.parse import quote

import pytest
from PIL import Image
from playwright.sync_api import expect

from stowline.domain.ship import Ship
from tests.builders import area, deck, example, ship

SCRIPT = "<img src=x onerror=alert(1)>"


@pytest.fixture
def edit(board, visit, name):
    """Opens the editor on a ship with one deck of 30 by 6 m, or on the one given."""

    def open_editor(vessel=None):
        board.post("ship.registered", (vessel or ship()).to_data() | {"id": name})
        view = visit(board, query={"view": "ship", "ship": name})
        expect(view.page.locator(".editor .chip")).to_be_visible()
        return view

    return open_editor


def downloaded(view):
    with view.page.expect_download() as download:
        view.press("Download")
    return json.loads(download.value.path().read_text())


def typed(view, *points):
    for x, y in points:
        view.enter({"x (m)": x, "y (m)": y})
        view.page.keyboard.press("Enter")


def png(width, height):
    """Only its header says that it is so large."""
    content = io.BytesIO()
    Image.new("L", (40, 20)).save(content, "PNG")
    header = b"IHDR" + struct.pack(">II", width, height) + content.getvalue()[24:29]
    return content.getvalue()[:12] + header + struct.pack(">I", zlib.crc32(header)) + content.getvalue()[33:]


def test_parts_are_drawn_from_typed_figures_and_each_step_is_undone(edit):
    view = edit()
    before = downloaded(view)
    view.press("Pillar")
    typed(view, (10, 2))
    view.enter({"Copies forward": 2, "Every (m)": 6})
    view.press("Repeat")
    view.press("Lane")
    typed(view, (0, -1.4))
    view.enter({"Selected": ["decks.0"]})
    view.press("Add a hoistable deck")
    typed(view, (12, -3), (22, 0))
    view.inspect("panel")
    main, hoistable = Ship.model_validate(downloaded(view)).decks
    assert [part.outline[0] for part in main.areas] == [(9.7, 1.7), (15.7, 1.7), (21.7, 1.7)]
    assert [lane.y for lane in main.lanes] == [-1.4]
    assert (hoistable.above, hoistable.panels[0].outline[2]) == ("main", (22, 0))
    after = downloaded(view)
    for _ in range(5):
        view.press("Undo")
    assert downloaded(view) == before
    for _ in range(5):
        view.page.keyboard.press("Control+Shift+Z")
    assert downloaded(view) == after


def test_a_dragged_part_snaps_to_the_side_and_floor_that_it_walls_off_is_shown(edit):
    view = edit(ship([deck(areas=[area("obstacle", 10, -1, 12, 1)])]))
    view.click_at((11, 0))
    for start, end in (((12, 1), (12.02, 2.88)), ((10, -1), (10.02, -2.88))):
        view.page.mouse.move(*view.on_screen(start))
        view.page.mouse.down()
        view.page.mouse.move(*view.on_screen(end), steps=4)
        view.page.mouse.up()
    assert downloaded(view)["decks"][0]["areas"][0]["outline"] == [[10, -3], [12, -3], [12, 3], [10, 3]]
    expect(view.page.get_by_role("region", name="Faults")).to_contain_text("No cargo can reach 108 m² of deck main")
    expect(view.page.locator(".unreached")).to_have_count(1)
    view.canvas.press("Delete")
    expect(view.page.locator(".editor .chip")).to_have_text("no faults")


def test_a_wrong_figure_is_explained_beside_its_field_and_the_draft_outlasts_a_reload(edit, board):
    view = edit()
    view.enter({"Clear height (m)": 4800, "Most weight (t)": -1})
    expect(view.field_fault("Clear height (m)")).to_contain_text("It looks like millimetres: give metres, 4.8")
    view.inspect("wrong-figure")
    view.page.reload()
    view.press("Save ship")
    expect(view.toast).to_contain_text("cannot be saved")
    view.enter({"Clear height (m)": 4.8, "Most weight (t)": 100, "Corner 1, y": 5})
    expect(view.page.locator(".crossing")).to_have_count(1)
    expect(view.page.get_by_role("region", name="Faults")).to_contain_text("crosses or touches itself at x ")


def test_a_ramp_takes_its_floor_along_and_a_renamed_deck_keeps_its_ramps(edit, board, name):
    view = edit()
    view.press("Add a deck")
    view.page.get_by_role("tab", name="Deck main").click()
    view.press("Ramp")
    typed(view, (8, 1), (20, 1))
    view.page.get_by_role("group", name="To", exact=True).get_by_label("Sill, x").fill("22")
    view.enter({"Width (m)": 4, "Selected": ["decks.0"]})
    view.enter({"Name": SCRIPT})
    view.page.keyboard.press("Tab")
    view.page.get_by_role("tab", name="Particulars").click()
    view.enter({"Heel to aim within (°)": "0,2", "Water of her tables (t/m³)": "1.000"})
    view.press("Save ship")
    expect(view.toast).to_contain_text("is saved")
    stored = board.http.get(f"/v1/ships/{quote(name, safe='')}").json()
    assert (stored["stability"]["target_heel"], stored["water_density"]) == (0.2, 1)
    assert [ramp.get("from", ramp["to"])["deck"] for ramp in stored["ramps"]] == [SCRIPT, SCRIPT]
    assert [each["areas"][0]["outline"] for each in stored["decks"]] == [[[8, -1], [22, -1], [22, 3], [8, 3]]] * 2


def test_only_a_true_picture_of_bounded_size_is_traced_and_two_points_also_turn_it(edit):
    view = edit()

    def choose(name, content):
        file = {"name": name, "mimeType": "image/png", "buffer": content}
        view.page.get_by_label("Picture of the deck plan").set_input_files(file)

    for content, says in (
        (b'<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>', "is not a PNG"),
        (png(20_000, 20_000), "400 million pixels; the limit is 60"),
        (png(40, 20)[:20], "is damaged"),
    ):
        choose("plan.png", content)
        expect(view.toast).to_contain_text(says)
    expect(view.page.locator("image")).to_have_count(0)
    choose("plan.png", png(40, 20))
    view.click_at((20, 18), (20, 2), on="image")
    view.press("Scale the picture")
    # The bow was at the top of the picture, so its left is to port.
    assert view.on_screen((18, 10), "image") == pytest.approx(view.on_screen((15, 3.75)), abs=3)


def test_a_ship_file_opens_whole_and_another_file_is_refused_in_plain_words(board, visit):
    ferry, _ = example("ropax-1leg")
    view = visit(board)
    view.press("Add a ship")
    for content in (ferry.to_json().replace('"clear_height"', '"clear_hieght"', 1), ferry.to_json()):
        file = {"name": "ferry.json", "mimeType": "application/json", "buffer": content.encode("utf-16")}
        view.dialog.get_by_label("Or open a ship file").set_input_files(file)
        if "hieght" in content:
            expect(view.field_fault("Or open a ship file")).to_contain_text("ferry.json cannot be opened")
            expect(view.dialog).not_to_contain_text("decks[")
    expect(view.page.get_by_role("heading", level=1)).to_have_text(ferry.name)
    view.inspect("ropax")
    assert Ship.model_validate(downloaded(view)) == ferry
