"""Random cargo lists, drawn as in section 4.1 of the paper: categories turn up at each port by chance."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass
from statistics import fmean
from typing import Any, Literal, NamedTuple

from shapely import Polygon

from stowline.domain import input_limits
from stowline.domain.base import InputError
from stowline.domain.plan import MovedBy
from stowline.domain.reading import parse
from stowline.domain.ship import Ship
from stowline.domain.voyage import FireRules, Voyage
from stowline.stowage.problem import CEU

PORTS = ("GRPIR", "GRJSY", "GRJMK", "GRJNX", "GRJTR", "GRHER", "GRRHO", "GRKGS")
SIDE, END = 0.25, 0.15
"""Metres of clearance round every generated unit, at each side and at each end."""
PER_PORT = 5
"""The most categories that turn up at one port, as in the paper."""
DEAREST = 0.7
"""A fare grows with the number of legs to this power."""


class VehicleType(NamedTuple):
    """`passenger` and `freight` are, on each kind of route, its chance of turning up and the most units that do."""

    id: str
    length: float
    width: float
    height: float
    weight: float
    revenue: float
    passenger: tuple[float, int]
    freight: tuple[float, int]
    tags: tuple[str, ...] = ()

    @property
    def area(self) -> float:
        return (self.length + 2 * END) * (self.width + 2 * SIDE)


# Typical sizes. The fares and the chances are made up, as the paper's chances are.
VEHICLES = (
    VehicleType("motorcycle", 2.2, 0.8, 1.3, 0.25, 28, (0.3, 40), (0.02, 10)),
    VehicleType("small car", 3.9, 1.7, 1.5, 1.1, 72, (0.7, 200), (0.1, 60)),
    VehicleType("car", 4.6, 1.8, 1.5, 1.5, 90, (0.9, 250), (0.4, 80)),
    VehicleType("electric car", 4.7, 1.85, 1.6, 2.0, 96, (0.5, 60), (0.1, 30), ("electric",)),
    VehicleType("suv", 4.9, 1.95, 1.85, 2.2, 112, (0.6, 120), (0.1, 40)),
    VehicleType("van", 5.9, 2.05, 2.6, 3.2, 165, (0.5, 50), (0.4, 40)),
    VehicleType("minibus", 6.9, 2.05, 2.7, 4.2, 215, (0.2, 15), (0.05, 10)),
    VehicleType("camper", 7.2, 2.3, 3.1, 3.5, 230, (0.3, 25), (0.05, 10)),
    VehicleType("excavator", 8.5, 3.0, 3.2, 24, 700, (0.1, 6), (0.2, 10)),
    VehicleType("rigid truck", 9.5, 2.5, 3.7, 16, 450, (0.3, 20), (0.5, 40)),
    VehicleType("car with caravan", 11.5, 2.3, 2.6, 3.4, 290, (0.2, 15), (0.02, 5)),
    VehicleType("coach", 12.2, 2.55, 3.6, 17, 540, (0.2, 10), (0.05, 5)),
    VehicleType("trailer", 13.6, 2.55, 4.0, 27, 640, (0.5, 30), (0.95, 200)),
    VehicleType("reefer", 13.6, 2.6, 4.0, 30, 790, (0.4, 15), (0.6, 40), ("reefer",)),
    VehicleType("artic", 16.5, 2.55, 4.0, 36, 800, (0.2, 15), (0.6, 60)),
)
TOWED, TRUCKS = {"trailer", "reefer"}, {"rigid truck", "artic"}
"""On a freight route only the trucks come with their drivers."""


@dataclass(frozen=True, slots=True)
class Recipe:
    legs: int = 2
    route: Literal["passenger", "freight"] = "passenger"
    demand: float = 1.3
    """The floor that is booked on the fullest leg, as a multiple of the ship's."""
    contracted: float = 0.1
    """The share of the ship's floor that is sold under contract."""
    categories: int | None = None
    """Exactly this many turn up in the voyage."""
    mean_ceu: float | None = None
    """The categories are scaled until their slots have this mean size."""
    bookings: int | None = None
    """This many bookings of one unit, each with its own length, weight and fare, whatever the demand."""

    def __post_init__(self) -> None:
        for name, least, most in (
            ("legs", 1, input_limits.CALLS - 1),
            ("demand", 0.01, 20),
            ("contracted", 0, 1),
            ("categories", 1, len(VEHICLES)),
            ("mean_ceu", 0.2, 8),
            ("bookings", 1, input_limits.BOOKINGS),
        ):
            if (value := getattr(self, name)) is not None and not least <= value <= most:
                raise InputError(f"{name.replace('_', ' ')} is {value:g}; give a number from {least} to {most}.")


class Parcel(NamedTuple):
    """Units of one category between two calls."""

    vehicle: VehicleType
    load: int
    discharge: int
    units: float

    @property
    def fare(self) -> float:
        return self.vehicle.revenue * math.pow(self.discharge - self.load, DEAREST)


def generate(ship: Ship, recipe: Recipe, seed: int = 0, fire: FireRules | None = None) -> Voyage:
    """The same seed gives the same voyage."""
    rng = random.Random(seed)
    parcels = _parcels(recipe, rng)
    floor = sum(Polygon(deck.outline).area for deck in ship.decks)
    legs = range(recipe.legs)
    booked = max(sum(p.units * p.vehicle.area for p in parcels if p.load <= leg < p.discharge) for leg in legs)
    scale = recipe.bookings / sum(p.units for p in parcels) if recipe.bookings else recipe.demand * floor / booked
    contracted = min(recipe.contracted * floor / (booked * scale), 1.0)
    ports = [PORTS[n % len(PORTS)] for n in range(recipe.legs + 1)]
    calls = [port if n < len(PORTS) else f"{port}-{n // len(PORTS) + 1}" for n, port in enumerate(ports)]
    if recipe.bookings:
        drawn = rng.choices(parcels, [parcel.units for parcel in parcels], k=recipe.bookings)
        entries = [(parcel, _single(parcel, rng) | {"contracted": rng.random() < contracted}) for parcel in drawn]
    else:
        entries = [(parcel, entry) for parcel in parcels for entry in _bulk(parcel, scale, contracted, rng)]
    data = {
        "id": f"{ship.id[:100]}-random-{seed}",
        "ship": ship.id,
        "calls": [{"id": call, "port": port} for call, port in zip(calls, ports, strict=True)],
        "categories": [_category(vehicle, recipe) for vehicle in sorted({parcel.vehicle for parcel in parcels})],
        "bookings": [
            {"id": f"B{n:04}", "category": p.vehicle.id, "load": calls[p.load], "discharge": calls[p.discharge]} | entry
            for n, (p, entry) in enumerate(entries, 1)
        ],
        "rules": {"fire": fire and fire.to_data()},
    }
    return parse(Voyage, data, "the generated voyage")


def paper_fire_rules(ship: Ship) -> FireRules:
    """Section 4.3, on the decks that the quay ramps land on. The paper gives no figure for the headroom."""
    decks = sorted({ramp.to.deck for ramp in ship.ramps if ramp.from_ is None})
    half = min((ship.headroom(ship.deck(deck)) / 2 for deck in decks), default=None)
    return FireRules(decks=decks, walkway_every=20.0, min_average_headroom=half, designated=["reefer", "electric"])


def _parcels(recipe: Recipe, rng: random.Random) -> list[Parcel]:
    pool = _pool(recipe, rng)
    turn_up: list[tuple[VehicleType, int]] = []
    for call in range(recipe.legs):
        here = [vehicle for vehicle in pool if rng.random() < getattr(vehicle, recipe.route)[0]] or [rng.choice(pool)]
        turn_up += [(vehicle, call) for vehicle in rng.sample(here, min(len(here), PER_PORT))]
    if recipe.categories:
        absent = [vehicle for vehicle in pool if all(vehicle != other for other, _ in turn_up)]
        turn_up += [(vehicle, rng.randrange(recipe.legs)) for vehicle in absent]
    parcels = []
    for vehicle, call in turn_up:
        # One-unit bookings come in for every later port.
        later = range(call + 1, recipe.legs + 1)
        for discharge in later if recipe.bookings else [rng.choice(later)]:
            parcels.append(Parcel(vehicle, call, discharge, rng.uniform(1, getattr(vehicle, recipe.route)[1])))
    return parcels


def _pool(recipe: Recipe, rng: random.Random) -> list[VehicleType]:
    count = recipe.categories or len(VEHICLES)
    if recipe.mean_ceu is None:
        return rng.sample(VEHICLES, count)
    wanted = recipe.mean_ceu * CEU
    # Of a few draws, the one that needs least scaling.
    draws = [rng.sample(VEHICLES, count) for _ in range(20)]
    pool = min(draws, key=lambda draw: abs(fmean(vehicle.area for vehicle in draw) - wanted))
    low, high = 0.01, 10.0
    for _ in range(30):
        factor = (low + high) / 2
        low, high = (factor, high) if fmean(_scaled(v, factor).area for v in pool) < wanted else (low, factor)
    return [_scaled(vehicle, low) for vehicle in pool]


def _scaled(vehicle: VehicleType, factor: float) -> VehicleType:
    return vehicle._replace(
        length=round(vehicle.length * factor, 2),
        width=round(vehicle.width * factor, 2),
        weight=round(vehicle.weight * factor**2, 3),
        revenue=round(vehicle.revenue * factor**2, 2),
    )


def _moved_by(vehicle: VehicleType, recipe: Recipe) -> MovedBy:
    if vehicle.id in TOWED:
        return "tug"
    is_accompanied = vehicle.id in TRUCKS or (recipe.route == "passenger" and vehicle.id != "excavator")
    return "driver" if is_accompanied else "stevedore"


def _category(vehicle: VehicleType, recipe: Recipe) -> dict[str, Any]:
    figures = {name: getattr(vehicle, name) for name in ("id", "length", "width", "height", "weight", "revenue")}
    figures |= {"side_clearance": SIDE, "end_clearance": END, "tags": list(vehicle.tags)}
    return figures | {"moved_by": _moved_by(vehicle, recipe)}


def _bulk(parcel: Parcel, scale: float, contracted: float, rng: random.Random) -> list[dict[str, Any]]:
    count, fare = max(round(parcel.units * scale), 1), max(round(parcel.fare * rng.uniform(0.85, 1.15)), 1)
    under_contract = int(count * contracted)
    shares = ((under_contract, True), (count - under_contract, False))
    return [{"count": units, "revenue": fare, "contracted": bound} for units, bound in shares if units]


def _single(parcel: Parcel, rng: random.Random) -> dict[str, Any]:
    stretch = rng.uniform(0.88, 1.08)
    return {
        "length": round(parcel.vehicle.length * stretch, 2),
        "weight": round(parcel.vehicle.weight * stretch * rng.uniform(0.6, 1.1), 3),
        "revenue": max(round(parcel.fare * stretch * rng.uniform(0.85, 1.15)), 1),
    }
