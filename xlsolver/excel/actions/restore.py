"""Restore: puts back what the last solve overwrote.

On a Mac each click is a process of its own, so the record is a file in the user's cache folder. A hidden name in the
workbook points to it, and so stays right after Save As, or after closing without saving.
"""

import json
import re
import secrets
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from xlsolver.atomic import write_atomically
from xlsolver.errors import ModelError
from xlsolver.excel.blocks import Entries, is_same
from xlsolver.excel.draft import Draft, DraftedChange
from xlsolver.excel.faults import own_folder
from xlsolver.excel.session import Session
from xlsolver.notes import note
from xlsolver.workbook.address import Area
from xlsolver.workbook.page import Calculated
from xlsolver.workbook.protocol import Name, find_area
from xlsolver.workbook.report_sheets import mark_out_of_date
from xlsolver.workbook.values import CellError, CellValue

MOST_RECORDS = 20

_RECORD = "xlsolver_restore"
# Excel moves this name with the cells, which shows whether rows or columns have been inserted since.
_CELLS = "xlsolver_restore_cells"
_NOTHING = (
    "There is nothing to restore. Restore puts back the cells that a solve overwrote, once, on the computer where you "
    "solved. A solve that writes only sheets of its own, as for a cash plan, overwrites none."
)


def remember(book: Draft, model_sheet: str) -> None:
    """Records the draft's changes to cells."""
    if not book.changes:
        return
    token = secrets.token_hex(8)
    book.define(Name(_RECORD, f'"{token}"', hidden=True))
    for sheet, around in _surroundings(book.changes).items():
        book.define(Name(_CELLS, around.absolute, sheet, hidden=True))
    changes = [[area, _to_json(before), _to_json(after)] for area, before, after in book.changes]
    try:
        _path(token).parent.mkdir(parents=True, exist_ok=True)
        older = sorted(own_folder().glob("restore-*.json"), key=lambda path: path.stat().st_mtime_ns, reverse=True)
        for path in older[MOST_RECORDS - 1 :]:
            path.unlink()
        write_atomically(_path(token), json.dumps({"sheet": model_sheet, "changes": changes}).encode())
    except (OSError, ModelError):
        note(f"Restore cannot undo this solve: {own_folder()} cannot be written.")


def restore(session: Session) -> str:
    book = session.book
    model_sheet, changes = _recall(book)
    marks = {name.scope: find_area(book, name.refers_to) for name in book.names() if name.name == _CELLS}
    for sheet, around in _surroundings(changes).items():
        if marks.get(sheet) != around:
            raise ModelError(
                f"The cells {around} have been moved, or their sheet renamed, since the last solve. "
                "Nothing was restored. Put them back as they were, or type the earlier values."
            )
    if edited := next(
        (change.area for change in changes if not _all_same(change.after, book.entries(change.area))), None
    ):
        session.dialogs.confirm(f"{edited} has been edited since the last solve. Overwrite that too?")
    for area, before, _ in reversed(changes):
        book.write(area, before)
    mark_out_of_date(book, model_sheet, (), "The values from before the solve have been restored.")
    book.define(Name(_RECORD, '""', hidden=True))
    session.commit()
    count = sum(change.area.size for change in changes)
    return f"Restored what the last solve of {model_sheet} overwrote: {count:,} {'cell' if count == 1 else 'cells'}."


def _recall(book: Draft) -> tuple[str, list[DraftedChange]]:
    token = next((name.refers_to.strip('"') for name in book.names() if name.name == _RECORD and not name.scope), "")
    if not re.fullmatch("[0-9a-f]{16}", token):
        raise ModelError(_NOTHING)
    try:
        record = json.loads(_path(token).read_bytes())
    except (OSError, ValueError):
        raise ModelError(_NOTHING) from None
    changes = [
        DraftedChange(Area(*area), _from_json(before), _from_json(after)) for area, before, after in record["changes"]
    ]
    return record["sheet"], changes


def _path(token: str) -> Path:
    return own_folder() / f"restore-{token}.json"


def _surroundings(changes: Sequence[DraftedChange]) -> dict[str, Area]:
    """On each sheet, the least rectangle that holds the changes."""
    found: dict[str, Area] = {}
    for area, _, _ in changes:
        other = found.get(area.sheet, area)
        top, left = min(area.top, other.top), min(area.left, other.left)
        found[area.sheet] = Area(area.sheet, top, left, max(area.bottom, other.bottom), max(area.right, other.right))
    return found


def _all_same(written: Entries, found: Entries) -> bool:
    pairs = (pair for rows in zip(written, found, strict=True) for pair in zip(*rows, strict=True))
    return all(
        not isinstance(then, Calculated) and not isinstance(now, Calculated) and is_same(then, now)
        for then, now in pairs
    )


def _to_json(entries: Entries) -> list[list[object]]:
    def plain(entry: CellValue | Calculated) -> object:
        if isinstance(entry, Calculated):
            return {"formula": entry.formula}
        return {"error": entry.code} if isinstance(entry, CellError) else entry

    return [list(map(plain, row)) for row in entries]


def _from_json(rows: list[list[Any]]) -> Entries:
    def entry(plain: CellValue | dict[str, str]) -> CellValue | Calculated:
        if isinstance(plain, dict):
            return Calculated(plain["formula"], "") if "formula" in plain else CellError(plain["error"])
        return plain

    return [list(map(entry, row)) for row in rows]
