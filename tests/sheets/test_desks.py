"""Lists as different desks write them, each with what it means. All are made up."""

import pytest

from tests.sheets.writing import TWO_LEGS, Marked, booked, ods, reading, sailing, struck, xls, xlsx

BALTIC = sailing(ports=TWO_LEGS)
CAR, VAN = {"category": "car"}, {"category": "van"}
VIN = "XX1AAAAA00000000"
DESKS = {}


def desk(name, file, meaning, against=None):
    DESKS[name] = file, against or sailing(), meaning


desk(
    "a German forwarder",
    """Ladeliste KW 12;;;;;;;;;
Pos.;Auftragsnr.;Kunde;Fahrzeugart;Amtl. Kennzeichen;Bruttogewicht;Gefahrgut (J/N);UN-Nr.;Klasse;Bemerkung
1;A-1;Müller GmbH;Sattelauflieger;HH-AB 12;27.400 kg;J;1263;3 VG III;Farben, UN 1263
2;A-2;Süd AG;Kühlauflieger;M-CD 3;31.050 kg;N;;;kein Gefahrgut
;Summe;;;;58.450 kg;;;;
""".encode("cp1252"),
    {
        "A-1": {"references": ["HH-AB 12"], "weight": 27.4, "goods": ["3 UN1263"]},
        "A-2": {"references": ["M-CD 3"], "weight": 31.05, "tags": ["reefer"]},
    },
)
desk(
    "a French agency's DOS export",
    """N° de réservation;Type de véhicule;Nb;Poids total en charge (kg);L (m);l (m);Port de chargement;Port de déchargement;Frigo;État
R1;Semi-remorque;1;27 400;13,6;2,6;Hambourg;Helsinki;O;Confirmée
R2;Voiture;2;2 700;4,2;1,8;Helsinki;Göteborg;N;Annulée
""".encode("cp850"),  # noqa: E501
    {
        "R1": {"discharge": "FIHEL", "weight": 27.4, "length": 13.6, "width": 2.6, "tags": ["reefer"]},
        "R2": CAR | {"load": "FIHEL", "count": 2, "weight": 1.35, "length": 4.2, "width": 1.8, "cancelled": True},
    },
    BALTIC,
)
desk(
    "a Dutch haulier, with tare and load",
    "Boekingsnr\tSoort\tKenteken\tLeeggewicht (kg)\tGewicht lading (kg)\tLaadmeters\tADR-klasse\n"
    "B1\toplegger\tOP-12-AB\t7200\t24000\t13,6\t8 LQ\n".encode("utf-16"),
    {"B1": {"references": ["OP-12-AB"], "weight": 31.2, "length": 13.6, "goods": ["8"]}},
)
desk(
    "a Spanish terminal",
    """Nº reserva;Cliente;Tipo;Cant.;Peso bruto;Medidas (cm);Origen;Destino;Mercancía peligrosa;Clase IMO;Nº ONU
E1;Ibérica SA;Remolque;1;27400;1520x310x440;Barcelona;Génova;S;5,1;1942
E2;Norte SL;Furgoneta;3;2900;;Valencia;Barcelona;N;;
""",
    {
        "E1": {"load": "ESBCN", "weight": 27.4, "length": 15.2, "width": 3.1, "height": 4.4, "goods": ["5.1 UN1942"]},
        "E2": VAN | {"discharge": "ESBCN", "count": 3, "weight": 2.9},
    },
    sailing(ports=("ESVLC", "ESBCN", "ITGOA")),
)
desk(
    "an Italian line's old workbook",
    xls(
        {
            "Imbarco": [
                ["Prenotazione", "Tipo mezzo", "Targa", "Tratta", "Lunghezza (mt)", "Peso (t)", "Stato"],
                [Marked(42, digits=4), "Semirimorchio", "XA 123", "Ancona - Patrasso", 13.6, 28.5, "Confermata"],
                struck("P2", "Autovettura", "EF 456", "Ancona - Igoumenitsa", 4.2, 1.3, "Confermata"),
            ]
        }
    ),
    {
        "0042": {"references": ["XA 123"], "length": 13.6, "weight": 28.5},
        "P2": CAR | {"discharge": "GRIGO", "references": ["EF 456"], "length": 4.2, "weight": 1.3, "cancelled": True},
    },
    sailing(ports=("ITAOI", "GRIGO", "GRGPA")),
)
desk(
    "a Swedish car shipper",
    f"""Chassinummer;Märke;Modell;Längd;Bredd;Höjd;Tjänstevikt;Drivmedel
{VIN}1;Nord;Kombi 2.0 T;4550;1790;1480;1620;Laddhybrid
{VIN}2;Nord;Skåp 3.5t;5400;2030;2250;2100;Diesel
""".encode("cp1252"),
    {
        f"{VIN}1": CAR
        | {"references": [f"{VIN}1"], "length": 4.55, "width": 1.79, "height": 1.48, "weight": 1.62}
        | {"tags": ["electric"]},
        f"{VIN}2": VAN | {"references": [f"{VIN}2"], "length": 5.4, "width": 2.03, "height": 2.25, "weight": 2.1},
    },
)
desk(
    "a Danish desk with a sheet for each port",
    ods(
        {
            title: [["Fra: Hamborg"], [], ["Bookingnr.", "Køretøjstype", "Antal", "Totalvægt (kg)"], row]
            for title, row in (
                ("Til Helsinki", ["D1", "Løstrailer", 2, 54000]),
                ("Til Gøteborg", ["D2", "Bil", 4, 1400]),
            )
        }
    ),
    {"D1": {"discharge": "FIHEL", "count": 2, "weight": 27}, "D2": CAR | {"count": 4, "weight": 1.4}},
    BALTIC,
)
desk(
    "a Norwegian fish exporter",
    "Bestilling;Type;Antall;Vekt;Enhet;Temperatur;Status\nN1;Tralle;1;29,5;tonn;+2 °C;Bekreftet\n"
    "N2;Tralle;1;31000;kg;-18;Avbestilt\nN3;Tralle;1;7;t;;Bekreftet\n",
    {
        "N1": {"weight": 29.5, "tags": ["reefer"]},
        "N2": {"weight": 31, "tags": ["reefer"], "cancelled": True},
        "N3": {"weight": 7},
    },
)
desk(
    "a Finnish mill, with its declaration on a second sheet",
    xlsx(
        {
            "Yksiköt": [
                ["Varausnumero", "Tyyppi", "Rekisterinumero", "Kokonaispaino (kg)", "VAK"],
                ["F1", "Irtoperävaunu", "DAB-123", 33000, "K"],
                ["F2", "Irtoperävaunu", "DAB-124", 32000, "E"],
            ],
            "VAK": [
                ["Rekisterinumero", "YK-numero", "Luokka", "Lisävaara", "Pakkausryhmä", "Määrä", "Paino (kg)"],
                ["DAB 123", 2014, 5.1, 8, "II", 4, 4400],
            ],
        }
    ),
    {
        "F1": {"references": ["DAB-123"], "weight": 33, "goods": ["5.1 (8) UN2014"]},
        "F2": {"references": ["DAB-124"], "weight": 32},
    },
)
desk(
    "a Polish carrier",
    """Lp.;Nr rezerwacji;Przewoźnik;Rodzaj pojazdu;Ilość;Masa całkowita [t];Długość [m];Port załadunku;Port wyładunku
1;Ś-1;Błyskawica;Naczepa;1;31,5;13,6;Świnoujście;Ystad
2;Ś-2;Łoś;Samochód osobowy;5;1,4;4,4;Swinoujscie;Trelleborg
""".encode("cp1250"),
    {
        "Ś-1": {"discharge": "SEYST", "weight": 31.5, "length": 13.6},
        "Ś-2": CAR | {"count": 5, "weight": 1.4, "length": 4.4},
    },
    sailing(ports=("PLSWI", "SEYST", "SETRG")),
)
desk(
    "a Greek island agent, in capitals",
    """Α/Α;ΑΡ. ΚΡΑΤΗΣΗΣ;ΕΙΔΟΣ ΟΧΗΜΑΤΟΣ;ΑΠΟ;ΠΡΟΣ;ΜΗΚΟΣ (μ.);ΜΙΚΤΟ ΒΑΡΟΣ (κιλά);ΨΥΓΕΙΟ;ΚΑΤΑΣΤΑΣΗ
1;K1;ΕΠΙΚΑΘΗΜΕΝΟ;ΠΕΙΡΑΙΑΣ;ΣΥΡΟΣ;13,6;27400;ΝΑΙ;ΕΠΙΒΕΒΑΙΩΜΕΝΗ
2;K2;Ι.Χ.;ΣΥΡΟΣ;ΜΥΚΟΝΟΣ;4,1;1200;ΟΧΙ;ΑΚΥΡΩΘΗΚΕ
""".encode("iso8859_7"),  # noqa: RUF001
    {
        "K1": {"discharge": "GRJSY", "length": 13.6, "weight": 27.4, "tags": ["reefer"]},
        "K2": CAR | {"load": "GRJSY", "length": 4.1, "weight": 1.2, "cancelled": True},
    },
    sailing(ports=("GRPIR", "GRJSY", "GRJMK")),
)
desk(
    "a Turkish Ro-Ro line",
    """Rezervasyon No;Araç Tipi;Dorse Plakası;Brüt Ağırlık (kg);Boy (m);En (m);Varış Limanı;Tehlikeli Madde;IMO Sınıfı;Durumu
Ş1;Dorse;34 AB 123;27.400;13,6;2,55;Trieste;E;9;Onaylandı
Ş2;Dorse;34 CD 456;22.000;13,6;2,55;Trieste;H;;İPTAL
""".encode("cp1254"),  # noqa: E501, RUF001
    {
        "Ş1": {"references": ["34 AB 123"], "weight": 27.4, "length": 13.6, "width": 2.55, "goods": ["9"]},
        "Ş2": {"references": ["34 CD 456"], "weight": 22, "length": 13.6, "width": 2.55, "cancelled": True},
    },
    sailing(ports=("TRPEN", "ITTRS")),
)
desk(
    "an American packing list",
    """BKG #,Description,Pcs,Dims (L x W x H),Gross Lbs,Gross Kgs,CBM,Hazmat
U1,Generator on chassis,1,"44' 6"" x 8' 4"" x 13'","52,910","24,000",136.5,No
""",
    {"U1": {"length": 13.564, "width": 2.54, "height": 3.962, "weight": 24}},
)
desk(
    "a terminal system's dump",
    """BKG_NBR|EQP_TYPE|UNIT_NBR|LPORT|DPORT|BKD_WGT_KG|VGM_KG|HAZ_CL|UNDG_NBR|PLUG_IND|BKG_STS|GATE_DT
S1|TRL|TR001|DE HAM|FI HEL|24000|26150|2.1|1950|N|GATE IN|20260312
S2|TRL|TR002|DE HAM|SE GOT|22000||||Y|BKD|
S3|TRL|TR003|DE HAM|NO OSL|22000|0|||N|ROLLED|
""",
    {
        "S1": {"discharge": "FIHEL", "references": ["TR001"], "weight": 26.15, "goods": ["2.1 UN1950"]},
        "S2": {"references": ["TR002"], "weight": 22, "tags": ["reefer"]},
    },
    BALTIC,
)
desk(
    "a booking form with a header of two rows",
    xlsx(
        {
            "Instructions": [["Give the gross weight in kg. The limit is 44 t."], ["Classes", 3, 4.1, 8]],
            "Form": [
                ["Booking request"],
                [
                    Marked("Booking", rows=2),
                    Marked("Type", rows=2),
                    "Dimensions (cm)",
                    "",
                    "",
                    "Weight (kg)",
                    "",
                    "IMDG",
                ],
                ["", "", "L", "W", "H", "Net", "Gross", "Class", "UN no"],
                ["W1", "Trailer", 1360, 255, 400, 18000, 25000, 3, 1203],
            ],
            "Choices": [["UN1203", "UN1263"], ["Class 3", "Class 8"]],
        },
        hidden=["Choices"],
    ),
    {"W1": {"length": 13.6, "width": 2.55, "height": 4, "weight": 25, "goods": ["3 UN1203"]}},
)
desk(
    "a car maker's shipping advice, with the order merged over its cars",
    xlsx(
        {
            "Advice": [
                ["Order", "Vehicle type", "Qty", "VIN", "Kerb weight kg", "Powertrain"],
                [Marked("M1", rows=3), Marked("Passenger car", rows=3), Marked(3, rows=3), f"{VIN}1", 1410, "ICE"],
                ["", "", "", f"{VIN}2", 1960, "BEV"],
                ["", "", "", f"{VIN}3", 1410, "Petrol"],
            ]
        }
    ),
    {
        "M1": CAR | {"count": 2, "references": [f"{VIN}1", f"{VIN}3"], "weight": 1.41},
        f"M1/{VIN}2": CAR | {"references": [f"{VIN}2"], "weight": 1.96, "tags": ["electric"]},
    },
)
desk(
    "a groupage declaration, with a line for each substance",
    """Booking,Type,Trailer no,Gross weight (t),UN,Proper shipping name,Class,PG,Net kg
G1,trailer,GR 1,21.5,1263,Paint,3,III,800
,,,,1760,"Corrosive liquid, n.o.s.",8,II,120
,,,,1230,Methanol,3 (6.1),II,40
G2,trailer,GR 2,18,,,,,
""",
    {
        "G1": {"references": ["GR 1"], "weight": 21.5, "goods": ["3 UN1263", "8 UN1760", "3 (6.1) UN1230"]},
        "G2": {"references": ["GR 2"], "weight": 18},
    },
)
desk(
    "a weighbridge's tickets",
    "Ticket,Date,Time,Reg No,Haulier,Weighbridge (kg)\n90211,12/03/2026,06:41,AB 1,Acme,31240\n",
    {"T1": {"references": ["AB 1"], "weight": 31.24, "contracted": True, "goods": ["3 UN1203"]}},
    sailing(
        {
            "id": "T1",
            "references": ["AB 1"],
            "contracted": True,
            "dangerous_goods": [{"class": "3", "un_number": "1203"}],
        }
    ),
)
desk(
    "a clerk's own sheet, with ditto marks and a second table",
    ods(
        {
            "Tuesday": [
                ["Ref", "Unit type", "From", "To", "LM", "No. of units", "Notes"],
                ["C1", "Trailers", "Hamburg", "Helsinki (FIHEL)", 28, 2, "driver rings at 14:30"],
                ["C2", '"', '"', "Gothenburg, Sweden", 17, 1, "frozen, plug in"],
                ["Total", "", "", "", 45, 3],
                [],
                ["Dangerous goods"],
                ["Ref", "UN no", "Haz Cl"],
                ["C1", "UN 1950", "2.1"],
            ]
        }
    ),
    {
        "C1": {"discharge": "FIHEL", "count": 2, "length": 14, "goods": ["2.1 UN1950"]},
        "C2": {"length": 17, "tags": ["reefer"]},
    },
    BALTIC,
)
desk(
    "a desk in a language that is not known",
    "Broneering;Liik;Kust;Kuhu;Olek\nEE1;trailer;Hamburg;Helsinki;confirmed\nEE2;car;Helsinki;Göteborg;no show\n",
    {"EE1": {"discharge": "FIHEL"}, "EE2": CAR | {"load": "FIHEL", "cancelled": True}},
    BALTIC,
)
desk(
    "a bilingual form",
    "Buchung / Booking;Art / Type;Gewicht / Weight (kg);Höhe / Height (m);Gefahrgutklasse / IMO class\n"
    "Z1;Auflieger;27400;4,2;Klasse 4.1\n",
    {"Z1": {"weight": 27.4, "height": 4.2, "goods": ["4.1"]}},
)


@pytest.mark.parametrize(("file", "against", "meaning"), DESKS.values(), ids=DESKS)
def test_a_desks_list_reads_as_its_clerk_means_it(file, against, meaning):
    assert booked(file, against) == meaning


@pytest.mark.parametrize(
    ("name", "note"),
    [
        ("a Polish carrier", "The encoding is a guess: cp1250"),
        ("a Swedish car shipper", "the figures fit only millimetres (mm): Längd, Bredd, Höjd"),
        ("a Swedish car shipper", "the smallest that holds them: car, van"),
        ("an Italian line's old workbook", "Struck out, and so not to sail: row 3"),
        ("a terminal system's dump", "Cancelled, and not read further: S3"),
        ("a booking form with a header of two rows", "Sheets not read: Instructions, Choices"),
    ],
)
def test_what_was_assumed_is_said(name, note):
    assert note in "\n".join(reading(*DESKS[name][:2]).notes)
