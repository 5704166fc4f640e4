"""The folder that a bundle is installed in. The program in it is replaced whole, or not at all.

A new program is copied beside the old one, tried there, and then takes its name. So the path never changes, and what
IT has allowed or signed stays valid.
"""

import os
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from xlsolver.atomic import exists, is_file
from xlsolver.bundle import layout
from xlsolver.errors import ModelError

IN_USE = "xlsolver is in use. Close Excel and any window of xlsolver, and try again."

# A virus scanner holds new files open for a moment.
_TRIES, _SECONDS_BETWEEN_TRIES = 20, 0.5


class Home:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.program, self.new, self._old = (folder / f"{layout.PROGRAM}{end}" for end in ("", ".new", ".old"))
        self.python = self.program / layout.PYTHON

    @property
    def is_installed(self) -> bool:
        return is_file(self.program / layout.HASHES)

    @contextmanager
    def taken(self) -> Iterator[None]:
        """Keeps a second Install out, and clears up after this one and after any that was cut short."""
        import filelock

        for folder in (self.program, self.new, self._old):
            if exists(folder) and not _is_ours(folder):
                raise ModelError(f"{folder} is not xlsolver's. Move it away, or name another folder after /to.")
        self.folder.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(self.folder / "install.lock")
        try:
            lock.acquire(blocking=False)
        except filelock.Timeout:
            raise ModelError("Install or Uninstall is already running. Wait for it to finish.") from None
        try:
            self._clear_up()
            yield
        finally:
            with suppress(OSError):
                self._clear_up()
            lock.release()
            for remove in (Path(lock.lock_file).unlink, self.folder.rmdir):
                with suppress(OSError):
                    remove()

    def copy_in(self, source: Path, on_progress: Callable[[float], None]) -> None:
        """Makes `new`, and checks each file against its hash on the way."""
        hashes = layout.read_hashes(source)
        layout.put(self.new / layout.HASHES, (source / layout.HASHES).read_bytes())
        for done, (name, hashed) in enumerate(hashes.items(), 1):
            if not is_file(source / name) or layout.digest(data := (source / name).read_bytes()) != hashed:
                raise ModelError(
                    f"{source / name} is missing or damaged. Unpack the zip again, into a folder with a short name. "
                    "If that does not help, ask IT whether antivirus has taken the file."
                )
            layout.put(self.new / name, data)
            on_progress(done / len(hashes))

    @contextmanager
    def switched(self) -> Iterator[None]:
        """The new program takes the old one's place, and gives it back if the block fails."""
        with ExitStack() as undo:
            if exists(self.program):
                _rename(self.program, self._old)
                undo.callback(_rename, self._old, self.program)
            _rename(self.new, self.program)
            undo.callback(_rename, self.program, self.new)
            yield
            undo.pop_all()

    def delete_program(self) -> None:
        """Renamed first, which fails while any of it is in use."""
        if exists(self.program):
            _rename(self.program, self.new)
            _delete(self.new)

    def _clear_up(self) -> None:
        if exists(self._old / layout.PYTHON) and exists(self.new) and not exists(self.program):
            _rename(self._old, self.program)
        for folder in (self.new, self._old):
            _delete(folder)


def check_not_in_use(*files: Path) -> None:
    """Windows lets nobody write to a program that is running, or to an add-in that Excel has open."""
    for file in files:
        try:
            with file.open("r+b"):
                pass
        except PermissionError:
            if os.access(file, os.W_OK):
                raise ModelError(IN_USE) from None
        except OSError:
            pass


def _is_ours(folder: Path) -> bool:
    return folder.is_dir() and (is_file(folder / layout.HASHES) or not any(folder.iterdir()))


def _rename(source: Path, target: Path) -> None:
    for _ in range(_TRIES):
        with suppress(PermissionError):
            source.rename(target)
            return
        time.sleep(_SECONDS_BETWEEN_TRIES)
    raise ModelError(IN_USE)


def _delete(folder: Path) -> None:
    """The list of hashes goes last, so that a folder half deleted is still known for ours."""
    if exists(folder):
        for path in sorted(folder.iterdir(), key=lambda path: path.name == layout.HASHES):
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
        folder.rmdir()
