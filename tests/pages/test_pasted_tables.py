"""A ship's tables, as stability booklets write them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from stowline.board.pasted_columns import COLUMNS
from stowline.board.pasted_figures import Hull
from stowline.board.pasted_tables import CHARACTERS, read_table
from stowline.domain.base import InputError

HULL = Hull(0, 110)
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
        ("Draught\tGM\n4\t#DIV/0!", '"#DIV/0!" is not a number. Write it like 12.5'),
        ("Draught\tGM\n4\t", "Row 2, Least GM: the cell is empty"),
        ("Draught (fathoms)\tGM\n4\t1", 'the unit "fathoms" is not known'),
        ("Draught aft\tDraught fore\tGM\n4\t4\t1", 'Both "Draught aft" and "Draught fore"'),
        ("Draught\tKG\n4\t1", "No column is headed Least GM"),
        ("4\t1\t2", "Copy the headings too"),
        ("4\t1\n" * 2100, "the limit is 2,000"),
        ("4" * (CHARACTERS + 1), "the limit is 2,000,000"),
    ],
    ids=lambda value: value[:30],
)
def test_a_table_that_could_be_misread_is_refused_with_its_cell(text, says):
    with pytest.raises(InputError) as refusal:
        read_table("gm_curve", text)
    assert says in str(refusal.value)


@given(
    st.sampled_from(list(COLUMNS)),
    st.lists(st.sampled_from([*'\t\n;,."(0', "12", "1e999", "x", "Draught", "fuel", "\0", " A", "FW"])),
)
def test_any_pasted_text_gives_rows_or_a_plain_error(table, pieces):
    try:
        assert read_table(table, "".join(pieces), HULL).rows
    except InputError as error:
        assert str(error).endswith(".")


def pasted(table, *lines, hull=HULL, datum=None):
    return read_table(table, "\n".join(lines).replace("|", "\t"), hull, datum)


@pytest.mark.parametrize("mark", ".,")
def test_three_decimals_are_settled_by_the_range_of_their_column(mark):
    lines = ["3.000|2950.500|11.900|52.000|50.400|72.000", "4.500|5300|9.700|51.000|49.300|96.000"]
    assert pasted("hydrostatics", *(line.replace(".", mark) for line in lines)).rows == HYDROSTATICS
    assert pasted("gm_curve", f"4{mark}125|1{mark}250").rows == [{"draught": 4.125, "min_gm": 1.25}]
    # 4.500 could be either in a tank, and the metres beside it show which mark this table uses.
    (tank,) = pasted("tanks", "a|fuel|4.500|12.250|1.500|2.125|3.000".replace(".", mark)).rows
    assert (tank["capacity"], tank["lcg"], tank["free_surface_moment"]) == (4.5, 12.25, 3)
    assert pasted("hydrostatics", f"3|2{mark}950|12|52|50|72").rows[0]["displacement"] == 2950


def test_a_figure_that_nothing_settles_is_refused():
    with pytest.raises(InputError, match=r'Row 1, Weight: "1,250" may mean 1.25 or 1250'):
        pasted("lightship", "0|10|1,250")


@pytest.mark.parametrize(
    "headings",
    [
        ["Draught|Displ. FW (t)|Displ. S.W. (t)|KM|LCB|LCF|MCT"],
        ["Draught|Displacement (fresh water)|Displacement (t, in sea water)|KM|LCB|LCF|MCT"],
        ["Draught|Fresh water displacement|Salt water displacement|KM|LCB|LCF|MCT"],
        ["Draught|Displacement (1.000)|Displacement (1.025 t/m³)|KM|LCB|LCF|MCT"],
        ["Draught|Displacement FW|Displacement|KM|LCB|LCF|MCT"],
        ["Draught|Fresh water (t)|Sea water (t)|KM|LCB|LCF|MCT"],
        ["Draught|Displacement (m³)|Displacement (t)|KM|LCB|LCF|MCT"],
        ["Hydrostatic table||", "Draught|Displacement||KM|LCB|LCF|MCT", "|FW|SW||||", "m|t|t|m|m|m|tm/cm"],
        ["Draught|Displacement||KM|LCB|LCF|MCT", "m|1.000|1.025|m|m|m|tm"],
    ],
)
def test_of_two_displacements_the_one_in_sea_water_is_read(headings):
    read = pasted("hydrostatics", *headings, "3|2878.5|2950.5|11.9|52|50.4|72", "4.5|5170.7|5300|9.7|51|49.3|96")
    assert (read.rows, len(read.ignored), read.notes) == (HYDROSTATICS, 1, [])


def test_a_table_for_fresh_water_alone_is_converted_and_says_so():
    read = pasted("hydrostatics", "T|Displ FW|KM|LCB|LCF|MCT FW", "3|2000|11.9|52|50.4|80")
    assert (read.rows[0]["displacement"], read.rows[0]["mct"]) == (2050, 82)
    assert read.notes == ["Displacement and MCT: given for fresh water, and multiplied by 1.025 for sea water."]


def test_a_tank_takes_the_column_of_its_own_water():
    lines = ["a|Sea water|100|102.5|100|9|2", "b|FW|50|51.25|50|9|2", "c|MGO|10|-|8.5|9|2"]
    rows = pasted("tanks", "Tank|Contents|Capacity (m3)|Weight SW|Weight FW|LCG|VCG", *lines).rows
    assert [(row["capacity"], row.get("contents")) for row in rows] == [(102.5, None), (50, "water"), (8.5, "fuel")]


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("fuel", "VLSFO,ULSFO,LSMGO,H.F.O.,IFO380,MDO,D.O.,Gas oil,Methanol,LNG,Fwd fuel"),
        ("water", "FW,F.W.,Fresh water,Potable"),
        (None, "WB,W.B.,SW,Sea water,Seawater,Salt water,Water ballast,Anti-heeling"),
    ],
)
def test_contents_are_known_by_the_trades_names(kind, names):
    rows = pasted("tanks", *(f"{name}|{name}|5|50|0|2|0" for name in names.split(","))).rows
    assert {row["id"]: row.get("contents") for row in rows} == dict.fromkeys(names.split(","), kind)


@pytest.mark.parametrize(
    ("headings", "figures", "way"),
    [
        ("LCB (m from midships)|LCF (m from midships)", "-3|1.5", "forward"),
        ("LCB from amidships|LCF", "-3|1.5", "forward"),
        ("LCB|LCF", "-3|1.5", "forward"),
        ("LCB (m fwd of midships)|LCF (m aft of midships)", "-3|-1.5", "forward"),
        ("LCB - mid-ships (fwd + aft -)|LCF", "-3|1.5", "forward"),
        ("LCB (cm from midships, +aft)|LCF (m)", "300|-1.5", "aft"),
        ("LCB from midship (- fwd)|LCF", "3|-1.5", "aft"),
        ("LCB (aft positive)|LCF", "3|-1.5", "aft"),
        ("LCB|LCF", "3,000 A|1,5F", "55 m."),
        ("LCB (m aft of FP)|LCF (m aft of FP)", "58|53.5", "fore perpendicular"),
    ],
)
def test_a_centre_from_midships_becomes_an_x_on_the_decks_and_says_so(headings, figures, way):
    read = pasted("hydrostatics", f"T|Displ|KM|MCT|{headings}", f"3|2950|11.9|72|{figures}")
    assert (read.rows[0]["lcb"], read.rows[0]["lcf"]) == (52, 56.5)
    assert way in read.notes[0]


def test_the_user_may_say_how_places_are_measured_and_other_tables_are_converted_too():
    row = "3|2950|11.9|3|4|72"
    datums = {"midships_aft": 52, "midships_forward": 58, "decks": 3}
    assert {datum: pasted("hydrostatics", row, datum=datum).rows[0]["lcb"] for datum in datums} == datums
    assert pasted("hydrostatics", row, hull=Hull(-55, 55)).rows[0]["lcb"] == 3
    tanks = pasted("tanks", "Tank|Use|Weight|LCG|TCG (m, + stbd)|VCG", "a|WB|9|-48|4|2", "b|WB|9|50|4 P|2").rows
    assert [(tank["lcg"], tank["tcg"]) for tank in tanks] == [(7, -4), (105, 4)]
    blocks = pasted("lightship", "Aft end (m from midships)|Fore end|Weight", "-55|-40|300").rows
    assert blocks == [{"aft": 0, "fore": 15, "weight": 300}]
    assert pasted("tanks", "aft peak|WB|9|-2|0|2|0", "b|WB|9|50|0|2|0").rows[0]["lcg"] == -2
    (note,) = pasted("hydrostatics", row, hull=Hull(0, 103, has_perpendiculars=False)).notes
    assert "at x 51.5 m" in note
    assert "stand in for her perpendiculars" in note


def test_a_lashing_table_is_read_in_tonnes():
    text = "Gross weight up to (kg)\tNumber of lashings\n3500\t0\n20000\t4"
    assert read_table("lashing", text).rows == [{"up_to": 3.5, "lashings": 0}, {"up_to": 20, "lashings": 4}]
