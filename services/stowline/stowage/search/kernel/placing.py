"""Choose a unit's place among the empty boxes of a window, and the way that it faces."""

from __future__ import annotations

from stowline.stowage.search.kernel.edits import draft
from stowline.stowage.search.kernel.records import FAR, NONE, Box, Lanes, Lot
from stowline.stowage.search.kernel.state import World
from stowline.stowage.search.kernel.tidiness import TOGETHER, faces_wrong_way, usual_facing


def choose_place(w: World, lot: int, legs: int, level: int) -> bool:
    """Draft the lot into the corner of `window.spaces` that the style likes best."""
    style, deck, spaces = w.window.style, w.ship.decks[w.window.deck], w.window.spaces
    length, width = w.cargo.lots[lot].length, w.cargo.lots[lot].width
    best, best_space, best_x, best_y = -1e30, NONE, 0, 0
    for i in range(spaces.count):
        s = spaces.boxes[i]
        if s.x1 - s.x0 < length or s.y1 - s.y0 < width:
            continue
        toward_x = style.end or style.toward_x or (1 if s.x0 + s.x1 >= 2 * deck.entry_x else -1)
        toward_y = style.toward_y or (1 if s.y0 + s.y1 >= 2 * deck.entry_y else -1)
        x, y = s.x1 - length if toward_x > 0 else s.x0, _side(w, s, w.cargo.lots[lot], toward_y)
        along, across = toward_x * (x + length / 2 - deck.entry_x), toward_y * (y + width / 2 - deck.entry_y)
        merit = along + style.across * across
        if style.snug:
            merit -= min(s.y1 - s.y0 - width, (s.x1 - s.x0 - length) // 2) * 1e9
        if y != FAR and merit > best and (style.end == 0 or along > w.tuning.turning_space * length):
            best, best_space, best_x, best_y = merit, i, x, y
    if best_space == NONE:
        return False
    draft(w, lot, w.window.deck, best_x, best_y, legs, level)
    if w.rules.steered:
        _join_file(w, spaces.boxes[best_space])
    return True


def _is_painted(w: World, lot: Lot) -> bool:
    lanes, found = w.ship.decks[w.window.deck].painted, False
    for i in range(lanes.count):
        found |= lanes.width[i] >= lot.body_width
    return found


def _side(w: World, space: Box, lot: Lot, toward: int) -> int:
    """The slot's starboard side in a space; FAR if it must be on a lane, and none is in the space."""
    deck, on_advice = w.ship.decks[w.window.deck], w.window.style.on_advice
    if _is_painted(w, lot):
        return _on_lane(w, deck.painted, space, lot.width, lot.body_width, FAR, toward)
    if w.window.style.lane != NONE and deck.painted.count:
        return FAR
    if on_advice and deck.advised.count:
        widest = FAR
        for i in range(deck.advised.count if on_advice == 1 else 0):
            widest = deck.advised.width[i] if lot.width <= deck.advised.width[i] < widest else widest
        return _on_lane(w, deck.advised, space, lot.width, lot.width, widest, toward)
    return space.y1 - lot.width if toward > 0 else space.y0


def _on_lane(w: World, lanes: Lanes, space: Box, width: int, narrowest: int, widest: int, toward: int) -> int:
    found = FAR
    only = w.window.style.lane
    for i in range(max(0, only), lanes.count if only == NONE else only + 1):
        y = lanes.y[i] - width // 2
        inside = space.y0 <= y + 1 and y + width - 1 <= space.y1
        if narrowest <= lanes.width[i] <= widest and inside and (found == FAR or (y - found) * toward > 0):
            found = y
    return found


def _join_file(w: World, space: Box) -> None:
    """Move the draft into line with the nearest unit that it stands nose to tail with, and face it that way.

    It takes its kind's usual facing if it stands alone, or if no other will do.
    """
    window, it, d = w.window, w.window.draft, w.window.deck
    width = it.y1 - it.y0
    advised = window.style.on_advice and w.ship.decks[d].advised.count
    free = window.style.in_line and not advised and not _is_painted(w, w.cargo.lots[it.lot])
    nearest, best_y = width * 2 // 3 if free else 2, it.y0
    it.aft = usual_facing(w, it)
    for n in range(window.near_count):
        near = window.near[n]
        if near.index != NONE and near.legs & it.legs and max(near.x0 - it.x1, it.x0 - near.x1) <= TOGETHER:
            y = (near.y0 + near.y1 - width) // 2
            if abs(y - it.y0) < nearest and space.y0 <= y and y + width <= space.y1:
                nearest, best_y = abs(y - it.y0), y
                it.aft = w.now.items[d, min(near.index, w.now.count[d] - 1)].aft
    if free:
        it.y0, it.y1 = best_y, best_y + width
    it.aft ^= faces_wrong_way(w, it)
    it.aft ^= window.style.turn_round
