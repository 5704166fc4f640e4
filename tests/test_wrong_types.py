"""Every argument of every public call takes anything without a crash: what it cannot use is a ModelError."""

import inspect

import numpy as np
import pandas as pd
import pytest

import xlsolver
from xlsolver import Model, ModelError, finance, planners

MODEL = Model([1, 2], [[1, 1]], [1], ">=")
PROGRAM = {"c": [1, 2], "A": [[1, 1]], "b": [1]}
RETURNS = {"returns": [[0.04, -0.01], [-0.02, 0.02], [0.03, 0.01]]}
PAYOFFS = {"payoffs": [[1.05, 120], [1.05, 90]]}
MARKET = {"prices": [1, 100], **PAYOFFS}
CASH = {
    "forecast": {"Period": ["Jan", "Feb"], "Cash flow": [1, 2]},
    "instruments": {"Instrument": ["Call"], "Type": ["overnight deposit"], "Rate": [0.01], "Rate per": ["month"]},
}
BONDS = {
    "liabilities": {"Due": [1], "Liability": [5]},
    "bonds": {"Bond": ["A"], "Price": [99], "Coupon": [5], "Maturity": [1]},
}
CALLS = [
    (Model, PROGRAM),
    (xlsolver.solve, PROGRAM),
    (xlsolver.read, {"path": "missing.xlsx"}),
    (MODEL.solve, {}),
    (MODEL.solve_many, {"b": [[1], [2]]}),
    (MODEL.sweep, {"b": 0}),
    (finance.cvar_portfolio, RETURNS),
    (finance.mad_portfolio, RETURNS),
    (finance.var_and_cvar, {"losses": [1, 2, 3]}),
    (finance.scenario_cover, MARKET | {"requirement": 1}),
    (finance.state_prices, MARKET),
    (finance.price_bounds, MARKET | {"new_payoff": [1, 0]}),
    (finance.replicate, PAYOFFS | {"target": [1, 0]}),
    (finance.currency_arbitrage, {"rates": [[1, 2], [0.5, 1]]}),
    (planners.plan_cash, CASH),
    (planners.dedicate, BONDS),
]
ODD = ["abc", [1, [2]], {"a": 1}, 1j, None, np.arange(5.0), np.nan, b"x", 10**400, pd.NA, [], pd.Series([1.0, 2.0])]


@pytest.mark.parametrize(("call", "sound"), CALLS, ids=[call.__qualname__ for call, _ in CALLS])
def test_no_argument_crashes_a_call(call, sound):
    for name, parameter in inspect.signature(call).parameters.items():
        if parameter.kind is parameter.VAR_KEYWORD:
            continue
        with pytest.raises(ModelError):
            call(**sound | {name: object()})
        for value in ODD:
            try:
                call(**sound | {name: value})
            except ModelError as error:
                assert str(error).endswith("."), (name, value)


def test_numpy_numbers_are_numbers():
    assert MODEL.solve(time_limit=np.int64(5)).objective == 1
