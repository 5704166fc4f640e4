"""How the VBA starts Python, and what it says when it cannot."""

import shlex
import sys

import pytest

from tests.support.books import make_book
from tests.support.excel.emulator import Excel
from tests.support.two_products import two_products
from xlsolver.excel.build import WINDOWS_PYTHON, build, xlwings_file, xlwings_version

COMMAND = r""""C:\Tools\xl solver\Scripts\python.exe" -E -P -c "import xlwings; xlwings.serve('$(CLSID)')" 1"""


def test_no_workbook_chooses_the_interpreter(addin, tmp_path):
    settings = [["INTERPRETER_WIN", "other.exe"], ["INTERPRETER_MAC", "other"], ["DLL_FOLDER", "other"]]
    (tmp_path / "xlsolver.conf").write_text('"INTERPRETER_WIN","other.exe"\n')
    name = "it's $(odd) `é` ≤.xlsx" if sys.platform == "win32" else """it's "$(odd)" | `é` ≤.xlsx"""
    path = two_products(tmp_path / name, {"xlsolver.conf": settings, "xlsolver.py": [["raise SystemExit"]]})

    windows = Excel(addin, path)
    assert "800" in windows.click("solve")
    windows.click("restore")
    assert windows.system.commands == [COMMAND]
    assert windows.system.libraries == [rf"C:\Tools\dll\xlwings64-{xlwings_version()}.dll"]

    mac = Excel(addin, path, mac=True)
    assert "800" in mac.click("solve")
    [(script, handler, request)] = mac.system.scripts
    assert script == f"xlsolver-{xlwings_version()}.applescript"
    assert f"on {handler}(" in xlwings_file(f"xlwings-{xlwings_version()}.applescript").read_text()
    import_path, python, _, book, _, _ = request.split("|")
    assert (import_path, shlex.split(python), book) == ("false", ["/Users/o'neil/xl solver/python", "-E", "-P"], "")
    assert "odd" not in request


def test_a_shared_build_finds_each_users_python_and_dll(tmp_path):
    (addin := tmp_path / "xlsolver.xlam").write_bytes(build({WINDOWS_PYTHON: r"%LOCALAPPDATA%\env\Scripts\python.exe"}))
    excel = Excel(addin)
    excel.system.dll_folder = r"/LOCALAPPDATA\env\xlwings"
    excel.click("restore")
    assert excel.system.commands[0].startswith(r'"/LOCALAPPDATA\env\Scripts\python.exe"')


@pytest.mark.parametrize(("broken", "said"), [({"starts": False}, "Python exited"), ({"dll_folder": "?"}, ".dll")])
def test_a_broken_link_gets_a_plain_dialog(brewery, broken, said):
    vars(brewery.system).update(broken)
    brewery.click("solve")
    [dialog] = brewery.vba.dialogs
    assert "xlsolver doctor" in str(dialog)
    assert said in str(dialog)


def test_a_python_that_was_ended_is_started_again(brewery):
    brewery.click("restore")
    brewery.system.is_alive = False
    assert "800" in brewery.click("solve")
    assert len(set(brewery.system.commands)) == 2


def test_a_mac_waits_for_excel_without_limit(addin):
    mac = Excel(addin, mac=True)
    mac.click("restore")
    assert mac.appscript.Command()() == -1


def test_a_bare_build_says_how_to_install(tmp_path):
    (addin := tmp_path / "xlsolver.xlam").write_bytes(build({}))
    excel = Excel(addin, make_book(tmp_path / "a.xlsx", {"A": []}))
    excel.click("solve")
    assert "xlsolver addin install" in str(excel.vba.dialogs)
    assert excel.system.commands == []


def test_a_cell_cannot_ask_for_jobs(brewery):
    brewery.extras.caller = brewery["A1"]._object
    assert brewery.vba.run("XlsolverJob", "blank", "brewery.xlsx", "", "Model") == ""
    assert brewery["B2"].Value2 == 13
