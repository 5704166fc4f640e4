import numpy as np
import pytest

import xlsolver
from tests.support.books import cli, edit_cells, make_book, solve_json, stored_rows
from xlsolver.cell_functions.risk import FUNCTIONS
from xlsolver.finance import mean_variance_portfolio
from xlsolver.tables.blocks import Block

MEANS, SPREADS = [0.03, 0.05, 0.08], np.array([0.04, 0.08, 0.18])
COVARIANCE = (np.array([[1, 0.5, 0.1], [0.5, 1, 0.4], [0.1, 0.4, 1]]) * np.outer(SPREADS, SPREADS)).tolist()
SETTINGS = [["Risk model", "Mean-variance"], ["Goal", "Max Sharpe"], ["Risk-free rate", "2%"], []]
ASSETS = [["Asset", "Expected return", "Maximum"], ["C", 0.08], ["a", 0.03, 0.3], ["B", "5%"], []]
MATRIX = [["Covariance", *"ABC"], *([name, *row] for name, row in zip("ABC", COVARIANCE, strict=True))]
RETURNS = [[0.05, -0.01], [-0.03, 0.02], [0.02, 0.01], [0.01, -0.02]]
SCENARIOS = [["Scenario", "A", "B"], *([f"S{place}", *row] for place, row in enumerate(RETURNS))]


def expected(**change):
    given = {"goal": "sharpe", "riskless_rate": 0.02, "upper": [0.3, 1, 1]} | change
    return mean_variance_portfolio(means=MEANS, covariance=COVARIANCE, **given)


@pytest.fixture
def book(tmp_path):
    return make_book(tmp_path / "a.xlsx", {"M": [*SETTINGS, *ASSETS, *MATRIX]})


@pytest.mark.parametrize(
    "sheets",
    [
        {"M": [*SETTINGS, *ASSETS, *MATRIX]},
        {"M": [*SETTINGS, *MATRIX, [], *ASSETS]},
        {"M": SETTINGS, "Means": ASSETS, "Risks": MATRIX},
        {"M": [*SETTINGS, *ASSETS, MATRIX[0], *(row[: place + 2] for place, row in enumerate(MATRIX[1:]))]},
    ],
)
def test_a_sheet_gives_what_python_gives(tmp_path, sheets):
    found = solve_json(make_book(tmp_path / "a.xlsx", sheets))
    assert (found["objective"], found["sharpe_ratio"]) == pytest.approx([expected().sharpe_ratio] * 2)
    assert [row["weight"] for row in found["weights"]] == pytest.approx(expected().weights)
    assert [row["standard_deviation"] for row in found["corners"]] == pytest.approx(expected().corners.risks)
    assert all(row["allowable_increase"] is None for row in found["variables"])


def test_from_returns(tmp_path):
    rows = [SETTINGS[0], ["Goal", "power utility"], ["Risk aversion", 5], [], *SCENARIOS]
    best = mean_variance_portfolio(RETURNS, goal="power", risk_aversion=5)
    assert solve_json(make_book(tmp_path / "a.xlsx", {"M": rows}))["certainty_equivalent"] == pytest.approx(
        best.certainty_equivalent
    )


def test_the_template_has_the_best_ratio_on_its_frontier(tmp_path):
    cli("new", "mean-variance", tmp_path / "a.xlsx")
    found = solve_json(tmp_path / "a.xlsx")
    ratios = [(row["mean_return"] - 0.025) / row["standard_deviation"] for row in found["frontier"]]
    assert max(ratios) <= found["sharpe_ratio"] < max(ratios) + 0.002
    assert found["notes"] == []
    assert cli("solve", tmp_path / "a.xlsx", "-o", tmp_path / "b.xlsx").status == 0
    assert "Corner portfolios" in [row[0] for row in stored_rows(tmp_path / "b.xlsx", "Result")]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({"B2": "Sortino"}, "M!B2 (Goal)"),
        ({"B2": "power"}, "Risk aversion"),
        ({"B6": None}, "M!B6 (Mean) is blank"),
        ({"B6": 8}, "If you mean 8%"),
        ({"A6": None, "B6": None}, "C is in the Covariance table, but has no Mean"),
        ({"C11": 0.002}, "M!C11 (B) holds 0.002, but M!B12 (A)"),
        ({"C11": None, "B12": None}, "M!B12 (A) is missing"),
        ({"C11": None, "B12": 0.01}, "mix of A and B would"),
        ({"D13": 324}, "by 10,000"),
        ({"A10": "Correlation"}, "with itself is 1"),
        ({"A10": None}, "type Covariance or Correlation"),
        ({"A13": "D"}, "a row and a column, under one name"),
    ],
)
def test_faults_name_their_cells(book, cells, message):
    run = cli("solve", edit_cells(book, "M", **cells))
    assert run.status == 2
    assert message in run.err


def test_with_no_portfolio_the_frontier_shows_what_is_possible(book):
    found = solve_json(edit_cells(book, "M", A4="Least mean", B4=0.09))
    assert (found["status"], found["frontier"][-1]["mean_return"]) == ("infeasible", pytest.approx(0.08))
    assert "8.0000%" in cli("solve", book).out


def test_scenarios_solve_the_whole_model(tmp_path):
    sheets = {"M": [*SETTINGS, *ASSETS, *MATRIX], "Scenarios": [["Scenario", "M!B3"], ["Low", 0.01]]}
    (low,) = solve_json(make_book(tmp_path / "a.xlsx", sheets))["scenario_results"]["results"]
    assert low["objective"] == pytest.approx(expected(riskless_rate=0.01).sharpe_ratio)


def test_what_needs_a_linear_model_says_so(book):
    assert "needs a linear model" in cli("steps", book).err
    for call in (lambda: xlsolver.read(book), lambda: expected().solution.what_if(b=[2])):
        with pytest.raises(xlsolver.ModelError, match="needs a linear model"):
            call()


def test_means_and_correlations_beside_another_model_are_left_alone(tmp_path):
    model = [["Risk model", "mad"], [], *SCENARIOS]
    beside = [["Asset", "Mean"], ["A", 0.01253], ["B", 0.00017], [], ["Correlation", "A", "B"], ["A", 1, -0.71234]]
    alone, found = (solve_json(make_book(tmp_path / "a.xlsx", {"M": model, "More": rows})) for rows in ([], beside))
    assert found["objective"] == alone["objective"] > 0


def test_the_formula():
    function = next(each for each in FUNCTIONS if each.name == "LPMEANVARIANCE")
    given = {
        "returns": [MEANS],
        "goal": [["Sharpe"]],
        "riskless_rate": [[0.02]],
        "upper": [[0.3, None, None]],
        "covariance": COVARIANCE,
    }
    grid = function.call(
        *(Block(each.name, given[each.name]) if each.name in given else None for each in function.arguments)
    )
    assert ["Sharpe ratio", pytest.approx(expected().sharpe_ratio)] in grid
