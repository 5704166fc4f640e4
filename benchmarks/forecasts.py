"""Reading 50,000 lines of a forecast against 5,000: python -m benchmarks.forecasts"""

import random
import sys
import tempfile
from datetime import date, timedelta
from functools import partial
from pathlib import Path

from benchmarks.timing import best_time, duration
from xlsolver.headless.forecasts import open_forecast
from xlsolver.planners import read_forecast

FEW, MANY, MOST_TIMES = 5_000, 50_000, 12


def write_items(path: Path, count: int) -> Path:
    """A year of unsigned items, each with its direction and the running balance."""
    rng, balance, lines = random.Random(count), 1e6, ["Reference,Due date,Counterparty,Type,Amount,Balance"]
    for item in range(count):
        amount, day = round(rng.uniform(-9000, 9000), 2), date(2027, 1, 1) + timedelta(365 * item // count)
        balance += amount
        way = "Receipt" if amount > 0 else "Payment"
        lines.append(f"INV-{rng.randrange(10**7)},{day},Party {item % 900},{way},{abs(amount)},{balance:.2f}")
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


def as_workbook(path: Path) -> Path:
    open_forecast(path, None, None).save(out := path.with_suffix(".xlsx"))
    return out


if __name__ == "__main__":
    print(f"| File | {FEW:,} lines | {MANY:,} lines | Times | Target |\n|---|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as scratch:
        texts, ratios = [write_items(Path(scratch, f"{count}.csv"), count) for count in (FEW, MANY)], []
        for kind, paths in (("CSV", texts), ("workbook", list(map(as_workbook, texts)))):
            few, many = (best_time(partial(read_forecast, path))[0] for path in paths)
            ratios.append(many / few)
            print(f"| {kind} | {duration(few)} | {duration(many)} | {many / few:.1f} | {MOST_TIMES} at most |")
    sys.exit(max(ratios) > MOST_TIMES)
