"""Hands out a group of kernels, interpreted or compiled. Both come from one source and give the same answers."""

import functools
import importlib
import logging
import os
import pkgutil
import threading
import time
from collections.abc import Callable
from pathlib import Path
from types import FunctionType, ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from xlsolver.engine import kernels
from xlsolver.engine.kernels.memory import Struct, Workspace

# Interpreting is some 500 times slower. Up to these sizes a solve ends before the compiled code would have loaded.
_TINY_ROWS = 60
_TINY_ENTRIES = 3000
_SECONDS_TO_LOAD, _SECONDS_TO_COMPILE = 1.0, 30.0

_LOCK = threading.Lock()


class Kernels:
    """A group's entry points, as attributes."""

    def __init__(self, entry_points: dict[str, Any], struct_bytes: Callable[[type], int] | None = None) -> None:
        vars(self).update(entry_points)
        self._struct_bytes = struct_bytes
        self.compiled = struct_bytes is not None

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def record(self, kind: type[Struct]) -> Any:
        """A new `kind`, with no arrays of its own."""
        return kind() if self._struct_bytes is None else np.zeros(self._struct_bytes(kind), np.uint8)

    def workspace(self, kind: type[Workspace], lay_out: Callable[..., object], *sizes: int) -> Any:
        """A new `kind`, whose arrays the entry point `lay_out(workspace, *sizes)` cuts."""
        workspace = self.blank(kind, lay_out, *sizes)
        lay_out(workspace, *sizes)
        return workspace

    def blank(self, kind: type[Workspace], lay_out: Callable[..., object], *sizes: int) -> Any:
        """The same before its arrays are cut, for a kernel that calls `lay_out` itself."""
        if self._struct_bytes is None:
            return kind()
        used, zeroed = _measure(lay_out, self._struct_bytes(kind), sizes)
        block = np.empty(used, np.uint8)
        block[: zeroed or used].fill(0)
        return block


@functools.lru_cache(64)
def _measure(lay_out: Callable[..., object], header_bytes: int, sizes: tuple[int, ...]) -> Any:
    """Lays out a mere header, to learn how many bytes the arrays need, and how many of them zeroed."""
    header = np.zeros(header_bytes, np.uint8)
    lay_out(header, *sizes)
    return header[:16].view(np.int64).tolist()


class _Group:
    def __init__(self, name: str) -> None:
        self.module: ModuleType = importlib.import_module(f"{kernels.__name__}.{name}")
        exported = {name: getattr(self.module, name) for name in self.module.__all__}
        self.interpreted = Kernels(
            {name: self._timed(value) for name, value in exported.items() if isinstance(value, FunctionType)}
        )
        self.fastest: Kernels | None = None
        self.seconds_interpreted = 0.0

    def _timed(self, function: Callable[..., Any]) -> Callable[..., Any]:
        def run(*arguments: Any) -> Any:
            began = time.thread_time()
            try:
                with np.errstate(all="ignore"):
                    return function(*arguments)
            finally:
                self.seconds_interpreted += time.thread_time() - began

        return run

    def load(self) -> Kernels:
        with _LOCK:
            if self.fastest is None:
                self.fastest = self._compiled() if _has_numba() else self.interpreted
            return self.fastest

    def _compiled(self) -> Kernels:
        from xlsolver.engine import compiler, native

        return Kernels(compiler.entry_points(self.module, cache_folder()), native.struct_bytes)


_group = functools.cache(_Group)


def is_tiny(rows: int, columns: int, nonzeros: int) -> bool:
    return rows <= _TINY_ROWS and columns + nonzeros <= _TINY_ENTRIES


def load(name: str, *, tiny: bool = False) -> Kernels:
    """The group `kernels/<name>`. Tiny work is interpreted, until that has cost more than the switch would."""
    group = _group(name)
    if group.fastest is not None:
        return group.fastest
    if tiny and group.seconds_interpreted < _SECONDS_TO_LOAD:
        return group.interpreted
    if tiny and group.seconds_interpreted < _SECONDS_TO_COMPILE and not is_cached(name):
        return group.interpreted
    return group.load()


def is_cached(name: str) -> bool:
    return any(cache_folder().glob(f"{name}-*.bin"))


def cache_folder() -> Path:
    import platformdirs

    return Path(os.environ.get("XLSOLVER_CACHE") or platformdirs.user_cache_dir("xlsolver", appauthor=False))


def loaded(name: str) -> Kernels | None:
    """The compiled kernels, if they can be had without waiting."""
    fastest = _group(name).fastest
    return fastest if fastest is not None and fastest.compiled else None


def warm_up() -> None:
    """Compiles or loads all the fast code now, so that no later solve waits for it."""
    for module in pkgutil.iter_modules(kernels.__path__):
        if module.ispkg:
            load(module.name)


@functools.cache
def _has_numba() -> bool:
    try:
        numba = importlib.import_module("numba")
    except (ImportError, OSError) as error:
        logging.getLogger("xlsolver").warning(
            "numba cannot be loaded (%s), so large models will be very slow. Install numba, or use the engine highs.",
            error,
        )
        return False
    return not numba.config.DISABLE_JIT
