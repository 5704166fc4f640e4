"""A line for each finished file, kept in the output folder, so that a rerun does only the rest."""

import contextlib
import hashlib
import json
import threading
from pathlib import Path
from typing import NamedTuple

from xlsolver import __version__
from xlsolver.atomic import exists, is_file
from xlsolver.batch.job import Job, ModelRow
from xlsolver.program import Status

JOURNAL = ".xlsolver-batch.jsonl"


class Finished(NamedTuple):
    source: str
    fingerprint: str
    output: str | None
    """The solved copy, relative to the output folder."""
    lines: list[ModelRow]


def fingerprint(job: Job) -> str:
    return hashlib.sha256(repr((__version__, job.options)).encode() + job.data).hexdigest()


class Journal:
    def __init__(self, folder: Path) -> None:
        self._folder, self._path = folder, folder / JOURNAL
        self._lock = threading.Lock()
        self.entries: dict[str, Finished] = {}
        for text in self._path.read_bytes().splitlines() if exists(self._path) else ():
            # An interruption can cut a line short. That file is then solved again.
            with contextlib.suppress(ValueError, TypeError, KeyError):
                fields = json.loads(text)
                self.entries[fields["source"]] = Finished(
                    **fields | {"lines": [ModelRow(*line) for line in fields["lines"]]}
                )

    def still_good(self, source: Path, job: Job) -> Finished | None:
        """What ended in an error or at a limit gets another try."""
        entry = self.entries.get(str(source))
        if entry is None or entry.fingerprint != fingerprint(job) or entry.output is None:
            return None
        settled = all(line.status not in (Status.ERROR, Status.STOPPED) for line in entry.lines)
        return entry if settled and is_file(self._folder / entry.output) else None

    def add(self, entry: Finished) -> None:
        with self._lock, self._path.open("a", encoding="utf-8") as file:
            file.write("\n" + json.dumps(entry._asdict()))
