"""Piecewise-linear models, against linear ones written by hand and against trying every plan."""

import itertools

import numpy as np
import pytest

from tests.support.nonlinear_books import FREE, model_book, read, result, solved

FLOWS = [-150, -100, 200, -200, 50, 300] * 5


def test_a_convex_use_is_a_linear_program_with_its_full_report():
    found = result("=3*ABS(A1-4)+MAX(A2,2*A2-5)", [None, None], "=A1+A2 >= 12", "=ABS(A1-A2) <= 50")
    solution = found.answer.solution
    assert (solution.status, solution.x.tolist(), solution.objective) == ("optimal", [4, 8], 11)
    assert (solution.duals.tolist(), solution.activity.tolist(), solution.slack.tolist()) == ([2, 0], [12, 4], [0, 46])
    assert solution.ranges.rhs_decrease[0] == pytest.approx(3)
    assert found.review.verdicts[1:] == ["No other plan is as good."]
    assert found.answer.details == {"model_kind": "piecewise linear", "nonlinear_cell": "D2"}


@pytest.mark.parametrize("interest", ["0.003*MAX(F{0},0)+0.01*MIN(F{0},0)", "IF(F{0}>0,0.003*F{0},0.01*F{0})"])
def test_a_balance_that_earns_less_than_it_pays_is_convex(interest):
    days = len(FLOWS)

    def best(balance, start, *constraints):
        rows = [
            [f"={balance(day)}+{flow}-A{day}" + f"+1.015*A{day - 3}" * (day > 3)] for day, flow in enumerate(FLOWS, 1)
        ]
        limits = f"A1:A{days} <= 100", f"F2:F{days + 1} >= -400"
        return read(model_book(f"=F{days + 1}", start, *limits, *constraints, goal="max", cells={"F1": [[0], *rows]}))

    kinked = best(lambda day: f"F{day}+{interest.format(day)}", [None] * days)
    owed = [f"=F{day}+A{days + day} >= 0" for day in range(1, days + 1)]
    by_hand = best(lambda day: f"1.003*F{day}-0.007*A{days + day}", [None] * 2 * days, *owed)
    assert kinked.model.program.integer is None
    assert kinked.model.solve().objective == pytest.approx(by_hand.model.solve().objective)


@pytest.mark.parametrize(
    ("objective", "best"),
    [
        ("=-ABS(A1-3)-MAX(A2,4)", -17),
        ("=IF(A1>0,20,0)+A1+IF(A2>0,5,0)+4*A2", 26),
        ("=IF(A1>=8,0.5,1)*A1+2*A2", 4),
        ("=IF(A1>8,0.5,1)*A1+2*A2", 4),
        ("=A1*IF(A1>=9,0.3,IF(A1>=7,0.5,1))+2*A2", 2.7),
        ("=A1*LOOKUP(A1,{0,7,9},{1,0.5,0.3})+2*A2", 2.7),
        ("=7*ROUNDUP(A1/4,0)+3*A2", 13),
        ('=COUNTIF(A1:A2,">0")*10+A1+2*A2', 16),
        ("=LOOKUP(A1,{0,3,7},{9,8,5})+A1/10+A2", 5.7),
    ],
)
def test_other_uses_with_bounds_are_proven_by_whole_numbers(objective, best):
    found = solved(objective, [None, None], "A1:A2 <= 10", "=A1+A2 >= 6")
    assert (found.status, found.objective) == ("optimal", pytest.approx(best, rel=2e-6))


def test_without_bounds_the_cure_is_named_and_works():
    model = "=IF(A1>0,20,0)+A1+IF(A2>0,5,0)+4*A2", [3, 3], "=A1+A2 >= 6"
    found = result(*model)
    assert (found.status, found.answer.solution.objective) == ("local", pytest.approx(26))
    assert "give upper and lower bounds" in found.notes[0].text
    assert solved(*model, "A1:A2 <= 1000").status == "optimal"


def random_formula(random, depth):
    if not depth:
        return f"({random.integers(-3, 4)}*A{random.integers(1, 4)}+A{random.integers(1, 4)}+{random.integers(-2, 3)})"
    forms = "ABS({0})|MAX({0},{1})|MIN({0},{1},2)|({0}-{1})|IF({0}>{1},{2},3)|IF({0}=1,{1},{2})|MOD({0},3)|({0}<=0)*{1}"
    return random.choice(forms.split("|")).format(*(random_formula(random, random.integers(depth)) for _ in range(3)))


@pytest.mark.parametrize("seed", range(20))
def test_random_formulas_agree_with_trying_every_plan(seed):
    random = np.random.default_rng(seed)
    objective, limited = (f"={random_formula(random, 3)}+ABS(A1)" for _ in range(2))
    source = read(
        model_book(objective, [None] * 3, "A1:A3 <= 2", "A1:A3 >= -2", "A1:A3 int", f"{limited} <= 1", neg=FREE)
    )
    formulas = getattr(source, "formulas", None) or source.model.formulas
    sides = [formulas.sides(np.array(plan, float)) for plan in itertools.product(range(-2, 3), repeat=3)]
    best = min((cost for cost, left, right in sides if left <= right), default=np.nan)
    found = source.model.solve()
    assert (found.status, found.objective) == (
        "infeasible" if np.isnan(best) else "optimal",
        pytest.approx(best, nan_ok=True),
    )
