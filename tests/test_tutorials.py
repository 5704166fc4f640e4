"""Follows each tutorial step by step, and holds the figures that its page quotes."""

from datetime import date

import openpyxl
import pytest

from tests.support.books import cli, edit_cells, solve_json, stored_rows
from tests.support.data import ROOT

SETTINGS = {"Minimum balance": 100_000, "Start date": date(2027, 3, 1), "Calendar": "London"}
INSTRUMENTS = [
    {"Instrument": "RCF", "Type": "credit line", "Rate": 0.04, "Margin": 0.0175, "Limit": 500_000},
    {"Instrument": "Call account", "Type": "overnight deposit", "Rate": 0.03},
    {"Instrument": "Fixed deposit", "Type": "term deposit", "Rate": 0.0325, "Tenor": "3w"},
]


def row_of(sheet, label):
    return next(cell.row for cell in sheet["A"] if cell.value == label)


def fill_in(path, settings, instruments=()):
    book = openpyxl.load_workbook(path)
    sheet = book["Cash"]
    for label, value in settings.items():
        sheet.cell(row_of(sheet, label), 2, value)
    top = row_of(sheet, "Instrument")
    for row, instrument in enumerate(instruments, top + 1):
        for header in sheet[top]:
            sheet.cell(row, header.column).value = {"Day count": "ACT/365", **instrument}.get(header.value)
    book.save(path)


def assert_quoted(page, *figures):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    assert [figure for figure in figures if figure not in text] == []


def test_from_your_forecast_to_mondays_deals(tmp_path):
    plan, solved = tmp_path / "plan.xlsx", tmp_path / "plan.solved.xlsx"
    assert cli("new", "cashflow", plan, "--from", ROOT / "workbooks" / "forecast.xlsx").status == 0
    fill_in(plan, SETTINGS, INSTRUMENTS)
    assert any("Weekend payments" in note["text"] for note in solve_json(plan)["notes"])

    fill_in(plan, {"Weekend payments": "day before"})
    (record,) = cli("solve", plan, "--json").records
    summary, today = record["summary"], record["actions"][0]
    assert (record["status"], today["date"], today["instrument"]) == ("optimal", "2027-03-01", "Fixed deposit")
    assert summary["peak_debt_date"] == "2027-03-25"
    figures = [summary[key] for key in ("closing_position", "peak_debt", "least_headroom")] + [today["amount"]]
    assert_quoted("tutorial-forecast.md", *(f"{figure:,.0f}" for figure in figures))

    fill_in(plan, {}, [INSTRUMENTS[0] | {"Limit": 200_000}])
    short = solve_json(plan)["shortfall"]
    assert_quoted("tutorial-forecast.md", f"{short['peak']:,.0f}", f"{short['extra_limits'][0]['amount']:,.0f}")

    book = openpyxl.load_workbook(solved)
    done = next(cell for row in book["Plan"].iter_rows() for cell in row if cell.value == "Done")
    done.offset(1, 0).value = "yes"
    book.save(solved)
    assert cli("roll", solved, "--start", "2027-03-08", "--opening-cash", 195_000).status == 0
    rolled = tmp_path / "plan.rolled.xlsx"
    assert ["Fixed deposit", 240_000] in [row[:2] for row in stored_rows(rolled, "Cash")]
    assert solve_json(rolled)["summary"]["opening_position"] == pytest.approx(
        195_000 + 240_000 * (1 + 0.0325 * 7 / 365)
    )


def test_from_your_solver_model_to_its_report(tmp_path):
    model = tmp_path / "model.xlsx"
    model.write_bytes((ROOT / "workbooks" / "financing-solver.xlsx").read_bytes())
    record = solve_json(model)
    duals = {row["name"]: row["dual"] for row in record["constraints"]}
    assert_quoted("tutorial-solver.md", f"{record['objective']:.2f}", f"{duals['Feb Balance']:.5f}")

    raised = solve_json(edit_cells(model, "Financing", B5=10))["objective"]
    assert raised == pytest.approx(record["objective"] + 10 * sum(duals.values()))
    assert_quoted("tutorial-solver.md", f"{raised:.2f}")

    assert solve_json(edit_cells(model, "Financing", B5=0, B16=200))["status"] == "infeasible"
