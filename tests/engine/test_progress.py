import pytest

from benchmarks import families
from xlsolver import Model
from xlsolver.engine import pacing
from xlsolver.engine.progress import Progress, cancellable


def test_a_continuous_solve_is_cancelled_between_slices(monkeypatch):
    monkeypatch.setattr(pacing, "_FIRST_SLICE_ENTRIES", 0)
    model = Model(**families.daily_cash())
    with cancellable(lambda: True):
        cancelled, next_one = model.solve(), model.solve()
    assert (cancelled.status, cancelled.outcome.interrupted, next_one.status) == ("stopped", True, "optimal")


def test_other_work_is_cancelled_as_by_ctrl_c_and_only_within_the_block():
    with cancellable(lambda: True), pytest.raises(KeyboardInterrupt):
        Progress().report("working")
    with cancellable(lambda: True):
        pass
    assert Model(**families.daily_cash()).solve().status == "optimal"
