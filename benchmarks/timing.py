"""Timing and tables, shared by the benchmarks."""

import time
from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")

# Windows counts CPU time in ticks of 16 ms, so quick work is timed in batches.
_BATCH_SECONDS = 0.1


def best_time(work: Callable[[], T], budget: float = 1.0) -> tuple[float, T]:
    """The least CPU seconds that a call of `work` takes, repeated for about `budget` seconds, and what it returns."""
    best, spent = float("inf"), 0.0
    while True:
        began, calls, seconds = time.process_time(), 0, 0.0
        while seconds < _BATCH_SECONDS:
            result = work()
            calls += 1
            seconds = time.process_time() - began
        best = min(best, seconds / calls)
        spent += seconds
        if spent >= budget:
            return best, result


def print_heading(peer: str = "HiGHS") -> None:
    print(f"| Work | xlsolver | {peer} | Times faster | Target | |\n|---|---:|---:|---:|---:|---|", flush=True)


def print_row(work: str, ours: float, theirs: float, target: float | None = None) -> bool:
    """Prints two times in seconds and their ratio. False if the ratio misses its target."""
    met = target is None or theirs / ours >= target
    verdict = ("", "") if target is None else (f"{target:g}", "met" if met else "MISSED")
    print(
        f"| {work} | {duration(ours)} | {duration(theirs)} | {theirs / ours:.2f} | {' | '.join(verdict)} |", flush=True
    )
    return met


def duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"
