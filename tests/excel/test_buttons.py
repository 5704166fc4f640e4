"""Each button, from the ribbon's callback in the built add-in to the cells."""

import sys
import zipfile

import pytest
from lxml import etree

from tests.support.books import make_book
from tests.support.excel.emulator import CANCEL, Excel
from tests.support.two_products import ROWS, names_on, two_products
from xlsolver.excel import book as live_book
from xlsolver.excel import platforms
from xlsolver.excel.actions import restore, solve
from xlsolver.excel.advice import BUNDLE_MARK
from xlsolver.excel.buttons import BUTTONS
from xlsolver.excel.faults import own_folder
from xlsolver.notes import note
from xlsolver.solving.finding import read_model
from xlsolver.solving.templates import insert_template, templates
from xlsolver.workbook.protocol import Name
from xlsolver.xlsx.book import XlsxBook

AUTOMATIC, MANUAL = -4105, -4135
PLAN, BLANK = (pytest.approx((12, 28)),), ((None, None),)


def sheets(excel):
    return excel.live().sheet_names()


def settings(excel):
    return excel.app.ScreenUpdating, excel.app.EnableEvents, excel.app.Calculation, excel.app.StatusBar


@pytest.fixture
def for_solver(tmp_path):
    """The variables are B1 and B2, and B1 holds a formula."""
    rows = [["Ale", "=1+2"], ["Beer", 7], ["Profit", "=13*B1+23*B2"], ["Corn", "=5*B1+15*B2", 480]]
    rows += [["Hops", "=4*B1+4*B2", 160]]
    stored = {"adj": "M!$B$1:$B$2", "opt": "M!$B$3", "typ": "1", "num": "1", "rel1": "1"}
    stored |= {"lhs1": "M!$B$4:$B$5", "rhs1": "M!$C$4:$C$5"}
    return make_book(tmp_path / "solver.xlsx", {"M": rows}, {("M", f"solver_{k}"): v for k, v in stored.items()})


def test_every_control_of_the_ribbon_runs(addin, brewery, monkeypatch):
    pressed = []
    for key, button in BUTTONS.items():
        action = lambda session, *item, key=key: pressed.append(":".join((key, *item)))  # noqa: E731
        monkeypatch.setitem(BUTTONS, key, button._replace(action=action))
    controls = list(etree.fromstring(zipfile.ZipFile(addin).read("customUI/customUI.xml")).iter("{*}button"))
    for control in controls:
        assert brewery.click(control.get("tag"), callback=control.get("onAction")) == ""
    assert pressed == [control.get("tag") for control in controls]
    assert "xlsolver addin install" in brewery.click("from a later version")


def test_solve_and_restore(open_excel, tmp_path):
    excel = open_excel(two_products(tmp_path / "a.xlsx"))
    excel["B7"].Value, excel["B9"].Value = 1.5, "'=old"
    assert "Objective (maximum): 800" in excel.click("solve")
    assert (excel["B7:C7"].Value2, excel["B9"].Value2) == (PLAN, "optimal")
    assert (sheets(excel), excel.book.ActiveSheet.Name) == (["Model", "Sensitivity"], "Model")
    assert settings(excel) == (True, True, AUTOMATIC, False)
    assert "4 cells" in excel.click("restore")
    assert (excel["B7:C7"].Value2, excel["B9"].Value2) == (((1.5, None),), "=old")
    assert "out of date" in excel["Sensitivity!A2"].Value2
    assert "nothing to restore" in excel.click("restore")


def test_the_dialog_says_where_the_reports_are(brewery):
    assert brewery.click("solve").endswith("\nSee the sheet Sensitivity.")
    brewery.click("new:cashflow")
    assert "\nSee the sheets Plan and " in brewery.click("solve")
    assert "last solve of Model overwrote" in brewery.click("restore")
    assert "as for a cash plan" in brewery.click("restore")


@pytest.mark.parametrize(("lines", "notes"), [(2, 60), (60, 2), (60, 60)])
@pytest.mark.parametrize("width", [10, 400])
def test_neither_the_result_nor_the_notes_crowd_the_other_out(brewery, monkeypatch, lines, notes, width):
    def action(session):
        for number in range(notes):
            note(f"doubt {number} ".ljust(width, "x"))
        return "\n".join(f"result {number} ".ljust(width, "x") for number in range(lines))

    monkeypatch.setitem(BUTTONS, "show", BUTTONS["show"]._replace(action=action))
    message = brewery.click("show")
    assert message.startswith("result 0")
    assert all(words in message for words in ("result 1 ", "Note: doubt 0 ", "Note: doubt 1 ", " more."))
    assert (len(message.splitlines()) <= 31, len(message) <= 2500) == (True, True)


def test_a_bundles_user_is_not_sent_to_a_terminal(brewery, tmp_path, monkeypatch):
    (tmp_path / BUNDLE_MARK).touch()
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python.exe"))
    assert "double-click Install" in brewery.click("from a later version")


def test_no_optimum_leaves_no_plan(brewery):
    brewery.click("solve")
    brewery["B10"].Value = 1000.0
    brewery.select("Sensitivity!A1")
    assert "infeasible" in brewery.click("solve")
    assert (brewery["Model!B7:C7"].Value2, sheets(brewery)) == (BLANK, ["Model", "Sensitivity"])


def test_bad_input_is_named_and_nothing_is_written(open_excel, tmp_path):
    excel = open_excel(two_products(tmp_path / "a.xlsx"))
    excel["C4"].Formula, excel["B7"].Formula = "=NA()", "=1+1"
    message = excel.click("solve")
    assert "Model!C4 (lp_A) holds the error #N/A" in message
    assert "Model!B7 (lp_x) holds the formula =1+1" in message
    assert (excel.warned, sheets(excel)) == (True, ["Model"])


def test_manual_calculation_is_caught_up_and_kept(brewery):
    brewery["H1"].Value, brewery["D3"].Formula, brewery["H2"].Formula = 480.0, "=H1", "=B7+2*C7"
    assert brewery["D3"].Value2 == 480
    brewery.app.Calculation = MANUAL
    brewery["H1"].Value = 500.0
    assert "820" in brewery.click("solve")
    assert (brewery["H2"].Value2, settings(brewery)) == (pytest.approx(70), (True, True, MANUAL, False))


def test_protection_is_met_before_anything_is_written(brewery):
    brewery.book.ActiveSheet.Protect()
    brewery.book.Protect(Structure=True)
    message = brewery.click("solve")
    assert "Model is protected, and B7:C7 is locked" in message
    assert "Sensitivity cannot be added" in message
    brewery.book.ActiveSheet.Unprotect()
    assert "cannot be added" in brewery.click("solve")
    assert brewery["B7:C7"].Value2 == BLANK


def test_unlocked_cells_of_a_protected_sheet_take_the_plan(brewery):
    brewery["B7:C9"].Locked = False
    brewery.book.ActiveSheet.Protect()
    brewery.click("solve")
    assert brewery["B7:C7"].Value2 == PLAN
    brewery.book.Worksheets("Sensitivity").Protect()
    assert "Sensitivity is protected" in brewery.click("solve")


def test_a_failure_half_way_restores_cells_and_settings(brewery, monkeypatch):
    real = live_book.enter
    monkeypatch.setattr(live_book, "enter", lambda host, area, rows: 1 / 0 if area.top == 9 else real(host, area, rows))
    message = brewery.click("solve")
    assert "could not finish" in message
    assert "ZeroDivisionError" not in message
    assert "ZeroDivisionError" in (own_folder() / "last-fault.txt").read_text()
    assert (brewery["B7:C7"].Value2, settings(brewery)) == (BLANK, (True, True, AUTOMATIC, False))


def test_a_row_inserted_during_the_solve_stops_the_write(brewery, monkeypatch):
    real = solve.remember
    monkeypatch.setattr(solve, "remember", lambda *given: (brewery["1:1"].Insert(), real(*given)))
    assert "workbook changed" in brewery.click("solve")
    assert brewery["B7"].Value2 == "max"


def test_a_mac_takes_one_click_at_a_time(addin):
    with platforms.Mac().sole_click():
        assert "still working" in Excel(addin, mac=True).click("new:lp")


def test_a_solver_model_asks_before_it_replaces_a_formula(addin, for_solver):
    excel = Excel(addin, for_solver)
    assert "replace the formulas in M!B1" in excel.click("solve", confirm=False)
    assert (excel["B1"].Formula, sheets(excel)) == ("=1+2", ["M"])
    excel.click("solve")
    assert excel["B3"].Value2 == pytest.approx(800)
    excel.click("restore")
    assert (excel["B1"].Formula, excel["B2"].Value2) == ("=1+2", 7)


def test_restore_spares_cells_that_moved_or_were_edited(brewery):
    brewery.click("solve")
    brewery["B7"].Value = 5.0
    assert "edited since" in brewery.click("restore", confirm=False)
    assert brewery["B7"].Value2 == 5
    brewery["1:1"].Insert()
    assert "have been moved" in brewery.click("restore")
    assert brewery["B7"].Value2 == "max"


def test_restore_follows_no_path_from_a_workbook(brewery):
    brewery.live().define(Name("xlsolver_restore", '"../other"'))
    assert "nothing to restore" in brewery.click("restore")


def test_old_records_are_dropped(brewery, monkeypatch):
    monkeypatch.setattr(restore, "MOST_RECORDS", 1)
    brewery.click("solve")
    brewery.click("solve")
    assert len(list(own_folder().glob("restore-*"))) == 1


def test_among_several_models_the_user_chooses(addin, tmp_path):
    names = names_on("One", own=True) | names_on("Two", own=True)
    excel = Excel(addin, make_book(tmp_path / "a.xlsx", {"Notes": [], "One": ROWS, "Two": ROWS}, names))
    assert excel.click("solve", "") == ""
    excel.click("thorough", "9", "2", 30.0)
    assert (excel["One!B7:C7"].Value2, excel["Two!B7:C7"].Value2) == (BLANK, PLAN)
    assert "stopped" in excel.click("thorough", "one", 0.0)


def test_new_model_adds_a_sheet_that_solves(brewery):
    assert brewery.click("new:lp") == ""
    assert brewery.book.ActiveSheet.Name == "Model 2"
    assert "Model 2: optimal" in brewery.click("solve")


@pytest.mark.parametrize("template", templates())
def test_new_model_gives_the_cells_of_the_file_template(addin, template):
    excel, file = Excel(addin), XlsxBook.blank()
    sheet = insert_template(file, template)
    assert excel.click(f"new:{template}") == ""
    live = excel.live()
    assert live.texts(sheet) == file.texts(sheet)
    assert live.formulas(sheet).keys() == file.formulas(sheet).keys()
    assert read_model(live).model.program.rhs == pytest.approx(read_model(file).model.program.rhs)


def test_define_model_step_by_step(addin, tmp_path):
    excel = Excel(addin, make_book(tmp_path / "a.xlsx", {"Model": ROWS}))
    assert excel.click("define:guided", excel["B2:C2"], CANCEL) == ""
    assert excel.live().names() == []
    ranges = [excel[cells] for cells in ("B2:C2", "B3:C5", "D3:D5")]
    assert "Ready to solve" in excel.click("define:guided", *ranges, CANCEL, excel["B7:C7"], "2")
    excel.click("solve")
    assert excel["B7:C7"].Value2 == PLAN


def test_define_model_names_the_selection(addin, tmp_path):
    excel = Excel(addin, two_products(tmp_path / "a.xlsx", {"Other": ROWS}))
    excel.select("Other!D3:D4")
    assert "lp_b (Other!D3:D4) is 2 by 1" in excel.click("define:b", "1")
    excel.select("Other!B2:C2")
    excel.click("define:c", "2")
    assert {Name("lp_b", "Other!$D$3:$D$4"), Name("lp_c", "Other!$B$2:$C$2", "Other")} <= set(excel.live().names())
    excel.select("Other!B2,D4")
    assert "not one rectangle" in excel.click("define:A")


def test_show_model_lists_cells_and_terms(brewery):
    assert brewery.click("show") == ""
    texts = set(brewery.live().texts(brewery.book.ActiveSheet.Name).values())
    assert {"lp_A", "Model!B3:C5", "maximum", "+5 × Ale +15 × Beer", "no limit"} <= texts
    assert brewery["Model!B7:C7"].Value2 == BLANK


def test_sweep_and_steps_draw_their_sheets(brewery):
    brewery.click("sweep:between", brewery["D4"], 100.0, 150.0)
    assert brewery.book.ActiveSheet.Name == "Sweep"
    assert any(128 in row for row in brewery["A1:F60"].Value2)
    assert "Select the one input cell" in brewery.click("sweep:whole", brewery["Model!D3:D4"])
    assert brewery.click("steps:big-m").startswith("The maximum is Z = 800")
    assert brewery.book.ActiveSheet.Name == "Steps"


def test_the_self_test_passes_and_leaves_nothing(open_excel):
    excel = open_excel()
    message = excel.click("test")
    assert message.startswith("xlsolver")
    assert "passed" in message
    assert ("Formulas" in message) != excel.mac
    assert (excel.app.Workbooks.Count, sheets(excel)) == (2, ["Sheet1"])


def test_the_self_test_can_fail(brewery, monkeypatch):
    monkeypatch.setattr(live_book, "enter", lambda *given: None)
    assert "FAILED  Solve" in brewery.click("test")
