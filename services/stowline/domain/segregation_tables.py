"""The segregation of dangerous goods on Ro-Ro ships, as data.

Source: US regulation 49 CFR 176.83, which follows the IMDG Code (7.2.4 and 7.5.3). The Code itself was not consulted.
Where transcriptions differ the stricter value stands (level 3, open against open, on deck, athwartships).
"""

from __future__ import annotations

import math
from typing import NamedTuple

ROWS = ("1.1", "1.3", "1.4", "2.1", "2.2", "2.3", "3", "4.1", "4.2", "4.3", "5.1", "5.2", "6.1", "6.2", "7", "8", "9")
LEVELS = """
    * * * 4 2 2 4 4 4 4 4 4 2 4 2 4 X
    * * * 4 2 2 4 3 3 4 4 4 2 4 2 2 X
    * * * 2 1 1 2 2 2 2 2 2 X 4 2 2 X
    4 4 2 X X X 2 1 2 2 2 2 X 4 2 1 X
    2 2 1 X X X 1 X 1 X X 1 X 2 1 X X
    2 2 1 X X X 2 X 2 X X 2 X 2 1 X X
    4 4 2 2 1 2 X X 2 2 2 2 X 3 2 X X
    4 3 2 1 X X X X 1 X 1 2 X 3 2 1 X
    4 3 2 2 1 2 2 1 X 1 2 2 1 3 2 1 X
    4 4 2 2 X X 2 X 1 X 2 2 X 2 2 1 X
    4 4 2 2 X X 2 1 2 2 X 2 1 3 1 2 X
    4 4 2 2 1 2 2 2 2 2 2 X 1 3 2 2 X
    2 2 X X X X X X 1 X 1 1 X 1 X X X
    4 4 4 4 2 2 3 3 3 2 3 3 1 X 3 3 X
    2 2 2 2 1 1 2 2 2 2 1 2 X 3 X 2 X
    4 2 2 1 X X X 1 1 1 2 2 X 3 2 X X
    X X X X X X X X X X X X X X X X X
"""
"""By ROWS both ways. 1: away from. 2: separated from. 3: separated by a complete compartment. 4: separated
longitudinally by one. X: no general rule. *: the explosives' compatibility groups decide."""

SAME_ROW = {"1.2": "1.1", "1.5": "1.1", "1.6": "1.3"}
"""Divisions with no row of their own. Sources put 1.6 with 1.4 or with 1.3, and 1.3 is the stricter."""

CLASSES = tuple(sorted([*ROWS, *SAME_ROW]))
PROHIBITED = math.inf


class Distance(NamedTuple):
    """Metres between two units: either direction is enough. `decks` that resist fire and liquid lie between too."""

    fore_and_aft: float
    athwartships: float
    decks: int = 0


# Both tables are by level, then by how many of the two units are open.
ON_DECK = {
    1: (Distance(0, 0), Distance(0, 0), Distance(3, 3)),
    2: (Distance(6, 3), Distance(6, 3), Distance(6, 6)),
    3: (Distance(12, 12), Distance(24, 24), Distance(36, PROHIBITED)),
    4: (Distance(36, PROHIBITED), Distance(36, PROHIBITED), Distance(48, PROHIBITED)),
}
# A ship's bulkheads are not known, so the alternatives that need one are left out.
UNDER_DECK = {
    1: (Distance(0, 0), Distance(0, 0), Distance(3, 3)),
    2: (Distance(6, 3), Distance(6, 6), Distance(12, 12)),
    3: (Distance(24, 24, decks=1), Distance(24, 24, decks=1), Distance(0, PROHIBITED, decks=2)),
    4: (Distance(36, PROHIBITED, decks=2), Distance(PROHIBITED, PROHIBITED), Distance(PROHIBITED, PROHIBITED)),
}
