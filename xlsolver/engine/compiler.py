"""Compiles a group of kernels with numba, and keeps the machine code in the user's cache folder.

numba's own cache is keyed on each function's file alone, so it misses an edit to a function that is called from it.
Ours is one file a group, named by a hash of all that the machine code depends on, and shared by every installation.
"""

import contextlib
import hashlib
import logging
import os
import pickle
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, get_type_hints

import numba
from numba.core import serialize
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from xlsolver.engine import linker, native
from xlsolver.engine.kernels import memory

_LOG = logging.getLogger("xlsolver")
_DIGEST_BYTES = hashlib.sha256().digest_size
_KEEP_OTHER_VERSIONS_SECONDS = 30 * 24 * 3600
_WAIT_FOR_OTHER_PROCESS_SECONDS = 600


def entry_points(group: ModuleType, folder: Path) -> dict[str, Any]:
    path = folder / f"{_short_name(group)}-{_fingerprint(group)}.bin"
    machine_code = _read(path)
    if machine_code is None:
        _LOG.warning("Compiling the fast %s code for this computer. It takes up to a minute, once.", _short_name(group))
        with _sole_compiler(path):
            machine_code = _read(path)
            if machine_code is None:
                machine_code = _Compilation(group).machine_code()
                _save(machine_code, path)
    return _load(group, machine_code)


def _short_name(group: ModuleType) -> str:
    return group.__name__.rpartition(".")[2]


def _modules(group: ModuleType) -> list[ModuleType]:
    return [
        module for name, module in sorted(sys.modules.copy().items()) if f"{name}.".startswith(f"{group.__name__}.")
    ]


def _fingerprint(group: ModuleType) -> str:
    machine = cpu_target.target_context.codegen().magic_tuple()
    digest = hashlib.sha256(repr((numba.__version__, sys.version_info[:2], machine)).encode())
    for module in (*_modules(group), memory, native, linker, sys.modules[__name__]):
        digest.update(Path(str(module.__file__)).read_bytes())
        # A constant imported from outside the group is compiled in too.
        digest.update(repr([value for value in vars(module).values() if isinstance(value, int | float)]).encode())
    return digest.hexdigest()[:24]


class _Compilation:
    """Compiles copies of the functions, which see each other's compiled form. The originals stay interpreted."""

    def __init__(self, group: ModuleType) -> None:
        self._group = group
        self._done: dict[Any, Any] = dict(native.REPLACEMENTS)
        self._linker = linker.Linker(group.__name__)

    def machine_code(self) -> bytes:
        for value in (getattr(self._group, name) for name in self._group.__all__):
            if isinstance(value, FunctionType):
                self._compiled(value)
        return bytes(serialize.dumps(self._linker.finish()))

    def _compiled(self, function: Any) -> Any:
        if function in self._done:
            return self._done[function]
        scope = dict(function.__globals__)
        for name in function.__code__.co_names:
            if isinstance(scope.get(name), FunctionType) and scope[name].__module__.startswith("xlsolver."):
                scope[name] = self._compiled(scope[name])
        copy: Any = FunctionType(function.__code__, scope, None, function.__defaults__)
        self._linker.add(copy, _argument_types(function), function.__name__ in self._group.__all__)
        self._done[function] = copy
        return copy


def _argument_types(function: Any) -> tuple[Any, ...]:
    annotations = get_type_hints(function, include_extras=True)
    return tuple(native.numba_type(annotation) for name, annotation in annotations.items() if name != "return")


def _load(group: ModuleType, machine_code: bytes) -> dict[str, Any]:
    with global_compiler_lock:
        results = linker.load(pickle.loads(machine_code))
    dispatchers = {name: numba.njit(getattr(group, name), nogil=True) for name in results}
    for name, dispatcher in dispatchers.items():
        dispatcher.add_overload(results[name])
        dispatcher.disable_compile()
    return dispatchers


def _read(path: Path) -> bytes | None:
    """None if the file is missing or damaged."""
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    digest, machine_code = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
    return machine_code if hashlib.sha256(machine_code).digest() == digest else None


def _save(machine_code: bytes, path: Path) -> None:
    unfinished = path.with_suffix(f".{os.getpid()}.tmp")
    try:
        unfinished.write_bytes(hashlib.sha256(machine_code).digest() + machine_code)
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
