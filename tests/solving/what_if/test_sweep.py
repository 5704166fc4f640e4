import numpy as np
import openpyxl
import pytest

from tests.support.books import cli, make_book
from tests.support.brewery import brewery, table, taxed, with_results
from tests.support.cases import best, near, textbook
from tests.support.data import ROOT


def swept(path, *words):
    run = cli("sweep", path, *words, "--json", "--no-write")
    assert run.status == 0, run.err
    return run.records[0]


def pairs(record):
    return np.array([[point["value"], point["objective"]] for point in record["points"]], float)


@pytest.mark.parametrize("words", ["Hops", " hops ", "D4", "Model!$D$4", "b:Hops", "hop_stock"])
def test_a_right_hand_side_by_any_of_its_names(tmp_path, words):
    record = swept(brewery(tmp_path / "b.xlsx", names={"hop_stock": "Model!$D$4"}), words)
    assert record["exact"] and record["breakpoints"] == near([128, 384])
    assert (record["below"], record["above"]) == ("infeasible", "optimal")


def test_the_sheet_has_the_table_and_a_chart(tmp_path):
    run = cli("sweep", brewery(tmp_path / "b.xlsx"), "Hops")
    assert run.status == 0 and "Its slope changes at 128; 384" in run.out
    rows = table(out := tmp_path / "b.sweep.xlsx", "Sweep", "Hops")
    assert [(value, row["Objective"], round(row["Slope"], 9), row["Note"]) for value, row in rows.items()] == [
        (0, 0, 5.75, "no plan below this"),
        (128, 736, 2, "breakpoint"),
        (160, 800, 2, "now"),
        (384, 1248, 0, "breakpoint"),
        (480, 1248, 0, "and so on"),
    ]
    assert cli("sweep", out, "Ale", "--in-place").status == 0
    book = openpyxl.load_workbook(out)
    assert book.sheetnames == ["Model", "Sweep"] and len(book["Sweep"]._charts) == 1


def test_a_direction(tmp_path):
    record = swept(brewery(tmp_path / "b.xlsx"), "Corn=3", "Hops=-1", "--from", "-1e2", "--to", "100")
    program = textbook("two-products").program
    assert record["exact"] and len(record["breakpoints"]) == 2
    for value, objective in pairs(record):
        assert objective == near(best(program, rhs=program.rhs + value * np.array([3, -1])))


def test_a_rate_is_solved_on_a_grid(tmp_path):
    record = swept(taxed(tmp_path / "b.xlsx"), "Tax rate", "--from", "0%", "--to", "60%", "--points", "4")
    assert not record["exact"] and record["breakpoints"] is None
    assert pairs(record) == near(np.array([[0, 839], [0.2, 800], [0.4, 761], [0.6, 736]]))
    assert [point["message"] for point in record["points"]] == ["", "now", "", ""]


def test_a_side_that_another_depends_on_is_not_swept_alone(tmp_path):
    record = swept(with_results(brewery(tmp_path / "b.xlsx", D3="=3*D4"), D3=480), "Hops")
    assert not record["exact"] and pairs(record)[:, 1] == near(5 * np.linspace(80, 240, 21))


def test_a_coefficient_of_the_matrix_by_row_and_column(tmp_path):
    record = swept(brewery(tmp_path / "b.xlsx"), "Hops: Beer", "--from", "4", "--to", "8", "--points", "2")
    assert pairs(record) == near(np.array([[4, 800], [8, 520]]))


def test_a_header_does_not_reach_into_the_table_below(tmp_path):
    path = brewery(tmp_path / "b.xlsx", A12="Stock", C12="Silo", A13="Hops", C13=9)
    assert pairs(swept(path, "Hops: Beer", "--from", "4", "--to", "8", "--points", "2"))[:, 1] == near([800, 520])


def test_whole_numbers_are_solved_on_a_grid(tmp_path):
    path = brewery(tmp_path / "b.xlsx", names={"lp_integer": "Model!$B$10"}, B10="int")
    record = swept(path, "Hops", "--from", "-4", "--to", "6", "--points", "3")
    assert [(point["status"], point["objective"]) for point in record["points"]] == [
        ("infeasible", None),
        ("optimal", 0),
        ("optimal", 23),
    ]


def test_a_solver_model(tmp_path):
    rows = [[None, "Ale", "Beer"], ["Profit", 13, 23, "=SUMPRODUCT(B2:C2,B5:C5)"]]
    rows += [["Corn", 5, 15, "=SUMPRODUCT(B3:C3,B5:C5)", 480], ["Hops", 4, 4, "=SUMPRODUCT(B4:C4,B5:C5)+10", 170]]
    dialog = dict(adj="Model!$B$5:$C$5", opt="Model!$D$2", typ="1", num="1", lhs1="Model!$D$3:$D$4", rel1="1")
    names = {("Model", f"solver_{key}"): text for key, text in (dialog | {"rhs1": "Model!$E$3:$E$4"}).items()}
    path = make_book(tmp_path / "s.xlsx", {"Model": [*rows, ["Plan", 0, 0]]}, names)
    assert swept(path, "Hops")["breakpoints"] == near([138, 394])
    assert swept(path, "B2")["breakpoints"] == near([23 / 3, 23])
    assert pairs(swept(path, "E4", "--from", "130", "--to", "170", "--points", "2"))[:, 1] == near([690, 800])


def test_an_lp_file(tmp_path):
    (tmp_path / "m.lp").write_text("max\n 13 a + 23 b\nst\n corn: 5 a + 15 b <= 480\n hops: 4 a + 4 b <= 160\nend\n")
    assert cli("sweep", tmp_path / "m.lp", "hops").status == 0
    assert 384 in table(tmp_path / "m.sweep.xlsx", "Sweep", "hops")


def test_the_example_breaks_where_its_duals_stop_holding():
    record = swept(ROOT / "workbooks" / "financing.xlsx", "Cash needed Feb")
    assert near(100 - 50.9803921569) in record["breakpoints"] and near(247.058823529) in record["breakpoints"]


def test_no_value_has_a_plan(tmp_path):
    run = cli("sweep", brewery(tmp_path / "b.xlsx", D3=-1), "Hops")
    assert run.status == 1 and "No value in this range has a best plan: the model is infeasible" in run.out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["Barley"], '"Barley" is no input'),
        (["Q1"], '"Q1" is no input'),
        (["Unused"], "does not change with the cell Model!B9"),
        (["Profit"], "could mean the objective coefficient of Ale (Model!B2) or"),
        (["B6"], "part of the plan"),
        (["Model!B5"], 'holds the text "max"'),
        (["lp_b"], "has 2 cells"),
        (["B7"], "Say where it starts and ends"),
        (["Hops", "--from", "9", "--to", "1"], "smaller value first"),
        (["Hops", "--points", "1"], "Choose from 2"),
        (["Hops", "--to", "lots"], "not a plain number"),
        (["Hops", "Corn"], "has no step"),
        (["Hops=1", "D4=2"], "each input once"),
        (["Hops=much"], "The step of Hops"),
    ],
)
def test_bad_requests_write_nothing(tmp_path, words, message):
    run = cli("sweep", brewery(tmp_path / "b.xlsx"), *words)
    assert run.status == 2 and message in run.err
    assert not (tmp_path / "b.sweep.xlsx").exists()
