"""Replacing an installed program, on any system."""

import pytest

from xlsolver.bundle import home as home_module
from xlsolver.bundle import layout, trying
from xlsolver.bundle.home import Home
from xlsolver.errors import ModelError
from xlsolver.excel.computer import Computer
from xlsolver.excel.doctor.finding import Finding


def program(folder, version):
    for name in (layout.PYTHON, f"Lib/only in {version} é.py"):
        layout.put(folder / name, version.encode())
    layout.write_hashes(folder)
    return folder


def install(home, source, then=lambda: None):
    with home.taken():
        home.copy_in(source, lambda share: None)
        with home.switched():
            then()


def contents(folder):
    return {name: path.read_bytes() for name, path in layout.files_in(folder)}


@pytest.fixture
def home(tmp_path):
    install(installed := Home(tmp_path / "home"), program(tmp_path / "1", "1"))
    return installed


@pytest.fixture
def upgrade(tmp_path):
    return program(tmp_path / "2", "2")


def assert_holds_only(home, source):
    assert list(home.folder.iterdir()) == [home.program]
    assert contents(home.program) == contents(source)


def test_an_upgrade_replaces_all(home, upgrade):
    install(home, upgrade)
    assert_holds_only(home, upgrade)


@pytest.mark.parametrize("damage", [lambda path: path.unlink(), lambda path: path.write_text("3")])
def test_a_damaged_bundle_changes_nothing(home, upgrade, tmp_path, damage):
    damage(upgrade / layout.PYTHON)
    with pytest.raises(ModelError, match="missing or damaged"):
        install(home, upgrade)
    assert_holds_only(home, tmp_path / "1")


@pytest.mark.parametrize("fault", [ModelError, KeyboardInterrupt])
def test_a_failure_after_the_switch_brings_the_old_one_back(home, upgrade, tmp_path, fault):
    def fail():
        raise fault

    with pytest.raises(fault):
        install(home, upgrade, fail)
    assert_holds_only(home, tmp_path / "1")


def test_a_program_in_use_stays(home, upgrade, tmp_path, monkeypatch):
    def refuse(*given):
        raise PermissionError

    monkeypatch.setattr(type(home.folder), "rename", refuse)
    monkeypatch.setattr(home_module, "_SECONDS_BETWEEN_TRIES", 0)
    with pytest.raises(ModelError, match="Close Excel"):
        install(home, upgrade)
    assert_holds_only(home, tmp_path / "1")


def test_the_next_run_mends_a_power_cut_in_the_switch(home, upgrade, tmp_path):
    home.copy_in(upgrade, lambda share: None)
    home.program.rename(home.program.with_suffix(".old"))
    with home.taken():
        pass
    assert_holds_only(home, tmp_path / "1")


def test_one_install_at_a_time(home, upgrade):
    with home.taken(), pytest.raises(ModelError, match="already running"):
        install(Home(home.folder), upgrade)


def test_other_peoples_files_are_never_deleted(home, upgrade, tmp_path):
    layout.put(theirs := tmp_path / "tools" / layout.PROGRAM / "plan.xlsx", b"")
    with pytest.raises(ModelError, match="is not xlsolver's"):
        install(Home(tmp_path / "tools"), upgrade)
    (beside := home.folder / "plan.xlsx").touch()
    with home.taken():
        home.delete_program()
    assert theirs.exists()
    assert list(home.folder.iterdir()) == [beside]


@pytest.mark.parametrize(
    ("failing", "earlier_says", "is_fit"),
    [
        ("numpy", None, False),
        ("numba", None, True),
        ("numba", b"ok    Libraries that load: numba, numpy", False),
        ("COM server", b"ok    COM server starts", False),
        ("COM server", b"MEND  COM server does not start", True),
    ],
)
def test_a_copy_may_be_no_worse_than_what_it_replaces(home, tmp_path, monkeypatch, failing, earlier_says, is_fit):
    monkeypatch.setattr(trying, "examine_libraries", lambda python: [Finding(failing, "fails", "Mend it.")])
    monkeypatch.setattr(trying, "examine_solve", lambda *given: Finding("Trial solve", "works"))
    monkeypatch.setattr(trying, "examine_com", lambda *given: [])
    done = trying.subprocess.CompletedProcess([], 0, earlier_says)
    monkeypatch.setattr(trying.subprocess, "run", lambda *given, **named: done)
    new = Computer(False, home.new / layout.PYTHON, tmp_path, tmp_path)
    try:
        trying.try_copy(new, home if earlier_says else Home(tmp_path / "none"))
    except ModelError as error:
        assert (is_fit, f"{failing} fails" in str(error)) == (False, True)
    else:
        assert is_fit
