"""Hands out a group of kernels, interpreted or compiled. Both come from one source and give the same answers."""

import functools
import importlib.util
import os
import pkgutil
import threading
import time
from collections.abc import Callable
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from xlsolver.engine import kernels
from xlsolver.engine.kernels.memory import Struct, Workspace, bytes_of
from xlsolver.engine.reserve import lined_block, roomy_block
from xlsolver.notes import note

# Interpreting is some 500 times slower. Up to these sizes a solve ends before the compiled code would have loaded.
_TINY_ROWS = 60
_TINY_ENTRIES = 3000
_SECONDS_TO_LOAD, _SECONDS_TO_COMPILE = 0.3, 30.0

_LOCK = threading.Lock()


class NoFastCode(Exception):
    """The kernels cannot be compiled or loaded here, and the work is too much to interpret. Its text says why."""


class Kernels:
    """A group's entry points, as attributes."""

    def __init__(self, entry_points: dict[str, Any], compiled: bool) -> None:
        vars(self).update(entry_points)
        self.compiled = compiled

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...

    def record(self, kind: type[Struct]) -> Any:
        """A new `kind`, with no arrays of its own."""
        return np.zeros(bytes_of(kind), np.uint8) if self.compiled else kind()

    def workspace(
        self, kind: type[Workspace], lay_out: Callable[..., object], *sizes: int, is_roomy: bool = False
    ) -> Any:
        """A new `kind`, whose arrays the entry point `lay_out(workspace, *sizes)` cuts. If roomy, most go unused."""
        workspace = self.blank(kind, lay_out, *sizes, is_roomy=is_roomy)
        lay_out(workspace, *sizes)
        return workspace

    def blank(self, kind: type[Workspace], lay_out: Callable[..., object], *sizes: int, is_roomy: bool = False) -> Any:
        """The same before its arrays are cut, for a kernel that calls `lay_out` itself."""
        if not self.compiled:
            return kind()
        used, zeroed = _measure(lay_out, bytes_of(kind), sizes)
        block = roomy_block(used) if is_roomy else lined_block(used)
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
        self.interpreted = Kernels(
            {name: self._timed(getattr(self.module, name)) for name in self.module.__all__}, False
        )
        self.fastest: Kernels | None = None
        self.obstacle: str | None = None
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
                try:
                    self.fastest = self._compiled()
                except MemoryError:
                    raise
                # Whatever another version of numba or a locked-down computer throws at us, there is another route.
                except Exception as error:
                    self.fastest, self.obstacle = self.interpreted, _in_words(error)
            return self.fastest

    def _compiled(self) -> Kernels:
        if importlib.util.find_spec("numba") is None:
            raise NoFastCode("numba is not installed")
        if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
            raise NoFastCode("the environment variable NUMBA_DISABLE_JIT switches numba off")
        from xlsolver.engine.compiling import cache, loader

        return Kernels(loader.load(cache.machine_code(self.module, cache_folder()), self.module.__all__), True)


def _in_words(error: Exception) -> str:
    if isinstance(error, NoFastCode):
        return str(error)
    cause = f"{type(error).__name__}: {str(error).strip().partition(chr(10))[0][:200].rstrip('.')}"
    return f"numba cannot be loaded, or does not work as expected ({cause})"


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


def require(name: str, *, tiny: bool = False) -> Kernels:
    """As `load`, but raises NoFastCode rather than hand out interpreted kernels for work that is not tiny."""
    found = load(name, tiny=tiny)
    if not (found.compiled or tiny) and (cause := obstacle(name)) is not None:
        raise NoFastCode(cause)
    return found


def obstacle(name: str) -> str | None:
    """Why the group's fast code could not be had, if that has been tried and has failed."""
    return _group(name).obstacle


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
            if (cause := obstacle(module.name)) is not None:
                note(f"The fast code cannot be prepared, because {cause}. HiGHS will solve large models instead.")
                return
