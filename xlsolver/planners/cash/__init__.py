"""The cash planner: a forecast and a list of instruments."""

from xlsolver.modelling.sheet_model import SheetModel, Template
from xlsolver.planners.cash.headers import PLANNER
from xlsolver.workbook.page import Page
from xlsolver.workbook.protocol import Cells


def find(book: Cells) -> list[str]:
    if not (headers := PLANNER.headers(book)):
        return []
    from xlsolver.planners.cash.extent import planned_sheets

    return planned_sheets(book, headers)


def instruments_alone(book: Cells) -> list[str]:
    """The sheets with an Instruments table. Their forecast may be anywhere in the workbook, in any layout."""
    return [
        sheet for sheet, found in PLANNER.headers(book).items() if any(each.spec is PLANNER.means for each in found)
    ]


def read(book: Cells, sheet: str) -> SheetModel:
    from xlsolver.planners.cash.sheet_model import read_cash_model

    return read_cash_model(book, sheet)


def _monthly() -> Page:
    from xlsolver.planners.cash.templates.monthly_and_daily import monthly_page

    return monthly_page()


def _daily() -> Page:
    from xlsolver.planners.cash.templates.monthly_and_daily import daily_page

    return daily_page()


def _thirteen_weeks() -> Page:
    from xlsolver.planners.cash.templates.thirteen_weeks import thirteen_week_page

    return thirteen_week_page()


def _group() -> Page:
    from xlsolver.planners.cash.group.template import group_template

    return group_template()


def _uncertain() -> Page:
    from xlsolver.planners.cash.uncertain.template import uncertain_template

    return uncertain_template()


TEMPLATES = (
    Template("cashflow", "A cash plan by month", _monthly),
    Template("cashflow-13-week", "A 13-week cash plan, with debt that carries on", _thirteen_weeks),
    Template("cashflow-daily", "A cash plan by business day", _daily),
    Template("cashflow-group", "A cash plan for several entities and currencies", _group),
    Template("cashflow-uncertain", "A cash plan for a forecast that may be wrong", _uncertain),
)
