"""A call's two lists as one sequence of steps."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from stowline.domain.jobs import JobKind
from stowline.domain.work import CallWork, Move, PanelMove, WorkList

KINDS: tuple[JobKind, JobKind] = ("discharge", "load")


class Step(NamedTuple):
    """It drives a unit, or else it moves a panel."""

    kind: JobKind
    move: Move | None
    panel: PanelMove | None = None


def steps_of(work: CallWork) -> list[Step]:
    found = []
    for kind in KINDS:
        listed: WorkList = getattr(work, kind)
        steps = [Step(kind, move) for move in listed.moves]
        for earlier, panel in enumerate(sorted(listed.panel_moves, key=lambda panel: panel.before)):
            steps.insert(panel.before + earlier, Step(kind, None, panel))
        found += steps
    return found


def with_steps(work: CallWork, steps: Iterable[Step]) -> CallWork:
    """The call, with these steps in place of its own."""
    lists: dict[str, WorkList] = {
        kind: WorkList.model_construct(moves=[], panel_moves=[], stuck=getattr(work, kind).stuck) for kind in KINDS
    }
    for kind, move, panel in steps:
        if move:
            lists[kind].moves.append(move)
        elif panel:
            lists[kind].panel_moves.append(panel.model_copy(update={"before": len(lists[kind].moves)}))
    return work.model_copy(update=lists)
