"""Every way in which a row's witnesses can be believed. A rule is judged by each."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from auditor.arrays import Array, Indices, Mask
from auditor.declarations.calculations import Way
from auditor.declarations.expressions import GIVEN
from auditor.declarations.graph import Node
from auditor.inventory.cells import KNOWN, Cells
from auditor.units.conversion import SLACK

from .calculator import TYPED, Calculator
from .cheap_arrays import (
    any_of,
    both,
    constant,
    every_row,
    rows_of,
    take,
    throughout,
    where_is,
    without,
)


class Hearing(NamedTuple):
    """Some rows, with one witness picked for each quantity."""

    rows: Indices
    calculator: Calculator
    disagrees: Mask
    """Whether a picked witness is further from the first way than it may be."""


class Objection(NamedTuple):
    """What one witness says, on the rows where that is not the value in use."""

    way: int
    rows: Indices
    said: Cells
    disagrees: Mask


def hearings(calculator: Calculator, names: tuple[str, ...]) -> list[Hearing]:
    """All the rows by the first ways, then each combination of witnesses behind these names."""
    size = calculator.size
    found = [Hearing(every_row(size), calculator, throughout(False, size))]
    for name in calculator.graph.witnessed(names):
        found += [
            Hearing(take(rows, some), heard, take(disagrees, some) | beyond)
            for rows, parent, disagrees in found
            for some, heard, beyond in _other_hearings(parent, name)
        ]
    return found


def _other_hearings(calculator: Calculator, name: str) -> list[Hearing]:
    key = "hearings", name
    if key not in calculator.memo:
        source = calculator.source_of(name)
        if source is not calculator and not _other_hearings(source, name):
            return []
        calculator.memo[key] = [
            Hearing(rows, calculator.trial(rows, {}, {name: constant(way, len(rows))}), disagrees)
            for way, rows, _, disagrees in objections(calculator, name)
        ]
    found: list[Hearing] = calculator.memo[key]
    return found


def objections(calculator: Calculator, name: str) -> Iterator[Objection]:
    """A witness with an unreadable input objects too, since it might have told against the row."""
    node = calculator.graph.nodes[name]
    witnesses = [index for index in node.witnesses if not calculator.is_barred(node.ways[index])]
    if not witnesses:
        return
    value = calculator.value(name)
    is_known = is_closed = where_is(value.state, KNOWN)
    # A value that a plugin works out in some other way is one that it means to stand.
    for index in (TYPED, *node.witnesses, *map(node.ways.index, _given(calculator, node))):
        is_closed = without(is_closed, where_is(value.way, index))
    for index in witnesses:
        among = is_known if node.ways[index].is_bound else without(is_known, is_closed)
        among = without(among, where_is(value.way, index))
        for earlier in node.ways[:index] if any_of(among) and not node.ways[index].is_bound else ():
            if earlier.final and not earlier.witness and earlier not in _given(calculator, node):
                applies, state = calculator.holds(earlier.when)
                among = both(without(among, applies), where_is(state, KNOWN))
        if not any_of(among):
            continue
        rows, said = calculator.testimony(node, index, among, value)
        first = take(value.values, rows)
        if len(rows) and len(differs := rows_of(~_are_close(said.values, first))):
            beyond = disagree(calculator, name, index, said.values, first)
            said = Cells(take(said.values, differs), take(said.state, differs))
            yield Objection(index, take(rows, differs), said, take(beyond, differs))


def _are_close(one: Array, other: Array) -> Mask:
    with np.errstate(invalid="ignore"):
        return np.asarray((np.abs(one - other) < SLACK * np.abs(other)) | (one == other))


def _given(calculator: Calculator, node: Node) -> list[Way]:
    """The ways that only carry the user's figure: its cell in another form, or a site's default."""
    return calculator.graph.nodes[GIVEN + node.column.name].ways if node.column else []


def disagree(calculator: Calculator, name: str, way: int, said: Array, other: Array) -> Mask:
    size, relative = calculator.graph.leeway[name, way]
    allowed = size.value * (np.maximum(np.abs(said), np.abs(other)) if relative else 1)
    return np.asarray(np.abs(said - other) > allowed)


def rests_on(calculator: Calculator, names: Iterable[str], target: str) -> Mask:
    """Where any of these quantities was in fact worked out from another."""
    found = np.zeros(calculator.size, bool)
    for name in names:
        if name in calculator.graph.nodes and target in calculator.graph.upstream(name):
            found |= _rests_on(calculator, name, target)
    return found


def _rests_on(calculator: Calculator, name: str, target: str) -> Mask:
    key = "rests on", name, target
    if key not in calculator.memo:
        value = calculator.value(name)
        found = np.full(calculator.size, name == target)
        for index, way in enumerate(calculator.graph.nodes[name].ways if name != target else ()):
            if (is_used := value.way == index).any():
                found |= is_used & rests_on(calculator, (need.name for need in way.inputs), target)
        calculator.memo[key] = found & (value.state == KNOWN)
    rests: Mask = calculator.memo[key]
    return rests


def shaky_grounds(
    calculator: Calculator, names: tuple[str, ...]
) -> Iterator[tuple[Node, Way, Mask]]:
    """Each assumption that weakens a witness, and the rows that rest on it."""
    for node, index in calculator.graph.weakening:
        name = node.quantity.name
        if (rests := rests_on(calculator, names, name)).any():
            assumed = calculator.value(name).way == index
            yield node, node.ways[index], rests & assumed


def is_shaky(calculator: Calculator, names: tuple[str, ...]) -> Mask:
    masks = [rests for _, _, rests in shaky_grounds(calculator, names)]
    return np.asarray(np.logical_or.reduce([np.zeros(calculator.size, bool), *masks]))
