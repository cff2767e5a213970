"""The records that describe a problem and a stow. The capacities cost address space only, until they are used."""

from __future__ import annotations

from typing import Annotated

from stowline.stowage.search.kernel.structs import Array, Int, Mask, Real, Single

CALLS = 32
OPERATIONS = 2 * (CALLS - 1)
DECKS = 32
LINKS = 60
PANELS = 256
LANES = 100
WALKWAYS = 512
LOTS = 1 << 17
KINDS = 16_384
HAZARDS = 2048
SEPARATIONS = 15
"""Levels of segregation, by how many of the two units are open."""
VEHICLES = 1024
SILLS = 120
PER_DECK = 8192
ITEMS = 1 << 16
BOXES = 1 << 18
LIMITS = 1 << 14
STATIONS = 256
MOVES = 8
"""Ways that one item holds: on, off, and three shifts."""
CHANGES = 10
STEP = 200
FAR = 1 << 29
NONE = -1
FREE, PINNED, ABOARD = 0, 1, 2
STEVEDORE, TUG, DRIVER = 0, 1, 2
RAMP, AWKWARD = 25_000.0, 10_000.0
"""Rule 13: what a ramp counts for when it is taken astern, and the most astern in a move that is not awkward."""
ANY = 1e12
"""No limit on driving astern."""
LATE, WAITING, STAYING = 1e7, 1e17, 1e18
"""Turns. From LATE on, the panels that carry nothing are stowed. An item that is WAITING has no turn yet."""


class Box:
    x0: Int
    y0: Int
    x1: Int
    y1: Int


class Span:
    """A run of `Ship.boxes`, or of another array."""

    start: Int
    end: Int


class Item(Box):
    """A unit in one place. Its box is the slot, or the bounds of an angled one."""

    legs: Mask
    stays: Mask
    """The operations through which it stands parked."""
    moves: Mask
    """The operations in which it needs a way."""
    inset_x: Int
    """From the slot to the body."""
    inset_y: Int
    deck: Int
    lot: Int
    vehicle: Int
    discharge: Int
    level: Int
    """Of the panels under it, or 0."""
    hold: Int
    mark: Int
    """Its place in the previous plan, or NONE."""
    twin: Int
    """A unit that relocates is two items with one twin number. The later is the `tail`."""
    tail: Int
    aft: Int
    """1 if its nose points aft."""
    turned: Int
    """1 once it has been tried facing the other way."""
    shifted: Mask
    """Calls."""
    settled: Mask
    """The operation in which it is loaded, if that has happened."""
    sliding: Mask
    """Operations in which cargo aboard or a pin leaves it no steered way."""
    excused: Mask
    """Operations in which nothing that the plan can do gives it a way."""
    heading: Real
    value: Real
    z: Real
    """Metres, as are the next two."""
    lcg: Real
    headroom: Real
    """Over the least average."""
    way: Annotated[Array[Int], MOVES]
    """For each of its moves in time order: an index of `Ways.pool`, or NONE."""
    turn: Annotated[Array[Real], MOVES]
    """The items of a deck leave in the order of their turns."""


class Handling:
    """How a body drives."""

    rear: Real
    """From its axle."""
    front: Real
    half_width: Real
    radius: Real
    tug: Real
    clearance: Real
    """Its side clearance, which sets how far from a wall it parks and drives."""
    slack_x: Int
    """What its way keeps from cargo that is planned, since that may be parked a little off."""
    slack_y: Int


class Lot:
    kind: Int
    length: Int
    """Of the slot."""
    width: Int
    inset_x: Int
    inset_y: Int
    body_width: Int
    units: Int
    stock: Int
    """Of those, the ones ashore."""
    booking: Int
    fare: Real
    worth: Real
    """The fare, and a bonus if it must go."""
    file_price: Real
    """What a file costs on each leg."""
    awkward_price: Real
    """What each awkward move costs."""
    moved_by: Int
    weight: Real
    height: Real
    """Metres, as are the next two."""
    vcg: Real
    lcg: Real
    """Ahead of its centre."""
    handling: Handling


class Kind:
    """Lots of about one size, of one trade, and barred from the same places. The prices are `search.master`'s."""

    length: Int
    """The least of its slots."""
    width: Int
    vehicle: Int
    trade: Int
    hazard: Int
    must: Int
    stock: Int
    needs: Int
    """Clear height."""
    legs: Mask
    stays: Mask
    """Operations, as of an item that is not shifted."""
    moves: Mask
    decks: Mask
    rent: Real
    lots: Span
    bars: Annotated[Array[Span], DECKS]
    quota: Annotated[Array[Int], DECKS]
    floor_price: Annotated[Array[Single], DECKS]
    toll: Annotated[Array[Single], DECKS]
    tonne_price: Annotated[Array[Single], DECKS]
    divide: Annotated[Array[Int], DECKS]
    """A unit that stands forward of this x usually points toward it, and so does one that stands aft of it."""
    away: Mask
    """The decks on which it points away from that x instead."""
    one_way: Mask
    """The decks on which the other facing is sure to be awkward."""


class VehicleClass:
    """A body that covers those of several kinds. They cross other decks by its ways."""

    handling: Handling
    needs: Int
    has_drivers: Int
    most_astern: Real
    links: Annotated[Array[Mask], CALLS]
    """By call, those that take it."""
    bars: Annotated[Array[Span], DECKS]
    steps: Annotated[Array[Int], DECKS]
    """So many of the bars, at the start and in order of y, are at most STEP across."""


class Lanes:
    count: Int
    y: Annotated[Array[Int], LANES]
    width: Annotated[Array[Int], LANES]


class Deck(Box):
    host: Int
    clear: Int
    """Of a hoistable deck, this and `floor` are for a level of 0."""
    ceiling: Int
    entry_x: Int
    entry_y: Int
    walkway_every: Int
    walkway_width: Int
    entries: Mask
    """The links that lead here from the quay's side."""
    exits: Mask
    sweeps: Mask
    floor: Real
    """Metres, as are `min_headroom` and `distance`."""
    max_weight: Real
    min_headroom: Real
    distance: Real
    """From the quay."""
    share: Real
    """Its floor, if any cargo may use it."""
    edges: Span
    """They bar all cargo."""
    panels: Span
    overhead: Span
    marks: Span
    painted: Lanes
    advised: Lanes
    """By `search.master`. Their widths are those of slots."""


class Panel(Box):
    deck: Int
    weight: Real
    boxes: Span


class Mouth:
    deck: Int
    """NONE for the quay."""
    x: Int
    y: Int
    ahead: Int
    """1 if the deck lies forward of the sill, and -1 if aft."""


class Sill(Mouth):
    width: Int


class Link:
    """A ramp, pointed away from the quay. One that leads away either way, by the call, is two."""

    width: Int
    near: Mouth
    far: Mouth
    sweep_deck: Int
    sweep: Span


class Limit:
    """A row of `rules.limits`."""

    leg: Int
    station: Int
    given: Int
    """1 if the cargo aboard breaks it already."""
    weight: Real
    x: Real
    y: Real
    z: Real
    aft_weight: Real
    aft_moment: Real
    most: Real
    withheld: Real
    """Of that, for other threads. See `sharing`."""
    price: Real
    """Below 0 if it may not be exceeded."""
    scale: Real
    penalty: Real
    """What a tonne of breach costs for now."""


class Change(Box):
    """A change of lane: two arcs with a straight between, a slide, or a U-turn. Its box holds what it sweeps.

    A U-turn is three arcs, of which the second is driven the opposite way. See `turning`.
    """

    x: Single
    """The body's centre where it begins."""
    to_x: Single
    to_y: Single
    slide_x: Single
    """Where the body could slide between the two lanes instead. Rule 8 needs that floor too."""
    aft_radius: Single
    """0 for a slide."""
    fore_radius: Single
    sin: Single
    """Of the greatest heading."""
    u_turn: Int
    """The direction in which the first arc of a U-turn sets out, or 0."""
    side: Int
    """To which it turns."""
    first_cos: Single
    """Of the angle that it has turned through after its first arc."""
    second_cos: Single


class Way(Box):
    """From a place to a link's mouth on one deck: straight runs between changes of lane. It is never altered."""

    x: Single
    y: Single
    end_x: Single
    to_aft: Single
    """From the axle to the body's aft end at the start, whichever way it faces."""
    to_fore: Single
    astern: Single
    """How far it is driven astern on this deck."""
    awkward: Int
    """1 if the whole move was awkward when the way was found."""
    u_turns: Int
    half_width: Single
    tug: Single
    """Below 0 if the nose is aft."""
    slack_x: Int
    slack_y: Int
    link: Int
    aft: Int
    """1 if the nose points aft in the mouth."""
    sliding: Int
    count: Int
    changes: Annotated[Array[Change], CHANGES]


class Stow:
    count: Annotated[Array[Int], DECKS]
    levels: Annotated[Array[Int], CALLS, PANELS]
    walkway_count: Annotated[Array[Int], DECKS]
    walkways: Annotated[Array[Int], DECKS, WALKWAYS]
    items: Annotated[Array[Item], DECKS, PER_DECK]


class Score:
    """Compared in this order: tonnes over limits, tonnes over those that cargo aboard breaks, and value."""

    breach: Real
    given: Real
    value: Real
    tidiness: Real
    """The part of the value that is for files, blocks, easy driving and an upright ship."""
