"""A real spreadsheet program under the real xlwings API, and under the shipped VBA of the cell functions."""

from functools import partial

import pytest

from tests.support.books import cli
from tests.support.data import ROOT
from tests.support.excel.office import running_office
from tests.support.excel.windows import message_boxes
from tests.support.two_products import two_products
from xlsolver.excel.buttons import act
from xlsolver.excel.session import run_action
from xlsolver.solving.templates import templates
from xlsolver.xlsx.book import XlsxBook


@pytest.fixture(scope="module")
def office():
    with running_office() as running:
        yield running


def click(office, document, tag):
    messages = []
    with message_boxes(lambda text, is_question, is_warning: messages.append((is_warning, text))):
        run_action(office.host(document), partial(act, tag))
    assert not any(is_warning for is_warning, _ in messages), messages


def as_libreoffice_gives(value):
    return pytest.approx(float(value), rel=1e-9, abs=1e-7) if isinstance(value, float) else value or ""


def assert_same_as_headless(document, source, folder):
    assert cli("solve", source, "-o", folder / "headless.xlsx").status == 0
    headless = XlsxBook.open(folder / "headless.xlsx")
    assert list(document.Sheets.ElementNames) == headless.sheet_names()
    assert len(headless.sheet_names()) > 1
    for sheet in headless.sheet_names():
        area = (
            headless.extent(sheet).cell(0, 0).area(headless.extent(sheet).height + 1, headless.extent(sheet).width + 1)
        )
        expected = [list(map(as_libreoffice_gives, row)) for row in headless.values(area)]
        live = document.Sheets.getByName(sheet).getCellRangeByName(area.a1).DataArray
        assert list(map(list, live)) == expected, sheet


@pytest.mark.parametrize("name", sorted(path.name for path in (ROOT / "workbooks").glob("financing*.xlsx")))
def test_solve_gives_the_cells_of_the_headless_run(office, tmp_path, name):
    document = office.open(ROOT / "workbooks" / name)
    click(office, document, "solve")
    click(office, document, "solve")
    assert_same_as_headless(document, ROOT / "workbooks" / name, tmp_path)


@pytest.mark.parametrize("template", templates())
def test_each_template_solves_as_it_does_headless(office, tmp_path, template):
    cli("new", template, source := tmp_path / "new.xlsx")
    click(office, document := office.open(source), "solve")
    assert_same_as_headless(document, source, tmp_path)


def test_a_live_formula_follows_its_inputs(office, addin, tmp_path):
    document = office.open(two_products(tmp_path / "brewery.xlsx"))
    office.load_formulas(document, addin)
    cells = document.Sheets.getByIndex(0).getCellRangeByName
    arguments = 'B2:C2;B3:C5;D3:D5;E3:E5;"max"'
    cells("H1:I4").setArrayFormula(f"=LPSOLVE({arguments})")
    cells("H6").Formula = f"=LPVALUE({arguments})"
    cells("H7").Formula = f"=LPSTATUS({arguments})"
    assert cells("H1:I4").DataArray == (("Status", "optimal"), ("Objective (maximum)", 800), ("x1", 12), ("x2", 28))
    cells("D3").Value = 500
    assert [value for (value,) in cells("I2:I4").DataArray] == pytest.approx([820, 10, 30])
    assert cells("H6").Value == pytest.approx(820)
    cells("C3").String = "fifteen"
    # LibreOffice 7.4 shows VBA's error value as text.
    assert cells("H6").String in ("#VALUE!", "Error 2015")
    assert cells("H7").String.startswith('Model!C3 (A) holds the text "fifteen"')
