"""The columns of each of a ship's tables, and which pasted column is which."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import Literal

from stowline.board.pasted_headings import Heading
from stowline.domain import input_limits as most
from stowline.domain.base import InputError
from stowline.sheets.units import Measure

Table = Literal["hydrostatics", "tanks", "gm_curve", "frames", "lashing", "lightship", "buoyancy", "limits"]


@dataclass(frozen=True)
class Column:
    field: str
    title: str
    spellings: str
    """A pattern for its heading, in small letters and without its unit."""
    measure: Measure | None = "length"
    """None for text."""
    likely: tuple[float, float] = (0, most.COORDINATE)
    """The size of its figures, in metres and tonnes. It tells 4.125 from 4125, and refuses nothing."""
    axis: Literal["x", "y"] | None = None
    """Of a place on the ship."""
    is_optional: bool = False


def _along(field: str, title: str, spellings: str) -> Column:
    return Column(field, title, spellings, axis="x")


_DRAUGHT = Column("draught", "Draught", r"(mean |moulded )?(draught|draft).*|t|d", likely=(0.1, 40))
_BLOCK = [
    _along("aft", "Aft end", r"(x )?(aft|from|start).*"),
    _along("fore", "Fore end", r"(x )?(for|fwd|to\b|end).*"),
]
_X = _along("x", "x", r"x.*|position|distance.*")
_BLOCK_TONNES, _MOMENT = (0, 50_000), (10, 1e7)
COLUMNS: dict[Table, list[Column]] = {
    "hydrostatics": [
        _DRAUGHT,
        Column("displacement", "Displacement", r"disp.*|δ", "weight", (50, 200_000)),
        Column("km", "KM", r"kmt?|tkm", likely=(0.5, 500)),
        _along("lcb", "LCB", r"lcb.*"),
        _along("lcf", "LCF", r"lcf.*"),
        Column("mct", "MCT", r"mct.*|mtc.*", "weight", (0.1, 5000)),
    ],
    "tanks": [
        Column("id", "Tank", r"tank( name)?|name|id|compartment", None),
        Column("use", "Contents", r"contents?|use|type|kind", None),
        Column("capacity", "Capacity", r"capacity|weight|mass|tonnes", "weight", (0.05, 10_000)),
        _along("lcg", "LCG", r"lcg.*"),
        Column("tcg", "TCG", r"tcg.*", axis="y", is_optional=True),
        Column("vcg", "VCG", r"vcg.*|kg"),
        Column(
            "free_surface_moment", "Free surface moment", r"(max )?(fsm|free surf).*", "weight", (0, 1e5), None, True
        ),
        Column("length", "Length", r"length", is_optional=True),
    ],
    "gm_curve": [_DRAUGHT, Column("min_gm", "Least GM", r".*\bgm\b.*", likely=(0.05, 50))],
    "frames": [Column("number", "Frame", r"frame.*|fr|no|number", "count"), _X],
    "lashing": [
        Column(
            "up_to",
            "Up to",
            r"up to.*|(max(imum)? |unit |vehicle |gross )*(weight|mass).*|tonnes",
            "weight",
            (0.1, 1000),
        ),
        Column("lashings", "Lashings", r".*(lashing|chain|strap).*|number|no", "count"),
    ],
    "lightship": [*_BLOCK, Column("weight", "Weight", r"weight|mass|tonnes", "weight", _BLOCK_TONNES)],
    "buoyancy": [*_BLOCK, _DRAUGHT, Column("tonnes", "Buoyancy", r"buoyancy|tonnes|disp.*", "weight", _BLOCK_TONNES)],
    "limits": [
        _X,
        Column("shear", "Shear", r".*(shear|\bsf\b).*", "weight", (10, 50_000)),
        Column("hogging", "Hogging", r".*hog.*", "weight", _MOMENT),
        Column("sagging", "Sagging", r".*sag.*", "weight", _MOMENT),
    ],
}
Places = dict[Column, list[int]]
"""Where each column is. One that is given for both kinds of water is there twice, sea water first."""


def by_heading(columns: list[Column], headings: list[Heading]) -> Places:
    places = {}
    for column in columns:
        found = [index for index, heading in enumerate(headings) if re.fullmatch(column.spellings, heading.name)]
        if not found and column.field in ("displacement", "capacity"):  # Headed only by its water.
            found = [index for index, heading in enumerate(headings) if heading.water and not heading.name]
        found = [index for index in found if not headings[index].is_volume] or found
        found.sort(key=lambda index: headings[index].water == "fresh")
        is_for_both = [headings[index].water == "fresh" for index in found] == [False, True]
        if len(found) > 1 and not is_for_both:
            first, second = (headings[index].text for index in found[:2])
            raise InputError(f'Both "{first}" and "{second}" could be the {column.title}. Copy only one of them.')
        if found:
            places[column] = found
        elif not column.is_optional:
            raise InputError(f"No column is headed {column.title}. The table needs {_titles(columns)}.")
    return places


def in_order(columns: list[Column], cells: list[str]) -> Places:
    if columns[-1].is_optional and len(cells) == len(columns) - 1:
        columns = columns[:-1]
    if len(cells) != len(columns):
        raise InputError(
            f"The first row has {len(cells)} cells and there are no headings. Copy the headings too, or give "
            f"{_titles(columns)} in this order."
        )
    return {column: [index] for index, column in enumerate(columns)}


def _titles(columns: list[Column]) -> str:
    return ", ".join(column.title for column in columns)
