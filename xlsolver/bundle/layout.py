"""What lies where in a bundle, and its list of files with their hashes."""

import hashlib
from collections.abc import Iterator
from pathlib import Path

from xlsolver.excel.advice import BUNDLE_MARK

PROGRAM = "program"
"""The folder that Install copies. The paths below are within it."""
PYTHON = "python.exe"
PACKAGES = "Lib/site-packages"
LICENCES = "licences"
VERSIONS = "versions.txt"
HASHES = BUNDLE_MARK


def files_in(folder: Path) -> Iterator[tuple[str, Path]]:
    """Each with its path from `folder`, in order."""
    for path in sorted(folder.rglob("*")):
        if path.is_file():
            yield path.relative_to(folder).as_posix(), path


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def write_hashes(program: Path) -> None:
    """In the form that sha256sum checks."""
    lines = [f"{digest(path.read_bytes())}  {name}\n" for name, path in files_in(program) if name != HASHES]
    (program / HASHES).write_bytes("".join(lines).encode())


def read_hashes(program: Path) -> dict[str, str]:
    lines = (program / HASHES).read_bytes().decode(errors="replace").splitlines()
    return {name: hashed for hashed, _, name in (line.partition("  ") for line in lines)}


def put(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


def put_text(path: Path, text: str) -> None:
    """With the line ends that Notepad and cmd expect."""
    put(path, "".join(f"{line}\r\n" for line in text.splitlines()).encode())
