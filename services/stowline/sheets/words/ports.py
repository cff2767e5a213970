"""The names of ports."""

from __future__ import annotations

from difflib import get_close_matches
from functools import cache
from importlib.resources import files

from stowline.sheets.words.spelling import key, spellings


@cache
def port_names() -> dict[str, tuple[str, ...]]:
    """By UN/LOCODE, a port's usual name and then its other spellings."""
    lines = files(__package__).joinpath("ports.txt").read_text(encoding="utf-8").splitlines()
    return {line[:5]: tuple(line[6:].split("; ")) for line in lines if not line.startswith("#")}


def port_name(code: str) -> str | None:
    return next(iter(port_names().get(key(code).upper(), ())), None)


def port_keys(code: str) -> set[str]:
    """The key of each spelling of a port's name."""
    return {key(spelt) for name in port_names().get(key(code).upper(), ()) for spelt in spellings(name)}


@cache
def _codes() -> dict[str, str]:
    return {name: code for code in port_names() for name in sorted({key(code)} | port_keys(code))}


def is_port(text: str) -> bool:
    return key(text) in _codes()


def find_ports(text: str, limit: int = 10) -> list[tuple[str, str]]:
    """The code and usual name of each port that someone who types this may mean, the likeliest first."""
    typed, codes = key(text[:100]), _codes()
    if not typed:
        return []
    holding = sorted((name for name in codes if typed in name), key=lambda name: (name.find(typed), len(name)))
    found = dict.fromkeys(codes[name] for name in holding or get_close_matches(typed, codes, limit, cutoff=0.75))
    return [(code, port_names()[code][0]) for code in found][:limit]
