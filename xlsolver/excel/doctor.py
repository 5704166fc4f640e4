"""Checks each link of the chain from Excel to a solve."""

import locale
import os
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from xlsolver.atomic import exists, is_file
from xlsolver.errors import ModelError
from xlsolver.excel import registry
from xlsolver.excel.build import DLL_FOLDER, build, settings_of, xlwings_version
from xlsolver.excel.computer import Computer, dll_names, has_dlls

MAC_APPLICATIONS = Path("/Applications")

_INSTALL = "Close Excel, and run: xlsolver addin install"
_SECONDS_TO_ANSWER = 120
_TRIAL = """
import xlsolver, xlwings, xlsolver.excel.entry as entry
cells = [("", "", value, "") for value in ((13.0, 23.0), ((5.0, 15.0), (4.0, 4.0)), (480.0, 160.0), "<=", "max")]
print(xlsolver.__version__, xlwings.__version__, round(entry.cell("LPVALUE", cells)[0][2]))
"""


class Finding(NamedTuple):
    subject: str
    detail: str
    cure: str = ""
    """Empty if all is well."""


def examine_kernels() -> Finding:
    """Compiles them if need be, which is the cure for the usual fault."""
    from xlsolver.engine import jit

    jit.warm_up()
    if not jit.load("simplex").compiled:
        return Finding("Fast solver", "is not compiled, so large models are very slow", "Run: pip install numba")
    folder = jit.cache_folder()
    if not jit.is_cached("simplex"):
        cure = "Set the environment variable XLSOLVER_CACHE to a folder that you can write to."
        return Finding("Fast solver", f"cannot be kept in {folder}, so each start compiles it again", cure)
    return Finding("Fast solver", f"is compiled, in {folder}")


def examine(computer: Computer, version: str) -> Iterator[Finding]:
    """`version` is the one of xlsolver that Excel should reach."""
    yield _mac_excel() if computer.is_mac else _windows_excel()
    if not computer.is_mac:
        yield from _windows_rules()
    try:
        data = computer.addin.read_bytes()
        settings = settings_of(data)
    except FileNotFoundError:
        yield Finding("Add-in", f"is not at {computer.addin}", _INSTALL)
        return
    except (OSError, ModelError):
        yield Finding("Add-in", f"at {computer.addin} is damaged or cannot be read", _INSTALL)
        return
    # A signature is a part of its own, and an IT department's to renew.
    is_current = data == build(settings) or b"vbaProjectSignature" in data
    detail = f"at {computer.addin} " + ("is in place" if is_current else "is from another version")
    yield Finding("Add-in", detail, "" if is_current else _INSTALL)
    if computer.python_key not in settings:
        yield Finding("Add-in", "names no Python", _INSTALL)
        return
    python = Path(re.sub("^%(.+?)%", lambda found: os.environ.get(found[1], ""), settings[computer.python_key]))
    yield _script(computer) if computer.is_mac else _dll(computer, python, settings.get(DLL_FOLDER))
    yield (found := _python(computer, python))
    if not found.cure:
        yield _trial(computer._replace(python=python), version)


def _mac_excel() -> Finding:
    places = (folder / "Microsoft Excel.app" for folder in (MAC_APPLICATIONS, Path.home() / "Applications"))
    if found := next((place for place in places if exists(place)), None):
        return Finding("Excel", f"is at {found}")
    return Finding("Excel", f"is not in {MAC_APPLICATIONS}", "Install Excel 2016 or later.")


def _windows_excel() -> Finding:
    cure = "Install the desktop Office, 2016 or later, from your Microsoft account and not from the Store."
    if not (path := registry.excel_path()):
        return Finding("Excel", "was not found", cure)
    if "windowsapps" in path.lower():
        return Finding("Excel", "is from the Microsoft Store, and cannot reach Python", cure)
    return Finding("Excel", f"is at {path}")


def _windows_rules() -> Iterator[Finding]:
    if blocks := registry.macro_blocks():
        cure = "Change that in File > Options > Trust Center, or ask IT to sign the add-in."
        yield Finding("Macro settings", f"may keep the add-in from loading: {', '.join(blocks)}", cure)
    else:
        yield Finding("Macro settings", "hold no block that we know of")
    if registry.blocks_child_processes():
        cure = (
            "Unless IT has done so, ask them to exempt this Python. Until then, `xlsolver solve` works without Excel."
        )
        yield Finding("Defender", 'has the rule "Block all Office applications from creating child processes"', cure)
    else:
        yield Finding("Defender", "shows no rule against Excel starting Python")


def _script(computer: Computer) -> Finding:
    if is_file(computer.script) and computer.script.read_bytes() == computer.script_source():
        return Finding("AppleScript", f"is at {computer.script}")
    return Finding("AppleScript", f"at {computer.script} is missing or changed", _INSTALL)


def _dll(computer: Computer, python: Path, recorded: str | None) -> Finding:
    folders = [*([Path(recorded)] if recorded else []), python.parent, python.parent.parent]
    if found := next(filter(has_dlls, folders), None):
        return Finding("xlwings DLL", f"is in {found}")
    cure = f"See whether antivirus has taken it. {computer.reinstall('xlwings')}\n{_INSTALL}"
    return Finding("xlwings DLL", f"{' or '.join(dll_names())} is not in {folders[0]}", cure)


def _python(computer: Computer, python: Path) -> Finding:
    if not is_file(python):
        return Finding("Python", f"that the add-in starts is gone: {python}", _INSTALL)
    elsewhere = "Install xlsolver in a folder with a plain name, and run: xlsolver addin install"
    if computer.is_mac and "|" in str(python):
        return Finding("Python", f"is at {python}, and the AppleScript cannot pass on a |", elsewhere)
    if not computer.is_mac and "?" in str(python).encode(locale.getencoding(), "replace").decode("latin-1"):
        return Finding("Python", f"is at {python}, which has letters that the DLL cannot pass on", elsewhere)
    if not computer.is_mac and "windowsapps" in _origin(python).lower():
        cure = "Install Python from its own site, then xlsolver, and run: xlsolver addin install"
        return Finding("Python", "is from the Microsoft Store, which hides the files that it writes from Excel", cure)
    return Finding("Python", f"is at {python}")


def _origin(python: Path) -> str:
    """Its path, and for a virtual environment the settings that name the Python behind it."""
    settings = python.parent.parent / "pyvenv.cfg"
    return f"{python} {settings.read_text(encoding='utf-8', errors='replace') if is_file(settings) else ''}"


def _trial(computer: Computer, version: str) -> Finding:
    """Starts Python as Excel does."""
    link = "appscript" if computer.is_mac else "win32com.client"
    command = [str(computer.python), "-E", "-P", "-c", f"import {link}{_TRIAL}"]
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=_SECONDS_TO_ANSWER)
    except (OSError, subprocess.TimeoutExpired):
        return Finding("Trial solve", "could not start Python", f"Ask IT to let {computer.python} run.")
    if done.returncode:
        reason = (done.stderr.strip().splitlines() or [f"exit status {done.returncode}"])[-1]
        cure = computer.reinstall("xlwings") if link.partition(".")[0] in reason else "Install xlsolver there again."
        return Finding("Trial solve", f"failed in {computer.python}: {reason}", cure)
    if done.stdout.split()[-3:] != [version, xlwings_version(), "800"]:
        return Finding("Trial solve", f"found another xlsolver or xlwings in {computer.python}", _INSTALL)
    return Finding("Trial solve", "gives the right answer")
