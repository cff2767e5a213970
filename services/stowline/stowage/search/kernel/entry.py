"""The kernel's one entry point."""

from __future__ import annotations

from stowline.stowage.search.kernel.anneal import anneal, insert
from stowline.stowage.search.kernel.ledger import copy_layout, recount
from stowline.stowage.search.kernel.order import find_order
from stowline.stowage.search.kernel.score import better, energy, keep
from stowline.stowage.search.kernel.shifting import unshift
from stowline.stowage.search.kernel.start import admit, build
from stowline.stowage.search.kernel.state import Op, World


def run(w: World) -> int:
    """Do `w.op`, and leave the layout's score in `w.score`."""
    if w.op == Op.ADMIT.value:
        admit(w)
    elif w.op == Op.BUILD.value:
        build(w)
    elif w.op == Op.ANNEAL.value:
        anneal(w)
    elif w.op == Op.INSERT.value:
        insert(w)
    elif w.op == Op.ORDER.value:
        find_order(w, w.call_arg, w.leg_arg, False)
    elif w.op == Op.TIDY.value:
        unshift(w)
        energy(w)
        keep(w)
    elif w.op == Op.OFFER.value:
        energy(w)
        if better(w.score, w.best_score):
            keep(w)
    elif w.op == Op.REVERT.value:
        copy_layout(w, w.best, w.now)
        recount(w)
    elif w.op == Op.KEEP.value:
        recount(w)
        energy(w)
        keep(w)
    energy(w)
    return 0
