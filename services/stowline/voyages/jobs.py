"""Which of the jobs that were started at a call are still under way."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

import numpy as np

from stowline.domain.base import UnitKey
from stowline.domain.fact_data import DischargeData, StartData
from stowline.domain.facts import Fact
from stowline.domain.plan import Placement
from stowline.domain.progress import on_places_of
from stowline.domain.voyage import Cargo, Started
from stowline.voyages.index import FactIndex


def under_way(
    facts: FactIndex,
    starts: Mapping[UnitKey, Fact[StartData]],
    *,
    loaded: Collection[UnitKey],
    discharges: Mapping[UnitKey, Fact[DischargeData]],
    arrived: Collection[UnitKey],
) -> list[tuple[Fact, Started]]:
    """In the order of their starts. `arrived` has the units that were aboard when the ship came in."""
    found = []
    for key, fact in sorted(starts.items(), key=lambda item: (item[1].rank.time, item[0])):
        off, is_load = discharges.get(key), "mark" in fact.data
        # A discharge at the load call takes back the whole job, unless the unit has been started again since.
        is_taken_back = off is not None and key not in arrived and off.rank[:3] >= fact.rank[:3]
        if key in loaded or is_taken_back or (off and not is_load):
            continue
        if is_load or key in arrived:
            found.append((fact, Started(**{name: fact.data.get(name) for name in Started.model_fields})))
        else:
            facts.set_aside(fact, "its discharge is started, but the unit is not aboard.")
    return found


def on_free_marks(
    facts: FactIndex, jobs: list[tuple[Fact, Started]], standing: Iterable[Placement], cargo: Mapping[str, Cargo]
) -> list[Started]:
    """Two tugs may take one offer at the same moment. The mark is then the first one's, and the other is set aside."""
    taken, found = list(standing) if any(job.mark for _, job in jobs) else [], []
    for fact, job in jobs:
        at = job.placement
        rivals = [taken[i] for i in np.flatnonzero(on_places_of(taken, [at], cargo))] if at else []
        if rival := next((other for other in rivals if other.key != job.key), None):
            facts.set_aside(
                fact, f"its mark is taken by {rival.booking}#{rival.unit}. Hand it back, and take another job."
            )
        else:
            found.append(job)
            taken += [at] if at else []
    return found
