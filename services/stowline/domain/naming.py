"""Messages about names that are not known."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from difflib import get_close_matches
from itertools import islice

SHOWN = 12


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    folded = {option.lower(): option for option in islice(known, 2000)}
    return next((folded[match] for match in get_close_matches(name[:100].lower(), folded, 1, cutoff)), None)


def listed(names: Collection[str]) -> str:
    return ", ".join(map(repr, islice(names, SHOWN))) + (", ..." if len(names) > SHOWN else "")


def require_known(item: str, kind: str, name: str, known: Collection[str]) -> None:
    """`item` says who names it, such as "booking 'B1' loads at"."""
    if name not in known:
        guess = f" Did you mean {near!r}?" if (near := nearest(name, known)) else ""
        choice = f"The choice is {listed(known)}" if known else "There is none yet"
        raise ValueError(f"{item} {kind} {name!r}, which does not exist.{guess} {choice}")
