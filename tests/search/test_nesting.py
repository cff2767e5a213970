"""Which ports' cargo shares a deck."""

from itertools import combinations

import numpy as np

from stowline.stowage.problem import pose
from stowline.stowage.search.nesting import crosses
from stowline.stowage.search.params import Parameters
from stowline.stowage.solving import Options, Run
from tests.builders import booking, deck, end, ramp, ship, voyage


def test_trades_cross_only_if_the_first_in_is_the_first_out_while_both_are_aboard():
    trades = list(combinations(range(4), 2))
    assert [pair for pair in combinations(trades, 2) if crosses(*pair)] == [((0, 2), (1, 3))]
    assert crosses((1, 3), (0, 2))


def test_trades_that_cross_are_advised_to_different_decks():
    vessel = ship([deck(), deck("top", elevation=9)], [ramp(), ramp("upper", end("top"))])
    sailing = voyage(
        booking("early", "car", "A", "C", count=14), booking("late", "car", "B", "D", count=14), calls="ABCD"
    )
    options = Options(work_limit=1, parameters=Parameters(sorting_price=0))
    quota = Run(pose(vessel, sailing), options, 0.0).team.lead.consult(None, usual=True).quota
    assert sorted(map(tuple, np.asarray(quota).tolist())) == [(0, 14), (14, 0)]
