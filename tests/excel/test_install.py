"""Install, remove and doctor, against stand-in Windows and Mac folders."""

import types
from pathlib import Path

import pytest
from xlwings import mac_dict

import xlsolver
from tests.support.books import cli
from xlsolver.excel import advice, computer
from xlsolver.excel.build import build, settings_of, xlwings_file, xlwings_version
from xlsolver.excel.doctor import checkup, links, registry
from xlsolver.excel.doctor.finding import Finding
from xlsolver.excel.doctor.trials import Trial
from xlsolver.excel.faults import own_folder

EXCEL_KEY = r"SOFTWARE\Microsoft\Windows\CurrentVersion\App Paths\excel.exe"
DLL = "MZ" + " " * 10**6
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
            touch(tmp_path / "env" / name, DLL)
        touch(home / "Applications" / "Microsoft Excel.app")
        pc = types.SimpleNamespace(home=home, python=python, addin=home / ADDINS[system], compiled=[])
        pc.registry = {(EXCEL_KEY, ""): r"C:\Office\excel.exe"}
        pc.solve = Trial([[xlsolver.__version__, xlwings_version(), "800"]], "")
        pc.com = Trial([["loaded"], ["started"], ["800"]], "")
        monkeypatch.setattr(computer, "xlwings_file", lambda name: None if ".dll" in name else xlwings_file(name))
        monkeypatch.setattr(computer, "sys", types.SimpleNamespace(platform=system, executable=str(python)))
        monkeypatch.setattr(Path, "home", lambda: home)
        monkeypatch.setenv("APPDATA", str(home / "Roaming"))
        monkeypatch.setattr(registry, "read", lambda hive, key, name: pc.registry.get((key, name), ""))
        monkeypatch.setattr(links, "run_trial", lambda python, code, *given: pc.com if "caller" in code else pc.solve)
        monkeypatch.setattr(checkup, "examine_libraries", lambda python: [])
        monkeypatch.setattr(checkup, "examine_kernels", lambda: pc.compiled.append(True) or Finding("Fast", ""))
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
    # Windows may be given the path's short form.
    assert any(map(pc.python.samefile, settings_of(pc.addin.read_bytes()).values()))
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
    assert '--force-reinstall "xlwings==' in run.err
    dlls = {name: touch(tmp_path / "user" / name, DLL) for name in computer.dll_names()}
    monkeypatch.setattr(computer, "xlwings_file", dlls.get)
    assert cli("addin", "install").status == 0
    assert settings_of(pc.addin.read_bytes())["DLL_FOLDER"] == str(tmp_path / "user")
    dlls.popitem()[1].unlink()
    assert "antivirus" in to_mend()


def test_a_python_for_arm_is_not_told_to_fetch_a_dll_that_does_not_exist(stand_in, tmp_path, monkeypatch):
    stand_in("win32")
    (tmp_path / "env" / computer.dll_names()[0]).unlink()
    monkeypatch.setattr(advice, "sysconfig", types.SimpleNamespace(get_platform=lambda: "win-arm64"))
    assert "Python for x64" in cli("addin", "install").err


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
    "child processes": lambda pc: pc.registry.update({(registry._RULES, registry.CHILD_PROCESS_RULE): "1"}),
    "Win32 API calls": lambda pc: pc.registry.update(
        {(registry._MANAGED_RULES, "ASRRules"): f"{registry.CHILD_PROCESS_RULE}=2|{registry.WIN32_CALL_RULE.lower()}=1"}
    ),
    "missing or damaged": lambda pc: touch(pc.python.parents[1] / computer.dll_names()[1]),
    "cannot be loaded: blocked": lambda pc: vars(pc).update(com=Trial([], "blocked")),
    "COM server does not start": lambda pc: vars(pc).update(com=Trial([["loaded"]], "Python exited")),
    "Formula fails through COM: 799": lambda pc: vars(pc).update(com=Trial([["loaded"], ["started"], ["799"]], "")),
    "must be signed": lambda pc: pc.registry.update(
        {(rf"{registry._OFFICE[0]}\Excel\Security", "RequireAddinSig"): "1"}
    ),
    "No module named win32com": lambda pc: vars(pc).update(solve=Trial([], "No module named win32com")),
    "another xlsolver": lambda pc: vars(pc).update(solve=Trial([["0.0.1", "0.1", "800"]], "")),
}


@pytest.mark.parametrize("said", FAULTS)
def test_doctor_finds_each_broken_link(stand_in, said):
    pc = stand_in("win32")
    cli("addin", "install")
    FAULTS[said](pc)
    finding, cure, *_ = to_mend().splitlines()
    assert said in finding
    assert cure.startswith("      ")


def test_a_policy_outranks_the_computers_own_defender_rule(stand_in):
    pc, rule = stand_in("win32"), registry.WIN32_CALL_RULE
    pc.registry[registry._OWN_RULES, rule] = "1"
    assert registry.defender_enforces(rule)
    pc.registry[registry._RULES, rule] = "2"
    assert not registry.defender_enforces(rule)


def test_a_bundle_is_mended_with_install_and_not_in_a_terminal(stand_in):
    pc = stand_in("win32")
    touch(pc.python.with_name("files.sha256"))
    assert "double-click Install" in to_mend()


def test_excel_for_mac_knows_the_terms_that_we_use():
    assert "value2" in dict(mac_dict.properties)
    [parameters] = [dict(parameters) for name, _, parameters in mac_dict.commands if name == "run_VB_macro"]
    assert {f"arg{place}" for place in range(1, 16)} <= set(parameters)
