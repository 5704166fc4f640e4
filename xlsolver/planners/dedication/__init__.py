"""Dedication: a stream of liabilities and a list of bonds."""

from xlsolver.modelling.sheet_model import SheetModel, Template
from xlsolver.planners.dedication.finding import PLANNER
from xlsolver.workbook.page import Page
from xlsolver.workbook.protocol import Cells

find = PLANNER.find


def read(book: Cells, sheet: str) -> SheetModel:
    from xlsolver.planners.dedication.sheet_model import read_dedication_model

    return read_dedication_model(book, sheet)


def _template() -> Page:
    from xlsolver.planners.dedication.template import dedication_page

    return dedication_page()


TEMPLATES = (Template("dedication", "The cheapest bonds that cover a stream of liabilities", _template),)
