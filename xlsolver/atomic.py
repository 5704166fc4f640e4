"""Reads and writes whole files. A write happens completely or not at all."""

import contextlib
import os
import stat
from pathlib import Path

from xlsolver.errors import ModelError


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
        raise ModelError(f"{path} cannot be read ({error.strerror}). Close it if it is open, and try again.") from None


def write_atomically(path: Path, data: bytes) -> None:
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".xlsolver-{os.urandom(6).hex()}.tmp")
    try:
        check_writable(path)
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    except PermissionError:
        raise ModelError(
            f"{path} cannot be written: it is open in Excel, or its folder is read-only. "
            "Close it, or choose another place with -o."
        ) from None
    except OSError as error:
        raise ModelError(f"{path} cannot be written ({error.strerror}). Choose another place with -o.") from None
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


def check_writable(path: Path) -> None:
    """Finds out before a long solve what can be known before it."""
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise ModelError(f"The folder {path.parent} does not exist. Create it, or choose another place with -o.")
    if not target.exists():
        return
    if not target.is_file():
        raise ModelError(f"{path} is not a file. Give a file's name after -o.")
    # Only Windows stops a write to an open workbook. Elsewhere the program's lock file is the one sign of it.
    for lock, program in (f"~${target.name}", "Excel"), (f".~lock.{target.name}#", "LibreOffice"):
        if target.with_name(lock).exists():
            raise ModelError(
                f"{path} is open in {program}. Close it and try again, or choose another name with -o. "
                f"If it is not open, delete the lock file {lock} beside it."
            )
    if not target.stat().st_mode & 0o222:
        raise ModelError(f"{path} is read-only. Allow writing to it, or choose another name with -o.")
