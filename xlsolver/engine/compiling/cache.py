"""Keeps each group's machine code in the user's cache folder.

numba's own cache is keyed on each function's file alone, so it misses an edit to a function that is called from it.
Ours is one file a group, named by a hash of all that the machine code depends on, and shared by every installation.
"""

import contextlib
import hashlib
import logging
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

from xlsolver.engine.compiling import loader
from xlsolver.engine.kernels import lanes, memory

_LOG = logging.getLogger("xlsolver")
_DIGEST_BYTES = hashlib.sha256().digest_size
_KEEP_OTHER_VERSIONS_SECONDS = 30 * 24 * 3600
_WAIT_FOR_OTHER_PROCESS_SECONDS = 600


def machine_code(group: ModuleType, folder: Path) -> bytes:
    """From the folder if it is there, and otherwise compiled and put there."""
    name = group.__name__.rpartition(".")[2]
    path = folder / f"{name}-{_fingerprint(group)}.bin"
    if (code := _read(path)) is not None:
        return code
    from xlsolver.engine.compiling import compiler

    _LOG.warning("Compiling the fast %s code for this computer. It takes up to a minute, once.", name)
    with _sole_compiler(path):
        if (code := _read(path)) is None:
            code = compiler.machine_code(group)
            _save(code, path)
    return code


def _fingerprint(group: ModuleType) -> str:
    digest = hashlib.sha256(repr((sys.version_info[:2], loader.machine())).encode())
    own = [module for name, module in sorted(sys.modules.copy().items()) if f"{name}.".startswith(f"{group.__name__}.")]
    for module in (*own, lanes, memory):
        digest.update(Path(str(module.__file__)).read_bytes())
        # A constant imported from outside the group is compiled in too.
        digest.update(repr([value for value in vars(module).values() if isinstance(value, int | float)]).encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:24]


def _read(path: Path) -> bytes | None:
    """None if the file is missing or damaged."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    digest, code = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
    return code if hashlib.sha256(code).digest() == digest else None


def _save(code: bytes, path: Path) -> None:
    unfinished = path.with_suffix(f".{os.getpid()}.tmp")
    try:
        unfinished.write_bytes(hashlib.sha256(code).digest() + code)
        unfinished.replace(path)
    except OSError as error:
        _LOG.warning(
            "The compiled code cannot be kept in %s (%s), so the next run will compile it again. "
            "Set XLSOLVER_CACHE to a folder that you can write to.",
            path.parent,
            error.strerror,
        )
        return
    with contextlib.suppress(OSError):
        for other in path.parent.glob(f"{path.name.partition('-')[0]}-{'[0-9a-f]' * 24}.*"):
            if time.time() - other.stat().st_mtime > _KEEP_OTHER_VERSIONS_SECONDS:
                other.unlink()


@contextlib.contextmanager
def _sole_compiler(path: Path) -> Iterator[None]:
    """Lets processes that start together share one compile. Where no lock can be had, each compiles for itself."""
    from filelock import FileLock

    with contextlib.ExitStack() as stack:
        with contextlib.suppress(OSError, NotImplementedError):
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(path.with_suffix(".lock"), timeout=_WAIT_FOR_OTHER_PROCESS_SECONDS))
        yield
