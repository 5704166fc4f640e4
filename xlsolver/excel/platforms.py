"""All that differs between Excel for Windows (COM) and for Mac (appscript). The rest is xlwings' API, or our VBA."""

import atexit
import functools
import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, Protocol

from xlsolver.errors import ModelError
from xlsolver.excel.faults import own_folder

# Yes and No, with No chosen, on top of Excel.
_WINDOWS_BOX = """import ctypes, sys
print("Yes" * (ctypes.windll.user32.MessageBoxW(None, sys.argv[1], "xlsolver", 0x40124) == 6))"""
_MAC_BOX = """on run given
display dialog (item 1 of given) with title "xlsolver" buttons {"Yes", "No"} default button "No"
end run"""


class Platform(Protocol):
    has_formulas: bool

    def calling_book(self, name: str) -> Any:
        """The xlwings Book in which a button was pressed."""

    def sole_click(self) -> AbstractContextManager[object]:
        """Raises ModelError while an earlier click is still at work."""

    def folder_for_excel(self) -> Path:
        """One that Excel may write to without asking."""

    def question_box(self, question: str) -> list[str]:
        """A command that asks without Excel's help, and prints Yes if that is the answer."""

    def run(self, app: Any, macro: str, arguments: list[str]) -> Any: ...

    def plain_values(self, cells: Any) -> Any:
        """Value2, which neither rounds currency nor turns a number into a date."""


class Windows:
    has_formulas = True

    def calling_book(self, name: str) -> Any:
        import xlwings

        book = xlwings.Book.caller()
        # Excel cannot quit while a resident Python holds on to one of its objects.
        xlwings._xlwindows.BOOK_CALLER = None
        return book

    def sole_click(self) -> AbstractContextManager[object]:
        """Excel waits for each click to end."""
        return nullcontext()

    def folder_for_excel(self) -> Path:
        return own_folder()

    def question_box(self, question: str) -> list[str]:
        return [sys.executable, "-I", "-c", _WINDOWS_BOX, question]

    def run(self, app: Any, macro: str, arguments: list[str]) -> Any:
        return app.macro(macro)(*arguments)

    def plain_values(self, cells: Any) -> Any:
        return cells.api.Value2


class Mac:
    has_formulas = False

    def calling_book(self, name: str) -> Any:
        import xlwings

        _wait_without_limit()
        # On exit xlwings would run any macro called CleanUp, a workbook's own included.
        atexit.unregister(xlwings._xlmac.cleanup)
        return xlwings.apps.active.books[name]

    def sole_click(self) -> AbstractContextManager[object]:
        import filelock

        try:
            return filelock.FileLock(own_folder() / "click.lock").acquire(blocking=False)
        except filelock.Timeout:
            raise ModelError("xlsolver is still working on your last click. Wait for it to finish.") from None

    def folder_for_excel(self) -> Path:
        return Path.home() / "Library" / "Containers" / "com.microsoft.Excel" / "Data"

    def question_box(self, question: str) -> list[str]:
        return ["/usr/bin/osascript", "-e", _MAC_BOX, question]

    def run(self, app: Any, macro: str, arguments: list[str]) -> Any:
        numbered = {f"arg{place}": argument for place, argument in enumerate(arguments, 1)}
        return app.api.run_VB_macro(macro, **numbered)

    def plain_values(self, cells: Any) -> Any:
        """An empty cell comes as ""."""
        return _without_empty_text(cells.api.value2.get())


def _wait_without_limit() -> None:
    """appscript gives up on a dialog or a recalculation after 60 seconds, and xlwings has no way to say otherwise."""
    from appscript.reference import Command

    Command.__call__ = functools.partialmethod(Command.__call__, timeout=-1)


def _without_empty_text(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_empty_text(part) for part in value]
    return None if value == "" else value


def current() -> Platform:
    return Mac() if sys.platform == "darwin" else Windows()
