"""The life of a bundle on a fresh computer, in order: each test starts from where the last one ended."""

import ast
import json
import os
import re
import subprocess
import winreg
from contextlib import contextmanager
from pathlib import Path

import pytest
import pythoncom
from win32com.shell import shell

from tests.support.books import edit_cells, stored_rows
from tests.support.excel.com import TWO_PRODUCTS, StandIn, run
from tests.support.nonlinear_books import model_book
from xlsolver import __version__
from xlsolver.bundle import desktop, layout
from xlsolver.bundle.home import Home

HOME = Home(Path(os.environ["LOCALAPPDATA"], "Programs", "xlsolver"))
DESKTOP = Path(shell.SHGetFolderPath(0, 0x10, None, 0))
TEMPLATE = "cashflow-13-week"


def users_files():
    """All but the temporary ones."""
    files = (Path(folder, name) for folder, _, names in os.walk(Path.home()) for name in names)
    return {file for file in files if "Temp" not in file.parts}


@pytest.fixture(scope="module")
def before():
    return users_files()


@pytest.fixture(scope="module")
def bundle(before):
    return Path(os.environ["XLSOLVER_TEST_BUNDLE"])


def double_click(script, flags="/silent"):
    return run(f'cmd /d /s /c ""{script}" {flags}"')


def registered(name):
    with winreg.OpenKey(winreg.HKEY_CURRENT_USER, desktop._KEY) as key:
        return winreg.QueryValueEx(key, name)[0]


def assert_gives_800(version=__version__):
    with StandIn() as excel:
        assert excel.formula("LPSOLVE", *TWO_PRODUCTS)[:2] == [
            ["Status", "optimal"],
            ["Objective (maximum)", pytest.approx(800)],
        ]
        assert Path(excel.evaluate("__import__('sys').executable")).samefile(HOME.python)
        assert excel.evaluate("__import__('xlsolver').__version__") == version
        assert excel.evaluate("__import__('xlsolver').engine.jit.is_cached('simplex')") == "True"


@contextmanager
def edited(bundle, name, change, *, rehash):
    paths = [bundle / layout.PROGRAM / each for each in (name, layout.HASHES)]
    old, hashes = (path.read_bytes() for path in paths)
    paths[0].write_bytes(new := change(old))
    if rehash:
        paths[1].write_bytes(hashes.replace(layout.digest(old).encode(), layout.digest(new).encode()))
    yield
    paths[0].write_bytes(old)
    paths[1].write_bytes(hashes)


def test_inside_the_zip_it_says_to_unpack(bundle, tmp_path):
    (script := tmp_path / "Install.cmd").write_bytes((bundle / "Install.cmd").read_bytes())
    status, said = double_click(script)
    assert (status, "Extract All" in said) == (1, True)


def test_install(bundle):
    status, said = double_click(bundle / "Install.cmd")
    assert status == 0, said
    for line in ("100%", "Fast solver is compiled", "COM server starts", "Formula gives the right", "click Self-test"):
        assert line in said
    assert registered("DisplayVersion") == __version__


def test_lpsolve_gives_800_through_com():
    assert_gives_800()


def test_a_workbook_dropped_on_the_shortcut_is_solved(tmp_path):
    book = tmp_path / "trésorerie & 100%OS% Łódź.xlsx"
    assert double_click(HOME.program / "xlsolver.cmd", f'new {TEMPLATE} "{tmp_path / "new.xlsx"}"')[0] == 0
    (tmp_path / "new.xlsx").rename(book)
    link = pythoncom.CoCreateInstance(shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink)
    link.QueryInterface(pythoncom.IID_IPersistFile).Load(str(DESKTOP / "Solve workbook.lnk"))
    # Wine keeps the target's plain path in the code page, which lacks a letter of the user's name.
    command = f'"{shell.SHGetPathFromIDListW(link.GetIDList())}" {link.GetArguments()}'
    assert "Drag a workbook" in run(command)[1]
    status, said = run(f"{command} {subprocess.list2cmdline([book])}")
    assert (status, "optimal" in said, "Press Enter to open" in said) == (0, True, True), said
    assert stored_rows(book.with_suffix(".solved.xlsx"), "Plan")


def test_nothing_was_left_out_that_a_template_needs(tmp_path):
    code = (
        "import sys; from xlsolver.cli import main; from xlsolver.solving.templates import templates\n"
        "sys.exit(any(main(['new', t, t + '.xlsx']) or main(['solve', t + '.xlsx']) for t in templates()))"
    )
    status, said = run(HOME.python, "-I", "-c", code, cwd=tmp_path)
    assert status == 0, said
    assert "Compiling" not in said


def test_nothing_was_left_out_that_xlsolver_imports():
    """Most libraries are imported only when they are needed, so each such line is run here."""
    packages = HOME.program / layout.PACKAGES
    lines = {
        ast.unparse(node)
        for path in (packages / "xlsolver").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Import | ast.ImportFrom)
    }
    libraries = {path.name for path in packages.iterdir()} - {"xlsolver"}
    lines = {line for line in lines if re.split("[ .]", line)[1] in libraries}
    assert {"import holidays", "from charset_normalizer import from_bytes"} <= lines
    status, said = run(HOME.python, "-I", "-c", "import sys; [exec(line) for line in sys.argv[1:]]", *sorted(lines))
    assert status == 0, said


def in_the_bundle(folder, *words):
    status, said = run(HOME.python, "-I", "-m", "xlsolver", *words, cwd=folder)
    assert status == 0, said
    return [json.loads(line) for line in said.splitlines() if line.startswith("{")]


def test_a_csv_forecast_in_another_code_page_is_planned_around_easter(tmp_path):
    lines = ["Дата;Описание;Сумма", "25.03.2027;Поступление от покупателя;1 500,50", "31.03.2027;Оплата налога;-400,25"]
    (tmp_path / "bank.csv").write_bytes("\r\n".join(lines).encode("cp1251"))
    in_the_bundle(tmp_path, "new", "cashflow", plan := tmp_path / "plan.xlsx", "--from", "bank.csv")
    assert stored_rows(plan, "Forecast")[2][1] == "Оплата налога"
    row = [row[0] for row in stored_rows(plan, "Cash")].index("Calendar") + 1
    [found] = in_the_bundle(tmp_path, "solve", edit_cells(plan, "Cash", **{f"B{row}": "London"}), "--json")
    assert found["objective"] == pytest.approx(1100.25)
    assert [balance["period"] for balance in found["balances"]] == ["2027-03-25", "2027-03-30", "2027-03-31"]


def test_nonlinear_models_have_scipy_ironcalc_and_clarabel(tmp_path):
    model_book("=A1*A2", [1, 1], "=A1+A2 <= F1", goal="max", cells={"F1": "=ROUND(EXP(2.3),0)"}).save(
        tmp_path / "a.xlsx"
    )
    model_book("=A1^2+A2^2", [1, 1], "=A1+A2 >= 10").save(tmp_path / "b.xlsx")
    found = in_the_bundle(tmp_path, "solve", "a.xlsx", "b.xlsx", "--json")
    assert [each["objective"] for each in found] == pytest.approx([25, 50])
    # Only Clarabel proves an optimum.
    assert found[1]["status"] == "optimal"


def test_while_excel_runs_nothing_is_replaced(bundle):
    with StandIn() as excel:
        excel.formula("LPVALUE", *TWO_PRODUCTS)
        for script in ("Install.cmd", "Uninstall.cmd"):
            status, said = double_click(bundle / script)
            assert (status, "Close Excel" in said) == (1, True), said


def test_a_failed_upgrade_leaves_the_old_one_working(bundle):
    with edited(bundle, f"{layout.PACKAGES}/highspy/__init__.py", lambda _: b"raise OSError('blocked')", rehash=True):
        status, said = double_click(bundle / "Install.cmd")
    assert (status, "highspy cannot be loaded (blocked)" in said) == (1, True), said
    assert list(HOME.folder.iterdir()) == [HOME.program]
    assert_gives_800()


def test_an_upgrade_leaves_nothing_of_the_old_one(bundle):
    (stale := HOME.program / "stale.py").touch()
    (own := HOME.folder / "my notes.txt").touch()
    name = f"{layout.PACKAGES}/xlsolver/__init__.py"
    with edited(bundle, name, lambda text: text.replace(f'"{__version__}"'.encode(), b'"99.0"'), rehash=True):
        status, said = double_click(bundle / "Install.cmd", "")
    assert (status, "Press Enter" in said) == (0, True), said
    assert (stale.exists(), set(HOME.folder.iterdir())) == (False, {HOME.program, own})
    assert registered("DisplayVersion") == "99.0"
    assert_gives_800("99.0")
    own.unlink()


@pytest.fixture(scope="module")
def spare(tmp_path_factory):
    """Links to the installed files, so that both ways to uninstall can be tried after one install."""
    folder = tmp_path_factory.mktemp("spare")
    for name, path in layout.files_in(HOME.program):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        os.link(path, folder / name)
    return folder


def test_uninstall(bundle, before, spare):
    status, said = double_click(bundle / "Uninstall.cmd")
    assert status == 0, said
    assert (users_files(), HOME.folder.exists(), desktop.installed_folder()) == (before, False, None)
    assert "not installed" in double_click(bundle / "Uninstall.cmd")[1]


def test_uninstall_from_windows_settings(before, spare):
    HOME.folder.mkdir()
    spare.rename(HOME.program)
    desktop.add(HOME, [desktop.SOLVE])
    status, said = run(registered("QuietUninstallString"))
    assert status == 0, said
    assert (users_files(), HOME.folder.exists(), desktop.installed_folder()) == (before, False, None)
