"""One open workbook, reached through xlwings and through the jobs of vba/XlsolverJobs.bas."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from xlsolver.errors import ModelError
from xlsolver.excel.platforms import Platform
from xlsolver.workbook.address import Area, parse_a1

_END_OF_RECORD, _END_OF_FIELD = "\x1e", "\x1f"


class Refused(ModelError):
    """Excel would not do a job."""


class Host:
    def __init__(self, book: Any, platform: Platform, addin: str) -> None:
        """`book` is an xlwings Book, and `addin` the name of the add-in's file."""
        self.book, self.app, self.platform, self.addin = book, book.app, platform, addin
        self._name: str = book.name
        self._macro = "'" + addin.replace("'", "''") + "'!XlsolverJob"
        self._sheets: dict[str, Any] = {}

    def job(self, job: str, sheet: str = "", *given: str | float | None) -> list[list[str]]:
        """The fields of each record of the reply. A flag is "1" or "", both ways."""
        reply = self._run(job, sheet, *map(_as_text, given))
        length, _, text = reply.partition(":")
        if not length.isdecimal():
            where = f" on the sheet {sheet}" if sheet else ""
            raise Refused(f'Excel refused the step "{job}"{where}. {reply[1:] or "Close any dialog, and try again."}')
        # Nothing promises that a long reply arrives whole. VBA counts UTF-16 units.
        while (received := len(text.encode("utf-16-le", "surrogatepass")) // 2) < int(length):
            if not (rest := self._run("rest", "", str(received))):
                raise Refused(f'Excel broke off its reply to the step "{job}". Try again.')
            text += rest
        return [record.split(_END_OF_FIELD)[:-1] for record in text.split(_END_OF_RECORD)[:-1]]

    def holds(self, job: str, sheet: str, *given: str) -> bool:
        return self.job(job, sheet, *given) == [["1"]]

    def areas(self, job: str, sheet: str) -> list[Area]:
        return list(dict.fromkeys(area_at(sheet, address) for (address,) in self.job(job, sheet)))

    def cells(self, area: Area) -> Any:
        """An xlwings Range."""
        if area.sheet not in self._sheets:
            self._sheets[area.sheet] = self.book.sheets[area.sheet]
        return self._sheets[area.sheet].range(area.a1)

    def calculate_if_manual(self) -> None:
        if self.app.calculation == "manual":
            self.app.calculate()

    @contextmanager
    def quiet(self) -> Iterator[None]:
        """No redrawing, no calculating and none of the workbook's event macros, until the block ends in any way."""
        with ExitStack() as undo:
            undo.callback(self.calculate_if_manual)
            for setting, value in ("enable_events", False), ("screen_updating", False), ("calculation", "manual"):
                undo.callback(setattr, self.app, setting, getattr(self.app, setting))
                setattr(self.app, setting, value)
            yield

    def _run(self, job: str, sheet: str, *given: str) -> str:
        reply = self.platform.run(self.app, self._macro, [job, self._name, sheet, *given])
        return reply if isinstance(reply, str) else ""


def area_at(sheet: str, address: str) -> Area:
    if (area := parse_a1(sheet, address)) is None:
        raise ModelError(f"{address} on the sheet {sheet} is not one rectangle of cells. Select just one.")
    return area


def _as_text(value: str | float | None) -> str:
    if value is None or isinstance(value, bool):
        return "1" if value else ""
    return str(value)
