"""Orders of discharge that open marks early, so that more tugs can come back laden."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from itertools import islice, product

from stowline.stowage.search.params import DIRECTING
from stowline.stowage.work.clock import Clock
from stowline.stowage.work.steps import Step
from stowline.stowage.work.waits import Waits


def quickest_turns(clock: Clock) -> list[int]:
    """Of some orders of discharge, the one in which the call is played soonest. The clock's own is among them."""
    openings, steps = Openings(clock.steps, clock.waits), range(len(clock.steps))

    def played(turns: list[int]) -> float:
        trial = copy(clock)
        trial.turns = turns
        return trial.seconds(steps)

    def trials() -> Iterator[tuple[float, list[int]]]:
        """Each deck is tried as the first, then each of the others as the second, and so on."""
        decks = openings.decks
        for place in range(max(len(decks) - 1, bool(decks))):
            tried = []
            for deck, share in product(decks[place:], DIRECTING.opened_shares):
                order = [*decks[:place], deck, *(other for other in decks[place:] if other != deck)]
                tried.append((played(turns := openings.turns(order, share)), order))
                yield tried[-1][0], turns
            decks = min(tried)[1]

    best = min(islice(trials(), DIRECTING.steps_played // max(len(steps), 1)), default=None)
    return best[1] if best and best[0] < played(clock.turns) else clock.turns


class Openings:
    """Sets of steps are integers here, with a bit for each."""

    def __init__(self, steps: Sequence[Step], waits: Waits) -> None:
        self._size, before = len(steps), list[int]()
        self._discharges = sum(1 << n for n, step in enumerate(steps) if step.kind == "discharge")
        self._needs: defaultdict[str, list[int]] = defaultdict(list)
        """By deck, for each of its loads, the discharges that must start first."""
        for step, own in zip(steps, waits, strict=True):
            bits = 0
            for first in own:
                bits |= before[first] | 1 << first
            before.append(bits)
            if step.kind == "load" and step.move:
                self._needs[step.move.deck].append(bits & self._discharges)

    @property
    def decks(self) -> list[str]:
        """Those with loads, the soonest open first. There are none unless some load waits for a discharge."""
        waiting = (deck for deck, needs in self._needs.items() if any(needs))
        return sorted(waiting, key=lambda deck: min(map(int.bit_count, self._needs[deck])))

    def turns(self, decks: Sequence[str], share: float) -> list[int]:
        """For each step, a number by which to rank it. A load has 0.

        Deck after deck is cleared until that share of its marks is open, and then each is cleared for the rest.
        """
        found, left, turn = [0] * self._size, self._discharges, 0
        wanted = ((deck, part) for part in (share, 1.0) for deck in decks)
        for deck, part in wanted:
            needs = sorted((bits & left for bits in self._needs[deck]), key=int.bit_count)
            for bits in needs[: max(1, int(len(needs) * part))]:
                if bits := bits & left:
                    left, turn = left ^ bits, turn + 1
                    _give(found, bits, turn)
        _give(found, left, turn + 1)
        return found


def _give(turns: list[int], steps: int, turn: int) -> None:
    while steps:
        turns[last := steps.bit_length() - 1] = turn
        steps ^= 1 << last
