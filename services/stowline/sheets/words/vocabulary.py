"""Look words up in the files beside this one."""

from __future__ import annotations

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from stowline.sheets.words.ports import is_port
from stowline.sheets.words.spelling import key, spellings


@cache
def load(name: str) -> dict[str, Any]:
    return tomllib.loads(files(__package__).joinpath(f"{name}.toml").read_text(encoding="utf-8"))


def _keys(listed: str) -> list[str]:
    return [key(spelt) for word in listed.split(",") for spelt in sorted(spellings(word))]


@cache
def header_terms() -> dict[str, list[str]]:
    """By a word's key, the terms that it may stand for."""
    found: dict[str, list[str]] = {}
    for language in load("headers").values():
        for term, listed in language.items():
            for word in _keys(listed):
                if term not in found.setdefault(word, []):
                    found[word].append(term)
    return found


@cache
def english_terms() -> frozenset[str]:
    return frozenset(word for listed in load("headers")["en"].values() for word in _keys(listed))


@cache
def meanings(topic: str) -> dict[str, str]:
    """By a word's key, what it means in a cell."""
    return {word: meaning for meaning, listed in load("values")[topic].items() for word in _keys(listed)}


def meaning(topic: str, text: str) -> str | None:
    return meanings(topic).get(key(text))


def is_known(word: str) -> bool:
    return word in header_terms() or is_port(word) or any(word in meanings(topic) for topic in load("values"))
