"""Eight numbers that are added, subtracted and multiplied together. Compiled, they lie in vector registers.

Each lane rounds as a lone number does, so the digits are the same interpreted, and on every processor.
"""

import numpy as np
from numpy.typing import NDArray

from xlsolver.engine.kernels.memory import Ints, Reals

Lanes = NDArray[np.float64]
LANES = 8


def spread(value: float) -> Lanes:
    return np.full(LANES, value)


def lanes_at(values: Reals, first: int) -> Lanes:
    return values[first : first + LANES].copy()


def put_lanes(values: Reals, first: int, lanes: Lanes) -> None:
    values[first : first + LANES] = lanes


def gathered(values: Reals, places: Ints, first: int) -> Lanes:
    """The values at the eight places from `first` on."""
    return values[places[first : first + LANES]]


def exceeding(left: Lanes, right: Lanes) -> int:
    """A bit for each lane in which `left` is the greater."""
    return int(np.packbits(left > right, bitorder="little")[0])
