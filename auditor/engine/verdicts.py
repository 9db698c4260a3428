"""Rules applied to calculators."""

from collections.abc import Iterable, Mapping, Sequence
from functools import reduce

import numpy as np

from auditor.arrays import Array, Codes, Indices, Mask
from auditor.declarations.rules import Rule
from auditor.inventory.cells import CRASHED, KNOWN, MISSING
from auditor.results.tables import ERROR, FAIL, NOT_APPLICABLE, NOT_CHECKED, PASS, margin
from auditor.units.dimensions import FRACTION, Dimension, difference_of

from .calculator import Calculator
from .cheap_arrays import (
    any_of,
    both,
    constant,
    greater,
    is_constant,
    throughout,
    where_is,
    without,
)
from .evaluation import evaluate
from .witnesses import Hearing, hearings, is_shaky

# What several verdicts come to: the status that is first here wins.
_PRECEDENCE = np.array([FAIL, ERROR, NOT_CHECKED, PASS, NOT_APPLICABLE], np.int8)
_RANK = np.argsort(_PRECEDENCE).astype(np.int8)


def rank(status: Codes) -> Codes:
    """Lowest for the worst."""
    return _RANK.take(status)


def worst(status: Codes, group: Indices, size: int) -> Codes:
    least = np.full(size, len(_RANK) - 1, np.int8)
    np.minimum.at(least, group, rank(status))
    return _PRECEDENCE.take(least)


def is_met(status: Codes) -> Mask:
    return np.asarray((status == PASS) | (status == NOT_APPLICABLE))


def as_heard(calculator: Calculator, rule: Rule) -> Codes:
    """The verdict by just the witnesses that the calculator has picked."""
    if rule not in calculator.memo:
        found = _status(calculator, rule)
        calculator.memo[rule] = found * ~calculator.excused(rule) if calculator.excused else found
    status: Codes = calculator.memo[rule]
    return status


def by_hearing(calculator: Calculator, rule: Rule) -> list[tuple[Hearing, Codes]]:
    """The verdict of each hearing. A failure that only a shaky witness shows is not checked."""
    heard = [(each, as_heard(each.calculator, rule)) for each in hearings(calculator, rule.names)]
    if len(heard) == 1 or not any((status == FAIL).any() for _, status in heard):
        return heard
    shaky = [is_shaky(each.calculator, rule.names) for each, _ in heard]
    vouched = np.zeros(calculator.size, bool)
    for (each, status), weak in zip(heard, shaky, strict=True):
        vouched[each.rows[(status == PASS) & ~weak]] = True
    return [
        (each, np.where((status == FAIL) & weak & vouched[each.rows], np.int8(NOT_CHECKED), status))
        for (each, status), weak in zip(heard, shaky, strict=True)
    ]


def judge(calculator: Calculator, rule: Rule) -> Codes:
    """The worst verdict by any witness, shaky or not."""
    heard = hearings(calculator, rule.names)
    return worst_heard([(each, as_heard(each.calculator, rule)) for each in heard])


def worst_heard(heard: Sequence[tuple[Hearing, Codes]]) -> Codes:
    (_, status), *others = heard
    for hearing, own in others:
        if len(own) == len(status):
            status = worse(status, own)
        else:
            status = status.copy()
            status[hearing.rows] = worse(status[hearing.rows], own)
    return status


def worse(one: Codes, other: Codes) -> Codes:
    if is_constant(other) and other[0] == NOT_APPLICABLE:
        return one
    if is_constant(one) and is_constant(other):
        return one if _RANK[one[0]] < _RANK[other[0]] else other
    return _PRECEDENCE.take(np.minimum(rank(one), rank(other)))


def _status(calculator: Calculator, rule: Rule) -> Codes:
    applies, doubt = calculator.holds(rule.when)
    if not any_of(applies) and not any_of(doubt):
        return constant(NOT_APPLICABLE, calculator.size)
    met, state = calculator.holds(rule.require)
    state = greater(state, doubt)
    if rule.passes_when and any_of(met):
        unproven = without(met, calculator.holds(rule.passes_when).values)
        met, state = without(met, unproven), greater(state, unproven * np.int8(MISSING))
    if not any_of(state) and is_constant(applies):  # the usual case: every row is judged
        if is_constant(met):
            return constant(PASS if met[0] else FAIL, calculator.size)
        return np.asarray(np.int8(FAIL) + met * np.int8(PASS - FAIL))
    known, crashed = where_is(state, KNOWN), where_is(state, CRASHED)
    may_apply = without(throughout(True, calculator.size), without(where_is(doubt, KNOWN), applies))
    cases = {
        PASS: both(applies, met),
        FAIL: both(without(applies, met), known),
        ERROR: both(may_apply, crashed),
        NOT_CHECKED: without(without(may_apply, known), crashed),
    }
    # At most one of these is true for a row, and sums are quicker than masked assignments.
    found = [
        constant(status, len(holds)) if is_constant(holds) else holds * np.int8(status)
        for status, holds in cases.items()
        if any_of(holds)
    ]
    return reduce(np.add, found) if found else constant(NOT_APPLICABLE, calculator.size)


def with_companions(rule: Rule, rules: Mapping[str, Rule]) -> list[Rule]:
    return [rule, *(rules[companion] for companion in rule.entry.companions)]


def outcome(calculator: Calculator, rule: Rule, rules: Mapping[str, Rule]) -> Codes:
    """The verdict of a rule together with those that take over from it."""
    return reduce(worse, (judge(calculator, each) for each in with_companions(rule, rules)))


def headroom(calculator: Calculator, rule: Rule) -> Array:
    """How far each row is on the safe side, to rank rows under one rule; NaN if not judged."""
    clause, actual, limit = measure(calculator, rule, as_heard(calculator, rule))
    room = margin(rule, clause, actual, limit)
    if _is_mixed(rule):
        with np.errstate(all="ignore"):
            return np.asarray(room / (np.abs(actual) + np.abs(limit)))
    return room


def room_of(calculator: Calculator, rule: Rule) -> Array:
    """A quicker `headroom`, for the many moments of a log: the least of any clause."""
    require, rooms = rule.require, []
    with np.errstate(all="ignore"):
        for clause in require.clauses:
            actual, limit = (evaluate(require, calculator, side).values for side in clause[1:3])
            room = actual - limit if clause.at_least else limit - actual
            rooms.append(room / (np.abs(actual) + np.abs(limit)) if _is_mixed(rule) else room)
        return np.asarray(reduce(np.fmin, rooms), np.float32)


def dimension_of_room(rule: Rule) -> Dimension:
    return FRACTION if _is_mixed(rule) else difference_of(rule.require.clauses[0].dimension)


def _is_mixed(rule: Rule) -> bool:
    return len({each.dimension.name for each in rule.require.clauses}) > 1


def least_headroom(calculator: Calculator, rules: Iterable[Rule]) -> Array:
    """By the worst witness, and the worst of these rules."""
    least = np.full(calculator.size, np.nan)
    for rule in rules:
        for each in hearings(calculator, rule.names):
            least[each.rows] = np.fmin(least[each.rows], headroom(each.calculator, rule))
    return least


def measure(calculator: Calculator, rule: Rule, status: Codes) -> tuple[Codes, Array, Array]:
    """The clause that governs each row, its actual value and its limit.

    That is the first clause that fails, or else the tightest of those that measure the same.
    """
    governing = np.zeros(calculator.size, np.int8)
    actual, limit = np.full(calculator.size, np.nan), np.full(calculator.size, np.nan)
    judged = (status == PASS) | (status == FAIL)
    clauses = rule.require.clauses if judged.any() else ()
    least_room, settled = np.full(calculator.size, np.inf), ~judged
    for index, clause in enumerate(clauses):
        value, bound, (met, state) = (
            evaluate(rule.require, calculator, clause.actual).values,
            evaluate(rule.require, calculator, clause.limit).values,
            evaluate(rule.require, calculator, clause.test),
        )
        with np.errstate(invalid="ignore"):
            room = value - bound if clause.at_least else bound - value
        fails = ~met & (state == KNOWN)
        comparable = (status == PASS) & (clause.dimension.name == clauses[0].dimension.name)
        chosen = ~settled & (fails | (comparable & (room <= least_room)))
        for kept, new in ((governing, index), (least_room, room), (actual, value), (limit, bound)):
            np.copyto(kept, new, where=chosen)
        settled |= fails
    return governing, actual, limit


def choose_wordings(calculator: Calculator, rule: Rule, status: Codes) -> Codes:
    """The first of the rule's own wordings that fits each row; −1 for none."""
    chosen = np.full(calculator.size, -1, np.int8)
    for index, wording in reversed(list(enumerate(rule.wordings))):
        chosen[calculator.holds(wording.when).values & ((status == FAIL) | wording.on_pass)] = index
    return chosen
