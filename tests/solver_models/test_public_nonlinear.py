"""A sample of the acceptance run in benchmarks/nonlinear.py."""

import pytest

from benchmarks.nonlinear import AS_GOOD, attempt, beaten, cases, unconfirmed
from tests.support.data import public_data

public_data("nonlinear-workbooks")
pytestmark = pytest.mark.slow

STATUSES = {
    "005.xlsx": "local",
    "008.xlsx": "optimal",
    "009.xlsx": "optimal",
    "013.xlsx": "local",
    "025.xlsx": "optimal",
    "040.xlsx": "optimal",
    "052.xlsx": "local",
}


def test_moved_and_blank_starts_do_as_well_as_excel(tmp_path):
    sample = {case.file: case for case in cases() if case.file in STATUSES}
    trials = [attempt(sample[file], start, tmp_path) for file in STATUSES for start in ("moved", "blank")]
    assert {(trial.case.file, trial.solved.status) for trial in trials} == set(STATUSES.items())
    assert [trial.case for trial in trials if trial.gain < -AS_GOOD] == []
    assert beaten(trials) == unconfirmed(trials, tmp_path) == []
