import csv

import pytest

from benchmarks import peer
from tests.support.data import public_data
from xlsolver import Model
from xlsolver.engine import certify, simplex

FOLDER = public_data("netlib")
with (FOLDER / "index.csv").open(encoding="utf-8") as index:
    QUICK = [case for case in csv.DictReader(index) if int(case["rows"]) < 650 and int(case["columns"]) < 1500]


@pytest.mark.parametrize("case", QUICK, ids=lambda case: case["file"])
def test_both_methods_alone(case):
    program = Model(**peer.read(FOLDER / case["file"])[0]).program
    for method in "dual", "primal":
        outcome = simplex.solve(program, method)
        assert (outcome.status, certify.check(program, outcome)) == (case["status"], None)
        assert outcome.objective == pytest.approx(float(case["objective"] or "nan"), rel=1e-8, nan_ok=True)
