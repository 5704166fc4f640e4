"""Adds a model to each public workbook, solves it, and checks that nothing else has changed."""

import posixpath
import warnings

import openpyxl
import pytest
from lxml import etree

from tests.support.books import cli, parts_of
from tests.support.data import public_data
from tests.support.excel_rules import broken_rules
from tests.support.office import recalculated
from xlsolver.solving.templates import insert_template
from xlsolver.workbook.report_sheets import report_sheets
from xlsolver.workbook.values import UNCALCULATED
from xlsolver.xlsx.book import XlsxBook

FILES = sorted(public_data("solver-workbooks").glob("*.xlsx"))
INDEX_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/styles.xml"}


def with_solved_model(source, folder):
    book, path = XlsxBook.open(source), folder / source.name
    sheet = insert_template(book, "lp")
    book.save(path)
    assert cli("solve", path, "--sheet", sheet, "--in-place").status == 0
    return path, sheet


def uncalculated_parts(path):
    """Formulas that had no stored result get one."""
    book = XlsxBook.open(path)
    sheets = [
        cell.sheet
        for sheet in book.sheet_names()
        for cell in book.formulas(sheet)
        if book.values(cell.area()) == [[UNCALCULATED]]
    ]
    return {book.index.sheets[sheet].part for sheet in sheets}


def load(path):
    with warnings.catch_warnings(action="ignore"):
        return openpyxl.load_workbook(path, read_only=True, data_only=True)


def listed(parts, part, path):
    return [
        etree.tostring(entry, method="c14n", exclusive=True) for entry in etree.fromstring(parts[part]).iterfind(path)
    ]


@pytest.mark.parametrize("source", FILES, ids=lambda path: path.name)
def test_nothing_else_changes(tmp_path, source):
    path, sheet = with_solved_model(source, tmp_path)
    assert not (found := broken_rules(path)) or found <= broken_rules(source)
    before, after = parts_of(source), parts_of(path)
    assert {name for name in before if before[name] != after.get(name)} <= INDEX_PARTS | uncalculated_parts(source)
    lists = {"xl/workbook.xml": ("sheets", "definedNames"), "xl/styles.xml": ("numFmts", "fonts", "fills", "cellXfs")}
    for part, sections in lists.items():
        for section in sections:
            old = listed(before, part, f"{{*}}{section}/*")
            assert listed(after, part, f"{{*}}{section}/*")[: len(old)] == old
    for name in after.keys() - before.keys():
        assert f'"/{name}"'.encode() in after["[Content_Types].xml"] or posixpath.dirname(name).endswith("_rels")
    assert load(path)[sheet]["B6"].value == pytest.approx(800)


def test_libreoffice_opens_them_all_and_keeps_our_mark(tmp_path):
    solved = dict(with_solved_model(source, tmp_path) for source in FILES)
    for copy, (path, sheet) in zip(recalculated(solved, tmp_path / "office"), solved.items(), strict=True):
        book = load(copy)
        assert len(book.sheetnames) >= len(load(path).worksheets)
        assert book[sheet]["F16"].value == pytest.approx(480), copy.name
        assert [report.model_sheet for report in report_sheets(XlsxBook.open(copy)).values()] == [sheet]
