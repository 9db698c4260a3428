"""Verdicts that would turn if one measurement were off by its tolerance."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ..model.arrays import Indices
from ..model.expressions import GIVEN
from ..model.results import FAIL, PASS, RuleResults
from ..model.rules import Rule
from ..model.tables import Column
from ..model.tolerances import parse_tolerance
from .frame import Frame, Trial
from .verdicts import outcome


def mark_doubts(frame: Frame, results: Iterable[RuleResults], rules: Mapping[str, Rule]) -> None:
    judged = [result for result in results if result.judged.any()]
    for column in frame.graph.table.columns:
        for rows, trial in _trials(frame, column):
            for result in judged:
                if trial.affected.isdisjoint(result.rule.names):
                    continue
                before, after = result.status[rows], outcome(trial, result.rule, rules)
                turned = ((before == PASS) & (after == FAIL)) | ((before == FAIL) & (after == PASS))
                if turned.any():
                    doubted = result.doubts.setdefault(column.name, np.zeros(frame.size, bool))
                    doubted[rows[turned]] = True


def _trials(frame: Frame, column: Column) -> Iterator[tuple[Indices, Trial]]:
    tolerance = parse_tolerance(column)
    if tolerance is None:
        return
    readings = frame[GIVEN + column.name]
    rows = np.flatnonzero(frame.is_typed(column.name) & ~np.isnan(readings))
    error = tolerance.size.value * (np.abs(readings[rows]) if tolerance.relative else 1)
    for sign in (-1, 1) if len(rows) else ():
        yield rows, frame.trial(rows, {column.name: readings[rows] + sign * error})
