"""The crew's PDF, as a PDF reader finds it."""

import re

import pytest

from stowline.domain.voyage import Voyage
from stowline.domain.work import CallWork
from stowline.drawing.deck_page import page_extents
from stowline.drawing.pdf import plan_pdf, ship_pdf
from stowline.sheets.lists import WORK_HEADER, work_table
from tests.builders import booking, deck, example, hoistable_ship, leg, place, plan_of, ship, voyage
from tests.drawing.printed import AFLOAT, pages, smallest_lettering


def move(at):
    route = [{"deck": at["deck"], "ramp": "stern", "points": [[0, 0], [at["x"], at["y"]]]}]
    return at | {"ramp": "stern", "route": route, "metres": 0}


def there_and_back(cargo, calls="AB", **load):
    moves = [move(at) for at in cargo]
    return [
        CallWork(call=calls[0], load={"moves": moves} | load),
        CallWork(call=calls[1], discharge={"moves": moves[::-1]}),
    ]


def test_the_crew_gets_each_deck_the_lists_and_the_manifest_with_the_version_on_every_page():
    names = ["Ρόδος-7", "<b>&Жук"]
    sailing = voyage(booking(names[0], dangerous_goods=[{"class": "3", "un_number": "1203"}]), booking(names[1]))
    cargo = [place(names[0], 25), place(names[1], 15, facing="aft")]
    printed = pages(
        plan_pdf(hoistable_ship(), sailing, plan_of(leg(*cargo), version=12, status="optimal"), there_and_back(cargo))
    )
    titles = ["Leg 1", "Deck upper", "Deck main", "Load list", "Discharge list", "Dangerous goods manifest"]
    assert [page.strip()[: len(title)] for page, title in zip(printed, titles, strict=True)] == titles
    assert all("Plan version 12, optimal" in page for page in printed)
    assert f"1 1 {names[0]} car 1.5 fwd 25.0 a\n DANGEROUS: class 3 UN 1203" in printed[3]
    assert "a: no steered way" in printed[3]
    assert f"1 2 {names[1]} car 1.5 aft" in printed[4]
    assert f"{names[0]}#1 1203 3 Closed unit of 1.5 t" in printed[5]
    assert f"Not declared: the proper shipping name of {names[0]}." in printed[5]


def test_a_list_goes_lane_by_lane_and_stops_for_a_panel():
    spots = [(27.5, 2), (27.5, 0), (22.5, 2), (17.5, 2)]
    cargo = [place("B1", x, y, n, reference=f"CAR{n}") for n, (x, y) in enumerate(spots, 1)]
    work = there_and_back(cargo, panel_moves=[{"panel": "P1", "level": 2, "before": 3}])
    load = pages(plan_pdf(hoistable_ship(), voyage(booking(count=4)), plan_of(leg(*cargo)), work))[3]
    assert re.findall(r"lane \d|\d \d CAR\d|After.*", load) == [
        *("lane 1", "1 1 CAR1", "3 2 CAR3", "lane 2", "2 1 CAR2"),
        *("After No 3: Set panel P1 to 2 m.", "lane 1", "4 3 CAR4"),
    ]


def test_a_legs_page_tells_what_is_aboard_from_what_is_planned():
    cargo = [place(x=25), place(x=15, unit=2)]
    sailing = voyage(booking(count=2), actuals={"loaded": cargo[:1]})
    assert "2 units planned, 1 of them aboard" in pages(plan_pdf(ship(), sailing, plan_of(leg(*cargo)), []))[0]


def test_the_leg_under_way_has_the_next_discharge_list_and_a_blocked_unit_has_its_plate_and_place():
    cargo = [place(x=25), place(x=15, unit=2)]
    sailing = voyage(booking(count=2, references=["AB 1", "CD 2"]), calls="ABC", actuals={"legs": [leg(*cargo)]})
    work = [CallWork(call="B", discharge={"moves": [move(cargo[1])], "stuck": [{"booking": "B1", "unit": 1}]})]
    first, *_, last = pages(plan_pdf(ship(), sailing, plan_of(leg(*cargo), leg()), work, 1), "-raw")
    assert "2 units aboard" in first
    assert last.startswith("Discharge list")
    assert "AB 1, car, deck main, lane 2, first from forward, nose forward" in last.replace("\n", " ")
    blocked = dict(zip(WORK_HEADER, work_table(sailing, work).rows[-1], strict=True))
    assert [blocked[column] for column in ("Reference", "Deck", "x (m)")] == ["AB 1", "main", 25]


def test_a_car_carriers_deck_shows_every_turn_and_its_list_loses_no_unit(tmp_path):
    hull = ship([deck(length=190, width=30)], frames=[{"number": 0, "x": 0}, {"number": 240, "x": 190}])
    spots = [(187.5 - 5 * row, 14 - 2 * lane) for lane in range(15) for row in range(38)]
    cargo = [place("B1", x, y, n, reference=f"WVWZZZ1JZXW{n:06d}") for n, (x, y) in enumerate(spots, 1)]
    sailing = voyage(booking(count=len(cargo), contracted=True))
    pdf = plan_pdf(hull, sailing, plan_of(leg(*cargo)), there_and_back(cargo))
    printed = pages(pdf, "-raw")
    assert set(re.findall(r"\d+", printed[1])) >= {str(turn) for turn in range(1, len(cargo) + 1)}
    load = "".join(page for page in printed if "Load list" in page)
    assert re.findall(r"WVW\w+", load) == [at["reference"] for at in cargo]
    assert len(re.findall(r"WVW\w+ car ", load)) == len(cargo)
    assert smallest_lettering(pdf, tmp_path) >= 7


def test_a_full_leg_of_the_freighter_takes_at_most_ten_pages_with_nothing_under_7_points(tmp_path):
    hull, sailing = example("freighter-1leg")
    decks = [each.id for each in hull.decks]
    spots = [(each, 180 - 14.1 * row, 10.7 - 3.05 * lane) for each in decks for lane in range(8) for row in range(11)]
    cargo = [place(booked.id, x, y, deck=on) for booked, (on, x, y) in zip(sailing.bookings, spots, strict=False)]
    pdf = plan_pdf(hull, sailing, plan_of(leg(*cargo)), there_and_back(cargo, [call.id for call in sailing.calls]))
    assert len(cargo) == 352
    assert len(pages(pdf)) <= 10
    assert smallest_lettering(pdf, tmp_path) >= 7


def test_long_names_are_not_set_smaller_to_fit(tmp_path):
    name = "W" * 64
    cargo = [place(name, 20, deck=name)]
    hull = ship([deck(name)], [{"id": "stern", "width": 6, "to": {"deck": name, "x": 0, "y": 0, "facing": "fore"}}])
    pdf = plan_pdf(hull, voyage(booking(name), id=name), plan_of(leg(*cargo)), there_and_back(cargo))
    assert min(smallest_lettering(each, tmp_path) for each in (pdf, ship_pdf(hull))) >= 7


@pytest.mark.parametrize("name", ["freighter-1leg", "ropax-1leg", "carrier-5leg"])
def test_each_deck_covers_a_quarter_of_its_sheet_however_small_it_is(name):
    for extent in page_extents(example(name)[0]).values():
        scale = 8.5 / extent.text
        assert (extent.fore - extent.aft) * (extent.port - extent.starboard) * scale**2 > 0.25 * 842 * 595


def test_a_letter_tells_the_ports_apart_without_colour():
    sailing = voyage(booking("near"), booking("far", discharge="Z"), calls="ABZ")
    cargo = [place("far", 25), place("near", 15)]
    page = pages(plan_pdf(ship(), sailing, plan_of(leg(*cargo), leg(cargo[0])), there_and_back(cargo)[:1], 1))[1]
    assert [
        words for words in ("B1", "A2", "A:toXXBBBB(1)", "B:toXXZZZZ(1)") if words not in page.replace(" ", "")
    ] == []


def test_ballast_and_the_pump_order_come_first_and_then_the_strength_curves():
    station = {"x": 15, "shear": -40, "moment": -450, "max_shear": 100, "max_hogging": 900, "max_sagging": 500}
    afloat = AFLOAT | {"strength": [station], "curves": [[0, 0, 0], [15, -40, -450], [30, 0, 0]]}
    stow = leg(stability={"departure": afloat}, ballast={"peak": 35}, pump={"peak": 20, "wing": -5})
    warnings = [{"code": "pin", "detail": "A pin."}, {"code": "ballast", "leg": 1, "detail": "It depends on ballast."}]
    first = pages(plan_pdf(ship(), voyage(), plan_of(stow, warnings=warnings), []))[0]
    said = ["It depends on ballast", "peak: take in 20.0 t, to 35.0 t", "wing: pump out 5.0 t, to 0.0 t", "Draught aft"]
    said += ["Shear force (t): at most 40% of its limit", "hogging up): at most 90% of its limit", "A pin"]
    assert sorted(said, key=first.index) == said


def test_hundreds_of_warnings_of_a_stored_plan_do_not_bury_another():
    warnings = [
        {"code": "clearance", "leg": 1, "detail": f"B1#{n} is close.", "booking": "B1", "unit": n} for n in range(300)
    ]
    warnings.append({"code": "access", "leg": 1, "detail": "The truck is boxed in."})
    first = pages(plan_pdf(ship(), voyage(booking()), plan_of(leg(), warnings=warnings), []))[0]
    assert ("The truck is boxed in." in first, first.count("is close."), "and 294 more" in first) == (True, 1, True)


def test_ports_are_printed_by_the_names_that_the_schedule_gives():
    ports = {"GRPIR": "Piraeus", "GRJSY": "Syros", "GRJMK": "Mykonos"}
    data = voyage(booking("B1"), booking("GRJSY", discharge="C"), calls="ABC").to_data()
    data["calls"] = [{"id": port, "port": port, "names": [name]} for port, name in ports.items()]
    for booked, port in zip(data["bookings"], ("GRJSY", "GRJMK"), strict=True):
        booked |= {"load": "GRPIR", "discharge": port}
    cargo = [place("B1", 10), place("GRJSY", 20)]
    warning = {"code": "declared_weights", "detail": "GRJSY#1 is late at GRJSY."}
    plan = plan_of(leg(*cargo), leg(cargo[1]), warnings=[warning])
    first, _, lists = pages(plan_pdf(ship(), Voyage(**data), plan, there_and_back(cargo, list(ports)[:2]), 1))
    assert "Leg 1: Piraeus to Syros" in first
    assert "GRJSY#1 is late at Syros." in first
    assert "declared_weights" not in first
    assert "GRJMK: Mykonos." in lists
