"""What a column holds, as far as its header says."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from itertools import islice, product
from typing import Literal

from stowline.sheets.grid import letters
from stowline.sheets.units import ALSO_WORDS, FACTORS, Measure
from stowline.sheets.words.spelling import plain
from stowline.sheets.words.vocabulary import header_phrases, header_terms, header_words, load

SIZES = ("length", "width", "height")
PLAIN_FIGURES = (
    "side_clearance",
    "end_clearance",
    "vcg",
    "lcg",
    "pressure",
    "axle",
    "turning_radius",
    "tug_room",
    "max_astern",
)
MOVERS = ("moved_by", "accompanied", "unaccompanied")
WEIGHTS = ("weight", "total weight", "overall weight", "tare", "net weight")
GOODS = ("class", "un_number", "subsidiary", "stowage", "labels", "adr code")
DETAILS = ("stowage_category", "name", "packing_group", "packages", "net_kg", "flashpoint", "marine_pollutant", "ems")
"""Of a substance. They are read only beside its class."""
OF_SUBSTANCE = (*GOODS, *DETAILS, "goods weight")
MEASURES: dict[str, Measure] = {
    **dict.fromkeys((*SIZES, *PLAIN_FIGURES, "sizes", "lane metres"), "length"),
    **dict.fromkeys((*WEIGHTS, "axle_load", "net_kg", "goods weight"), "weight"),
    **dict.fromkeys(("revenue", "total revenue"), "money"),
    "pressure": "pressure",
    "count": "count",
}
_LABELS = {"id": "booking", "class": "IMDG class", "un_number": "UN number", "axle": "axle position"}
_LABELS |= {"unit": "unit of measure", "adr code": "classification code", "name": "proper shipping name", "ems": "EmS"}
_LABELS |= {"net_kg": "net mass of substance", "goods weight": "gross mass of substance"}
LONGEST_HEADER = 80
_ENDINGS = ("", "s", "n", "e", "a", "i", "u", "en", "er", "es", "si", "su", "et", "on", "ne", "ς", "σ")  # noqa: RUF001
_SHORT_WORDS = ("un", "dg", "bk", "bl", "no", "nr", "id", "wt", "of", "is", "to", "at")
"""The only ones that a compound may hold: "noofunits"."""
_UNIT_WORDS = r"(?:short|long|us) ?tons?\b|[a-z]+/(?:m2|sqm)"


@dataclass(frozen=True, slots=True)
class Meaning:
    field: str | None = None
    rank: int = 0
    unit: str | None = None
    terms: frozenset[str] = frozenset()
    """Those that the header's words may stand for, whether or not they name a field."""
    order: tuple[str, ...] = SIZES
    """Of the sizes in one cell."""
    sure: bool = True
    """False if the header could as well mean something that is not read."""
    substance: str | None = None
    """The 2 of "Class 2" and "UN no 2"."""


@dataclass(slots=True, eq=False)
class Column:
    index: int
    header: str
    field: str | None
    rank: int
    unit: str | None
    meaning: Meaning
    basis: Literal["header", "content", "mapping"] = "header"
    ignored: bool = False
    """The user has said so, and it is not even searched for what bears on safety."""
    units: Column | None = None
    """The column that gives each row's unit."""
    mark: str | None = None
    """The decimal mark that it, or the rest of the list, shows."""

    @property
    def name(self) -> str:
        """In a mapping."""
        return self.header or f"column {letters(self.index)}"

    def __str__(self) -> str:
        return f"column {letters(self.index)}" + (f' ("{self.header[:LONGEST_HEADER]}")' if self.header else "")

    def read_as(self, field: str | None, rank: int = 9) -> None:
        self.field, self.rank, self.basis = field, rank, "content"

    def pass_over(self, *, harmless: bool = False) -> None:
        """It is not what its header seemed to say. The figures of a `harmless` one are not the unit's."""
        self.field, terms = None, self.meaning.terms
        if harmless or "declared" in terms or ("packages" in terms and not terms & {"hazard", "adr"}):
            self.meaning = replace(self.meaning, terms=terms | {"other", *["part"] * harmless})


def label(field: str) -> str:
    """A header that means this field."""
    return _LABELS.get(field, field.replace("_", " "))


def tokens(header: str) -> list[str]:
    header = re.sub(r"(?i)(?:[°º] ?|\bdeg\.? ?)[cf]\b|[\u2103\u2109]|[(\[][cf][)\]]", " celsius ", header)
    header = re.sub(r"[(\[ ][°º](?!\w)", " degrees ", header) if header[:1] not in "nN" else header
    text = plain(header.replace("º", "o").replace("°", "o").replace("#", " no ").replace("\u00d7", "x")).replace(
        "_", " "
    )
    text = re.sub(r"(?:\bper|/) ?(?:unit|vehicle|pc|piece)\b", " each ", text)
    text = re.sub(r"(?<!\d)'(?!\w)", " ft ", text)
    return [word.replace(" ", "") for word in re.findall(rf"{_UNIT_WORDS}|[^\W_]+|[€$£¥₩]", text) if word != "metric"]


def is_english(header: str) -> bool:
    return any(word in header_words("en") for word in tokens(header))


def language_of(headers: list[str]) -> str:
    """That in which most of their words are, leaving aside those that English has too."""
    parts = {part for header in headers for word in tokens(header[:LONGEST_HEADER]) for part in _compound(word)}
    foreign = {part for part in parts if len(part) > 2} - header_words("en")
    return max(load("headers"), key=lambda language: len(foreign & header_words(language)))


@lru_cache(maxsize=2048)
def _known(header: str) -> Meaning:
    words = tokens(header)
    if found := _sizes(words) or _measured(words, header) or _named(words):
        return found
    if words and words[-1] in "12345" and (found := _named(words[:-1])) and found.field in GOODS:
        return replace(found, substance=words[-1])
    unnumbered = [word for word in words if not re.fullmatch("[1-9]", word)]
    if (found := _measured(unnumbered, header) or _named(unnumbered)) and found.field == "axle_load":
        return found
    # The same in two languages, or with a remark in brackets. Beside a measure, a remark could be a unit.
    parts = [part for part in re.split(r"[/|(\[]", header) if tokens(part)]
    found_in = [_known(part) for part in parts] if len(parts) > 1 else []
    if found_in and (first := found_in[0]).field:
        unit = next((word for word in reversed(words) if word in FACTORS[MEASURES.get(first.field, "money")]), None)
        others = [other for other in found_in[1:] if other.field != first.field]
        if first.field not in MEASURES and (re.search(r"[(\[]", header) or not others):
            return first
        if all(other.unit == unit and not other.terms - {"filler", "weight", "to"} for other in others) and (
            unit or not others
        ):
            return Meaning(first.field, first.rank, unit, first.terms, first.order)
    terms = frozenset(term for piece in _pieces(words) for choice in piece for term in choice.split())
    if terms & {"other", "max", "count"}:  # Beside these, "l" is litres and "g" is grams.
        words = [word for word in words if word not in ("l", "g", "h", "w", "b")]
        terms = frozenset(term for piece in _pieces(words) for choice in piece for term in choice.split())
    units = [word for word in words if word not in ALSO_WORDS and _is_physical(word)]
    return Meaning(unit=units[-1] if units else None, terms=terms)


def classify(header: str) -> Meaning:
    return _known(header) if 0 < len(header) <= LONGEST_HEADER else Meaning()


def _is_physical(word: str) -> bool:
    return word in FACTORS["length"] or word in FACTORS["weight"] or word in FACTORS["pressure"]


def _sizes(words: list[str]) -> Meaning | None:
    """ "L x W x H (cm)", in any order and language."""
    is_product = "x" in "".join(words)
    words = [part for word in words for part in (word.split("x") if re.fullmatch(r"(\w+x)+\w+", word) else [word])]
    known = header_terms()
    named = [term for word in words for term in known.get(word, ())[:2] if term in SIZES]
    order = tuple(dict.fromkeys(["length", "width", *named[2:]] if named[:2] == ["length", "length"] else named))
    rest = [word for word in words if word != "x" and not set(known.get(word, ())) & {*SIZES, "sizes", "filler"}]
    if len(order) < 2 or not all(word in FACTORS["length"] for word in rest):
        return None
    if len(order) == 2 and (not is_product or named == ["length", "length"]):
        return None
    return Meaning("sizes", 0, rest[0] if rest else "in" if words[-1] == "in" else None, frozenset({"sizes"}), order)


def _measured(words: list[str], header: str) -> Meaning | None:
    """A figure with its unit, or the unit alone."""
    if words[-2:] == ["ft", "in"]:
        words = words[:-1]
    if len(words) == 1 and words[0] not in ALSO_WORDS and words[0] in FACTORS["weight"]:
        return Meaning("weight", 2, words[0], frozenset({"weight"}), sure=len(words[0]) > 2 or words[0] in ("kg", "lb"))
    if len(words) == 1 and words[0] not in ALSO_WORDS and FACTORS["length"].get(words[0], 0) > 0.3:
        return Meaning("lane metres", 0, words[0], frozenset({"lm"}), sure=False)
    if (
        re.search(r"[(\[][A-Z]{3}[)\]]$", header)
        and (fare := _named(words[:-1]))
        and MEASURES.get(fare.field or "") == "money"
    ):
        return fare
    for unit, rest in _without_unit(words):
        weighs = unit in FACTORS["weight"] and unit not in ("to", "t")
        found = _named(["weight"] if weighs and rest == ["w"] else rest)
        if not (found and found.field in MEASURES) or (weighs and found.field in ("count", "sizes")):
            found = _named([*rest, "weight"]) if weighs else None  # "Total KGS", and "Masse" that is not "Maße"
        if unit == "t" and not found and (axle := _named([*rest, "weight"])) and axle.field == "axle_load":
            found = axle
        if found and found.field in MEASURES:
            return Meaning(found.field, found.rank, unit, found.terms)
    return None


def _without_unit(words: list[str]) -> Iterator[tuple[str, list[str]]]:
    for at in reversed(range(len(words))):
        word, is_last = words[at], at == len(words) - 1
        if (_is_physical(word) or word in FACTORS["money"]) and (is_last or word not in ALSO_WORDS):
            yield word, words[:at] + words[at + 1 :]
    if words and words[-1] not in header_terms():  # WeightKg
        for size in (3, 2, 1):
            if len(words[-1]) > size + 3 and _is_physical(words[-1][-size:]) and words[-1][:-size] in header_terms():
                yield words[-1][-size:], [*words[:-1], words[-1][:-size]]


@cache
def _rules() -> list[tuple[frozenset[str], frozenset[str], str, int]]:
    """The terms that must be there, those that may, and the field and rank that they then name."""
    rules = []
    for field, ranks in load("fields").items():
        for rank, listed in enumerate(ranks):
            for rule in listed.split("; "):
                needed, _, optional = rule.rstrip("]").partition("[")
                rules.append((frozenset(needed.split()), frozenset(f"{needed} {optional}".split()), field, rank))
    return rules


def _named(words: list[str]) -> Meaning | None:
    if ["?"] in (pieces := _pieces(words)):
        return None
    choices = [frozenset(" ".join(choice).split()) - {"filler"} for choice in islice(product(*pieces), 64)]
    for terms in choices:
        for needed, allowed, field, rank in _rules():
            if needed <= terms <= allowed:
                # "Nombre" is a count in French and a name in Spanish, and "Carga" a port or the cargo.
                sure = len(pieces) > 1 or len(choices) == 1
                return Meaning(field, rank, terms=terms, sure=sure and terms not in ({"departure"}, {"arrival"}))
    return None


def _pieces(words: list[str]) -> list[list[str]]:
    """For each phrase, word or part of a compound, the terms that it may stand for. "?" stands for an unknown one."""
    known, found, at = header_terms(), [], 0
    while at < len(words):
        size = next((n for n in range(min(5, len(words) - at), 1, -1) if _is_phrase(words[at : at + n])), 1)
        word = "".join(words[at : at + size])
        found += [known[part] for part in parts] if (parts := _compound(word)) else [["?"]]
        at += size
    return found


def _is_phrase(words: list[str]) -> bool:
    """ "V.G.M." is one word, but "de chargement" is not "déchargement"."""
    known, whole = header_terms(), "".join(words)
    apart = len(whole) > len(words) and all(word in known for word in words)
    return whole in header_phrases() or (whole in known and not apart)


@lru_cache(maxsize=4096)
def _compound(word: str) -> tuple[str, ...]:
    """The fewest known words that make it up. A long one may have an ending: Buchung-s-nummer."""
    known = header_terms()
    if word in known:
        return (word,)
    best: tuple[str, ...] = ()
    for size in range(min(len(word), 30), 1, -1):
        head, tail = word[:size], word[size:]
        if head not in known or (size == 2 and head not in _SHORT_WORDS):
            continue
        for rest in (tail[len(end) :] for end in _ENDINGS if tail.startswith(end) and (size > 3 or len(end) < 2)):
            others = _compound(rest) if len(rest) > 2 or rest in _SHORT_WORDS else ()
            if (others or not rest) and (not best or len(others) + 1 < len(best)):
                best = (head, *others)
    return best
