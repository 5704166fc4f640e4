"""Install, remove and doctor, against stand-in Windows and Mac folders."""

import subprocess
import sys
import types
from pathlib import Path

import pytest
from xlwings import mac_dict

import xlsolver
from tests.support.books import cli
from tests.support.data import ROOT
from xlsolver.cli.commands import doctor as command
from xlsolver.excel import computer, doctor, registry
from xlsolver.excel.build import build, settings_of, xlwings_file, xlwings_version
from xlsolver.excel.faults import own_folder

EXCEL_KEY = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
ADDINS = {
    "win32": "Roaming/Microsoft/Excel/XLSTART/xlsolver.xlam",
    "darwin": "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel/xlsolver.xlam",
}


def touch(path, text=""):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def files(folder):
    return {path for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def stand_in(tmp_path, monkeypatch):
    def on(system):
        home, python = tmp_path / "home", touch(tmp_path / "env" / "Scripts" / "python.exe")
        for name in computer.dll_names():
            touch(tmp_path / "env" / name)
        touch(home / "Applications" / "Microsoft Excel.app")
        pc = types.SimpleNamespace(home=home, python=python, addin=home / ADDINS[system], commands=[], compiled=[])
        pc.registry = {(EXCEL_KEY, ""): r"C:\Office\excel.exe"}
        pc.trial = subprocess.CompletedProcess([], 0, f"{xlsolver.__version__} {xlwings_version()} 800\n", "")
        monkeypatch.setattr(computer, "sys", types.SimpleNamespace(platform=system, executable=str(python)))
        monkeypatch.setattr(Path, "home", lambda: home)
        monkeypatch.setenv("APPDATA", str(home / "Roaming"))
        monkeypatch.setattr(registry, "read", lambda hive, key, name: pc.registry.get((key, name), ""))
        monkeypatch.setattr(subprocess, "run", lambda words, **options: pc.commands.append(words) or pc.trial)
        monkeypatch.setattr(command, "examine_kernels", lambda: pc.compiled.append(True) or doctor.Finding("Fast", ""))
        return pc

    return on


def to_mend():
    run = cli("doctor")
    assert run.status == 1
    return run.out[run.out.index("MEND") :]


@pytest.mark.parametrize("system", ADDINS)
def test_remove_undoes_install_and_nothing_else(stand_in, system):
    pc = stand_in(system)
    touch(pc.addin.with_name("PERSONAL.XLSB"))
    touch(pc.home / "Library/Application Scripts/com.microsoft.Excel" / f"xlwings-{xlwings_version()}.applescript")
    before = files(pc.home)
    assert "addin install" in to_mend()
    pc.compiled.clear()
    assert cli("addin", "install").status == 0
    assert pc.compiled
    assert str(pc.python) in settings_of(pc.addin.read_bytes()).values()
    assert len(files(pc.home) - before) == (2 if system == "darwin" else 1)
    assert cli("doctor").status == 0
    touch(own_folder() / "restore-1.json")
    assert cli("addin", "remove").status == 0
    assert files(pc.home) == before
    assert not own_folder().exists()
    assert "not installed" in cli("addin", "remove").out


def test_a_mac_gets_the_script_of_this_xlwings_alone(stand_in):
    folder = stand_in("darwin").home / "Library/Application Scripts/com.microsoft.Excel"
    touch(folder / "xlsolver-0.1.applescript")
    cli("addin", "install")
    [script] = folder.iterdir()
    assert script.read_bytes() == xlwings_file(f"xlwings-{xlwings_version()}.applescript").read_bytes()
    script.write_text("changed")
    assert "AppleScript" in to_mend()


def test_the_dll_is_used_where_pip_put_it(stand_in, tmp_path, monkeypatch):
    pc = stand_in("win32")
    for name in computer.dll_names():
        (tmp_path / "env" / name).unlink()
    run = cli("addin", "install")
    assert (run.status, pc.addin.exists()) == (2, False)
    assert "--force-reinstall xlwings==" in run.err
    dlls = {name: touch(tmp_path / "user" / name) for name in computer.dll_names()}
    monkeypatch.setattr(computer, "xlwings_file", dlls.get)
    assert cli("addin", "install").status == 0
    assert settings_of(pc.addin.read_bytes())["DLL_FOLDER"] == str(tmp_path / "user")
    dlls.popitem()[1].unlink()
    assert "antivirus" in to_mend()


def test_an_open_excel_is_named_as_the_cause(stand_in, monkeypatch):
    def locked(*given):
        raise PermissionError

    pc = stand_in("win32")
    touch(pc.addin, "an earlier version")
    monkeypatch.setattr(Path, "replace", locked)
    assert "Close Excel" in cli("addin", "install").err
    assert [path.read_text() for path in files(pc.addin.parent)] == ["an earlier version"]
    monkeypatch.setattr(Path, "unlink", locked)
    assert "Close Excel" in cli("addin", "remove").err


def test_elsewhere_install_says_what_works(monkeypatch):
    monkeypatch.setattr(computer, "sys", types.SimpleNamespace(platform="linux"))
    run = cli("addin", "install")
    assert run.status == 2
    assert "xlsolver solve" in run.err


FAULTS = {
    "damaged": lambda pc: pc.addin.write_text("?"),
    "another version": lambda pc: pc.addin.write_bytes(pc.addin.read_bytes() + b"\0"),
    "is gone": lambda pc: pc.python.unlink(),
    "names no Python": lambda pc: pc.addin.write_bytes(build({})),
    "Python is from the Microsoft Store": lambda pc: touch(
        pc.python.parents[1] / "pyvenv.cfg", r"home = C:\WindowsApps"
    ),
    "Excel is from the Microsoft Store": lambda pc: pc.registry.update({(EXCEL_KEY, ""): r"C:\WindowsApps\excel.exe"}),
    "Excel was not found": lambda pc: pc.registry.clear(),
    "child processes": lambda pc: pc.registry.update({(registry._RULES, registry._CHILD_PROCESS_RULE): "1"}),
    "must be signed": lambda pc: pc.registry.update(
        {(rf"{registry._OFFICE[0]}\Excel\Security", "RequireAddinSig"): "1"}
    ),
    "No module named win32com": lambda pc: vars(pc.trial).update(returncode=1, stderr="..\nNo module named win32com"),
    "another xlsolver": lambda pc: vars(pc.trial).update(stdout="0.0.1 0.1 800"),
}


@pytest.mark.parametrize("said", FAULTS)
def test_doctor_finds_each_broken_link(stand_in, said):
    pc = stand_in("win32")
    cli("addin", "install")
    FAULTS[said](pc)
    finding, cure, *_ = to_mend().splitlines()
    assert said in finding
    assert cure.startswith("      ")


def test_the_trial_solve_really_runs(stand_in, tmp_path, monkeypatch):
    pc = stand_in("darwin")
    cli("addin", "install")
    monkeypatch.undo()
    [[_, *flags, code]] = pc.commands
    touch(tmp_path / "xlwings.py", "raise SystemExit('a file beside the workbook ran')")
    code = code.replace("import appscript", f"import sys; sys.path.append({str(ROOT)!r})")
    done = subprocess.run([sys.executable, *flags, code], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.stdout == pc.trial.stdout, done.stderr


def test_doctor_compiles_the_kernels(tmp_path, monkeypatch):
    from xlsolver.engine import jit

    warmed = []
    monkeypatch.setattr(jit, "warm_up", lambda: warmed.append(True))
    monkeypatch.setattr(jit, "load", lambda name: types.SimpleNamespace(compiled=bool(warmed)))
    monkeypatch.setenv("XLSOLVER_CACHE", str(tmp_path))
    assert "XLSOLVER_CACHE" in doctor.examine_kernels().cure
    touch(tmp_path / "simplex-1.bin")
    assert doctor.examine_kernels().cure == ""


def test_excel_for_mac_knows_the_terms_that_we_use():
    assert "value2" in dict(mac_dict.properties)
    [parameters] = [dict(parameters) for name, _, parameters in mac_dict.commands if name == "run_VB_macro"]
    assert {f"arg{place}" for place in range(1, 16)} <= set(parameters)
