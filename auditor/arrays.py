"""Names for the arrays that hold one value a row, and the places of groups that lie end to end."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]
Words = NDArray[np.object_]
Codes = NDArray[np.int8]
AnyArray = NDArray[Any]


def group_starts(count: Indices) -> Indices:
    return np.cumsum(count) - count


def group_members(count: Indices) -> tuple[Indices, Indices]:
    """Each member's group, and its place in it.

    >>> group_members(np.array([2, 0, 1]))
    (array([0, 0, 2]), array([0, 1, 0]))
    """
    group = np.repeat(np.arange(len(count)), count)
    return group, np.arange(len(group)) - group_starts(count)[group]
