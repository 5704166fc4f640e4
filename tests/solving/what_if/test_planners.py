"""Sweeps and scenarios of the planners agree with typing the values in and solving."""

import shutil

import openpyxl
import pytest

from tests.support.books import cli, edit_cells, solve_json
from tests.support.cases import near


def template(name, folder, scenarios=()):
    cli("new", name, path := folder / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    if scenarios:
        sheet = book.create_sheet("Scenarios")
        for row in scenarios:
            sheet.append(row)
    book.save(path)
    return path


def typed_in(path, **cells):
    copy = shutil.copy(path, path.with_name("typed.xlsx"))
    return solve_json(edit_cells(copy, openpyxl.load_workbook(copy).sheetnames[0], **cells))["objective"]


@pytest.mark.parametrize(
    ("name", "words", "address", "is_exact"),
    [
        ("cashflow", "Feb", "B11", True),
        ("cashflow", "Credit line: Rate", "C22", False),
        ("dedication", "B13", "B13", True),
        ("dedication", "Bond 2: Price", "B25", False),
    ],
)
def test_sweeps(tmp_path, name, words, address, is_exact):
    path = template(name, tmp_path)
    (record,) = cli("sweep", path, words, "--json", "--no-write").records
    assert record["exact"] is is_exact
    for point in record["points"][1 :: 2 if is_exact else 9]:
        assert point["objective"] == near(typed_in(path, **{address: point["value"]}))


@pytest.mark.parametrize("headers", [["Jan", "Jun"], ["Jan", "Jun", "Credit line: Limit", "Opening cash"]])
def test_cash_scenarios(tmp_path, headers):
    rows = [["Scenario", *headers], ["Late", -170, 280], ["Same", None, None]]
    if len(headers) > 2:
        rows[1] += [20, 5]
    path = template("cashflow", tmp_path, rows)
    late, same = solve_json(path)["scenario_results"]["results"]
    cells = dict(zip(["B10", "B15", "F22", "B4"], rows[1][1:], strict=False))
    assert late["objective"] == near(typed_in(path, **cells)) and same["objective"] == near(92.4969491525)


def test_a_scenario_that_cannot_be_funded_is_explained_in_the_planners_words(tmp_path):
    path = edit_cells(template("cashflow", tmp_path, [["Scenario", "Jan"], ["Worse", -330]]), "Cash", F23=160)
    (worse,) = solve_json(path)["scenario_results"]["results"]
    assert worse["status"] == "infeasible" and "Jan" in worse["message"] and "70" in worse["message"]
