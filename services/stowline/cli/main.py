"""Find the subcommand and run it. Each is a module here with `add_arguments(parser)` and `run(args) -> int`."""

from __future__ import annotations

import argparse
import gc
import io
import os
import sys
import time
from importlib import import_module

COMMANDS = {
    "plan": "plan a voyage from files",
    "check": "list every fault of a plan",
    "lists": "print each call's discharge and load lists",
    "quote": "say whether a booking still fits, and at what fare it pays",
    "manifest": "print the dangerous goods manifest",
    "weights": "write a leg's weights and centres as CSV, for the loading computer",
    "draw": "draw a ship or a plan as SVG or PDF",
    "send": "send a ship, a voyage or a cargo list as events",
    "serve": "run the services",
    "demo": "play a three-leg voyage through the services",
    "generate": "write a random cargo list",
    "study": "repeat the paper's studies of fire rules and solving time",
}
BAD_INPUT = 2
INTERRUPTED = 130
PIPE_CLOSED = 141


def main(argv: list[str] | None = None) -> int:
    started = time.monotonic()
    words = sys.argv[1:] if argv is None else argv
    # The search has its own threads; a BLAS pool would only slow the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    # A large plan is a million small objects, which the collector would go through again and again.
    gc.set_threshold(50_000)
    # A name that the console's encoding lacks must not cost the user the result.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    parser = argparse.ArgumentParser(prog="stowline", description="Stowage planning for Ro-Ro ships.")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Importing every command would take seconds of a plan's time limit.
        if words[:1] == [name]:
            module = import_module(f"stowline.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run, started=started)
    args = parser.parse_args(words)
    from stowline.domain.base import InputError

    try:
        status = int(args.run(args))
        sys.stdout.flush()
        return status
    except InputError as error:
        print(f"stowline {args.command}: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        # The reader has had enough, as `head` does. Python would fail again when it flushes at the end.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
