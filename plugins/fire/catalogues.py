"""Finding equipment in the catalogues.

The last row that matches wins, whole: users' rows follow the built-in ones. A cell of theirs that
cannot be read gives no answer, and never the built-in figure that it was meant to replace.
"""

import re
from typing import Annotated, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from auditor.plugin import Array, Indices, Parts, Reads, Words

PumpCatalogue = Annotated[Parts, Reads("model", "shutoff_head", "droop", "rated_flow")]
HoseCatalogue = Annotated[Parts, Reads("hose", "lined", "resistance", "working_pressure")]
TipCatalogue = Annotated[Parts, Reads("tip", "nozzle_pressure")]

UNLISTED = -1
SAME_SIZE = 0.0001 + 1e-9
"""Any wider, and 2 in hose would pass for 51 mm."""

_CYRILLIC = re.compile("[а-яіє]")
_LOOK_ALIKES = str.maketrans("abcehkmoptxy", "авсенкмортху")
_TO_LATIN = str.maketrans("абвгдеєзиіклмнопрстуфхцэ", "abvgdeeziiklmnoprstufhce")


def model_key(model: str) -> str:
    """What the spellings of one model have in common.

    >>> model_key("ПН-40У"), model_key("pn 40u")
    ('pn40u', 'pn40u')
    """
    key = re.sub(r"[\s\-–—_]", "", model).casefold()
    # Among Cyrillic letters, a Latin one was typed for its shape and not for its sound.
    return key.translate(_LOOK_ALIKES).translate(_TO_LATIN) if _CYRILLIC.search(key) else key


def model_keys(models: NDArray[Any]) -> Words:
    which, distinct = pd.factorize(models)
    return np.array([*map(model_key, distinct), None], object)[which]


def pump_rows(catalogue: Parts, models: NDArray[Any]) -> Indices:
    rows = {key: row for row, key in enumerate(model_keys(catalogue["model"]))}
    which, distinct = pd.factorize(models)
    return np.array([*(rows.get(model_key(m), UNLISTED) for m in distinct), UNLISTED])[which]


def pump_entry(catalogue: Parts, column: str, models: NDArray[Any]) -> Array:
    return _entry(catalogue[column], pump_rows(catalogue, models))


def hose_rows(catalogue: Parts, hose: Array, lined: NDArray[Any]) -> Indices:
    return _rows(catalogue, hose=hose, lined=lined)


def hose_entry(catalogue: Parts, column: str, hose: Array, lined: NDArray[Any]) -> Array:
    identified = ~np.isnan(catalogue["hose"] + catalogue["lined"])
    values = np.where(identified, catalogue[column], np.nan)
    return _entry(values, hose_rows(catalogue, hose, lined))


def tip_pressure(catalogue: Parts, tip: Array) -> Array:
    pressures = np.where(np.isnan(catalogue["tip"]), np.nan, catalogue["nozzle_pressure"])
    return _entry(pressures, _rows(catalogue, tip=tip))


def _rows(catalogue: Parts, **wanted: NDArray[Any]) -> Indices:
    """A row whose size is not known may be for any size, so it matches them all."""
    values = np.stack(list(wanted.values()), axis=1)
    rows = np.full(len(values), UNLISTED)
    for row, listed in enumerate(np.stack([catalogue[name] for name in wanted], axis=1)):
        rows[~(np.abs(values - listed) > SAME_SIZE).any(axis=1)] = row
    return rows


def _entry(values: Array, rows: Indices) -> Array:
    return np.where(rows == UNLISTED, np.nan, values[rows])
