"""The kernel's one entry point."""

from __future__ import annotations

from stowline.stowage.search.kernel.anneal import anneal, insert
from stowline.stowage.search.kernel.audit import audit
from stowline.stowage.search.kernel.building import build
from stowline.stowage.search.kernel.edits import copy_stow, recount, update_blocks
from stowline.stowage.search.kernel.facing import face
from stowline.stowage.search.kernel.listing import list_operation
from stowline.stowage.search.kernel.ruin import shed
from stowline.stowage.search.kernel.score import better, energy, keep
from stowline.stowage.search.kernel.sharing import take_share
from stowline.stowage.search.kernel.shifting import unshift
from stowline.stowage.search.kernel.start import admit, resume
from stowline.stowage.search.kernel.state import QUICK, THOROUGH, Command, World


def run(w: World) -> int:
    """Do `task.command`, and leave the stow's score in `w.score`."""
    command = w.task.command
    w.scene.most_nodes = w.tuning.quick_nodes if command == Command.ANNEAL.value else w.tuning.build_nodes
    w.scene.easy_effort = QUICK if command in (Command.ANNEAL.value, Command.INSERT.value) else THOROUGH
    if command == Command.ADMIT.value:
        admit(w)
    elif command == Command.BUILD.value:
        build(w)
    elif command == Command.ANNEAL.value:
        anneal(w)
    elif command == Command.INSERT.value:
        insert(w)
    elif command == Command.LIST.value:
        recount(w)
        list_operation(w, w.task.operation)
    elif command == Command.FACE.value:
        face(w)
    elif command == Command.SHARE.value:
        recount(w)
        take_share(w)
    elif command == Command.SHED.value:
        shed(w)
    elif command == Command.TIDY.value:
        unshift(w, -1)
    elif command == Command.REVERT.value:
        copy_stow(w, w.best, w.now)
    if command in (Command.RESUME.value, Command.REVERT.value):
        resume(w)
    if command == Command.LIST.value:
        return 0
    update_blocks(w)
    audit(w, energy(w))
    offered = command in (Command.OFFER.value, Command.FACE.value, Command.SHED.value) and better(w.score, w.best_score)
    if offered or command in (
        Command.RESUME.value,
        Command.REVERT.value,
        Command.TIDY.value,
        Command.KEEP.value,
        Command.SHARE.value,
    ):
        keep(w)
    return 0
