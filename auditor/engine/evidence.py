"""The calculations behind a table's results, as the reports and the figures may question them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from auditor.arrays import AnyArray, Indices, Mask
from auditor.declarations.inputs import Changes, Input, Values
from auditor.declarations.parts import Parts
from auditor.declarations.rules import Rule
from auditor.inventory.assets import Assets, Scope
from auditor.inventory.cells import KNOWN
from auditor.inventory.places import Place
from auditor.results.tables import FAIL, NOT_CHECKED
from auditor.results.working import Dispute, Grounds, Step
from auditor.wording.text import Text

from .calculator import Calculator
from .disputes import find_disputes
from .governing import Governing
from .signatures import Signature, mixed, signature
from .states import States
from .tracing import Trace, merged
from .verdicts import as_heard, is_met, judge
from .witnesses import shaky_grounds


class CalculatedEvidence:
    """One row an asset. A table's evidence hands what concerns one rule to that rule's own."""

    def __init__(
        self,
        assets: Assets,
        states: States,
        governing: Governing,
        by_rule: Mapping[Rule, "CalculatedEvidence"] | None = None,
        samples: Mapping[int, Values] | None = None,
        traces: dict[object, Trace] | None = None,
    ) -> None:
        """`samples` holds some moments of each logged asset. The rules share their `traces`."""
        self._traces = {} if traces is None else traces
        self._samples = samples or {}
        self._assets, self._states, self._governing = assets, states, governing
        self.calculator = governing.calculator(states)
        self._by_rule = by_rule or {}
        self._signatures = cache(self._signature)
        self._disputes = cache(self._real_disputes)
        self._grounds: dict[tuple[Rule, int], Grounds] = {}

    def __getitem__(self, name: str) -> AnyArray:
        return self.calculator[name]

    def is_known(self, name: str, rows: Indices | slice = slice(None)) -> Mask:
        return np.asarray(self.calculator.value(name).state[rows] == KNOWN)

    def is_typed(self, name: str, rows: Indices) -> Mask:
        return self._states.calculator.trial(self._governing.state[rows], {}).is_typed(name)

    def place(self, column: str, row: int) -> Place:
        return self.calculator.place(column, row)

    def grounds(self, rule: Rule, rows: Indices) -> tuple[Indices, list[Grounds]]:
        if own := self._by_rule.get(rule):
            return own.grounds(rule, rows)
        signatures, first, which = np.unique(
            self._signatures(rule)[rows], return_index=True, return_inverse=True
        )
        for kind, row in zip(signatures.tolist(), rows[first].tolist(), strict=True):
            if (rule, kind) not in self._grounds:
                self._grounds[rule, kind] = self._grounds_at(rule, row)
        return which, [self._grounds[rule, kind] for kind in signatures.tolist()]

    def grounds_of(self, name: str, rows: Indices) -> tuple[Indices, list[Grounds]]:
        signatures = signature(self.calculator, [name])[rows]
        _, first, which = np.unique(signatures, return_index=True, return_inverse=True)
        return which, [self._trace(row).grounds([Input(name)]) for row in rows[first].tolist()]

    def disputes(self, rule: Rule, rows: Indices) -> dict[int, list[Dispute]]:
        if own := self._by_rule.get(rule):
            return own.disputes(rule, rows)
        found = self._disputes(rule)
        return {row: found[row] for row in rows.tolist() if row in found} if found else {}

    def remarks(self, rule: Rule, rows: Indices) -> dict[int, list[Text]]:
        if own := self._by_rule.get(rule):
            return own.remarks(rule, rows)
        which, grounds = self.grounds(rule, rows)
        each = zip(rows.tolist(), which.tolist(), self._governing.state[rows].tolist(), strict=True)
        return {
            row: list(remarks)
            for row, kind, state in each
            if (columns := grounds[kind].typed)
            and (remarks := self._assets.remarks(columns, state))
        }

    def scopes(self, rule: Rule, rows: Indices) -> list[Scope]:
        if own := self._by_rule.get(rule):
            return own.scopes(rule, rows)
        if (scope := self._assets.scope) is None:
            return [Scope()] * len(rows)
        which, grounds = self.grounds(rule, rows)
        each = zip(which.tolist(), self._governing.state[rows].tolist(), strict=True)
        return [scope(grounds[kind].typed, state) for kind, state in each]

    def steps(self, rules: Sequence[Rule], row: int) -> list[Step]:
        """A quantity comes twice only if two rules follow different values of it."""
        by_course: dict[object, tuple[Trace, list[str]]] = {}
        for rule in rules:
            own = self._by_rule.get(rule, self)
            _, names = by_course.setdefault(own._course(row), (own._trace(row), []))
            names += (*rule.require.names, *rule.names)
        steps = [step for trace, names in by_course.values() for step in trace.steps(names)]
        return list({(step.quantity.name, step.amount.value): step for step in steps}.values())

    def subject(self, row: int, limits: Mapping[str, float | None]) -> "CalculatedSubject":
        return CalculatedSubject(self.calculator, row, limits, self._samples.get(row))

    def alone(self, row: int) -> tuple[Assets, Calculator]:
        """One asset as if there were no others, and its states."""
        assets, one = self._assets, slice(row, row + 1)
        states, owner = self._states.of(np.array([row]))
        alone = Assets(
            assets.records.take(states),
            owner,
            assets.ids[one],
            assets.repeated[one],
            assets.retired[one],
            remarks=lambda columns, state: assets.remarks(columns, int(states[state])),
        )
        return alone, self._states.calculator.trial(states, {})

    def passes(self, rule: Rule) -> Mask:
        return is_met(self._states.worst(judge(self._states.calculator, rule)))

    def is_stopped(self, rule: Rule) -> Mask:
        """Where a shaky witness has stopped a pass."""
        fails = as_heard(self.calculator, rule) == FAIL
        return np.asarray(fails & (self._governing.status == NOT_CHECKED))

    def _real_disputes(self, rule: Rule) -> dict[int, list[Dispute]]:
        """A value that was only supposed is no witness."""
        found, upstream = find_disputes(self.calculator, rule.names), self.calculator.graph.upstream
        for row in found if self._governing.supposed else ():
            supposed = self._supposed(row)
            found[row] = [d for d in found[row] if upstream(d.quantity.name).isdisjoint(supposed)]
        return {row: disputes for row, disputes in found.items() if disputes}

    def _supposed(self, row: int) -> list[str]:
        """In the table's order, which no other row can change."""
        supposed = self._governing.supposed
        names = (column.name for column in self.calculator.graph.table.columns) if supposed else ()
        return [name for name in names if name in supposed and not np.isnan(supposed[name][row])]

    def _course(self, row: int) -> object:
        """What two rules' workings of a row have in common if they are one working."""
        _, state, picks, _ = self._governing
        picked = frozenset((name, way[row]) for name, way in picks.items() if way[row] >= 0)
        return state[row], picked, tuple(self._supposed(row))

    def _trace(self, row: int) -> Trace:
        return Trace(self.calculator, row, self._supposed(row))

    def _signature(self, rule: Rule) -> Signature:
        supposed = map(np.isnan, self._governing.supposed.values())
        codes = [self._governing.status, as_heard(self.calculator, rule), *supposed]
        return mixed(signature(self.calculator, rule.names), codes)

    def _grounds_at(self, rule: Rule, row: int) -> Grounds:
        calculator, trace = self.calculator, self._trace(row)
        if not trace.supposed:  # what is supposed is each rule's own
            trace = self._traces.setdefault(self._course(row), trace)
        is_unproven = self._governing.status[row] == NOT_CHECKED and all(
            calculator.holds(each).values[row] for each in (rule.when, rule.require)
        )
        needs = []
        for each in filter(
            None, (rule.when, rule.require, rule.passes_when if is_unproven else None)
        ):
            settled = calculator.evaluate(each).state[row] == KNOWN
            needs += [
                Input(n)
                for n in each.names
                if not settled or self.is_known(n, slice(row, row + 1))[0]
            ]
        # A bound may have taken the place of what was supposed, which is no less missing for that.
        supposed = (trace.lack(calculator.graph.nodes[name]) for name in self._supposed(row))
        found = [trace.grounds(needs), Grounds(supposed=tuple(supposed))]
        if is_unproven and rule.entry.unproven:
            found.append(Grounds(gaps=(Text(rule.entry.unproven),)))
        if self.is_stopped(rule)[row]:
            found += [
                Grounds(
                    missing=() if way.witness else (trace.lack(node),),
                    gaps=(Text(way.weakens or ""),),
                )
                for node, way, rests in shaky_grounds(calculator, rule.names)
                if rests[row]
            ]
        return merged(found)


@dataclass(frozen=True)
class CalculatedSubject:
    _calculator: Calculator
    _row: int
    _limits: Mapping[str, float | None]
    logged: Values | None = None

    @property
    def rules(self) -> frozenset[str]:
        return frozenset(self._limits)

    def limit(self, rule: str) -> float:
        return np.nan if (limit := self._limits.get(rule)) is None else limit

    @property
    def table(self) -> str:
        return self._calculator.graph.table.name

    def __getitem__(self, name: str) -> Any:
        return self._calculator[name][self._row]

    def knows(self, *names: str) -> bool:
        nodes = self._calculator.graph.nodes
        return all(
            n in nodes and self._calculator.value(n).state[self._row] == KNOWN for n in names
        )

    def parts(self, table: str) -> Parts:
        return self._calculator.links[table].parts(np.array([self._row]))

    def what_if(self, changes: Changes) -> Values:
        samples = max((np.size(new) for key, new in changes.items() if "." not in key), default=1)
        return self._calculator.trial(np.full(samples, self._row), changes)
