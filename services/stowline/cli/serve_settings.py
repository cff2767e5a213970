"""The settings of `stowline serve`. A flag outranks its STOWLINE_ variable."""

from __future__ import annotations

import argparse
import ipaddress
import math
import os
import re
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from stowline.domain.base import InputError
from stowline.planner.settings import Settings as PlannerSettings
from stowline.telemetry import logs

SERVICES = ("voyages", "planner", "board")
DEFAULT_PORT = 8000
DAY = 86_400


@dataclass(frozen=True)
class Settings:
    services: tuple[str, ...] = SERVICES
    host: str = "127.0.0.1"
    port: int | None = None
    database: str = field(default="sqlite:///stowline.db", repr=False)
    kafka: str | None = None
    read_tokens: tuple[str, ...] = field(default=(), repr=False)
    write_tokens: tuple[str, ...] = field(default=(), repr=False)
    no_auth: bool = False
    allowed_hosts: tuple[str, ...] = ()
    keep_plans: float = 7.0
    keep_events: float = 30.0
    keep_records: float = 1827.0
    max_waiting: int = 100_000
    board_workers: int = 2
    log_level: str = "INFO"
    log_format: str | None = None
    planner: PlannerSettings = field(default_factory=PlannerSettings)

    @property
    def is_local(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host == "localhost"


def _number(kind: type, least: float, most: float = 1e9) -> Callable[[str], Any]:
    def read(text: str) -> Any:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not least <= value <= most:
            raise ValueError(f"give a {'whole ' * (kind is int)}number from {least:g} to {most:,.0f}")
        return value

    return read


def _names(text: str) -> tuple[str, ...]:
    return tuple(name.strip().lower() for name in text.split(",") if name.strip())


def _yes(text: str) -> bool:
    if text.lower() not in ("1", "true", "yes", "0", "false", "no"):
        raise ValueError("give true or false")
    return text.lower() in ("1", "true", "yes")


OPTIONS: dict[str, tuple[Callable[[str], Any], str, str]] = {
    "host": (str, "ADDRESS", "where to listen"),
    "port": (_number(int, 0, 65535), "PORT", f"{DEFAULT_PORT} with the board, else none; 0 takes any that is free"),
    "database": (str, "URL", "sqlite:///FILE or postgresql://..."),
    "kafka": (str, "HOST:PORT", "the brokers; without them, events come by HTTP alone"),
    "allowed_hosts": (_names, "NAMES", "host names to answer to without tokens, besides localhost and IP addresses"),
    "no_auth": (_yes, "", "listen on another address without tokens"),
    "workers": (_number(int, 1, 64), "N", "solver processes"),
    "board_workers": (_number(int, 0, 2), "N", "processes for prints, lists and uploads; with 0, these slow events"),
    "first_budget": (_number(float, 0.01, DAY), "SECONDS", "how long a new voyage's plan improves, moves being free"),
    "improve_budget": (_number(float, 0, DAY), "SECONDS", "how long to look for an improvement after a change"),
    "move_price": (_number(float, 0), "MONEY", "what an improvement must earn for each unit that it moves"),
    "solve_timeout": (_number(float, 0.1, DAY), "SECONDS", "how long a solve may run past its budget"),
    "worker_memory": (_number(int, 1), "MIB", "a worker that uses more is killed"),
    "keep_plans": (_number(float, 0), "DAYS", "how long a plan is kept once there is a newer one"),
    "keep_events": (_number(float, 0), "DAYS", "how long event ids, waiting events, rejections and history are kept"),
    "keep_records": (_number(float, 0), "DAYS", "how long the record of a departure is kept"),
    "max_waiting": (_number(int, 0), "N", "how many events may wait at once"),
    "log_level": (str, "LEVEL", "DEBUG, INFO, WARNING or ERROR"),
    "log_format": (str, "FORMAT", "json, or text, which a terminal gets by default"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("services", nargs="*", metavar="SERVICE", help=f"any of {', '.join(SERVICES)} (default: all)")
    for name, (_, metavar, meaning) in OPTIONS.items():
        default = getattr(Settings, name, getattr(PlannerSettings, name, None))
        form: dict[str, Any] = {"metavar": metavar} if metavar else {"action": "store_const", "const": "true"}
        parser.add_argument(_flag(name), help=meaning + (f" (default: {default})" if default else ""), **form)
    parser.epilog = (
        "Each flag is also a variable: STOWLINE_FIRST_BUDGET for --first-budget. Tokens come only from "
        "STOWLINE_READ_TOKEN and STOWLINE_WRITE_TOKEN, or from the files that those names with _FILE give."
    )


def read_settings(args: argparse.Namespace) -> Settings:
    given = {name: value for name in OPTIONS if (value := _option(args, name)) is not None}
    planner = {name: given.pop(name) for name in list(given) if hasattr(PlannerSettings, name)}
    given.setdefault("log_format", "text" if sys.stderr.isatty() else "json")
    services = tuple(args.services) or _names(os.environ.get("STOWLINE_SERVICES", "")) or SERVICES
    if unknown := [name for name in services if name not in SERVICES]:
        raise InputError(f"there is no service {unknown[0]!r}. Choose from {', '.join(SERVICES)}.")
    given |= {"read_tokens": _tokens("STOWLINE_READ_TOKEN"), "write_tokens": _tokens("STOWLINE_WRITE_TOKEN")}
    settings = Settings(services, planner=PlannerSettings(**planner), **given)
    _require_guarded(settings)
    return settings


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _option(args: argparse.Namespace, name: str) -> Any:
    variable, flagged = f"STOWLINE_{name.upper()}", getattr(args, name)
    text = flagged or _variable(variable)
    # Kubernetes gives each Service a variable, and one named stowline would set STOWLINE_PORT to tcp://...
    if not text or (name == "port" and text.startswith("tcp://")):
        return None
    try:
        return OPTIONS[name][0](text)
    except ValueError as error:
        raise InputError(f"{_flag(name) if flagged else variable} is {text!r}; {error}.") from None


def _variable(name: str) -> str:
    file = os.environ.get(f"{name}_FILE")
    try:
        return (Path(file).read_text(encoding="utf-8-sig") if file else os.environ.get(name, "")).strip()
    except (OSError, UnicodeDecodeError):
        raise InputError(f"{name}_FILE is {file!r}; give a text file that this user can read.") from None


def _tokens(variable: str) -> tuple[str, ...]:
    tokens = tuple(filter(None, re.split(r"[,\s]+", _variable(variable))))
    for token in tokens:
        logs.hide(token)
        if not (token.isascii() and token.isprintable()):
            raise InputError(f"{variable} has a character that a header cannot carry. Use letters, digits and dashes.")
    return tokens


def _require_guarded(settings: Settings) -> None:
    if "board" not in settings.services:
        return
    if set(settings.read_tokens) & set(settings.write_tokens):
        raise InputError("STOWLINE_READ_TOKEN and STOWLINE_WRITE_TOKEN are the same. Give each its own.")
    if not (settings.is_local or settings.no_auth or (settings.read_tokens and settings.write_tokens)):
        raise InputError(
            f"on {settings.host}, others can reach the service. Set the tokens STOWLINE_READ_TOKEN and "
            "STOWLINE_WRITE_TOKEN, or give --no-auth to let anyone read and write."
        )
