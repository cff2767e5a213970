"""Each format gives the same cells, and is counted before it is built."""

import io
import random
import re
import tracemalloc
import zipfile
from unittest.mock import Mock

import pytest

from stowline.domain.base import InputError
from stowline.sheets.reader.mapping import Mapping
from tests.sheets.writing import Marked, booked, ods, reading, refusal, struck, text, xls, xlsx, zipped

HEADER = ["Booking", "Type", "Weight (t)"]
each_format = pytest.mark.parametrize("write", [xlsx, xls, ods])


@each_format
def test_merges_leading_zeros_struck_rows_and_hidden_sheets_are_as_on_screen(write):
    rows = [[], HEADER, [Marked(7, digits=4), Marked("van", rows=2), 3.5], ["Ø2", "", 0.9], struck("T3", "car", 1)]
    assert booked(write({"List": rows, "Old": [HEADER, ["T9", "car"]]}, hidden=["Old"])) == {
        "0007": {"category": "van", "weight": 3.5},
        "Ø2": {"category": "van", "weight": 0.9},
        "T3": {"category": "car", "weight": 1, "cancelled": True},
    }


@each_format
@pytest.mark.parametrize(("cell", "cause"), [(Marked(error=True), "gives #REF!"), (Marked(36, struck=True), "struck")])
def test_an_error_or_a_struck_figure_is_never_taken_for_a_blank_or_a_value(write, cell, cause):
    message = refusal(write({"List": [HEADER, ["T1", "trailer", cell]]}))
    assert 'row 2, column C ("Weight (t)")' in message
    assert cause in message


@pytest.mark.parametrize("write", [xlsx, ods])
def test_a_comment_is_not_part_of_its_cell(write):
    assert booked(write({"List": [HEADER, ["T1", Marked("trailer", comment="rings first")]]})) == {"T1": {}}


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Åström"),
        ("cp1250", "Błażej"),
        ("cp1253", "Πειραιάς"),
        ("cp850", "Müller"),
        ("cp932", "トヨタ自動車"),
    ],
)
def test_a_code_page_is_guessed_and_said_to_be_a_guess(encoding, name):
    found = reading(text([HEADER, [name, "car", 1]], encoding=encoding))
    assert found.bookings[0].id == name
    assert found.notes[0].startswith("The encoding is a guess")


def test_a_given_encoding_is_no_guess_and_leaves_unicode_alone():
    for encoding in ("cp1254", "utf-8"):
        found = reading(text([HEADER, ["Şahin", "car", 1]], encoding=encoding), mapping=Mapping(encoding="cp1254"))
        assert (found.bookings[0].id, found.notes) == ("Şahin", [])


def altered(cells="", after="", strings=None):
    """A workbook with this XML in its sheet."""
    archive = zipfile.ZipFile(io.BytesIO(xlsx({"List": [HEADER, ["T1", "car", 1]]})))
    parts = {name: archive.read(name).decode() for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    parts[sheet] = parts[sheet].replace("</sheetData>", f"{cells}</sheetData>{after}")
    return zipped(parts | ({"xl/sharedStrings.xml": strings} if strings else {}))


def ods_row(cell="", rows=1, columns=1):
    repeats = f'table:number-columns-repeated="{columns}" office:value-type="string"'
    cell = f"<table:table-cell {repeats}><text:p>x{cell}</text:p></table:table-cell>"
    return ods({"List": f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>'})


LONG_STRING = "<sst>" + f"<si><t>{'x' * 30_000}</t></si>" * 9 + "</sst>"
COSTLY = {
    "a far corner": lambda: altered('<row r="99000"><c r="XFD99000"><v>1</v></c></row>'),
    "a far row": lambda: altered('<row r="1000000"><c r="A1000000"><v>1</v></c></row>'),
    "one string in many cells": lambda: altered(
        "".join(f'<row r="{r}"><c r="A{r}" t="s"><v>8</v></c></row>' for r in range(3, 3000)), strings=LONG_STRING
    ),
    "strings announced": lambda: altered(strings='<sst uniqueCount="4000000000"/>'),
    "one cell many times": lambda: altered('<row r="3">' + '<c r="A3"><v>1</v></c>' * 1_300_000 + "</row>"),
    "deep nesting": lambda: altered(after="<a>" * 200_000),
    "repeated rows and columns": lambda: ods_row(rows=90_000, columns=1000),
    "a run of spaces": lambda: ods_row('<text:s text:c="2000000000"/>'),
    "a negative repeat": lambda: ods_row(rows=-5),
    "wide rows": lambda: xls({"List": [[""] * 255 + [1]] * 5000}),
    "separators": lambda: b"Booking,Type\n" + b"a," * 2_000_000,
}


@pytest.mark.parametrize("make", COSTLY.values(), ids=COSTLY)
def test_a_small_file_that_stands_for_too_much_is_refused_before_it_is_built(make, monkeypatch):
    monkeypatch.setattr("stowline.sheets.files.workbook.CalamineWorkbook", built := Mock(side_effect=OSError))
    monkeypatch.setattr("xlrd.open_workbook_xls", built)
    with pytest.raises(InputError, match=r"has more than|is damaged"):
        reading(make())
    assert built.mock_calls == []


def test_a_column_merged_to_the_bottom_costs_no_more_than_its_rows():
    merges = '<mergeCells><mergeCell ref="GR1:GR99000"/><mergeCell ref="C2:C98000"/></mergeCells>'
    file = altered('<row r="99000"><c r="A99000" t="inlineStr"><is><t>End of the list</t></is></c></row>', merges)
    tracemalloc.start()
    try:
        assert list(booked(file)) == ["T1"]
        assert tracemalloc.get_traced_memory()[1] < 40 * 2**20
    finally:
        tracemalloc.stop()


def test_a_cell_cannot_list_more_than_a_voyage_could_hold():
    plates = ";".join(f"p{n}" for n in range(15_000))
    assert "more than 200,000 references" in refusal(
        text([["Booking", "Type", "Plates"]] + [[f"T{n}", "car", plates] for n in range(20)])
    )


@each_format
def test_a_damaged_workbook_is_read_or_refused_but_never_crashes(write):
    data, chance, refused = (
        write({"List": [HEADER, ["T1", Marked("car", rows=2), 1], ["T2", "", 2]]}),
        random.Random(1),
        0,
    )
    archive = zipfile.ZipFile(io.BytesIO(data)) if write is not xls else None
    for _ in range(40):
        parts = {name: archive.read(name) for name in archive.namelist()} if archive else {"": data}
        name = chance.choice([name for name in parts if re.search("^$|sheet|workbook|content", name)])
        at = chance.randrange(min(len(parts[name]), 2500))
        parts[name] = parts[name][:at] + bytes([chance.choice(b'09<>"\xff\x00')]) + parts[name][at + 1 :]
        try:
            reading(zipped(parts) if archive else parts[""])
        except InputError as error:
            refused += str(error).startswith("list")
    assert refused > 0
