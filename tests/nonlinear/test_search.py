"""Models that allow no proof, against their known best plans."""

import itertools

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

from tests.support.nonlinear_books import FREE, model_book, read, result, solved
from xlsolver.engine.progress import cancellable
from xlsolver.modelling.sheet_model import Options

RIPPLES = "=20+A1^2+A2^2-10*COS(2*PI()*A1)-10*COS(2*PI()*A2)+1"


@pytest.mark.parametrize(
    ("objective", "size", "constraints", "best"),
    [
        ("=100*(A2-A1^2)^2+(1-A1)^2", 2, [], 0),
        (
            "=A1*A4*(A1+A2+A3)+A3",
            4,
            ["=PRODUCT(A1:A4) >= 25", "=SUMSQ(A1:A4) = 40", "A1:A4 >= 1", "A1:A4 <= 5"],
            17.0140173,
        ),
        ("=-A1*A2*A3", 3, ["=A1+2*A2+2*A3 = 72000000", "=2*A1+4*A2+4*A3 = 144000000", "A1:A3 >= 0"], -3456e18),
        ("=(A1-1E6)^2/1E12+(A2-2E-6)^2*1E12+(A1*A2-2)^2", 2, [], 0),
        ("=A1*LN(A1)+A2*LN(A2-5)^2", 2, [], -1 / np.e),
        ("=A1*A2+(A1^4+A2^4)/4", 2, [], -0.5),
        ("=ABS(A1*A2-6)+ABS(A1-A2-1)+1", 2, [], 1),
        ("=GAMMALN(A1)", 1, ["A1 >= 0.1"], -0.12148629),
    ],
)
def test_known_optima_from_blank_cells(objective, size, constraints, best):
    found = solved(objective, [None] * size, *constraints, neg=FREE)
    assert (found.status.has_answer, found.objective) == (True, pytest.approx(best, rel=1e-6, abs=1e-12))


def test_further_starts_leave_the_saved_valley_and_are_counted():
    found = result(RIPPLES, [3, -2], neg=FREE)
    assert found.answer.solution.objective == pytest.approx(1)
    assert 1 <= found.answer.details["starts_agreed"] < found.answer.details["starts"]
    assert found.answer.details == result(RIPPLES, [3, -2], neg=FREE).answer.details


def test_a_plan_in_the_cells_that_no_search_would_find_is_kept():
    found = solved("=(A1-1)^2/1E6+1-9*EXP(-1E8*(A1-777.123)^2)", [777.123])
    assert found.objective == pytest.approx(776.123**2 / 1e6 - 8)


@pytest.mark.parametrize("start", [[None] * 4, [0.06, -0.01, 0.002, 3.0]])
def test_a_yield_curve_is_recovered(start):
    years = np.array([0.25, 0.5, 1, 2, 3, 5, 7, 10, 20, 30])
    decay = (1 - np.exp(-years / 1.8)) / (years / 1.8)
    yields = 0.045 - 0.02 * decay + 0.03 * (decay - np.exp(-years / 1.8))
    rows = [
        [year, rate, f"=A1+(A2+A3)*(1-EXP(-F{row}/A4))/(F{row}/A4)-A3*EXP(-F{row}/A4)"]
        for row, (year, rate) in enumerate(zip(years, yields, strict=True), 1)
    ]
    found = solved("=SUMXMY2(G1:G10,H1:H10)", start, cells={"F1": rows}, neg=FREE)
    assert found.x == pytest.approx([0.045, -0.02, 0.03, 1.8], rel=1e-6)


def call_price(volatility):
    first = (np.log(100 / 140) + volatility**2 / 2) / volatility
    return 100 * norm.cdf(first) - 140 * norm.cdf(first - volatility)


@pytest.mark.parametrize(
    ("formula", "target", "root"),
    [
        (
            "=100*NORMSDIST((LN(100/140)+A1^2/2)/A1)-140*NORMSDIST((LN(100/140)-A1^2/2)/A1)",
            2,
            brentq(lambda x: call_price(x) - 2, 0.1, 1),
        ),
        ("=NPV(A1,6E8,6E8)-1E9", 0, (0.6 + 2.76**0.5) / 2 - 1),
        ("=IRR(F1:F3)", 0.1, 55),
        ("=MAX(A1-5E6,0)^2", 4e12, 7e6),
        ("=PMT(A1/12,360,-300000)", 1798.6515754582708, 0.06),
    ],
)
@pytest.mark.parametrize("start", [None, 0.001])
def test_value_of_finds_the_root(formula, target, root, start):
    found = solved(formula, [start], goal=target, cells={"F1": [[-100], ["=A1"], [60.5]]})
    assert (found.status, found.x[0]) == ("optimal", pytest.approx(root, rel=1e-9))


def test_a_target_that_is_jumped_over_is_not_reached():
    assert solved("=INT(A1)^2", [1], goal=5).status == "stopped"


def test_whole_numbers_in_a_model_that_is_not_convex():
    found = result("=(1/6.931-A1*A2/(A3*A4))^2*1E6+A1/1000", [None] * 4, "A1:A4 int", "A1:A4 >= 1", "A1:A4 <= 9")
    best = min(
        (1 / 6.931 - a * b / (c * d)) ** 2 * 1e6 + a / 1000 for a, b, c, d in itertools.product(range(1, 10), repeat=4)
    )
    assert (found.status, found.answer.solution.objective) == ("local", pytest.approx(best))
    assert "limited search among whole numbers" in " ".join(found.review.verdicts)


def test_a_round_trip_through_all_different_cells():
    towns = np.exp(2j * np.pi * np.random.default_rng(1).permutation(18) / 18)
    legs = [[f"=INDEX(G1:X18,A{row},A{row % 18 + 1})"] for row in range(1, 19)]
    cells = {"F1": legs, "G1": np.abs(towns[:, None] - towns).tolist()}
    assert solved("=SUM(F1:F18)", [None] * 18, "A1:A18 dif", cells=cells).objective == pytest.approx(
        36 * np.sin(np.pi / 18)
    )


def test_formulas_that_cannot_be_traced_are_recalculated():
    cells = {"F1": [[0, "low"], [4, "high"]], "H1": "=VLOOKUP(A1,F1:G2,2)"}
    found = result('=(A1-3)^2+IF(H1="high",0,5)', [None], "A1 <= 9", cells=cells)
    assert (found.status, found.answer.solution.x.tolist()) == ("local", [4])
    assert found.answer.details["nonlinear_cell"] == "H1"


def test_where_the_graph_is_unlike_the_formulas_they_decide():
    found = solved("=(A1+2)^2+0*SQRT(A1+1)", [3], neg=FREE)
    assert (found.status, found.objective) == ("local", pytest.approx(1, rel=1e-6))


def test_formulas_that_give_only_errors():
    found = solved("=SQRT(-1-A1^2)*A1", [1])
    assert (found.status, "gave an error at every plan" in found.message) == ("stopped", True)


def test_a_stop_keeps_the_best_plan_so_far():
    source = read(model_book(RIPPLES, [3, -2], neg=FREE))
    timed = source.solve(Options(time_limit=0))
    assert (timed.status, timed.x.tolist(), timed.objective) == ("stopped", [3, -2], pytest.approx(14))
    with cancellable(lambda: True, "press Esc"):
        asked = source.solve(Options())
    assert (asked.status, asked.outcome.interrupted, asked.objective <= 14) == ("stopped", True, True)


def test_a_plan_beside_a_division_by_zero_is_no_answer():
    found = solved("=A1/A2", [1, 1], "A1:A2 <= 1", goal="max")
    assert (found.status, "nears a division by 0" in found.message) == ("stopped", True)
    assert solved("=A1/A2", [1, 1], "A1:A2 <= 1", "A2 >= 1E-10", goal="max").objective == pytest.approx(1e10)


def test_squared_errors_in_billions_do_not_hide_those_in_percent():
    """Merton's model of a firm: its assets and their volatility, from its equity and that one's."""
    cells = {"F1": "=(LN(A1/1E10)+0.05+A2^2/2)/A2", "F2": "=A1*NORMSDIST(F1)-1E10*EXP(-0.05)*NORMSDIST(F1-A2)"}
    found = solved("=(F2-3E9)^2+(NORMSDIST(F1)*A2*A1/3E9-0.8)^2", [1e10, 0.2], cells=cells)
    assert found.x == pytest.approx([1.2395e10, 0.2123], rel=1e-4)


def test_a_target_that_is_met_to_solvers_precision_gives_a_plan_and_a_note():
    found = result("=(A1-2)^2+3E-7", [1], goal=0)
    assert (found.status, found.answer.solution.x) == ("local", pytest.approx([2], abs=1e-3))
    assert "misses it by 3e-07" in found.notes[0].text
    assert solved("=(A1-2)^2+3E-6", [1], goal=0).status == "infeasible"


def test_the_nearest_miss_is_told():
    remarks = " ".join(result("=SIN(A1)", [1], "A1 <= 1.2", goal=2).answer.remarks)
    assert "The nearest miss, with A1 = 1.2, broke C1 by 1.07." in remarks
