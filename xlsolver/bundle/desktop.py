"""What Windows shows of an installed bundle: its shortcuts, and its entry under Settings > Apps."""

import importlib
import os
from contextlib import suppress
from pathlib import Path

from xlsolver import __version__
from xlsolver.bundle.home import Home
from xlsolver.excel.doctor import registry

SOLVE, CHECK = "Solve workbook", "Check xlsolver"

_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\xlsolver"
_RUN = "-I -m xlsolver.bundle"
# Windows' numbers for the user's folders, which may have been moved to OneDrive or a server.
_DESKTOP, _START_MENU, _SEND_TO, _CREATE = 0x10, 0x02, 0x09, 0x8000
_SHORTCUTS = {
    SOLVE: ("solve", "Drop a workbook here. xlsolver writes a solved copy beside it.", (_DESKTOP, _SEND_TO)),
    CHECK: ("check", "Tries xlsolver and its add-in, and says what to mend.", (_START_MENU,)),
}


def installed_folder() -> Path | None:
    return Path(folder) if (folder := registry.read("HKEY_CURRENT_USER", _KEY, "InstallLocation")) else None


def add(home: Home, names: list[str]) -> None:
    """Makes the shortcuts with these `names`, and takes the others away. Raises OSError if Windows refuses."""
    import pywintypes

    _register(home)
    _delete_shortcuts()
    for name in names:
        job, tip, folders = _SHORTCUTS[name]
        try:
            for folder in folders:
                _make_shortcut(_shortcut(name, folder), home, job, tip)
        except pywintypes.com_error as error:
            raise OSError(f'The shortcut "{name}" was refused ({error.strerror}).') from None


def remove() -> None:
    winreg = importlib.import_module("winreg")
    _delete_shortcuts()
    with suppress(FileNotFoundError):
        winreg.DeleteKey(winreg.HKEY_CURRENT_USER, _KEY)


def _shortcut(name: str, folder: int) -> Path:
    from win32com.shell import shell

    return Path(shell.SHGetFolderPath(0, folder | _CREATE, None, 0), f"{name}.lnk")


def _delete_shortcuts() -> None:
    import pywintypes

    for name, (_, _, folders) in _SHORTCUTS.items():
        for folder in folders:
            with suppress(OSError, pywintypes.com_error):
                _shortcut(name, folder).unlink()


def _make_shortcut(path: Path, home: Home, job: str, tip: str) -> None:
    """It starts Python itself, since a batch file would take an & or a % in a dropped file's name for a command."""
    import pythoncom
    from win32com.shell import shell

    link = pythoncom.CoCreateInstance(shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink)
    link.SetPath(str(home.python))
    link.SetArguments(f"{_RUN} {job}")
    link.SetDescription(tip)
    link.QueryInterface(pythoncom.IID_IPersistFile).Save(str(path), False)


def _register(home: Home) -> None:
    winreg = importlib.import_module("winreg")
    values = {
        "DisplayName": "xlsolver",
        "DisplayVersion": __version__,
        "InstallLocation": str(home.folder),
        "UninstallString": _uninstall_command(home, ""),
        "QuietUninstallString": _uninstall_command(home, " /silent"),
    }
    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, _KEY) as key:
        for name, value in values.items():
            winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)
        for name in ("NoModify", "NoRepair"):
            winreg.SetValueEx(key, name, 0, winreg.REG_DWORD, 1)


def _uninstall_command(home: Home, flags: str) -> str:
    """A Python cannot delete itself, so cmd does that last step. The folder stays if it holds the user's files."""
    cmd = Path(os.environ.get("SYSTEMROOT", r"C:\Windows"), "System32", "cmd.exe")
    steps = f'"{home.python}" {_RUN} uninstall{flags} && rmdir /s /q "{home.program}"'
    return f'"{cmd}" /d /s /c "{steps} && (rmdir "{home.folder}" 2>nul & exit 0)"'
