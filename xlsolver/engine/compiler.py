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
import platformdirs
from numba.core import serialize
from numba.core.compiler import CompileResult
from numba.core.registry import cpu_target

from xlsolver.engine import native
from xlsolver.engine.kernels import memory

_LOG = logging.getLogger("xlsolver")
_DIGEST_BYTES = hashlib.sha256().digest_size
_KEEP_OTHER_VERSIONS_SECONDS = 30 * 24 * 3600
_WAIT_FOR_OTHER_PROCESS_SECONDS = 600


def entry_points(group: ModuleType) -> dict[str, Any]:
    path = cache_folder() / f"{_short_name(group)}-{_fingerprint(group)}.bin"
    if loaded := _load(group, path):
        return loaded
    _LOG.warning("Compiling the fast %s code for this computer. It takes up to a minute, once.", _short_name(group))
    with _sole_compiler(path):
        if loaded := _load(group, path):
            return loaded
        compiled = _Compilation(group).entry_points()
        _save(compiled, path)
        return compiled


def cache_folder() -> Path:
    return Path(os.environ.get("XLSOLVER_CACHE") or platformdirs.user_cache_dir("xlsolver", appauthor=False))


def _short_name(group: ModuleType) -> str:
    return group.__name__.rpartition(".")[2]


def _modules(group: ModuleType) -> list[ModuleType]:
    return [
        module for name, module in sorted(sys.modules.copy().items()) if f"{name}.".startswith(f"{group.__name__}.")
    ]


def _fingerprint(group: ModuleType) -> str:
    machine = cpu_target.target_context.codegen().magic_tuple()
    digest = hashlib.sha256(repr((numba.__version__, sys.version_info[:2], machine)).encode())
    for module in (*_modules(group), memory, native, sys.modules[__name__]):
        digest.update(Path(str(module.__file__)).read_bytes())
        # A constant imported from outside the group is compiled in too.
        digest.update(repr([value for value in vars(module).values() if isinstance(value, int | float)]).encode())
    return digest.hexdigest()[:24]


def _dispatcher(group: ModuleType, function: Any) -> Any:
    # No fastmath: interpreted and compiled kernels must round alike, so that they choose alike among tied plans.
    inner = function.__name__ not in group.__all__
    options = {"_nrt": False} if getattr(group, "BARE", False) else {}
    return numba.njit(
        function, error_model="numpy", nogil=True, no_cpython_wrapper=inner, no_cfunc_wrapper=True, **options
    )


class _Compilation:
    """Compiles copies of the functions, which see each other's compiled form. The originals stay interpreted."""

    def __init__(self, group: ModuleType) -> None:
        self._group = group
        self._done: dict[Any, Any] = dict(native.REPLACEMENTS)

    def entry_points(self) -> dict[str, Any]:
        exported = {name: getattr(self._group, name) for name in self._group.__all__}
        return {name: self._compiled(value) for name, value in exported.items() if isinstance(value, FunctionType)}

    def _compiled(self, function: Any) -> Any:
        if function in self._done:
            return self._done[function]
        scope = dict(function.__globals__)
        for name in function.__code__.co_names:
            if isinstance(scope.get(name), FunctionType) and scope[name].__module__.startswith("xlsolver."):
                scope[name] = self._compiled(scope[name])
        dispatcher = _dispatcher(self._group, FunctionType(function.__code__, scope, None, function.__defaults__))
        if getattr(self._group, "BARE", False) or function.__name__ in self._group.__all__:
            annotations = get_type_hints(function, include_extras=True)
            del annotations["return"]
            dispatcher.compile(tuple(map(native.numba_type, annotations.values())))
            dispatcher.disable_compile()
        self._done[function] = dispatcher
        return dispatcher


def _load(group: ModuleType, path: Path) -> dict[str, Any] | None:
    try:
        stored = path.read_bytes()
    except OSError:
        return None
    if hashlib.sha256(stored[_DIGEST_BYTES:]).digest() != stored[:_DIGEST_BYTES]:
        return None
    if not getattr(group, "BARE", False):
        # Loads numba's run-time library, which takes longer than all the rest.
        cpu_target.target_context.refresh()
    loaded = {}
    for name, reduced in pickle.loads(stored[_DIGEST_BYTES:]).items():
        loaded[name] = _dispatcher(group, getattr(group, name))
        loaded[name].add_overload(CompileResult._rebuild(cpu_target.target_context, *reduced))
        loaded[name].disable_compile()
    return loaded


def _save(compiled: dict[str, Any], path: Path) -> None:
    results = {name: next(iter(dispatcher.overloads.values())) for name, dispatcher in compiled.items()}
    if any(result.library.has_dynamic_globals for result in results.values()):
        raise RuntimeError(f"The kernels of {path.name} hold an address of this process, so they cannot be cached.")
    payload = serialize.dumps({name: result._reduce() for name, result in results.items()})
    unfinished = path.with_suffix(f".{os.getpid()}.tmp")
    try:
        unfinished.write_bytes(hashlib.sha256(payload).digest() + payload)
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
