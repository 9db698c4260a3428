"""A table's rows with every quantity of its graph, each worked out when it is first asked for."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from auditor.arrays import AnyArray, Codes, Indices, Mask
from auditor.declarations.calculations import Check, Fault, Way
from auditor.declarations.expressions import GIVEN, Expression
from auditor.declarations.graph import Graph, Node
from auditor.declarations.inputs import WHAT_IF, Changes, Input
from auditor.declarations.rules import Rule
from auditor.errors import unknown_name
from auditor.inventory.cells import CRASHED, KNOWN, MISSING, UNREADABLE, Cells, blanks
from auditor.inventory.places import Place
from auditor.inventory.records import Records

from .absence import wants
from .calling import Crashes, as_column, called, writable
from .cheap_arrays import (
    any_of,
    are_equal,
    blank_cells,
    both,
    constant,
    every_row,
    greater,
    is_blank,
    is_constant,
    is_uniform,
    read_only,
    repeated,
    rows_of,
    simplified,
    spread,
    take,
    throughout,
    where_is,
    without,
)
from .evaluation import Term, evaluate
from .links import Link

# How a value came about, where it was not by one of its node's ways.
TYPED, REFUSED = -1, -2
FIRST = -1
"""In place of a witness's index: the cell, or else the first way that has its inputs."""

Picks = Mapping[str, Codes]
"""For some quantities, the witness that each row takes."""


class Value(NamedTuple):
    values: AnyArray
    state: Codes
    way: Codes
    """The index of the way that gave the value, or that an unreadable input stopped."""


class PlacedFault(NamedTuple):
    """A fault, with the rows that it is about in the calculator of its own table."""

    fault: Fault
    calculator: "Calculator"
    rows: Indices


class Calculator:
    def __init__(
        self,
        graph: Graph,
        size: int,
        records: Records,
        links: Mapping[str, "Link[Calculator]"],
        crashes: Crashes,
    ) -> None:
        self.graph, self.size, self.links, self.crashes = graph, size, links, crashes
        self.faults: list[PlacedFault] = []
        self.records = records
        self.picks: Picks = {}
        self.excused: Callable[[Rule], Mask] | None = None
        """The rows that do not speak for a rule: a log's moments each speak for their own."""
        self.memo: dict[Hashable, Any] = {}
        """For what other modules work out from these rows, such as verdicts."""
        self._values: dict[str, Value] = {}
        self._reads: dict[str, dict[str, None]] = {}
        """What each value was in fact worked out from, in order."""
        self._reading: dict[str, None] = {}
        self._terms: dict[Expression, Term] = {}
        self._flags: dict[str, Mask] = {}
        self._answers: dict[tuple[object, bytes], Any] = {}

    def __getitem__(self, name: str) -> AnyArray:
        return self.value(name).values

    def value(self, name: str) -> Value:
        self._reading[name] = None
        if name not in self._values:
            outer, self._reading = self._reading, {}
            self._work_out(name)
            self._reading = outer
        return self._values[name]

    def _work_out(self, name: str) -> None:
        node = self.graph.nodes[name]
        value = self._derive(node)
        self._values[name] = self._heard(value, node) if name in self.picks else value
        for check in node.checks:
            self._values[name] = self._checked(self._values[name], node, check)
        self._reading.pop(name, None)  # a check sees its own target
        self._reads[name] = self._reading

    def reads_of(self, name: str) -> Iterable[str] | None:
        """None if that would take work which nothing else needs."""
        outer, self._reading = self._reading, {}
        self.value(name)
        self._reading = outer
        return self._reads.get(name)

    def source_of(self, name: str) -> "Calculator":
        """The one from which it takes all that a quantity and its witnesses may read."""
        return self

    def cells(self, name: str | None) -> Cells | None:
        return self.records.cells.get(name or "")

    @cached_property
    def present(self) -> frozenset[str]:
        """The cells and the tables of parts that any row may have."""
        parts = (name for name, link in self.links.items() if link.calculator.size)
        return frozenset((*self.records.cells, *parts))

    def is_barred(self, step: Way | Check) -> bool:
        """Whether it needs something that no row has."""
        if wanted := self._wants.get(step):
            self._reading[wanted] = None
        return wanted is not None

    @cached_property
    def _wants(self) -> Mapping[Way | Check, str]:
        return wants(self.graph, self.present)

    def place(self, column: str, row: int) -> Place:
        return self.records.place(column, row)

    def term(self, name: str) -> Term:
        values, state, _ = self.value(name)
        if self.graph.scope[name].dimension.kind != "flag":
            return Term(values, state)
        if name not in self._flags:
            self._flags[name] = (
                throughout(values.item(0) == 1, self.size)
                if is_uniform(values)
                else simplified(values == 1)
            )
        return Term(self._flags[name], state)

    def is_typed(self, name: str) -> Mask:
        blank = everywhere = throughout(True, self.size)
        if column := self.graph.nodes[name].column:
            for cells in map(self.cells, (column.name, column.word_cells, column.rebased_cells)):
                if cells is not None:
                    blank = both(blank, where_is(cells.state, MISSING))
        return without(everywhere, blank)

    def evaluate(self, expression: Expression) -> Term:
        for name in expression.names:
            self._reading[name] = None
        if expression not in self._terms:
            self._terms[expression] = evaluate(expression, self)
        return self._terms[expression]

    def holds(self, condition: Expression | str | None) -> Term:
        if condition is None:
            return Term(throughout(True, self.size), constant(KNOWN, self.size))
        if isinstance(condition, str):
            condition = self.graph.condition(condition)
        return self.evaluate(condition)

    def state_of(self, need: Input) -> Codes:
        """Whether an input is there for a function, one state a row."""
        if need.name not in self.graph.nodes:  # a catalogue, or what_if
            return constant(KNOWN, self.size)
        state = self.value(need.name).state
        if need.optional and any_of(state):
            is_absent = is_constant(state) and state[0] == MISSING
            state = constant(KNOWN, self.size) if is_absent else state * (state != MISSING)
        return greater(state, self.links[need.name].state_of(need.reads)) if need.reads else state

    def arguments(self, needs: Sequence[Input], rows: Indices) -> list[Any]:
        return [writable(self._argument(need, rows)) for need in needs]

    def trial(self, rows: Indices, changes: Changes, picks: Picks | None = None) -> "Trial":
        return Trial(self, rows, changes, picks or {})

    def with_consequences(self, changes: Changes) -> "Trial":
        """Every row, with these changes and all that follows from them."""
        rows = every_row(self.size)
        trial = self.trial(rows, changes)

        def what_if(asked: Changes, some: Indices | None = None) -> Calculator:
            is_tried = asked is trial.changes and some is None
            return trial if is_tried else self._what_if(rows, asked, some)

        for each in self.graph.consequences:
            arguments = zip(each.inputs, self.arguments(each.inputs, rows), strict=True)
            lent = (what_if if need.name == WHAT_IF else given for need, given in arguments)
            trial = trial.followed_by(each.function(trial.changes, *lent))
        return trial

    def testimony(self, node: Node, index: int, among: Mask, value: Value) -> tuple[Indices, Cells]:
        """The rows on which a witness has something to say against a value, and what it says."""
        way = node.ways[index]
        reached, state = self._readiness(way, among)
        if not len(rows := rows_of(reached)):
            return rows, blank_cells(node.quantity.dimension, 0)
        said = Value(*blank_cells(node.quantity.dimension, self.size), value.way)
        said = self._taking(said, node, index, rows, state)
        speaks = without(throughout(True, self.size), where_is(said.state, MISSING))
        if way.witness and way.witness.bound:
            beyond = np.greater if way.witness.bound == "at least" else np.less
            is_idle = without(where_is(said.state, KNOWN), beyond(said.values, value.values))
            speaks = without(speaks, is_idle)
        rows = rows_of(speaks)
        return rows, Cells(take(said.values, rows), take(said.state, rows))

    def find_faults(self, check: Check) -> tuple[Indices, int]:
        """The rows that a check refuses, and the state that it leaves them in."""
        if self.is_barred(check):
            return every_row(0), UNREADABLE
        reached, state = self._readiness(check, throughout(True, self.size))
        rows = rows_of(both(reached, where_is(state, KNOWN)))
        if len(rows):
            arguments = self.arguments(check.inputs, rows)
            with self.crashes.catching(check.function):
                faulty = [self._record(fault, rows) for fault in check.function(*arguments)]
                return np.concatenate([rows[:0], *faulty]), UNREADABLE
        return rows, CRASHED

    def all_faults(self, *, warnings: bool = True) -> list[PlacedFault]:
        """Runs every check, and gives the faults that have not been given before."""
        for name, node in self.graph.nodes.items():
            if node.checks:
                self.value(name)
        for warning in self.graph.warnings if warnings else ():
            self.find_faults(warning)
        found, self.faults = self.faults, []
        return found

    def _argument(self, need: Input, rows: Indices) -> Any:
        if need.name == WHAT_IF:
            self._reading[WHAT_IF] = None
            return partial(self._what_if, rows)
        if need.reads:
            return self.links[need.name].parts(rows)
        values = (self.value if need.optional else self.term)(need.name).values
        return read_only(take(values, rows))

    def _what_if(
        self, rows: Indices, changes: Changes, some: Indices | None = None
    ) -> "Calculator":
        if not changes and some is None and rows is every_row(self.size):
            return self
        return self.trial(rows if some is None else rows[some], changes)

    def _start(self, node: Node) -> Value:
        way = constant(TYPED, self.size)
        if node.parts:
            return Value(*self.links[node.parts.name].presence(), way)
        values, state = self.cells(node.cell) or blank_cells(node.quantity.dimension, self.size)
        return Value(values, state if any_of(state) else constant(KNOWN, self.size), way)

    def _derive(self, node: Node) -> Value:
        value = self._start(node)
        if not node.ways or not any_of(pending := where_is(value.state, MISSING)):
            return value
        for index, way in enumerate(node.ways):
            if way.is_bound or (not way.final and self.is_barred(way)):
                continue
            reached, state = self._readiness(way, pending)
            if any_of(reached):
                value = self._taking(value, node, index, rows_of(reached), state)
                pending = both(pending, where_is(value.state, MISSING))
            if way.final:
                pending = without(pending, self._may_apply(way)[0])
            if not any_of(pending):
                break
        return value

    def _heard(self, value: Value, node: Node) -> Value:
        """The value with each row's picked witness in place of the first way."""
        picks = self.picks[node.quantity.name]
        for index in node.witnesses:
            rows, said = self.testimony(node, index, where_is(picks, index), value)
            if len(rows) == self.size:
                value = Value(*said, constant(index, self.size))
            elif len(rows):
                value = Value(*map(np.array, value))
                value.values[rows], value.state[rows], value.way[rows] = *said, index
        return value

    def _taking(self, value: Value, node: Node, way: int, reached: Indices, state: Codes) -> Value:
        """The value with a way's answers, for the rows that the way has reached."""
        if len(reached) == self.size and not any_of(state):  # the usual case: nothing to merge
            return Value(*self._answer(node.ways[way], node, reached), constant(way, self.size))
        value = Value(*map(np.array, value))
        value.state[reached], value.way[reached] = state[reached], way
        if len(ready := reached[state[reached] == KNOWN]):
            value.values[ready], value.state[ready] = self._answer(node.ways[way], node, ready)
        return value

    def _may_apply(self, step: Way | Check) -> Term:
        applies, state = self.holds(step.when)
        return Term(simplified(applies | (state != KNOWN)) if any_of(state) else applies, state)

    def _readiness(self, step: Way | Check, pending: Mask) -> tuple[Mask, Codes]:
        """The pending rows that a step reaches, and the worst state of what it needs.

        A missing input outranks an unreadable one: the step could not have been taken anyway.
        """
        reached, state = pending, constant(KNOWN, self.size)
        if step.when:
            may_apply, state = self._may_apply(step)
            reached = without(both(pending, may_apply), where_is(state, MISSING))
        for need in self._cheapest_first(step.inputs) if any_of(reached) else ():
            if any_of(own := self.state_of(need)):
                state = greater(state, own)
                if not any_of(reached := without(reached, where_is(own, MISSING))):
                    break
        return reached, state

    def _cheapest_first(self, needs: Sequence[Input]) -> Sequence[Input]:
        return needs

    def _answer(self, way: Way, node: Node, rows: Indices) -> tuple[AnyArray, Codes]:
        if len(rows) > 1 and all(map(self._is_uniform, way.inputs)):
            value, state = self._answer(way, node, rows[:1])
            return repeated(value, len(rows)), constant(int(state[0]), len(rows))
        arguments = [self._argument(need, rows) for need in way.inputs]
        blank = blank_cells(node.quantity.dimension, 1).values
        with self.crashes.catching(way.function):
            if way.pick:
                key = way.function, rows.tobytes()
                if key not in self._answers:
                    self._answers[key] = called(way.function, arguments)
                answer = getattr(self._answers[key], way.pick)
            else:
                answer = called(way.function, arguments)
            if answer is None:
                raise TypeError("it returned nothing")
            values = as_column(answer, blank.dtype, len(rows))
            gaps = is_blank(values)
            return values, gaps * np.int8(MISSING) if any_of(gaps) else constant(KNOWN, len(rows))
        return repeated(blank, len(rows)), constant(CRASHED, len(rows))

    def _is_uniform(self, need: Input) -> bool:
        if need.reads:
            return is_uniform(self.links[need.name].set_of)
        return need.name in self.graph.nodes and is_uniform(self[need.name])

    def _checked(self, value: Value, node: Node, check: Check) -> Value:
        refused, why = self.find_faults(check)
        if len(refused):
            value = Value(*map(np.array, value))
            value.values[refused] = blanks(node.quantity.dimension, 1)
            value.state[refused], value.way[refused] = why, REFUSED
        return value

    def _record(self, fault: Fault, rows: Indices) -> Indices:
        """Keep a fault for the list of problems, and give the rows that it spoils."""
        hits = np.flatnonzero(fault.where)
        table, _, column = fault.column.rpartition(".")
        calculator, placed, spoiled = self, rows, rows
        if table:
            parts = self.links[table].parts(rows)
            calculator, placed, spoiled = (
                self.links[table].calculator,
                parts.rows,
                rows[parts.owner],
            )
        if len(hits):
            first = fault._replace(column=column, message=fault.message.at(hits[0]))
            self.faults.append(PlacedFault(first, calculator, placed[hits]))
        return spoiled[hits]


class Trial(Calculator):
    """Some rows with some cells changed. Only what depends on those cells is worked again."""

    def __init__(self, base: Calculator, rows: Indices, changes: Changes, picks: Picks) -> None:
        own: dict[str, Any] = {}
        of_parts: dict[str, dict[str, Any]] = {}
        for key, new in changes.items():
            table, _, column = key.rpartition(".")
            (of_parts.setdefault(table, {}) if table else own)[column] = new
        links = {name: link.of(rows, of_parts.get(name)) for name, link in base.links.items()}
        super().__init__(base.graph, len(rows), base.records, links, base.crashes)
        every = every_row(base.size)
        is_whole = rows is every or np.array_equal(rows, every)
        self.changes = changes
        self._base, self._rows = base, None if is_whole else rows
        overlaid = {name: self._overlaid(name, new) for name, new in own.items()}
        self._changed = {name: cells for name, cells in overlaid.items() if cells}
        self.present = base.present.union(self._changed) if self._changed else base.present
        self.picks = {**{n: take(p, self._rows) for n, p in base.picks.items()}, **picks}
        if excused := base.excused:
            self.excused = lambda rule: take(excused(rule), None if is_whole else rows)
        roots = frozenset((*self._changed, *of_parts, *picks))
        self.affected = base.graph.affected_by(roots)
        self._stays = dict.fromkeys((WHAT_IF, *roots, *(GIVEN + name for name in roots)), False)
        self._has_moved, self._came_out_the_same = set(self._stays), set[str]()

    def followed_by(self, more: Changes) -> "Trial":
        """With more changes, as if all were made at once. An earlier change to a cell stands."""
        new = {key: values for key, values in more.items() if key not in self.changes}
        trial = self.trial(every_row(self.size), new) if new else self
        trial = trial if trial.affected else self
        trial.changes, trial.affected = {**self.changes, **new}, self.affected | trial.affected
        return trial

    def place(self, column: str, row: int) -> Place:
        return self._base.place(column, row if self._rows is None else int(self._rows[row]))

    def cells(self, name: str | None) -> Cells | None:
        if name in self._changed:
            return self._changed[name]
        if name not in self.present or (cells := self._base.cells(name)) is None:
            return None
        return Cells(take(cells.values, self._rows), take(cells.state, self._rows))

    def reads_of(self, name: str) -> Iterable[str] | None:
        return self._base.reads_of(name) if self._is_inherited(name) else self._reads.get(name)

    def source_of(self, name: str) -> Calculator:
        return self if name in self.affected else self._base.source_of(name)

    def _work_out(self, name: str) -> None:
        if self._is_inherited(name):
            self._values[name] = self._inherited(name)
        else:
            self._reading = {}
            super()._work_out(name)

    def _inherited(self, name: str) -> Value:
        value, rows = self._base.value(name), self._rows
        if rows is None:
            return value
        return Value(take(value.values, rows), take(value.state, rows), take(value.way, rows))

    def _is_inherited(self, name: str) -> bool:
        """Whether all that it read stays. Most of what a quantity may read, a row never does."""
        if name not in self._stays:
            reads = self._base.reads_of(name) if name in self.affected else ()
            self._stays[name] = reads is not None and all(map(self._is_as_it_was, reads))
        return self._stays[name]

    def _is_as_it_was(self, name: str) -> bool:
        if name in self._has_moved:
            return False
        if not self._is_inherited(name) and name not in self._came_out_the_same:
            pairs = zip(self.value(name), self._inherited(name), strict=True)
            is_same = all(are_equal(now, before) for now, before in pairs)
            (self._came_out_the_same if is_same else self._has_moved).add(name)
        return name not in self._has_moved

    def evaluate(self, expression: Expression) -> Term:
        if expression not in self._terms and all(map(self._is_inherited, expression.names)):
            values, state = self._base.evaluate(expression)
            self._terms[expression] = Term(take(values, self._rows), take(state, self._rows))
        return super().evaluate(expression)

    def _cheapest_first(self, needs: Sequence[Input]) -> Sequence[Input]:
        return sorted(needs, key=lambda need: need.name in self.affected) if needs[1:] else needs

    def _overlaid(self, name: str, new: Any) -> Cells | None:
        if isinstance(new, Cells):  # it takes the cell's place whole, blanks and all
            return new
        column = self.graph.table.column(name)
        if column is None:
            raise unknown_name(name, [column.name for column in self.graph.table.columns])
        old = self._base.cells(name) or blank_cells(column.dimension, self._base.size)
        values = spread(np.asarray(new, old.values.dtype), self.size)
        kept = is_blank(values)
        if not any_of(without(throughout(True, self.size), kept)):
            return None
        if not any_of(kept):
            return Cells(values, constant(KNOWN, self.size))
        return Cells(
            np.where(kept, take(old.values, self._rows), values),
            np.where(kept, take(old.state, self._rows), np.int8(KNOWN)),
        )
