import openpyxl
import pytest
from openpyxl.worksheet.table import Table

from tests.support.books import cli, edit_cells, solve_json
from tests.support.brewery import NAMES, brewery, table, taxed, text_of, with_results
from tests.support.cases import near

ROWS = [["Scenario", "Corn", "Hops"], ["More corn", 500], ["Dry", None, 120], ["Blight", 480, -8]]


def objectives(record):
    return {
        result["name"]: result["status"] if result["objective"] is None else round(result["objective"], 7)
        for result in record["scenario_results"]["results"]
    }


def test_solve_runs_the_table(tmp_path):
    path = brewery(tmp_path / "b.xlsx", {"Scenarios": ROWS})
    record = solve_json(path)
    assert record["objective"] == near(800) and objectives(record) == {
        "More corn": 820,
        "Dry": 690,
        "Blight": "infeasible",
    }
    summary = record["scenario_results"]["summary"]
    assert (summary["infeasible"], summary["lowest"], summary["mean"]) == (1, near(690), near(755))
    run = cli("solve", path)
    assert run.status == 0 and "2 of 3 have a best plan" in run.out and "Cannot be funded: Blight." in run.out
    out = tmp_path / "b.solved.xlsx"
    dry = table(out, "Scenario results", "Scenario")["Dry"]
    assert (dry["Objective"], dry["Change"], dry["Ale"], dry["Beer"]) == near((690, -110, 0, 30))
    assert "Blight: For a plan, raise Hops by 8." in text_of(out, "Scenario results")


def test_results_are_replaced_and_cleared(tmp_path):
    path = brewery(tmp_path / "b.xlsx", {"Scenarios": ROWS})
    for _ in range(2):
        assert cli("solve", path, "--in-place").status == 0
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Model", "Scenarios", "Sensitivity", "Scenario results"]
    del book["Scenarios"]
    book.save(path)
    cli("solve", path, "--in-place")
    assert "out of date" in text_of(path, "Scenario results")


@pytest.mark.parametrize(
    "rows",
    [
        [["Harvest forecasts"], [], [None, "NAME", " hops ", "Notes"], [], [None, "Dry", "120.0", "hot summer"]],
        [[None, "Model!D4"], ["Dry", 120]],
        [["Case", "D4", "Ale"], ["Dry", "1,20e2", None]],
    ],
)
def test_tables_as_people_lay_them_out(tmp_path, rows):
    assert objectives(solve_json(brewery(tmp_path / "b.xlsx", {"SCENARIOS ": rows}))) == {"Dry": 690}


def test_scenarios_need_no_names(tmp_path):
    path = brewery(tmp_path / "b.xlsx", {"Scenarios": [["Hops"], [120], [160]]})
    assert objectives(solve_json(path)) == {"Row 2": 690, "Row 3": 800}


def test_a_named_range_or_an_excel_table_on_any_sheet(tmp_path):
    named = brewery(tmp_path / "n.xlsx", {"Cases": ROWS}, {"lp_scenarios": "Cases!$A$1:$C$3"})
    book = openpyxl.load_workbook(tabled := brewery(tmp_path / "t.xlsx", {"Cases": ROWS}))
    book["Cases"].add_table(Table(displayName="Scenarios", ref="A1:C3"))
    book.save(tabled)
    for path in named, tabled:
        assert objectives(solve_json(path)) == {"More corn": 820, "Dry": 690}


def test_any_input_cell_reaches_the_model_through_its_formulas(tmp_path):
    rows = [
        ["Scenario", "tax", "Hops", "B7", "Model!B5"],
        ["Tax free", "0%"],
        ["Both", 0.6, 120],
        ["Cap", None, None, 0],
    ]
    rows += [["Least", None, None, None, "min"], ["Crossed", None, None, -1]]
    run = cli("solve", taxed(tmp_path / "b.xlsx", {"Scenarios": rows}, {"tax": "Model!$B$8"}), "--json")
    assert objectives(run.records[0]) == {"Tax free": 839, "Both": 690, "Cap": 736, "Least": 0, "Crossed": "error"}
    assert "Crossed: The lower bound 0" in run.err


def test_a_side_that_another_depends_on(tmp_path):
    path = brewery(tmp_path / "b.xlsx", {"Scenarios": [["Scenario", "Hops"], ["Half", 80]]}, D3="=3*D4")
    assert objectives(solve_json(with_results(path, D3=480))) == {"Half": 400}


def test_an_input_that_changes_nothing_is_pointed_out(tmp_path):
    run = cli("solve", brewery(tmp_path / "b.xlsx", {"Scenarios": [["Scenario", "Unused"], ["A", 1]]}))
    assert run.status == 0 and "Check that Model!B9 is the cell meant" in run.err


def test_somebody_elses_sheet_of_scenarios_is_left_alone(tmp_path):
    rows = [["Scenario", "Q1", "FY2026", "Equities"], ["Boom", 1, 2, 3]]
    run = cli("solve", brewery(tmp_path / "b.xlsx", {"Scenarios": rows}), "--json")
    assert run.status == 0 and "scenario_results" not in run.records[0] and "was not run as scenarios" in run.err


def test_a_table_that_the_model_reads_is_not_run(tmp_path):
    sheets = {"Scenarios": [["Scenario", "Ale", "Beer"], ["Boom", 5, 15], ["Bust", 4, 4]]}
    record = solve_json(brewery(tmp_path / "b.xlsx", sheets, {"lp_A": "Scenarios!$B$2:$C$3"}))
    assert record["objective"] == near(800) and "scenario_results" not in record


def test_all_faults_at_once(tmp_path):
    rows = [["Scenario", "Hops", "Barley", "D4", None, "Corn"], ["A", "lots", 1, 1, 5, "#DIV/0!"]]
    run = cli("solve", brewery(tmp_path / "b.xlsx", {"Scenarios": rows}))
    assert run.status == 2 and not (tmp_path / "b.solved.xlsx").exists()
    for words in (
        'C1: "Barley" is no input',
        "B1 and D1 both name",
        "E1 is blank",
        '"lots"',
        "F2 (Scenarios) holds the error",
    ):
        assert words in run.err


def two_models(path, title, rows):
    own = {("Other", name): refers_to.replace("Model", "Other") for name, refers_to in NAMES.items()}
    other = [[None, "Ale", "Beer"], [None, 1, 1], ["Malt", 1, 1, 5], ["Yeast", 1, 0, 9], [None, "max"]]
    return brewery(path, {"Other": other, title: rows}, own)


def test_a_table_goes_to_the_model_that_it_is_for(tmp_path):
    first, second = cli("solve", two_models(tmp_path / "a.xlsx", "Scenarios", ROWS), "--json").records
    assert len(objectives(first)) == 3 and "scenario_results" not in second
    path = two_models(tmp_path / "b.xlsx", "Scenarios - Other", [["Scenario", "D3"], ["More", 7]])
    first, second = cli("solve", path, "--json").records
    assert "scenario_results" not in first and objectives(second) == {"More": 7}


def test_a_bare_address_is_ambiguous_among_several_models(tmp_path):
    path = two_models(tmp_path / "a.xlsx", "Scenarios", [["Scenario", "D3"], ["More", 7]])
    assert "Write Model!D3" in cli("solve", path).err
    first, second = cli("solve", edit_cells(path, "Scenarios", B1="Other!D3"), "--json").records
    assert "scenario_results" not in first and objectives(second) == {"More": 7}


def test_a_total_under_the_scenarios_is_not_run_but_a_middle_case_is(tmp_path):
    rows = [["Scenario", "Hops"], ["Dry", 120], ["Wet", 160], ["Middle", 140], ["Total", 420]]
    record = solve_json(brewery(tmp_path / "b.xlsx", {"Scenarios": rows}))
    assert list(objectives(record)) == ["Dry", "Wet", "Middle"] and "Scenarios!A5" in record["notes"][0]["text"]
