"""One click: the workbook, the dialogs, and the steps that most actions share."""

import logging
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress

from xlsolver.excel.dialogs import Cancelled, Dialogs
from xlsolver.excel.draft import Draft
from xlsolver.excel.faults import explain_fault
from xlsolver.excel.host import Host
from xlsolver.excel.stopping import QUESTION, stoppable
from xlsolver.notes import Noting
from xlsolver.solving.finding import choose_sheets
from xlsolver.workbook.report_sheets import report_sheets


class Session:
    def __init__(self, host: Host) -> None:
        self.host, self.book, self.dialogs = host, Draft(host), Dialogs(host)

    def model_sheet(self) -> str:
        """The model in view, or the one whose report is. Failing that, the only one, or the user's choice."""
        self.host.calculate_if_manual()
        sheets, active = list(choose_sheets(self.book, None)), self.book.state.active_sheet
        report = report_sheets(self.book).get(active)
        if (in_view := report.model_sheet if report else active) in sheets:
            return in_view
        return sheets[self.dialogs.choose("Which sheet's model?", sheets) if len(sheets) > 1 else 0]

    def stoppable(self) -> AbstractContextManager[None]:
        """For long work that writes nothing. The user can stop it, which raises KeyboardInterrupt in the block."""
        return stoppable(self.host.platform.question_box(QUESTION))

    def commit(self, show: str | None = None) -> None:
        """Makes the changes drafted so far. The user is left on the sheet `show`, or where they were."""
        active = self.book.state.active_sheet
        self.book.check()
        self.book.commit()
        self.host.job("show", show or active)


class _Notices(logging.Handler):
    """Progress goes to the status bar, and warnings wait for the closing dialog."""

    def __init__(self, host: Host) -> None:
        super().__init__()
        self._host = host
        self.warnings: dict[str, None] = {}

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            self.warnings[record.getMessage()] = None
        self.show(f"xlsolver: {record.getMessage()}"[:255])

    def show(self, text: str | bool) -> None:
        """False gives the status bar back to Excel. A busy Excel may refuse, which must not end the work."""
        with suppress(Exception):
            self._host.app.status_bar = text


def run_action(host: Host, action: Callable[[Session], str]) -> None:
    """Ends in at most one dialog, and never in a traceback."""
    log, notices, is_fault = logging.getLogger("xlsolver"), _Notices(host), False
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(notices)
    notices.show("xlsolver is working…")
    try:
        with host.platform.sole_click(), Noting():
            text = action(Session(host))
    except Cancelled:
        return
    except KeyboardInterrupt:
        text = "Stopped at your request. Nothing was changed."
    except Exception as error:
        text, is_fault = explain_fault(error), True
    finally:
        log.removeHandler(notices)
        log.setLevel(level)
        notices.show(False)
    if text or notices.warnings:
        Dialogs(host).tell(text, list(notices.warnings), is_fault)
