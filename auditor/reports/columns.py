"""Results worded a column at a time, for the outputs that list them all."""

from collections.abc import Iterator

import numpy as np

from ..model.arrays import Indices
from ..model.dossier import Dossier
from ..model.locale import Locale
from ..model.results import FAIL, Remedies, RuleResults, TableResults

CHUNK = 10_000
"""Assets at a time, which bounds the memory that wording takes."""
JOULES_A_KWH = 3.6e6


def chunks(size: int) -> Iterator[Indices]:
    return (np.arange(start, min(start + CHUNK, size)) for start in range(0, size, CHUNK))


def remedy_texts(
    result: RuleResults, rows: Indices, locale: Locale
) -> Iterator[tuple[Remedies, Indices, Indices, list[str]]]:
    """Each remedy; which of the rows have it; their places in its arrays; and its words."""
    for remedies in result.remedies:
        found, at = remedies.among(rows)
        if len(found):
            yield remedies, found, at, locale.say_each(remedies.text.at(at), len(at))


def doubted_columns(result: RuleResults, rows: Indices) -> list[tuple[str, ...]]:
    """For each row, the columns to measure again."""
    names: list[tuple[str, ...]] = [()] * len(rows)
    for name, doubted in result.doubts.items():
        for index in np.flatnonzero(doubted[rows]).tolist():
            names[index] += (name,)
    return names


def wasted_energy(table: TableResults, result: RuleResults) -> np.ndarray:
    """Joules a year, where the rule fails and the waste is known; otherwise NaN."""
    waste = result.rule.entry.waste
    energy = table.evidence[waste] if waste else np.nan
    return np.where(result.status == FAIL, energy, np.nan)


def cost_of(energy: float, dossier: Dossier) -> float | None:
    price = dossier.options.electricity_price
    return None if price is None else energy / JOULES_A_KWH * price
