import re

import pytest

from stowline.sheets.words.ports import find_ports, port_keys, port_name, port_names


@pytest.mark.parametrize("typed", ["Göteborg", "goeteborg", "GOTHENB", "se got", "Gothenberg"])
def test_a_port_is_found_by_any_spelling_its_start_or_its_code(typed):
    assert find_ports(typed)[0] == ("SEGOT", "Gothenburg")


def test_a_code_gives_the_usual_name():
    assert (port_name("gr pir"), port_name("XXAAA"), find_ports(" ")) == ("Piraeus", None, [])


def test_no_name_belongs_to_two_ports():
    names = [name for code in port_names() for name in port_keys(code)]
    assert len(names) == len(set(names))
    assert all(re.fullmatch("[A-Z]{5}", code) for code in port_names())
