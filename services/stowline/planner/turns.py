"""Which voyage gets a worker next."""

from __future__ import annotations

from collections.abc import Sequence

from stowline.store.leases import Owed

PATIENCE_SECONDS = 2.0
"""How long one ship's change waits behind ships that sail sooner, before they must take turns with it."""


class Turns:
    """Changes before improvements, and the soonest departure first. But busy voyages never shut out a quiet one."""

    def __init__(self) -> None:
        self._served_at: dict[str, float] = {}
        self._was_repeat = False

    def ranked(self, owed: Sequence[Owed], now: float) -> list[Owed]:
        oldest = min((each.owed_since for each in owed if each.owed_since and not each.failures), default=now)
        self._served_at = {voyage: at for voyage, at in self._served_at.items() if at > oldest}
        # Once a voyage has waited long, those that were answered meanwhile get only every other turn.
        yielding = self._served_at if self._was_repeat and now - oldest > PATIENCE_SECONDS else {}

        def rank(each: Owed) -> tuple[bool, bool, float, float]:
            return not each.is_unanswered, each.id in yielding, each.leaves, each.owed_since or now

        return sorted(owed, key=rank)

    def serve(self, owed: Owed, now: float) -> None:
        if owed.is_unanswered:
            self._was_repeat = owed.id in self._served_at
            self._served_at[owed.id] = now
