import json
import math
from itertools import product

import pytest

from stowline.cli.main import main
from stowline.domain.base import InputError
from stowline.domain.segregation import hazard, level, separation
from stowline.domain.segregation_tables import CLASSES
from stowline.domain.voyage import Booking
from stowline.sheets.fal7 import fal7_table, omissions
from stowline.stowage.results.manifest import manifest
from tests.builders import area, booking, deck, end, hoistable_ship, leg, place, plan_of, ramp, ship, voyage
from tests.checker.verdicts import faults, judged, named

NEVER = math.inf


def goods(name, kind, /, *calls, closed=True, count=1, **more):
    return booking(name, "car", *calls, dangerous_goods=[{"class": kind} | more], closed=closed, count=count)


def of(kind, **more):
    return Booking(**goods("B", kind, **more))


def stacked(*resisting):
    """Decks 1 to 3 from the bottom. Deck 3 is a weather deck."""
    decks = [deck(n, 60, elevation=3 * int(n), resists_fire_and_liquid=n in resisting, weather=n == "3") for n in "123"]
    return ship(decks, [ramp(n, end(n)) for n in "123"])


def test_the_table_of_levels_reads_the_same_both_ways():
    assert all(level(of(a), of(b)) == level(of(b), of(a)) for a, b in product(CLASSES, repeat=2))


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("3", "5.1", 2),
        ("3", "8", 0),
        ("2.2", "3", 1),
        ("6.2", "7", 3),
        ("1.5", "8", 4),
        ("1.4S", "3", 2),
        ("1.6", "3", 4),
    ],
)
def test_levels_follow_the_classes(one, other, expected):
    assert level(of(one), of(other)) == expected


def test_a_subsidiary_hazard_counts_where_it_is_stricter():
    assert level(of("8", subsidiary=["5.1"]), of("3")) == 2


def test_explosives_get_the_strictest_level_unless_they_are_one_substance():
    assert level(of("1.4"), of("1.4")) == level(of("1.4", un_number="0012"), of("1.4", un_number="0336")) == 4
    assert level(of("1.4", un_number="UN0012"), of("1.4", un_number="0012")) == 0


def test_bookings_of_one_hazard_are_interchangeable():
    assert hazard(Booking(**booking())) is None
    assert hazard(of("3", un_number="1203")) == hazard(of("3", un_number="1263"))
    assert len({hazard(of("3")), hazard(of("3", closed=False)), hazard(of("3", stowage="on_deck"))}) == 3


@pytest.mark.parametrize(
    ("kinds", "open_units", "decks", "resisting", "expected"),
    [
        (("2.2", "3"), 1, "11", "", None),
        (("2.2", "3"), 2, "11", "", (3, 3)),
        (("3", "5.1"), 0, "11", "", (6, 3)),
        (("3", "5.1"), 1, "33", "", (6, 3)),
        (("3", "5.1"), 1, "13", "", (6, 6)),
        (("3", "5.1"), 2, "11", "", (12, 12)),
        (("3", "5.1"), 0, "12", "13", (6, 3)),
        (("3", "5.1"), 0, "12", "2", None),
        (("3", "6.2"), 0, "33", "", (12, 12)),
        (("3", "6.2"), 2, "33", "", (36, NEVER)),
        (("3", "6.2"), 0, "12", "", (NEVER, NEVER)),
        (("3", "6.2"), 0, "12", "2", (24, 24)),
        (("3", "1.1"), 0, "33", "", (36, NEVER)),
        (("3", "1.1"), 0, "13", "2", (NEVER, NEVER)),
        (("3", "1.1"), 0, "13", "23", (36, NEVER)),
        (("3", "1.1"), 1, "13", "23", (NEVER, NEVER)),
    ],
)
def test_distances_follow_the_level_the_units_and_the_decks(kinds, open_units, decks, resisting, expected):
    hull = stacked(*resisting)
    one, other = ((of(kinds[n], closed=n >= open_units), hull.deck(decks[n])) for n in (0, 1))
    assert separation(hull, *one, *other) == separation(hull, *other, *one) == expected


@pytest.mark.parametrize(("x", "y", "sound"), [(20.7, -2, True), (20.6, -2, False), (10, 2.5, True), (10, 2.4, False)])
def test_either_distance_between_the_bodies_is_enough(x, y, sound):
    sailing = voyage(goods("fuel", "3"), goods("oxidiser", "5.1"))
    found = faults(ship([deck(width=8)]), sailing, leg(place("fuel", 10, -2), place("oxidiser", x, y)))
    assert found == ([] if sound else [("segregation", "oxidiser")])


def test_a_deck_parts_dangerous_goods_only_if_it_resists_fire_and_liquid():
    sailing, cargo = (
        voyage(goods("fuel", "3"), goods("oxidiser", "5.1")),
        leg(place("fuel", deck="1"), place("oxidiser", deck="2")),
    )
    assert faults(stacked(), sailing, cargo) == [("segregation", "oxidiser")]
    assert faults(stacked("2"), sailing, cargo) == []
    above = leg(place("fuel", 15), place("oxidiser", 15, deck="upper"), panels={"P1": 2.0})
    assert faults(hoistable_ship(), sailing, above) == [("segregation", "oxidiser")]


def test_units_are_segregated_only_on_the_legs_that_they_share():
    sailing = voyage(goods("fuel", "3"), goods("oxidiser", "5.1", "B", "C"), calls="ABC")
    assert faults(ship(), sailing, leg(place("fuel")), leg(place("oxidiser"))) == []


def test_units_of_one_booking_are_segregated_too():
    sailing = voyage(booking(count=2, dangerous_goods=[{"class": "3", "subsidiary": ["5.1"]}]))
    found = judged(ship(), sailing, leg(place(), place(x=7.5, unit=2)))
    assert named(found.faults) == [("segregation", "B1")]


def test_units_aboard_that_are_too_close_are_a_violation():
    cargo, bookings = [place("oxidiser", 20), place("fuel", 25)], (goods("fuel", "3"), goods("oxidiser", "5.1"))
    assert faults(ship(), voyage(*bookings, actuals={"loaded": cargo[1:]}), leg(*cargo)) == [
        ("segregation", "oxidiser")
    ]
    found = judged(ship(), voyage(*bookings, actuals={"loaded": cargo}), leg(*cargo))
    assert (found.faults, named(found.violations)) == ([], [("segregation", "fuel")])


@pytest.mark.parametrize(
    ("fields", "more", "sound"),
    [
        ({"weather": True}, {"stowage": "on_deck"}, True),
        ({}, {"stowage": "on_deck"}, False),
        ({"weather": True}, {"stowage": "under_deck"}, False),
        ({"dangerous_classes": ["5"]}, {}, True),
        ({"dangerous_classes": []}, {}, False),
        ({"dangerous_classes": ["5.1"]}, {"subsidiary": ["8"]}, False),
        ({"areas": [area("limit", 4, -3, 9, 3, dangerous_classes=["3"])]}, {}, False),
        ({"areas": [area("limit", 5, -3, 9, 3, dangerous_classes=["3"])]}, {}, True),
    ],
)
def test_goods_stand_only_where_they_are_approved(fields, more, sound):
    found = faults(ship([deck(**fields)]), voyage(goods("B1", "5.1", **more)), leg(place()))
    assert found == ([] if sound else [("dangerous_goods", "B1")])


@pytest.mark.parametrize(("kind", "words"), [("5", "Give 5.1 or 5.2"), ("10", "not a class"), (5.1, "text in quotes")])
def test_a_class_must_be_known_down_to_its_division(kind, words):
    with pytest.raises(InputError, match=words):
        voyage(goods("B1", kind))


def test_the_manifest_has_a_row_for_each_place_that_a_dangerous_unit_takes():
    paint = goods("paint", "3", "A", "D", un_number="1263") | {"references": ["TRL 1"]}
    sailing = voyage(paint, booking(), calls="ABCD", actuals={"units": [{"booking": "paint", "unit": 1, "weight": 2}]})
    plan = plan_of(leg(place("paint", 20), place()), leg(place("paint", 20)), leg(place("paint", 10)))
    rows = [
        (r.reference, r.un_number, r.class_, r.weight, r.load, r.discharge, r.x)
        for r in manifest(ship(), sailing, plan)
    ]
    assert rows == [("TRL 1", "1263", "3", 2, "A", "C", 20), ("TRL 1", "1263", "3", 2, "C", "D", 10)]


def test_the_manifest_for_a_port_repeats_the_declaration_in_the_order_of_fal_form_7():
    declared = {"un_number": "1263", "name": "PAINT", "packing_group": "II", "packages": "40 drums", "net_kg": 8200}
    declared |= {"flashpoint": 0, "marine_pollutant": True, "ems": "F-E, S-E", "stowage_category": "B"}
    sailing = voyage(goods("paint", "3", **declared) | {"references": ["TRL 1"]})
    rows = manifest(ship(), sailing, plan_of(leg(place("paint", 20))))
    more = "Marine pollutant; Flashpoint 0 °C; Stowage category B; Closed unit of 1.5 t"
    assert declared.items() <= rows[0].to_data().items()
    assert fal7_table(rows).rows[0][1:11] == [
        "paint#1",
        "TRL 1",
        "1263",
        "PAINT",
        "3",
        "II",
        more,
        "40 drums",
        8200,
        "F-E, S-E",
    ]
    assert omissions(rows) == []


def test_the_manifest_refuses_a_plan_with_units_that_it_cannot_look_up():
    with pytest.raises(InputError, match="ghost#1"):
        manifest(ship(), voyage(), plan_of(leg(place("ghost"))))


def test_the_command_prints_the_manifest_with_its_caution_and_any_breach(tmp_path, capsys):
    sailing = voyage(goods("fuel", "3", un_number="1203"), goods("oxidiser", "5.1", subsidiary=["8"]))
    files = {"ship": ship(), "voyage": sailing, "plan": plan_of(leg(place("fuel", 20), place("oxidiser", 25)))}
    for name, model in files.items():
        (tmp_path / name).write_text(model.to_json())
    words = ["manifest", *(str(tmp_path / name) for name in files)]
    assert main(words) == 0
    out, error = capsys.readouterr()
    row = "Deck main, under deck, x 25.0, y 0.0 oxidiser#1 - - - 5.1 (8) - Closed unit of 1.5 t - - - A B"
    assert " ".join(out.splitlines()[4].split()) == row
    assert "Not declared: the UN number of oxidiser." in out
    assert "neither the IMDG Code nor the officer" in out
    assert "fault segregation" in error
    main([*words, "--json"])
    assert [row["class"] for row in json.loads(capsys.readouterr().out)] == ["3", "5.1"]
