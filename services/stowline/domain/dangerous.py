"""Dangerous goods in a booking, and the names of their classes."""

from __future__ import annotations

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from stowline.domain.base import Model
from stowline.domain.fields import Flag, Id, NotNegative, Number, Text
from stowline.domain.segregation_tables import CLASSES


def division(name: str) -> str:
    """Without an explosive's compatibility group: 1.4S is of division 1.4."""
    return name[:3] if re.fullmatch(r"1\.[1-6][A-HJ-LNS]", name) else name


def divisions(name: str) -> list[str]:
    """Those that a name stands for: class 5 is 5.1 and 5.2."""
    meant = division(name)
    return [known for known in CLASSES if meant in (known, known.partition(".")[0])]


def un_digits(given: str) -> str | None:
    """A UN number's four digits, however it was written. None if it is no UN number."""
    found = re.fullmatch(r"(?:UN)?[\s.-]*([0-9]{1,4})", given.upper().strip())
    return found[1].zfill(4) if found else None


def _known(name: str) -> str:
    if not divisions(name):
        raise ValueError(f"{name!r} is not a class of dangerous goods. The classes are {', '.join(CLASSES)}")
    return name


def _exact(name: str) -> str:
    if len(choice := divisions(name)) > 1:
        raise ValueError(f"class {name} has divisions, which are segregated differently. Give {' or '.join(choice)}")
    return name


ClassName = Annotated[Id, AfterValidator(_known)]
Classes = Annotated[list[ClassName], Field(max_length=2 * len(CLASSES))]


class DangerousGoods(Model):
    class_: Annotated[ClassName, AfterValidator(_exact)] = Field(alias="class")
    un_number: Id | None = None
    subsidiary: Classes = []
    stowage: Literal["either", "on_deck", "under_deck"] = "either"
    stowage_category: Literal["A", "B", "C", "D", "E"] | None = None
    """From the substance's entry in the dangerous goods list. It says on which decks and ships it may go."""
    name: Annotated[Text, Field(min_length=1)] | None = None
    """Its proper shipping name. The manifest repeats this and the fields below."""
    packing_group: Literal["I", "II", "III"] | None = None
    packages: Text | None = None
    """Their number and kind: "40 drums"."""
    net_kg: NotNegative | None = None
    flashpoint: Annotated[Number, Field(ge=-273, le=1000)] | None = None
    """Degrees Celsius."""
    marine_pollutant: Flag | None = None
    ems: Text | None = None
    """Its emergency schedules, for fire and for spillage: "F-E, S-E"."""
