"""A table of results, from which its sheet, its JSON and its DataFrame all come."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from xlsolver.program import Status
from xlsolver.workbook import style
from xlsolver.workbook.address import Area
from xlsolver.workbook.page import Column, Page

FACTOR = "0.00000"


class NamedTable(NamedTuple):
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]

    @property
    def keys(self) -> list[str]:
        return [json_key(column.header) for column in self.columns]

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.keys, row, strict=True)) for row in self.rows]

    def draw(self, page: Page, heading: str, note: str = "") -> list[Area]:
        """A table with no rows is left out."""
        if not self.rows:
            return []
        page.heading(heading, note)
        return page.table(self.columns, self.rows)


def json_key(header: str) -> str:
    return "_".join(header.lower().split())


def money_columns(*headers: str) -> list[Column]:
    return [Column(header, style.MONEY) for header in headers]


def results_page(title: str, sheet: str, status: Status, name: str = "Plan") -> Page:
    """The top of a sheet of results."""
    page = Page(name)
    page.title(title)
    page.paragraph(f"For the inputs on {sheet} as they were at the last solve. Solve again after any change.")
    page.skip()
    page.fact("Status", str(status), style=style.PLAIN if status is Status.OPTIMAL else style.WARNING)
    return page
