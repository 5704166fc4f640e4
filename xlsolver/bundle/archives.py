"""Reads the zips and folders that a bundle is made from, and the headers of the Windows programs in them."""

import struct
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from xlsolver.atomic import exists, is_folder
from xlsolver.bundle.layout import files_in
from xlsolver.errors import ModelError

Members = dict[PurePosixPath, Callable[[], bytes]]
"""How to read each file, by its path."""


@contextmanager
def opened(source: Path) -> Iterator[Members]:
    if not exists(source):
        raise ModelError(f"{source} does not exist. Check the name and the folder.")
    if is_folder(source):
        yield {PurePosixPath(name): path.read_bytes for name, path in files_in(source)}
        return
    try:
        with zipfile.ZipFile(source) as archive:
            names = [name for name in archive.namelist() if not name.endswith(("/", "\\"))]
            yield {_inside(source, name): partial(archive.read, name) for name in names}
    except (zipfile.BadZipFile, zlib.error, EOFError):
        raise ModelError(f"{source} is not a zip file, or is damaged. Download it again.") from None


def _inside(source: Path, name: str) -> PurePosixPath:
    path = PurePosixPath(name.replace("\\", "/"))
    if path.is_absolute() or ".." in path.parts or ":" in name:
        raise ModelError(f"{source} holds {name}, which would be unpacked outside the bundle. Use another copy.")
    return path


class Header(NamedTuple):
    machine: int
    linker: tuple[int, int]
    """The version of the compiler that made it."""


def header_of(program: bytes) -> Header:
    """All zeros if it is no Windows program."""
    try:
        (start,) = struct.unpack_from("<I", program, 0x3C)
        signature, machine, major, minor = struct.unpack_from("<4sH20xBB", program, start)
    except struct.error:
        return Header(0, (0, 0))
    return Header(machine, (major, minor)) if signature == b"PE\0\0" else Header(0, (0, 0))
