import datetime
import random
import re
import zipfile

import openpyxl
import pytest

from tests.support.books import cli, make_book, parts_of, solve_json, stored_rows, write_parts
from tests.support.two_products import two_products
from xlsolver.errors import ModelError
from xlsolver.workbook.address import Area, Cell
from xlsolver.workbook.values import UNCALCULATED, CellError, SerialDate
from xlsolver.xlsx import container, markup, sheet_reader
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.styles import shows_date

SHEET = "xl/worksheets/sheet1.xml"


def book_of(tmp_path, rows):
    parts = parts_of(make_book(tmp_path / "a.xlsx", {"S": []}))
    parts[SHEET] = f'<worksheet xmlns="{markup.MAIN}"><sheetData>{rows}</sheetData></worksheet>'.encode()
    return XlsxBook.open(write_parts(tmp_path / "a.xlsx", parts))


def test_every_type_of_cell(tmp_path):
    cells = {
        "<c><v>1.5E+3</v></c>": 1500.0,
        '<c t="b"><v>0</v></c>': False,
        '<c t="e"><f>1/0</f><v>#DIV/0!</v></c>': CellError("#DIV/0!"),
        '<c t="e"><v>#SPILL!</v></c>': CellError("#SPILL!"),
        "<c><v>NaN</v></c>": CellError("#NUM!"),
        "<c><f>A1</f><v/></c>": UNCALCULATED,
        "<c><f>A1</f></c>": UNCALCULATED,
        '<c t="str"><f>""</f><v></v></c>': "",
        '<c s="0"/>': None,
        '<c t="inlineStr"><is><r><t>a &amp;</t></r><r><t>&#10;b_x000D_</t></r><rPh><t>x</t></rPh></is></c>': "a &\nb\r",
        '<c t="d"><v>2027-01-01T00:00:00</v></c>': 46388.0,
    }
    book = book_of(tmp_path, f"<row>{''.join(cells)}</row>")
    assert book.values(book.extent("S")) == [list(cells.values())]


def test_shared_and_array_formulas(tmp_path):
    book = book_of(
        tmp_path,
        '<row r="1"><c r="A1"><f t="shared" ref="A1:A2" si="0">D1&gt;0</f><v>1</v></c>'
        '<c r="B1"><f t="array" ref="B1:B2">D1:D2</f></c></row>'
        '<row r="2"><c r="A2"><f t="shared" si="0"/><v>2</v></c></row>',
    )
    formulas = book.formulas("S")
    assert formulas[Cell("S", 2, 1)][:2] == ("D1>0", Cell("S", 1, 1))
    assert formulas[Cell("S", 2, 2)].array == Area("S", 1, 2, 2, 2)
    assert book.values(Area("S", 2, 1, 2, 2)) == [[2.0, UNCALCULATED]]


@pytest.mark.parametrize("epoch", [datetime.datetime(1899, 12, 30), datetime.datetime(1904, 1, 1)])
def test_dates_in_both_systems(tmp_path, epoch):
    written = openpyxl.Workbook()
    written.epoch, written.active["A1"] = epoch, datetime.date(2027, 3, 1)
    written.save(tmp_path / "a.xlsx")
    ((value,),) = XlsxBook.open(tmp_path / "a.xlsx").values(Area("Sheet", 1, 1, 1, 1))
    assert isinstance(value, SerialDate)
    assert value.moment == datetime.datetime(2027, 3, 1)


def test_which_formats_show_dates():
    assert all(map(shows_date, ["yyyy-mm-dd", "[$-409]mmm\\-yy;@", "mmm", "dd.mm.yyyy hh:mm:ss.000"]))
    assert not any(map(shows_date, ["General", '0 "days"', "#,##0.0,,m", "[Red]0.00", "h:mm", "0\\d", "#,##0 DM"]))


def prefixed(xml):
    return re.sub(r"<(/?)(?=[a-z])", r"<\1x:", xml).replace(" xmlns=", " xmlns:x=").encode()


RESPELLINGS = {
    "prefixes": prefixed,
    "utf-16": lambda xml: f'<?xml version="1.0" encoding="UTF-16"?>{xml}'.encode("utf-16"),
    "byte-order mark": lambda xml: xml.encode("utf-8-sig"),
    "indented": lambda xml: xml.replace("><", ">\r\n  <").encode(),
    "single quotes": lambda xml: xml.replace('"', "'").encode(),
    "comments": lambda xml: xml.replace("<v>", '<!-- <c r="B2"><v>9</v></c> --><v>').encode(),
    "cdata": lambda xml: re.sub(r"<v>(.*?)</v>", r"<v><![CDATA[\1]]></v>", xml).encode(),
    "address last": lambda xml: re.sub(r'<c (r="\w+")([^>/]*)', r"<c\2 \1", xml).encode(),
    "no row numbers": lambda xml: re.sub(r'<row r="\d+"', "<row", xml).encode(),
    "no addresses in column A": lambda xml: re.sub(r'<c r="A\d+"', "<c", xml).encode(),
}


@pytest.mark.parametrize("name", RESPELLINGS)
def test_any_spelling_of_the_xml_is_read_and_patched(tmp_path, name):
    path = two_products(tmp_path / "a.xlsx")
    parts = parts_of(path)
    write_parts(path, parts | {SHEET: RESPELLINGS[name](parts[SHEET].decode())})
    assert cli("solve", path, "--in-place").status == 0
    assert stored_rows(path, "Model")[6][:3] == pytest.approx(["Plan", 12, 28])


def test_a_strict_workbook_stays_strict(tmp_path):
    path = tmp_path / "a.xlsx"
    write_parts(path, {name: markup.as_strict(data.decode()) for name, data in parts_of(two_products(path)).items()})
    assert cli("solve", path, "--in-place").status == 0
    assert solve_json(path)["objective"] == pytest.approx(800)
    assert not [name for name, data in parts_of(path).items() if markup.MAIN.encode() in data]


COMPOUND = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("old.xls", COMPOUND, "old Excel format"),
        ("locked.xlsx", COMPOUND + "EncryptedPackage".encode("utf-16-le"), "remove the password"),
        ("empty.xlsx", b"", "is empty"),
        ("text.xlsx", b"a,b\n1,2\n", "not an Excel workbook"),
        ("short.xlsx", b"PK\x03\x04 and no more", "corrupt"),
        ("binary.xlsb", {"xl/workbook.bin": b""}, "binary workbook"),
        ("open.ods", {"mimetype": b"application/vnd.oasis.opendocument.spreadsheet"}, "OpenDocument"),
        ("other.xlsx", {"readme.txt": b""}, "corrupt"),
    ],
)
def test_other_files_are_named_for_what_they_are(tmp_path, name, content, expected):
    path = tmp_path / name
    write_parts(path, content) if isinstance(content, dict) else path.write_bytes(content)
    run = cli("solve", path)
    assert run.status == 2
    assert expected in run.err


def test_a_document_type_is_refused(tmp_path):
    path = two_products(tmp_path / "a.xlsx")
    parts = parts_of(path)
    write_parts(path, parts | {SHEET: b'<!DOCTYPE worksheet [<!ENTITY a "1">]>' + parts[SHEET]})
    assert "document type" in cli("solve", path).err


def test_garbled_files_never_give_a_traceback(tmp_path):
    path, random_ = two_products(tmp_path / "a.xlsx"), random.Random(1)
    cli("solve", path, "--in-place")
    whole, parts, statuses = path.read_bytes(), parts_of(path), set()
    for trial in range(300):
        name = random_.choice([name for name in parts if "theme" not in name and "docProps" not in name])
        data = bytearray(whole if trial % 3 == 0 else parts[name])
        data[random_.randrange(len(data))] = random_.choice(b'x9<"- ')
        path.write_bytes(data) if trial % 3 == 0 else write_parts(path, parts | {name: bytes(data)})
        statuses.add(cli("solve", path).status)
    assert {0, 2} <= statuses <= {0, 1, 2}


def test_size_is_judged_before_anything_is_unzipped(tmp_path, monkeypatch):
    path = two_products(tmp_path / "a.xlsx")
    monkeypatch.setattr(container, "MOST_UNZIPPED_BYTES", 1000)
    monkeypatch.delattr(zipfile.ZipFile, "open")
    assert "past the limit" in cli("solve", path).err


def test_too_many_cells(tmp_path, monkeypatch):
    monkeypatch.setattr(sheet_reader, "MOST_CELLS", 1000)
    for rows in ['<row><c r="XFD1"><v>1</v></c></row>', '<row><c><f t="array" ref="A1:XFD1048576">1</f></c></row>']:
        with pytest.raises(ModelError, match="more than the limit"):
            book_of(tmp_path, rows).extent("S")


@pytest.mark.parametrize(
    ("pattern", "instead", "status"), [(rb"<sheet .*?/>", b"", 2), (rb'sheetId="1"', b'sheetId=""', 0)]
)
def test_a_damaged_list_of_sheets(tmp_path, pattern, instead, status):
    parts = parts_of(path := two_products(tmp_path / "plan.xlsx"))
    write_parts(path, parts | {"xl/workbook.xml": re.sub(pattern, instead, parts["xl/workbook.xml"])})
    run = cli("solve", path)
    assert (run.status, "it has no sheet" in run.err) == (status, status == 2)
