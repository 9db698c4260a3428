"""Remedies over a log: found at one moment, tried on a sample, and confirmed on the log.

On a long log only the first is confirmed, since each would take as long as judging the log did.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property, partial, reduce

import numpy as np

from auditor.arrays import Array, Codes, Indices, Mask
from auditor.declarations.expressions import GIVEN
from auditor.declarations.inputs import Changes
from auditor.declarations.rules import RemedyPlan, Rule
from auditor.engine.calculator import Calculator, Trial
from auditor.engine.cheap_arrays import blank_cells, every_row
from auditor.engine.governing import governing
from auditor.engine.remedies import (
    Effects,
    Failures,
    Solver,
    find_remedies,
    own_settings,
    with_lever,
)
from auditor.engine.states import States
from auditor.engine.verdicts import is_met, judge, outcome, room_of, with_companions, worse
from auditor.engine.witnesses import hearings
from auditor.inventory.cells import UNREADABLE, Cells
from auditor.results.tables import FAIL, NOT_APPLICABLE, NOT_CHECKED, PASS, Remedies
from auditor.units.dimensions import NUMBER, UnitSystem

from .asset import per_moment
from .judging import Finding, Judge
from .moments import NOWHERE
from .shares import Weights, after_change, least_first, spread, verdicts_at, weigh
from .timeline import summed

_SAMPLE, _AT_ONCE, _WORKED_FIRST = 500, 256, 2**13
_SHORT = 2**17
"""In moments: about three months by the minute."""
_ONE = np.zeros(1, np.intp)


def remedies_of(
    judge: Judge,
    failed: Iterable[Rule],
    findings: Mapping[Rule, Finding],
    rules: Mapping[str, Rule],
    units: UnitSystem,
) -> dict[Rule, list[Remedies]]:
    found: dict[Rule, list[Remedies]] = {}
    for rule in failed:
        earlier = (each for own in found.values() for each in own if each.confirmed(_ONE)[0])
        served_by = {each.lever for each in earlier if rule.id in each.clears}
        found[rule] = Case(judge, rule, findings, served_by).remedies(rules, units)
    return found


class Case:
    """One failure, with a sample that stands for the log."""

    def __init__(
        self, judge: Judge, rule: Rule, findings: Mapping[Rule, Finding], served_by: set[str | None]
    ) -> None:
        """`served_by` are the levers of other failures' confirmed remedies that clear this too."""
        self.served_by = served_by
        self.judge, self.rule, self.findings = judge, rule, findings
        self.finding, self.width = findings[rule], judge.moments.width
        weights, (status, room) = judge.asset.weights, self.finding.verdicts
        counted = np.where(status < NOT_CHECKED, weights.seconds, 0)
        # Drawn evenly from the worst to the best, a sample has nearly the log's own share.
        many, seconds = spread(counted, _WORKED_FIRST)
        drawn, seconds = spread(
            seconds, _SAMPLE, np.argsort((status if room is None else room)[many])
        )
        drawn = many[drawn]
        ends = np.array(
            [m for f in findings.values() for m in (f.moment, f.worst) if m is not None]
        )
        ends = ends[ends != NOWHERE]
        self.moments = np.union1d(drawn, ends[self.finding.verdicts.status[ends] < NOT_CHECKED])
        self.is_whole = len(self.moments) == np.count_nonzero(counted)
        self.weights = weights.take(self.moments)
        if not self.is_whole:
            stands_for = self.weights.seconds.copy()
            stands_for[np.searchsorted(self.moments, drawn)] = seconds
            self.weights = Weights(stands_for, np.zeros(0))
        self.is_short = int(np.count_nonzero(counted)) <= _SHORT
        self.has_confirmed = False
        self._worst: dict[tuple[Rule, int], tuple[Indices, Indices]] = {}
        self.governs = int(np.searchsorted(self.moments, self.finding.moment))
        self.sample = self.at(self.moments)

    def worst(self, rule: Rule, count: int) -> tuple[Indices, Indices]:
        """A rule's worst moments, and the best quarter of them unless they are all that it has."""
        if (rule, count) in self._worst:
            return self._worst[rule, count]
        finding, seconds = self.findings[rule], self.judge.asset.weights.seconds
        status, room = finding.verdicts
        judged = np.flatnonzero((status < NOT_CHECKED) & (seconds > 0))
        if room is None or not finding.allowed or len(judged) <= count:
            return judged, judged[:0]
        worst = judged[least_first(room.take(judged), count)]
        return self._worst.setdefault((rule, count), (worst, worst[count * 3 // 4 :]))

    def at(self, moments: Indices) -> Calculator:
        """Each with its own figures in place of the log's means."""
        calculator = self.judge.at(moments, self.rule)
        blank = blank_cells(NUMBER, calculator.size)
        means = dict.fromkeys(self.judge.sums.means, blank)
        return calculator.trial(every_row(calculator.size), means) if means else calculator

    def remedies(self, rules: Mapping[str, Rule], units: UnitSystem) -> list[Remedies]:
        at_moment = self.judge.at(np.array([self.finding.moment]), self.rule)
        states = States(at_moment, np.zeros(self.width, np.intp))
        shown = governing(states, self.rule).calculator(states)
        failures = Failures(self.rule, shown, states)
        return list(find_remedies(failures, rules, units, partial(_LogSolver, self)))


class _LogSolver(Solver):
    """It has one asset, so `rows` are all 0."""

    at_once = 1  # each step is a trial of a whole sample

    def __init__(
        self,
        case: Case,
        failures: Failures,
        plan: RemedyPlan,
        rules: Mapping[str, Rule],
        units: UnitSystem,
    ) -> None:
        super().__init__(failures, plan, rules, units)
        self.case, self.limits = case, case.judge.asset.limits
        self._own = with_companions(self.rule, rules)
        self._verdicts: dict[float, dict[Rule, tuple[int, int]]] = {}
        self._samples: dict[float, Trial] = {}
        self._confirmed: dict[float, tuple[Mask, Effects]] = {}
        self._is_thorough = case.is_short
        """Whether every moment is worked again, by every rule that the lever bears on."""

    def verdict(self, rows: Indices, steps: Array) -> Codes:
        """Of the moment that must be covered, with the lever at each of the steps."""
        case = self.case
        states = self.states.calculator.trial(np.tile(every_row(case.width), len(steps)), {})
        moved = self._moved(states, np.repeat(steps, case.width))
        return self._status(moved, self._own)

    def bisect(self, rows: Indices) -> tuple[Indices, Array]:
        """Many steps are tried at once, since a trial costs much the same for one as for many."""
        too_few, enough = 0.0, float(self.steps[0])
        while True:
            steps = np.unique(np.ceil(np.linspace(too_few, enough, _AT_ONCE + 1)[1:]))
            verdict = self.verdict(rows, steps)
            if not len(passing := np.flatnonzero(is_met(verdict))):
                return rows[:0], steps[:0]
            too_few, enough = np.append(too_few, steps)[passing[0]], steps[passing[0]]
            if enough - too_few <= 1:
                return rows, np.array([enough])

    scan = bisect

    def is_sound(self, rows: Indices, steps: Array) -> tuple[Mask, Effects]:
        (step,) = steps.tolist()
        if step in self._confirmed:
            return self._confirmed[step]
        # The other rules need not be asked of a setting that does not cure this one.
        alone = self._soundness(step, {self.rule: (FAIL, self._verdict(step))})
        return self._soundness(step, self._on_sample(step)) if alone[0][0] else alone

    def settled(self, rows: Indices, first: Array, steps: Array) -> tuple[Indices, Array]:
        is_served = self.case.has_confirmed or self.lever.name in self.case.served_by
        self._is_thorough |= not is_served
        rows, steps = self._nearest(rows, float(first[0]), float(steps[0]))
        self.case.has_confirmed |= bool(len(rows))
        return rows, steps

    def describe(self, rows: Indices, steps: Array) -> Iterator[Remedies]:
        for each in super().describe(rows, steps):
            yield each._replace(is_sampled=not self._is_thorough)

    def _nearest(self, rows: Indices, least: float, step: float) -> tuple[Indices, Array]:
        """The nearest setting that holds on the log."""
        last, confirm = float(self.steps[0]), cache(self._confirm)
        while step > least and not confirm(step)[0]:
            step = (least + step) // 2
        too_few, stride = step - 1, 1
        while not (confirmed := confirm(step))[0]:
            if confirmed[1] != FAIL or step >= last:
                return rows[:0], np.zeros(0)
            too_few, step, stride = step, min(step + stride, last), 2 * stride
        while step - too_few > 1:
            middle = (too_few + step) // 2
            too_few, step = (too_few, middle) if confirm(middle)[0] else (middle, step)
        return rows, np.array([step])

    def afterwards(self, rows: Indices, steps: Array) -> tuple[Changes, Trial]:
        changes, after = super().afterwards(rows, steps)
        means = {}
        for name in (n for n in self.case.judge.sums.means if n in self.case.judge.moments.given):
            moved = [self._mean_change(name, step) for step in steps.tolist()]
            values = np.maximum(self.governing[name][0] + np.array(moved), 0)
            means[name] = Cells(values, np.isnan(values) * np.int8(UNREADABLE))
        return changes, self.governing.trial(rows, {**changes, **means}) if means else after

    def _mean_change(self, name: str, step: float) -> float:
        case, seconds = self.case, self.case.weights.seconds
        before, after = (per_moment(c[name], case.width) for c in (case.sample, self._tried(step)))
        known = ~np.isnan(after - before)
        if summed(seconds, known) < self.limits.coverage * seconds.sum():
            return np.nan
        return float(summed(seconds[known], (after - before)[known]) / seconds[known].sum())

    def _moved(self, calculator: Calculator, steps: Array) -> Trial:
        setting = self.scale.setting(self.position(_ONE, steps))
        if self._is_proportional:
            setting = setting * calculator.evaluate(self.search.start).values / self.start[0]
        else:
            rows = every_row(calculator.size)
            setting = own_settings(self.search, calculator, rows, setting, self.direction[0])
        return with_lever(self.lever, calculator, setting)

    @cached_property
    def _is_proportional(self) -> bool:
        """A loss that is cut at one flow is cut in proportion at the others."""
        moments, names = self.case.judge.moments, self.search.start.names
        following = {follower.column for follower in moments.followers}
        columns = [name.removeprefix(GIVEN) for name in names]
        is_set = all(moments.graph.table.column(n) and n not in following for n in columns)
        return not is_set and bool(self.start[0])

    def _tried(self, step: float) -> Trial:
        if step not in self._samples:
            self._samples[step] = self._moved(self.case.sample, np.array([step]))
        return self._samples[step]

    def _status(self, calculator: Calculator, rules: Sequence[Rule]) -> Codes:
        for rule in rules:
            if ("by moment", rule) not in calculator.memo:
                found = verdicts_at(calculator, rule, self.case.width, ranked=False)
                calculator.memo["by moment", rule] = found.status
        return reduce(worse, (calculator.memo["by moment", rule] for rule in rules))

    def _with_heirs(self, rule: Rule) -> list[Rule]:
        """A failure must not be passed on to a companion. A sound rule answers for itself alone."""
        finding = self.case.findings.get(rule)
        return [rule] if finding and finding.status != FAIL else with_companions(rule, self.rules)

    def _verdict(self, step: float) -> int:
        case, own = self.case, self._own
        after = self._status(self._tried(step), own)
        if not is_met(there := after[case.governs]):
            return int(there)
        # A sample's share is a little off, and the whole log has the last word.
        allowed = case.finding.allowed + (0 if case.is_whole else 2 / _SAMPLE)
        return after_change(self._status(case.sample, own), after, case.weights, allowed)

    def _on_sample(self, step: float) -> dict[Rule, tuple[int, int]]:
        """The verdicts before and after, of each rule that the lever bears on."""
        if step in self._verdicts:
            return dict(self._verdicts[step])
        case, tried, found = self.case, self._tried(step), {}
        for rule in self.rules.values():
            if not tried.affected.isdisjoint(rule.names):
                own, allowed = self._with_heirs(rule), self.limits.allowed(rule.entry)
                before, after = self._status(case.sample, own), self._status(tried, own)
                was = after_change(before, before, case.weights, allowed)
                now = after_change(before, after, case.weights, allowed)
                if rule in case.findings and np.array_equal(before, after):
                    was = now = case.findings[rule].status
                elif rule in case.findings and was != NOT_CHECKED:
                    was = case.findings[rule].status
                found[rule] = was, now
        self._verdicts[step] = found | {self.rule: (FAIL, self._verdict(step))}
        return dict(self._verdicts[step])

    def _confirm(self, step: float) -> tuple[bool, int]:
        """On the log: the rule itself, and any other whose verdict the sample may have missed."""
        case, verdicts = self.case, self._on_sample(step)
        doubted = [
            r
            for r, pair in verdicts.items()
            if not case.is_whole and self._is_in_doubt(r, step, *pair)
        ]
        sure = {rule: pair for rule, pair in verdicts.items() if rule not in doubted}
        if not self._soundness(step, sure | {self.rule: (FAIL, PASS)})[0][0]:
            verdicts[self.rule] = FAIL, NOT_CHECKED  # going further would not mend the harm
        if not case.is_whole and verdicts[self.rule][1] != NOT_CHECKED:
            weights = case.judge.asset.weights
            rules = [*dict.fromkeys((self.rule, *doubted))]
            work = self._on_every_moment if self._is_thorough else self._on_the_worst
            for rule, after in work(step, rules).items():
                status, _, (before, _), _, allowed, *_ = case.findings[rule]
                is_same = rule is not self.rule and np.array_equal(before, after)
                now = status if is_same else after_change(before, after, weights, allowed)
                verdicts[rule] = status, now
        self._confirmed[step] = sound, _ = self._soundness(step, verdicts)
        return bool(sound[0]), verdicts[self.rule][1]

    def _on_every_moment(self, step: float, rules: Sequence[Rule]) -> dict[Rule, Codes]:
        case, seconds = self.case, self.case.judge.asset.weights.seconds
        after, newly_lost = {rule: np.empty(len(seconds), np.int8) for rule in rules}, 0.0
        for some, before in case.judge.each_piece(self.rule):
            moved = self._moved(before, np.array([step]))
            for rule in rules:
                after[rule][some] = self._status(moved, self._with_heirs(rule))
            if self.lever.keep:
                newly_lost += summed(seconds[some], self._is_lost(moved) & ~self._is_lost(before))
            del before, moved
        if newly_lost > self.limits.critical_share * seconds.sum():
            after[self.rule][:] = NOT_CHECKED
        return after

    def _on_the_worst(self, step: float, rules: Sequence[Rule]) -> dict[Rule, Codes]:
        """Every moment's verdict afterwards. They are worked again from the worst up.

        It stops only where a long run of them pass, as does every sampled moment beyond.
        """
        case, findings = self.case, self.case.findings
        own = {rule: self._with_heirs(rule) for rule in rules}
        before = {rule: findings[rule].verdicts.status for rule in rules}
        after = {rule: np.where(was == FAIL, np.int8(PASS), was) for rule, was in before.items()}
        lost = {rule: self._lost(step, rule) for rule in rules}
        is_worked, count, open_ = np.zeros(len(case.judge.moments), bool), _WORKED_FIRST, [*rules]
        while open_:
            is_next = np.zeros(len(is_worked), bool)
            worst = {rule: case.worst(rule, count) for rule in open_}
            for moments, _ in worst.values():
                is_next[moments] = True
            for some in case.judge.moments.cut(np.flatnonzero(is_next & ~is_worked)):
                moved = self._moved(case.judge.at(some, self.rule), np.array([step]))
                for rule in rules:
                    after[rule][some] = self._status(moved, own[rule])
            is_worked |= is_next
            open_ = [
                rule
                for rule, (_, better) in worst.items()
                if len(better)
                and not weigh(after[rule], case.judge.asset.weights, findings[rule].allowed).is_over
                and not (is_met(after[rule][better]).all() and is_worked[lost[rule]].all())
            ]
            count *= 2
            if weigh(after[self.rule], case.judge.asset.weights, case.finding.allowed).is_over:
                break
        return after

    def _lost(self, step: float, rule: Rule) -> Indices:
        """The sampled moments that were judged, and are not met afterwards."""
        after = self._status(self._tried(step), self._with_heirs(rule))
        before = self.case.findings[rule].verdicts.status[self.case.moments]
        return self.case.moments[~is_met(after) & (before < NOT_CHECKED)]

    def _is_in_doubt(self, rule: Rule, step: float, was: int, now: int) -> bool:
        """Whether the log may overturn the sample's verdict.

        Short of thoroughness, only a share within the sample's error of the allowed one may.
        """
        case = self.case
        if rule not in case.findings or NOT_CHECKED in (was, now):
            return False
        if self._is_thorough:
            is_judged = (self._status(case.sample, [rule]) < NOT_CHECKED).any()
            return bool(is_judged) and not was == now == FAIL
        before, after = (self._status(c, [rule]) == FAIL for c in (case.sample, self._tried(step)))
        if not (now != FAIL if was == FAIL else (after & ~before).any()):
            return False
        seconds, allowed = case.weights.seconds, case.findings[rule].allowed
        error = 3 * np.sqrt(allowed * (1 - allowed) / _SAMPLE)
        return bool(abs(summed(seconds, after) / seconds.sum() - allowed) <= error)

    def _soundness(
        self, step: float, verdicts: Mapping[Rule, tuple[int, int]]
    ) -> tuple[Mask, Effects]:
        effects = Effects({}, {}, {})
        sound = is_met(np.array([verdicts[self.rule][1]], np.int8)) & self._keeps(step)
        for rule, (was, now) in verdicts.items():
            is_cleared = was == FAIL and now not in (FAIL, NOT_CHECKED)
            is_cleared = is_cleared and not self._only_exempts(step, rule)
            found = is_cleared, was != FAIL and now == FAIL, was == PASS and now == NOT_CHECKED
            for by_rule in (each for each, holds in zip(effects, found, strict=True) if holds):
                by_rule[rule.id] = np.ones(1, bool)
            sound &= not (found[1] and rule.urgency <= self.rule.urgency)
        return sound, effects

    def _only_exempts(self, step: float, rule: Rule) -> bool:
        """The rule stops applying wherever it failed, yet is further from being met."""
        sample, tried = self.case.sample, self._tried(step)
        failed = judge(sample, rule) == FAIL
        is_exempt = outcome(tried, rule, self.rules)[failed] == NOT_APPLICABLE
        if not (rule.require.clauses and is_exempt.any() and is_exempt.all()):
            return False
        return bool((room_of(tried, rule) < room_of(sample, rule))[failed].any())

    def _keeps(self, step: float) -> bool:
        """What the lever must keep may be lost for no longer than a critical rule may fail."""
        if not self.lever.keep:
            return True
        case = self.case
        was_lost, is_lost = (self._is_lost(each) for each in (case.sample, self._tried(step)))
        seconds = case.weights.seconds
        spared = self.limits.critical_share * seconds.sum()
        return not is_lost[case.governs] and bool(summed(seconds, is_lost & ~was_lost) <= spared)

    def _is_lost(self, calculator: Calculator) -> Mask:
        is_lost, kept = np.zeros(calculator.size, bool), self.lever.keep or ""
        for heard in hearings(calculator, calculator.graph.condition(kept).names):
            is_lost[heard.rows[~heard.calculator.holds(kept).values]] = True
        return np.asarray(is_lost.reshape(-1, self.case.width).any(axis=1))
