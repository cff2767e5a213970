"""One way to read a number."""

import itertools
import re
from contextlib import suppress
from urllib.parse import quote

from playwright.sync_api import expect

from stowline.sheets.numbers import read_number
from tests.builders import booking, hoistable_ship

READ = """async ([texts, measure]) => {
    const numbers = await import("./static/numbers.js");
    return texts.map((text) => {
        try { return numbers.readNumber(text, numbers[measure]); } catch { return null; }
    });
}"""


def as_the_service_reads(text, measure):
    with suppress(ValueError):
        return read_number(text, measure, None, None)


def test_a_field_reads_a_figure_as_the_service_reads_a_cell(board, visit):
    page = visit(board).page
    pieces = ["1", "28", "0", "250", ".", ",", " ", "'", "-"]
    texts = ["".join(some) for n in range(1, 5) for some in itertools.product(pieces, repeat=n)]
    texts = [text for text in texts if re.fullmatch(r"[^ '].*\d[.,]?", text) and not re.search(r"\D[ ']|[ ']\D", text)]
    texts += [
        "1\u00a0250,5",
        "\u22123,2",
        "1.250.000",
        "1,250,000.5",
        "1e3",
        "1e999",
        "0x10",
        "Infinity",
        "12,5x",
        "\uff11\uff12",
    ]
    assert page.evaluate(READ, [texts, None]) == [as_the_service_reads(text, "money") for text in texts]
    weights = ["28,4", "28.400", "28,400 t", "28.400 kg", "28 400 KG", "28,4 m"]
    assert page.evaluate(READ, [weights, "UNIT_TONNES"]) == [28.4] * 5 + [None]
    assert [as_the_service_reads(text, "weight") for text in weights] == [28.4] * 5 + [None]
    assert page.evaluate(READ, [["1,200", "1.200", "12", "1,5"], "WHOLE"]) == [1200, 1200, 12, None]


def test_a_decimal_comma_is_a_decimal_mark_in_every_form_and_a_slip_is_never_saved(board, name, visit):
    board.schedule(name, booking(), vessel=hoistable_ship(id=name))
    view = visit(board, name, {"view": "schedule"})
    view.page.get_by_label("Length (m), row 2").clear()
    view.page.keyboard.type("12,5")
    view.enter({"Fare, row 2": "1,250"})
    view.press("Save schedule")
    expect(view.field_fault("Fare, row 2")).to_have_text('"1,250" may mean 1.25 or 1250. Write 1.25 or 1250.')
    view.enter({"Fare, row 2": "1.250,50"})
    view.press("Save schedule")
    view.press("Book or quote")
    view.enter({"Booking": "B2", "Length (m)": "4,125", "Weight (t)": "1,4 tt"}, view.dialog)
    view.press("Add booking")
    expect(view.field_fault("Weight (t)")).to_contain_text('"1,4 tt" is not a number')
    view.dialog.get_by_text("Dangerous goods").first.click()
    view.press("Add a substance")
    view.enter({"Weight (t)": "1,4 t", "Class": "3", "Subsidiary": "6,1"}, view.dialog)
    view.press("Add booking")
    expect(view.dialog).to_be_hidden()
    truck, added = board.get(name).json()["categories"][1], board.bookings(name)["B2"]
    assert (truck["length"], truck["revenue"], added["length"], added["weight"]) == (12.5, 1250.5, 4.125, 1.4)
    assert added["dangerous_goods"][0]["subsidiary"] == ["6.1"]

    view = visit(board, query={"view": "ship", "ship": name})
    view.enter({"Clear height (m)": "5,125", "Selected": ["ramps.0"]})
    view.enter({"Heaviest unit (t)": "6o"})
    view.press("Save ship")
    expect(view.field_fault("Heaviest unit (t)")).to_contain_text('"6o" is not a number')
    view.enter({"Heaviest unit (t)": "60,5"})
    view.page.get_by_role("tab", name="Deck upper").click()
    view.enter({"Selected": ["decks.1.panels.0"]})
    view.enter({"Clear heights beneath it, parted by ; (m)": "2,0; 2,45 m 2.7"})
    view.press("Save ship")
    expect(view.toast).to_contain_text("is saved")
    stored = board.http.get(f"/v1/ships/{quote(name, safe='')}").json()
    assert (stored["decks"][0]["clear_height"], stored["ramps"][0]["max_weight"]) == (5.125, 60.5)
    assert stored["decks"][1]["panels"][0]["levels"] == [2, 2.45, 2.7]
