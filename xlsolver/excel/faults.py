"""Words any exception for a user."""

import contextlib
import sys
import traceback
from pathlib import Path

import platformdirs

from xlsolver.errors import ModelError
from xlsolver.excel.advice import install_addin


def own_folder() -> Path:
    """For the little that the add-in keeps between clicks."""
    return platformdirs.user_cache_path("xlsolver", appauthor=False) / "excel"


def other_version() -> ModelError:
    """For a button or a formula that this Python does not know."""
    return ModelError(f"The add-in is from another version of xlsolver. {install_addin(Path(sys.executable))}")


def explain_fault(error: Exception) -> str:
    """The traceback of an unforeseen fault goes to a file, for whoever is asked to help."""
    if isinstance(error, ModelError):
        return str(error)
    log = own_folder() / "last-fault.txt"
    with contextlib.suppress(OSError):
        log.parent.mkdir(parents=True, exist_ok=True)
        log.write_text("".join(traceback.format_exception(error)), encoding="utf-8", errors="replace")
    return (
        "xlsolver could not finish. If a cell is being edited or a dialog is open, close it and try again. "
        f"Otherwise show {log} to whoever supports you."
    )
