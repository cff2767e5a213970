"""Units of measure, as they are written in headers and cells."""

from __future__ import annotations

import re
from typing import Literal

from stowline.sheets.words.spelling import plain

Measure = Literal["length", "weight", "pressure", "money", "count"]
FOOT, INCH, POUND = 0.3048, 0.0254, 0.00045359237

_SPELLINGS: dict[Measure, dict[float, str]] = {
    "length": {
        1: "m mt mts mtr mtrs metre metres meter meters metro metros metri metria metry "
        "metern metreissa metrach μ μετρα",
        0.01: "cm cms cmt centimetre centimetres centimeter centimeters "
        "zentimeter zentimetern centimetros centimetri εκ",
        0.001: "mm mmt millimetre millimetres millimeter millimeters millimetern milimetros millimetri χιλ",
        FOOT: "ft foot feet fuss pied pieds voet pies piedi fot fod jalkaa stopy ποδια",
        INCH: "in ins inch inches zoll pouce pouces pulgadas pollici tum tommer tuumaa cali ιντσες",
    },
    "weight": {
        1: "t mt mts to tn tne tns tm ton tons tonne tonnes tonnen tonn tonni tonnia tony "
        "toneladas tonnellate τ τον τονοι",
        0.001: "kg kgs kgm kilo kilos kilogram kilograms kilogramme kilogrammes kilogramm kiloa κιλα κγ "
        "kilogramos chilogrammi chili kiloina kilogramach",
        POUND: "lb lbs lbr pound pounds livres libras libbre paunaa funty λιβρες",
        2000 * POUND: "shortton shorttons uston ustons",
        2240 * POUND: "longton longtons",
    },
    "pressure": {1: "t/m2 t/sqm mt/m2", 0.001: "kg/m2 kg/sqm"},
    "money": {1: "€ $ £ ¥ ₩ kr eur euro euros usd gbp sek nok dkk pln chf jpy krw cny cad aud nzd try"},
    "count": {1: "x pc pcs pieces unit units no nos st stk stuck stuks uds pz kpl szt τεμ adet"},
}
FACTORS: dict[Measure, dict[str, float]] = {
    measure: {unit: factor for factor, units in spellings.items() for unit in units.split()}
    for measure, spellings in _SPELLINGS.items()
}
"""What one of each unit is in metres, tonnes or t/m². Money is never converted."""

LITRES = ("l", "lt", "ltr", "ltrs", "litre", "litres", "liter", "liters", "litros", "litri", "ml", "gal", "m3")
ALSO_WORDS = frozenset(("in", "to", "fuss", "pied", "pieds", "voet", "pies", "piedi", "fot", "fod", "stopy", "zoll"))
ALSO_WORDS |= {"tum", "tommer", "cali", "livres", "chili"}
"""Units that are everyday words too, and count only beside a measure."""
BASE_UNITS = {"length": "m", "weight": "t", "pressure": "t/m²"}
USUAL: dict[Measure, str] = {
    "length": "m, cm, mm, ft or in",
    "weight": "t, kg or lb",
    "pressure": "t/m² or kg/m²",
    "money": "a currency such as EUR",
    "count": "none",
}


_SIGNS = dict.fromkeys("'\u2019\u2032", "ft") | dict.fromkeys(('"', "''", "\u201d", "\u2032\u2032"), "in")


def unit_key(text: str) -> str:
    """A unit as FACTORS spells it: "Metric tons" is "tons"."""
    return _SIGNS.get(word := re.sub(r"^metric|[ .]", "", plain(text)), word)


def is_unit(word: str) -> bool:
    return any(word in units for units in FACTORS.values())
