"""Tells our report sheets from the user's, so that a second run replaces ours alone.

A hidden name on each of ours records "1/title/its own name/the model's sheet". A sheet that the user has renamed or
copied no longer matches its record, and is theirs. So is one on which they have made a table.
"""

import itertools
import re
from collections.abc import Collection
from typing import NamedTuple

from xlsolver.workbook import style
from xlsolver.workbook.page import Page
from xlsolver.workbook.protocol import Cells, Name, Workbook, find_sheet

_MARK, _VERSION = "xlsolver_report", "1"
_LONGEST_SHEET_NAME = 31


class ReportSheet(NamedTuple):
    title: str
    model_sheet: str


def report_sheets(book: Cells) -> dict[str, ReportSheet]:
    found = {}
    for name in book.names():
        if name.name == _MARK and name.scope is not None:
            match name.refers_to[1:-1].replace('""', '"').split("/"):
                case [version, title, own_name, model_sheet] if (version, own_name) == (_VERSION, name.scope):
                    found[name.scope] = ReportSheet(title, model_sheet)
    return found


def put_report(book: Workbook, model_sheet: str, page: Page) -> str:
    """Returns the name of the sheet used."""
    title, ours = page.name, _replaceable(book)
    same_title = {sheet: report.model_sheet for sheet, report in ours.items() if report.title == title}
    earlier = [sheet for sheet, owner in same_title.items() if owner == model_sheet]
    orphans = [sheet for sheet, owner in same_title.items() if owner not in book.sheet_names()]
    sheet = next(iter(earlier + orphans), None) or free_sheet_name(book, title, model_sheet)
    page.name = sheet
    try:
        book.put_page(page)
    finally:
        page.name = title
    record = "/".join((_VERSION, title, sheet, model_sheet)).replace('"', '""')
    book.define(Name(_MARK, f'"{record}"', sheet, hidden=True))
    return sheet


def mark_out_of_date(book: Workbook, model_sheet: str, current: Collection[str], reason: str) -> None:
    """Empties the model's reports that are not in `current`. Deleting them would break formulas that refer to them."""
    for sheet, report in _replaceable(book).items():
        is_orphan = report.model_sheet not in book.sheet_names()
        if sheet not in current and (report.model_sheet == model_sheet or is_orphan):
            page = Page(sheet)
            page.title(report.title)
            page.paragraph(f"This report was out of date, and has been cleared. {reason}", style.WARNING)
            book.put_page(page)


def free_sheet_name(book: Cells, wanted: str, qualifier: str = "") -> str:
    stem = re.sub(r"[\[\]:*?/\\]", " ", f"{wanted} - {qualifier}" if qualifier else wanted)
    suffixes = itertools.chain([""], (f" {number}" for number in itertools.count(2)))
    names = (_clipped(stem, _LONGEST_SHEET_NAME - len(suffix)) + suffix for suffix in suffixes)
    return next(name for name in itertools.chain([wanted], names) if find_sheet(book, name) is None)


def _clipped(text: str, length: int) -> str:
    """Excel counts UTF-16 units, and allows no apostrophe at the end."""
    return text.encode("utf-16-le", "ignore")[: 2 * length].decode("utf-16-le", "ignore").rstrip(" '")


def _replaceable(book: Cells) -> dict[str, ReportSheet]:
    ours = report_sheets(book)
    built_on = {table.area.sheet for table in book.tables()} if ours else set()
    return {sheet: report for sheet, report in ours.items() if sheet not in built_on}
