"""Walks back through one row's quantities to say how each came about, or why it did not."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

import numpy as np

from auditor.declarations.calculations import Way
from auditor.declarations.expressions import GIVEN
from auditor.declarations.graph import Node
from auditor.declarations.inputs import WHAT_IF, Input, Reads
from auditor.inventory.cells import CRASHED, KNOWN, MISSING
from auditor.results.working import Caution, Grounds, Lack, PartRows, Step
from auditor.wording.template import Amount, placeholders
from auditor.wording.text import Text

from .calculator import REFUSED, Calculator

# What it costs a user to supply a column. One that is usually calculated, such as NPSH available,
# is asked for only when calculating it would take more than a usual column and a new one.
_USUAL_COLUMN, _NEW_COLUMN, _CALCULATED_COLUMN = 1.0, 1.5, 2.7
_MOST_BLANKS, _MOST_COMPLETIONS = 3, 8


def merged(grounds: Iterable[Grounds]) -> Grounds:
    if len(found := [each for each in grounds if any(each)]) < 2:
        return found[0] if found else Grounds()
    fields = (chain(*field) for field in zip(*found, strict=True))
    return Grounds(*map(tuple, map(dict.fromkeys, fields)))


class Trace:
    def __init__(self, calculator: Calculator, row: int, supposed: Collection[str] = ()) -> None:
        """`supposed` names the blank columns that were given their most favourable value."""
        self.calculator, self.row, self.supposed = calculator, row, supposed
        self._completions: dict[Input, list[frozenset[str]]] = {}
        self._grounds: dict[Input, Grounds] = {}
        self._steps: dict[str, Step] = {}

    def grounds(self, needs: Iterable[Input]) -> Grounds:
        return merged(map(self._grounds_of, needs))

    def steps(self, names: Iterable[str]) -> list[Step]:
        """Each step comes after the steps that it uses."""
        self._visit(Input(name) for name in names)
        return list(self._steps.values())

    def completions(self, needs: Iterable[Input]) -> list[frozenset[str]]:
        """The small sets of blank numbers that would each let these be worked out."""
        found = [frozenset[str]()]
        for need in needs:
            if need not in self._completions:
                self._completions[need] = self._completions_of(need)
            found = _smallest(a | b for a in found for b in self._completions[need])
        return found

    def _completions_of(self, need: Input) -> list[frozenset[str]]:
        node = self.calculator.graph.nodes.get(need.name)
        if node is None or (state := self._state(need.name)) == KNOWN:
            return [frozenset()]
        if state != MISSING or need.optional:
            return [frozenset()] if state == MISSING else []
        ways = (self.completions(self._needs(way)) for way in self._open_ways(node))
        found = [columns for of_way in ways for columns in of_way if columns]
        if node.column and node.column.has_range:
            found.append(frozenset({node.column.name}))
        return _smallest(found)

    def _open_ways(self, node: Node) -> Iterator[Way]:
        """The ways that could still give a value."""
        for way in node.ways:
            applies, state = (array[self.row] for array in self.calculator.holds(way.when))
            if (applies or state != KNOWN) and not way.is_bound:
                yield way
                if way.final and applies:
                    break

    def _state(self, name: str) -> int:
        return int(self.calculator.value(name).state[self.row])

    def _way(self, name: str) -> Way | None:
        index = int(self.calculator.value(name).way[self.row])
        return self.calculator.graph.nodes[name].ways[index] if index >= 0 else None

    def _amount(self, name: str) -> Amount:
        value = self.calculator[name][self.row] if self._state(name) == KNOWN else None
        return Amount(value, self.calculator.graph.scope[name].dimension)

    def _needs(self, way: Way) -> list[Input]:
        """A way's inputs, and what its condition read. A blank there only chose the way."""
        deciding = self.calculator.graph.condition(way.when).names if way.when else ()
        settled = self.calculator.holds(way.when).state[self.row] == KNOWN
        needs = [Input(name, settled) for name in deciding if not settled or self._is_known(name)]
        return [*needs, *(need for need in way.inputs if need.name != WHAT_IF)]

    def _is_known(self, name: str) -> bool:
        return self._state(name) == KNOWN

    def _grounds_of(self, need: Input) -> Grounds:
        if need not in self._grounds:
            self._grounds[need] = self._find_grounds(need)
        return self._grounds[need]

    def _find_grounds(self, need: Input) -> Grounds:
        node = self.calculator.graph.nodes.get(need.name)
        if node is None or (need.optional and self._state(need.name) == MISSING):
            return Grounds()
        state, way = self._state(need.name), self._way(need.name)
        if state == MISSING:
            return self._least_that_is_missing(node)
        if self.calculator.value(need.name).way[self.row] == REFUSED:
            crashed = self._errors(check.function for check in node.checks)
            if state == CRASHED:
                return crashed
            is_reading = not node.parts and node.quantity.dimension.kind == "number"
            return Grounds(contradicted=(self.lack(node)._replace(is_reading=is_reading),))
        if way is not None:
            own = Grounds(cautions=self._cautions(node, way) if state == KNOWN else ())
            if way.assumes and node.column and node.column.running:
                own = own._replace(unmeasured=(self.lack(node),))
            return merged([self.grounds(self._needs(way)), own, self._errors([way.function])])
        if state != KNOWN:
            return Grounds(unreadable=(self.lack(node),))
        if self.lack(node).name in self.supposed:
            return Grounds(cautions=(_at_its_best(node),))
        typed = Grounds(typed=(self.lack(node).name,))
        return merged([typed, *self._grounds_of_parts(need.name, need.reads)])

    def _errors(self, functions: Iterable[Any]) -> Grounds:
        crashes = self.calculator.crashes.by_function
        return Grounds(errors=tuple({crashes[f]: None for f in functions if f in crashes}))

    def _grounds_of_parts(self, table: str, reads: Reads | None) -> Iterator[Grounds]:
        if reads is None:
            return
        needs = [Input(name, name in reads.or_blank) for name in reads.columns]
        link = self.calculator.links[table]
        for row in link.parts(np.array([self.row])).rows:
            yield Trace(link.calculator, row).grounds(needs)

    def _least_that_is_missing(self, node: Node) -> Grounds:
        """Of the ways that could still work, the one that asks the user for the least."""
        options: list[Grounds] = []
        gaps: list[Text] = []
        for way in self._open_ways(node):
            option = self.grounds(self._needs(way))
            if option.missing or option.gaps:
                options.append(option)
            elif way.gap:
                gaps.append(Text(way.gap))
        if node.column or node.parts:
            options.append(Grounds(missing=(self.lack(node),)))
        best = min(options, key=_effort, default=Grounds())
        gaps += [gap for option in options if not option.missing for gap in option.gaps]
        return merged(
            [best._replace(cautions=(), unmeasured=()), Grounds(gaps=tuple(dict.fromkeys(gaps)))]
        )

    def lack(self, node: Node) -> Lack:
        table, quantity = self.calculator.graph.table, node.column or node.quantity
        if node.parts:
            return Lack(
                quantity.name,
                Text("data in “{table}”", table=Text(quantity.label)),
                _NEW_COLUMN,
            )
        effort = self._effort_of(node)
        if table.role == "assets":
            return Lack(quantity.name, Text(quantity.label), effort)
        label = Text(
            "{label} in the table “{table}”", label=Text(quantity.label), table=Text(table.label)
        )
        return Lack(f"{table.name}.{quantity.name}", label, effort)

    def _effort_of(self, node: Node) -> float:
        if node.column is None:
            return _NEW_COLUMN
        if node.column.essential or self.calculator.cells(node.column.name) is not None:
            return _USUAL_COLUMN
        ways = self.calculator.graph.nodes[node.column.name].ways
        is_usually_calculated = sum(len(way.inputs) > 2 and not way.is_bound for way in ways) > 1
        return _CALCULATED_COLUMN if is_usually_calculated else _NEW_COLUMN

    def _cautions(self, node: Node, way: Way) -> tuple[Caution, ...]:
        notes = [n for n in way.notes if self.calculator.holds(n.when).values[self.row]]
        cautions = [Caution(note.kind, Text(note.text)) for note in notes]
        if way.assumes:
            cautions.append(Caution("assumed", Text(way.assumes)))
        if way.default:
            text = (
                Text("{Label} is taken as {value}, from audit.toml")
                if way.default == "site"
                else Text("{Label} is taken as {value}")
            )
            value = self._amount(node.quantity.name)
            label = Text(node.quantity.label)
            cautions.append(Caution("assumed", text.with_values(Label=label, value=value)))
        return tuple(cautions)

    def _visit(self, needs: Iterable[Input]) -> None:
        for name, _, reads in needs:
            node = self.calculator.graph.nodes.get(name)
            if node is None or not self._is_known(name):
                continue
            if node.parts:
                self._add_parts(node, reads)
            elif (key := name.removeprefix(GIVEN) if node.column else name) not in self._steps:
                step = self._step(node)
                self._steps.setdefault(key, step)

    def _step(self, node: Node) -> Step:
        name = node.quantity.name
        step = Step(node.quantity, self._amount(name))
        way = self._way(name)
        if way is None:
            column = (node.column or node.quantity).name
            if column in self.supposed:
                return step._replace(cautions=(_at_its_best(node),))
            return step._replace(place=self.calculator.place(column, self.row))
        terms = placeholders(way.formula)
        self._visit([*way.inputs, *map(Input, terms)])
        return step._replace(
            formula=way.formula,
            terms={term: (self.calculator.graph.scope[term], self._amount(term)) for term in terms},
            source=way.source,
            cautions=self._cautions(node, way),
        )

    def _add_parts(self, node: Node, reads: Reads | None) -> None:
        name = node.quantity.name
        link, earlier = self.calculator.links[name], self._steps.get(name)
        listed: Sequence[str] = (
            [c.name for c in earlier.parts.columns] if earlier and earlier.parts else []
        )
        rows = link.parts(np.array([self.row])).rows
        columns = [
            column
            for column in dict.fromkeys([*listed, *(reads.columns if reads else ())])
            if (link.calculator.value(column).state[rows] == KNOWN).any()
        ]
        traces = [Trace(link.calculator, row) for row in rows]
        table = PartRows(
            [link.calculator.graph.scope[column] for column in columns],
            [
                (
                    link.calculator.place(link.calculator.graph.table.key, trace.row),
                    [trace._amount(column) for column in columns],
                )
                for trace in traces
            ],
        )
        cautions = merged(self._grounds_of_parts(name, Reads(or_blank=tuple(columns)))).cautions
        self._steps[name] = Step(node.quantity, self._amount(name), cautions=cautions, parts=table)


def _at_its_best(node: Node) -> Caution:
    text = Text("{Label} is not known, and is taken at its most favourable")
    return Caution("assumed", text.with_values(Label=Text(node.quantity.label)))


def _smallest(sets: Iterable[frozenset[str]]) -> list[frozenset[str]]:
    distinct = sorted({each for each in sets if len(each) <= _MOST_BLANKS}, key=sorted)
    least = [each for each in distinct if not any(other < each for other in distinct)]
    return sorted(least, key=len)[:_MOST_COMPLETIONS]


def _effort(option: Grounds) -> tuple[bool, float]:
    return not option.missing, sum(lack.effort for lack in option.missing)
