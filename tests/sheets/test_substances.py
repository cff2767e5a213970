"""Dangerous goods as declarations write them, and lists whose rows are about substances. All are made up."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.sheets.reader.mapping import Mapping
from tests.sheets.writing import booked, reading, refusal, sailing, trailers, xlsx

BOOKED = sailing({"id": "T1", "weight": 31.5, "references": ["KLM 482"]}, {"id": "T2"})
AS_BOOKED = {"weight": 31.5, "references": ["KLM 482"]}


def substances(file, against=None):
    (found,) = reading(file, against).bookings
    return [goods.model_dump(exclude_defaults=True) for goods in found.dangerous_goods]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Unit no;UN no;Proper shipping name;Class;Net mass (kg);Gross mass (kg)", "klm-482;1263;Paint;3;2400;2640"),
        ("Booking;UN no;Class;Packing group;Quantity;Package type", "T1;1263;3;II;12;drums"),
        ("Booking;Quantity;Type;UN no;Class;Weight (kg)", "T1;12;Drums;1263;3;2640"),
        ("Booking;Type;UN no;Proper shipping name;Class;Qty;Gross weight (kg)", "T1;trailer;1263;Paint;3;80;18000"),
        ("Booking;Type;UN no;Class;Gross weight (kg)", "T1;trailer;1263;3;2640"),
        ("Booking;Type;Gross mass (kg);UN no;Class", "T1;trailer;2640;1263;3"),
        ("Booking;Type;UN no;Class;Quantity", "T1;trailer;1263;3;12"),
        ("Unit no;Quantity;Gross mass (kg);UN no;Shipping name;Class", "KLM 482;80;12640;1263;Paint;3"),
        ("Trailer;UN;Description;Class;Qty;Weight", "KLM 482;1263;Paint;3;12;2640"),
        ("Booking;Dangerous goods;Gross mass (kg)", "T1;UN 1263 PAINT, 3, II;12000"),
        ("Booking;Gross weight (kg);UN no;Class", "T1;2640;1263;3"),
        ("Booking;UN no;Class;Total weight (kg);Pcs", "T1;1263;3;22000;88"),
        ("Booking;UN no;Class;Quantity;UOM", "T1;1263;3;800;L"),
        ("Booking;UN no;Class;Quantity (L)", "T1;1263;3;800"),
        ("Booking;UN no;Class;Quantity (kg)", "T1;1263;3;800"),
        ("Booking;UN no;Class;Qty", "T1;1263;3;200 L"),
        ("Booking;UN no;Class;PG;Tare (kg);Net (kg)", "T1;1263;3;II;240;2400"),
        ("Tractor plate;Trailer no;UN no;Class;Gross (kg)", "KLM 482;KLM 482;1263;3;2640"),
        ("Plate;Trailer no;UN no;Class;Gross (kg)", "XY 99;KLM 482;1263;3;2640"),
        ("Kennzeichen;UN-Nr.;Benennung;Klasse;VG;Anzahl;Verpackung;Bruttomasse", "KLM 482;1263;Farbe;3;II;4;Fass;400"),
        ("Buchung;UN-Nummer;Klasse;Menge;Einheit;Nettogewicht (kg)", "T1;1263;3;800;Liter;720"),
        ("Immatriculation;N° ONU;Classe;Nombre de colis;Masse brute (kg)", "KLM 482;1263;3;12;2640"),
        ("Kenteken;VN-nummer;Klasse;Aantal;Verpakking;Brutogewicht (kg)", "KLM 482;1263;3;12;vaten;2640"),
        ("Reserva;Nº ONU;Clase;Cantidad;Peso neto (kg);Peso bruto (kg)", "T1;1263;3;12;2400;2640"),
        ("Targa;N. ONU;Classe;Colli;Quantità;Peso lordo (kg)", "KLM 482;1263;3;12;2400;2640"),
        ("Bokning;UN-nr;Klass;Antal kolli;Bruttovikt (kg)", "T1;1263;3;12;2640"),
        ("Varaus;YK-numero;Luokka;Määrä;Bruttopaino (kg)", "T1;1263;3;12;2640"),
        ("Nr rezerwacji;Nr UN;Klasa;Ilość;Masa brutto (kg)", "T1;1263;3;12;2640"),
        ("Κράτηση;Αρ. ΟΗΕ;Κλάση;Ποσότητα;Μικτό βάρος (kg)", "T1;1263;3;12;2640"),  # noqa: RUF001
        ("Plaka;UN No;Sınıf;Miktar;Brüt ağırlık (kg)", "KLM 482;1263;3;12;2640"),  # noqa: RUF001
    ],
)
def test_the_mass_and_the_number_of_packages_are_not_the_units(header, row):
    assert booked(f"{header}\n{row}\n", BOOKED) == {"T1": AS_BOOKED | {"goods": ["3 UN1263"]}}


@pytest.mark.parametrize(
    ("header", "row", "meaning"),
    [
        ("Booking;Type;Weight (t);UN no;Proper shipping name;Class", "T1;trailer;18;1263;Paint;3", {"weight": 18}),
        ("Booking;Type;UN no;Class;Weight (t)", "T1;trailer;1263;3;18", {"weight": 18}),
        ("Booking;Type;UN no;Class;PG;Weight (t)", "T1;trailer;1263;3;II;33", {"weight": 33}),
        ("Booking;Weight (t);UN no;Class", "T1;18;1263;3", {"weight": 18}),
        ("Booking;UN no;Class;PG;Gross (kg);VGM (kg)", "T1;1263;3;II;2640;9900", {"weight": 9.9}),
        ("Booking;UN no;Class;PG;Unit weight (t)", "T1;1263;3;II;12", {"weight": 12}),
        ("Booking;UN no;Class;PG;Weight (t)", "T1;1263;3;II;12\nT2;;;;24", {"weight": 12}),
        ("Booking;Type;UN no;Class;Tare (t);Net (t)", "T1;trailer;1263;3;7;3", {"weight": 10}),
        ("Booking;Qty;UN no;Class", "T1;2;1263;3", {"count": 2}),
    ],
)
def test_a_list_of_units_still_gives_their_weight_and_count(header, row, meaning):
    assert booked(f"{header}\n{row}\n", BOOKED)["T1"] == AS_BOOKED | meaning | {"goods": ["3 UN1263"]}


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (
            "Booking;Type;UN no;Class;PG;Gross (kg)\nT9;trailer;1263;3;II;6000",
            "of the unit, or of its dangerous goods?",
        ),
        ("Booking;Type;UN no;Class;PG;Quantity\nT9;trailer;1263;3;II;12", "number of units, or of packages?"),
        ("Booking;UN no;Class;PG;Gross (kg)\nT1;1263;3;II;20000\nT1;1760;8;II;15000", "the unit with them only 31.5 t"),
        ("Unit no;UN no;Class;PG;Gross (kg)\nZZ 1;1263;3;II;2640", '"ZZ 1" is not one booking of the voyage'),
    ],
)
def test_a_figure_that_may_be_of_either_is_asked_about(file, cause):
    assert cause in refusal(file, BOOKED)


def test_a_mapping_says_that_a_weight_is_the_units_and_a_note_that_it_was_not_taken():
    file = "Booking;UN no;Class;PG;Gross\nT1;1263;3;II;12 t\nT2;1203;3;II;24 t\n"
    assert booked(file, BOOKED, mapping=Mapping(columns={"Gross": "weight (t)"}))["T1"]["weight"] == 12
    taken, outweighed = reading(file, BOOKED).notes
    assert taken.endswith("not the unit itself: Gross.")
    assert outweighed.endswith("Give their own: T2.")


def test_each_line_of_a_declaration_is_a_lot_with_its_own_details():
    header = (
        "Unit no;UN no;Shipping name;Class;PG;Qty;Packaging;Net kg;Flash point °F;Marine pollutant;EmS;Stowage category"
    )
    rows = ["KLM 482;1263;PAINT;3;2;12;drums;2.400;50;P;F-E, S-E;B SW2", *[";1760;;8;;4;IBC;1200,5;;no;;"] * 2]
    paint = {"class": "3", "un_number": "1263", "name": "PAINT", "packing_group": "II", "packages": "12 drums"}
    paint |= {"net_kg": 2400, "flashpoint": 10, "marine_pollutant": True, "ems": "F-E, S-E", "stowage_category": "B"}
    acid = {"class": "8", "un_number": "1760", "packages": "4 IBC", "net_kg": 1200.5, "marine_pollutant": False}
    assert substances("\n".join([header, *rows]), BOOKED) == [paint, acid, acid]


def test_a_sheet_of_substances_adds_its_details_to_the_lists_class():
    units = [["Booking", "Type", "Qty", "Weight (t)", "Class"], ["T1", "trailer", 2, 24, 3]]
    goods = [["Booking", "UN", "Class", "Labels", "Qty", "Type", "Net (kg)"], ["T1", 1230, 3, "3+6.1", 4, "drums", 600]]
    (found,) = reading(file := xlsx({"Units": units, "IMDG": goods})).bookings
    assert (found.count, found.weight) == (2, 24)
    assert substances(file) == [
        {"class": "3", "un_number": "1230", "subsidiary": ["6.1"], "packages": "4 drums", "net_kg": 600}
    ]


def test_a_detail_that_is_unclear_is_named_and_only_a_stowage_category_stops_the_list():
    found = reading(trailers("Class;Flashpoint;Packages", "3;>60;33", ";;20"))
    assert found.bookings[0].dangerous_goods[0].model_dump(exclude_defaults=True) == {"class": "3"}
    assert found.notes == ['Not understood in column D ("Flashpoint"), and left out of the manifest: row 2.']
    assert substances(trailers("Class;Stowage and handling", "3;Category D SW2"))[0]["stowage_category"] == "D"
    assert "is not a stowage category" in refusal(trailers("Class;Stowage category", "3;Z"))
    assert "gives no class for" in refusal(trailers("Class;Packing group", ";II"))


@pytest.mark.parametrize(
    ("columns", "cells", "goods"),
    [
        ("Class;Labels", "3;3+6.1", ["3 (6.1)"]),
        ("Class;Label(s)", "3;3, 6.1, 8", ["3 (6.1) (8)"]),
        ("Class;Hazard labels", "6.1;6.1/3 + fish and tree", ["6.1 (3)"]),
        ("Class;Marks and labels", "3;3, 6.1", ["3 (6.1)"]),
        ("Class;Placards", "3;6.1", ["3 (6.1)"]),
        ("Class;Label 1;Label 2", "8;8;5.1", ["8 (5.1)"]),
        ("Class;Labels", "9;9A", ["9"]),
        ("Class;Labels", "7;7X+8", ["7 (8)"]),
        ("Class;Labels", "1.4S;1.4", ["1.4S"]),
        ("Class;Labels", "1.1D;1", ["1.1D"]),
        ("Class;Labels", "2;2.2+5.1 (+13)", ["2.2 (5.1)"]),
        ("Class;Labels", "3;Flammable liquid", ["3"]),
        ("Class;Labels", '"3; 8";"3+6.1; 8"', ["3 (6.1)", "8"]),
        ("UN no;Labels", "1230;3+6.1", ["3 (6.1) UN1230"]),
        ("ADR class;IMDG class", "3;3 (6.1)", ["3 (6.1)"]),
        *(
            (f"Class;{header}", "2.3;2,3 + 8", ["2.3 (8)"])
            for header in ("Gefahrzettel", "Étiquettes", "Etiketten", "Etiquetas", "Etichette", "Etiketter")
        ),
        *(
            (f"Class;{header}", "2.3;2.3+8", ["2.3 (8)"])
            for header in ("Faresedler", "Varoituslipukkeet", "Nalepki ostrzegawcze", "Ετικέτες", "Etiketler")
        ),
        ("ADR class;Classification code", "2;2F", ["2.1"]),
        ("ADR class;Classification code", "2;1O", ["2.2 (5.1)"]),
        ("Klasse;Klassifizierungscode", "2;2TOC", ["2.3 (5.1) (8)"]),
        ("Klasse;Klassifizierungscode", "2;5TF", ["2.1 (6.1)"]),
        ("Classe;Code de classification", "1;1.4 S", ["1.4S"]),
        ("Class;Code", "3;FT1", ["3 (6.1)"]),
        ("Class;ADR code", "6.1;TF3", ["6.1 (4.1)"]),
        ("Class;Classification code;Labels", "2;2TC;2.3+8", ["2.3 (8)"]),
        ("Class;Classification code", "9;M4", ["9"]),
        ("Class;Compatibility group", "1.4;G", ["1.4G"]),
        ("ADR", "2 (2F)", ["2.1"]),
        ("ADR", "2, 5A", ["2.2"]),
        ("ADR", "2TF", ["2.3 (2.1)"]),
        ("ADR", "1 1.3G", ["1.3G"]),
        ("ADR", "3 F1 III (D/E)", ["3"]),
        ("ADR", "8, CF1, II", ["8 (3)"]),
        ("Class;UN no", "6.1/3;2929", ["6.1 (3) UN2929"]),
        ("Class;UN no", "3 + 6.1 + 8 PG II;3286", ["3 (6.1) (8) UN3286"]),
        ("Class;UN no", '"6.1/3; 8";"2929; 1760"', ["6.1 (3) UN2929", "8 UN1760"]),
        ("Class;UN no", "6.1/3;2811/1203", ["6.1 UN2811", "3 UN1203"]),
        ("Class;UN no", "3;UN 1993 FLAMMABLE LIQUID, N.O.S.", ["3 UN1993"]),
        ("Class", "3 sub risk 8", ["3 (8)"]),
        ("Class;Subsidiary", "6.1;3 P", ["6.1 (3)"]),
        ("DG", "UN 2929 TOXIC LIQUID, FLAMMABLE, ORGANIC, N.O.S. 6.1/3 II", ["6.1 (3) UN2929"]),
        ("DG", "UN1230,METHANOL,3,6.1,II", ["3 (6.1) UN1230"]),
        ("DG", "UN 2831, 1,1,1-TRICHLOROETHANE, 6.1, III, (E)", ["6.1 UN2831"]),
        ("DG", "UN 2014 HYDROGEN PEROXIDE with 8 % to 40 %, 5.1 (8), PG II", ["5.1 (8) UN2014"]),
        ("DG", "UN 3159 1,1,1,2-TETRAFLUOROETHANE (R 134a), 2.2, (C/E)", ["2.2 UN3159"]),
        ("DG", "UN 1202 FUEL OIL No. 2, 3, III, SP 640L", ["3 UN1202"]),
        ("DG", "UN 1978 PROPANE, 2, 2F", ["2.1 UN1978"]),
        ("DG", "UN 0012 CARTRIDGES, SMALL ARMS, 1.4S, NEM 12 kg", ["1.4S UN0012"]),
        ("DG", "UN 3480, LITHIUM ION BATTERIES, 9A, (E)", ["9 UN3480"]),
        ("DG", "UN 0336 FIREWORKS, 1.4G, 5 boxes", ["1.4G UN0336"]),
        ("DG", "UN 1062 METHYL BROMIDE, 2, 2T", ["2.3 UN1062"]),
        ("DG", "UN 1263 PAINT, 3, II, 5 L", ["3 UN1263"]),
        ("DG", "Gasoline, 3, UN1203, II", ["3 UN1203"]),
        ("DG", '"UN 1263 PAINT, 3, II; 5 drums UN 1760 ACID, 8, III"', ["3 UN1263", "8 UN1760"]),
        ("DG", '"UN 1263 PAINT, 3, II\nUN 1950 AEROSOLS, 2.1, LTD QTY"', ["3 UN1263", "2.1 UN1950"]),
        ("Gefahrgut", "UN 1005 AMMONIAK, WASSERFREI, 2.3 (8), (C/D), UMWELTGEFÄHRDEND", ["2.3 (8) UN1005"]),
        ("Description of dangerous goods", "UN 1789, HYDROCHLORIC ACID, Class 8, PG II", ["8 UN1789"]),
        ("Description", "UN 1098, ALLYL ALCOHOL, 6.1 (3), I", ["6.1 (3) UN1098"]),
        ("UN number", "UN 1098, ALLYL ALCOHOL, 6.1 (3), I", ["6.1 (3) UN1098"]),
    ],
)
def test_the_standard_notations_give_every_hazard(columns, cells, goods):
    assert booked(trailers(columns, cells, ";" * columns.count(";"))) == {"T1": {"goods": goods}, "T2": {}}


@pytest.mark.parametrize(
    ("columns", "cells", "cause"),
    [
        ("Class;Labels", "3;Flammable, toxic", "a label that no class of the row accounts for"),
        ("Class;Labels", '"3; 8";3+6.1+8', "a label that no class of the row accounts for"),
        ("Class;Labels", "3;3+61", "is not a hazard label"),
        ("Class;Classification code", "2.2;2F", "no classification code of class 2.2"),
        ("Class;Classification code", "8;F1", "no classification code of class 8"),
        ("Class;Qqq", "3;3+6.1", "hazard class"),
        ("Class;Remarks", "3;sub risk 6.1", "a hazard class"),
        ("Class;Remarks", "3;drums of class 3 (8)", "a hazard class"),
        ("DG", "UN 1263 PAINT, 3, 2 tanks", "column C"),
        ("Class;DG packages", ";4", "a mark of dangerous goods"),
        ("Class;DG weight (kg)", ";400", "a mark of dangerous goods"),
        ("Placards", "Y", "marks dangerous goods"),
        ("DG", "UN 1263 PAINT, 3, II and some 8 too", "column C"),
        ("Class;UN no", '"3; 8";1263', "1 entries, and the class column has 2"),
    ],
)
def test_a_hazard_that_cannot_be_placed_stops_the_list(columns, cells, cause):
    assert cause in refusal(trailers(columns, cells))


def test_a_column_of_labels_that_are_not_hazards_is_harmless():
    assert booked(trailers("Class;Label;Risk", "3;blue;low", ";AB-77120;high")) == {"T1": {"goods": ["3"]}, "T2": {}}


@given(
    st.sampled_from(["ALLYL ALCOHOL", "FLAMMABLE LIQUID, N.O.S. (2-propanol, 5 %)", "Peinture"]),
    st.permutations(["(-18°C c.c.)", "MARINE POLLUTANT", "EmS F-E, S-D", "12 steel drums", "net 2400 kg", "(D/E)"]),
    st.sampled_from([", ", " ", " / "]),
    st.sampled_from(["6.1 (3)", "6.1/3", "class 6.1(3)", "6,1 + 3"]),
    st.sampled_from(["I", "PG I"]),
)
def test_a_transport_documents_line_gives_the_manifest_all_that_it_has(name, further, mark, classes, group):
    line = mark.join(["UN 1098", name, classes, group, *further])
    meant = {"class": "6.1", "subsidiary": ["3"], "un_number": "1098", "name": name, "packing_group": "I"}
    meant |= {"flashpoint": -18, "marine_pollutant": True, "ems": "F-E, S-D", "packages": "12 steel drums"}
    assert substances(trailers("Dangerous goods", line)) == [meant | {"net_kg": 2400}]
