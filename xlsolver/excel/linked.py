"""The values that the open workbook remembers from others. Excel shows them nowhere, but writes them to a copy."""

import tempfile
from contextlib import suppress
from pathlib import Path, PureWindowsPath

from xlsolver.errors import ModelError
from xlsolver.excel.host import Host
from xlsolver.xlsx.book import XlsxBook


def saved_copy(host: Host) -> XlsxBook | None:
    """The workbook as it is now, saved or not. None if Excel writes it in a form that we cannot read."""
    with suppress(OSError, ModelError):
        (parent := host.platform.folder_for_excel()).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=parent, ignore_cleanup_errors=True) as folder:
            copy = Path(folder, "copy" + (PureWindowsPath(host.book.name).suffix or ".xlsx"))
            host.job("save copy", "", str(copy))
            return XlsxBook.open(copy)
    return None
