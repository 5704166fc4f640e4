"""Memory for workspaces. A large one is mostly room for fill that never comes, and should cost only what is touched."""

import mmap
import sys
import weakref
from collections import deque
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlsolver.engine.kernels.memory import CACHE_LINE

# Finding a smaller block's address would cost more than it saves.
_SMALL = 1 << 18
# The C library recycles smaller blocks by itself. Larger ones than the second are given back at once.
_LARGE, _LARGEST_KEPT = 16 << 20, 512 << 20
# Fresh pages cost as much as a short solve does, and one solve usually follows another.
_SPARE: deque[Any] = deque(maxlen=1)


def lined_block(size: int) -> NDArray[np.uint8]:
    """With any content. Unless it is small, it starts where a line of the processor's cache does."""
    if size < _SMALL:
        return np.empty(size, np.uint8)
    block = np.empty(size + CACHE_LINE, np.uint8)
    return block[-block.ctypes.data % CACHE_LINE :][:size]


def roomy_block(size: int) -> NDArray[np.uint8]:
    """With any content. No view of it may outlive it."""
    if size < _LARGE:
        return np.empty(size, np.uint8)
    try:
        memory = _SPARE.pop()
    except IndexError:
        memory = b""
    if len(memory) < size:
        memory = _reserved(max(size, min(2 * size, _LARGEST_KEPT)))
    block = np.frombuffer(memory, np.uint8, size)
    if len(memory) <= _LARGEST_KEPT:
        weakref.finalize(block, _SPARE.append, memory)
    return block


def _reserved(size: int) -> Any:
    """On Linux NumPy asks for huge pages, so that the first touch of each array would clear two megabytes."""
    if sys.platform != "linux":
        return np.empty(size, np.uint8)
    try:
        return mmap.mmap(-1, size, access=mmap.ACCESS_COPY)
    except OSError as error:
        raise MemoryError from error
