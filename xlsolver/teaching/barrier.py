"""The central path: for each weight t, the point u that minimises t·cost·u - Σ log(1 - walls·u).

It is a curve of irrational points, so unlike the rest of this package it is in floats.
"""

import numpy as np

from xlsolver.matrix import Floats

# For a region and a cost of about unit size, these run from the centre to within a pixel of the optimum.
_WEIGHTS = np.geomspace(1e-2, 1e5, 43)
_MOST_NEWTON_STEPS = 200
_CENTRED = 1e-8


def follow_central_path(walls: Floats, cost: Floats) -> Floats:
    """One point a row. The origin is inside the walls."""
    point, path = np.zeros(len(cost)), []
    for weight in _WEIGHTS if cost.any() else _WEIGHTS[:1]:
        for _ in range(_MOST_NEWTON_STEPS):
            scaled = walls / (1 - walls @ point)[:, None]
            inverse = np.linalg.pinv(scaled)
            move = -inverse @ (inverse.T @ (weight * cost) + 1)
            decrement = float(np.linalg.norm(scaled @ move))
            # Damped like this, a Newton step never crosses a wall.
            point = point + move / (1 + decrement)
            if decrement < _CENTRED:
                path.append(point)
                break
    return np.array(path).reshape(-1, len(cost))
