"""Verdicts that would turn if one measurement were off by its tolerance."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from auditor.arrays import Indices
from auditor.declarations.expressions import GIVEN
from auditor.declarations.rules import Rule
from auditor.declarations.tables import Column
from auditor.declarations.tolerances import parse_tolerance
from auditor.results.tables import FAIL, PASS, RuleResults

from .calculator import Trial
from .halving import AT_ONCE
from .states import States


def mark_marginal(
    states: States, results: Iterable[RuleResults], rules: Mapping[str, Rule]
) -> None:
    judged = [result for result in results if result.judged.any()]
    for column in states.calculator.graph.table.columns:
        for assets, trial, which in _trials(states, column):
            for result in judged:
                if trial.affected.isdisjoint(result.rule.names):
                    continue
                before = result.status[assets]
                after = States(trial, which).outcome(result.rule, rules)
                turned = ((before == PASS) & (after == FAIL)) | ((before == FAIL) & (after == PASS))
                if turned.any():
                    nobody = np.zeros(len(result.status), bool)
                    result.marginal_by.setdefault(column.name, nobody)[assets[turned]] = True


def _trials(states: States, column: Column) -> Iterator[tuple[Indices, Trial, Indices]]:
    tolerance, calculator = parse_tolerance(column), states.calculator
    if tolerance is None or not (is_typed := calculator.is_typed(column.name)).any():
        return
    readings = np.where(is_typed, calculator[GIVEN + column.name], np.nan)
    assets = np.flatnonzero(states.any(~np.isnan(readings)))
    in_turn = ([-1], [1]) if len(assets) > AT_ONCE else ([-1, 1],)
    for signs in in_turn if len(assets) else ():
        moved = np.tile(assets, len(signs))
        rows, which = states.of(moved)
        error = tolerance.size.value * (np.abs(readings[rows]) if tolerance.relative else 1)
        error *= np.repeat(signs, len(rows) // len(signs))
        yield moved, calculator.trial(rows, {column.name: readings[rows] + error}), which
