"""How far the work has got at a directed call."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stowline.domain.base import UnitKey
from stowline.domain.plan import Placement
from stowline.domain.voyage import Actuals, Cargo, Voyage

BESIDE = 0.3
"""Metres by which two bodies may seem to overlap, and still be neighbours that were parked or reported a little off."""


class Progress(NamedTuple):
    """Jobs keep the order in which they are started, so one that is under way counts as done."""

    off: frozenset[UnitKey] = frozenset()
    """Of the units that the ship arrived with, those that have left their places."""
    back: frozenset[UnitKey] = frozenset()
    """The shifted ones among them that are aboard again."""


def progress(voyage: Voyage, cargo: Mapping[str, Cargo]) -> Progress | None:
    """At the call that the ship is at or bound for. None unless that is directed: its discharge then comes first."""
    actuals = voyage.actuals or Actuals()
    if voyage.calls[len(actuals.legs)].work is None:
        return None
    arrived = {at.key: at for at in actuals.legs[-1].placements} if actuals.legs else {}
    started = actuals.started or []
    back = {unit.key for unit in (*(actuals.returned or []), *actuals.loaded, *(job for job in started if job.mark))}
    off = {unit.key for unit in (*(actuals.discharged or []), *started)} | back
    due = [at for key, at in arrived.items() if key not in off and cargo[key[0]].discharge <= len(actuals.legs)]
    off |= {due[index].key for index in np.flatnonzero(on_places_of(due, actuals.loaded, cargo))}
    return Progress(frozenset(off & arrived.keys()), frozenset(back & arrived.keys()))


def on_places_of(
    units: Sequence[Placement], others: Sequence[Placement], cargo: Mapping[str, Cargo]
) -> NDArray[np.bool_]:
    """For each unit, whether one of the others stands on its place."""
    found = np.zeros(len(units), dtype=bool)
    for deck in {at.deck for at in others} if units else ():
        rows = [index for index, at in enumerate(units) if at.deck == deck]
        own, theirs = _bodies([units[i] for i in rows], cargo), _bodies([at for at in others if at.deck == deck], cargo)
        apart, reach = abs(own[:, None, :2] - theirs[:, :2]), (own[:, None, 2:] + theirs[:, 2:]) / 2
        found[rows] = np.any((apart < reach - BESIDE).all(axis=2), axis=1)
    return found


def _bodies(units: Sequence[Placement], cargo: Mapping[str, Cargo]) -> NDArray[np.float64]:
    return np.reshape([(at.x, at.y, cargo[at.booking].length, cargo[at.booking].width) for at in units], (-1, 4))
