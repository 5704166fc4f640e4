"""All that differs between Excel for Windows (COM) and for Mac (appscript). The rest is xlwings' API, or our VBA."""

import atexit
import sys
from contextlib import AbstractContextManager, nullcontext
from typing import Any, Protocol

from xlsolver.errors import ModelError
from xlsolver.excel.faults import own_folder


class Platform(Protocol):
    has_formulas: bool

    def calling_book(self, name: str) -> Any:
        """The xlwings Book in which a button was pressed."""

    def sole_click(self) -> AbstractContextManager[object]:
        """Raises ModelError while an earlier click is still at work."""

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

    def run(self, app: Any, macro: str, arguments: list[str]) -> Any:
        return app.macro(macro)(*arguments)

    def plain_values(self, cells: Any) -> Any:
        return cells.api.Value2


class Mac:
    has_formulas = False

    def calling_book(self, name: str) -> Any:
        import xlwings

        # On exit xlwings would run any macro called CleanUp, a workbook's own included.
        atexit.unregister(xlwings._xlmac.cleanup)
        return xlwings.apps.active.books[name]

    def sole_click(self) -> AbstractContextManager[object]:
        import filelock

        try:
            return filelock.FileLock(own_folder() / "click.lock").acquire(blocking=False)
        except filelock.Timeout:
            raise ModelError("xlsolver is still working on your last click. Wait for it to finish.") from None

    def run(self, app: Any, macro: str, arguments: list[str]) -> Any:
        """App.macro would time out while the user thinks about a dialog."""
        numbered = {f"arg{place}": argument for place, argument in enumerate(arguments, 1)}
        return app.api.run_VB_macro(macro, timeout=-1, **numbered)

    def plain_values(self, cells: Any) -> Any:
        """An empty cell comes as ""."""
        return _without_empty_text(cells.api.value2.get(timeout=-1))


def _without_empty_text(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_empty_text(part) for part in value]
    return None if value == "" else value


def current() -> Platform:
    return Mac() if sys.platform == "darwin" else Windows()
