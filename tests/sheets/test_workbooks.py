"""What a workbook says besides its cells' values, and the files that only pass for workbooks."""

import io
import struct
import zipfile

import pytest
import xlsxwriter
import xlwt

from stowline.sheets.files.formats import number_format
from stowline.sheets.reader.mapping import Mapping
from tests.sheets.writing import Marked, booked, ods, reading, refusal, rezipped, struck, xls, xlsx, xml_2003, zipped

UNITS = [["Booking", "Type", "Plate"], ["T1", "trailer", "AB 123"], ["T2", "trailer", "CD 456"]]
each_format = pytest.mark.parametrize("write", [xlsx, xls, ods, xml_2003])


def column(header, *cells):
    return {"List": [["Booking", "Type", header], *([f"T{n}", "trailer", cell] for n, cell in enumerate(cells, 1))]}


def by_xlsxwriter(rows, change=lambda sheet: None):
    with xlsxwriter.Workbook(out := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet("List")
        for r, row in enumerate(rows):
            sheet.write_row(r, 0, row)
        change(sheet)
    return out.getvalue()


FORMULA = Marked(0, formula="1+2")


@each_format
@pytest.mark.parametrize(
    "sheets",
    [
        column("IMDG class", FORMULA),
        column("Remarks", FORMULA),
        column(FORMULA, 3),
        {"List": [*UNITS, [FORMULA] * 3]},
        {"List": UNITS, "IMDG": [["Booking", "Class"], [FORMULA] * 2]},
        {"List": [[FORMULA] * 2] * 2},
    ],
    ids=["a class", "a remark", "a header", "a row", "a sheet of goods", "all"],
)
def test_a_formula_that_was_never_computed_is_not_taken_for_nothing(write, sheets):
    assert "its formula has no saved result" in refusal(write(sheets))


def test_nor_is_one_in_a_text_file_or_a_row_of_errors():
    assert "row 3, column A" in refusal('Booking,Type\nT1,trailer\n=A2&"x",trailer\n')
    assert "gives #REF!" in refusal(xlsx({"List": [*UNITS, [Marked(error=True)] * 3]}))


def test_a_result_of_0_counts_only_if_the_file_was_computed_or_its_column_has_other_results():
    rows = column("DG", "=0", "=0")["List"]
    assert "no saved result" in refusal(file := by_xlsxwriter(rows))
    assert booked(rezipped(file, {' fullCalcOnLoad="1"': ""})) == {"T1": {}, "T2": {}}
    assert booked(by_xlsxwriter(rows, lambda sheet: sheet.write_formula("C3", "=3", None, 3)))["T2"] == {"goods": ["3"]}
    saved = {"meta.xml": "<meta><generator>LibreOffice/7.4</generator></meta>"}
    assert booked(rezipped(ods(column("DG", FORMULA)), {}, saved)) == {"T1": {}}


@each_format
def test_sums_and_harmless_or_ignored_columns_need_no_result(write):
    rows = [["Booking", "Type", "Qty", "Invoice", "Qqq"], ["T1", "trailer", 2, FORMULA, FORMULA], ["", "", FORMULA]]
    assert booked(write({"List": rows}), mapping=Mapping(columns={"Qqq": "ignore"})) == {"T1": {"count": 2}}


@each_format
def test_a_number_format_gives_its_unit(write):
    assert booked(write(column("Length", Marked(20, unit="ft")))) == {"T1": {"length": 6.096}}
    assert booked(write(column("Length", Marked("20", unit="ft")))) == {"T1": {"length": 6.096}}
    mixed = booked(write(column("Gewicht", Marked(44000, unit="lb"), Marked(31, unit="t"))))
    assert mixed == {"T1": {"weight": 19.958}, "T2": {"weight": 31}}
    assert booked(write(column("Qqq", Marked(-18, unit="°C")))) == {"T1": {"tags": ["reefer"]}}
    assert 'the unit "ft", and the column is in m' in refusal(write(column("Length (m)", Marked(20, unit="ft"))))
    assert '"yd", which is not one of length' in refusal(write(column("Length", Marked(15, unit="yd"))))


@pytest.mark.parametrize(
    ("code", "shown"),
    [
        ('#,##0\\ "kg";[Red]-0', "31000 kg"),
        ("0.0,\\ \\t", "31 t"),
        ("[$kg-407] 0", "kg 31000"),
        ("0\\'", "31000 '"),
        ('General" lbs."', "31000 lbs."),
        ('"UN "0000', "UN 31000"),
        ("0%", "3100000 %"),
        ('_-* #,##0.00\\ [$€-407]_-;"nil"', None),
        ("0.00E+00", None),
        ("# ?/?", None),
    ],
)
def test_what_a_format_shows(code, shown):
    assert (number_format(code) and number_format(code).shown(31000)) == shown


@pytest.mark.parametrize("write", [xlsx, ods, xml_2003])
def test_a_comment_gives_its_unit(write):
    assert booked(write(column(Marked("Length", comment="Desk: it's in feet"), 20))) == {"T1": {"length": 6.096}}
    assert booked(write(column(Marked("Poids", comment="en livres"), 44000))) == {"T1": {"weight": 19.958}}
    assert booked(write(column(Marked("Length", comment="at most 60 ft"), 14))) == {"T1": {"length": 14}}
    assert booked(write(column("Length", Marked(20, comment="ft"), 14)))["T1"] == {"length": 6.096}
    for header, comment in (("Length (m)", "in feet"), ("Length", "feet or metres")):
        assert "leaves the unit unclear" in refusal(write(column(Marked(header, comment=comment), 20)))


def xls_with(text, where):
    book = xlwt.Workbook()
    sheet = book.add_sheet("List")
    for r, row in enumerate(UNITS):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell)
    if where == "text box":  # Xlwt writes none, so its records go before the sheet's last.
        about = bytes(10) + struct.pack("<HH", len(text), 16) + bytes(4)
        records = (0x5D, b"\x15\0\x12\0\x06\0" + bytes(20)), (0x1B6, about), (0x3C, b"\1" + text.encode("utf-16-le"))
        more = b"".join(struct.pack("<HH", kind, len(data)) + data for kind, data in (*records, (0x3C, bytes(16))))
        whole = sheet.get_biff_data()
        sheet.get_biff_data = lambda: whole[:-4] + more + whole[-4:]
    else:
        setattr(sheet, f"{where[5:]}_str", f'&L&"Arial,Bold"&12{text}&R&P'.encode())
    book.save(out := io.BytesIO())
    return out.getvalue()


def xlsx_with(text, where):
    if where == "text box":
        return by_xlsxwriter(UNITS, lambda sheet: sheet.insert_textbox("E2", text))
    return by_xlsxwriter(UNITS, lambda sheet: getattr(sheet, f"set_{where[5:]}")(f"&C&KFF0000{text}"))


def ods_with(text, where):
    if where == "text box":
        box = f"<draw:frame><draw:text-box><text:p>{text}</text:p></draw:text-box></draw:frame>"
        return rezipped(ods({"List": UNITS}), {"<text:p>T1": f"{box}<text:p>T1"})
    page = f'<master-page name="Default"><{where[5:]}><p><span>{text}</span></p></{where[5:]}></master-page>'
    return rezipped(ods({"List": UNITS}), {}, {"styles.xml": f"<styles>{page}</styles>"})


@pytest.mark.parametrize("write", [xlsx_with, xls_with, ods_with])
@pytest.mark.parametrize("where", ["text box", "page header", "page footer"])
def test_text_outside_the_cells_is_searched(write, where):
    for text in ("UN 1203 on board", "cd-456 has class 8"):
        assert f'the {where} "{text}" is not read' in refusal(write(text, where))
    found = reading(write("Declare dangerous goods early", where))
    assert [booking.id for booking in found.bookings] == ["T1", "T2"]
    assert found.notes == [f'Not read, in a {where}: "Declare dangerous goods early".']


def test_a_text_box_is_held_against_each_booking_that_it_names():
    rows = [["Booking", "Type", "Class", "UN"], ["T1", "trailer", 3, 1203], ["T2", "trailer", 8, 1789]]

    def saying(text):
        return by_xlsxwriter(rows, lambda sheet: sheet.insert_textbox("F2", text))

    assert list(booked(saying("T1: UN 1203\nT2: UN 1789"))) == ["T1", "T2"]
    assert "a UN number" in refusal(saying("T1 and T2: UN 1789"))


@pytest.mark.parametrize("padding", [0, 1500], ids=["short", "past the first chunk"])
@pytest.mark.parametrize("by", ["row", "column"])
def test_a_cell_of_an_ods_is_struck_out_by_its_rows_or_columns_style_unless_it_has_its_own(by, padding):
    def row(name, style="", own=""):
        cell = f'<table:table-cell{own} office:value-type="string"><text:p>{{}}</text:p></table:table-cell>'.format
        return (
            f"<table:table-row{style}>{cell(name)}{cell('Type' if name == 'Booking' else 'trailer')}</table:table-row>"
        )

    default, own = ' table:default-cell-style-name="struck"', ' table:style-name="Default"'
    columns = f'<table:table-column table:number-columns-repeated="2"{default}/>' * (by == "column")
    inherited, space = default * (by == "row"), " " * 50 * padding
    rows = [row("Booking", own=own), space, row("T1", inherited), row("T2", inherited, own)]
    assert booked(ods({"List": columns + "".join(rows)})) == {"T1": {"cancelled": True}, "T2": {}}


@pytest.mark.parametrize(
    "changes",
    [
        {"workbook.xml": "workbook2.xml"},
        {"xl/": "book/"},
        {"sharedStrings.xml": "texts.xml", "styles.xml": "looks.xml", "worksheets/": "pages/"},
    ],
)
def test_a_workbooks_parts_may_have_any_names(changes):
    assert list(booked(rezipped(by_xlsxwriter(UNITS), changes))) == ["T1", "T2"]
    assert booked(rezipped(xlsx({"List": [*UNITS, struck("T3", "car")]}), changes))["T3"]["cancelled"]


PAGE = """<meta charset="windows-1253"><style>.gone {text-decoration: line-through}</style><h1>Week 12</h1>
<TABLE><tr><td><table>
<thead><tr><th>Booking<th>Type<th colspan=2>Gross<br>weight (kg)<th>Plate</thead>
<tr><td>T&amp;1</td><td rowspan="2"><b>van</b></td><td>2,900</td><td>&nbsp;</td><td>Ω 1</td></tr>
<tr><td>T2<td>3100<td><td>
<tr class="gone"><td>T3</td><td>car</td></tr>
</table></td></tr></TABLE><p>Printed on Monday</p>"""
MAIL = 'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\nContent-Type: text/html\n\n{}\n--b--'
ROWS = [
    ["Booking", "Type", "Weight (kg)", "Plate"],
    ["T&1", Marked("van", rows=2), 2900, "Ω 1"],
    ["T2", "", 3100],
    struck("T3", "car"),
]


def flat_ods(sheets):
    content = zipfile.ZipFile(io.BytesIO(ods(sheets))).read("content.xml")
    return content.replace(b"office:document-content", b"office:document")


@pytest.mark.parametrize(
    "file",
    [
        PAGE.encode("cp1253"),
        PAGE.encode("utf-16"),
        MAIL.format(PAGE).encode(),
        xml_2003({"List": ROWS}),
        flat_ods({"List": ROWS}),
    ],
    ids=["HTML", "HTML in UTF-16", "MHTML", "Excel 2003 XML", "flat ODS"],
)
def test_a_table_in_html_or_xml_is_read_as_a_workbook_is(file):
    assert booked(file) == {
        "T&1": {"category": "van", "weight": 2.9, "references": ["Ω 1"]},
        "T2": {"category": "van", "weight": 3.1},
        "T3": {"category": "car", "cancelled": True},
    }


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (PAGE.replace("Printed on Monday", "T2 has UN 1203"), "the text below the table"),
        (PAGE.replace("3100", "<s>2</s>3100"), "a part of it is struck out"),
        (PAGE.replace("<tr><td>T2", "<!-- <tr><td>T2"), "damaged HTML or XML"),
        ("<html><body>Your session has expired</body></html>", "a web page (HTML) that holds no table"),
        ('<?xml version="1.0"?><bookings><booking id="T1"/></bookings>', "XML that is not a spreadsheet"),
        (xml_2003({"List": ROWS})[:-20], "damaged HTML or XML"),
        (xml_2003({"List": ROWS}).replace('Index="4">', 'Index="99999999">'), "has more than"),
        ("<table>" + "<tr>" + "<td colspan=999>" * 5000, "has more than"),
        ("%PDF-1.7", "is a PDF"),
        (zipped({"xl/workbook.bin": "x"}), "a binary workbook (XLSB)"),
        (zipped({"word/document.xml": "<a/>"}), "a Word document"),
        (zipped({"list.csv": "a,b"}), "a ZIP archive"),
        (zipped({"content.xml": "x", "META-INF/manifest.xml": "<encryption-data/>"}), "has a password"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 45 else "",
)
def test_a_file_that_cannot_be_read_is_refused_with_its_true_cause(file, cause):
    assert cause in refusal(file)
