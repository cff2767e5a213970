"""What the ship editor asks of the service."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import stowline
from stowline.board.ship_faults import ship_faults
from stowline.board.templates import TYPES, Template
from tests.builders import area, booking, deck, ramp, ship, voyage
from tests.pages.driving import Board


@settings(max_examples=25)
@given(st.sampled_from(list(TYPES)), st.floats(90, 260), st.floats(5.5, 7), st.integers(1, 5))
def test_a_template_of_likely_proportions_has_no_faults(kind, length, slenderness, decks):
    beam = max(length / slenderness, 18)
    assert ship_faults(Template(kind, length, beam, beam / 3.8, decks).ship()) == []


def test_a_template_carries_cargo_safely():
    ferry = Template("ferry", 140, 22, 5.6, 3).ship()
    trip = voyage(booking(count=30), booking("B2", "truck", count=8), ship=ferry.id)
    plan = stowline.plan(ferry, trip, work_limit=300, time_limit=120)
    assert (plan.violations, plan.left_behind) == ([], [])


@pytest.mark.parametrize(
    ("decks", "ramps", "says"),
    [
        ([deck()], [ramp(max_weight=10)], "deck main: a trailer is 27 t, and ramp 'stern' takes 10 t"),
        ([deck(areas=[area("obstacle", 9, -3, 10, 1)])], [ramp()], "No trailer can reach 120 m² of deck main"),
        ([deck(areas=[area("obstacle", 50, 0, 51, 1)])], [ramp()], "lies outside deck main"),
        ([deck(lanes=[{"y": 2.5, "width": 3}])], [ramp()], "The lane at y 2.5 m reaches over the side"),
        ([deck(), deck("low", elevation=deck()["elevation"] + 2)], [ramp()], "deck low is only 2.00 m above it"),
    ],
)
def test_a_likely_slip_is_named(decks, ramps, says):
    assert any(says in fault.text for fault in ship_faults(ship(decks, ramps)))
    assert ship_faults(ship()) == []


def test_the_editors_routes_need_the_write_token_and_the_same_origin(tmp_path):
    read, write = "r" * 24, "w" * 24
    server = Board(
        tmp_path, STOWLINE_READ_TOKEN=read, STOWLINE_WRITE_TOKEN=write, STOWLINE_SERVICES="voyages,board"
    ).up()
    try:
        assert server.http.get("/v1/setup/example").status_code == 401
        for path in ("ship-review", "ship-file?name=f", "tables/frames"):
            body = "0\t0\n9\t7" if "tables" in path else ship().to_json()
            sent = [(read, "same-origin"), (write, "cross-site"), (write, "same-origin")]
            headers = [{"Authorization": f"Bearer {token}", "Sec-Fetch-Site": site} for token, site in sent]
            answers = [server.http.post(f"/v1/setup/{path}", content=body, headers=each) for each in headers]
            assert [answer.status_code for answer in answers] == [403, 403, 200]
    finally:
        server.stop()
