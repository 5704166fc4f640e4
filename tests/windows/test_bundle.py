"""The life of a bundle on a fresh computer, in order: each test starts from where the last one ended."""

import os
import subprocess
import winreg
from contextlib import contextmanager
from pathlib import Path

import pytest
import pythoncom
from win32com.shell import shell

from tests.support.books import stored_rows
from tests.support.excel.com import TWO_PRODUCTS, StandIn, run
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
    command = f'"{link.GetPath(0)[0]}" {link.GetArguments()}'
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
