"""Rows of a catalogue, found by name."""

import re

import numpy as np

from auditor.plugin import Array, Indices, Words

_LATIN = str.maketrans("абвгдеклмнопрст", "abvgdeklmnoprst")


def _folded(name: str) -> str:
    """
    >>> _folded("НП-89Д") == _folded("np 89d")
    True
    """
    return re.sub(r"[\W_]", "", name).casefold().translate(_LATIN)


def rows_named(names: Words, listed: Words) -> Array:
    """Each name's row, from 1; NaN for none. Users' rows come last, so the last match wins."""
    row_of = {_folded(name): row for row, name in enumerate(listed, 1) if name}
    distinct, which = np.unique(names.astype(str), return_inverse=True)
    return np.array([row_of.get(_folded(name), np.nan) for name in distinct], float)[which]


def cells_at(column: Array, rows: Array) -> Array:
    """A catalogue's column at those rows; NaN where there is no row."""
    places: Indices = np.nan_to_num(rows).astype(np.intp)
    return np.concatenate([[np.nan], column])[places]
