"""Mappings and previews of cargo lists, over HTTP, with `stowline send` and in the browser."""

import json
import re
from urllib.parse import quote

from playwright.sync_api import expect

from stowline.cli.main import main
from tests.builders import booking, ship, voyage
from tests.servers import ROOT

PETROL = [{"class": "3", "un_number": "1203"}]


def upload(board, name, file, **query):
    return board.http.post(f"/v1/voyages/{quote(name, safe='')}/cargo-list", content=file.encode(), params=query)


def test_a_mapping_given_to_the_route_is_saved_once_the_list_is_taken_and_send_uses_it(board, name, tmp_path, capsys):
    board.schedule(name, booking("B1", "truck", contracted=True, dangerous_goods=PETROL))
    file, mapping = "Booking;Wiegeschein A\nB1;24000\n", json.dumps({"columns": {"Wiegeschein A": "VGM (kg)"}})
    shown = upload(board, name, file, mapping=mapping, dry_run=True).json()
    assert shown["columns"][1] == {
        "header": "Wiegeschein A",
        "read_as": "VGM (kg)",
        "basis": "mapping",
        "example": "24000",
    }
    assert shown["changes"][0]["fields"] == [{"field": "weight", "before": "20 t (the category's)", "after": "24 t"}]
    assert shown["voyage_after"] == {"units": 1, "tonnes": 24, "dangerous_units": 1}
    assert upload(board, name, file).status_code == 422
    assert upload(board, name, file, mapping=mapping).json()["changed"] == ["B1"]

    (tmp_path / "list.csv").write_text(file.replace("24000", "26000"))
    assert main(["send", str(tmp_path / "list.csv"), "--url", board.url, "--voyage", name]) == 0
    assert "The mapping that was saved for these headers is used" in capsys.readouterr().err
    now = board.bookings(name)["B1"]
    assert (now["weight"], now["contracted"], now["dangerous_goods"][0]["class"]) == (26, True, "3")

    route = f"/v1/mappings/{shown['mapping_key']}"
    assert board.http.get(route).json()["columns"] == {"Wiegeschein A": "VGM (kg)"}
    assert board.http.put(route, json={}).is_success
    assert (board.http.get(route).status_code, upload(board, name, file).status_code) == (404, 422)
    assert "banana" in upload(board, name, file, mapping='{"columns": {"Booking": "banana"}}').json()["detail"]


def test_a_file_that_is_sent_again_does_not_undo_a_later_change(board, name):
    board.schedule(name, booking("B1", "truck"))
    assert upload(board, name, "Booking;KGS\nB1;24000\n", saved=1).json()["changed"] == ["B1"]
    board.post("booking.updated", booking("B1", "truck", voyage=name, revision=5, weight=30, dangerous_goods=PETROL))
    again = upload(board, name, "Booking;KGS\nB1;24000\n", saved=1).json()
    assert (again["overtaken"], again["changed"], again["voyage_after"]["tonnes"]) == (["B1"], [], 30)


def test_a_planner_answers_a_lists_questions_once(board, name, visit, tmp_path):
    board.schedule(name, booking())
    view = visit(board, name).shows(1)

    def choose(file):
        (tmp_path / "list.csv").write_text(f"Booking;Type;Status;<i>Pont B</i>\n{file}\n")
        view.press("Upload list")
        view.dialog.get_by_label("Cargo list").set_input_files(tmp_path / "list.csv")

    choose("T1;SR;booked;21500\nT2;SR;ZQ;18000")
    view.dialog.get_by_label("Read column <i>Pont B</i> as").select_option("weight (kg)")
    expect(view.dialog.get_by_label("Read column <i>Pont B</i> as")).to_have_value("weight (kg)")
    view.dialog.get_by_label("Read “SR” as").select_option("truck")
    expect(view.dialog).to_contain_text("“SR” is read as “truck”")
    view.dialog.get_by_label("Read “ZQ” as").select_option("cancelled")
    expect(view.dialog).to_contain_text("The voyage: 1 unit (1.5 t) → 2 units (23 t)")
    view.inspect("mapping")
    view.press("Apply")
    expect(view.toast).to_contain_text("The mapping is saved")
    assert [(one["id"], one["cancelled"]) for one in board.bookings(name).values()][1:] == [("T1", False), ("T2", True)]

    choose("T3;SR;booked;19000")
    expect(view.dialog).to_contain_text("The list: 1 unit (19 t)")


def test_the_manuals_send_command_takes_a_ship_a_voyage_and_a_list(board, name, tmp_path, monkeypatch, capsys):
    (command,) = re.findall(
        r"^stowline (send .*)", (ROOT / "docs" / "spreadsheets.md").read_text("utf-8"), re.MULTILINE
    )
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("STOWLINE_URL", board.url)
    (tmp_path / "ship.json").write_text(ship().to_json())
    (tmp_path / "voyage.json").write_text(voyage(booking("B1", "truck", contracted=True), id=name).to_json(), "utf-8")
    (tmp_path / "list.csv").write_text("Booking;KGS\nB1;24000\n")
    assert main([*command.split(), "--dry-run"]) == 0
    assert "weight 20 t (the category's) -> 24 t" in capsys.readouterr().out
    assert board.get(name).status_code == 404
    assert main(command.split()) == 0
    assert (board.bookings(name)["B1"]["weight"], board.bookings(name)["B1"]["contracted"]) == (24, True)
