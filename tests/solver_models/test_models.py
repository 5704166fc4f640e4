"""Solver's dialog, as people fill it in."""

from datetime import date

import pytest

from tests.support.books import cli, solve_json, stored_rows
from tests.support.solver_books import dialog, opened, workbook
from workbooks.financing_solver import financing_solver
from xlsolver.errors import ModelError
from xlsolver.formulas.overlay import with_inputs
from xlsolver.modelling.sheet_model import Options
from xlsolver.solving.finding import read_model
from xlsolver.workbook.address import Cell
from xlsolver.xlsx.recalculate import calculate_missing

BREWERY = {
    "A1": [
        [None, "Ale", "Beer", "Used", None, "Stock"],
        ["Barrels", 0, 0],
        ["Profit", 13, 23, "=SUMPRODUCT(B3:C3,B$2:C$2)"],
        ["Corn", 5, 15, "=SUMPRODUCT(B4:C4,B$2:C$2)", "<=", 480],
        ["Hops", 4, 4, "=SUMPRODUCT(B5:C5,B$2:C$2)", "<=", 160],
    ]
}
STOCK = "D4:D5 <= F4:F5"


def brewery(*constraints, cells=None, variables="B2:C2", objective="D3", names=None, **settings):
    names = dialog(variables, objective, constraints or [STOCK], **settings) | (names or {})
    return workbook(BREWERY | (cells or {}), names)


def read(book):
    book = opened(book)
    calculate_missing(book)
    return read_model(book)


def solved(*constraints, **more):
    return read(brewery(*constraints, **more)).solve(Options())


def refusal(*constraints, **more):
    with pytest.raises(ModelError) as caught:
        read(brewery(*constraints, **more))
    return str(caught.value)


def addresses(cells):
    return [cell and cell.a1 for cell in cells]


def test_the_whole_job(tmp_path):
    brewery().save(tmp_path / "a.xlsx")
    (record,) = cli("solve", tmp_path / "a.xlsx", "--json").records
    assert record["objective"] == pytest.approx(800)
    assert [(each["name"], each["cell"]) for each in record["variables"] + record["constraints"]] == [
        ("Barrels Ale", "B2"),
        ("Barrels Beer", "C2"),
        ("Corn Used", "D4"),
        ("Hops Used", "D5"),
    ]
    rows = stored_rows(tmp_path / "a.solved.xlsx", "Model")
    assert [*rows[1][1:3], *(row[3] for row in rows[2:])] == pytest.approx([12, 28, 800, 480, 160])


def test_the_financing_example(tmp_path):
    financing_solver(tmp_path / "a.xlsx")
    run = cli("solve", tmp_path / "a.xlsx", "--json")
    assert (run.records[0]["objective"], run.err) == (pytest.approx(92.4969, abs=1e-4), "")
    assert stored_rows(tmp_path / "a.solved.xlsx", "Financing")[-1][1] == pytest.approx(92.4969, abs=1e-4)


def test_sides_are_shown_as_in_excels_report(tmp_path):
    cells = {"D4": "=5*B2+15*C2+20", "F4": 500, "D5": "=4*B2", "F5": "=160-4*C2"}
    brewery(cells=cells).save(tmp_path / "a.xlsx")
    rows = solve_json(tmp_path / "a.xlsx")["constraints"]
    assert [row[key] for row in rows for key in ("value", "current", "dual")] == pytest.approx([500, 500, 1, 48, 0, 2])


@pytest.mark.parametrize(
    ("constraints", "cells"),
    [
        (["D4 <= 480", "D5 <= 2*Model!$F$5/2"], {}),
        (["D4:D5 <= H1:I1"], {"H1": [[480, 160]]}),
        (["D4:D5 <= {480;160}"], {}),
        (["F4:F5 >= D4:D5"], {}),
        (["D4,D5 <= Other!$A$1:$A$2"], {"Other!A1": [[480], ["160"]]}),
        (["H4:H5 >= H9"], {"H4": [["=F4-D4"], ["=F5-D5"]]}),
        ([STOCK, "B2:C2 <= 1E+30", "D9 <= 1"], {}),
    ],
)
def test_right_sides_of_every_form(constraints, cells):
    assert solved(*constraints, cells=cells).objective == pytest.approx(800)


def test_stale_constraints_and_overlapping_variables_are_passed_over():
    solution = solved(variables="B2:C2,B2", adj1="Model!$C$2", lhs2="Model!#REF!", rel2=1, lhs0="Model!$B$2")
    assert solution.x == pytest.approx([12, 28])


def test_names_that_a_script_gave_to_the_workbook():
    names = {key: text for (_, key), text in dialog("B2:C2", "D3", [STOCK]).items() if key != "solver_num"}
    assert read(workbook(BREWERY, names)).solve(Options()).objective == pytest.approx(800)


def test_a_variable_against_a_constant_is_a_bound():
    solution = solved(STOCK, "B2 <= 6")
    assert (len(solution.constraints), solution.reduced_costs[0]) == (2, pytest.approx(16 / 3))


def test_non_negativity_spares_a_variable_with_its_own_lower_bound():
    assert solved("B2 >= -4", goal="min").x == pytest.approx([-4, 0])
    assert solved("B2 >= -4", goal="min", neg=2).status == "unbounded"


@pytest.mark.parametrize("bounds", [["B2 >= 5", "B2 <= 4"], ["B2 <= -1"], ["B2 bin", "B2 >= 2"]])
def test_bounds_that_cross_are_infeasible(bounds):
    assert solved(STOCK, *bounds).status == "infeasible"


def test_a_speck_that_a_formula_leaves_is_no_coefficient():
    cells = {"H1": "=B2*H2", "H2": "=100.1-100-0.1"}
    program = read(brewery(STOCK, "H1 >= 0", cells=cells)).model.program
    assert program.matrix.to_dense().tolist() == [[5, 15], [4, 4], [0, 0]]


def test_value_of_and_no_objective():
    solution = solved(goal=460)
    assert (solution.objective, solution.x @ [13, 23]) == pytest.approx((460, 460))
    assert solved(goal=801).status == "infeasible"
    assert solved("D4:D5 = F4:F5", objective=None).x == pytest.approx([12, 28])


def test_whole_numbers(caplog):
    assert solved("D4 <= 12", "B2:C2 int").objective == pytest.approx(26)
    assert solved(STOCK, "B2:C2 bin").objective == pytest.approx(36)
    assert solved("D4 <= 12", "B2:C2 int", rlx=1).objective == pytest.approx(31.2)
    assert "ignore its integer constraints" in caplog.text


def test_all_different_shows_only_the_users_cells(tmp_path):
    cells = {"A1": [[0, 0, 0, 0], [5, 1, 9, 3]], "F1": "=SUMPRODUCT(A1:D1,A2:D2)", "F2": "=C1-B1"}
    workbook(cells, dialog("A1:D1", "F1", ["A1:D1 dif", "F2 <= 2"])).save(tmp_path / "a.xlsx")
    record = solve_json(tmp_path / "a.xlsx")
    assert [each["value"] for each in record["variables"]] == [3, 2, 4, 1]
    assert [each["cell"] for each in record["constraints"]] == ["F2"]


def test_a_formula_in_a_variable_cell_gives_way_to_a_plan_only(caplog):
    cells = {"B2": "=C2*C2"}
    (write,) = read(brewery(cells=cells)).answer(Options()).writes
    assert write.values == [pytest.approx([12, 28])]
    assert "Model!B2 is a variable cell and holds a formula" in caplog.text
    (write,) = read(brewery("D4 <= -1", cells=cells)).answer(Options()).writes
    assert (write.area.a1, write.values) == ("C2", [[None]])


def test_cells_under_a_merged_cell_are_not_variables():
    book = workbook({"A1": 0, "C1": 0, "A2": "=SUM(A1:D1)"}, dialog("A1:D1", "A2", ["A1:D1 <= 1"]))
    book["Model"].merge_cells("A1:B1")
    answer = read(book).answer(Options())
    assert (answer.solution.objective, [write.area.a1 for write in answer.writes]) == (3, ["A1", "C1:D1"])


def test_labels_from_dates_and_merged_headers_never_repeat():
    rows = [[None, "Loans"], [date(2027, 1, 4), 0, 0], [date(2027, 1, 5), 0, 0]]
    book = workbook({"A1": rows, "F9": "=SUM(B2:C3)"}, dialog("B2:B3,C3", "F9", ["F9 <= 1", "F9 >= 0"]))
    book["Model"].merge_cells("B1:C1")
    model = read(book).model
    assert model.variables == ["2027-01-04 Loans", "2027-01-05 Loans (B3)", "2027-01-05 Loans (C3)"]
    assert model.constraints == ["F9 <=", "F9 >="]


@pytest.mark.parametrize(
    ("more", "start"),
    [
        (dict(cells={"D4": "=B2+H1", "H1": "=D4/2"}), "Model!H1: its formula depends on its own result, through D4"),
        (dict(cells={"D4": "=SUM(A2:D9)"}), "Model!D4: its formula depends on its own result. The model has a circ"),
        (dict(cells={"D4": "=B2*MYMACRO(1)"}), "Model!D4: MYMACRO(1) is a function that only Excel can calculate"),
        (dict(cells={"D4": "=AGGREGATE(9,6,B2:C2)"}), "Model!D4: AGGREGATE(9,6,B2:C2) is a function that only"),
        (dict(cells={"D4": "=MYMACRO(B2*C2)"}), "Model!D4: MYMACRO(B2*C2) is a function that only Excel can calculate"),
        (dict(cells={"D4": '=LEN(B2&"")+MYMACRO(1)'}), "Model!D4: MYMACRO(1) is a function that only Excel can"),
        (dict(cells={"B4": "=H1", "H1": "=1/0"}), "Model!H1 holds the error #DIV/0!"),
        (dict(cells={"D4": "=B2*H1", "H1": "n/a"}), 'Model!H1 holds the text "n/a", so D4 gives #VALUE!'),
        (dict(cells={"F4": "plenty"}), 'Model!F4 holds the text "plenty"'),
        (dict(cells={"D4": "=B2*1E300*1E300"}), "Model!D4 works out to numbers too large"),
        (dict(cells={"A2:B2": "={1,2}"}), "The variable cell Model!B2 is part of the array formula in A2:B2"),
        (dict(variables="Model!#REF!"), "The variable cells in the Solver model of Model cannot be used"),
        (dict(adj="Model!$B$2,Model!#REF!"), "The variable cells in the Solver model of Model cannot be used"),
        (dict(objective="D3:D4"), "The objective in the Solver model of Model cannot be used"),
        (dict(num=2), "The left side of constraint 2 in the Solver model of Model cannot be used"),
        (dict(rhs1="Model!#REF!"), "The constraint D4:D5 <= #REF! on Model has a right side that gives no number"),
        (dict(rhs1="Model!$F$3:$F$5"), "The constraint D4:D5 <= F3:F5 on Model has 2 cells on the left and 3"),
        (dict(rel1=4), "Model!D4 is not a variable cell"),
        (dict(rel1=9), "The relation of constraint 1"),
    ],
)
def test_faults_name_their_place(more, start):
    assert refusal(**more).startswith(start)


def test_all_faults_at_once_but_a_filled_column_briefly():
    cells = {"H1": [[f"=B2*MYMACRO({row})"] for row in range(500)], "F4": "plenty", "F5": "=NA()"}
    lines = refusal(STOCK, "H1:H500 <= 1", cells=cells).splitlines()
    assert [line.split()[0] for line in lines[:3]] == ["Model!F4", "Model!F5", "Model!H1:"]
    assert len(lines) < 10


def test_a_nonlinear_cell_that_the_model_does_not_read_is_no_fault():
    cells = {"H1": [["=B2*C2"], ["=5*B2+15*C2"]], "D4": "=INDEX(H1:H2,2)"}
    assert solved(cells=cells).objective == pytest.approx(800)


def test_an_input_may_use_any_function_that_excel_has_calculated():
    book = opened(brewery(cells={"F4": "=MYMACRO(H1)+[1]Stock!A1"}))
    book.store_results({Cell("Model", 4, 6): 480.0})
    assert read_model(book).solve(Options()).objective == pytest.approx(800)


def test_a_number_typed_as_text_in_a_sum_is_warned_of(caplog):
    assert solved(cells={"C3": "23"}).objective == pytest.approx(520)
    assert 'Model!C3 holds the text "23"' in caplog.text


def test_a_limit_of_blank_text_is_warned_of(caplog):
    assert solved(cells={"F4": '=IF(H1>0,H1,"")'}).objective == 0
    assert "Model!F4 is the limit of a constraint and holds blank text" in caplog.text


def test_stale_results_are_warned_of(caplog):
    book = opened(brewery())
    calculate_missing(book)
    read_model(book)
    assert not caplog.text
    book.write(Cell("Model", 2, 2).area(), [[1.0]])
    read_model(book)
    assert "Model!D3 shows 0, but its formula gives 13. Likewise Model!D4, Model!D5." in caplog.text


@pytest.mark.parametrize(
    ("constraints", "cells", "costs", "limits"),
    [
        ([STOCK], {}, ["B3", "C3"], ["F4", "F5"]),
        ([STOCK], {"D3": "=SUM(H1:H2)+7", "H1": [["=B2*B3"], ["=C3*C2"]]}, ["B3", "C3"], ["F4", "F5"]),
        ([STOCK], {"D3": "=2*B2*B3+C3*C2", "D5": "=4*B2+4*C2+1"}, [None, "C3"], ["F4", None]),
        ([STOCK], {"B4": "=B3-8", "F5": "=F4/3"}, [None, "C3"], [None, None]),
        ([STOCK, "D3 <= 700"], {}, [None, None], ["F4", "F5", None]),
        (["D4:D5 <= F4"], {}, ["B3", "C3"], [None, None]),
        ([STOCK, "B2 <= F5"], {}, ["B3", "C3"], ["F4", None]),
    ],
)
def test_input_cells_are_given_only_where_they_do_one_job(constraints, cells, costs, limits):
    source = read(brewery(*constraints, cells=cells))
    assert (addresses(source.cost_cells), addresses(source.rhs_cells)) == (costs, limits)


def test_a_model_can_be_read_with_other_inputs():
    book = opened(brewery(cells={"F4": "=ROUND(H1*2,0)", "H1": 240}))
    calculate_missing(book)
    assert read_model(with_inputs(book, {Cell("Model", 1, 8): 250.1})).solve(Options()).objective == pytest.approx(820)
