"""The memory that the kernel and Python share. The capacities cost address space only, until they are used."""

from __future__ import annotations

from enum import IntEnum
from typing import Any

import numpy as np

World = Any
Record = Any

CALLS = 32
DECKS = 32
RAMPS = 60
PANELS = 256
LOTS = 1 << 17
KINDS = 8192
HAZARDS = 64
REACHES = 62
PER_DECK = 8192
ITEMS = 1 << 16
BOXES = 1 << 18
LANES = 64
WALKWAYS = 512
LIMITS = 4096
COLUMNS = 512
ROWS = 62
"""A column of the lattice is one 64-bit word, with room for a carry."""
SPACES = 384
SHELVES = 48
LOG = 1 << 16
TURNS = 96
POINTS = 1 << 21
FAR = 1 << 29
FREE, PINNED, ABOARD = 0, 1, 2
LAX, NEARBY, WHOLE_DECK = 0, 1, 2
"""How strictly each step is checked for an order of work."""


class Op(IntEnum):
    """What `entry.run` is to do."""

    KEEP = 0
    ADMIT = 1
    BUILD = 2
    ANNEAL = 3
    ORDER = 4
    TIDY = 5
    REVERT = 6
    OFFER = 7
    INSERT = 8


def _record(ints: str = "", masks: str = "", reals: str = "", **more: Any) -> np.dtype[Any]:
    fields: list[tuple[Any, ...]] = [(name, "i4") for name in ints.split()]
    fields += [(name, "i8") for name in masks.split()] + [(name, "f8") for name in reals.split()]
    fields += [(name, *kind) if isinstance(kind, tuple) else (name, kind) for name, kind in more.items()]
    return np.dtype(fields, align=True)


BOX = _record("x0 y0 x1 y1")
SPAN = _record("start end")
"""A run of `World.boxes`, or of another array."""

ITEM = _record(
    # The box is the slot, or the bounds of an angled one. `inset` leads from it to the body.
    # `level` is that of the panels under it, or 0. `home` is its place in the previous plan, or -1.
    # A unit that relocates is two items with one `twin` number; the later is the `tail`.
    "x0 y0 x1 y1 inset_x inset_y deck lot reach level hold home twin tail aft",
    # It is in others' way at the calls in `stays`, and needs a way at those in `moves`.
    # `settled`: a call at which it is already parked. `excused`: calls at which cargo aboard boxes it in.
    "legs stays moves shifted settled excused",
    "heading value z lcg room",
)
LOT = _record(
    "kind length width inset_x inset_y body_width units stock crowded", "", "fare worth weight height vcg lcg"
)
KIND = _record(
    # Lots of about one size, of one trade, and barred from the same places. `length` and `width` are the least.
    "length width reach trade hazard must stock needs",
    "legs decks",
    "rent",
    lots=SPAN,
    bars=(SPAN, (DECKS,)),
    quota=("i4", (DECKS,)),
    floor_price=("f4", (DECKS,)),
    toll=("f4", (DECKS,)),
    tonne_price=("f4", (DECKS,)),
)
"""`needs` is the clear height. The prices are the master problem's duals: see `search.master`."""
REACH = _record("half_length half_width needs", "ramps", bars=(SPAN, (DECKS,)))
"""A body that covers those of several kinds: where it can drive, they can."""
DECK = _record(
    "x0 y0 x1 y1 step host clear ceiling entry_x entry_y lane_count walkway_every walkway_width",
    "entries exits sweeps beyond storeys",
    "floor max_weight min_headroom distance share",
    edges=SPAN,
    panels=SPAN,
    overhead=SPAN,
    homes=SPAN,
    lane_y=("i4", (LANES,)),
    lane_width=("i4", (LANES,)),
)
"""`edges` bar all cargo. `beyond` holds the deck and those that it leads to, and
`storeys` a fixed deck with the hoistable ones above it."""
PANEL = _record("x0 y0 x1 y1 deck", "", "weight", boxes=SPAN)
MOUTH = _record("x y ahead")
RAMP = _record("width", near=MOUTH, far=MOUTH, sweep=SPAN)
"""`near` is the end on the quay's side. A ramp that leads away from the quay either way, by the call, is two."""
LIMIT = _record("leg given", "", "weight x y z most price scale pressure")
"""A row of `limits`. `given`: the cargo aboard breaks it already. `pressure` is what a breach costs for now."""
LAYOUT = _record(
    count=("i4", (DECKS,)),
    levels=("i4", (CALLS, PANELS)),
    walkway_count=("i4", (DECKS,)),
    walkways=("i4", (DECKS, WALKWAYS)),
    items=(ITEM, (DECKS, PER_DECK)),
)
SCORE = _record("", "", "breach given value")
"""Compared in this order: tonnes over limits, tonnes over those already broken by cargo aboard, and value."""
STYLE = _record(
    "lanes_first toward_x toward_y snug careful by_quota local",
    "shifts",
    "noise rent tonne stay pause",
)
"""How one refill chooses, drawn anew for each step."""
PASSAGE = _record("", "stamp entered exits")
CHANGE = _record("what index call", "", item=ITEM, passage=PASSAGE)
SHELF = _record("count seen", "legs", spaces=(BOX, (SPACES,)))
"""The largest empty boxes in the window on some legs, as of the first `seen` neighbours."""
LATTICE = _record(
    "deck half_length half_width x0 step columns mouth_count",
    "",
    "y0 pitch",
    free=("i8", (COLUMNS,)),
    reached=("i8", (COLUMNS,)),
    mouth_ramp=("i4", (RAMPS,)),
    mouth_x=("i4", (RAMPS,)),
    mouth_free=("i8", (RAMPS,)),
)
"""Centres on a deck for one reach class: a word for each column, a bit for each row."""
NEIGHBOUR = _record("x0 y0 x1 y1 index", "legs")
TURN = _record("deck index ramp", points=SPAN)
"""An item's turn to drive off, the ramp that it leaves its deck by (-1 if it is stuck), and its way there."""

WORLD = _record(
    # The problem.
    "deck_count call_count first_call panel_count kind_count lot_count reach_count limit_count home_count"
    " drive_clearance drive_shortfall may_shift may_relocate least_length least_width free_walkways"
    # What to do. `focus` is the share of the steps that are made where the previous plan has changed.
    " op steps deck_arg call_arg leg_arg staged_count tracing strict tight move_budget"
    # Running counts.
    " twins log_count near_count shelf_count space_count bar_count ruined_count window_deck turn_count point_count"
    " homes_kept missing tick waiting",
    "dice quay_ramps dirty blocked tail_legs fingerprint touched_calls touched_decks",
    "value temperature focus shift_cost shift_odds route_cost move_price tonne_worth must_worth",
    style=STYLE,
    best_score=SCORE,
    score=SCORE,
    window=BOX,
    touched=(BOX, (DECKS,)),
    holes=(NEIGHBOUR, (2,)),
    draft=ITEM,
    spare=ITEM,
    lattice=LATTICE,
    decks=(DECK, (DECKS,)),
    ramps=(RAMP, (RAMPS,)),
    panels=(PANEL, (PANELS,)),
    reaches=(REACH, (REACHES,)),
    limits=(LIMIT, (LIMITS,)),
    usable=("i8", (CALLS,)),
    sequence=("i4", (CALLS, DECKS)),
    totals=("f8", (CALLS, 4)),
    deck_weight=("f8", (CALLS, DECKS)),
    max_cargo_weight="f8",
    room=("f8", (CALLS, DECKS)),
    room_given=("i4", (CALLS, DECKS)),
    room_pressure=("f8", (CALLS, DECKS)),
    stamps=("i8", (CALLS, DECKS)),
    unchecked=("i8", (CALLS, DECKS)),
    moving=("i8", (CALLS, REACHES)),
    swept=("i4", (CALLS, RAMPS)),
    burdened=("i4", (CALLS, PANELS)),
    hanging=("i4", (PANELS,)),
    trade_seen=("i4", (CALLS * CALLS,)),
    movers=("i4", (CALLS, REACHES, DECKS)),
    passages=(PASSAGE, (CALLS, REACHES, DECKS)),
    painted=("i4", (REACHES, DECKS)),
    bare=("i8", (REACHES, DECKS, COLUMNS)),
    bare_mouths=("i8", (REACHES, DECKS, RAMPS)),
    layers=("i8", (TURNS, COLUMNS)),
    way_open=("i8", (REACHES,)),
    waiting_on=("i8", (REACHES,)),
    way_from=("i4", (REACHES, RAMPS)),
    ways=(SPAN, (REACHES, RAMPS)),
    parked=("i1", (DECKS, PER_DECK)),
    ranked=("i4", (KINDS,)),
    ranks=("f8", (KINDS,)),
    spaces=(BOX, (SPACES,)),
    pieces=(BOX, (4 * SPACES,)),
    shelves=(SHELF, (SHELVES,)),
    near=(NEIGHBOUR, (2 * PER_DECK,)),
    bars=(BOX, (BOXES,)),
    boxes=(BOX, (BOXES,)),
    kinds=(KIND, (KINDS,)),
    lots=(LOT, (LOTS,)),
    apart=("i4", (HAZARDS, DECKS, HAZARDS, DECKS, 2)),
    ruined=(ITEM, (PER_DECK,)),
    staged=(ITEM, (ITEMS,)),
    admitted=("i1", (ITEMS,)),
    homes=(ITEM, (ITEMS,)),
    at_home=("i1", (ITEMS,)),
    log=(CHANGE, (LOG,)),
    turns=(TURN, (ITEMS,)),
    points=("i4", (POINTS, 2)),
    now=LAYOUT,
    best=LAYOUT,
)
