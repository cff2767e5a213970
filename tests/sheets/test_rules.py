"""An absent column changes nothing, nothing that bears on safety is passed over, and what is unclear is asked."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.sheets.cargo_list import with_bookings
from stowline.sheets.export import to_csv
from stowline.sheets.lists import booking_table
from tests.sheets.writing import (
    CATEGORIES,
    TWO_LEGS,
    Marked,
    booked,
    reading,
    refusal,
    sailing,
    struck,
    text,
    trailers,
    xlsx,
)

PETROL = [{"class": "3", "un_number": "1203", "subsidiary": ["6.1"], "stowage": "on_deck"}]
PETROL[0] |= {"name": "PETROL", "packing_group": "II", "packages": "4 drums", "net_kg": 600, "stowage_category": "E"}
FULL = {
    **{"id": "T1", "category": "van", "load": "FIHEL", "count": 2, "references": ["AB 1", "AB 2"], "contracted": True},
    **{"length": 6.2, "width": 2.1, "height": 2.7, "weight": 3.4, "revenue": 170, "vcg": 1.1, "axle": 1.2},
    **{"tags": ["reefer"], "dangerous_goods": PETROL, "closed": False, "axle_load": 2.1, "max_gradient": 8},
}
UNITS = [["Booking", "Type", "Plate"], ["T1", "trailer", "AB 1"], ["T2", "trailer", "AB 2"]]


@given(st.data(), st.booleans())
def test_a_list_with_any_of_its_columns_left_out_changes_nothing(data, cancelled):
    before = sailing(FULL | {"cancelled": cancelled}, ports=TWO_LEGS)
    table = booking_table(before)
    kept = {0} | data.draw(st.sets(st.integers(1, len(table.header) - 1), min_size=1))
    kept |= (
        {table.header.index("IMDG class")}
        if kept & {table.header.index(n) for n in ("UN number", "Subsidiary", *table.header[-8:])}
        else set()
    )
    file = text([[row[column] for column in sorted(kept)] for row in table.lines])
    assert reading(file, before).bookings == before.bookings


def test_a_list_of_weights_changes_only_the_weights():
    before = sailing(FULL, ports=TWO_LEGS)
    assert reading("Booking,KGS\nT1,3100\n", before).bookings == [before.bookings[0].model_copy(update={"weight": 3.1})]


def test_a_blank_cell_takes_the_next_source_in_its_row_and_then_the_category():
    file = trailers("VGM (kg);Gross (kg);Tare (kg);Net (kg)", "26000;25000;;", "TBA;25000;;", ";;7000;17000", ";;;")
    found = booked(file, sailing({"id": "T4", "weight": 30}))
    assert [one.get("weight") for one in found.values()] == [26, 25, 24, None]


def test_only_a_status_or_a_whole_list_brings_a_cancelled_booking_back():
    before = sailing({"id": "T1", "cancelled": True})
    assert booked("Booking,Type\nT1,trailer\n", before) == {"T1": {"cancelled": True}}
    assert booked("Booking,Type\nT1,trailer\n", before, whole=True) == {"T1": {}}
    assert booked("Booking,Status\nT1,confirmed\n", before) == {"T1": {}}


@pytest.mark.parametrize(
    ("columns", "cells", "goods"),
    [("DG", "Y", True), ("DG", "", True), ("DG", "no", False), ("IMDG class", "", False), ("DG;Class", "Y;", True)],
)
def test_only_a_no_or_a_blank_class_takes_dangerous_goods_off(columns, cells, goods):
    found = booked(trailers(columns, cells), sailing({"id": "T1", "dangerous_goods": PETROL}))
    assert ("goods" in found["T1"]) == goods


def test_units_that_differ_stay_one_booking_to_later_lists():
    def after(file, **options):
        nonlocal now
        now = with_bookings(now, reading(file, now, **options).bookings)
        return {one.id: (one.references, one.weight) for one in now.bookings if not one.cancelled}

    now = sailing({"id": "C", "category": "car", "count": 3, "dangerous_goods": PETROL})
    rows = "Booking,VIN,KGS\nC,a,1400\nC,b,1500\nC,c,1600\n"
    split = {"C": (["a"], 1.4), "C/b": (["b"], 1.5), "C/c": (["c"], 1.6)}
    assert after(rows) == after(rows) == after("Booking,Firm\nC,yes\n") == split
    assert all(one.contracted and one.dangerous_goods for one in now.bookings)
    assert reading(to_csv(booking_table(now)), now).bookings == now.bookings
    assert "3 units that differ" in refusal("Booking,Qty\nC,2\n", now)
    assert after("VIN,KGS\nc,1400\n") == {"C": (["a", "c"], 1.4), "C/b": (["b"], 1.5)}
    assert after("Booking,VIN,Status\nC,a,no show\n") == {"C": (["c"], 1.4), "C/b": (["b"], 1.5)}
    assert after("Booking,VIN\nC,b\n", whole=True) == {"C": (["b"], 1.5)}
    assert after("Booking,Status\nC,CANX\n") == {}


def test_a_booking_is_not_split_once_a_unit_of_it_is_known_by_its_number():
    now = sailing(
        {"id": "C", "count": 2, "references": ["a", "b"]}, actuals={"units": [{"booking": "C", "unit": 2, "weight": 9}]}
    )
    assert "already loaded, weighed or pinned" in refusal("Booking,VIN,KGS\nC,a,14000\nC,b,15000\n", now)
    assert booked("Booking,VIN,KGS\nC,a,14000\nC,b,14000\n", now)["C"]["weight"] == 14


UNKNOWN_HEADERS = st.text("bcdfjqvxz", min_size=4, max_size=8).map(lambda letters: f"Q{letters}q")
ALARMING = st.one_of(
    st.integers(21_000, 44_000).map(str),
    st.integers(210, 440).map(lambda tenths: f"{tenths / 10} t"),
    st.integers(142, 190).map(lambda tenths: f"{tenths / 10}"),
    st.integers(420, 490).map(lambda cm: f"load is {cm} cm high"),
    st.sampled_from(["2.1", "3", "4.3", "5,1", "6.1", "8", "9", "1.4S", "3 PG II", "IMO 8", "Klasse 5.1"]),
    st.integers(1001, 3550).map(lambda number: f"{number}"),
    st.integers(1001, 3550).map(lambda number: f"paint, UN {number}"),
)


@given(UNKNOWN_HEADERS | st.sampled_from(["Remarks", "Uwagi"]), ALARMING)
def test_a_weight_size_class_or_un_number_under_any_header_is_asked_about(header, cell):
    assert f'column C ("{header}")' in refusal(trailers(header, "", cell))


@pytest.mark.parametrize(
    ("columns", "cells", "cause"),
    [
        ("Farligt gods", "Ja", "marks dangerous goods, but is not an IMDG class"),
        ("Limited quantity", "yes", "a mark of dangerous goods"),
        ("Proper shipping name", "GASOLINE", "a mark of dangerous goods"),
        ("IMDG", "LQ", "marks dangerous goods"),
        ("DG;Class", "N;3", "says that it is not dangerous"),
        ("ADR class;IMO class", "3;8", "contradicts the class in column C"),
        ("Class;UN no;Notes", "3;1203;also UN1760", "looks like a UN number"),
        ("Class;Notes", "3;and class 8 drums", "looks like a hazard class"),
        ("Notes", "Gefahrgut!", "a mark of dangerous goods"),
        ("Notes", "cancelled by phone", "a cancellation"),
        ("Weight (t);Notes", "24;actual weight 12 t", "a weight that differs"),
        ("Height (m);Notes", "4.0;4.6m with the crane", "a size that differs"),
        ("Notes", "15.2x3.1x4.4", "a size that differs"),
        ("Notes", "15 x . x ,", "a size that differs"),
        ("Customer", "Acme (UN1203)", "a UN number"),
        ("OOG", "Y", "out of gauge, and has no sizes"),
        ("Kingpin load (t)", "11.5", "looks like a weight"),
        ("Axle load (t)", "28", "the whole unit weighs 20 t"),
        ("Status", "on hold", 'the status "on hold" is not known'),
        ("Status", "cancellation requested", "is not known"),
        ("Status", "rolled from V41", "is not known"),
        ("Fuel", "Zz", 'the fuel "Zz" is not known'),
        ("Weight (kg);Weight (lb)", "20000;54092", '"54092" contradicts "20000"'),
        ("Weight (kg);VGM (kg)", "35800;3580", '"35800" contradicts "3580"'),
        ("Gross (kg);Net (kg)", "20000;26000", "must include the tare and the load"),
        ("Net weight (kg)", "24000", "only the weight of the load"),
        ("Tare (kg)", "7000", "only the weight of the empty unit"),
        ("Qty;Weight (t)", "3;72", "the weight of one unit, or of all 3?"),
        ("Qty;Gesamtgewicht (t)", "2;36", "the weight of one unit, or of all 2?"),
        ("Weight;UOM", "24;", "the unit of column C"),
        ("Weight (kg);UOM", "24000;LB", "contradicts the unit"),
        ("Length (m);LM", "13.6;17", '"17" contradicts "13.6"'),
        ("Length (m);Dims (m)", "13.6;15 x 3 x 4", "contradicts"),
        ("Dims (m)", "3 x 15 x 4", "wider than it is long"),
        ("Length", "45", "Are they feet (ft)?"),
        ("Length (mm)", "1360", "far too little"),
        ("Qty;Plates", "2;A 1, A 2, A 3", "3 references for a count of 2"),
        ("Qqq", "14", "look like counts"),
        ("Orange plate", "33/1203", "a UN number"),
        ("Remarks", "1203 GASOLINE 3 II", "a UN number"),
        ("Commodity", "1203 GASOLINE 3 II", "a UN number"),
        ("Remarks", "U.N. 1942", "a UN number"),
        ("Goods", "Fireworks 1.4G", "a hazard class"),
        ("Remarks", "marine pollutant", "a mark of dangerous goods"),
        ("Pavojingas krovinys", "Y", "a mark of dangerous goods"),
        ("Yanıcı", "Evet", "a mark of dangerous goods"),  # noqa: RUF001
        ("Observations", "4m60 de haut", "a size that differs"),
        ("Observations", "36T500", "a weight that differs"),
        ("Merknad", "utgår", "a cancellation"),
        ("Status", "confirmed - ADR class 3", "a mark of dangerous goods"),
        ("Status", "booked 36 t", "a weight that differs"),
        ("POD", "Helsinki (IMO 3)", "a mark of dangerous goods"),
        ("Fuel", "diesel UN1202", "a UN number"),
        ("Tags", "ADR", "a mark of dangerous goods"),
        ("Plate", "AB 123 (UN1203)", "a UN number"),
    ],
)
def test_what_bears_on_safety_and_is_not_clear_is_asked_with_its_row_and_column(columns, cells, cause):
    message = refusal(trailers(columns, cells))
    assert cause in message
    assert ", column " in message


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("Customer;Customer no;Phone;Drivers;Value EUR;Date", "ADR Logistics;10234;+49 40 1234;1;35000;12.03.2026"),
        ("Remarks", "33 pallets, arrives 14:30, gate 3, 2 to 3 hours late"),
        ("Remarks", "non-hazardous, no ADR"),
        ("Remarks", "45ft curtainsider"),
        ("Remarks", "week 40/2026, order 33/120345, 23/12/2026"),
        ("Model;Engine;Year", "C class 1.6 T;1.6;2024"),
        ("No.;Paid;Deck", "1;Y;3"),
        ("Order no;Handling (EUR);Lashing points", "4500;45;8"),
    ],
)
def test_harmless_columns_are_passed_over_and_named(columns, cells):
    found = reading(trailers(columns, cells))
    assert (found.bookings[0].weight, found.ignored) == (None, columns.split(";"))


def test_a_plate_an_engine_and_the_voyages_own_tag_are_no_asides():
    file = trailers("Plate;Fuel;Tags", "UN 1203;2.0 T diesel;adr")
    assert booked(file, sailing({"id": "T0", "tags": ["adr"]})) == {"T1": {"references": ["UN 1203"], "tags": ["adr"]}}


@pytest.mark.parametrize(
    ("title", "cause"),
    [
        ("Cancellations", "is it cancelled"),
        ("Cancelled bookings", "is it cancelled"),
        ("Storniert", "is it cancelled"),
        ("Dangerous goods", "marks dangerous goods"),
        ("Gefahrgutliste", "marks dangerous goods"),
        ("Helsinki ADR", "marks dangerous goods"),
    ],
)
def test_a_title_or_a_sheets_name_that_no_column_bears_out_is_asked_about(title, cause):
    for file in (text([[title], *UNITS]), xlsx({title: UNITS})):
        assert cause in refusal(file)
    assert list(booked(text([[title]]) + trailers("Status;Class", "booked;3").replace(";", ",").encode())) == ["T1"]


@pytest.mark.parametrize("title", ["ADR Logistics", "Non-hazardous", "Dangerous goods must be declared a day before"])
def test_other_titles_are_harmless(title):
    assert booked(text([[title], *UNITS])) == booked(text(UNITS))


def test_a_figure_that_the_booking_had_before_does_not_excuse_an_unread_one():
    assert "looks like a weight" in refusal("Booking;Qqq\nT1;24000\n", sailing({"id": "T1", "weight": 26}))


def test_a_remark_that_the_row_bears_out_is_harmless():
    file = trailers("Weight (t);Class;UN;Remarks", "24;3;1203;12 t of petrol, UN1203 class 3, gross 24000 kg")
    assert booked(file) == {"T1": {"weight": 24, "goods": ["3 UN1203"]}}


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ([["Foo", "Bar", "Baz"], ["T2", 1203, 3]], 'row 2, column B ("Bar"): "1203" is not read'),
        ([["T2 is 4.6 m high"]], "looks like a size"),
        ([["Unit", "Zzz"], ["AB 2", 33000]], "looks like a weight"),
        ([["UN no", "Class"], [1203, 3]], "its row names no booking"),
        ([["Booking", "UN no", "Class"], ["T9", 1203, 3]], '"T9" is not one booking of the list'),
    ],
)
def test_another_sheet_is_searched_too(sheet, cause):
    message = refusal(xlsx({"Units": UNITS, "More": sheet}))
    assert 'sheet "More"' in message
    assert cause in message


def test_a_hidden_sheet_a_footnote_and_a_comment_are_searched_too():
    hidden = xlsx({"Units": UNITS, "DG": [["Booking", "UN no", "Class"], ["T2", 1203, 3]]}, hidden=["DG"])
    assert 'hidden sheet "DG", row 2' in refusal(hidden)
    assert "row 5, column A" in refusal(text([*UNITS, [], ["Note: T2 carries UN1203"]]))
    assert "the comment" in refusal(xlsx({"Units": [UNITS[0], ["T1", Marked("trailer", comment="36 t!")]]}))


def test_a_sheet_of_verified_weights_outranks_the_booked_ones():
    units = [["Booking", "Type", "Weight (t)"], ["T1", "trailer", 24], ["T2", "trailer", 25]]
    assert booked(xlsx({"Units": units, "VGM": [["Booking", "VGM (kg)"], ["T2", 33000]]}))["T2"] == {"weight": 33}
    assert "with another weight" in refusal(xlsx({"Units": units, "More": [["Booking", "KGS"], ["T2", 33000]]}))


def test_a_total_shows_that_rows_are_missing():
    assert "which make 3" in refusal(trailers("Qty", "2", "1") + "Total;;5\n")


def test_the_same_row_twice_is_not_taken_for_two_substances():
    assert "is also on row 2" in refusal("Booking,Type,Class\nT1,trailer,3\nT1,trailer,3\n")


def test_a_struck_row_that_was_typed_again_counts_once():
    rows = [["Booking", "Type", "Qty"], struck("T1", "trailer", 2), ["T1", "trailer", 3]]
    assert booked(xlsx({"List": rows})) == {"T1": {"count": 3}}


@pytest.mark.parametrize(
    ("columns", "cells", "meaning"),
    [
        ("Class", "3, PG III", {"goods": ["3"]}),
        ("IMDG", "UN1203, 3, II", {"goods": ["3 UN1203"]}),
        ("IMDG", "1.4 S", {"goods": ["1.4S"]}),
        ("IMDG", "3 (6.1, II)", {"goods": ["3 (6.1)"]}),
        ("Class;UN", "3;1263/1993", {"goods": ["3 UN1263", "3 UN1993"]}),
        ("Class 1;UN 1;Class 2;UN 2", "3;1203;8;1760", {"goods": ["3 UN1203", "8 UN1760"]}),
        ("Class;Sub risk 1;Sub risk 2", "3;6.1;8", {"goods": ["3 (6.1) (8)"]}),
        ("Class;Qqq", "3;UN 1203", {"goods": ["3 UN1203"]}),
        ("Weight (short tons)", "30", {"weight": 27.216}),
        ("Total KGS;Qty", "48000;2", {"weight": 24, "count": 2}),
        ("H x W x L (cm)", "440 x 310 x 1520", {"length": 15.2, "width": 3.1, "height": 4.4}),
        ("Qqq", "15,2 x 3,1 x 4,4 m", {"length": 15.2, "width": 3.1, "height": 4.4}),
        ("L;W;H;Unit", "1520;310;440;cm", {"length": 15.2, "width": 3.1, "height": 4.4}),
        ("Length;Width;Height", "636;102;162", {"length": 16.154, "width": 2.591, "height": 4.115}),
        ("Length;Width", "13.6;6.5", {"length": 13.6, "width": 6.5}),
        ("Length (ft);Length (in)", "53;6", {"length": 16.307}),
        ("Dimensions", "L15.2 W3.1 H4.4", {"length": 15.2, "width": 3.1, "height": 4.4}),
        ("Masse (kg);Maße (cm)", "31000;1520/310/440", {"weight": 31, "length": 15.2, "width": 3.1, "height": 4.4}),
        ("Masse", "35,8", {"weight": 35.8}),
        ("DG details", "UN 1263 Paint, class 3, PG III", {"goods": ["3 UN1263"]}),
        ("UN/Class", "1203/3", {"goods": ["3 UN1203"]}),
        ("Class;Division", "2;2.1", {"goods": ["2.1"]}),
        ("Status", "Cancelled - no show", {"cancelled": True}),
        ("No show", "Y", {"cancelled": True}),
        ("Active", "N", {"cancelled": True}),
        ("Longueur", "13m60", {"length": 13.6}),
        ("Engine", "BEV", {"tags": ["electric"]}),
    ],
)
def test_what_a_clerk_reads_at_a_glance_is_read(columns, cells, meaning):
    assert booked(trailers(columns, cells)) == {"T1": meaning}


def test_a_fuel_or_a_reefer_takes_the_voyages_own_tag_and_must_not_contradict_the_category():
    cooled = CATEGORIES[0] | {"id": "cooled", "tags": ["Reefer"]}
    against = sailing(categories=[*CATEGORIES, cooled], rules={"fire": {"designated": ["EV", "lpg"]}})
    found = booked("Booking,Type,Fuel,Plug\nA,car,BEV,\nB,car,CNG,\nC,trailer,,Y\nD,cooled,,Y\n", against)
    assert [one.get("tags") for one in found.values()] == [["EV"], ["lpg"], ["Reefer"], None]
    assert "contradicts the tag" in refusal("Booking,Type,Plug\nD,cooled,N\n", against)


def test_a_vehicle_takes_the_smallest_category_that_holds_it_and_no_tag_that_it_lacks():
    electric = CATEGORIES[2] | {"id": "ev", "length": 4.5, "tags": ["electric"]}
    against = sailing(categories=[*CATEGORIES, electric])
    found = booked("VIN,L,W,H,Fuel\nA1,4.2,1.7,1.4,petrol\nA2,4.2,1.7,1.4,BEV\nA3,4.2,1.7,1.9,petrol\n", against)
    assert [one["category"] for one in found.values()] == ["car", "ev", "van"]
    assert "no category holds 18 x 3 x 4 m" in refusal("VIN,L,W,H\nA1,18,3,4\n", against)


def test_a_call_may_give_its_ports_names_and_another_port_is_never_taken_for_it():
    calls = [{"id": "1", "port": "DEHAM"}, {"id": "2", "port": "XXNOR", "names": ["Nordkai", "Süd"]}]
    against = sailing(calls=[*calls, {"id": "3", "port": "FIHEL"}])
    found = booked("Booking,Type,POL,POD\nT1,trailer,Port of Hamburg,SUED\nT2,trailer,nordkai,HEL\n", against)
    assert found == {"T1": {"discharge": "2"}, "T2": {"load": "2"}}
    for port in ("Helsingborg", "Helsinki / Tallinn", "Oulu via Helsinki"):
        assert "has no call or port" in refusal(f"Booking,Type,POL,POD\nT1,trailer,Hamburg,{port}\n", against)
