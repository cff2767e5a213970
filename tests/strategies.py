"""Small ships and voyages in every mode, for property tests.

Each case comes from one seed, so that a failure is reproduced by `small_case(seed)` or `case_under_way(seed)` alone.
"""

import random

from hypothesis import strategies as st

from stowline.domain.reading import parse
from stowline.domain.voyage import Voyage
from stowline.stowage.api import plan
from stowline.stowage.checker.pins import refusal
from tests.builders import CAR, TRUCK, area, booking, deck, end, ramp, rectangle, ship, voyage
from tests.stability.barge import tank

WORK = 300
VAN = {"id": "van", "length": 5.9, "width": 2.05, "height": 2.6, "weight": 3.2, "revenue": 165, "lcg": 3.4}
BIKE = {"id": "bike", "length": 2.2, "width": 0.8, "height": 1.3, "weight": 0.25, "revenue": 28, "side_clearance": 0.1}
MODES = [{}, {}, {"access": "penalty"}, {"continuing_cargo": "relocate"}]
MOVERS = [{}, {}, {}, {"moved_by": "driver"}, {"moved_by": "driver"}, {"tug_room": 2}, {"max_astern": 12}]
seeds = st.integers(0, 10**6)


def small_case(seed, *, plain=False):
    """A ship and a voyage that has not begun. A `plain` one has no instructions and no dangerous goods."""
    rng = random.Random(seed)
    # Its own generator, so that a seed keeps its decks and cargo when a mode is added.
    modes = random.Random(f"modes {seed}")
    vessel = _ship(rng, modes)
    sailing = _voyage(rng, vessel, plain, modes.choice(["steered", "steered", "steered", "sliding"]))
    return vessel, sailing if plain or rng.random() < 0.6 else _instructed(rng, vessel, sailing)


def case_under_way(seed, *, plain=False):
    """The same, worked to a plan for some calls, with what goes differently on a quay. The plan comes third."""
    vessel, sailing = small_case(seed, plain=plain)
    rng, planned = random.Random(-seed), plan(vessel, sailing, work_limit=WORK, seed=seed, threads=1)
    sailed = rng.randrange(len(planned.legs))
    data, legs = sailing.to_data(), [leg.to_data() for leg in planned.legs]
    before = {(p["booking"], p["unit"]) for leg in legs[:sailed] for p in leg["placements"]}
    arrived = not sailed or rng.random() < 0.7
    boarding = [p for p in legs[sailed]["placements"] if (p["booking"], p["unit"]) not in before]
    loaded = rng.sample(boarding, rng.randint(0, len(boarding))) if arrived and rng.random() < 0.6 else []
    aboard = (legs[sailed - 1]["placements"] if sailed else []) + loaded
    reports = []
    for at in rng.sample(aboard, min(len(aboard), rng.choice([0, 1, 2]))):
        at.update(x=round(at["x"] + rng.uniform(-0.3, 0.3), 3), y=round(at["y"] + rng.uniform(-0.3, 0.3), 3))
        at["heading"] = rng.choice([at["heading"], 2.0])
    for at in rng.sample(aboard + boarding, min(len(aboard), 1)):
        weight = sailing.cargo()[at["booking"]].weight * rng.choice([0.8, 1.2, 2.5])
        reports.append({"booking": at["booking"], "unit": at["unit"], "weight": round(weight, 2)})
    changed = rng.choice(data["bookings"])
    changed.update(rng.choice([{"cancelled": True}, {"count": changed["count"] + 3}, {"count": 1}, {}]))
    data["actuals"] = {"legs": legs[:sailed], "arrived": arrived, "loaded": loaded, "units": reports}
    data["actuals"]["panels"] = legs[sailed]["panels"] if loaded else {}
    return vessel, parse(Voyage, data, "voyage"), planned


def _ship(rng, modes):
    length, width = rng.choice([18, 24.5, 31, 36]), rng.choice([3.4, 5.2, 6.3, 8.5, 12])
    half = width / 2
    main = deck(length=length, width=width, clear_height=rng.choice([4.5, 5.5]), max_weight=rng.choice([60, 500]))
    if rng.random() < 0.35:
        shoulder = length - rng.choice([8, 12])
        main["outline"] = [[0, -half], [shoulder, -half], [length, -1], [length, 1], [shoulder, half], [0, half]]
    elif rng.random() < 0.3:
        main["lanes"] = [{"y": y, "width": min(half, 3.0)} for y in (-half / 2, half / 2)]
    main["areas"] = [_area(rng, n, length, half) for n in range(rng.choice([0, 0, 1, 2, 3]))]
    decks, ramps = [main], [ramp(width=rng.choice([3.2, width]), max_weight=rng.choice([None, None, 22]))]
    if rng.random() < 0.25:
        ramps.append(ramp("bow", to=end(x=length, facing="aft"), width=3.2, clear_height=rng.choice([None, 3])))
    if rng.random() < 0.35:
        middle = (8 + length) / 2
        panels = [
            {"id": name, "outline": rectangle(x0, -half, x1, half), "weight": 4, "levels": rng.choice([[2], [2, 2.8]])}
            for name, x0, x1 in (("P1", 8, middle), ("P2", middle, length))
        ]
        floor = {"outline": rectangle(8, -half, length, half), "max_weight": 40, "max_pressure": 0.4}
        decks.append({"id": "upper", "above": "main", "thickness": 0.2, "panels": panels} | floor)
        ramps.append(ramp("up", to=end("upper", 8), start=end("main", 6.5, facing="aft"), width=3, max_weight=4))
    if rng.random() < 0.35:
        decks.append(deck("hold", 14, min(width, 5), elevation=0.3, clear_height=rng.choice([2.2, 2.8])))
        hatch = {"deck": "main", "outline": rectangle(10, -1.5, 16, 1.5)} if rng.random() < 0.6 else None
        ramps.append(ramp("down", to=end("hold"), start=end("main", 10, facing="aft"), width=3, sweeps=hatch))
    tight = rng.choice([{}, {}, {"max_roll_moment": 15}, {"max_trim_moment": 150}, {"min_gm": 1.93}])
    lightship = {"weight": 1000, "lcg": length / 2, "vcg": 4}
    tables = _tables(modes, length) if modes.random() < 0.3 else {}
    return ship(decks, ramps, tight, max_cargo_weight=rng.choice([45, 1000, 1000]), lightship=lightship, **tables)


def _tables(rng, length):
    """Hydrostatics. A few trucks on one side or at one end bring her to a limit, and ballast may bring her back."""
    middle, mct = length / 2, rng.choice([4, 15])
    rows = [
        {"displacement": 400 * draught, "draught": draught, "km": km, "lcb": middle, "lcf": middle, "mct": mct}
        for draught, km in ((2, 6.1), (3, 5.9), (4, 5.8), (5, 5.8))
    ]
    tanks = [tank("port", 15, middle, 3), tank("starboard", 15, middle, -3), tank("fore", 20, length - 2)]
    return {"hydrostatics": rows, "tanks": rng.choice([[], tanks]), "max_draught": rng.choice([None, None, 2.7])}


def _area(rng, number, length, half):
    x, y = round(rng.uniform(6, length - 4), 1), rng.choice([-half, -0.4, half - 1.2])
    kind, size, fields = rng.choice(
        [
            ("obstacle", (1.5, 1.2), {}),
            ("keep_clear", (2, 1.2), {}),
            ("limit", (8, 3), {"clear_height": 2.4}),
            ("limit", (8, 3), {"max_pressure": 0.5}),
            ("designated", (12, 3.2), {"for": ["reefer"], "exclusive": rng.random() < 0.3}),
        ]
    )
    return area(kind, x, y, x + size[0], y + size[1], id=f"area {number}", **fields)


def _voyage(rng, vessel, plain, driving):
    names = "ABCD"[: rng.choice([2, 3, 3, 4])]
    quay = [each.id for each in vessel.ramps if each.from_ is None]
    calls = [
        {"id": name, "port": f"XX{name * 3}", "ramps": rng.choice([None, None, [rng.choice(quay)]])} for name in names
    ]
    bookings = [_booking(rng, f"B{n}", names, plain) for n in range(rng.randint(1, 6))]
    rules = rng.choice(MODES) | {
        "driving": driving,
        "shift_cost": rng.choice([0, 15, 200]),
        "route_cost": rng.choice([0, 0, 0, 0.5]),
        "drive_clearance": rng.choice([0, 0, 0.3]),
    }
    if rng.random() < 0.4:
        fire = {"walkway_every": rng.choice([11, 16]), "min_average_headroom": 1.8, "designated": ["reefer"]}
        rules["fire"] = dict(rng.sample(sorted(fire.items()), rng.randint(1, 3)))
    return voyage(*bookings, calls=calls, categories=[CAR, TRUCK, VAN, BIKE], rules=rules)


def _booking(rng, name, calls, plain):
    category = rng.choice([CAR, CAR, TRUCK, VAN, BIKE])
    fields = {"count": rng.randint(1, 7), "contracted": rng.random() < 0.2}
    fields["revenue"] = round(category["revenue"] * rng.choice([-0.1, 0.7, 1, 1, 1.25, 1.9]), 1)
    if rng.random() < 0.3:
        fields |= {
            "length": round(category["length"] * rng.uniform(0.8, 1.2), 2),
            "end_clearance": rng.choice([0, 0.3]),
        }
    fields |= rng.choice(MOVERS)
    if rng.random() < 0.15:
        fields["tags"] = ["reefer"]
    if rng.random() < 0.15 and not plain:
        fields |= {"dangerous_goods": [{"class": rng.choice(["3", "5.1", "8"])}], "closed": rng.random() < 0.7}
    return booking(name, category["id"], *sorted(rng.sample(calls, 2)), **fields)


def _instructed(rng, vessel, sailing):
    """With pins that the planner does not refuse."""
    x = rng.choice([7, 12, 15])
    spill = {"id": "spill", "deck": "main", "outline": rectangle(x, 0.5, x + 3, 5), "drivable": rng.random() < 0.5}
    panels = [panel for each in vessel.decks for panel in each.panels]
    options = {
        "closed_areas": [spill],
        "closed_ramps": [rng.choice(vessel.ramps).id] if len(vessel.ramps) > 1 else [],
        "held_panels": {panel.id: rng.choice([None, *panel.levels]) for panel in panels[:1]},
    }
    data = sailing.to_data() | {"instructions": dict(rng.sample(sorted(options.items()), rng.randint(0, 2)))}
    without_pin = parse(Voyage, data, "voyage")
    pin = {"booking": rng.choice(sailing.bookings).id, "unit": 1, "deck": rng.choice(vessel.decks).id}
    data["instructions"]["pins"] = [pin | rng.choice([{}, {"x": rng.choice([6.2, 11.3]), "y": 0.1}])]
    pinned = parse(Voyage, data, "voyage")
    return without_pin if refusal(vessel, without_pin, pinned.instructions.pins[0]) else pinned
