"""Workbooks that once gave a wrong answer in silence."""

import shutil
from pathlib import Path

import pytest

from tests.support.books import edit_cells, solve_json

CASES = Path(__file__).parents[1] / "data" / "cases"
THREE_ASSETS, CAPPED = 0.024616733550253074, 0.030119


@pytest.mark.parametrize(
    ("name", "objective"),
    [
        ("beginning-cash", 1149501.0926080404),
        ("bond-named-total", 93944.50353724477),
        ("limits-on-another-sheet", CAPPED),
        ("asset-named-notes", THREE_ASSETS),
        ("year-column", THREE_ASSETS),
        ("percent-in-one-header", THREE_ASSETS),
        ("date-beside-scenario", THREE_ASSETS),
        ("blank-corner", THREE_ASSETS),
        ("probability-in-percent", 0.020113),
        ("counterparty-headers", 7702634.04),
    ],
)
def test_read_rightly(name, objective):
    assert solve_json(CASES / f"{name}.xlsx")["objective"] == pytest.approx(objective, rel=1e-8, abs=5e-7)


@pytest.mark.parametrize(("name", "cause"), [("mixed-currencies", "is in EUR"), ("prices-for-returns", "like prices")])
def test_refused(name, cause):
    assert cause in solve_json(CASES / f"{name}.xlsx")["message"]


def test_refused_and_then_cured(tmp_path):
    path = shutil.copy(CASES / "ticker-limits.xlsx", tmp_path)
    assert "Ticker" in solve_json(path)["message"]
    assert solve_json(edit_cells(path, "Model", A4="Asset"))["objective"] == pytest.approx(CAPPED, abs=5e-7)
