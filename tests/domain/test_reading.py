import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.domain.base import InputError
from stowline.domain.plan import Plan
from stowline.domain.reading import decode_json, parse, read
from stowline.domain.ship import Ship
from stowline.domain.voyage import Voyage
from stowline.stowage.checker import check
from tests.builders import EXAMPLES, area, booking, deck, hoistable_deck, leg, place, plan_of, ramp, ship, voyage


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_json_reads_the_same_however_windows_saved_it(encoding):
    assert decode_json('{\r\n"name": "Göteborg 🚢"}'.encode(encoding), "f") == {"name": "Göteborg 🚢"}


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b'{"a": 1,\n "b": }', "line 2, column 7"),
        (b'{"id": "B1", "count": 1, "count": 2}', "the key 'count' is given twice in the object with id 'B1'"),
        (b'{"meta": {"a": [NaN]}}', "meta.a[0]: NaN is not a number"),
        (b'{"a": -Infinity}', "a: infinity is not allowed"),
        (b'{"a": 1e999}', "a: infinity is not allowed"),
        (b'{"a": ' + b"9" * 5000 + b"}", "5,000 digits"),
        (b"[" * 33 + b"]" * 33, "nested more than 32"),
        (b"[" * 100_000, "nested more than 32"),
        (b"\x89PNG\r\n\x1a\n", "is not text: byte 0 (0x89)"),
        ('{"name": "Göteborg"}'.encode("cp1252"), "byte 11 (0xf6) is not valid UTF-8"),
        (b'{"ab": "\x00"}', "zero bytes"),
        (b'{"a": "\\ud800"}', "half of a surrogate pair"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_kind_of_unreadable_json_has_its_own_message(data, words):
    with pytest.raises(InputError, match=r"^f\.json: ") as refusal:
        decode_json(data, "f.json")
    assert words in str(refusal.value)


def test_nesting_up_to_the_limit_is_read():
    assert decode_json(b"[" * 32 + b"1" + b"]" * 32, "f")


def test_a_missing_file_and_files_in_the_wrong_order_are_named_as_such(tmp_path):
    with pytest.raises(InputError, match="cannot be read: No such file"):
        read(Ship, tmp_path / "none.json")
    with pytest.raises(InputError, match="this is a voyage, where a ship is expected"):
        read(Ship, EXAMPLES / "ropax-1leg.voyage.json")


def test_null_is_the_same_as_absent_but_meta_is_kept_untouched():
    meta = {"note": None, "nested": {"a": [None, 1]}}
    sailing = voyage(booking(count=None, weight=None, meta=meta), rules=None)
    assert sailing == voyage(booking(meta=meta))
    assert json.loads(sailing.to_json())["bookings"][0]["meta"] == meta


def test_a_plan_from_another_program_may_carry_its_own_fields():
    foreign = plan_of(leg(place(colour="red"), decks={"main": {"tonnes": 1.5}}), solver_log=["..."])
    assert foreign == plan_of(leg(place(), decks=[]))


def test_a_misspelt_field_of_a_plan_is_refused_rather_than_dropped():
    with pytest.raises(InputError, match=r"headng: unknown field\. The nearest known one is 'heading'"):
        plan_of(leg(place(headng=20, colour="red")))


junk = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=3)
    | st.sampled_from([0, -1, "main", "A"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=4,
)


def places_in(value):
    for step, inner in (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    ):
        yield value, step
        yield from places_in(inner)


@pytest.mark.parametrize("spoilt", range(3))
@given(data=st.data(), value=junk)
def test_any_one_wrong_value_ends_in_a_message_or_a_verdict_and_never_a_crash(spoilt, data, value):
    hull = ship([deck(areas=[area("obstacle", 9, 2, 10, 3)]), hoistable_deck()], [ramp()])
    sailing = voyage(booking(), booking("B2"), actuals={"loaded": [place()]}, rules={"fire": {"walkway_every": 20}})
    files = [
        hull.to_data(),
        sailing.to_data(),
        plan_of(leg(place(), place("B2", 15, deck="upper"), panels={"P1": 2})).to_data(),
    ]
    holder, step = data.draw(st.sampled_from(list(places_in(files[spoilt]))))
    holder[step] = value
    try:
        found = check(*(parse(model, file, "f") for model, file in zip((Ship, Voyage, Plan), files, strict=True)))
    except InputError as error:
        assert str(error).startswith(("f:", "voyage "))
    else:
        assert all(fault.code and fault.detail for fault in found)
