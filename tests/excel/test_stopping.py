"""The box that stops a long solve, with a program in the user's place."""

import logging
import sys
import threading
import time

import numpy as np
import pytest

from tests.support.books import make_book
from tests.support.excel.emulator import Excel
from xlsolver.engine.progress import Progress
from xlsolver.excel import platforms, stopping
from xlsolver.excel.actions import solve
from xlsolver.solving import run

YES, NO, NO_ANSWER = "print('Yes')", "print('No')", "import time; time.sleep(600)"


def box(code):
    return [sys.executable, "-I", "-c", code]


def work_until_stopped(*given):
    for _ in range(6000):
        Progress().report("")
        time.sleep(0.01)
    pytest.fail("It was never stopped.")


@pytest.fixture
def answer_with(monkeypatch):
    monkeypatch.setattr(stopping, "_SECONDS_BEFORE_ASKING", 0.0)
    return lambda code: monkeypatch.setattr(platforms.Windows, "question_box", lambda _, question: box(code))


def yes_after(path):
    return (
        f"import os, time\nwhile not os.path.exists({str(path)!r}): time.sleep(0.02)\nos.remove({str(path)!r})\n{YES}"
    )


def test_a_stopped_solve_writes_the_best_plan_so_far(addin, tmp_path, answer_with, monkeypatch):
    rng = np.random.default_rng(0)
    weights = rng.integers(1, 1000, (100, 15))
    values, room = weights.mean(1) + rng.uniform(0, 500, 100), weights.sum(0) / 4
    rows = [values.tolist(), *([*row, limit] for row, limit in zip(weights.T.tolist(), room.tolist(), strict=True))]
    names = dict(c="$A$1:$CV$1", A="$A$2:$CV$16", b="$CW$2:$CW$16", sense="$A$17", integer="$B$17", x="$A$18:$CV$18")
    names = {f"lp_{name}": f"M!{cells}" for name, cells in names.items()}
    excel = Excel(addin, make_book(tmp_path / "a.xlsx", {"M": [*rows, ["max", "bin"]]}, names))

    def watch(record):
        if "best plan so far" in record.getMessage():
            (tmp_path / "has a plan").touch()
        return True

    monkeypatch.setattr(logging.getLogger("xlsolver"), "filters", [watch])
    answer_with(yes_after(tmp_path / "has a plan"))
    message = excel.click("solve")
    assert "at your request" in message
    assert "longer time limit" not in message
    plan = np.array(excel["M!A18:CV18"].Value2[0])
    assert set(plan) == {0, 1}
    assert (plan @ weights <= room).all()


def test_a_stop_before_any_plan_changes_nothing(brewery, answer_with, monkeypatch):
    answer_with(YES)
    monkeypatch.setattr(solve, "solve_workbook", work_until_stopped)
    assert "Nothing was changed" in brewery.click("solve")
    assert (brewery["B7"].Value2, brewery.book.Worksheets.Count, brewery.app.StatusBar) == (None, 1, False)


def test_a_stop_in_the_search_for_ties_keeps_the_optimum(brewery, tmp_path, answer_with, monkeypatch):
    def endless_review(solution, thorough, time_limit, real=run.review):
        if time_limit:
            (tmp_path / "reviewing").touch()
            work_until_stopped()
        return real(solution, thorough, time_limit)

    answer_with(yes_after(tmp_path / "reviewing"))
    monkeypatch.setattr(run, "review", endless_review)
    assert "ties and conflicts was stopped" in brewery.click("solve")
    assert brewery["Model!B8"].Value2 == pytest.approx(800)


def test_after_a_no_it_asks_again(tmp_path, monkeypatch):
    monkeypatch.setattr(stopping, "_SECONDS_BEFORE_ASKING", 0.0)
    monkeypatch.setattr(stopping, "_SECONDS_AFTER_NO", 0.0)
    asked = str(tmp_path / "asked")
    code = f"import os\nif os.path.exists({asked!r}): {YES}\nelse: os.mkdir({asked!r}); {NO}"
    with pytest.raises(KeyboardInterrupt), stopping.stoppable(box(code)):
        work_until_stopped()


@pytest.mark.parametrize("command", [box(NO_ANSWER), ["no such program"]], ids=["unanswered", "cannot be shown"])
def test_the_box_goes_when_the_work_ends(command, monkeypatch):
    monkeypatch.setattr(stopping, "_SECONDS_BEFORE_ASKING", 0.0)
    with stopping.stoppable(command):
        time.sleep(0.2)
    assert "Stop box" not in [thread.name for thread in threading.enumerate()]
