"""Goes the way that Excel goes: into the add-in's Python, and on Windows through the DLL and COM to a formula."""

import csv
import sys
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from xlsolver import __version__
from xlsolver.atomic import is_file
from xlsolver.excel.advice import install_addin, install_packages, install_xlwings, is_bundled
from xlsolver.excel.build import xlwings_version
from xlsolver.excel.computer import Computer, dll_names
from xlsolver.excel.doctor.finding import Finding
from xlsolver.excel.doctor.trials import run_trial

COM_LINKS = _DLL, _SERVER, _FORMULA = "xlwings DLL", "COM server", "Formula"

_ANSWER = "800"
_CELLS = """
cells = [("", "", value, "") for value in ((13.0, 23.0), ((5.0, 15.0), (4.0, 4.0)), (480.0, 160.0), "<=", "max")]
"""
_SOLVE = """
import importlib, sys, xlsolver, xlwings
importlib.import_module(sys.argv[1])
import xlsolver.excel.entry as entry
say(xlsolver.__version__, xlwings.__version__, f"{entry.cell('LPVALUE', cells)[0][2]:g}")
"""
_THROUGH_COM = """
import sys
from xlsolver.excel.doctor import caller
activate = caller.load(sys.argv[1])
say("loaded")
server = caller.start(activate, sys.argv[2])
say("started")
say(f"{caller.call(server, 'CallUDF', 'xlsolver.excel.entry', 'cell', ('LPVALUE', cells))[2]:g}")
"""


def examine_solve(computer: Computer, python: Path) -> Finding:
    """`python` is the one that the add-in starts, which need not be the computer's own."""
    link, package = ("appscript", "appscript") if computer.is_mac else ("win32com.client", "pywin32")
    said, failure = run_trial(python, _CELLS + _SOLVE, link)
    if failure.startswith("Python could not be started"):
        return Finding("Trial solve", f"failed: {failure}", f"Ask IT to let {python} run.")
    if failure:
        is_link = any(word in failure for word in ("appscript", "win32", "pywintypes", "pythoncom"))
        cure = install_packages(python, package) if is_link or is_bundled(python) else "Install xlsolver there again."
        return Finding("Trial solve", f"failed in {python}: {failure}", cure)
    if said != [[__version__, xlwings_version(), _ANSWER]]:
        return Finding("Trial solve", f"found another xlsolver or xlwings in {python}", install_addin(computer.python))
    return Finding("Trial solve", "gives the right answer")


def examine_com(computer: Computer, python: Path, folder: Path) -> Iterator[Finding]:
    """`folder` is where the add-in will find the DLLs."""
    restore = f"See whether antivirus has taken it. {install_xlwings(python, xlwings_version())}"
    for name in dll_names():
        if not _is_whole(folder / name):
            yield Finding(_DLL, f"{folder / name} is missing or damaged", restore)
            return
    dll = folder / dll_names()[0 if sys.maxsize > 2**32 else 1]
    said, failure = run_trial(computer.python, _CELLS + _THROUGH_COM, str(dll), str(python))
    if not said:
        yield Finding(_DLL, f"{dll} cannot be loaded: {failure}", f"Ask IT to let it run. {restore}")
        return
    yield Finding(_DLL, f"loads, from {folder}")
    if len(said) == 1:
        cure = f"Ask IT to let {python} run as a local COM server. Run neither it nor Excel as an administrator."
        yield Finding(_SERVER, f"does not start: {failure}", cure)
        return
    yield Finding(_SERVER, "starts")
    if said[2:] == [[_ANSWER]]:
        yield Finding(_FORMULA, "gives the right answer through both")
    else:
        yield Finding(_FORMULA, f"fails through COM: {failure or said[-1][0]}", install_packages(python, "pywin32"))


def _is_whole(dll: Path) -> bool:
    """We can load only one of the two, and Excel may need the other. A signature may have made it longer."""
    listed = csv.reader((metadata.distribution("xlwings").read_text("RECORD") or "").splitlines())
    size = max((int(row[2] or 0) for row in listed if len(row) == 3 and row[0].endswith(dll.name)), default=0)
    try:
        return is_file(dll) and (data := dll.read_bytes()).startswith(b"MZ") and len(data) >= size
    except OSError:
        return False
