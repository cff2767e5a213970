import csv
import datetime
import io
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook

from stowline.domain.base import InputError
from stowline.domain.voyage import Booking
from stowline.sheets.cargo_list import read_bookings, read_cargo_list, with_bookings
from stowline.sheets.export import to_csv, to_xlsx
from stowline.sheets.lists import booking_table
from tests.builders import booking, example, voyage

VOYAGE = voyage(calls="ABC")
CLEAN = """id,category,load,discharge,count,contracted,length,weight,revenue
Müller 1,truck,A,C,2,true,13.6,27.25,1662.5
0042,car,B,C,12,false,4.6,1.5,90
"""
EXPECTED = [
    Booking(
        **booking("Müller 1", "truck", "A", "C", count=2, contracted=True, length=13.6, weight=27.25, revenue=1662.5)
    ),
    Booking(**booking("0042", "car", "B", "C", count=12, length=4.6, weight=1.5, revenue=90)),
]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
HEAD = "id,category,load,discharge"


def read(text, sailing=VOYAGE):
    return read_bookings(text if isinstance(text, bytes) else text.encode(), "list.csv", sailing)


def one(columns, cells):
    (found,) = read(f"id;category;load;discharge;{columns}\nB1;truck;A;B;{cells}\n")
    return found


def refusal(text, sailing=VOYAGE):
    with pytest.raises(InputError) as caught:
        read(text, sailing)
    return str(caught.value)


def workbook(*sheets, change=None):
    book = Workbook()
    book.remove(book.active)
    for title, rows in sheets:
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if change:
        change(sheet)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("text", [CLEAN, EUROPEAN, CLEAN.replace(",", "\t")], ids=["commas", "semicolons", "tabs"])
def test_encoding_and_separator_make_no_difference(encoding, text):
    assert read(text.encode(encoding)) == EXPECTED


SAME_LIST = {
    "title": "Cargo list, week 12\n\n" + CLEAN,
    "separator line": "sep=;\n" + EUROPEAN,
    "empty rows": CLEAN.replace("\n", "\r\n,,,\r\n  \r\n"),
    "old line ends": CLEAN.replace("\n", "\r"),
    "totals": CLEAN + "Total,,,,14,,,28.75,1752.5\nPrinted by the booking desk\n",
    "unlabelled sums": CLEAN + ",,,,14,,,28.75,1752.5\n",
    "subtotal and repeated header": CLEAN.replace("0042", f",Subtotal,,,2\n{CLEAN.splitlines()[0]}\n0042"),
    "decomposed accent": CLEAN.replace("ü", "u\u0308"),
    "ports by code": CLEAN.replace("A,C", "xxaaa,XX CCC"),
    "synonyms and units": "Booking No.;Cargo Type;POL;POD;QTY;Contract (Y/N);Length (cm);Gross weight [kg];Fare EUR\n"
    "Müller 1;Truck;A;C;2;Y;1360;27.250;1.662,50\n0042;CARS;B;C;12,0;;460;1 500;€ 90\n",
    "row of units": "id,type,from,to,units,firm,length,weight,rate\n,,,,,,mm,kg,\n"
    'Müller 1,truck,A,C,2,x,"13,600","27,250","1,662.50"\n="0042",car,B,C,12,no,4600,1500,90\n',
    "units said twice": CLEAN.replace("weight,revenue\n", "weight (t),revenue\n,,,,,,m,t,\n"),
    "units in cells": CLEAN.replace("13.6,27.25", "13.6 m,27250kg"),
    "totals for the row": CLEAN.replace("weight", "Total weight").replace("27.25", "54.5").replace(",1.5,", ",18,"),
}


@pytest.mark.parametrize("text", SAME_LIST.values(), ids=SAME_LIST)
def test_a_list_as_people_save_it_reads_like_the_clean_one(text):
    assert read(text) == EXPECTED


@pytest.mark.parametrize(
    ("columns", "cells", "field", "value"),
    [
        ("Length (ft)", "45", "length", 13.716),
        ("length", "44' 6\"", "length", 13.5636),
        ("WeightKg", "27000", "weight", 27),
        ("Weight in lbs", "50000", "weight", 22.6796185),
        ("weight", "27,500", "weight", 27.5),
        ("revenue;length", "1.250;9,7", "revenue", 1250),
        ("revenue;length", "1.250;9.7", "revenue", 1.25),
        ("count", "1,200", "count", 1200),
        ("Weight (t);VGM (kg)", "20;23500", "weight", 23.5),
        ("Plate", "AB 123", "references", ["AB 123"]),
        ("Plates", "AB 123, CD 456", "count", 2),
        ("Status;Voyage", "Cancelled by shipper;week 12", "cancelled", True),
        ("Status", "confirmed", "cancelled", False),
        ("weight_per_unit_kg", "21000", "weight", 21),
        ("Fare (ZAR)", "900", "revenue", 900),
        ("closed", "open", "closed", False),
    ],
)
def test_a_cell_means_what_its_column_and_its_neighbours_show(columns, cells, field, value):
    assert getattr(one(columns, cells), field) == value


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{HEAD},revenue\nB1,car,A,B,1.250\n", 'row 2, column E ("revenue"): "1.250" may mean 1.25 or 1250'),
        (f"{HEAD},weight\nB1,truck,A,B,27000\n", "It looks like kilograms"),
        (f"{HEAD},weight\nB1,car,A,B,900\n", 'column E ("weight"): a weight of 900 t'),
        (f"{HEAD},weight (kg)\nB1,truck,A,B,27\n", '"27" in kg is far too little'),
        (f"{HEAD},weight (m)\nB1,car,A,B,2\n", '"m" is not a unit of weight'),
        (f"{HEAD},Wieght\nB1,car,A,B,2\n", 'If it is the weight, name it "weight"'),
        (f"{HEAD},Length (yards)\nB1,car,A,B,5\n", 'If it is the length, name it "length"'),
        (f"{HEAD},weight,mass\nB1,car,A,B,2,3\n", '"3" contradicts "2" in column E ("weight")'),
        (f"{HEAD},length\nB1,car,A,B,4,6\n", "row 2: it has 6 cells, and the header has 5"),
        (f"{HEAD},length\nB1,car,A,B,NaN\n", '"NaN" is not a number'),
        (f"{HEAD},count\nB1,car,A,B,2.5\n", "not a whole number"),
        (f"{HEAD},contracted\nB1,car,A,B,maybe\n", "neither yes nor no"),
        (f'{HEAD},note\nB1,car,A,B,"urgent\nB2,car,A,B,\n', "row 2: a quotation mark is never closed"),
        (f"{HEAD}\nB1,truk,A,B\n", 'no category "truk". Write "truck"'),
        (f"{HEAD}\nB1,car,C,A\n", "A does not come after C"),
        (f"{HEAD}\n,car,A,B\n", "the booking has no id"),
        (f"{HEAD}\nB1,car,A,B\nB1,car,A,B\n", 'row 3, column A ("id"): booking "B1" is also on row 2'),
        (f"{HEAD},vin\nB1,car,A,B,V1\nB1,car,A,C,V2\n", "with another discharge"),
        (f"{HEAD},Voyage id\nB1,car,A,B,V2\n", 'for voyage "V2", not "V1"'),
        (f"{HEAD},Voyage\nB1,car,A,B,V1\nB2,car,A,B,V2\n", 'row 3, column E ("Voyage"): this row is for'),
        (f"{HEAD},UN no\nB1,car,A,B,1203\n", '"1203" has no class beside it'),
        (f"{HEAD},class\nB1,car,A,B,5\n", "Give 5.1 or 5.2"),
        (f"{HEAD},DG\nB1,car,A,B,yes\n", "not an IMDG class"),
        ("id,category,load\nB1,car,A\n", 'the header lacks "discharge"'),
        (f"{HEAD}\n", "no bookings below this header"),
        ("just,some\nwords,here\n", "is a header"),
        ("", "is empty"),
        (f"{HEAD}\nü,car,A,B\n".encode() + b"\xfc,car,A,B\n", "row 3: the bytes are not all in one encoding"),
        (b"PK\x03\x04 cut short", "is damaged"),
        (b"\xd0\xcf\x11\xe0", "is damaged"),
    ],
)
def test_an_unclear_list_is_refused_with_its_row_column_and_cause(text, message):
    assert message in refusal(text)


def test_every_faulty_row_is_named_at_once():
    lines = refusal(f"{HEAD}\nB1,boat,A,B\nB2,car,A,B\nB3,car,Z,B\n").splitlines()
    assert [line.split(",")[1] for line in lines] == [" row 2", " row 4"]


def test_a_port_called_twice_needs_its_call_id_only_where_both_calls_fit():
    calls = [
        {"id": name, "port": port} for name, port in zip("1234", ["GRPIR", "GRJSY", "GRPIR", "GRJMK"], strict=True)
    ]
    round_trip = voyage(calls=calls)
    out, home = read(f"{HEAD}\nout,car,GRPIR,GRJSY\nhome,car,GRJSY,GRPIR\n", round_trip)
    assert (out.load, out.discharge, home.load, home.discharge) == ("1", "2", "2", "3")
    assert 'Write the call\'s id: "1" or "3"' in refusal(f"{HEAD}\nB1,car,GRPIR,GRJMK\n", round_trip)


def test_a_customer_called_total_is_not_a_totals_row():
    assert [found.id for found in read(f"{HEAD}\nTotal 1,car,A,B\n")] == ["Total 1"]


def test_rows_of_one_booking_with_a_vin_each_are_its_units():
    (found,) = read(f"{HEAD},VIN\nB1,car,A,B,V1\nB1,car,A,B,V2\n")
    assert (found.count, found.references) == (2, ["V1", "V2"])


def test_a_reference_names_the_booking_where_nothing_else_does():
    (found,) = read("Ref,Type,From,To,Plate\nB1,car,A,B,AB 123\n")
    assert (found.id, found.references) == ("B1", ["AB 123"])


def test_columns_that_are_not_read_are_named():
    found = read_cargo_list(f"{HEAD},Customer,Country,Contact\nB1,car,A,B,Acme,GR,Desk\n".encode(), "list", VOYAGE)
    assert found.ignored == ["Customer", "Country", "Contact"]


def test_a_tag_takes_the_spelling_of_the_fire_rule():
    sailing = voyage(rules={"fire": {"designated": ["reefer"]}})
    assert read("id,type,tags\nB1,truck,Reefer\n", sailing)[0].tags == ["reefer"]


def test_dangerous_goods_columns_give_one_entry_for_each_substance():
    found = one("IMDG class;UN No.;Stowage", "3 (6.1, 8) + 5,1 + 1.4s;UN1203 / 1942 / 12;On deck only")
    assert [goods.to_data() for goods in found.dangerous_goods] == [
        {"class": "3", "un_number": "1203", "subsidiary": ["6.1", "8"], "stowage": "on_deck"},
        {"class": "5.1", "un_number": "1942", "subsidiary": [], "stowage": "on_deck"},
        {"class": "1.4S", "un_number": "0012", "subsidiary": [], "stowage": "on_deck"},
    ]


def test_a_workbook_reads_as_it_looks_on_screen():
    rows = [["Week 12"], [], *csv.reader(io.StringIO(CLEAN))][:3]
    rows += [
        ["Müller 1", "truck", "A", "C", 2, True, 13.6, 27.25, 1662.5],
        [42, "car", "B", None, 12, False, 4.6, 1.5, 90],
    ]

    def dress(sheet):
        sheet["A5"].number_format = "0000"
        sheet.merge_cells("D4:D5")
        sheet.append(["Total", None, None, None, "=SUM(E4:E5)"])

    assert read(workbook(("Notes", [["Ask the desk"]]), ("List", rows), change=dress)) == EXPECTED


@pytest.mark.parametrize(
    ("cell", "cause"),
    [(datetime.date(2026, 6, 13), "has made it a date"), ("=2*6.8", "no saved result"), ("#REF!", "gives #REF!")],
)
def test_a_cell_that_the_spreadsheet_has_spoilt_is_refused(cell, cause):
    message = refusal(workbook(("List", [[*HEAD.split(","), "length"], ["B1", "car", "A", "B", cell]])))
    assert 'sheet "List", row 2, column E' in message
    assert cause in message


def test_of_two_sheets_with_lists_only_one_named_after_the_voyage_is_taken():
    first, second = ([HEAD.split(","), [name, "car", "A", "B"]] for name in ("B1", "B2"))
    assert read(workbook(("V0", first), ("V1", second)))[0].id == "B2"
    assert "each hold a list" in refusal(workbook(("Mon", first), ("Tue", second)))


def test_a_list_replaces_bookings_of_the_same_id_and_keeps_the_rest():
    merged = with_bookings(voyage(booking("0042"), booking("other"), calls="ABC"), EXPECTED)
    assert {found.id: found.count for found in merged.bookings} == {"0042": 12, "other": 1, "Müller 1": 2}


WORDS = st.text("abΩж語=+-@'\"<>019.", min_size=1, max_size=8).map(lambda text: f"{text}z")
GOODS = st.fixed_dictionaries(
    {"class": st.sampled_from(["3", "5.1", "1.4S"]), "stowage": st.sampled_from(["either", "on_deck"])},
    optional={"un_number": st.just("0336"), "subsidiary": st.just(["6.1", "8"])}
    | {"name": st.sampled_from(["PAINT, n.o.s.", 'A; "B"', "=1"]), "packages": st.sampled_from(["4 drums", "12"])}
    | {"stowage_category": st.sampled_from("ABCDE"), "packing_group": st.sampled_from(["I", "II", "III"])}
    | {"net_kg": st.integers(0, 99_000).map(lambda grams: grams / 1000), "ems": st.just("F-E, S-E")}
    | {"flashpoint": st.integers(-400, 600).map(lambda tenths: tenths / 10), "marine_pollutant": st.booleans()},
)
FIELDS = st.fixed_dictionaries(
    {"count": st.integers(2, 2000), "contracted": st.booleans(), "cancelled": st.booleans(), "closed": st.booleans()},
    optional={
        "weight": st.integers(500, 9000).map(lambda kg: kg / 1000),
        "axle_load": st.integers(100, 500).map(lambda kg: kg / 1000),
        "max_gradient": st.integers(0, 450).map(lambda tenths: tenths / 10),
        "revenue": st.integers(-500, 500_000).map(lambda cents: cents / 100),
        "references": st.lists(WORDS, min_size=1, max_size=2),
        "tags": st.lists(WORDS, max_size=2),
        "dangerous_goods": st.lists(GOODS, max_size=3),
    },
)


@given(st.dictionaries(WORDS, FIELDS, min_size=1, max_size=4), st.sampled_from([to_csv, to_xlsx]))
def test_a_downloaded_list_reads_back_the_same(bookings, write):
    sailing = voyage(*(booking(name, **fields) for name, fields in bookings.items()))
    file = write(booking_table(sailing))
    blank = {"dangerous_goods": [], "axle_load": None, "max_gradient": None}
    stripped = sailing.model_copy(update={"bookings": [each.model_copy(update=blank) for each in sailing.bookings]})
    assert read(file, sailing) == read(file, stripped) == sailing.bookings


@pytest.mark.parametrize("name", ["carrier-5leg", "freighter-3leg-fire", "ropax-5leg-fire"])
def test_an_examples_list_gives_its_bookings_to_an_empty_voyage(name):
    sailing = example(name)[1]
    assert read(to_csv(booking_table(sailing)), sailing.model_copy(update={"bookings": []})) == sailing.bookings


@given(st.integers(0, len(CLEAN)), st.integers(0, 6), st.binary(max_size=6))
def test_a_damaged_list_is_read_or_refused_but_never_crashes(start, cut, noise):
    data = CLEAN.encode()
    try:
        found = read(data[:start] + noise + data[start + cut :])
    except InputError as error:
        assert str(error).startswith("list.csv")
    else:
        assert with_bookings(VOYAGE, found).bookings == found


def test_the_list_in_the_manual_reads_as_the_manual_says():
    manual = (Path(__file__).parents[2] / "docs" / "spreadsheets.md").read_text(encoding="utf-8")
    fuel, pair, cars = read(manual.partition("```csv")[2].partition("```")[0], example("ropax-2leg")[1])
    assert (fuel.weight, fuel.revenue, fuel.dangerous_goods[0].un_number) == (27.4, 1180.5, "1203")
    assert (pair.references, pair.weight, cars.count) == (["NKB 5102", "NKB 5103"], None, 14)
