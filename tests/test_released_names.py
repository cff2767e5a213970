"""Each line of released_names.txt is a released module, and then the public names that it defined."""

from importlib import import_module
from pathlib import Path

import pytest

from stowline.domain.ship import Area
from stowline.former import MODULES
from tests.builders import booking, ship, voyage


def test_every_released_module_and_name_can_be_imported():
    released = map(str.split, Path(__file__).with_name("released_names.txt").read_text().splitlines())
    modules = [(import_module(path), path, names) for path, *names in released]
    assert [f"{path}.{name}" for module, path, names in modules for name in names if not hasattr(module, name)] == []


def test_an_old_path_gives_the_same_module_as_the_new_one():
    for old, new in MODULES.items():
        module = import_module(f"stowline.{old}")
        assert module is import_module(f"stowline.{new}")
        assert module.__spec__.name == f"stowline.{new}"


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError, match="carries"):
        from stowline.stowage.rules.parking import carries  # noqa: F401


def test_former_functions_answer_as_they_did():
    from stowline.drawing.deck_access import Vehicle, deck_access
    from stowline.sheets.lists import weighed_units
    from stowline.stowage.rules.parking import bears, lets_in, takes_goods

    tiny, van = ship(), Vehicle("a van", 5, 2, 2, 3)
    assert (bears(0.3, van), bears(0.29, van), bears(None, van)) == (True, False, True)
    area = {"id": "plugs", "kind": "designated", "outline": [[0, 0], [9, 0], [9, 4], [0, 4]], "for": ["reefer"]}
    assert [lets_in(Area.model_validate(area | {"exclusive": only}), van) for only in (False, True)] == [True, False]
    assert takes_goods(tiny.decks[0], van)
    assert [bool(deck_access(tiny, unit)[0].cause) for unit in (van, Vehicle("a mast", 5, 2, 9, 3))] == [False, True]
    weighed = voyage(booking("T", "truck"), actuals={"units": [{"booking": "T", "unit": 1, "weight": 21}]})
    assert weighed_units(weighed) == {("T", 1): 21}
