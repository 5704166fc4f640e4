"""Workbooks that once gave a wrong answer in silence. Their index has each right objective, or what a refusal names."""

import json
import shutil
from pathlib import Path

import pytest

from tests.support.books import cli, edit_cells, solve_json

CASES = Path(__file__).parents[1] / "data" / "cases"
INDEX = {case["file"]: case for case in json.loads((CASES / "index.json").read_text(encoding="utf-8"))}
CURED = "ticker-limits.xlsx"


@pytest.mark.parametrize("name", [name for name, case in INDEX.items() if "objective" in case and name != CURED])
def test_read_rightly(name):
    objectives = [record["objective"] for record in cli("solve", CASES / name, "--json", "--no-write").records]
    assert objectives and objectives == [pytest.approx(INDEX[name]["objective"], rel=1e-8, abs=5e-7)] * len(objectives)


@pytest.mark.parametrize("name", [name for name, case in INDEX.items() if "objective" not in case])
def test_refused(name):
    found = solve_json(CASES / name)
    assert found["status"] == "error" and all(cause in found["message"] for cause in INDEX[name]["refusal_names"])


def test_refused_and_then_cured(tmp_path):
    path = shutil.copy(CASES / CURED, tmp_path)
    assert "Ticker" in solve_json(path)["message"]
    found = solve_json(edit_cells(path, "Model", A4="Asset"))
    assert found["objective"] == pytest.approx(INDEX[CURED]["objective"], abs=5e-7)
