"""A table's logs, judged one at a time. The moments that speak for them become states."""

import gc
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from auditor.arrays import Codes, Indices, Mask
from auditor.declarations.graph import Graph
from auditor.declarations.logs import LogLimits
from auditor.declarations.rules import Rule
from auditor.engine.calculator import Calculator
from auditor.engine.linking import Linker
from auditor.engine.verdicts import is_met
from auditor.inventory.assets import Assets, Scope
from auditor.inventory.cells import MISSING, Cells, blanks
from auditor.inventory.logs import Progress, Signal
from auditor.inventory.places import Place, Problem
from auditor.inventory.records import Records
from auditor.results.logs import Spell, hours
from auditor.results.tables import Remedies
from auditor.units.dimensions import UnitSystem
from auditor.wording.template import Amount
from auditor.wording.text import Text

from .asset import LoggedAsset
from .judging import Judge
from .summary import Summary, summarise
from .timeline import Timeline

_DAY = 86_400


class Logs(NamedTuple):
    signals: Mapping[str, Mapping[str, Sequence[Signal]]]
    """By table and by tag."""
    limits: LogLimits
    progress: Progress


@dataclass(frozen=True)
class _Overlaid(Records):
    """Records in which some cells are a log's."""

    logged: Mapping[int, Mapping[str, Place]] = field(default_factory=dict)

    def place(self, column: str, row: int) -> Place:
        return self.logged.get(int(row), {}).get(column) or super().place(column, row)


class LoggedTable:
    """`assets` has the register's states, and after each logged asset's own, its moments."""

    def __init__(
        self,
        linker: Linker,
        graph: Graph,
        assets: Assets,
        rules: Mapping[str, Rule],
        selected: Collection[str],
        units: UnitSystem,
        logs: Logs,
    ) -> None:
        self._linker, self._graph, self._register, self._rules = linker, graph, assets, rules
        self._logs, self.summaries = logs, dict[int, Summary]()
        chosen = [rule for rule in rules.values() if rule.id in selected or rule.entry.essential]
        judged = {each for rule in chosen for each in (rule.id, *rule.entry.companions)}
        owners = dict(self._owners(logs.signals[graph.table.name]))
        for done, (asset, signals) in enumerate(owners.items()):
            logs.progress(
                Text("Judging the log of {tag}", tag=assets.ids[asset]), done / len(owners)
            )
            if (logged := self._loaded(asset, signals)) is not None:
                cured = () if assets.retired[asset] else selected
                meets = partial(self._meets, asset, signals)
                self.summaries[asset] = summarise(logged, rules, judged, cured, units, meets)
            del logged
            gc.collect(1)  # trials refer to each other, and the collector does not weigh arrays
        flaws = {flaw.key: (a, flaw) for a, s in self.summaries.items() for flaw in s.flaws}
        for asset, flaw in sorted(flaws.values(), key=lambda each: -each[1].weight):
            (linker.notes if assets.retired[asset] else linker.problems).append(flaw.problem)
        linker.notes += self._yearly_notes()
        self._arrange()

    def excused(self, rule: Rule) -> Mask:
        """The states that do not speak for a rule."""
        if rule not in self._excused:
            excused = self._excused[rule] = self.is_moment.copy()
            for asset, summary in self.summaries.items():
                if rule in summary.spells:
                    excused[self._own[asset]] = rule not in summary.on_the_day
                    for kept, states in zip(summary.kept, self._moments[asset], strict=True):
                        excused[states] = rule not in kept.rules
        return self._excused[rule]

    def spells(self, rule: Rule, state: Indices, status: Codes) -> dict[int, Spell]:
        """Of the assets whose result follows a moment, and is the one that the log gives."""
        return {
            asset: summary.spells[rule][1]
            for asset, summary in self.summaries.items()
            if self.is_moment[state[asset]] and rule in summary.spells
            if summary.spells[rule][0] == status[asset]
        }

    def remedies(self, rule: Rule) -> Iterator[tuple[int, list[Remedies]]]:
        for asset, summary in self.summaries.items():
            if rule in summary.remedies:
                yield asset, [r._replace(rows=np.array([asset])) for r in summary.remedies[rule]]

    def usual_in_place_of_register(self, state: Indices) -> Indices:
        """For an asset's values and figures, unless a reading in the register fails it."""
        state = state.copy()
        for asset, summary in self.summaries.items():
            if not (self.is_moment[state[asset]] or summary.on_the_day) and summary.sample:
                state[asset] = self._moments[asset][0][0]
        return state

    def _yearly_notes(self) -> Iterator[Problem]:
        by_length: dict[Text | Amount, list[str]] = {}
        for asset, summary in self.summaries.items():
            if not summary.log.sums.isdisjoint(self._graph.logging.means):
                covered = summary.log.covered
                days = round(covered / _DAY) if covered >= 2 * _DAY else 0
                length = Text("{days:day|days}", days=days) if days else hours(round(covered, -2))
                by_length.setdefault(length, []).append(self._register.ids[asset])
        message = Text("Yearly figures rest on a log of {length}: {tags}")
        for length, tags in by_length.items():
            yield Problem(
                message.with_values(length=length, tags=[*tags[:8], *["…"] * (len(tags) > 8)])
            )

    def _owners(
        self, by_tag: Mapping[str, Sequence[Signal]]
    ) -> Iterator[tuple[int, Sequence[Signal]]]:
        assets = self._register
        number = {name: asset for asset, name in enumerate(assets.ids) if name in by_tag}
        for tag, signals in by_tag.items():
            if tag in number and not assets.repeated[number[tag]]:
                yield from [(number[tag], signals)] * bool(signals)
            elif signals:
                message = Text("Several assets have the tag {tag}, so its log is not used", tag=tag)
                self._linker.problems.append(Problem(message, signals[0].place))

    def _loaded(self, asset: int, signals: Sequence[Signal]) -> LoggedAsset | None:
        assets, limits = self._register, self._logs.limits
        if not len(timeline := Timeline(signals, limits.hold)):
            message = Text("The log has no readings of {tag}", tag=assets.ids[asset])
            self._linker.problems.append(Problem(message, signals[0].place))
            return None
        records = assets.records.take(np.flatnonzero(assets.owner == asset))
        return LoggedAsset(
            assets.ids[asset], timeline, self._linker.calculator(self._graph, records), limits
        )

    def _meets(self, asset: int, signals: Sequence[Signal], rule: Rule) -> bool:
        logged = self._loaded(asset, signals)
        assert logged is not None
        logged.moments.give(self.summaries[asset].given)
        judge = Judge(logged, self._rules)
        return bool(is_met(np.array(judge.finding(rule).status))) and not judge.fails_on_the_day(
            rule
        )

    def _arrange(self) -> None:
        register = self._register
        own = {asset: np.flatnonzero(register.owner == asset) for asset in self.summaries}
        added = [own[a][kept.states] for a, s in self.summaries.items() for kept in s.kept]
        behind = np.concatenate([np.arange(len(register.owner)), *added])
        order = np.argsort(register.owner[behind], kind="stable")
        place_of = np.argsort(order)
        pieces = iter(np.split(place_of, np.cumsum([len(register.owner), *map(len, added)]))[1:])
        self._own = {asset: place_of[states] for asset, states in own.items()}
        self._moments = {a: [next(pieces) for _ in s.kept] for a, s in self.summaries.items()}
        self._behind, self._excused = behind[order], dict[Rule, Mask]()
        self.is_moment: Mask = order >= len(register.owner)
        self.assets = replace(
            register,
            records=self._records(register.records.take(self._behind)),
            owner=register.owner[self._behind],
            remarks=self._remarks,
            scope=register.scope and partial(self._scope, register.scope),
        )

    def _records(self, records: Records) -> Records:
        cells, copied = dict(records.cells), set[str]()
        logged: dict[int, dict[str, Place]] = {}

        def overlay(states: Indices, new: Mapping[str, Cells]) -> None:
            for name, (values, state) in new.items():
                if name not in copied:
                    blank = blanks(self._graph.scope[name].dimension, len(records))
                    old = cells.get(name) or (blank, np.full(len(records), MISSING, np.int8))
                    cells[name] = Cells(*map(np.array, old))
                    copied.add(name)
                cells[name].values[states], cells[name].state[states] = values, state

        for asset, summary in self.summaries.items():
            every = np.concatenate([self._own[asset], *self._moments[asset]])
            overlay(every, summary.given)
            logged |= {
                state: dict.fromkeys(summary.given, summary.place) for state in every.tolist()
            }
            for kept, states in zip(summary.kept, self._moments[asset], strict=True):
                overlay(states, kept.cells)
                for state, places in zip(states.tolist(), kept.places, strict=True):
                    logged[state] |= places
        return _Overlaid(**{**vars(records), "cells": cells}, logged=logged)

    def _typed_in_register(self, columns: Collection[str], state: int) -> list[str]:
        summary = self.summaries.get(int(self.assets.owner[state]))
        from_log = summary.log.columns if summary and self.is_moment[state] else ()
        return [column for column in columns if column not in from_log]

    def _remarks(self, columns: Collection[str], state: int) -> Sequence[Text]:
        typed = self._typed_in_register(columns, state)
        remarks = [*self._register.remarks(typed, int(self._behind[state]))] if typed else []
        if self.is_moment[state]:
            own = self.summaries[int(self.assets.owner[state])].remarks
            remarks += [text for about, text in own if not set(columns).isdisjoint(about)]
        return remarks

    def _scope(
        self,
        of_register: Callable[[Collection[str], int], Scope],
        columns: Collection[str],
        state: int,
    ) -> Scope:
        return of_register(self._typed_in_register(columns, state), int(self._behind[state]))

    @cached_property
    def samples(self) -> dict[int, Calculator]:
        return {asset: each.sample for asset, each in self.summaries.items() if each.sample}
