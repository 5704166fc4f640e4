"""Runs a batch: reads each file, has it solved, and stores what comes back."""

import contextlib
import os
import queue
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from xlsolver.atomic import exists, read_whole, write_atomically
from xlsolver.batch.cluster import Cluster
from xlsolver.batch.job import Job, Product, failure
from xlsolver.batch.journal import Finished, Journal, fingerprint
from xlsolver.batch.listing import choose_outputs, list_files, short_names
from xlsolver.batch.pool import WORKER, Pool
from xlsolver.batch.summary import Row
from xlsolver.errors import ModelError
from xlsolver.modelling.sheet_model import Options
from xlsolver.xlsx.limits import MOST_UNZIPPED_BYTES

# From this many files on, a worker loses more by interpreting tiny models than by loading the compiled code.
_MANY_FILES = 30
_POLL_SECONDS = 0.2


class Settings(NamedTuple):
    folder: Path
    options: Options
    file_timeout: float
    jobs: int | None = None
    scheduler: str | None = None


def run_batch(paths: Sequence[Path], settings: Settings) -> list[Row]:
    names = short_names(list_files(paths, settings.folder), paths)
    with _threads(settings, len(names)) as (threads, solve):
        try:
            settings.folder.mkdir(parents=True, exist_ok=True)
            journal = Journal(settings.folder)
        except OSError as error:
            raise ModelError(
                f"{settings.folder} cannot be used ({error.strerror}). Name another folder after -o."
            ) from None
        outputs = choose_outputs(
            names, {source: entry.output for source, entry in journal.entries.items() if entry.output}
        )
        futures = {file: threads.submit(_finish, file, outputs[file], settings, journal, solve) for file in names}
        _wait_with_progress(list(futures.values()))
    finished = {file: future.result() for file, future in futures.items()}
    return [
        Row(names[file].as_posix(), line, entry.output or "")
        for file, entry in finished.items()
        for line in entry.lines
    ]


def _wait_with_progress(futures: Sequence[Future[Finished]]) -> None:
    # Imported while the workers are starting. The summary needs openpyxl, and no core would share that work at the end.
    import openpyxl  # noqa: F401
    from rich import progress
    from rich.console import Console

    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn()
    # The bar needs the control characters that a command's usual streams spell out.
    console = Console(file=sys.__stderr__, stderr=True)
    with progress.Progress("Solving", *columns, console=console, refresh_per_second=2) as bar:
        task = bar.add_task("", total=len(futures))
        for future in _as_completed(futures):
            future.result()
            bar.advance(task)


def _as_completed(futures: Sequence[Future[Finished]]) -> Iterator[Future[Finished]]:
    """On Windows, Ctrl-C cannot break into a wait, so each is short."""
    done: queue.SimpleQueue[Future[Finished]] = queue.SimpleQueue()
    for future in futures:
        future.add_done_callback(done.put)
    left = len(futures)
    while left:
        with contextlib.suppress(queue.Empty):
            yield done.get(timeout=_POLL_SECONDS)
            left -= 1


@contextlib.contextmanager
def _threads(settings: Settings, files: int) -> Iterator[tuple[ThreadPoolExecutor, Callable[[Job], Product]]]:
    """The threads only wait: each keeps one worker busy."""
    workers = settings.jobs or _cores()
    command = (*WORKER, "--many") if files >= _MANY_FILES * workers else WORKER
    runner = Pool(command) if settings.scheduler is None else Cluster(settings.scheduler)
    # Twice a cluster's threads, so that the next file is on its way while one is being solved.
    threads = ThreadPoolExecutor(settings.jobs or (2 * runner.threads if isinstance(runner, Cluster) else workers))
    try:
        yield threads, runner.solve
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        runner.close()
        threads.shutdown()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _finish(file: Path, output: str, settings: Settings, journal: Journal, solve: Callable[[Job], Product]) -> Finished:
    target = settings.folder / output
    try:
        job = Job(file.name, read_whole(file, MOST_UNZIPPED_BYTES), settings.options, settings.file_timeout)
        if earlier := journal.still_good(file, job):
            return earlier
        lines, solved_copy = solve(job)
        if solved_copy is not None:
            target.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(target, solved_copy)
            journal.add(entry := Finished(str(file), fingerprint(job), output, lines))
            return entry
    except (ModelError, OSError) as error:
        lines = failure(str(error)).lines
    if exists(target):
        lines = [line._replace(message=f"{line.message} {output} is from an earlier run.") for line in lines]
    return Finished(str(file), "", None, lines)
