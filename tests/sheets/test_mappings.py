"""A mapping is made once, by flags or a file, and found again by the list's headers."""

import json
import re
import shlex

import pytest

from stowline.cli.main import main
from stowline.domain.reading import parse
from stowline.sheets.reader.columns import classify
from stowline.sheets.reader.mapping import Mapping, meanings
from tests.builders import ship
from tests.servers import ROOT
from tests.sheets.writing import booked, reading, refusal, sailing, xlsx

LIST = "Job;Code;Pesage net ok;Zone;Situ\nT1;SR;31000;3;Confirmed\nT2;SR;24000;8;ZQ\n"
FLAGS = ["--column", "Code=category", "--column", "pesage net ok=weight (kg)", "--column", "Zone=ignore"]
FLAGS += ["--value", "Code:SR=trailer", "--value", "Situ:zq=cancelled", "--column", "Situ=status"]
MANUAL = (ROOT / "docs" / "spreadsheets.md").read_text(encoding="utf-8")


@pytest.fixture
def plan(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("STOWLINE_MAPPINGS", str(tmp_path / "saved"))
    (tmp_path / "ship.json").write_text(ship().to_json())
    (tmp_path / "voyage.json").write_text(sailing({"id": "T1", "count": 2}).to_json())

    def run(*words, file=LIST):
        (tmp_path / "list.csv").write_text(file)
        code = main(["plan", "ship.json", "voyage.json", "--bookings", "list.csv", "--work-limit", "1", *words])
        return code, "".join(capsys.readouterr())

    return run


def test_a_dry_run_shows_each_column_each_change_and_the_totals_and_saves_nothing(plan):
    code, said = plan(*FLAGS, "--dry-run")
    assert code == 0
    assert re.search(r"Pesage net ok +weight \(kg\), by the mapping +31000", said)
    assert "changed    T1  weight 20 t (the category's) -> 31 t" in said
    assert "The voyage: 2 units of 40.0 t -> 2 units of 62.0 t." in said
    code, said = plan("--dry-run")
    assert (code, "--column" in said) == (2, True)


def test_a_mapping_is_used_again_for_the_same_headers_until_it_is_replaced(plan):
    assert plan(*FLAGS)[0] == 0
    later = "ZONE;Job;Code;Pesage net ok;Situ\n9;T3;SR;18000;booked\n"
    assert "The list: 1 unit of 18.0 t." in plan("--dry-run", file=later)[1]
    assert plan("--dry-run", file=later.replace("Situ", "Other"))[0] == 2
    assert plan("--new-mapping", file=later)[0] == 2
    assert plan("--value", "Code:VL=car", file=later.replace("SR;18000", "VL;1200"))[0] == 0
    assert plan("--dry-run")[0] == 0


def test_the_manuals_mapping_file_and_flags_say_the_same(plan, tmp_path):
    (tmp_path / "desk.json").write_text(MANUAL.partition("```json")[2].partition("```")[0])
    (command,) = re.findall(r"^stowline plan .*\\\n.*", MANUAL, re.MULTILINE)
    file = "Booking;Type;Pesage;Zone;Status\nT1;trailer;31000;3;booked\nT2;trailer;24000;8;ZQ\n"
    by_flags = plan(*shlex.split(command.replace("\\\n", " "))[6:], file=file)
    assert by_flags == plan("--mapping", "desk.json", "--dry-run", file=file)
    assert "2 units of 62.0 t" in by_flags[1]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--column", "Zone"], '--column is "Zone"'),
        (["--column", "Zone=banana"], '"banana" is not something that a column can hold'),
        (["--encoding", "rot13"], '"rot13" is not a code page'),
        (["--sheet", "Old=maybe"], "maybe"),
        (["--mapping", "none.json"], "none.json"),
        (["--column", "Zome=ignore"], "columns or sheets that the list does not have: Zome"),
    ],
)
def test_a_faulty_mapping_is_explained(plan, words, cause):
    code, said = plan(*words)
    assert (code, cause in said) == (2, True)


def test_every_meaning_that_is_offered_can_be_given():
    fields = [classify(meaning).field for meaning in meanings()[2:]]
    assert None not in fields
    assert parse(Mapping, json.loads(Mapping(columns={m: m for m in meanings()}).to_json()), "it").columns


def test_passing_over_one_remark_leaves_the_others_searched():
    mapping = Mapping(values={"Notes": {"36 t crane waits": ""}})
    assert booked("Booking,Type,Notes\nT1,trailer,36 t crane waits\n", mapping=mapping) == {"T1": {}}
    assert "UN number" in refusal("Booking,Type,Notes\nT1,trailer,see UN1203\n", mapping=mapping)


def test_a_mapping_chooses_among_sheets_and_settles_the_decimal_mark():
    book = xlsx({day: [["Booking", "Type", "Fare"], [day, "car", "1.250"]] for day in ("Mon", "Tue")})
    assert list(booked(book, mapping=Mapping(sheets={"Mon": "read"}, decimal="."))) == ["Mon", "Tue"]
    found = reading(book, mapping=Mapping(sheets={"mon": "ignore"}, decimal=","))
    assert [(one.id, one.revenue) for one in found.bookings] == [("Tue", 1250)]
