"""Install and Uninstall. Both stay within the user's own folders and registry."""

import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import platformdirs

from xlsolver import __version__
from xlsolver.atomic import exists, is_file
from xlsolver.bundle import desktop, layout
from xlsolver.bundle.home import Home, check_not_in_use
from xlsolver.bundle.trying import try_copy
from xlsolver.errors import ModelError
from xlsolver.excel import install as addin
from xlsolver.excel.build import WINDOWS_PYTHON, settings_of
from xlsolver.excel.computer import Computer
from xlsolver.excel.doctor.addin import expanded
from xlsolver.excel.doctor.finding import Finding, show

DONE, NOT_DONE, NEEDS_MENDING = 0, 1, 3

_DROP = f'drop a workbook on "{desktop.SOLVE}" on your desktop, and a solved copy appears beside it.'


def install(folder: Path | None, with_addin: bool) -> int:
    """From the bundle whose Python this is. Without a `folder`, it goes where it was, or to the usual place."""
    earlier, source = _installed(), Path(sys.executable).parent
    home = Home(folder.absolute()) if folder else earlier
    computer = Computer.current()._replace(python=home.python)
    if source.resolve().is_relative_to(home.folder.resolve() / layout.PROGRAM):
        raise ModelError(f"The bundle itself lies in {home.folder}. Move it to another folder, and try again.")
    print(f"Installing xlsolver {__version__} in {home.folder}. This takes a few minutes.\n")
    check_not_in_use(home.python, earlier.python, computer.addin)
    snags: list[Finding] = []
    with home.taken():
        print("Step 1 of 4: copying, and checking each file.", flush=True)
        home.copy_in(source, _Percentage())
        print("\nStep 2 of 4: trying the copy.", flush=True)
        try_copy(computer._replace(python=home.new / layout.PYTHON), earlier)
        print("Step 3 of 4: putting it in place.", flush=True)
        with home.switched():
            if with_addin:
                snags += _add_addin(computer)
            else:
                _remove_addin(computer, earlier)
    snags += _add_shortcuts(home, with_addin)
    if earlier.is_installed and not earlier.folder.samefile(home.folder):
        snags += _remove_earlier(earlier)
    print("Step 4 of 4: preparing the fast solver, and checking all.", flush=True)
    return _finish(_passes_doctor(home, with_addin) & show(snags), with_addin)


def uninstall() -> int:
    home, computer = _installed(), Computer.current()
    if not home.is_installed and desktop.installed_folder() is None:
        print("xlsolver was not installed.")
        return DONE
    is_own_python = is_file(home.python) and home.python.samefile(sys.executable)
    check_not_in_use(*[home.python] * (not is_own_python), *[computer.addin] * _names_python_in(computer, home))
    with home.taken():
        _remove_addin(computer, home)
        # Otherwise the command that started us deletes it.
        if not is_own_python:
            home.delete_program()
    desktop.remove()
    cache = platformdirs.user_cache_path("xlsolver", appauthor=False)
    shutil.rmtree(cache, ignore_errors=True)
    with suppress(OSError):
        cache.parent.rmdir()
    print("xlsolver has been removed. Your workbooks are as they were.")
    return DONE


def _installed() -> Home:
    return Home(desktop.installed_folder() or platformdirs.user_data_path(appauthor=False) / "Programs" / "xlsolver")


class _Percentage:
    def __init__(self) -> None:
        self._tenths = 0

    def __call__(self, share: float) -> None:
        if int(10 * share) > self._tenths:
            self._tenths = int(10 * share)
            print(f"  {10 * self._tenths}%", end="", flush=True)


def _add_addin(computer: Computer) -> list[Finding]:
    """An earlier add-in must be replaced, or it would meet the new program. A first one may be forbidden."""
    try:
        addin.install(computer)
    except ModelError:
        if exists(computer.addin):
            raise
        return [Finding("Add-in", "could not be written", f"Ask IT to let you write to {computer.startup}.")]
    return []


def _remove_addin(computer: Computer, home: Home) -> None:
    if _names_python_in(computer, home):
        addin.remove(computer)


def _names_python_in(computer: Computer, home: Home) -> bool:
    """False of an add-in that belongs to another Python, such as one that pip has installed xlsolver in."""
    try:
        python = expanded(settings_of(computer.addin.read_bytes()).get(WINDOWS_PYTHON, ""))
    except FileNotFoundError:
        return False
    except (OSError, ModelError):
        return True
    return not is_file(python) or (is_file(home.python) and python.samefile(home.python))


def _add_shortcuts(home: Home, with_addin: bool) -> list[Finding]:
    try:
        desktop.add(home, [desktop.SOLVE, desktop.CHECK] if with_addin else [desktop.SOLVE])
    except OSError as error:
        return [Finding("Shortcuts", f"could not be made. {error}", "Ask IT to let xlsolver write to your desktop.")]
    return []


def _remove_earlier(earlier: Home) -> list[Finding]:
    try:
        with earlier.taken():
            earlier.delete_program()
    except (OSError, ModelError):
        return [Finding("The earlier xlsolver", "could not be deleted", f"Delete {earlier.program} yourself.")]
    return []


def _passes_doctor(home: Home, with_addin: bool) -> bool:
    words = ["-m", "xlsolver", "doctor"] if with_addin else ["-c", "import xlsolver; xlsolver.warm_up()"]
    try:
        return subprocess.run([home.python, "-I", *words], stdin=subprocess.DEVNULL).returncode == 0
    except OSError as error:
        return show([Finding("Python", f"cannot be started ({error.strerror})", f"Ask IT to let {home.python} run.")])


def _finish(is_well: bool, with_addin: bool) -> int:
    if not is_well:
        print("\nxlsolver is installed, but each line marked MEND needs seeing to. Show them to IT if need be.")
        print(f"Meanwhile, {_DROP}")
    elif with_addin:
        print("\nxlsolver is installed. Start Excel, open any workbook, and click Self-test on the xlsolver tab.")
        print(f"Or {_DROP}")
    else:
        print(f"\nxlsolver is installed. Now {_DROP}")
    return DONE if is_well else NEEDS_MENDING
