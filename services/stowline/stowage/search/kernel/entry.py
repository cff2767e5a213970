"""The kernel's one entry point."""

from __future__ import annotations

from stowline.stowage.search.kernel.anneal import anneal, insert
from stowline.stowage.search.kernel.building import build
from stowline.stowage.search.kernel.edits import copy_stow, recount, update_blocks
from stowline.stowage.search.kernel.listing import list_operation
from stowline.stowage.search.kernel.score import better, energy, keep
from stowline.stowage.search.kernel.shifting import unshift
from stowline.stowage.search.kernel.start import admit, resume
from stowline.stowage.search.kernel.state import Command, World


def run(w: World) -> int:
    """Do `task.command`, and leave the stow's score in `w.score`."""
    command = w.task.command
    w.scene.most_nodes = w.tuning.quick_nodes if command == Command.ANNEAL.value else w.tuning.build_nodes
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
    elif command == Command.TIDY.value:
        unshift(w, -1)
    elif command == Command.REVERT.value:
        copy_stow(w, w.best, w.now)
    if command in (Command.RESUME.value, Command.REVERT.value):
        resume(w)
    update_blocks(w)
    energy(w)
    offered = command == Command.OFFER.value and better(w.score, w.best_score)
    if offered or command in (Command.RESUME.value, Command.REVERT.value, Command.TIDY.value, Command.KEEP.value):
        keep(w)
    return 0
