import re
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.cli.main import main
from stowline.domain.base import InputError
from stowline.domain.hydrostatics import Tank
from stowline.drawing.figure import INK, Label
from stowline.drawing.gauges import gauges
from stowline.drawing.lettering import width, wrap
from stowline.drawing.palette import port_colour
from stowline.drawing.sheet import leg_sheet
from stowline.drawing.svg import to_svg
from tests.builders import TRUCK, booking, hoistable_ship, leg, place, plan_of, ship, voyage
from tests.drawing.printed import AFLOAT, pages

SVG = "{http://www.w3.org/2000/svg}"
SCRIPT = "<script>alert(1)</script>"


def units(drawing):
    return {g.get("data-booking"): g for g in ElementTree.fromstring(drawing).iter(f"{SVG}g") if g.get("data-booking")}


def test_a_unit_is_drawn_to_scale_with_the_bow_to_the_right_and_port_up():
    plan = plan_of(leg(place("B1", 20, 1.5, heading=10)))
    (unit,) = units(to_svg(leg_sheet(ship(), voyage(booking(category="truck")), plan, 1))).values()
    assert unit.get("transform") == "translate(20.000 -1.500) rotate(-10)"
    corners = [float(figure) for figure in re.findall(r"-?[\d.]+", unit.find(f"{SVG}path").get("d"))]
    assert (max(corners[::2]), max(corners[1::2])) == (TRUCK["length"] / 2, TRUCK["width"] / 2)


@pytest.mark.parametrize(("facing", "tip"), [("fore", 2.35), ("aft", -2.35)])
def test_a_units_nose_is_a_dark_point(facing, tip):
    (drawn,) = leg_sheet(ship(), voyage(booking()), plan_of(leg(place(facing=facing))), 1).symbols
    xs = [x for x, _ in drawn.shapes[1].paths[0]]
    assert (drawn.shapes[1].paint.fill, max(xs, key=abs), min(map(abs, xs))) == (INK, tip, 1.85)


def test_lanes_are_numbered_at_both_ends_and_frames_along_the_deck():
    hull = ship(frames=[{"number": 0, "x": 5}, {"number": 50, "x": 30}])
    cargo = [place("T", 25, y, n) for n, y in enumerate((1.5, -1.5), 1)]
    cargo += [place("B1", 5, y, n) for n, y in enumerate((2, 0, -2), 1)]
    use = {"deck": "main", "lane_metres_used": 35, "lane_metres_free": 25}
    sailing = voyage(booking(count=3), booking("T", "truck", count=2))
    (figure,) = leg_sheet(hull, sailing, plan_of(leg(*cargo, decks=[use])), 1).decks
    numbers = [(label.x > 0, label.text, -label.y) for label in figure.over if isinstance(label, Label)]
    assert numbers == [(False, "1", 2), (False, "2", 0), (False, "3", -2), (True, "1", 1.5), (True, "2", -1.5)]
    frames = {label.text: label.x for label in figure.under if isinstance(label, Label)}
    assert (frames["Fr -10"], frames["Fr 0"], frames["Fr 20"]) == (0, 5, 15)
    assert "35 lane metres used, 25 free" in figure.facts
    assert (figure.units[3].lane, figure.units[3].position[:30]) == (2, "deck main, lane 2, second from")


@pytest.mark.parametrize(("simple", "arrival", "headline"), [(1.4, 1.1, 1.1), (0.3, 1.1, 1.1), (0.3, 9, AFLOAT["gm"])])
def test_the_headline_gm_is_by_her_tables_even_in_a_plan_of_an_earlier_release(simple, arrival, headline):
    figures = {"gm": simple, "roll_moment": 0, "trim_moment": 0}
    (stow,) = plan_of(leg(stability=figures | {"departure": AFLOAT, "arrival": AFLOAT | {"gm": arrival}})).legs
    first = gauges(ship(), stow)["Stability"][0]
    assert (first.name, first.value) == ("GM", headline)


def test_units_are_coloured_by_their_discharge_call():
    sailing = voyage(booking("near"), booking("far", discharge="C"), booking("too", discharge="C"), calls="ABC")
    plan = plan_of(leg(place("near", 5), place("far", 15), place("too", 25)), leg())
    colours = {
        n: unit.find(f"{SVG}path").get("fill") for n, unit in units(to_svg(leg_sheet(ship(), sailing, plan, 1))).items()
    }
    assert colours["far"] == colours["too"] != colours["near"]


def test_no_two_calls_of_the_longest_voyage_share_a_colour():
    assert len({port_colour(call) for call in range(1, 32)}) == 31


def test_each_unit_has_the_marks_that_are_true_of_it():
    first = leg(place("through", 25))
    sailing = voyage(
        booking("through", discharge="C", contracted=True),
        booking("held", load="B", discharge="C", tags=["electric"]),
        booking("fuel", load="B", discharge="C", dangerous_goods=[{"class": "3"}]),
        calls="ABC",
        rules={"fire": {"designated": ["electric"]}},
        actuals={"legs": [first]},
        instructions={"pins": [place("held", 15)]},
    )
    sheet = leg_sheet(
        ship(), sailing, plan_of(first, leg(place("through", 25), place("held", 15), place("fuel", 5))), 2
    )
    assert {unit.booking: sheet.symbols[unit.symbol].marks for unit in sheet.decks[0].units} == {
        "through": ("aboard", "contracted", "continuing"),
        "held": ("pinned", "high-risk"),
        "fuel": ("dangerous goods",),
    }


def test_panels_show_their_levels_and_the_upper_deck_comes_first():
    plan = plan_of(leg(panels={"P1": 2.0}, walkways=[{"deck": "main", "x": 12, "width": 0.6}]))
    texts = [
        text.text
        for text in ElementTree.fromstring(to_svg(leg_sheet(hoistable_ship(), voyage(), plan, 1))).iter(f"{SVG}text")
    ]
    assert {"P1 at 2 m", "P2 stowed", "walkway"} <= set(texts)
    assert texts.index("Deck upper") < texts.index("Deck main")


@given(st.text(st.characters(min_codepoint=0x20, max_codepoint=0xD7FF, exclude_characters="\x7f"), max_size=12))
def test_any_booking_id_stays_text_in_the_svg(text):
    name = f'"{text}{SCRIPT}'
    drawing = to_svg(leg_sheet(ship(name=name), voyage(booking(name), id=name), plan_of(leg(place(name))), 1))
    assert {element.tag.removeprefix(SVG) for element in ElementTree.fromstring(drawing).iter()} == {
        *("svg", "title", "rect", "g", "path", "text")
    }
    assert units(drawing)[name].find(f"{SVG}title").text == f"{name} #1"


def test_draught_trim_heel_and_ballast_stand_beside_their_limits():
    tank = {"id": "fore peak", "capacity": 80, "lcg": 28, "vcg": 1, "ballast": True}
    barge = ship().model_copy(update={"tanks": [Tank(**tank)]})
    (stow,) = plan_of(leg(stability={"departure": AFLOAT}, ballast={"fore peak": 35})).legs
    shown = {gauge.name: (gauge.shown, gauge.sound) for group in gauges(barge, stow).values() for gauge in group}
    assert shown["Trim"] == ("0.20 m by the stern", True)
    assert shown["Heel"] == ("2.5° stbd", False)
    assert shown["Draught aft"] == ("4.10 m", True)
    assert shown["fore peak"] == ("35 t", True)


@given(st.text("aW語Ж ", max_size=60))
def test_wrapped_text_fits_its_column_and_keeps_every_letter(text):
    lines = wrap(text, 8, 50)
    assert all(width(line.strip(), 8) <= 50 for line in lines)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")


@pytest.mark.parametrize(
    ("plan", "number", "cause"),
    [
        (plan_of(leg()), 2, "there is no leg 2"),
        (plan_of(leg(), voyage="V9"), 1, "the plan is for voyage 'V9'"),
        (plan_of(leg(place("ghost"))), 1, "booking 'ghost'"),
        (plan_of(leg(place(deck="lost"))), 1, "deck 'lost'"),
    ],
)
def test_a_plan_of_another_voyage_is_refused(plan, number, cause):
    with pytest.raises(InputError, match=cause):
        leg_sheet(ship(), voyage(booking()), plan, number)


def test_a_faulty_plan_is_drawn_without_the_status_that_it_claims(tmp_path, capsys):
    overlapping = plan_of(leg(place(x=5), place(x=6, unit=2)), status="optimal", revenue=200)
    files = [tmp_path / f"{name}.json" for name in ("ship", "voyage", "plan")]
    for file, model in zip(files, (ship(), voyage(booking(count=2)), overlapping), strict=True):
        file.write_text(model.to_json())
    assert main(["draw", *map(str, files), "-o", str(tmp_path / "plan.PDF")]) == 0
    assert "see `stowline check`" in capsys.readouterr().err
    summary = pages((tmp_path / "plan.PDF").read_bytes())[0]
    assert "not passed by the checker" in summary
    assert "overlap" in summary
