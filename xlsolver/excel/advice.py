"""How to mend an installation. One made by pip is mended in a terminal, and one from a bundle with its Install."""

import sysconfig
from pathlib import Path

from xlsolver.atomic import is_file

BUNDLE_MARK = "files.sha256"
"""Lies beside the Python of a bundle."""

_INSTALL_BUNDLE = "Close Excel, and double-click Install again, in the folder that xlsolver came in."


def is_bundled(python: Path) -> bool:
    return is_file(python.with_name(BUNDLE_MARK))


def run_doctor(python: Path) -> str:
    return 'Open "Check xlsolver" in the Start menu.' if is_bundled(python) else 'Run "xlsolver doctor" in a terminal.'


def install_addin(python: Path) -> str:
    return _INSTALL_BUNDLE if is_bundled(python) else "Close Excel, and run: xlsolver addin install"


def install_packages(python: Path, *requirements: str, again: bool = True) -> str:
    if is_bundled(python):
        return _INSTALL_BUNDLE
    quoted = " ".join(f'"{requirement}"' for requirement in requirements)
    return f'Close Excel, and run: "{python}" -m pip install {"--force-reinstall " * again}{quoted}'


def install_xlwings(python: Path, version: str) -> str:
    if sysconfig.get_platform() == "win-arm64":
        return "xlwings has no DLL for a Python for ARM. Use the Python for x64, which this computer runs too."
    return install_packages(python, f"xlwings=={version}")


def install_elsewhere(python: Path) -> str:
    if is_bundled(python):
        return r"In the folder that xlsolver came in, have IT run: Install.cmd /to C:\xlsolver"
    return "Install xlsolver in a folder with a plain name, and run: xlsolver addin install"
