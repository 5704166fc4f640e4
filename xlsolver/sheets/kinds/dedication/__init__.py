"""Dedication: a stream of liabilities and a list of bonds."""

from xlsolver.reports.page import Page
from xlsolver.sheets.kinds.dedication.headers import PLANNER
from xlsolver.sheets.sheet_model import SheetModel, Template
from xlsolver.sheets.workbook import Cells

find = PLANNER.find


def read(book: Cells, sheet: str) -> SheetModel:
    from xlsolver.sheets.kinds.dedication.model import read_dedication_model

    return read_dedication_model(book, sheet)


def _template() -> Page:
    from xlsolver.sheets.kinds.dedication.template import dedication_page

    return dedication_page()


TEMPLATES = (Template("dedication", "The cheapest bonds that cover a stream of liabilities", _template),)
