"""`stowline demo`: start the services, and play a directed call and then a voyage through them over HTTP."""

from __future__ import annotations

import argparse
import asyncio
import json
import sys
import tempfile
import threading
import time
from importlib.resources import files
from typing import Any

import httpx

from stowline.cli.demo_call import VOYAGE, DirectedCall
from stowline.cli.demo_scenes import PORTS, Json, scenes
from stowline.cli.serve_settings import OPTIONS, Settings
from stowline.cli.wiring import Services, stop_on_signals
from stowline.domain.base import InputError
from stowline.planner.settings import Settings as PlannerSettings
from stowline.telemetry import logs

PATIENCE_SECONDS = 300.0
MOST_TRAILERS = 220
SPEED = 150
"""How many times faster than life the call is played on a terminal. Elsewhere nothing waits."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=OPTIONS["port"][0], default=0, help="the board's (default: any that is free)")
    parser.add_argument("--budget", type=float, default=4.0, metavar="SECONDS", help="for the first plan (default: 4)")
    parser.add_argument("--trailers", type=int, default=60, metavar="N", help="in the directed call (default: 60)")
    parser.add_argument("--exit", action="store_true", help="end after the summary, on a terminal too")


def run(args: argparse.Namespace) -> int:
    if not 0 < args.budget <= 60:
        raise InputError(f"--budget is {args.budget:g}; give more than 0 seconds, and at most 60.")
    if not 1 <= args.trailers <= MOST_TRAILERS:
        raise InputError(f"--trailers is {args.trailers}; give 1 to {MOST_TRAILERS}, which fill the ship.")
    logs.configure("ERROR", "text")
    stays = sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty() and not args.exit
    with tempfile.TemporaryDirectory(prefix="stowline-demo-") as folder:
        planner = PlannerSettings(first_budget=args.budget, improve_budget=args.budget / 4)
        settings = Settings(port=args.port, database=f"sqlite:///{folder}/demo.db", planner=planner)
        return asyncio.run(_show(Services(settings), stays, args.trailers))


async def _show(services: Services, stays: bool, trailers: int) -> int:
    stop, ended = stop_on_signals(), threading.Event()

    async def play() -> bool:
        await services.started.wait()
        try:
            return await asyncio.to_thread(Performance(services.url or "", stays, ended).play, trailers)
        finally:
            stop.set()

    playing = asyncio.create_task(play())
    stopping = asyncio.create_task(stop.wait())
    stopping.add_done_callback(lambda _: ended.set())
    await services.run(stop)
    return 0 if services.started.is_set() and await playing else 1


class Interrupted(Exception):
    """By a signal, or because the services do not answer."""


class Performance:
    def __init__(self, url: str, stays: bool, ended: threading.Event) -> None:
        self._url = url
        self._stays = stays
        self._ended = ended
        self._http = httpx.Client(base_url=url, trust_env=False, timeout=60)
        self._ship, self._voyage = (_example(name) for name in ("ropax.ship", "ropax-3leg.voyage"))
        self._path = f"/v1/voyages/{self._voyage['id']}"
        self._plans: list[Json] = []

    def play(self, trailers: int) -> bool:
        _say(f"The board is at {self._url}/")
        try:
            with self._http:
                self._direct_a_call(trailers)
                for words, events in scenes(self._ship, self._voyage, self._get):
                    _say(f"\n{words}")
                    self._follow(self._http.post("/v1/events", json=events).raise_for_status().json()["state_version"])
                    self._pause(2.0 if self._stays else 0.0)
                self._sum_up()
        except (Interrupted, httpx.HTTPError) as error:
            _say("\nInterrupted." if self._ended.is_set() else f"\nThe demo cannot go on: {error}")
            return False
        if self._stays:
            _say(f"\nThe board stays up at {self._url}/ for you to try. Ctrl-C ends it.")
            self._ended.wait()
        return True

    def _direct_a_call(self, trailers: int) -> None:
        def wait(seconds: float) -> None:
            self._pause(seconds / SPEED * self._stays)

        call = DirectedCall(self._http, _example("freighter.ship"), trailers, _say, wait)
        _say(f"\nSix tugs are to load {trailers} trailers at Gothenburg, and half are still on the road.")
        _say(f"  Watch them at {self._url}/#/?voyage={VOYAGE}&view=quay")
        self._http.post("/v1/events", json=call.opening()).raise_for_status()
        while (summary := self._http.get(f"/v1/voyages/{VOYAGE}/summary").raise_for_status().json())["planning"]:
            if "failure" in summary:
                raise Interrupted(summary["failure"])
            self._pause(0.1)
        self._pause(5.0 if self._stays else 0.0)
        call.play()

    def _pause(self, seconds: float) -> None:
        if self._ended.wait(seconds):
            raise Interrupted

    def _follow(self, state_version: int) -> None:
        """Print each plan as it comes, until the planner has no more to say of this state."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while time.monotonic() < deadline:
            summary = self._get("/summary")
            for plan in self._get("/plans")[len(self._plans) :]:
                self._plans.append(plan)
                _say(_line(plan))
            if "failure" in summary:
                raise Interrupted(summary["failure"])
            if not summary["planning"] and summary["state_version"] >= state_version:
                return
            self._pause(0.1)
        raise Interrupted(f"no plan came within {PATIENCE_SECONDS:g} s")

    def _sum_up(self) -> None:
        plan, last = self._get("/plan"), self._plans[-1]
        _say(f"\nSummary of {self._voyage['id']}, after {len(self._plans)} plans")
        for leg in plan["legs"]:
            weight = sum(deck["weight"] for deck in leg["decks"])
            figures = f"{len(leg['placements']):>4} units, {weight:>5,.0f} t, GM {leg['stability']['gm']:.2f} m"
            _say(f"  {PORTS[leg['from']] + ' to ' + PORTS[leg['to']]:<18}{figures}")
        carried = f"{last['units']:,} units carried for a revenue of {last['revenue']:,.0f}"
        _say(f"  {carried}; {last['units_left']:,} left ashore.")
        slowest = max(each.get("event_to_plan_seconds", 0.0) for each in self._plans[1:])
        _say(f"  The plan is {last['status']}. Every change had its answer within {slowest:.2f} s.")

    def _get(self, route: str) -> Any:
        return self._http.get(self._path + route).raise_for_status().json()


def _line(plan: Json) -> str:
    after = plan.get("event_to_plan_seconds")
    when = "an improvement" if after is None else f"after {after:.2f} s"
    cargo = f"{plan['units']} units, {plan['units_left']} ashore, {plan['units_moved']} moved"
    return f"  plan {plan['version']:>2}  {plan['status']}, revenue {plan['revenue']:,.0f}, {cargo} ({when})"


def _example(name: str) -> Json:
    return dict(json.loads((files("stowline") / "examples" / f"{name}.json").read_bytes()))


def _say(text: str) -> None:
    print(text, flush=True)
