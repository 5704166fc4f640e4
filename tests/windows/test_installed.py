"""xlsolver as pip installs it on Windows, in order: the command, the add-in, the DLL and COM."""

import ctypes
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.support.data import ROOT
from tests.support.excel.com import TWO_PRODUCTS, Error, Range, StandIn, run
from tests.support.two_products import two_products
from xlsolver.cell_functions.table import FUNCTIONS
from xlsolver.excel import platforms, stopping
from xlsolver.excel.computer import Computer, dll_names
from xlsolver.excel.doctor.links import examine_com

XLSOLVER = Path(sys.executable).with_name("xlsolver.exe")
C, A, B, *REST = TWO_PRODUCTS
VALUE, NOT_AVAILABLE = Error(2015), Error(2042)


@pytest.mark.parametrize("example", ["financing.xlsx", "financing-solver.xlsx", "financing.lp"])
def test_the_examples_solve_from_a_folder_outside_the_code_page(tmp_path, example):
    (folder := tmp_path / "Łódź").mkdir()
    shutil.copyfile(ROOT / "workbooks" / example, folder / example)
    status, said = run(XLSOLVER, "solve", folder / example, env={"TEMP": str(folder), "TMP": str(folder)})
    assert (status, "92.4969" in said) == (0, True), said
    assert list(folder.glob("*.solved.xlsx"))


def test_a_folder_that_ends_in_a_backslash_and_a_pattern(tmp_path):
    two_products(tmp_path / "a.xlsx")
    (out := tmp_path / "my results").mkdir()
    status, said = run(f'"{XLSOLVER}" solve ?.xlsx -o "{out}\\"', cwd=tmp_path)
    assert (status, [path.name for path in out.iterdir()]) == (0, ["a.solved.xlsx"]), said


def test_a_closed_pipe_gives_no_traceback():
    command = [XLSOLVER, "solve", ROOT / "workbooks" / "financing.xlsx", "--no-write", "--json"]
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""


def test_doctors_advice_mends_a_missing_cpp_runtime():
    for copy in Path(sys.prefix).glob("Lib/site-packages/*/msvcp140.dll"):
        copy.unlink()
    status, said = run(XLSOLVER, "doctor")
    assert (status, "Windows lacks msvcp140.dll" in said) == (1, True), said
    assert run(f"cmd /d /c {re.search('Run: (copy .*)', said)[1].strip()}")[0] == 0
    assert run(sys.executable, "-c", "import numba")[0] == 0


def test_the_addin_installs_and_every_link_works():
    status, said = run(XLSOLVER, "addin", "install")
    assert status == 0, said
    for line in ("Fast solver is compiled", "xlwings DLL loads", "COM server starts", "Formula gives the right"):
        assert line in said


@pytest.mark.parametrize(
    ("damage", "found"),
    [(lambda _: b"", "missing or damaged"), (lambda dll: b"MZ" + bytes(len(dll)), "cannot be loaded")],
    ids=["emptied", "garbled"],
)
def test_doctor_finds_a_bad_dll(damage, found):
    dll = Path(sys.prefix, dll_names()[0])
    whole = dll.read_bytes()
    dll.write_bytes(damage(whole))
    try:
        [finding] = examine_com(Computer.current(), Path(sys.executable), dll.parent)
    finally:
        dll.write_bytes(whole)
    assert found in finding.detail
    assert "--force-reinstall" in finding.cure


@pytest.fixture(scope="module")
def excel():
    with StandIn() as stand_in:
        yield stand_in


PRICES, PAYOFFS = Range("$A$1:$B$1", [[1, 100]]), Range("$A$2:$B$3", [[1.05, 120], [1.05, 90]])
CLAIM = Range("$C$2:$C$3", [[20], [0]])
# 3,600 is borrowed for a day, which costs 1. The dates are Monday and Tuesday, 4 and 5 January 2027.
FORECAST = Range("$A$1:$B$3", [["Date", "Cash flow"], [46391, -3600], [46392, 5000]])
INSTRUMENTS = Range("$A$5:$D$6", [["Instrument", "Type", "Rate", "Day count"], ["RCF", "credit line", 0.1, "ACT/360"]])
CALLS = {
    "LPSOLVE": (TWO_PRODUCTS, 800),
    "LPVALUE": (([13, 23], A, B, "≤", "max", None, None, True), 800),
    "LPX": (TWO_PRODUCTS, 28),
    "LPDUALS": (TWO_PRODUCTS, 2),
    "LPSENSITIVITY": (TWO_PRODUCTS, 12),
    "LPWHATIF": ((C, A, B, None, Range("$E$3:$E$5", [[500], [160], [1190]]), *REST), 820),
    "LPPIVOT": ((Range("$A$1:$B$2", [[2, 14], [1, 3]]), 1, 1), 7),
    "LPCOVER": ((PRICES, PAYOFFS, CLAIM), 50 / 3),
    "LPCVAR": (([1, 2, 3, 4], 0.625), 11 / 3),
    "LPCVARPORTFOLIO": ((PAYOFFS,), -90),
    "LPMADPORTFOLIO": ((PAYOFFS, None, None, None, None, 0.75), 3.75),
    "LPMEANVARIANCE": ((Range("$A$1:$B$2", [[0.1, 0], [0, 0.3]]),), 0.75),
    "LPCASHPLAN": ((FORECAST, INSTRUMENTS), 1399),
    "LPFX": ((Range("$A$4:$B$5", [[None, 2], [0.51, None]]),), 0.02),
    "LPSTATEPRICES": ((PRICES, PAYOFFS), 0.5 / 1.05),
    "LPPRICEBOUNDS": ((PRICES, PAYOFFS, CLAIM), 10 / 1.05),
    "LPREPLICATE": ((PAYOFFS, CLAIM), 60 / 1.05 + 2 / 3),
}


@pytest.mark.parametrize("name", CALLS)
def test_each_formula_answers_through_com(excel, name):
    arguments, expected = CALLS[name]
    answer = excel.formula(name, *arguments)
    assert pytest.approx(expected) in ([cell for row in answer for cell in row] if type(answer) is list else [answer])


@pytest.mark.parametrize("name", [function.name for function in FUNCTIONS if not function.explains])
def test_an_error_is_never_read_as_a_number(excel, name):
    assert excel.formula(name, Range("$A$1:$B$1", [[1, NOT_AVAILABLE]])) == VALUE


@pytest.mark.parametrize("entry", [NOT_AVAILABLE, "zł € 😀"])
def test_a_bad_cell_is_named(excel, entry):
    matrix = A._replace(rows=[[entry, 15], *A.rows[1:]])
    assert excel.formula("LPSOLVE", C, matrix, B, *REST) == VALUE
    said = excel.formula("LPSTATUS", C, matrix, B, *REST)
    assert "Modèle!B3" in said.replace("'", "")
    assert ("#N/A" if entry is NOT_AVAILABLE else entry) in said


def test_the_server_loads_the_compiled_kernels(excel):
    matrix = np.random.default_rng(0).random((100, 130))
    cells = (
        Range("$A$1:$DZ$1", [[1] * 130]),
        Range("$A$2:$DZ$101", matrix.tolist()),
        Range("$EA$2:$EA$101", [[1]] * 100),
    )
    expected = -linprog(-np.ones(130), matrix, np.ones(100)).fun
    assert excel.formula("LPVALUE", *cells, *REST) == pytest.approx(expected)
    assert excel.evaluate("__import__('xlsolver').engine.jit.loaded('simplex') is not None") == "True"
    assert excel.evaluate("'numba' in __import__('sys').modules") == "False"


def test_a_server_that_was_ended_is_started_again(excel):
    os.kill(int(excel.evaluate("__import__('os').getpid()")), signal.SIGTERM)
    assert excel.formula("LPVALUE", *TWO_PRODUCTS) == pytest.approx(800)


@pytest.mark.parametrize(("button", "said"), [(6, b"Yes"), (7, b"")])
def test_the_stop_box_says_which_button_was_clicked(button, said):
    command = platforms.Windows().question_box(stopping.QUESTION)
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE) as box:
        deadline = time.monotonic() + 60
        while box.poll() is None and time.monotonic() < deadline:
            if window := ctypes.windll.user32.FindWindowW(None, "xlsolver"):
                ctypes.windll.user32.PostMessageW(window, 0x111, button, 0)
            time.sleep(0.2)
        box.kill()
        assert (box.stdout.read().strip(), box.wait()) == (said, 0)
