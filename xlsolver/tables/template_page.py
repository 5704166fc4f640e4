"""The common look of the planners' templates."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from xlsolver.workbook import style
from xlsolver.workbook.page import Column, Page

AMOUNT = "#,##0"

_SPARE_ROWS = 2
_HOW_TO = (
    "Fill in the yellow cells, then press Solve or run `xlsolver solve` on this file. Insert rows wherever you need "
    "more. Blank rows do no harm."
)


def planner_page(name: str, title: str, settings: Mapping[str, Any], formats: Mapping[str, str] | None = None) -> Page:
    page = Page(name)
    page.title(title)
    page.paragraph(_HOW_TO)
    page.skip()
    for label, value in settings.items():
        page.fact(label, value, (formats or {}).get(label), style.INPUT)
    return page


def input_table(
    page: Page, title: str, note: str, columns: Sequence[Column | str], rows: Iterable[Sequence[Any]]
) -> None:
    """Short rows are filled with blanks, and empty ones follow."""
    page.heading(title, note)
    padded = [[*row, *[None] * (len(columns) - len(row))] for row in [*rows, *[()] * _SPARE_ROWS]]
    page.table(columns, padded, style.INPUT)
