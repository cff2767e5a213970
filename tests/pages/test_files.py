"""`stowline send`, and the routes for drawings and spreadsheets, against a running service."""

import io
import json
import os

import pytest
from openpyxl import load_workbook

from stowline.cli.main import main
from tests.builders import booking, ship, voyage
from tests.pages.driving import Board
from tests.servers import free_port, wait_for


def save(path, content, encoding="utf-8"):
    """As an editor would: each save is later than the last, however coarse the file system's clock."""
    later = path.stat().st_mtime + 2 if path.exists() else None
    path.write_text(content, encoding=encoding)
    if later:
        os.utime(path, (later, later))
    return str(path)


@pytest.fixture
def send(board, name, tmp_path, capsys):
    def run(*words):
        code = main(["send", *words, "--url", board.url, "--voyage", name])
        said = capsys.readouterr()
        return code, said.out + said.err

    files = [
        save(tmp_path / "v.json", voyage(id=name).to_json(), "utf-16"),
        save(tmp_path / "s.json", ship().to_json(), "utf-8-sig"),
    ]
    assert run(*files)[0] == 0
    return run


def test_sending_a_list_again_changes_nothing_and_a_correction_takes_effect(board, name, send, tmp_path):
    for count in (2, 5, 2):
        file = save(tmp_path / "list.csv", f"id,type,qty\nB1,car,{count}\nB2,truck,1\n")
        assert send(file)[0] == 0
        assert board.bookings(name)["B1"]["count"] == count
        before = board.get(name).json()
        assert "0 new, 0 changed, 0 cancelled, 2 unchanged" in send(file)[1]
        assert board.get(name).json() == before


def test_an_old_list_does_not_bring_back_a_cancelled_booking(board, name, send, tmp_path):
    file = save(tmp_path / "list.csv", "id,type,status\nB1,car,booked\n")
    send(file)
    board.post("booking.cancelled", {"voyage": name, "id": "B1", "revision": 2})
    assert "Not applied: B1." in send(file)[1]
    assert "Cancelled earlier" in send(save(tmp_path / "weights.csv", "id,weight\nB1,2\n"))[1]
    assert board.bookings(name)["B1"]["cancelled"]


def test_a_list_outranks_the_last_revision_and_cancels_the_rest_only_when_asked(board, name, send, tmp_path):
    board.post("booking.updated", booking("B1", voyage=name, revision=40, meta={"desk": 7}))
    board.post("booking.updated", booking("B2", voyage=name, revision=1))
    file = save(tmp_path / "list.csv", "id,type\nB1,truck\n")
    assert "1 changed, 1 cancelled" in send(file, "--cancel-missing", "--dry-run")[1]
    assert board.bookings(name)["B1"]["category"] == "car"
    send(file)
    now = board.bookings(name)
    assert (now["B1"]["category"], now["B1"]["meta"], now["B2"]["cancelled"]) == ("truck", {"desk": 7}, False)
    send(file, "--cancel-missing")
    assert board.bookings(name)["B2"]["cancelled"]


def test_one_faulty_file_stops_them_all(board, name, send, tmp_path):
    code, said = send(save(tmp_path / "a.csv", "id,type\nB1,car\n"), save(tmp_path / "b.csv", "id,type\nB2,boat\n"))
    assert (code, board.bookings(name)) == (2, {})
    assert "b.csv, row 2, column B" in said


def test_a_list_and_its_correction_arrive_through_kafka(kafka_env, name, tmp_path, monkeypatch):
    for variable, value in kafka_env.items():
        monkeypatch.setenv(variable, value)
    server = Board(tmp_path, STOWLINE_SERVICES="voyages,board").up()
    sailing = save(tmp_path / "v.json", voyage(id=name).to_json())

    def counts():
        return [found["count"] for found in server.get(name).json().get("bookings", [])]

    try:
        first = save(tmp_path / "first.csv", "id,type,qty\nB1,car,2\n")
        assert main(["send", first, sailing, save(tmp_path / "s.json", ship().to_json())]) == 0
        wait_for(lambda: counts() == [2], "the list")
        for file in (save(tmp_path / "second.csv", "id,type,qty\nB1,car,5\n"), first):
            assert main(["send", file, "--voyage", sailing]) == 0
        assert main(["send", save(tmp_path / "last.csv", "id,type\nB2,car\n"), "--voyage", sailing]) == 0
        wait_for(lambda: len(counts()) == 2, "the last list")
        assert counts() == [5, 1]
    finally:
        server.stop()


@pytest.mark.parametrize("option", ["--url", "--kafka"])
def test_a_service_that_is_down_is_named(option, tmp_path, capsys):
    address = f"127.0.0.1:{free_port()}"
    assert main(["send", save(tmp_path / "s.json", ship().to_json()), option, address]) == 2
    assert address in capsys.readouterr().err


def test_the_route_gives_the_same_drawing_as_the_command(board, name, tmp_path):
    plan = board.schedule(name, booking(count=3))
    texts = ship().to_json(), board.get(name).text, json.dumps(plan)
    files = [save(tmp_path / f"{n}.json", text) for n, text in enumerate(texts)]
    for kind in ("svg", "pdf"):
        assert main(["draw", *files, "-o", str(tmp_path / f"plan.{kind}")]) == 0
        assert board.get(name, f"/drawing.{kind}").content == (tmp_path / f"plan.{kind}").read_bytes()
    assert board.get(name, "/drawing.svg", leg=2).status_code == 422


def test_lists_and_the_manifest_download_with_text_kept_as_text(board, name):
    board.schedule(name, booking("=1+1", dangerous_goods=[{"class": "3", "un_number": "1203"}]))
    for route, rows in (("lists", 2), ("manifest", 1), ("cargo-list", 1), ("weights", 1)):
        sheet = load_workbook(io.BytesIO(board.get(name, f"/{route}.xlsx").content)).active
        assert [cell.data_type for row in sheet for cell in row if cell.value == "=1+1"] == ["s"] * rows
        assert board.get(name, f"/{route}.csv").text.count("'=1+1") == rows


def test_only_the_boards_own_files_are_served(board):
    assert board.http.get("/static/main.js").headers["content-type"].startswith("text/javascript")
    assert board.http.get("/static/..%2Fpages.py").status_code == 404


def test_a_list_changes_the_weight_of_a_pinned_unit_and_the_pin_goes_with_it(board, name, send, tmp_path):
    board.post("booking.updated", booking(count=2, references=["AB 1", "CD 2"], voyage=name, revision=1))
    board.post("unit.pinned", {"voyage": name, "reference": "CD 2", "deck": "main"})
    assert send(save(tmp_path / "list.csv", "id,plate,weight\nB1,CD 2,1.9\n"))[0] == 0
    (pin,) = board.pins(name)
    assert [board.bookings(name)[pin["booking"]][field] for field in ("references", "weight")] == [["CD 2"], 1.9]
