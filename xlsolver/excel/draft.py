"""Holds back every change to the open workbook until all can be made. Excel cannot undo what Python writes."""

import copy
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from xlsolver.errors import ModelError
from xlsolver.excel.blocks import Entries
from xlsolver.excel.book import LiveBook
from xlsolver.excel.host import Host
from xlsolver.tables.blocks import Faults
from xlsolver.workbook.address import Area, Cell, quote_sheet
from xlsolver.workbook.page import Calculated, Page
from xlsolver.workbook.protocol import Name

_UNPROTECT = "Choose Review > Unprotect Sheet there, and try again."


class DraftedChange(NamedTuple):
    area: Area
    before: Entries
    after: Entries


class Draft(LiveBook):
    """Until `commit`, it lists the sheets and names that are to come, and reads the cells as they were."""

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.changes: list[DraftedChange] = []
        self._pages: list[Page] = []
        self._defined: dict[tuple[str, str | None], Name] = {}

    def sheet_names(self) -> Sequence[str]:
        return list(dict.fromkeys([*super().sheet_names(), *(page.name for page in self._pages)]))

    def names(self) -> Sequence[Name]:
        return [*(name for name in super().names() if _key(name) not in self._defined), *self._defined.values()]

    def write(self, area: Area, values: Entries) -> None:
        self.changes.append(DraftedChange(area, self.entries(area), values))

    def entries(self, area: Area) -> Entries:
        """Each cell's formula, or else its value."""
        formulas = self.formulas(area.sheet)
        return [
            [
                Calculated(formula.text, "") if (formula := formulas.get(area.cell(down, across))) else value
                for across, value in enumerate(row)
            ]
            for down, row in enumerate(self.values(area))
        ]

    def put_page(self, page: Page) -> None:
        self._pages.append(copy.copy(page))

    def define(self, name: Name) -> None:
        self._defined[_key(name)] = name

    def overwritten_formulas(self) -> list[Cell]:
        return [cell for area, _, _ in self.changes for cell in area.cells() if cell in self.formulas(area.sheet)]

    def check(self) -> None:
        """Raises, with all that stands in the way of `commit`."""
        faults = Faults()
        for area, _, _ in self.changes:
            if self.sheets[area.sheet].protected and self.host.holds("locked", area.sheet, area.a1):
                faults.add(f"The sheet {quote_sheet(area.sheet)} is protected, and {area.a1} is locked. {_UNPROTECT}")
        for cell in self.overwritten_formulas():
            if array := self.formulas(cell.sheet)[cell].array:
                faults.add(f"{array} holds an array formula, so the plan cannot go there. Clear it.")
        for page in self._pages:
            if page.name in self.sheets and self.sheets[page.name].protected:
                faults.add(f"The sheet {quote_sheet(page.name)} is protected, and cannot be replaced. {_UNPROTECT}")
            elif page.name not in self.sheets and self.state.sheets_locked:
                faults.add(
                    f"The workbook is protected, so the sheet {quote_sheet(page.name)} cannot be added. "
                    "Choose Review > Protect Workbook to lift that, and try again."
                )
        faults.raise_any()

    def commit(self) -> None:
        """The cells change all together or not at all."""
        self._check_unmoved()
        changes, pages, names = self.changes, self._pages, list(self._defined.values())
        self.changes, self._pages, self._defined = [], [], {}
        live = LiveBook(self.host)
        self.forget()
        with self.host.quiet():
            _make(live, changes)
            for page in pages:
                live.put_page(page)
                # A report's mark goes on at once, so that a later failure leaves no sheet that we cannot replace.
                for name in (name for name in names if name.scope == page.name):
                    live.define(name)
            for name in (name for name in names if name.scope not in {page.name for page in pages}):
                live.define(name)

    def _check_unmoved(self) -> None:
        """On a Mac the user can go on working during a solve."""
        now = LiveBook(self.host)
        if (now.names(), now.sheets) != (super().names(), self.sheets):
            raise ModelError("The workbook changed while xlsolver was working, so nothing was written. Click again.")


def _make(live: LiveBook, changes: Sequence[DraftedChange]) -> None:
    for done, change in enumerate(changes):
        try:
            live.write(change.area, change.after)
        except Exception:
            for area, before, _ in reversed(changes[: done + 1]):
                with suppress(Exception):
                    live.write(area, before)
            raise


def _key(name: Name) -> tuple[str, str | None]:
    return name.name.casefold(), name.scope
