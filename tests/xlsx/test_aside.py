"""A huge sheet is left unread only where reading it could change nothing."""

import re
import zipfile

import pytest

from tests.support.books import cli, parts_of, solve_json, write_parts
from tests.support.solver_books import dialog, workbook
from xlsolver.headless import open_book
from xlsolver.solving.run import Options, solve_workbook
from xlsolver.solving.templates import insert_template, templates
from xlsolver.workbook.address import Cell
from xlsolver.workbook.skimming import skimmed
from xlsolver.xlsx import container, zipped
from xlsolver.xlsx.book import XlsxBook
from xlsolver.xlsx.recalculate import calculate_missing

ROWS, LEDGER = 900, "xl/worksheets/sheet2.xml"
MODEL = {"A1": [[0, "=2*A1", "=SUM(A:A)", 5]]}
ENTRIES = {"Ledger!A1": [["Reference", "Payee", "Sum"], *([f"T{row}", "Acme", row + 0.5] for row in range(ROWS))]}


@pytest.fixture(autouse=True)
def small_is_huge(monkeypatch):
    monkeypatch.setattr(container, "HUGE_PART_BYTES", 90_000)
    monkeypatch.setattr(zipped, "_PIECE_BYTES", 5_000)


def saved(path, cells=(), names=(), tables=None):
    """As Excel would save it."""
    source = workbook(MODEL | ENTRIES | dict(cells), dialog("A1", "B1", ["C1 <= D1"]) | dict(names), tables)
    source.save(path)
    book = XlsxBook.open(path)
    calculate_missing(book)
    book.save(path)
    parts = parts_of(path)
    index = re.sub(rb"<calcPr[^>]*>", b"", parts["xl/workbook.xml"])
    return write_parts(path, parts | {"xl/workbook.xml": index.replace(b"<workbookPr", b"<fileVersion/><workbookPr")})


@pytest.mark.parametrize("cells", [{}, {"Ledger!D2": [[f"=C{row + 2}*2"] for row in range(ROWS)]}])
def test_it_stays_unread_and_is_copied_as_it_was(tmp_path, cells):
    path = saved(tmp_path / "a.xlsx", cells)
    book = open_book(path)
    assert solve_workbook(book, None, Options())[0].answer.solution.objective == 10
    assert list(book.aside()) == ["Ledger"]
    assert cli("solve", path).status == 0
    assert zipfile.ZipFile(tmp_path / "a.solved.xlsx").testzip() is None
    assert parts_of(tmp_path / "a.solved.xlsx")[LEDGER] == parts_of(path)[LEDGER]


@pytest.mark.parametrize("name", list(templates()))
def test_no_kind_of_model_reads_it(tmp_path, name):
    book = XlsxBook.open(saved(tmp_path / "a.xlsx"))
    sheet = insert_template(book, name)
    assert solve_workbook(book, sheet, Options())[0].status == "optimal"
    assert "Ledger" in book.aside()


@pytest.mark.parametrize(
    ("formula", "names", "tables"),
    [
        ("=SUM(Ledger!C:C)", {}, {}),
        ("=SUM(sums)", {"sums": "Ledger!$C:$C"}, {}),
        ("=SUM(Entries[Sum])", {}, {"Entries": f"Ledger!A1:C{ROWS + 1}"}),
        ('=SUM(INDIRECT("Led"&"ger!C:C"))', {}, {}),
    ],
)
def test_it_is_read_if_a_formula_reads_it(tmp_path, formula, names, tables):
    path = saved(tmp_path / "a.xlsx", {"C1": f"=A1+{formula[1:]}", "D1": ROWS**2 / 2 + 7}, names, tables)
    assert solve_json(path)["objective"] == 14


@pytest.mark.parametrize(("formula", "names"), [("=Model!A1", {}), ("=plan_2", {"plan_2": "Model!$A$1"})])
def test_its_formulas_that_follow_the_plan_are_refreshed(tmp_path, formula, names):
    cli("solve", saved(tmp_path / "a.xlsx", {"Ledger!E800": formula}, names))
    assert XlsxBook.open(tmp_path / "a.solved.xlsx").values(Cell("Ledger", 800, 5).area()) == [[5]]


def test_a_skim_shows_what_is_unlike_the_bulk(tmp_path):
    cells = {"Ledger!F700": [["Opening cash", 3]], "Ledger!A950": [["Instrument", "Type", "Rate"]]}
    texts = skimmed(XlsxBook.open(saved(tmp_path / "a.xlsx", cells))).texts("Ledger")
    assert {cell.row for cell in texts if cell.row > 500} == {700, 950}


def test_damage_to_it_is_found(tmp_path):
    path = saved(tmp_path / "a.xlsx")
    data, entry = bytearray(path.read_bytes()), zipfile.ZipFile(path).getinfo(LEDGER)
    data[entry.header_offset + entry.compress_size // 2] ^= 0xFF
    path.write_bytes(data)
    assert "is corrupt" in solve_json(path)["message"]
