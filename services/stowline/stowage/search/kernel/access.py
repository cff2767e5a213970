"""Every unit that moves at a call has a way to the quay past the cargo that stays (equation 7)."""

from __future__ import annotations

from stowline.stowage.search.kernel.basics import has, overlaps
from stowline.stowage.search.kernel.lattice import NO_GATE, exit_gate, flood, gate, lay_out, paint_body, paint_span
from stowline.stowage.search.kernel.ledger import account, complete, forget_unchecked, note_passage
from stowline.stowage.search.kernel.state import RAMPS, Record, World

CUT_OFF = -1


def all_have_ways(w: World) -> bool:
    """Check what was added since the last check. Taking cargo away cuts nothing off."""
    for call in range(w.first_call, w.call_count):
        if not has(w.dirty | w.blocked, call):
            continue
        reaches = -1 if has(w.blocked, call) else 0
        for d in range(w.deck_count):
            reaches |= w.unchecked[call, d]
        ramps = _usable(w, call)
        for reach in range(w.reach_count - 1, -1, -1):
            if has(reaches, reach) and w.moving[call, reach] and not _class_has_ways(w, call, reach, ramps, False):
                return False
    forget_unchecked(w)
    return True


def excuse_boxed_in(w: World) -> None:
    """With only cargo aboard in the layout: what has no way now is not the plan's doing."""
    for call in range(w.first_call, w.call_count):
        for reach in range(w.reach_count):
            _class_has_ways(w, call, reach, _usable(w, call), True)
    forget_unchecked(w)


def _usable(w: World, call: int) -> int:
    ramps = w.usable[call]
    for ramp in range(RAMPS):
        if ramps >> ramp == 0:
            break
        if w.swept[call, ramp]:
            ramps &= ~(1 << ramp)
    return ramps


def _class_has_ways(w: World, call: int, reach: int, ramps: int, excusing: bool) -> bool:
    ramps &= w.reaches[reach].ramps
    opened = w.quay_ramps
    for n in range(w.deck_count):
        d = w.sequence[call, n]
        deck = w.decks[d]
        if not w.moving[call, reach] & deck.beyond:
            continue
        entered, passage = opened & ramps & deck.entries, w.passages[call, reach, d]
        exits = passage.exits
        if passage.stamp != w.stamps[call, d] or passage.entered != entered or has(w.unchecked[call, d], reach):
            exits = _cross(w, call, reach, d, entered, excusing)
            if exits == CUT_OFF:
                return False
            if note_passage(w, call, reach, d):
                passage.stamp, passage.entered, passage.exits = w.stamps[call, d], entered, exits
        opened |= exits
    return True


def _cross(w: World, call: int, reach: int, d: int, entered: int, excusing: bool) -> int:
    """The ramps onward that a class reaches on a deck, or CUT_OFF if one of its movers there has no way."""
    deck = w.decks[d]
    if deck.host >= 0:
        return _cross_panels(w, call, reach, d, entered, excusing)
    _paint_stayers(w, call, reach, d)
    for p in range(deck.overhead.start, deck.overhead.end):
        if w.burdened[call, p] and w.now.levels[call, p] < w.reaches[reach].needs:
            paint_span(w, w.panels[p].boxes)
    flood(w, reach, entered)
    for i in range(w.now.count[d] if w.movers[call, reach, d] else 0):
        it = w.now.items[d, i]
        if it.reach == reach and has(it.moves, call) and not _arrives(w, it, call, excusing):
            return CUT_OFF
    exits = 0
    for m in range(w.lattice.mouth_count):
        ramp = w.lattice.mouth_ramp[m]
        if has(deck.exits, ramp) and exit_gate(w, reach, m) != NO_GATE:
            exits |= 1 << ramp
    return exits


def _cross_panels(w: World, call: int, reach: int, d: int, entered: int, excusing: bool) -> int:
    """A unit drives off over the arriving leg's panels, and on over the next leg's. No way leads through."""
    deck = w.decks[d]
    for leg in range(max(0, call - 1), call + 1):
        level = -1
        for i in range(w.now.count[d]):
            it = w.now.items[d, i]
            if it.reach != reach or not has(it.moves, call) or not has(it.legs, leg):
                continue
            if it.level != level:
                level = it.level
                _paint_stayers(w, call, reach, d)
                for p in range(deck.panels.start, deck.panels.end):
                    if w.now.levels[leg, p] != level:
                        paint_span(w, w.panels[p].boxes)
                flood(w, reach, entered)
            if not _arrives(w, it, call, excusing):
                return CUT_OFF
    return 0


def _paint_stayers(w: World, call: int, reach: int, d: int) -> None:
    lay_out(w, reach, d)
    for i in range(w.now.count[d] if w.stamps[call, d] else 0):
        if has(w.now.items[d, i].stays, call):
            paint_body(w.lattice, w.now.items[d, i], w.drive_clearance)


def _arrives(w: World, it: Record, call: int, excusing: bool) -> bool:
    if gate(w, it, True, False) != NO_GATE and (it.inset_y >= w.drive_shortfall or not _hemmed_in(w, it, call)):
        return True
    if excusing:
        account(w, it, -1)
        it.excused |= 1 << call
        complete(w, it)
        account(w, it, 1)
    return excusing


def _hemmed_in(w: World, it: Record, call: int) -> bool:
    """Whether a unit that stays is within the drive clearance of this one's place."""
    found = False
    for i in range(w.now.count[it.deck]):
        other = w.now.items[it.deck, i]
        dx, dy = it.inset_x + other.inset_x, it.inset_y + other.inset_y - w.drive_clearance + 1
        found |= has(other.stays, call) and overlaps(other, it.x0 + dx, it.y0 + dy, it.x1 - dx, it.y1 - dy)
    return found
