"""A forecast as it was read."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from xlsolver.notes import Note
from xlsolver.planners.cash.forecasts.scale import Stated
from xlsolver.workbook.address import Area, Cell


class FlowItem(NamedTuple):
    """One amount of one line. Money that comes in is positive."""

    period: int
    """Its place among the forecast's periods."""
    amount: float
    cell: Cell
    category: str = ""
    entity: str = ""
    currency: str = ""
    is_overdue: bool = False


class Pointers(NamedTuple):
    """The cells of one table. Each field is a name, after lp_forecast_."""

    periods: tuple[Area, ...] = ()
    flows: tuple[Area, ...] = ()
    receipts: tuple[Area, ...] = ()
    payments: tuple[Area, ...] = ()
    opening: tuple[Area, ...] = ()
    closing: tuple[Area, ...] = ()


@dataclass
class Workings:
    """What the planner needs beyond the public figures."""

    items: list[FlowItem]
    period_cells: list[Cell]
    pointers: list[Pointers]
    areas: list[Area]
    """The whole tables, with their labels."""
    account: list[tuple[str, str]]
    """What was read, and from where."""
    per_year: float | None = None
    is_proven: bool = False
    """The file's own balances are reproduced."""
    holds_open_items: bool = False
    stated: Stated = field(default_factory=Stated)
    empty_lines: frozenset[str] = frozenset()
    """The labels of lines with no amounts just now, in lower case."""
    minimums: dict[int, float] = field(default_factory=dict)
    """The least balance to keep, by period, where the file has a line for it."""


@dataclass
class CashForecast:
    """A cash forecast, which `plan_cash` takes in place of a DataFrame.

    `periods` has each period's label or date, and `flows` its net flow in the file's own units. Totals are left out.
    The first `actuals` of them are marked as actuals. `opening_cash` is the balance before the first period, or None.
    `scale` is 1, 1000 or 1000000, as the file states. `notes` has all that was passed over, assumed or doubted.
    """

    periods: list[str | date]
    flows: list[float]
    actuals: int
    opening_cash: float | None
    scale: int
    notes: list[Note]
    _workings: Workings = field(repr=False, compare=False)


def workings(forecast: CashForecast) -> Workings:
    return forecast._workings
