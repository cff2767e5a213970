import re
import subprocess
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.cli.main import main
from stowline.domain.base import InputError
from stowline.domain.hydrostatics import Tank
from stowline.domain.work import CallWork
from stowline.drawing.gauges import gauges
from stowline.drawing.lettering import width, wrap
from stowline.drawing.palette import port_colour
from stowline.drawing.pdf import plan_pdf
from stowline.drawing.sheet import leg_sheet
from stowline.drawing.svg import to_svg
from tests.builders import CAR, TRUCK, booking, hoistable_ship, leg, place, plan_of, ship, voyage
from tests.servers import require

SVG = "{http://www.w3.org/2000/svg}"
SCRIPT = "<script>alert(1)</script>"


def units(drawing):
    return {g.get("data-booking"): g for g in ElementTree.fromstring(drawing).iter(f"{SVG}g") if g.get("data-booking")}


def pages(pdf):
    text = subprocess.run([require("pdftotext", "poppler-utils"), "-layout", "-", "-"], input=pdf, capture_output=True)
    return [re.sub(" +", " ", page) for page in text.stdout.decode().split("\f")[:-1]]


def move(name, x):
    route = [{"deck": "main", "ramp": "stern", "points": [[0, 0], [x, 0]]}]
    return place(name, x) | {"ramp": "stern", "route": route, "metres": x}


def test_a_unit_is_drawn_to_scale_with_the_bow_to_the_right_and_port_up():
    plan = plan_of(leg(place("B1", 20, 1.5, heading=10)))
    (unit,) = units(to_svg(leg_sheet(ship(), voyage(booking(category="truck")), plan, 1))).values()
    assert unit.get("transform") == "translate(20.000 -1.500) rotate(-10)"
    corners = [float(figure) for figure in re.findall(r"-?[\d.]+", unit.find(f"{SVG}path").get("d"))]
    assert (max(corners[::2]), max(corners[1::2])) == (TRUCK["length"] / 2, TRUCK["width"] / 2)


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
    afloat = {"displacement": 1200, "draught": 4, "draught_fore": 3.9, "draught_aft": 4.1, "trim": 0.2, "heel": -2.5}
    afloat |= {"vcg": 4, "gm": 1.9, "free_surface": 0.1, "min_gm": 0.5, "max_trim": 1, "max_heel": 2}
    tank = {"id": "fore peak", "capacity": 80, "lcg": 28, "vcg": 1, "ballast": True}
    barge = ship().model_copy(update={"tanks": [Tank(**tank)]})
    (stow,) = plan_of(leg(stability={"departure": afloat}, ballast={"fore peak": 35})).legs
    shown = {gauge.name: (gauge.shown, gauge.sound) for group in gauges(barge, stow).values() for gauge in group}
    assert shown["Trim"] == ("0.20 m by the stern", True)
    assert shown["Heel"] == ("2.5° stbd", False)
    assert shown["Draught aft"] == ("4.10 m", True)
    assert shown["fore peak"] == ("35 t", True)


def test_the_crew_gets_each_deck_the_lists_and_the_manifest_with_the_version_on_every_page():
    names = ["Ρόδος-7", "<b>&Жук"]
    sailing = voyage(booking(names[0], dangerous_goods=[{"class": "3", "un_number": "1203"}]), booking(names[1]))
    plan = plan_of(leg(place(names[0], 25), place(names[1], 15)), version=12, status="optimal")
    moves = [move(names[0], 25), move(names[1], 15)]
    work = [CallWork(call="A", load={"moves": moves}), CallWork(call="B", discharge={"moves": moves[::-1]})]
    printed = pages(plan_pdf(hoistable_ship(), sailing, plan, work))
    titles = ["Leg 1", "Deck upper", "Deck main", "Load list", "Discharge list", "Dangerous goods manifest"]
    assert [page.strip()[: len(title)] for page, title in zip(printed, titles, strict=True)] == titles
    assert all("Plan version 12, optimal" in page for page in printed)
    assert f"1 {names[0]}" in printed[3]
    assert f"1 {names[1]}" in printed[4]
    assert f"{names[0]} 1 1203 3 closed 1.50 A B main under deck 25.00 0.00" in printed[5]


def test_a_long_list_runs_over_pages_and_loses_no_unit():
    sailing = voyage(booking(count=90, references=[f"VIN{n:03d}" for n in range(90)]), categories=[CAR])
    moves = [move("B1", 5) | {"unit": n + 1, "reference": f"VIN{n:03d}"} for n in range(90)]
    printed = [
        page
        for page in pages(plan_pdf(ship(), sailing, plan_of(leg()), [CallWork(call="A", load={"moves": moves})]))
        if "Load list" in page
    ]
    assert len(printed) == 3
    assert re.findall(r"VIN\d+", "".join(printed)) == sailing.bookings[0].references


def test_hundreds_of_clearance_warnings_do_not_bury_another():
    warnings = [{"code": "clearance", "leg": 1, "detail": f"Car {n} is close."} for n in range(300)]
    warnings.append({"code": "access", "leg": 1, "detail": "The truck is boxed in."})
    first = pages(plan_pdf(ship(), voyage(booking()), plan_of(leg(), warnings=warnings), []))[0]
    assert ("The truck is boxed in." in first, first.count("is close."), "and 295 more" in first) == (True, 5, True)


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
