"""Where Excel and Python keep things on this computer."""

import ctypes
import locale
import os
import sys
from pathlib import Path
from typing import NamedTuple, Self

from xlsolver.atomic import is_file
from xlsolver.errors import ModelError
from xlsolver.excel.advice import install_xlwings
from xlsolver.excel.build import ADDIN, DLL_FOLDER, MAC_PYTHON, WINDOWS_PYTHON, xlwings_file, xlwings_version


class Computer(NamedTuple):
    is_mac: bool
    python: Path
    startup: Path
    """Excel opens all that is in this folder, and trusts it."""
    scripts: Path
    """On a Mac, the only folder whose AppleScripts Excel may run."""

    @classmethod
    def current(cls) -> Self:
        system, home = sys.platform, Path.home()
        if system == "darwin":
            office = home / "Library" / "Group Containers" / "UBF8T346G9.Office"
            startup = office / "User Content.localized" / "Startup.localized" / "Excel"
        elif system == "win32":
            startup = Path(os.environ.get("APPDATA") or home / "AppData" / "Roaming", "Microsoft", "Excel", "XLSTART")
        else:
            raise ModelError(
                "The add-in needs Excel for Windows or for Mac. On this system, `xlsolver solve` works on workbooks "
                "without Excel, and `xlsolver addin build` makes the add-in's file."
            )
        scripts = home / "Library" / "Application Scripts" / "com.microsoft.Excel"
        # Not resolved: a virtual environment's Python is a link to one that lacks our packages.
        return cls(system == "darwin", Path(sys.executable), startup, scripts)

    @property
    def addin(self) -> Path:
        return self.startup / ADDIN

    @property
    def script(self) -> Path:
        """Our own copy of xlwings' AppleScript, so that removing it does not break xlwings' add-in."""
        return self.scripts / f"xlsolver-{xlwings_version()}.applescript"

    @property
    def python_key(self) -> str:
        return MAC_PYTHON if self.is_mac else WINDOWS_PYTHON

    def settings(self) -> dict[str, str]:
        """The DLL is loaded from where it lies, since the folder of Python itself may take an administrator."""
        if self.is_mac:
            return {MAC_PYTHON: str(self.python)}
        return {WINDOWS_PYTHON: str(as_the_dll_needs(self.python)), DLL_FOLDER: str(self._dll_folder())}

    def _dll_folder(self) -> Path:
        installed = xlwings_file(dll_names()[0])
        folders = [*([installed.parent] if installed else []), self.python.parent, self.python.parent.parent]
        if found := next((folder for folder in folders if has_dlls(folder)), None):
            return found
        raise ModelError(f"xlwings' file {dll_names()[0]} is missing. {self._reinstall_xlwings()}")

    def script_source(self) -> bytes:
        if (source := xlwings_file(f"xlwings-{xlwings_version()}.applescript")) is None:
            raise ModelError(f"xlwings' AppleScript is missing. {self._reinstall_xlwings()}")
        return source.read_bytes()

    def _reinstall_xlwings(self) -> str:
        return install_xlwings(self.python, xlwings_version())


def fits_code_page(path: Path) -> bool:
    return "?" not in str(path).encode(locale.getencoding(), "replace").decode("latin-1")


def as_the_dll_needs(python: Path) -> Path:
    """It takes only letters of the Windows code page. Most drives give each folder a second, short name in those."""
    if sys.platform == "win32" and not fits_code_page(python):
        short = ctypes.create_unicode_buffer(32768)
        if ctypes.windll.kernel32.GetShortPathNameW(str(python), short, len(short)):
            return Path(short.value)
    return python


def dll_names() -> list[str]:
    """Which of the two is loaded depends on Excel, not on Python."""
    return [f"xlwings{bits}-{xlwings_version()}.dll" for bits in (64, 32)]


def has_dlls(folder: Path) -> bool:
    return all(is_file(folder / name) for name in dll_names())
