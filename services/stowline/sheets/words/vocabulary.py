"""Look words up in the files beside this one."""

from __future__ import annotations

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from stowline.sheets.words.ports import is_port
from stowline.sheets.words.spelling import key, plain, spellings, words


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
def header_phrases() -> frozenset[str]:
    """The keys of those that are written as several words."""
    listed = (word for language in load("headers").values() for each in language.values() for word in each.split(","))
    return frozenset(key(spelt) for word in listed if len(words(word)) > 1 for spelt in spellings(word))


@cache
def header_words(language: str) -> frozenset[str]:
    return frozenset(word for listed in load("headers")[language].values() for word in _keys(listed))


def letters_in(language: str) -> dict[str, str]:
    """By a letter's key, "yes" or "no"."""
    return {key(letter): said[3:] for said, letter in load("values")["letter"].items() if said[:2] == language}


@cache
def meanings(topic: str) -> dict[str, str]:
    """By a word's key, what it means in a cell."""
    return {word: meaning for meaning, listed in load("values")[topic].items() for word in _keys(listed)}


def meaning(topic: str, text: str) -> str | None:
    return meanings(topic).get(key(text))


@cache
def phrases(topic: str) -> str:
    """A pattern for the topic's words, as they are written."""
    listed = (word.strip() for each in load("values")[topic].values() for word in each.split(","))
    return "|".join(re.escape(spelt) for word in listed for spelt in sorted({*spellings(word), plain(word)}))


def is_known(word: str) -> bool:
    return word in header_terms() or is_port(word) or any(word in meanings(topic) for topic in load("values"))
