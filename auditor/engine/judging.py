"""Rules judged over assets' states, and remedies found for the failures."""

from collections.abc import Iterator, Mapping
from functools import partial

import numpy as np

from auditor.arrays import Indices
from auditor.declarations.rules import Rule
from auditor.inventory.assets import Assets
from auditor.results.tables import FAIL, NOT_APPLICABLE, NOT_CHECKED, PASS, Remedies, RuleResults
from auditor.units.dimensions import UnitSystem
from auditor.wording.text import Text

from .evidence import CalculatedEvidence
from .governing import Governing, governing
from .logs.states import LoggedTable
from .ranges import best_cases, windows
from .remedies import Failures, find_remedies
from .states import States
from .tracing import Trace
from .verdicts import as_heard, choose_wordings, measure, outcome
from .witnesses import hearings


class Judging:
    def __init__(
        self,
        assets: Assets,
        states: States,
        rules: Mapping[str, Rule],
        units: UnitSystem,
        logged: LoggedTable | None = None,
    ) -> None:
        self._assets, self._states, self._rules = assets, states, rules
        self._units, self._logged = units, logged
        self._traces: dict[object, Trace] = {}
        self.governing: dict[Rule, Governing] = {}
        self.evidence: dict[Rule, CalculatedEvidence] = {}

    def judged(self, rule: Rule) -> RuleResults:
        states = self._states
        leading = governing(states, rule, best_cases(states.calculator, rule, self._rules))
        leading = self._without_hollow_passes(rule, leading)
        samples = self._logged.samples if self._logged else None
        evidence = CalculatedEvidence(self._assets, states, leading, None, samples, self._traces)
        self.governing[rule], self.evidence[rule] = leading, evidence
        status, calculator = leading.status, evidence.calculator
        unchecked = np.flatnonzero((status == NOT_CHECKED) & ~self._assets.retired)
        if logged := self._logged:  # what would pass at one moment says nothing of the others
            unchecked = unchecked[~logged.is_moment[leading.state[unchecked]]]
        return RuleResults(
            rule,
            status,
            *measure(calculator, rule, status),
            choose_wordings(calculator, rule, status),
            evidence,
            self._assets.retired,
            leading.at_best,
            partial(windows, states, rule, self._rules, evidence, unchecked, self._units),
            spells=logged.spells(rule, leading.state, status) if logged else {},
        )

    def _without_hollow_passes(self, rule: Rule, leading: Governing) -> Governing:
        """A pass gives way to a companion that takes over, and fails, by another witness."""
        calculator = self._states.calculator
        if not rule.entry.companions or len(heard := hearings(calculator, rule.names)) == 1:
            return leading
        is_taken_over = np.zeros(calculator.size, bool)
        for rows, each, _ in heard:
            is_left = as_heard(each, rule) == NOT_APPLICABLE
            for companion in rule.entry.companions:
                is_taken_over[rows] |= is_left & (as_heard(each, self._rules[companion]) == FAIL)
        gives_way = (leading.status == PASS) & is_taken_over[leading.state]
        return leading._replace(status=np.where(gives_way, np.int8(NOT_APPLICABLE), leading.status))

    def remedies(self, result: RuleResults) -> Iterator[Remedies]:
        rule = result.rule
        failing = (result.status == FAIL) & ~result.retired
        for asset, of_log in self._logged.remedies(rule) if self._logged else ():
            yield from of_log if failing[asset] else ()
            failing[asset] = False
        groups: list[tuple[Indices, list[Text]]] = [(np.flatnonzero(failing & ~result.at_best), [])]
        if len(at_best := np.flatnonzero(failing & result.at_best)):
            which, grounds = result.evidence.grounds(rule, at_best)
            for lacks in dict.fromkeys(each.supposed for each in grounds):
                alike = np.array([each.supposed == lacks for each in grounds])[which]
                groups.append((at_best[alike], [lack.label for lack in lacks]))
        for assets, unknown in groups:
            if len(assets) and rule.remedies:
                found = find_remedies(
                    self._failures(rule, assets, unknown), self._rules, self._units
                )
                yield from (each._replace(rows=assets[each.rows]) for each in found)

    def _failures(self, rule: Rule, assets: Indices, unknown: list[Text]) -> Failures:
        leading, states = self.governing[rule], self._states
        shown = self.evidence[rule].calculator.trial(assets, {})
        if unknown:
            supposed = {name: values[assets] for name, values in leading.supposed.items()}
            at_best = states.calculator.trial(leading.state[assets], supposed)
            return Failures(rule, shown, States(at_best, np.arange(len(assets))), unknown)
        rows, which = states.of(assets)
        if not states.are_single:  # no remedy could make a state pass that lacks its data
            is_judged = outcome(states.calculator, rule, self._rules)[rows] < NOT_CHECKED
            is_judged |= rows == leading.state[assets][which]
            if self._logged:  # nor need the register pass a rule that its log speaks for
                is_judged &= self._logged.is_moment[rows] | ~self._logged.excused(rule)[rows]
            rows, which = rows[is_judged], which[is_judged]
        is_same = states.are_single and not leading.picks and not leading.supposed
        return Failures(
            rule, shown, States(shown if is_same else states.calculator.trial(rows, {}), which)
        )
