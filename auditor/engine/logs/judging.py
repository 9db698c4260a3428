"""Every rule over one log, and the moment that speaks for each."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from auditor.arrays import Array, Indices
from auditor.declarations.rules import Rule
from auditor.engine.calculator import Calculator
from auditor.engine.cheap_arrays import every_row
from auditor.engine.ranges import best_cases
from auditor.engine.verdicts import by_hearing
from auditor.engine.witnesses import rests_on
from auditor.inventory.cells import MISSING
from auditor.results.tables import ERROR, FAIL, NOT_APPLICABLE, NOT_CHECKED, PASS

from .asset import LoggedAsset, Sums
from .moments import NOWHERE, Some
from .shares import Gathered, Verdicts, Weighed, beyond, spread, tightest, verdicts_at, weigh

_PROBES = 8


class Finding(NamedTuple):
    """One rule over one log."""

    status: int
    moment: int
    """One that has this status itself; for a failure, the one that a remedy must cover."""
    verdicts: Verdicts
    weighed: Weighed
    allowed: float
    worst: int | None = None
    at_best: bool = False
    """Whether a figure is missing, and was taken at its most favourable."""


class Judge:
    def __init__(self, asset: LoggedAsset, rules: Mapping[str, Rule]) -> None:
        self.asset, self.moments, self._rules = asset, asset.moments, rules
        self.sums = Sums(asset, list(rules.values()))
        self._at_probes: dict[bool, Calculator] = {}

    def concerns(self, rule: Rule) -> bool:
        """Any other rule is judged on the register alone."""
        return not self.moments.affected.isdisjoint(rule.names)

    def findings(self, rules: Sequence[Rule]) -> dict[Rule, Finding]:
        """The sums are made on the way, and a rule that reads one waits for them."""
        rules, graph, sums = list(filter(self.concerns, rules)), self.moments.graph, self.sums
        late = [r for r in rules if any(sums.names & graph.upstream(name) for name in r.names)]
        found = self._verdicts([rule for rule in rules if rule not in late], sums)
        self.moments.give(sums.cells())
        found |= self._verdicts(late, None) if late else {}
        return {rule: self._finding(rule, found[rule]) for rule in rules}

    def finding(self, rule: Rule) -> Finding:
        return self._finding(rule, self._verdicts([rule], None)[rule])

    def fails_on_the_day(self, rule: Rule) -> bool:
        """Whether the register fails it by a reading that the log sets aside, or came before."""
        moments = self.moments
        standing = moments.set_aside if moments.sets_aside(rule.names) else []
        standing = [*standing, *(moments.columns if self._is_register_later else ())]
        names = {column.name for column in standing}
        names |= {each.column for each in moments.followers if each.strict}
        return any(
            ((status == FAIL) & rests_on(heard.calculator, rule.names, name)).any()
            for name in names
            for heard, status in by_hearing(self.asset.register, rule)
        )

    @cached_property
    def _is_register_later(self) -> bool:
        dates, timeline = self.asset.register.cells("date"), self.asset.timeline
        last = timeline.clock(timeline.times[-1]).toordinal()
        typed = dates.values if dates else ()
        return any(isinstance(day, datetime.date) and day.toordinal() > last for day in typed)

    def at(self, moments: Indices, rule: Rule) -> Calculator:
        return self.moments.at(moments, aside=self.moments.sets_aside(rule.names))

    def each_piece(self, rule: Rule) -> Iterator[tuple[Some, Calculator]]:
        return self.moments.each_piece(aside=self.moments.sets_aside(rule.names))

    def _verdicts(self, rules: Sequence[Rule], sums: Sums | None) -> dict[Rule, Verdicts]:
        moments = self.moments
        found = {rule: Gathered(len(moments)) for rule in rules}
        for aside in (True, False) if moments.set_aside else (False,):
            own = [rule for rule in rules if moments.sets_aside(rule.names) == aside]
            for some, calculator in moments.each_piece(aside=aside):
                for rule in own:
                    found[rule].put(some, verdicts_at(calculator, rule, moments.width))
                if sums:
                    sums.add(calculator, self.asset.seconds[some], aside=aside)
        return {rule: each.verdicts for rule, each in found.items()}

    def _finding(self, rule: Rule, verdicts: Verdicts) -> Finding:
        asset, seconds = self.asset, self.asset.weights.seconds
        allowed = asset.limits.allowed(rule.entry)
        weighed = weigh(verdicts.status, asset.weights, allowed)
        if weighed.fails:
            return self._failure(verdicts, weighed, allowed)
        worst = tightest(verdicts, FAIL, seconds) if weighed.failing else None
        needed = asset.limits.coverage * asset.to_be_judged * (1 - 1e-9)
        is_covered = bool(weighed.judged) and weighed.judged >= needed
        if is_covered and (blind := self._blind(rule, verdicts, allowed)) is not None:
            return Finding(NOT_CHECKED, blind, verdicts, weighed, allowed, worst)
        if is_covered:
            status = PASS if weighed.has_passed else NOT_APPLICABLE
            moment = tightest(verdicts, status, seconds)
            if weighed.failing:  # the closest pass would lie on the limit, and say nothing
                moment = beyond(verdicts, seconds, allowed * weighed.judged - weighed.failing, PASS)
            return Finding(status, moment, verdicts, weighed, allowed, worst)
        unsettled = Finding(NOT_CHECKED, NOWHERE, verdicts, weighed, allowed, worst)
        if len(crashed := np.flatnonzero(verdicts.status == ERROR)):
            return unsettled._replace(status=ERROR, moment=int(crashed[0]))
        if not (verdicts.status == NOT_CHECKED).any():
            return unsettled
        return self._at_best(rule, unsettled)

    def _blind(self, rule: Rule, verdicts: Verdicts, allowed: float) -> int | None:
        """A moment with all its readings that cannot be judged, if such could hide a failure.

        A gap falls by chance. These fall where the duty is unusual, such as off the curve.
        """
        weights = self.asset.weights
        if not (is_blind := verdicts.status == NOT_CHECKED).any():
            return None
        is_blind &= ~self.moments.has_gap(rule.names) & (weights.seconds > 0)
        at_worst = weigh(np.where(is_blind, np.int8(FAIL), verdicts.status), weights, allowed)
        return int(is_blind.argmax()) if at_worst.is_over or at_worst.is_recent else None

    def _failure(self, verdicts: Verdicts, weighed: Weighed, allowed: float) -> Finding:
        weights = self.asset.weights.as_last_seen(verdicts.status < NOT_CHECKED)
        needed = []
        if weighed.is_over or not weighed.is_recent:
            needed.append(beyond(verdicts, weights.seconds, allowed * weighed.judged))
        if weighed.is_recent:  # a fault that has just begun is judged on its own time alone
            spared = weights.lately(verdicts.status < NOT_CHECKED) * (0.5 if needed else allowed)
            needed.append(beyond(verdicts, weights.recent, spared))
        room = verdicts.room
        moment = needed[0] if room is None else min(needed, key=lambda moment: room[moment])
        return Finding(
            FAIL, moment, verdicts, weighed, allowed, tightest(verdicts, FAIL, weights.seconds)
        )

    def _at_best(self, rule: Rule, unsettled: Finding) -> Finding:
        """A failure that no missing figure could cure. A few moments show which figures to try."""
        verdicts, weights = unsettled.verdicts, self.asset.weights
        probes = self._probes[verdicts.status[self._probes] == NOT_CHECKED]
        if not len(probes):
            probes = np.flatnonzero(verdicts.status == NOT_CHECKED)[:1]
        calculator = (
            self._probed(rule) if len(probes) == len(self._probes) else self.at(probes, rule)
        )
        cases = best_cases(calculator, rule, self._rules)
        # The reader is told of a missing column rather than of a gap, which it would outlast.
        lacks = np.any([calculator.value(name).state == MISSING for name in rule.names], axis=0)
        if not cases:
            return unsettled._replace(moment=int(probes[lacks.argmax() // self.moments.width]))
        supposed = {name: values[0] for name, values in cases[0].values.items()}
        best = self._supposing(rule, supposed)
        is_open = verdicts.status == NOT_CHECKED
        status = np.where(is_open, best.status, verdicts.status)
        # A moment that has its readings may pass at some other figure, so it weighs as a pass.
        may_pass = (status == NOT_CHECKED) & ~self.moments.has_gap(rule.names)
        status[may_pass] = PASS
        weighed = weigh(status, weights, unsettled.allowed)
        if weighed.is_over or weighed.is_recent:
            found = self._failure(Verdicts(status, best.room), weighed, unsettled.allowed)
            return found._replace(at_best=True)
        spared = np.flatnonzero(is_open & (status != FAIL))
        return unsettled._replace(moment=int(spared[0]) if len(spared) else NOWHERE)

    def _supposing(self, rule: Rule, supposed: Mapping[str, float]) -> Verdicts:
        found = Gathered(len(self.moments))
        for some, calculator in self.each_piece(rule):
            blanks = {n: np.where(calculator.is_typed(n), np.nan, v) for n, v in supposed.items()}
            trial = calculator.trial(every_row(calculator.size), blanks)
            found.put(some, verdicts_at(trial, rule, self.moments.width))
        return found.verdicts

    def _probed(self, rule: Rule) -> Calculator:
        aside = self.moments.sets_aside(rule.names)
        if aside not in self._at_probes:
            self._at_probes[aside] = self.at(self._probes, rule)
        return self._at_probes[aside]

    @cached_property
    def _probes(self) -> Indices:
        """A few moments from all along the log, and those at which a signal is at an end."""
        seconds = self.asset.weights.seconds
        ends = (end for values in self.moments.values.values() for end in _ends(values, seconds))
        return np.unique(np.array([*spread(seconds, _PROBES)[0], *ends, len(seconds) - 1], np.intp))


def _ends(values: Array, seconds: Array) -> Iterator[int]:
    counted = values.copy()
    counted[seconds == 0] = np.nan
    for end in (np.fmin.reduce(counted), np.fmax.reduce(counted)):
        yield from [int((counted == end).argmax())] * (not np.isnan(end))
