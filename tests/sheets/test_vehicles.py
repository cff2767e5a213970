"""Tables of vehicles, reefers, axle loads and plates. All are made up."""

import pytest

from tests.sheets.writing import TWO_LEGS, Marked, booked, reading, refusal, sailing, text, trailers, xlsx

VIN = "XX1AAAAA000000011"
CAR = {"category": "car", "references": [VIN], "length": 4.28, "width": 1.79, "height": 1.45, "weight": 1.29}


def car(columns, cells):
    header = "VIN;Model;Length (mm);Width (mm);Height (mm);Kerb weight (kg)"
    return f"{header};{columns}\n{VIN};Hatch;4280;1790;1450;1290;{cells}"


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        (
            "Boot length (mm);Ground clearance (mm);Wheelbase (mm);Front track (mm);Rear overhang",
            "820;140;2640;1550;790",
        ),
        ("Engine size (l);Fuel tank capacity (l);Boot volume (l);CO2 (g/km);Fuel (l)", "2.1;50;380;120;5"),
        ("Towing weight (kg);Trailer weight braked (kg);Roof load (kg);Battery weight (kg)", "1500;1500;75;700"),
        ("Cargo length (mm);Load height (mm);Width incl. mirrors (mm);Seat height", "1500;650;2030;520 mm"),
        ("Drive type;Class;Origin;Engine type;Battery (kWh);Tyre size", "FWD;Compact;Japan;V6;1.3;205/55 R16"),
        ("Number of cylinders;Number of airbags;Qqq;Zzz;Approach angle", "4;6;1598;150;14"),
        ("Radstand;Kofferraumlänge (mm);Anhängelast (kg);Anzahl Türen;Antrieb", "2640;820;1500;5;Allrad"),
        ("Empattement (mm);Garde au sol (mm);Longueur du coffre (mm);Poids tractable (kg)", "2640;140;820;1500"),
        ("Gross vehicle weight (kg);Payload (kg)", "1850;560"),
        ("Gross weight (kg);GVWR (kg)", "1850;1850"),
        ("Gesamtgewicht (kg);Zuladung (kg)", "1850;560"),
        ("Poids total en charge (kg)", "1850"),
    ],
)
def test_a_makers_other_figures_are_harmless(columns, cells):
    assert booked(car(columns, cells)) == {VIN: CAR}


def test_litres_in_a_row_of_units_are_no_length():
    file = f"VIN;Length;Width;Height;Kerb weight;Engine size\n;mm;mm;mm;kg;l\n{VIN};4280;1790;1450;1290;2.1"
    assert booked(file) == {VIN: CAR}


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (car("Height with roof box (mm)", "1900"), "looks like a size"),
        (car("Zzz weight (kg)", "2100"), "looks like a weight"),
        (car("Qqq", "3171"), "look like UN numbers"),
        (f"VIN;Type;Gross vehicle weight (kg)\n{VIN};car;1850", "or the most that it may weigh?"),
        (f"VIN;Type;Kerb weight (t);Gross vehicle weight (t)\n{VIN};trailer;7;36", "or the most that it may weigh?"),
        (trailers("Width (m);Cargo width (m)", "2.55;3.2"), "contradicts"),
    ],
)
def test_a_figure_that_may_be_the_whole_vehicles_is_still_asked_about(file, cause):
    assert cause in refusal(file)


@pytest.mark.parametrize(
    ("file", "weight"),
    [
        ("Booking;Type;Leergewicht;Gesamtgewicht\nT1;car;1290;1850", 1.29),
        ("Booking;Type;Weight (kg);Gross vehicle weight (kg)\nT1;car;1290;1850", 1.29),
        ("Booking;Type;Kerb weight (kg);Gross weight (kg)\nT1;car;1290;1330", 1.33),
        ("Booking;Type;Kerb weight (kg);VGM (kg)\nT1;car;1290;1700", 1.7),
        ("Booking;Type;Kerb weight (kg);Gross weight (kg)\nT1;van;2100;3300", 3.3),
        ("Booking;Type;Kerb weight (t);Gross vehicle weight (t)\nT1;trailer;7;36", 36),
    ],
)
def test_a_car_travels_empty_and_a_goods_vehicle_loaded(file, weight):
    assert booked(file)["T1"]["weight"] == weight


@pytest.mark.parametrize(
    ("header", "cooled", "dry"),
    [
        *((header, "Y", "N") for header in ("REEF", "RFR", "Reefer socket wanted", "Power", "Genset", "Kühlaggregat")),
        *((header, "-18", "") for header in ("Set point °C", "Temp (C)", "Temp°C", "Min temp", "°C", "Solltemperatur")),
        *((header, "+4", "") for header in ("Température de consigne", "Reefer setting", "Carriage temp. deg C")),
        ("Set point", "0", ""),
        ("Set point", "2", "0"),
    ],
)
def test_a_reefer_is_known_under_many_headers(header, cooled, dry):
    assert booked(trailers(header, cooled, dry)) == {"T1": {"tags": ["reefer"]}, "T2": {}}


def test_other_temperatures_and_power_make_no_reefer():
    file = trailers("Class;Flash point (°C);Ambient temp;Power (kW)", "3;21 °C;2;110")
    assert booked(file) == {"T1": {"goods": ["3"]}}


@pytest.mark.parametrize(
    ("columns", "cells", "meaning"),
    [
        ("Max axle load (kg);Max gradient (°)", "11500;7,5", {"axle_load": 11.5, "max_gradient": 7.5}),
        ("Front axle (t);Rear axle (t);Max ramp gradient (%)", "7;11;12", {"axle_load": 11, "max_gradient": 6.84}),
        ("Achslast 1;Achslast 2;Max. Steigung", "9000;8000;1:8", {"axle_load": 9, "max_gradient": 7.13}),
        ("Charge à l'essieu (t);Pente maxi", "10;12 %", {"axle_load": 10, "max_gradient": 6.84}),
    ],
)
def test_the_heaviest_axle_and_the_steepest_ramp_are_read(columns, cells, meaning):
    assert booked(trailers(columns, cells)) == {"T1": meaning}


GREEK = ["ΙΑΖ-5520", "ΝΚΒ 4471", "Ρ 51234"]  # noqa: RUF001
CYRILLIC = ["СА 1234 ВХ", "А123ВС77", "НК 4471 ВМ"]  # noqa: RUF001


@pytest.mark.parametrize(
    ("plate", "encoding"),
    [
        *((plate, encoding) for plate in GREEK for encoding in ("cp1253", "cp737")),
        *((plate, encoding) for plate in CYRILLIC for encoding in ("cp1251", "cp866", "koi8_r")),
        *((plate, "cp1252") for plate in ("MÜ-AB 123", "ÅL 1234", "TÖL-Ä 123")),
    ],
)
def test_a_plate_in_a_code_page_keeps_its_letters(plate, encoding):
    found = booked(text([["Booking", "Type", "Plate"], ["T1", "trailer", plate]], encoding=encoding))
    assert found == {"T1": {"references": [plate]}}


def test_letters_that_two_code_pages_make_a_plate_of_are_settled_by_the_ports_or_asked_about():
    file = trailers("Plate", plate := "ΝΚ 447").encode("cp1253")  # noqa: RUF001
    assert booked(file, sailing(ports=("GRPIR", "ITAOI"))) == {"T1": {"references": [plate]}}
    assert "its encoding cannot be told" in refusal(file)


def test_a_list_finds_a_unit_by_the_latin_letters_of_its_plate():
    before = sailing({"id": "T1", "references": [GREEK[1]]}, {"id": "T2", "references": ["AB 123, CD 456"]})
    assert booked("Plate;VGM (t)\nnkb-4471;31\nCD456;24", before) == {
        "T1": {"references": [GREEK[1]], "weight": 31},
        "T2": {"references": ["AB 123, CD 456"], "weight": 24},
    }
    assert booked("Booking;Plate\nT1;NKB-4471", before) == {"T1": {"references": ["NKB-4471"]}}


@pytest.mark.parametrize(
    ("file", "twice"),
    [
        ("Booking;Type;Plate\nT1;car;KLM 482\nT2;car;klm-482", "klm-482 (T1 and T2)"),
        ("Booking;Type;Plate\nT1;car;OLD 1", "OLD 1 (T0 and T1)"),
        ("Booking;Type;Plate;Trailer no\nT1;car;A 1;KLM 482\nT2;car;A 2;KLM 482", "KLM 482 (T1 and T2)"),
        ("Booking;Type;Plate\nT1;car;TBA\nT2;car;TBA", None),
        ("Booking;Type;Plate;Status\nT1;car;OLD 1;booked\nT0;car;OLD 1;cancelled", None),
    ],
)
def test_one_plate_under_two_bookings_is_named(file, twice):
    notes = reading(file, sailing({"id": "T0", "references": ["OLD 1"]})).notes
    assert notes == ([f"One plate is under two bookings that share a leg: {twice}."] if twice else [])


def test_one_plate_for_two_units_of_a_booking_is_named():
    assert reading(trailers("Plate", "KLM 482, klm-482")).notes[0].endswith("of a booking: KLM482 (row 2).")


def test_a_vehicle_may_make_two_trips():
    file = "Booking;Type;POL;POD;Plate\nT1;car;DEHAM;FIHEL;A 1\nT2;car;FIHEL;SEGOT;A 1"
    assert reading(file, sailing(ports=TWO_LEGS)).notes == []


@pytest.mark.parametrize("mark", [", ", " / ", "\n", " + "])
def test_more_plates_than_units_are_refused_and_two_may_be_a_tractor_and_its_trailer(mark):
    plates = ["KLM 482", "KLM 483", "KLM 484"]
    for count in (1, 2):
        assert f"3 references for a count of {count}" in refusal(
            trailers("Qty;Plate", f'{count};"{mark.join(plates)}"')
        )
    assert booked(trailers("Qty;Plate", f'3;"{mark.join(plates)}"'))["T1"]["references"] == plates
    found = reading(trailers("Qty;Plate", f'1;"{mark.join(plates[:2])}"'))
    assert (len(found.bookings[0].references), "a tractor's and its trailer's" in found.notes[0]) == (1, True)


@pytest.mark.parametrize("count", [1, Marked(1, rows=2)])
def test_a_count_that_is_written_once_is_that_of_all_the_bookings_rows(count):
    rows = [["Booking", "Type", "Qty", "Plate"], ["T1", "trailer", count, "A 1"], ["T1", "trailer", "", "A 2"]]
    assert "2 references for a count of 1" in refusal(xlsx({"List": rows}))
