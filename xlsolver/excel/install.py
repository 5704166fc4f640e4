"""Puts the add-in where Excel loads it, and takes it away. Both stay within the user's own folders."""

import shutil
from pathlib import Path

from xlsolver.atomic import write_atomically
from xlsolver.errors import ModelError
from xlsolver.excel.build import build
from xlsolver.excel.computer import Computer
from xlsolver.excel.faults import own_folder


def install(computer: Computer) -> list[Path]:
    """Returns the files written. The add-in comes last, so that Excel never finds it without its script."""
    files = {computer.script: computer.script_source()} if computer.is_mac else {}
    files[computer.addin] = build(computer.settings())
    for path, data in files.items():
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            # An open Excel locks the add-in, which matters only if it has changed.
            if not path.is_file() or path.read_bytes() != data:
                write_atomically(path, data)
        except (OSError, ModelError):
            raise _in_use(computer, path, "written") from None
    _delete(computer, [script for script in _scripts(computer) if script not in files])
    return list(files)


def remove(computer: Computer) -> list[Path]:
    """Returns the files deleted."""
    files = [path for path in (computer.addin, *_scripts(computer)) if path.is_file()]
    _delete(computer, files)
    shutil.rmtree(own_folder(), ignore_errors=True)
    return files


def _scripts(computer: Computer) -> list[Path]:
    return sorted(computer.scripts.glob("xlsolver-*.applescript")) if computer.is_mac else []


def _delete(computer: Computer, files: list[Path]) -> None:
    for path in files:
        try:
            path.unlink()
        except OSError:
            raise _in_use(computer, path, "deleted") from None


def _in_use(computer: Computer, path: Path, done: str) -> ModelError:
    allow = " If macOS asks whether Terminal may use data of other apps, allow it." if computer.is_mac else ""
    return ModelError(f"{path} cannot be {done}. Close Excel, and try again.{allow}")
