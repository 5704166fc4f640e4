"""A running balance, however it is spelled, gives a matrix that grows with its length, and the same answers."""

import numpy as np
import pytest

import xlsolver
from tests.support.solver_books import dialog, opened, workbook
from xlsolver.modelling.sheet_model import Options
from xlsolver.solving.finding import read_model

SPELLINGS = {
    "from the day before": "=N(E{above})+D{row}",
    "growing sum": "=SUM(D$2:D{row})",
    "sum of dates so far": '=SUMIF(A:A,"<="&A{row},D:D)',
    "growing product": "=SUMPRODUCT(D$2:D{row},G$2:G{row})",
    "product with dates so far": "=SUMPRODUCT((A$2:A${last}<=A{row})*D$2:D${last})",
    "offset": "=N(OFFSET(E{row},-1,0))+SUMIFS(D:D,A:A,A{row})",
}


def data(days):
    rng = np.random.default_rng(days)
    return rng.uniform(1, 9, days), rng.uniform(1, 2, days)


def source(days, spelling):
    """Buy each day, at that day's price and at most 12, so that the stock never runs out."""
    needs, prices = data(days)
    last = days + 1
    rows = [
        [row, price, 0, f"=C{row}-F{row}", spelling.format(row=row, above=row - 1, last=last), need, 1]
        for row, need, price in zip(range(2, days + 2), needs.tolist(), prices.tolist(), strict=True)
    ]
    names = dialog(f"C2:C{last}", "H1", [f"E2:E{last} >= 0", f"C2:C{last} <= 12"], "min")
    cells = {"A1": [["Day", "Price", "Bought", "Net", "Stock", "Need"], *rows], "H1": "=SUMPRODUCT(B:B,C:C)"}
    return read_model(opened(workbook(cells, names)))


@pytest.mark.parametrize("spelling", SPELLINGS.values(), ids=SPELLINGS)
def test_the_answer_is_that_of_the_model_written_out(spelling):
    days = 300
    needs, prices = data(days)
    expected = xlsolver.solve(prices, np.tri(days), np.cumsum(needs), ">=", upper=12, engine="highs")
    solution = source(days, spelling).solve(Options("highs"))
    assert len(solution.program.cost) > days
    for part in ("objective", "x", "duals", "reduced_costs"):
        assert getattr(solution, part) == pytest.approx(getattr(expected, part), abs=1e-7)
    for ours, theirs in zip(solution.ranges, expected.ranges, strict=True):
        assert ours == pytest.approx(theirs, abs=1e-7)
    assert solution.activity == pytest.approx(np.cumsum(solution.x - needs), abs=1e-7)


@pytest.mark.parametrize("spelling", SPELLINGS.values(), ids=SPELLINGS)
def test_ten_years_take_a_few_coefficients_a_day(spelling):
    assert len(source(3650, spelling).model.program.matrix.columns.value) < 20 * 3650


def test_a_short_balance_is_written_out():
    assert source(60, SPELLINGS["growing sum"]).model.program.matrix.to_dense() == pytest.approx(np.tri(60))
