"""Checks the add-in's file, and all that it names."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from xlsolver.atomic import is_file
from xlsolver.errors import ModelError
from xlsolver.excel.advice import install_addin, install_elsewhere
from xlsolver.excel.build import DLL_FOLDER, build, settings_of
from xlsolver.excel.computer import Computer, fits_code_page, has_dlls
from xlsolver.excel.doctor.finding import Finding
from xlsolver.excel.doctor.links import examine_com, examine_solve


def examine_addin(computer: Computer) -> Iterator[Finding]:
    install = install_addin(computer.python)
    try:
        data = computer.addin.read_bytes()
        settings = settings_of(data)
    except FileNotFoundError:
        yield Finding("Add-in", f"is not at {computer.addin}", install)
        return
    except (OSError, ModelError):
        yield Finding("Add-in", f"at {computer.addin} is damaged or cannot be read", install)
        return
    # A signature is a part of its own, and an IT department's to renew.
    is_current = data == build(settings) or b"vbaProjectSignature" in data
    detail = f"at {computer.addin} " + ("is in place" if is_current else "is from another version")
    yield Finding("Add-in", detail, "" if is_current else install)
    if computer.python_key not in settings:
        yield Finding("Add-in", "names no Python", install)
        return
    if computer.is_mac:
        yield _script(computer)
    python = expanded(settings[computer.python_key])
    yield (found := _python(computer, python))
    if not found.cure:
        yield (found := examine_solve(computer, python))
    if not found.cure and not computer.is_mac:
        yield from _com(computer, python, settings.get(DLL_FOLDER))


def expanded(recorded: str) -> Path:
    """As the add-in reads a path that starts with a variable."""
    return Path(re.sub("^%(.+?)%", lambda found: os.environ.get(found[1], ""), recorded))


def _script(computer: Computer) -> Finding:
    if is_file(computer.script) and computer.script.read_bytes() == computer.script_source():
        return Finding("AppleScript", f"is at {computer.script}")
    return Finding("AppleScript", f"at {computer.script} is missing or changed", install_addin(computer.python))


def _python(computer: Computer, python: Path) -> Finding:
    if not is_file(python):
        return Finding("Python", f"that the add-in starts is gone: {python}", install_addin(computer.python))
    elsewhere = install_elsewhere(python)
    if computer.is_mac and "|" in str(python):
        return Finding("Python", f"is at {python}, and the AppleScript cannot pass on a |", elsewhere)
    if not computer.is_mac and not fits_code_page(python):
        return Finding("Python", f"is at {python}, which has letters that the DLL cannot pass on", elsewhere)
    if not computer.is_mac and "windowsapps" in _origin(python).lower():
        cure = "Install Python from its own site, then xlsolver, and run: xlsolver addin install"
        return Finding("Python", "is from the Microsoft Store, which hides the files that it writes from Excel", cure)
    return Finding("Python", f"is at {python}")


def _origin(python: Path) -> str:
    """Its path, and for a virtual environment the settings that name the Python behind it."""
    settings = python.parent.parent / "pyvenv.cfg"
    return f"{python} {settings.read_text(encoding='utf-8', errors='replace') if is_file(settings) else ''}"


def _com(computer: Computer, python: Path, recorded: str | None) -> Iterator[Finding]:
    folders = [*([Path(recorded)] if recorded else []), python.parent, python.parent.parent]
    return examine_com(computer, python, next(filter(has_dlls, folders), folders[0]))
