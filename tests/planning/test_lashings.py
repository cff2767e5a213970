import pytest

from stowline import work_lists
from stowline.domain.base import InputError
from stowline.sheets.lists import work_table
from tests.builders import booking, ship, voyage
from tests.planning.support import planned

TABLE = [{"up_to": 1.5, "lashings": 0}, {"up_to": 20, "lashings": 4}, {"up_to": 30, "lashings": 8}]
LASHED = ship(lashing=TABLE)
SAILING = voyage(
    booking("car"),
    booking("at the limit", "truck"),
    booking("weighed", "truck"),
    booking("beyond", "truck", weight=31),
    actuals={"units": [{"booking": "weighed", "unit": 1, "weight": 20.1}]},
)


@pytest.fixture(scope="module")
def found():
    return planned(LASHED, SAILING, 200)


def test_a_move_has_the_lashings_of_the_first_row_that_holds_its_weight(found):
    first, last = work_lists(LASHED, SAILING, found)
    for listed in (first.load, last.discharge):
        lashings = {move.booking: move.lashings for move in listed.moves}
        assert lashings == {"car": 0, "at the limit": 4, "weighed": 8, "beyond": None}
        assert listed.lashings == {"main": 12}
    assert found.legs[0].decks[0].lashings == 12


def test_a_unit_past_the_last_row_gets_a_warning_and_a_remark(found):
    assert [(w.code, w.booking, w.value, w.limit) for w in found.warnings] == [("lashing", "beyond", 31, 30)]
    table = work_table(SAILING, work_lists(LASHED, SAILING, found)[:1])
    rows = {row["Booking"]: row for row in (dict(zip(table.header, cells, strict=True)) for cells in table.rows)}
    assert (rows["weighed"]["Lashings"], rows[None]["Remark"]) == (8, "12 lashings in all")
    assert "ask the officer" in rows["beyond"]["Remark"]


def test_a_ship_without_a_table_states_no_lashings(found):
    assert "lashing" not in work_lists(ship(), SAILING, found)[0].to_json()


def test_the_table_must_rise():
    with pytest.raises(InputError, match=r"lashing.*up_to"):
        ship(lashing=TABLE[::-1])
