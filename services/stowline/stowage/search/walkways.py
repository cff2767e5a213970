"""Place a deck's fire walkways where they cost least, by dynamic programming along the deck."""

from __future__ import annotations

import random
from itertools import pairwise

import numpy as np
import shapely

from stowline.stowage.problem import Hold
from stowline.stowage.search.encoding.arrays import Encoding, Rows
from stowline.stowage.search.kernel import records

STEP = 100
"""Millimetres between the places that are tried."""
OFFCUT = 0.8
"""What the end of a lane is worth when other cargo must fill it."""
OVERLAP_COST, FREE_COST, HELD_COST = 1e8, 1e9, 1e14
"""In square millimetres of floor: of overlapping the walkway before, crossing a planned unit, and a held one."""


def paper_walkways(encoding: Encoding, d: int) -> list[int]:
    """At equal distances from the stern, as the paper has them."""
    x0, x1, every, width = _measures(encoding, d)
    return list(range(x0 + every, x1, every + width)) if every else []


def _measures(encoding: Encoding, d: int) -> tuple[int, int, int, int]:
    return encoding.arrays["decks"][d][["x0", "x1", "walkway_every", "walkway_width"]].item()


def still_hold(encoding: Encoding, d: int, walkways: list[int], items: Rows) -> bool:
    """Whether walkways are close enough together, and none of the items stands on one."""
    x0, x1, every, width = _measures(encoding, d)
    if not every:
        return not walkways
    aft, fore = _extents(items[items["deck"] == d])
    spaced = all(0 < b - a <= every + width for a, b in pairwise([x0 - width, *walkways, x1]))
    return spaced and not any(((aft < x + width) & (fore > x)).any() for x in walkways)


def _extents(items: Rows) -> tuple[Rows, Rows]:
    """Cargo aboard counts by its body."""
    inset = np.where(items["hold"] == Hold.ABOARD, items["inset_x"], 0) + 1
    return items["x0"] + inset, items["x1"] - inset


def place_walkways(encoding: Encoding, d: int, quota: Rows, items: Rows, rng: random.Random) -> list[int]:
    """`quota` is the units of each kind that the deck is to take. Walkways keep clear of `items` where they can.

    Two may overlap. That makes one wider walkway, for the gap between two full stretches of cargo aboard.
    """
    x0, x1, every, width = _measures(encoding, d)
    if not every or x1 - x0 <= every:
        return []
    items = items[items["deck"] == d]
    aft, fore = _extents(items)
    edges = np.concatenate([np.arange(x0, x1, min(STEP, every)), fore + 1, aft - 1 - width, items["x1"]])
    xs = np.concatenate([[x0 - width], np.unique(edges[(edges > x0 - width) & (edges < x1)]), [x1]]).astype(np.int64)
    crossed = (aft < xs[:, None] + width) & (fore > xs[:, None])
    # A walkway that cargo aboard has closed is lost, however many units stand on it. No second one may be lost for it.
    cost = FREE_COST * crossed.sum(axis=1) + HELD_COST * crossed[:, items["hold"] != Hold.FREE].any(axis=1)
    filled, floor = _lane_fill(encoding, quota, min(every, x1 - x0), rng), _floor_aft_of(encoding, d)
    begins, ends = np.interp(xs + width, *floor), np.interp(xs, *floor)
    best, before = np.full(len(xs), -np.inf), np.zeros(len(xs), int)
    best[0] = 0.0
    firsts = np.searchsorted(xs, xs - width - every)
    for i in range(1, len(xs)):
        past = slice(firsts[i], i)
        if past.start < past.stop:
            room = xs[i] - xs[past] - width
            worth = best[past] + (ends[i] - begins[past]) * filled[np.maximum(0, room) // STEP]
            worth[(room < 0) & (i < len(xs) - 1)] -= OVERLAP_COST
            before[i] = past.start + worth.argmax()
            best[i] = worth.max() - cost[i] - 1
    found, i, ahead = [], before[-1], x1
    while i:
        # A needless walkway can make a lane look fuller, but it only takes floor.
        if ahead - xs[before[i]] > every + width:
            found.append(ahead := int(xs[i]))
        i = before[i]
    return found[::-1] if len(found) <= records.WALKWAYS else paper_walkways(encoding, d)


def _floor_aft_of(encoding: Encoding, d: int) -> tuple[Rows, Rows]:
    """Places along the deck, and the square millimetres of floor aft of each."""
    parking, (x0, x1, _, _) = encoding.decks.floors[d].parking, _measures(encoding, d)
    xs = np.linspace(x0, x1, 65)
    strips = shapely.area(shapely.intersection(parking, shapely.box(xs[:-1] / 1000, -1e4, xs[1:] / 1000, 1e4)))
    return xs, np.concatenate([[0], np.cumsum(strips)]) * 1e6


def _lane_fill(encoding: Encoding, quota: Rows, longest: int, rng: random.Random) -> Rows:
    """For each length of lane, in STEPs, the share of it that the deck's cargo fills."""
    kinds, room = encoding.arrays["kinds"], np.arange(longest // STEP + 1)
    lengths, areas = -(-kinds["length"] // STEP), quota * kinds["length"] * (kinds["width"] / 1e6)
    shares = {length: areas[lengths == length].sum() for length in sorted(set(lengths[quota > 0].tolist()))}
    mixed = np.zeros(len(room))
    for length in sorted(shares, key=lambda length: -shares[length])[:6]:
        for end in range(length, len(room), length):
            here = slice(end, min(end + length, len(room)))
            mixed[here] = np.maximum(mixed[here], mixed[here.start - length : here.stop - length] + length)
    shares = {length: share * rng.uniform(0.5, 1.5) for length, share in shares.items()}
    filled = sum(share * (room - room % n + OFFCUT * mixed[room % n]) for n, share in shares.items())
    return filled / sum(shares.values()) / np.maximum(room, 1) if shares else np.ones(len(room))
