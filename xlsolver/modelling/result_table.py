"""A table of results, from which its sheet, its JSON and its DataFrame all come."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from xlsolver.notes import Note
from xlsolver.program import Status
from xlsolver.workbook import style
from xlsolver.workbook.address import Area
from xlsolver.workbook.page import Column, Page

if TYPE_CHECKING:
    import pandas as pd

FACTOR = "0.00000"


class Field(NamedTuple):
    key: str
    """Its name in JSON and in a DataFrame. This is public, and the header is not."""
    header: str
    number_format: str | None = None


class ResultTable(NamedTuple):
    columns: Sequence[Field]
    rows: Sequence[Sequence[Any]]

    def records(self) -> list[dict[str, Any]]:
        keys = [column.key for column in self.columns]
        return [dict(zip(keys, row, strict=True)) for row in self.rows]

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(list(self.rows), columns=[column.key for column in self.columns])

    def draw(self, page: Page, heading: str, note: str = "") -> list[Area]:
        """A table with no rows is left out."""
        if not self.rows:
            return []
        page.heading(heading, note)
        return page.table([Column(header, code) for _, header, code in self.columns], self.rows)


def money(**headers: str) -> list[Field]:
    return [Field(key, header, style.MONEY) for key, header in headers.items()]


def results_page(title: str, sheet: str, status: Status, notes: Sequence[Note], name: str = "Plan") -> Page:
    """The top of a sheet of results."""
    page = Page(name)
    page.title(title)
    page.paragraph(f"For the inputs on {sheet} as they were at the last solve. Solve again after any change.")
    page.notes(notes)
    page.skip()
    page.fact("Status", str(status), style=style.PLAIN if status is Status.OPTIMAL else style.WARNING)
    return page
