"""Forecasts whose labels tell nothing, and public ones as their authors keep them."""

import json

import pytest

from tests.support.books import cli, solve_json
from tests.support.data import public_data
from tests.support.forecasts import forecast
from xlsolver import ModelError
from xlsolver.planners import read_forecast
from xlsolver.planners.cash.forecasts.hints import Hints
from xlsolver.planners.cash.forecasts.reading import forecast_in


@pytest.mark.parametrize("seeds", [range(160), pytest.param(range(160, 1000), marks=pytest.mark.slow)], ids=str)
def test_none_is_misread_and_plain_ones_are_read(seeds):
    refused = []
    for seed in seeds:
        made = forecast(seed)
        try:
            found = forecast_in(made.book, Hints())
        except ModelError:
            refused += [seed] * made.is_plain
        else:
            assert found.flows == pytest.approx(made.flows, abs=0.03), seed
            assert found.opening_cash == pytest.approx(made.opening, abs=0.03), seed
    assert len(refused) <= len(seeds) / 100, refused


def public_forecasts():
    folder = public_data("forecasts")
    return [(folder / case["file"], case) for case in json.loads((folder / "index.json").read_text(encoding="utf-8"))]


def test_public_forecasts_are_read_unaided():
    for path, case in public_forecasts():
        found = read_forecast(path)
        assert found.flows == pytest.approx(case["flows"], abs=0.02), path.name
        assert found.actuals == case["actuals"]
        assert case["opening"] in (None, found.opening_cash)


@pytest.mark.slow
def test_public_forecasts_are_planned_from_their_cash_sheets(tmp_path):
    for path, case in public_forecasts():
        out = tmp_path / f"{path.stem}.xlsx"
        assert cli("new", "cashflow", out, "--from", path).status == 0
        assert read_forecast(out).flows == pytest.approx(case["flows"], abs=0.02), path.name
        record = solve_json(out)
        assert record["status"] in ("optimal", "infeasible"), record["message"]
        if record["status"] == "optimal" and case["closing"]:
            assert record["objective"] == pytest.approx(case["closing"], abs=2)
