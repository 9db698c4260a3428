"""Arrays that cost little: most columns are absent, and most states are all alike."""

from functools import lru_cache

import numpy as np

from auditor.arrays import AnyArray, Codes, Indices, Mask
from auditor.inventory.cells import MISSING, Cells, blanks
from auditor.units.dimensions import Dimension

_GLANCE = 1000
_NONE = np.zeros(0, np.int8)


class _Filled(bytes):
    """One code, over and over."""


@lru_cache(maxsize=128)
def constant(code: int, size: int) -> Codes:
    """Shared, but filled in: arithmetic on a broadcast array is several times slower."""
    return np.frombuffer(_Filled(bytes([code % 256]) * size), np.int8) if size else _NONE


@lru_cache(maxsize=64)
def throughout(holds: bool, size: int) -> Mask:
    """A `constant` mask."""
    return np.frombuffer(_Filled(bytes([holds]) * size), bool) if size else _NONE.view(bool)


def is_constant(array: AnyArray) -> bool:
    return isinstance(array.base, _Filled)


def any_of(array: AnyArray) -> bool:
    """As `array.any()`, which takes several times as long on a few rows."""
    return bool(array.item(0) if isinstance(array.base, _Filled) else np.count_nonzero(array))


def simplified(mask: Mask) -> Mask:
    """A `constant` in its place if it can be one, so that what follows from it costs nothing."""
    count = np.count_nonzero(mask)
    return mask if 0 < count < len(mask) else throughout(bool(count), len(mask))


def where_is(codes: Codes, code: int) -> Mask:
    if isinstance(codes.base, _Filled):
        return throughout(codes.item(0) == code, len(codes))
    return simplified(codes == code)


def both(one: Mask, other: Mask) -> Mask:
    if isinstance(one.base, _Filled):
        return other if one.item(0) else one
    return both(other, one) if is_constant(other) else simplified(one & other)


def without(one: Mask, other: Mask) -> Mask:
    if isinstance(other.base, _Filled):
        return throughout(False, len(one)) if other.item(0) else one
    return simplified(one & ~other)


def greater(one: Codes, other: Codes) -> Codes:
    """Of two states."""
    if not any_of(other):
        return one
    if is_constant(one) and (not one[0] or is_constant(other)):
        return one if one[0] > other[0] else other
    return np.maximum(one, other)


@lru_cache(maxsize=16)
def every_row(size: int) -> Indices:
    return read_only(np.arange(size))


def rows_of(mask: Mask) -> Indices:
    if is_constant(mask):
        return every_row(len(mask) if mask[0] else 0)
    return every_row(len(mask)) if np.count_nonzero(mask) == len(mask) else mask.nonzero()[0]


def repeated(one: AnyArray, size: int) -> AnyArray:
    """One value for every row, in no memory."""
    if one.dtype == object:
        return np.broadcast_to(one, size)
    return np.ndarray(size, one.dtype, one.tobytes(), 0, (0,))


def is_uniform(array: AnyArray) -> bool:
    """Whether it is `repeated`."""
    return array.strides == (0,) and len(array) > 1


def spread(values: AnyArray, size: int) -> AnyArray:
    """As `np.broadcast_to`, which takes longer than most formulas do on a few rows."""
    if values.shape == (size,):
        return read_only(values)
    return np.broadcast_to(values, size) if values.ndim else repeated(values, size)


def are_equal(one: AnyArray, other: AnyArray) -> bool:
    """Blanks are equal to each other."""
    if one is other:
        return True
    if (is_uniform(one) or is_constant(one)) and (is_uniform(other) or is_constant(other)):
        one, other = one[:1], other[:1]
    if len(one) > _GLANCE and not are_equal(one[:_GLANCE], other[:_GLANCE]):
        return False
    return not any_of((one != other) & ((one == one) | (other == other)))


@lru_cache(maxsize=256)
def blank_cells(dimension: Dimension, size: int) -> Cells:
    return Cells(repeated(blanks(dimension, 1), size), constant(MISSING, size))


def take(array: AnyArray, rows: Indices | None) -> AnyArray:
    """Some rows, or with None all of them."""
    if rows is None:
        return array
    size, count = len(array), len(rows)
    if isinstance(array.base, _Filled) or size == array.itemsize == 1:
        first = array.item(0)
        return (throughout if isinstance(first, bool) else constant)(first, count)
    if size == count and rows is every_row(size):
        return array
    is_one = size == 1 or is_uniform(array)
    return repeated(array[:1], count) if is_one else array.take(rows)


def is_blank(values: AnyArray) -> Mask:
    if is_uniform(values):
        return throughout(bool(is_blank(values[:1])[0]), len(values))
    return simplified(
        np.equal(values, np.array(None)) if values.dtype == object else np.isnan(values)
    )


def read_only(array: AnyArray) -> AnyArray:
    if array.flags.writeable:
        array = array.view()
        array.setflags(write=False)
    return array
