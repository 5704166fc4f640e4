import os
import shutil
import subprocess
import sys

import openpyxl
import pytest

from tests.support.books import cli, edit_cells, make_book, parts_of, solve_json, stored_rows
from tests.support.data import ROOT, TEXTBOOK
from tests.support.two_products import ROWS, names_on, two_products
from xlsolver import Model
from xlsolver.named_ranges.page import model_page
from xlsolver.solving.templates import insert_page, templates
from xlsolver.xlsx.book import XlsxBook


@pytest.fixture
def book(tmp_path):
    return two_products(tmp_path / "plan.xlsx")


def table_under(rows, header):
    top = next(place for place, row in enumerate(rows) if row[0] == header and row[3] == "Cur. Val.")
    return [row[:5] for row in rows[top:]]


def all_values(path, sheet):
    return [value for row in stored_rows(path, sheet) for value in row if value is not None]


def test_the_plan_and_the_report_go_into_a_copy(book):
    before = book.read_bytes()
    assert cli("solve", book).status == 0
    assert book.read_bytes() == before
    solved = book.with_name("plan.solved.xlsx")
    model = stored_rows(solved, "Model")
    assert [*model[6][1:3], model[7][1], model[8][1]] == pytest.approx([12, 28, 800, "optimal"])
    report = stored_rows(solved, "Sensitivity")
    variables, constraints = table_under(report, "Variable"), table_under(report, "Constraint")
    assert variables[0] == ["Variable", "Red. Cost", "Allow Dec.", "Cur. Val.", "Allow Inc."]
    assert variables[1] == pytest.approx(["Ale", 0, 16 / 3, 13, 10])
    assert constraints[0] == ["Constraint", "Dual", "Allow Dec.", "Cur. Val.", "Allow Inc."]
    assert constraints[1] == pytest.approx(["Corn", 1, 140, 480, 120])
    assert constraints[3] == pytest.approx(["Malt", 0, 210, 1190, "no limit"])


def test_json_is_all_that_is_printed(book, tmp_path):
    run = cli("solve", book, tmp_path / "absent.xlsx", "--json")
    good, bad = run.records
    assert run.status == 2
    assert (good["file"], good["sheet"], good["status"], good["message"]) == (str(book), "Model", "optimal", "")
    assert good["engine"] in ("dual", "primal")
    assert (good["variables"][0]["cell"], good["constraints"][0]["cell"]) == ("B7", "D3")
    assert good["constraints"][2]["allowable_increase"] == "inf"
    assert (bad["status"], bad["objective"], bad["variables"]) == ("error", None, [])
    assert "does not exist" in bad["message"]


@pytest.mark.parametrize("name", TEXTBOOK)
def test_textbook_models_through_a_workbook(tmp_path, name):
    written, expected = XlsxBook.blank(), TEXTBOOK[name]["expected"]
    insert_page(written, model_page(Model(**TEXTBOOK[name]["problem"]), "Model"))
    written.save(tmp_path / "a.xlsx")
    run = cli("solve", tmp_path / "a.xlsx", "--json")
    assert run.status == (0 if expected["status"] == "optimal" else 1)
    assert run.records[0]["status"] == expected["status"]
    assert run.records[0]["objective"] == pytest.approx(expected.get("objective"))
    numbers = [value for value in all_values(tmp_path / "a.solved.xlsx", "Sensitivity") if isinstance(value, float)]
    assert all(1e-9 < abs(value) < 1e12 for value in numbers)


def test_a_second_run_replaces_our_sheet_and_adds_nothing(book):
    cli("solve", book, "--in-place")
    first = parts_of(book)
    cli("solve", book, "--in-place")
    assert parts_of(book) == first
    assert openpyxl.load_workbook(book).sheetnames == ["Model", "Sensitivity"]


def test_a_users_sheet_of_the_same_name_is_kept(tmp_path):
    path = two_products(tmp_path / "a.xlsx", {"SENSITIVITY": [["mine"]]})
    for _ in range(2):
        cli("solve", path, "--in-place")
    assert openpyxl.load_workbook(path).sheetnames == ["Model", "SENSITIVITY", "Sensitivity - Model"]
    assert stored_rows(path, "SENSITIVITY") == [["mine"]]


def test_a_renamed_report_is_the_users(book):
    cli("solve", book, "--in-place")
    renamed = openpyxl.load_workbook(book)
    renamed["Sensitivity"].title = "March"
    renamed["Model"]["D3"] = 500
    renamed.save(book)
    cli("solve", book, "--in-place")
    assert pytest.approx(800) in all_values(book, "March")
    assert pytest.approx(820) in all_values(book, "Sensitivity")


def test_with_no_optimum_nothing_earlier_looks_current(book):
    cli("solve", book, "--in-place")
    assert cli("solve", edit_cells(book, "Model", B10=1000), "--in-place").status == 1
    model = stored_rows(book, "Model")
    assert [*model[6][1:3], model[7][1], model[8][1]] == [None, None, None, "infeasible"]
    report = all_values(book, "Sensitivity")
    assert "infeasible" in report
    assert pytest.approx(800) not in report


def test_one_bad_model_costs_only_itself_and_its_old_answer_goes(tmp_path):
    path = make_book(tmp_path / "a.xlsx", {"A": ROWS, "B": ROWS}, names_on("A", True) | names_on("B", True))
    cli("solve", path, "--in-place")
    run = cli("solve", edit_cells(path, "B", B2="oops"), "--in-place", "--json")
    assert (run.status, [entry["status"] for entry in run.records]) == (2, ["optimal", "error"])
    assert pytest.approx(800) in all_values(path, "Sensitivity")
    assert "out of date" in all_values(path, "Sensitivity - B")[-1]
    assert cli("solve", path, "--sheet", "a", "--no-write").status == 0
    assert "Choose A or B" in cli("solve", path, "--sheet", "C").err


def test_labels_stay_text(book):
    source = XlsxBook.open(book)
    source.write(source.extent("Model").cell(0, 1).area(1, 2), [["=1+1", "<b>&_x0041_\x07"]])
    source.save(book)
    cli("solve", book, "--in-place")
    labels = {cell.value: cell.data_type for cell in openpyxl.load_workbook(book)["Sensitivity"]["A"]}
    assert labels["=1+1"] == "s"
    assert "<b>&_x0041_\x07" in XlsxBook.open(book).texts("Sensitivity").values()


def test_a_workbook_open_in_excel_is_not_written(book):
    before = book.read_bytes()
    book.with_name("~$plan.xlsx").touch()
    run = cli("solve", book, "--in-place")
    assert (run.status, book.read_bytes()) == (2, before)
    assert "is open in Excel" in run.err


@pytest.mark.parametrize("error", [PermissionError(13, "denied"), OSError(28, "No space left on device")])
def test_a_failed_write_leaves_the_old_file_and_no_litter(book, monkeypatch, error):
    def refuse(*_):
        raise error

    before = book.read_bytes()
    monkeypatch.setattr(os, "fsync", refuse)
    run = cli("solve", book, "--in-place")
    assert (run.status, book.read_bytes(), list(book.parent.iterdir())) == (2, before, [book])
    assert "cannot be written" in run.err


@pytest.mark.parametrize(("out", "expected"), [("a.xlsm", "End the name in .xlsx"), ("no/a.xlsx", "does not exist")])
def test_bad_outputs(book, out, expected):
    run = cli("solve", book, "-o", book.parent / out)
    assert run.status == 2
    assert expected in run.err


def test_several_files_need_a_folder(book, tmp_path):
    other, folder = two_products(tmp_path / "other.xlsx"), tmp_path / "out"
    assert cli("solve", book, other, "-o", tmp_path / "one.xlsx").status == 2
    folder.mkdir()
    assert cli("solve", tmp_path / "*.xlsx", "-o", folder).status == 0
    assert sorted(path.name for path in folder.iterdir()) == ["other.solved.xlsx", "plan.solved.xlsx"]


@pytest.mark.parametrize("name", templates())
def test_every_template_solves(tmp_path, name):
    assert cli("new", name, tmp_path / "a.xlsx").status == 0
    assert [entry["status"] for entry in cli("solve", tmp_path / "a.xlsx", "--json").records] == ["optimal"]
    assert len(openpyxl.load_workbook(tmp_path / "a.solved.xlsx").sheetnames) > 1


def test_new_overwrites_nothing_and_lists_the_choices(book, tmp_path):
    before = book.read_bytes()
    assert (cli("new", "lp", book).status, book.read_bytes()) == (2, before)
    assert "Choose lp" in cli("new", "nope", tmp_path / "b.xlsx").err
    cli("new", "lp", tmp_path / "b.xlsx")
    assert solve_json(tmp_path / "b.xlsx")["objective"] == pytest.approx(800)


def test_the_example_needs_no_heavy_import(tmp_path):
    script = (
        "import sys; from xlsolver.cli import main; main(sys.argv[1:]);"
        "print({'numba', 'scipy', 'pandas', 'highspy', 'xlwings'} & set(sys.modules))"
    )
    command = [sys.executable, "-c", script, "solve", "workbooks/financing.xlsx", "-o", tmp_path / "a.xlsx"]
    printed = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    assert "92.4969" in printed
    assert printed.endswith("set()\n")


def test_an_lp_file_gets_a_workbook_with_its_report(tmp_path):
    path = shutil.copy(ROOT / "workbooks" / "financing.lp", tmp_path)
    (found,) = cli("solve", path, "--json").records
    assert (found["sheet"], found["variables"][0]["cell"]) == (None, None)
    assert pytest.approx(92.4969491525) in all_values(tmp_path / "financing.solved.xlsx", "Sensitivity")
    assert "Leave out --in-place" in cli("solve", path, "--in-place").err


@pytest.mark.parametrize(("corn", "status", "objective"), [(480, 0, 800), (-1, 1, None), ("lots", 2, None)])
def test_a_workbook_of_cell_formulas_alone(tmp_path, corn, status, objective):
    path = make_book(tmp_path / "a.xlsx", {"Model": ROWS})
    call = 'LPVALUE(B2:C2, B3:C5, D3:D5, , "max", {0,0})'
    run = cli("solve", edit_cells(path, "Model", D3=corn, B8=f"={call}", C8=f"=2*({call})"), "--json")
    assert (run.status, [entry["objective"] for entry in run.records]) == (status, [pytest.approx(objective)])
    if objective:
        assert stored_rows(tmp_path / "a.solved.xlsx", "Model")[7][1:3] == pytest.approx([800, 1600])


@pytest.mark.parametrize("odd", [".", "", "a" * 300 + ".xlsx", "plan.xlsx/below.xlsx"], ids=lambda odd: odd[:20])
@pytest.mark.parametrize("command", ["solve ?", "solve ? --in-place", "convert ? out.lp", "steps ?", "sweep ? Hops"])
def test_a_path_that_is_no_file_is_refused(book, monkeypatch, command, odd):
    monkeypatch.chdir(book.parent)
    run = cli(*(odd if word == "?" else word for word in command.split()))
    assert run.status == 2 and odd in run.err.replace("\\", "/")
    assert [path.name for path in book.parent.iterdir()] == [book.name]


@pytest.mark.parametrize(
    "command", ["solve plan.xlsx -o", "new lp", "convert plan.xlsx", "steps plan.xlsx -o", "sweep plan.xlsx Hops -o"]
)
def test_an_output_that_the_system_refuses_is_explained(book, monkeypatch, command):
    monkeypatch.chdir(book.parent)
    run = cli(*command.split(), "a" * 300 + ".xlsx")
    assert run.status == 2 and "cannot be written" in run.err
    assert [path.name for path in book.parent.iterdir()] == [book.name]


def test_no_arguments_list_the_commands():
    done = subprocess.run([sys.executable, "-m", "xlsolver"], capture_output=True, text=True, cwd=ROOT)
    assert "solve every model" in done.stdout
