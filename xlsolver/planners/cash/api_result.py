"""What `plan_cash` returns."""

import math
from typing import Any

import pandas as pd

from xlsolver.errors import ModelError, one_of
from xlsolver.modelling.result_table import ResultTable
from xlsolver.notes import Note
from xlsolver.planners.cash.group import sentences as group_sentences
from xlsolver.planners.cash.group.results import GroupTables
from xlsolver.planners.cash.reading.forecast import Forecast
from xlsolver.planners.cash.report import sentences
from xlsolver.planners.cash.report.tables import CashTables
from xlsolver.planners.cash.uncertain.results import UncertainTables
from xlsolver.program import Status
from xlsolver.tables.blocks import Faults
from xlsolver.tables.entries import Entries
from xlsolver.tables.frames import cell_value
from xlsolver.tables.specs import Entry, Inputs


class CashPlan:
    """`objective` is the closing cash or, where the plan carries, the closing net position.

    With no plan both are NaN, the tables are empty, and `message` says why. If the forecast cannot be funded,
    `shortfall` says by how much, and `actions` has the plan that falls least short.

    A group's figures are in its reporting currency. With scenarios they are the expected ones, and the deals are those
    before the review, which all scenarios share.
    """

    def __init__(self, tables: CashTables | GroupTables, notes: list[Note]) -> None:
        self.notes = notes
        self._tables, solution = tables, tables.plan.solution
        self.status: Status = solution.status
        self.objective: float = solution.objective
        if isinstance(tables, GroupTables):
            closing, told = (
                tables.closing_cash,
                [*group_sentences.trouble(tables), *group_sentences.on_the_search(tables)],
            )
        else:
            closing = float(tables.plan.ledger.closing[-1]) if tables.plan.ledger else math.nan
            told = sentences.trouble(tables) or sentences.on_the_search(tables)
        self.closing_cash: float = closing
        self.message: str = " ".join(told)
        self.shortfall: dict[str, Any] | None = tables.shortfall()

    def __repr__(self) -> str:
        return f"CashPlan(status='{self.status}', closing_cash={self.closing_cash})"

    @property
    def summary(self) -> dict[str, Any]:
        """The figures at the top of the Plan sheet."""
        return self._tables.summary()

    @property
    def actions(self) -> pd.DataFrame:
        """Only what someone must do."""
        return self.table("actions")

    @property
    def deals(self) -> pd.DataFrame:
        return self.table("deals")

    @property
    def balances(self) -> pd.DataFrame:
        return self.table("balances")

    @property
    def cash_values(self) -> pd.DataFrame:
        return self.table("cash_values")

    @property
    def limits(self) -> pd.DataFrame:
        return self.table("limits")

    @property
    def unused(self) -> pd.DataFrame:
        return self.table("unused")

    @property
    def transfers(self) -> pd.DataFrame:
        """Between entities."""
        return self.table("transfers")

    @property
    def conversions(self) -> pd.DataFrame:
        return self.table("conversions")

    @property
    def scenarios(self) -> pd.DataFrame:
        """How the plan fares in each."""
        return self.table("scenarios")

    def table(self, name: str, scenario: str | None = None) -> pd.DataFrame:
        """Any table of the JSON record, by its key. One that this kind of plan lacks is empty.

        With `scenario`, the table of deals or balances is that scenario's, from the first period to the last.
        """
        tables = self._tables
        if name not in UncertainTables.names:
            raise ModelError(f'There is no table "{name}". Choose {one_of(UncertainTables.names)}.')
        if scenario is not None:
            if not isinstance(tables, UncertainTables):
                raise ModelError(f'scenario is "{scenario}", but the plan has one forecast. Leave it out.')
            return tables.of_scenario(name, scenario).frame()
        if isinstance(tables, GroupTables):
            return tables.table(name).frame() if name in tables.names else pd.DataFrame()
        found: ResultTable = getattr(tables, name, ResultTable([], []))
        return found.frame()

    def deferral(self, due: Any, paid: Any) -> float:
        """The most interest, for the whole delay, at which it pays to put a small payment off. NaN with no plan."""
        if isinstance(self._tables, GroupTables):
            raise ModelError("A deferral is priced for one account and one forecast. Move the payment, and plan again.")
        plan, entries = self._tables.plan, Entries(Inputs("this call"), Faults())
        forecast = Forecast(plan.problem.timeline, [], [])
        earlier, later = (
            forecast.period(Entry(cell_value(when), name), entries) for name, when in (("due", due), ("paid", paid))
        )
        entries.faults.raise_any()
        if earlier is None or later is None or not 0 <= earlier < later < len(plan.problem.flows):
            raise ModelError(f"due is {due} and paid is {paid}. Give two periods of the plan, the earlier first.")
        return math.nan if plan.advice is None else plan.advice.deferral(earlier, later)
