"""The one summary of a batch, as a workbook or as CSV."""

import csv
import io
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from xlsolver.atomic import write_atomically
from xlsolver.batch.job import ModelRow
from xlsolver.workbook import style
from xlsolver.workbook.page import Page
from xlsolver.xlsx.book import XlsxBook

_HEADERS = ("File", "Sheet", "Status", "Objective", "Engine", "Solved copy", "Message")


class Row(NamedTuple):
    file: str
    line: ModelRow
    output: str

    def cells(self) -> tuple[str | float | None, ...]:
        line = self.line
        return self.file, line.sheet, str(line.status), line.objective, line.engine, self.output, line.message


def tally(rows: Sequence[Row]) -> str:
    counts = Counter(str(row.line.status) for row in rows)
    return ", ".join(f"{count:,} {status}" for status, count in counts.most_common())


def write_summary(path: Path, rows: Sequence[Row]) -> None:
    write_atomically(path, _as_csv(rows) if path.suffix == ".csv" else _as_workbook(rows))


def _as_workbook(rows: Sequence[Row]) -> bytes:
    page = Page("Summary")
    page.title("Batch summary")
    page.paragraph(f"One row for each model: {tally(rows)}.")
    page.skip()
    page.table(_HEADERS, (row.cells() for row in rows), style.BODY._replace(wrap=True))
    page.widths |= {1: 36, 2: 18, 6: 40, 7: 70}
    book = XlsxBook.blank()
    book.put_page(page)
    return book.to_bytes()


def _as_csv(rows: Sequence[Row]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([_HEADERS, *(map(_inert, row.cells()) for row in rows)])
    # Excel needs the byte-order mark to read UTF-8.
    return text.getvalue().encode("utf-8-sig", "backslashreplace")


def _inert(value: str | float | None) -> str | float | None:
    """Excel would run a name such as =cmd.xlsx as a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
