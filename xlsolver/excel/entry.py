"""The two functions that the add-in's VBA calls."""

from functools import partial
from typing import Any

import xlwings

from xlsolver.excel import formulas, platforms


def press(button: str, book: str, addin: str) -> None:
    """Each argument is text as the VBA function Encoded gives it."""
    from xlsolver.excel.buttons import act
    from xlsolver.excel.host import Host
    from xlsolver.excel.session import run_action

    button, book, addin = (bytes.fromhex(text).decode("utf-16-be", "replace") for text in (button, book, addin))
    platform = platforms.current()
    run_action(Host(platform.calling_book(book), platform, addin), partial(act, button))


def _cell(name: Any, arguments: Any) -> Any:
    # xlwings hands VBA a table of one row as a flat array.
    return [formulas.reply(name, arguments)]


# Raw both ways: xlwings' own conversion would turn an error cell into a blank.
cell = xlwings.ret("raw")(xlwings.arg("name", "raw")(xlwings.arg("arguments", "raw")(_cell)))
