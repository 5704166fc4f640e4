"""The analyses on the Sensitivity sheet, in JSON and in the terminal."""

import shutil

from tests.support.books import cli, solve_json
from tests.support.brewery import brewery, table, text_of
from tests.support.cases import near, textbook
from tests.support.data import ROOT, TEXTBOOK
from xlsolver import Model
from xlsolver.analysis import resolving
from xlsolver.named_ranges.page import model_page
from xlsolver.solving.templates import insert_page
from xlsolver.xlsx.book import XlsxBook


def workbook(model, folder):
    book = XlsxBook.blank()
    insert_page(book, model_page(model, "Model"))
    book.save(folder / "model.xlsx")
    return folder / "model.xlsx"


def solved(path):
    run = cli("solve", path)
    return run, path.with_suffix(".solved.xlsx")


def column(rows, key):
    return [float(str(row[key]).replace("no limit", "inf")) for row in rows]


def test_the_example_shows_its_tie_and_how_far_its_duals_hold(tmp_path):
    path = tmp_path / "financing.xlsx"
    shutil.copy(ROOT / "workbooks" / path.name, path)
    record, expected = solve_json(path), TEXTBOOK["financing"]["expected"]
    assert record["unique"] is False and "not_given" not in record
    for key in "dual_holds_up", "dual_holds_down":
        assert column(record["constraints"], key) == near(expected[key])
    assert column(record["variables"], "highest")[:5] == near([0, 50.9803921569, 0, 0, 52])
    run, out = solved(path)
    assert "Another plan is just as good" in run.out
    may = list(table(out, "Sensitivity", "Variable").values())[4]
    assert sorted([may["Final Value"], may["Other Plan"]]) == [may["Lowest"], may["Highest"]] == near([0, 52])
    assert column(table(out, "Sensitivity", "Constraint").values(), "Holds Down") == near(expected["dual_holds_down"])


def test_degenerate_duals(tmp_path):
    path = workbook(textbook("three-sites-degenerate"), tmp_path)
    record = solve_json(path)
    assert record["unique"] is True
    assert column(record["constraints"], "dual_up") == near([0, 1, 0])
    assert column(record["constraints"], "dual_down") == near([0, 2.5, 1.5])
    rows = table(solved(path)[1], "Sensitivity", "Constraint").values()
    assert [(row["Dual for a Fall"], row["Dual for a Rise"]) for row in rows] == [(None, None), (2.5, 1), (1.5, 0)]


def test_a_rise_that_cannot_be_met(tmp_path):
    path = workbook(Model([2], [[1]], [5], ">=", upper=5), tmp_path)
    assert solve_json(path)["constraints"][0]["dual_up"] == "inf"
    assert table(solved(path)[1], "Sensitivity", "Constraint")["row1"]["Dual for a Rise"] == "no plan"


def test_a_plain_model_gets_no_further_columns(tmp_path):
    out = solved(brewery(tmp_path / "b.xlsx"))[1]
    assert "No other plan is as good" in text_of(out, "Sensitivity")
    assert "Holds Up" not in table(out, "Sensitivity", "Constraint")["Corn"]


def test_a_conflict_by_label_and_cell(tmp_path):
    path = brewery(tmp_path / "b.xlsx", names={"lp_lower": "Model!$B$10:$C$10"}, B10=50)
    record = solve_json(path)
    assert record["conflict"] == ["Hops", "Ale >= 50", "Beer >= 0"] and record["conflict_irreducible"]
    assert [member["cell"] for member in record["conflict_members"]] == ["D4", "B6", "C6"]
    (change,) = record["relaxation"]["changes"]
    assert (change["name"], change["kind"], change["change"], change["to"]) == ("Ale >= 50", "lower", -10, 40)
    run, out = solved(path)
    assert run.status == 1 and "In conflict: Hops, Ale >= 50, Beer >= 0." in run.out
    assert table(out, "Sensitivity", "In Conflict")["Hops"]["Cell"] == "D4"
    assert table(out, "Sensitivity", "Limit to Change")["Ale >= 50"]["New Value"] == 40


def test_what_runs_away(tmp_path):
    path = workbook(textbook("unbounded"), tmp_path)
    runaway = solve_json(path)["runaway"]
    assert [(each["name"], each["step"]) for each in runaway["variables"]] == [("x1", 1), ("x2", 1)]
    run, out = solved(path)
    assert "run away together: x1, x2" in run.out and list(table(out, "Sensitivity", "Runs Away")) == ["x1", "x2"]


def test_whole_numbers_say_what_is_not_given(tmp_path):
    record = solve_json(workbook(Model([1, 1], [[2, 2]], [5], sense="max", integer=True), tmp_path))
    assert record["unique"] is False and "dual_up" not in record["constraints"][0]
    assert "whole numbers" in record["not_given"][0]


def test_much_work_waits_to_be_asked_for(tmp_path, monkeypatch):
    monkeypatch.setattr(resolving, "_LITTLE_WORK", 0)
    path = workbook(textbook("financing"), tmp_path)
    record = solve_json(path)
    assert record["unique"] is None and "dual_up" not in record["constraints"][0]
    assert all("--thorough" in sentence for sentence in record["not_given"])
    assert "--thorough" in text_of(solved(path)[1], "Sensitivity")
    assert solve_json(path, "--thorough")["unique"] is False


def test_an_analysis_that_fails_costs_only_itself(tmp_path, monkeypatch):
    def fail(*arguments):
        raise resolving.Unsettled("The time limit was reached.")

    monkeypatch.setattr(resolving, "_fitted", fail)
    record = solve_json(workbook(textbook("financing"), tmp_path))
    assert record["objective"] == near(92.4969491525) and record["unique"] is None
    assert record["not_given"] == ["Not given: whether another plan is as good. The time limit was reached."]
