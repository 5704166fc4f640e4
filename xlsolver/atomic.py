"""Reads and writes whole files. A write happens completely or not at all."""

import contextlib
import os
import re
import stat
import sys
import time
from pathlib import Path
from typing import BinaryIO

from xlsolver.errors import ModelError

# Path's own tests raise on a name that is too long, or inside a folder that the user may not enter. These say no, and
# the read or the write that follows explains why.
exists, is_file, is_folder = os.path.exists, os.path.isfile, os.path.isdir

_DRAFT = re.compile(r"\.xlsolver-[0-9a-f]+\.tmp")
_LONGEST_WRITE_SECONDS, _QUICK_LISTING_SECONDS = 3600, 0.002
_next_clearing: dict[Path, float] = {}


def read_whole(path: Path, most_bytes: int) -> bytes:
    try:
        if path.is_dir():
            raise ModelError(f"{path} is a folder. Name a file in it, or use `xlsolver batch`.")
        if not stat.S_ISREG(path.stat().st_mode):
            raise ModelError(f"{path} is not an ordinary file. Save the workbook to disk, and name that file.")
        if path.stat().st_size > most_bytes:
            raise ModelError(f"{path} is larger than the limit of {most_bytes // 10**6:,} MB. Split it up.")
        return path.read_bytes()
    except FileNotFoundError:
        raise ModelError(f"{path} does not exist. Check the name and the folder.") from None
    except OSError as error:
        raise ModelError(
            f"{path} cannot be read ({error.strerror}). Check its name and your access, and close it if it is open."
        ) from None


def write_atomically(path: Path, data: bytes) -> None:
    target = Path(os.path.realpath(path))
    try:
        check_writable(path)
        _clear_abandoned(target.parent)
        try:
            _swap_in(target, data)
        except FileNotFoundError:
            # Another run took the draft for abandoned, in the instant before or after it was held.
            _swap_in(target, data)
    except PermissionError:
        raise ModelError(
            f"{path} cannot be written: it is open in Excel, or its folder is read-only. "
            "Close it, or choose another place with -o."
        ) from None
    except OSError as error:
        raise ModelError(f"{path} cannot be written ({error.strerror}). Choose another place with -o.") from None


def _swap_in(target: Path, data: bytes) -> None:
    draft = target.parent / f".xlsolver-{os.urandom(6).hex()}.tmp"
    try:
        with draft.open("xb") as file:
            with contextlib.suppress(OSError):
                _hold(file)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def _hold(file: BinaryIO) -> None:
    """Until it is closed or its process dies. Raises OSError if it is held. Windows holds any file that is open."""
    if sys.platform != "win32":
        import fcntl

        fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _clear_abandoned(folder: Path) -> None:
    """Deletes the drafts of writes that were killed."""
    if (began := time.monotonic()) < _next_clearing.get(folder, began):
        return
    with contextlib.suppress(OSError), os.scandir(folder) as entries:
        for entry in entries:
            if _DRAFT.fullmatch(entry.name) and entry.is_file(follow_symlinks=False):
                _clear(Path(entry))
    # A batch must not list a folder of thousands of files for each that it writes.
    if (spent := time.monotonic() - began) > _QUICK_LISTING_SECONDS:
        _next_clearing[folder] = began + 100 * spent


def _clear(draft: Path) -> None:
    with contextlib.suppress(OSError):
        # Some network drives have no locks.
        if time.time() - draft.stat().st_mtime < _LONGEST_WRITE_SECONDS:
            with draft.open("rb") as file:
                _hold(file)
        draft.unlink()


def check_writable(path: Path) -> None:
    """Finds out before a long solve what can be known before it."""
    target = Path(os.path.realpath(path))
    if not is_folder(target.parent):
        raise ModelError(
            f"The folder {path.parent} does not exist, or is closed to you. Create it, or choose another place with -o."
        )
    if not exists(target):
        return
    if not target.is_file():
        raise ModelError(f"{path} is not a file. Give a file's name after -o.")
    # Only Windows stops a write to an open workbook. Elsewhere the program's lock file is the one sign of it.
    for lock, program in (f"~${target.name}", "Excel"), (f".~lock.{target.name}#", "LibreOffice"):
        if exists(target.parent / lock):
            raise ModelError(
                f"{path} is open in {program}. Close it and try again, or choose another name with -o. "
                f"If it is not open, delete the lock file {lock} beside it."
            )
    if not target.stat().st_mode & 0o222:
        raise ModelError(f"{path} is read-only. Allow writing to it, or choose another name with -o.")
