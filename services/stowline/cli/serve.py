"""`stowline serve`: run the services until a signal ends them."""

from __future__ import annotations

import argparse
import asyncio
import atexit
import gc
import logging

from stowline.cli.serve_settings import add_arguments, read_settings
from stowline.telemetry import logs

__all__ = ["add_arguments", "run"]


def run(args: argparse.Namespace) -> int:
    settings = read_settings(args)
    logs.configure(settings.log_level, settings.log_format or "json")
    from stowline.cli.wiring import Services, stop_on_signals

    async def serve() -> None:
        await Services(settings).run(stop_on_signals())

    asyncio.run(serve())
    # This comes after the last thread has ended, and never if the process has had to cut its stop short.
    atexit.register(logging.getLogger(__name__).info, "stopped")
    # Taking the interpreter apart costs seconds on a busy machine, out of the ten that a stop may take.
    gc.freeze()
    return 0
