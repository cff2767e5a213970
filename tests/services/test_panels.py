from stowline.domain.plan import Placement
from stowline.voyages.panels import Panels
from tests.builders import booking, hoistable_ship, place, voyage


def test_a_panel_with_no_levels_stays_stowed_under_a_reported_unit():
    levels, car = {}, voyage(booking()).cargo()["B1"]
    Panels(hoistable_ship(levels=())).lower_under(Placement(**place(x=15, deck="upper")), car, 0.1, None, levels)
    assert levels == {"P1": None}
