import csv
import os
import sys

import pytest

from tests.support.books import cli, edit_cells, stored_rows
from tests.support.interrupts import ctrl_c_after
from tests.support.two_products import two_products
from xlsolver.batch import run as batch_run
from xlsolver.batch.job import Job
from xlsolver.batch.journal import JOURNAL
from xlsolver.batch.pool import Pool
from xlsolver.engine import jit
from xlsolver.modelling.sheet_model import Options


@pytest.fixture
def folder(tmp_path):
    root = tmp_path / "in"
    for place, corn in {"north": 480, "south": 500, "west": -1}.items():
        (root / place).mkdir(parents=True)
        edit_cells(two_products(root / place / "plan.xlsx"), "Model", D3=corn)
    for name in ("=bad.xlsx", "~$plan.xlsx", "old.solved.xlsx", "notes.txt"):
        (root / name).write_text("no workbook")
    return root


def summary_of(out):
    with (out / "xlsolver-summary.csv").open(encoding="utf-8-sig", newline="") as file:
        return {row["File"]: (row["Status"], round(float(row["Objective"] or 0))) for row in csv.DictReader(file)}


EXPECTED = {
    "'=bad.xlsx": ("error", 0),
    "north/plan.xlsx": ("optimal", 800),
    "south/plan.xlsx": ("optimal", 820),
    "west/plan.xlsx": ("infeasible", 0),
}


def test_each_file_gets_its_own_result(folder, tmp_path):
    out = tmp_path / "out"
    assert cli("batch", folder, "-o", out, "--csv").status == 2
    assert summary_of(out) == EXPECTED
    assert stored_rows(out / "south" / "plan.solved.xlsx", "Model")[7][1] == pytest.approx(820)


def test_a_rerun_does_only_the_rest_and_skips_our_outputs(folder):
    cli("batch", folder, "-o", folder, "--jobs", "1")
    north, south, west = (folder / place / "plan.solved.xlsx" for place in ("north", "south", "west"))
    os.utime(north, (1, 1))
    west.unlink()
    edit_cells(folder / "south" / "plan.xlsx", "Model", D3=480)
    with (folder / JOURNAL).open("a") as journal:
        journal.write('\n{"source": "cut sh')
    cli("batch", folder, "-o", folder)
    assert (north.stat().st_mtime, west.exists()) == (1, True)
    assert stored_rows(south, "Model")[7][1] == pytest.approx(800)
    listed = [row[0] for row in stored_rows(folder / "xlsolver-summary.xlsx", "Summary")[4:]]
    assert listed == ["=bad.xlsx", "north/plan.xlsx", "south/plan.xlsx", "west/plan.xlsx"]


def test_separate_runs_into_one_folder_do_not_collide(folder, tmp_path):
    for place in ("north", "south"):
        assert cli("batch", folder / place, "-o", tmp_path / "out").status == 0
    assert stored_rows(tmp_path / "out" / "plan.solved.xlsx", "Model")[7][1] == pytest.approx(800)
    assert stored_rows(tmp_path / "out" / "plan (2).solved.xlsx", "Model")[7][1] == pytest.approx(820)


def test_bad_paths(tmp_path):
    assert "does not exist" in cli("batch", tmp_path / "absent", "-o", tmp_path).err
    assert "no workbook to solve" in cli("batch", tmp_path, "-o", tmp_path).err


MOODY_WORKER = """
import os, time
from xlsolver.batch import worker
solve = worker.solve_job
moods = {"hang": lambda: time.sleep(600), "crash": lambda: os._exit(9), "raise": lambda: 1 / 0}
worker.solve_job = lambda job: moods[job.name]() if job.name in moods else solve(job)
worker.serve()
"""


def test_a_hung_or_crashing_file_costs_only_itself(folder):
    pool, data = Pool([sys.executable, "-c", MOODY_WORKER]), (folder / "north" / "plan.xlsx").read_bytes()
    try:
        for mood, timeout, expected in [
            ("hang", 1, "not done after 1 "),
            ("crash", 60, "crashed"),
            ("raise", 60, "Zero"),
        ]:
            assert expected in pool.solve(Job(mood, data, Options(), timeout)).lines[0].message
            assert pool.solve(Job("plan.xlsx", data, Options(), 60)).lines[0].objective == pytest.approx(800)
    finally:
        pool.close()


def test_ctrl_c_does_not_wait_for_a_file(folder, tmp_path, monkeypatch):
    """The test's Ctrl-C, like that of Windows, does not break into a wait."""
    ended = tmp_path / "ended"
    code = f"import os, time; time.sleep(40); os.mkdir({str(ended)!r})"
    monkeypatch.setattr(batch_run, "WORKER", (sys.executable, "-c", code))
    with ctrl_c_after(2):
        run = cli("batch", folder, "-o", tmp_path / "out", "--jobs", 1)
    assert (run.status, ended.exists()) == (1, False)
    assert "Stopped" in run.err


def test_the_same_run_on_a_dask_cluster(folder, tmp_path):
    from distributed import LocalCluster

    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(**settings, local_directory=str(tmp_path / "dask")) as cluster:
        run = cli("batch", folder, "-o", tmp_path / "out", "--csv", "--scheduler", cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == len(EXPECTED)
    assert run.status == 2
    assert summary_of(tmp_path / "out") == EXPECTED
    assert stored_rows(tmp_path / "out" / "north" / "plan.solved.xlsx", "Model")[7][1] == pytest.approx(800)


@pytest.mark.skipif(os.name == "nt", reason="Windows may refuse the input's own path")
def test_a_copy_that_cannot_be_named_costs_only_itself(folder, tmp_path):
    longest = two_products(folder / f"{'a' * 250}.xlsx")
    assert cli("batch", folder, "-o", tmp_path / "out", "--csv").status == 2
    assert summary_of(tmp_path / "out") == EXPECTED | {longest.name: ("error", 0)}


def test_workers_that_expect_many_files_give_the_same(folder, tmp_path, monkeypatch):
    jit.load("simplex")
    monkeypatch.setattr("xlsolver.batch.run._MANY_FILES", 0)
    assert cli("batch", folder, "-o", tmp_path / "out", "--csv").status == 2
    assert summary_of(tmp_path / "out") == EXPECTED
