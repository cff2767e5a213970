"""What the ship editor asks of the service."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import stowline
from stowline.board.pasted_tables import CHARACTERS, COLUMNS, read_table
from stowline.board.ship_faults import ship_faults
from stowline.board.templates import Template
from stowline.domain.base import InputError
from tests.builders import area, booking, deck, ramp, ship, voyage
from tests.pages.driving import Board

HYDROSTATICS = [
    {"draught": 3, "displacement": 2950.5, "km": 11.9, "lcb": 52, "lcf": 50.4, "mct": 72},
    {"draught": 4.5, "displacement": 5300, "km": 9.7, "lcb": 51, "lcf": 49.3, "mct": 96},
]


@pytest.mark.parametrize(
    "text",
    [
        "3\t2950.5\t11.9\t52\t50.4\t72\n4.5\t5300\t9.7\t51\t49.3\t96",
        "Draft;Displ.;KMT;LCB;LCF;MTC\r\n4,5;5.300;9,7;51;49,3;96\r\n\r\n3;2.950,5;11,9;52;50,4;72\r\n",
        "Displacement\tTPC\tT\tKM\tLCB\tLCF\tMCT\nt\tt/cm\tcm\tm\tm\tm\ttm/cm\n"
        "2,950.5\t14\t300\t11.9\t52\t50.4\t72\n5,300\t15\t450\t9.7\t51\t49.3\t96",
    ],
)
def test_a_table_is_read_however_the_booklet_writes_it(text):
    assert read_table("hydrostatics", text).rows == HYDROSTATICS


def test_tanks_and_strength_take_the_form_of_a_ship_file():
    tanks = read_table(
        "tanks", "Tank\tContents\tCapacity\tLCG\tVCG\tNote\nNo. 1\tWater ballast\t80\t9\t2\tx\nFW\tfresh water\t5\t1\t2"
    )
    assert [(row["id"], row.get("ballast"), row.get("contents")) for row in tanks.rows] == [
        ("No. 1", True, None),
        ("FW", None, "water"),
    ]
    assert tanks.ignored == ["Note"]
    limits = read_table("limits", "x\tShear (kN)\tHogging (kNm)\tSagging (kN·m)\n20\t981\t9810\t-19620").rows
    assert limits == [{"x": 20, "shear": 100, "hogging": 1000, "sagging": 2000}]
    blocks = read_table("buoyancy", "0\t10\t4\t90\n10\t20\t2\t60\n0\t10\t2\t40").rows
    assert blocks[0] == {"aft": 0, "fore": 10, "tonnes": [[2, 40], [4, 90]]}


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("Draught\tGM\n4\t=1+1", 'Row 2, Least GM: "=1+1" is not a number'),
        ("Draught\tGM\n4\t", "Row 2, Least GM: the cell is empty"),
        ("Draught\tGM\n4\t1,250", "may mean 1.25 or 1250"),
        ("Draught (fathoms)\tGM\n4\t1", 'the unit "fathoms" is not known'),
        ("Draught aft\tDraught fore\tGM\n4\t4\t1", 'Both "Draught aft" and "Draught fore"'),
        ("Draught\tKG\n4\t1", "No column is headed Least GM"),
        ("4\t1\t2", "Copy the headings too"),
        ("4\t1\n" * 2100, "the limit is 2,000"),
        ("4" * (CHARACTERS + 1), "the limit is 500,000"),
    ],
    ids=lambda value: value[:30],
)
def test_a_table_that_could_be_misread_is_refused_with_its_cell(text, says):
    with pytest.raises(InputError) as refusal:
        read_table("gm_curve", text)
    assert says in str(refusal.value)


@given(
    st.sampled_from(list(COLUMNS)),
    st.lists(st.sampled_from([*'\t\n;,."(0', "12", "1e999", "x", "Draught", "fuel", "\0"])),
)
def test_any_pasted_text_gives_rows_or_a_plain_error(table, pieces):
    try:
        assert read_table(table, "".join(pieces)).rows
    except InputError as error:
        assert str(error).endswith(".")


@settings(max_examples=25)
@given(st.sampled_from(["ferry", "freighter", "carrier"]), st.floats(90, 260), st.floats(5.5, 7), st.integers(1, 5))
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
        ([deck()], [ramp(max_weight=10)], "No trailer can reach deck main: ramp 'stern' takes 10 t"),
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
