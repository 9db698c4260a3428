"""The running moments of a log, each as the asset's row with the logged cells changed."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from auditor.arrays import Array, Indices, Mask
from auditor.declarations.expressions import GIVEN
from auditor.declarations.logs import Follower
from auditor.declarations.tables import Column
from auditor.engine.calculator import Calculator
from auditor.engine.cheap_arrays import (
    blank_cells,
    constant,
    every_row,
    is_blank,
    is_constant,
    take,
)
from auditor.inventory.cells import KNOWN, MISSING, UNREADABLE, Cells
from auditor.inventory.places import Place

from .timeline import Channel

PIECE = 2**17
"""Moments that are worked at once."""
_KEPT = 5
"""So many pieces stay in memory as they were judged, for the remedies to be confirmed on."""
NOWHERE = -1
"""In place of a moment: a state in which every signal has a gap."""

Some = Indices | slice


class Moments:
    """A moment takes a row for each state of the register, and for each rival instrument.

    The register's own running readings belong to the duty of the day on which they were taken.
    Where the log has running readings too, they are `set aside`.
    """

    def __init__(
        self,
        register: Calculator,
        times: Indices,
        values: Mapping[Channel, Array],
        given: Mapping[str, Cells],
    ) -> None:
        """`given` holds what the log says as a whole, such as its number of starts."""
        self._register, self.times, self.values = register, times, values
        self.graph, self.given = register.graph, dict(given)
        self.channels: dict[str, list[Channel]] = {}
        for channel in values:
            self.channels.setdefault(channel.signal.cells, []).append(channel)
        self._rivals = max(map(len, self.channels.values()), default=1)
        self.width = register.size * self._rivals
        names = {channel.signal.column for channel in values}
        self.columns = [column for column in self.graph.table.columns if column.name in names]
        facts = {column.name: column.fact for column in self.columns}
        followers = filter(self._follows, self.graph.logging.followers)
        # A leader that is logged in two forms moves its follower once.
        self.followers = list({(f.column, facts[f.leader]): f for f in followers}.values())
        self._counts = dict(given)
        self._bases: dict[bool, Calculator] = {}
        self._kept: dict[tuple[int, bool], Calculator] = {}

    def __len__(self) -> int:
        return len(self.times)

    @cached_property
    def changed(self) -> frozenset[str]:
        return frozenset((*self.channels, *(each.column for each in self.followers)))

    @cached_property
    def affected(self) -> frozenset[str]:
        return self.graph.affected_by(self.changed)

    @cached_property
    def set_aside(self) -> list[Column]:
        graph, logging = self.graph, self.graph.logging
        kept = {column.name for column in self.columns}
        kept |= {each.column for each in self.followers if not each.strict}
        led = {f.column for f in logging.followers if f.leader in kept and self._is_setting(f)}
        behind = graph.behind(self._by_duty)
        return [
            column
            for column in graph.table.columns
            if column.running and column.name not in kept and column.name in behind
            and (column.name not in logging.steady or column.name in led)
            and self._register.is_typed(column.name).any()
        ]  # fmt: skip

    def sets_aside(self, names: Sequence[str]) -> bool:
        """Whether these quantities are worked without the register's running readings."""
        return bool(self.set_aside) and not self._by_duty.isdisjoint(names)

    def has_gap(self, names: Sequence[str]) -> Mask:
        """The moments at which a signal behind these quantities has no reading."""
        has_gap = np.zeros(len(self), bool)
        for channel, values in self.values.items():
            if not self.graph.affected_by(self._moved_by(channel)).isdisjoint(names):
                has_gap |= np.isnan(values)
        return has_gap

    def _moved_by(self, channel: Channel) -> frozenset[str]:
        led = (each.column for each in self.followers if each.leader == channel.signal.column)
        return frozenset((channel.signal.cells, *led))

    def give(self, cells: Mapping[str, Cells]) -> None:
        self.given |= cells

    @cached_property
    def pieces(self) -> list[Some]:
        """All the moments. Those with unusual gaps come apart, since alike rows go faster."""
        gaps = np.zeros(len(self), np.uint8)
        for number, values in enumerate(self.values.values()):
            gaps |= np.isnan(values).view(np.uint8) << number % 8
        if not gaps.any():
            return [*self._spans(len(self))]
        is_usual = gaps == np.bincount(gaps).argmax()
        return [some for own in (is_usual, ~is_usual) for some in self.cut(np.flatnonzero(own))]

    def cut(self, moments: Indices) -> list[Indices]:
        return [moments[span] for span in self._spans(len(moments))]

    def _spans(self, count: int) -> Iterator[slice]:
        size = max(PIECE // self.width, 1)
        return (slice(start, min(start + size, count)) for start in range(0, count, size))

    def each_piece(self, *, aside: bool) -> Iterator[tuple[Some, Calculator]]:
        aside = aside and bool(self.set_aside)
        for number, some in enumerate(self.pieces):
            calculator = self._kept.get((number, aside)) or self._at(some, aside)
            if len(self._kept) < _KEPT:
                self._kept[number, aside] = calculator
            yield some, self._with_sums(calculator)
            calculator.memo.clear()
            del calculator
            gc.collect(0)  # a piece's trials refer to each other, and would outlive it

    def at(self, moments: Indices, *, aside: bool) -> Calculator:
        """`width` rows a moment."""
        return self._with_sums(self._at(moments, aside and bool(self.set_aside)))

    def _with_sums(self, calculator: Calculator) -> Calculator:
        rows = every_row(calculator.size)
        sums = {
            name: Cells(*(take(each, rows) for each in cells))
            for name, cells in self.given.items()
            if name not in self._counts
        }
        return calculator.trial(rows, sums) if sums else calculator

    def _at(self, some: Some, aside: bool) -> Calculator:
        if aside not in self._bases:
            self._bases[aside] = self._base(aside)
        count = some.stop - some.start if isinstance(some, slice) else len(some)
        return self._bases[aside].trial(self.states(count), self._logged(some, aside))

    def states(self, count: int) -> Indices:
        """The state of the register behind each row."""
        if self.width == 1:
            return np.broadcast_to(np.intp(0), count)
        return np.tile(np.repeat(np.arange(self._register.size), self._rivals), count)

    def cells(self, moment: int, *, aside: bool) -> dict[str, Cells]:
        """Whatever differs from the register at one moment."""
        blank = {
            name: blank_cells(self.graph.scope[name].dimension, self.width)
            for name in self._blanked(aside)
        }
        return blank | self._logged(np.array([moment]), aside)

    def places(self, moment: int) -> list[dict[str, Place]]:
        """Of the logged cells, for each of the moment's rows."""
        chosen = (
            [own[min(row % self._rivals, len(own) - 1)] for own in self.channels.values()]
            for row in range(self.width)
        )
        return [
            {
                c.signal.column: c.signal.place
                if moment == NOWHERE
                else c.place(self.times[moment])
                for c in channels
            }
            for channels in chosen
        ]

    @cached_property
    def _by_duty(self) -> frozenset[str]:
        """What moves with the logged running readings."""
        running = (n for c in self.columns if c.running for n in c.cell_names)
        return self.graph.affected_by(frozenset(running).intersection(self.channels))

    def _is_setting(self, follower: Follower) -> bool:
        """Whether it is the same thing as its leader, which makes a typed one stale."""
        return {follower.column, follower.leader} <= {*self.graph.logging.steady}

    def _follows(self, follower: Follower) -> bool:
        names = {column.name for column in self.columns}
        if follower.column in names or follower.leader not in names:
            return False
        register, leader = self._register, register_value(self._register, follower.leader)
        typed = register.cells(follower.column)
        is_led = follower.strict | ~np.isnan(leader)
        return typed is not None and bool(((typed.state == KNOWN) & is_led).any())

    def _blanked(self, aside: bool) -> list[str]:
        """Every other form of a logged fact goes, as the logged cell itself does."""
        facts = {column.fact for column in self.columns}
        gone = [c for c in self.graph.table.columns if c.fact in facts] + self.set_aside * aside
        names = (name for column in gone for name in column.cell_names)
        return [n for n in names if n not in self.channels and self._register.cells(n) is not None]

    def _base(self, aside: bool) -> Calculator:
        """A calculator of its own, so that no fault of a blanked cell is inherited."""
        register, size = self._register, self._register.size
        cells = {n: c for n, c in register.records.cells.items() if n not in self._blanked(aside)}
        cells |= {n: Cells(*(np.repeat(a, size) for a in c)) for n, c in self._counts.items()}
        records = replace(register.records, cells=cells)
        return Calculator(self.graph, size, records, register.links, register.crashes)

    def _logged(self, some: Some, aside: bool) -> dict[str, Cells]:
        cells = {name: _gapped(self._interleaved(own, some)) for name, own in self.channels.items()}
        gone = self._blanked(aside)
        for follower in (each for each in self.followers if each.column not in gone):
            cells[follower.column] = self._following(follower, cells)
        return cells

    def _interleaved(self, channels: Sequence[Channel], some: Some) -> Array:
        if not isinstance(some, slice) and len(some) and some[0] == NOWHERE:
            return np.full(self.width, np.nan)
        if self.width == 1:
            return self.values[channels[0]][some]
        rivals = (channels[min(n % self._rivals, len(channels) - 1)] for n in range(self.width))
        return np.stack([self.values[channel][some] for channel in rivals], axis=1).ravel()

    def _following(self, follower: Follower, logged: Mapping[str, Cells]) -> Cells:
        register, count = self._register, len(next(iter(logged.values())).values)
        states = self.states(count // self.width)
        own = register.cells(follower.column)
        assert own is not None
        now = logged.get(follower.leader)
        if now is None:  # it is logged in its other form
            blank = {
                follower.leader: blank_cells(self.graph.scope[follower.leader].dimension, count)
            }
            now = Cells(
                *register.trial(states, blank | dict(logged)).value(GIVEN + follower.leader)[:2]
            )
        # An earlier leader may have moved it already.
        typed, was = logged.get(follower.column) or (take(each, states) for each in own)
        then = take(register_value(register, follower.leader), states)
        with register.crashes.catching(follower.function):
            moved = follower.function(typed, then, now.values)
            if register.size == 1 and not np.isnan(moved).any() and not now.state.any():
                return Cells(moved, now.state)
            stays: Mask = np.isnan(typed) | (np.isnan(then) & (not follower.strict))
            state = np.where(now.state == KNOWN, np.isnan(moved) * np.int8(MISSING), now.state)
            moved = np.where(state == KNOWN, moved, np.nan)
            return Cells(np.where(stays, typed, moved), np.where(stays, was, state))
        return _gapped(np.full(count, np.nan))


def register_value(register: Calculator, name: str) -> Array:
    """As it was typed, in whatever form."""
    return np.where(register.is_typed(name), register[GIVEN + name], np.nan)


def _gapped(values: Array) -> Cells:
    """A gap is unreadable and not blank, so that nothing is assumed in its place."""
    if is_constant(gaps := is_blank(values)):
        return Cells(values, constant(UNREADABLE if gaps[0] else KNOWN, len(values)))
    return Cells(values, gaps * np.int8(UNREADABLE))
