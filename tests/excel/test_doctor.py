"""The checks that start a Python. Those of the DLL and COM are in tests/windows."""

import sys
import types
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from tests.support.books import cli
from tests.support.data import ROOT
from xlsolver.engine import jit
from xlsolver.excel.computer import Computer
from xlsolver.excel.doctor import kernels, libraries, links, trials

PYTHON = Path(sys.executable)


@pytest.fixture
def declare(tmp_path, monkeypatch):
    """Installs made-up libraries at version 1.0, from their sources, and declares `needs`."""

    def install(needs, **sources):
        for name, source in sources.items():
            (tmp_path / f"{name}.py").write_text(source)
            (description := tmp_path / f"{name}-1.0.dist-info").mkdir()
            (description / "METADATA").write_text(f"Name: {name}\nVersion: 1.0\n")
        monkeypatch.syspath_prepend(tmp_path)
        monkeypatch.setattr(trials, "_SAY", f"import sys; sys.path.insert(0, {str(tmp_path)!r})\n{trials._SAY}")
        monkeypatch.setattr(libraries, "requirements", lambda: list(map(Requirement, needs)))

    return install


def test_every_declared_library_is_imported():
    loaded, *others = libraries.examine_libraries(PYTHON)
    assert {"numpy", "lxml", "highspy", "xlwings"} <= set(loaded.detail.replace(",", "").split())
    assert not any(finding.cure for finding in others)


def test_each_kind_of_fault_gets_its_own_cure(declare):
    declare(
        ["crashes", "chatty", "raises>=1", "old>=2", "absent<3", "elsewhere; sys_platform == 'none'"],
        crashes="import os; os._exit(7)",
        chatty="print('hello', end='')",
        raises="raise ImportError('DLL load failed')",
        old="",
    )
    found = {finding.subject: finding for finding in libraries.examine_libraries(PYTHON)}
    assert found["Libraries"].detail == "that load: chatty, old"
    assert "status 7" in found["crashes"].detail
    assert "DLL load failed" in found["raises"].detail
    assert found["raises"].cure.endswith('-m pip install --force-reinstall "raises>=1"')
    assert found["old"].cure.endswith('-m pip install "old>=2"')
    assert found["absent"].cure.endswith('-m pip install "absent<3"')
    assert (found["elsewhere"].cure, found["elsewhere"].is_limit) == ("", True)


def test_what_a_system_lacks_is_a_note_that_says_what_is_lost(declare, monkeypatch):
    declare(["ironcalc; sys_platform == 'none'"], ironcalc="raise ImportError")
    monkeypatch.setattr(libraries, "_version", lambda name: None)
    _, finding = libraries.examine_libraries(PYTHON)
    assert finding.is_limit
    assert libraries.WITHOUT["ironcalc"] in finding.detail


def test_without_a_library_that_it_needs_doctor_stops_there(declare):
    declare(["absent"])
    run = cli("doctor")
    assert (run.status, run.out.splitlines()[-1]) == (1, "note  The rest cannot be checked until that is mended")


def test_a_trial_that_hangs_or_cannot_start(tmp_path, monkeypatch):
    assert "could not be started" in trials.run_trial(tmp_path / "python", "").failure
    monkeypatch.setattr(trials, "_SECONDS_TO_ANSWER", 0.5)
    assert "no answer" in trials.run_trial(PYTHON, "import time; time.sleep(60)").failure


def test_the_trial_solve_really_runs_and_takes_nothing_from_the_current_folder(tmp_path, monkeypatch):
    (tmp_path / "xlwings.py").write_text("raise SystemExit('a file beside the workbook ran')")
    (stubs := tmp_path / "stubs").mkdir()
    (stubs / "appscript.py").touch()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(trials, "_SAY", f"import sys; sys.path[:0] = {[str(ROOT), str(stubs)]!r}\n{trials._SAY}")
    assert links.examine_solve(Computer(True, PYTHON, tmp_path, tmp_path), PYTHON).detail == "gives the right answer"


def test_doctor_compiles_the_kernels(tmp_path, monkeypatch):
    warmed = []
    monkeypatch.setattr(jit, "warm_up", lambda: warmed.append(True))
    monkeypatch.setattr(jit, "load", lambda name: types.SimpleNamespace(compiled=bool(warmed)))
    monkeypatch.setenv("XLSOLVER_CACHE", str(tmp_path))
    assert "XLSOLVER_CACHE" in kernels.examine_kernels().cure
    (tmp_path / "simplex-1.bin").touch()
    assert kernels.examine_kernels().cure == ""
