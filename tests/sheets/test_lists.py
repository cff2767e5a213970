import csv
import io

import pytest
from openpyxl import load_workbook

from stowline.domain.work import CallWork
from stowline.sheets.export import Table, to_csv, to_xlsx
from stowline.sheets.lists import work_table
from tests.builders import booking, voyage

FORMULA = "=1+1"
VOYAGE = voyage(
    booking(FORMULA, "truck", dangerous_goods=[{"class": "3", "un_number": "1203"}]),
    booking("Ρόδος"),
    actuals={"units": [{"booking": "Ρόδος", "unit": 1, "weight": 1.8}]},
)


def move(name, **fields):
    route = [{"deck": "main", "ramp": "stern", "points": [[0, 0], [5, -1.5]]}]
    place = {"deck": "main", "x": 5, "y": -1.5, "ramp": "stern", "route": route, "metres": 5.2}
    return {"booking": name, "unit": 1} | place | fields


LOAD = {"moves": [move(FORMULA, reference="@plate"), move("Ρόδος")], "panel_moves": [{"panel": "P1", "before": 1}]}
TABLE = work_table(VOYAGE, [CallWork(call="A", load=LOAD), CallWork(call="B", discharge={"moves": [move("Ρόδος")]})])


def test_the_list_gives_each_move_and_panel_move_in_its_turn():
    rows = list(csv.DictReader(io.StringIO(to_csv(TABLE).decode("utf-8-sig"))))
    assert [(row["Call"], row["Work"], row["No"], row["Weight (t)"], row["Remark"]) for row in rows] == [
        ("A", "load", "1", "20.0", ""),
        ("A", "load", "", "", "Stow panel P1"),
        ("A", "load", "2", "1.8", "weighed"),
        ("B", "discharge", "1", "1.8", "weighed"),
    ]
    assert rows[0]["Dangerous goods"] == "3 UN 1203"
    assert rows[2]["Booking"] == "Ρόδος"


def test_text_that_looks_like_a_formula_stays_text_in_csv_and_a_negative_number_stays_a_number():
    first = next(csv.DictReader(io.StringIO(to_csv(TABLE).decode("utf-8-sig"))))
    assert (first["Booking"], first["Reference"], first["y (m)"]) == ("'=1+1", "'@plate", "-1.5")


def test_text_that_looks_like_a_formula_stays_text_in_xlsx():
    sheet = load_workbook(io.BytesIO(to_xlsx(TABLE))).active
    first = {name.value: cell for name, cell in zip(sheet[1], sheet[2], strict=True)}
    assert (first["Booking"].value, first["Booking"].data_type) == (FORMULA, "s")
    assert first["y (m)"].value == -1.5


@pytest.mark.parametrize("text", ["<r><t>a</t></r>", "{=SUM(A1)}", "http://example.org", " 007 ", "a & <b>"])
def test_text_that_looks_like_markup_or_a_link_stays_text_in_xlsx(text):
    cell = load_workbook(io.BytesIO(to_xlsx(Table("List", ["Name"], [[text]])))).active["A2"]
    assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)


def test_a_line_gives_the_lane_the_place_and_the_nose():
    words = "deck main, lane 3, second from forward, nose aft at frame 4"
    placed = move("Ρόδος", facing="aft", lane=3, place=2, frame=4, position=words)
    table = work_table(VOYAGE, [CallWork(call="A", load={"moves": [placed]})])
    assert list(zip(table.header, table.rows[0], strict=True))[17:23] == [
        *(("Lane", 3), ("Place", 2), ("Nose", "aft"), ("Frame", 4), ("Position", words), ("Way", "sliding"))
    ]
