"""Write a list in each format, and read one against a Baltic voyage.

A sheet is a list of rows. A cell is text, a number, None, or one of the marked kinds below.
"""

import csv
import io
import zipfile
from dataclasses import dataclass
from xml.sax.saxutils import escape, quoteattr

import openpyxl
import pytest
import xlwt
from openpyxl.comments import Comment
from openpyxl.styles import Font

from stowline.domain.base import InputError
from stowline.sheets.cargo_list import read_cargo_list
from tests.builders import voyage

CATEGORIES = [
    {"id": "trailer", "length": 13.6, "width": 2.55, "height": 4.0, "weight": 20, "revenue": 600},
    {"id": "van", "length": 5.9, "width": 2.05, "height": 2.6, "weight": 3, "revenue": 160},
    {"id": "car", "length": 4.6, "width": 1.8, "height": 1.5, "weight": 1.5, "revenue": 90},
]
ONE_LEG, TWO_LEGS = ("DEHAM", "FIHEL"), ("DEHAM", "FIHEL", "SEGOT")


@dataclass(frozen=True)
class Marked:
    value: object = ""
    struck: bool = False
    error: bool = False
    rows: int = 1
    digits: int = 0
    comment: str = ""
    unit: str = ""
    """That its number format shows."""
    formula: str = ""
    """One that was never computed. The value is what its writer saves as the result."""


def struck(*cells):
    return [Marked(cell, struck=True) for cell in cells]


def _cells(rows):
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if cell not in (None, ""):
                yield r, c, cell if isinstance(cell, Marked) else Marked(cell)


def text(rows, separator=",", encoding="utf-8"):
    out = io.StringIO()
    csv.writer(out, delimiter=separator).writerows(rows)
    return out.getvalue().encode(encoding)


def xlsx(sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for r, c, cell in _cells(rows):
            written = sheet.cell(
                r + 1, c + 1, "#REF!" if cell.error else f"={cell.formula}" if cell.formula else cell.value
            )
            if cell.unit:
                written.number_format = f'#,##0.0 "{cell.unit}"'
            if cell.struck:
                written.font = Font(strike=True)
            if cell.digits:
                written.number_format = "0" * cell.digits
            if cell.comment:
                written.comment = Comment(cell.comment, "desk")
            if cell.rows > 1:
                sheet.merge_cells(start_row=r + 1, end_row=r + cell.rows, start_column=c + 1, end_column=c + 1)
    book.save(out := io.BytesIO())
    return out.getvalue()


def xls(sheets, hidden=()):
    book, plain, strike = xlwt.Workbook(), xlwt.XFStyle(), xlwt.easyxf("font: struck_out on")
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        sheet.visibility = int(title in hidden)
        for r, c, cell in _cells(rows):
            style = strike if cell.struck else xlwt.easyxf("", "0" * cell.digits) if cell.digits else plain
            style = xlwt.easyxf("", f'0 "{cell.unit}"') if cell.unit else style
            if cell.formula:
                sheet.write(r, c, xlwt.Formula(cell.formula))
            elif cell.error:
                sheet.row(r).set_cell_error(c, "#REF!")
            elif cell.rows > 1:
                sheet.write_merge(r, r + cell.rows - 1, c, c, cell.value, style)
            else:
                sheet.write(r, c, cell.value, style)
    book.save(out := io.BytesIO())
    return out.getvalue()


_ODS_STYLES = """<office:automatic-styles>
<style:style style:name="struck"><style:text-properties style:text-line-through-style="solid"/></style:style>
<style:style style:name="hidden" style:family="table"><style:table-properties table:display="false"/></style:style>
<number:number-style style:name="N4"><number:number number:min-integer-digits="4"/></number:number-style>
<number:number-style style:name="ftP0"><number:number/><number:text> ft</number:text></number:number-style>
<number:number-style style:name="N5"><number:text>-</number:text><number:number/>
<style:map style:condition="value()&gt;=0" style:apply-style-name="ftP0"/></number:number-style>
<style:style style:name="feet" style:data-style-name="N5"/><style:style style:name="ft" style:parent-style-name="feet"/>
<style:style style:name="digits4" style:data-style-name="N4"/></office:automatic-styles>"""


def _ods_cell(cell):
    if cell in (None, ""):
        return "<table:table-cell/>"
    cell = cell if isinstance(cell, Marked) else Marked(cell)
    kind = f'"float" office:value="{cell.value}"' if not isinstance(cell.value, str) else '"string"'
    kind += ' office:string-value="" calcext:value-type="error"' * cell.error
    style = "struck" if cell.struck else f"digits{cell.digits}" if cell.digits else "ft" * (cell.unit == "ft")
    kind += f" table:formula={quoteattr('of:=' + cell.formula)}" * bool(cell.formula)
    more = f' table:style-name="{style}"' * bool(style) + f' table:number-rows-spanned="{cell.rows}"' * (cell.rows > 1)
    comment = f"<office:annotation><text:p>{cell.comment}</text:p></office:annotation>" * bool(cell.comment)
    shown = "#REF!" if cell.error else escape(f"{cell.value} {cell.unit * (not style)}".strip())
    return f"<table:table-cell{more} office:value-type={kind}>{comment}<text:p>{shown}</text:p></table:table-cell>"


def ods(sheets, hidden=()):
    """A sheet may also be given as the XML of its rows."""
    tables = ""
    for title, rows in sheets.items():
        if not isinstance(rows, str):
            rows = "".join(f"<table:table-row>{''.join(map(_ods_cell, row))}</table:table-row>" for row in rows)
        style = ' table:style-name="hidden"' * (title in hidden)
        tables += f"<table:table table:name={quoteattr(title)}{style}>{rows}</table:table>"
    prefixes = ("office", "table", "text", "style", "number", "calcext")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in prefixes)
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": f"<office:document-content {spaces}>{_ODS_STYLES}{body}</office:document-content>",
        }
    )


def xml_2003(sheets):
    styles, tables = '<Style ss:ID="struck"><Font ss:StrikeThrough="1"/></Style>', ""
    for title, rows in sheets.items():
        lines = {}
        for r, c, cell in _cells(rows):
            style = "struck" if cell.struck else cell.unit
            if cell.unit:
                styles += f'<Style ss:ID="{style}"><NumberFormat ss:Format="0\\ &quot;{style}&quot;"/></Style>'
            more = f' ss:StyleID="{style}"' * bool(style) + f" ss:Formula={quoteattr(cell.formula)}" * bool(
                cell.formula
            )
            data = f'<Data ss:Type="{"String" if isinstance(cell.value, str) else "Number"}">{cell.value}</Data>'
            data += f"<Comment><ss:Data>{cell.comment}</ss:Data></Comment>" * bool(cell.comment)
            lines[r] = f'{lines.get(r, "")}<Cell ss:Index="{c + 1}" ss:MergeDown="{cell.rows - 1}"{more}>{data}</Cell>'
        table = "".join(f'<Row ss:Index="{r + 1}">{cells}</Row>' for r, cells in lines.items())
        tables += f'<Worksheet ss:Name="{title}"><Table>{table}</Table></Worksheet>'
    space = '"urn:schemas-microsoft-com:office:spreadsheet"'
    return f'<?xml version="1.0"?><Workbook xmlns={space} xmlns:ss={space}><Styles>{styles}</Styles>{tables}</Workbook>'


def rezipped(file, changes, more=None):
    """With each text replaced, in the names of its parts and in their XML."""
    archive, parts = zipfile.ZipFile(io.BytesIO(file)), {}
    for part in archive.namelist():
        name, content = part, archive.read(part).decode()
        for before, after in changes.items():
            name, content = name.replace(before, after), content.replace(before, after)
        parts[name] = content
    return zipped(parts | (more or {}))


def trailers(columns, *rows):
    return f"Booking;Type;{columns}\n" + "".join(f"T{n};trailer;{row}\n" for n, row in enumerate(rows, 1))


def zipped(parts):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return out.getvalue()


def sailing(*bookings, ports=ONE_LEG, **fields):
    """A booking is a trailer from the first port to the last, unless it says otherwise."""
    usual = {"category": "trailer", "load": ports[0], "discharge": ports[-1]}
    calls = [{"id": port, "port": port} for port in ports]
    return voyage(*(usual | one for one in bookings), **{"calls": calls, "categories": CATEGORIES} | fields)


def reading(file, against=None, **options):
    return read_cargo_list(file.encode() if isinstance(file, str) else file, "list", against or sailing(), **options)


def booked(file, against=None, **options):
    """By id, each booking's fields that are not the default, with its goods as "3 (6.1) UN1230"."""
    against, found = against or sailing(), {}
    usual = {"category": "trailer", "load": against.calls[0].id, "discharge": against.calls[-1].id}
    for one in reading(file, against, **options).bookings:
        data = one.model_dump(exclude_defaults=True, exclude={"id", "dangerous_goods"})
        data = {name: round(v, 3) if isinstance(v, float) else v for name, v in data.items() if usual.get(name) != v}
        goods = [
            " ".join([entry.class_, *(f"({other})" for other in entry.subsidiary)])
            + (f" UN{entry.un_number}" if entry.un_number else "")
            for entry in one.dangerous_goods
        ]
        found[one.id] = data | ({"goods": goods} if goods else {})
    return found


def refusal(file, against=None, **options):
    with pytest.raises(InputError) as caught:
        reading(file, against, **options)
    return str(caught.value)
