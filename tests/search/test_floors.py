"""The search may not quietly get worse. Each floor is a few points under what these steps earn."""

import pytest

from tests.builders import example
from tests.planning.support import amended, planned, units_per_file


@pytest.mark.parametrize(
    ("name", "driving", "share_of_bound", "in_a_file"),
    [
        ("ropax-1leg", "steered", 0.83, 3.5),
        ("ropax-2leg-fire", "steered", 0.77, 3.5),
        ("freighter-3leg-fire", "steered", 0.82, 3.5),
        ("ropax-2leg", "sliding", 0.81, 1),
    ],
)
def test_revenue_and_order_stay_above_their_floors(name, driving, share_of_bound, in_a_file):
    ship, voyage = example(name)
    voyage = amended(voyage, rules=voyage.rules.to_data() | {"driving": driving})
    result = planned(ship, voyage, 15_000)
    assert result.status == "feasible"
    assert result.revenue >= share_of_bound * result.bound
    assert units_per_file(voyage, result) >= in_a_file
