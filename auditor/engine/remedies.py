"""The smallest setting of each lever that makes a failing rule pass, for all rows at once.

Only settings that can be made or bought are tried, and each by working the graph again. So the
answer is already rounded to the safe side, and already confirmed.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from auditor.arrays import AnyArray, Array, Codes, Indices, Mask
from auditor.declarations.calculations import Lever, Proviso
from auditor.declarations.graph import AVOIDABLE_ENERGY, YEARLY_ENERGY
from auditor.declarations.inputs import Changes
from auditor.declarations.rules import AFTER, RemedyPlan, Rule, Search
from auditor.inventory.cells import KNOWN
from auditor.results.tables import FAIL, NOT_APPLICABLE, NOT_CHECKED, PASS, Remedies
from auditor.units.conversion import rounded_up
from auditor.units.dimensions import UnitSystem, difference_of
from auditor.wording.template import Amount, placeholders
from auditor.wording.text import Text

from .calculator import FIRST, Calculator, Trial
from .cheap_arrays import constant, every_row
from .halving import AT_ONCE, first_change
from .scales import scale_of
from .states import States
from .verdicts import is_met, judge, room_of
from .witnesses import hearings

_ON_A_SETTING = 1e-6
_LONGEST_SCAN = 1000
_LOOKS_FOR_THE_LEAST = 8


class Failures(NamedTuple):
    """Assets that fail one rule."""

    rule: Rule
    governing: Calculator
    """One row an asset, as its result follows it."""
    states: States
    """Those of its states that a remedy must leave passing."""
    unknown: Sequence[Text] = ()
    """The blank columns that were taken at their best, which makes every remedy only the least."""


def find_remedies(
    failures: Failures,
    rules: Mapping[str, Rule],
    units: UnitSystem,
    solver: Callable[..., "Solver"] | None = None,
) -> Iterator[Remedies]:
    rule, governing = failures.rule, failures.governing
    untried: dict[str, Mask] = {}
    unserved = np.ones(governing.size, bool)
    for plan in rule.remedies:
        fits = governing.holds(plan.when).values
        if plan.search is None:
            rows = np.flatnonzero(fits)
            found = [Remedies(None, rows, _text(plan.template, rule, governing, rows, {}))]
        else:
            # A lever may be listed under several wordings: the first that fits is used.
            left = untried.setdefault(plan.search.lever.name, np.ones(governing.size, bool))
            rows = np.flatnonzero(fits & left & unserved)
            left[rows] = False
            found = (
                (solver or Solver)(failures, plan, rules, units).solve(rows) if len(rows) else []
            )
            for each in found if failures.unknown else ():  # one figure gives the scale of the job
                unserved[each.rows] = False
        yield from (each for each in found if len(each.rows))


def with_lever(lever: Lever, calculator: Calculator, setting: Array) -> Trial:
    """Every row, with the lever at a setting."""
    rows = every_row(calculator.size)
    changes = lever.function(setting, *calculator.arguments(lever.inputs, rows))
    is_plugins = calculator.graph.levers.get(lever.name) is lever
    return calculator.with_consequences(changes) if is_plugins else calculator.trial(rows, changes)


def own_settings(
    search: Search,
    calculator: Calculator,
    rows: Indices,
    setting: Array | float,
    direction: Array | int,
) -> Array:
    """A state that is already past the setting stays as it is."""
    own = calculator.evaluate(search.start).values[rows]
    return np.where((setting - own) * direction < 0, own, setting)


def _text(
    template: str, rule: Rule, calculator: Calculator, rows: Indices, special: Mapping[str, object]
) -> Text:
    known = {**rule.limits, **special}
    values = {
        name: known[name]
        if name in known
        else Amount(calculator[name][rows], calculator.graph.scope[name].dimension)
        for name in placeholders(template)
    }
    return Text(template, **values)


class Effects(NamedTuple):
    """By rule: the assets on which a change clears it, makes it fail, or leaves it unchecked."""

    clears: dict[str, Mask]
    breaks: dict[str, Mask]
    reopens: dict[str, Mask]


class Solver:
    at_once = AT_ONCE

    def __init__(
        self, failures: Failures, plan: RemedyPlan, rules: Mapping[str, Rule], units: UnitSystem
    ) -> None:
        assert plan.search is not None
        self.rule, self.governing, self.states, self.unknown = failures
        self.plan, self.search, self.rules, self.units = plan, plan.search, rules, units
        self.lever, self.scale = plan.search.lever, scale_of(plan.search.lever, units)
        self.start = self.governing.evaluate(plan.search.start).values
        here = self.scale.position(self.start)
        furthest = self.scale.position(self.governing.evaluate(plan.search.towards).values)
        self.direction = np.sign(furthest - here)
        # Step 1 is the first setting beyond the present one; `steps` is the last within bounds.
        self.origin = np.floor(here * self.direction + _ON_A_SETTING)
        self.steps = np.floor(furthest * self.direction + _ON_A_SETTING) - self.origin
        self._latest = every_row(self.states.calculator.size), self.states.calculator

    def solve(self, rows: Indices) -> list[Remedies]:
        usable = self.governing.holds(self.lever.when).values
        usable = usable & (self.steps >= 1) & (self.steps < 2**52)
        for need in self.lever.inputs:
            if not need.optional and usable[rows].any():
                usable &= self.states.all(self.states.calculator.state_of(need) == KNOWN)
        rows = rows[usable[rows]]
        with self.governing.crashes.catching(self.lever.function):
            if len(rows):
                rows, steps = self.scan(rows) if self.lever.scan else self.bisect(rows)
            if len(rows):
                least = self.plan.least
                rows, steps = self.settled(
                    rows, steps, self.further(rows, steps, least) if least else steps
                )
            if len(rows):
                return list(self.describe(rows, steps))
        return []

    def settled(self, rows: Indices, first: Array, steps: Array) -> tuple[Indices, Array]:
        """Every state was tried at these steps, so they stand. `first` are the least that pass."""
        return rows, steps

    def position(self, rows: Indices, steps: Array) -> Array:
        return np.asarray((self.origin[rows] + steps) * self.direction[rows])

    def tried(self, rows: Indices, steps: Array) -> States:
        """Every state of these assets, with the lever moved."""
        calculator, (states, which) = self.states.calculator, self.states.of(rows)
        setting = self.scale.setting(self.position(rows, steps))[which]
        if not self.states.are_single:
            direction = self.direction[rows][which]
            setting = own_settings(self.search, calculator, states, setting, direction)
        if not np.array_equal(states, self._latest[0]):  # a search asks of the same ones for long
            self._latest = states, calculator.trial(states, {})
        return States(with_lever(self.lever, self._latest[1], setting), which)

    def verdict(self, rows: Indices, steps: Array) -> Codes:
        return self.tried(rows, steps).outcome(self.rule, self.rules)

    def afterwards(self, rows: Indices, steps: Array) -> tuple[Changes, Trial]:
        """The cells that change in the governing state, and that state by its own witnesses."""
        first = {name: constant(FIRST, len(rows)) for name in self.governing.picks}
        as_typed = self.governing.trial(rows, {}, first)
        setting = self.scale.setting(self.position(rows, steps))
        changes = with_lever(self.lever, as_typed, setting).changes
        return changes, self.governing.trial(rows, changes)

    def bisect(self, rows: Indices) -> tuple[Indices, Array]:
        """The first step that does not fail. One that cannot be checked has gone too far."""
        enough = self.steps[rows]
        verdict = self.verdict(rows, enough).copy()
        # The furthest setting may overshoot a rule with two limits, so look nearer as well.
        for _ in range(2 if len(self.rule.require.clauses) > 1 else 0):
            if len(failing := np.flatnonzero((verdict == FAIL) & (enough > 1))):
                enough[failing] //= 2
                verdict[failing] = self.verdict(rows[failing], enough[failing])
        enough, verdict = first_change(
            lambda some, steps: self.verdict(rows[some], steps),
            FAIL,
            (np.zeros(len(rows)), enough),
            verdict,
            self.at_once,
        )
        return rows[is_met(verdict)], enough[is_met(verdict)]

    def scan(self, rows: Indices) -> tuple[Indices, Array]:
        enough = np.zeros(len(rows))
        for step in range(1, _LONGEST_SCAN):
            open_ = np.flatnonzero((enough == 0) & (self.steps[rows] >= step))
            if not len(open_):
                break
            verdict = self.verdict(rows[open_], np.full(len(open_), float(step)))
            enough[open_[is_met(verdict)]] = step
        return rows[enough > 0], enough[enough > 0]

    def further(self, rows: Indices, first: Array, quantity: str) -> Array:
        """Of the sound settings from the first that passes, the one where a quantity is least."""
        too_many, _ = first_change(
            lambda some, steps: self.is_sound(rows[some], steps)[0],
            True,
            (first, self.steps[rows] + 1),
            np.zeros(len(rows), bool),
            self.at_once,
        )
        looks = np.round(np.linspace(too_many - 1, first, _LOOKS_FOR_THE_LEAST, axis=1))
        _, trial = self.afterwards(np.repeat(rows, _LOOKS_FOR_THE_LEAST), looks.ravel())
        values = np.nan_to_num(trial[quantity], nan=np.inf).reshape(looks.shape)
        return np.asarray(looks[np.arange(len(rows)), values.argmin(axis=1)])

    def is_sound(self, rows: Indices, steps: Array) -> tuple[Mask, Effects]:
        """Whether the rule is met, and the cure is not as bad as the fault."""
        tried = self.tried(rows, steps)
        effects = self.side_effects(rows, tried)
        sound = is_met(tried.outcome(self.rule, self.rules))
        kept = self.lever.keep and tried.calculator.graph.condition(self.lever.keep)
        for heard in hearings(tried.calculator, kept.names) if kept else ():
            sound[tried.owner[heard.rows[~heard.calculator.holds(self.lever.keep).values]]] = False
        for rule_id, broken in effects.breaks.items():
            if self.rules[rule_id].urgency <= self.rule.urgency:
                sound &= ~broken
        return sound, effects

    def side_effects(self, rows: Indices, tried: States) -> Effects:
        assert isinstance(tried.calculator, Trial)
        effects = Effects({}, {}, {})
        for rule in self.rules.values():
            if tried.calculator.affected.isdisjoint(rule.names):
                continue
            before = self.states.outcome(rule, self.rules)[rows]
            after = tried.outcome(rule, self.rules)
            fails = tried.worst(judge(tried.calculator, rule)) == FAIL
            clears = (before == FAIL) & is_met(after)
            if (is_exempt := clears & (after == NOT_APPLICABLE)).any():
                clears &= ~(is_exempt & self.worsens(rule, rows, tried))
            found = (
                clears,
                (before != FAIL) & fails,
                (before == PASS) & (after == NOT_CHECKED),
            )
            for by_rule, mask in zip(effects, found, strict=True):
                if mask.any():
                    by_rule[rule.id] = mask
        return effects

    def worsens(self, rule: Rule, rows: Indices, tried: States) -> Mask:
        """Whether its requirement is further from being met, though it may no longer apply."""
        if not rule.require.clauses:
            return np.zeros(len(rows), bool)
        before = room_of(self.states.calculator, rule)[self.states.of(rows)[0]]
        return tried.any(room_of(tried.calculator, rule) < before)

    def describe(self, rows: Indices, steps: Array) -> Iterator[Remedies]:
        left, effects = self.is_sound(rows, steps)
        for proviso in (*self.lever.provisos, None):
            fits = left & self.governing.holds(proviso and proviso.when).values[rows]
            left = left & ~fits
            if fits.any():
                own = Effects(*({r: m[fits] for r, m in by_rule.items()} for by_rule in effects))
                yield self.remedies(rows[fits], steps[fits], own, proviso)

    def remedies(
        self, rows: Indices, steps: Array, effects: Effects, proviso: Proviso | None
    ) -> Remedies:
        changes, after = self.afterwards(rows, steps)
        position = self.position(rows, steps)
        size = np.abs(self.scale.setting(position) - self.start[rows])
        templates = [self.plan.template, *([proviso.text] if proviso else [])]
        special = self.placeholders(position, size) | {
            name: Amount(after[quantity], after.graph.scope[quantity].dimension)
            for name in placeholders(" ".join(templates))
            if name.startswith(AFTER)
            and (quantity := name.removeprefix(AFTER)) in after.graph.scope
        }
        texts = [_text(each, self.rule, self.governing, rows, special) for each in templates]
        if self.unknown:
            least = Text("that is the least, so first measure the {labels}", labels=self.unknown)
            text = _joined(texts[0], least)
            return Remedies(self.lever.name, rows, text, size, {}, effects.clears, has_proviso=True)
        return Remedies(
            self.lever.name,
            rows,
            reduce(_joined, texts),
            size,
            {key: self.by_asset(key, new, rows) for key, new in changes.items()},
            *effects,
            has_proviso=proviso is not None,
            expected={
                name: after[name]
                for name in self.rule.require.names
                if name in after.affected and after.graph.scope[name].dimension.kind == "number"
            },
            saving=self.saving(rows, after),
        )

    def saving(self, rows: Indices, after: Trial) -> Array | None:
        yearly, avoidable = map(after.graph.built_in, (YEARLY_ENERGY, AVOIDABLE_ENERGY))
        if not (self.rule.entry.waste and {yearly, avoidable} <= after.graph.scope.keys()):
            return None
        fall = self.governing[yearly][rows] - after[yearly]
        most = self.governing[avoidable][rows]
        return np.asarray(np.maximum(np.where(most < fall, most, fall), 0))

    def placeholders(self, position: Array, size: Array) -> dict[str, object]:
        dimension, digits = self.lever.dimension, self.scale.extra_digits
        difference = difference_of(dimension)
        moved = self.governing.graph.scope.get(self.lever.name)
        return {
            "setting": self.scale.amount(position),
            "change": Amount(rounded_up(size, difference, self.units, digits), difference, digits),
            "choice": self.scale.name(position),
            "label": Text(moved.label if moved else self.lever.name),
        }

    def by_asset(self, key: str, new: object, rows: Indices) -> AnyArray:
        """One value an asset; for a column of parts, an array an asset."""
        table = key.rpartition(".")[0]
        if not table:
            return np.broadcast_to(np.asarray(new), len(rows))
        parts = self.governing.links[table].parts(rows)
        pieces = np.split(np.broadcast_to(np.asarray(new), len(parts)), parts.start[1:])
        return np.fromiter(pieces, object, len(rows))


def _joined(remedy: Text, proviso: Text) -> Text:
    return Text("{remedy}; {proviso}", remedy=remedy, proviso=proviso)
