"""Match what a list calls a category or a port with the voyage's own."""

from __future__ import annotations

import re
from collections.abc import Sequence
from difflib import get_close_matches

from stowline.domain.voyage import Booking, Category, Voyage
from stowline.sheets.questions import Unclear
from stowline.sheets.reader.columns import SIZES, Column
from stowline.sheets.reader.section import Row, short
from stowline.sheets.words.ports import is_port, port_keys
from stowline.sheets.words.spelling import fold, key, spellings, words
from stowline.sheets.words.vocabulary import meaning

# Where the voyage has no category of the kind, the plainer kind and the tag that it then needs.
_PLAINER = {"reefer": ("trailer", "reefer"), "electric car": ("car", "electric")}
_SLACK = 0.005
"""Metres, so that a size converted from inches still fits."""
_REMEMBERED = 5_000


def _loose(name: str) -> str:
    return re.sub(r"[\s_.-]", "", fold(name))


def unknown(row: Row, column: Column, kind: str, text: str, names: Sequence[str]) -> Unclear:
    said = f'the voyage has no {kind} "{short(text)}"' if text else f"the {kind} is missing"
    near = get_close_matches(text[:80], names[:200], n=1)
    known = ", ".join(names[:12]) + (", ..." if len(names) > 12 else "")
    cause = f'{said}. Write "{near[0]}" if that is meant' if near else f"{said}. It has: {known}"
    return row.error(column, cause, text or None, names[:200])


class Categories:
    def __init__(self, voyage: Voyage) -> None:
        self.by_id = {category.id: category for category in voyage.categories}
        self._by_size = sorted(voyage.categories, key=lambda c: (c.length * c.width, c.height))
        self._loose: dict[str, list[str]] = {}
        self._kinds: dict[str | None, list[str]] = {}
        for name in self.by_id:
            self._loose.setdefault(_loose(name), []).append(name)
            self._kinds.setdefault(meaning("vehicle", name), []).append(name)
        self._found: dict[str, tuple[list[str], str | None]] = {}

    def named(self, text: str) -> tuple[list[str], str | None]:
        """The categories that it may mean, and a tag that the word adds."""
        if text not in self._found:
            if len(self._found) > _REMEMBERED:
                self._found.clear()
            self._found[text] = self._match(text)
        return self._found[text]

    def _match(self, text: str) -> tuple[list[str], str | None]:
        if text in self.by_id:
            return [text], None
        if found := self._loose.get(_loose(text)) or self._loose.get(_loose(text).removesuffix("s")):
            return found, None
        if not (kind := vehicle_kind(text)):
            return [], None
        if kind in self._kinds or kind not in _PLAINER:
            return self._kinds.get(kind, []), None
        return self._kinds.get(_PLAINER[kind][0], []), _PLAINER[kind][1]

    def smallest(self, sizes: dict[str, float], tags: set[str]) -> Category | None:
        """That holds these sizes. A category's tags would pass to the unit, so it may have none that the unit lacks."""
        for category in self._by_size:
            fits = all(sizes.get(name, 0) <= getattr(category, name) + _SLACK for name in SIZES)
            if fits and tags.issuperset(category.tags):
                return category
        return None


def vehicle_kind(text: str) -> str | None:
    word = key(text)
    stems = (word.removesuffix(ending) for ending in ("", "s", "es", "en", "e", "er", "ar"))
    return next((kind for stem in stems if (kind := meaning("vehicle", stem))), None)


class Calls:
    def __init__(self, voyage: Voyage) -> None:
        self.ids = [call.id for call in voyage.calls]
        self._codes = [key(call.port) for call in voyage.calls]
        self._names = [
            {key(spelt) for name in (call.port, *(call.names or ())) for spelt in spellings(name)} - {""}
            for call in voyage.calls
        ]
        self._listed = [port_keys(call.port) for call in voyage.calls]
        self.choices = list(dict.fromkeys(self.ids + [call.port for call in voyage.calls]))
        self._found: dict[str, tuple[list[int], list[int]]] = {}
        self._pairs: dict[tuple[object, ...], tuple[str, str]] = {}

    def named(self, text: str) -> tuple[list[int], list[int]]:
        """The calls that a cell names by their id, and by their port."""
        if text not in self._found:
            if len(self._found) > _REMEMBERED:
                self._found.clear()
            by_id = [at for at, name in enumerate(self.ids) if name == text]
            by_id = by_id or [at for at, name in enumerate(self.ids) if _loose(name) == _loose(text)]
            self._found[text] = by_id, self._of_port(key(text)) or self._among_words(text)
        return self._found[text]

    def knows(self, text: str) -> bool:
        return any(self.named(text))

    def meant(self, text: str) -> set[int]:
        by_id, by_port = self.named(text)
        return {*by_id, *by_port}

    def _of_port(self, word: str) -> list[int]:
        short_codes = [{code[2:]} if len(code) == 5 else set() for code in self._codes]
        for names in (self._names, self._listed, short_codes):
            if found := [at for at, known in enumerate(names) if word in known]:
                return found
        return []

    def _among_words(self, text: str) -> list[int]:
        """ "Port of Hamburg", "Helsinki (FIHEL)", "Göteborg, Sweden". It must name no other port."""
        said = words(text[:80])
        found, at = set(), 0
        while at < len(said):
            phrases = (("".join(said[at : at + size]), size) for size in (4, 3, 2, 1))
            word, size = next(((w, n) for w, n in phrases if len(w) > 3 and (self._of_port(w) or is_port(w))), ("", 1))
            if word:
                found.add(tuple(self._of_port(word)))
            at += size
        return list(found.pop()) if len(found) == 1 and not {"not", "via"} & set(said) else []

    def of_row(self, row: Row, earlier: Booking | None) -> tuple[str, str]:
        said = [row.cell(column) for field in ("load", "discharge", "route") for column in row.fields.get(field, ())]
        asked = row.section, earlier and (earlier.load, earlier.discharge), *said
        if asked not in self._pairs:
            if len(self._pairs) > _REMEMBERED:
                self._pairs.clear()
            self._pairs[asked] = self._pair(row, earlier)
        return self._pairs[asked]

    def _pair(self, row: Row, earlier: Booking | None) -> tuple[str, str]:
        """A port that is called twice means the one call that lets the cargo load before it is discharged."""
        texts = self._texts(row)
        sides = [self._side(row, field, texts.get(field), earlier) for field in ("load", "discharge")]
        (load_ids, load_ports), (discharge_ids, discharge_ports) = sides
        for loads, discharges in (
            (load_ids or load_ports, discharge_ids or discharge_ports),
            (load_ids + load_ports, discharge_ids + discharge_ports),
        ):
            pairs = {(self.ids[a], self.ids[b]) for a in loads for b in discharges if a < b}
            if len(pairs) == 1:
                return pairs.pop()
            if earlier and (earlier.load, earlier.discharge) in pairs:
                return earlier.load, earlier.discharge
            if pairs:
                raise self._which(row, texts, pairs)
        load, discharge = (
            texts[field][1] if field in texts else getattr(earlier, field, "any call")
            for field in ("load", "discharge")
        )
        cause = f"{discharge} does not come after {load}. The calls are: {', '.join(self.ids)}"
        raise row.error("discharge" if "discharge" in texts else "load", cause)

    def _texts(self, row: Row) -> dict[str, tuple[Column | None, str]]:
        texts: dict[str, tuple[Column | None, str]] = {f: (None, text) for f, text in row.section.ports.items()}
        if route := row.first("route"):
            if not (ends := self.route(route[1])):
                raise row.error(route[0], f'"{short(route[1])}" is not two ports of the voyage. Correct it', route[1])
            texts |= {"load": (route[0], ends[0]), "discharge": (route[0], ends[1])}
        for field in ("load", "discharge"):
            if found := row.all(field):
                texts[field] = column, text = found[0]
                for other, said in found[1:]:
                    meant = [self.meant(text), self.meant(said)]
                    if other.rank == column.rank and all(meant) and not meant[0] & meant[1]:
                        raise row.error(other, f'"{said}" contradicts "{text}" in {column}. Correct one of them')
        return texts

    def route(self, text: str) -> tuple[str, str] | None:
        marks = re.finditer("->|[-/>\u2013\u2014\u2192]| to ", text[:100])
        ends = ((text[: mark.start()].strip(), text[mark.end() :].strip()) for mark in marks)
        return next((pair for pair in ends if all(map(self.knows, pair))), None)

    def _side(
        self, row: Row, field: str, said: tuple[Column | None, str] | None, earlier: Booking | None
    ) -> tuple[list[int], list[int]]:
        if said is None:
            return [self.ids.index(getattr(earlier, field))] if earlier else list(range(len(self.ids))), []
        if said[0] and not self.knows(said[1]):
            raise unknown(row, said[0], "call or port", said[1], self.choices)
        return self.named(said[1])

    def _which(self, row: Row, texts: dict[str, tuple[Column | None, str]], pairs: set[tuple[str, str]]) -> Unclear:
        side = 0 if len({pair[0] for pair in pairs}) > 1 else 1
        field, meant = ("load", "discharge")[side], sorted({pair[side] for pair in pairs}, key=self.ids.index)
        if field in texts:
            column, text = texts[field]
            choice = " or ".join(f'"{name}"' for name in meant)
            return row.error(column, f"{text} is called more than once. Write the call's id: {choice}", text, meant)
        if field in row.fields:
            return unknown(row, row.fields[field][0], "call or port", "", self.choices)
        return row.lacks(field)
