"""The cash plan as a cell formula."""

from xlsolver.cell_functions.spec import TIME_LIMIT, Argument, CellFunction, NoAnswer
from xlsolver.tables.blocks import Block
from xlsolver.workbook.values import Grid


def _cash_plan(forecast: Block, instruments: Block, settings: Block | None) -> Grid:
    from xlsolver.planners.cash.lpcashplan import plan_of_ranges

    grid, fault = plan_of_ranges(forecast, instruments, settings, TIME_LIMIT)
    if grid is None or fault is not None:
        raise NoAnswer(fault or "", grid)
    return grid


FUNCTIONS = (
    CellFunction(
        "LPCASHPLAN",
        "The cash plan's summary, and then the deals to do.",
        (
            Argument("forecast", "The cash forecast with its headers. Periods may run down or across."),
            Argument(
                "instruments",
                "The Instruments table with its headers, and any tables under it, such as Deals already done.",
            ),
            Argument("settings", "Two columns: names such as Opening cash and At the end, and their values.", True),
        ),
        _cash_plan,
    ),
)
