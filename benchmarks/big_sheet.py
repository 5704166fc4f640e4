"""A small model beside a huge sheet that has nothing to do with it: python -m benchmarks.big_sheet [OTHER_CHECKOUT]

Each solve is a whole process. The peer is the same command in another checkout, if one is named, or else openpyxl
passing once over the file in its read-only mode. It needs a system that reports a child's resources: not Windows.
"""

import io
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.timing import duration
from xlsolver.solving.templates import insert_template
from xlsolver.workbook.page import Page
from xlsolver.xlsx.book import XlsxBook

ROOT = Path(__file__).parents[1]
ROWS, TARGET = 385_000, 3
PASS_OVER = (
    "import openpyxl, sys\nfor sheet in openpyxl.load_workbook(sys.argv[1], read_only=True): sum(1 for _ in sheet.rows)"
)


def ledger_rows(count: int) -> Iterator[str]:
    """A reference, a counterparty and eight amounts to a row."""
    rng = np.random.default_rng(1)
    for row in range(2, count + 2):
        texts = f"TX{row:08d}", f"Counterparty {rng.integers(500)}"
        cells = [f't="inlineStr"><is><t>{text}</t></is>' for text in texts]
        cells += [f"><v>{amount!r}</v>" for amount in rng.normal(0, 1e5, 8).tolist()]
        spelt = (f'<c r="{column}{row}" {cell}</c>' for column, cell in zip("ABCDEFGHIJ", cells, strict=True))
        yield f'<row r="{row}">{"".join(spelt).replace(" >", ">")}</row>'


def book_with_ledger(path: Path, template: str, rows: int) -> Path:
    book, page = XlsxBook.blank(), Page("Ledger")
    insert_template(book, template)
    page.table(["Reference", "Counterparty", *(f"Field {number}" for number in range(1, 9))], [])
    book.put_page(page)
    link = book.index.sheets[page.name]
    assert link is not None
    with zipfile.ZipFile(io.BytesIO(book.to_bytes())) as small, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as big:
        for name in small.namelist():
            head, end, tail = small.read(name).partition(b"</sheetData>")
            with big.open(name, "w") as part:
                part.write(head)
                part.writelines(row.encode() for row in ledger_rows(rows if name == link.part else 0))
                part.write(end + tail)
    return path


def cost_of(checkout: Path, *words: object) -> tuple[float, float]:
    """CPU seconds, and megabytes at the peak."""
    child = subprocess.Popen([sys.executable, *map(str, words)], cwd=checkout, stdout=subprocess.DEVNULL)
    _, status, used = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise subprocess.CalledProcessError(child.returncode, child.args)
    return used.ru_utime + used.ru_stime, used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def main(other: Path | None) -> int:
    print("| Model | File | xlsolver | Peer | Times faster | Times less memory |\n|---|---:|---:|---:|---:|---:|")
    met = True
    with tempfile.TemporaryDirectory() as folder:
        for template in ("lp", "cashflow"):
            path = book_with_ledger(Path(folder, f"{template}.xlsx"), template, ROWS)
            solve = "-m", "xlsolver", "solve", path
            ours = cost_of(ROOT, *solve)
            theirs = cost_of(other, *solve) if other else cost_of(ROOT, "-c", PASS_OVER, path)
            faster, smaller = np.divide(theirs, ours)
            met &= bool(faster >= TARGET and (other is None or smaller >= TARGET))
            costs = " | ".join(f"{duration(seconds)}, {memory:,.0f} MB" for seconds, memory in (ours, theirs))
            print(f"| {template} | {path.stat().st_size / 1e6:.0f} MB | {costs} | {faster:.1f} | {smaller:.1f} |")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) if sys.argv[1:] else None))
