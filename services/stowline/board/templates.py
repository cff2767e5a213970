"""A ship to start from, made from a few main dimensions. Her weights and tables are estimates by rules of thumb."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

from shapely import Polygon

from stowline.domain.ship import GRAVITY, SEA_WATER, Ship

Json = dict[str, Any]
Kind = Literal["ferry", "double-ender", "freighter", "carrier"]
SHELL = 0.7
"""Metres from the ship's side to the floor that cargo can use."""
RAMP_RUN = 7
"""Metres of ramp for each metre of rise."""
LOADED_GM = 1.2
BALLAST = (
    ("fore peak", 0.94, 0.0),
    ("aft peak", 0.05, 0.0),
    ("port heeling", 0.5, 0.42),
    ("starboard heeling", 0.5, -0.42),
)
"""Each tank's place, as shares of the length and the beam."""


@dataclass(frozen=True)
class DeckType:
    clear_height: float
    max_pressure: float
    load: float
    """t/m² over the whole of a full deck."""
    ramp_width: float
    structure: float
    """Metres from its deck head to the next floor."""


CARS, FREIGHT, MAIN = (
    DeckType(2.3, 0.35, 0.16, 3.6, 0.4),
    DeckType(4.8, 1.5, 0.6, 4.4, 0.8),
    DeckType(5.2, 3, 0.8, 4.4, 0.8),
)


@dataclass(frozen=True)
class ShipType:
    block: float
    """The block coefficient at the deepest draught."""
    holds: float
    """The share of her decks that lie below the main deck."""
    others: DeckType
    has_weather_deck: bool = False
    is_double_ended: bool = False
    """She has a door at each end, and a ramp at each end of every other deck."""


TYPES: dict[Kind, ShipType] = {
    "ferry": ShipType(0.58, 0.34, CARS),
    "double-ender": ShipType(0.55, 0.5, CARS, is_double_ended=True),
    "freighter": ShipType(0.64, 0.26, FREIGHT, has_weather_deck=True),
    "carrier": ShipType(0.62, 0.34, CARS),
}


@dataclass(frozen=True)
class Template:
    kind: Kind
    length: float
    beam: float
    draught: float
    decks: int

    def ship(self) -> Ship:
        decks = self._decks()
        main = self._main
        stern = {"deck": decks[main]["id"], "x": 0, "y": 0, "facing": "fore"}
        width = round(max(0.65 * self.beam, 4.4), 1)
        ramps = [{"id": "stern", "width": width, "clear_height": MAIN.clear_height, "to": stern}]
        if is_double_ended := TYPES[self.kind].is_double_ended:
            ramps.append(ramps[0] | {"id": "bow", "to": stern | {"x": round(self.length), "facing": "aft"}})
        for side, onward in ((1, decks[main:]), (-1, decks[main::-1])):
            for step, (near, far) in enumerate(pairwise(onward)):
                ends = ("aft", "fore") if is_double_ended else (None,)
                ramps += [self._ramp(near, far, side, step, end) for end in ends]
        estimated = {"estimated_figures": True}
        parts = {
            "id": self.kind,
            "passenger_ship": self.kind in ("ferry", "double-ender"),
            "decks": decks,
            "ramps": ramps,
            "meta": estimated,
        }
        return Ship.model_validate(parts | self._weights(decks))

    @property
    def _main(self) -> int:
        return math.floor(TYPES[self.kind].holds * self.decks)

    def _decks(self) -> list[Json]:
        kind, decks = TYPES[self.kind], []
        elevation = 1.8
        for index in range(self.decks):
            deck = MAIN if index == self._main else kind.others
            elevation = max(elevation, self.draught + 1.5) if deck is MAIN else elevation
            outline = self._outline(is_hold=index < self._main)
            decks.append(
                {
                    "id": str(index + 1),
                    "outline": outline,
                    "elevation": round(elevation, 1),
                    "clear_height": deck.clear_height,
                    "max_pressure": deck.max_pressure,
                    "max_weight": round(deck.load * Polygon(outline).area, -1),
                    "weather": kind.has_weather_deck and self._main < index == self.decks - 1,
                    "areas": [],
                }
            )
            elevation += deck.clear_height + deck.structure
        return decks

    def _outline(self, is_hold: bool) -> list[tuple[float, float]]:
        half = (self.beam / 2 - SHELL) * (0.8 if is_hold else 1)
        aft, shoulder, fore = (0.16, 0.72, 0.84) if is_hold else (0, 0.8, 0.94)
        side = [(aft, half), (shoulder, half), (fore, 0.4 * half)]
        if TYPES[self.kind].is_double_ended:
            side = [(aft, half), (1 - aft, half)]
        port = [(round(x * self.length), round(y, 1)) for x, y in side]
        return [*((x, -y) for x, y in port), *reversed(port)]

    def _ramp(self, near: Json, far: Json, side: int, step: int, end: str | None) -> Json:
        """Away from the main deck, the ramps run forward on one side and aft on the other. It adds its obstacles.

        A double-ender's ramp runs inward from its `end` of the ship.
        """
        width, turn = TYPES[self.kind].others.ramp_width, -1 if step % 2 else 1
        edge = min(max(y for _, y in deck["outline"]) for deck in (near, far))
        y = round(side * turn * (edge - width / 2), 2)
        run = round(min(RAMP_RUN * abs(far["elevation"] - near["elevation"]), (0.18 if end else 0.25) * self.length))
        aft = round((0.16 + 0.1 * (side < 0 < step) if end else 0.3) * self.length)
        if end:
            aft, turn = (aft, 1) if end == "aft" else (round(self.length) - aft - run, -1)
        fore = aft + run
        ends = [{"x": aft, "y": y, "facing": "aft"}, {"x": fore, "y": y, "facing": "fore"}][::turn]
        name = f"{near['id']}-{far['id']}" + (f" {end}" if end else "")
        low, high = round(y - width / 2, 2), round(y + width / 2, 2)
        floor = [(aft, low), (fore, low), (fore, high), (aft, high)]
        is_under_a_hatch = side < 0 and not step
        for deck in [far] if is_under_a_hatch else [near, far]:
            deck["areas"].append({"id": f"ramp {name}", "kind": "obstacle", "outline": floor})
        return {
            "id": name,
            "width": width,
            "from": ends[0] | {"deck": near["id"]},
            "to": ends[1] | {"deck": far["id"]},
            "sweeps": {"deck": near["id"], "outline": floor} if is_under_a_hatch else None,
        }

    def _hydrostatics(self, draught: float) -> Json:
        """A hull whose volume grows as a power of her draught, with the usual approximations of BM and MCT."""
        length, beam, block = self.length, self.beam, TYPES[self.kind].block
        power = (1 + 2 * block) / 3 / block
        volume = block * length * beam * self.draught * (draught / self.draught) ** power
        waterplane = power * volume / (length * beam * draught)
        return {
            "displacement": round(SEA_WATER * volume),
            "draught": round(draught, 2),
            "km": round(draught * power / (1 + power) + waterplane**2 * length * beam**3 / 11.7 / volume, 2),
            "lcb": round(0.47 * length, 1),
            "lcf": round(0.45 * length, 1),
            "mct": round(SEA_WATER * 0.075 * waterplane**2 * beam * length**2 / 100, 1),
        }

    def _weights(self, decks: list[Json]) -> Json:
        """The lightship's VCG is the one that leaves her LOADED_GM with every deck evenly laden."""
        length, beam = self.length, self.beam
        table = [self._hydrostatics(self.draught * share / 100) for share in range(50, 116, 5)]
        deepest = self._hydrostatics(self.draught)
        whole, km = deepest["displacement"], deepest["km"]
        on_decks = sum(deck["max_weight"] for deck in decks)
        cargo, light = round(min(on_decks, 0.38 * whole), -1), round(0.55 * whole, -1)
        cargo_vcg = sum(deck["max_weight"] * (deck["elevation"] + 1.5) for deck in decks) / on_decks
        vcg = min(max(((km - LOADED_GM) * (light + cargo) - cargo * cargo_vcg) / light, 0.4 * km), km - LOADED_GM)
        radius = round(0.38 * beam, 1)
        period = math.floor(2 * math.pi * radius / math.sqrt(GRAVITY * (km - vcg + 2)))
        top = {"lcg": round(0.5 * length), "vcg": round(decks[-1]["elevation"] + 7)}

        def tank(name: str, share: float, x: float, y: float) -> Json:
            place = {"lcg": round(x * length), "tcg": round(y * beam, 1), "vcg": round(0.4 * self.draught, 1)}
            return {
                "id": name,
                "capacity": round(share * whole),
                "free_surface_moment": round(share * whole / 2),
            } | place

        return {
            "max_cargo_weight": cargo,
            "lightship": {"weight": light, "lcg": deepest["lcb"], "vcg": round(vcg, 2)},
            "stability": {
                "max_roll_moment": round(0.02 * whole * 0.42 * beam, -1),
                "max_trim_moment": round(0.02 * whole * 0.9 * length, -1),
                "km": km,
                "roll_radius": radius,
                "min_roll_period": min(period, 12),
            },
            "hydrostatics": table,
            "perpendiculars": {"aft": 0, "fore": length},
            "tanks": [
                tank("fuel", 0.04, 0.4, 0),
                tank("fresh water", 0.01, 0.6, 0) | {"contents": "water"},
                *(tank(name, 0.02, x, y) | {"ballast": True} for name, x, y in BALLAST),
            ],
            "stores": top,
            "passengers": top,
        }
