"""One list, written in any language, format, unit and layout, gives the same bookings."""

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.sheets.writing import TWO_LEGS, booked, ods, sailing, text, xls, xlsx

VOYAGE = sailing(ports=TWO_LEGS)
FIELDS = (
    "id",
    "category",
    "load",
    "discharge",
    "count",
    "weight",
    "length",
    "width",
    "height",
    "class",
    "un",
    "status",
)
# A code page; a header for each field; the words for a trailer, a car, confirmed and cancelled; the three ports.
_LANGUAGES = """
cp1252|Booking no|Unit type|POL|POD|Qty|Gross weight|Length|Width|Height|Haz Cl|UN no|Status|Trailer|Cars|booked|CANX|Hamburg|HELSINKI|Gothenburg
cp1252|Buchungsnummer|Fahrzeugart|Ladehafen|Löschhafen|Anzahl|Bruttogewicht|Länge|Breite|Höhe|Gefahrgutklasse|UN-Nr.|Status|Auflieger|PKW|bestätigt|storniert|Hamburg|Helsinki|Goeteborg
cp850|Réservation|Type de véhicule|Port de chargement|Port de déchargement|Quantité|Poids brut|Longueur|Largeur|Hauteur|Classe ADR|N° ONU|Statut|remorque|voiture|confirmé|annulé|Hambourg|Helsinki|Göteborg
cp1252|Boeking|Soort voertuig|Laadhaven|Loshaven|Aantal|Gewicht|Lengte|Breedte|Hoogte|Gevarenklasse|VN-nummer|Status|oplegger|personenauto|geboekt|geannuleerd|DE HAM|FI HEL|SE GOT
cp1252|Reserva|Tipo de unidad|Puerto de carga|Puerto de descarga|Cantidad|Peso|Largo|Ancho|Alto|Clase de peligro|Nº ONU|Estado|remolque|turismo|confirmada|anulada|Hamburgo|Helsinki|Gotemburgo
mac_roman|Prenotazione|Tipologia|Imbarco|Sbarco|Quantità|Peso lordo|Lunghezza|Larghezza|Altezza|Classe IMDG|Numero ONU|Stato|semirimorchio|autovettura|confermato|annullato|Amburgo|Helsinki|Göteborg
cp1252|Bokningsnr|Fordonstyp|Från|Till|Antal|Vikt|Längd|Bredd|Höjd|ADR-klass|UN-nummer|Status|släp|personbil|bokad|avbokad|Hamburg|Helsingfors|Göteborg
cp1252|Booking|Køretøjstype|Lastehavn|Lossehavn|Antal|Vægt|Længde|Bredde|Højde|Fareklasse|UN-nr|Status|løstrailer|bil|bekræftet|annulleret|Hamborg|Helsinki|Gøteborg
cp1252|Bestillingsnr|Kjøretøytype|Fra havn|Til havn|Antall|Bruttovekt|Lengde|Bredde|Høyde|Farlig gods klasse|UN-nummer|Status|tralle|bil|bekreftet|kansellert|Hamburg|Helsingfors|Gøteborg
cp1252|Varaus|Ajoneuvotyyppi|Lähtösatama|Määräsatama|Määrä|Paino|Pituus|Leveys|Korkeus|VAK-luokka|YK-numero|Tila|perävaunu|henkilöauto|vahvistettu|peruttu|Hampuri|Helsinki|Göteborg
cp1250|Rezerwacja|Typ pojazdu|Port załadunku|Port rozładunku|Ilość|Waga brutto|Długość|Szerokość|Wysokość|Klasa zagrożenia|Nr UN|Status|naczepa|samochód|potwierdzona|anulowana|Hamburg|Helsinki|Göteborg
cp1253|Κράτηση|Τύπος οχήματος|Λιμάνι φόρτωσης|Λιμάνι εκφόρτωσης|Ποσότητα|Βάρος|Μήκος|Πλάτος|Ύψος|Κλάση κινδύνου|Αριθμός UN|Κατάσταση|ρυμουλκούμενο|αυτοκίνητο|επιβεβαιωμένη|ακυρώθηκε|Αμβούργο|Ελσίνκι|Γκέτεμποργκ
cp1254|Rezervasyon|Araç türü|Yükleme limanı|Boşaltma limanı|Adet|Ağırlık|Uzunluk|Genişlik|Yükseklik|Tehlike sınıfı|UN no|Durum|dorse|otomobil|onaylandı|iptal|Hamburg|Helsinki|Göteborg
"""  # noqa: E501, RUF001
LANGUAGES = [line.split("|") for line in _LANGUAGES.strip().splitlines()]
WEIGHTS = {"t": 1000, "kg": 1, "lbs": 0.45359237}
SIZES = {"m": 100, "cm": 1, "mm": 0.1, "in": 2.54}
GOODS = st.sampled_from([None, ("3", "1203"), ("5.1", "1942"), ("8", "1760")])


@st.composite
def cargo(draw):
    """Kilograms and centimetres."""
    is_car = draw(st.booleans())
    ranges = (
        ((900, 2400), (380, 490), (160, 190), (135, 175))
        if is_car
        else ((9000, 38000), (1200, 1700), (245, 300), (350, 440))
    )
    figures = {name: draw(st.integers(*span)) for name, span in zip(FIELDS[5:9], ranges, strict=True)}
    load, discharge = draw(st.sampled_from([(0, 1), (0, 2), (1, 2)]))
    return (
        figures
        | {"is_car": is_car, "load": load, "discharge": discharge, "count": draw(st.integers(1, 9))}
        | {
            "goods": draw(GOODS),
            "cancelled": draw(st.booleans()),
        }
    )


def meaning(one):
    found = {"category": "car" if one["is_car"] else "trailer", "count": one["count"], "cancelled": one["cancelled"]}
    found |= {"load": TWO_LEGS[one["load"]], "discharge": TWO_LEGS[one["discharge"]], "weight": one["weight"] / 1000}
    found |= {name: one[name] / 100 for name in FIELDS[6:9]} | {
        "goods": one["goods"] and ["{} UN{}".format(*one["goods"])]
    }
    usual = {
        "category": "trailer",
        "load": "DEHAM",
        "discharge": "SEGOT",
        "count": 1,
        "cancelled": False,
        "goods": None,
    }
    return {name: value for name, value in found.items() if usual.get(name, ...) != value}


@st.composite
def written(draw, bookings):
    page, *words = draw(st.sampled_from(LANGUAGES))
    header, (trailer, car, live, cancelled, *ports) = dict(zip(FIELDS, words, strict=False)), words[len(FIELDS) :]
    write = draw(st.sampled_from([text, text, xlsx, xls, ods]))
    weight, size = draw(st.sampled_from(list(WEIGHTS))), draw(st.sampled_from(list(SIZES)))
    mark, units_in = draw(st.sampled_from(".,")), draw(st.sampled_from(["header", "cell", "column"]))
    one_cell, substance = draw(st.booleans()), draw(st.sampled_from(["{}", "{} PG II", "{} LQ", "Class {}"]))
    case = draw(st.sampled_from([str, str, str.upper]))

    def figure(value, unit, alone=True):
        shown = f"{value:.4f}".replace(".", mark)
        return f"{shown} {unit}" if units_in == "cell" else round(value, 4) if write is not text and alone else shown

    rows = []
    for name, one in bookings.items():
        sizes = {side: one[side] / SIZES[size] for side in FIELDS[6:9]}
        row = {"id": name, "category": car if one["is_car"] else trailer, "count": one["count"]}
        row |= {"load": ports[one["load"]], "discharge": ports[one["discharge"]]}
        row |= {
            "weight": figure(one["weight"] / WEIGHTS[weight], weight),
            "status": cancelled if one["cancelled"] else live,
        }
        row |= (
            {"class": substance.format(one["goods"][0]), "un": one["goods"][1]}
            if one["goods"]
            else {"class": "", "un": ""}
        )
        if one_cell:
            row["sizes"] = " x ".join(figure(value, size, alone=False) for value in sizes.values())
        else:
            row |= {side: figure(value, size) for side, value in sizes.items()}
        rows.append(row | ({"weight unit": weight.upper(), "size unit": size} if units_in == "column" else {}))
    header |= {"sizes": " x ".join(header[side] for side in FIELDS[6:9]), "weight unit": "UOM", "size unit": "Unit"}
    if units_in == "header":
        form = draw(st.sampled_from(["{} ({})", "{} [{}]", "{}, {}"]))
        header |= {
            name: form.format(header[name], weight if name == "weight" else size) for name in (*FIELDS[5:9], "sizes")
        }
    order = draw(st.permutations(list(rows[0])))
    lines = [["Week 12"], []] * draw(st.booleans()) + [[case(header[name]) for name in order]]
    lines += [[row[name] for name in order] for row in rows]
    if write is not text:
        return write({"List": lines})
    return text(lines, draw(st.sampled_from(",;\t|")), draw(st.sampled_from([page, "utf-8", "utf-8-sig", "utf-16"])))


@settings(max_examples=150)
@given(st.lists(cargo(), min_size=1, max_size=4), st.data())
def test_one_list_gives_the_same_bookings_in_every_dialect(units, data):
    bookings = {f"B{number}": one for number, one in enumerate(units)}
    assert booked(data.draw(written(bookings)), VOYAGE) == {name: meaning(one) for name, one in bookings.items()}
