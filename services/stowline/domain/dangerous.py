"""Dangerous goods in a booking, and the names of their classes."""

from __future__ import annotations

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from stowline.domain.base import Model
from stowline.domain.fields import Id
from stowline.domain.segregation_tables import CLASSES


def division(name: str) -> str:
    """Without an explosive's compatibility group: 1.4S is of division 1.4."""
    return name[:3] if re.fullmatch(r"1\.[1-6][A-HJ-LNS]", name) else name


def divisions(name: str) -> list[str]:
    """Those that a name stands for: class 5 is 5.1 and 5.2."""
    return [known for known in CLASSES if division(name) in (known, known.partition(".")[0])]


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
