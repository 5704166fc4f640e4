"""Nonlinear Solver models through the command line, the reports, scenarios, sweeps and Python."""

import subprocess
import sys

import numpy as np
import pytest

import xlsolver
from tests.support.books import cli, solve_json, stored_rows
from tests.support.data import ROOT
from tests.support.nonlinear_books import Market, model_book
from tests.support.solver_books import opened
from xlsolver.errors import ModelError
from xlsolver.workbook.address import Cell

MARKET = Market(4)


def fence(path, cells=None):
    """The largest rectangle with sides that add up to F1."""
    model_book("=A1*A2", [1, 1], "=A1+A2 <= F1", goal="max", cells={"F1": 10} | (cells or {})).save(path)
    return path


def frontier(path):
    floor = f"={MARKET.mean} >= 0.1"
    model_book("=E1", [None] * 4, MARKET.budget, floor, cells=MARKET.cells | {"B2": "Mean"}).save(path)
    return path


def words_on(path, sheet):
    return " ".join(str(value) for row in stored_rows(path, sheet) for value in row if value is not None)


def test_a_local_plan_is_written_reported_and_counts_as_success(tmp_path):
    run = cli("solve", fence(tmp_path / "b.xlsx"), "-o", out := tmp_path / "out.xlsx")
    assert run.status == 0
    assert "Model: local\nObjective (best found): 25\nNo nearby plan is better" in run.out
    assert "Model!C1 makes the model nonlinear: it multiplies one variable by another." in run.out
    assert [row[:3] for row in stored_rows(out, "Model")] == [
        pytest.approx([5, None, 25]),
        pytest.approx([5, None, None]),
    ]
    report = words_on(out, "Sensitivity")
    assert "Lagrange Multiplier Relation Limit Slack Cell D1 10 5 <= 10 0 D1" in report
    assert "set out from 12 starts, and 12 of them reached this objective" in report


def test_the_record(tmp_path):
    record = solve_json(fence(tmp_path / "b.xlsx"))
    assert [record[key] for key in ("status", "model_kind", "nonlinear_cell", "kkt")] == ["local", "smooth", "C1", True]
    assert (record["constraints"][0]["dual"], record["constraints"][0]["allowable_increase"]) == (
        pytest.approx(5),
        None,
    )
    assert "They need a linear model" in record["not_given"][0]


def test_with_no_plan_the_starting_values_stay(tmp_path):
    run = cli("solve", fence(tmp_path / "b.xlsx", {"F1": -1}), "-o", out := tmp_path / "out.xlsx")
    assert (run.status, [row[0] for row in stored_rows(out, "Model")]) == (1, [1, 1])
    assert "In conflict, within the bounds: D1." in run.out


def test_scenarios(tmp_path):
    path = fence(
        tmp_path / "b.xlsx", {"Scenarios!A1": [["Scenario", "Model!F1"], ["Short", 4], ["Long", 20], ["None", -1]]}
    )
    found = solve_json(path)["scenario_results"]
    assert [(each["status"], each["objective"]) for each in found["results"]] == [
        ("local", pytest.approx(4)),
        ("local", pytest.approx(100)),
        ("infeasible", None),
    ]
    assert (found["summary"]["local"], found["summary"]["highest"]) == (2, pytest.approx(100))


def test_a_sweep_of_a_cell_is_a_grid(tmp_path):
    (record,) = cli("sweep", fence(tmp_path / "b.xlsx"), "F1", "--points", 3, "--json", "--no-write").records
    assert [point["objective"] for point in record["points"]] == pytest.approx([6.25, 25, 56.25])


def test_a_sweep_of_a_limit_by_its_label_traces_the_frontier(tmp_path):
    run = cli(
        "sweep",
        frontier(tmp_path / "b.xlsx"),
        "Mean",
        "--from",
        0.11,
        "--to",
        0.12,
        "--points",
        2,
        "--json",
        "--no-write",
    )
    model = xlsolver.read(tmp_path / "b.xlsx")
    points = run.records[0]["points"]
    assert [point["status"] for point in points] == ["optimal"] * 2
    assert model.solve().objective <= points[0]["objective"] < points[1]["objective"]


def test_a_sweep_of_a_cell_that_the_model_does_not_read_is_refused(tmp_path):
    run = cli("sweep", fence(tmp_path / "b.xlsx", {"H1": 3}), "H1", "--no-write")
    assert (run.status, "does not change with" in run.err) == (2, True)


def test_a_batch(tmp_path):
    fence(tmp_path / "one.xlsx"), frontier(tmp_path / "two.xlsx")
    run = cli("batch", tmp_path, "-o", tmp_path / "out", "--jobs", 1)
    assert (run.status, "1 local" in run.out, "1 optimal" in run.out) == (0, True, True)


@pytest.mark.parametrize("command", [("steps",), ("convert", "out.lp"), ("convert", "out.xlsx")])
def test_what_needs_a_linear_model_says_so(tmp_path, command):
    run = cli(command[0], fence(tmp_path / "b.xlsx"), *(tmp_path / name for name in command[1:]))
    assert (run.status, "needs a linear model. Model!C1 makes the model nonlinear" in run.err) == (2, True)


def test_python(tmp_path):
    model = xlsolver.read(frontier(tmp_path / "b.xlsx"))
    solution = model.solve()
    assert (solution.status, solution.x @ MARKET.covariance @ solution.x) == (
        "optimal",
        pytest.approx(solution.objective**2),
    )
    assert np.isnan(solution.variable_table()["Allow Inc."]).all()
    for call in lambda: model.sweep(b=0), lambda: model.solve_many([[1, 0.1]]), lambda: solution.what_if([1, 0.1]):
        with pytest.raises(ModelError, match="needs a linear model"):
            call()


@pytest.mark.parametrize(("objective", "status"), [("=(A1-1)^2", "optimal"), ("=A1", "error")])
def test_constraints_that_a_file_has_lost_are_named(tmp_path, objective, status):
    book = model_book(objective, [0], "=2*A1 <= 1")
    for key in "num", "rel1", "rhs1":
        del book["Model"].defined_names[f"solver_{key}"]
    book.save(tmp_path / "b.xlsx")
    record = solve_json(tmp_path / "b.xlsx")
    assert record["status"] == status
    assert "once had constraints on D1" in str([record["message"], record["notes"]])


@pytest.mark.parametrize("objective", ["=A1*SQRT(2)*NORMSDIST(1)", "=ABS(A1-2)"])
def test_a_linear_program_needs_neither_scipy_nor_clarabel(tmp_path, objective):
    model_book(objective, [0], "=2*A1 <= 1").save(tmp_path / "b.xlsx")
    script = (
        "import sys, xlsolver; print(xlsolver.read(sys.argv[1]).solve().status, {'scipy', 'clarabel'} & {*sys.modules})"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, tmp_path / "b.xlsx"], capture_output=True, text=True, check=True
    )
    assert run.stdout == "optimal set()\n"


def test_the_example_fits_as_well_as_a_grid_of_decays():
    sheet = stored_rows(path := ROOT / "workbooks" / "yield-curve-solver.xlsx", "Curve")
    years, yields = np.array([row[:2] for row in sheet if isinstance(row[0], int | float)]).T

    def errors(decay):
        fade, mean = np.exp(-years / decay), -np.expm1(-years / decay) * decay / years
        return np.linalg.lstsq(np.c_[1 - mean, mean - fade], yields - 4.4 * mean)[1][0]

    least = min(map(errors, np.geomspace(0.1, 30, 2000)))
    solution = xlsolver.read(path).solve()
    assert (0.999 * least < solution.objective <= least, solution.variables[0]) == (True, "Level")


def test_random_numbers_are_noted(tmp_path):
    book = opened(model_book("=(A1-F1)^2", [0], cells={"F1": "=2+RAND()"}))
    book.store_results({Cell("Model", 1, 6): 2.25})
    book.save(path := tmp_path / "b.xlsx")
    record = solve_json(path)
    assert record["variables"][0]["value"] == pytest.approx(2.25)
    assert [each["cell"] for each in record["notes"] if "random numbers" in each["text"]] == ["Model!F1"]
